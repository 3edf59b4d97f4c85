//! What a fitter found.

use glam::DVec3;

use super::{Spline, SplineError, space_curve};
use crate::nurbs::Curve;

/// A curve made through or near points. A function's points are (x, y, 0), and x is its parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// x, y and z as splines of one parameter, with the same breaks. Unless the curve is a
    /// function, the parameter is close to the length along it.
    pub axes: [Spline; 3],
    /// The points, in the order given.
    pub points: Vec<DVec3>,
    /// The parameter of each point.
    pub parameters: Vec<f64>,
    /// The points that robust fairing took for blunders, in the order given.
    pub suspects: Vec<Suspect>,
    /// The parameters of the corners, marked or found.
    pub knuckles: Vec<f64>,
    /// The first and last parameter of each run that robust fairing made straight.
    pub straight_runs: Vec<[f64; 2]>,
    /// The standard deviation of the good points, if robust fairing could tell it from the shape.
    pub noise: Option<f64>,
    /// The furthest that the curve lies from a point, or from the curve that it replaces. For a
    /// function it is measured along y.
    pub movement: f64,
}

/// A point that does not belong with the others.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// Its place among the points, from 0.
    pub index: usize,
    /// Where it was given.
    pub given: DVec3,
    /// Where it was probably meant to be.
    pub suggested: DVec3,
    /// The slip of the pen that turns the one into the other, if there is one.
    pub slip: Option<&'static str>,
}

impl Fit {
    pub(super) fn new(axes: [Spline; 3], points: Vec<DVec3>, parameters: Vec<f64>) -> Self {
        let (suspects, knuckles, straight_runs) = Default::default();
        Self {
            axes,
            points,
            parameters,
            suspects,
            knuckles,
            straight_runs,
            noise: None,
            movement: 0.0,
        }
    }

    /// The point at a parameter, and its first and second derivatives.
    pub fn derivatives(&self, parameter: f64) -> [DVec3; 3] {
        let [x, y, z] = self.axes.each_ref().map(|axis| axis.derivatives(parameter));
        std::array::from_fn(|order| DVec3::new(x[order], y[order], z[order]))
    }

    /// The same curve, to round-off, as a cubic B-spline with the same parameter.
    pub fn to_curve(&self) -> Result<Curve, SplineError> {
        space_curve(&self.axes)
    }

    /// The point of the curve nearest to `target`, near `parameter`.
    pub(super) fn foot(&self, target: DVec3, mut parameter: f64) -> DVec3 {
        let (start, end) = self.axes[0].domain();
        let mut nearest = self.derivatives(parameter)[0];
        for _ in 0..8 {
            let [point, velocity, _] = self.derivatives(parameter);
            nearest =
                if point.distance(target) < nearest.distance(target) { point } else { nearest };
            let step = (target - point).dot(velocity) / velocity.length_squared();
            if !(step.is_finite() && step.abs() > 1e-12 * (end - start)) {
                break;
            }
            parameter = (parameter + step).clamp(start, end);
        }
        nearest
    }
}
