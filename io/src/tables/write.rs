//! Tables as CSV that a spreadsheet can open safely.

use hullform_kernel::table::{Cell, Table};

use super::row::Row;
use crate::Error;

/// The headings and the rows. The title is left out, so that the first line names the columns.
pub(super) fn delimited(table: &Table, separator: u8) -> Result<Vec<u8>, Error> {
    let cell =
        |cell: &Cell| if let Cell::Text(text) = cell { inert(text) } else { cell.to_string() };
    let headings = table.headings.iter().map(|text| inert(text)).collect();
    records(
        [headings].into_iter().chain(table.rows.iter().map(|row| row.iter().map(cell).collect())),
        separator,
    )
}

/// The cells of a sheet, each at its own address.
pub(super) fn sheet(rows: &[Row], separator: u8) -> Result<Vec<u8>, Error> {
    let width = rows.iter().map(|row| row.cells.len()).fold(2, usize::max);
    let mut lines = vec![vec![String::new(); width]; rows.last().map_or(0, |last| last.line)];
    for row in rows {
        // A dash for a blank is no formula.
        let safe = |text: &String| {
            if text.bytes().all(|sign| sign == b'-') {
                text.clone()
            } else {
                inert(&text.replace(['\r', '\n'], " "))
            }
        };
        lines[row.line - 1].splice(..row.cells.len(), row.cells.iter().map(safe));
    }
    records(lines.into_iter(), separator)
}

fn records(rows: impl Iterator<Item = Vec<String>>, separator: u8) -> Result<Vec<u8>, Error> {
    let mut writer =
        csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row).map_err(unwritable)?;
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
