//! CAD formats: IGES, STEP, DXF, OBJ and STL.

mod budget;
mod export;
mod iges;
mod join;
mod number;
mod text;
mod trim;
mod units;

use crate::Format;

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(iges::Iges)]
}
