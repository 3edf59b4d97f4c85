//! Points on the rounded ends of waterlines, which lie between the last station and the stem.
//!
//! A spline through a waterline's offsets and its ending comes to a point, where a bulb or a cruiser
//! stern is round. The square of the breadth is smooth at a round end, so that is interpolated.

use glam::{DVec3, dvec3};

use super::ends::STEEP;
use super::outline::Edge;
use super::section::Section;

/// The shares of the way from the ending to the first station at which points are put.
const SHARES: [f64; 2] = [0.08, 0.4];
/// Breadth grows as the distance from a sharp ending, and as its square root from a round one. Above
/// the first of these exponents an ending is taken as sharp, and below the second as round.
const EXPONENTS: [f64; 2] = [0.8, 0.6];
/// An edge is rounded only if its height is this share of the depth.
const SHORTEST: f64 = 0.25;
/// The standard error of a point, as a share of its breadth.
const UNCERTAINTY: f64 = 0.03;

/// A point of a rounded end.
pub(super) struct Nose {
    /// The index of the node at which its waterline ends.
    pub(super) node: usize,
    pub(super) point: DVec3,
    /// The x that is as far from the ending as the point is along the waterline.
    pub(super) unrolled: f64,
    pub(super) uncertainty: f64,
}

/// A row of points up the end for each of the shares. They are empty if it is sharp.
pub(super) fn rows(edge: &Edge, sections: &[Section]) -> [Vec<Nose>; 2] {
    // A short edge is the tip of a keel that sweeps up, and its waterlines are not the surface's lines.
    let depth = sections.iter().map(|own| own.top().z - own.foot().z).fold(0.0, f64::max);
    if edge.head().z - edge.corner().z < SHORTEST * depth {
        return Default::default();
    }
    SHARES.map(|share| {
        (0..edge.nodes.len()).filter_map(|node| nose(edge, node, sections, share)).collect()
    })
}

fn nose(edge: &Edge, node: usize, sections: &[Section], share: f64) -> Option<Nose> {
    let ending = Some(edge.nodes[node].at).filter(|at| at.y == 0.0 && node > 0)?;
    // Under a counter the waterlines are round too, but only because they graze it.
    let way = edge.nodes.get(node + 1).map_or(ending, |next| next.at) - edge.nodes[node - 1].at;
    if way.z < STEEP * way.x.abs() {
        return None;
    }
    let offset = |section: &Section| {
        (edge.outward * (ending.x - section.x), section.breadth_at(ending.z.min(section.top().z)))
    };
    let mut offsets: Vec<(f64, f64)> =
        sections.iter().map(offset).filter(|own| own.0 > 0.0).collect();
    offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
    // The breadth of a station that only grazes the ending says little.
    let grazes = offsets.first()?.0 < 0.1 * offsets.get(1)?.0;
    let [(a, first), (b, second), (c, third)] = *offsets[usize::from(grazes)..].first_chunk()?;
    if first.min(second).min(third) <= 0.0 {
        return None;
    }
    let (near, far) = ((second / first).ln() / (b / a).ln(), (third / second).ln() / (c / b).ln());
    // On a convex line the exponent falls away from the ending, so it is carried back there.
    let exponent = near + (near - far).max(0.0) * (a + b) / (c - a);
    let roundness = ((EXPONENTS[0] - exponent) / (EXPONENTS[0] - EXPONENTS[1])).min(1.0);
    let [p, q, r] = [first * first / a, second * second / b, third * third / c];
    let (slope, distance) = ((q - p) / (b - a), share * a);
    let bend = ((r - q) / (c - b) - slope) / (c - a);
    // No fuller than the quarter of an ellipse that is widest at the first station.
    let square = (distance * (p + (distance - a) * (slope + (distance - b) * bend)))
        .min(first * first * share * (2.0 - share));
    let y = (roundness > 0.0 && square > 0.0).then(|| square.sqrt())?;
    let along = distance.hypot(y) / (distance.hypot(y) + (a - distance).hypot(first - y));
    Some(Nose {
        node,
        point: dvec3(ending.x - edge.outward * distance, y, ending.z),
        unrolled: ending.x - edge.outward * along * a,
        uncertainty: UNCERTAINTY * y / roundness,
    })
}
