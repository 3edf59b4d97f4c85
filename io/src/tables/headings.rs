//! One label for each row or column, from headings that may be several cells deep.

use super::label::{Label, Line, Measure};
use super::row::{Place, Row};
use super::sheet::Sheet;
use super::statistics::is_serial;
use super::words::Word;

/// The label of one row or column.
#[derive(Clone)]
pub(super) struct Heading<'a> {
    pub(super) label: Label,
    /// For a row, the title that governs it.
    pub(super) title: Label,
    pub(super) place: Place<'a>,
    /// Which it is of the stations that share a row, and of how many.
    pub(super) share: [usize; 2],
}

impl<'a> Heading<'a> {
    pub(super) fn new(label: Label, title: Label, place: Place<'a>) -> Self {
        Self { label, title, place, share: [0, 1] }
    }

    /// The heading that one cell makes.
    pub(super) fn at(place: Place<'a>, sheet: &Sheet) -> Self {
        Self::new(Label::new(place.text(), sheet), Label::default(), place)
    }
}

/// The corner, and the columns from `first` on. Each row stands its shift to the left.
///
/// A merged cell leaves its words in its first column, so a heading governs the columns to its
/// right until another starts in its row or in a row above.
pub(super) fn column_headings<'a>(
    rows: &[&'a Row],
    first: usize,
    shifts: &[usize],
    sheet: &Sheet,
) -> (Label, Vec<Heading<'a>>) {
    let corner: Vec<&str> = rows
        .iter()
        .zip(shifts)
        .flat_map(|(row, shift)| row.cells.iter().take(first - shift))
        .map(String::as_str)
        .collect();
    let mut rows = rows.to_vec();
    // Under a row of positions, a row that only counts the columns says nothing.
    if let [.., upper, lower] = rows[..]
        && sheet.count_numbers(upper) > 1
        && is_serial(
            lower.cells.iter().skip(first).filter_map(|text| Some(sheet.quantity(text)?.value)),
        )
        && sheet.count_numbers(lower) >= sheet.count_numbers(upper)
        && sheet.count_numbers(lower) == lower.texts().count()
    {
        rows.pop();
    }
    let width =
        rows.iter().zip(shifts).map(|(row, shift)| row.cells.len() + shift).max().unwrap_or(0);
    let mut governing = vec![Label::default(); rows.len()];
    let mut columns = Vec::new();
    for column in first..width {
        let text = |level: usize| rows[level].cell(column - shifts[level]);
        let Some(lowest) = (0..rows.len()).rfind(|&level| !text(level).is_empty()) else {
            governing
                .iter_mut()
                .filter(|label| !label.is_block())
                .for_each(|label| *label = Label::default());
            continue;
        };
        for level in (0..rows.len()).filter(|&level| !text(level).is_empty()) {
            governing[level..].fill(Label::default());
            governing[level] = Label::new(text(level), sheet);
        }
        let add = |label: Label, level: usize| {
            let is_own = !text(level).is_empty() && rows[level].texts().count() > 1;
            label.under(&governing[level], is_own, sheet)
        };
        let label = (0..lowest).rev().fold(governing[lowest].clone(), add);
        columns.push(Heading::new(label, Label::default(), Place { row: rows[lowest], column }));
    }
    (Label::new(&corner.join(" "), sheet), columns)
}

/// A row's own label under those to its left, each of which holds until its column has another.
pub(super) fn row_label(
    row: &Row,
    left: usize,
    outer: &mut [Label],
    own: Label,
    sheet: &Sheet,
) -> Label {
    for level in (0..outer.len()).filter(|level| !row.cell(left + level).is_empty()) {
        outer[level..].fill(Label::default());
        outer[level] = Label::new(row.cell(left + level), sheet);
    }
    let add = |label: Label, (level, outer): (usize, &Label)| {
        let is_own =
            !row.cell(left + level).is_empty() && (outer.line.is_some() || label.text.is_empty());
        label.under(outer, is_own, sheet)
    };
    outer.iter().enumerate().rev().fold(own, add)
}

