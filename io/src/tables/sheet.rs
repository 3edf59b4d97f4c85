//! A table as rows of text, whatever file it came from.

use std::ops::RangeInclusive;

use hullform_kernel::{Notes, limits};

use super::decimal::{Marks, Part};
use super::encoding::decode;
use super::row::{Delimiter, Place, Row};
use super::words::{Word, fold, meanings};
use super::{text, workbook};
use crate::length::Quantity;
use crate::{Error, ReadOptions};

/// So many rows show how a table is written.
pub(super) const SAMPLE_ROWS: usize = 1000;

#[derive(Clone)]
pub(super) struct Sheet {
    /// Every row, the empty ones too.
    pub(super) rows: Vec<Row>,
    pub(super) delimiter: Delimiter,
    /// What must be asked about the decimal mark, if the numbers do not show it.
    pub(super) doubt: Option<Error>,
    pub(super) marks: Marks,
    /// Whether `2-3-14` is feet, inches and sixteenths.
    pub(super) in_sixteenths: bool,
}

impl Sheet {
    pub(super) fn read(
        content: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (mut rows, delimiter) = Self::cells(content, options.sheet.as_deref(), notes)?;
        if let Some(range) = &options.cells {
            crop(&mut rows, range)?;
        }
        for row in rows.iter_mut().filter(|row| is_summary(row)) {
            notes.skipped(format!("passed over line {}, which sums up the table", row.line));
            row.cells.clear();
        }
        let (marks, doubt) = Marks::of(&rows, options.decimal_comma, notes);
        let in_sixteenths = counts_sixteenths(&rows);
        Ok(Self { rows, delimiter, doubt, marks, in_sixteenths })
    }

    /// Every cell of the text, or of one sheet of the workbook.
    pub(super) fn cells(
        content: &[u8],
        sheet: Option<&str>,
        notes: &mut Notes,
    ) -> Result<(Vec<Row>, Delimiter), Error> {
        if workbook::is_workbook(content) {
            Ok((workbook::rows(content, sheet, notes)?, Delimiter::Workbook))
        } else if let Some(name) = sheet {
            Err(Error::invalid_option(format!("a text file has no sheet `{name}`"))
                .with_help("leave out --worksheet"))
        } else {
            text::rows(&decode(content, notes)?)
        }
    }

    pub(super) fn hides_blanks(&self) -> bool {
        self.delimiter == Delimiter::Spaces
    }

    /// Whether a row is a title or a sentence, which has fallen apart at its spaces or commas.
    pub(super) fn is_prose(&self, row: &Row) -> bool {
        let is_written = match self.delimiter {
            Delimiter::Columns | Delimiter::Spaces => !row.source.trim_end().contains("  "),
            Delimiter::Separator(b',') => {
                row.source.contains(", ") && !row.cells.iter().any(String::is_empty)
            }
            _ => false,
        };
        row.is_comment() || row.texts().count() == 1 || is_written && self.count_numbers(row) == 0
    }

    /// The number or length that a text spells, with this table's decimal mark.
    pub(super) fn quantity(&self, text: &str) -> Option<Quantity> {
        let quantity = self
            .marks
            .quantity(text)
            .filter(|quantity| quantity.value.abs() <= limits::COORDINATE)?;
        Some(if self.in_sixteenths { quantity.in_sixteenths() } else { quantity })
    }

    /// The value of a cell that must have one.
    pub(super) fn required(&self, row: &Row, column: usize) -> Result<Quantity, Error> {
        let text = row.cell(column);
        self.quantity(text).filter(|quantity| !quantity.has_spare_eighths()).ok_or_else(|| {
            if text.is_empty() {
                return row.error(column, "a value is missing").with_help("fill it in, or delete the row");
            }
            let help = if is_date(text) {
                "a spreadsheet has turned it into a date: format the cells as text and type it again"
            } else {
                "write a number as 1.25, 1 1/4 or 6mm, or feet-inches-eighths as 2-3-4"
            };
            row.error(column, format!("`{text}` is not a usable number")).with_help(help)
        })
    }

