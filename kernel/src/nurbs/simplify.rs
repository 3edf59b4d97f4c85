//! The cubic B-spline with few control points that follows a [`Trace`].
//!
//! The trace is cut at its corners. Each smooth run is fitted by least squares on its own length,
//! with knots spread so that every span has a like error (de Boor's NEWNOT), then halved wherever
//! the error is still too great. Straight stretches are held much closer than the tolerance, so
//! that a flat bottom or side does not ripple.

use glam::DVec3;

use super::{Arc, Curve, Knots, NurbsError, Trace};
use crate::Tolerance;
use crate::planar::distance_to_segment;

/// The share of the tolerance that the fit may use; the trace has the rest.
const SHARE: f64 = 0.85;
/// How much closer a straight stretch is held.
const STRAIGHT_FACTOR: f64 = 6.0;
const SAMPLES_PER_SPAN: usize = 6;
const SPREADING_ROUNDS: usize = 5;
/// On a long run of facets, halving one span pushes the next just over its allowance, and so on down
/// the run. After this many rounds, spans that are near their allowance are halved too.
const SPARING_ROUNDS: usize = 20;

impl Trace {
    /// The most degrees by which the arcs of a trace differ in direction where what they follow is smooth.
    pub(crate) const SMOOTH: f64 = 2.0;

    /// One curve within `tolerance`, with length as its parameter and a triple knot wherever the
    /// trace turns by more than `corner` degrees.
    pub(crate) fn fit(&self, tolerance: Tolerance, corner: f64) -> Result<Curve, NurbsError> {
        let mut arcs =
            without_short_arcs(&self.arcs, (tolerance.metres() / 8.0).min(self.length() / 1e3));
        let is_smooth = |before: &Arc, after: &Arc| {
            before.tangents()[1].normalize_or_zero().dot(after.tangents()[0].normalize_or_zero())
                >= corner.to_radians().cos()
        };
        let (Some(first), Some(last)) = (arcs.first(), arcs.last()) else {
            return Err(NurbsError::TooFewPoints { needed: 2, found: self.arcs.len().min(1) });
        };
        // A loop is best begun at a corner, where its ends need not agree in direction.
        if first.start == last.end && is_smooth(last, first) {
            let corner = arcs.windows(2).position(|pair| !is_smooth(&pair[0], &pair[1]));
            arcs.rotate_left(corner.map_or(0, |before| before + 1));
        }
        let (mut breaks, mut points) = (vec![0.0], vec![arcs[0].start]);
        for run in arcs.chunk_by(is_smooth) {
            let piece = Run::new(run, tolerance.metres() * SHARE).fit()?;
            let offset = breaks[breaks.len() - 1];
            let knots = piece.knots().values();
            breaks.extend(knots[4..knots.len() - 1].iter().map(|knot| knot + offset));
            points.extend(&piece.points()[1..]);
        }
        breaks.truncate(breaks.len() - 2);
        Curve::new(Knots::clamped(3, &breaks)?, points, None)
    }
}

/// Arcs too short to have a direction are absorbed by the next, or at the end by the last.
fn without_short_arcs(arcs: &[Arc], shortest: f64) -> Vec<Arc> {
    let mut kept: Vec<Arc> = Vec::with_capacity(arcs.len());
    // The middle moves with the end, or a short arc would be bent into a false corner.
    let moved = |arc: Arc, start: DVec3, end: DVec3| Arc {
        start,
        middle: arc.middle + (start - arc.start + end - arc.end) / 2.0,
        end,
    };
    for &arc in arcs {
        let start = kept.last().map_or(arcs[0].start, |last| last.end);
        if start.distance(arc.end) >= shortest {
            kept.push(moved(arc, start, arc.end));
        }
    }
    if let (Some(last), Some(arc)) = (kept.last_mut(), arcs.last()) {
        *last = moved(*last, last.start, arc.end);
    }
    kept
}

