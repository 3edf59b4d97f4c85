//! Finds the labelled rows and columns among a sheet's titles and notes.

use hullform_kernel::{Notes, limits};

use super::label::{Label, Line, Measure};
use super::sheet::{Row, Sheet, is_blank};
use crate::{Error, ErrorKind};

/// A cell's place in the file.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) row: &'a Row,
    pub(super) column: usize,
}

/// The label of one row or column.
#[derive(Clone)]
pub(super) struct Heading<'a> {
    pub(super) label: Label,
    /// What the block that it stands in measures.
    pub(super) block: Option<Measure>,
    pub(super) place: Place<'a>,
}

pub(super) struct Lattice<'a> {
    /// What stands over the row labels.
    pub(super) corner: Label,
    pub(super) columns: Vec<Heading<'a>>,
    pub(super) rows: Vec<Heading<'a>>,
}

impl Place<'_> {
    pub(super) fn text(&self) -> &str {
        self.row.cell(self.column)
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.row.error(self.column, cause)
    }
}

impl Heading<'_> {
    pub(super) fn measure(&self) -> Option<Measure> {
        self.label.measure.or(self.block)
    }
}

impl<'a> Lattice<'a> {
    pub(super) fn find(sheet: &'a Sheet, notes: &mut Notes) -> Result<Self, Error> {
        let filled: Vec<&Row> = sheet.filled().filter(|row| !row.texts().all(is_blank)).collect();
        let top = find_header(sheet, &filled).ok_or_else(|| {
            Error::malformed("there is no table of offsets here that hullform can recognise").with_help(
                "label the stations along one edge and the waterlines or named lines along the other, or list points under x, y and z; --cells picks out a block",
            )
        })?;
        let (header, below) = (filled[top], &filled[top + 1..]);
        if below.len().max(header.cells.len()) > limits::LIST_LENGTH {
            return Err(Error::over_limit(format!(
                "the table has more than the limit of {} rows or columns",
                limits::LIST_LENGTH
            )));
        }
        let full = || below.iter().filter(|row| sheet.count_numbers(row) >= 2);
        let left = full()
            .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
            .min()
            .unwrap_or(0);
        let is_word = |text: &str| !is_blank(text) && sheet.quantity(text).is_none();
        let has_blocks = full().any(|row| Label::new(row.cell(left), sheet).block().is_some())
            && 2 * full().filter(|row| is_word(row.cell(left + 1))).count() > full().count();
        let name_column = left + usize::from(has_blocks);
        // Spaced text shows no empty corner: its headings only come out one short.
        let widest = full().map(|row| row.cells.len()).max().unwrap_or(0);
        let shift = usize::from(sheet.hides_blanks && header.cells.len() + 1 == widest);
        let above =
            top.checked_sub(1).map(|index| filled[index]).filter(|row| row.line + 1 == header.line);
        let corner_text = |row: &Row| {
            row.cells.iter().take(name_column + 1 - shift).cloned().collect::<Vec<_>>().join(" ")
        };
        let corner = Some(corner_text(header)).filter(|text| !text.trim().is_empty());
        let corner = corner
            .or(above.filter(|row| row.texts().count() > 1).map(corner_text))
            .unwrap_or_default();
        let mut lattice =
            Self { corner: Label::new(&corner, sheet), columns: Vec::new(), rows: Vec::new() };
        lattice.read_header(sheet, header, above, name_column + 1, shift);
        lattice.read_rows(sheet, header, below, [left, name_column], notes)?;
        Ok(lattice)
    }

    fn read_header(
        &mut self,
        sheet: &Sheet,
        header: &'a Row,
        above: Option<&'a Row>,
        first: usize,
        shift: usize,
    ) {
        let mut block = None;
        let width = header
            .cells
            .len()
            .max(above.filter(|row| row.texts().count() > 1).map_or(0, |row| row.cells.len()));
        for column in first..width + shift {
            let over = Label::new(above.map_or("", |row| row.cell(column - shift)), sheet);
            let mut label = Label::new(header.cell(column - shift), sheet);
            if over.block().is_some() {
                block = over.block();
            } else if over.number.is_some() && label.is_bare() {
                // The lower of two numbers, under `WL 1` or `Stn 1`, is its position.
                label.line = over.line;
            } else if label.text.is_empty() || label.block().is_some() {
                // A merged heading leaves its words in the upper row.
                let last =
                    self.columns.last().filter(|_| over.text.is_empty() && !label.text.is_empty());
                let owner =
                    last.filter(|last| last.label.measure.is_some() && last.label.line.is_some());
                let owner = owner.map_or(&over.text, |last| &last.label.name);
                label = Label::new(&format!("{owner} {}", label.text), sheet);
            }
            if !label.text.is_empty() {
                self.columns.push(Heading { label, block, place: Place { row: header, column } });
            }
        }
    }

