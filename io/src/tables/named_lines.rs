//! Lines that run fore and aft and go by name, each with its two coordinates.

use hullform_kernel::model::OffsetKind;

use super::Reader;
use super::grid::{Grid, Series};
use super::label::{Label, Line, Measure};
use super::measured::Value;
use super::skin::{check_chosen, is_chosen, is_skin};
use super::statistics::mean;
use super::tracks::{Track, Values, holds_pairs};
use super::words::Word;
use crate::Error;

/// The lines of the skin, from the keel up. Each has heights and, unless it is a keel, half-breadths.
pub(super) fn named_lines(
    grid: &Grid,
    waterlines: &[Track],
    reader: &mut Reader,
) -> Result<Vec<Track>, Error> {
    let is_candidate = |line: &&Series| {
        !matches!(
            line.label.line,
            Some(Line::Waterline | Line::Buttock | Line::Diagonal | Line::Rake)
        ) && !line.label.is_numbering()
            && line.label.measured() != Some(Measure::Length)
            && (line.label.is_named()
                || line.cells.iter().flatten().any(|cell| reader.sheet.is_value(cell.text())))
    };
    let candidates: Vec<&Series> = grid.lines.iter().filter(is_candidate).collect();
    check_chosen(candidates.iter().map(|line| &line.label), reader)?;
    let mut tracks: Vec<Track> = Vec::new();
    for series in &candidates {
        let label = &series.label;
        if series.cells.iter().all(Option::is_none) || !is_skin(label, reader) {
            continue;
        }
        let is_paired =
            candidates.iter().filter(|other| other.label.name == label.name).count() > 1;
        let columns = if holds_pairs(series, reader.sheet) {
            vec![(label.measures[0], Some(0)), (label.measures[1], Some(1))]
        } else if label.is_named() || is_paired {
            vec![(measure(series, grid, reader), None)]
        } else if let Some(measure) = label.measured().filter(|_| is_chosen(label, reader)) {
            vec![(measure, None)]
        } else {
            reader.notes.warn(format!("left out `{}`, which is no line that hullform knows, and lacks a height or a half-breadth; give it both if it is skin", label.text));
            continue;
        };
        let index =
            tracks.iter().position(|track| track.label.name == label.name).unwrap_or_else(|| {
                tracks.push(Track::new(label, kind_of(label)));
                tracks.len() - 1
            });
        for (measure, half) in columns {
            let slot = if measure == Measure::Height {
                &mut tracks[index].zs
            } else {
                &mut tracks[index].ys
            };
            if !slot.is_empty() {
                let error = series.place.error(format!("`{}` is given twice", label.text));
                return Err(error.with_help("give each line a name of its own, and head the blocks `heights` and `half-breadths`"));
            }
            *slot = grid.values(series, measure, half, reader)?;
        }
    }
    // Beside waterlines, zeros stand for a deck or a knuckle that does not reach the station.
    for track in
        tracks.iter_mut().filter(|track| track.kind != OffsetKind::Keel && !waterlines.is_empty())
    {
        let is_zero = |values: &[Value]| values.iter().all(|value| value.metres == 0.0);
        for (ys, zs) in
            track.ys.iter_mut().zip(&mut track.zs).filter(|(ys, zs)| is_zero(ys) && is_zero(zs))
        {
            (*ys, *zs) = Default::default();
        }
    }
    pair_halves(&mut tracks, waterlines, grid.stations.len(), reader);
    leave_out_halves(&mut tracks, waterlines.is_empty(), reader)?;
    Ok(tracks)
}

