//! What a table's titles and notes say of its spacings and its draft.

use hullform_kernel::Notes;

use super::label::Label;
use super::row::{Delimiter, Row};
use super::sheet::{SAMPLE_ROWS, Sheet};
use super::tokens::{Token, tokens};
use super::words::Word;
use crate::length::Quantity;

/// A row with more numbers is a row of the table.
const MOST_NUMBERS: usize = 4;
/// What a note may give a figure for. Each ends the phrase of the one before.
const SUBJECTS: [Word; 9] = [
    Word::Station,
    Word::Frame,
    Word::Waterline,
    Word::Buttock,
    Word::Diagonal,
    Word::Lbp,
    Word::Length,
    Word::Breadth,
    Word::Height,
];

/// The sheet's titles and notes.
pub(super) struct Facts(pub(super) Vec<Vec<Token>>);

impl Facts {
    /// `particulars` are the notes that stood beside the table.
    pub(super) fn of(sheet: &Sheet, particulars: &[Row]) -> Self {
        let rows = sheet.rows.iter().take(SAMPLE_ROWS).chain(particulars).filter(|row| {
            let (numbers, texts) = (sheet.count_numbers(row), row.texts().count());
            numbers <= MOST_NUMBERS && (numbers == 1 && texts > 1 || 2 * numbers <= texts)
        });
        // The bar keeps a number and the next cell's words apart.
        let joint = if matches!(sheet.delimiter, Delimiter::Columns | Delimiter::Spaces) {
            " "
        } else {
            " | "
        };
        Self(rows.map(|row| tokens(&row.texts().collect::<Vec<_>>().join(joint), sheet)).collect())
    }

    /// The figure in `station spacing 0.9 m` or `waterlines are 6" apart`.
    pub(super) fn spacing(&self, subject: Word) -> Option<Quantity> {
        let notes = self.0.iter().filter(|note| note.iter().any(|token| token.is(Word::Spacing)));
        agreed(notes.filter_map(|note| figure(note, subject)))
    }

    /// Whether a note speaks of `full breadths`.
    pub(super) fn has_full_breadths(&self) -> bool {
        let is_it = |pair: &[Token]| {
            pair.iter().any(|token| token.is(Word::Full))
                && pair.iter().any(|token| token.is(Word::Breadth))
        };
        self.0.iter().any(|note| {
            note.windows(2).any(is_it) && note.iter().all(|token| token.number.is_none())
        })
    }

    /// The figure in `LBP = 146 m` or `design draft, 9`.
    pub(super) fn figure(&self, subject: Word) -> Option<Quantity> {
        let notes = self.0.iter().filter(|note| !note.iter().any(|token| token.is(Word::Spacing)));
        agreed(notes.filter_map(|note| figure(note, subject)))
    }
}

/// The one number after a word, or the one of them that has a unit.
fn figure(note: &[Token], subject: Word) -> Option<Quantity> {
    // A sentence may speak of stations before it comes to the `station spacing`.
    let is_spacing = |pair: &[Token]| pair[0].is(subject) && pair[1].is(Word::Spacing);
    let first = note.iter().position(|token| token.is(subject));
    let start = note.windows(2).position(is_spacing).or(first)? + 1;
    let phrase =
        note[start..].split(|token| token.is_any(&SUBJECTS) && !token.is(Word::Spacing)).next()?;
    let numbers: Vec<Quantity> = phrase.iter().filter_map(|token| token.number).collect();
    let number = match numbers[..] {
        [only] => only,
        _ => agreed(numbers.into_iter().filter(|number| number.unit.is_some()))?,
    };
    let mut number = Some(number).filter(|number| number.value > 0.0)?;
    number.unit = number.unit.or(phrase.iter().find_map(Token::unit));
    Some(number)
}

fn agreed(mut figures: impl Iterator<Item = Quantity>) -> Option<Quantity> {
    let first = figures.next()?;
    figures.all(|other| other == first).then_some(first)
}

impl Sheet {
    /// Takes out the particulars that stand to the right of the table, beyond an empty column: rows
    /// such as `Draft, 3.8, m`, which have nothing to do with the table's own.
    pub(super) fn take_particulars(&mut self, notes: &mut Notes) -> Vec<Row> {
        let width = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut is_filled = vec![false; width];
        for row in &self.rows {
            is_filled.iter_mut().zip(&row.cells).for_each(|(is, text)| *is |= !text.is_empty());
        }
        let beside = |row: &Row, gap: usize| {
            Row::new(row.line, row.cells.iter().skip(gap).map(String::as_str), "")
        };
        let values = |row: &Row| row.texts().filter(|text| self.is_value(text)).count();
        let is_particular = |row: &Row| {
            let is_named =
                || row.texts().take(1).all(|name| Label::new(name, self).number.is_none());
            values(row) == 0 || 2 * values(row) <= row.texts().count() && is_named()
        };
        let mut gaps = (1..width).filter(|&column| is_filled[column - 1] && !is_filled[column]);
        let Some(gap) = gaps.next_back().filter(|&gap| {
            let rows = || self.rows.iter().map(|row| beside(row, gap));
            rows().all(|row| is_particular(&row)) && rows().any(|row| values(&row) > 0)
        }) else {
            return Vec::new();
        };
        notes.skipped(format!("took what stands to the right of column {gap} as notes"));
        let particulars = self.rows.iter().take(SAMPLE_ROWS).map(|row| beside(row, gap)).collect();
        for row in &mut self.rows {
            let last = row.cells.iter().take(gap).rposition(|cell| !cell.is_empty());
            row.cells.truncate(last.map_or(0, |last| last + 1));
        }
        particulars
    }
}
