//! How files are written.

use hullform_io::WriteOptions;
use hullform_kernel::{Tolerance, Unit};

use super::values;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// The unit of the files written: m, cm, mm, ft or in
    #[arg(long, value_name = "UNIT", value_parser = values::unit)]
    output_units: Option<Unit>,
}

impl Output {
    pub(crate) fn write_options(&self, tolerance: Option<Tolerance>) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.unit = self.output_units;
        options.tolerance = tolerance;
        options
    }
}
