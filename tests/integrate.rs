//! `hullform integrate`.

use std::f64::consts::PI;

use crate::support::{Scratch, assert_near};

#[test]
fn the_worked_examples_have_their_right_values() {
    let scratch = Scratch::new();
    scratch.write("three.csv", "5,2.2837\n6,2.9602\n7,2.7539\n");
    let cases = [
        ("fixtures/waterline.csv --rule trapezoid", 1459.9, 1e-9),
        ("fixtures/waterline.csv", 1488.9333, 1e-4),
        ("fixtures/waterline.csv --columns 2 --spacing 13", 1488.9333, 1e-4),
        ("fixtures/waterline.csv --from 52 --to 78", 26.0 * 15.7, 1e-9),
        ("fixtures/waterline.csv --cells A2:B4 --rule trapezoid", 13.0 * (8.9 + 11.8 / 2.0), 1e-9),
        ("fixtures/section_areas.csv --rule trapezoid", 1137.706, 1e-3),
        ("fixtures/section_areas.csv --rule trapezoid --columns x,moment", 2125.324, 1e-3),
        ("fixtures/section_areas.csv", 1141.811, 1e-3),
        ("fixtures/section_areas.csv --columns x,moment", 2144.869, 1e-3),
        ("three.csv --rule interpolatory", 5.62613, 1e-5),
        ("--function 2*sin(x) --from 0 --to 1 --nodes 0.25,0.75", 0.929043, 1e-6),
        (
            "--function 4*x*cos(x+2) --from 0 --to 50 --rule simpson --tolerance 1e-7",
            198.338143,
            1e-6,
        ),
        ("--function x*exp(x+y) --from 0 --to 1 --inner-from x --inner-to 2*x", 2.477300, 1e-6),
        (
            "--function x*(100-x*sin(y))^1.5 --from 0 --to 0.2 --inner-from 0 --inner-to 2*pi --rule newton-cotes-6 --count 12",
            125.663753,
            1e-5,
        ),
    ];
    for (arguments, value, tolerance) in cases {
        assert_near(&scratch.json(&format!("integrate {arguments}"))["value"], value, tolerance);
    }
}

#[test]
fn surfaces_have_their_areas_and_fluxes() {
    let value =
        |arguments: &str| Scratch::new().json(&format!("integrate {arguments}"))["value"].clone();
    let sphere = "--surface 2*sin(u)*cos(v);2*sin(u)*sin(v);2*cos(u) --from 0 --to pi --inner-from 0 --inner-to 2*pi";
    assert_near(&value(&format!("--function 1 {sphere}")), 16.0 * PI, 1e-7);
    assert_near(&value(&format!("--flux x;0;0 {sphere}")), 32.0 * PI / 3.0, 1e-7);
    assert_near(&value("--function 1 --over fixtures/cylinder_faces.igs"), 22.0 * PI, 1e-4);
}

#[test]
fn formulas_mean_what_they_do_on_paper() {
    let cases = [
        ("-x^2", -9.0),
        ("2^3^2", 1536.0),
        ("2^-1*x", 2.25),
        ("1e-1*x**2", 0.9),
        ("6/2/3-1-2+x", -1.5),
        ("x/2*4", 9.0),
        ("-(x-3)^2", -9.0),
        ("sin(x)^2+cos(x)^2", 3.0),
        ("1-x+2", 4.5),
        ("12/(x*0+2)/3", 6.0),
    ];
    for (formula, value) in cases {
        assert_near(
            &Scratch::new().json(&format!("integrate --function {formula} --from 0 --to 3"))["value"],
            value,
            1e-9,
        );
    }
}

#[test]
fn what_cannot_be_integrated_is_refused() {
    let scratch = Scratch::new();
    scratch.write("jumbled.csv", "x,y\n0,1\n2,2\n1,0\n3,1\n");
    scratch.refuses("integrate jumbled.csv", 1, &["line 4", "1 follows 2"]);
    scratch.refuses("integrate fixtures/four_points.csv --rule newton-cotes-6", 1, &["at least 7"]);
    scratch.refuses("integrate fixtures/waterline.csv --from 0 --to 131", 1, &["outside"]);
    scratch.refuses(
        "integrate --function 1/x --from 0 --to 1 --rule simpson",
        1,
        &["not a finite number at 0"],
    );
    scratch.refuses("integrate --function 2x --from 0 --to 1", 1, &["no sign between"]);
    scratch.refuses("integrate --function t --from 0 --to 1", 1, &["`t`"]);
    scratch.refuses("integrate --function x --from 0 --to 1 --step 1e-12", 1, &["limit"]);
    scratch.refuses("integrate --function x", 2, &["--from"]);
}

#[test]
fn a_column_headed_x_is_the_position_wherever_it_stands() {
    let scratch = Scratch::new();
    scratch.write("parabola.csv", "y,x\n0,0\n1,1\n4,2\n");
    assert_near(&scratch.json("integrate parabola.csv")["value"], 8.0 / 3.0, 1e-12);
}
