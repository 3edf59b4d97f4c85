//! Curves through or near points: interpolation, PPH, smoothing and robust fairing.
//!
//! [`Spline`] is a function y(x). [`Fitter`] makes one by any method, and makes parametric curves
//! of points that double back and of CAD curves.

mod bspline;
mod classical;
mod error;
mod fairness;
mod fit;
mod fitter;
mod interpolate;
mod parametric;
mod piecewise;
mod pph;
mod refit;
mod robust;
mod samples;
mod smooth;

pub(crate) use bspline::{greville, space_curve};
pub use error::SplineError;
pub use fairness::Fairness;
pub use fit::{Fit, Suspect};
pub use fitter::{Fitter, Method, Weights};
pub use interpolate::End;
pub use piecewise::{Piece, Spline};
