//! `build`, `new` and project files.

use crate::support::{Scratch, assert_near, fixture};

const QUICK: &str = "--skip lines,offsets,plates,frames,report";

fn with_project(settings: &str) -> Scratch {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("boat")).unwrap();
    std::fs::copy(fixture("cylinder_brep.igs"), scratch.path("boat/tube.igs")).unwrap();
    scratch.write(
        "boat/tube.toml",
        format!("version = 1\n[input]\nfiles = [\"tube.igs\"]\n{settings}"),
    );
    scratch
}

#[test]
fn the_launch_builds_whole_and_the_same_at_any_thread_count() {
    let scratch = Scratch::new();
    let built = scratch.json("build fixtures/launch.toml -o out");
    let files: Vec<&str> =
        built["files"].as_array().unwrap().iter().map(|file| file.as_str().unwrap()).collect();
    for name in [
        "surfaces.igs",
        "sections.igs",
        "sections.dxf",
        "lines.pdf",
        "hydrostatics.csv",
        "curves-of-form.pdf",
        "plates.dxf",
        "frames.dxf",
        "report.html",
    ] {
        assert!(files.iter().any(|file| file.ends_with(name)), "{name} is not among {files:?}");
    }
    assert_eq!(std::fs::read_dir(scratch.path("out")).unwrap().count(), files.len());
    assert_near(&scratch.json("info out/surfaces.igs")["bounds"][1][0], 11.057 * 1.4, 1e-6);

    let again = Scratch::new();
    assert!(
        again
            .command("build fixtures/launch.toml -o out")
            .env("RAYON_NUM_THREADS", "1")
            .output()
            .unwrap()
            .status
            .success()
    );
    for file in files {
        assert!(scratch.read(file) == again.read(file), "{file} differs");
    }
}

#[test]
fn every_example_is_a_fixture_and_builds() {
    for (example, data) in [
        ("launch", "launch.genforh"),
        ("fishing-boat", "fishing_boat.genforh"),
        ("yacht", "yacht.csv"),
        ("cargo-ship", "cargo_ship.csv"),
    ] {
        let scratch = Scratch::new();
        scratch.run(&format!("new boat --example {example}"));
        assert_eq!(
            scratch.read(&format!("boat/{data}")),
            std::fs::read_to_string(fixture(data)).unwrap()
        );
        assert!(scratch.run(&format!("build boat {QUICK}")).contains("sections.igs"));
        scratch.refuses(&format!("new boat --example {example}"), 1, &["there already"]);
    }
}

#[test]
fn settings_reach_build_and_single_commands_but_flags_win() {
    let scratch = with_project(
        "scale = 2\n[sections]\nx = [1, \"3ft\"]\n[hydro]\ndraft = 2\ndensity = 1.0\n",
    );
    let built = scratch.json(&format!("build boat/tube.toml {QUICK}"));
    assert_eq!(built["sections"]["sections"][1]["name"], "station x=0.9144");
    assert_near(&built["hydro"]["rows"][0]["displacement"], 40.0 * std::f64::consts::PI, 1e-3);
    assert_eq!(scratch.json("sections boat/tube.toml")["sections"].as_array().unwrap().len(), 2);
    assert_eq!(scratch.json("sections --x 5 boat")["sections"].as_array().unwrap().len(), 1);
    assert_near(&scratch.json("hydro boat --displacement 10")["rows"][0]["volume"], 10.0, 1e-5);
}

#[test]
fn every_command_sees_the_surfaces_that_the_project_asks_for() {
    let scratch = Scratch::new();
    scratch.run("new launch");
    scratch.write(
        "launch/launch.toml",
        scratch.read("launch/launch.toml") + "[develop]\ntransom = 2\n",
    );
    assert_near(&scratch.json("info launch")["bounds"][0][0], 2.0, 1e-4);
    scratch.run("new yacht --example yacht");
    let faces = || scratch.json("info yacht")["faces"].as_u64().unwrap();
    let closed = faces();
    scratch
        .write("yacht/yacht.toml", scratch.read("yacht/yacht.toml") + "[fair]\nopen-ends = true\n");
    assert_eq!((closed, faces()), (2, 1));
}

