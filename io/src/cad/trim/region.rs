//! Boundaries as figures in the plane of a surface's parameters.

use glam::{DVec2, dvec2};
use hullform_kernel::Bounds;
use hullform_kernel::nurbs::{Curve, Edge, NurbsError, Surface};

use super::samples;

/// Parameters nearer than this part of the domain differ only by a file's last digits.
const ROUND_OFF: f64 = 1e-8;

/// The area that a boundary encloses, roughly; positive if it runs anticlockwise.
pub(in crate::cad) fn signed_area(edges: &[Edge]) -> f64 {
    sampled_area(edges, |points| (2 * points).min(32))
}

/// Whether a boundary runs anticlockwise, judged finely enough for a sliver.
pub(in crate::cad) fn runs_anticlockwise(edges: &[Edge]) -> bool {
    sampled_area(edges, |points| 128 + 8 * points) > 0.0
}

/// `steps` gives the steps to take along a curve of so many control points.
fn sampled_area(edges: &[Edge], steps: fn(usize) -> usize) -> f64 {
    let along = |edge: &Edge| {
        let curve = &edge.parameters;
        samples(curve, steps(curve.points().len()))
            .map(|t| curve.point(t).truncate())
            .collect::<Vec<_>>()
    };
    let corners: Vec<DVec2> = edges.iter().flat_map(along).collect();
    let fan = |side: &[DVec2]| (side[0] - corners[0]).perp_dot(side[1] - corners[0]);
    corners.windows(2).map(fan).sum::<f64>() / 2.0
}

/// Roughly the longest side of the box round a boundary, as it lies on the surface.
pub(super) fn size_on(surface: &Surface, edges: &[Edge]) -> f64 {
    let curves = edges.iter().map(|edge| &edge.parameters);
    let points = curves.flat_map(|curve| samples(curve, 3).map(|t| curve.point(t).truncate()));
    Bounds::of(points.map(|at| surface.point(at))).map_or(0.0, Bounds::size)
}

/// The least and greatest parameters that a boundary reaches.
pub(super) fn range(edges: &[Edge]) -> (DVec2, DVec2) {
    let bounds = edges.iter().map(|edge| edge.parameters.bounds()).reduce(Bounds::union);
    bounds.map_or_else(Default::default, |bounds| (bounds.min.truncate(), bounds.max.truncate()))
}

/// Corners that follow a boundary closely enough to tell what it encloses.
pub(super) fn polygon(edges: &[Edge]) -> Vec<DVec2> {
    let curves = edges.iter().map(|edge| &edge.parameters);
    let steps = |curve: &Curve| samples(curve, 8 * (curve.points().len() - 1));
    curves.flat_map(|curve| steps(curve).map(|t| curve.point(t).truncate())).collect()
}

/// Whether a ray from the point crosses the polygon an odd number of times.
pub(super) fn encloses(polygon: &[DVec2], at: DVec2) -> bool {
    let crosses = |(from, to): &(&DVec2, &DVec2)| {
        (from.y > at.y) != (to.y > at.y)
            && at.x < from.x + (at.y - from.y) / (to.y - from.y) * (to.x - from.x)
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(crosses).count() % 2 == 1
}

pub(super) fn line(from: DVec2, to: DVec2) -> Result<Edge, NurbsError> {
    Curve::polyline(vec![from.extend(0.0), to.extend(0.0)]).map(Edge::new)
}

/// The boundary of a range of parameters.
pub(in crate::cad) fn rectangle(low: DVec2, high: DVec2) -> Result<Vec<Curve>, NurbsError> {
    let corners = [low, dvec2(high.x, low.y), high, dvec2(low.x, high.y), low];
    corners.windows(2).map(|side| line(side[0], side[1]).map(|edge| edge.parameters)).collect()
}

/// The least and greatest parameters of a boundary that only follows lines of constant u and v.
pub(in crate::cad) fn as_rectangle(surface: &Surface, edges: &[Edge]) -> Option<(DVec2, DVec2)> {
    let (start, end) = surface.domain();
    let reach = (end - start) * ROUND_OFF;
    let all = Bounds::of(edges.iter().flat_map(|edge| edge.parameters.points()).copied())?;
    let (low, high) = (all.min.truncate(), all.max.truncate());
    let follows_a_side = |edge: &Edge| {
        Bounds::of(edge.parameters.points().iter().copied()).is_some_and(|own| {
            (own.max.truncate().cmple(low + reach) | own.min.truncate().cmpge(high - reach)).any()
        })
    };
    let is_rectangle = edges.iter().all(follows_a_side)
        && signed_area(edges).abs() > (1.0 - 1e-6) * (high - low).element_product();
    is_rectangle.then(|| {
        let low = DVec2::select(low.cmple(start + reach), start, low);
        (low, DVec2::select(high.cmpge(end - reach), end, high))
    })
}

/// The boundary with a straight edge across each gap, such as one along a collapsed side.
pub(in crate::cad) fn closed(surface: &Surface, edges: &[Edge]) -> Result<Vec<Edge>, NurbsError> {
    let (start, end) = surface.domain();
    let mut all = Vec::new();
    for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
        all.push(edge.clone());
        let (from, to) = (edge.parameters.end().truncate(), next.parameters.start().truncate());
        if (to - from).abs().cmpgt((end - start) * 1e-3).any() {
            all.push(line(from, to)?);
        }
    }
    Ok(all)
}
