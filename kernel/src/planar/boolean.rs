//! Unions and differences of polygons.

use glam::{DVec2, dvec2};

use super::ring::simplified_ring;
use super::{Region, Ring, crossings, extremes, perimeter, sides, signed_area, winding};

/// The regions that the rings wind round anticlockwise, the largest first. The rings may cross
/// themselves and each other. What is narrower than a part of `tolerance` is dropped.
pub(crate) fn fill(rings: &[Ring], tolerance: f64) -> Vec<Region> {
    let mut circles = uncrossed(&shaken(rings, tolerance));
    circles.retain(|circle| signed_area(circle).abs() > 1e-2 * tolerance * tolerance);
    let is_boundary = |&(index, circle): &(usize, &Ring)| {
        let longest =
            sides(circle).max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
        let probe = longest.map_or(DVec2::ZERO, |[from, to]| from.midpoint(to));
        let others = circles.iter().enumerate().filter(|(other, _)| *other != index);
        let (outside, area) =
            (others.map(|(_, other)| winding(other, probe)).sum::<i32>(), signed_area(circle));
        outside == i32::from(area < 0.0) && area.abs() > 0.1 * tolerance * perimeter(circle)
    };
    let (mut outlines, holes): (Vec<&Ring>, Vec<&Ring>) = circles
        .iter()
        .enumerate()
        .filter(is_boundary)
        .map(|(_, ring)| ring)
        .partition(|ring| signed_area(ring) > 0.0);
    outlines.sort_by(|a, b| signed_area(b).total_cmp(&signed_area(a)));
    let mut regions: Vec<Region> =
        outlines.into_iter().map(|ring| Region { rings: vec![ring.clone()] }).collect();
    for hole in holes {
        let smallest =
            regions.iter_mut().rev().find(|region| winding(region.outline(), hole[0]) > 0);
        smallest.into_iter().for_each(|region| region.rings.push(hole.clone()));
    }
    regions
}

/// The rings thinned, and every corner moved by far less than can be cut, so that no corner lies on
/// another side and no two sides run together.
fn shaken(rings: &[Ring], tolerance: f64) -> Vec<Ring> {
    let [low, high] = extremes(rings.iter().flatten().copied());
    let reach = (1e-10 * low.distance(high)).min(1e-3 * tolerance);
    let mut shake = dvec2(0.5, 0.5);
    let mut moved = |corner: DVec2| {
        shake = (shake * 3.7 + dvec2(0.754_877_666, 0.569_840_291)).fract();
        corner + (shake - 0.5) * reach
    };
    let thin = rings
        .iter()
        .map(|ring| simplified_ring(ring, tolerance / 20.0))
        .filter(|ring| ring.len() > 2);
    thin.map(|ring| ring.into_iter().map(&mut moved).collect()).collect()
}

/// Changes roads at every crossing, which leaves rings that may touch but do not cross.
fn uncrossed(rings: &[Ring]) -> Vec<Ring> {
    let segments: Vec<[DVec2; 2]> = rings.iter().flat_map(|ring| sides(ring)).collect();
    let mut points: Vec<DVec2> = segments.iter().map(|segment| segment[0]).collect();
    let mut next = Vec::new();
    for ring in rings {
        let first = next.len();
        next.extend((1..=ring.len()).map(|at| first + at % ring.len()));
    }
    let mut stops = Vec::new();
    for (pair, shares) in crossings(&segments) {
        let [from, to] = segments[pair[0]];
        stops.extend([0, 1].map(|k| (pair[k], shares[k], points.len() + k)));
        points.extend([from.lerp(to, shares[0]); 2]);
    }
    next.resize(points.len(), 0);
    stops.sort_by(|a, b| b.1.total_cmp(&a.1));
    for (segment, _, stop) in stops {
        next[stop] = std::mem::replace(&mut next[segment], stop);
    }
    (segments.len()..points.len()).step_by(2).for_each(|stop| next.swap(stop, stop + 1));
    let mut is_used = vec![false; points.len()];
    let circle = |mut at: usize| {
        let mut circle = Vec::new();
        while !std::mem::replace(&mut is_used[at], true) {
            circle.push(points[at]);
            at = next[at];
        }
        circle
    };
    (0..points.len()).map(circle).filter(|circle| circle.len() > 2).collect()
}

impl Region {
    /// What is left when anticlockwise rings are taken away.
    pub(crate) fn without(
        &self,
        taken: impl IntoIterator<Item = Ring>,
        tolerance: f64,
    ) -> Vec<Self> {
        let reversed = taken.into_iter().map(|ring| ring.into_iter().rev().collect());
        fill(&self.rings.iter().cloned().chain(reversed).collect::<Vec<_>>(), tolerance)
    }
}
