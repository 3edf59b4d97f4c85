//! The rows or columns of a grid as lines along the hull: waterlines, buttocks and named lines.

use hullform_kernel::Unit;
use hullform_kernel::model::OffsetKind;

use super::Reader;
use super::grid::{Grid, Series};
use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::measured::{Point, Value};
use super::placing::by_numbers;
use super::positions::Hints;
use super::row::Place;
use super::sheet::Sheet;
use super::statistics::mean;
use super::words::Word;
use crate::{Error, ErrorKind};

/// The values at each station. It is empty if the table lacks that coordinate altogether.
pub(super) type Values = Vec<Vec<Value>>;

/// So many labels that differ only in their numbers are a set of waterlines.
const FEWEST_IN_A_SET: usize = 3;

/// A line's points at each station.
#[derive(Clone)]
pub(super) struct Track {
    pub(super) label: Label,
    pub(super) kind: OffsetKind,
    pub(super) number: Option<u16>,
    pub(super) xs: Values,
    pub(super) ys: Values,
    pub(super) zs: Values,
}

impl Track {
    pub(super) fn new(label: &Label, kind: OffsetKind) -> Self {
        Self {
            label: label.clone(),
            kind,
            number: None,
            xs: Vec::new(),
            ys: Vec::new(),
            zs: Vec::new(),
        }
    }

    pub(super) fn first(values: &Values, station: usize) -> Option<f64> {
        Some(values.get(station)?.first()?.metres)
    }

    pub(super) fn mean(values: &Values) -> Option<f64> {
        mean(values.iter().flatten().map(|value| value.metres))
    }

    /// Its points at a station that lies at `x`. A keel with no half-breadth is on the centreplane.
    pub(super) fn points(&self, station: usize, x: f64) -> Vec<Point> {
        let at = |values: &Values| values.get(station).cloned().unwrap_or_default();
        let (x, mut ys, zs) =
            (at(&self.xs).first().copied().unwrap_or(x.into()), at(&self.ys), at(&self.zs));
        let mut kind = self.kind;
        if ys.is_empty() && matches!(kind, OffsetKind::Keel | OffsetKind::Waterline) {
            ys.push(0.0.into());
            kind = if kind == OffsetKind::Keel { kind } else { OffsetKind::Outside };
        }
        let count = if ys.is_empty() || zs.is_empty() { 0 } else { ys.len().max(zs.len()) };
        let point = |index: usize| {
            let point =
                Point::new(x, ys[index.min(ys.len() - 1)], zs[index.min(zs.len() - 1)], kind);
            Point { line: self.number, ..point }
        };
        (0..count).map(point).collect()
    }
}

impl<'a> Grid<'a> {
    /// Says what kind of line each label is, where the rest of the table shows more than its words.
    pub(super) fn classify(&mut self, reader: &mut Reader) {
        let labels: Vec<Label> = self.lines.iter().map(|line| line.label.clone()).collect();
        let has_breadths = labels.iter().any(|label| label.block == Some(Measure::Breadth));
        let has_waterlines =
            labels.iter().any(|label| label.line == Some(Line::Waterline) || label.is_bare());
        for label in self.lines.iter_mut().map(|line| &mut line.label) {
            let alike = || {
                labels.iter().filter(|other| {
                    other.line.is_none() && other.number.is_some() && other.stem == label.stem
                })
            };
            let has_heights = alike().any(|other| other.measured() == Some(Measure::Height));
            let line = match label.line {
                None if label.is_bare() && has_breadths && label.block == Some(Measure::Height) => {
                    Line::Buttock
                }
                None if label.is_bare() => Line::Waterline,
                None if label.number.is_some() && label.stem.is_empty() && has_waterlines => {
                    Line::Buttock
                }
                None if label.number.is_some() && label.stem.is_empty() => Line::Waterline,
                None if label.number.is_some()
                    && !has_waterlines
                    && !has_heights
                    && alike().count() >= FEWEST_IN_A_SET =>
                {
                    reader.notes.record_once(
                        hullform_kernel::NoteKind::Assumed,
                        format!("took the lines labelled `{}` as waterlines", label.stem),
                    );
                    Line::Waterline
                }
                Some(Line::End) if label.has(Word::Profile) => Line::Keel,
                _ => continue,
            };
            label.line = Some(line);
        }
        // Among heights, a waterline that has the same one at every station only says where it lies.
        let height = |line: &Series| {
            let mut cells = line.cells.iter().flatten().map(Place::text);
            let first = cells.next().filter(|first| cells.all(|other| other == *first));
            first
                .filter(|_| {
                    has_breadths
                        && line.label.line == Some(Line::Waterline)
                        && line.label.measured() == Some(Measure::Height)
                })
                .and_then(|text| reader.sheet.quantity(text))
        };
        while let Some((index, number)) =
            self.lines.iter().enumerate().find_map(|(index, line)| Some((index, height(line)?)))
        {
            let name = self.lines.remove(index).label.name;
            for label in self
                .lines
                .iter_mut()
                .map(|line| &mut line.label)
                .filter(|label| label.name == name && label.number.is_none())
            {
                (label.number, label.is_length) = (Some(number), true);
            }
        }
    }

