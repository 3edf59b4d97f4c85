//! One side of a hull's stations, as lines from the keel up.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rayon::prelude::*;

use super::FairError;
use crate::hull::{Anatomy, Plane, Side, Zone};
use crate::numerics::min_max;
use crate::nurbs::Curve;
use crate::planar::{Chain, chain_by_distance, clip_polyline, end_points, polyline_length};
use crate::{Bounds, Tolerance};

/// One side of a station, as pieces from the keel up.
pub(super) type Pieces = Vec<Vec<DVec2>>;

/// Where the stations are cut.
pub(super) fn off_the_ends(xs: &[f64], bounds: Bounds, tolerance: Tolerance) -> Vec<f64> {
    // In the very plane of a transom, the cut would be its rim.
    let inset = (2.0 * tolerance.metres()).min(1e-4 * bounds.extent().x);
    let within = |&x: &f64| {
        if x > bounds.min.x - inset && x < bounds.max.x + inset {
            x.clamp(bounds.min.x + inset, bounds.max.x - inset)
        } else {
            x
        }
    };
    xs.iter().map(within).collect()
}

/// The skin of one side at each x, without some zones, as pieces from the keel up.
pub(super) fn half_sections(
    anatomy: Anatomy<'_>,
    xs: &[f64],
    is_left_out: fn(Zone) -> bool,
    tolerance: Tolerance,
    points: impl Fn(&Curve, f64) -> Vec<DVec3> + Sync,
) -> Result<Vec<Pieces>, FairError> {
    let hull = anatomy.centred_skin()?;
    let planes: Vec<Plane> = xs.iter().map(|&x| Plane::station(x)).collect();
    let girth = hull.bounds().extent().yz().max_element();
    let half = |section: crate::hull::Section| {
        let paths = section
            .curves
            .iter()
            .flat_map(|curve| anatomy.off_zones(&points(curve, girth), is_left_out, tolerance));
        half_section(paths.collect(), hull.side(), girth, <[DVec2]>::len)
    };
    Ok(hull.sections(&planes, tolerance)?.into_par_iter().map(half).collect())
}

/// One side's pieces, each running upward to the point that `sheer` picks, without any that lies
/// inside another.
pub(super) fn half_section(
    paths: Vec<Vec<DVec3>>,
    side: Side,
    girth: f64,
    sheer: fn(&[DVec2]) -> usize,
) -> Vec<Vec<DVec2>> {
    let gap = 1e-3 * girth;
    let sign = if side == Side::Negative { -1.0 } else { 1.0 };
    let flat = paths
        .into_iter()
        .map(|path| path.into_iter().map(|point| DVec2::new(sign * point.y, point.z)).collect());
    let mut pieces: Vec<Vec<DVec2>> = chained(flat.collect(), gap)
        .iter()
        .flat_map(|path| outboard_parts(path, 1e-5 * girth))
        .collect();
    for piece in &mut pieces {
        if piece[0].y > piece[piece.len() - 1].y {
            piece.reverse();
        }
        piece.truncate(sheer(piece) + 1);
    }
    let heights = |piece: &[DVec2]| min_max(piece.iter().map(|point| point.y));
    let area = |piece: &[DVec2]| {
        piece
            .windows(2)
            .map(|pair| (pair[0].x + pair[1].x) * (pair[1].y - pair[0].y))
            .sum::<f64>()
            .abs()
    };
    pieces.sort_by(|a, b| area(b).total_cmp(&area(a)));
    let mut outer: Vec<Vec<DVec2>> = Vec::new();
    for piece in pieces {
        let [low, high] = heights(&piece);
        let is_apart =
            |other: &Vec<DVec2>| low > heights(other)[1] - gap || high < heights(other)[0] + gap;
        if high - low > gap && outer.iter().all(is_apart) {
            outer.push(piece);
        }
    }
    outer.sort_by(|a, b| a[0].y.total_cmp(&b[0].y));
    outer
}

/// Paths joined end to end wherever they meet.
fn chained(mut paths: Vec<Vec<DVec2>>, gap: f64) -> Vec<Vec<DVec2>> {
    paths.retain(|path| path.len() >= 2);
    let ends = |path: &Vec<DVec2>| end_points(path).map(|end| end.extend(0.0));
    let ends: Vec<[DVec3; 2]> = paths.iter().map(ends).collect();
    let chains = chain_by_distance(&ends, gap, |path| polyline_length(&paths[path]));
    let joined = |chain: Chain| {
        let mut whole = Vec::new();
        for link in chain.links {
            let path = &mut paths[link.piece];
            if link.is_reversed {
                path.reverse();
            }
            whole.extend(&path[whole.len().min(1)..]);
        }
        whole
    };
    chains.into_iter().map(joined).collect()
}

/// The stretches of a path that lie outboard of the centreplane, each with its ends on it. A point
/// within `tolerance` of the centreplane is on it.
fn outboard_parts(path: &[DVec2], tolerance: f64) -> Vec<Vec<DVec2>> {
    let mut path = path.to_vec();
    // A loop is opened where it is furthest inboard, lest it be cut in two at its start.
    if path.len() > 2 && path[0].distance(path[path.len() - 1]) <= tolerance {
        path.pop();
        let start = (0..path.len()).min_by(|&a, &b| path[a].x.total_cmp(&path[b].x)).unwrap_or(0);
        path.rotate_left(start);
        path.push(path[0]);
    }
    let height = |at: DVec2| if at.x > tolerance { at.x } else { at.x.min(-f64::MIN_POSITIVE) };
    let mut parts = clip_polyline(&path, height);
    parts.iter_mut().flatten().filter(|at| at.x <= tolerance).for_each(|at| at.x = 0.0);
    parts
}
