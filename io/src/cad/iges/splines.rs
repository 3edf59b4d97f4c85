//! B-splines (126, 128), and the older splines that are given as polynomials (112, 114).

use glam::{DVec2, DVec3, dvec2};
use hullform_kernel::nurbs::{Curve, Knots, Surface};

use super::visit::{Outcome, Visit};
use crate::cad::join::unless_all_one;
use crate::cad::range;

/// Row k holds what each power of the parameter adds to the k-th Bézier point of a cubic.
const POWERS_TO_BEZIER: [[f64; 4]; 4] = [
    [1.0, 0.0, 0.0, 0.0],
    [1.0, 1.0 / 3.0, 0.0, 0.0],
    [1.0, 2.0 / 3.0, 1.0 / 3.0, 0.0],
    [1.0, 1.0, 1.0, 1.0],
];

impl Visit<'_> {
    /// The knots at `start`, for the last index and the degree that stand at two other places.
    fn knots(&self, last_index: usize, degree: usize, start: usize) -> Outcome<Knots> {
        let degree = self.count(degree)?;
        let values = self.reals(start, self.count(last_index)? + degree + 2)?;
        self.check(Knots::new(degree, values.collect()))
    }

    pub(super) fn spline_curve(&self) -> Outcome<Curve> {
        let knots = self.knots(1, 2, 7)?;
        let (count, start) = (knots.point_count(), 7 + knots.values().len());
        let weights = self.reals(start, count)?.collect();
        let points = self.points(start + count, count)?;
        let curve = self.check(Curve::new(knots, points, self.weights(weights, 5)))?;
        let [from, to] = self.range(start + 4 * count);
        self.check(range::part_of(&curve, from, to))
    }

    /// The surface, and the least and greatest parameters of the part that is used.
    pub(super) fn spline_surface(&self) -> Outcome<(Surface, (DVec2, DVec2))> {
        let u = self.knots(1, 3, 10)?;
        let v = self.knots(2, 4, 10 + u.values().len())?;
        let start = 10 + u.values().len() + v.values().len();
        let count = u.point_count().saturating_mul(v.point_count());
        let weights = self.reals(start, count)?.collect();
        let points = self.points(start + count, count)?;
        // In the file, u varies fastest.
        let surface =
            self.check(Surface::new(v, u, points, self.weights(weights, 7)))?.transposed();
        let [us, vs] = [0, 2].map(|offset| self.range(start + 4 * count + offset));
        let used = range::of_surface(&surface, dvec2(us[0], vs[0]), dvec2(us[1], vs[1]));
        Ok((surface, used))
    }

    /// A first and last parameter, which old writers leave out.
    fn range(&self, start: usize) -> [f64; 2] {
        [start, start + 1].map(|index| self.parameters.number(index).unwrap_or(f64::NAN))
    }

    /// Some writers leave the weights of a polynomial spline at zero.
    fn weights(&self, weights: Vec<f64>, polynomial_flag: usize) -> Option<Vec<f64>> {
        let is_polynomial = self.parameters.number(polynomial_flag) == Some(1.0);
        unless_all_one(weights).filter(|all| !(is_polynomial && all.iter().all(|&w| w == 0.0)))
    }

    /// The breaks of `spans` cubic pieces, and the knots of those pieces in Bézier form.
    fn cubic_breaks(&self, start: usize, spans: usize) -> Outcome<(Vec<f64>, Knots)> {
        let breaks: Vec<f64> = self.reals(start, spans + 1)?.collect();
        let tripled: Vec<f64> = breaks.iter().flat_map(|&knot| [knot; 3]).collect();
        let inner = tripled.get(2..tripled.len() - 2).unwrap_or_default();
        Ok((breaks, self.check(Knots::clamped(3, inner))?))
    }

    pub(super) fn polynomial_curve(&self) -> Outcome<Curve> {
        let spans = self.count(4)?;
        let (breaks, knots) = self.cubic_breaks(5, spans)?;
        let mut points = Vec::new();
        for index in 0..knots.point_count() {
            let (span, factors) = bezier_factors(&breaks, index);
            let terms: [f64; 12] = self.array(6 + spans + 12 * span)?;
            let term = |i: usize| DVec3::new(terms[i], terms[4 + i], terms[8 + i]) * factors[i];
            points.push((0..4).map(term).sum());
        }
        self.check(Curve::new(knots, points, None))
    }

    pub(super) fn polynomial_surface(&self) -> Outcome<Surface> {
        let (rows, columns) = (self.count(3)?, self.count(4)?);
        let (us, u) = self.cubic_breaks(5, rows)?;
        let (vs, v) = self.cubic_breaks(6 + rows, columns)?;
        let mut points = Vec::new();
        for i in 0..u.point_count() {
            for j in 0..v.point_count() {
                let ((row, along), (column, across)) =
                    (bezier_factors(&us, i), bezier_factors(&vs, j));
                // Each row of patches is followed by one that is not used.
                let patch = row * (columns + 1) + column;
                let terms: [f64; 48] = self.array(7 + rows + columns + 48 * patch)?;
                let term = |k: usize| {
                    DVec3::new(terms[k], terms[16 + k], terms[32 + k])
                        * along[k % 4]
                        * across[k / 4]
                };
                points.push((0..16).map(term).sum());
            }
        }
        self.check(Surface::new(u, v, points, None))
    }
}

/// The span that a control point belongs to, and what each of its coefficients adds to the point.
fn bezier_factors(breaks: &[f64], index: usize) -> (usize, [f64; 4]) {
    let span = (index / 3).min(breaks.len() - 2);
    let (row, length) = (POWERS_TO_BEZIER[index - 3 * span], breaks[span + 1] - breaks[span]);
    (span, std::array::from_fn(|power| row[power] * length.powi(power as i32)))
}
