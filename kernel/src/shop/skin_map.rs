//! Where each point of a flat plate lies on the hull, and the other way about.

use glam::{DVec2, DVec3};

use super::flatten::{Barriers, Patch, Triangle, Vertex};
use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::mesh::{Flattened, barycentric, distance_to_triangle};
use crate::planar::{Region, nearest_on_segment};

/// A plate's triangles on the hull. The parameters of each vertex are its place on the flat.
#[derive(Clone, Debug)]
pub(super) struct SkinMap {
    patch: Patch,
    on_flat: Finder,
}

/// Finds the nearest of some triangles.
#[derive(Clone, Debug)]
struct Finder {
    place: fn(&Vertex) -> DVec3,
    tree: BoxTree,
    size: f64,
}

/// The side of a joint that a piece lies on: a point of the joint, and the way into the piece.
pub(super) type HalfPlane = (DVec2, DVec2);

impl PartialEq for SkinMap {
    fn eq(&self, other: &Self) -> bool {
        let places = |at: &Vertex| (at.point, at.parameters);
        self.patch.vertices.iter().map(places).eq(other.patch.vertices.iter().map(places))
    }
}

impl Finder {
    fn new(patch: &Patch, place: fn(&Vertex) -> DVec3) -> Self {
        let corners = |triangle: &Triangle| triangle.corners.map(|at| place(&patch.vertices[at]));
        let tree = BoxTree::of(patch.triangles.iter().map(corners));
        Self { place, tree, size: patch.bounds().size() }
    }

    /// The vertex that the nearest triangle's corners blend to at `target`, and how far off that is.
    fn blend(&self, patch: &Patch, target: DVec3, most: f64) -> Option<(Vertex, f64)> {
        let vertices = |index: usize| patch.triangles[index].corners.map(|at| patch.vertices[at]);
        let corners = |index: usize| vertices(index).map(|vertex| (self.place)(&vertex));
        let within = |share: f64| {
            let (reach, mut best) = (share * self.size, None);
            let mut least = reach.min(most);
            self.tree.near(Bounds::around(target, least), |index| {
                let distance = distance_to_triangle(target, corners(index));
                if distance < least {
                    (best, least) = (Some(index), distance);
                }
            });
            Some((best?, least))
        };
        let (index, distance) = [1e-4, 1e-2, 0.1, 1.0].into_iter().find_map(within)?;
        // Beside a sliver, weights that are merely clamped would give a point far along it.
        let ([a, b, c], mut weights) = (corners(index), barycentric(target, corners(index)));
        if weights.min_element() < 0.0 {
            let feet =
                [[a, b], [b, c], [c, a]].map(|[from, to]| nearest_on_segment(target, from, to));
            let foot = feet
                .into_iter()
                .min_by(|a, b| a.distance(target).total_cmp(&b.distance(target)))?;
            weights = barycentric(foot, [a, b, c]).max(DVec3::ZERO);
        }
        let weights = Some(weights / weights.element_sum()).filter(|weights| weights.is_finite());
        let (weights, [a, b, c]) = (weights.unwrap_or(DVec3::X), vertices(index));
        let vertex = Vertex {
            point: a.point * weights.x + b.point * weights.y + c.point * weights.z,
            parameters: a.parameters * weights.x
                + b.parameters * weights.y
                + c.parameters * weights.z,
            curvature: DVec3::new(a.curvature, b.curvature, c.curvature).dot(weights),
        };
        Some((vertex, distance))
    }
}

impl SkinMap {
    pub(super) fn new(patch: &Patch, flat: &[DVec2]) -> Self {
        let mut patch = patch.clone();
        patch.vertices.iter_mut().zip(flat).for_each(|(vertex, &at)| vertex.parameters = at);
        Self { on_flat: Finder::new(&patch, |vertex| vertex.parameters.extend(0.0)), patch }
    }

    /// The point of the hull, with its curvature, at or nearest to a place on the flat.
    pub(super) fn on_hull(&self, place: DVec2) -> Option<Vertex> {
        Some(self.on_flat.blend(&self.patch, place.extend(0.0), f64::INFINITY)?.0)
    }

    /// The nearest point of the plate to each of some points, if it is within `reach`.
    pub(super) fn feet(&self, points: &[DVec3], reach: f64) -> Vec<Option<Vertex>> {
        let finder = Finder::new(&self.patch, |vertex| vertex.point);
        points.iter().map(|&point| Some(finder.blend(&self.patch, point, reach)?.0)).collect()
    }

    /// The triangles of one piece: those within its joints that are of a piece with its region.
    pub(super) fn piece(
        &self,
        name: &str,
        joints: &[HalfPlane],
        region: &Region,
    ) -> Option<Flattened> {
        let mut patch = self.patch.clone();
        for &(point, inward) in joints {
            let height = |place: DVec2| (place - point).dot(inward);
            let mut field = patch.vertices.iter().map(|at| height(at.parameters)).collect();
            patch.cut(&mut field, 0.0, &mut Barriers::new());
            let kept =
                patch.triangles.iter().filter(|own| height(patch.middle_parameters(own)) > 0.0);
            patch = patch.part(kept.copied());
        }
        let covered = |piece: &Patch| -> f64 {
            let sample = piece.triangles.iter().step_by(piece.triangles.len() / 50 + 1);
            let (inside, count) = sample.fold((0.0, 0.0), |(inside, count), own| {
                (inside + f64::from(region.contains(piece.middle_parameters(own))), count + 1.0)
            });
            piece.area() * inside / count
        };
        let pieces = patch.pieces(|_, _, _| true).into_iter().map(|own| (covered(&own), own));
        let (_, piece) = pieces.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let flat = piece.vertices.iter().map(|at| at.parameters).collect();
        Some(Flattened { name: name.to_owned(), mesh: piece.to_mesh()?, flat })
    }
}
