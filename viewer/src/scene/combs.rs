//! Curvature combs on stations.
//!
//! A fitted section is close to the hull in position, but not in its second derivative. So the
//! curvature is taken as the rate at which the skin's own normal turns along the station.

use glam::{DVec3, Vec3A, vec3a};
use hullform_kernel::Tolerance;
use hullform_kernel::hull::Section;
use hullform_kernel::nurbs::Curve;
use rayon::prelude::*;

use super::{Body, Stroke};

/// The distance between teeth, as a share of the hull's size.
const SPACING: f64 = 1.0 / 300.0;
/// The length of a tooth whose curvature nine in ten do not exceed, in the same measure.
const USUAL_LENGTH: f32 = 0.014;

struct Tooth {
    root: Vec3A,
    /// The outward normal in the station's plane, and the curvature, positive where convex.
    outward: Vec3A,
    curvature: f32,
}

pub(super) fn combs(skin: &Body, stations: &[Section]) -> Stroke {
    let curves = stations.par_iter().flat_map(|station| &station.curves);
    let combs: Vec<Vec<Tooth>> = curves.map(|curve| teeth(skin, curve)).collect();
    let mut sizes: Vec<f32> = combs.iter().flatten().map(|tooth| tooth.curvature.abs()).collect();
    sizes.sort_by(f32::total_cmp);
    // Straight sections keep short teeth, and do not have their round-off magnified.
    let usual = sizes.get(sizes.len() * 9 / 10).map_or(1.0, |size| size.max(2.0));
    let tip = |tooth: &Tooth| {
        tooth.root + tooth.outward * (tooth.curvature / usual).clamp(-2.5, 2.5) * USUAL_LENGTH
    };
    let mut stroke = Stroke::new(vec3a(200.0, 30.0, 90.0), 0.8, []);
    for comb in &combs {
        stroke.segments.extend(comb.iter().map(|tooth| [tooth.root, tip(tooth)].map(Into::into)));
        stroke
            .segments
            .extend(comb.windows(2).map(|pair| [tip(&pair[0]).into(), tip(&pair[1]).into()]));
    }
    stroke
}

fn teeth(skin: &Body, curve: &Curve) -> Vec<Tooth> {
    let x = curve.start().x;
    let cut = |triangle: usize| {
        let weights = skin.crossing(triangle, |vertex| f64::from(skin.positions[vertex].x) - x)?;
        Some((triangle, weights, weights.map(|weights| skin.blended(triangle, weights).position)))
    };
    let cuts: Vec<_> = (0..skin.triangles.len()).filter_map(cut).collect();
    let with_normal = |point: DVec3| {
        let point = point.as_vec3a();
        let nearest =
            |&(triangle, [first, second], [from, to]): &(usize, [Vec3A; 2], [Vec3A; 2])| {
                let share = ((point - from).dot(to - from) / from.distance_squared(to).max(1e-30))
                    .clamp(0.0, 1.0);
                (point.distance_squared(from.lerp(to, share)), triangle, first.lerp(second, share))
            };
        let (_, triangle, weights) = cuts.iter().map(nearest).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((point, skin.exact(triangle, weights, 0.0).normal.with_x(0.0).try_normalize()?))
    };
    let samples: Vec<(Vec3A, Vec3A)> =
        evenly_along(curve).into_iter().filter_map(with_normal).collect();
    let tooth = |three: &[(Vec3A, Vec3A)]| {
        let (chord, turn) = (three[2].0 - three[0].0, three[2].1 - three[0].1);
        let curvature = turn.dot(chord) / chord.length_squared();
        curvature.is_finite().then_some(Tooth { root: three[1].0, outward: three[1].1, curvature })
    };
    samples.windows(3).step_by(2).filter_map(tooth).collect()
}

/// Points half the teeth's spacing apart.
fn evenly_along(curve: &Curve) -> Vec<DVec3> {
    let (mut points, mut next) = (Vec::new(), SPACING / 8.0);
    for side in curve.flatten(Tolerance::for_curves(0.1)).windows(2) {
        let length = side[0].distance(side[1]);
        while next < length {
            points.push(side[0].lerp(side[1], next / length));
            next += SPACING / 2.0;
        }
        next -= length;
    }
    points
}
