//! A thousand evaluations of a bicubic surface, beside truck and curvo.

use std::hint::black_box;

use criterion::Criterion;
use hullform_kernel::glam::{DVec2, dvec2};
use hullform_kernel::nurbs::{Direction, Surface};
use truck_geometry::prelude::{NurbsSurface, Vector4};

fn in_curvo(surface: &Surface) -> curvo::prelude::NurbsSurface3D<f64> {
    let [u, v] = [Direction::U, Direction::V].map(|direction| surface.knots(direction));
    let rows = surface.points().chunks(v.point_count());
    let net =
        rows.map(|row| row.iter().map(|at| nalgebra::Point4::new(at.x, at.y, at.z, 1.0)).collect());
    curvo::prelude::NurbsSurface3D::new(
        3,
        3,
        u.values().to_vec(),
        v.values().to_vec(),
        net.collect(),
    )
}

pub fn run(criterion: &mut Criterion) {
    let ours = hullform_benches::surface();
    let (truck, curvo) = (NurbsSurface::<Vector4>::try_from(&ours).unwrap(), in_curvo(&ours));
    let places: Vec<DVec2> =
        (0..1000).map(|index| (dvec2(0.754_877, 0.569_84) * f64::from(index)).fract()).collect();
    assert!(
        (curvo.rational_derivatives(0.3, 0.6, 2)[2][0].y - ours.derivatives(dvec2(0.3, 0.6)).duu.y)
            .abs()
            < 1e-6
    );

    let mut group = criterion.benchmark_group("1000 evaluations");
    macro_rules! at_each_place {
        ($name:literal, |$at:ident| $value:expr) => {
            group.bench_function($name, |bencher| {
                bencher.iter(|| {
                    for &$at in &places {
                        black_box($value);
                    }
                })
            });
        };
    }
    at_each_place!("point, hullform", |at| ours.point(at));
    at_each_place!("point, curvo", |at| curvo.point_at(at.x, at.y));
    at_each_place!("point, truck", |at| truck.subs(at.x, at.y));
    at_each_place!("second derivatives, hullform", |at| ours.derivatives(at));
    at_each_place!("second derivatives, curvo", |at| curvo.rational_derivatives(at.x, at.y, 2));
    at_each_place!("second derivatives, truck", |at| {
        (
            truck.subs(at.x, at.y),
            [
                truck.uder(at.x, at.y),
                truck.vder(at.x, at.y),
                truck.uuder(at.x, at.y),
                truck.uvder(at.x, at.y),
                truck.vvder(at.x, at.y),
            ],
        )
    });
    let [us, vs] = [25, 40]
        .map(|count| (0..count).map(|step| f64::from(step) / f64::from(count)).collect::<Vec<_>>());
    group.bench_function("point, hullform on a grid", |bencher| {
        bencher.iter(|| ours.grid(&us, &vs))
    });
    group.bench_function("second derivatives, hullform on a grid", |bencher| {
        bencher.iter(|| ours.derivative_grid(&us, &vs))
    });
}
