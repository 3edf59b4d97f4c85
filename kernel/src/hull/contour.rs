//! Prepares a face for cutting: a grid fine enough to show every curve in which a plane meets it.

use std::sync::OnceLock;

use glam::{DVec2, DVec3, dvec2};

use super::Plane;
use super::march::Marcher;
use crate::nurbs::{Direction, Face, Outline, Surface, Trace};
use crate::{Bounds, Tolerance};

/// A face, with what every plane that cuts it can share.
pub(super) struct FaceCutter<'a> {
    face: &'a Face,
    tolerance: Tolerance,
    /// Holds the control points, and so the face.
    reach: Option<Bounds>,
    grid: OnceLock<Grid>,
    outline: OnceLock<Outline>,
}

/// Points of a surface on lines of u and of v that include every knot.
pub(super) struct Grid {
    pub(super) lines: [Vec<f64>; 2],
    points: Vec<DVec3>,
}

impl Grid {
    fn new(surface: &Surface, lines: [Vec<f64>; 2]) -> Self {
        Self { points: surface.grid(&lines[0], &lines[1]), lines }
    }

    fn coarse(surface: &Surface) -> Self {
        let lines = [Direction::U, Direction::V].map(|direction| {
            let knots = surface.knots(direction);
            let (degree, spans) = (knots.degree(), knots.breaks().len() - 1);
            knots.divided((8 * degree).div_ceil(spans).clamp(degree.div_ceil(3), 2 * degree + 1))
        });
        Self::new(surface, lines)
    }

    pub(super) fn at(&self, [i, j]: [usize; 2]) -> DVec2 {
        dvec2(self.lines[0][i], self.lines[1][j])
    }

    fn heights(&self, plane: Plane) -> Vec<f64> {
        self.points.iter().map(|&point| plane.height_of(point)).collect()
    }
}

impl<'a> FaceCutter<'a> {
    pub(super) fn new(face: &'a Face, tolerance: Tolerance) -> Self {
        let reach = Bounds::of(face.surface().points().iter().copied());
        Self { face, tolerance, reach, grid: OnceLock::new(), outline: OnceLock::new() }
    }

    fn outline(&self) -> Option<&Outline> {
        self.face
            .is_trimmed()
            .then(|| self.outline.get_or_init(|| self.face.outline(self.tolerance.scaled(0.1))))
    }

    fn comes_within(&self, plane: Plane, distance: f64) -> bool {
        self.reach.is_some_and(|reach| plane.comes_within(reach, distance))
    }

    /// If an edge or a flat of the face lies within `slack` of the plane, how far it strays at most.
    pub(super) fn lies_in(&self, plane: Plane, slack: f64) -> Option<f64> {
        if !self.comes_within(plane, 4.0 * slack) {
            return None;
        }
        let surface = self.face.surface();
        let (u, v) = (surface.knots(Direction::U), surface.knots(Direction::V));
        let (points, columns) = (surface.points(), v.point_count());
        let stray = |run: &mut dyn Iterator<Item = DVec3>, slack: f64| {
            let mut heights = run.map(|point| plane.height_of(point).abs());
            heights.try_fold(0.0, |most: f64, height| (height <= slack).then_some(most.max(height)))
        };
        let near = (0..points.len()).filter(|&index| plane.height_of(points[index]).abs() <= slack);
        let in_net = near.flat_map(|index| {
            let along_u = index / columns + u.degree() < u.point_count();
            let along_v = index % columns + v.degree() < columns;
            let run = |step: usize, degree: usize| {
                stray(&mut points[index..].iter().copied().step_by(step).take(degree + 1), slack)
            };
            [along_u.then(|| run(columns, u.degree())), along_v.then(|| run(1, v.degree()))]
        });
        let edges = self
            .face
            .outer()
            .into_iter()
            .chain(self.face.holes().iter().map(Vec::as_slice))
            .flatten();
        let in_trim = edges.filter_map(|edge| {
            let (start, end) = edge.parameters.domain();
            let at = |fraction: f64| {
                surface.point(edge.parameters.point(start + (end - start) * fraction).truncate())
            };
            // A trim follows its true line only roughly, so the cut must keep well clear of it.
            let fractions = (0..=24).map(|step| f64::from((12 + 7 * step) % 25) / 24.0);
            stray(&mut fractions.map(at), 4.0 * slack).map(|stray| stray + slack / 2.0)
        });
        in_net.flatten().flatten().chain(in_trim).reduce(f64::max)
    }

