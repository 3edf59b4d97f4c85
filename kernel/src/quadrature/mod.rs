//! Rules of integration, on samples and on functions.

mod error;
mod functions;
mod rule;
mod samples;
mod surfaces;

pub use error::QuadratureError;
pub use rule::{Effort, Integral, Rule};
pub use surfaces::over_model;
