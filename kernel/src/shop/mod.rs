//! Flat plates, frames and their nesting on sheets.
