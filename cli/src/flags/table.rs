//! What a table of offsets may leave unsaid.

use hullform_io::ReadOptions;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Tables")]
pub(crate) struct TableFlags {}

impl TableFlags {
    pub(crate) fn read_options(&self) -> ReadOptions {
        ReadOptions::default()
    }
}
