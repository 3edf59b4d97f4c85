//! The penalised least-squares fit.
//!
//! Each step minimises the samples' distances from the tangents of their stations (Blake and Isard's
//! tangent distance, damped), then slides each sample to its nearest point.

use glam::{DVec2, dvec2};
use rayon::prelude::*;

use super::extend::SUBMERSION;
use super::net::Net;
use super::outline::{Role, Size};
use super::samples::{Row, Sample, Samples};
use super::{FairError, knob, penalty};
use crate::numerics::SymmetricBand;
use crate::nurbs::Direction;

/// What the surface may not pass.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The flat of side, if there is one.
    pub(super) widest: Option<f64>,
    /// The flat of bottom or the straight of the keel, if there is one.
    pub(super) lowest: Option<f64>,
    /// Whether the whole lower edge lies on the centreplane.
    pub(super) has_centreline: bool,
}

#[derive(Clone)]
pub(super) struct Fit {
    pub(super) net: Net,
    pub(super) samples: Samples,
    limits: Limits,
    size: Size,
    /// The standard deviation of the offsets.
    scatter: f64,
    stiffness: f64,
    /// For each unknown, the limit that it rests against.
    held: Vec<Option<f64>>,
}

/// One equation: `direction` · (the surface's point − `target`) = 0, give or take `slack`.
struct Pull {
    direction: DVec2,
    target: DVec2,
    slack: f64,
}

impl Fit {
    pub(super) fn new(net: Net, samples: Samples, limits: Limits, size: Size, scatter: f64, stiffness: f64) -> Result<Self, FairError> {
        let held = vec![None; 2 * net.points.len()];
        let mut fit = Self { net, samples, limits, size, scatter, stiffness, held };
        // The samples first find their places on a stiff surface, which is then let out to them.
        let mut slack = knob("F_START", 3e-3) * size.girth();
        fit.step(slack.max(scatter), true)?;
        while slack > fit.slack() {
            fit.step(slack, false)?;
            slack *= knob("F_RATE", 0.7);
        }
        fit.settle(knob("F_SETTLE", 8.0) as usize)?;
        Ok(fit)
    }

    pub(super) fn settle(&mut self, steps: usize) -> Result<(), FairError> {
        (0..steps).try_for_each(|_| self.step(self.slack(), false))
    }

    /// The fit on a net with more knots, if there is anywhere to put them.
    pub(super) fn refined(&self, direction: Direction, count: usize) -> Option<Self> {
        let net = self.net.refined(&self.samples, direction, count)?;
        let mut fit = Self { held: vec![None; 2 * net.points.len()], net, ..self.clone() };
        fit.settle(3).ok()?;
        Some(fit)
    }

    /// The root mean square and the greatest of the misses, in the stations' planes.
    pub(super) fn misses(&self) -> (f64, f64) {
        let (mut sum, mut count, mut greatest) = (0.0, 0.0_f64, 0.0_f64);
        for miss in self.samples.all().filter_map(Sample::miss) {
            (sum, count, greatest) = (sum + miss * miss, count + 1.0, greatest.max(miss));
        }
        ((sum / count.max(1.0)).sqrt(), greatest)
    }

    /// How closely to follow the samples. Straining after more than the net can give makes it ripple.
    fn slack(&self) -> f64 {
        self.scatter.max(knob("F_SLACK", 0.5) * self.misses().0)
    }

