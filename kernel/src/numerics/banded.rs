//! Symmetric positive definite band matrices, solved by LDL^T in O(n bandwidth^2).

use std::ops::{Mul, Sub};

/// The lower half of a symmetric matrix whose entries lie within `bandwidth` of the diagonal.
#[derive(Clone, Debug)]
pub(crate) struct SymmetricBand {
    bandwidth: usize,
    /// Row `i` holds columns `i - bandwidth ..= i`, so that products of rows are contiguous.
    entries: Vec<f64>,
}

/// A factored [`SymmetricBand`]: the unit lower triangle, with D on the diagonal.
#[derive(Clone, Debug)]
pub(crate) struct BandFactor(SymmetricBand);

impl SymmetricBand {
    pub(crate) fn zeros(size: usize, bandwidth: usize) -> Self {
        Self { bandwidth, entries: vec![0.0; size * (bandwidth + 1)] }
    }

    pub(crate) fn size(&self) -> usize {
        self.entries.len() / (self.bandwidth + 1)
    }

    /// Adds to the entry at (`row`, `column`) and, by symmetry, to its mirror image.
    #[inline]
    pub(crate) fn add(&mut self, row: usize, column: usize, value: f64) {
        let index = self.index(row.max(column), row.min(column));
        self.entries[index] += value;
    }

    /// Adds `weight` times `values` to a row, from the column `first` to the diagonal at most.
    #[inline]
    pub(crate) fn add_run(&mut self, row: usize, first: usize, values: &[f64], weight: f64) {
        let start = self.index(row, first);
        for (entry, value) in self.entries[start..start + values.len()].iter_mut().zip(values) {
            *entry += weight * value;
        }
    }

    /// Adds `weight` times the outer product of `values`, which start at unknown `first`.
    #[inline(always)]
    pub(crate) fn add_outer(&mut self, first: usize, values: &[f64], weight: f64) {
        for (offset, value) in values.iter().enumerate() {
            let start = self.index(first + offset, first);
            for (entry, other) in self.entries[start..=start + offset].iter_mut().zip(values) {
                *entry += weight * value * other;
            }
        }
    }

    /// Returns `None` if the matrix is not positive definite.
    pub(crate) fn factor(mut self) -> Option<BandFactor> {
        let mut scaled = vec![0.0; self.bandwidth];
        for row in 0..self.size() {
            let first = row.saturating_sub(self.bandwidth);
            for column in first..row {
                let earlier = &self.entries[self.index(column, first)..self.index(column, column)];
                let at = self.index(row, column);
                scaled[column - first] = self.entries[at] - dot(&scaled[..column - first], earlier);
                self.entries[at] =
                    scaled[column - first] / self.entries[self.index(column, column)];
            }
            let diagonal = self.index(row, row);
            let pivot = self.entries[diagonal]
                - dot(&scaled[..row - first], &self.entries[self.index(row, first)..diagonal]);
            if !(pivot > 0.0 && pivot.is_finite()) {
                return None;
            }
            self.entries[diagonal] = pivot;
        }
        Some(BandFactor(self))
    }

    #[inline]
    fn index(&self, row: usize, column: usize) -> usize {
        debug_assert!(column <= row && row - column <= self.bandwidth);
        (row + 1) * self.bandwidth + column
    }
}

impl BandFactor {
    /// Replaces the right-hand side, of numbers or of vectors, with the solution.
    pub(crate) fn solve<T>(&self, values: &mut [T])
    where
        T: Copy + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let band = &self.0;
        let below = |row: usize| {
            let first = row.saturating_sub(band.bandwidth);
            (first, &band.entries[band.index(row, first)..band.index(row, row)])
        };
        for row in 0..values.len() {
            let (first, factors) = below(row);
            let terms = factors.iter().zip(&values[first..]);
            values[row] = terms.fold(values[row], |sum, (&factor, &value)| sum - value * factor);
        }
        for (row, value) in values.iter_mut().enumerate() {
            *value = *value * band.entries[band.index(row, row)].recip();
        }
        for row in (0..values.len()).rev() {
            let ((first, factors), solved) = (below(row), values[row]);
            for (value, &factor) in values[first..].iter_mut().zip(factors) {
                *value = *value - solved * factor;
            }
        }
    }
}

/// Four running sums, so that the compiler may use vector instructions.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loaded_string_hangs_in_a_parabola() {
        let size = 9;
        let mut matrix = SymmetricBand::zeros(size, 6);
        for row in 0..size - 1 {
            matrix.add_outer(row, &[1.0, -1.0], 1.0);
        }
        matrix.add(0, 0, 1.0);
        matrix.add(size - 1, size - 1, 1.0);
        let mut values = vec![2.0; size];
        matrix.factor().unwrap().solve(&mut values);
        for (row, value) in values.iter().enumerate() {
            assert!((value - ((row + 1) * (size - row)) as f64).abs() < 1e-12);
        }
    }

    #[test]
    fn an_indefinite_matrix_is_refused() {
        let mut matrix = SymmetricBand::zeros(2, 1);
        matrix.add_outer(0, &[1.0, 1.0], 1.0);
        matrix.add(1, 0, 1.0);
        assert!(matrix.factor().is_none());
    }
}
