//! Splits a patch's edges, to refine it or to cut it along a level of some field.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use super::patch::{Barriers, Patch, Triangle, Vertex, undirected};
use crate::mesh::crossed_sides;
use crate::planar::{chained_keys, zero_crossing};

/// A cut this near a vertex, as a share of the edge, goes through the vertex.
const SNAP: f64 = 1e-3;

impl Patch {
    /// Puts a vertex into each edge for which `share` gives one, on the curve that the normals at
    /// its ends imply. Returns how many there are; they follow the old.
    pub(crate) fn split_edges(
        &mut self,
        barriers: &mut Barriers,
        mut share: impl FnMut([usize; 2], [DVec3; 2]) -> Option<f64>,
    ) -> usize {
        let mut made: HashMap<[usize; 2], (usize, f64)> = HashMap::new();
        let old_count = self.vertices.len();
        let room = Vec::with_capacity(self.triangles.len() * 9 / 8);
        for triangle in std::mem::replace(&mut self.triangles, room) {
            let mut polygon: Vec<(usize, DVec3)> = Vec::with_capacity(6);
            for (k, directed) in triangle.edges().into_iter().enumerate() {
                let (edge, mut normals) =
                    (undirected(directed), [k, (k + 1) % 3].map(|k| triangle.normals[k]));
                polygon.push((directed[0], normals[0]));
                if edge != directed {
                    normals.reverse();
                }
                let mut insert = || {
                    let ends = edge.map(|end| self.vertices[end]);
                    let share = share(edge, ends.map(|end| end.point))?;
                    self.vertices.push(between(ends, normals, share));
                    let vertex = self.vertices.len() - 1;
                    if barriers.remove(&edge) {
                        barriers.extend(edge.map(|end| [end, vertex]));
                    }
                    Some((vertex, share))
                };
                if let Some((vertex, share)) = made.get(&edge).copied().or_else(&mut insert) {
                    made.insert(edge, (vertex, share));
                    polygon.push((vertex, normals[0].lerp(normals[1], share).normalize_or_zero()));
                }
            }
            self.triangulate(&triangle, polygon);
        }
        self.vertices.len() - old_count
    }

    /// Covers a triangle that has vertices put into its edges, so that these are joined to each other.
    fn triangulate(&mut self, whole: &Triangle, mut polygon: Vec<(usize, DVec3)>) {
        let is_new = |corner: (usize, DVec3)| !whole.corners.contains(&corner.0);
        while polygon.len() >= 3 {
            let count = polygon.len();
            let ear = |at: usize| [at + count - 1, at, at + 1].map(|k| polygon[k % count]);
            let cost = |at: &usize| {
                let [before, tip, after] = ear(*at);
                let length = self.vertices[before.0].point.distance(self.vertices[after.0].point);
                let old_neighbours =
                    [before, after].into_iter().filter(|&corner| !is_new(corner)).count();
                (is_new(tip), old_neighbours, length.to_bits())
            };
            let tip = (0..count).min_by_key(cost).unwrap_or(0);
            let (corners, normals) =
                (ear(tip).map(|corner| corner.0), ear(tip).map(|corner| corner.1));
            self.triangles.push(Triangle { corners, normals, ..*whole });
            polygon.remove(tip);
        }
    }

    /// Halves the edges that `is_coarse` picks, until it picks none.
    pub(crate) fn refine(
        &mut self,
        barriers: &mut Barriers,
        is_coarse: impl Fn([DVec3; 2]) -> bool,
    ) {
        for _ in 0..12 {
            if self.split_edges(barriers, |_, ends| is_coarse(ends).then_some(0.5)) == 0 {
                break;
            }
        }
    }

    /// Runs a barrier along a level of a field, which is carried to the new vertices. Nothing is cut
    /// where the field is not a number.
    pub(crate) fn cut(&mut self, field: &mut Vec<f64>, level: f64, barriers: &mut Barriers) {
        self.cut_apart(field, &[level], barriers);
    }

