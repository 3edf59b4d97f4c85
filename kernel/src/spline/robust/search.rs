//! The search for the likeliest hypothesis of the points.
//!
//! Two blunders can hide each other, so the search keeps several hypotheses at each depth, and goes
//! on for a while after it has stopped gaining.

use glam::DVec3;

use super::data::{Data, Hypothesis, LEAST_NOISE};
use super::model::Model;
use crate::numerics::minimum_between;
use crate::spline::Fitter;

/// Minus twice the logarithm of the chance of each thing at any one point. A blunder's also counts
/// its size, which is taken to be as likely in one decade as in another.
const BLUNDER: f64 = 11.0;
const TURN: f64 = 5.0;
const KNUCKLE: f64 = 6.0;
/// The same for a line whose roughness follows its curvature.
const GRADED: f64 = 4.0;
/// Added for a blunder at or next to an end, and for a knuckle between points.
const UNUSUAL: f64 = 5.0;
/// The fewest points that must be left.
const FEWEST: usize = 5;
/// Past this many points, the search is narrow.
const MANY: usize = 80;
/// The most things that the search adds to a hypothesis one by one.
const DEEPEST: usize = 30;

/// A hypothesis and what follows from it.
#[derive(Clone)]
pub(super) struct Evaluation {
    pub(super) hypothesis: Hypothesis,
    /// For each blunder, where the others put it and the standard deviation of that.
    pub(super) expected: Vec<(DVec3, f64)>,
    pub(super) noise: f64,
    /// Lower is likelier.
    pub(super) score: f64,
}

struct Search<'a> {
    data: &'a Data,
    fitter: &'a Fitter,
}

/// `typos` are the points, in order, that are left out to start with.
pub(super) fn best_hypothesis(data: &Data, fitter: &Fitter, typos: Vec<usize>) -> Evaluation {
    let (search, count) = (Search { data, fitter }, data.points.len());
    let inner = fitter.knuckles.iter().filter(|&&index| index > 0 && index < count - 1);
    let marked = Hypothesis::default()
        .with(|hypothesis| hypothesis.knuckles.extend(inner.map(|&index| index as f64)));
    let mut starts = vec![marked.clone()];
    if !typos.is_empty() && count >= typos.len() + FEWEST {
        starts.push(Hypothesis { blunders: typos, ..marked });
    }
    let mut beam: Vec<Evaluation> =
        starts.into_iter().map(|start| search.evaluated(start)).collect();
    beam.sort_by(|a, b| a.score.total_cmp(&b.score));
    let (mut best, mut in_vain) = (beam[0].clone(), 0);
    let (width, patience) = if count > MANY { (2, 2) } else { (4, 3) };

    for _ in 0..(count / 2).min(DEEPEST) {
        let mut hypotheses: Vec<Hypothesis> = Vec::new();
        for hypothesis in beam.iter().flat_map(|evaluation| search.next_hypotheses(evaluation)) {
            if !hypotheses.contains(&hypothesis) {
                hypotheses.push(hypothesis);
            }
        }
        beam = hypotheses.into_iter().map(|hypothesis| search.evaluated(hypothesis)).collect();
        beam.sort_by(|a, b| a.score.total_cmp(&b.score));
        beam.truncate(width);
        match beam.first() {
            Some(first) if first.score < best.score => (best, in_vain) = (first.clone(), 0),
            _ if in_vain + 1 == patience => break,
            _ => in_vain += 1,
        }
    }
    search.pruned(best)
}

