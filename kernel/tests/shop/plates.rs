use std::f64::consts::PI;

use hullform_kernel::glam::{DAffine3, DVec2, DVec3, dvec3};
use hullform_kernel::hull::Hull;
use hullform_kernel::mesh::{Mesh, tessellate};
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Curve, Edge, Face, Knots, Surface};
use hullform_kernel::plan::Bow;
use hullform_kernel::shop::{Flattening, MarkKind, PlateOptions, Plating, face_strain, plates};
use hullform_kernel::{Notes, Tolerance};

use crate::{assert_close, hull_of, perimeter, sphere};

fn flatten(hull: &Hull, change: impl FnOnce(&mut PlateOptions)) -> Plating {
    let mut options = PlateOptions::default();
    (options.one_side, options.datums.bow) = (true, Some(Bow::PositiveX));
    change(&mut options);
    let plating = plates(hull, &options, &mut Notes::new()).unwrap();
    assert_eq!(plating.failures, []);
    plating
}

/// 1.2 radians of a cone or a cylinder 4 m long, whose radius goes from 1 m to `far_radius`.
fn cone(far_radius: f64) -> Surface {
    let arc = |x: f64, radius: f64| {
        Curve::arc(DVec3::X * x, -DVec3::Z * radius, DVec3::Y * radius, 0.3, 1.5).unwrap()
    };
    Surface::ruled(&arc(0.0, 1.0), &arc(4.0, far_radius)).unwrap()
}

#[test]
fn a_cone_unrolls_to_its_sector_however_it_is_placed() {
    let slant = 17_f64.sqrt();
    for scale in
        [dvec3(1.0, 1.0, 1.0), dvec3(1.0, -1.0, 1.0), DVec3::splat(1e3), DVec3::splat(1e-2)]
    {
        let motion =
            DAffine3::from_scale(scale) * DAffine3::from_translation(dvec3(50.0, 0.0, -7.0));
        let plate = &flatten(&hull_of([cone(2.0).transformed(motion)]), |_| ()).plates[0];
        assert_close(plate.area / scale.x.powi(2), 1.8 * slant, 5e-5);
        assert_close(perimeter(plate.part.outline()) / scale.x, 3.6 + 2.0 * slant, 2e-5);
        assert_close(plate.min_bend_radius.unwrap() / scale.x, slant / 4.0, 1e-9);
        assert!(plate.warp.unwrap() < 1e-6 && plate.min_strain > -1e-12);
    }
}

#[test]
fn a_thick_plate_is_developed_at_the_middle_of_its_thickness() {
    for (moulded, radius) in [(false, 0.99), (true, 1.01)] {
        for surface in [cone(1.0), cone(1.0).transposed()] {
            let plating = flatten(&hull_of([surface]), |options| {
                (options.thickness, options.moulded) = (0.02, moulded)
            });
            assert_close(plating.plates[0].part.size().y, 1.2 * radius, 1e-6);
        }
    }
}

#[test]
fn a_margin_goes_round_the_outline_and_into_a_hole() {
    let line = |y: f64| Curve::polyline(vec![dvec3(0.0, y, y), dvec3(3.0, y, y)]).unwrap();
    let circle = Curve::arc(
        dvec3(0.5, 0.5, 0.0),
        DVec3::X * 0.1,
        DVec3::Y * 0.3 / 2_f64.sqrt(),
        0.0,
        2.0 * PI,
    );
    let face = Face::new(
        Surface::ruled(&line(1.0), &line(2.0)).unwrap(),
        None,
        vec![vec![Edge::new(circle.unwrap())]],
    );
    let plate = &flatten(&hull_of([face.unwrap()]), |options| options.margin = 0.05).plates[0];
    assert_close(plate.area, 3.0 * 2_f64.sqrt() - PI * 0.09, 5e-5);
    assert_close(plate.part.area(), 3.1 * (2_f64.sqrt() + 0.1) - PI * 0.0625, 5e-5);
    assert_eq!(plate.part.marks().iter().filter(|mark| mark.kind == MarkKind::Edge).count(), 2);
}

#[test]
fn a_faceted_cylinder_unrolls_exactly() {
    let corner = |index: u32| {
        let (sin, cos) = (0.3 + 0.1 * f64::from(index / 2)).sin_cos();
        dvec3(4.0 * f64::from(index % 2), sin, -cos)
    };
    let triangles =
        (0..12).flat_map(|k| [[2 * k, 2 * k + 2, 2 * k + 1], [2 * k + 1, 2 * k + 2, 2 * k + 3]]);
    let mut model = Model::new();
    model
        .meshes
        .push(Mesh::new((0..26).map(corner).collect(), triangles.collect()).unwrap().into());
    let plate = &flatten(&Hull::new(model, 0.0).unwrap(), |_| ()).plates[0];
    assert_close(plate.part.size().y, 24.0 * 0.05_f64.sin(), 1e-7);
    assert!(plate.max_strain - plate.min_strain < 1e-7);
}

/// A strip w radians wide along a great circle has a strain range of w^2 / 8 across it.
#[test]
fn a_strip_of_a_sphere_strains_as_theory_says() {
    let (strip, range) = (sphere(0.1, [0.2, 2.6]), 0.2_f64.powi(2) / 8.0);
    let hull = hull_of([strip.clone()]);
    let free = &flatten(&hull, |options| options.tolerance = Tolerance::new(2e-5).ok()).plates[0];
    assert_close(free.max_strain, range / 3.0, 0.1 * range);
    assert_close(free.min_strain, -2.0 * range / 3.0, 0.15 * range);

    let wheeled = &flatten(&hull, |options| options.flattening = Flattening::StretchOnly).plates[0];
    assert_close(wheeled.min_strain, 0.0, 1e-9);
    assert_close(wheeled.max_strain, range, 0.2 * range);

    let face = Face::from(strip);
    let mesh = tessellate(&face, Tolerance::new(1e-4).unwrap()).unwrap();
    let most = face_strain(&face, &mesh).unwrap().into_iter().fold(0.0, f64::max);
    assert_close(most, range / 3.0, 0.15 * range);
}

