//! Divided differences of a table's half-breadths, along the hull and round the girth at once.

use glam::DVec3;

use super::table::Table;
use crate::model::OffsetKind;
use crate::numerics::normal_deviation;
use crate::typos::{Difference, unit_weights};

/// The least scatter, as a share of half-beam plus depth.
const LEAST_SCATTER: f64 = 1e-5;
/// The differences of the half-breadths: their orders along the hull and round the girth, and their
/// weights, which were fitted with those of a crossed line.
const DIFFERENCES: [([usize; 2], f64); 4] =
    [([0, 4], 0.26), ([3, 1], 0.25), ([2, 3], 0.14), ([4, 2], 0.15)];
/// The orders by which scatter is judged. The highest hold least of the shape.
const SCATTER_ORDERS: [[usize; 2]; 5] = [[4, 4], [4, 2], [2, 4], [2, 2], [0, 4]];
/// Fewer differences than this say too little of the scatter, and more than that add nothing.
const SCATTER_COUNTS: [usize; 2] = [30, 2000];

impl Table<'_> {
    /// The differences by which typos are judged.
    pub(super) fn weighted_differences(
        &self,
        arcs: &[Vec<usize>],
        at: &[DVec3],
    ) -> Vec<Difference> {
        let weighted = |(orders, weight)| {
            self.differences(arcs, orders, at, 1).map(move |own| Difference { weight, ..own })
        };
        DIFFERENCES.into_iter().flat_map(weighted).collect()
    }

    /// Every `step`-th difference of these orders, along the hull and round the girth.
    fn differences(
        &self,
        arcs: &[Vec<usize>],
        [along, round]: [usize; 2],
        at: &[DVec3],
        step: usize,
    ) -> impl Iterator<Item = Difference> {
        // Breadth grows as the root of the height above a flat or round bottom.
        let foot = |station: &Vec<usize>| {
            let hull = station.iter().filter(|&&point| self.is_hull(point));
            hull.map(|&point| at[point].z).fold(f64::INFINITY, f64::min)
        };
        let feet: Vec<f64> = self.stations.iter().map(foot).collect();
        let difference = move |first: &[usize]| {
            let (mut columns, mut terms) = (vec![first.to_vec()], Vec::new());
            for last in 0..along {
                let next = |&point: &usize| {
                    self.next[point].filter(|_| self.kind(point) != OffsetKind::Keel)
                };
                columns.push(columns[last].iter().map(next).collect::<Option<_>>()?);
            }
            let xs: Vec<f64> = columns.iter().map(|column| at[column[0]].x).collect();
            for (column, across) in columns.iter().zip(unit_weights(&xs)) {
                let station = self.places[column[0]].0;
                let levels: Vec<f64> =
                    column.iter().map(|&own| (at[own].z - feet[station]).sqrt()).collect();
                let is_upright = levels.windows(2).all(|pair| pair[0] < pair[1]);
                (is_upright && column.iter().all(|&own| self.places[own].0 == station))
                    .then_some(())?;
                terms.extend(
                    column.iter().zip(unit_weights(&levels)).map(|(&own, up)| (own, across * up)),
                );
            }
            Some(Difference { terms, weight: 1.0 }).filter(|own| own.value(at).is_finite())
        };
        arcs.iter().flat_map(move |arc| arc.windows(round + 1)).step_by(step).filter_map(difference)
    }

    /// The standard deviation of the offsets about a fair surface, and no less than rounding gives.
    pub(super) fn scatter(&self, at: &[DVec3]) -> f64 {
        let ([fewest, most], arcs, rounding) =
            (SCATTER_COUNTS, self.arcs(), self.digits.rounding());
        let estimate = |orders: [usize; 2]| {
            let all = self.differences(&arcs, orders, at, at.len() / most + 1);
            let mut sizes: Vec<f64> = all.map(|difference| difference.value(at).abs()).collect();
            // Flats have no scatter and say nothing of it elsewhere, unless nearly all is flat.
            let is_curved = |size: &f64| *size > 1e-3 * rounding;
            if 3 * sizes.iter().copied().filter(is_curved).count() > sizes.len() {
                sizes.retain(is_curved);
            }
            // Shape and typos swell the larger ones.
            (sizes.len() >= fewest).then(|| normal_deviation(sizes))
        };
        let least = SCATTER_ORDERS.into_iter().filter_map(estimate).reduce(f64::min);
        least.unwrap_or(0.0).max(rounding).max(LEAST_SCATTER * self.size)
    }
}
