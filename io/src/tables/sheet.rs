//! A table as rows of text, whatever file it came from.

use std::ops::RangeInclusive;

use hullform_kernel::{Notes, limits};

use super::decimal::Marks;
use super::{text, workbook};
use crate::length::Quantity;
use crate::{Error, ReadOptions};

/// The most cells in a table: ten for each of the most points.
pub(super) const MOST_CELLS: usize = 10 * limits::ENTITIES;

pub(super) struct Sheet {
    /// Every row, the empty ones too.
    pub(super) rows: Vec<Row>,
    /// Whether only spaces part the cells, so that a blank cell leaves no trace.
    pub(super) hides_blanks: bool,
    marks: Marks,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// The line of the file or the row of the worksheet, from 1.
    pub(super) line: usize,
    /// Trimmed, and without empty cells at the end.
    pub(super) cells: Vec<String>,
    /// The line as it was typed; empty in a workbook.
    pub(super) source: String,
}

impl Sheet {
    pub(super) fn read(
        content: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (mut rows, hides_blanks) = if workbook::is_workbook(content) {
            (workbook::rows(content, options.sheet.as_deref(), notes)?, false)
        } else if let Some(name) = &options.sheet {
            return Err(Error::invalid_option(format!("a text file has no sheet `{name}`"))
                .with_help("leave out --worksheet"));
        } else {
            text::rows(&text::decode(content, notes)?)?
        };
        if let Some(range) = &options.cells {
            crop(&mut rows, range)?;
        }
        for row in rows.iter_mut().filter(|row| is_summary(row)) {
            notes.skipped(format!("passed over line {}, which sums up the table", row.line));
            row.cells.clear();
        }
        let marks = Marks::of(&rows, options.decimal_comma, notes)?;
        Ok(Self { rows, hides_blanks, marks })
    }

    /// The number or length that a text spells, with this table's decimal mark.
    pub(super) fn quantity(&self, text: &str) -> Option<Quantity> {
        self.marks.quantity(text).filter(|quantity| quantity.value.abs() <= limits::COORDINATE)
    }

    /// The value of a cell that must have one.
    pub(super) fn required(&self, row: &Row, column: usize) -> Result<Quantity, Error> {
        let text = row.cell(column);
        self.quantity(text).ok_or_else(|| {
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

    /// The rows that are neither empty nor comments.
    pub(super) fn filled(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.texts().next().is_some_and(|first| !is_comment(first)))
    }

    /// How many of a row's cells are numbers.
    pub(super) fn count_numbers(&self, row: &Row) -> usize {
        row.texts().filter(|text| self.quantity(text).is_some()).count()
    }
}

impl Row {
    pub(super) fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>, source: &str) -> Self {
        let tidy = |cell: &str| {
            let is_padding =
                |sign: char| sign.is_whitespace() || matches!(sign, '\u{feff}' | '\u{200b}');
            // An apostrophe, or ="...", is how a spreadsheet is told to leave text alone.
            let cell = cell.trim_matches(is_padding).trim_start_matches('\'');
            let cell =
                cell.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(cell);
            if cell.is_ascii() { cell.to_owned() } else { cell.chars().map(half_width).collect() }
        };
        let mut cells: Vec<String> = cells.map(tidy).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { line, cells, source: source.to_owned() }
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells that are not empty.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|text| !text.is_empty())
    }

    /// An error that points at one cell.
    pub(super) fn error(&self, column: usize, cause: impl std::fmt::Display) -> Error {
        let shown =
            if self.source.is_empty() { self.cells.join(" | ") } else { self.source.clone() };
        let mut span = 0..0;
        for cell in self.cells.iter().take(column + 1) {
            let start = shown[span.end..].find(cell.as_str()).map(|at| span.end + at);
            span = start.map_or(span.end..span.end, |start| start..start + cell.len());
        }
        let place = if self.source.is_empty() {
            format!("cell {}{}", column_letters(column), self.line)
        } else {
            format!("column {}", column + 1)
        };
        Error::malformed(format!("{cause} ({place})")).at_line(self.line).pointing_at(&shown, span)
    }
}

/// The ASCII sign for the wide one that an East Asian keyboard gives.
fn half_width(sign: char) -> char {
    match sign {
        '！'..='～' => char::from_u32(u32::from(sign) - 0xfee0).unwrap_or(sign),
        _ => sign,
    }
}

/// Whether a row sums up those above it.
fn is_summary(row: &Row) -> bool {
    const WORDS: [&str; 9] =
        ["total", "totals", "subtotal", "sum", "suma", "mean", "average", "min", "max"];
    row.texts().next().is_some_and(|first| {
        WORDS.iter().any(|word| first.trim_end_matches(':').eq_ignore_ascii_case(word))
    })
}

/// Whether a cell says that there is nothing here.
pub(super) fn is_blank(text: &str) -> bool {
    text.chars().all(|sign| matches!(sign, '-' | '–' | '—' | '_' | '.' | '…' | '*'))
        || ["x", "n/a", "na", "#n/a"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

pub(super) fn is_comment(text: &str) -> bool {
    (text.starts_with('#') && text.len() > 1 && !text.ends_with(['!', '?']) && text != "#N/A")
        || text.starts_with("//")
}

fn is_date(text: &str) -> bool {
    let parts: Vec<&str> = text.split(['/', '-', '.']).collect();
    let is_month = |part: &&str| part.len() == 3 && part.chars().all(char::is_alphabetic);
    text == workbook::DATE
        || (parts.len() == 3 && parts.iter().any(|part| part.len() == 4))
        || (parts.len() == 2 && parts.iter().any(is_month))
}

fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.to_string()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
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
