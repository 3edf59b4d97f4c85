//! Rules of STEP that give a wrong shape without a word when they are broken.

use std::f64::consts::{PI, SQRT_2};

use crate::step::{FOOT, RING, file};
use crate::support::{assert_bounds, assert_close, assert_faces, case, changed, read, refuses};

const SQUARE_FOOT: f64 = FOOT * FOOT;

/// The file with more instances.
fn with(file: &str, instances: &str) -> String {
    let (before, after) = file.rsplit_once("ENDSEC;").unwrap();
    format!("{before}{instances}ENDSEC;{after}")
}

#[test]
fn small_files_have_the_areas_of_their_closed_forms() {
    assert_faces(case("step_curve_bounded_surface.stp"), 1, 40.0);
    assert_faces(case("step_draughting_model_hides_one_of_two_parts.stp"), 7, 176.0);
    assert_faces(case("step_revolved_line_with_apex_vertex_loop.stp"), 1, PI * SQRT_2);
    assert_faces(case("step_seam_vertex_5um_off_seam.stp"), 1, PI * 1e-4);
    assert_faces(case("step_shape_aspect_ghost_in_assembly.stp"), 6, 136.0);
    assert_faces(case("step_tube_two_rings_with_pcurves.stp"), 1, 4.0 * PI);
}

#[test]
fn a_hole_is_kept_though_its_spline_misses_its_start() {
    let text = case("step_hole_spline_ends_5um_apart.stp");
    // Whether or not the file owns up to it.
    for text in [changed(&text, "1.E-5", "1.E-9"), text] {
        assert_close(read(text).0.area(), 0.16 - PI * 0.01, 1e-5);
    }
}

#[test]
fn faces_that_a_part_lists_again_are_read_once() {
    let text = case("step_shape_aspect_ghost_in_assembly.stp");
    assert_faces(with(&text, "#900=SHAPE_REPRESENTATION_RELATIONSHIP('','',#160,#171);"), 6, 136.0);
}

#[test]
fn faces_outside_every_product_are_noted() {
    let text = case("step_draughting_model_hides_one_of_two_parts.stp");
    let (model, notes) =
        read(changed(&text, "#226=SHAPE_DEFINITION_REPRESENTATION(#225,#218);", ""));
    assert_close(model.area(), 136.0, 1e-9);
    assert!(notes.contains("belong to no product"));
}

#[test]
fn parts_that_hold_each_other_are_refused() {
    let mapped = "#20=REPRESENTATION_MAP(#11,#8); #100=MAPPED_ITEM('',#20,#11);";
    refuses("a.stp", file(mapped), &["cycle"]);
}

#[test]
fn an_operator_mirrors_and_scales() {
    let (model, _) = read(case("step_mapped_item_mirror_operator.stp"));
    assert_close(model.area(), 80.0, 1e-9);
    let bounds = model.bounds().unwrap();
    assert_eq!(bounds.min.y, -bounds.max.y);
    let mapped = "#20=CARTESIAN_POINT('',(1.,2.,3.)); #22=SHAPE_REPRESENTATION('',(#20,#10),#1);
        #23=REPRESENTATION_MAP(#11,#22); #24=DIRECTION('',(0.,-1.,0.)); #100=MAPPED_ITEM('',#23,#25);
        #25=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,#24,#10,2.,$);";
    assert_bounds(&read(file(mapped)).0, [0.0, -4.0 * FOOT, 0.0], [2.0 * FOOT, 0.0, 6.0 * FOOT]);
}

#[test]
fn a_line_may_end_anywhere() {
    let text = case("step_lines_wrapped_at_72_columns.stp");
    assert_faces(&text, 1, 40.0);
    let (header, data) = text.split_once('\n').unwrap();
    let narrow: String = data.chars().flat_map(|letter| [letter, '\r', '\n']).collect();
    assert_faces(format!("{header}{narrow}"), 1, 40.0);
}

#[test]
fn a_range_of_parameters_bounds_an_analytic_surface() {
    for (surface, range, area) in [
        ("PLANE('',#11)", "0.,2.,1.,4.,.T.,.T.", 6.0),
        ("CYLINDRICAL_SURFACE('',#11,2.)", "0.,360.,1.,4.,.T.,.T.", 12.0 * PI),
        ("CYLINDRICAL_SURFACE('',#11,2.)", "300.,30.,1.,4.,.T.,.T.", 3.0 * PI),
        ("CYLINDRICAL_SURFACE('',#11,2.)", "300.,30.,1.,4.,.F.,.T.", 9.0 * PI),
        ("SPHERICAL_SURFACE('',#11,2.)", "0.,90.,0.,90.,.T.,.T.", 2.0 * PI),
    ] {
        let face = format!("#30={surface}; #100=RECTANGULAR_TRIMMED_SURFACE('',#30,{range});");
        assert_faces(file(&face), 1, area * SQUARE_FOOT);
    }
}

#[test]
fn a_whole_turn_may_be_rounded_up() {
    let circle = "#20=CIRCLE('',#11,1.);
        #100=TRIMMED_CURVE('',#20,(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(360.001)),.T.,.PARAMETER.);";
    assert_close(read(file(circle)).0.curves[0].shape.length(), 2.0 * PI * FOOT, 1e-9);
}

#[test]
fn a_lone_edge_closes_though_its_two_vertices_differ() {
    let ring = changed(RING, "#28,#28", "#28,#41");
    let face = "#40=CARTESIAN_POINT('',(-1.E-5,4.,3.)); #41=VERTEX_POINT('',#40);
        #30=PLANE('',#21); #100=ADVANCED_FACE('',(#26),#30,.T.);";
    assert_faces(file(&format!("{ring}{face}")), 1, 16.0 * PI * SQUARE_FOOT);
}

