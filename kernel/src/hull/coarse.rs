//! The few triangles on which a hull's side and placing are judged.

use glam::DVec3;

use super::Hull;
use crate::Tolerance;
use crate::mesh::{Fineness, Mesh, Stitched};

/// They stray by about this share of the model's size.
pub(super) const COARSE: f64 = 2e-3;
/// Their vertices are one within this share of it.
pub(super) const SNAP: f64 = 0.25 * COARSE;

pub(super) fn mesh(hull: &Hull) -> Option<Mesh> {
    let fineness = Fineness::within(Tolerance::new(COARSE * hull.bounds().size()).ok()?);
    hull.mesh_with(Fineness { follows_knots: false, ..fineness }).ok()
}

/// A coarse mesh with its faces joined. Each side of a seam may stray.
pub(super) fn stitched(mesh: &Mesh, size: f64) -> Stitched {
    Stitched::new(mesh.welded(), SNAP * size, 2.0 * COARSE * size)
}

/// The open edges of a coarse mesh, once its faces are joined.
pub(super) fn rims(mesh: &Mesh, size: f64) -> Vec<[DVec3; 2]> {
    let stitched = stitched(mesh, size);
    let position = |vertex: u32| stitched.mesh.vertices()[vertex as usize];
    stitched.open.iter().map(|edge| [edge.from, edge.to].map(position)).collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::model::Model;
    use crate::nurbs::{Curve, Face, Surface};

    #[test]
    fn knots_are_passed_over_but_a_chine_is_not() {
        let station = |x: f64| {
            let point =
                |step: i32| dvec3(x, f64::from(step.min(37)), f64::from((step - 37).max(0)));
            Curve::polyline((0..=100).map(point).collect()).unwrap()
        };
        let mut model = Model::new();
        model
            .faces
            .push(Face::from(Surface::ruled(&station(0.0), &station(200.0)).unwrap()).into());
        let coarse = mesh(&Hull::new(model, 0.0).unwrap()).unwrap();
        assert_eq!(coarse.triangles().len(), 4);
        assert!((coarse.area() - 20_000.0).abs() < 1e-6);
    }
}
