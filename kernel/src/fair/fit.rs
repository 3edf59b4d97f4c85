//! The penalised least-squares fit.
//!
//! Each step minimises the samples' distances from the surface's tangent planes (Blake and Isard's
//! tangent distance, damped), then slides each sample to its nearest point.

use glam::{DMat2, DMat3, DVec2, DVec3, dvec2};
use rayon::prelude::*;

use super::bounded::{Bounded, Limits};
use super::samples::{Sample, Source};
use super::size::Size;
use super::{FairError, FairOptions, net, penalty};
use crate::numerics::{SymmetricBand, outer_product};
use crate::nurbs::{Direction, Knots, Surface};

// These three are shares of the girth.
/// How loosely the first surface follows the samples.
const FIRST_SLACK: f64 = 3e-3;
/// About how far a sample may slide in one step.
const SLIDE: f64 = 0.02;
/// About how far it may slide in all.
const TETHER: f64 = 0.06;
/// No more than about this many samples are tethered, so that dense points slide as freely as sparse.
const TETHERED: usize = 1500;
/// Samples are dense if there are more than this many to a control point.
const DENSE: f64 = 2.0;

#[derive(Clone)]
pub(super) struct Fit {
    pub(super) surface: Surface,
    pub(super) samples: Vec<Sample>,
    pub(super) limits: Limits,
    size: Size,
    /// The standard deviation of the offsets.
    pub(super) scatter: f64,
    smoothing: f64,
    /// Whether a tolerance asks for every sample to be followed.
    follows_all: bool,
    bounded: Bounded,
}

/// The normal equations of the control points' x, y and z.
struct Equations<'a> {
    surface: &'a Surface,
    matrix: SymmetricBand,
    right: Vec<f64>,
}

impl Fit {
    /// A stiff first surface, on which the samples have found their places.
    pub(super) fn new(
        [along, round]: [Knots; 2],
        samples: Vec<Sample>,
        limits: Limits,
        size: Size,
        scatter: f64,
        options: &FairOptions,
    ) -> Result<Self, FairError> {
        let bounded = Bounded::new([&along, &round], &limits);
        let points = vec![samples[0].point; along.point_count() * round.point_count()];
        let surface = Surface::new(along, round, points, None)?;
        let mut fit = Self {
            surface,
            samples,
            limits,
            size,
            scatter,
            smoothing: options.smoothing,
            follows_all: options.tolerance.is_some(),
            bounded,
        };
        fit.step((FIRST_SLACK * size.girth()).max(scatter), true)?;
        Ok(fit)
    }

    /// Lets the surface out to the samples by degrees.
    pub(super) fn relax(&mut self) -> Result<(), FairError> {
        let mut slack = FIRST_SLACK * self.size.girth();
        while slack > self.slack() {
            self.step(slack, false)?;
            slack *= 0.7;
        }
        self.settle(4)
    }

    pub(super) fn settle(&mut self, steps: usize) -> Result<(), FairError> {
        (0..steps).try_for_each(|_| self.step(self.slack(), false))
    }

    /// The fit on a net with more knots, if there is anywhere to put them.
    pub(super) fn refined(&self, direction: Direction, count: usize) -> Option<Self> {
        let surface = net::refined(&self.surface, &self.samples, direction, count)?;
        let knots = [Direction::U, Direction::V].map(|direction| surface.knots(direction));
        let mut fit = Self { bounded: Bounded::new(knots, &self.limits), surface, ..self.clone() };
        fit.settle(3).ok()?;
        Some(fit)
    }

    /// The root mean square and the greatest of the misses.
    pub(super) fn misses(&self) -> (f64, f64) {
        let misses = || self.samples.iter().filter_map(Sample::miss);
        (mean(misses().map(|miss| miss * miss)).sqrt(), misses().fold(0.0, f64::max))
    }

    /// A measure of the misses that a few bad ones do not rule.
    pub(super) fn mean_miss(&self) -> f64 {
        mean(self.samples.iter().filter_map(Sample::miss))
    }

    /// How closely to follow the samples. Straining after more than the net can give makes it ripple.
    fn slack(&self) -> f64 {
        self.scatter.max(1.25 * self.mean_miss())
    }

    fn step(&mut self, slack: f64, is_first: bool) -> Result<(), FairError> {
        let (count, girth) = (3 * self.surface.points().len(), self.size.girth());
        let matrix = SymmetricBand::zeros(count, 9 * net::size(&self.surface)[1] + 11);
        let mut equations = Equations { surface: &self.surface, matrix, right: vec![0.0; count] };
        for sample in &self.samples {
            equations.pull(sample.at, sample.point, self.weight(sample, slack, is_first));
        }
        // A slack tether to where the samples began keeps the net from bunching up or folding.
        let tethered = self.samples.iter().filter(|sample| sample.source != Source::Chord);
        for sample in tethered.step_by(self.samples.len() / TETHERED + 1) {
            equations.pull(
                sample.start,
                sample.point,
                DMat3::IDENTITY * (TETHER * girth).hypot(sample.uncertainty).powi(-2),
            );
        }
        let Equations { mut matrix, mut right, .. } = equations;
        // Close points share their errors, as on one facet, so more of them do not call for a rougher surface.
        let density = self.samples.len() as f64 / self.surface.points().len() as f64;
        let stiffness =
            self.smoothing * if self.follows_all { 1.0 } else { (density / DENSE).max(1.0) };
        penalty::add(
            &mut matrix,
            &self.surface,
            stiffness,
            slack,
            is_first.then_some(0.01 * girth),
        );
        let damping = if is_first { 1e-6 } else { 1.0 } / girth.powi(2);
        for (index, value) in self.surface.points().iter().flat_map(DVec3::to_array).enumerate() {
            matrix.add(index, index, damping);
            right[index] += damping * value;
        }
        let points = self.bounded.solve(&matrix, &right, slack)?;
        self.surface = net::with_points(&self.surface, points)?;
        let surface = &self.surface;
        self.samples
            .par_iter_mut()
            .with_min_len(512)
            .for_each(|sample| slide(surface, sample, girth));
        Ok(())
    }