/// Arcs with no corner between them.
struct Run<'a> {
    arcs: &'a [Arc],
    bulges: Vec<DVec3>,
    /// The length to the start of each arc, and to the end of the last.
    lengths: Vec<f64>,
    /// How far the curve may be from each arc.
    allowances: Vec<f64>,
    tolerance: f64,
}

/// A length along the run, the point there, and its allowance.
type Sample = (f64, DVec3, f64);

impl<'a> Run<'a> {
    fn new(arcs: &'a [Arc], tolerance: f64) -> Self {
        let mut lengths = vec![0.0];
        arcs.iter().for_each(|arc| lengths.push(lengths[lengths.len() - 1] + arc.length()));
        let bulges = arcs.iter().map(Arc::bulge).collect();
        let mut run =
            Self { arcs, bulges, lengths, allowances: vec![tolerance; arcs.len()], tolerance };
        let mut first = 0;
        while first < arcs.len() {
            let count = run.straight_arcs_from(first);
            if run.lengths[first + count] - run.lengths[first] > 0.1 * run.length() {
                run.allowances[first..first + count].fill(tolerance / STRAIGHT_FACTOR);
            }
            first += count.max(1);
        }
        run
    }

    fn length(&self) -> f64 {
        self.lengths[self.arcs.len()]
    }

    /// How many arcs from `first` on lie along one line, far closer than any fit would notice.
    fn straight_arcs_from(&self, first: usize) -> usize {
        let arcs = &self.arcs[first..];
        let direction = (arcs[0].end - arcs[0].start).normalize_or_zero();
        let is_on_line = |point: DVec3| {
            (point - arcs[0].start).cross(direction).length() <= self.tolerance / 50.0
        };
        arcs.iter().take_while(|arc| is_on_line(arc.middle) && is_on_line(arc.end)).count()
    }

    fn fit(&self) -> Result<Curve, NurbsError> {
        let (start, end) = (self.arcs[0].start, self.arcs[self.arcs.len() - 1].end);
        let mut breaks = vec![0.0, self.length()];
        let is_near_chord = |point: DVec3| {
            distance_to_segment(point, start, end) <= self.tolerance / STRAIGHT_FACTOR
        };
        if self.arcs.iter().all(|arc| is_near_chord(arc.middle) && is_near_chord(arc.end)) {
            let points = vec![start, start.lerp(end, 1.0 / 3.0), start.lerp(end, 2.0 / 3.0), end];
            return Curve::new(Knots::clamped(3, &breaks)?, points, None);
        }
        let mut worst = f64::INFINITY;
        for round in 0..48 {
            let (curve, errors) = self.fit_on(&breaks)?;
            worst = errors.iter().copied().fold(0.0, f64::max);
            if worst <= 1.0 {
                return Ok(curve);
            }
            if breaks.len() > 64 + 32 * self.arcs.len() {
                break;
            }
            breaks = if round < SPREADING_ROUNDS {
                spread(&breaks, &errors)
            } else {
                halved(&breaks, &errors, round >= SPARING_ROUNDS)
            };
        }
        Err(NurbsError::ToleranceNotReached {
            tolerance: self.tolerance / SHARE,
            reached: worst * self.tolerance,
        })
    }

    /// The best curve on these breaks, and each span's worst error as a multiple of its allowance.
    fn fit_on(&self, breaks: &[f64]) -> Result<(Curve, Vec<f64>), NurbsError> {
        let knots = Knots::clamped(3, breaks)?;
        let samples = self.samples(knots.divided(SAMPLES_PER_SPAN));
        let weight = |allowance: f64| (self.tolerance / allowance).powi(2);
        let weighted: Vec<_> =
            samples.iter().map(|&(at, point, allowance)| (at, point, weight(allowance))).collect();
        let curve = Curve::weighted_least_squares(knots, &weighted)?;
        let mut errors = vec![0.0; breaks.len() - 1];
        let at_breaks: Vec<_> = breaks.iter().map(|&at| curve.derivatives(at)).collect();
        record_errors(&at_breaks, breaks, &samples, &mut errors);
        if errors.iter().all(|&error| error <= 1.0) {
            // Detail finer than a span shows only at the trace's own points.
            let own = self.lengths.windows(2).flat_map(|arc| [arc[0], arc[0].midpoint(arc[1])]);
            record_errors(&at_breaks, breaks, &self.samples(own.collect()), &mut errors);
        }
        Ok((curve, errors))
    }

