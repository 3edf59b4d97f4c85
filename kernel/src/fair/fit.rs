//! The penalised least-squares fit.
//!
//! Each step minimises the samples' distances from the tangents of their stations (Blake and Isard's
//! tangent distance, damped), then slides each sample to its nearest point.

use glam::{DVec2, dvec2};
use rayon::prelude::*;

use super::bounded::{Bounded, Limits};
use super::net::Net;
use super::outline::{Role, Size};
use super::samples::{Row, Sample, Samples};
use super::{FairError, penalty};
use crate::numerics::SymmetricBand;
use crate::nurbs::Direction;

// These four are shares of the girth.
/// How loosely the first surface follows the samples.
const FIRST_SLACK: f64 = 3e-3;
/// About how far a sample may slide in one step.
const SLIDE: f64 = 0.02;
/// About how far it may slide in all.
const TETHER: f64 = 0.06;
/// How loosely the surface is steered where it will be trimmed away.
const STEERING: f64 = 0.03;

#[derive(Clone)]
pub(super) struct Fit {
    pub(super) net: Net,
    pub(super) samples: Samples,
    limits: Limits,
    size: Size,
    /// The standard deviation of the offsets.
    scatter: f64,
    stiffness: f64,
    bounded: Bounded,
}

/// One equation: `direction` · (the surface's point − `target`) = 0, give or take `slack`.
struct Pull {
    direction: DVec2,
    target: DVec2,
    slack: f64,
}

impl Fit {
    pub(super) fn new(
        net: Net,
        samples: Samples,
        limits: Limits,
        size: Size,
        scatter: f64,
        stiffness: f64,
    ) -> Result<Self, FairError> {
        let bounded = Bounded::new(&net, &samples, limits);
        let mut fit = Self { net, samples, limits, size, scatter, stiffness, bounded };
        // The samples first find their places on a stiff surface, which is then let out to them.
        let mut slack = FIRST_SLACK * size.girth();
        fit.step(slack.max(scatter), true)?;
        while slack > fit.slack() {
            fit.step(slack, false)?;
            slack *= 0.7;
        }
        fit.settle(8)?;
        Ok(fit)
    }

    pub(super) fn settle(&mut self, steps: usize) -> Result<(), FairError> {
        (0..steps).try_for_each(|_| self.step(self.slack(), false))
    }

    /// The fit on a net with more knots, if there is anywhere to put them.
    pub(super) fn refined(&self, direction: Direction, count: usize) -> Option<Self> {
        let net = self.net.refined(&self.samples, direction, count)?;
        let mut fit =
            Self { bounded: Bounded::new(&net, &self.samples, self.limits), net, ..self.clone() };
        fit.settle(3).ok()?;
        Some(fit)
    }

    /// The root mean square and the greatest of the misses, in the stations' planes.
    pub(super) fn misses(&self) -> (f64, f64) {
        let misses = || self.samples.all().filter_map(Sample::miss);
        (mean(misses().map(|miss| miss * miss)).sqrt(), misses().fold(0.0, f64::max))
    }

    /// A measure of the misses that a few bad ones do not rule.
    pub(super) fn mean_miss(&self) -> f64 {
        mean(self.samples.all().filter_map(Sample::miss))
    }

    /// How closely to follow the samples. Straining after more than the net can give makes it ripple.
    fn slack(&self) -> f64 {
        self.scatter.max(1.25 * self.mean_miss())
    }

    fn step(&mut self, slack: f64, is_first: bool) -> Result<(), FairError> {
        let (count, rows) = (2 * self.net.points.len(), self.net.rows());
        let mut matrix = SymmetricBand::zeros(count, 6 * rows + 7);
        let mut right = vec![0.0; count];
        for batch in self.samples.rows.chunks(256) {
            let blocks: Vec<_> = batch
                .par_iter()
                .with_min_len(32)
                .map(|row| self.station_equations(row, slack, is_first))
                .collect();
            batch
                .iter()
                .zip(blocks)
                .for_each(|(row, block)| self.spread(row.x, &block, &mut matrix, &mut right));
        }
        penalty::add(
            &mut matrix,
            &self.net,
            self.stiffness,
            slack,
            is_first.then_some(0.01 * self.size.girth()),
        );
        let damping = if is_first { 1e-6 } else { 1.0 } / self.size.girth().powi(2);
        for (index, value) in self.net.points.iter().flat_map(DVec2::to_array).enumerate() {
            matrix.add(index, index, damping);
            right[index] +=
                damping * if is_first { self.size.lowest * (index % 2) as f64 } else { value };
        }
        self.net.points = self.bounded.solve(&matrix, &right, slack)?;
        let (net, strips) = (&self.net, &self.samples.strips);
        self.samples.rows.par_iter_mut().with_min_len(32).for_each(|row| slide(net, strips, row));
        Ok(())
    }

