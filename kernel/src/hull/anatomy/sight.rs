//! Tells a hull's outside from its inside by what can be seen from the skin.
//!
//! Hulls often lack a deck and a transom, so only level and falling rays are cast, and those
//! athwartships: from inside, they meet the skin even then.

use glam::{DVec3, dvec3};

use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::mesh::{Mesh, area_vector};

/// Slightly askew, so that no ray runs along the edges of a regular mesh.
const TO_THE_SEA: [DVec3; 5] = [
    dvec3(0.003, 1.0, 0.02),
    dvec3(-0.002, -1.0, 0.02),
    dvec3(0.004, 0.7, -0.7),
    dvec3(-0.005, -0.7, -0.7),
    dvec3(0.002, 0.003, -1.0),
];

/// A mesh ready for rays.
pub(super) struct Sight<'a> {
    mesh: &'a Mesh,
    tree: BoxTree,
    /// Whether the mesh's mirror image stands in the way too.
    is_half: bool,
    /// Further than any two points of the hull are apart.
    range: f64,
}

impl<'a> Sight<'a> {
    pub(super) fn new(mesh: &'a Mesh, is_half: bool, bounds: Bounds) -> Self {
        let boxes: Vec<Bounds> = mesh
            .corners()
            .map(|[a, b, c]| Bounds { min: a.min(b).min(c), max: a.max(b).max(c) })
            .collect();
        let range = 4.0 * (bounds.size() + bounds.centre().y.abs());
        Self { mesh, tree: BoxTree::new(&boxes), is_half, range }
    }

    /// A point of a triangle, off its lines of symmetry, and the triangle's unit normal.
    pub(super) fn spot(&self, triangle: usize) -> (DVec3, DVec3) {
        let corners @ [a, b, c] = self.mesh.triangle(triangle);
        (a * 0.31 + b * 0.33 + c * 0.36, area_vector(corners).normalize_or_zero())
    }

    /// How many rays reach the sea from a triangle's front, and how many from its back.
    pub(super) fn sea_views(
        &self,
        triangle: usize,
        is_present: impl Fn(usize) -> bool,
    ) -> [u32; 2] {
        let (point, normal) = self.spot(triangle);
        // A transom is seen only from astern.
        let endwise = (normal.x.abs() > normal.y.abs() * 3.0)
            .then_some([dvec3(1.0, 0.003, -0.15), dvec3(-1.0, 0.002, -0.15)]);
        let mut views = [0; 2];
        for direction in TO_THE_SEA.into_iter().chain(endwise.into_iter().flatten()) {
            let (along, mirror) = (direction * self.range, dvec3(1.0, -1.0, 1.0));
            let is_blocked = self
                .meets(point, along, |other| other != triangle && is_present(other))
                || (self.is_half && self.meets(point * mirror, along * mirror, &is_present));
            // A ray that grazes the skin says nothing of which side it left.
            if !is_blocked && direction.dot(normal).abs() > 0.01 {
                views[usize::from(direction.dot(normal) < 0.0)] += 1;
            }
        }
        views
    }

    /// Whether a nearly parallel triangle that passes the test lies within `depth` of this one.
    pub(super) fn is_covered(
        &self,
        triangle: usize,
        depth: f64,
        counts: impl Fn(usize, DVec3) -> bool,
    ) -> bool {
        let (point, normal) = self.spot(triangle);
        self.meets(point - normal * depth, normal * (2.0 * depth), |other| {
            let facing = self.spot(other).1;
            other != triangle && facing.dot(normal).abs() > 0.95 && counts(other, facing)
        })
    }

    /// Whether the line from `start` to `start + along` passes through a triangle that `counts`.
    fn meets(&self, start: DVec3, along: DVec3, counts: impl Fn(usize) -> bool) -> bool {
        self.tree.any_along(start, along, |triangle| {
            let [a, b, c] = self.mesh.triangle(triangle).map(|corner| corner - start);
            let turns = dvec3(a.cross(b).dot(along), b.cross(c).dot(along), c.cross(a).dot(along));
            let is_through = turns.min_element() >= 0.0 || turns.max_element() <= 0.0;
            is_through
                && (0.0..=1.0).contains(&(a.cross(b).dot(c) / turns.element_sum()))
                && counts(triangle)
        })
    }
}

/// About `count` of the triangles, chosen evenly by area, each with the area that it stands for.
pub(super) fn sample(triangles: &[u32], areas: &[f64], count: usize) -> Vec<(usize, f64)> {
    let step =
        triangles.iter().map(|&triangle| areas[triangle as usize]).sum::<f64>() / count as f64;
    let (mut passed, mut chosen) = (0.5 * step, Vec::new());
    for &triangle in triangles {
        passed += areas[triangle as usize];
        let steps = (passed / step).floor();
        if steps >= 1.0 {
            chosen.push((triangle as usize, steps * step));
            passed -= steps * step;
        }
    }
    chosen
}
