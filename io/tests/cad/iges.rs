use std::f64::consts::PI;

use hullform_kernel::glam::dvec3;
use hullform_kernel::model::Colour;

use crate::support::{assert_bounds, assert_close, read, refuses};

const METRES: &str = ",,,,,,,,,,,,1.,6,1HM;";
/// A flat 2 by 3 rectangle, with both parameters from 0 to 1 and no range.
pub(crate) const PLATE: &str =
    "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,2,0,0,0,3,0,2,3,0";

/// A file whose entities are D1, D3, D5 and so on. After a `|`, an entity may have its form,
/// matrix, level and colour. Every other directory field is left blank.
pub(crate) fn file_with(global: &str, entities: &[&str]) -> String {
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (entity, pointer) in entities.iter().zip((1..).step_by(2)) {
        let (list, fields) = entity.split_once('|').unwrap_or((entity, ""));
        let [form, matrix, level, colour] =
            [0, 1, 2, 3].map(|i| fields.split(' ').nth(i).unwrap_or(""));
        let (kind, first, blank) = (&list[..3], parameters.len() + 1, "");
        directory.push(format!("{kind:>8}{first:>8}{level:>24}{matrix:>16}{blank:16}"));
        directory.push(format!("{kind:>8}{colour:>16}{form:>16}{blank:32}"));
        let list = format!("{list};");
        let rows = list.as_bytes().chunks(64).map(String::from_utf8_lossy);
        parameters.extend(rows.map(|row| format!("{row:64}{pointer:8}")));
    }
    let global =
        global.as_bytes().chunks(72).map(|row| String::from_utf8_lossy(row).into()).collect();
    let sections = [vec![String::new()], global, directory, parameters, vec![String::new()]];
    let numbered = |(rows, letter): (Vec<String>, char)| {
        rows.into_iter().zip(1..).map(move |(row, number)| format!("{row:72}{letter}{number:7}\n"))
    };
    sections.into_iter().zip("SGDPT".chars()).flat_map(numbered).collect()
}

pub(crate) fn file(entities: &[&str]) -> String {
    file_with(METRES, entities)
}

#[track_caller]
pub(crate) fn assert_one_face(entities: &[&str], area: f64) {
    let (model, notes) = read(file(entities));
    assert_eq!((model.faces.len(), model.labels().count(), notes.as_str()), (1, 1, ""));
    assert_close(model.area(), area, 1e-5);
}

#[test]
fn any_line_ending_or_none() {
    let text = file(&[PLATE]);
    for ending in ["\r\n", "\r", ""] {
        assert_eq!(read(text.trim_end().replace('\n', ending)), read(&text));
    }
}

#[test]
fn the_unit_comes_from_the_flag_the_name_and_the_scale() {
    let cases = [("1.,1,2HIN", 0.0254), ("1.,3,2HFT", 0.3048), ("0.02,2,2HMM", 0.05), (",7", 1e3)];
    for (unit, metres) in cases {
        let (model, _) = read(file_with(&format!("1H,,1H;,0H,3H,;,,,,,,,,,,{unit}"), &[PLATE]));
        assert_close(model.area(), 6.0 * metres * metres, 1e-12);
    }
    let (model, notes) = read(file_with(",,;", &[PLATE]));
    assert!(notes.contains("means inches"));
    assert_close(model.area(), 6.0 * 0.0254 * 0.0254, 1e-12);
    assert!(
        read(file_with(",,,,,,,,,,,,1.,3,4HELLS;", &[PLATE])).1.contains("metres were assumed")
    );
    assert!(read(file_with(",,,,,,,,,,,,1.,2,1HM;", &[PLATE])).1.contains("the flag was used"));
}

#[test]
fn other_delimiters() {
    let text =
        file_with("1H//1H#///////////1./6/1HM#", &["110/0/0/0/3D0/.4D1/0"]).replace(';', "#");
    assert_close(read(text).0.curves[0].shape.length(), 5.0, 1e-12);
}

