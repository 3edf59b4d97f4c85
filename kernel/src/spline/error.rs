use crate::limits;
use crate::nurbs::NurbsError;

/// Why points do not make a spline as asked. An `index` counts from 0, in the order given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum SplineError {
    #[error("a spline needs at least 3 points, but there are {0}")]
    TooFewPoints(usize),
    #[error("{count} points are more than the limit of {limit}")]
    TooManyPoints { count: usize, limit: usize },
    #[error("there are {found} {what} for {expected} points")]
    Count { what: &'static str, expected: usize, found: usize },
    #[error("point {} is not a number, or is beyond {max:e}", index + 1, max = limits::COORDINATE)]
    NotFinite { index: usize },
    #[error("x is out of order: {x} follows {previous}")]
    OutOfOrder { index: usize, previous: f64, x: f64 },
    #[error("x = {x} is repeated")]
    Repeated { index: usize, x: f64 },
    #[error("a curve cannot be periodic at one end only")]
    PeriodicAtOneEnd,
    #[error("a periodic curve must end at the value it starts with, but has {first} and {last}")]
    PeriodicEndsDiffer { first: f64, last: f64 },
    #[error("not-a-knot at both ends needs at least 4 points, but there are 3")]
    NotAKnotOnThreePoints,
    #[error("a derivative given at an end is not a number, or is beyond {max:e}", max = limits::COORDINATE)]
    EndNotFinite,
    #[error("the ends of a smoothing spline are natural, given slopes or periodic")]
    SmoothingEnd,
    #[error("a weight must be a number from 0 up, not {value}")]
    Weight { index: usize, value: f64 },
    #[error("PPH weights need at least 4 points")]
    TooFewForPphWeights,
    #[error("there is no point {}: there are {count}", index + 1)]
    NoSuchPoint { index: usize, count: usize },
    #[error("the largest deviation must be a length from 0 up, not {0}")]
    Deviation(f64),
    #[error("no convex curve passes through the held points and stays near enough to the others")]
    NoConvexCurve,
    #[error("no fair curve stays near enough to every point")]
    CannotStayNear,
    #[error("only a curve in a plane can be convex, and these points are not in one")]
    NotInAPlane,
    #[error("only robust fairing can bound the deviation or keep a curve convex")]
    OnlyRobust,
    #[error("point {} is the same as the one before", index + 1)]
    SamePoint { index: usize },
    #[error("a periodic curve must end at the point it starts with")]
    NotClosed,
    #[error("the ends of a parametric curve are natural, not-a-knot or periodic")]
    ParametricEnd,
    #[error(
        "the weights are too large, for points so closely spaced, for the curve to be computed"
    )]
    IllConditioned,
    #[error(transparent)]
    Nurbs(#[from] NurbsError),
}

impl SplineError {
    /// The index of the point at fault, if one is.
    pub fn point(&self) -> Option<usize> {
        match *self {
            Self::NotFinite { index }
            | Self::OutOfOrder { index, .. }
            | Self::Repeated { index, .. }
            | Self::SamePoint { index }
            | Self::Weight { index, .. } => Some(index),
            _ => None,
        }
    }
}
