//! Rules on given ordinates. Each integrates polynomials through them, so spacing may be uneven.

use super::rule::check_limits;
use super::{Integral, QuadratureError, Rule};
use crate::Notes;
use crate::numerics::gauss_legendre;
use crate::spline::{End, Spline};

/// The most ordinates that one polynomial is put through.
pub(super) const MOST_NODES: usize = 64;

impl Rule {
    /// The integral of `y` from the least `x` to the greatest. `x` must rise or fall throughout.
    ///
    /// Every ordinate is used. Where the spacing changes, as at half stations, each evenly spaced
    /// run is integrated on its own if all are long enough. The error is estimated from a rule of
    /// another order.
    pub fn on_samples(
        self,
        x: &[f64],
        y: &[f64],
        notes: &mut Notes,
    ) -> Result<Integral, QuadratureError> {
        let (first, last) = (x.first().copied().unwrap_or(0.0), x.last().copied().unwrap_or(0.0));
        self.on_samples_between(x, y, [first.min(last), first.max(last)], notes)
    }

    /// As [`Self::on_samples`], between limits. Only the interpolatory rule, and Gauss's on its own
    /// nodes, may reach outside the ordinates.
    pub fn on_samples_between(
        self,
        x: &[f64],
        y: &[f64],
        limits: [f64; 2],
        notes: &mut Notes,
    ) -> Result<Integral, QuadratureError> {
        let (x, y) = self.in_order(x, y)?;
        check_limits(limits)?;
        let (range, last) = ([limits[0].min(limits[1]), limits[0].max(limits[1])], x.len() - 1);
        let is_one_polynomial =
            self == Self::Interpolatory || (self == Self::Gauss && is_at_gauss_nodes(&x, range));
        if let Some(limit) =
            range.into_iter().find(|limit| !is_one_polynomial && !(x[0]..=x[last]).contains(limit))
        {
            return Err(QuadratureError::Outside { limit, first: x[0], last: x[last] });
        }
        let sum =
            |weights: &[f64]| weights.iter().zip(&y).map(|(weight, y)| weight * y).sum::<f64>();
        let (value, degree) = if self == Self::Gauss && !is_one_polynomial {
            notes.read_as("the ordinates are not at Gauss's nodes, so the rule was applied to the cubic spline through them");
            (under_spline(&x, &y, range), 3.min(last))
        } else {
            let degree = self.degree().unwrap_or(last);
            let weights = weights(&x, degree, range);
            if weights.iter().map(|weight| weight.abs()).sum::<f64>() > 2.0 * (range[1] - range[0])
            {
                notes.warn(format!("at this spacing {self} has large negative weights, which magnify any error in the ordinates; compare the result with that of the trapezoid rule"));
            }
            (sum(&weights), degree)
        };
        let higher = degree + 2 - degree % 2;
        // On even spacing, degree 2n is as good as 2n + 1, so comparing those would show no error.
        let lower = (degree - degree % 2).saturating_sub(2).max(1);
        let other = if higher <= last { higher } else { lower };
        let error = (other != degree).then(|| (sum(&weights(&x, other, range)) - value).abs());
        Integral::new(if limits[0] <= limits[1] { value } else { -value }, error, x.len())
    }

    fn in_order(self, x: &[f64], y: &[f64]) -> Result<(Vec<f64>, Vec<f64>), QuadratureError> {
        let needed = self.degree().map_or(2, |degree| degree + 1);
        match x.len() {
            expected if expected != y.len() => {
                return Err(QuadratureError::Count { expected, found: y.len() });
            }
            found if found < needed => {
                return Err(QuadratureError::TooFewOrdinates { rule: self, needed, found });
            }
            found if found > MOST_NODES && self == Self::Interpolatory => {
                return Err(QuadratureError::TooManyOrdinates(found));
            }
            _ => {}
        }
        if let Some(index) = x.iter().zip(y).position(|(x, y)| !(x.abs() < 1e100 && y.is_finite()))
        {
            return Err(QuadratureError::OrdinateNotFinite { index });
        }
        let sign = if 2 * x.windows(2).filter(|pair| pair[1] < pair[0]).count() >= x.len() {
            -1.0
        } else {
            1.0
        };
        if let Some(before) = x.windows(2).position(|pair| (pair[1] - pair[0]) * sign <= 0.0) {
            return Err(QuadratureError::OutOfOrder {
                index: before + 1,
                previous: x[before],
                x: x[before + 1],
            });
        }
        let ordered = |values: &[f64]| {
            if sign > 0.0 { values.to_vec() } else { values.iter().rev().copied().collect() }
        };
        Ok((ordered(x), ordered(y)))
    }
}

/// The weight of each ordinate when polynomials of `degree` are integrated over `range`.
pub(super) fn weights(x: &[f64], degree: usize, range: [f64; 2]) -> Vec<f64> {
    let mut weights = vec![0.0; x.len()];
    let gauss = gauss_legendre(degree / 2 + 2);
    // Integrates, from node `from` to node `to`, the polynomial through the nodes `first..=to`.
    let mut add = |first: usize, from: usize, to: usize| {
        let low = if from == 0 { range[0] } else { x[from].max(range[0]) };
        let high = if to == x.len() - 1 { range[1] } else { x[to].min(range[1]) };
        for node in (first..=to).filter(|_| low < high) {
            let lagrange = |share: f64| -> f64 {
                let factor =
                    |other: usize| (low - x[other] + (high - low) * share) / (x[node] - x[other]);
                (first..=to).filter(|&other| other != node).map(factor).product()
            };
            weights[node] +=
                (high - low) * gauss.iter().map(|&(at, weight)| weight * lagrange(at)).sum::<f64>();
        }
    };
    for run in even_runs(x, degree).windows(2) {
        let (start, end) = (run[0], run[1]);
        let left_over = (end - start) % degree;
        let tail = if degree == 2 { 3 * left_over } else { left_over };
        (start..end - tail).step_by(degree).for_each(|from| add(from, from, from + degree));
        if tail > 0 {
            add(end - tail.max(degree), end - tail, end);
        }
    }
    weights
}

/// The ends of the evenly spaced runs, or of the whole if any has fewer than `least` intervals.
fn even_runs(x: &[f64], least: usize) -> Vec<usize> {
    let last = x.len() - 1;
    let changes = |&i: &usize| {
        i == 0 || i == last || ((x[i + 1] - x[i]) / (x[i] - x[i - 1]) - 1.0).abs() > 0.02
    };
    let ends: Vec<usize> = (0..=last).filter(changes).collect();
    if ends.windows(2).all(|run| run[1] - run[0] >= least) { ends } else { vec![0, last] }
}

fn is_at_gauss_nodes(x: &[f64], [low, high]: [f64; 2]) -> bool {
    let is_at = |(x, (node, _)): (&f64, (f64, f64))| ((x - low) / (high - low) - node).abs() < 1e-3;
    x.len() <= MOST_NODES && x[0] > low && x.iter().zip(gauss_legendre(x.len())).all(is_at)
}

fn under_spline(x: &[f64], y: &[f64], [low, high]: [f64; 2]) -> f64 {
    let (spline, gauss) = (Spline::through(x, y, [End::NotAKnot; 2]), gauss_legendre(2));
    let area = |piece: &crate::spline::Piece| {
        let (from, to) = (piece.start.clamp(low, high), piece.end.clamp(low, high));
        let heights =
            gauss.iter().map(|(at, weight)| weight * piece.about(from + (to - from) * at)[0]);
        (to - from) * heights.sum::<f64>()
    };
    spline.pieces().iter().map(area).sum()
}
