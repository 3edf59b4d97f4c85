//! A grid of stations against lines, and how a block becomes one.

use hullform_kernel::Unit;

use super::Reader;
use super::block::Block;
use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::row::{Place, is_blank};
use super::sheet::Sheet;
use super::statistics::is_serial;
use super::words::Word;

/// One row or column of values along the hull.
#[derive(Clone)]
pub(super) struct Series<'a> {
    pub(super) label: Label,
    pub(super) place: Place<'a>,
    /// Its cell at each station, unless that is blank.
    pub(super) cells: Vec<Option<Place<'a>>>,
    /// What its numbers are fractions of, or 1.
    pub(super) factor: f64,
    /// Which of each cell's values is its own, if it shares the cells with other lines.
    pub(super) part: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Grid<'a> {
    pub(super) corner: Label,
    pub(super) stations: Vec<Heading<'a>>,
    pub(super) lines: Vec<Series<'a>>,
    pub(super) stations_in_rows: bool,
    /// The unit in its title.
    pub(super) unit: Option<Unit>,
}

impl Series<'_> {
    /// Its numbers as they are written, where it has just one.
    pub(super) fn numbers(&self, sheet: &Sheet) -> Vec<Option<f64>> {
        self.cells.iter().map(|cell| Some(sheet.quantity(cell.as_ref()?.text())?.value)).collect()
    }

    /// Whether it says where the stations are, or what they are called.
    pub(super) fn is_of_stations(&self) -> bool {
        let label = &self.label;
        label.is_numbering()
            || label.line.is_none()
                && label.number.is_none()
                && label.measured() == Some(Measure::Length)
    }

    pub(super) fn is_same_line(&self, other: &Self) -> bool {
        let (own, other) = (&self.label, &other.label);
        let measure = |label: &Label| {
            label
                .measured()
                .or((!label.is_named() && label.number.is_some()).then_some(Measure::Breadth))
        };
        own.key() == other.key() && measure(own) == measure(other)
    }
}

