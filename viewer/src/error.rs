use hullform_kernel::hull::HullError;

use crate::picture::LONGEST_SIDE;

/// Why a hull cannot be shown.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum ViewError {
    #[error("a picture's sides must be from 1 to {LONGEST_SIDE} pixels, not {width} by {height}")]
    Size { width: u32, height: u32 },
    #[error("{0} cannot be {1}")]
    Value(&'static str, f64),
    #[error("the hull has no face that can be flattened, so there is no strain to show")]
    NoPlates,
    #[error("the picture cannot be encoded: {0}")]
    Encoding(String),
    #[error("there is no display to open a window on")]
    NoDisplay,
    #[error("the window failed: {0}")]
    Window(String),
    #[error(transparent)]
    Hull(#[from] HullError),
}
