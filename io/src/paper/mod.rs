//! Formats for screen and paper: SVG and PDF.

use crate::Format;

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    Vec::new()
}
