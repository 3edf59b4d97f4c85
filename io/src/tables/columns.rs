//! Plain columns of numbers.

use hullform_kernel::{Notes, Unit};

use super::row::{Row, is_blank};
use super::sheet::Sheet;
use crate::{Error, ReadOptions};

/// The numeric columns of a table, from left to right.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Columns {
    /// Each column's heading; empty where it has none.
    pub headings: Vec<String>,
    /// Each column's numbers. All are finite, and there is one for each of `lines`.
    pub values: Vec<Vec<f64>>,
    /// The line of the file, or the row of the worksheet, that each row came from.
    pub lines: Vec<usize>,
}

/// Reads the columns of numbers in CSV, spaced text or a workbook.
///
/// Titles, notes and columns of words are passed over. A bare number is returned as it stands; a
/// length that names its unit, such as `6mm` or `2-3-4`, is given in the unit of `options`, or else
/// in metres. A bad or missing cell among the numbers is an error.
///
/// ```
/// use hullform_io::{ReadOptions, tables::read_columns};
/// let text = "Waterline 3\nx;y\n0;0,5\n2;1,25\n";
/// let columns = read_columns(text.as_bytes(), &ReadOptions::default(), &mut Default::default())?;
/// assert_eq!(columns.headings, ["x", "y"]);
/// assert_eq!(columns.values, [[0.0, 2.0], [0.5, 1.25]]);
/// assert_eq!(columns.lines, [3, 4]);
/// # Ok::<(), hullform_io::Error>(())
/// ```
pub fn read_columns(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Columns, Error> {
    let sheet = Sheet::read(content, options, notes)?;
    sheet.doubt.clone().map_or(Ok(()), Err)?;
    let body = Body::find(&sheet, notes)?;
    let unit = options.unit.unwrap_or(Unit::Metre);
    let mut values = vec![Vec::new(); body.columns.len()];
    for row in &body.rows {
        for (values, &column) in values.iter_mut().zip(&body.columns) {
            let quantity = sheet.required(row, column)?;
            values.push(
                quantity.unit.map_or(quantity.value, |_| quantity.metres(unit) / unit.metres()),
            );
        }
    }
    let headings = body.columns.iter().map(|&column| body.heading(column).to_owned()).collect();
    Ok(Columns { headings, values, lines: body.rows.iter().map(|row| row.line).collect() })
}

/// The rows and columns of a sheet that hold its numbers.
pub(super) struct Body<'a> {
    pub(super) header: Option<&'a Row>,
    pub(super) rows: Vec<&'a Row>,
    pub(super) columns: Vec<usize>,
}

impl<'a> Body<'a> {
    pub(super) fn find(sheet: &'a Sheet, notes: &mut Notes) -> Result<Self, Error> {
        let filled: Vec<&Row> = sheet.filled().filter(|row| !row.texts().all(is_blank)).collect();
        let columns = numeric_columns(sheet, &filled);
        let Some(&leftmost) = columns.first() else {
            return Err(Error::malformed("there is no column of numbers")
                .with_help("put one point on each row, with its numbers parted by commas, semicolons, tabs or spaces"));
        };
        // A row that only looks like data counts, so that a typo in the first or last is reported.
        let looks_numeric = |text: &str| {
            sheet.quantity(text).is_some()
                || text
                    .trim_start_matches(['-', '.'])
                    .starts_with(|sign: char| sign.is_ascii_digit())
        };
        let is_data = |row: &&Row| {
            let numbers = columns
                .iter()
                .filter(|&&column| sheet.quantity(row.cell(column)).is_some())
                .count();
            let first = row.cell(leftmost);
            let is_word =
                first.chars().filter(|sign| sign.is_alphabetic()).count() > 1 || first.len() == 1;
            numbers > 0 && (looks_numeric(first) || !is_word && !first.is_empty())
        };
        let first = filled.iter().position(is_data).unwrap_or(0);
        let last = filled.iter().rposition(is_data).unwrap_or(0);
        let header = filled[..first]
            .iter()
            .rev()
            .take(2)
            .rfind(|row| row.texts().count() >= columns.len().min(2));
        let header = filled[..first]
            .last()
            .filter(|row| !row.cell(leftmost).starts_with(['(', '[']) && row.cell(leftmost) != "m")
            .or(header)
            .copied();
        for row in filled[..first]
            .iter()
            .chain(&filled[last + 1..])
            .filter(|row| sheet.count_numbers(row) > 0)
        {
            row.note_passed_over(notes);
        }
        let repeats_header = |row: &Row| header.is_some_and(|header| header.cells == row.cells);
        let rows: Vec<&Row> =
            filled[first..=last].iter().copied().filter(|row| !repeats_header(row)).collect();
        let body = Self { header, rows, columns };
        body.check_widths(sheet)?;
        Ok(body)
    }

    pub(super) fn heading(&self, column: usize) -> &'a str {
        self.header.map_or("", |header| header.cell(column))
    }

    /// A number beyond the last column is most often a decimal comma that has split a cell in two.
    fn check_widths(&self, sheet: &Sheet) -> Result<(), Error> {
        let next = self.columns.last().map_or(0, |last| last + 1);
        let headed =
            self.header.filter(|header| header.texts().count() >= 2 && !sheet.hides_blanks());
        let beyond = headed.map_or(next, |header| header.cells.len());
        let splits =
            |row: &&&Row| row.source.contains(',') && row.cell(beyond).parse::<u64>().is_ok();
        self.rows.iter().find(splits).map_or(Ok(()), |row| Err(row.too_wide(beyond)))
    }
}

/// The columns that hold a number in at least half as many rows as the fullest does.
fn numeric_columns(sheet: &Sheet, rows: &[&Row]) -> Vec<usize> {
    let mut counts = vec![0_usize; rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
    for row in rows {
        for (count, text) in counts.iter_mut().zip(&row.cells) {
            *count += usize::from(sheet.quantity(text).is_some());
        }
    }
    let most = counts.iter().copied().max().unwrap_or(0);
    (0..counts.len()).filter(|&column| counts[column] > 0 && 2 * counts[column] >= most).collect()
}
