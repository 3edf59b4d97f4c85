//! `hullform curve`.

use crate::support::{Scratch, assert_near, has_note};

/// A parabola in which 2.40 was typed as 2.04.
const TYPO: &str = "x,y\n0,0\n1,0.75\n2,1.40\n3,1.95\n4,2.04\n5,2.75\n6,3.00\n7,3.15\n8,3.20\n";

#[test]
fn the_worked_examples_have_their_reference_values() {
    let scratch = Scratch::new();
    let result = scratch.json("curve fixtures/four_points.csv --method interpolate --start second=2 --end slope=2 --at 0.2,2,3.4,5.8");
    for (index, y) in [1.033231, -3.153846, 0.821538, 0.764538].into_iter().enumerate() {
        assert_near(&result["values"][index]["y"], y, 1e-6);
    }
    let text = scratch.run("curve fixtures/section.csv --method interpolate --expand");
    assert_eq!(text.matches("0.357178 t^3 + 0.049130 t^2 + 0.479764 t + 0.145100").count(), 2);
    assert!(text.contains("-23.322336 t^3 + 86.186466 t^2 - 102.341706 t + 40.652938"), "{text}");
}

#[test]
fn each_refusal_has_its_own_message() {
    let scratch = Scratch::new();
    let cases = [
        ("0,1\n1,2\n", "", "at least 3 points"),
        ("0,1\n2,2\n1,0\n3,1\n", "", "line 3: x is out of order"),
        ("0,1\n1,2\n1,0\n3,1\n", "", "line 3: x = 1 is repeated"),
        ("0,1\n1,2\n2,\n3,1\n", "", "line 3"),
        ("0,1\n1,2\n2,4.O\n3,1\n", "", "line 3"),
        ("0,1\n1,2\n2,0\n3,1\n", "--start periodic", "one end only"),
        ("0,1\n1,2\n2,0\n3,5\n", "--start periodic --end periodic", "has 1 and 5"),
        ("0,1\n1,2\n2,0\n", "", "not-a-knot at both ends"),
    ];
    for (rows, flags, phrase) in cases {
        scratch.write("points.csv", rows);
        scratch.refuses(
            &format!("curve points.csv --method interpolate {flags} -o plot.svg"),
            1,
            &[phrase],
        );
    }
    assert!(!scratch.path("plot.svg").exists());
    scratch.refuses("curve points.csv --rho 1", 2, &["--method smooth"]);
    scratch.refuses("curve points.csv --hold 0.5", 1, &["no point at x = 0.5"]);
}

#[test]
fn falling_x_is_reversed_with_its_weights() {
    let scratch = Scratch::new();
    scratch.write("points.csv", "x,w,y\n3,0,1\n2,5,0\n1,5,2\n0,5,1\n");
    let result = scratch.json("curve points.csv --method smooth --rho column=w --at 3,0");
    assert_near(&result["values"][0]["y"], 1.0, 1e-12);
    assert!(result["values"][1]["y"].as_f64().unwrap() > 1.05 && has_note(&result, "reverse"));
}

#[test]
fn a_typo_is_named_ringed_and_left_out_of_every_output() {
    let scratch = Scratch::new();
    scratch.write("line.csv", TYPO);
    let result = scratch.json("curve line.csv -o plot.svg -o values.csv -o line.igs -o line.dxf");
    assert_eq!(result["suspects"][0]["suggested"], 2.4);
    assert_eq!(result["suspects"][0]["slip"], "two digits swapped");
    assert_eq!(result["fairness"]["after"]["inflections"], 0);
    assert!(result["fairness"]["before"]["inflections"].as_u64().unwrap() >= 2);
    assert_near(&result["max_deviation"], 0.36, 1e-6);
    assert!(
        ["suspects", "curvature comb", "Second derivative"]
            .iter()
            .all(|text| scratch.read("plot.svg").contains(text))
    );
    assert!(scratch.read("values.csv").contains("4.000000,2.400000,0.400000,-0.100000"));
    for file in ["line.igs", "line.dxf"] {
        assert_near(&scratch.json(&format!("info {file}"))["bounds"][1][1], 3.2, 1e-6);
    }
    assert_near(
        &scratch.json("curve line.csv --units ft --max-deviation 3in")["max_deviation"],
        0.25,
        1e-8,
    );
}

#[test]
fn cad_curves_come_back_fairer_in_the_same_place() {
    let scratch = Scratch::new();
    let row = |i: i32| {
        format!(
            "{},{}\n",
            f64::from(i) / 2.0,
            f64::from(i * (30 - i)) / 100.0 + 0.003 * f64::from(i * i * i % 11 - 5)
        )
    };
    scratch.write("line.csv", (0..=30).map(row).collect::<String>());
    scratch.run("curve line.csv --method interpolate -o wobbly.dxf");
    let result = scratch.json("curve wobbly.dxf --max-deviation 30mm -o fair.igs -o fair.pdf");
    let (curve, bounds) = (&result["curves"][0], &scratch.json("info fair.igs")["bounds"]);
    assert!(curve["fairness"]["before"]["inflections"].as_u64().unwrap() > 4);
    assert_eq!(curve["fairness"]["after"]["inflections"], 0);
    assert!(curve["max_deviation"].as_f64().unwrap() <= 0.03);
    assert_near(&bounds[1][0], 15.0, 1e-6);
    assert_near(&bounds[1][1], 2.25, 0.01);
}

#[test]
fn the_curves_of_a_rhino_file_are_faired_as_those_of_an_iges_file() {
    let scratch = Scratch::new();
    let [iges, rhino] = ["igs", "3dm"].map(|extension| {
        scratch.run(&format!("sections fixtures/yacht.csv --x 4,6 -o lines.{extension}"));
        scratch.run(&format!("curve lines.{extension}"))
    });
    assert!(iges.contains("x = 4") || iges.contains("x=4"), "{iges}");
    assert_eq!(iges, rhino);
}
