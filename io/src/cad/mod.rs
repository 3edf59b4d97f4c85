//! CAD formats: IGES, STEP, DXF, OBJ and STL.

mod budget;
mod dxf;
mod export;
mod iges;
mod join;
mod number;
mod obj;
mod polygon;
mod range;
mod stl;
mod text;
mod trim;
mod units;

use crate::Format;

/// The way out of a fault in a file that no one edits by hand.
const EXPORT_AGAIN: &str = "the file is damaged; export it again from the program that made it";

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(iges::Iges), Box::new(dxf::Dxf), Box::new(stl::Stl), Box::new(obj::Obj)]
}

fn truncated(where_it_ends: impl std::fmt::Display) -> crate::Error {
    crate::Error::new(format!("the file is truncated: it ends {where_it_ends}"))
        .with_help("copy or export it again")
}
