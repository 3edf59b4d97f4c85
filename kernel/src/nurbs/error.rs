use crate::limits;

/// Why numbers do not make a curve or a surface, or why one cannot be worked on as asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum NurbsError {
    #[error("the degree is {0}, but must be from 1 to {max}", max = limits::DEGREE)]
    Degree(usize),
    #[error("degree {degree} needs at least {} knots, but there are {count}", 2 * degree + 2)]
    TooFewKnots { degree: usize, count: usize },
    #[error("knot {} is not a usable number", index + 1)]
    KnotNotFinite { index: usize },
    #[error("the knots decrease: knot {} is {value}, after {previous}", index + 1)]
    KnotsDecrease { index: usize, previous: f64, value: f64 },
    #[error("the knots span no length")]
    EmptyDomain,
    #[error("the knots call for {expected} control points, but there are {found}")]
    PointCount { expected: usize, found: usize },
    #[error("{0} control points are more than the limit of {max}", max = limits::CONTROL_POINTS)]
    TooManyPoints(usize),
    #[error("control point {} is not a number, or is beyond {max:e}", index + 1, max = limits::COORDINATE)]
    PointNotFinite { index: usize },
    #[error("there are {found} weights for {expected} control points")]
    WeightCount { expected: usize, found: usize },
    #[error("weight {} must be a number from 1e-12 to 1e12", index + 1)]
    Weight { index: usize },
    #[error("the parameter {parameter} is not inside the domain {start} to {end}")]
    OutsideDomain { parameter: f64, start: f64, end: f64 },
    #[error("the knots are too unevenly spaced to be refined")]
    KnotsTooClose,
    #[error("a fit needs at least {needed} distinct points, but there are {found}")]
    TooFewPoints { needed: usize, found: usize },
    #[error("the points do not settle every control point; use fewer control points")]
    Underdetermined,
    #[error(
        "no curve came within the tolerance of {tolerance:.2e}; the best was {reached:.2e} off"
    )]
    ToleranceNotReached { tolerance: f64, reached: f64 },
    #[error("a trim boundary has no curves")]
    EmptyBoundary,
}
