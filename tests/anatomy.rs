//! Every command understands a hull in the same way.

use serde_json::Value;

use crate::support::{Scratch, assert_near};

fn count(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

fn knuckle_lines(info: &Value) -> usize {
    let lines = info["anatomy"]["lines"].as_array().unwrap();
    lines.iter().filter(|line| line["kind"] == "knuckle").count()
}

#[test]
fn a_whole_hull_to_one_side_is_not_mirrored() {
    let scratch = Scratch::new();
    let frame = &scratch.json("frames fixtures/box_to_one_side.obj --whole --x 5")["frames"][0];
    assert_near(&frame["breadth"], 4.0, 1e-6);
    assert_near(&frame["area"], 8.0, 1e-6);
    assert_near(
        &scratch.json("frames fixtures/box_to_one_side.obj --x 5")["frames"][0]["breadth"],
        8.0,
        1e-6,
    );
    let offsets = scratch.json("offsets fixtures/box_to_one_side.obj --whole --x 5");
    assert_near(&offsets["stations"][0]["sheer"]["y"], 2.0, 1e-6);
    assert_near(&scratch.json("lines fixtures/box_to_one_side.obj --whole")["breadth"], 4.0, 1e-6);
    assert_near(
        &scratch.json("info fixtures/box_to_one_side.obj --whole")["anatomy"]["centreplane"],
        2.0,
        0.0,
    );
}

#[test]
fn a_knuckle_is_a_seam_and_an_offset_or_it_is_neither() {
    let scratch = Scratch::new();
    for (flags, knuckles) in [("", 2), ("--knuckle-angle 10", 1)] {
        let of = |command: &str| {
            scratch.json(&format!("{command} fixtures/knuckle_9_degrees.obj {flags}"))
        };
        assert_eq!(knuckle_lines(&of("info")), knuckles);
        assert_eq!(count(&of("plates --one-side")["seams"]), knuckles);
        assert_eq!(count(&of("offsets --x 5")["stations"][0]["knuckles"]), knuckles);
    }
    scratch.refuses(
        "info fixtures/knuckle_9_degrees.obj --knuckle-angle 0",
        2,
        &["from 0.5 to 90"],
    );
}

#[test]
fn a_chine_that_was_typed_is_a_knuckle_however_slight() {
    let scratch = Scratch::new();
    let line =
        |name: &str, y: f64, z: f64| [0, 2, 4, 6].map(|x| format!("{name},{x},{y},{z}\n")).concat();
    let lines = [
        line("keel", 0.0, 0.0),
        line("chine", 1.0, 0.3),
        line("knuckle", 1.1, 0.8),
        line("sheer", 1.225, 1.3),
    ];
    scratch.write("boat.csv", format!("line,x,y,z\n{}", lines.concat()));
    assert_eq!(count(&scratch.json("offsets boat.csv --x 3")["stations"][0]["knuckles"]), 2);
    assert_eq!(knuckle_lines(&scratch.json("info boat.csv --knuckle-angle 5")), 1);
}

#[test]
fn a_hull_drawn_about_its_waterline_has_one_block_coefficient() {
    let scratch = Scratch::new();
    let of = |command: &str| scratch.json(&format!("{command} fixtures/skiff_dwl_at_zero.stl"));
    let from_keel = of("hydro --baseline -0.25 --draft 0.25,0.27");
    let from_waterline = of("hydro --draft 0,0.02");
    for row in 0..2 {
        assert_near(
            &from_waterline["rows"][row]["cb"],
            from_keel["rows"][row]["cb"].as_f64().unwrap(),
            1e-6,
        );
    }
    assert_near(&from_waterline["rows"][0]["cb"], 0.60, 0.005);
    let cb = of("lines")["hydrostatics"]["cb"].as_f64().unwrap();
    assert_near(&from_waterline["rows"][0]["cb"], cb, 1e-9);
    let printed = scratch.run("lines fixtures/skiff_dwl_at_zero.stl");
    assert!(
        printed.lines().any(|line| line.starts_with("Block") && line.contains(&format!("{cb:.3}")))
    );
}

#[test]
fn info_says_what_was_understood_and_view_draws_it() {
    let scratch = Scratch::new();
    let said = scratch.run("info fixtures/launch.toml");
    let fact = |name: &str| {
        said.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim().to_owned()
    };
    assert_eq!([fact("bow"), fact("deck")], ["towards +x", "open"]);
    assert_eq!(fact("design waterline"), "1.200 m above the baseline");
    assert!(fact("knuckles").starts_with("2, "), "{said}");
    scratch.run("view fixtures/launch.toml --size 400x200 --show anatomy -o with.png");
    scratch.run("view fixtures/launch.toml --size 400x200 -o without.png");
    assert_ne!(scratch.read("with.png"), scratch.read("without.png"));
}

#[test]
fn each_note_has_a_kind_and_a_severity() {
    let scratch = Scratch::new();
    let result = scratch.json("hydro fixtures/box_to_one_side.obj --draft 3");
    let notes = result["notes"].as_array().unwrap();
    assert_eq!(notes.len(), count(&result["note_kinds"]));
    let kind = |phrase: &str| {
        let place = notes.iter().position(|note| note.as_str().unwrap().contains(phrase)).unwrap();
        ["kind", "severity"].map(|key| result["note_kinds"][place][key].as_str().unwrap())
    };
    assert_eq!(kind("mirror image"), ["read as", "information"]);
    assert_eq!(kind("over the open deck"), ["warning", "warning"]);
}
