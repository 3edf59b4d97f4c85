//! What the steps for templates share: stations and marks, plating, the shape of a frame, and cut files.

mod cutting;
mod datums;
mod framing;
pub(crate) mod plating;
mod sheets;

pub use cutting::{Cutting, Joint, Paper};
pub use datums::Datums;
pub use framing::FrameShape;
pub(crate) use framing::{frames_json, make_frames};
pub(crate) use sheets::Sheets;
