//! Typos in tables, chine lines and single lines.

use serde_json::json;

use crate::support::{Scratch, assert_near, fixture, has_note};

/// Writes a fixture with one piece of text in place of another.
fn mistype(scratch: &Scratch, name: &str, right: &str, typed: &str) {
    let text = std::fs::read_to_string(fixture(name)).unwrap();
    assert!(text.contains(right));
    scratch.write(name, text.replace(right, typed));
}

#[test]
fn the_keel_and_the_sheer_are_checked() {
    let scratch = Scratch::new();
    for (right, typed, x, coordinate, meant, slip) in [
        ("2.67,0.405", "2.67,0.045", 2.67, "z", 0.405, "two digits swapped"),
        ("1.988,1.305", "1.988,1.805", 2.67, "y", 1.305, "8 for 3"),
        ("1.988,0.509", "1.988,5.09", 0.17, "y", 0.509, "a misplaced decimal point"),
    ] {
        mistype(&scratch, "yacht.csv", right, typed);
        let suspects = &scratch.json("fair yacht.csv")["suspects"];
        assert_eq!(suspects.as_array().unwrap().len(), 5, "{suspects}");
        let first = &suspects[0];
        assert_eq!(
            json!([first["x"], first["coordinate"], first["slip"]]),
            json!([x, coordinate, slip])
        );
        assert_near(&first["suggested"], meant, 1e-9);
    }
}

#[test]
fn a_stem_that_reaches_below_blank_waterlines_is_no_typo() {
    let line = "fair fixtures/cartilla.tsv --station-spacing 5 --waterline-spacing 0.5";
    assert_eq!(Scratch::new().json(line)["suspects"], json!([]));
}

#[test]
fn every_command_warns_of_a_typo_in_a_chine_and_only_fairing_moves_it() {
    let scratch = Scratch::new();
    mistype(&scratch, "fishing_boat.genforh", "4.0000, 1.470", "4.0000, 1.740");
    let warning = "the half-breadth of `chine` at x = 2.000 m looks wrong";
    for line in ["hydro --draft 1", "sections --x 2", "develop --as-typed --lines given.csv"] {
        let result = scratch.json(&format!("{line} fishing_boat.genforh"));
        assert!(has_note(&result, warning) && has_note(&result, "used as given"), "{line}");
    }
    assert!(scratch.read("given.csv").contains("2.000000,1.740000"));
    let faired = scratch.json("develop fishing_boat.genforh --fair --lines faired.csv");
    assert!(has_note(&faired, warning) && !scratch.read("faired.csv").contains("2.000000,1.7"));
    let suspect = json!({
        "line": "chine", "x": 2.0, "coordinate": "y", "given": 1.74, "suggested": 1.47,
        "slip": "two digits swapped", "kept": false,
    });
    assert_eq!(faired["suspects"], json!([suspect]));
}

#[test]
fn a_chine_table_is_written_again_with_only_its_suspects_changed() {
    let scratch = Scratch::new();
    let right = std::fs::read_to_string(fixture("tables/kayak_style_pairs.csv")).unwrap();
    let typed = right.replace("107.3/63.5", "170.3/63.5").replace("99.8/59.5", "99.8/95.5");
    scratch.write("typed.csv", &typed);
    for flags in ["", "--fair", "--axes=-x,y,z --move 1,0,2", "--scale 1.5,1,1"] {
        scratch.run(&format!("develop typed.csv --corrected right.csv {flags}"));
        assert_eq!(scratch.read("right.csv"), right, "{flags}");
    }
    scratch.run("develop typed.csv -o given.igs");
    assert!(!scratch.path("given_corrected.csv").exists());
    scratch.run("develop typed.csv --fair -o faired.igs");
    assert_eq!(scratch.read("faired_corrected.csv"), right);
    assert_eq!(scratch.read("typed.csv"), typed);
}

/// A flat-bottomed skiff in feet-inches-eighths, with its heights measured down from a base above it.
const SKIFF: &str = "axis,name,0,1,2,3,4,5,6,7,8
length,station,0-0-0,2-0-0,4-0-0,6-0-0,8-0-0,10-0-0,12-0-0,14-0-0,16-0-0
heights,sheer,0-2-0,0-4-5,0-6-4,0-7-5,0-8-0,0-7-5,0-6-4,0-4-5,0-2-0
,chine,1-8-0,1-9-6,1-11-0,1-11-6,2-0-0,1-11-6,1-11-0,1-9-6,1-8-0
half-breadths,sheer,0-0-0,1-1-4,1-11-0,2-4-4,2-6-0,2-5-2,2-3-0,1-11-2,1-6-0
,chine,0-0-0,0-10-4,1-6-0,1-10-4,2-0-0,1-11-3,1-9-4,1-6-3,1-2-0
";

