//! Which edge of a block has the stations, and whether its edges are labels at all.

use super::Reader;
use super::block::Block;
use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::row::Place;
use super::sheet::Sheet;
use super::statistics::{disorder, extent};
use super::words::Word;

/// Breadths fall by more than this share toward both ends of a hull, and never toward both keel and deck.
const LEAST_TAPER: f64 = 0.15;

impl<'a> Block<'a> {
    /// Whether each station is a row, if the labels show it.
    pub(super) fn labels_put_stations_in_rows(&self) -> Option<bool> {
        let vote = |heading: &Heading| {
            let label = &heading.label;
            match (label.line, label.number) {
                (Some(Line::Station), Some(_)) => 1,
                (Some(Line::End), _) => 0,
                (Some(Line::Waterline), None) if label.is_group() => 0,
                (Some(_), _) => -1,
                (None, None) if label.measure() == Some(Measure::Length) => -1,
                (None, None) if label.is_block() && label.measure() == Some(Measure::Height) => 1,
                (None, None) if label.has(Word::Perpendicular) => 1,
                (None, None) if label.has(Word::Total) => 0,
                (None, _) if !label.stem.is_empty() && !label.measures.is_empty() => -1,
                (None, _) => 0,
            }
        };
        let sum = |headings: &[Heading]| headings.iter().map(vote).sum::<i32>();
        let lead = sum(&self.rows) - sum(&self.columns);
        (lead != 0).then_some(lead > 0)
    }

    /// With only numbers along both edges, the stations run the way that tapers at both ends, or
    /// else the longer way.
    pub(super) fn guess_stations_in_rows(&self, reader: &mut Reader) -> bool {
        let value = |row: &Heading, column: &Heading| {
            Some(reader.sheet.quantity(row.place.row.cell(column.place.column))?.value)
        };
        let down = |column| self.rows.iter().filter_map(|row| value(row, column)).collect();
        let across = |row| self.columns.iter().filter_map(|column| value(row, column)).collect();
        let (rows_taper, columns_taper) = (
            mostly_taper(self.columns.iter().map(down)),
            mostly_taper(self.rows.iter().map(across)),
        );
        let span = |headings: &[Heading]| {
            extent(headings.iter().filter_map(|heading| Some(heading.label.number?.value)))
        };
        let (down, across) = (span(&self.rows), span(&self.columns));
        let (stations, waterlines) =
            (self.corner.has_any(&[Word::Station, Word::Frame]), self.corner.has(Word::Waterline));
        // Numbered stations beside waterlines in millimetres span the less, and outnumber them.
        let is_lopsided = down.max(across) > 60.0 * down.min(across);
        let are_rows_longer = match () {
            () if is_lopsided && self.rows.len() != self.columns.len() => {
                self.rows.len() > self.columns.len()
            }
            () if stations != waterlines && down.max(across) < 1.5 * down.min(across) => stations,
            () => down >= across,
        };
        if rows_taper == columns_taper {
            reader.notes.assumed("the labels do not show which way the stations run, so the longer way was taken (--stations-in says otherwise)");
            return are_rows_longer;
        }
        if rows_taper != are_rows_longer && rows_taper != (self.rows.len() > self.columns.len()) {
            reader.notes.warn("took the stations to run the shorter way, since the breadths fall toward both of its ends (--stations-in says otherwise)");
        }
        rows_taper
    }

    /// Where the top row or the first column holds half-breadths, and no labels, numbers the
    /// columns or the rows from zero.
    pub(super) fn number_unlabelled_edges(&mut self, reader: &mut Reader<'a>) {
        let sheet = reader.sheet;
        let (Some(across), Some(down), Some(corner)) = (
            bare(&self.columns),
            bare(&self.rows),
            self.corner.number.filter(|_| self.corner.is_bare()),
        ) else {
            return;
        };
        let (header, left) = (self.columns[0].place.row, self.rows[0].place.column);
        // Among labels that outgrow the half-breadths, one out of order is a slip, which is reported later.
        let cells = self.rows.iter().flat_map(|row| row.place.row.cells.iter().skip(left + 1));
        let widest = cells
            .filter_map(|text| sheet.quantity(text))
            .map(|number| number.value)
            .fold(0.0, f64::max);
        let lacks_rows = disorder(&down) > usize::from(down.iter().any(|&label| label > widest));
        let continues = disorder(&[&[corner.value], &down[..]].concat()) == 0;
        let across = if lacks_rows { [&[corner.value], &across[..]].concat() } else { across };
        let lacks_columns =
            disorder(&across) > 1 || (lacks_rows || continues) && !are_round_steps(&across);
        if lacks_columns {
            self.rows.insert(0, Heading::at(Place { row: header, column: left }, sheet));
        }
        if lacks_rows {
            self.columns.insert(0, Heading::at(Place { row: header, column: left }, sheet));
            count_off(&mut self.rows, sheet);
        }
        if lacks_columns {
            count_off(&mut self.columns, sheet);
        }
        for (lacks, edge) in [(lacks_rows, "rows"), (lacks_columns, "columns")] {
            if lacks {
                self.corner = Label::default();
                reader.notes.warn(format!(
                    "the {edge} have no labels, so they were taken as evenly spaced from zero; label them with their positions if they are not"
                ));
            }
        }
    }
}

/// Whether most of the lines narrow toward both ends. A zero is no part of a line, since it may
/// stand above a deck.
fn mostly_taper(lines: impl ExactSizeIterator<Item = Vec<f64>>) -> bool {
    let tapers = |breadths: &Vec<f64>| {
        let widest = breadths.iter().copied().fold(0.0, f64::max);
        let mut line = breadths.iter().filter(|&&breadth| breadth > 0.0);
        [line.next(), line.next_back()]
            .iter()
            .all(|end| end.is_some_and(|end| *end < (1.0 - LEAST_TAPER) * widest))
    };
    let count = lines.len();
    2 * lines.filter(tapers).count() > count
}

/// The labels' numbers, if there are labels and each is only a number.
fn bare(headings: &[Heading]) -> Option<Vec<f64>> {
    let numbers = headings
        .iter()
        .map(|heading| Some(heading.label.number.filter(|_| heading.label.is_bare())?.value));
    numbers.collect::<Option<Vec<f64>>>().filter(|numbers| !numbers.is_empty())
}

/// Whether every step is a multiple of half the least, as between stations or waterlines.
fn are_round_steps(numbers: &[f64]) -> bool {
    let steps = || numbers.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let least = steps().fold(f64::MAX, f64::min) / 2.0;
    steps().all(|step| (step / least - (step / least).round()).abs() < 0.05)
}

fn count_off(headings: &mut [Heading], sheet: &Sheet) {
    for (index, heading) in headings.iter_mut().enumerate() {
        heading.label = Label::new(&format!("no. {index}"), sheet);
        heading.label.stem = "no".into();
    }
}