#[test]
fn a_projects_frames_lie_inside_its_plates() {
    let scratch = with_project("[plates]\nthickness = \"50mm\"\n[frames]\nx = 5\n");
    assert_near(
        &scratch.json("frames boat")["frames"][0]["area"],
        std::f64::consts::PI * 0.95 * 0.95,
        2e-3,
    );
}

#[test]
fn a_project_file_opens_as_windows_saves_it() {
    let scratch = with_project("[Sections]\nSTATIONS = 2\n");
    let text = format!("\u{feff}{}", scratch.read("boat/tube.toml").replace('\n', "\r\n"));
    scratch.write(
        "boat/tube.toml",
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert_eq!(scratch.json("sections boat")["sections"][0]["name"], "station x=2.5");
}

#[test]
fn a_fault_in_a_project_file_is_pointed_at() {
    let faults = [
        ("[sections]\nstatons = 3\n", ["line 5", "it has x, y, z, mid-stations"]),
        ("[section]\n", ["line 4", "[sections]"]),
        ("units = \"furlong\"\n", ["line 4", "m, cm, mm"]),
        ("[hydro]\nbonjean = 3\n", ["line 5", "true or false"]),
        ("[hydro]\ndraft = 1,5\n", ["line 5", "tube.toml"]),
    ];
    for (settings, phrases) in faults {
        with_project(settings).refuses("build boat", 1, &phrases);
    }
    let scratch = with_project("");
    scratch.write("boat/tube.toml", "version = 2\n");
    scratch.refuses("info boat", 1, &["reads version 1"]);
}

#[test]
fn a_step_that_the_project_asks_for_must_succeed() {
    let scratch = with_project("[hydro]\ndraft = -1\n");
    scratch.refuses(&format!("build boat {QUICK}"), 1, &["out of the water"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_stability_table_gives_the_curves() {
    // A cylinder's metacentre is on its axis, 1 m up, so GZ is GM sin(heel) at any displacement.
    let scratch =
        with_project("[stability]\ndisplacement = 10\ncog = [5, 0, 0.6]\nheel = [0, 30]\n");
    let built = scratch.json("build boat --skip lines,offsets,plates,frames");
    assert_near(&built["stability"]["curves"][0]["points"][1]["gz"], 0.2, 1e-4);
    assert!(scratch.read("out/stability.csv").contains("0.2000"));
    assert!(scratch.read("out/stability.pdf").starts_with("%PDF"));
    assert!(scratch.read("out/report.html").contains("Righting levers"));
    assert!(scratch.json(&format!("build boat {QUICK},stability")).get("stability").is_none());
    assert!(with_project("").json(&format!("build boat {QUICK}")).get("stability").is_none());

    let at_design_draft = with_project("[lines]\ndraft = 1\n[stability]\ndensity = 1\nheel = 10\n");
    let built = at_design_draft.json(&format!("build boat {QUICK}"));
    assert_near(&built["stability"]["curves"][0]["displacement"], 5.0 * std::f64::consts::PI, 1e-3);
}

#[test]
fn a_flag_may_complete_a_table_that_could_not_be_built_alone() {
    let scratch = with_project("[hydro]\ncog = [5, 0, 0.6]\n");
    assert_near(&scratch.json("hydro boat --displacement 10.25")["rows"][0]["volume"], 10.0, 1e-5);
    assert_near(&scratch.json("hydro boat --draft 1")["rows"][0]["draft"], 1.0, 0.0);
    scratch.refuses(&format!("build boat {QUICK}"), 1, &["under [hydro]", "needs --displacement"]);
}

#[test]
fn a_projects_bow_holds_for_every_step() {
    let scratch = with_project("[lines]\nbow = \"-x\"\n");
    assert_eq!(scratch.json("info boat")["anatomy"]["bow"], "-x");
    assert!(!crate::support::has_note(&scratch.json("frames boat"), "ends are alike"));
}