    fn step(&mut self, slack: f64, is_first: bool) -> Result<(), FairError> {
        let (count, rows) = (2 * self.net.points.len(), self.net.rows());
        let mut matrix = SymmetricBand::zeros(count, 6 * rows + 7);
        let mut right = vec![0.0; count];
        for batch in self.samples.rows.chunks(256) {
            let blocks: Vec<_> = batch.par_iter().with_min_len(32).map(|row| self.station_equations(row, slack, is_first)).collect();
            batch.iter().zip(blocks).for_each(|(row, block)| self.spread(row.x, &block, &mut matrix, &mut right));
        }
        penalty::add(&mut matrix, &self.net, self.stiffness, slack, is_first.then_some(knob("F_FRESH", 0.01) * self.size.girth()));
        let damping = if is_first { 1e-6 } else { 1.0 } / self.size.girth().powi(2);
        for (index, value) in self.net.points.iter().flat_map(DVec2::to_array).enumerate() {
            matrix.add(index, index, damping);
            right[index] += damping * if is_first { self.size.lowest * (index % 2) as f64 } else { value };
        }
        self.solve_within_limits(&matrix, &right, slack)?;
        let (net, strips) = (&self.net, &self.samples.strips);
        self.samples.rows.par_iter_mut().with_min_len(32).for_each(|row| slide(net, strips, row));
        Ok(())
    }

    fn pulls(&self, sample: &Sample, slack: f64, is_first: bool) -> [Option<Pull>; 3] {
        let (at, girth) = (sample.mark.at, self.size.girth());
        let pull = |direction, target, slack| Some(Pull { direction, target, slack });
        let submerged = dvec2(-SUBMERSION * self.size.half_beam, at.y);
        let stay = pull(sample.tangent, sample.foot, if is_first { slack * 3.0 } else { knob("F_TAU", 0.02) * girth });
        // Huber's weight, so that what the net cannot follow does not drag its neighbours along.
        let own = slack.hypot(sample.doubt) * (sample.miss().unwrap_or(0.0) / (4.0 * slack)).max(1.0).sqrt();
        match (sample.mark.role, sample.is_pinned) {
            (Role::On | Role::Corner, true) => [pull(DVec2::X, at, own), pull(DVec2::Y, at, own), None],
            (Role::On | Role::Corner, false) => [pull(sample.normal(), at, own), stay, None],
            (Role::KeelBetween(low, high), _) => {
                let bound = dvec2(0.0, sample.foot.y.clamp(low, high));
                let is_at_bound = (sample.foot.y - low).min(high - sample.foot.y) < 0.0;
                [pull(DVec2::X, at, slack), pull(DVec2::Y, at, slack.hypot(0.1 * (high - low))), pull(DVec2::Y, bound, slack).filter(|_| is_at_bound)]
            }
            (Role::Clear, is_pinned) => {
                let normal = if is_pinned { DVec2::X } else { sample.normal() };
                let intrudes = normal.dot(at - sample.foot) <= 0.0;
                let steer = if is_first { pull(DVec2::X, sample.foot, 3.0 * slack) } else { pull(DVec2::X, submerged, knob("F_STEER", 0.1) * girth) };
                let level = if is_pinned { pull(DVec2::Y, at, slack.max(0.003 * girth)) } else { stay };
                [steer, level, pull(normal, at, slack).filter(|_| intrudes)]
            }
            (Role::Guide, _) => [pull(DVec2::X, at, 0.05 * girth), pull(DVec2::Y, at, slack.max(0.003 * girth)), None],
        }
    }