#[test]
fn a_range_smaller_than_the_knots_trims_and_keeps_the_net() {
    let (model, _) = read(file(&[&format!("{PLATE},.25,.75,0,1")]));
    assert_bounds(&model, [0.5, 0.0, 0.0], [1.5, 3.0, 0.0]);
    assert_eq!(model.faces[0].shape.surface().points()[3], dvec3(2.0, 3.0, 0.0));
}

#[test]
fn names_levels_and_colours() {
    let name = "a name, long enough; to run over the end of one record and into the next";
    let property = format!("406,1,{}H{name}|15", name.len());
    let entities = [
        &property,
        "406,2,7,4HKeel|3",
        "314,100.,40.,0.",
        "110,0,0,0,1,1,1,0,1,1|0 0 7 -5",
        "110,1,1,1,0,1,1|0 0 9 4",
    ];
    let (model, _) = read(file(&entities));
    let labels: Vec<_> =
        model.labels().map(|l| (l.name.as_str(), l.layer.as_str(), l.colour)).collect();
    assert_eq!(
        labels,
        [(name, "Keel", Some(Colour(255, 102, 0))), ("", "Level 9", Some(Colour(0, 0, 255)))]
    );
}

#[test]
fn a_label_may_overflow_its_field() {
    let blank = format!("{:32}D      2", "");
    let text = file(&[PLATE]).replace(&blank, &format!("{:>24}{:8}D      2", "Topside 1", 3));
    assert_eq!(read(text).0.faces[0].label.name, "Topside 1");
}

#[test]
fn a_hole_given_only_in_space() {
    assert_one_face(
        &[PLATE, "100,0,1,1,1.5,1,1.5,1", "142,0,1,0,3,2", "144,1,0,1,0,5"],
        6.0 - PI / 4.0,
    );
}

#[test]
fn a_boundary_with_curves_out_of_order_and_reversed() {
    let sides = ["110,0,0,0,2,0,0", "110,0,0,0,0,3,0", "110,2,0,0,0,3,0"];
    let face = ["141,0,0,1,3,3,1,0,5,2,0,7,2,0", "143,0,1,1,9"];
    assert_one_face(&[&[PLATE], &sides[..], &face].concat(), 3.0);
}

#[test]
fn swept_surfaces_and_bounded_planes() {
    let (arc, high_arc) = ("100,0,0,0,1,0,0,1", "100,2,0,0,1,0,0,1");
    assert_one_face(&[arc, high_arc, "118,1,3,0,0|1"], PI);
    assert_one_face(&[arc, "122,1,1,0,2"], PI);
    assert_one_face(&["110,0,0,0,0,1,0", arc, "120,1,3,0,6.283185"], 2.0 * PI);
    let planes = ["100,0,0,0,2,0,2,0", "108,0,0,1,0,1|1", "100,0,0,0,1,0,1,0", "108,0,0,1,0,5|-1"];
    assert_one_face(&[&planes[..], &["402,1,1,3,7|9"]].concat(), 3.0 * PI);
}

#[test]
fn a_trim_in_the_angle_of_a_surface_of_revolution() {
    let cylinder = ["110,0,0,0,0,0,1", "110,1,0,0,1,0,2", "120,1,3,0,6.283185307"];
    let triangle = ["106,1,4,0,0,.3,0,2.3,1,.3,0,.3|11", "142,0,5,7,0,1", "144,5,1,0,9"];
    assert_one_face(&[cylinder, triangle].concat(), 2.0);
}

#[test]
fn rings_without_a_seam_bound_a_band_or_a_cap() {
    let axis = ["116,0,0,0", "123,0,0,1"];
    let rings =
        ["100,1,0,0,2,0,2,0", "100,4,0,0,0,2,0,2", "141,0,0,5,1,7,1,0", "141,0,0,5,1,9,1,0"];
    assert_one_face(&[&axis[..], &["192,1,3,2"], &rings, &["143,0,5,2,11,13"]].concat(), 12.0 * PI);
    let base = ["100,3,0,0,0,3,0,3", "142,0,5,0,7,2", "144,5,1,0,9"];
    assert_one_face(&[&axis[..], &["194,1,3,0,45"], &base].concat(), 9.0 * PI * 2_f64.sqrt());
    let parallel = ["100,3,0,0,0,4,0,4", "142,0,5,0,7,2", "144,5,1,0,9"];
    assert_one_face(&[&axis[..], &["196,1,5"], &parallel].concat(), 20.0 * PI);
}

