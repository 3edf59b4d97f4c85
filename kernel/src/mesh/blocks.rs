//! Decides how finely each part of a surface must be divided.
//!
//! The domain is cut at every knot into blocks, and further where the need varies. Each block gets
//! its own even grid. A triangle within a cell of sides h and k strays from the surface by at most
//! (|S_uu| h^2 + 2 |S_uv| h k + |S_vv| k^2) / 8 (Filip, Magedson and Markot, 1986). Here only the
//! parts of those derivatives that bend the surface or its grid lines are counted, since sliding
//! along the surface is no error.

use glam::{DVec2, DVec3, dvec2};

use super::{Fineness, MeshError};
use crate::limits;
use crate::nurbs::{Derivatives, Direction, Knots, Surface};
use crate::planar::distance_to_segment;

/// A block that needs more cells than this along a side is cut, so that its parts can differ.
const MOST_CELLS: f64 = 12.0;
/// A line that is passed over strays by up to this share of the sag.
const THINNING: f64 = 0.5;

/// Rectangles that tile a surface's domain, each with an even grid of cells.
pub(super) struct Blocks {
    /// The values of u, and of v, at which blocks meet.
    pub(super) lines: [Vec<f64>; 2],
    /// The cells along u and along v of block (i, j), at `i * columns + j`.
    cells: Vec<[u32; 2]>,
}

impl Blocks {
    pub(super) fn new(surface: &Surface, fineness: Fineness) -> Result<Self, MeshError> {
        let Fineness { sag: tolerance, strips, .. } = fineness;
        let directions = [Direction::U, Direction::V];
        let mut lines = directions.map(|direction| {
            let knots = surface.knots(direction);
            // Three samples a side find the worst of a cubic; other shapes need shorter sides.
            let (degree, spans) = (knots.degree(), knots.breaks().len() - 1);
            let for_weights = if surface.has_uneven_weights() { degree.min(2) } else { 1 };
            let for_few_spans = strips.max(degree).div_ceil(spans);
            knots.divided(degree.div_ceil(3).max(for_weights).max(for_few_spans))
        });
        if !fineness.follows_knots {
            lines = thinned(surface, &lines, THINNING * tolerance.metres());
        }
        let mut needs = cells_needed(surface, &lines, tolerance.metres());
        let estimate: f64 = needs.iter().map(|need| 2.0 * need.x * need.y).sum();
        if estimate.is_nan() || estimate > 2.0 * limits::TRIANGLES as f64 {
            return Err(MeshError::TooManyTriangles(if estimate.is_nan() {
                f64::MAX
            } else {
                estimate
            }));
        }
        if needs.iter().any(|need| need.max_element() > MOST_CELLS) {
            lines = cut_finer(&lines, &needs);
            needs = cells_needed(surface, &lines, tolerance.metres());
        }
        let cells: Vec<[u32; 2]> =
            needs.iter().map(|need| need.to_array().map(|count| count as u32)).collect();
        let blocks = Self { lines, cells };
        let total = blocks.triangles();
        if total > limits::TRIANGLES as f64 {
            Err(MeshError::TooManyTriangles(total))
        } else {
            Ok(blocks)
        }
    }

    /// About how many triangles the whole surface will have.
    pub(super) fn triangles(&self) -> f64 {
        self.cells.iter().map(|&[u, v]| 2.0 * f64::from(u) * f64::from(v)).sum()
    }

    /// The number of blocks along u and along v.
    pub(super) fn counts(&self) -> [usize; 2] {
        [self.lines[0].len() - 1, self.lines[1].len() - 1]
    }

    pub(super) fn cells(&self, [i, j]: [usize; 2]) -> [u32; 2] {
        self.cells[i * self.counts()[1] + j]
    }

    /// The least and the greatest (u, v) of a block.
    pub(super) fn corners(&self, [i, j]: [usize; 2]) -> (DVec2, DVec2) {
        let [us, vs] = &self.lines;
        (dvec2(us[i], vs[j]), dvec2(us[i + 1], vs[j + 1]))
    }

    /// The grid lines of a block along one axis, both sides included.
    pub(super) fn steps(
        &self,
        block: [usize; 2],
        axis: usize,
    ) -> impl Iterator<Item = f64> + Clone + use<> {
        let (start, end) = (self.lines[axis][block[axis]], self.lines[axis][block[axis] + 1]);
        let count = self.cells(block)[axis];
        // Equal fractions give equal bits, so neighbours agree on the lines that they share.
        (0..=count).map(move |step| {
            if step == count {
                end
            } else {
                start + (end - start) * (f64::from(step) / f64::from(count))
            }
        })
    }
}

/// The lines without those whose nodes are all within `tolerance` of the chords between the rest
/// (Douglas and Peucker, 1973).
fn thinned(surface: &Surface, lines: &[Vec<f64>; 2], tolerance: f64) -> [Vec<f64>; 2] {
    let (nodes, strides) = (surface.grid(&lines[0], &lines[1]), [lines[1].len(), 1]);
    [0, 1].map(|axis| {
        let error = |at: usize, from: usize, to: usize| {
            let rows = (0..lines[1 - axis].len()).map(|row| &nodes[row * strides[1 - axis]..]);
            let step = strides[axis];
            rows.map(|row| distance_to_segment(row[at * step], row[from * step], row[to * step]))
                .fold(0.0, f64::max)
        };
        let (mut kept, mut spans) = (vec![lines[axis][0]], vec![(0, lines[axis].len() - 1)]);
        while let Some((from, to)) = spans.pop() {
            let errors = (from + 1..to).map(|at| (error(at, from, to), at));
            match errors.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|worst| worst.0 > tolerance) {
                Some((_, at)) => spans.extend([(at, to), (from, at)]),
                None => kept.push(lines[axis][to]),
            }
        }
        kept
    })
}

