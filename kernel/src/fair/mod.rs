//! From measured points to a fair hull surface, and from a hull back to a table of offsets.
//!
//! [`Fairing::new`] first looks for typos. It then settles the outline, which is the stern, keel, stem
//! and sheer, and fits a bicubic surface that has them for its edges. Its u runs from the stern to the
//! stem, and its v from the keel to the sheer.

mod batten;
mod bounded;
mod buoyancy;
mod chart;
mod cuts;
mod decks;
mod endings;
mod ends;
mod error;
mod extrapolate;
mod faces;
mod fairing;
mod fit;
mod flanks;
mod grid;
mod half_sections;
mod knuckles;
mod layout;
mod loft;
mod measure;
mod net;
mod noses;
mod options;
mod outline;
mod penalty;
mod samples;
mod scan;
mod section;
mod sheer;
mod size;
mod stations;
mod transom;
mod typos;

pub use buoyancy::Buoyancy;
pub use error::FairError;
pub use fairing::{Deviation, Fairing};
pub use grid::Grid;
pub use measure::OffsetPlanes;
pub use options::{Ends, FairOptions};
pub use typos::{Suspect, SuspectEnding};
