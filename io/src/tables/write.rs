//! Tables as CSV that a spreadsheet can open safely.

use hullform_kernel::table::{Cell, Table};

use crate::Error;

/// The headings and the rows. The title is left out, so that the first line names the columns.
pub(super) fn delimited(table: &Table, separator: u8) -> Result<Vec<u8>, Error> {
    let mut writer =
        csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(Vec::new());
    writer.write_record(table.headings.iter().map(|text| inert(text))).map_err(unwritable)?;
    for row in &table.rows {
        let cells = row.iter().map(|cell| match cell {
            Cell::Text(text) => inert(text),
            other => other.to_string(),
        });
        writer.write_record(cells).map_err(unwritable)?;
    }
    let content = writer.into_inner().map_err(|failure| unwritable(failure.into_error().into()))?;
    // Without the mark, Excel takes UTF-8 for the local code page.
    Ok(if content.is_ascii() { content } else { ["\u{feff}".as_bytes(), &content].concat() })
}

/// Text with an apostrophe before whatever a spreadsheet would run as a formula. A spreadsheet set
/// to another separator starts a cell after a semicolon, a tab or a line end, so those count too.
fn inert(text: &str) -> String {
    if text.parse::<f64>().is_ok_and(f64::is_finite) {
        return text.to_owned();
    }
    let part = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    text.split_inclusive([';', '\t', '\r', '\n']).map(part).collect()
}

fn unwritable(error: csv::Error) -> Error {
    Error::unwritable(&error).caused_by(error)
}