    /// The unit that the headings give a line's values.
    pub(super) fn unit_of(&self, label: &Label, reader: &Reader) -> Option<Unit> {
        let of_stations =
            || self.lengths(reader)?.label.unit.filter(|_| reader.units.stated.is_none());
        let own = label
            .unit
            .or(label.block_unit)
            .or(self.corner.unit.filter(|_| !reader.units.leaves_feet_or_inches()));
        own.or_else(|| of_stations().filter(|_| !reader.units.leaves_feet_or_inches()))
    }

    /// What a line measures at each station. `half` picks one of a pair such as `21.8/63.0`.
    pub(super) fn values(
        &self,
        line: &Series,
        measure: Measure,
        half: Option<usize>,
        reader: &mut Reader,
    ) -> Result<Values, Error> {
        let unit = self.unit_of(&line.label, reader);
        let read = |cell: &Option<Place>| {
            let Some(place) = *cell else { return Ok(Vec::new()) };
            let (text, sheet) = (place.text(), reader.sheet);
            let parts = match half {
                Some(half) => sheet.pair(text).map(|pair| vec![pair[half].clone()]),
                None => sheet.parts(text).map(|all| match line.part {
                    Some(part) => all.into_iter().skip(part).take(1).collect(),
                    None => all,
                }),
            };
            let Some(parts) = parts else {
                sheet.required(place.row, place.column)?;
                return Err(place
                    .error(format!("`{text}` is not a pair of numbers"))
                    .with_help("write both, as in 21.8/63.0"));
            };
            if reader.units.leaves_feet_or_inches()
                && parts
                    .iter()
                    .any(|(_, number)| number.unit.or(unit).is_none() && number.value != 0.0)
            {
                let error = place.error(format!(
                    "`{text}` could be feet or inches, in a table of feet-inches-eighths"
                ));
                return Err(error
                    .with_kind(ErrorKind::Ambiguous)
                    .with_help("write it in full, as in 2-3-4, or give --units"));
            }
            if measure == Measure::Breadth && parts.iter().any(|(_, number)| number.value < 0.0) {
                let error = place.error(format!("the half-breadth `{text}` is negative"));
                return Err(error.with_help("give half-breadths as positive, and leave the cell blank where there is no hull"));
            }
            let value = |part| reader.part(place, part, unit).mapped(line.factor, 0.0);
            Ok(parts.into_iter().map(value).collect())
        };
        line.cells.iter().map(read).collect()
    }

