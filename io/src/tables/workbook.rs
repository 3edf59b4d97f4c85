//! Spreadsheets as rows.

use std::io::Cursor;

use calamine::{Data, Range, Reader, Sheets};
use hullform_kernel::Notes;

use super::row::{MOST_CELLS, Row};
use crate::Error;

/// What stands for a cell that holds a date.
pub(super) const DATE: &str = "(a date)";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Whether the content is a zip archive, as xlsx and ods are, or an old Excel file.
pub(super) fn is_workbook(content: &[u8]) -> bool {
    content.starts_with(b"PK\x03\x04") || content.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The rows of the sheet that is asked for, or else of the first that holds a table's worth of numbers.
pub(super) fn rows(
    content: &[u8],
    wanted: Option<&str>,
    notes: &mut Notes,
) -> Result<Vec<Row>, Error> {
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(content)).map_err(damaged)?;
    let names = workbook.sheet_names();
    let choices = format!("its sheets are: {}", names.join(", "));
    if let Some(wanted) = wanted {
        let named =
            names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let numbered = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let missing =
            || Error::invalid_option(format!("there is no sheet `{wanted}`")).with_help(choices);
        return sheet_rows(&mut workbook, named.or_else(numbered).ok_or_else(missing)?);
    }
    let mut chosen = None;
    for name in &names {
        let rows = sheet_rows(&mut workbook, name)?;
        let has_numbers = |row: &Row| {
            row.texts()
                .filter(|text| text.starts_with(|sign: char| sign.is_ascii_digit() || sign == '-'))
                .count()
                >= 2
        };
        let filled = rows.iter().filter(|row| !row.cells.is_empty());
        let are_numbers: Vec<bool> = filled.map(has_numbers).collect();
        // A sheet of particulars may have rows of numbers too, but never one under another.
        if are_numbers.windows(2).any(|pair| pair == [true, true]) {
            chosen = Some((name, rows));
            break;
        } else if are_numbers.iter().filter(|&&is| is).count() >= 2 {
            chosen.get_or_insert((name, rows));
        }
    }
    let Some((name, rows)) = chosen else {
        return Err(Error::malformed("no sheet holds a table of numbers").with_help(choices));
    };
    if names.len() > 1 {
        notes.assumed(format!("read the sheet `{name}`; --worksheet chooses another ({choices})"));
    }
    Ok(rows)
}

fn sheet_rows(workbook: &mut Workbook, name: &str) -> Result<Vec<Row>, Error> {
    // One stray cell in a far corner would have the whole rectangle allocated.
    if let Sheets::Xlsx(xlsx) = workbook
        && let Ok(mut reader) = xlsx.worksheet_cells_reader(name)
    {
        let (mut height, mut width) = (0, 0);
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            if *cell.get_value() != calamine::DataRef::Empty {
                let (row, column) = cell.get_position();
                (height, width) =
                    (height.max(u64::from(row) + 1), width.max(u64::from(column) + 1));
            }
        }
        if height * width > MOST_CELLS as u64 {
            return Err(Error::over_limit(format!(
                "the sheet `{name}` spans more than the limit of {MOST_CELLS} cells"
            ))
            .with_help("copy the table to a new sheet"));
        }
    }
    let range: Range<Data> = workbook.worksheet_range(name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    let row = |(index, cells): (usize, &[Data])| {
        let texts: Vec<String> = cells.iter().map(text).collect();
        let cells = std::iter::repeat_n("", left as usize).chain(texts.iter().map(String::as_str));
        Row::new(top as usize + index + 1, cells, "")
    };
    Ok(range.rows().enumerate().map(row).collect())
}

fn text(cell: &Data) -> String {
    match cell {
        // With a fourth decimal, a true number is never mistaken for thousands.
        Data::Float(value)
            if value.to_string().rsplit_once('.').is_some_and(|(_, part)| part.len() == 3) =>
        {
            format!("{value}0")
        }
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => DATE.to_owned(),
        other => other.to_string(),
    }
}

fn damaged(error: impl Into<calamine::Error> + std::fmt::Display) -> Error {
    Error::malformed(format!("the workbook cannot be read: {error}"))
        .with_help("save it again as xlsx, ods or CSV, without a password")
        .caused_by(error.into())
}
