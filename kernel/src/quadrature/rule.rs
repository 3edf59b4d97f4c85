use std::fmt;

use super::QuadratureError;

/// A rule of integration.
///
/// ```
/// use hullform_kernel::Notes;
/// use hullform_kernel::quadrature::{Effort, Rule};
///
/// let (x, y) = ([0.0, 1.0, 2.0], [0.0, 1.0, 8.0]);
/// assert!((Rule::Simpson.on_samples(&x, &y, &mut Notes::new())?.value - 4.0).abs() < 1e-14);
///
/// let arch = Rule::Gauss.on_function(f64::sin, [0.0, std::f64::consts::PI], Effort::Tolerance(1e-9))?;
/// assert!((arch.value - 2.0).abs() < 1e-9);
/// # Ok::<(), hullform_kernel::quadrature::QuadratureError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Straight lines between ordinates; of order 2.
    Trapezoid,
    /// Simpson's first rule, with the 3/8 rule on the last three intervals of an odd count; of order 4.
    Simpson,
    /// The closed Newton-Cotes rule on six intervals; of order 8. Intervals left over take the
    /// polynomial through the last seven ordinates.
    NewtonCotes6,
    /// One polynomial through all the ordinates. A function is sampled at Chebyshev's nodes.
    Interpolatory,
    /// Gauss-Legendre. Samples that do not lie at its nodes are joined by a cubic spline.
    Gauss,
}

/// How finely a function is sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Effort {
    /// This many intervals; or nodes, for the interpolatory and Gauss rules.
    Count(usize),
    /// Intervals no longer than this. The interpolatory and Gauss rules put five nodes in each.
    Step(f64),
    /// As finely as brings the estimated absolute error within this.
    Tolerance(f64),
}

/// The value of an integral, and how far it can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Integral {
    /// The value.
    pub value: f64,
    /// An estimate of the absolute error, not a bound; `None` if there is nothing to compare with.
    pub error: Option<f64>,
    /// How many values of the integrand were used, those for the estimate included.
    pub evaluations: usize,
}

impl Rule {
    /// The intervals that one polynomial spans, for the rules that space ordinates evenly.
    pub(super) fn degree(self) -> Option<usize> {
        match self {
            Self::Trapezoid => Some(1),
            Self::Simpson => Some(2),
            Self::NewtonCotes6 => Some(6),
            Self::Interpolatory | Self::Gauss => None,
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Trapezoid => "the trapezoid rule",
            Self::Simpson => "Simpson's rule",
            Self::NewtonCotes6 => "the six-interval Newton-Cotes rule",
            Self::Interpolatory => "the interpolatory rule",
            Self::Gauss => "the Gauss-Legendre rule",
        })
    }
}

impl Integral {
    pub(super) fn new(
        value: f64,
        error: Option<f64>,
        evaluations: usize,
    ) -> Result<Self, QuadratureError> {
        if value.is_finite() && error.is_none_or(f64::is_finite) {
            Ok(Self { value, error, evaluations })
        } else {
            Err(QuadratureError::Overflow)
        }
    }
}

pub(super) fn check_limits(limits: [f64; 2]) -> Result<(), QuadratureError> {
    let bad = limits.into_iter().find(|limit| limit.is_nan() || limit.abs() > 1e100);
    bad.map_or(Ok(()), |limit| Err(QuadratureError::Limit(limit)))
}

pub(super) fn check_positive(value: f64) -> Result<f64, QuadratureError> {
    if value > 0.0 && value.is_finite() { Ok(value) } else { Err(QuadratureError::Effort(value)) }
}