impl Grid<'_> {
    /// In a table of named lines, gives half-breadths that name no line to the one line off the
    /// centreplane that has only heights.
    pub(super) fn name_lone_breadths(&mut self, reader: &mut Reader) {
        let labels: Vec<&Label> = self.lines.iter().map(|line| &line.label).collect();
        let only = |test: &dyn Fn(&Label) -> bool| {
            let mut found = (0..labels.len()).filter(|&index| test(labels[index]));
            found.next().filter(|_| found.next().is_none())
        };
        let lone = only(&|label| label.is_block() && label.measure() != Some(Measure::Length));
        let mate = only(&|label| {
            matches!(label.line, Some(Line::Knuckle | Line::Plank | Line::Sheer))
                && !label.has(Word::Centre)
                && label.measured() == Some(Measure::Height)
                && only(&|other| other.name == label.name).is_some()
        });
        let lone = lone.filter(|&lone| labels[lone].measure() == Some(Measure::Breadth));
        let (Some(lone), Some(mate)) = (lone, mate) else { return };
        let (own, mut label) = (labels[lone], labels[mate].clone());
        reader
            .notes
            .assumed(format!("took `{}` as the half-breadths of `{}`", own.text, label.name));
        label.measures.clone_from(&own.measures);
        (label.unit, label.block_unit) = (own.unit, own.block_unit);
        self.lines[lone].label = label;
    }
}

fn kind_of(label: &Label) -> OffsetKind {
    match label.line {
        Some(Line::Keel) => OffsetKind::Keel,
        Some(Line::Knuckle) => OffsetKind::Knuckle,
        Some(Line::Sheer) => OffsetKind::Sheer,
        _ => OffsetKind::Free,
    }
}

/// What a named line measures. If no heading says, half-breadths are what swells amidships.
fn measure(series: &Series, grid: &Grid, reader: &mut Reader) -> Measure {
    let label = &series.label;
    let has_heights = grid.lines.iter().any(|line| line.label.measured() == Some(Measure::Height));
    let is_keel = label.line == Some(Line::Keel);
    // One heading over the whole table, with no other beside it, may not be meant for the keel.
    if let Some(measure) = label.measure().or(label.block.filter(|_| has_heights || !is_keel)) {
        return measure;
    }
    let numbers: Vec<f64> = series.numbers(reader.sheet).into_iter().flatten().collect();
    let third = numbers.len().div_ceil(3).min(numbers.len() / 2);
    let ends = numbers[..third].iter().chain(&numbers[numbers.len() - third..]);
    let swells = mean(numbers[third..numbers.len() - third].iter().copied()) > mean(ends.copied());
    let twins = grid.lines.iter().filter(|other| other.label.name == label.name).count();
    // A keel's depths swell too, but then the table has a sheer's as well, or waterlines from above.
    let may_be_depths =
        is_keel && twins == 1 && (has_heights || grid.of_kind(Line::Waterline).next().is_none());
    let measure = if label.has(Word::Flat) || label.is_length || swells && !may_be_depths {
        Measure::Breadth
    } else {
        Measure::Height
    };
    if !is_keel || measure == Measure::Breadth {
        let word = if measure == Measure::Height { "heights" } else { "half-breadths" };
        reader.notes.assumed(format!(
            "took the numbers of `{}` ({}) as {word}",
            label.text,
            series.place.row.address(series.place.column)
        ));
    }
    measure
}

