//! The blocks of a table joined into one grid of stations against lines.

use hullform_kernel::{Unit, limits};

use super::Reader;
use super::block::{Block, blocks};
use super::flags::Flag;
use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::row::{Place, is_blank};
use super::sheet::Sheet;
use super::statistics::{is_serial, median};
use super::words::Word;
use crate::Error;

/// Rounding leaves a copy in another unit within this share of the original.
const COPY_TOLERANCE: f64 = 0.03;
/// No parallel body has more stations in one row.
const MOST_MERGED: i64 = 40;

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

    /// The lines of a label such as `WL 0/2/6`, if every cell has a value for each. Otherwise itself.
    fn parted(self, sheet: &Sheet) -> Vec<Self> {
        let text = self.label.text.replace(" / ", "/");
        let (name, list) = text.rsplit_once([' ', '=']).unwrap_or_default();
        let numbers: Vec<&str> = list.split('/').collect();
        let has_all =
            |cell: &Place| sheet.parts(cell.text()).is_some_and(|all| all.len() == numbers.len());
        if numbers.len() < 2
            || numbers.iter().any(|number| sheet.quantity(number).is_none())
            || self.cells.iter().all(Option::is_none)
            || !self.cells.iter().flatten().all(has_all)
        {
            return vec![self];
        }
        let joint = if text[name.len()..].starts_with('=') || name.ends_with(['y', 'z']) {
            '='
        } else {
            ' '
        };
        let line = |(part, number)| Self {
            label: Label::new(&format!("{name}{joint}{number}"), sheet),
            part: Some(part),
            ..self.clone()
        };
        numbers.iter().enumerate().map(line).collect()
    }

    fn is_same_line(&self, other: &Self) -> bool {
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
    /// The first large block of the sheet, with the others that belong to it.
    pub(super) fn find(reader: &mut Reader<'a>) -> Result<Self, Error> {
        let mut blocks = blocks(reader.sheet, reader.notes)?;
        let size = |block: &Block| block.rows.len() * block.columns.len();
        let largest = blocks.iter().map(size).max().unwrap_or(0);
        let main = blocks.iter().position(|block| 2 * size(block) > largest).unwrap_or(0);
        let mut main = blocks.remove(main);
        main.number_unlabelled_edges(reader);
        reader.used.push(Flag::StationsIn);
        let known = reader.options.stations_in_rows.or(main.labels_put_stations_in_rows());
        let in_rows = known.unwrap_or_else(|| main.guess_stations_in_rows(reader));
        let mut parts = Self::parts(&main, in_rows, reader.sheet).into_iter();
        let too_few = |count| {
            Error::malformed(format!("a hull needs at least 2 stations, but the table has {count}"))
        };
        let mut grid = parts.next().ok_or_else(|| too_few(0))?;
        let mut seen = vec![grid.clone()];
        let mut add = |grid: &mut Self, ways: Vec<Vec<Self>>, reader: &mut Reader| {
            let fits = |parts: &&Vec<Self>| parts.iter().any(|part| grid.takes(part));
            for part in ways.iter().find(fits).or(ways.first()).into_iter().flatten() {
                let address = part.lines[0].place.row.address(part.lines[0].place.column);
                if seen.iter().any(|earlier| part.is_copy_of(earlier, reader.sheet)) {
                    reader.notes.skipped(format!(
                        "passed over the block at {address}, which repeats an earlier one"
                    ));
                } else if grid.takes(part) {
                    grid.join(part.clone());
                    seen.push(part.clone());
                } else {
                    reader.notes.warn(format!(
                        "left out the block at {address}, which does not fit the table before it; give it the same stations, or choose one block with --cells"
                    ));
                }
            }
        };
        parts.for_each(|part| add(&mut grid, vec![vec![part]], reader));
        for block in &blocks {
            let ways = [in_rows, !in_rows].map(|way| Self::parts(block, way, reader.sheet));
            let profile = ways.iter().flatten().find(|part| grid.has_profile_in(part));
            match block.title_of_ends.as_ref().zip(profile) {
                Some((title, _)) => reader.notes.warn(format!(
                    "left out `{title}`, which does not say what its positions are measured from; give the ends as rows of z and x under `Stem profile` and `Stern profile`"
                )),
                None => add(&mut grid, ways.to_vec(), reader),
            }
        }
        grid.part_merged_stations(reader.sheet);
        grid.take_factors(reader);
        grid.lines = grid.lines.into_iter().flat_map(|line| line.parted(reader.sheet)).collect();
        if grid.stations.len() < 2 { Err(too_few(grid.stations.len())) } else { Ok(grid) }
    }

    /// A block, parted wherever its stations start again: under a title, or at a second column of them.
    fn parts(block: &Block<'a>, stations_in_rows: bool, sheet: &Sheet) -> Vec<Self> {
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
    fn take_factors(&mut self, reader: &mut Reader) {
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

    fn station_of(&self, heading: &Heading) -> Option<usize> {
        let key = heading.label.key();
        self.stations.iter().position(|station| station.label.key() == key)
    }

    /// Whether a block gives numbers against heights at no more than two of these stations, as the
    /// profiles of the ends do.
    fn has_profile_in(&self, part: &Self) -> bool {
        let is_numbered = |station: &Heading| {
            station.label.number.is_some() && self.station_of(station).is_some()
        };
        part.stations.len() <= 2
            && part.stations.iter().all(is_numbered)
            && part.lines.iter().any(|line| line.label.number.is_some() && !line.label.is_named())
    }

    /// Whether a block has more lines at these stations, or these lines at more stations.
    fn takes(&self, part: &Self) -> bool {
        let lines = || part.lines.iter().filter(|line| !line.is_of_stations());
        let known = lines().filter(|line| self.lines.iter().any(|own| own.is_same_line(line)));
        let has_known_lines = 2 * known.clone().count() > lines().count();
        let repeats = 2 * known
            .filter(|line| line.label.measured().is_some() || line.label.number.is_some())
            .count()
            > lines().count();
        let has_known_stations =
            2 * part.stations.iter().filter_map(|station| self.station_of(station)).count()
                > part.stations.len();
        let is_by_draft =
            part.stations_in_rows && part.corner.has(Word::Draft) && !self.corner.has(Word::Draft);
        if has_known_stations { !repeats && !is_by_draft } else { has_known_lines }
    }

    fn join(&mut self, part: Self) {
        let known: Vec<Option<usize>> =
            part.stations.iter().map(|station| self.station_of(station)).collect();
        let continues = 2 * known.iter().flatten().count() <= known.len();
        let mut place = |(index, station): (&Option<usize>, Heading<'a>)| {
            index.unwrap_or_else(|| {
                self.stations.push(station);
                self.stations.len() - 1
            })
        };
        let places: Vec<usize> = known.iter().zip(part.stations).map(&mut place).collect();
        let before = self.lines.len();
        for line in part.lines {
            let same = self.lines[..before].iter().position(|own| own.is_same_line(&line));
            let index = same.filter(|_| continues || line.is_of_stations()).unwrap_or_else(|| {
                self.lines.push(Series { cells: Vec::new(), ..line.clone() });
                self.lines.len() - 1
            });
            let cells = &mut self.lines[index].cells;
            cells.resize(self.stations.len(), None);
            places.iter().zip(line.cells).for_each(|(&at, cell)| cells[at] = cells[at].or(cell));
        }
        self.lines.iter_mut().for_each(|line| line.cells.resize(self.stations.len(), None));
    }

    /// Whether its numbers are those of another block times one factor.
    fn is_copy_of(&self, other: &Self, sheet: &Sheet) -> bool {
        if (self.lines.len(), self.stations.len()) != (other.lines.len(), other.stations.len()) {
            return false;
        }
        let numbers = |grid: &Self| {
            grid.lines.iter().flat_map(|line| line.numbers(sheet)).collect::<Vec<_>>()
        };
        let ratios = numbers(self)
            .into_iter()
            .zip(numbers(other))
            .filter_map(|(own, other)| Some(own? / other?));
        let ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_normal()).collect();
        let Some(factor) = median(ratios.iter().copied()) else { return false };
        let is_near = |ratio: f64, factor: f64| (ratio / factor - 1.0).abs() < COPY_TOLERANCE;
        // A parallel body may go on in the next block.
        let is_elsewhere = is_near(factor, 1.0)
            && self.stations.iter().any(|station| other.station_of(station).is_none());
        !is_elsewhere
            && 5 * ratios.iter().filter(|&&ratio| is_near(ratio, factor)).count()
                >= 4 * ratios.len()
    }

    /// Gives each station of a row such as `4,5,6` or `8 to 12` a row of its own.
    fn part_merged_stations(&mut self, sheet: &Sheet) {
        for index in (0..self.stations.len()).rev() {
            let heading = self.stations[index].clone();
            let has_room =
                |numbers: &Vec<i64>| self.stations.len() + numbers.len() <= limits::LIST_LENGTH;
            let Some(numbers) = merged(&heading.label.text, sheet).filter(has_room) else {
                continue;
            };
            let station = |(share, number): (usize, &i64)| Heading {
                label: Label::new(&number.to_string(), sheet),
                share: [share, numbers.len()],
                ..heading.clone()
            };
            self.stations.splice(index..=index, numbers.iter().enumerate().map(station));
            for line in &mut self.lines {
                let cell = line.cells[index];
                line.cells.splice(index..=index, vec![cell; numbers.len()]);
            }
        }
    }
}

/// The stations that a label lists, or spans.
fn merged(text: &str, sheet: &Sheet) -> Option<Vec<i64>> {
    let text = text.trim_start_matches(|sign: char| !sign.is_ascii_digit() && sign != '-');
    let is_digit = |sign: char| sign.is_ascii_digit();
    let numbers = text.split(|sign| !is_digit(sign)).filter(|part| !part.is_empty());
    let numbers: Vec<i64> = numbers.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let joints: Vec<&str> =
        text.split(is_digit).filter(|part| !part.is_empty()).map(str::trim).collect();
    let is_all = |allowed: &[&str]| {
        joints.len() + 1 == numbers.len() && joints.iter().all(|joint| allowed.contains(joint))
    };
    let follow = numbers.windows(2).all(|pair| (pair[1] - pair[0]).abs() == 1);
    let is_decimal = sheet.quantity(text).is_some() && (sheet.marks.decimal == ',' || !follow);
    match numbers[..] {
        [first, last]
            if is_all(&["-", "–", "~", "〜", "to", "a", "à", "bis", "..", "...", "…"])
                && (1..MOST_MERGED).contains(&(last - first).abs()) =>
        {
            Some(
                (0..=(last - first).abs())
                    .map(|step| first + step * (last - first).signum())
                    .collect(),
            )
        }
        [_, _, ..] if is_all(&[",", "&", ";", "and", "y", "e", "、"]) && !is_decimal => {
            Some(numbers)
        }
        _ => None,
    }
}
