//! What other programs need of the files that are written.

use hullform_kernel::glam::{DVec3, dvec3};
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Curve, Direction, Edge, Face, Knots, Surface};

use crate::iges::{PLATE, file};
use crate::support::{assert_close, case, read, write};

/// The model as it comes back from STEP, in which no knot is repeated more often than is allowed.
#[track_caller]
fn through_step(model: &Model) -> Model {
    let (back, _) = read(write("a.step", model, |_| {}).0);
    let surfaces = back.faces.iter().map(|face| face.shape.surface());
    let nets = surfaces.flat_map(|surface| [Direction::U, Direction::V].map(|d| surface.knots(d)));
    for knots in nets.chain(back.curves.iter().map(|curve| curve.shape.knots())) {
        let inner = &knots.values()[1..knots.values().len() - 1];
        assert!(inner.chunk_by(|a, b| a == b).all(|run| run.len() <= knots.degree()), "{knots:?}");
    }
    back
}

#[test]
fn step_has_no_knot_repeated_beyond_its_degree() {
    let (patch, _) = read(case("step_patch_written_with_knot_multiplicity_5.stp"));
    assert_close(through_step(&patch).area(), std::f64::consts::FRAC_PI_2, 1e-6);
    let near = 1.0 + 1e-13;
    // Two sides of a square, with the corner given twice.
    for knots in [[0.0, 0.0, 1.0, 1.0, 2.0, 2.0], [0.0, 0.0, 1.0, near, 2.0, 2.0]] {
        let points = vec![DVec3::ZERO, DVec3::X, DVec3::X, dvec3(1.0, 1.0, 0.0)];
        let (knots, weights) = (Knots::new(1, knots.to_vec()).unwrap(), vec![1.0, 1.0, 3.0, 3.0]);
        let net = points.iter().flat_map(|&point| [point, point + DVec3::Z]).collect();
        let wall = Surface::new(knots.clone(), Knots::uniform(1, 2).unwrap(), net, None).unwrap();
        let mut model = Model::new();
        model.faces.extend([wall.transposed(), wall].map(|wall| Face::from(wall).into()));
        model.curves.push(Curve::new(knots, points, Some(weights)).unwrap().into());
        let back = through_step(&model);
        assert_close(back.area(), 4.0, 1e-9);
        assert_close(back.curves[0].shape.length(), 2.0, 1e-9);
    }
}

/// The resolution that the model is written with, in IGES and in STEP.
fn resolutions(model: &Model) -> [f64; 2] {
    let text = |name: &str| String::from_utf8(write(name, model, |_| {}).0).unwrap();
    let (iges, step) = (text("a.igs"), text("a.step"));
    let global: String = iges.lines().filter(|l| &l[72..73] == "G").map(|l| &l[..72]).collect();
    let stated = [
        global.split("15H20000101.000000,").nth(1).unwrap().split(',').next(),
        step.split("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(")
            .nth(1)
            .unwrap()
            .split(')')
            .next(),
    ];
    stated.map(|digits| digits.unwrap().trim().parse().unwrap())
}

#[test]
fn the_resolution_is_one_that_the_trims_meet() {
    let plate = read(file(&[PLATE])).0.faces.remove(0).shape.surface().clone();
    let triangle = |gap: f64, bulge: f64| {
        let corners = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Y * gap / 3.0];
        let mut edge = Edge::new(Curve::polyline(corners).unwrap());
        let middle = dvec3(1.0, 0.0, bulge);
        let space = vec![DVec3::ZERO, middle, DVec3::X * 2.0, DVec3::Y * 3.0, DVec3::Y * gap];
        edge.space = Some(Curve::polyline(space).unwrap());
        let mut model = Model::new();
        model.faces.push(Face::new(plate.clone(), Some(vec![edge]), Vec::new()).unwrap().into());
        model
    };
    assert_eq!(resolutions(&triangle(0.0, 0.0)), [1e-6; 2]);
    for model in [triangle(1e-3, 0.0), triangle(0.0, 1e-3)] {
        assert!(resolutions(&model).iter().all(|stated| (1e-3..=2e-3).contains(stated)));
    }
}
