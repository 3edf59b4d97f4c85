use std::f64::consts::PI;

use hullform_kernel::Notes;
use hullform_kernel::glam::{DAffine3, DVec3, dvec3};
use hullform_kernel::hull::Hull;
use hullform_kernel::hydro::{Body, HydroError, Hydrostatics, Waterplane};
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Edge, Face};

use crate::shapes::*;

#[track_caller]
fn assert_is_the_box_at_one_metre(found: Hydrostatics) {
    let pairs = [
        (found.volume, 40.0),
        (found.lcb, 5.0),
        (found.kb, 0.5),
        (found.waterplane_area, 40.0),
        (found.bmt, 4.0 / 3.0),
        (found.bml, 25.0 / 3.0),
    ];
    pairs.into_iter().for_each(|(found, expected)| assert_close(found, expected, 1e-8));
}

#[test]
fn a_box_has_every_closed_form() {
    let (found, notes) = afloat(&hull(box_faces(-2.0, 2.0)), Waterplane::level(1.0));
    assert_is_the_box_at_one_metre(found);
    let pairs = [
        (found.wetted_area, 68.0),
        (found.tpc, 0.4),
        (found.kmt, 11.0 / 6.0),
        (found.mtc.unwrap(), 1.0 / 3.0),
        (found.lwl, 10.0),
        (found.bwl, 4.0),
    ];
    pairs.into_iter().for_each(|(found, expected)| assert_close(found, expected, 1e-8));
    [found.cb, found.cm, found.cwp, found.cp]
        .into_iter()
        .for_each(|coefficient| assert_close(coefficient.unwrap(), 1.0, 1e-8));
    assert_eq!(notes, "");
}

#[test]
fn flipped_faces_and_a_missing_deck_or_transom_change_nothing() {
    for (flips, left_out) in (0..64)
        .step_by(5)
        .flat_map(|flips| [&[][..], &[5], &[3, 5], &[3, 4, 5]].map(|left_out| (flips, left_out)))
    {
        let faces = box_faces(-2.0, 2.0)
            .into_iter()
            .enumerate()
            .filter(|(index, _)| !left_out.contains(index));
        let faces = faces
            .map(|(index, face)| if flips >> index & 1 == 1 { face.transposed() } else { face });
        assert_is_the_box_at_one_metre(upright(&hull(faces), 1.0));
    }
}

#[test]
fn a_half_on_either_side_is_the_whole() {
    for outboard in [2.0, -2.0] {
        let (found, notes) = afloat(&hull(box_faces(0.0, outboard)), Waterplane::level(1.0));
        assert_is_the_box_at_one_metre(found);
        assert_close(found.wetted_area, 68.0, 1e-8);
        assert!(notes.contains("centreplane"), "{notes}");
    }
    assert_is_the_box_at_one_metre(upright(&hull(box_faces(0.0, 4.0)).taken_as_whole(), 1.0));
}

#[test]
fn a_mesh_with_triangles_any_way_round_is_exact() {
    let facets = hull(box_faces(-2.0, 2.0)).mesh(tolerance(1.0)).unwrap();
    let mut triangles: Vec<_> = facets
        .triangles()
        .iter()
        .enumerate()
        .map(|(index, &[a, b, c])| if index % 3 == 0 { [a, c, b] } else { [a, b, c] })
        .collect();
    triangles.push(triangles[0]);
    let mut model = Model::new();
    model.meshes.push(Mesh::new(facets.vertices().to_vec(), triangles).unwrap().into());
    let (found, notes) = afloat(&Hull::new(model, 0.0).unwrap(), Waterplane::level(1.0));
    assert_is_the_box_at_one_metre(found);
    assert!(notes.contains("doubled"), "{notes}");
}

