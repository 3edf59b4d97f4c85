//! Splines through every point.

use super::samples::{Samples, steps_and_slopes};
use super::{Piece, Spline, SplineError};
use crate::limits::is_coordinate;

/// What settles a spline at one of its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum End {
    /// No curvature, like the free end of a batten.
    Natural,
    /// The last two pieces are one cubic.
    NotAKnot,
    /// The value, slope and curvature are those of the other end, which must be periodic too.
    Periodic,
    /// This first derivative.
    Slope(f64),
    /// This second derivative.
    Second(f64),
}

/// Refuses ends that do not suit each other or the points. Says whether they are periodic.
pub(super) fn check_ends(ends: [End; 2], samples: &mut Samples) -> Result<bool, SplineError> {
    let is_bad =
        |end| matches!(end, End::Slope(value) | End::Second(value) if !is_coordinate(value));
    match ends {
        [End::Periodic, End::Periodic] => samples.close().map(|()| true),
        [End::Periodic, _] | [_, End::Periodic] => Err(SplineError::PeriodicAtOneEnd),
        [End::NotAKnot, End::NotAKnot] if samples.x.len() == 3 => {
            Err(SplineError::NotAKnotOnThreePoints)
        }
        _ if ends.into_iter().any(is_bad) => Err(SplineError::EndNotFinite),
        _ => Ok(false),
    }
}

impl Spline {
    /// The cubic spline with continuous curvature through the points, in O(n).
    ///
    /// x must rise or fall throughout. Either way, `ends` are for the least and the greatest x.
    pub fn interpolate(x: &[f64], y: &[f64], ends: [End; 2]) -> Result<Self, SplineError> {
        let mut samples = Samples::new(x, y)?;
        check_ends(ends, &mut samples)?;
        Ok(Self::through(&samples.x, &samples.y, ends))
    }

    /// As [`Self::interpolate`], on two or more points that are known to be in order. Where there
    /// are too few for not-a-knot, the degree is lowered.
    pub(crate) fn through(x: &[f64], y: &[f64], ends: [End; 2]) -> Self {
        let (steps, slopes) = steps_and_slopes(x, y);
        let seconds = match (ends, x.len()) {
            ([End::Periodic, _], _) => periodic_seconds(&steps, &slopes),
            ([End::NotAKnot, End::NotAKnot], 3) => {
                vec![2.0 * (slopes[1] - slopes[0]) / (x[2] - x[0]); 3]
            }
            (_, 2) => {
                let ends = ends.map(|end| if end == End::NotAKnot { End::Natural } else { end });
                seconds(&steps, &slopes, ends)
            }
            _ => seconds(&steps, &slopes, ends),
        };
        Self::from_seconds(x, y, &seconds)
    }

    /// The curve with continuous slope that stays between the two values of each interval:
    /// Fritsch and Butland's harmonic mean of the chords' slopes, on points in order.
    pub(crate) fn shape_preserving(x: &[f64], y: &[f64]) -> Self {
        let (steps, chords) = steps_and_slopes(x, y);
        let slope_at = |i: usize| {
            let (before, after) = (i.saturating_sub(1), i.min(chords.len() - 1));
            let (a, b) = (steps[before] + 2.0 * steps[after], 2.0 * steps[before] + steps[after]);
            let agree = chords[before] * chords[after] > 0.0;
            if agree { (a + b) / (a / chords[before] + b / chords[after]) } else { 0.0 }
        };
        let piece = |i: usize| {
            let (left, right) = (slope_at(i) - chords[i], slope_at(i + 1) - chords[i]);
            let higher = [-(2.0 * left + right) / steps[i], (left + right) / steps[i].powi(2)];
            let coefficients = [y[i], slope_at(i), higher[0], higher[1]];
            Piece { start: x[i], end: x[i + 1], coefficients }
        };
        Self::new((0..chords.len()).map(piece).collect())
    }
}

/// The second derivatives at the breaks, from the tridiagonal system that makes slopes meet.
fn seconds(steps: &[f64], slopes: &[f64], ends: [End; 2]) -> Vec<f64> {
    let last = steps.len();
    // Each row is [towards the start, diagonal, towards the end, right-hand side].
    let mut rows = vec![[0.0, 1.0, 0.0, 0.0]; last + 1];
    for i in 1..last {
        let (before, after) = (steps[i - 1], steps[i]);
        rows[i] = [before, 2.0 * (before + after), after, 6.0 * (slopes[i] - slopes[i - 1])];
    }
    // For each end: its row, the next row, its interval, and where `outward` and `inward` lie.
    let places = [(0, 1, 0, 0, 2), (last, last - 1, last - 1, 2, 0)];
    for (end, (row, next, interval, outward, inward)) in ends.into_iter().zip(places) {
        match end {
            End::Natural | End::Periodic => {}
            End::Second(value) => rows[row][3] = value,
            End::Slope(value) => {
                let sign = if row == 0 { 1.0 } else { -1.0 };
                rows[row][inward] = 0.5;
                rows[row][3] = 3.0 * sign * (slopes[interval] - value) / steps[interval];
            }
            End::NotAKnot => {
                // The end's unknown is eliminated here and found afterwards.
                let (outer, inner) = (rows[next][outward], rows[next][inward]);
                rows[next][outward] = 0.0;
                rows[next][1] += outer * (1.0 + outer / inner);
                rows[next][inward] -= outer * outer / inner;
            }
        }
    }
    let mut seconds = solve_tridiagonal(rows);
    if ends[0] == End::NotAKnot {
        seconds[0] = seconds[1] + (seconds[1] - seconds[2]) * steps[0] / steps[1];
    }
    if ends[1] == End::NotAKnot {
        let change = seconds[last - 1] - seconds[last - 2];
        seconds[last] = seconds[last - 1] + change * steps[last - 1] / steps[last - 2];
    }
    seconds
}

/// The natural spline, plus as much of the response to bending both ends as makes their slopes meet.
fn periodic_seconds(steps: &[f64], slopes: &[f64]) -> Vec<f64> {
    let last = steps.len();
    let natural = seconds(steps, slopes, [End::Natural; 2]);
    let bent = seconds(steps, &vec![0.0; last], [End::Second(1.0); 2]);
    let turn = |m: &[f64]| {
        steps[0] * (2.0 * m[0] + m[1]) + steps[last - 1] * (2.0 * m[last] + m[last - 1])
    };
    let amount = (6.0 * (slopes[0] - slopes[last - 1]) - turn(&natural)) / turn(&bent);
    natural.iter().zip(bent).map(|(natural, bent)| natural + amount * bent).collect()
}

/// Thomas's algorithm. The rows are diagonally dominant, so it needs no pivoting.
fn solve_tridiagonal(mut rows: Vec<[f64; 4]>) -> Vec<f64> {
    for i in 1..rows.len() {
        let factor = rows[i][0] / rows[i - 1][1];
        rows[i][1] -= factor * rows[i - 1][2];
        rows[i][3] -= factor * rows[i - 1][3];
    }
    let mut solution = vec![0.0; rows.len()];
    let mut next = 0.0;
    for (value, [_, diagonal, after, side]) in solution.iter_mut().zip(rows).rev() {
        next = (side - after * next) / diagonal;
        *value = next;
    }
    solution
}
