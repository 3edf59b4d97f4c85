use std::f64::consts::PI;

use hullform_kernel::model::Colour;

use crate::support::{assert_bounds, assert_close, case, read, refuses};

/// A file from its blocks and entities, each as codes and values parted by spaces.
pub(crate) fn file(blocks: &str, entities: &str) -> String {
    let words = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 6 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC \
         0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    words.split_whitespace().collect::<Vec<_>>().join("\n")
}

#[test]
fn a_polyline_has_its_bulges_its_elevation_and_its_extrusion() {
    let (model, _) = read(file("", "0 LWPOLYLINE 70 1 38 5 10 1 20 0 42 1 10 3 20 0 230 -1"));
    assert_close(model.curves[0].shape.length(), PI + 2.0, 1e-9);
    assert_bounds(&model, [-3.0, -1.0, -5.0], [-1.0, 0.0, -5.0]);
}

#[test]
fn an_array_of_blocks_hands_down_its_layer_and_colour() {
    let block = "0 BLOCK 2 Rib 10 1 0 LINE 8 0 62 0 10 1 11 2 0 ENDBLK";
    let (model, _) = read(file(block, "0 INSERT 2 RIB 8 Frames 62 1 41 2 50 90 70 3 44 10"));
    assert_bounds(&model, [0.0; 3], [0.0, 22.0, 0.0]);
    let label = &model.curves[2].label;
    assert_eq!((label.layer.as_str(), label.colour), ("Frames", Some(Colour(255, 0, 0))));
}

#[test]
fn a_grid_of_vertices_is_a_mesh() {
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1)];
    let vertex = |(x, y)| format!("0 VERTEX 10 {x} 20 {y} 0 VERTEX 10 {x} 20 {y} 30 2 ");
    let tube = format!("0 POLYLINE 70 17 71 4 72 2 {} 0 SEQEND", corners.map(vertex).concat());
    assert_close(read(file("", &tube)).0.area(), 8.0, 1e-15);
}

#[test]
fn what_is_skipped_is_counted() {
    let (model, notes) =
        read(file("", "0 HATCH 0 HATCH 0 LINE 0 POINT 0 POINT 67 1 0 INSERT 2 Lost"));
    assert_eq!(model.labels().count(), 1);
    for phrase in ["`HATCH` (2 times)", "no length", "paper space", "`Lost`"] {
        assert!(notes.contains(phrase), "{notes}");
    }
}

#[test]
fn faults_are_named_with_their_place() {
    refuses("a.dxf", file("", "0 LINE 10 NaN"), &["line 24", "`NaN`"]);
    refuses("a.dxf", file("0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"), &["cycle"]);
    refuses("a.dxf", file("0 BLOCK 2 A 0 ENDBLK", "0 INSERT 2 A 70 30000 71 30000"), &["expand"]);
    refuses(
        "a.dxf",
        file("", "0 SPLINE 71 1 40 0 40 1 40 0 40 1 10 0 10 1"),
        &["SPLINE", "decrease"],
    );
    refuses("a.dxf", file("", "0 LINE").replace("\n0\nENDSEC\n0\nEOF", ""), &["truncated"]);
}

#[test]
fn a_whole_turn_may_be_rounded_either_way() {
    for end in ["6.28318531", "6.2832", "6.283", "6.29"] {
        let (model, _) = read(file("", &format!("0 ELLIPSE 11 2 40 1 41 0 42 {end}")));
        assert_close(model.curves[0].shape.length(), 4.0 * PI, 1e-9);
    }
    let (model, _) = read(file("", "0 ARC 40 1 50 0 51 360.0001 0 ARC 40 1 50 360 51 0"));
    model.curves.iter().for_each(|arc| assert_close(arc.shape.length(), 2.0 * PI, 1e-9));
    let (model, _) = read(case("dxf_full_ellipse_end_6.28318531.dxf"));
    assert_bounds(&model, [-2.0, -1.0, 0.0], [2.0, 1.0, 0.0]);
}

#[test]
fn an_arc_with_equal_angles_is_empty() {
    let (model, notes) = read(case("dxf_arc_with_equal_angles.dxf"));
    assert_bounds(&model, [0.0; 3], [1.0, 0.0, 0.0]);
    assert!(notes.contains("no length"));
}

#[test]
fn every_kind_of_entity_is_read_without_a_note() {
    let (model, notes) = read(case("dxf_every_entity.dxf"));
    assert_eq!((model.curves.len(), model.points.len(), notes.as_str()), (10, 1, ""));
    assert_close(model.area(), 2.0 * 2.0 + 1.0 + 0.5 + 0.5, 1e-12);
}