#[test]
fn the_wigley_hull_has_its_closed_forms_at_any_size_and_place() {
    for (scale, shift) in [
        (1.0, DVec3::ZERO),
        (1e-3, DVec3::ZERO),
        (1e3, DVec3::ZERO),
        (1.0, dvec3(3000.0, 0.0, -40.0)),
    ] {
        let wigley = moved(
            &hull([wigley()]),
            DAffine3::from_translation(shift) * DAffine3::from_scale(DVec3::splat(scale)),
        );
        let found = upright(&wigley, 6.25 * scale);
        assert_close(found.volume / scale.powi(3), 4.0 / 9.0 * 100.0 * 10.0 * 6.25, 1e-6);
        assert_close(found.kb / scale, 0.625 * 6.25, 1e-6);
        assert_close(found.bmt / scale, 3.0 * 100.0 / (35.0 * 6.25), 1e-5);
        assert_close(found.bml / scale, 3.0 * 1e4 / (40.0 * 6.25), 1e-5);
        assert_close(found.cm.unwrap(), 2.0 / 3.0, 1e-5);
        assert_close((found.lcb - shift.x) / scale, 0.0, 1e-4);
    }
}

#[test]
fn round_bodies_are_right_to_five_digits_at_any_draft_and_attitude() {
    let (ball, cylinder) = (hull([sphere(2.0)]), cylinder());
    for draft in [0.2, 0.9, 2.0, 3.3] {
        let (found, _) = afloat(&ball, Waterplane { draft, trim: 7.0, heel: 25.0 });
        let depth = 2.0 - (2.0 - draft) * 7_f64.to_radians().cos() * 25_f64.to_radians().cos();
        assert_close(found.volume, PI * depth * depth * (2.0 - depth / 3.0), 1e-5);
        assert_close(found.waterplane_area, PI * depth * (4.0 - depth), 1e-5);
        assert_close(found.wetted_area, 4.0 * PI * depth, 1e-5);
        assert_close(found.kmt, 2.0, 1e-5);

        let (found, angle) = (upright(&cylinder, draft), 2.0 * (1.0 - draft / 2.0).acos());
        let segment = 2.0 * (angle - angle.sin());
        assert_close(found.volume, 10.0 * segment, 1e-5);
        assert_close(found.waterplane_area, 40.0 * (angle / 2.0).sin(), 1e-5);
        assert_close(found.wetted_area, 20.0 * angle + 2.0 * segment, 1e-5);
    }
    let sunk = upright(&hull([cone(0.0, 2.0).into(), disc(10.0, 2.0)]), 5.0);
    assert_close(sunk.volume, 40.0 * PI / 3.0, 1e-5);
    assert_close(sunk.lcb, 7.5, 1e-5);
    assert_eq!((sunk.waterplane_area, sunk.lcf, sunk.cb), (0.0, None, None));
}

#[test]
fn twin_boxes_add_by_the_parallel_axis_rule() {
    let open = |left, right| box_faces(left, right).into_iter().take(5);
    for twin in [
        hull(open(2.0, 3.0).chain(open(-3.0, -2.0))),
        hull(open(2.0, 3.0)),
        hull(box_faces(-3.0, -2.0)),
    ] {
        let found = upright(&twin, 1.0);
        assert_close(found.volume, 20.0, 1e-8);
        assert_close(found.bmt, 1.0 / 12.0 + 2.5 * 2.5, 1e-8);
        assert_close(upright(&twin, 4.0).volume, 60.0, 1e-8);
    }
}

#[test]
fn drafts_at_a_knuckle_at_the_deck_and_above_it() {
    let chined = hull([prism(&[[0.0, -0.5], [1.0, 1.0], [2.0, 1.0], [2.0, 3.0]], 10.0)]);
    assert_close(upright(&chined, 1.0).waterplane_area, 20.0, 1e-8);
    assert_close(upright(&chined, 3.0).waterplane_area, 40.0, 1e-8);
    assert_close(upright(&chined, -0.2).volume, 0.6, 1e-8);
    let (sunk, notes) = afloat(&chined, Waterplane::level(4.0));
    assert_close(sunk.volume, 95.0, 1e-8);
    assert!(notes.contains("over the open deck"), "{notes}");
    let dry = Body::new(&chined, &mut Notes::new()).unwrap().hydrostatics(
        Waterplane::level(-0.5),
        1.0,
        &mut Notes::new(),
    );
    assert!(matches!(dry, Err(HydroError::Dry { least, .. }) if (least + 0.5).abs() < 1e-6));
}