    /// The same for rising levels, of which no triangle reaches two.
    fn cut_apart(&mut self, field: &mut Vec<f64>, levels: &[f64], barriers: &mut Barriers) {
        let crossing = |field: &[f64], [a, b]: [usize; 2]| {
            let lower = field[a].min(field[b]);
            let &level = levels.get(levels.partition_point(|&level| level <= lower))?;
            ((field[a] - level) * (field[b] - level) < 0.0)
                .then(|| (level, (level - field[a]) / (field[b] - field[a])))
        };
        for edge in
            self.triangles.iter().flat_map(Triangle::edges).flat_map(|[a, b]| [[a, b], [b, a]])
        {
            if let Some((level, ..SNAP)) = crossing(field, edge) {
                field[edge[0]] = level;
            }
        }
        let mut inserted = Vec::new();
        self.split_edges(barriers, |edge, _| {
            let (level, share) = crossing(field, edge)?;
            inserted.push(level);
            Some(share)
        });
        field.extend(inserted);
        let is_level = |&[a, b]: &[usize; 2]| field[a] == field[b] && levels.contains(&field[a]);
        barriers.extend(
            self.triangles.iter().flat_map(Triangle::edges).filter(is_level).map(undirected),
        );
    }

    /// As [`Self::cut`] at each of some rising levels. All that lie far enough apart for no
    /// triangle to reach two of them are cut at once.
    pub(crate) fn cut_at_each(
        &mut self,
        field: &mut Vec<f64>,
        levels: &[f64],
        barriers: &mut Barriers,
    ) {
        let below = |value: f64| levels.partition_point(|&level| level < value);
        let reached = |triangle: &Triangle| {
            let values = DVec3::from(triangle.corners.map(|corner| field[corner]));
            below(values.max_element()) - below(values.min_element())
        };
        let stride = self.triangles.iter().map(reached).max().unwrap_or(0) + 1;
        for first in 0..stride.min(levels.len()) {
            let own: Vec<f64> = levels[first..].iter().step_by(stride).copied().collect();
            self.cut_apart(field, &own, barriers);
        }
    }

    /// Runs a barrier round the plane on which the coordinate `axis` is `level`.
    pub(crate) fn cut_across(
        &mut self,
        axis: usize,
        level: f64,
        slack: f64,
        barriers: &mut Barriers,
    ) {
        let height = |vertex: &Vertex| {
            Some(vertex.point[axis] - level).filter(|by| by.abs() > slack).unwrap_or(0.0)
        };
        self.cut(&mut self.vertices.iter().map(height).collect(), 0.0, barriers);
    }

    /// The lines on the flat along which a field has a level. With `rim`, they are closed along the
    /// rim into rings round all that is above the level.
    pub(crate) fn contours(
        &self,
        field: &[f64],
        level: f64,
        flat: &[DVec2],
        rim: &[[usize; 2]],
    ) -> Vec<Vec<DVec2>> {
        let is_above = |vertex: usize| field[vertex] > level;
        let mut links = Vec::new();
        for triangle in &self.triangles {
            let sides = crossed_sides(triangle.corners.map(|corner| field[corner] - level));
            links.extend(sides.map(|sides| sides.map(|side| undirected(triangle.edges()[side]))));
        }
        for &edge in rim.iter().filter(|edge| edge.iter().any(|&end| is_above(end))) {
            links.push(edge.map(|end| if is_above(end) { [end, end] } else { undirected(edge) }));
        }
        let place = |[a, b]: [usize; 2]| {
            if a == b {
                flat[a]
            } else {
                zero_crossing([flat[a], flat[b]], [field[a] - level, field[b] - level])
            }
        };
        chained_keys(links)
            .into_iter()
            .map(|chain| chain.into_iter().map(place).collect())
            .collect()
    }
}

fn between([a, b]: [Vertex; 2], normals: [DVec3; 2], share: f64) -> Vertex {
    let sag = share * (1.0 - share) / 2.0 * (normals[1] - normals[0]).dot(b.point - a.point);
    Vertex {
        point: a.point.lerp(b.point, share) + normals[0].lerp(normals[1], share) * sag,
        parameters: a.parameters.lerp(b.parameters, share),
        curvature: a.curvature + (b.curvature - a.curvature) * share,
    }
}