    /// The normal equations of one station's own control points: for each unknown, its entries from
    /// the diagonal leftward, and then its right-hand side.
    fn station_equations(&self, row: &Row, slack: f64, is_first: bool) -> Vec<[f64; 9]> {
        let mut block = vec![[0.0; 9]; 2 * self.net.rows()];
        for sample in &row.samples {
            let (first, [basis]) = self.net.v.basis::<4, 1>(sample.v);
            for pull in self.pulls(sample, slack, is_first).into_iter().flatten() {
                let factors: [f64; 8] = std::array::from_fn(|index| basis[index / 2] * pull.direction[index % 2] / pull.slack);
                let wanted = pull.direction.dot(pull.target) / pull.slack;
                for (index, entries) in block[2 * first..2 * first + 8].iter_mut().enumerate() {
                    (0..=index).for_each(|back| entries[back] += factors[index] * factors[index - back]);
                    entries[8] += factors[index] * wanted;
                }
            }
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
                for (b, back) in (0..=a).flat_map(|b| (0..=index.min(7)).map(move |back| (b, back))) {
                    let entry = basis[a] * basis[b] * entries[back];
                    matrix.add(start(a) + index, start(b) + index - back, entry);
                    if b < a && back > 0 {
                        matrix.add(start(a) + index - back, start(b) + index, entry);
                    }
                }
            }
        }
    }

    /// The least and greatest value of each unknown. A surface lies within the limits of its net.
    fn ranges(&self) -> Vec<(f64, f64)> {
        let (knots, order) = (self.net.u.values(), self.net.u.degree() + 1);
        let submerged: Vec<f64> = self.samples.rows.iter().filter(|row| row.is_submerged).map(|row| row.x).collect();
        let mut ranges = Vec::with_capacity(self.held.len());
        for support in knots.windows(order + 1) {
            let may_cross = submerged.iter().any(|&x| x > support[0] && x < support[order] || support[1..order].contains(&x));
            for row in 0..self.net.rows() {
                let least = if may_cross && row > 0 { f64::MIN } else { 0.0 };
                let most = if row == 0 && self.limits.has_centreline { 0.0 } else { self.limits.widest.unwrap_or(f64::MAX) };
                ranges.extend([(least, most), (self.limits.lowest.unwrap_or(f64::MIN), f64::MAX)]);
            }
        }
        ranges
    }

    /// An active-set method: an unknown that passes a limit is held there by a stiff spring, and let
    /// go once it pulls away. The set carries over from step to step.
    fn solve_within_limits(&mut self, matrix: &SymmetricBand, right: &[f64], slack: f64) -> Result<(), FairError> {
        let ranges = self.ranges();
        let spring = 1e7 / slack.powi(2);
        for attempt in 0.. {
            let (mut matrix, mut values) = (matrix.clone(), right.to_vec());
            for (index, limit) in self.held.iter().enumerate().filter_map(|(index, limit)| Some((index, (*limit)?))) {
                matrix.add(index, index, spring);
                values[index] += spring * limit;
            }
            matrix.factor().ok_or(FairError::NoSolution)?.solve(&mut values);
            let mut excess = 0.0_f64;
            for ((value, held), &(least, most)) in values.iter_mut().zip(&mut self.held).zip(&ranges) {
                let within = value.clamp(least, most);
                excess = excess.max((*value - within).abs());
                *held = (within != *value || least == most).then_some(within).or(held.filter(|_| attempt > 0));
                *value = within;
            }
            if excess < 0.3 * slack || attempt == 6 {
                self.net.points = values.as_chunks::<2>().0.iter().copied().map(DVec2::from_array).collect();
                break;
            }
        }
        if self.net.points.iter().all(|point| point.is_finite()) { Ok(()) } else { Err(FairError::NoSolution) }
    }
}

/// Moves each sample to its nearest point, without passing its neighbours or a pinned sample.
fn slide(net: &Net, strips: &[f64], row: &mut Row) {
    let (station, girth) = (net.station(row.x), strips[strips.len() - 1]);
    let mut low = 0.0;
    let mut fences: Vec<f64> = row.samples.iter().filter(|sample| sample.is_pinned).map(|sample| sample.v).rev().collect();
    for sample in &mut row.samples {
        if sample.is_pinned {
            low = fences.pop().unwrap_or(low);
        } else {
            let high = fences.last().map_or(girth, |fence| fence - 1e-9 * girth).max(low);
            for _ in 0..3 {
                let [point, tangent, bend] = net.evaluate(&station, sample.v);
                let speed = tangent.length_squared();
                let step = tangent.dot(sample.mark.at - point) / (speed + bend.dot(point - sample.mark.at).max(0.0));
                let step = if step.is_finite() { step.clamp(-0.02 * girth, 0.02 * girth) } else { 0.0 };
                sample.v = (sample.v + step).clamp(low, high);
            }
        }
        let [point, tangent, _] = net.evaluate(&station, sample.v);
        (sample.foot, sample.tangent) = (point, tangent.normalize_or(sample.tangent));
    }
}
