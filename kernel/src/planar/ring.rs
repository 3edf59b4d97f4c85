//! Closed polygons, and their measures.

use glam::DVec2;

use super::simplified;

/// A closed polygon that does not repeat its first corner.
pub(crate) type Ring = Vec<DVec2>;

pub(crate) fn sides(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> + '_ {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Positive if the ring runs anticlockwise.
pub(crate) fn signed_area(ring: &[DVec2]) -> f64 {
    sides(ring).map(|[from, to]| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>() / 2.0
}

/// The ring, reversed if it runs clockwise.
pub(crate) fn anticlockwise(mut ring: Ring) -> Ring {
    if signed_area(&ring) < 0.0 {
        ring.reverse();
    }
    ring
}

pub(crate) fn perimeter(ring: &[DVec2]) -> f64 {
    sides(ring).map(|[from, to]| from.distance(to)).sum()
}

/// How many times the ring goes anticlockwise round a point.
pub(crate) fn winding(ring: &[DVec2], point: DVec2) -> i32 {
    let passes = |[from, to]: [DVec2; 2]| match (from.y > point.y, to.y > point.y) {
        (false, true) => i32::from((to - from).perp_dot(point - from) > 0.0),
        (true, false) => -i32::from((to - from).perp_dot(point - from) < 0.0),
        _ => 0,
    };
    sides(ring).map(passes).sum()
}

/// The least and the greatest coordinates.
pub(crate) fn extremes(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    let widen = |[low, high]: [DVec2; 2], point: DVec2| [low.min(point), high.max(point)];
    points.into_iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], widen)
}

/// An anticlockwise rectangle.
pub(crate) fn rectangle(low: DVec2, high: DVec2) -> Ring {
    vec![low, low.with_x(high.x), high, low.with_y(high.y)]
}

/// A ring simplified from its furthest corner, which is surely to be kept.
pub(crate) fn simplified_ring(ring: &[DVec2], tolerance: f64) -> Ring {
    let reach = |at: &usize| ring[*at].distance(ring[0]);
    let start = (0..ring.len()).max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
    let closed: Vec<DVec2> =
        ring.iter().cycle().skip(start).take(ring.len() + 1).copied().collect();
    let mut kept = simplified(&closed, tolerance);
    kept.pop();
    kept
}
