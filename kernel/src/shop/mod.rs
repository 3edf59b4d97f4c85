//! Templates to cut: flat plates, frames, and their layout on sheets.
//!
//! [`plates`] and [`frames`] make [`Part`]s of a hull. [`lay_out`] splits, nests and checks any
//! parts, and its [`Layout`] gives drawings and tables. [`tiles`] puts a drawing on printer pages.

mod datums;
mod error;
mod flatten;
mod frames;
mod joints;
mod nest;
mod part;
mod plating;
mod scale;
mod stock;

pub use datums::Datums;
pub use error::ShopError;
pub use flatten::face_strain;
pub use frames::{Frame, FrameOptions, Notches, frames};
pub use nest::{Layout, lay_out, tiles};
pub use part::{Mark, MarkKind, Part};
pub use plating::{Flattening, Limit, Material, Plate, PlateOptions, Plating, Seam, plates};
pub use stock::{CutOptions, Grain};
