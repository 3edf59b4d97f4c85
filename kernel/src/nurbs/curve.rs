//! Curves and their evaluation.

use glam::{DAffine3, DVec3, DVec4};

use super::knots::MAX_ORDER;
use super::net::Net;
use super::{Knots, NurbsError};

/// A B-spline curve in space, rational or not. A curve in a plane has z = 0.
///
/// ```
/// use hullform_kernel::glam::dvec3;
/// use hullform_kernel::nurbs::{Curve, Knots};
///
/// let points = vec![dvec3(1.0, 0.0, 0.0), dvec3(1.0, 1.0, 0.0), dvec3(0.0, 1.0, 0.0)];
/// let weights = vec![1.0, 0.5_f64.sqrt(), 1.0];
/// let quarter_circle = Curve::new(Knots::uniform(2, 3)?, points, Some(weights))?;
/// assert!((quarter_circle.point(0.3).length() - 1.0).abs() < 1e-15);
/// assert!((quarter_circle.curvature(0.3) - 1.0).abs() < 1e-14);
/// # Ok::<(), hullform_kernel::nurbs::NurbsError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(super) knots: Knots,
    pub(super) net: Net,
}

impl Curve {
    /// Checks that the points are finite, the weights positive, and the counts agree.
    pub fn new(
        knots: Knots,
        points: Vec<DVec3>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, NurbsError> {
        Ok(Self { net: Net::new(knots.point_count(), points, weights)?, knots })
    }

    /// The degree and knots.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The control points, not multiplied by their weights.
    pub fn points(&self) -> &[DVec3] {
        &self.net.points
    }

    /// The weights, if the curve was given any.
    pub fn weights(&self) -> Option<&[f64]> {
        self.net.weights.as_deref()
    }

    /// The first and last parameter.
    pub fn domain(&self) -> (f64, f64) {
        self.knots.domain()
    }

    /// The point at the first parameter.
    pub fn start(&self) -> DVec3 {
        self.point(self.domain().0)
    }

    /// The point at the last parameter.
    pub fn end(&self) -> DVec3 {
        self.point(self.domain().1)
    }

    /// The point at `t`. A parameter outside the domain is taken at the nearer end.
    pub fn point(&self, t: f64) -> DVec3 {
        let [point] = self.homogeneous(t);
        point.truncate() / point.w
    }

    /// The point and its first and second derivatives; at a knot, those to its right.
    pub fn derivatives(&self, t: f64) -> [DVec3; 3] {
        let [value, first, second] = self.homogeneous(t);
        let inverse = value.w.recip();
        let point = value.truncate() * inverse;
        let velocity = (first.truncate() - point * first.w) * inverse;
        [
            point,
            velocity,
            (second.truncate() - velocity * (2.0 * first.w) - point * second.w) * inverse,
        ]
    }

    /// One over the radius of curvature at `t`; zero where the curve stands still.
    pub fn curvature(&self, t: f64) -> f64 {
        let [_, first, second] = self.derivatives(t);
        let curvature = first.cross(second).length() / first.length().powi(3);
        if curvature.is_finite() { curvature } else { 0.0 }
    }

    /// The curve moved, turned, scaled or mirrored.
    #[must_use]
    pub fn transformed(&self, transform: DAffine3) -> Self {
        Self { knots: self.knots.clone(), net: self.net.transformed(transform) }
    }

    /// The curve run backward over the same domain.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self {
            knots: self.knots.reversed(),
            net: self.net.reordered((0..self.points().len()).rev()),
        }
    }

    #[inline]
    fn homogeneous<const ROWS: usize>(&self, t: f64) -> [DVec4; ROWS] {
        match self.knots.degree() {
            ..=3 => self.blend::<4, ROWS>(t),
            4..=7 => self.blend::<8, ROWS>(t),
            _ => self.blend::<MAX_ORDER, ROWS>(t),
        }
    }

    #[inline]
    fn blend<const WIDTH: usize, const ROWS: usize>(&self, t: f64) -> [DVec4; ROWS] {
        let (first, basis) = self.knots.basis::<WIDTH, ROWS>(t);
        let mut sums = [DVec4::ZERO; ROWS];
        for i in 0..=self.knots.degree() {
            let point = self.net.homogeneous(first + i);
            for (sum, row) in sums.iter_mut().zip(&basis) {
                *sum += point * row[i];
            }
        }
        sums
    }
}