    /// The curves in which the plane cuts the face, in pieces that have yet to be joined.
    pub(super) fn cut(&self, plane: Plane) -> Vec<Trace> {
        if !self.comes_within(plane, 0.0) {
            return Vec::new();
        }
        let surface = self.face.surface();
        let coarse = self.grid.get_or_init(|| Grid::coarse(surface));
        let (mut finer, mut heights) = (None, coarse.heights(plane));
        for _ in 0..3 {
            let Some(lines) =
                lines_through_dips(surface, finer.as_ref().unwrap_or(coarse), &heights, plane)
            else {
                break;
            };
            heights = finer.insert(Grid::new(surface, lines)).heights(plane);
        }
        let grid = finer.as_ref().unwrap_or(coarse);
        let precision = 1e-4 * self.tolerance.metres();
        Marcher {
            surface,
            plane,
            grid,
            heights,
            precision,
            outline: self.outline(),
            tolerance: self.tolerance,
        }
        .traces()
    }
}

/// The grid's lines, with more wherever the surface dips through the plane between its nodes.
fn lines_through_dips(
    surface: &Surface,
    grid: &Grid,
    heights: &[f64],
    plane: Plane,
) -> Option<[Vec<f64>; 2]> {
    let counts = [grid.lines[0].len(), grid.lines[1].len()];
    let strides = [counts[1], 1];
    let mut added = [Vec::new(), Vec::new()];
    for axis in 0..2 {
        let (lines, stride) = (&grid.lines[axis], strides[axis]);
        for across in 0..counts[1 - axis] {
            for along in 1..counts[axis] - 1 {
                let index = across * strides[1 - axis] + along * stride;
                let three = [heights[index - stride], heights[index], heights[index + stride]];
                // A dip is no deeper than the second difference, unless the spacing is very uneven.
                let nearest = three[0].abs().min(three[1].abs()).min(three[2].abs());
                if nearest > (three[0] - three[1]).abs().max((three[2] - three[1]).abs()) {
                    continue;
                }
                let Some(step) = dipping_step(&lines[along - 1..=along + 1], three) else {
                    continue;
                };
                let mut node = [across; 2];
                node[axis] = along - 1 + step;
                let mut ranges = [0, 1].map(|axis| (grid.at(node)[axis], grid.at(node)[axis]));
                ranges[axis].1 = lines[node[axis] + 1];
                let towards = -plane.normal() * three[1].signum();
                let is_through =
                    |at: DVec2| (plane.height_of(surface.point(at)) > 0.0) != (three[1] > 0.0);
                let mut deepest = surface.climb(grid.at(node), ranges, towards, 32);
                if !is_through(deepest) {
                    let others = &grid.lines[1 - axis];
                    ranges[1 - axis] = (
                        others[across.saturating_sub(1)],
                        others[(across + 1).min(others.len() - 1)],
                    );
                    deepest = surface.climb(deepest, ranges, towards, 20);
                }
                if is_through(deepest) {
                    added[0].push(deepest.x);
                    added[1].push(deepest.y);
                }
            }
        }
    }
    (!added[0].is_empty()).then(|| {
        [0, 1].map(|axis| {
            let most = 2 * counts[axis] + 16;
            let mut lines = grid.lines[axis].clone();
            lines.extend(added[axis].iter().step_by(added[axis].len().div_ceil(most)));
            lines.sort_by(f64::total_cmp);
            lines.dedup();
            lines
        })
    })
}

/// Which of the two steps between three heights may hide a dip through zero, if either does.
fn dipping_step(at: &[f64], heights: [f64; 3]) -> Option<usize> {
    let sign = if heights[1] > 0.0 { 1.0 } else { -1.0 };
    let steps = [at[1] - at[0], at[2] - at[1]];
    let slopes = [0, 1].map(|step| sign * (heights[step + 1] - heights[step]) / steps[step]);
    // Four times the parabola's own bend, since the surface is only roughly a parabola.
    let bend = 4.0 * (slopes[1] - slopes[0]) / (steps[0] + steps[1]);
    (0..2).find(|&step| {
        let (from, to, sag) =
            (sign * heights[step], sign * heights[step + 1], bend * steps[step] * steps[step]);
        let is_one_side = (heights[step] > 0.0) == (heights[step + 1] > 0.0);
        is_one_side && sag > 0.0 && from.sqrt() + to.sqrt() < sag.sqrt()
    })
}
