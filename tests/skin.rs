//! Untidy and misplaced hulls, from the command line.

use std::fmt::Write;

use crate::support::{Scratch, assert_near, has_note};

/// Closed boxes as an OBJ file, each from one corner to another.
fn boxes(all: &[[[f64; 3]; 2]]) -> String {
    let mut text = String::new();
    for corners in all {
        for at in 0..8 {
            let [x, y, z] = [0, 1, 2].map(|axis| corners[at >> axis & 1][axis]);
            writeln!(text, "v {x} {y} {z}").unwrap();
        }
        for face in
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
        {
            let [a, b, c, d] = face.map(|at| at - 8);
            writeln!(text, "f {a} {b} {c} {d}").unwrap();
        }
    }
    text
}

const HULL: [[f64; 3]; 2] = [[0.0, -2.0, 0.0], [10.0, 2.0, 2.0]];

#[test]
fn every_command_works_on_the_outer_skin() {
    let scratch = Scratch::new();
    let keel = [[4.0, -0.1, -1.0], [6.0, 0.1, 0.5]];
    let tank = [[4.5, 0.5, 0.3], [5.5, 1.5, 1.0]];
    let mast = [[4.9, -0.1, 1.0], [5.1, 0.1, 12.0]];
    scratch.write("boat.obj", boxes(&[HULL, keel, tank, mast]));
    assert_near(&scratch.json("hydro boat.obj --draft 1")["rows"][0]["volume"], 40.4, 1e-6);
    let frames = scratch.json("frames boat.obj --x 4.7");
    assert_eq!(frames["frames"].as_array().unwrap().len(), 1);
    assert_near(&frames["frames"][0]["area"], 8.2, 1e-6);
    assert_near(&scratch.json("offsets boat.obj --x 5")["stations"][0]["sheer"]["z"], 2.0, 1e-6);

    scratch.run("convert boat.obj --outer -o outer.obj");
    let outer = scratch.json("info outer.obj");
    assert_near(&outer["bounds"][1][2], 2.0, 1e-6);
    assert_near(&outer["area"], 136.0 + 4.4, 1e-6);
    scratch.run("convert boat.obj --close -o closed.stl");
    assert_eq!(scratch.json("info closed.stl")["open_edge_length"], 0.0);
    assert_near(&scratch.json("hydro closed.stl --draft 1")["rows"][0]["volume"], 40.4, 1e-5);

    for (flag, curves) in [("", 3), ("--outer", 1)] {
        scratch.run(&format!("sections boat.obj --x 4.7 {flag} -o cut.igs"));
        assert_eq!(scratch.json("info cut.igs")["curves"], curves);
    }
}

#[test]
fn a_hull_moves_only_when_asked() {
    let scratch = Scratch::new();
    scratch.run("convert fixtures/launch.toml --mirror -o hull.igs");
    let volume =
        |line: &str| scratch.json(&format!("hydro {line} --draft 1"))["rows"][0]["volume"].clone();
    let wanted = volume("hull.igs --place auto").as_f64().unwrap();

    scratch.run("convert hull.igs --axes z-yx --move 3,-20,7 -o odd.igs");
    let odd = scratch.json("info odd.igs");
    assert!(has_note(&odd, "--place auto"));
    assert_near(
        &odd["bounds"][0][2],
        7.0 + scratch.json("info hull.igs")["bounds"][0][0].as_f64().unwrap(),
        1e-6,
    );
    assert_near(&volume("odd.igs --place auto"), wanted, 1e-4);

    scratch.write("odd.toml", "version = 1\n[input]\nfiles = [\"odd.igs\"]\nplace = \"auto\"\nmove = [0, 0, 2]\nbaseline = 2\n");
    assert_near(&volume("odd.toml"), wanted, 1e-4);
    scratch.refuses("info fixtures/yacht.csv --move 0,1,0", 1, &["centreplane"]);
}

#[test]
fn a_multihull_gets_the_lines_of_its_largest_body_and_no_hint() {
    let scratch = Scratch::new();
    let second = [[0.0, 9.0, 0.0], [10.0, 13.0, 2.0]];
    let outrigger = [[2.0, -8.0, 0.5], [8.0, -7.5, 1.0]];
    for (other, breadth) in [(second, 15.0), (outrigger, 4.0)] {
        scratch.write("boat.obj", boxes(&[HULL, other]));
        let lines = scratch.json("lines boat.obj --draft 1 -o lines.svg");
        assert_near(&lines["breadth"], breadth, 1e-6);
        assert!(
            has_note(&lines, "largest") && !has_note(&lines, "if that is not meant"),
            "{lines}"
        );
    }
}

#[test]
fn a_flat_plate_beside_the_centreplane_is_described() {
    let scratch = Scratch::new();
    scratch.write("plate.obj", "v 1 1 0\nv 9 1 0\nv 9 3 0\nv 1 3 0\nf 1 2 3 4\n");
    assert_near(&scratch.json("info plate.obj")["area"], 16.0, 1e-9);
}
