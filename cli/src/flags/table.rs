//! What a table of offsets may leave unsaid.

use hullform_io::ReadOptions;

use super::values;

/// Where a table's numbers are and how they are spelled.
#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Tables")]
pub(crate) struct SheetFlags {
    /// The sheet of a workbook, by name or number [default: the first with numbers]
    #[arg(long, value_name = "NAME")]
    worksheet: Option<String>,
    /// Read only this block of cells, such as B3:H20
    #[arg(long, value_name = "RANGE")]
    cells: Option<String>,
    /// The sign that marks decimals, where 1,234 could be either
    #[arg(long, value_name = "SIGN", value_parser = ["point", "comma"])]
    decimal: Option<String>,
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Tables")]
pub(crate) struct TableFlags {
    /// The distance from one station number to the next
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length)]
    station_spacing: Option<f64>,
    /// The distance from one waterline number to the next
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length)]
    waterline_spacing: Option<f64>,
    /// The distance from one buttock number to the next
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length)]
    buttock_spacing: Option<f64>,
    /// Which way the stations run, where the labels do not show it
    #[arg(long, value_name = "WAY", value_parser = ["rows", "columns"])]
    stations_in: Option<String>,
    /// Which way heights are measured, where the lines do not show it
    #[arg(long, value_name = "WAY", value_parser = ["up", "down"])]
    heights: Option<String>,
    /// What lies below the lowest waterline, where no keel is given
    #[arg(long, value_name = "KIND", value_parser = ["flat", "open"])]
    bottom: Option<String>,
    /// The named lines that are skin, such as keel,chine,sheer
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    skin: Vec<String>,
    #[command(flatten)]
    sheet: SheetFlags,
}

impl SheetFlags {
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.sheet.clone_from(&self.worksheet);
        options.cells.clone_from(&self.cells);
        options.decimal_comma = is(&self.decimal, "comma");
        options
    }
}

impl TableFlags {
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = self.sheet.read_options();
        options.station_spacing = self.station_spacing;
        options.waterline_spacing = self.waterline_spacing;
        options.buttock_spacing = self.buttock_spacing;
        options.stations_in_rows = is(&self.stations_in, "rows");
        options.heights_downward = is(&self.heights, "down");
        options.flat_bottom = is(&self.bottom, "flat");
        options.lines.clone_from(&self.skin);
        options
    }
}

fn is(choice: &Option<String>, word: &str) -> Option<bool> {
    choice.as_ref().map(|choice| choice == word)
}
