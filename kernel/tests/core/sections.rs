use std::f64::consts::{PI, TAU};

use hullform_kernel::glam::{DAffine3, DVec3, dvec3};
use hullform_kernel::hull::{Hull, Plane};
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Curve, Direction, Edge, Face, Surface};

use crate::shapes::*;

fn cut(hull: &Hull, plane: Plane, within: f64) -> Vec<Curve> {
    hull.sections(&[plane], tolerance(within)).unwrap().remove(0).curves
}

fn samples(curve: &Curve) -> impl Iterator<Item = DVec3> {
    (0..=2000).map(|step| curve.point(curve.domain().1 * f64::from(step) / 2000.0))
}

#[track_caller]
fn assert_lengths(hull: &Hull, plane: Plane, expected: &[f64]) {
    let lengths: Vec<f64> = cut(hull, plane, 1e-4).iter().map(Curve::length).collect();
    let agrees = lengths.len() == expected.len()
        && lengths.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-3);
    assert!(agrees, "{lengths:?} should be {expected:?}");
}

/// A flat bottom, a round bilge of radius 2 and a flat side, 100 m long.
fn parallel_midbody() -> Vec<Surface> {
    let bilge = |x| {
        Curve::arc(dvec3(x, 6.0, 2.0), DVec3::NEG_Z * 2.0, DVec3::Y * 2.0, 0.0, PI / 2.0).unwrap()
    };
    let round = Surface::ruled(&bilge(0.0), &bilge(100.0)).unwrap();
    vec![prism(&[[0.0, 0.0], [6.0, 0.0]], 100.0), round, prism(&[[8.0, 10.0], [8.0, 2.0]], 100.0)]
}

#[test]
fn a_sphere_gives_circles_within_any_tolerance() {
    let ball = hull([sphere(2.0)]);
    let planes = [
        Plane::station(0.7),
        Plane::waterline(0.001),
        Plane::buttock(0.0),
        Plane::diagonal(1.0, 30.0),
        Plane::station(1.9999),
    ];
    for (plane, within) in
        planes.into_iter().flat_map(|plane| [1e-2, 1e-4, 1e-6].map(|within| (plane, within)))
    {
        let [circle] = &cut(&ball, plane, within)[..] else {
            panic!("{plane:?} at {within} is not one curve")
        };
        let (centre, radius) =
            (plane.project(DVec3::Z * 2.0), (4.0 - plane.height_of(DVec3::Z * 2.0).powi(2)).sqrt());
        let worst = samples(circle)
            .map(|point| (point.distance(centre) - radius).abs().hypot(plane.height_of(point)))
            .fold(0.0, f64::max);
        assert!(worst <= within, "{plane:?} is {worst} off at {within}");
        assert!(
            circle.start() == circle.end() && circle.knots().corners().is_empty(),
            "{plane:?} at {within}"
        );
    }
}

#[test]
fn wigley_waterlines_follow_the_formula() {
    let [waterline] = &cut(&hull([wigley()]), Plane::waterline(2.0), 1e-4)[..] else {
        panic!("not one curve")
    };
    assert!(
        samples(waterline)
            .all(|point| (point.y - wigley_half_breadth(point.x, 2.0)).abs() <= 1.02e-4)
    );
    assert!(waterline.start().abs_diff_eq(dvec3(-50.0, 0.0, 2.0), 1e-6));
}

#[test]
fn a_midship_section_is_one_small_curve_with_straight_flats() {
    let [section] = &cut(&hull(parallel_midbody()), Plane::station(50.0), 1e-3)[..] else {
        panic!("not one curve")
    };
    assert!(section.points().len() <= 30, "{} control points", section.points().len());
    assert_close(section.length(), 14.0 + PI, 1e-4);
    assert!(samples(section).filter(|point| point.y < 5.9).all(|point| point.z.abs() < 2e-4));
}

#[test]
fn knuckles_are_kept() {
    let [section] = &cut(
        &hull([prism(&[[0.0, 0.0], [3.0, 1.0], [3.5, 3.0]], 10.0)]),
        Plane::station(4.0),
        1e-3,
    )[..] else {
        panic!("not one curve")
    };
    let [knuckle] = section.knots().corners()[..] else { panic!("not one knuckle") };
    assert!(section.point(knuckle).abs_diff_eq(dvec3(4.0, 3.0, 1.0), 1e-7));
}