impl<'a> Grid<'a> {
    /// A block, parted wherever its stations start again: under a title, or at a second column of them.
    pub(super) fn parts(block: &Block<'a>, stations_in_rows: bool, sheet: &Sheet) -> Vec<Self> {
        let (stations, lines) = if stations_in_rows {
            (&block.rows, &block.columns)
        } else {
            (&block.columns, &block.rows)
        };
        let mut parts = Vec::new();
        for run in stations.chunk_by(|a, b| a.title.text == b.title.text) {
            let series = |line: &Heading<'a>| {
                let cell = |station: &Heading<'a>| {
                    let (row, column) =
                        if stations_in_rows { (station, line) } else { (line, station) };
                    Some(Place { row: row.place.row, column: column.place.column })
                        .filter(|place| !is_blank(place.text()))
                };
                let title = if stations_in_rows { &run[0].title } else { &line.title };
                Series {
                    label: line.label.clone().within(title, sheet),
                    place: line.place,
                    cells: run.iter().map(cell).collect(),
                    factor: 1.0,
                    part: None,
                }
            };
            let (corner, unit) = (block.corner.clone(), block.unit);
            let mut grid = Self {
                corner,
                stations: run.to_vec(),
                lines: lines.iter().map(series).collect(),
                stations_in_rows,
                unit,
            };
            grid.take_first_column(sheet);
            grid.take_levels(sheet);
            grid.take_numbering(sheet);
            while let Some(rest) = grid.split_off(sheet) {
                parts.push(std::mem::replace(&mut grid, rest));
            }
            parts.push(grid);
        }
        parts.retain(|part| !part.lines.is_empty() && !part.stations.is_empty());
        parts
    }

    /// Where the corner is the label of a line, the first column holds that line, and another the stations.
    fn take_first_column(&mut self, sheet: &Sheet) {
        let is_full = |line: &Series| line.cells.iter().all(Option::is_some);
        let Some(at) = self.lines.iter().position(|line| line.is_of_stations() && is_full(line))
        else {
            return;
        };
        let is_numbered = self.corner.number.is_some() && at + 1 == self.lines.len();
        if !self.stations_in_rows || !self.corner.is_named() && !is_numbered {
            return;
        }
        let line = &mut self.lines[at];
        std::mem::swap(&mut line.label, &mut self.corner);
        line.place.column = self.stations[0].place.column;
        for (station, cell) in self.stations.iter_mut().zip(&mut line.cells) {
            let first = Some(station.place).filter(|place| !is_blank(place.text()));
            if let Some(place) = std::mem::replace(cell, first) {
                *station = Heading::at(place, sheet);
            }
        }
        self.lines[..=at].rotate_right(1);
    }

    /// Takes out of the stations a row that gives each waterline's height, or only its number.
    fn take_levels(&mut self, sheet: &Sheet) {
        let is_levels = |station: &Heading| {
            let label = &station.label;
            let is_of_lines =
                label.is_group() && matches!(label.line, Some(Line::Waterline | Line::Buttock));
            let is_measure = label.line.is_none()
                && label.number.is_none()
                && label.measure().is_some_and(|measure| measure != Measure::Length);
            is_of_lines
                || label.has(Word::Spacing) && label.number.is_none()
                || is_measure && (label.stem.is_empty() || label.measure() == Some(Measure::Height))
        };
        while let Some(index) = self.stations.iter().position(is_levels) {
            let heading = self.stations.remove(index).label;
            let cells: Vec<_> =
                self.lines.iter_mut().map(|line| line.cells.remove(index)).collect();
            let numbers: Vec<_> =
                cells.iter().map(|cell| sheet.quantity(cell.as_ref()?.text())).collect();
            if heading.measures.is_empty()
                && heading.unit.is_none()
                && is_serial(numbers.iter().flatten().map(|number| number.value))
            {
                continue;
            }
            for (line, number) in
                self.lines.iter_mut().zip(numbers).filter(|(line, _)| !line.is_of_stations())
            {
                if number.is_some()
                    && !(line.label.is_named() && line.label.measured() == Some(Measure::Height))
                {
                    let label = &mut line.label;
                    if label.is_ordinal() {
                        label.line.get_or_insert(Line::Waterline);
                    }
                    (label.number, label.is_length, label.is_dashed) = (number, true, false);
                    label.position_unit = heading.unit;
                }
            }
        }
    }

    /// A methodical series gives each waterline in fractions of its own greatest half-breadth, and
    /// those in a last row. Takes that row out of the stations.
    pub(super) fn take_factors(&mut self, reader: &mut Reader) {
        let Some(label) =
            self.stations.last().map(|last| &last.label).filter(|label| {
                label.number.is_none() && label.measure() == Some(Measure::Breadth)
            })
        else {
            return;
        };
        let peaks_at_one = |line: &Series| {
            let mut numbers = line.numbers(reader.sheet);
            let factor = numbers.pop()??;
            Some(factor > 0.0 && numbers.into_iter().flatten().reduce(f64::max) == Some(1.0))
        };
        if self.lines.iter().filter_map(peaks_at_one).reduce(|all, one| all && one) != Some(true) {
            return;
        }
        reader.notes.read_as(format!("took each waterline as fractions of its `{}`", label.text));
        self.stations.pop();
        for line in &mut self.lines {
            line.factor = line.numbers(reader.sheet).pop().flatten().unwrap_or(1.0);
            line.cells.pop();
        }
    }

    /// Where the first column only counts the rows, the stations go by the column headed so.
    fn take_numbering(&mut self, sheet: &Sheet) {
        let counts = is_serial(
            self.stations
                .iter()
                .map(|station| station.label.number.map_or(f64::NAN, |number| number.value)),
        );
        let is_numbering = |line: &Series| {
            line.label.is_numbering()
                && line.label.measured() != Some(Measure::Length)
                && line.cells.iter().all(Option::is_some)
        };
        if self.stations_in_rows
            && counts
            && !self.corner.is_understood()
            && self.lines.first().is_some_and(is_numbering)
        {
            let numbering = self.lines.remove(0);
            self.stations =
                numbering.cells.iter().flatten().map(|&place| Heading::at(place, sheet)).collect();
            self.corner = numbering.label;
        }
    }

    /// The lines after a second column of stations.
    fn split_off(&mut self, sheet: &Sheet) -> Option<Self> {
        let first = self.lines.iter().position(|line| !line.is_of_stations())?;
        let starts_again = |line: &Series| {
            line.label.is_numbering() && line.label.measured() != Some(Measure::Length)
                || !line.label.text.is_empty() && line.label.text == self.corner.text
        };
        let at = first
            + self.lines[first..]
                .iter()
                .position(starts_again)
                .filter(|&at| self.stations_in_rows && at > 0)?;
        let mut rest = Self { lines: self.lines.split_off(at), ..self.clone() };
        let column = rest.lines.remove(0);
        if rest.lines.iter().any(|line| self.lines.iter().any(|other| line.is_same_line(other))) {
            for line in &mut rest.lines {
                line.cells = line
                    .cells
                    .iter()
                    .zip(&column.cells)
                    .filter(|cells| cells.1.is_some())
                    .map(|cells| *cells.0)
                    .collect();
            }
            rest.stations =
                column.cells.iter().flatten().map(|&place| Heading::at(place, sheet)).collect();
        }
        Some(rest)
    }
}
