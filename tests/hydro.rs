//! `hydro` and `stability`.

use std::f64::consts::PI;

use crate::support::{Scratch, assert_near, has_note};

/// The cylinder is 10 m long, of radius 1 m, and rests on the baseline.
const CYLINDER: &str = "fixtures/cylinder_brep.igs --density 1";

/// The Wigley hull with L, B and T of 100, 10 and 6 m, with a metre of freeboard.
fn wigley_table() -> String {
    let row = |station: i32| {
        let along = 1.0 - (f64::from(station) / 5.0 - 1.0).powi(2);
        let cells = (0..=7)
            .map(|z| format!(",{:.6}", 5.0 * along * (1.0 - (1.0 - f64::from(z) / 6.0).powi(2))));
        format!("{}{}\n", station * 10, cells.collect::<String>())
    };
    "x,0,1,2,3,4,5,6,7\n".to_owned() + &(0..=10).map(row).collect::<String>()
}

#[test]
fn a_cylinder_floats_by_draft_or_by_displacement() {
    let scratch = Scratch::new();
    let rows = &scratch.json(&format!("hydro {CYLINDER} --draft 1,2.5"))["rows"];
    assert_near(&rows[0]["volume"], 5.0 * PI, 1e-5);
    assert_near(&rows[0]["kmt"], 1.0, 1e-5);
    assert_near(&rows[1]["volume"], 10.0 * PI, 1e-5);
    assert!(rows[1]["lcf"].is_null());
    let found = &scratch
        .json(&format!("hydro {CYLINDER} --displacement {} --cog 5,-0.1,0.5", 5.0 * PI))["rows"][0];
    assert_near(&found["heel"], 0.2_f64.atan().to_degrees(), 1e-3);
    assert_near(&found["draft"], 1.0, 1e-5);
    assert_eq!(scratch.json(&format!("hydro {CYLINDER}"))["rows"].as_array().unwrap().len(), 10);
}

#[test]
fn tables_and_sheets_are_written() {
    let scratch = Scratch::new();
    scratch.run(&format!("hydro {CYLINDER} --draft 0.5,1 --bonjean --stations 3 -o table.csv"));
    assert!(scratch.read("table.csv").lines().nth(2).unwrap().contains("15.70796"));
    assert!(scratch.read("table-bonjean.csv").lines().nth(2).unwrap().ends_with("1.5708"));
    scratch.run(&format!("hydro {CYLINDER} -o sheet.svg"));
    assert!(scratch.read("sheet.svg").contains("Bonjean curves"));
    scratch.run(&format!("hydro {CYLINDER} --curves-of-form form.svg"));
    assert!(scratch.read("form.svg").contains("width=\"420mm\" height=\"297mm\""));
    assert!(scratch.read("form.svg").contains(">1 division = 2 t<"));
    scratch.run(&format!("stability {CYLINDER} --displacement 10:20:5 -o cross.svg"));
    assert!(scratch.read("cross.svg").contains("Cross curves"));
}

#[test]
fn the_first_station_has_the_transom_for_its_section() {
    let areas = &Scratch::new().json("hydro fixtures/launch.toml --draft 0.81 --bonjean")["stations"]
        [0]["areas"];
    // Up to the chine it is all but a triangle, 2 x 2.21 m wide and 0.73 m deep.
    assert_near(&areas[0], 2.21 * 0.73, 0.02);
}

#[test]
fn a_cylinder_has_a_sine_for_its_levers() {
    let curve = &Scratch::new()
        .json(&format!("stability {CYLINDER} --displacement 12 --cog 5,0,0.6 --heel 30,180"))["curves"]
        [0];
    assert_near(&curve["points"][0]["gz"], 0.2, 1e-4);
    assert_near(&curve["points"][0]["kn"], 0.5, 1e-4);
    assert_near(&curve["gm"], 0.4, 1e-4);
    assert_near(&curve["max_gz"], 0.4, 1e-4);
}

#[test]
fn the_classical_rules_stand_beside_the_surface() {
    let scratch = Scratch::new();
    scratch.write("wigley.csv", wigley_table());
    let exact = 4.0 / 9.0 * 100.0 * 10.0 * 6.0;
    let simpson = scratch.json("hydro wigley.csv --rule simpson --draft 6");
    assert_near(&simpson["classical"][0]["volume"], exact, 1e-3);
    assert_near(&simpson["classical"][0]["kb"], 3.75, 1e-5);
    assert_near(&simpson["rows"][0]["volume"], exact, 1e-3 * exact);
    // On a parabola the trapezoid rule falls short by 1/n² of a whole arch, and 1/(4n²) of a half.
    let trapezoid = scratch.json("hydro wigley.csv --rule trapezoid --draft 6");
    assert_near(&trapezoid["classical"][0]["volume"], exact * 0.99 * (1.0 - 1.0 / 144.0), 1e-3);
    scratch.refuses("hydro wigley.csv --rule simpson --draft 5.5", 1, &["no waterline", "5, 6, 7"]);
    scratch.refuses(&format!("hydro {CYLINDER} --rule simpson"), 1, &["table of offsets"]);
}

#[test]
fn the_waterplane_holds_at_a_faired_tables_top_edge() {
    let rows = &Scratch::new().json("hydro fixtures/yacht.csv --draft 1.985,1.988")["rows"];
    assert_near(&rows[1]["waterplane_area"], rows[0]["waterplane_area"].as_f64().unwrap(), 0.03);
}