impl Search<'_> {
    fn model(&self, hypothesis: &Hypothesis) -> Option<Model> {
        Model::new(self.data, hypothesis, self.data.stride, 1).ok()
    }

    fn evaluated(&self, hypothesis: Hypothesis) -> Evaluation {
        let Some(model) = self.model(&hypothesis) else {
            return Evaluation {
                hypothesis,
                expected: Vec::new(),
                noise: LEAST_NOISE,
                score: f64::MAX,
            };
        };
        let solved = model.solved(LEAST_NOISE);
        let coefficients = solved.qr.solution();
        let between = hypothesis.knuckles.iter().filter(|place| place.fract() != 0.0).count();
        let mut score = solved.deviance
            + TURN * hypothesis.turns.len() as f64
            + KNUCKLE * hypothesis.knuckles.len() as f64
            + UNUSUAL * between as f64
            + GRADED * f64::from(hypothesis.is_graded);
        // The more points there are, the further the furthest good one strays.
        let blunder = BLUNDER + 2.0 * (self.data.points.len() as f64 / 20.0).max(1.0).ln();
        let mut expected = Vec::new();
        for &index in &hypothesis.blunders {
            let row = model.at_point(index);
            let (point, uncertainty) =
                (row.times(&coefficients), solved.noise * (1.0 + solved.qr.variance(&row)).sqrt());
            let size = point
                .distance(self.data.points[index])
                .max(3.0 * uncertainty)
                .max(10.0 * LEAST_NOISE);
            score += blunder
                + 2.0 * self.data.freedom() * size.ln()
                + if index.min(self.data.points.len() - 1 - index) < 2 { UNUSUAL } else { 0.0 };
            expected.push((point, uncertainty));
        }
        Evaluation { hypothesis, expected, noise: solved.noise, score }
    }

    fn is_end(&self, index: usize) -> bool {
        index == 0 || index + 1 == self.data.points.len()
    }

    /// Each kept point with its studentised residual, the largest first.
    fn residuals(&self, hypothesis: &Hypothesis) -> Vec<(usize, f64)> {
        let Some(model) = self.model(hypothesis) else { return Vec::new() };
        let solved = model.solved(LEAST_NOISE);
        let coefficients = solved.qr.solution();
        let residual = |&index: &usize| {
            let row = model.at_point(index);
            // Where many points share a span, none has much leverage.
            let leverage = if self.data.stride > 8 { 0.0 } else { solved.qr.variance(&row) };
            (
                index,
                row.times(&coefficients).distance(self.data.points[index])
                    / (solved.noise * (1.0 - leverage).max(1e-12).sqrt()),
            )
        };
        let mut residuals: Vec<_> = model.kept.iter().map(residual).collect();
        // Round-off must not choose between the equal residuals of a symmetric line.
        residuals.sort_by_key(|&(_, size)| std::cmp::Reverse((size * 1e5) as u64));
        residuals
    }

    fn next_hypotheses(&self, evaluation: &Evaluation) -> Vec<Hypothesis> {
        let (hypothesis, last) = (&evaluation.hypothesis, self.data.points.len() - 1);
        let (kept, residuals) = (self.data.kept(hypothesis), self.residuals(hypothesis));
        let mut hypotheses =
            vec![hypothesis.with(|hypothesis| hypothesis.is_graded = last >= 2 * FEWEST)];
        hypotheses.retain(|graded| graded != hypothesis);
        for (rank, &(index, _)) in residuals.iter().take(5).enumerate() {
            if self.may_leave_out(index, hypothesis, &kept) {
                hypotheses.push(hypothesis.with(|hypothesis| hypothesis.blunders.push(index)));
            }
            // Two side by side pass for a turn, and leaving out either alone gains nothing.
            for beside in [index.wrapping_sub(1), index + 1].into_iter().filter(|_| rank < 2) {
                let one = hypothesis.with(|hypothesis| hypothesis.blunders.push(index));
                let is_inner = |own: usize| kept.contains(&own) && !self.is_end(own);
                if is_inner(index)
                    && is_inner(beside)
                    && self.may_leave_out(index, hypothesis, &kept)
                    && self.may_leave_out(beside, &one, &self.data.kept(&one))
                {
                    hypotheses.push(one.with(|hypothesis| hypothesis.blunders.push(beside)));
                }
            }
            if rank < 3 && kept.len() > FEWEST {
                hypotheses.push(hypothesis.with(|hypothesis| hypothesis.turns.push(index)));
                if self.has_room_for_knuckle(index as f64, hypothesis, &kept) {
                    hypotheses
                        .push(hypothesis.with(|hypothesis| hypothesis.knuckles.push(index as f64)));
                }
            }
            if rank == 0 {
                hypotheses.extend(self.knuckle_near(index, hypothesis, evaluation.score + UNUSUAL));
            }
        }
        hypotheses
    }

    fn may_leave_out(&self, index: usize, hypothesis: &Hypothesis, kept: &[usize]) -> bool {
        let is_spared =
            self.fitter.held.contains(&index) || hypothesis.knuckles.contains(&(index as f64));
        let has_enough =
            kept.len() > FEWEST && 3 * (hypothesis.blunders.len() + 1) <= self.data.points.len();
        has_enough && !is_spared && (!self.is_end(index) || self.is_wild_end(index, kept))
    }

    /// Lines often round off hard at an end, so an end is doubted only if it hooks back or flies off.
    fn is_wild_end(&self, index: usize, kept: &[usize]) -> bool {
        let Some(x) = &self.data.abscissae else { return false };
        let run: [usize; 5] =
            std::array::from_fn(|i| if index == 0 { kept[i] } else { kept[kept.len() - 1 - i] });
        let slopes = [0, 1, 2, 3].map(|i| {
            (self.data.points[run[i + 1]].x - self.data.points[run[i]].x)
                / (x[run[i + 1]] - x[run[i]])
        });
        let [own, next, third] = [0, 1, 2].map(|i| slopes[i + 1] - slopes[i]);
        let usual = next.abs().max(third.abs());
        (own * (next + third) <= 0.0 && own.abs() > 3.0 * usual)
            || own.abs() > 3.0 * slopes[1].abs() + 10.0 * usual
    }

    /// A corner is told from a blunder only by two good points on each side of it.
    fn has_room_for_knuckle(&self, place: f64, hypothesis: &Hypothesis, kept: &[usize]) -> bool {
        let before = kept.partition_point(|&index| (index as f64) < place);
        let after = kept.len() - kept.partition_point(|&index| index as f64 <= place);
        let least = if place.fract() == 0.0 { 2 } else { 3 };
        before.min(after) >= least
            && hypothesis
                .knuckles
                .iter()
                .all(|other| (other - place).abs() >= 2.0 * self.data.stride as f64)
    }

    /// The best knuckle between the points near this one, if a first guess scores under `hope`.
    fn knuckle_near(&self, index: usize, hypothesis: &Hypothesis, hope: f64) -> Option<Hypothesis> {
        let kept = self.data.kept(hypothesis);
        let with = |place: f64| hypothesis.with(|hypothesis| hypothesis.knuckles.push(place));
        let score = |place: f64| match self.has_room_for_knuckle(place, hypothesis, &kept) {
            true => self.evaluated(with(place)).score,
            false => f64::MAX,
        };
        let reach = self.data.stride as f64 / 2.0;
        let sides =
            [-reach, reach].map(|offset| (index as f64 + offset, score(index as f64 + offset)));
        let (middle, promise) = if sides[0].1 <= sides[1].1 { sides[0] } else { sides[1] };
        let slack = if self.data.stride == 1 { 0.98 } else { 2.0 };
        let refined = || minimum_between(score, middle - slack * reach, middle + slack * reach, 14);
        (promise < hope).then(refined).filter(|best| best.1 < f64::MAX).map(|best| with(best.0))
    }

    /// Takes back whatever was added on the way and can now be explained more simply.
    fn pruned(&self, mut best: Evaluation) -> Evaluation {
        while let Some(simpler) = self
            .simpler_hypotheses(&best.hypothesis)
            .into_iter()
            .map(|hypothesis| self.evaluated(hypothesis))
            .filter(|simpler| simpler.score < best.score)
            .min_by(|a, b| a.score.total_cmp(&b.score))
        {
            best = simpler;
        }
        let left_out = best.hypothesis.blunders.iter().zip(&best.expected);
        let plain = left_out.filter(|&(&index, &(point, uncertainty))| {
            point.distance(self.data.points[index]) > 3.0 * uncertainty
        });
        let blunders = plain.map(|(&index, _)| index).collect();
        self.evaluated(Hypothesis { blunders, ..best.hypothesis })
    }

    /// A good point between two like blunders looks like one blunder among turns.
    fn neighbours_instead(&self, index: usize, own: &Hypothesis) -> Option<Hypothesis> {
        let mut other = own.with(|hypothesis| {
            hypothesis.blunders.retain(|&blunder| blunder != index);
            hypothesis.turns.retain(|turn| turn.abs_diff(index) > 2);
        });
        for beside in [index.checked_sub(1)?, index + 1] {
            let kept = self.data.kept(&other);
            if !(kept.contains(&beside)
                && !self.is_end(beside)
                && self.may_leave_out(beside, &other, &kept))
            {
                return None;
            }
            other = other.with(|hypothesis| hypothesis.blunders.push(beside));
        }
        Some(other)
    }

    fn simpler_hypotheses(&self, own: &Hypothesis) -> Vec<Hypothesis> {
        let mut hypotheses = Vec::new();
        for place in (0..own.blunders.len()).filter(|_| own.blunders.len() <= DEEPEST) {
            hypotheses.push(own.with(|hypothesis| _ = hypothesis.blunders.remove(place)));
        }
        let few = own.blunders.iter().filter(|_| own.blunders.len() <= DEEPEST);
        hypotheses.extend(few.filter_map(|&index| self.neighbours_instead(index, own)));
        for (place, &index) in own.turns.iter().enumerate() {
            hypotheses.push(own.with(|hypothesis| _ = hypothesis.turns.remove(place)));
            // Turns heaped together may be a knuckle that the search passed by.
            if place == 0 || index - own.turns[place - 1] > self.data.stride {
                let without = own.with(|hypothesis| {
                    hypothesis.turns.retain(|other| other.abs_diff(index) > 2 * self.data.stride)
                });
                hypotheses.extend(self.knuckle_near(index, &without, f64::MAX));
            }
        }
        for (place, &at) in own.knuckles.iter().enumerate() {
            if !self.fitter.knuckles.iter().any(|&index| index as f64 == at) {
                hypotheses.push(own.with(|hypothesis| _ = hypothesis.knuckles.remove(place)));
            }
        }
        hypotheses
    }
}
