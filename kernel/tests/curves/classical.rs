//! Interpolation, PPH and smoothing.

use std::f64::consts::TAU;

use hullform_kernel::glam::{DVec3, dvec3};
use hullform_kernel::spline::{End, Fairness, Fitter, Method, Spline, Weights};

use crate::{assert_near, greatest, sampled, spaced};

const UNEVEN: [f64; 9] = [0.0, 0.4, 1.5, 1.9, 3.0, 3.2, 4.4, 5.5, 6.0];

fn fitted(method: Method, x: &[f64], y: &[f64]) -> Spline {
    Fitter::new(method).function(x, y).unwrap().axes[1].clone()
}

fn smoothed(weights: Weights, x: &[f64], y: &[f64]) -> Spline {
    fitted(Method::Smooth(weights, [End::Natural; 2]), x, y)
}

#[test]
fn any_mix_of_true_ends_gives_back_a_cubic() {
    let cubic = |x: f64| [x * x * x - 4.0 * x + 1.0, 3.0 * x * x - 4.0, 6.0 * x];
    let ends = |x: f64| [End::NotAKnot, End::Slope(cubic(x)[1]), End::Second(cubic(x)[2])];
    for start in ends(0.0).into_iter().chain([End::Natural]) {
        for end in ends(6.0) {
            let spline =
                Spline::interpolate(&UNEVEN, &sampled(&UNEVEN, |x| cubic(x)[0]), [start, end])
                    .unwrap();
            for order in 0..3 {
                assert!(
                    greatest(0.0, 6.0, |x| spline.derivatives(x)[order] - cubic(x)[order]) < 1e-10
                );
            }
        }
    }
}

#[test]
fn periodic_curves_close_with_their_slope_and_curvature() {
    let y = [1.0, 3.0, -2.0, 0.5, 0.7, 4.0, 2.0, -1.0, 1.0];
    let ends = [End::Periodic; 2];
    for method in [
        Method::Interpolate(ends),
        Method::Smooth(Weights::Uniform(0.3), ends),
        Method::Smooth(Weights::Pph, ends),
    ] {
        let spline = fitted(method, &UNEVEN, &y);
        (0..3).for_each(|order| {
            assert_near(spline.derivatives(0.0)[order], spline.derivatives(6.0)[order], 1e-8)
        });
    }
}

#[test]
fn every_method_converts_exactly_to_a_b_spline() {
    let y = sampled(&UNEVEN, |x| (x - 3.0).abs() + x.sin());
    let methods = [
        Method::Interpolate([End::Natural; 2]),
        Method::Pph(1),
        Method::Smooth(Weights::Pph, [End::Natural; 2]),
        Method::Robust,
    ];
    for (method, knuckles) in
        methods.iter().flat_map(|method| [(method, vec![]), (method, vec![4])])
    {
        let mut fitter = Fitter::new(method.clone());
        fitter.knuckles = knuckles;
        let spline = fitter.function(&UNEVEN, &y).unwrap().axes[1].clone();
        let curve = spline.to_curve().unwrap();
        assert!(
            greatest(0.0, 6.0, |x| curve.point(x).distance(dvec3(x, spline.value(x), 0.0))) < 1e-10,
            "{fitter:?}"
        );
    }
    let plain = Spline::interpolate(&UNEVEN, &y, [End::Natural; 2]).unwrap();
    assert_eq!(plain.to_curve().unwrap().points().len(), UNEVEN.len() + 2);
}

#[test]
fn pph_has_the_published_coefficients() {
    // Second differences of 1 and 3 give A = -0.9 and B = -0.6.
    let spline = fitted(Method::Pph(0), &[0.0, 1.0, 2.0, 3.0], &[1.0, 0.0, 0.0, 3.0]);
    assert!(
        greatest(0.0, 1.0, |t| spline.value(1.0 + t)
            - t * (1.0 - t) * (-0.9 * t - 0.6 * (1.0 - t)))
            < 1e-14
    );
}

#[test]
fn pph_is_exact_on_parabolas_and_of_fourth_order_on_any_stations() {
    let spline = fitted(Method::Pph(0), &UNEVEN, &sampled(&UNEVEN, |x| x * x - x));
    assert!(greatest(0.0, 6.0, |x| spline.value(x) - (x * x - x)) < 1e-12);
    for jitter in [0.0, 0.3] {
        let error = |count: usize| {
            let x: Vec<f64> =
                (0..=count).map(|i| (i as f64 + jitter * (i % 2) as f64) / count as f64).collect();
            let spline = fitted(Method::Pph(0), &x, &sampled(&x, |x| x.cosh()));
            greatest(0.0, 1.0, |x| spline.value(x) - x.cosh())
        };
        assert_near((error(20) / error(40)).log2(), 4.0, 0.3);
    }
}

#[test]
fn pph_subdivision_keeps_convex_points_convex_and_does_not_ring() {
    for x in [spaced(0.0, 6.0, 9), UNEVEN.to_vec()] {
        let y = sampled(&x, |x| 0.01 * x * x + 9.0 * (x - 3.0).max(0.0));
        let spline = fitted(Method::Pph(4), &x, &y);
        let slopes: Vec<f64> = spline
            .pieces()
            .iter()
            .map(|piece| {
                (spline.value(piece.end) - piece.coefficients[0]) / (piece.end - piece.start)
            })
            .collect();
        assert_eq!(slopes.len(), 8 * 16);
        assert!(slopes.windows(2).all(|pair| pair[1] >= pair[0] - 1e-10));
    }
    let step = fitted(Method::Pph(0), &UNEVEN, &sampled(&UNEVEN, |x| f64::from(x > 3.1)));
    assert!(greatest(0.0, 6.0, |x| step.value(x) - 0.5) <= 0.5 + 1e-12);
}

