//! Functions y(x): interpolation, PPH, smoothing and robust fairing.

mod bspline;
mod error;
mod interpolate;
mod piecewise;
mod samples;

pub(crate) use bspline::space_curve;
pub use error::SplineError;
pub use interpolate::End;
pub use piecewise::{Piece, Spline};