    /// All of a cell as one value. Unlike [`Self::required`], it takes one with too many eighths.
    pub(super) fn whole(&self, place: Place) -> Result<Part, Error> {
        let (text, required) = (place.text(), || self.required(place.row, place.column));
        Ok((0..text.len(), self.quantity(text).map_or_else(required, Ok)?))
    }

    /// The rows that are neither empty nor comments.
    pub(super) fn filled(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().filter(|row| !row.cells.is_empty() && !row.is_comment())
    }

    /// How many of a row's cells are numbers.
    pub(super) fn count_numbers(&self, row: &Row) -> usize {
        row.texts().filter(|text| self.quantity(text).is_some()).count()
    }
}

/// In sixteenths, nearly half of the last parts are above eight. In eighths, only slips are.
fn counts_sixteenths(rows: &[Row]) -> bool {
    const LEAST_SHARE: f64 = 0.15;
    let texts =
        rows.iter().take(SAMPLE_ROWS).flat_map(Row::texts).filter(|text| text.contains('-'));
    let lasts: Vec<f32> = texts.filter_map(|text| Quantity::parse(text)?.eighths).collect();
    let above = lasts.iter().filter(|last| (9.0..16.0).contains(*last)).count();
    above > 2 && above as f64 > LEAST_SHARE * lasts.len() as f64
}

/// Whether a row sums up those above it.
fn is_summary(row: &Row) -> bool {
    let first = row.texts().next().filter(|first| first.starts_with(char::is_alphabetic));
    first.is_some_and(|first| meanings(&fold(first.trim_end_matches(':'))).contains(&Word::Total))
}

pub(super) fn is_date(text: &str) -> bool {
    let parts: Vec<&str> = text.split(['/', '-', '.']).collect();
    let is_month = |part: &&str| part.len() == 3 && part.chars().all(char::is_alphabetic);
    text == workbook::DATE
        || (parts.len() == 3
            && !text.contains(' ')
            && text.matches('.').count() != 1
            && parts.iter().filter(|part| part.len() <= 2).count() >= 2)
        || (parts.len() == 2 && parts.iter().any(is_month))
}

/// Empties whatever lies outside a range such as `B3:H20`, so that cells keep their addresses.
fn crop(rows: &mut Vec<Row>, range: &str) -> Result<(), Error> {
    let (columns, lines) = parse_range(range).ok_or_else(|| {
        Error::invalid_option(format!("`{range}` is not a range of cells"))
            .with_help("give its top left and bottom right cells, as in B3:H20")
    })?;
    rows.retain(|row| lines.contains(&row.line));
    for row in rows {
        row.cells.truncate(*columns.end());
        row.cells.iter_mut().take(columns.start() - 1).for_each(String::clear);
    }
    Ok(())
}

fn parse_range(range: &str) -> Option<(RangeInclusive<usize>, RangeInclusive<usize>)> {
    let corner = |text: &str, open_line: usize| {
        let text = text.trim().replace('$', "").to_ascii_uppercase();
        let letters = text.trim_end_matches(|sign: char| sign.is_ascii_digit());
        let is_column =
            (1..=3).contains(&letters.len()) && letters.bytes().all(|b| b.is_ascii_uppercase());
        let column = is_column.then(|| {
            letters.bytes().fold(0, |sum, letter| 26 * sum + usize::from(letter - b'A') + 1)
        })?;
        let digits = &text[letters.len()..];
        Some((column, if digits.is_empty() { open_line } else { digits.parse().ok()? }))
    };
    let (first, last) = range.split_once(':')?;
    let ((left, top), (right, bottom)) = (corner(first, 1)?, corner(last, usize::MAX)?);
    (left <= right && top <= bottom).then_some((left..=right, top..=bottom))
}