#[test]
fn flaws_are_mended_and_reported() {
    let faces = || box_faces(-2.0, 2.0).into_iter().map(Face::from).collect::<Vec<_>>();
    let with = |extra| faces().into_iter().chain([Face::from(extra)]).collect::<Vec<_>>();
    let mut holed = faces();
    holed[1] = Face::new(
        holed[1].surface().clone(),
        None,
        vec![vec![Edge::new(circle(dvec3(0.5, 0.15, 0.0), 0.1))]],
    )
    .unwrap();
    let bulkhead = quad([4.0, -2.0, 0.0], [4.0, 2.0, 0.0], [4.0, 2.0, 3.0], [4.0, -2.0, 3.0]);
    let doubler = quad([1.0, 2.0, 0.2], [9.0, 2.0, 0.2], [9.0, 2.0, 2.0], [1.0, 2.0, 2.0]);
    for (flawed, word) in [
        (holed, "hole"),
        (with(bulkhead), "inner"),
        (with(doubler), "doubled"),
        (with(faces()[0].surface().clone()), "doubled"),
    ] {
        let (found, notes) = afloat(&hull(flawed), Waterplane::level(1.0));
        assert_is_the_box_at_one_metre(found);
        assert!(notes.contains(word) && found.wetted_area < 68.0 + 1e-6, "{word}: {notes}");
    }
    // The ball pokes 0.8 m into the bottom, so a cap 1.2 m high is added.
    let poking = sphere(1.0).transformed(DAffine3::from_translation(dvec3(5.0, 0.0, -1.2)));
    let (found, notes) = afloat(&hull(with(poking)), Waterplane::level(1.0));
    assert_close(found.volume, 40.0 + PI * 1.2 * 1.2 * (1.0 - 1.2 / 3.0), 1e-4);
    assert!(notes.contains("inner faces"), "{notes}");
}

#[test]
fn a_small_gap_loses_no_volume() {
    let gapped = hull([
        prism(&[[0.0, 0.0], [2.0, 0.0], [2.0, 0.5]], 10.0),
        prism(&[[2.0, 0.501], [2.0, 3.0]], 10.0),
    ]);
    assert_is_the_box_at_one_metre(upright(&gapped, 1.0));
}

#[test]
fn a_wide_gap_round_a_small_face_is_bridged_and_reported() {
    let strakes: [&[[f64; 2]]; 3] = [
        &[[0.0, 0.0], [2.0, 0.0], [2.0, 0.5]],
        &[[2.0, 0.51], [2.0, 0.6]],
        &[[2.0, 0.61], [2.0, 3.0]],
    ];
    let (found, notes) =
        afloat(&hull(strakes.map(|strake| prism(strake, 10.0))), Waterplane::level(1.0));
    assert_is_the_box_at_one_metre(found);
    assert!(notes.contains("by up to 10.0 mm"), "{notes}");
}

#[test]
fn section_areas_follow_the_wigley_formula() {
    let body = Body::new(&hull([wigley()]), &mut Notes::new()).unwrap();
    let areas = body
        .section_areas(&[-20.0, 35.0, 60.0], &[Waterplane::level(6.25), Waterplane::level(3.125)])
        .unwrap();
    assert_close(areas[0][0], 2.0 * wigley_half_breadth(-20.0, 6.25) * 6.25 * 2.0 / 3.0, 1e-5);
    assert_close(areas[1][1], 2.0 * wigley_half_breadth(35.0, 6.25) * 6.25 * 5.0 / 24.0, 1e-5);
    assert_eq!(areas[2], [0.0; 2]);
}

#[test]
fn a_hull_that_is_awash_at_a_ridge_has_no_coefficients() {
    let diamond = prism(&[[0.0, 0.0], [1.0, 1.0], [0.0, 2.0]], 10.0);
    let found = upright(&hull([diamond]), 2.0 - 1e-7);
    assert_close(found.volume, 20.0, 1e-8);
    assert_eq!([found.cb, found.cm], [None; 2]);
}
