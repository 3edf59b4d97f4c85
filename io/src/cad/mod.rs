//! CAD formats: IGES, STEP, DXF, OBJ and STL.

use crate::Format;

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    Vec::new()
}