impl Sheet {
    /// Programs write their headings as a comment, such as `# x y z`, just over the first numbers.
    pub(super) fn uncomment_headings(&mut self) {
        let Some(first) =
            self.rows.iter().position(|row| !row.cells.is_empty() && !row.is_comment())
        else {
            return;
        };
        let Some(row) =
            first.checked_sub(1).map(|index| &self.rows[index]).filter(|row| row.is_comment())
        else {
            return;
        };
        let mut cells = row.cells.clone();
        let opening = cells[0].trim_start_matches(['#', '/', ' ']).to_owned();
        cells.splice(..1, Some(opening).filter(|opening| !opening.is_empty()));
        let below = &self.rows[first];
        let corner = cells.first().map(|text| Label::new(text, self));
        let is_corner = corner.is_some_and(|corner| corner.is_group() || corner.is_block());
        if is_corner && cells.len() == below.cells.len() && self.quantity(below.cell(0)).is_some() {
            self.rows[first - 1].cells = cells;
        }
    }
}

impl Label {
    /// The label with what a heading over it adds. `is_own` if that stands over no other label.
    fn under(self, outer: &Self, is_own: bool, sheet: &Sheet) -> Self {
        if outer.text.is_empty() || self.text.is_empty() {
            return if is_own && self.text.is_empty() { outer.clone() } else { self };
        }
        let text = format!("{} {}", outer.text, self.text);
        let (block, block_unit) = (self.block, self.block_unit);
        let is_one_line =
            is_own && (outer.line.is_some() || outer.has(Word::Perpendicular)) && !outer.is_group();
        let measures = [self.measure(), outer.measure()];
        let is_crossed =
            measures.contains(&Some(Measure::Length)) && measures.contains(&Some(Measure::Height));
        let mut label = if is_own && is_crossed && self.is_block() && outer.is_block() {
            // An `x` under `z` labels its row, and not this column.
            outer.clone()
        } else if self.is_bare() && outer.is_bare() && is_own && !outer.is_length {
            Self { is_length: true, ..self }
        } else if outer.is_block() || outer.is_group() && !self.name.is_empty() {
            self.within(outer, sheet)
        } else if self.name.is_empty() && self.line.is_none() {
            let measures =
                if self.measures.is_empty() { outer.measures.clone() } else { self.measures };
            Self { text, measures, unit: self.unit.or(outer.unit), ..outer.clone() }
        } else if self.is_bare() && is_one_line {
            // The number under `WL 1` or `AP` is its position.
            Self { number: self.number, is_length: true, is_dashed: false, ..outer.clone() }
        } else if outer.is_bare() && is_own && !(self.is_bare() && self.is_length) {
            Self { number: outer.number, is_length: true, is_dashed: false, ..self }
        } else if !self.is_bare()
            && !outer.is_bare()
            && (is_own || outer.is_named() && (self.line.is_none() || self.has(Word::Centre)))
        {
            Self::new(&text, sheet)
        } else {
            self
        };
        label.block = label.block.or(block);
        label.block_unit = label.block_unit.or(block_unit);
        label
    }

    /// The label as one of a block such as `heights`, or of a group such as `buttocks`.
    pub(super) fn within(mut self, outer: &Self, sheet: &Sheet) -> Self {
        let is_member = self.line.is_none()
            && !self.name.is_empty()
            && (self.number.is_some() || self.is_ordinal() || outer.line == Some(Line::Diagonal));
        if is_member && outer.is_group() {
            if outer.is_named() {
                self = Self::new(&format!("{} {}", outer.stem, self.text), sheet);
            }
            self.line = outer.line;
        }
        if self.block.is_none() && self.datum.is_empty() {
            self.datum.clone_from(&outer.datum);
        }
        if self.measures.is_empty() && outer.measures.len() == 2 && outer.text.contains('/') {
            self.measures.clone_from(&outer.measures);
        }
        self.block = self.block.or(outer.measure());
        self.block_unit = self.block_unit.or(outer.unit);
        self
    }
}
