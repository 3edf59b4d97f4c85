use std::f64::consts::PI;

use crate::support::{assert_bounds, assert_close, read, refuses};

/// A file in feet and degrees whose shape holds #100. #10 is the origin and #11 the usual axes.
pub(crate) fn file(instances: &str) -> String {
    format!(
        "ISO-10303-21; HEADER; FILE_NAME('','',(''),(''),'','Some CAD',''); ENDSEC; DATA;
        #1=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#2,#5)));
        #2=(CONVERSION_BASED_UNIT('FOOT',#3) LENGTH_UNIT()); /* a comment; with 'quotes */
        #3=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(304.8),#4);
        #4=(LENGTH_UNIT() SI_UNIT(.MILLI.,.METRE.));
        #5=(CONVERSION_BASED_UNIT('DEGREE',#6) PLANE_ANGLE_UNIT());
        #6=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925199433),#7);
        #7=(PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
        #8=SHAPE_REPRESENTATION('',(#100),#1);
        #10=CARTESIAN_POINT('',(0.,0.,0.)); #11=AXIS2_PLACEMENT_3D('',#10,$,$);
        {instances}
        ENDSEC; END-ISO-10303-21;"
    )
}

pub(crate) const FOOT: f64 = 0.3048;

/// The bound #26: a circle of radius 4 at z = 3, anticlockwise, as one edge.
pub(crate) const RING: &str =
    "#20=CARTESIAN_POINT('',(0.,0.,3.)); #21=AXIS2_PLACEMENT_3D('',#20,$,$);
    #22=CIRCLE('',#21,4.); #27=CARTESIAN_POINT('',(0.,4.,3.)); #28=VERTEX_POINT('',#27);
    #23=EDGE_CURVE('',#28,#28,#22,.T.); #24=ORIENTED_EDGE('',*,*,#23,.T.);
    #25=EDGE_LOOP('',(#24)); #26=FACE_BOUND('',#25,.T.);";

#[test]
fn the_sense_of_a_face_chooses_its_side_of_a_ring() {
    for (sense, height) in [("T", 2.0), ("F", 8.0)] {
        let face = format!(
            "#30=SPHERICAL_SURFACE('',#11,5.); #100=ADVANCED_FACE('',(#26),#30,.{sense}.);"
        );
        let (model, _) = read(file(&format!("{RING}{face}")));
        assert_close(model.area(), 10.0 * PI * height * FOOT * FOOT, 1e-6);
        assert_eq!(model.writer.as_deref(), Some("Some CAD"));
    }
}

#[test]
fn angles_are_in_the_unit_of_the_file() {
    let cone = "#30=CONICAL_SURFACE('',#11,1.,45.); #100=ADVANCED_FACE('',(#26),#30,.F.);";
    let area = read(file(&format!("{RING}{cone}"))).0.area();
    assert_close(area, 16.0 * PI * 2_f64.sqrt() * FOOT * FOOT, 1e-6);
    let arc = "#20=CIRCLE('',#11,1.);
        #100=TRIMMED_CURVE('',#20,(PARAMETER_VALUE(90.)),(PARAMETER_VALUE(0.)),.F.,.PARAMETER.);";
    assert_bounds(&read(file(arc)).0, [0.0; 3], [FOOT, FOOT, 0.0]);
}

#[test]
fn a_mapped_item_is_placed_once_in_its_own_unit() {
    let mapped = "#20=CIRCLE('',#11,304.8); #21=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#4)) REPRESENTATION_CONTEXT('',''));
        #22=SHAPE_REPRESENTATION('',(#20),#21); #23=REPRESENTATION_MAP(#11,#22);
        #24=CARTESIAN_POINT('',(5.,0.,0.)); #25=AXIS2_PLACEMENT_3D('',#24,$,$);
        #100=MAPPED_ITEM('',#23,#25);";
    assert_bounds(&read(file(mapped)).0, [4.0 * FOOT, -FOOT, 0.0], [6.0 * FOOT, FOOT, 0.0]);
}

#[test]
fn a_face_on_an_unknown_surface_is_noted() {
    let face = "#30=OFFSET_SURFACE('',#11,5.,.F.); #100=ADVANCED_FACE('',(#26),#30,.T.);";
    assert!(read(file(&format!("{RING}{face}"))).1.contains("OFFSET_SURFACE"));
}

#[test]
fn faults_are_named_with_their_place() {
    refuses("a.stp", file("#100=CIRCLE('',#99,1.);"), &["line 11", "#100", "#99"]);
    refuses("a.stp", file("#100=CIRCLE('',#11,NaN);"), &["line 11"]);
    refuses("a.stp", file("#100=GEOMETRIC_SET('',(#100));"), &["cycle"]);
    refuses("a.stp", file(&format!("#100=A{};", "(".repeat(100_000))), &["line 11"]);
    refuses("a.stp", &file("")[..300], &["truncated"]);
}
