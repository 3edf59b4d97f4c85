//! Covers a region with triangles whose corners are its own.

use glam::{DVec2, dvec2};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::Region;

impl Region {
    /// Its constrained Delaunay triangles, anticlockwise.
    pub(crate) fn triangles(&self) -> Vec<[DVec2; 3]> {
        let mut triangulation = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let mut insert = |at: &DVec2| {
            triangulation.insert(spade::mitigate_underflow(Point2::new(at.x, at.y))).ok()
        };
        let rings: Vec<Vec<_>> =
            self.rings.iter().map(|ring| ring.iter().filter_map(&mut insert).collect()).collect();
        for ring in &rings {
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                triangulation.try_add_constraint(from, to);
            }
        }
        let all =
            triangulation.inner_faces().map(|face| face.positions().map(|at| dvec2(at.x, at.y)));
        all.filter(|&[a, b, c]| self.contains((a + b + c) / 3.0)).collect()
    }
}
