//! A grid's lines and stations put together, as offsets or as a chine hull.

use hullform_kernel::model::OffsetKind;

use super::diagonals::{MOST_MISS, add_diagonals};
use super::endings::{Contour, add_contours, profiles};
use super::girth::{assign_roles, close_bottom, distance_from, in_girth_order};
use super::grid::{Grid, Series};
use super::label::{Line, Measure};
use super::measured::{Measured, Point, Section, value_in};
use super::named_lines::named_lines;
use super::positions::{Hints, Placed};
use super::signs::{set_upright, sign_heights, upward};
use super::skin::{is_skin, keep_skin};
use super::stations::lean;
use super::statistics::{extent, median};
use super::tracks::Track;
use super::words::Word;
use super::{Found, Reader, chines};
use crate::Error;

/// A row of numbers that reach this many half-beams holds positions, and not half-breadths.
const LEAST_POSITION: f64 = 1.5;
/// No ship has a half-beam of so many metres.
const WIDEST: f64 = 60.0;

pub(super) fn read(reader: &mut Reader) -> Result<Found, Error> {
    let mut grid = Grid::find(reader)?;
    let cells = grid.lines.iter().flat_map(|line| line.cells.iter().flatten());
    reader.units.narrow_to(cells.map(|cell| cell.text()), grid.unit, reader.sheet);
    grid.classify(reader);
    let (is_end, whole) = (contour_rows(&grid, reader), grid.clone());
    grid.lines
        .iter_mut()
        .flat_map(|line| line.cells.iter_mut().zip(&is_end))
        .filter(|pair| *pair.1)
        .for_each(|pair| *pair.0 = None);

    let (mut waterlines, mut buttocks) =
        (grid.levels(Line::Waterline, reader)?, grid.levels(Line::Buttock, reader)?);
    let is_chine_hull = waterlines.is_empty() && buttocks.is_empty();
    if is_chine_hull {
        grid.name_lone_breadths(reader);
    }
    let named = named_lines(&grid, &waterlines, reader)?;
    let counts = [waterlines.len(), buttocks.len()];
    let mut tracks = [waterlines, buttocks, named].concat();
    let half_beam = tracks
        .iter()
        .flat_map(|track| track.ys.iter().flatten())
        .map(|value| value.metres)
        .fold(0.0, f64::max);
    grid.add_lengths(&mut tracks, reader)?;
    let placed = grid.station_positions(&tracks, &is_end, half_beam, reader)?;
    let mut named = tracks.split_off(counts[0] + counts[1]);
    (buttocks, waterlines) = (tracks.split_off(counts[0]), tracks);
    let hints = Hints { may_count: placed.are_numbered, half_beam, ..Hints::default() };
    let are_numbered =
        grid.place_levels(Line::Waterline, &mut waterlines, hints.clone(), reader)?;
    grid.place_levels(Line::Buttock, &mut buttocks, hints, reader)?;
    if half_beam > WIDEST
        && half_beam > extent(placed.places.iter().flatten().copied())
        && reader.options.unit.is_none()
    {
        let error = Error::ambiguous(format!(
            "the half-breadths reach {half_beam:.0} m, which is more than the length"
        ));
        reader.missing.push(error.with_help("give their unit, as in --units mm"));
    }

    let count = named.len();
    named.append(&mut buttocks);
    sign_heights(&mut named, &waterlines, &placed.places, reader);
    buttocks = named.split_off(count);
    let up = upward(&named, reader);
    keep_skin(&mut named, up, is_chine_hull, reader);
    if reader.facts.has_full_breadths() {
        reader.notes.warn("the table speaks of full breadths, but they were read as half-breadths; --scale 1,0.5,1 halves them");
    }
    note_layout(&grid, &placed, [&waterlines, &buttocks, &named], reader);
    let tracks = [&waterlines[..], &buttocks, &named].concat();
    let stations = stations(&grid, &tracks, &placed, reader)?;
    if is_chine_hull {
        return chine_hull(&grid, &named, &stations, reader);
    }
    if waterlines.is_empty() && buttocks.is_empty() {
        return Err(Error::ambiguous("the table does not say where any of its waterlines lies")
            .with_help(
                "label each with its height, as in `WL z=1.5`, or place it with --position",
            ));
    }
    let mut measured = sort_out(stations, reader)?;
    let mut contours = profiles(&waterlines, placed.unit, reader)?;
    contours.extend(row_contours(&whole, &is_end, &waterlines, &placed, reader)?);
    add_contours(&mut measured, contours, reader);
    let base = set_upright(&mut measured, reader);
    for section in &mut measured.sections {
        assign_roles(&mut section.points);
        in_girth_order(&mut section.points);
    }
    add_diagonals(&grid, &placed.places, &mut measured, base, named.len(), reader)?;
    check_agreement(&measured, reader);
    close_bottom(&mut measured, are_numbered, reader);
    Ok(Found::Offsets(measured))
}

