//! Finds the blocks of labelled rows and columns among a sheet's titles and notes.

use std::ops::Range;

use hullform_kernel::{Notes, Unit, limits};

use super::headings::{Heading, column_headings, row_label};
use super::label::{Label, Line, Measure};
use super::row::{Delimiter, Place, Row, is_blank};
use super::sheet::Sheet;
use super::statistics::{disorder, is_in_quarters, is_serial};
use super::units::units_in;
use super::words::Word;
use crate::{Error, ErrorKind};

/// No table has more blocks; the pages of a long one are each a block.
const MOST_BLOCKS: usize = 200;
/// The most rows of headings above or below the widest, and the most columns of labels.
const DEEPEST: usize = 3;
/// No table counts its lines as high as this.
const MOST_COUNTED: f64 = 100.0;
/// So many rows under a heading show how wide its block is.
const FIRST_ROWS: usize = 12;

pub(super) struct Lattice<'a> {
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
    /// Those that are not empty or only a rule.
    rows: Vec<&'a Row>,
    /// The last title that governs the rows under it.
    title: Label,
    unit: Option<Unit>,
    title_of_ends: Option<String>,
}

pub(super) fn lattices<'a>(sheet: &'a Sheet, notes: &mut Notes) -> Result<Vec<Lattice<'a>>, Error> {
    let rows: Vec<&Row> = sheet.rows.iter().filter(|row| !row.texts().all(is_blank)).collect();
    if rows.iter().map(|row| row.cells.len()).fold(rows.len(), usize::max) > limits::LIST_LENGTH {
        return Err(Error::over_limit(format!(
            "the table has more than the limit of {} rows or columns",
            limits::LIST_LENGTH
        )));
    }
    let mut scanner =
        Scanner { sheet, rows, title: Label::default(), unit: None, title_of_ends: None };
    let (mut found, mut next) = (Vec::new(), 0);
    while let Some(widest) = (next..scanner.rows.len()).find(|&index| scanner.is_header(index)) {
        if found.len() == MOST_BLOCKS {
            return Err(Error::over_limit(format!(
                "the table has more than the limit of {MOST_BLOCKS} blocks"
            )));
        }
        let header = scanner.header_about(widest, next);
        scanner.pass_over(next..header.start, notes);
        next = scanner.end_of_block(&header);
        found.push(scanner.lattice(header, next, notes)?);
    }
    if found.is_empty() {
        return Err(Error::malformed("there is no table of offsets here that hullform can recognise").with_help(
            "label the stations along one edge and the waterlines or named lines along the other, or list points under x, y and z; --cells picks out a block",
        ));
    }
    scanner.pass_over(next..scanner.rows.len(), notes);
    Ok(found)
}

impl<'a> Scanner<'a> {
    fn values(&self, row: &Row, from: usize) -> usize {
        let cells = row.cells.iter().skip(from).filter(|_| !row.is_comment());
        cells.filter(|text| self.sheet.is_value(text)).count()
    }

    /// The labels, from a column on, of the cells that are neither values nor blanks.
    fn words(&self, row: &Row, from: usize) -> Vec<Label> {
        let words = row
            .cells
            .iter()
            .skip(from)
            .filter(|text| !is_blank(text) && !self.sheet.is_value(text));
        words.map(|text| Label::new(text, self.sheet)).collect()
    }

