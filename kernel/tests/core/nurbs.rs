use std::f64::consts::{PI, TAU};

use hullform_kernel::glam::{DVec2, DVec3, dvec2, dvec3};
use hullform_kernel::nurbs::{
    Curve, CurveProjector, Direction, Edge, Face, Knots, NurbsError, Surface, SurfaceProjector,
};
use proptest::collection::vec;
use proptest::prelude::*;
use truck_geometry::prelude::{NurbsCurve, NurbsSurface, ParametricCurve, Vector4};

use crate::shapes::*;

/// Uneven knots of degree 1 to 9, clamped or not, on a domain that is not 0..1.
fn knots() -> impl Strategy<Value = Knots> {
    (1..10_usize, 0..5_usize, any::<bool>(), vec(0.2..1.0, 24)).prop_map(
        |(degree, extra, is_clamped, steps)| {
            let rising: Vec<f64> = (0..2 * degree + 2 + extra)
                .map(|count| steps[..count].iter().sum::<f64>() - 2.0)
                .collect();
            if is_clamped {
                Knots::clamped(degree, &rising[..extra + 2])
            } else {
                Knots::new(degree, rising)
            }
            .unwrap()
        },
    )
}

fn net(count: usize) -> impl Strategy<Value = (Vec<DVec3>, Option<Vec<f64>>)> {
    (
        vec(prop::array::uniform3(-1.0..1.0).prop_map(DVec3::from_array), count),
        prop::option::of(vec(0.5..2.0, count)),
    )
}

fn curves() -> impl Strategy<Value = Curve> {
    knots().prop_flat_map(|knots| {
        net(knots.point_count())
            .prop_map(move |(points, weights)| Curve::new(knots.clone(), points, weights).unwrap())
    })
}

fn surfaces() -> impl Strategy<Value = Surface> {
    (knots(), knots()).prop_flat_map(|(u, v)| {
        net(u.point_count() * v.point_count()).prop_map(move |(points, weights)| {
            Surface::new(u.clone(), v.clone(), points, weights).unwrap()
        })
    })
}

/// A parameter well inside one of the spans.
fn inside(knots: &Knots, fraction: f64) -> f64 {
    let breaks = knots.breaks();
    let place = fraction * (breaks.len() - 1) as f64;
    let span = &breaks[place as usize..];
    span[0] + (span[1] - span[0]) * (0.05 + 0.9 * place.fract())
}

fn inside_both(surface: &Surface, u: f64, v: f64) -> DVec2 {
    dvec2(inside(surface.knots(Direction::U), u), inside(surface.knots(Direction::V), v))
}

fn is_near(a: DVec3, b: DVec3, relative: f64) -> bool {
    a.distance(b) <= relative * (1.0 + b.length())
}

