//! GENFORH chine files.

use crate::Format;

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    Vec::new()
}
