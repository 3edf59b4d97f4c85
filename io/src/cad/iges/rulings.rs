//! The rails of a ruled surface, with parameters that keep step with their lengths.

use glam::DVec3;
use hullform_kernel::nurbs::{Curve, Knots, NurbsError};

use crate::cad::join::size_of;

/// How far a point of a fitted rail may lie from its true place, as a part of the rail's size:
/// a hundredth of the default tolerance for curves.
const ACCURACY: f64 = 1e-7;
/// The accuracy that will do once a rail has [`MOST_SPANS`], as one that halts at a point needs.
const LEAST_ACCURACY: f64 = 1e-5;
const MOST_SPANS: usize = 1000;
/// Each span of a rail is measured in this many steps.
const STEPS: usize = 16;

#[derive(Debug, thiserror::Error)]
pub(super) enum RailError {
    #[error(transparent)]
    Nurbs(#[from] NurbsError),
    #[error("its rails cannot be followed by their length: the nearest fit is {0:.1e} off")]
    Unfitted(f64),
}

/// The rails with new parameters, unless equal parameters join the right points already. Each comes
/// with whether it is followed by its length, and not by its parameter.
pub(super) fn in_step(rails: [(&Curve, bool); 2]) -> Result<Option<[Curve; 2]>, RailError> {
    // Every ruling meets a rail that is a single point, whatever its pace.
    if rails.iter().any(|(curve, _)| size_of([*curve]) == 0.0) {
        return Ok(None);
    }
    let paces = rails.map(|(curve, by_length)| by_length.then(|| Lengths::of(curve)));
    let checks = STEPS * rails.iter().map(|rail| rail.0.points().len()).sum::<usize>();
    let agree_at = |part: f64| {
        let [first, second] = [0, 1].map(|side| {
            let (start, end) = rails[side].0.domain();
            paces[side].as_ref().map_or(part, |pace| pace.share(start + part * (end - start)))
        });
        (first - second).abs() <= ACCURACY
    };
    if (0..checks).all(|index| agree_at(index as f64 / checks as f64)) {
        return Ok(None);
    }
    let paced =
        |side: usize| paces[side].as_ref().map_or(Ok(rails[side].0.clone()), Lengths::paced);
    Ok(Some([paced(0)?, paced(1)?]))
}

/// The length of a curve up to each of some parameters.
struct Lengths<'a> {
    curve: &'a Curve,
    parameters: Vec<f64>,
    lengths: Vec<f64>,
}

/// The length of a short, smooth stretch, by Gauss's rule of three points.
fn length(curve: &Curve, from: f64, to: f64) -> f64 {
    let (middle, half, node) = (from.midpoint(to), (to - from) / 2.0, 0.6_f64.sqrt());
    let speed = |at: f64| curve.derivatives(middle + half * at)[1].length();
    half * (5.0 * (speed(-node) + speed(node)) + 8.0 * speed(0.0)) / 9.0
}

/// Each step between the values in equal parts.
fn divided(values: &[f64], parts: usize) -> Vec<f64> {
    let each = values.windows(2).filter(|span| span[0] < span[1]).flat_map(|span| {
        (0..parts).map(move |part| span[0] + (span[1] - span[0]) * part as f64 / parts as f64)
    });
    each.chain(values.last().copied()).collect()
}

impl<'a> Lengths<'a> {
    fn of(curve: &'a Curve) -> Self {
        let (parameters, mut lengths) = (divided(&curve.knots().breaks(), STEPS), vec![0.0]);
        for step in parameters.windows(2) {
            lengths.push(lengths[lengths.len() - 1] + length(curve, step[0], step[1]));
        }
        Self { curve, parameters, lengths }
    }

    fn whole(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// The part of the whole length that lies before a parameter.
    fn share(&self, t: f64) -> f64 {
        let before = self.parameters.partition_point(|&other| other <= t).max(1) - 1;
        (self.lengths[before] + length(self.curve, self.parameters[before], t)) / self.whole()
    }

    /// The point at a part of the whole length, by Newton's method within its step.
    fn point(&self, share: f64) -> DVec3 {
        let (goal, last) = (share * self.whole(), self.lengths.len() - 1);
        let after = self.lengths.partition_point(|&length| length < goal).clamp(1, last);
        let (start, end) = (self.parameters[after - 1], self.parameters[after]);
        let mut t = start.midpoint(end);
        for _ in 0..12 {
            let excess = self.lengths[after - 1] + length(self.curve, start, t) - goal;
            let step = excess / self.curve.derivatives(t)[1].length();
            if !step.is_finite() || excess.abs() <= 1e-3 * ACCURACY * self.whole() {
                break;
            }
            t = (t - step).clamp(start, end);
        }
        self.curve.point(t)
    }

    /// The curve with its relative length for its parameter: exact for straight pieces, and
    /// otherwise a cubic that is no smoother than the curve at each of its knots.
    fn paced(&self) -> Result<Curve, RailError> {
        let knots = self.curve.knots();
        let mut joints: Vec<(f64, f64)> =
            knots.breaks().iter().map(|&t| (self.share(t), t)).collect();
        joints.dedup_by(|next, kept| next.0 - kept.0 <= 1e-3 * ACCURACY);
        let shares: Vec<f64> = joints.iter().map(|joint| joint.0).collect();
        if knots.degree() == 1 || shares.len() < 2 {
            let points = joints.iter().map(|joint| self.curve.point(joint.1)).collect();
            return Ok(Curve::new(Knots::clamped(1, &shares)?, points, None)?);
        }
        let repeats = joints[1..joints.len() - 1].iter().flat_map(|&(share, t)| {
            let values = knots.values();
            let count = values.partition_point(|&k| k <= t) - values.partition_point(|&k| k < t);
            std::iter::repeat_n(share, (count + 2).saturating_sub(knots.degree()).min(2))
        });
        self.fitted(shares, &repeats.collect::<Vec<_>>())
    }

    /// Halves the spans that miss, until none does.
    fn fitted(&self, mut breaks: Vec<f64>, repeats: &[f64]) -> Result<Curve, RailError> {
        let size = size_of([self.curve]);
        loop {
            let mut knots = [&breaks, repeats].concat();
            knots.sort_by(f64::total_cmp);
            let shares = divided(&breaks, 6);
            let points: Vec<DVec3> = shares.iter().map(|&share| self.point(share)).collect();
            let fit = Curve::least_squares(Knots::clamped(3, &knots)?, &shares, &points)?;
            let misses = shares.iter().zip(&points).map(|(&s, at)| fit.point(s).distance(*at));
            let misses: Vec<f64> = misses.collect();
            let worst = misses.iter().copied().fold(0.0, f64::max);
            let halved = breaks.windows(2).zip(misses.chunks(6)).filter(|(span, misses)| {
                span[1] - span[0] > ACCURACY && misses.iter().any(|&miss| miss > ACCURACY * size)
            });
            let more: Vec<f64> = halved.map(|(span, _)| span[0].midpoint(span[1])).collect();
            if more.is_empty() || breaks.len() > MOST_SPANS {
                let is_close = worst <= LEAST_ACCURACY * size;
                return if is_close { Ok(fit) } else { Err(RailError::Unfitted(worst)) };
            }
            breaks.extend(more);
            breaks.sort_by(f64::total_cmp);
        }
    }
}
