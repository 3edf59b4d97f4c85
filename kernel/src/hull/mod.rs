//! A model understood as a boat, and its plane sections.

mod close;
mod contour;
mod inset;
mod interpret;
mod join;
mod march;
mod overlap;
mod plane;
mod section;
mod shell;
mod sight;
mod survey;

pub(crate) use close::{Closure, RimKind};
pub(crate) use inset::{Inset, SkinProbe};
pub use interpret::{Hull, HullError, Side};
pub use plane::Plane;
pub use section::Section;
pub(crate) use shell::{Shell, place};
pub use survey::Survey;
