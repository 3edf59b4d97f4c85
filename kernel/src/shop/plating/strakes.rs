//! Lines off a round-bilge skin into strakes.
//!
//! Strakes follow the levels of a harmonic field that is zero along the lower edge and one along the
//! upper. On a long hull these share each girth evenly. The field is stiffer fore and aft, so that
//! they run straight out on a raked stem and do not hook round to meet it squarely.

use glam::{DVec2, DVec3};

use crate::planar::chained_keys;
use crate::shop::flatten::{Barriers, Element, Ordering, Patch, System};
use crate::shop::scale::Scale;

/// The cosine of the steepest run of the rim that still counts as keel or sheer, about 25 degrees.
const FORE_AND_AFT: f64 = 0.9;
/// How much stiffer the field is fore and aft than round the girth.
const STIFFENING: f64 = 6.0;
/// A keel or a sheer runs for at least this share of the patch's size. A shorter run is a corner of
/// something that has no fore-and-aft edge.
const SHORTEST_EDGE: f64 = 0.25;

/// The patch in `count` strakes of equal area, the lowest first. `None` if it has no lower and
/// upper edges that run fore and aft, as a transom has not.
pub(super) fn strakes(patch: &Patch, count: usize, scale: Scale) -> Option<Vec<Patch>> {
    let slack = scale.slack();
    let (mut patch, mut barriers) = (patch.clone().coarsened(slack).evened(slack), Barriers::new());
    let mut field = across(&patch, scale)?;
    let levels = equal_areas(&patch, &field, count);
    levels.iter().for_each(|&level| patch.cut(&mut field, level, &mut barriers));
    let band = |corners: [usize; 3]| {
        let mean = corners.iter().map(|&corner| field[corner]).sum::<f64>() / 3.0;
        levels.partition_point(|&level| level < mean)
    };
    let mut bands = vec![Vec::new(); count];
    patch.triangles.iter().for_each(|triangle| bands[band(triangle.corners)].push(*triangle));
    Some(
        bands
            .into_iter()
            .flat_map(|band| patch.part(band.into_iter()).pieces(|_, _, _| true))
            .collect(),
    )
}

fn across(patch: &Patch, scale: Scale) -> Option<Vec<f64>> {
    let point = |vertex: usize| patch.vertices[vertex].point;
    let length = |ring: &[usize]| {
        ring.array_windows().map(|&[a, b]| point(a).distance(point(b))).sum::<f64>()
    };
    let rim =
        chained_keys(patch.rim()).into_iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
    let mut edges = [1.0, -1.0].map(|way| longest_run(&rim[1..], way, point));
    if edges.iter().any(|edge| length(edge) < SHORTEST_EDGE * patch.bounds().size()) {
        return None;
    }
    let height = |edge: &[usize]| {
        edge.iter().map(|&at| scale.up_and_out(point(at))).sum::<f64>() / edge.len() as f64
    };
    edges.sort_by(|a, b| height(a).total_cmp(&height(b)));
    let ordering = Ordering::new(patch)?;
    let mut system = System::<1>::new(&ordering);
    for element in Element::all(patch) {
        let forward = DVec2::from(element.axes.map(|axis| axis.x));
        for (way, stiffness) in [(DVec2::X, 1.0), (DVec2::Y, 1.0), (forward, STIFFENING - 1.0)] {
            system.add(element.slope_terms(way), 0.0, element.weight * stiffness);
        }
    }
    for (edge, level) in edges.iter().zip([0.0, 1.0]) {
        edge.iter().for_each(|&vertex| system.add([(vertex, [1.0])], level, 1e8));
    }
    Some(system.solve()?.into_flattened())
}

/// The stretch of a ring that gains most in running along x one way (Kadane's method).
fn longest_run(ring: &[usize], way: f64, point: impl Fn(usize) -> DVec3) -> Vec<usize> {
    let at = |step: usize| ring[step % ring.len()];
    let (mut best, mut best_gain) = (0..=0, 0.0);
    let (mut start, mut gain) = (0, 0.0);
    for end in 1..2 * ring.len() {
        let step = point(at(end)) - point(at(end - 1));
        gain += step.x * way - FORE_AND_AFT * step.with_y(0.3 * step.y).length();
        if gain <= 0.0 {
            (start, gain) = (end, 0.0);
        } else if gain > best_gain {
            (best, best_gain) = (start..=end, gain);
        }
    }
    best.map(at).collect()
}

fn equal_areas(patch: &Patch, field: &[f64], count: usize) -> Vec<f64> {
    let weighed = patch.triangles.iter().map(|triangle| {
        (
            triangle.corners.iter().map(|&corner| field[corner]).sum::<f64>() / 3.0,
            patch.area_of(triangle),
        )
    });
    let mut below: Vec<(f64, f64)> = weighed.collect();
    below.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut total = 0.0;
    for (_, area) in &mut below {
        total += *area;
        *area = total;
    }
    let level = |seam: usize| {
        below[below.partition_point(|at| at.1 < total * seam as f64 / count as f64)].0
    };
    (1..count).map(level).collect()
}