    /// The inverse of a sample's covariance: tight across the surface or its edge, and slack along it.
    fn weight(&self, sample: &Sample, slack: f64, is_first: bool) -> DMat3 {
        let own = slack.hypot(sample.uncertainty);
        if sample.source == Source::Chord {
            return DMat3::from_diagonal(DVec3::X + DVec3::Z) * own.powi(-2);
        }
        if is_first {
            return DMat3::IDENTITY * own.powi(-2) * if sample.is_held.any() { 1.0 } else { 0.3 };
        }
        let onto = |way: DVec3| outer_product(way, way);
        // A point that is no more than a point has no direction to slide in.
        let unit = |way: DVec3| if way.length() > 1e-6 { way.normalize() } else { DVec3::ZERO };
        let along = match (sample.is_held.x, sample.is_held.y) {
            (true, true) => DMat3::ZERO,
            (true, false) => onto(unit(sample.tangents[1])),
            (false, true) => onto(unit(sample.tangents[0])),
            (false, false) if sample.normal() == DVec3::ZERO => DMat3::ZERO,
            (false, false) => DMat3::IDENTITY - onto(sample.normal()),
        };
        // Huber's weight, so that what the net cannot follow does not drag its neighbours along.
        let is_robust = !sample.is_held.any() && sample.is_given();
        let excess = if is_robust { sample.point.distance(sample.foot) / (3.0 * own) } else { 1.0 };
        (DMat3::IDENTITY - along) * (own.powi(-2) / excess.max(1.0))
            + along * (SLIDE * self.size.girth()).hypot(own).powi(-2)
    }
}

impl Equations<'_> {
    /// Draws the surface's point at `at` toward `target`.
    fn pull(&mut self, at: DVec2, target: DVec3, weight: DMat3) {
        let (column, [along]) = self.surface.knots(Direction::U).basis::<4, 1>(at.x);
        let (row, [round]) = self.surface.knots(Direction::V).basis::<4, 1>(at.y);
        let rows = net::size(self.surface)[1];
        let basis: [f64; 16] = std::array::from_fn(|at| along[at / 4] * round[at % 4]);
        let first = |step: usize| 3 * ((column + step) * rows + row);
        let force = weight * target;
        for axis in 0..3 {
            // The unknowns of four control points in one column follow each other.
            let weight = weight.col(axis).to_array();
            let runs: [[f64; 12]; 4] = std::array::from_fn(|step| {
                std::array::from_fn(|at| basis[4 * step + at / 3] * weight[at % 3])
            });
            for (at, &share) in basis.iter().enumerate() {
                let (step, within) = (at / 4, 3 * (at % 4) + axis);
                let unknown = first(step) + within;
                self.right[unknown] += share * force[axis];
                (0..step).for_each(|before| {
                    self.matrix.add_run(unknown, first(before), &runs[before], share)
                });
                self.matrix.add_run(unknown, first(step), &runs[step][..=within], share);
            }
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.fold((0.0, 0.0_f64), |(sum, count), value| (sum + value, count + 1.0));
    sum / count.max(1.0)
}

/// Moves a sample toward its nearest point by Gauss-Newton steps, each halved until it gains.
fn slide(surface: &Surface, sample: &mut Sample, girth: f64) {
    let (low, high) = surface.domain();
    let (low, high) =
        (low.max(dvec2(low.x, sample.range[0])), high.min(dvec2(high.x, sample.range[1])));
    let mut now = surface.tangents(sample.at);
    for _ in 0..3 {
        let [point, along, round] = now;
        let free = |way: DVec3, is_held: bool| if is_held { DVec3::ZERO } else { way };
        let (along, round) = (free(along, sample.is_held.x), free(round, sample.is_held.y));
        let (cross, miss) = (along.dot(round), sample.point - point);
        let metric = DMat2::from_cols_array(&[
            along.length_squared() + 1e-6,
            cross,
            cross,
            round.length_squared() + 1e-6,
        ]);
        let step = (metric.inverse() * dvec2(along.dot(miss), round.dot(miss)))
            .clamp_length_max(0.03 * girth);
        if !step.is_finite() || step.length() < 1e-7 * girth {
            break;
        }
        let tried = [1.0, 0.4, 0.1].into_iter().map(|share| {
            let moved = DVec2::select(
                sample.is_held,
                sample.at,
                (sample.at + step * share).max(low).min(high),
            );
            (moved, surface.tangents(moved))
        });
        let Some(better) =
            { tried }.find(|tried| tried.1[0].distance(sample.point) < miss.length())
        else {
            break;
        };
        (sample.at, now) = better;
    }
    (sample.foot, sample.tangents) = (now[0], [now[1], now[2]]);
}
