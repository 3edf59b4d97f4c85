//! Where the stations of a grid lie, and the points of those that lean.

use hullform_kernel::model::OffsetKind;

use super::grid::{Grid, Series};
use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::measured::Point;
use super::numbering::Numbers;
use super::positions::{Hints, Placed, check_distinct, in_metres};
use super::statistics::{is_in_quarters, median};
use super::tracks::Track;
use super::words::Word;
use super::{Reader, perpendiculars};
use crate::Error;
use crate::length::Quantity;

/// No end leans so far, so a row with such an angle is measured from the base line.
const LEAST_FROM_BASE: f64 = 60.0;
/// No end leans by more degrees than this.
const MOST_RAKE: f64 = 80.0;

impl Grid<'_> {
    /// The row or column that gives each station's x. One headed `station` may, unless it only
    /// numbers them again.
    pub(super) fn lengths(&self, reader: &Reader) -> Option<&Series<'_>> {
        let filled = || {
            self.lines.iter().filter(|line| {
                line.is_of_stations() && line.numbers(reader.sheet).iter().flatten().count() > 1
            })
        };
        let lengths = filled().filter(|line| line.label.measured() == Some(Measure::Length));
        let measures = |line: &&Series| {
            let numbers: Vec<f64> = line.numbers(reader.sheet).into_iter().flatten().collect();
            let labels =
                self.stations.iter().filter_map(|station| Some(station.label.number?.value));
            let counts = numbers
                .windows(2)
                .all(|pair| (pair[1] - pair[0]).abs() <= 1.0 && is_in_quarters(pair[0]));
            let has_unit = line.cells.iter().flatten().any(|cell| {
                reader.sheet.quantity(cell.text()).is_some_and(|number| number.unit.is_some())
            });
            (has_unit || !counts)
                && !line.label.has(Word::Frame)
                && !labels.eq(numbers.iter().copied())
        };
        let numbering =
            || filled().find(measures).filter(|_| !self.corner.measures.contains(&Measure::Length));
        lengths
            .min_by_key(|line| !line.label.stem.is_empty() && line.label.line.is_none())
            .or_else(numbering)
    }

    /// Each station's x. `is_end` marks the rows that give the waterlines' endings instead.
    pub(super) fn station_positions(
        &self,
        tracks: &[Track],
        is_end: &[bool],
        half_beam: f64,
        reader: &mut Reader,
    ) -> Result<Placed, Error> {
        let own_x = |index: usize| {
            median(tracks.iter().filter_map(|track| Some(track.xs.get(index)?.first()?.metres)))
        };
        let wanted: Vec<usize> = (0..self.stations.len()).filter(|&index| !is_end[index]).collect();
        let headings: Vec<Heading> =
            wanted.iter().map(|&index| self.stations[index].clone()).collect();
        let mut placed = if let Some(lengths) = self.lengths(reader) {
            let number = |&index: &usize| self.length_at(lengths, index, reader);
            let numbers: Numbers = wanted.iter().map(number).collect::<Result<_, _>>()?;
            in_metres(
                reader,
                Line::Station,
                &numbers,
                lengths.label.unit.or(lengths.label.block_unit).or(self.corner.unit),
                half_beam,
            )
        } else if 2 * wanted.iter().filter_map(|&index| own_x(index)).count() > wanted.len() {
            Placed { places: vec![None; wanted.len()], ..Placed::default() }
        } else {
            self.by_labels(&headings, half_beam, reader)?
        };
        for ((place, &index), heading) in placed.places.iter_mut().zip(&wanted).zip(&headings) {
            *place = reader.position_of(&heading.label).or(*place).or_else(|| own_x(index));
            if place.is_none() {
                reader.warn_unplaced(&heading.label);
            }
        }
        check_distinct(&placed.places, &headings, "station")?;
        let mut places = placed.places.into_iter();
        placed.places =
            is_end.iter().map(|&is_end| if is_end { None } else { places.next()? }).collect();
        Ok(placed)
    }

    fn length_at(
        &self,
        lengths: &Series,
        index: usize,
        reader: &Reader,
    ) -> Result<Option<Quantity>, Error> {
        let (station, sheet) = (&self.stations[index], reader.sheet);
        let Some(cell) = lengths.cells[index] else {
            let missing = || {
                station
                    .place
                    .error(format!("the station `{}` has no position", station.label.text))
                    .with_help("fill it in, or delete the station")
            };
            return if station.label.number.is_some() { Err(missing()) } else { Ok(None) };
        };
        let [share, count] = station.share;
        if count == 1 {
            return sheet.required(cell.row, cell.column).map(Some);
        }
        // Stations that share a row list their positions, or give the first and the last.
        let listed = cell
            .text()
            .split(|sign: char| !sign.is_ascii_digit() && sign != sheet.marks.decimal)
            .filter_map(|text| sheet.quantity(text));
        match listed.map(|number| number.value).collect::<Vec<f64>>()[..] {
            ref all if all.len() == count => Ok(Some(Quantity::bare(all[share]))),
            [first, last] => {
                Ok(Some(Quantity::bare(first + (last - first) * share as f64 / (count - 1) as f64)))
            }
            _ => Err(cell
                .error(format!("`{}` does not place {count} stations", cell.text()))
                .with_help("give each station a row of its own")),
        }
    }

    fn by_labels(
        &self,
        headings: &[Heading],
        half_beam: f64,
        reader: &mut Reader,
    ) -> Result<Placed, Error> {
        let corner = &self.corner;
        let are_named = corner.has_any(&[Word::Station, Word::Frame]);
        let has_x = corner.measures.contains(&Measure::Length);
        let is_in_feet = are_named && corner.unit.is_some() && reader.units.leaves_feet_or_inches();
        let is_unspaced = reader.options.station_spacing.is_none();
        let hints = Hints {
            are_lengths: has_x && (are_named || is_unspaced || corner.unit.is_some())
                || is_in_feet && is_unspaced,
            are_named,
            are_frames: corner.has(Word::Frame)
                || headings.iter().any(|heading| heading.label.has(Word::Frame)),
            may_count: true,
            unit: corner.unit,
            half_beam,
            ..Hints::default()
        };
        let placed = perpendiculars::stations(reader, headings, &hints)?;
        if !placed.are_numbered && !hints.are_lengths {
            reader.notes.assumed("took the stations' labels as their positions (--station-spacing takes them as numbers)");
        }
        Ok(placed)
    }

    /// The degrees from the vertical by which each station leans outward.
    pub(super) fn rakes(&self, reader: &Reader) -> Result<Vec<f64>, Error> {
        let Some(angles) = self.lines.iter().find(|line| line.label.line == Some(Line::Rake))
        else {
            return Ok(vec![0.0; self.stations.len()]);
        };
        let degrees = |text: &str| {
            Label::new(text, reader.sheet)
                .number
                .filter(|number| number.unit.is_none())
                .map(|number| number.value)
        };
        let are_from_base = angles
            .cells
            .iter()
            .flatten()
            .filter_map(|cell| degrees(cell.text()))
            .any(|angle| angle >= LEAST_FROM_BASE);
        let rake = |cell: &Option<super::row::Place>| {
            let Some(cell) = cell else { return Ok(0.0) };
            let rake = degrees(cell.text())
                .map(|angle| if are_from_base { (90.0 - angle).abs() } else { angle });
            rake.filter(|rake| rake.abs() <= MOST_RAKE).ok_or_else(|| {
                cell.error(format!("`{}` is not an angle of rake", cell.text()))
                    .with_help("give degrees from the vertical, or from the base line")
            })
        };
        angles.cells.iter().map(rake).collect()
    }
}

/// Leans a station about its sheer, so that its foot lies inboard. `outward` is the sign of x at its end.
pub(super) fn lean(points: &mut [Point], degrees: f64, outward: f64) {
    let on_hull = || points.iter().filter(|point| point.kind != OffsetKind::Outside);
    let by_height = |a: &&Point, b: &&Point| a.z.metres.total_cmp(&b.z.metres);
    let sheer = on_hull().filter(|point| point.kind == OffsetKind::Sheer).max_by(by_height);
    let Some(top) = sheer.or(on_hull().max_by(by_height)).map(|point| point.z.metres) else {
        return;
    };
    for point in points {
        point.x = (point.x.metres
            - outward * (top - point.z.metres).abs() * degrees.to_radians().tan())
        .into();
    }
}