proptest! {
    #![proptest_config(ProptestConfig {  failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn curve_derivatives_match_finite_differences(curve in curves(), fraction in 0.0..1.0) {
        let (t, step) = (inside(curve.knots(), fraction), 1e-6);
        let (here, before, after) = (curve.derivatives(t), curve.derivatives(t - step), curve.derivatives(t + step));
        prop_assert!(is_near(here[0], curve.point(t), 1e-14));
        for order in 0..2 {
            prop_assert!(is_near((after[order] - before[order]) / (2.0 * step), here[order + 1], 1e-6));
        }
    }

    #[test]
    fn surface_derivatives_match_finite_differences(surface in surfaces(), u in 0.0..1.0, v in 0.0..1.0) {
        let at = inside_both(&surface, u, v);
        let slopes = |along: DVec2| {
            let [after, before] = [1e-6, -1e-6].map(|step| surface.tangents(at + along * step));
            [0, 1, 2].map(|k| (after[k] - before[k]) / 2e-6)
        };
        let ([du, duu, duv], [dv, _, dvv], exact) = (slopes(DVec2::X), slopes(DVec2::Y), surface.derivatives(at));
        for (estimate, exact) in [(du, exact.du), (dv, exact.dv), (duu, exact.duu), (duv, exact.duv), (dvv, exact.dvv)] {
            prop_assert!(is_near(estimate, exact, 1e-6));
        }
        let from_grid = surface.derivative_grid(&[at.x], &[surface.domain().1.y, at.y])[1];
        prop_assert!(is_near(from_grid.duv, exact.duv, 1e-11) && is_near(from_grid.dvv, exact.dvv, 1e-11));
        prop_assert!(is_near(surface.grid(&[at.x], &[at.y])[0], exact.point, 1e-14));
        prop_assert!(is_near(surface.isocurve(Direction::U, at.y).point(at.x), exact.point, 1e-14));
        prop_assert!(is_near(surface.isocurve(Direction::V, at.x).point(at.y), exact.point, 1e-14));
    }

    #[test]
    fn truck_evaluates_the_same_points(curve in curves(), surface in surfaces(), u in 0.0..1.0, v in 0.0..1.0) {
        let (t, theirs) = (inside(curve.knots(), u), NurbsCurve::<Vector4>::try_from(&curve).unwrap());
        prop_assert!(is_near(DVec3::from_array(theirs.subs(t).into()), curve.point(t), 1e-12));
        prop_assert!(is_near(Curve::try_from(&theirs).unwrap().point(t), curve.point(t), 1e-12));
        let (at, theirs) = (inside_both(&surface, u, v), NurbsSurface::<Vector4>::try_from(&surface).unwrap());
        prop_assert!(is_near(DVec3::from_array(theirs.subs(at.x, at.y).into()), surface.point(at), 1e-12));
        prop_assert!(is_near(Surface::try_from(&theirs).unwrap().point(at), surface.point(at), 1e-12));
    }

    #[test]
    fn refining_a_curve_keeps_its_shape(curve in curves(), cut in 0.0..1.0, fraction in 0.0..1.0) {
        let (cut, t) = (inside(curve.knots(), cut), inside(curve.knots(), fraction));
        let (before, after) = curve.split(cut).unwrap();
        let (clamped, elevated) = (curve.clamped().unwrap(), curve.elevated().unwrap());
        prop_assert!(clamped.knots().is_clamped() && elevated.knots().degree() == curve.knots().degree() + 1);
        for refined in [curve.with_knots(&[cut, cut + 1e-9]).unwrap(), clamped, elevated, if t < cut { before } else { after }] {
            prop_assert!(is_near(refined.point(t), curve.point(t), 1e-12));
        }
        let (start, end) = curve.domain();
        prop_assert!(is_near(curve.reversed().point(start + end - t), curve.point(t), 1e-12));
    }

    #[test]
    fn refining_a_surface_keeps_its_shape(surface in surfaces(), u in 0.0..1.0, v in 0.0..1.0) {
        let at = inside_both(&surface, u, v);
        let part = surface.split(Direction::U, at.x - 1e-3).unwrap().1;
        for refined in [part, surface.elevated(Direction::V).unwrap(), surface.with_knots(Direction::U, &[at.x]).unwrap()] {
            prop_assert!(is_near(refined.point(at), surface.point(at), 1e-12));
        }
    }

    #[test]
    fn a_ruled_surface_holds_both_rails(first in curves(), second in curves(), fraction in 0.0..1.0) {
        let surface = Surface::ruled(&first, &second).unwrap();
        let along = |curve: &Curve| curve.domain().0 + fraction * (curve.domain().1 - curve.domain().0);
        prop_assert!(is_near(surface.point(dvec2(along(&first), 0.0)), first.point(along(&first)), 1e-11));
        prop_assert!(is_near(surface.point(dvec2(along(&first), 1.0)), second.point(along(&second)), 1e-11));
    }
}

#[test]
fn a_circle_has_its_length_curvature_and_bounds() {
    let circle = Curve::arc(DVec3::ONE, DVec3::X * 3.0, DVec3::Y * 3.0, 0.2, 0.2 + TAU).unwrap();
    assert_close(circle.length(), 6.0 * PI, 1e-12);
    assert_close(circle.curvature(1.234), 1.0 / 3.0, 1e-13);
    assert!(circle.bounds().max.abs_diff_eq(dvec3(4.0, 4.0, 1.0), 1e-8));
    for sag in [1e-2, 1e-4, 1e-6] {
        let points = circle.flatten(tolerance(sag));
        assert!(
            points
                .windows(2)
                .all(|chord| 3.0 - chord[0].midpoint(chord[1]).distance(DVec3::ONE) <= sag)
        );
    }
}

#[test]
fn a_sphere_and_a_cone_have_their_curvatures_and_areas() {
    let curvature = sphere(2.0).derivatives(dvec2(1.0, 2.0)).curvature().unwrap();
    assert_close(curvature.gaussian, 0.25, 1e-12);
    assert_close(curvature.mean.abs(), 0.5, 1e-12);
    assert_close(sphere(2.0).normal(dvec2(0.0, 2.0)).x.abs(), 1.0, 1e-9);
    assert_close(Face::from(sphere(2.0)).area(), 16.0 * PI, 1e-8);
    // The apex is at x = -10.
    let on_cone = cone(1.0, 2.0).derivatives(dvec2(0.5, 1.0));
    assert_close(on_cone.curvature().unwrap().gaussian, 0.0, 1e-14);
    assert_close((dvec3(-10.0, 0.0, 2.0) - on_cone.point).cross(on_cone.du).length(), 0.0, 1e-12);
    assert_close(Face::from(cone(1.0, 2.0)).area(), 3.0 * PI * 101_f64.sqrt(), 1e-8);
}