    fn samples(&self, rising: Vec<f64>) -> Vec<Sample> {
        let mut index = 0;
        let sample = |at: f64| {
            while index + 1 < self.arcs.len() && self.lengths[index + 1] <= at {
                index += 1;
            }
            let (arc, fraction) = (
                self.arcs[index],
                (at - self.lengths[index]) / (self.lengths[index + 1] - self.lengths[index]),
            );
            let point = arc.start.lerp(arc.end, fraction)
                + self.bulges[index] * (fraction * (1.0 - fraction));
            (at, point, self.allowances[index])
        };
        rising.into_iter().map(sample).collect()
    }
}

/// For a cubic spline with this point and these derivatives at each break.
fn record_errors(at_breaks: &[[DVec3; 3]], breaks: &[f64], samples: &[Sample], errors: &mut [f64]) {
    let mut span = 0;
    for &(at, point, allowance) in samples {
        while span + 1 < errors.len() && breaks[span + 1] <= at {
            span += 1;
        }
        // The second derivative is continuous, and linear on each span, so Taylor's series is exact.
        let ([start, slope, second], step) = (at_breaks[span], at - breaks[span]);
        let change = (at_breaks[span + 1][2] - second) * (step / (breaks[span + 1] - breaks[span]));
        let (bend, tangent) = (second + change, slope + (second + change * 0.5) * step);
        let fitted = start + (slope + (second * 0.5 + change * (1.0 / 6.0)) * step) * step;
        let offset = point - fitted;
        // Slipping along the curve is no error, except as the curve bends away from its tangent.
        let slip = offset.dot(tangent) / tangent.length_squared().max(0.25);
        let is_slight = slip.abs() * bend.length() < 0.05;
        let across = (offset - tangent * slip - bend * (slip * slip / 2.0)).length();
        let distance = if is_slight { across.max(slip.abs() / 20.0) } else { offset.length() };
        errors[span] = errors[span].max(distance / allowance);
    }
}

/// New breaks at which every span should just meet its allowance, since error goes as length^4.
fn spread(breaks: &[f64], errors: &[f64]) -> Vec<f64> {
    let needs: Vec<f64> =
        errors.iter().map(|error| (error / 0.6).sqrt().sqrt().clamp(0.6, 4.0)).collect();
    let total: f64 = needs.iter().sum();
    let count = total.ceil();
    let (mut spread, mut passed) = (vec![breaks[0]], 0.0);
    for (span, need) in breaks.windows(2).zip(needs) {
        while (spread.len() as f64) < count {
            let fraction = (spread.len() as f64 * total / count - passed) / need;
            if fraction > 1.0 {
                break;
            }
            spread.push(span[0] + (span[1] - span[0]) * fraction);
        }
        passed += need;
    }
    spread.push(breaks[breaks.len() - 1]);
    spread
}

/// Halves each failing span, unless a much worse neighbour may be the cause.
fn halved(breaks: &[f64], errors: &[f64], is_generous: bool) -> Vec<f64> {
    let mut halved = vec![breaks[0]];
    for (index, span) in breaks.windows(2).enumerate() {
        let nearby = errors[index.saturating_sub(1)..errors.len().min(index + 2)]
            .iter()
            .copied()
            .fold(0.0, f64::max);
        let is_failing = errors[index] > 1.0 && errors[index] >= 0.7 * nearby;
        if is_failing || (is_generous && (nearby > 1.0 || errors[index] > 0.7)) {
            halved.push(span[0].midpoint(span[1]));
        }
        halved.push(span[1]);
    }
    halved
}
