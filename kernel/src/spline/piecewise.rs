//! Cubic pieces and their evaluation.

/// A function y(x) made of cubic pieces that meet.
///
/// ```
/// use hullform_kernel::spline::{End, Spline};
///
/// let ends = [End::Second(2.0), End::Slope(2.0)];
/// let spline = Spline::interpolate(&[0.0, 3.0, 4.0, 6.0], &[2.0, -1.0, 3.0, 1.0], ends)?;
/// assert!((spline.value(2.0) + 3.153846).abs() < 1e-6);
/// assert!((spline.derivatives(6.0)[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), hullform_kernel::spline::SplineError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    /// Never empty; each starts where the one before ends.
    pieces: Vec<Piece>,
}

/// One cubic of a [`Spline`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The least x.
    pub start: f64,
    /// The greatest x.
    pub end: f64,
    /// The factors of 1, t, t² and t³, where t = x - `start`.
    pub coefficients: [f64; 4],
}

impl Piece {
    /// The factors of 1, x, x² and x³. They lose digits on a short piece far from x = 0.
    pub fn powers_of_x(&self) -> [f64; 4] {
        self.about(0.0)
    }

    /// The factors of the powers of x - `origin`.
    pub(crate) fn about(&self, origin: f64) -> [f64; 4] {
        let ([a, b, c, d], t) = (self.coefficients, origin - self.start);
        [a + t * (b + t * (c + t * d)), b + t * (2.0 * c + 3.0 * t * d), c + 3.0 * t * d, d]
    }

    pub(crate) fn length(&self) -> f64 {
        self.end - self.start
    }

    /// The cubic with these values and second derivatives at its ends.
    pub(super) fn from_seconds(x: [f64; 2], y: [f64; 2], second: [f64; 2]) -> Self {
        let step = x[1] - x[0];
        let slope = (y[1] - y[0]) / step - step * (2.0 * second[0] + second[1]) / 6.0;
        let coefficients = [y[0], slope, second[0] / 2.0, (second[1] - second[0]) / (6.0 * step)];
        Self { start: x[0], end: x[1], coefficients }
    }
}

impl Spline {
    pub(super) fn new(pieces: Vec<Piece>) -> Self {
        debug_assert!(!pieces.is_empty());
        Self { pieces }
    }

    /// The spline with these values and second derivatives at its breaks.
    pub(super) fn from_seconds(x: &[f64], y: &[f64], second: &[f64]) -> Self {
        let pair = |values: &[f64], i: usize| [values[i], values[i + 1]];
        let piece = |i| Piece::from_seconds(pair(x, i), pair(y, i), pair(second, i));
        Self::new((0..x.len() - 1).map(piece).collect())
    }

    /// Splines that follow one another, as one.
    pub(crate) fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(parts.into_iter().flat_map(|part| part.pieces).collect())
    }

    /// The pieces in order of rising x.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The least and the greatest x.
    pub fn domain(&self) -> (f64, f64) {
        (self.pieces[0].start, self.pieces[self.pieces.len() - 1].end)
    }

    /// The value at `x`. Outside the domain, the end piece is continued.
    pub fn value(&self, x: f64) -> f64 {
        self.derivatives(x)[0]
    }

    /// y, y' and y'' at `x`; at a break, those of the piece to its right.
    pub fn derivatives(&self, x: f64) -> [f64; 3] {
        let [value, slope, half_second, _] = self.piece_at(x).about(x);
        [value, slope, 2.0 * half_second]
    }

    pub(super) fn piece_at(&self, x: f64) -> &Piece {
        &self.pieces[self.pieces[1..].partition_point(|piece| piece.start <= x)]
    }

    /// The part between two values of x, which must overlap the domain.
    pub(super) fn between(&self, start: f64, end: f64) -> Self {
        let inside = self.pieces.iter().filter(|piece| piece.end > start && piece.start < end);
        let clipped = |piece: &Piece| {
            let start = piece.start.max(start);
            Piece { start, end: piece.end.min(end), coefficients: piece.about(start) }
        };
        Self::new(inside.map(clipped).collect())
    }

    /// The spline with the end of its domain, which round-off has moved, put back.
    pub(super) fn ending_at(&self, end: f64) -> Self {
        let mut pieces = self.pieces.clone();
        pieces.last_mut().into_iter().for_each(|last| last.end = end);
        Self::new(pieces)
    }

    /// The axes of the curve (x, y, 0).
    pub(super) fn graph(self) -> [Self; 3] {
        let line = |coefficients: fn(&Piece) -> [f64; 4]| {
            Self::new(
                self.pieces
                    .iter()
                    .map(|piece| Piece { coefficients: coefficients(piece), ..*piece })
                    .collect(),
            )
        };
        let (x, z) = (line(|piece| [piece.start, 1.0, 0.0, 0.0]), line(|_| [0.0; 4]));
        [x, self, z]
    }

    /// The least value anywhere in the domain.
    pub(crate) fn least(&self) -> f64 {
        let least_of = |piece: &Piece| {
            let [_, b, c, d] = piece.coefficients;
            // The form of the quadratic's roots that holds when d is 0. NaN where there are none.
            let q = -(c + (c * c - 3.0 * b * d).sqrt().copysign(c));
            let places = [0.0, piece.length(), q / (3.0 * d), b / q];
            let inside = places.into_iter().filter(|t| (0.0..=piece.length()).contains(t));
            inside.map(|t| piece.about(piece.start + t)[0]).fold(f64::INFINITY, f64::min)
        };
        self.pieces.iter().map(least_of).fold(f64::INFINITY, f64::min)
    }

    /// The sum with a spline that has the same breaks.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        let sum = |(a, b): (&Piece, &Piece)| Piece {
            coefficients: std::array::from_fn(|i| a.coefficients[i] + b.coefficients[i]),
            ..*a
        };
        Self::new(self.pieces.iter().zip(&other.pieces).map(sum).collect())
    }

    /// The spline continued for `length` at each end, by parabolas that keep its curvature.
    pub(crate) fn extended(&self, length: f64) -> Self {
        let parabola = |from: f64, start: f64, end: f64| {
            let [a, b, c, _] = self.piece_at(from).about(from);
            let at_end = Piece { start: from, end, coefficients: [a, b, c, 0.0] };
            Piece { start, end, coefficients: at_end.about(start) }
        };
        let (low, high) = self.domain();
        let (before, after) =
            (parabola(low, low - length, low), parabola(high, high, high + length));
        Self::new([&[before], &self.pieces[..], &[after]].concat())
    }
}
