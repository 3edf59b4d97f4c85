//! Where the headings of each block start and end, among a sheet's titles and notes.

use std::ops::Range;

use super::label::{Label, Line, Measure};
use super::row::{Delimiter, Row, is_blank};
use super::sheet::Sheet;
use super::statistics::{disorder, is_in_quarters, is_serial};
use super::words::Word;

/// The most rows of headings above or below the widest, and the most columns of labels.
pub(super) const DEEPEST: usize = 3;

/// No table counts its lines as high as this.
const MOST_COUNTED: f64 = 100.0;

/// So many rows under a heading show how wide its block is.
const FIRST_ROWS: usize = 12;

/// The rows of a sheet that are not empty or only a rule.
pub(super) struct Finder<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) rows: Vec<&'a Row>,
}

impl Sheet {
    /// How many of a row's cells, from a column on, hold lengths.
    pub(super) fn count_values(&self, row: &Row, from: usize) -> usize {
        let cells = row.cells.iter().skip(from).filter(|_| !row.is_comment());
        cells.filter(|text| self.is_value(text)).count()
    }

    /// The labels, from a column on, of the cells that are neither values nor blanks.
    pub(super) fn word_labels(&self, row: &Row, from: usize) -> Vec<Label> {
        let words =
            row.cells.iter().skip(from).filter(|text| !is_blank(text) && !self.is_value(text));
        words.map(|text| Label::new(text, self)).collect()
    }
}

impl<'a> Finder<'a> {
    /// The first rows of numbers under a row.
    fn first_rows(&self, index: usize) -> Vec<&'a Row> {
        let below = self.rows[index + 1..].iter().copied().take(FIRST_ROWS + DEEPEST);
        let mut below = below.skip_while(|row| self.sheet.count_values(row, 0) == 0).peekable();
        let first = below.peek().map_or(0, |row| row.cells.len());
        below
            .take_while(|row| {
                self.sheet.count_values(row, 0) > 0 || row.cells.len() <= first.min(2)
            })
            .collect()
    }

    /// Whether a row, with those over it, is about as wide as the rows below and is made of labels.
    pub(super) fn is_header(&self, index: usize) -> bool {
        let row = self.rows[index];
        if row.is_comment() || row.texts().count() < 2 {
            return false;
        }
        let widest = self
            .first_rows(index)
            .iter()
            .map(|row| self.sheet.count_values(row, 0))
            .max()
            .unwrap_or(0);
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
                || self.sheet.count_values(row, 0) == 0
                    && labels.len() >= widest
                    && !(is_spaced && labels.len() > widest + 2))
    }

    /// Whether a row could hold headings over others. A list of particulars could not.
    fn may_be_over(&self, row: &Row) -> bool {
        let is_centred = row.cell(0).is_empty() && !row.is_comment();
        self.sheet.count_values(row, 0) == 0 && (!self.sheet.is_prose(row) || is_centred)
    }

    /// The rows of headings, of which one is known.
    pub(super) fn header_about(&self, widest: usize, earliest: usize) -> Range<usize> {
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
            let words = self.sheet.word_labels(row, left + 1);
            let labels =
                words.iter().filter(|label| label.is_understood() || label.unit.is_some()).count();
            let is_unlabelled = has_labels
                && row.cell(left).is_empty()
                && row.texts().count() >= 2
                && self.may_be_positions(row, self.rows[widest]);
            let is_title = self.sheet.is_prose(row)
                && row.texts().count() < self.rows[widest].texts().count() / 2;
            !row.is_comment()
                && (is_unlabelled
                    || labels >= 2 && words.len() >= self.sheet.count_values(row, 0) && !is_title)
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
    pub(super) fn end_of_block(&self, header: &Range<usize>) -> usize {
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
            let labels = self
                .sheet
                .word_labels(row, first)
                .iter()
                .filter(|label| label.is_understood())
                .count();
            let name = (left..first).map(|column| row.cell(column)).collect::<Vec<_>>().join(" ");
            let label = Label::new(&name, self.sheet);
            let repeats = |heading: &&Row| {
                heading.cells.get(first..) == row.cells.get(first..)
                    || !label.text.is_empty()
                        && heading.cells.get(left..first) == row.cells.get(left..first)
            };
            let follows_gap = row.line > before.line + 1
                && before.line == self.rows[index - 2].line + 1
                || self.sheet.count_values(before, 0) == 0;
            let is_corner = label.text.is_empty()
                || label.is_group() && !label.is_named() && label.measures.is_empty();
            labels >= 2 && 3 * labels >= beyond
                || index >= header.end + 2 && label.number.is_none() && headings.iter().any(repeats)
                || index >= header.end + 2 && follows_gap && is_corner && self.is_header(index)
        };
        (header.end + 1..self.rows.len()).find(starts_block).unwrap_or(self.rows.len())
    }
}

/// The first column in which any of the rows has something.
pub(super) fn leftmost<'a>(rows: impl Iterator<Item = &'a Row>) -> usize {
    rows.filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0)
}