#[test]
fn an_impossible_cell_of_a_chine_table_is_a_suspect() {
    let scratch = Scratch::new();
    // The first adds up to the right value, and the last is the height of the centreline too.
    for (right, typed, coordinate) in [
        ("2-5-2", "2-4-10", "y"),
        ("0-7-5,0-8", "0-17-5,0-8", "z"),
        ("1-11-6,2-0-0", "1-11-9,2-0-0", "z"),
    ] {
        scratch.write("typed.csv", SKIFF.replace(right, typed));
        for flags in ["", "--fair --axes=-x,y,z"] {
            let result = scratch.json(&format!("develop typed.csv --corrected right.csv {flags}"));
            assert_eq!(result["suspects"][0]["coordinate"], coordinate, "{typed}");
            assert_eq!(scratch.read("right.csv"), SKIFF, "{typed}");
        }
    }
}

#[test]
fn a_genforh_file_is_corrected_as_a_list_of_points() {
    let scratch = Scratch::new();
    mistype(&scratch, "fishing_boat.genforh", "4.0000, 1.470", "4.0000, 1.740");
    scratch.run("develop fishing_boat.genforh --corrected right.csv");
    assert!(scratch.read("right.csv").contains("chine,2.000000,1.470000"));
}

#[test]
fn published_chine_lines_have_no_suspects() {
    for name in ["launch", "fishing_boat"] {
        let result = Scratch::new().json(&format!("develop fixtures/{name}.genforh"));
        assert_eq!(result["suspects"], json!([]));
    }
}

#[test]
fn a_chine_that_crosses_the_waterlines_unnamed_is_no_typo() {
    let scratch = Scratch::new();
    scratch.run("develop fixtures/launch.genforh --scale 1.6667,1,1 --table offsets.csv");
    assert_eq!(scratch.json("fair offsets.csv")["suspects"], json!([]));
}

#[test]
fn a_line_and_a_table_name_a_slip_alike() {
    let scratch = Scratch::new();
    mistype(&scratch, "yacht.csv", "1.451,1.506", "1.851,1.506");
    let table = scratch.read("yacht.csv");
    let cells = table.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>());
    let waterline =
        cells.filter(|row| !row[10].is_empty()).map(|row| [row[0], ",", row[10], "\n"].concat());
    scratch.write("waterline.csv", format!("x,y\n{}", waterline.collect::<String>()));
    for line in ["fair yacht.csv", "curve waterline.csv"] {
        let suspect = &scratch.json(line)["suspects"][0];
        assert_near(&suspect["suggested"], 1.451, 1e-9);
        assert_eq!(suspect["slip"], "one wrong digit");
    }
}

#[test]
fn a_misplaced_point_in_a_chine_is_put_right_by_the_flag_that_is_advised() {
    let scratch = Scratch::new();
    scratch.run("new . --example skiff");
    let right = scratch.json("develop skiff.csv --fair");
    let mistyped = scratch.read("skiff.csv").replace("chine,2,0.54,", "chine,2,5.4,");
    scratch.write("mistyped.csv", mistyped);
    let mended = scratch.json("develop mistyped.csv --fair");
    assert_near(&mended["suspects"][0]["suggested"], 0.54, 1e-9);
    for panel in 0..2 {
        let area = right["panels"][panel]["area"].as_f64().unwrap();
        assert_near(&mended["panels"][panel]["area"], area, 1e-6);
    }
}

#[test]
fn level_lines_at_whole_feet_do_not_hide_a_wrong_foot() {
    let (scratch, mut table) = (Scratch::new(), "line,x (in),y (in),z (in)\n".to_owned());
    for (name, z) in [("chine", 0), ("sheer", 36)] {
        for station in 0..=12 {
            let slip = if (name, station) == ("chine", 4) { 12.0 } else { 0.0 };
            let y = 36.0 - f64::from(station * station) / 4.0 - slip;
            table += &format!("{name},{},{y},{z}\n", 24 * station);
        }
    }
    scratch.write("sharpie.csv", table);
    let suspects = &scratch.json("develop sharpie.csv")["suspects"];
    assert_eq!(suspects.as_array().unwrap().len(), 1);
    assert_near(&suspects[0]["suggested"], 32.0 * 0.0254, 1e-3);
}