    fn read_rows(
        &mut self,
        sheet: &Sheet,
        header: &Row,
        below: &[&'a Row],
        [left, name_column]: [usize; 2],
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let mut block = self
            .corner
            .block()
            .filter(|_| self.corner.text.len() > 2 && !self.corner.has_any("x y z"));
        let values = |row: &Row| {
            row.cells
                .iter()
                .skip(name_column + 1)
                .filter(|text| sheet.quantity(text).is_some())
                .count()
        };
        let last_full =
            below.iter().rposition(|row| 2 * values(row) > self.columns.len()).unwrap_or(0);
        for (index, &row) in below.iter().enumerate() {
            let repeats_header =
                row.cells.get(name_column + 1..) == header.cells.get(name_column + 1..);
            if left < name_column || values(row) == 0 || repeats_header {
                let opener = if values(row) == 0 {
                    row.texts().next().unwrap_or_default()
                } else {
                    row.cell(left)
                };
                block = Label::new(opener, sheet).block().or(block);
            }
            let label = Label::new(row.cell(name_column), sheet);
            let is_row = label.is_bare()
                || (label.number.is_some() && label.line.is_some() && label.text.len() < 16);
            if !is_row && (values(row) == 0 || repeats_header) {
                continue;
            }
            if !is_row
                && (index > last_full
                    && !label.is_understood()
                    && values(row) <= 2
                    && !label.text.is_empty()
                    && !label.text.starts_with(char::is_numeric))
            {
                notes.skipped(format!(
                    "passed over line {}, which is not a row of the table",
                    row.line
                ));
                continue;
            }
            self.check_width(sheet, row, name_column)?;
            self.rows.push(Heading { label, block, place: Place { row, column: name_column } });
        }
        Ok(())
    }

    fn check_width(&self, sheet: &Sheet, row: &Row, name_column: usize) -> Result<(), Error> {
        let is_headed = |column: &usize| {
            self.columns.binary_search_by_key(column, |heading| heading.place.column).is_ok()
        };
        let mut strays = (name_column + 1..row.cells.len()).filter(|column| !is_headed(column));
        if let Some(column) = strays.find(|&column| sheet.quantity(row.cell(column)).is_some()) {
            return Err(row.error(column, "this number stands under no heading").with_help(
                "give the column a heading, or leave it out with --cells; if commas mark decimals, part the cells with semicolons",
            ));
        }
        if sheet.hides_blanks && row.cells.len() < name_column + 1 + self.columns.len() {
            return Err(row
                .error(
                    row.cells.len() - 1,
                    "this row is short, and spaces do not show which of its cells are blank",
                )
                .with_kind(ErrorKind::Ambiguous)
                .with_help(
                    "write a dash in each blank cell, or part the cells with tabs or commas",
                ));
        }
        Ok(())
    }

    /// Whether each station is a row, if the labels show it.
    pub(super) fn labels_put_stations_in_rows(&self) -> Option<bool> {
        let vote = |heading: &Heading| match (heading.label.line, heading.label.number) {
            (Some(Line::Station), Some(_)) => 1,
            (Some(_), _) => -1,
            (None, None) if heading.label.measure == Some(Measure::Length) => -1,
            (None, None) if heading.label.block() == Some(Measure::Height) => 1,
            (None, _) => 0,
        };
        let sum = |headings: &[Heading]| headings.iter().map(vote).sum::<i32>();
        let lead = sum(&self.rows) - sum(&self.columns);
        (lead != 0).then_some(lead > 0)
    }
}

/// The first row that is about as wide as the table and made of labels.
fn find_header(sheet: &Sheet, rows: &[&Row]) -> Option<usize> {
    let widest = rows.iter().map(|row| sheet.count_numbers(row)).max()?;
    let is_header = |row: &&Row| {
        let labels: Vec<Label> = row.texts().map(|text| Label::new(text, sheet)).collect();
        let understood = labels.iter().filter(|label| label.is_understood()).count();
        let names =
            labels.iter().filter(|label| label.block().is_none() && label.is_understood()).count();
        names >= 2
            && 5 * labels.len() >= 3 * widest
            && (3 * understood >= 2 * labels.len()
                || sheet.count_numbers(row) == 0 && labels.len() >= widest)
    };
    let first = rows.iter().take(100).position(is_header).filter(|_| widest >= 2)?;
    // Under `WL 1, WL 2` may stand their heights, with no label of their own.
    let next = rows.get(first + 1)?;
    let start = rows[first].cells.iter().position(|text| Label::new(text, sheet).number.is_some());
    let is_unlabelled =
        start.is_some_and(|start| start > 0 && next.cells.iter().take(start).all(String::is_empty));
    let is_second =
        is_unlabelled && sheet.count_numbers(rows[first]) == 0 && sheet.count_numbers(next) >= 2;
    Some(first + usize::from(is_second))
}
