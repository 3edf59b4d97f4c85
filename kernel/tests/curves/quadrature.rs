use std::f64::consts::{PI, TAU};

use hullform_kernel::Notes;
use hullform_kernel::glam::{DVec3, dvec3};
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Curve, Edge, Face, Surface};
use hullform_kernel::quadrature::{Effort, Integral, QuadratureError, Rule, over_model};

use crate::{assert_near, sampled, spaced};

const RULES: [Rule; 5] =
    [Rule::Trapezoid, Rule::Simpson, Rule::NewtonCotes6, Rule::Interpolatory, Rule::Gauss];

fn on_samples(rule: Rule, x: &[f64], f: impl Fn(f64) -> f64) -> Integral {
    rule.on_samples(x, &sampled(x, f), &mut Notes::new()).unwrap()
}

#[test]
fn the_weights_are_the_classical_ones() {
    let check = |rule: Rule, x: &[f64], factor: f64, multipliers: &[f64]| {
        for (&own, multiplier) in x.iter().zip(multipliers) {
            assert_near(
                on_samples(rule, x, |x| f64::from(x == own)).value,
                factor * multiplier,
                1e-13,
            );
        }
    };
    check(
        Rule::NewtonCotes6,
        &spaced(0.0, 6.0, 7),
        1.0 / 140.0,
        &[41.0, 216.0, 27.0, 272.0, 27.0, 216.0, 41.0],
    );
    check(Rule::Simpson, &spaced(0.0, 5.0, 6), 1.0 / 24.0, &[8.0, 32.0, 17.0, 27.0, 27.0, 9.0]);
    check(
        Rule::Simpson,
        &[0.0, 0.5, 1.0, 2.0, 3.0, 3.5, 4.0],
        1.0 / 3.0,
        &[0.5, 2.0, 1.5, 4.0, 1.5, 2.0, 0.5],
    );
}

#[test]
fn each_rule_converges_at_its_order_whether_or_not_the_count_suits_it() {
    let exact = 6_f64.exp_m1();
    let cases = [
        (Rule::Trapezoid, [24, 48], 2.0),
        (Rule::Simpson, [24, 48], 4.0),
        (Rule::Simpson, [101, 201], 4.0),
        (Rule::NewtonCotes6, [24, 48], 8.0),
        (Rule::NewtonCotes6, [44, 86], 8.0),
    ];
    for (rule, counts, order) in cases {
        let errors = counts.map(|count| {
            let integral = rule.on_function(f64::exp, [0.0, 6.0], Effort::Count(count)).unwrap();
            assert_near(
                on_samples(rule, &spaced(0.0, 6.0, count + 1), f64::exp).value,
                integral.value,
                1e-11,
            );
            assert_near(integral.error.unwrap() / (integral.value - exact).abs(), 1.0, 0.1);
            (integral.value - exact).abs()
        });
        let found = (errors[0] / errors[1]).ln() / (counts[1] as f64 / counts[0] as f64).ln();
        assert!(found > order - 0.3 && found < order + 1.0, "{rule} has order {found}");
    }
    for (rule, order) in [(Rule::Interpolatory, 6.0), (Rule::Gauss, 10.0)] {
        let error = |step: f64| {
            rule.on_function(f64::exp, [0.0, 6.0], Effort::Step(step)).unwrap().value - exact
        };
        assert_near((error(2.0) / error(1.0)).log2(), order, 0.3);
    }
}

#[test]
fn uneven_ordinates_are_all_used_and_their_error_is_estimated() {
    let x = [0.0, 0.3, 0.5, 0.9, 1.2, 1.6, 1.8, 2.1, 2.5, 2.7, 3.0];
    for (rule, degree) in RULES.into_iter().zip([1, 2, 6, 10, 3]) {
        assert_near(
            on_samples(rule, &x, |x| x.powi(degree)).value * f64::from(degree + 1)
                / 3_f64.powi(degree + 1),
            1.0,
            1e-12,
        );
    }
    let trapezoid = on_samples(Rule::Trapezoid, &x, f64::sin);
    assert_near(trapezoid.error.unwrap() / (1.0 - 3_f64.cos() - trapezoid.value), 1.0, 0.1);
}

#[test]
fn a_tolerance_is_kept_on_a_round_end_and_on_a_wave() {
    for rule in RULES {
        let semicircle =
            rule.on_function(|x| (1.0 - x * x).sqrt(), [-1.0, 1.0], Effort::Tolerance(1e-6));
        assert_near(semicircle.unwrap().value, PI / 2.0, 1e-6);
        let wave = rule.on_function(
            |x| (32.0 * PI * x).sin().powi(2),
            [1.0, 0.0],
            Effort::Tolerance(1e-8),
        );
        assert_near(wave.unwrap().value, -0.5, 1e-8);
    }
    assert_near(
        Rule::Gauss
            .on_function(|x| x.sqrt().recip(), [0.0, 1.0], Effort::Tolerance(1e-8))
            .unwrap()
            .value,
        2.0,
        1e-8,
    );
    let divergent = Rule::Gauss.on_function(f64::recip, [0.0, 1.0], Effort::Tolerance(1e-3));
    assert!(matches!(divergent, Err(QuadratureError::NotConverged { .. })));
}

#[test]
fn a_hole_is_left_out_of_a_face_whichever_way_it_runs() {
    let side = |y: f64| Curve::polyline(vec![dvec3(0.0, y, 2.0), dvec3(1.0, y, 2.0)]).unwrap();
    let circle =
        Curve::arc(dvec3(0.25, 0.5, 0.0), DVec3::X * 0.2, DVec3::Y * 0.2, 0.0, TAU).unwrap();
    for hole in [circle.reversed(), circle] {
        let square = Surface::ruled(&side(0.0), &side(1.0)).unwrap();
        let mut model = Model::new();
        model.faces.push(Face::new(square, None, vec![vec![Edge::new(hole)]]).unwrap().into());
        let flux = over_model(&model, |at, normal| -at.x * normal.z, 1e-10).unwrap();
        assert_near(flux.value, 0.25 * PI * 0.04 - 0.5, 1e-9);
    }
}