#[test]
fn a_torus_that_crosses_its_axis_has_two_sheets() {
    // The ring is 4 from the axis and 3 high. The cap runs from there up to the axis.
    let cap = |centre: f64| {
        let radius = (4.0 - centre).hypot(3.0);
        let (from, to) = ((3.0 / radius).asin(), (-centre / radius).acos());
        (radius, 2.0 * PI * radius * (centre * (to - from) + radius * to.sin() - 3.0))
    };
    for (centre, kind, more, sense) in [
        (1.0, "TOROIDAL_SURFACE", "", "T"),
        (-1.0, "DEGENERATE_TOROIDAL_SURFACE", ",.F.", "T"),
        (-1.0, "TOROIDAL_SURFACE", "", "F"),
    ] {
        let (radius, area) = cap(centre);
        let face = format!(
            "#30={kind}('',#11,1.,{radius}{more}); #100=ADVANCED_FACE('',(#26),#30,.{sense}.);"
        );
        assert_faces(file(&format!("{RING}{face}")), 1, area * SQUARE_FOOT);
    }
}

#[test]
fn a_face_may_wind_round_more_than_once() {
    // A strip 1 high on a cylinder of radius 2, that rises by 6 in two and a half turns.
    let corners = [(0, 0), (900, 6), (900, 7), (0, 1), (0, 0)].into_iter().zip(40..);
    let points: String =
        corners.map(|((u, v), id)| format!("#{id}=CARTESIAN_POINT('',({u}.,{v}.));")).collect();
    let face = "#30=CYLINDRICAL_SURFACE('',#11,2.); #31=POLYLINE('',(#40,#41,#42,#43,#44));
        #32=DEFINITIONAL_REPRESENTATION('',(#31),#1); #33=PCURVE('',#30,#32);
        #34=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#33); #35=OUTER_BOUNDARY_CURVE('',(#34),.F.);
        #100=CURVE_BOUNDED_SURFACE('',#30,(#35),.F.);";
    assert_close(read(file(&format!("{points}{face}"))).0.area(), 10.0 * PI * SQUARE_FOOT, 1e-5);
}

#[test]
fn a_boundary_may_pass_through_the_apex_of_a_cone_at_any_angle() {
    for degrees in (0..360).step_by(25) {
        let (y, x) = f64::from(degrees).to_radians().sin_cos();
        let (x, y) = (4.0 * x, 4.0 * y);
        let half = format!(
            "#40=CARTESIAN_POINT('',({x:.15},{y:.15},3.)); #41=CARTESIAN_POINT('',({:.15},{:.15},3.));
            #42=POLYLINE('',(#41,#10,#40)); #43=EDGE_CURVE('',#41,#40,#42,.T.);
            #44=EDGE_CURVE('',#40,#41,#22,.T.); #45=ORIENTED_EDGE('',*,*,#43,.T.);
            #46=ORIENTED_EDGE('',*,*,#44,.T.); #47=EDGE_LOOP('',(#45,#46)); #48=FACE_BOUND('',#47,.T.);
            #30=CONICAL_SURFACE('',#11,0.,53.13010235415598); #100=ADVANCED_FACE('',(#48),#30,.F.);",
            -x, -y,
        );
        assert_faces(file(&format!("{RING}{half}")), 1, 10.0 * PI * SQUARE_FOOT);
    }
}

#[test]
fn every_shape_of_a_product_goes_where_it_is_placed() {
    let text = case("step_shape_aspect_ghost_in_assembly.stp");
    let more = "#900=SHAPE_REPRESENTATION('',(#901),#5); #901=CARTESIAN_POINT('',(1.,1.,1.));
        #902=SHAPE_DEFINITION_REPRESENTATION(#167,#900);
        #903=TESSELLATED_SHAPE_REPRESENTATION('',(#904),#5); #904=TESSELLATED_SOLID('',(),$);
        #905=SHAPE_DEFINITION_REPRESENTATION(#167,#903);";
    let (model, _) = read(with(&text, more));
    assert!(model.points.len() == 1 && model.lost_faces.is_empty());
    assert_eq!(model.bounds(), read(text).0.bounds());
}

#[test]
fn the_vertices_of_a_seam_may_miss_it_on_either_side() {
    let text = case("step_seam_vertex_5um_off_seam.stp");
    let moved = |text: &str, id: usize, angle: f64, z: f64| {
        let start = format!("#{id}=CARTESIAN_POINT(");
        let line = text.lines().find(|line| line.starts_with(&start)).unwrap();
        let (y, x) = angle.sin_cos();
        changed(text, line, &format!("{start}'',({},{},{z}));", 0.005 * x, 0.005 * y))
    };
    for seam in [0.0, 1.0, PI] {
        for (lower, upper) in [(1e-3, 1e-3), (-1e-3, -1e-3), (1e-3, -1e-3), (0.0, -1e-3)] {
            let text = moved(&moved(&text, 22, seam, 0.0), 6, seam + lower, 0.0);
            assert_faces(moved(&text, 8, seam + upper, 0.01), 1, PI * 1e-4);
        }
    }
}

#[test]
fn a_boundary_may_miss_its_surface_by_the_uncertainty() {
    let text = changed(&case("step_seam_vertex_5um_off_seam.stp"), "#35,0.005", "#35,0.0044");
    assert_faces(changed(&text, "1.E-5", "1.E-3"), 1, 2.0 * PI * 0.0044 * 0.01);
    refuses("a.stp", text, &["from its surface"]);
}