/// Completes the lines that have one coordinate, from a line of another name or from a level.
fn pair_halves(
    tracks: &mut Vec<Track>,
    waterlines: &[Track],
    stations: usize,
    reader: &mut Reader,
) {
    let level = |height: f64| vec![vec![height.into()]; stations];
    for track in tracks.iter_mut().filter(|track| track.zs.is_empty()) {
        let own =
            track.label.number.filter(|_| track.label.is_length).map(|number| {
                number.metres(track.label.position_unit.unwrap_or(reader.units.own()))
            });
        track.zs = reader.position_of(&track.label).or(own).map(level).unwrap_or_default();
    }
    for kind in [OffsetKind::Keel, OffsetKind::Knuckle, OffsetKind::Sheer] {
        let lacking = |lacks: fn(&Track) -> bool| -> Vec<usize> {
            let is_it = |track: &Track| {
                track.kind == kind
                    && lacks(track)
                    && (kind == OffsetKind::Keel || !track.label.has(Word::Centre))
            };
            (0..tracks.len()).filter(|&index| is_it(&tracks[index])).collect()
        };
        let (flat, mut narrow) =
            (lacking(|track| track.zs.is_empty()), lacking(|track| track.ys.is_empty()));
        // Beside a `bulwark`, `deck` is short for `deck edge`.
        if let ([only], [_, _, ..], false) = (&flat[..], &narrow[..], kind == OffsetKind::Keel) {
            let names = |index: usize| [&tracks[index].label.name, &tracks[*only].label.name];
            narrow
                .retain(|&index| matches!(names(index), [a, b] if a.contains(b) || b.contains(a)));
        }
        // A half-siding serves both the keel's bottom and the rabbet.
        if !narrow.is_empty() && (flat.len(), narrow.len()) == (1, 1)
            || kind == OffsetKind::Keel && !flat.is_empty() && !narrow.is_empty()
        {
            let (name, ys) = (tracks[flat[0]].label.text.clone(), tracks[flat[0]].ys.clone());
            for index in narrow {
                reader.notes.read_as(format!(
                    "took `{name}` as the half-breadths of `{}`",
                    tracks[index].label.text
                ));
                tracks[index].ys.clone_from(&ys);
            }
            tracks.remove(flat[0]);
        }
    }
    // The edge of a flat of bottom is as high as the keel, or else on the base line.
    let keel = tracks
        .iter()
        .find(|track| track.kind == OffsetKind::Keel && !track.zs.is_empty())
        .map(|track| track.zs.clone());
    for track in
        tracks.iter_mut().filter(|track| track.kind == OffsetKind::Keel && track.zs.is_empty())
    {
        if let Some(mut heights) =
            keel.clone().or_else(|| (!waterlines.is_empty()).then(|| level(0.0)))
        {
            let has_breadth =
                |station: &usize| Track::first(&track.ys, *station).is_some_and(|y| y > 0.0);
            (0..stations)
                .filter(|station| !has_breadth(station))
                .for_each(|station| heights[station].clear());
            track.zs = heights;
        }
    }
}

/// Says which values cannot be used, for want of the other coordinate. A chine hull cannot do without them.
fn leave_out_halves(
    tracks: &mut Vec<Track>,
    is_chine_hull: bool,
    reader: &mut Reader,
) -> Result<(), Error> {
    let has_sheer =
        tracks.iter().any(|track| track.kind == OffsetKind::Sheer && !track.ys.is_empty());
    for mut track in std::mem::take(tracks) {
        // Beside a sheer, a deck that has only heights is the deck's own centreline.
        let is_deck =
            is_chine_hull && has_sheer && track.kind == OffsetKind::Sheer && track.ys.is_empty();
        if is_deck && is_chosen(&track.label, reader) {
            track.ys = track.zs.iter().map(|zs| zs.iter().map(|_| 0.0.into()).collect()).collect();
        }
        let count = track.ys.len().max(track.zs.len());
        let has = |values: &Values, station| Track::first(values, station).is_some();
        let whole = (0..count).filter(|&station| !track.points(station, 0.0).is_empty()).count();
        let lacks = |&station: &usize| {
            has(&track.zs, station) || Track::first(&track.ys, station).is_some_and(|y| y > 0.0)
        };
        let halves = (0..count)
            .filter(|&station| track.points(station, 0.0).is_empty())
            .filter(lacks)
            .count();
        let name = track.label.shown();
        if track.label.has(Word::Centre) && track.kind == OffsetKind::Sheer && whole == 0 {
            reader.notes.skipped(format!("left out `{name}`, which is not skin"));
        } else if whole < 2 && is_chine_hull && track.label.is_named() {
            let cause = format!(
                "the line `{name}` has both a height and a half-breadth at fewer than 2 stations"
            );
            return Err(Error::malformed(cause)
                .with_help("give it the same name in both blocks, or leave it out with --skin"));
        } else if whole == 0 && track.zs.is_empty() {
            reader.notes.warn(format!("left out `{name}`, which has no heights; if it is level, --position \"{name}=HEIGHT\" places it"));
        } else if whole == 0 || whole < 2 && is_chine_hull {
            reader.notes.warn(format!(
                "left out `{name}`, which has no half-breadths; add them if it is skin"
            ));
        } else {
            if halves > 0 {
                reader.notes.skipped(format!(
                    "left out `{name}` at {halves} station{}, where it lacks a height or a half-breadth; look for a missing cell in its row",
                    if halves == 1 { "" } else { "s" }
                ));
            }
            tracks.push(track);
        }
    }
    Ok(())
}