/// The whole number of cells, along u and along v, that each block needs.
fn cells_needed(surface: &Surface, lines: &[Vec<f64>; 2], tolerance: f64) -> Vec<DVec2> {
    let [(us, first_us), (vs, first_vs)] = [(Direction::U, 0), (Direction::V, 1)]
        .map(|(way, axis)| probes(surface.knots(way), &lines[axis]));
    let mut needs = Vec::with_capacity(first_us.len() * first_vs.len());
    let strips: Vec<(&[f64], &usize)> = lines[0].windows(2).zip(&first_us).collect();
    // A few strips at a time share the basis functions along v and still fit the cache.
    for strips in strips.chunks(8) {
        let (first, last) = (*strips[0].1, *strips[strips.len() - 1].1);
        let bends = surface.map_derivatives(&us[first..last + 3], &vs, squared_bending);
        for &(strip, row) in strips {
            let rows = &bends[(row - first) * vs.len()..][..3 * vs.len()];
            for (span, &column) in lines[1].windows(2).zip(&first_vs) {
                let mut worst = DVec3::ZERO;
                for row in rows.chunks_exact(vs.len()) {
                    worst = worst.max(row[column]).max(row[column + 1]).max(row[column + 2]);
                }
                let (h, k) = (strip[1] - strip[0], span[1] - span[0]);
                let sags = worst.map(f64::sqrt) * DVec3::new(h * h, 2.0 * h * k, k * k)
                    / (8.0 * tolerance);
                needs.push(cheapest_grid(sags));
            }
        }
    }
    needs
}

/// Parameters at both sides and the middle of each block, and where each block's three begin.
/// Neighbours share one wherever the second derivatives are continuous.
fn probes(knots: &Knots, lines: &[f64]) -> (Vec<f64>, Vec<usize>) {
    let (mut probes, mut firsts) = (Vec::new(), Vec::new());
    for span in lines.windows(2) {
        // A hair inside each side, so that the derivatives are the block's own.
        let at = |fraction: f64| span[0] + (span[1] - span[0]) * fraction;
        let from_here = &knots.values()[knots.values().partition_point(|&knot| knot < span[0])..];
        let repeats = from_here.iter().take_while(|&&knot| knot == span[0]).count();
        if probes.is_empty() || repeats > knots.degree().saturating_sub(2) {
            probes.push(at(1e-6));
        }
        firsts.push(probes.len() - 1);
        probes.extend([at(0.5), at(1.0 - 1e-6)]);
    }
    (probes, firsts)
}

/// The squares of S_uu across the u line, S_uv along the normal, and S_vv across the v line.
#[inline]
fn squared_bending(at: Derivatives) -> DVec3 {
    let part = |of: f64, whole: f64, fallback: DVec3| {
        if whole > 0.0 { of / whole } else { fallback.length_squared() }
    };
    let across = |second: DVec3, first: DVec3| {
        part(second.cross(first).length_squared(), first.length_squared(), second)
    };
    let normal = at.du.cross(at.dv);
    let twist = part(at.duv.dot(normal).powi(2), normal.length_squared(), DVec3::ZERO);
    DVec3::new(across(at.duu, at.du), twist, across(at.dvv, at.dv))
}

/// The fewest cells m x n for which `a / m^2 + b / (m n) + c / n^2` is at most one.
fn cheapest_grid(sags: DVec3) -> DVec2 {
    let [a, b, c] = sags.to_array();
    if a + b + c <= 1.0 {
        return DVec2::ONE;
    }
    // The least count along one axis, given `other` along the other: the root of a quadratic.
    let least = |own: f64, far: f64, other: f64| {
        let (left, twist) = (1.0 - far / (other * other), b / other);
        if left > 0.0 {
            ((twist + (twist * twist + 4.0 * own * left).sqrt()) / (2.0 * left)).ceil().max(1.0)
        } else {
            f64::INFINITY
        }
    };
    // Without rounding, both axes would take equal shares. Straight twisted strips have no such
    // preference, and the added twist keeps their cells from growing needle-thin.
    let ratio = ((a + 0.05 * b + 1e-9) / (c + 0.05 * b + 1e-9)).sqrt();
    let n = (a / (ratio * ratio) + b / ratio + c).sqrt();
    let candidate = |n: f64| {
        let m = least(a, c, n);
        dvec2(m, if m.is_finite() { least(c, a, m).min(n) } else { n })
    };
    let (fewer, more) = (candidate(n.floor().max(1.0)), candidate(n.floor() + 1.0));
    if fewer.element_product() <= more.element_product() { fewer } else { more }
}

fn cut_finer(lines: &[Vec<f64>; 2], needs: &[DVec2]) -> [Vec<f64>; 2] {
    let columns = lines[1].len() - 1;
    [0, 1].map(|axis| {
        let mut most = vec![1.0_f64; lines[axis].len() - 1];
        for (index, need) in needs.iter().enumerate() {
            let strip = if axis == 0 { index / columns } else { index % columns };
            most[strip] = most[strip].max(need[axis]);
        }
        let mut finer = vec![lines[axis][0]];
        for (span, most) in lines[axis].windows(2).zip(most) {
            let parts = (most / MOST_CELLS).ceil().min(16.0);
            finer.extend(
                (1..parts as usize).map(|part| span[0] + (span[1] - span[0]) * part as f64 / parts),
            );
            finer.push(span[1]);
        }
        finer.dedup();
        finer
    })
}