#[test]
fn trims_and_holes_decide_area_and_bounds() {
    let disc = disc(1.0, 3.0);
    let hole = vec![Edge::new(circle(dvec3(0.55, 0.5, 0.0), 1.0 / 8.0).reversed())];
    let ring =
        Face::new(disc.surface().clone(), disc.outer().map(<[Edge]>::to_vec), vec![hole]).unwrap();
    assert_close(ring.area(), 8.0 * PI, 1e-8);
    assert_close(ring.flipped().area(), 8.0 * PI, 1e-8);
    assert!(ring.bounds().min.abs_diff_eq(dvec3(1.0, -3.0, -1.0), 1e-7));
}

#[test]
fn nearest_points_are_radial_or_on_the_edge() {
    let (ring, ball) = (circle(DVec3::ZERO, 2.0), sphere(2.0));
    let (on_ring, on_ball) = (CurveProjector::new(&ring), SurfaceProjector::new(&ball));
    for step in 0..200 {
        let angle = f64::from(step) * 0.37;
        let offset = dvec3(
            angle.cos(),
            angle.sin() * (0.1 * angle).cos(),
            (1.7 * angle).sin() * angle.sin(),
        ) * (0.5 + 0.03 * f64::from(step));
        assert!(
            on_ring.nearest(offset).1.abs_diff_eq(offset.with_z(0.0).normalize() * 2.0, 1e-7),
            "{offset}"
        );
        assert!(
            on_ball
                .nearest(offset + DVec3::Z * 2.0)
                .1
                .abs_diff_eq((offset.normalize() + DVec3::Z) * 2.0, 1e-7),
            "{offset}"
        );
    }
    let skewed = quad([0.0; 3], [1.0, 0.0, 0.0], [3.0, 1.0, 0.0], [2.0, 1.0, 0.0]);
    assert!(
        SurfaceProjector::new(&skewed)
            .nearest(dvec3(0.5, -1.0, 1.0))
            .1
            .abs_diff_eq(dvec3(0.5, 0.0, 0.0), 1e-12)
    );
}

#[test]
fn fits_reproduce_polynomials() {
    let ts: Vec<f64> = (0..15).map(|i| (f64::from(i) / 14.0).powf(1.3)).collect();
    let height = |u: f64, v: f64| dvec3(u, v, u.powi(3) - 2.0 * u * v * v);
    let grid: Vec<DVec3> = ts.iter().flat_map(|&u| ts.iter().map(move |&v| height(u, v))).collect();
    let surface = Surface::least_squares(
        Knots::uniform(3, 6).unwrap(),
        Knots::interpolating(5, &ts).unwrap(),
        &ts,
        &ts,
        &grid,
    )
    .unwrap();
    assert!(surface.point(dvec2(0.31, 0.77)).abs_diff_eq(height(0.31, 0.77), 1e-12));

    let helix: Vec<DVec3> =
        ts.iter().map(|t| dvec3((5.0 * t).cos(), (5.0 * t).sin(), *t)).collect();
    let curve = Curve::interpolate(&helix, 3).unwrap();
    assert!(
        helix
            .iter()
            .all(|&point| CurveProjector::new(&curve).nearest(point).1.abs_diff_eq(point, 1e-12))
    );
}

#[test]
fn bad_numbers_are_refused() {
    assert!(matches!(
        Knots::new(1, vec![0.0, 1.0, 0.5, 2.0]),
        Err(NurbsError::KnotsDecrease { index: 2, .. })
    ));
    assert!(matches!(
        Knots::new(1, vec![0.0, f64::NAN, 1.0, 1.0]),
        Err(NurbsError::KnotNotFinite { index: 1 })
    ));
    assert_eq!(Knots::new(1, vec![1.0; 4]), Err(NurbsError::EmptyDomain));
    assert_eq!(
        Curve::polyline(vec![DVec3::ZERO, DVec3::NAN]),
        Err(NurbsError::PointNotFinite { index: 1 })
    );
    let weighted = Curve::new(
        Knots::uniform(1, 2).unwrap(),
        vec![DVec3::ZERO, DVec3::X],
        Some(vec![1.0, 0.0]),
    );
    assert_eq!(weighted, Err(NurbsError::Weight { index: 1 }));
    assert_eq!(circle(DVec3::ZERO, 1.0).split(0.0), Err(NurbsError::EmptyDomain));
    assert!(matches!(circle(DVec3::ZERO, 1.0).split(7.0), Err(NurbsError::OutsideDomain { .. })));
}
