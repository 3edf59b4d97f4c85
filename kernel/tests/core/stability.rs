use hullform_kernel::Notes;
use hullform_kernel::glam::{DVec3, dvec3};
use hullform_kernel::hull::Hull;
use hullform_kernel::hydro::{Body, HydroError, Loading, Trim};

use crate::shapes::*;

fn body(hull: &Hull) -> Body {
    Body::new(hull, &mut Notes::new()).unwrap()
}

fn open_box() -> Body {
    body(&hull(box_faces(-2.0, 2.0).into_iter().take(5)))
}

fn loading(displacement: f64, centre: DVec3) -> Loading {
    Loading::new(displacement, centre, 1.0)
}

#[test]
fn a_box_follows_the_wall_sided_formula() {
    // At a draft of 1.5 m its sides stay walls up to atan(3/4).
    let (bm, gm) = (8.0 / 9.0, 0.75 + 8.0 / 9.0 - 1.2);
    let curve = open_box()
        .stability(loading(60.0, dvec3(5.0, 0.0, 1.2)), &[-20.0, 0.0, 7.0, 33.0, 90.0], Trim::Free)
        .unwrap();
    assert_close(curve.gm, gm, 1e-7);
    for point in &curve.points[..4] {
        let heel = point.heel.to_radians();
        assert_close(point.gz - heel.sin() * (gm + bm * heel.tan().powi(2) / 2.0), 0.0, 1e-7);
        assert_close(point.kn - point.gz - 1.2 * heel.sin(), 0.0, 1e-12);
    }
    assert_close(curve.points[4].gz, 0.3, 1e-7);
    assert_close(curve.deck_edge_heel.unwrap(), 0.75_f64.atan().to_degrees(), 1e-5);
    let cos = 30_f64.to_radians().cos();
    assert_close(curve.areas[0].area, gm * (1.0 - cos) + bm / 2.0 * (1.0 / cos + cos - 2.0), 1e-6);
    assert_eq!(curve.vanishing_heel, None);
}

#[test]
fn the_summary_agrees_with_a_dense_curve() {
    let (body, loading) = (body(&hull([wigley()])), loading(1500.0, dvec3(4.0, 0.0, 3.4)));
    let summary = body.stability(loading, &[180.0], Trim::Free).unwrap();
    let dense = body
        .stability(
            loading,
            &(0..=360).map(|half| f64::from(half) / 2.0).collect::<Vec<_>>(),
            Trim::Free,
        )
        .unwrap()
        .points;
    let top = dense.iter().max_by(|a, b| a.gz.total_cmp(&b.gz)).unwrap();
    assert!(
        summary.max_gz >= top.gz - 1e-6
            && summary.max_gz < top.gz + 1e-4
            && (summary.max_gz_heel - top.heel).abs() < 0.3
    );
    let last_positive = dense[1..].iter().take_while(|point| point.gz > 0.0).last().unwrap().heel;
    assert!(
        (0.0..=0.5).contains(&(summary.vanishing_heel.unwrap() - last_positive)),
        "{last_positive} {summary:?}"
    );
    let trapezoids: f64 = dense[..=80]
        .windows(2)
        .map(|pair| pair[0].gz.midpoint(pair[1].gz) * 0.5_f64.to_radians())
        .sum();
    assert_close(summary.areas[1].area, trapezoids, 1e-4);
}

#[test]
fn a_cylinder_has_a_sine_for_its_curve_at_free_or_fixed_trim() {
    for trim in [Trim::Free, Trim::Fixed(0.0)] {
        let curve = body(&cylinder())
            .stability(loading(30.0, dvec3(5.0, 0.0, 1.5)), &[40.0, 135.0, 180.0], trim)
            .unwrap();
        curve.points.iter().for_each(|point| {
            assert_close(point.gz - 0.5 * point.heel.to_radians().sin(), 0.0, 1e-4)
        });
        assert_close(curve.max_gz_heel, 90.0, 2e-3);
        assert_close(curve.areas[3].area, 1.0, 1e-4);
    }
}

#[test]
fn a_box_floats_where_the_wall_sided_formula_says() {
    let offset = |degrees: f64, bm: f64| {
        let tan = degrees.to_radians().tan();
        tan * (0.75 + bm - 1.2 + bm * tan * tan / 2.0)
    };
    let listed = open_box()
        .float(loading(60.0, dvec3(5.0, -offset(12.0, 8.0 / 9.0), 1.2)), &mut Notes::new())
        .unwrap();
    assert_close(listed.heel, 12.0, 1e-6);
    let trimmed = open_box()
        .float(loading(60.0, dvec3(5.0 + offset(4.0, 50.0 / 9.0), 0.0, 1.2)), &mut Notes::new())
        .unwrap();
    assert_close(trimmed.trim, 4.0, 1e-6);
    assert_close(trimmed.draft, 1.5, 1e-7);
}

#[test]
fn hopeless_loadings_are_refused() {
    let float =
        |displacement, centre| open_box().float(loading(displacement, centre), &mut Notes::new());
    assert!(
        matches!(float(121.0, dvec3(5.0, 0.0, 1.0)), Err(HydroError::Sinks { most, .. }) if (most - 120.0).abs() < 1e-9)
    );
    assert_eq!(float(60.0, dvec3(5.0, 1.0, 4.0)), Err(HydroError::Capsizes));
    assert_eq!(float(60.0, dvec3(50.0, 0.0, 3.0)), Err(HydroError::Capsizes));
    assert!(matches!(float(0.0, DVec3::ZERO), Err(HydroError::OutOfRange { .. })));
    assert!(matches!(float(60.0, DVec3::NAN), Err(HydroError::OutOfRange { .. })));
}

#[test]
fn kn_is_taken_about_the_hulls_own_centreplane() {
    for y in [0.5, 0.01] {
        let off_centre = body(&hull(box_faces(y - 2.0, y + 2.0)));
        let curve =
            off_centre.stability(loading(60.0, dvec3(5.0, y, 1.2)), &[20.0], Trim::Free).unwrap();
        let (heel, bm) = (20_f64.to_radians(), 8.0 / 9.0);
        assert_close(
            curve.points[0].kn,
            heel.sin() * (0.75 + bm + bm * heel.tan().powi(2) / 2.0),
            1e-7,
        );
    }
}
