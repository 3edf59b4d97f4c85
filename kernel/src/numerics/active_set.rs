//! Least squares under linear inequalities, by Goldfarb and Idnani's dual active-set method.

use glam::DVec3;

use super::{BandedQr, Row, dot};

/// A bound that is missed by less than this is met. Callers scale their unknowns to about one.
const ROUND_OFF: f64 = 1e-10;
/// A normal depends on the active ones if less than this share of its squared length lies outside
/// their span: an angle of 1e-12, which is what orthogonalising twice can still resolve.
const DEPENDENT: f64 = 1e-24;
/// A bound is seldom taken up more than a few times, so more steps than this for each unknown mean
/// that round-off has made the method cycle.
const STEPS_PER_UNKNOWN: usize = 30;

/// The bounds that hold as equalities, in the space where the sum of squares is a plain distance.
#[derive(Default)]
struct ActiveSet {
    /// An orthonormal basis of their normals.
    basis: Vec<Vec<f64>>,
    /// Each normal in that basis: the columns of an upper triangle.
    columns: Vec<Vec<f64>>,
    multipliers: Vec<f64>,
}

/// The least-squares solution for which each of `bounds` comes to at least its target, or `None` if
/// there is none. Only the x of targets and unknowns is used.
pub(crate) fn bounded_least_squares<const WIDTH: usize>(
    qr: &BandedQr<WIDTH>,
    bounds: &[Row<WIDTH>],
) -> Option<Vec<DVec3>> {
    let mut unknowns = qr.solution();
    let mut active = ActiveSet::default();
    for _ in 0..STEPS_PER_UNKNOWN * unknowns.len() {
        let slacks = bounds.iter().map(|bound| (bound, bound.times(&unknowns).x - bound.target.x));
        let Some((worst, slack)) =
            slacks.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|worst| worst.1 < -ROUND_OFF)
        else {
            return unknowns.iter().all(|unknown| unknown.is_finite()).then_some(unknowns);
        };
        let step = qr.solve(active.enforce(&qr.whitened(worst), slack)?);
        unknowns.iter_mut().zip(step).for_each(|(unknown, step)| unknown.x += step);
    }
    None
}

fn add_multiple(sum: &mut [f64], vector: &[f64], factor: f64) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

impl ActiveSet {
    /// The move that meets one more bound, letting go of any that it makes needless.
    fn enforce(&mut self, normal: &[f64], mut slack: f64) -> Option<Vec<f64>> {
        let (mut moved, mut multiplier) = (vec![0.0; normal.len()], 0.0);
        loop {
            let (mut shares, across) = self.resolved(normal);
            let square = dot(&across, &across);
            let full = if square > DEPENDENT * dot(normal, normal) {
                -slack / square
            } else {
                f64::INFINITY
            };
            let rates = self.in_normals(shares.clone());
            let yielding = (0..rates.len())
                .filter(|&i| rates[i] > 0.0)
                .map(|i| (i, self.multipliers[i].max(0.0) / rates[i]));
            let first = yielding.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|first| first.1 < full);
            let step = Some(first.map_or(full, |first| first.1)).filter(|step| step.is_finite())?;
            if full.is_finite() {
                add_multiple(&mut moved, &across, step);
                slack += step * square;
            }
            add_multiple(&mut self.multipliers, &rates, -step);
            multiplier += step;
            let Some((index, _)) = first else {
                shares.push(square.sqrt());
                self.basis.push(across.iter().map(|value| value / square.sqrt()).collect());
                self.columns.push(shares);
                self.multipliers.push(multiplier);
                return Some(moved);
            };
            self.release(index);
        }
    }

    /// A vector's shares along the basis, and what is left. The second pass restores lost digits.
    fn resolved(&self, vector: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut shares, mut rest) = (vec![0.0; self.basis.len()], vector.to_vec());
        for _ in 0..2 {
            for (share, direction) in shares.iter_mut().zip(&self.basis) {
                let along = dot(direction, &rest);
                add_multiple(&mut rest, direction, -along);
                *share += along;
            }
        }
        (shares, rest)
    }

    /// Shares along the basis as multiples of the normals.
    fn in_normals(&self, mut shares: Vec<f64>) -> Vec<f64> {
        for (i, column) in self.columns.iter().enumerate().rev() {
            let solved = shares[i] / column[i];
            add_multiple(&mut shares[..i], column, -solved);
            shares[i] = solved;
        }
        shares
    }

    fn release(&mut self, index: usize) {
        self.columns.remove(index);
        self.multipliers.remove(index);
        for i in index..self.columns.len() {
            let (a, b) = (self.columns[i][i], self.columns[i][i + 1]);
            let (cos, sin) = (a / a.hypot(b), b / a.hypot(b));
            let turned = |a: f64, b: f64| (cos * a + sin * b, cos * b - sin * a);
            for column in &mut self.columns[i..] {
                (column[i], column[i + 1]) = turned(column[i], column[i + 1]);
            }
            self.columns[i].pop();
            let (earlier, later) = self.basis.split_at_mut(i + 1);
            earlier[i].iter_mut().zip(&mut later[0]).for_each(|(a, b)| (*a, *b) = turned(*a, *b));
        }
        self.basis.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(terms: &[(usize, f64)], target: f64) -> Row<2> {
        Row::of(terms.iter().copied()).towards(DVec3::X * target)
    }

    #[test]
    fn values_that_must_rise_are_pooled_at_their_mean() {
        let given = [1.0, 5.0, 3.0, 1.0, 7.0, 6.0];
        let qr = BandedQr::of(6, (0..6).map(|k| row(&[(k, 1.0)], given[k])));
        let rising: Vec<_> = (0..5).map(|k| row(&[(k, -1.0), (k + 1, 1.0)], 0.0)).collect();
        let found = bounded_least_squares(&qr, &rising).unwrap();
        let expected = [1.0, 3.0, 3.0, 3.0, 6.5, 6.5];
        assert!(found.iter().zip(expected).all(|(found, mean)| (found.x - mean).abs() < 1e-14));
    }

    #[test]
    fn bounds_that_contradict_each_other_have_no_solution() {
        let qr = BandedQr::of(1, [row(&[(0, 1.0)], 0.0)]);
        let bounds = [row(&[(0, 1.0)], 2.0), row(&[(0, -1.0)], -1.0)];
        assert_eq!(bounded_least_squares(&qr, &bounds), None);
    }
}