/// Which of the stations are rows that give the x at which each waterline ends.
fn contour_rows(grid: &Grid, reader: &Reader) -> Vec<bool> {
    let numbers: Vec<Vec<Option<f64>>> =
        grid.of_kind(Line::Waterline).map(|line| line.numbers(reader.sheet)).collect();
    let largest = |station: usize| {
        numbers.iter().filter_map(|line| line[station]).map(f64::abs).fold(0.0, f64::max)
    };
    let has_x = |station: usize| {
        grid.lines.iter().any(|line| {
            line.label.measured() == Some(Measure::Length) && line.cells[station].is_some()
        })
    };
    let label = |station: usize| &grid.stations[station].label;
    let is_said = |station: usize| {
        label(station).has(Word::Profile)
            || label(station).line == Some(Line::End)
                && label(station).measure() == Some(Measure::Length)
    };
    let may_be = |station: usize| {
        label(station).has_any(&[Word::End, Word::Toward])
            && label(station).number.is_none()
            && !has_x(station)
    };
    let all = 0..grid.stations.len();
    let half_beam = all
        .clone()
        .filter(|&station| !may_be(station) && !is_said(station))
        .map(largest)
        .fold(0.0, f64::max);
    let are_positions =
        all.clone().any(|station| may_be(station) && largest(station) > LEAST_POSITION * half_beam);
    all.map(|station| !numbers.is_empty() && (is_said(station) || are_positions && may_be(station)))
        .collect()
}

fn row_contours(
    grid: &Grid,
    is_end: &[bool],
    waterlines: &[Track],
    placed: &Placed,
    reader: &mut Reader,
) -> Result<Vec<Contour>, Error> {
    let contour = |station: usize| {
        let label = grid.stations[station].label.clone();
        let mut points = Vec::new();
        for track in waterlines {
            let is_it = |line: &&Series| {
                line.label.text == track.label.text && line.label.name == track.label.name
            };
            let Some(place) =
                grid.of_kind(Line::Waterline).find(is_it).and_then(|line| line.cells[station])
            else {
                continue;
            };
            let parts = reader.sheet.parts(place.text()).map_or_else(
                || reader.sheet.required(place.row, place.column).map(|_| Vec::new()),
                Ok,
            )?;
            let unit = label.unit.or(placed.unit).unwrap_or(reader.units.own());
            points.extend(parts.into_iter().map(|part| {
                Point::new(value_in(unit, place, part), 0.0, track.zs[station][0], OffsetKind::Free)
            }));
        }
        Ok(Contour { label, points, is_whole: false })
    };
    (0..is_end.len()).filter(|&station| is_end[station]).map(contour).collect()
}

fn note_layout(
    grid: &Grid,
    placed: &Placed,
    [waterlines, buttocks, named]: [&[Track]; 3],
    reader: &mut Reader,
) {
    let (count, way) = (
        placed.places.iter().flatten().count(),
        if grid.stations_in_rows { "rows" } else { "columns" },
    );
    let parts = [(waterlines.len(), "waterline"), (buttocks.len(), "buttock")];
    let counted = parts
        .iter()
        .filter(|part| part.0 > 0)
        .map(|(count, word)| format!("{count} {word}{}", if *count > 1 { "s" } else { "" }));
    let lines: Vec<String> =
        counted.chain(named.iter().map(|track| format!("`{}`", track.label.shown()))).collect();
    reader.notes.read_as(if lines.len() == named.len() {
        format!("read a table of named lines at {count} stations, in {way}")
    } else {
        format!("read {count} stations, in {way}, against {}", lines.join(", "))
    });
}

/// The points of each station that has a place. Those of a raked one differ in x.
fn stations(
    grid: &Grid,
    tracks: &[Track],
    placed: &Placed,
    reader: &mut Reader,
) -> Result<Vec<Section>, Error> {
    let middle = median(placed.places.iter().flatten().copied()).unwrap_or(0.0);
    let has_names = placed.are_numbered
        || grid.lengths(reader).is_some()
        || tracks.iter().any(|track| !track.xs.is_empty());
    let has_waterlines = tracks.iter().any(|track| track.kind == OffsetKind::Waterline);
    let mut sections = Vec::new();
    for (index, ((heading, x), rake)) in
        grid.stations.iter().zip(&placed.places).zip(grid.rakes(reader)?).enumerate()
    {
        let Some(x) = *x else { continue };
        let mut points: Vec<Point> =
            tracks.iter().flat_map(|track| track.points(index, x)).collect();
        // A zero is also written for a buttock that does not reach the station.
        let widest = points
            .iter()
            .filter(|point| point.has_breadth())
            .map(|point| point.y.metres)
            .reduce(f64::max);
        let is_beyond = |point: &Point| {
            point.z.metres == 0.0 && widest.is_none_or(|widest| point.y.metres > widest)
        };
        points.retain(|point| {
            point.kind != OffsetKind::Buttock || !(has_waterlines && is_beyond(point))
        });
        if rake != 0.0 {
            lean(&mut points, rake, (x - middle).signum());
            reader.notes.assumed(format!(
                "took `{}` to lean outward by {rake} degrees, with its sheer at its position",
                heading.label.text
            ));
        }
        sections.push(Section {
            name: if has_names { heading.label.text.clone() } else { String::new() },
            x,
            points,
        });
    }
    Ok(sections)
}

