use super::Rule;
use crate::limits;

/// Why an integral cannot be found as asked. An `index` counts from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum QuadratureError {
    #[error("{rule} needs at least {needed} ordinates, but there are {found}")]
    TooFewOrdinates { rule: Rule, needed: usize, found: usize },
    #[error("one polynomial through {0} ordinates would swing wildly between them")]
    TooManyOrdinates(usize),
    #[error("there are {found} ordinates for {expected} positions")]
    Count { expected: usize, found: usize },
    #[error("ordinate {} or its position is not a usable number", index + 1)]
    OrdinateNotFinite { index: usize },
    #[error("the positions must rise or fall throughout, but {x} follows {previous}")]
    OutOfOrder { index: usize, previous: f64, x: f64 },
    #[error("the limit {limit} is outside the ordinates, which run from {first} to {last}")]
    Outside { limit: f64, first: f64, last: f64 },
    #[error("a limit of integration is {0}, which is not a usable number")]
    Limit(f64),
    #[error("a step or a tolerance must be a number above zero, not {0}")]
    Effort(f64),
    #[error("the integrand is not a finite number at {0}")]
    NotFinite(f64),
    #[error("the integrand is not a finite number everywhere on the surface")]
    NotFiniteOnSurface,
    #[error("the integral is too large to be held as a number")]
    Overflow,
    #[error("this needs more than the limit of {} values of the integrand", limits::EVALUATIONS)]
    TooMuchWork,
    #[error(
        "the integral did not settle within {tolerance:e}: it stood at {value}, give or take {reached:.1e}"
    )]
    NotConverged { tolerance: f64, value: f64, reached: f64 },
}
