//! Tables as people save them: offsets, chine lines and plain columns.

use crate::Format;

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    Vec::new()
}
