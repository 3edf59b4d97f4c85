//! Putting the curves of a boundary head to tail.

use glam::DVec3;
use hullform_kernel::nurbs::Curve;

use crate::cad::join::size_of;

/// Sorting takes time with the square of the count, and longer boundaries come from programs that
/// keep them in order.
const MOST_TO_SORT: usize = 2000;

/// The curves as they are, unless another order or direction closes the boundary much better.
pub(super) fn in_order(curves: Vec<Curve>) -> Vec<Curve> {
    let ends: Vec<[DVec3; 2]> = curves.iter().map(|curve| [curve.start(), curve.end()]).collect();
    let given: Vec<_> = (0..curves.len()).map(|index| (index, 0)).collect();
    let gaps = total_gap(&ends, &given);
    if gaps <= 1e-4 * size_of(&curves) || curves.len() > MOST_TO_SORT {
        return curves;
    }
    let sorted = nearest_first(&ends);
    if total_gap(&ends, &sorted) >= 0.5 * gaps {
        return curves;
    }
    let directed = |(index, entry): (usize, usize)| {
        if entry == 0 { curves[index].clone() } else { curves[index].reversed() }
    };
    sorted.into_iter().map(directed).collect()
}

/// An order lists each curve with the end, 0 or 1, by which it is entered.
fn total_gap(ends: &[[DVec3; 2]], order: &[(usize, usize)]) -> f64 {
    let steps = order.iter().zip(order.iter().cycle().skip(1));
    steps.map(|(from, to)| ends[from.0][1 - from.1].distance(ends[to.0][to.1])).sum()
}

fn nearest_first(ends: &[[DVec3; 2]]) -> Vec<(usize, usize)> {
    let (mut order, mut reached) = (vec![(0, 0)], ends[0][1]);
    let mut left: Vec<_> = (1..ends.len()).flat_map(|index| [(index, 0), (index, 1)]).collect();
    loop {
        let gap = |&(index, entry): &(usize, usize)| ends[index][entry].distance_squared(reached);
        let Some(next) = left.iter().copied().min_by(|a, b| gap(a).total_cmp(&gap(b))) else {
            return order;
        };
        left.retain(|other| other.0 != next.0);
        reached = ends[next.0][1 - next.1];
        order.push(next);
    }
}
