//! Banded least squares by QR decomposition, with Givens rotations.
//!
//! Normal equations would square a condition number that a stiff spline has already made large.

use glam::DVec3;

/// One equation: `values`, for the unknowns from `first` on, should come to `target`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<const WIDTH: usize> {
    pub(crate) first: usize,
    pub(crate) values: [f64; WIDTH],
    pub(crate) target: DVec3,
}

/// The factor R of the QR decomposition of some rows, with Qᵀ times their targets.
#[derive(Clone, Debug)]
pub(crate) struct BandedQr<const WIDTH: usize> {
    /// Each starts on the diagonal.
    pub(crate) rows: Vec<Row<WIDTH>>,
    /// The least sum of squares.
    pub(crate) remainder: f64,
}

impl<const WIDTH: usize> Row<WIDTH> {
    /// The row of these `(unknown, factor)` terms, which must lie within the band.
    pub(crate) fn of(terms: impl IntoIterator<Item = (usize, f64), IntoIter: Clone>) -> Self {
        let terms = terms.into_iter().filter(|&(_, factor)| factor != 0.0);
        let first = terms.clone().map(|(unknown, _)| unknown).min().unwrap_or(0);
        let mut values = [0.0; WIDTH];
        terms.for_each(|(unknown, factor)| values[unknown - first] += factor);
        Self { first, values, target: DVec3::ZERO }
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (usize, f64)> + Clone + use<WIDTH> {
        (self.first..usize::MAX).zip(self.values).filter(|&(_, factor)| factor != 0.0)
    }

    pub(crate) fn towards(self, target: DVec3) -> Self {
        Self { target, ..self }
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self {
            values: self.values.map(|value| value * factor),
            target: self.target * factor,
            ..self
        }
    }

    pub(crate) fn times(&self, unknowns: &[DVec3]) -> DVec3 {
        self.values
            .iter()
            .zip(&unknowns[self.first..])
            .map(|(&factor, &unknown)| unknown * factor)
            .sum()
    }
}

impl<const WIDTH: usize> BandedQr<WIDTH> {
    /// Reduces rows in `size` unknowns. It takes O(n) if they come in order of their first unknown.
    pub(crate) fn of(size: usize, rows: impl IntoIterator<Item = Row<WIDTH>>) -> Self {
        let empty = |first| Row { first, values: [0.0; WIDTH], target: DVec3::ZERO };
        let mut qr = Self { rows: (0..size).map(empty).collect(), remainder: 0.0 };
        rows.into_iter().for_each(|row| qr.add(row));
        qr
    }

    /// As [`Self::of`], on rows in any order.
    pub(crate) fn of_unsorted(size: usize, rows: impl IntoIterator<Item = Row<WIDTH>>) -> Self {
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.sort_by_key(|row| row.first);
        Self::of(size, rows)
    }

    fn add(&mut self, Row { first, mut values, mut target }: Row<WIDTH>) {
        for own in &mut self.rows[first..] {
            if values[0] != 0.0 {
                let length = (own.values[0] * own.values[0] + values[0] * values[0]).sqrt();
                let (cos, sin) = if length > 0.0 {
                    (own.values[0] / length, values[0] / length)
                } else {
                    (1.0, 0.0)
                };
                for (own, other) in own.values.iter_mut().zip(&mut values) {
                    (*own, *other) = (cos * *own + sin * *other, cos * *other - sin * *own);
                }
                (own.target, target) =
                    (cos * own.target + sin * target, cos * target - sin * own.target);
            }
            values = std::array::from_fn(|i| values.get(i + 1).copied().unwrap_or(0.0));
            if values == [0.0; WIDTH] {
                break;
            }
        }
        self.remainder += target.length_squared();
    }

    /// The unknowns that give the least sum of squares.
    pub(crate) fn solution(&self) -> Vec<DVec3> {
        self.solve(self.rows.iter().map(|row| row.target).collect())
    }

    /// R⁻¹ times `values`.
    pub(crate) fn solve<T>(&self, mut values: Vec<T>) -> Vec<T>
    where
        T: Copy + std::ops::Sub<Output = T> + std::ops::Mul<f64, Output = T>,
    {
        for (i, row) in self.rows.iter().enumerate().rev() {
            let known = row.values[1..].iter().zip(&values[i + 1..]);
            values[i] = known.fold(values[i], |rest, (&factor, &value)| rest - value * factor)
                * row.values[0].recip();
        }
        values
    }

    /// The inverse of R's transpose, times `values`.
    pub(crate) fn solve_transposed(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.rows.iter().enumerate() {
            values[i] /= row.values[0];
            let solved = values[i];
            values[i + 1..]
                .iter_mut()
                .zip(&row.values[1..])
                .for_each(|(value, factor)| *value -= solved * factor);
        }
        values
    }

    /// The vector whose squared length is the variance of `row` times the solution, for rows of
    /// unit variance.
    pub(crate) fn whitened(&self, row: &Row<WIDTH>) -> Vec<f64> {
        let mut values = vec![0.0; self.rows.len()];
        row.terms().for_each(|(unknown, factor)| values[unknown] = factor);
        self.solve_transposed(values)
    }

    pub(crate) fn variance(&self, row: &Row<WIDTH>) -> f64 {
        self.whitened(row).iter().map(|value| value * value).sum()
    }

    /// The logarithm of the determinant of the normal equations.
    pub(crate) fn log_determinant(&self) -> f64 {
        2.0 * self.rows.iter().map(|row| row.values[0].abs().ln()).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straight_line_is_fitted_with_the_textbook_residual_and_variance() {
        let at = |x: f64| Row::<2>::of([(0, 1.0), (1, x)]);
        let points = [(-1.0, 0.0), (0.0, 3.0), (1.0, 0.0)];
        let qr = BandedQr::of(2, points.map(|(x, y)| at(x).towards(DVec3::X * y)));
        let found = [
            qr.solution()[0].x,
            qr.solution()[1].x,
            qr.remainder,
            qr.variance(&at(1.0)),
            qr.log_determinant().exp(),
        ];
        let expected = [1.0, 0.0, 6.0, 1.0 / 3.0 + 1.0 / 2.0, 6.0];
        assert!(
            found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-14)
        );
    }
}
