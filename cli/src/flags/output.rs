//! How files are written.

use hullform_io::{DxfVersion, WriteOptions};
use hullform_kernel::{Tolerance, Unit};

use super::values;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// The unit of the files written: m, cm, mm, ft or in
    #[arg(long, value_name = "UNIT", value_parser = values::unit)]
    output_units: Option<Unit>,
    /// IGES: split surfaces into patches of at most N control points each way, for Maxsurf
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    max_rows: Option<u32>,
    /// DXF: the release to write, R12 or R2010 [default: R2010]
    #[arg(long, value_name = "RELEASE", value_parser = dxf_version)]
    dxf_version: Option<DxfVersion>,
    /// OBJ: write B-spline curves and surfaces, not polylines and triangles
    #[arg(long)]
    free_form: bool,
    /// STL: write text, not binary
    #[arg(long)]
    ascii: bool,
}

impl Output {
    pub(crate) fn write_options(&self, tolerance: Option<Tolerance>) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.unit = self.output_units;
        options.tolerance = tolerance;
        options.max_rows = self.max_rows.map(|rows| rows as usize);
        options.dxf_version = self.dxf_version.unwrap_or_default();
        options.free_form = self.free_form;
        options.ascii = self.ascii;
        options
    }
}

fn dxf_version(text: &str) -> Result<DxfVersion, String> {
    match text.trim_start_matches(['r', 'R']) {
        "12" => Ok(DxfVersion::R12),
        "2010" => Ok(DxfVersion::R2010),
        _ => Err("it must be R12 or R2010".to_owned()),
    }
}
