//! What files hold, as plain data: a CAD model, a table of offsets, or chine lines.

mod chines;
mod objects;
mod offsets;

pub use chines::{ChineLine, Chines};
pub use objects::{Colour, Label, Model, Object};
pub use offsets::{Offset, OffsetKind, Offsets, Station};