#[test]
fn whole_spheres_and_tori() {
    assert_one_face(&["116,1,2,3", "196,1,2"], 16.0 * PI);
    assert_one_face(&["116,1,2,3", "123,0,1,1", "198,1,3,3,1"], 12.0 * PI * PI);
}

#[test]
fn conics_and_polynomial_splines() {
    let curve = |entity: &str| read(file(&[entity])).0.curves.remove(0).shape;
    let on = |entity: &str, equation: fn(f64, f64) -> f64| {
        let (curve, (start, end)) = (curve(entity), curve(entity).domain());
        let point = curve.point(start + 0.37 * (end - start));
        assert!(equation(point.x, point.y).abs() < 1e-12 && point.y != 0.0, "{entity}: {point}");
    };
    on("104,1,0,4,0,0,-4,0,2,0,0,1|1", |x, y| x * x + 4.0 * y * y - 4.0);
    on("104,1,0,-1,0,0,-1,0,1,0,1.25,.75|2", |x, y| x * x - y * y - 1.0);
    on("104,1,0,0,0,-1,0,0,-1,1,2,4|3", |x, y| x * x - y);
    on("112,3,2,3,1,0,2,0,1,0,0,0,0,0,1,0,0,0,0", |x, y| x * x * x - y);
    let mut terms = ["0"; 48];
    (terms[1], terms[16 + 4], terms[32 + 1]) = ("3", "1", "4");
    assert_one_face(&[&format!("114,3,1,1,1,0,1,0,2,{}", terms.join(","))], 10.0);
}

#[test]
fn subfigures_are_placed_and_their_definitions_are_not_copies() {
    let turn = "124,0,-1,0,0,1,0,0,0,0,0,1,5";
    let (model, _) =
        read(file(&[PLATE, "308,0,4HSide,1,1", turn, "408,3,10,0,0,2|0 5", "408,3,0,0,0"]));
    assert_close(model.area(), 30.0, 1e-12);
    assert_bounds(&model, [-6.0, 0.0, 0.0], [2.0, 14.0, 5.0]);
    assert_eq!(model.faces[0].label.name, "Side");
}

#[test]
fn what_is_skipped_is_counted() {
    let (model, notes) = read(file(&[PLATE, "212,0", "212,0", "108,0,0,1,0,0"]));
    assert_eq!(model.faces.len(), 1);
    assert!(notes.contains("type 212, which is not read (2 times)") && notes.contains("no bounds"));
}

#[test]
fn faults_are_named_with_their_place() {
    let refused = |entities: &[&str], phrases: &[&str]| refuses("a.igs", file(entities), phrases);
    refused(&["102,1,3", "102,1,1"], &["line 8", "D3", "cycle"]);
    refused(&["124,1,0,0,0,0,1,0,0,0,0,1,0|0 1", "116,0,0,0|0 1"], &["cycle"]);
    refused(&["110,0,0,0,NaN,1,1"], &["line 5", "`NaN`"]);
    refused(&[&PLATE.replace("0,0,1,1,0,0,1,1", "0,1,0,1,0,0,1,1")], &["128 at D1", "decrease"]);
    refused(&["126,2000000000,3,0,0,1,0,0"], &["parameters"]);
    refused(&["144,99,1,0,1"], &["no entity"]);
    refused(&["142,0,1,0,0,0", "144,1,1,0,1"], &["no curves"]);
    let whole = file(&[PLATE]);
    refuses("a.igs", &whole[..whole.len() - 150], &["truncated", "line 6"]);
}

#[test]
fn references_that_multiply_are_refused() {
    let doubling: Vec<String> = (1..60).map(|n| format!("102,2,{0},{0}", 2 * n + 1)).collect();
    let entities: Vec<&str> = doubling.iter().map(String::as_str).chain(["116,0,0,0"]).collect();
    refuses("a.igs", file(&entities), &["expand"]);
}