    pub(super) fn of_kind(&self, kind: Line) -> impl Iterator<Item = &Series<'a>> {
        self.lines.iter().filter(move |line| {
            line.label.line == Some(kind) && line.label.measured() != Some(Measure::Length)
        })
    }

    /// The waterlines or buttocks, not yet placed.
    pub(super) fn levels(&self, line: Line, reader: &mut Reader) -> Result<Vec<Track>, Error> {
        let level = |series: &Series| {
            Ok(if line == Line::Waterline {
                Track {
                    ys: self.values(series, Measure::Breadth, None, reader)?,
                    ..Track::new(&series.label, OffsetKind::Waterline)
                }
            } else {
                Track {
                    zs: self.values(series, Measure::Height, None, reader)?,
                    ..Track::new(&series.label, OffsetKind::Buttock)
                }
            })
        };
        self.of_kind(line).map(level).collect()
    }

    /// Gives waterlines their heights, or buttocks their half-breadths, and leaves out any that
    /// have none. Returns whether they were only numbered.
    pub(super) fn place_levels(
        &self,
        line: Line,
        tracks: &mut Vec<Track>,
        mut hints: Hints,
        reader: &mut Reader,
    ) -> Result<bool, Error> {
        let heading = |series: &Series<'a>| {
            let mut label = series.label.clone();
            // What `classify` found is no word of the label.
            if Label::new(&label.text, reader.sheet).is_bare() {
                label.line = None;
            }
            Heading::new(label, Label::default(), series.place)
        };
        let headings: Vec<Heading> = self.of_kind(line).map(heading).collect();
        if line == Line::Waterline {
            hints.are_lengths = self.corner.measures.contains(&Measure::Height)
                && self.corner.text.to_lowercase().contains('z')
                && reader.options.waterline_spacing.is_none();
            hints.are_named = self.corner.has(Word::Waterline);
            hints.breadths = tracks
                .iter()
                .map(|track| track.ys.iter().flatten().map(|value| value.metres).sum())
                .collect();
            hints.has_base = self.lines.iter().any(|line| line.label.datum.contains(&Word::Base));
        }
        hints.unit = self.unit_of(&Label::default(), reader);
        let placed = by_numbers(reader, line, &headings, &hints)?;
        let is_negative = |(_, place): &(&Heading, &Option<f64>)| {
            line == Line::Buttock && place.is_some_and(|y| y < 0.0)
        };
        if let Some((heading, _)) = headings.iter().zip(&placed.places).find(is_negative) {
            let error = heading
                .place
                .error(format!("the buttock `{}` has a negative half-breadth", heading.label.text));
            return Err(error.with_help("correct its label"));
        }
        let mut places = placed.places.into_iter();
        tracks.retain_mut(|track| {
            let Some(place) = places.next().flatten() else { return false };
            if line == Line::Buttock && place == 0.0 {
                track.kind = OffsetKind::Keel;
            }
            *(if line == Line::Waterline { &mut track.zs } else { &mut track.ys }) =
                vec![vec![place.into()]; self.stations.len()];
            true
        });
        Ok(placed.are_numbered)
    }

    /// Gives each line the fore-and-aft positions that a block of them has for it.
    pub(super) fn add_lengths(
        &self,
        tracks: &mut [Track],
        reader: &mut Reader,
    ) -> Result<(), Error> {
        for series in self.lines.iter().filter(|line| {
            line.label.measured() == Some(Measure::Length)
                && !line.is_of_stations()
                && line.label.line != Some(Line::Rake)
        }) {
            match tracks.iter_mut().find(|track| {
                track.label.key() == series.label.key() && track.label.line == series.label.line
            }) {
                Some(track) => track.xs = self.values(series, Measure::Length, None, reader)?,
                None => reader.notes.warn(format!(
                    "left out the positions of `{}`, which has no offsets; add them if it is skin",
                    series.label.text
                )),
            }
        }
        Ok(())
    }
}

/// Whether most of a line's cells are pairs under a heading such as `HB/HAB`.
pub(super) fn holds_pairs(series: &Series, sheet: &Sheet) -> bool {
    let pairs = series.cells.iter().flatten().filter(|cell| sheet.pair(cell.text()).is_some());
    series.label.measures.len() == 2 && 2 * pairs.count() > series.cells.iter().flatten().count()
}
