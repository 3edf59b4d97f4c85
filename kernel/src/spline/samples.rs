//! Points of a function, checked and put in order.

use super::SplineError;
use crate::limits::{self, is_coordinate};

/// At least three finite points, with x rising.
pub(super) struct Samples {
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    /// Whether they were given with x falling.
    pub(super) is_reversed: bool,
}

pub(super) fn check_count(count: usize, limit: usize) -> Result<(), SplineError> {
    match count {
        ..3 => Err(SplineError::TooFewPoints(count)),
        _ if count > limit => Err(SplineError::TooManyPoints { count, limit }),
        _ => Ok(()),
    }
}

/// The greatest value less the least.
pub(super) fn spread(values: &[f64]) -> f64 {
    let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick).unwrap_or(0.0);
    extreme(f64::max) - extreme(f64::min)
}

/// The length of each interval, and the slope of the chord across it.
pub(super) fn steps_and_slopes(x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let chord = |(x, y): (&[f64], &[f64])| (x[1] - x[0], (y[1] - y[0]) / (x[1] - x[0]));
    x.windows(2).zip(y.windows(2)).map(chord).unzip()
}

impl Samples {
    pub(super) fn new(x: &[f64], y: &[f64]) -> Result<Self, SplineError> {
        if x.len() != y.len() {
            return Err(SplineError::Count { what: "values", expected: x.len(), found: y.len() });
        }
        check_count(x.len(), limits::CONTROL_POINTS)?;
        if let Some(index) =
            x.iter().zip(y).position(|(&x, &y)| !(is_coordinate(x) && is_coordinate(y)))
        {
            return Err(SplineError::NotFinite { index });
        }
        // By a vote, so that the one misplaced point is blamed even if it is the first or the last.
        let is_reversed = 2 * x.windows(2).filter(|pair| pair[1] < pair[0]).count() >= x.len();
        let least_step = (spread(x) * 1e-14).max(1e-40);
        for (index, pair) in (1..).zip(x.windows(2)) {
            let (previous, x) = (pair[0], pair[1]);
            if (x - previous).abs() <= least_step {
                return Err(SplineError::Repeated { index, x });
            }
            if (x < previous) != is_reversed {
                return Err(SplineError::OutOfOrder { index, previous, x });
            }
        }
        let mut samples = Self { x: x.to_vec(), y: y.to_vec(), is_reversed };
        if is_reversed {
            samples.x.reverse();
            samples.y.reverse();
        }
        Ok(samples)
    }

    /// Makes the last value the first, if only round-off parts them.
    pub(super) fn close(&mut self) -> Result<(), SplineError> {
        let end = self.y.len() - 1;
        let (first, last) = (self.y[0], self.y[end]);
        if (first - last).abs() > 1e-12 * (spread(&self.y) + first.abs()) {
            return Err(SplineError::PeriodicEndsDiffer { first, last });
        }
        self.y[end] = first;
        Ok(())
    }
}
