//! The blocks of labelled rows and columns in a sheet, each with the titles that govern it.

use std::ops::Range;

use hullform_kernel::{Notes, Unit, limits};

use super::bounds::{DEEPEST, Finder, leftmost};
use super::headings::{Heading, column_headings, row_label};
use super::label::{Label, Line, Measure};
use super::row::{Place, Row, is_blank};
use super::sheet::Sheet;
use super::units::units_in;
use super::words::Word;
use crate::{Error, ErrorKind};

/// No table has more blocks; the pages of a long one are each a block.
const MOST_BLOCKS: usize = 200;

pub(super) struct Block<'a> {
    /// What stands over the row labels.
    pub(super) corner: Label,
    pub(super) columns: Vec<Heading<'a>>,
    pub(super) rows: Vec<Heading<'a>>,
    /// The unit in the last title above it that names one.
    pub(super) unit: Option<Unit>,
    /// Its title, if that speaks of a profile or an end of the hull.
    pub(super) title_of_ends: Option<String>,
}

/// Reads a sheet from top to bottom.
struct Scanner<'a> {
    sheet: &'a Sheet,
    /// The last title that governs the rows under it.
    title: Label,
    unit: Option<Unit>,
    title_of_ends: Option<String>,
}

pub(super) fn blocks<'a>(sheet: &'a Sheet, notes: &mut Notes) -> Result<Vec<Block<'a>>, Error> {
    let rows: Vec<&Row> = sheet.rows.iter().filter(|row| !row.texts().all(is_blank)).collect();
    if rows.iter().map(|row| row.cells.len()).fold(rows.len(), usize::max) > limits::LIST_LENGTH {
        return Err(Error::over_limit(format!(
            "the table has more than the limit of {} rows or columns",
            limits::LIST_LENGTH
        )));
    }
    let finder = Finder { sheet, rows };
    let mut scanner = Scanner { sheet, title: Label::default(), unit: None, title_of_ends: None };
    let (mut found, mut next) = (Vec::new(), 0);
    while let Some(widest) = (next..finder.rows.len()).find(|&index| finder.is_header(index)) {
        if found.len() == MOST_BLOCKS {
            return Err(Error::over_limit(format!(
                "the table has more than the limit of {MOST_BLOCKS} blocks"
            )));
        }
        let header = finder.header_about(widest, next);
        scanner.pass_over(&finder.rows[next..header.start], notes);
        next = finder.end_of_block(&header);
        let body = &finder.rows[header.end..next];
        found.push(scanner.block(&finder.rows[header], body, notes)?);
    }
    if found.is_empty() {
        return Err(Error::malformed("there is no table of offsets here that hullform can recognise").with_help(
            "label the stations along one edge and the waterlines or named lines along the other, or list points under x, y and z; --cells picks out a block",
        ));
    }
    scanner.pass_over(&finder.rows[next..], notes);
    Ok(found)
}

impl<'a> Scanner<'a> {
    /// Takes what it can from rows that are no part of a block.
    fn pass_over(&mut self, rows: &[&Row], notes: &mut Notes) {
        for row in rows {
            match self.sheet.count_values(row, 0) {
                0 => self.read_title(row),
                1 | 2 => {}
                _ => row.note_passed_over(notes),
            }
        }
    }

    fn read_title(&mut self, row: &Row) {
        let text = row.joined();
        self.unit = units_in(&text, self.sheet).first().copied().or(self.unit);
        let label = Label::new(&text, self.sheet);
        if label.has(Word::Profile) || label.line == Some(Line::End) {
            self.title_of_ends = Some(text.trim_start_matches(['#', ' ']).to_owned());
        }
        let governs = label.is_group() && label.line != Some(Line::Station)
            || !label.measures.is_empty() && !label.is_named();
        // A sentence that happens to mention heights governs nothing.
        if governs && label.number.is_none() && label.stem.split(' ').count() <= DEEPEST + 1 {
            self.title = label;
        }
    }

    /// The columns that hold the rows' labels: the first, and any of words that follow words.
    fn label_columns(&self, body: &[&Row]) -> Range<usize> {
        let full: Vec<&Row> =
            body.iter().copied().filter(|row| self.sheet.count_values(row, 0) >= 2).collect();
        let left = leftmost(full.iter().copied());
        let count = |column: usize, test: &dyn Fn(&str) -> bool| {
            full.iter().filter(|row| test(row.cell(column))).count()
        };
        let is_word = |text: &str| !is_blank(text) && !self.sheet.is_value(text);
        let is_outer = |&column: &usize| {
            let words = count(column, &is_word);
            let is_block = |text: &str| {
                Some(Label::new(text, self.sheet))
                    .is_some_and(|label| label.is_block() || label.is_group())
            };
            count(column, &|text| self.sheet.is_value(text)) == 0
                && (2 * count(column + 1, &is_word) > full.len()
                    || 2 * words <= full.len() && count(column, &is_block) > 0)
        };
        left..left + 1 + (left..left + DEEPEST - 1).take_while(is_outer).count()
    }

