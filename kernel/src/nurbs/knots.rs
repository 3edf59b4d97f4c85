//! Knot vectors and their basis functions.

use super::NurbsError;
use crate::limits;

/// The most basis functions that are not zero on one span.
pub(super) const MAX_ORDER: usize = limits::DEGREE + 1;

/// A degree and a knot vector that never decreases, clamped or not.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// Checks the knots. There are `degree + 1` more of them than control points.
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self, NurbsError> {
        if !(1..=limits::DEGREE).contains(&degree) {
            return Err(NurbsError::Degree(degree));
        }
        if values.len() < 2 * degree + 2 {
            return Err(NurbsError::TooFewKnots { degree, count: values.len() });
        }
        if let Some(index) = values.iter().position(|knot| knot.is_nan() || knot.abs() > 1e30) {
            return Err(NurbsError::KnotNotFinite { index });
        }
        if let Some(before) = values.windows(2).position(|pair| pair[1] < pair[0]) {
            let (previous, value) = (values[before], values[before + 1]);
            return Err(NurbsError::KnotsDecrease { index: before + 1, previous, value });
        }
        let knots = Self { degree, values };
        let (start, end) = knots.domain();
        if end - start < 1e-30 {
            return Err(NurbsError::EmptyDomain);
        }
        // Second derivatives on a span any shorter would overflow.
        if knots.values.windows(2).any(|pair| pair[1] > pair[0] && pair[1] - pair[0] < 1e-50) {
            return Err(NurbsError::KnotsTooClose);
        }
        Ok(knots)
    }

    /// Clamped knots with the given breaks, which include both ends and may repeat inside.
    pub fn clamped(degree: usize, breaks: &[f64]) -> Result<Self, NurbsError> {
        let repeat = |end: Option<&f64>| vec![end.copied().unwrap_or(0.0); degree.min(MAX_ORDER)];
        Self::new(degree, [&repeat(breaks.first()), breaks, &repeat(breaks.last())].concat())
    }

    /// Clamped, evenly spaced knots on 0..1 for `count` control points.
    pub fn uniform(degree: usize, count: usize) -> Result<Self, NurbsError> {
        if count > limits::CONTROL_POINTS {
            return Err(NurbsError::TooManyPoints(count));
        }
        if count <= degree {
            return Err(NurbsError::TooFewPoints {
                needed: degree.saturating_add(1),
                found: count,
            });
        }
        let spans = count - degree;
        Self::clamped(degree, &(0..=spans).map(|i| i as f64 / spans as f64).collect::<Vec<_>>())
    }

    /// The degree of the polynomial pieces.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Every knot, with its repeats.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of control points that these knots call for.
    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The first and last parameter.
    pub fn domain(&self) -> (f64, f64) {
        (self.values[self.degree], self.values[self.point_count()])
    }

    /// Whether both ends are repeated exactly `degree + 1` times.
    pub fn is_clamped(&self) -> bool {
        let (knots, (start, end)) = (&self.values, self.domain());
        knots[0] == start
            && knots[knots.len() - 1] == end
            && knots[self.degree + 1] > start
            && knots[self.point_count() - 1] < end
    }

    /// The distinct knots of the domain, both ends included.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.values[self.degree..=self.point_count()].to_vec();
        breaks.dedup();
        breaks
    }

    /// The inner knots that are repeated enough to allow a corner.
    pub fn corners(&self) -> Vec<f64> {
        let (start, end) = self.domain();
        let runs = self.values.chunk_by(|a, b| a == b);
        runs.filter(|run| run.len() >= self.degree && run[0] > start && run[0] < end)
            .map(|run| run[0])
            .collect()
    }

    /// The breaks, with each span divided into `parts` equal steps.
    pub(crate) fn divided(&self, parts: usize) -> Vec<f64> {
        let breaks = self.breaks();
        let steps = |span: &[f64]| {
            let (start, length) = (span[0], span[1] - span[0]);
            (0..parts).map(move |step| start + length * step as f64 / parts as f64)
        };
        let mut parameters: Vec<f64> = breaks.windows(2).flat_map(steps).collect();
        parameters.push(self.domain().1);
        parameters.dedup();
        parameters
    }

    /// The parameter moved into the domain.
    #[inline]
    pub(crate) fn confine(&self, t: f64) -> f64 {
        let (start, end) = self.domain();
        t.max(start).min(end)
    }

    /// The knots of the same shape run backward over the same domain.
    pub(super) fn reversed(&self) -> Self {
        let (start, end) = self.domain();
        let mirror = |&knot: &f64| match knot {
            _ if knot == start => end,
            _ if knot == end => start,
            _ if knot > start && knot < end => (start + (end - knot)).clamp(start, end),
            _ if knot < start => end + (start - knot),
            _ => start - (knot - end),
        };
        Self { degree: self.degree, values: self.values.iter().rev().map(mirror).collect() }
    }

    /// The first control point that acts at `t`, and the values of the `degree + 1` basis
    /// functions from there on, with their derivatives in the next `ROWS - 1` rows (at most two).
    ///
    /// `WIDTH` must exceed the degree. At a knot, derivatives are those of the span to its right.
    #[inline(always)]
    pub(crate) fn basis<const WIDTH: usize, const ROWS: usize>(
        &self,
        t: f64,
    ) -> (usize, [[f64; WIDTH]; ROWS]) {
        let t = self.confine(t);
        let first = self.first_point_at(t);
        (first, self.basis_from(first, t))
    }

    /// As [`Self::basis`], on a span that is already known by its first control point.
    #[inline(always)]
    pub(crate) fn basis_from<const WIDTH: usize, const ROWS: usize>(
        &self,
        first: usize,
        t: f64,
    ) -> [[f64; WIDTH]; ROWS] {
        if self.degree != 3 {
            return basis_of_any_degree(&self.values[first..], self.degree, t);
        }
        let mut rows = [[0.0; WIDTH]; ROWS];
        for (row, cubic) in rows.iter_mut().zip(cubic_basis(&self.values[first..], t)) {
            row[..4].copy_from_slice(&cubic);
        }
        rows
    }

    /// The first control point that acts at `t`, which must lie in the domain.
    #[inline]
    pub(crate) fn first_point_at(&self, t: f64) -> usize {
        let end = self.domain().1;
        let inner = &self.values[self.degree + 1..self.point_count()];
        match (t < end, inner.len()) {
            // Counting is done several knots at once, where each step of a search waits for the last.
            (true, ..=40) => inner.iter().filter(|&&knot| knot <= t).count(),
            (true, _) => inner.partition_point(|&knot| knot <= t),
            (false, _) => inner.partition_point(|&knot| knot < end),
        }
    }
}