#[test]
fn a_curved_hull_balances_at_every_heel() {
    for loading in [
        "--displacement 5:60:5",
        "--displacement 20 --cog 6,0,1.5",
        "--displacement 20,30 --trim 1",
    ] {
        for curve in
            Scratch::new().json(&format!("stability fixtures/launch.toml {loading}"))["curves"]
                .as_array()
                .unwrap()
        {
            assert_near(&curve["points"][0]["gz"], 0.0, 1e-5);
            assert_near(&curve["points"][36]["gz"], 0.0, 1e-5);
        }
    }
}

#[test]
fn what_cannot_float_is_explained() {
    let scratch = Scratch::new();
    scratch.refuses(
        &format!("hydro {CYLINDER} --draft -0.5"),
        1,
        &["out of the water", "--baseline"],
    );
    scratch.refuses(&format!("hydro {CYLINDER} --displacement 40"), 1, &["sinks", "31.416 t"]);
    scratch.refuses(
        &format!("stability {CYLINDER} --displacement 10 --heel 200"),
        1,
        &["heel cannot be 200"],
    );
    assert!(has_note(
        &scratch.json(&format!("hydro {CYLINDER} --scale 1,1,-1 --draft -1")),
        "--baseline -2"
    ));
}

/// A box 100 ft long, 20 ft wide and 10.5 ft deep.
fn with_box() -> Scratch {
    let corners = (0..8).map(|bits: i32| {
        let [x, y, z] = [1, 2, 4].map(|bit| f64::from((bits & bit).signum()));
        format!("v {} {} {}\n", 30.48 * x, 6.096 * (y - 0.5), 3.2004 * z)
    });
    let faces = "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
    let scratch = Scratch::new();
    scratch.write("box.obj", corners.collect::<String>() + faces);
    scratch
}

/// The number under a heading of a CSV file, in its first row.
fn first(csv: &str, heading: &str) -> serde_json::Value {
    let mut rows = csv.trim_start_matches('\u{feff}').lines().map(|line| line.split(','));
    let mut pairs = rows.next().unwrap().zip(rows.next().unwrap());
    pairs.find(|pair| pair.0 == heading).unwrap().1.parse::<f64>().unwrap().into()
}

#[test]
fn a_box_follows_the_imperial_rules_of_thumb() {
    let scratch = with_box();
    // Water of 64 lb/ft³, which is 35 ft³ to the long ton.
    let hydro = "hydro box.obj --units m --density 1.025181656 --draft 7ft -o a.csv --unit-system";
    let json = scratch.json(&format!("{hydro} feet-long-tons"));
    assert_near(&json["rows"][0]["draft"], 2.1336, 1e-12);
    for (heading, expected) in [
        ("draft (ft)", 7.0),
        ("volume (ft³)", 14_000.0),
        ("displacement (LT)", 400.0),
        ("TPI (LT/in)", 2000.0 / 420.0),
        ("MT1 (ft LT/in)", 20.0 * 100.0 * 100.0 / 12.0 / 420.0),
        ("BMt (ft)", 400.0 / 12.0 / 7.0),
        ("Cb", 1.0),
    ] {
        assert_near(&first(&scratch.read("a.csv"), heading), expected, 1e-6 * expected);
    }
    assert!(scratch.run(&format!("{hydro} feet-pounds --bonjean")).contains("64.00 lb/ft³"));
    assert_near(&first(&scratch.read("a.csv"), "PPI (lb/in)"), 2000.0 * 64.0 / 12.0, 0.02);
    assert_near(&first(&scratch.read("a-bonjean.csv"), "at 7.000 ft"), 140.0, 1e-3);
}

#[test]
fn displacements_are_given_and_shown_in_pounds_or_long_tons() {
    let (scratch, water) = (with_box(), "box.obj --units m --density 1.025181656");
    let rows =
        &scratch.json(&format!("hydro {water} --displacement 400LT,896000lb,406418.76kg"))["rows"];
    (0..3).for_each(|row| assert_near(&rows[row]["draft"], 2.1336, 1e-6));
    scratch.refuses("hydro box.obj --displacement 4tons", 2, &["12LT"]);
    let printed = scratch.run(&format!(
        "stability {water} --displacement 400LT --cog 50ft,0,5ft --heel 10 --unit-system feet-long-tons -o a.csv"
    ));
    let (radius, heel) = (400.0 / 12.0 / 7.0, 10_f64.to_radians());
    let wall_sided = heel.sin() * (3.5 + radius - 5.0 + radius / 2.0 * heel.tan().powi(2));
    assert_near(&first(&scratch.read("a.csv"), "GZ (ft)"), wall_sided, 1e-4);
    assert!(printed.contains("400 LT"), "{printed}");
    assert!(printed.lines().any(|line| line.starts_with("GM (ft)") && line.ends_with("3.262")));
}

#[test]
fn build_gives_its_unit_system_to_each_step() {
    let scratch = with_box();
    let project = "version = 1\n[input]\nfiles = ['box.obj']\nunits = 'm'\n[stability]\nheel = 10\n\
        [build]\nunit-system = 'feet-long-tons'\nskip = 'plates,frames,rhino,report'\n";
    scratch.write("box.toml", project);
    assert_near(&scratch.json("build box.toml -o out")["lines"]["loa"], 30.48, 1e-9);
    assert_near(&first(&scratch.read("out/hydrostatics.csv"), "draft (ft)"), 1.0, 1e-6);
    assert!(scratch.read("out/stability.csv").contains("GZ (ft)"));
    assert!(scratch.read("out/lines.svg").contains(">100'-0&quot;<"));
}
