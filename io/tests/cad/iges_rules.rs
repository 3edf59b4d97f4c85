//! Rules of IGES that give a wrong shape without a word when they are broken.

use std::f64::consts::{FRAC_PI_2, PI};

use hullform_kernel::glam::{DVec3, dvec2, dvec3};

use crate::iges::{PLATE, assert_one_face, file, file_with};
use crate::support::{assert_close, assert_faces, case, read};

#[test]
fn small_files_have_the_areas_of_their_closed_forms() {
    assert_faces(case("iges_142_prefers_model_curve.igs"), 1, 16.0);
    assert_faces(case("iges_default_unit_is_inch.igs"), 1, 40.0 * 0.0254 * 0.0254);
    assert_faces(case("iges_dependent_surface_beside_a_note.igs"), 1, 40.0);
    assert_faces(case("iges_revolved_axis_is_unbounded_line.igs"), 1, 4.0 * PI);
    assert_faces(case("iges_tube_two_rings_with_parameter_curves.igs"), 1, 4.0 * PI);
}

#[test]
fn the_preferred_form_of_a_boundary_is_used() {
    // On the plate these are triangles of area 3, and of 3.00 less 1 % or less a half.
    let in_parameters = "106,1,4,0,0,0,1,0,0,1,0,0|11";
    let area = |width: f64, boundary: &str, face: &str| {
        let in_space = format!("106,1,4,0,0,0,{width},0,0,3,0,0|11");
        read(file(&[PLATE, in_parameters, &in_space, boundary, face])).0.area()
    };
    for (width, unsaid) in [(1.98, 2.0), (1.0, 1.0)] {
        for (flag, used) in [(0, unsaid), (1, 2.0), (2, width), (3, unsaid)] {
            let found = area(width, &format!("142,0,1,3,5,{flag}"), "144,1,1,0,7");
            assert_close(found, 1.5 * used, 1e-6);
        }
        for (flag, used) in [(0, unsaid), (1, width), (2, 2.0), (3, unsaid)] {
            let found = area(width, &format!("141,1,{flag},1,1,5,1,1,3"), "143,1,1,1,7");
            assert_close(found, 1.5 * used, 1e-6);
        }
    }
}

/// The points on the first and the second rail of each of some rulings.
fn rulings(entities: &[&str]) -> Vec<[DVec3; 2]> {
    let face = read(file(entities)).0.faces.remove(0).shape;
    let ruling = |u: f64| [0.0, 1.0].map(|v| face.surface().point(dvec2(u, v)));
    (0..=37).map(|step| ruling(f64::from(step) / 37.0)).collect()
}

#[test]
fn the_form_of_a_ruled_surface_says_which_points_are_joined() {
    let line = "110,0,1,0,4,1,0";
    // Straight, with x = 4 t squared.
    let uneven = "126,2,2,0,0,1,0,0,0,0,1,1,1,1,1,1,0,0,0,0,0,0,4,0,0,0,1";
    let cornered = "106,1,3,0,0,0,1,0,4,0|11";
    for rail in [uneven, cornered] {
        for [from, to] in rulings(&[rail, line, "118,1,3,0,0|0"]) {
            assert!((from.x - to.x).abs() < 1e-5, "{from} is joined to {to}");
        }
    }
    for [from, to] in rulings(&[uneven, line, "118,1,3,0,0|1"]) {
        assert!((from.x - to.x * to.x / 4.0).abs() < 1e-12);
    }
    // An arc's parameter is its angle, so both forms are alike.
    for ruled in ["118,1,3,0,0|0", "118,1,3,0,0|1"] {
        for [from, to] in rulings(&[line, "100,2,0,0,1,0,0,1", ruled]) {
            let (sine, cosine) = (from.x / 4.0 * FRAC_PI_2).sin_cos();
            assert!(to.distance(dvec3(cosine, sine, 2.0)) < 1e-6);
        }
    }
}

#[test]
fn an_axis_may_be_a_line_of_any_form() {
    for axis in ["110,0,0,0,0,0,1|1", "110,0,0,0,0,0,1|2"] {
        assert_one_face(&[axis, "110,1,0,0,1,0,2", "120,1,3,0,3.141592654"], 2.0 * PI);
    }
}

#[test]
fn a_circle_may_overshoot_its_start_by_the_resolution() {
    let global = ",,,,,,,,,,,,1.,6,1HM,,,,1E-4;";
    let length = |entities: &[&str]| read(file_with(global, entities)).0.curves[0].shape.length();
    let arc = "100,0,0,0,1,0,1,.00005";
    assert_close(length(&[arc]), 2.0 * PI, 1e-9);
    assert_close(length(&[arc, "110,1,.00005,0,1,1,0", "102,2,1,3"]), 1.0, 1e-6);
}

#[test]
fn a_boundary_in_parameters_may_jump_across_the_seam() {
    let cylinder = ["110,0,0,0,0,0,1", "110,1,0,0,1,0,2", "120,1,3,0,6.283185307179586"];
    let turn = 2.0 * PI;
    let halves = [
        format!("106,1,4,0,.25,{turn},.25,5,.75,5,.75,{turn}|11"),
        "106,1,4,0,.75,0,.75,1,.25,1,.25,0|11".to_owned(),
    ];
    let face = [&halves[0], &halves[1], "102,2,7,9", "142,0,5,11,0,1", "144,5,1,0,13"];
    assert_one_face(&[&cylinder[..], &face].concat(), turn - 4.0);
}