#[test]
fn a_bulb_and_a_hole_give_separate_pieces() {
    let raised = sphere(1.0).transformed(DAffine3::from_translation(DVec3::Z * 4.01));
    assert_lengths(&hull([sphere(2.0), raised]), Plane::station(0.0), &[2.0 * TAU, TAU]);
    let disc = disc(0.0, 3.0);
    let hole = vec![Edge::new(circle(dvec3(0.55, 0.5, 0.0), 1.0 / 8.0))];
    let ring =
        Face::new(disc.surface().clone(), disc.outer().map(<[Edge]>::to_vec), vec![hole]).unwrap();
    assert_lengths(&hull([ring]), Plane::waterline(2.0), &[2.4, 1.6]);
}

#[test]
fn gaps_are_joined_and_overlaps_are_cut_once() {
    let lower = prism(&[[0.0, 0.0], [3.0, 4.0]], 10.0);
    assert_lengths(
        &hull([lower.clone(), prism(&[[3.0, 4.001], [3.0, 6.0]], 10.0)]),
        Plane::station(5.0),
        &[7.0],
    );
    assert_lengths(&hull([lower.clone(), lower.clone()]), Plane::station(5.0), &[5.0]);
    assert_lengths(
        &hull([lower, prism(&[[1.5, 2.0], [6.0, 8.0]], 10.0)]),
        Plane::station(5.0),
        &[10.0],
    );
}

#[test]
fn planes_in_flats_along_seams_or_touching_give_the_curve_once() {
    let closed_box = hull(box_faces(-2.0, 2.0));
    assert_lengths(&closed_box, Plane::waterline(0.0), &[28.0]);
    assert_lengths(&closed_box, Plane::waterline(3.0), &[28.0]);
    assert_lengths(&closed_box, Plane::station(10.0), &[14.0]);
    assert_lengths(&closed_box, Plane::station(10.01), &[]);
    assert_lengths(&cylinder(), Plane::station(0.0), &[2.0 * TAU]);
    assert_lengths(&cylinder(), Plane::waterline(0.0), &[10.0]);
    assert_lengths(
        &hull([prism(&[[-2.0, 2.0], [0.0, 0.0], [2.0, 2.0]], 10.0)]),
        Plane::waterline(0.0),
        &[10.0],
    );
    assert_lengths(&hull(parallel_midbody()), Plane::waterline(2.0), &[100.0]);
    assert_lengths(&hull(parallel_midbody()), Plane::waterline(0.0), &[100.0]);
    assert_lengths(&hull([wigley()]), Plane::buttock(0.0), &[112.5]);
    assert_lengths(&hull([wigley()]).whole(), Plane::buttock(0.0), &[112.5]);
    assert_lengths(&hull([wigley()]).whole(), Plane::waterline(0.0), &[100.0]);
    let (aft, fore) = wigley().split(Direction::U, 0.5).unwrap();
    assert_lengths(
        &hull([aft, fore]),
        Plane::station(0.0),
        &[cut(&hull([wigley()]), Plane::station(1e-3), 1e-5)[0].length()],
    );
    // A chine flat: the plane holds both its edges.
    assert_lengths(
        &hull([prism(&[[0.0, 0.0], [2.0, 1.0], [2.2, 1.0], [2.5, 3.0]], 10.0)]),
        Plane::waterline(1.0),
        &[10.0, 10.0],
    );
}

#[test]
fn a_mesh_is_cut_along_its_facets() {
    let mut facets = Model::new();
    facets.meshes.push(hull(box_faces(-2.0, 2.0)).mesh(tolerance(1.0)).unwrap().into());
    let facets = Hull::new(facets, 0.0).unwrap();
    assert_lengths(&facets, Plane::station(3.0), &[14.0]);
    assert_lengths(&facets, Plane::waterline(0.0), &[28.0]);
}

#[test]
fn moving_mirroring_or_scaling_changes_nothing() {
    let original = hull(parallel_midbody());
    let section = cut(&original, Plane::station(30.0), 1e-3).remove(0);
    for (scale, shift) in [
        (DVec3::ONE, dvec3(500.0, 0.0, -20.0)),
        (dvec3(-1.0, -1.0, 1.0), DVec3::ZERO),
        (dvec3(1.0, -1.0, 1.0), DVec3::ZERO),
        (DVec3::splat(1e3), DVec3::ZERO),
        (DVec3::splat(1e-3), DVec3::ZERO),
    ] {
        let transform = DAffine3::from_translation(shift) * DAffine3::from_scale(scale);
        let again = cut(
            &moved(&original, transform),
            Plane::station(30.0 * scale.x + shift.x),
            1e-3 * scale.z,
        )
        .remove(0)
        .transformed(transform.inverse());
        assert_eq!(again.points().len(), section.points().len());
        assert!(
            again.points().iter().zip(section.points()).all(|(a, b)| a.abs_diff_eq(*b, 1e-5)),
            "{scale}"
        );
    }
}
