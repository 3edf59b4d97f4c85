//! The blocks of a table joined into one grid.

use super::Reader;
use super::block::{Block, blocks};
use super::flags::Flag;
use super::grid::{Grid, Series};
use super::headings::Heading;
use super::sheet::Sheet;
use super::statistics::median;
use super::words::Word;
use crate::Error;

/// Rounding leaves a copy in another unit within this share of the original.
const COPY_TOLERANCE: f64 = 0.03;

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
        let mut grid = parts.next().ok_or_else(|| too_few_stations(0))?;
        let mut seen = vec![grid.clone()];
        parts.for_each(|part| grid.add(part, &mut seen, reader));
        for block in &blocks {
            grid.add_block(block, in_rows, &mut seen, reader);
        }
        grid.part_merged_stations(reader.sheet);
        grid.take_factors(reader);
        grid.lines = grid.lines.into_iter().flat_map(|line| line.parted(reader.sheet)).collect();
        if grid.stations.len() < 2 { Err(too_few_stations(grid.stations.len())) } else { Ok(grid) }
    }

    /// Adds a block with its stations running as `in_rows` says, unless only the other way fits.
    fn add_block(
        &mut self,
        block: &Block<'a>,
        in_rows: bool,
        seen: &mut Vec<Self>,
        reader: &mut Reader,
    ) {
        let ways = [in_rows, !in_rows].map(|way| Self::parts(block, way, reader.sheet));
        if let Some(title) = &block.title_of_ends
            && ways.iter().flatten().any(|part| self.has_profile_in(part))
        {
            reader.notes.warn(format!(
"left out `{title}`, which does not say what its positions are measured from; give the ends as rows of z and x under `Stem profile` and `Stern profile`"
));
            return;
        }
        let fits = |parts: &[Self]| parts.iter().any(|part| self.takes(part));
        let [same, turned] = ways;
        let parts = if !fits(&same) && fits(&turned) { turned } else { same };
        parts.into_iter().for_each(|part| self.add(part, seen, reader));
    }

    /// Joins a part on, unless it repeats one of those `seen` or does not fit.
    fn add(&mut self, part: Self, seen: &mut Vec<Self>, reader: &mut Reader) {
        let address = part.lines[0].place.row.address(part.lines[0].place.column);
        if seen.iter().any(|earlier| part.is_copy_of(earlier, reader.sheet)) {
            reader.notes.skipped(format!(
                "passed over the block at {address}, which repeats an earlier one"
            ));
        } else if self.takes(&part) {
            self.join(part.clone());
            seen.push(part);
        } else {
            reader.notes.warn(format!(
"left out the block at {address}, which does not fit the table before it; give it the same stations, or choose one block with --cells"
));
        }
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
}

fn too_few_stations(count: usize) -> Error {
    Error::malformed(format!("a hull needs at least 2 stations, but the table has {count}"))
}