fn chine_hull(
    grid: &Grid,
    named: &[Track],
    stations: &[Section],
    reader: &mut Reader,
) -> Result<Found, Error> {
    for diagonal in grid.of_kind(Line::Diagonal) {
        is_skin(&diagonal.label, reader);
    }
    let mut sections: Vec<&Section> = stations.iter().collect();
    sections.sort_by(|a, b| a.x.total_cmp(&b.x));
    let line = |track: &Track| {
        let points = sections
            .iter()
            .flat_map(|section| &section.points)
            .filter(|point| point.line == track.number);
        (track.label.name.clone(), points.copied().collect())
    };
    chines::chines(named.iter().map(line).collect(), reader)
}

/// Parts the stations that lie in one plane from the raked ends, whose points are endings.
fn sort_out(stations: Vec<Section>, reader: &mut Reader) -> Result<Measured, Error> {
    let mut measured = Measured::new(stations, Vec::new());
    let count = measured.sections.len();
    for (index, mut section) in std::mem::take(&mut measured.sections).into_iter().enumerate() {
        let is_elsewhere = |point: &Point| point.x.metres != section.x;
        let strays = section.points.iter().filter(|point| is_elsewhere(point)).count();
        if strays > 0 && (index == 0 || index + 1 == count) {
            measured.endings.extend(raked_end(&section.points));
            reader.notes.read_as(format!(
                "took the station `{}`, which is raked, as an end of the hull",
                section.name
            ));
            continue;
        }
        if 3 * strays > section.points.len() {
            let error = Error::malformed(format!(
                "the station `{}` is raked, but is not at an end of the hull",
                section.name
            ));
            return Err(error.with_help("give all its lines one position"));
        } else if strays > 0 {
            reader.notes.warn(format!(
                "the station `{}` has more than one position; took the usual one, so check its rows",
                section.name
            ));
        }
        section.points.iter_mut().for_each(|point| point.x = section.x.into());
        measured.sections.push(section);
    }
    Ok(measured)
}

/// The points of a raked end that have a position of their own and are on the hull.
fn raked_end(points: &[Point]) -> impl Iterator<Item = Point> {
    let has_positions = points.iter().any(|point| point.x.source.is_some());
    let is_stem = points.iter().all(|point| point.y.metres == 0.0);
    let is_ending = move |point: &Point| {
        let is_placed = point.x.source.is_some();
        let is_clear = matches!(point.kind, OffsetKind::Waterline | OffsetKind::Outside)
            && point.y.metres == 0.0;
        if has_positions {
            is_placed && (is_stem || point.kind != OffsetKind::Outside)
        } else {
            !is_clear || is_stem && point.kind == OffsetKind::Waterline
        }
    };
    points.iter().copied().filter(is_ending)
}

/// Warns if heights and waterlines describe different boats, as with a wrong spacing or datum.
fn check_agreement(measured: &Measured, reader: &mut Reader) {
    let most_miss = MOST_MISS * measured.half_beam();
    let misses = measured.sections.iter().flat_map(|section| {
        let buttocks = section.points.iter().filter(|point| point.kind == OffsetKind::Buttock);
        buttocks.filter_map(|buttock| distance_from(&section.points, buttock))
    });
    let is_over_a_waterline = |section: &&Section| {
        let keel = section.points.first().filter(|first| first.kind == OffsetKind::Keel);
        keel.is_some_and(|keel| {
            section
                .points
                .iter()
                .any(|point| point.has_breadth() && point.z.metres < keel.z.metres - most_miss)
        })
    };
    if median(misses) > Some(most_miss)
        || 3 * measured.sections.iter().filter(is_over_a_waterline).count()
            > measured.sections.len()
    {
        reader.notes.warn("the heights of the keel or the buttocks do not agree with the waterlines; check the spacings, the unit and what heights are measured from");
    }
}
