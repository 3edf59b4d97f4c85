//! Flags that several commands share, and the kinds of value that flags take.

mod input;
mod output;
mod table;
pub(crate) mod values;

pub(crate) use input::{Input, layer_name};
pub(crate) use output::Output;
pub(crate) use table::{SheetFlags, TableFlags};