/// With the degree a constant, the compiler unrolls the whole recurrence.
#[inline(never)]
fn basis_of_any_degree<const WIDTH: usize, const ROWS: usize>(
    knots: &[f64],
    degree: usize,
    t: f64,
) -> [[f64; WIDTH]; ROWS] {
    match degree {
        1 => cox_de_boor(knots, 1, t),
        2 => cox_de_boor(knots, 2, t),
        4 if WIDTH == 8 => cox_de_boor(knots, 4, t),
        5 if WIDTH == 8 => cox_de_boor(knots, 5, t),
        _ => cox_de_boor(knots, degree, t),
    }
}

/// [`cox_de_boor`] written out for degree three, so that no division waits for another.
#[inline(always)]
fn cubic_basis(knots: &[f64], t: f64) -> [[f64; 4]; 3] {
    let k = &knots[..7];
    let (behind, ahead) = ([t - k[3], t - k[2], t - k[1]], [k[4] - t, k[5] - t, k[6] - t]);
    let over = |low: usize, high: usize| (k[high] - k[low]).recip();
    let (one, three) = (over(3, 4), [over(1, 4), over(2, 5), over(3, 6)]);
    // The functions of degree one, and then of two, each over the width of its support.
    let [a, b] = [ahead[0] * one * over(2, 4), behind[0] * one * over(3, 5)];
    let [p, q, r] = [
        ahead[0] * a * three[0],
        (behind[1] * a + ahead[1] * b) * three[1],
        behind[0] * b * three[2],
    ];
    let differenced = |[p, q, r]: [f64; 3]| [-p, p - q, q - r, r];
    [
        [ahead[0] * p, behind[2] * p + ahead[1] * q, behind[1] * q + ahead[2] * r, behind[0] * r],
        differenced([3.0 * p, 3.0 * q, 3.0 * r]),
        differenced([-6.0 * a * three[0], 6.0 * (a - b) * three[1], 6.0 * b * three[2]]),
    ]
}

/// The Cox-de Boor recurrence on the span that starts at `knots[degree]`.
///
/// Row k is raised as values until the last k steps, which differentiate instead.
#[inline(always)]
fn cox_de_boor<const WIDTH: usize, const ROWS: usize>(
    knots: &[f64],
    degree: usize,
    t: f64,
) -> [[f64; WIDTH]; ROWS] {
    let knots = &knots[..2 * degree + 1];
    let mut rows = [[0.0; WIDTH]; ROWS];
    rows[0][0] = 1.0;
    for step in 1..=degree {
        let joining = degree + 1 - step;
        if joining < ROWS {
            rows[joining] = rows[0];
        }
        let mut carried = [0.0; ROWS];
        for i in 0..step {
            let (low, high) = (knots[degree + 1 + i - step], knots[degree + 1 + i]);
            let inverse = (high - low).recip();
            let share = rows[0][i] * inverse;
            rows[0][i] = carried[0] + (high - t) * share;
            carried[0] = (t - low) * share;
            for row in 1..ROWS {
                if row >= joining {
                    let share = rows[row][i] * inverse * step as f64;
                    rows[row][i] = carried[row] - share;
                    carried[row] = share;
                }
            }
        }
        for row in 0..ROWS {
            rows[row][step] = carried[row];
        }
    }
    rows
}