#[test]
fn a_smoothing_spline_meets_the_conditions_of_its_minimum() {
    let y = [1.0, 3.0, -2.0, 0.5, 0.7, 4.0, 2.0, -1.0, 1.0];
    let rho = vec![0.2, 0.0, 5.0, 0.1, 1.0, 0.3, 2.0, 0.01, 0.2];
    for ends in [
        [End::Natural; 2],
        [End::Slope(2.0), End::Slope(-1.0)],
        [End::Natural, End::Slope(0.5)],
        [End::Periodic; 2],
    ] {
        let spline = fitted(Method::Smooth(Weights::Each(rho.clone()), ends), &UNEVEN, &y);
        let thirds: Vec<f64> =
            spline.pieces().iter().map(|piece| 6.0 * piece.coefficients[3]).collect();
        let outside = if ends[0] == End::Periodic { [thirds[7], thirds[0]] } else { [0.0; 2] };
        let thirds = [&outside[..1], &thirds, &outside[1..]].concat();
        for i in 0..9 {
            assert_near(
                y[i] - spline.value(UNEVEN[i]),
                rho[i] * (thirds[i + 1] - thirds[i]),
                1e-10,
            );
        }
        for (end, x) in ends.into_iter().zip([0.0, 6.0]) {
            match end {
                End::Slope(slope) => assert_near(spline.derivatives(x)[1], slope, 1e-10),
                End::Natural => assert_near(spline.derivatives(x)[2], 0.0, 1e-10),
                _ => {}
            }
        }
    }
}

#[test]
fn pph_weights_beat_every_fixed_weight_against_blunders() {
    let x = spaced(0.0, 2.0, 41);
    let lines: [fn(f64) -> f64; 4] =
        [|x| x * x, |x| (x + 0.5).powi(3), |x| (x + 0.5).powi(4) / 4.0, |x| (x + 0.5).sin()];
    for line in lines {
        let mut y = sampled(&x, line);
        (y[11], y[27]) = (y[11] + 0.3, y[27] - 0.2);
        let error = |weights: Weights| {
            let spline = smoothed(weights, &x, &y);
            greatest(0.0, 2.0, |x| spline.value(x) - line(x))
        };
        let fixed = (-12..4)
            .map(|step| error(Weights::Uniform(10_f64.powf(f64::from(step) / 2.0))))
            .fold(f64::MAX, f64::min);
        assert!(error(Weights::Pph) < fixed, "{} against {fixed}", error(Weights::Pph));
    }
}

#[test]
fn pph_weights_keep_a_midbody_straight_in_any_unit() {
    let line =
        |x: f64| 3.0 - 0.05 * (6.0 - x).max(0.0).powi(2) - 0.002 * (x - 13.0).max(0.0).powi(3);
    let x = spaced(0.0, 20.0, 21);
    let metres = smoothed(Weights::Pph, &x, &sampled(&x, line));
    assert!(greatest(6.0, 13.0, |x| metres.value(x) - 3.0) < 1e-12);
    assert_near(metres.derivatives(6.0 - 1e-9)[1], 0.0, 1e-8);
    let millimetres =
        smoothed(Weights::Pph, &sampled(&x, |x| x * 1e3), &sampled(&x, |x| line(x) * 1e3));
    assert!(greatest(0.0, 20.0, |x| millimetres.value(x * 1e3) / 1e3 - metres.value(x)) < 1e-9);
}

#[test]
fn a_parametric_circle_has_a_circles_fairness() {
    let points: Vec<DVec3> = spaced(0.0, TAU, 49)
        .iter()
        .map(|angle| dvec3(0.0, angle.cos(), angle.sin()) * 2.0)
        .collect();
    let ends = [End::Periodic; 2];
    for method in [
        Method::Interpolate(ends),
        Method::Smooth(Weights::Uniform(1e-6), ends),
        Method::Pph(0),
        Method::Robust,
    ] {
        let curve = Fitter::new(method.clone()).parametric(&points).unwrap().to_curve().unwrap();
        assert!(
            greatest(0.0, curve.domain().1, |t| curve.point(t).length() - 2.0) < 2e-3,
            "{method:?}"
        );
        assert!(curve.start().distance(curve.end()) < 1e-9);
        let fairness = Fairness::of(&curve);
        assert_near(
            fairness.bending_energy,
            TAU / 2.0,
            if method == Method::Pph(0) { 0.1 } else { 1e-3 },
        );
        assert_eq!(fairness.inflections, 0);
    }
}

#[test]
fn a_sine_has_its_inflections_and_extrema_counted() {
    let x = spaced(0.3, 2.0 * TAU - 0.3, 200);
    let fairness = Fairness::of(
        &fitted(Method::Interpolate([End::NotAKnot; 2]), &x, &sampled(&x, f64::sin))
            .to_curve()
            .unwrap(),
    );
    assert_eq!((fairness.inflections, fairness.curvature_extrema), (3, 4));
}
