//! One row of a table as text, and the places of its cells.

use std::ops::Range;

use hullform_kernel::{Notes, limits};

use crate::Error;

/// The most cells in a table: ten for each of the most points.
pub(super) const MOST_CELLS: usize = 10 * limits::ENTITIES;

/// What parts the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Workbook,
    Separator(u8),
    /// Spaces, in columns that are lined up.
    Columns,
    /// Only spaces, so that a blank cell leaves no trace.
    Spaces,
}

/// A cell's place in the file.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) row: &'a Row,
    pub(super) column: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// The line of the file or the row of the worksheet, from 1.
    pub(super) line: usize,
    /// Trimmed, and without empty cells at the end unless spaced text shows them.
    pub(super) cells: Vec<String>,
    /// The line as it was typed; empty in a workbook.
    pub(super) source: String,
}

/// A cell's new text.
pub(super) struct Edit {
    pub(super) line: usize,
    pub(super) column: usize,
    pub(super) text: String,
}

impl Row {
    pub(super) fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>, source: &str) -> Self {
        let tidy = |cell: &str| {
            let is_padding =
                |sign: char| sign.is_whitespace() || matches!(sign, '\u{feff}' | '\u{200b}');
            let cell = cell.trim_matches(is_padding);
            let in_bold = cell.strip_prefix("**").and_then(|inner| inner.strip_suffix("**"));
            // An apostrophe, or ="...", is how a spreadsheet is told to leave text alone.
            let cell = in_bold.unwrap_or(cell).trim_start_matches('\'');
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

    /// The places of those cells.
    pub(super) fn places(&self) -> Vec<Place<'_>> {
        let all = (0..self.cells.len()).map(|column| Place { row: self, column });
        all.filter(|place| !place.text().is_empty()).collect()
    }

    pub(super) fn is_comment(&self) -> bool {
        self.texts().next().is_some_and(|first| {
            is_comment(first)
                || first == "#"
                    && self.source.trim_start().starts_with("# ")
                    && !self.source.contains("  ")
        })
    }

    /// The cells as one text.
    pub(super) fn joined(&self) -> String {
        self.texts().collect::<Vec<_>>().join(" ")
    }

    /// What the user calls one of its cells.
    pub(super) fn address(&self, column: usize) -> String {
        if self.source.is_empty() {
            format!("cell {}{}", column_letters(column), self.line)
        } else {
            format!("line {}, column {}", self.line, column + 1)
        }
    }

    /// Says that it is left out, though it has numbers.
    pub(super) fn note_passed_over(&self, notes: &mut Notes) {
        notes.skipped(format!("passed over line {}, which is not a row of the table", self.line));
    }

    /// The error for a number in `column`, which is beyond the table's last.
    pub(super) fn too_wide(&self, column: usize) -> Error {
        self.error(column, "this row has more numbers than the table has columns").with_help("if commas mark decimals, part the cells with semicolons; or else give the column a heading")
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
            self.address(column)
        } else {
            format!("column {}", column + 1)
        };
        Error::malformed(format!("{cause} ({place})")).at_line(self.line).pointing_at(&shown, span)
    }
}

impl<'a> Place<'a> {
    pub(super) fn text(&self) -> &'a str {
        self.row.cell(self.column)
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.row.error(self.column, cause)
    }
}

/// The ASCII sign for the wide one that an East Asian keyboard gives.
pub(super) fn half_width(sign: char) -> char {
    match sign {
        '！'..='～' => char::from_u32(u32::from(sign) - 0xfee0).unwrap_or(sign),
        _ => sign,
    }
}

/// Whether a cell says that there is nothing here.
pub(super) fn is_blank(text: &str) -> bool {
    text.chars().all(|sign| "-–—―−─ー_.…*:=+`~/\\×".contains(sign))
        || ["x", "n/a", "na", "#n/a", "nan", "nil"]
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word))
}

pub(super) fn is_comment(text: &str) -> bool {
    (text.starts_with('#') && text.len() > 1 && !text.ends_with(['!', '?']) && text != "#N/A")
        || text.starts_with("//")
}

pub(super) fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.to_string()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
}

/// Where a slice of a text lies in it.
pub(super) fn span(text: &str, piece: &str) -> Range<usize> {
    let start = piece.as_ptr().addr() - text.as_ptr().addr();
    start..start + piece.len()
}