    /// The first rows of numbers under a row.
    fn first_rows(&self, index: usize) -> Vec<&'a Row> {
        let below = self.rows[index + 1..].iter().copied().take(FIRST_ROWS + DEEPEST);
        let mut below = below.skip_while(|row| self.values(row, 0) == 0).peekable();
        let first = below.peek().map_or(0, |row| row.cells.len());
        below.take_while(|row| self.values(row, 0) > 0 || row.cells.len() <= first.min(2)).collect()
    }

    /// Whether a row, with those over it, is about as wide as the rows below and is made of labels.
    fn is_header(&self, index: usize) -> bool {
        let row = self.rows[index];
        if row.is_comment() || row.texts().count() < 2 {
            return false;
        }
        let widest =
            self.first_rows(index).iter().map(|row| self.values(row, 0)).max().unwrap_or(0);
        let over = || {
            self.rows[index.saturating_sub(DEEPEST)..index]
                .iter()
                .rev()
                .take_while(|row| self.may_be_over(row))
        };
        let is_headed =
            |&column: &usize| over().chain([&row]).any(|row| !row.cell(column).is_empty());
        let width = (0..over().map(|row| row.cells.len()).fold(row.cells.len(), usize::max))
            .filter(is_headed)
            .count();
        if widest < 2 || 5 * width < 3 * widest {
            return false;
        }
        let labels: Vec<Label> = row.texts().map(|text| Label::new(text, self.sheet)).collect();
        let understood = labels.iter().filter(|label| label.is_understood()).count();
        let names =
            labels.iter().filter(|label| !label.is_block() && label.is_understood()).count();
        let has_corner = labels[0].is_group() || labels[0].measures.contains(&Measure::Length);
        let is_spaced = matches!(self.sheet.delimiter, Delimiter::Spaces | Delimiter::Columns);
        names >= 2
            && !labels.iter().any(|label| {
                label.has(Word::Spacing) && label.measures.is_empty() && 2 * names <= widest
            })
            && (3 * understood >= 2 * labels.len()
                || has_corner
                    && 3 * understood >= labels.len()
                    && labels.len() >= widest
                    && !is_spaced
                || self.values(row, 0) == 0
                    && labels.len() >= widest
                    && !(is_spaced && labels.len() > widest + 2))
    }

    /// Whether a row could hold headings over others. A list of particulars could not.
    fn may_be_over(&self, row: &Row) -> bool {
        let is_centred = row.cell(0).is_empty() && !row.is_comment();
        self.values(row, 0) == 0 && (!self.sheet.is_prose(row) || is_centred)
    }

    /// The rows of headings, of which one is known.
    fn header_about(&self, widest: usize, earliest: usize) -> Range<usize> {
        let below = self.first_rows(widest);
        let left = leftmost(below.iter().copied().chain([self.rows[widest]]));
        let is_over = |&&index: &&usize| {
            let row = self.rows[index];
            row.line + DEEPEST > self.rows[index + 1].line
                && self.may_be_over(row)
                && row.cells.len() > left + 1
        };
        let above: Vec<usize> =
            (earliest.max(widest.saturating_sub(DEEPEST))..widest).rev().collect();
        let has_labels =
            2 * below.iter().filter(|row| !row.cell(left).is_empty()).count() > below.len();
        let is_under = |row: &&&Row| {
            let words = self.words(row, left + 1);
            let labels =
                words.iter().filter(|label| label.is_understood() || label.unit.is_some()).count();
            let is_unlabelled = has_labels
                && row.cell(left).is_empty()
                && row.texts().count() >= 2
                && self.may_be_positions(row, self.rows[widest]);
            let is_title = self.sheet.is_prose(row)
                && row.texts().count() < self.rows[widest].texts().count() / 2;
            !row.is_comment()
                && (is_unlabelled || labels >= 2 && words.len() >= self.values(row, 0) && !is_title)
        };
        let start = self.corner_under(widest, left).unwrap_or(widest) + 1;
        let under = self.rows[start..].iter().take(DEEPEST).take_while(is_under).count();
        widest - above.iter().take_while(is_over).count()..start + under
    }

    /// Under a row of waterlines, the row whose first cell heads the stations.
    fn corner_under(&self, index: usize, left: usize) -> Option<usize> {
        let labels: Vec<Label> =
            self.rows[index].texts().map(|text| Label::new(text, self.sheet)).collect();
        let is_corner = |label: &Label| {
            label.is_numbering() || label.is_block() && label.measures.contains(&Measure::Length)
        };
        let is_of_waterlines =
            !labels.iter().any(|label| is_corner(label) || label.line == Some(Line::Station))
                && labels.iter().any(|label| label.line == Some(Line::Waterline));
        let below = self
            .rows
            .iter()
            .enumerate()
            .skip(index + 1)
            .take(DEEPEST - 1)
            .filter(|_| is_of_waterlines);
        let mut labels = below
            .map(|(index, row)| (index, Label::new(row.cell(left), self.sheet)))
            .take_while(|(_, label)| label.number.is_none());
        labels.find(|(_, label)| is_corner(label)).map(|found| found.0)
    }

    /// Whether an unlabelled row's numbers place the lines that are numbered over it. If not, it is
    /// a row of offsets that has lost its label.
    fn may_be_positions(&self, row: &Row, over: &Row) -> bool {
        let labels: Vec<Label> =
            over.cells.iter().map(|text| Label::new(text, self.sheet)).collect();
        let has_value = |column: usize| self.sheet.is_value(row.cell(column));
        // A row that counts all the columns has a number in the corner too.
        let counts = over.texts().map(|text| self.sheet.quantity(text));
        let counts_all = is_serial(counts.map(|count| count.map_or(f64::NAN, |count| count.value)));
        let first = if counts_all { leftmost([over].into_iter()) + 1 } else { 0 };
        let fits = |(column, label): (usize, &Label)| match label.number {
            Some(number) => {
                has_value(column)
                    && !label.is_length
                    && is_in_quarters(number.value)
                    && number.value < MOST_COUNTED
            }
            None => !(has_value(column) && label.measures.contains(&Measure::Length)),
        };
        let numbers: Vec<f64> =
            row.texts().filter_map(|text| Some(self.sheet.quantity(text)?.value)).collect();
        // They start again for the buttocks.
        numbers.is_empty()
            || labels.iter().enumerate().skip(first).all(fits)
                && disorder(&numbers) <= 1 + numbers.len() / 10
    }

    /// The row at which the next block's headings start.
    fn end_of_block(&self, header: &Range<usize>) -> usize {
        let (headings, below) = (&self.rows[header.clone()], self.first_rows(header.end - 1));
        let left = leftmost(below.iter().copied());
        let first_value = |row: &&Row| {
            (left + 1..row.cells.len()).find(|&column| self.sheet.is_value(row.cell(column)))
        };
        let first = below.iter().filter_map(first_value).min().unwrap_or(left + 1);
        let starts_block = |&index: &usize| {
            let (row, before) = (self.rows[index], self.rows[index - 1]);
            let beyond = row.cells.iter().skip(first).filter(|text| !text.is_empty()).count();
            if beyond < 2 || self.sheet.is_prose(row) && !self.is_header(index) {
                return false;
            }
            let labels =
                self.words(row, first).iter().filter(|label| label.is_understood()).count();
            let name = (left..first).map(|column| row.cell(column)).collect::<Vec<_>>().join(" ");
            let label = Label::new(&name, self.sheet);
            let repeats = |heading: &&Row| {
                heading.cells.get(first..) == row.cells.get(first..)
                    || !label.text.is_empty()
                        && heading.cells.get(left..first) == row.cells.get(left..first)
            };
            let follows_gap = row.line > before.line + 1
                && before.line == self.rows[index - 2].line + 1
                || self.values(before, 0) == 0;
            let is_corner = label.text.is_empty()
                || label.is_group() && !label.is_named() && label.measures.is_empty();
            labels >= 2 && 3 * labels >= beyond
                || index >= header.end + 2 && label.number.is_none() && headings.iter().any(repeats)
                || index >= header.end + 2 && follows_gap && is_corner && self.is_header(index)
        };
        (header.end + 1..self.rows.len()).find(starts_block).unwrap_or(self.rows.len())
    }

    /// Takes what it can from rows that are no part of a block.
    fn pass_over(&mut self, rows: Range<usize>, notes: &mut Notes) {
        for index in rows {
            let row = self.rows[index];
            match self.values(row, 0) {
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
        let full: Vec<&Row> = body.iter().copied().filter(|row| self.values(row, 0) >= 2).collect();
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
            .skip_while(|row| self.values(row, 0) < 2)
            .take_while(|row| !self.sheet.hides_blanks() || self.values(row, 0) > 0)
            .filter(|row| self.values(row, 0) >= 2)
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

    fn lattice(
        &mut self,
        header: Range<usize>,
        end: usize,
        notes: &mut Notes,
    ) -> Result<Lattice<'a>, Error> {
        let (body, header) = (self.rows[header.end..end].to_vec(), self.rows[header].to_vec());
        let labels = self.label_columns(&body);
        let shifts = self.shifts(&header, &body);
        self.warn_of_loose_headings(&header, notes);
        let (corner, columns) = column_headings(&header, labels.end, &shifts, self.sheet);
        let governs = corner.is_block() && corner.text.len() > 2 && !corner.has(Word::Draft);
        if governs && matches!(corner.measure(), Some(Measure::Breadth | Measure::Height)) {
            self.title = corner.clone();
        }
        let (unit, title_of_ends) = (self.unit, self.title_of_ends.take());
        let mut lattice = Lattice { corner, columns, rows: Vec::new(), unit, title_of_ends };
        self.read_rows(&mut lattice, &body, labels, notes)?;
        Ok(lattice)
    }

    fn read_rows(
        &mut self,
        lattice: &mut Lattice<'a>,
        body: &[&'a Row],
        labels: Range<usize>,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let is_full = |row: &&Row| {
            let values = self.values(row, labels.end);
            // Under a narrow block, `Length: 14'6" = 174"` has as many numbers as a row.
            let is_particular = values <= 2 && row.cell(labels.end - 1).ends_with(':');
            2 * values > lattice.columns.len() && !is_particular
        };
        let last_full = body.iter().rposition(is_full).unwrap_or(0);
        let mut outer = vec![Label::default(); labels.len() - 1];
        for (index, &row) in body.iter().enumerate() {
            let (own, values) =
                (Label::new(row.cell(labels.end - 1), self.sheet), self.values(row, labels.end));
            let words = self.words(row, labels.end).len();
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
            self.check_width(lattice, row, labels.end, notes)?;
            if own.text.is_empty()
                && lattice.columns.iter().all(|column| is_blank(row.cell(column.place.column)))
            {
                continue;
            }
            let label = row_label(row, labels.start, &mut outer, own, self.sheet);
            lattice.rows.push(Heading::new(
                label,
                self.title.clone(),
                Place { row, column: labels.end - 1 },
            ));
        }
        Ok(())
    }

    fn check_width(
        &self,
        lattice: &Lattice,
        row: &Row,
        first: usize,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let is_headed = |column: &usize| {
            lattice.columns.binary_search_by_key(column, |heading| heading.place.column).is_ok()
        };
        let end = lattice.columns.last().map_or(first, |last| last.place.column + 1);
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
        if self.sheet.hides_blanks() && row.cells.len() < first + lattice.columns.len() {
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

/// The first column in which any of the rows has something.
fn leftmost<'a>(rows: impl Iterator<Item = &'a Row>) -> usize {
    rows.filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0)
}