#[test]
fn strakes_cross_faces_keep_the_area_and_match_along_their_seams() {
    let stretched = DAffine3::from_scale(dvec3(5.0, 1.0, 1.0));
    let hull =
        hull_of([[0.0, 0.5], [0.5, 1.5]].map(|girth| sphere(0.6, girth).transformed(stretched)));
    let [few, many] = [4, 8].map(|count| flatten(&hull, |options| options.strakes = Some(count)));
    assert_eq!((few.plates.len(), many.plates.len(), many.seams.len()), (4, 8, 7));
    let area: f64 = many.plates.iter().map(|plate| plate.area).sum();
    assert_close(area / hull.model().area(), 1.0, 3e-4);
    many.seams.iter().for_each(|seam| assert_close(seam.lengths[0], seam.lengths[1], 5e-5));
    let worst =
        |plating: &Plating| plating.plates.iter().map(|plate| plate.max_strain).fold(0.0, f64::max);
    assert!(worst(&many) < 0.5 * worst(&few));
}

#[test]
fn a_drawn_seam_divides_a_plate_and_its_ticks_meet() {
    let helix = |step: u32| {
        let (sin, cos) = (0.5 + 0.01 * f64::from(step)).sin_cos();
        dvec3(0.1 * f64::from(step), sin, -cos)
    };
    let seam = Curve::interpolate(&(0..=40).map(helix).collect::<Vec<_>>(), 3).unwrap();
    let plating = flatten(&hull_of([cone(1.0)]), |options| options.seams = vec![seam]);
    let mut areas: Vec<f64> = plating.plates.iter().map(|plate| plate.area).collect();
    areas.sort_by(f64::total_cmp);
    assert_close(areas[0], 1.6, 2e-4);
    assert_close(areas[1], 3.2, 2e-4);
    plating.seams[0]
        .lengths
        .iter()
        .for_each(|&length| assert_close(length, 4_f64.hypot(0.4), 1e-4));
    let [first, second] = [0, 1].map(|index| {
        let ticks = plating.plates[index]
            .part
            .marks()
            .iter()
            .filter(|mark| matches!(mark.kind, MarkKind::Tick(..)));
        ticks.map(|tick| tick.points[0]).collect::<Vec<_>>()
    });
    assert!(first.len() > 3 && first.len() == second.len());
    (1..first.len()).for_each(|at| {
        assert_close(first[at].distance(first[0]), second[at].distance(second[0]), 1e-4)
    });
}

/// A flat of bottom comes as needles that run the hull's whole length.
#[test]
fn strakes_cross_a_flat_that_is_cut_into_needles() {
    let edge = |x: f64| {
        Curve::polyline((0..=400).map(|step| dvec3(x, f64::from(step) / 400.0, -1.0)).collect())
            .unwrap()
    };
    let flat = Surface::ruled(&edge(-10.0), &edge(10.0)).unwrap();
    let arc = |x: f64| Curve::arc(dvec3(x, 1.0, 0.0), -DVec3::Z, DVec3::Y, 0.0, 1.5).unwrap();
    let (aft, fore) = (arc(-10.0), arc(10.0));
    let swell = |index: usize| DVec3::Y * if index > 1 { 0.5 } else { 0.0 };
    let points = (0..3)
        .flat_map(|i| [aft.points()[i], aft.points()[i].with_x(0.0) + swell(i), fore.points()[i]]);
    let weights = aft.weights().unwrap().iter().flat_map(|&weight| [weight; 3]).collect();
    let bilge = Surface::new(
        aft.knots().clone(),
        Knots::uniform(2, 3).unwrap(),
        points.collect(),
        Some(weights),
    );
    let hull = hull_of([flat, bilge.unwrap()]);
    let plating = flatten(&hull, |options| options.strakes = Some(5));
    assert_eq!(plating.plates.len(), 5);
    assert_close(
        plating.plates.iter().map(|plate| plate.area).sum::<f64>() / hull.model().area(),
        1.0,
        5e-4,
    );
}

/// With its top up, the inside of the port side has the bow to the right.
#[test]
fn each_side_is_drawn_from_the_inside() {
    for (bow, port_sign) in [(Bow::PositiveX, 1.0), (Bow::NegativeX, -1.0)] {
        let plating = flatten(&hull_of([cone(1.0)]), |options| {
            (options.one_side, options.datums.bow) = (false, Some(bow));
            (options.datums.stations, options.datums.waterlines) = (vec![1.0], vec![-0.2]);
        });
        for plate in &plating.plates {
            let centre = plate.part.outline().iter().fold(DVec2::MAX, |low, &at| low.min(at))
                + plate.part.size() / 2.0;
            let place = |kind| {
                plate.part.marks().iter().find(|mark| mark.kind == kind).unwrap().points[0] - centre
            };
            let side = if plate.part.name().ends_with("port") { port_sign } else { -port_sign };
            assert_close(place(MarkKind::Station(1.0)).x, -side, 1e-5);
            assert_close(place(MarkKind::Waterline(-0.2)).y, 0.2_f64.acos() - 0.9, 1e-4);
        }
    }
}
