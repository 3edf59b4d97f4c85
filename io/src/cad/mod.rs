//! CAD formats: IGES, STEP, Rhino, DXF, OBJ, STL and PLY.

mod budget;
mod dxf;
mod export;
mod failure;
mod fit;
mod iges;
mod join;
mod knots;
mod number;
mod obj;
mod part;
mod ply;
mod polygon;
mod range;
mod rhino;
mod step;
mod stl;
mod text;
mod topology;
mod trim;
mod units;

use crate::{Error, Format};

/// The way out of a fault in a file that no one edits by hand.
const EXPORT_AGAIN: &str = "the file is damaged; export it again from the program that made it";

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    vec![
        Box::new(iges::Iges),
        Box::new(step::Step),
        Box::new(rhino::Rhino),
        Box::new(dxf::Dxf),
        Box::new(stl::Stl),
        Box::new(obj::Obj),
        Box::new(ply::Ply),
    ]
}

/// The error for a fault in a file that no one edits by hand.
fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::malformed(cause).with_help(EXPORT_AGAIN)
}

fn truncated(where_it_ends: impl std::fmt::Display) -> Error {
    Error::malformed(format!("the file is truncated: it ends {where_it_ends}"))
        .with_help("copy or export it again")
}

/// Why an entity gave no geometry.
enum Fault<Kind> {
    /// It is, or is built on, an entity of this type, which is not read.
    Unsupported(Kind),
    Invalid(Error),
}

impl<Kind> From<Error> for Fault<Kind> {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}
