//! Templates to cut: flat plates, frames, and their layout on sheets.
//!
//! [`plates`] and [`frames`] make [`Part`]s of a hull. [`lay_out`] splits, nests and checks any
//! parts, and its [`Layout`] gives drawings and tables. [`tiles`] puts a drawing on printer pages.

mod blank;
mod check;
mod coarsen;
mod coordinates;
mod divide;
mod element;
mod error;
mod fill;
mod frames;
mod layout;
mod marks;
mod material;
mod nest;
mod notches;
mod part;
mod patch;
mod plates;
mod profile;
mod region;
mod relax;
mod seams;
mod skin;
mod split;
mod stock;
mod strain;
mod strain_map;
mod strakes;
mod system;
mod tiles;
mod unroll;

pub use error::ShopError;
pub use frames::{Frame, FrameOptions, frames};
pub use layout::{Layout, lay_out};
pub use marks::Datums;
pub use material::{Limit, Material};
pub use notches::Notches;
pub use part::{Mark, MarkKind, Part};
pub use plates::{Flattening, Plate, PlateOptions, Plating, Seam, plates};
pub use stock::{CutOptions, Grain};
pub use strain::face_strain;
pub use tiles::tiles;