    /// How many columns to the left each row of headings stands. With no empty corner, as in
    /// spaced text, a row only comes out one short.
    fn shifts(&self, header: &[&Row], body: &[&Row]) -> Vec<usize> {
        // Notes under spaced text fall apart into any number of cells.
        let widest = body
            .iter()
            .skip_while(|row| self.sheet.count_values(row, 0) < 2)
            .take_while(|row| !self.sheet.hides_blanks() || self.sheet.count_values(row, 0) > 0)
            .filter(|row| self.sheet.count_values(row, 0) >= 2)
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0);
        let last = header[header.len() - 1];
        let first_label = |row: &Row| Label::new(row.cell(0), self.sheet);
        let lacks_corner = self.sheet.hides_blanks()
            || header.len() == 1
                && first_label(last).number.is_some()
                && body.iter().filter(|row| row.cells.len() == widest).count() > 1;
        let is_one_short = |row: &Row| lacks_corner && row.cells.len() + 1 == widest;
        let is_shifted = |row: &Row| {
            row.line == last.line && is_one_short(row)
                || (is_one_short(row) || is_one_short(last) && row.cells.len() < widest)
                    && !first_label(row).is_numbering()
        };
        header.iter().map(|row| usize::from(is_shifted(row))).collect()
    }

    /// Spaces do not show which columns a short row of headings under a long one belongs to.
    fn warn_of_loose_headings(&self, header: &[&Row], notes: &mut Notes) {
        for pair in header.windows(2).filter(|_| self.sheet.hides_blanks()) {
            if pair[1].cells.len() + 1 < pair[0].cells.len() {
                notes.warn(format!("spaces do not show which columns the headings on line {} belong to, so they were taken from the left; line the columns up, or part the cells with tabs or commas", pair[1].line));
            }
        }
    }

    fn block(
        &mut self,
        header: &[&'a Row],
        body: &[&'a Row],
        notes: &mut Notes,
    ) -> Result<Block<'a>, Error> {
        let labels = self.label_columns(body);
        let shifts = self.shifts(header, body);
        self.warn_of_loose_headings(header, notes);
        let (corner, columns) = column_headings(header, labels.end, &shifts, self.sheet);
        let governs = corner.is_block() && corner.text.len() > 2 && !corner.has(Word::Draft);
        if governs && matches!(corner.measure(), Some(Measure::Breadth | Measure::Height)) {
            self.title = corner.clone();
        }
        let (unit, title_of_ends) = (self.unit, self.title_of_ends.take());
        let mut block = Block { corner, columns, rows: Vec::new(), unit, title_of_ends };
        self.read_rows(&mut block, body, labels, notes)?;
        Ok(block)
    }

    fn read_rows(
        &mut self,
        block: &mut Block<'a>,
        body: &[&'a Row],
        labels: Range<usize>,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let is_full = |row: &&Row| {
            let values = self.sheet.count_values(row, labels.end);
            // Under a narrow block, `Length: 14'6" = 174"` has as many numbers as a row.
            let is_particular = values <= 2 && row.cell(labels.end - 1).ends_with(':');
            2 * values > block.columns.len() && !is_particular
        };
        let last_full = body.iter().rposition(is_full).unwrap_or(0);
        let mut outer = vec![Label::default(); labels.len() - 1];
        for (index, &row) in body.iter().enumerate() {
            let (own, values) = (
                Label::new(row.cell(labels.end - 1), self.sheet),
                self.sheet.count_values(row, labels.end),
            );
            let words = self.sheet.word_labels(row, labels.end).len();
            let is_numbered =
                own.is_bare() || own.number.is_some() && own.line.is_some() && own.text.len() < 16;
            if values == 0 && (row.is_comment() || !is_numbered || index > last_full && words > 0) {
                self.read_title(row);
                continue;
            }
            let is_line = is_numbered
                || own.text.starts_with(char::is_numeric)
                || own.text.is_empty()
                || own.has(Word::Perpendicular)
                || own.is_named()
                || own.line == Some(Line::End)
                || own.is_ordinal();
            let is_note = own.has(Word::Spacing) && values <= 2
                || index > last_full && (values <= 2 && !is_line || words > values);
            if is_note {
                row.note_passed_over(notes);
                continue;
            }
            self.check_width(block, row, labels.end, notes)?;
            if own.text.is_empty()
                && block.columns.iter().all(|column| is_blank(row.cell(column.place.column)))
            {
                continue;
            }
            let label = row_label(row, labels.start, &mut outer, own, self.sheet);
            block.rows.push(Heading::new(
                label,
                self.title.clone(),
                Place { row, column: labels.end - 1 },
            ));
        }
        Ok(())
    }

    fn check_width(
        &self,
        block: &Block,
        row: &Row,
        first: usize,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let is_headed = |column: &usize| {
            block.columns.binary_search_by_key(column, |heading| heading.place.column).is_ok()
        };
        let end = block.columns.last().map_or(first, |last| last.place.column + 1);
        for column in (first..row.cells.len())
            .filter(|column| !is_headed(column) && self.sheet.is_value(row.cell(*column)))
        {
            // Just past the last heading, it shows that the row's cells have been pushed along.
            if column == end {
                return Err(row.error(column, "this number stands under no heading").with_help(
                    "give the column a heading, or leave it out with --cells; if commas mark decimals, part the cells with semicolons",
                ));
            }
            notes.add_once(format!(
                "left out the numbers in column {}, which has no heading; give it one if they are offsets",
                column + 1
            ));
        }
        if self.sheet.hides_blanks() && row.cells.len() < first + block.columns.len() {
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
}