    fn pulls(&self, sample: &Sample, slack: f64, is_first: bool) -> [Option<Pull>; 3] {
        let (at, girth) = (sample.mark.at, self.size.girth());
        let pull = |direction, target, slack| Some(Pull { direction, target, slack });
        let stay =
            pull(sample.tangent, sample.foot, if is_first { slack * 3.0 } else { SLIDE * girth });
        let own = slack.hypot(sample.doubt);
        let loosely = slack.max(0.003 * girth);
        match (sample.mark.role, sample.is_pinned) {
            (Role::On | Role::Corner, true) => {
                [pull(DVec2::X, at, own), pull(DVec2::Y, at, own), None]
            }
            (Role::On | Role::Corner, false) => {
                // Huber's weight, so that what the net cannot follow does not drag its neighbours along.
                let excess = sample.miss().unwrap_or(0.0) / (3.0 * slack);
                [pull(sample.normal(), at, own * excess.max(1.0).sqrt()), stay, None]
            }
            (Role::KeelBetween(low, high), _) => {
                let bound = dvec2(0.0, sample.foot.y.clamp(low, high));
                let doubt = 0.15 * (high - low) * if at.y == low { 0.3 } else { 1.0 };
                [
                    pull(DVec2::X, at, slack),
                    pull(DVec2::Y, at, slack.hypot(doubt)),
                    pull(DVec2::Y, bound, slack).filter(|_| bound.y != sample.foot.y),
                ]
            }
            (Role::Clear, is_pinned) => {
                let steer = pull(
                    DVec2::X,
                    sample.start.1,
                    if is_first { 3.0 * slack } else { STEERING * girth },
                );
                let level = if is_pinned { pull(DVec2::Y, at, loosely) } else { stay };
                let outward =
                    if is_pinned || sample.normal().x <= 0.0 { DVec2::X } else { sample.normal() };
                [steer, level, pull(outward, at, slack).filter(|_| sample.foot.x >= 0.0)]
            }
            (Role::Guide, _) => {
                [pull(DVec2::X, at, 0.02 * girth), pull(DVec2::Y, at, loosely), None]
            }
        }
    }

    /// The normal equations of one station's own control points: for each unknown, its entries from
    /// the diagonal leftward, and then its right-hand side.
    fn station_equations(&self, row: &Row, slack: f64, is_first: bool) -> Vec<[f64; 9]> {
        let mut block = vec![[0.0; 9]; 2 * self.net.rows()];
        let mut add = |v: f64, pulls: [Option<Pull>; 3]| {
            let (first, [basis]) = self.net.v.basis::<4, 1>(v);
            for pull in pulls.into_iter().flatten() {
                let direction = pull.direction / pull.slack;
                let factors: [f64; 8] =
                    std::array::from_fn(|index| basis[index / 2] * direction[index % 2]);
                for (index, entries) in block[2 * first..2 * first + 8].iter_mut().enumerate() {
                    (0..=index)
                        .for_each(|back| entries[back] += factors[index] * factors[index - back]);
                    entries[8] += factors[index] * direction.dot(pull.target);
                }
            }
        };
        row.samples.iter().for_each(|sample| add(sample.v, self.pulls(sample, slack, is_first)));
        // A slack tether to where the samples began keeps the net from bunching up or folding.
        let tether = TETHER * self.size.girth();
        for (v, target) in
            row.samples.iter().step_by(row.samples.len() / 24 + 1).map(|sample| sample.start)
        {
            let [y, z] =
                DVec2::AXES.map(|direction| Some(Pull { direction, target, slack: tether }));
            add(v, [y, z, None]);
        }
        block
    }

    /// Shares a station's equations among the columns of the net that act on it.
    fn spread(&self, x: f64, block: &[[f64; 9]], matrix: &mut SymmetricBand, right: &mut [f64]) {
        let (first, [basis]) = self.net.u.basis::<4, 1>(x);
        let start = |column: usize| (first + column) * block.len();
        for a in 0..=self.net.u.degree() {
            for (index, entries) in block.iter().enumerate() {
                right[start(a) + index] += basis[a] * entries[8];
                for (b, back) in (0..=a).flat_map(|b| (0..=index.min(7)).map(move |back| (b, back)))
                {
                    let entry = basis[a] * basis[b] * entries[back];
                    matrix.add(start(a) + index, start(b) + index - back, entry);
                    if b < a && back > 0 {
                        matrix.add(start(a) + index - back, start(b) + index, entry);
                    }
                }
            }
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.fold((0.0, 0.0_f64), |(sum, count), value| (sum + value, count + 1.0));
    sum / count.max(1.0)
}

/// Moves each sample to its nearest point, without passing its neighbours or a pinned sample.
fn slide(net: &Net, strips: &[f64], row: &mut Row) {
    let (station, girth) = (net.station(row.x), strips[strips.len() - 1]);
    let mut low = 0.0;
    let mut fences: Vec<f64> =
        row.samples.iter().filter(|sample| sample.is_pinned).map(|sample| sample.v).rev().collect();
    for sample in &mut row.samples {
        if sample.is_pinned {
            low = fences.pop().unwrap_or(low);
        } else {
            let high = fences.last().map_or(girth, |fence| fence - 1e-9 * girth).max(low);
            for _ in 0..3 {
                let [point, tangent, bend] = net.evaluate(&station, sample.v);
                let speed = tangent.length_squared();
                let step = tangent.dot(sample.mark.at - point)
                    / (speed + bend.dot(point - sample.mark.at).max(0.0));
                let step =
                    if step.is_finite() { step.clamp(-0.02 * girth, 0.02 * girth) } else { 0.0 };
                sample.v = (sample.v + step).clamp(low, high);
            }
        }
        let [point, tangent, _] = net.evaluate(&station, sample.v);
        (sample.foot, sample.tangent) = (point, tangent.normalize_or(sample.tangent));
    }
}
