use std::collections::HashMap;
use std::f64::consts::PI;

use hullform_kernel::Notes;
use hullform_kernel::glam::{DAffine3, DVec3, dvec3};
use hullform_kernel::mesh::{Mesh, MeshError, tessellate};
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Direction, Edge, Face, SurfaceProjector};

use crate::shapes::*;

/// Whether each edge is run once in each direction, once equal positions are welded.
fn is_watertight(mesh: &Mesh) -> bool {
    let mut runs = HashMap::new();
    for &[a, b, c] in mesh.welded().triangles() {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *runs.entry(edge).or_insert(0) += 1);
    }
    !runs.is_empty()
        && runs.iter().all(|(&(a, b), &count)| count == 1 && runs.get(&(b, a)) == Some(&1))
}

fn volume(mesh: &Mesh) -> f64 {
    mesh.corners().map(|[a, b, c]| a.cross(b).dot(c) / 6.0).sum()
}

fn stitched(model: &Model, sag: f64) -> Mesh {
    let mut all = Mesh::default();
    model
        .stitched_meshes(tolerance(sag), true)
        .unwrap()
        .iter()
        .for_each(|part| all.append(&part.shape));
    all
}

fn probes([a, b, c]: [DVec3; 3]) -> [DVec3; 4] {
    [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0]
}

#[test]
fn the_tolerance_is_kept_without_waste() {
    for sag in [3e-2, 3e-3, 3e-4] {
        let mesh = tessellate(&sphere(2.0).into(), tolerance(sag)).unwrap().mesh;
        let worst = mesh
            .corners()
            .flat_map(probes)
            .map(|point| 2.0 - point.distance(DVec3::Z * 2.0))
            .fold(0.0, f64::max);
        assert!(worst <= sag && worst > sag / 3.0, "{worst} at {sag}");

        let surface = wigley();
        let (mesh, projector) = (
            tessellate(&surface.clone().into(), tolerance(sag)).unwrap().mesh,
            SurfaceProjector::new(&surface),
        );
        let worst = mesh
            .corners()
            .step_by(7)
            .flat_map(probes)
            .map(|point| projector.nearest(point).1.distance(point))
            .fold(0.0, f64::max);
        assert!(worst <= sag && worst > sag / 3.0, "{worst} at {sag}");
    }
}

#[test]
fn knuckles_stay_sharp() {
    let mesh =
        tessellate(&prism(&[[0.0, 0.0], [3.0, 4.0], [3.0, 6.0]], 10.0).into(), tolerance(1.0))
            .unwrap()
            .mesh;
    assert_close(mesh.area(), 70.0, 1e-14);
}

#[test]
fn a_hole_in_a_curved_face_is_followed() {
    let hole = vec![Edge::new(circle(dvec3(1.5, 3.0, 0.0), 0.9))];
    let face = Face::new(sphere(2.0), None, vec![hole]).unwrap();
    let made = tessellate(&face, tolerance(2e-4)).unwrap();
    assert_close(made.mesh.area(), face.area(), 2e-4);
    assert!(
        made.mesh
            .corners()
            .flat_map(probes)
            .all(|point| 2.0 - point.distance(DVec3::Z * 2.0) <= 2e-4)
    );

    let plug = Face::new(
        sphere(2.0).with_knots(Direction::U, &[1.1]).unwrap(),
        Some(face.holes()[0].clone()),
        Vec::new(),
    )
    .unwrap();
    assert_close(face.area() + plug.area(), 16.0 * PI, 1e-6);
    assert!(is_watertight(&stitched(&model([face, plug]), 2e-3)));
}

#[test]
fn closed_models_are_watertight_and_face_outward() {
    for sag in [2e-2, 1e-3, 1e-4] {
        for (closed, exact) in [
            (cylinder(), 40.0 * PI),
            (hull([sphere(2.0)]), 32.0 * PI / 3.0),
            (hull(box_faces(-2.0, 2.0)), 120.0),
        ] {
            let mesh = stitched(closed.model(), sag);
            assert!(is_watertight(&mesh), "volume {exact} at {sag}");
            assert_close(volume(&mesh), exact, 1.5 * sag);
        }
    }
}

#[test]
fn a_gap_of_a_millimetre_is_stitched_and_measured() {
    let mut faces = cylinder().model().clone();
    faces.faces[2].shape =
        faces.faces[2].shape.transformed(DAffine3::from_translation(DVec3::X * 1e-3));
    assert!(is_watertight(&stitched(&faces, 1e-4)));
    let survey =
        hullform_kernel::hull::Hull::new(faces, 0.0).unwrap().survey(&mut Notes::new()).unwrap();
    assert!(survey.open_edges.is_empty());
    assert_close(survey.widest_gap, 1e-3, 0.2);
    assert_eq!(cylinder().survey(&mut Notes::new()).unwrap().widest_gap, 0.0);
}

#[test]
fn open_hulls_are_mirrored_and_capped() {
    let open_box = hull(box_faces(-2.0, 2.0).into_iter().take(4));
    let half_barge = hull([prism(&[[0.0, 0.0], [-2.0, 0.0], [-2.0, 3.0]], 10.0)]);
    let ribbed = hull([prism(
        &[[-2.0, 3.0], [-2.0, 0.0], [-1.0, 0.0], [0.0, 0.0], [0.5, 0.0], [2.0, 0.0], [2.0, 3.0]],
        10.0,
    )]);
    let ribbed_half =
        hull([prism(&[[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [2.0, 0.0], [2.0, 3.0]], 10.0)]);
    let wigley_volume = 4.0 / 9.0 * 100.0 * 10.0 * 6.25;
    for (open, exact) in [
        (open_box, 120.0),
        (half_barge, 120.0),
        (ribbed, 120.0),
        (ribbed_half, 120.0),
        (hull([wigley()]), wigley_volume),
        (hull([wigley()]).whole(), wigley_volume),
    ] {
        let mesh = open.closed_mesh(tolerance(1e-3), &mut Notes::new()).unwrap();
        assert!(is_watertight(&mesh), "volume {exact}");
        assert_close(volume(&mesh), exact, 5e-4);
        assert!(
            mesh.corners().all(|[a, b, c]| (b - a).cross(c - a).length() > 1e-9),
            "a triangle has no area"
        );
    }
}

#[test]
fn faces_are_turned_outward() {
    for face in hull(box_faces(-2.0, 2.0).into_iter().take(5))
        .outward()
        .unwrap()
        .model()
        .faces
        .iter()
        .map(|face| face.shape.surface())
    {
        let middle = (face.domain().0 + face.domain().1) / 2.0;
        assert!(face.normal(middle).dot(face.point(middle) - dvec3(5.0, 0.0, 1.5)) > 0.0);
    }
}

#[test]
fn many_faces_are_counted_together_before_any_is_meshed() {
    let fleet = model(vec![sphere(2.0); 100]);
    assert!(matches!(fleet.tessellate(tolerance(2e-5)), Err(MeshError::TooManyTriangles(_))));
}

#[test]
fn a_hopeless_tolerance_is_refused_at_once() {
    assert!(matches!(
        tessellate(&sphere(2.0).into(), tolerance(1e-12)),
        Err(MeshError::TooManyTriangles(_))
    ));
}
