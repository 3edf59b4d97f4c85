//! Tells a hull's outside from its inside by what can be seen from the skin.
//!
//! Hulls often lack a deck and a transom, so only level and falling rays are cast, and those
//! athwartships: from inside, they meet the skin even then.

use std::cell::Cell;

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

/// The same for a point that stands off the skin. The level ones do not rise, or they would pass over
/// the far sheer from just inside the near one.
pub(super) const ABEAM_AND_BELOW: [DVec3; 5] =
    [dvec3(0.003, 1.0, 0.0), dvec3(-0.002, -1.0, 0.0), TO_THE_SEA[2], TO_THE_SEA[3], TO_THE_SEA[4]];
/// The cosine of the angle, 18 degrees, within which coarse triangles may stand for one surface.
pub(super) const PARALLEL: f64 = 0.95;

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
        let range = 4.0 * (bounds.size() + bounds.centre().y.abs());
        Self { mesh, tree: BoxTree::of(mesh.corners()), is_half, range }
    }

    pub(super) fn spot(&self, triangle: usize) -> (DVec3, DVec3) {
        spot(self.mesh.triangle(triangle))
    }

    /// Whether a ray reaches the sea from `clearance` in front of a triangle.
    pub(super) fn faces_the_sea(&self, triangle: usize, clearance: f64) -> bool {
        let (point, normal) = self.spot(triangle);
        let mirrors = [DVec3::ONE, dvec3(1.0, if self.is_half { -1.0 } else { 1.0 }, 1.0)];
        let is_clear = |way: DVec3, mirror: DVec3| {
            !self.meets((point + normal * clearance) * mirror, way * mirror * self.range, |_| true)
        };
        ABEAM_AND_BELOW.iter().any(|&way| mirrors.iter().all(|&mirror| is_clear(way, mirror)))
    }

    /// Whether other triangles stand in the way abeam, below and at both ends.
    pub(super) fn is_enclosed(&self, triangle: usize) -> bool {
        let (point, mirror) = (self.spot(triangle).0, dvec3(1.0, -1.0, 1.0));
        let ends = [dvec3(1.0, 0.003, 0.0), dvec3(-1.0, 0.002, 0.0)];
        ABEAM_AND_BELOW.iter().chain(&ends).all(|&way| {
            let along = way * self.range;
            self.meets(point + along * 1e-9, along, |other| other != triangle)
                || (self.is_half && self.meets(point * mirror, along * mirror, |_| true))
        })
    }

    /// Whether the sky is seen from `clearance` off either side of a triangle.
    pub(super) fn is_open_above(&self, triangle: usize, clearance: f64) -> bool {
        let (point, normal) = self.spot(triangle);
        let is_clear = |by: f64| !self.meets(point + normal * by, DVec3::Z * self.range, |_| true);
        is_clear(clearance) || is_clear(-clearance)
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
            // Clear of a copy of the same face.
            let point = point + along * 1e-9;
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

    /// Whether the outward normal of a triangle leaves the skin more often than it enters it.
    /// `sign` is 1 for a triangle that faces outward, -1 for one that faces inward, and else 0.
    pub(super) fn is_buried(&self, triangle: usize, sign: impl Fn(usize) -> f64) -> bool {
        let (point, normal) = self.spot(triangle);
        let exits = Cell::new(0.0);
        for mirror in [DVec3::ONE].into_iter().chain(self.is_half.then_some(dvec3(1.0, -1.0, 1.0)))
        {
            let along = normal * sign(triangle) * mirror * self.range;
            self.meets(point * mirror, along, |other| {
                let is_start = other == triangle && mirror == DVec3::ONE;
                exits.update(|sum| {
                    if is_start {
                        sum
                    } else {
                        sum + sign(other) * self.spot(other).1.dot(along).signum()
                    }
                });
                false
            });
        }
        exits.get() > 0.0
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
            other != triangle && facing.dot(normal).abs() > PARALLEL && counts(other, facing)
        })
    }

    /// Whether the line from `start` to `start + along` passes through a triangle that `counts`.
    fn meets(&self, start: DVec3, along: DVec3, counts: impl Fn(usize) -> bool) -> bool {
        self.tree.any_along(start, along, |triangle| {
            ray_hit(self.mesh.triangle(triangle), start, along).is_some() && counts(triangle)
        })
    }
}

/// A point of a triangle, off its lines of symmetry, and the triangle's unit normal.
pub(super) fn spot(corners @ [a, b, c]: [DVec3; 3]) -> (DVec3, DVec3) {
    (a * 0.31 + b * 0.33 + c * 0.36, area_vector(corners).normalize_or_zero())
}

/// The share of the way from `start` to `start + along` at which that line passes through a triangle.
pub(super) fn ray_hit(corners: [DVec3; 3], start: DVec3, along: DVec3) -> Option<f64> {
    let [a, b, c] = corners.map(|corner| corner - start);
    let turns = dvec3(a.cross(b).dot(along), b.cross(c).dot(along), c.cross(a).dot(along));
    let is_through = turns.min_element() >= 0.0 || turns.max_element() <= 0.0;
    is_through
        .then(|| a.cross(b).dot(c) / turns.element_sum())
        .filter(|share| (0.0..=1.0).contains(share))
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
