//! A model understood as a boat, and its plane sections.

mod contour;
mod interpret;
mod join;
mod march;
mod overlap;
mod plane;
mod section;

pub use interpret::{Hull, HullError, Side};
pub use plane::Plane;
pub use section::Section;
