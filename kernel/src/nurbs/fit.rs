//! Interpolation and least squares.

use glam::DVec3;

use super::knots::MAX_ORDER;
use super::{Curve, Knots, NurbsError, Surface, Trace};
use crate::Tolerance;
use crate::numerics::SymmetricBand;

impl Knots {
    /// Clamped knots on which points at these rising parameters can be interpolated: de Boor's
    /// averages. The degree is lowered if there are too few points for it.
    pub fn interpolating(degree: usize, parameters: &[f64]) -> Result<Self, NurbsError> {
        let &[first, ref inner @ .., last] = parameters else {
            return Err(NurbsError::TooFewPoints { needed: 2, found: parameters.len() });
        };
        let degree = degree.min(parameters.len() - 1);
        let averages =
            inner.windows(degree.max(1)).map(|run| run.iter().sum::<f64>() / degree as f64);
        Self::clamped(degree, &[vec![first], averages.collect(), vec![last]].concat())
    }
}

impl Curve {
    /// The curve through the points, with chord length as its parameter. Repeats are passed over.
    pub fn interpolate(points: &[DVec3], degree: usize) -> Result<Self, NurbsError> {
        let mut points = points.to_vec();
        points.dedup();
        let parameters = chord_lengths(&points);
        Self::least_squares(Knots::interpolating(degree, &parameters)?, &parameters, &points)
    }

    /// The curve on `knots` that comes nearest to each point at its parameter, in the sum of
    /// squares. On clamped knots, it meets the first and last points if they lie at the ends.
    pub fn least_squares(
        knots: Knots,
        parameters: &[f64],
        points: &[DVec3],
    ) -> Result<Self, NurbsError> {
        if parameters.len() != points.len() {
            return Err(NurbsError::PointCount { expected: parameters.len(), found: points.len() });
        }
        let samples: Vec<_> =
            parameters.iter().zip(points).map(|(&t, &point)| (t, point, 1.0)).collect();
        Self::weighted_least_squares(knots, &samples)
    }

    /// As [`Self::least_squares`], on samples of parameter, point and weight.
    pub(crate) fn weighted_least_squares(
        knots: Knots,
        samples: &[(f64, DVec3, f64)],
    ) -> Result<Self, NurbsError> {
        if samples.len() < knots.point_count() {
            return Err(NurbsError::TooFewPoints {
                needed: knots.point_count(),
                found: samples.len(),
            });
        }
        let points = match knots.degree() {
            3 => solve_normal_equations::<4>(&knots, samples),
            _ => solve_normal_equations::<MAX_ORDER>(&knots, samples),
        }?;
        Self::new(knots, points, None)
    }

    /// A cubic B-spline with few control points, within `tolerance` of the path `point`.
    ///
    /// `breaks` rise from the path's first parameter to its last. They must include its corners,
    /// which are kept sharp, and lie close enough that it bends at most twice between two of them.
    pub fn approximate(
        point: impl Fn(f64) -> DVec3,
        breaks: &[f64],
        tolerance: Tolerance,
    ) -> Result<Self, NurbsError> {
        Trace::of_path(point, breaks, tolerance).fit(tolerance, Trace::SMOOTH)
    }
}

impl Surface {
    /// The surface on the given knots that comes nearest to a grid of points, in which the point
    /// for (`us[i]`, `vs[j]`) is at index `i * vs.len() + j`. Edges are fitted as by
    /// [`Curve::least_squares`]. With [`Knots::interpolating`] it passes through every point.
    pub fn least_squares(
        u: Knots,
        v: Knots,
        us: &[f64],
        vs: &[f64],
        points: &[DVec3],
    ) -> Result<Self, NurbsError> {
        if points.len() != us.len() * vs.len() || points.is_empty() {
            return Err(NurbsError::PointCount {
                expected: us.len() * vs.len(),
                found: points.len(),
            });
        }
        let rows = points.chunks(vs.len()).map(|row| Curve::least_squares(v.clone(), vs, row));
        let rows = rows.collect::<Result<Vec<_>, _>>()?;
        let mut net = Vec::new();
        for j in 0..v.point_count() {
            let column: Vec<DVec3> = rows.iter().map(|row| row.points()[j]).collect();
            net.extend_from_slice(Curve::least_squares(u.clone(), us, &column)?.points());
        }
        Ok(Self::new(v, u, net, None)?.transposed())
    }
}

/// The distance along the polyline to each point.
pub(crate) fn chord_lengths(points: &[DVec3]) -> Vec<f64> {
    let running = points.windows(2).scan(0.0, |sum, pair| {
        *sum += pair[0].distance(pair[1]);
        Some(*sum)
    });
    points.first().map(|_| 0.0).into_iter().chain(running).collect()
}

fn solve_normal_equations<const WIDTH: usize>(
    knots: &Knots,
    samples: &[(f64, DVec3, f64)],
) -> Result<Vec<DVec3>, NurbsError> {
    let (count, order, (start, end)) = (knots.point_count(), knots.degree() + 1, knots.domain());
    let held_at = |(t, point, _): (f64, DVec3, f64), end: f64| {
        (t == end && knots.is_clamped()).then_some(point)
    };
    let held =
        [(0, held_at(samples[0], start)), (count - 1, held_at(samples[samples.len() - 1], end))];
    // Working from a point of the data keeps a constant coordinate exactly constant.
    let origin = samples[0].1;
    let mut matrix = SymmetricBand::zeros(count, knots.degree());
    let mut solution = vec![DVec3::ZERO; count];
    let mut first = 0;
    for &(t, point, weight) in samples {
        // Samples mostly rise, so the span is mostly that of the last one.
        let t = knots.confine(t);
        if !(knots.values()[first + order - 1]..knots.values()[first + order]).contains(&t) {
            first = knots.first_point_at(t);
        }
        let [mut basis] = knots.basis_from::<WIDTH, 1>(first, t);
        let mut remainder = point - origin;
        for &(index, held) in held.iter().filter(|_| first == 0 || first + order == count) {
            if let Some(held) = held.filter(|_| (first..first + order).contains(&index)) {
                remainder -= (held - origin) * std::mem::take(&mut basis[index - first]);
            }
        }
        // For a cubic the order is a constant, and the compiler unrolls both loops.
        let basis = &basis[..if WIDTH == 4 { 4 } else { order }];
        matrix.add_outer(first, basis, weight);
        for (sum, factor) in solution[first..first + basis.len()].iter_mut().zip(basis) {
            *sum += remainder * (factor * weight);
        }
    }
    held.iter()
        .filter(|(_, held)| held.is_some())
        .for_each(|&(index, _)| matrix.add(index, index, 1.0));
    matrix.factor().ok_or(NurbsError::Underdetermined)?.solve(&mut solution);
    solution.iter_mut().for_each(|point| *point += origin);
    for (index, held) in held {
        solution[index] = held.unwrap_or(solution[index]);
    }
    Ok(solution)
}
