//! What files hold, as plain data: a CAD model, a table of offsets, or chine lines.

mod chines;
mod meshing;
mod objects;
mod offsets;

pub use chines::{ChineLine, Chines};
pub(crate) use meshing::GAP;
pub use objects::{Colour, Label, LostFace, Model, Object};
pub use offsets::{Notation, Offset, OffsetKind, Offsets, Station};
