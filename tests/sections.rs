//! `sections`, `info` and `convert`, and the flags that every command shares.

use std::f64::consts::{PI, TAU};

use crate::support::{Scratch, assert_near, has_note};

#[test]
fn a_cone_gives_circles_and_lines_on_named_layers() {
    let scratch = Scratch::new();
    for name in ["cut.igs", "cut.dxf"] {
        let cut = scratch.json(&format!(
            "sections fixtures/cone_solid.igs --x 1:2:1 --y 0 --tolerance 0.01mm -o {name}"
        ));
        assert_near(&cut["sections"][0]["length"], TAU * 1.5, 1e-4);
        assert_near(&cut["sections"][1]["length"], TAU * 2.0, 1e-4);
        assert_near(&cut["sections"][2]["length"], 8.0 + 2.0 * 20_f64.sqrt(), 1e-4);
        let read_back = scratch.json(&format!("info {name}"));
        assert_eq!(read_back["curves"], 3);
        assert_eq!(
            [&read_back["layers"][0]["name"], &read_back["layers"][1]["name"]],
            ["Buttocks", "Stations"]
        );
    }
}

#[test]
fn a_diagonal_falls_outboard_on_either_side() {
    let scratch = Scratch::new();
    let length = |flags: &str| {
        scratch.json(&format!("sections fixtures/launch.genforh --diagonal 2,40 {flags}"))["sections"][0]["length"].clone()
    };
    assert_near(&length("--scale 1,-1,1"), length("").as_f64().unwrap(), 1e-3);
}

#[test]
fn a_station_in_the_transom_gives_its_rim_once() {
    let cut = Scratch::new().json("sections fixtures/launch.genforh --x 0,0.00001,0.001");
    for section in cut["sections"].as_array().unwrap() {
        // Keel to chine to sheer is 4.130 m in straight lines; the developable panels bulge.
        assert_near(&section["length"], 4.2, 0.07);
        assert_eq!(section["pieces"], 1);
    }
}

#[test]
fn planes_that_miss_are_named() {
    let scratch = Scratch::new();
    assert!(has_note(
        &scratch.json("sections fixtures/cone_solid.igs --x 1,9"),
        "station x=9 misses"
    ));
    scratch.refuses(
        "sections fixtures/cone_solid.igs --x 9 -o cut.igs",
        1,
        &["none of the planes", "spans x"],
    );
    assert!(!scratch.path("cut.igs").exists());
}

#[test]
fn axes_units_and_scale_move_the_hull() {
    let scratch = Scratch::new();
    let top = |flags: &str| {
        scratch.json(&format!("info fixtures/launch.genforh {flags}"))["bounds"].clone()
    };
    assert_near(&top("")[1][2], 3.48, 1e-9);
    assert_near(&top("--units ft --scale 1,1,2")[1][2], 3.48 * 0.3048 * 2.0, 1e-9);
    scratch.run("convert fixtures/launch.genforh -o hull.igs");
    assert_near(&scratch.json("info hull.igs --up y")["bounds"][0][1], -3.48, 1e-9);
    assert_near(&scratch.json("info hull.igs --axes zxy")["bounds"][1][0], 3.48, 1e-9);
    scratch.refuses("info hull.igs --axes xxy", 2, &["once each"]);
}

#[test]
fn info_warns_of_wrong_axes_and_units() {
    let scratch = Scratch::new();
    scratch.run("convert fixtures/launch.toml --mirror -o hull.igs");
    let info = scratch.json("info hull.igs");
    assert_eq!((&info["half"], info["notes"].as_array().unwrap().len()), (&false.into(), 0));
    for (spoil, mend) in [
        ("--axes xz-y", "--up y"),
        ("--axes yzx", "--axes zxy"),
        ("--axes x-y-z", "--axes x-y-z"),
        ("--scale 1000", "--units mm"),
    ] {
        scratch.run(&format!("convert hull.igs {spoil} -o odd.igs"));
        assert!(has_note(&scratch.json("info odd.igs"), mend), "{spoil}");
        assert!(
            !has_note(&scratch.json(&format!("info odd.igs {mend}")), "if that is not meant"),
            "{mend}"
        );
    }
}

#[test]
fn info_measures_open_edges() {
    let scratch = Scratch::new();
    assert_eq!(scratch.json("info fixtures/cone_solid.igs")["open_edge_length"], 0.0);
    assert_near(
        &scratch.json("info fixtures/dished_plate.igs")["open_edge_length"],
        2.0 * PI,
        1e-3,
    );
}

#[test]
fn layers_choose_what_is_hull() {
    let scratch = Scratch::new();
    scratch.run("sections fixtures/cone_solid.igs --x 1,2 --y 0 -o cut.igs");
    assert_eq!(scratch.json("info cut.igs fixtures/cone_plate.igs --layer stations")["curves"], 2);
    assert_eq!(scratch.json("info cut.igs --exclude-layer Stations")["curves"], 1);
    scratch.refuses("info cut.igs --layer Deck", 1, &["`Deck`", "Buttocks, Stations"]);
}

#[test]
fn a_closed_export_has_no_open_edge_and_floats_alike() {
    let scratch = Scratch::new();
    scratch.run("convert fixtures/launch.toml --close -o hull.stl");
    assert_eq!(scratch.json("info hull.stl")["open_edge_length"], 0.0);
    let volume = |input: &str| {
        scratch.json(&format!("hydro {input} --draft 1.2"))["rows"][0]["volume"].clone()
    };
    let exact = volume("fixtures/launch.toml").as_f64().unwrap();
    assert_near(&volume("hull.stl"), exact, 1e-3 * exact);
}

#[test]
fn a_waterline_along_a_line_of_a_flat_panel_is_straight() {
    let scratch = Scratch::new();
    let lines = [("keel", 0.0, 0.0), ("chine", 3.0, 0.5), ("sheer", 3.5, 3.0)];
    let row = |(name, y, z), station| format!("{name},{},{y},{z}\n", 4 * station);
    let rows =
        lines.into_iter().flat_map(|line| (0..6).map(move |station: u32| row(line, station)));
    scratch.write("scow.csv", format!("line,x (ft),y (ft),z (ft)\n{}", rows.collect::<String>()));
    for inches in (1..36).filter(|&inches| inches != 6).map(f64::from) {
        let result = scratch.json(&format!("sections scow.csv --z {inches}in"));
        let half_breadth = if inches < 6.0 { inches / 2.0 } else { 3.0 + (inches - 6.0) / 60.0 };
        // Along the side, and across both ends.
        let expected = 0.3048 * (20.0 + 2.0 * half_breadth);
        assert_near(&result["sections"][0]["length"], expected, 1e-4);
    }
}
