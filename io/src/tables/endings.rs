//! Where waterlines end: blocks headed `Stem profile` and `Stern profile`, and rows of contours.

use std::ops::Range;

use hullform_kernel::Unit;
use hullform_kernel::model::OffsetKind;

use super::Reader;
use super::label::{Label, Line, Measure};
use super::measured::{Measured, Point, Section, value_in};
use super::row::{Place, Row, is_blank};
use super::sheet::Sheet;
use super::tracks::Track;
use super::words::Word;
use crate::Error;

/// No waterline runs on past the end stations by more than this share of the length between them.
const FURTHEST: f64 = 0.25;
/// An ending may miss the stations between which its waterline closes by this share of that length.
const SLACK: f64 = 0.005;
/// The share of its endings that must fit, to believe a contour as it stands and from another origin.
const LEAST_FITTING: [f64; 2] = [0.5, 0.75];

/// A block of rows under a title such as `Stem profile`.
#[derive(Clone)]
pub(super) struct Profile {
    title: Label,
    /// The columns of z, x and y, each with its heading.
    columns: [Option<(usize, Label)>; 3],
    pub(super) rows: Vec<Row>,
}

/// Endings as a table gives them.
pub(super) struct Contour {
    pub(super) label: Label,
    pub(super) points: Vec<Point>,
    /// Whether it gives x, y and z of each, which then need no checking.
    pub(super) is_whole: bool,
}

/// Takes the profiles out of a sheet, so that the rest is read without them.
pub(super) fn take_profiles(sheet: &mut Sheet) -> Vec<Profile> {
    let mut profiles = Vec::new();
    for index in 0..sheet.rows.len() {
        let titles = titles(&sheet.rows[index], sheet);
        let found: Vec<(Profile, usize)> = titles
            .into_iter()
            .filter_map(|(title, columns)| profile(title, columns, &sheet.rows[index + 1..], sheet))
            .collect();
        if let Some(count) = found.iter().map(|found| found.1).max() {
            sheet.rows[index..=index + count].iter_mut().for_each(|row| row.cells.clear());
            profiles.extend(found.into_iter().map(|found| found.0));
        }
    }
    profiles
}

/// The titles in a row that has nothing else, each with the columns that it stands over.
fn titles(row: &Row, sheet: &Sheet) -> Vec<(Label, Range<usize>)> {
    if row.cells.is_empty()
        || row
            .texts()
            .any(|text| text.starts_with(|sign: char| sign.is_ascii_digit() || sign == '-'))
    {
        return Vec::new();
    }
    let starts: Vec<usize> =
        (0..row.cells.len()).filter(|&column| !row.cell(column).is_empty()).collect();
    let title = |(index, &start): (usize, &usize)| {
        (
            Label::new(row.cell(start), sheet),
            start..starts.get(index + 1).copied().unwrap_or(usize::MAX),
        )
    };
    let titles: Vec<_> = if sheet.is_prose(row) {
        vec![(Label::new(&row.joined(), sheet), 0..usize::MAX)]
    } else {
        starts.iter().enumerate().map(title).collect()
    };
    if titles.iter().all(|(label, _)| label.line == Some(Line::End)) { titles } else { Vec::new() }
}

/// The profile in the rows under a title, and how many of them it takes.
fn profile(
    title: Label,
    range: Range<usize>,
    below: &[Row],
    sheet: &Sheet,
) -> Option<(Profile, usize)> {
    let filled = |row: &Row| {
        (range.start..range.end.min(row.cells.len()))
            .filter(|&column| !row.cell(column).is_empty())
            .collect::<Vec<_>>()
    };
    let mut rows = below.iter().zip(1..).filter(|(row, _)| !row.texts().all(is_blank)).peekable();
    let &(first, _) = rows.peek()?;
    let headings: Vec<(usize, Label)> = filled(first)
        .into_iter()
        .map(|column| (column, Label::new(first.cell(column), sheet)))
        .collect();
    let find = |measure| {
        headings
            .iter()
            .find(|(_, label)| label.measure() == Some(measure) && label.number.is_none())
            .cloned()
    };
    let columns = if headings.iter().all(|(_, label)| label.is_bare())
        && title.has(Word::Profile)
        && headings.len() <= 3
    {
        [0, 1, 2].map(|index| Some((headings.get(index)?.0, Label::default())))
    } else {
        rows.next();
        let by_waterline = || {
            headings
                .iter()
                .find(|(_, label)| label.line == Some(Line::Waterline) && label.is_group())
                .cloned()
        };
        [find(Measure::Height).or_else(by_waterline), find(Measure::Length), find(Measure::Breadth)]
    };
    let (z, x) = (columns[0].as_ref()?.0, columns[1].as_ref()?.0);
    let is_row = |(row, _): &(&Row, usize)| {
        let is_level = || {
            Some(Label::new(row.cell(z), sheet)).is_some_and(|label| {
                label.number.is_some() || label.is_named() || label.has(Word::Design)
            })
        };
        filled(row).len() <= headings.len() + 1
            && !row.is_comment()
            && (sheet.is_value(row.cell(z)) || sheet.is_value(row.cell(x)) && is_level())
    };
    let rows: Vec<(&Row, usize)> = rows.take_while(is_row).collect();
    let count = rows.last()?.1;
    Some((
        Profile { title, columns, rows: rows.into_iter().map(|(row, _)| row.clone()).collect() },
        count,
    ))
}

/// The sheet's profiles in metres. `along` is the unit of the stations' positions.
pub(super) fn profiles(
    waterlines: &[Track],
    along: Option<Unit>,
    reader: &mut Reader,
) -> Result<Vec<Contour>, Error> {
    let (sheet, own) = (reader.sheet, reader.units.own());
    let mut contours = Vec::new();
    for Profile { title, columns, rows } in reader.profiles {
        let mut points = Vec::new();
        for row in rows {
            let mut value = |axis: usize, usual: Unit| {
                let Some((column, heading)) =
                    columns[axis].as_ref().filter(|(column, _)| !is_blank(row.cell(*column)))
                else {
                    return Ok(None);
                };
                let place = Place { row, column: *column };
                let (span, number) = sheet.whole(place)?;
                let unit = heading
                    .unit
                    .or(title.unit)
                    .map_or(usual, |unit| reader.units.unit(number, Some(unit)));
                Ok::<_, Error>(Some(value_in(unit, place, (span, number))))
            };
            let Some(x) = value(1, along.unwrap_or(own))? else { continue };
            let y = value(2, own)?.unwrap_or_default().abs();
            let Some((column, heading)) = &columns[0] else { continue };
            let label = Label::new(row.cell(*column), sheet);
            let is_named = heading.measures.is_empty() || !label.is_bare();
            let named = waterlines
                .iter()
                .find(|track| is_named && track.label.key() == label.key())
                .and_then(|track| Track::first(&track.zs, 0));
            let z = if named.is_none() && label.is_bare() {
                value(0, own)?
            } else {
                named.map(Into::into)
            };
            match z {
                Some(z) => points.push(Point::new(x, y, z, OffsetKind::Free)),
                None => reader.notes.warn(format!(
                    "left out line {} of `{}`, which gives no height; add its z",
                    row.line, title.text
                )),
            }
        }
        let is_whole = columns[2].is_some()
            && columns[1].as_ref().is_some_and(|(_, heading)| heading.datum.is_empty())
            && title.datum.is_empty();
        contours.push(Contour { label: title.clone(), points, is_whole });
    }
    Ok(contours)
}

/// Adds contours to the hull. Their x may be from the stations' origin, or out or in from an end
/// station or a perpendicular: whichever ends each waterline where its half-breadths run out.
pub(super) fn add_contours(measured: &mut Measured, contours: Vec<Contour>, reader: &mut Reader) {
    for Contour { label, mut points, is_whole } in
        contours.into_iter().filter(|contour| !contour.points.is_empty())
    {
        if !is_whole {
            let Some((origin, sign)) = origin(measured, &points, reader.sheet) else {
                reader.notes.warn(format!("left out `{}`, whose positions do not fit the waterlines; give them as x, from the stations' origin", label.text));
                continue;
            };
            if (origin, sign) != (0.0, 1.0) {
                reader.notes.assumed(format!(
                    "took `{}` as measured from x = {origin:.3} m toward {} x",
                    label.text,
                    if sign > 0.0 { "greater" } else { "lesser" }
                ));
            }
            points.iter_mut().for_each(|point| point.x = point.x.mapped(sign, origin));
            // A zero that lies within its waterline stands for no ending.
            let is_outside = |point: &Point| {
                closing(measured, point.z.metres)
                    .is_some_and(|gaps| gaps.iter().any(|gap| gap.contains(&0.0)))
            };
            points.retain(|point| point.x.metres != 0.0 || is_outside(point));
            for point in points.iter_mut().filter(|point| point.y.source.is_none()) {
                point.y =
                    square_breadth(measured, point, label.has(Word::Transom)).unwrap_or(0.0).into();
            }
        }
        reader.notes.read_as(format!("read {} endings from `{}`", points.len(), label.text));
        measured.endings.extend(points);
    }
    let values: Vec<_> = measured.endings.iter().flat_map(Point::values).collect();
    reader.warn_of_impossible(values);
}

fn origin(measured: &Measured, points: &[Point], sheet: &Sheet) -> Option<(f64, f64)> {
    let [first, .., last] = &measured.sections[..] else { return None };

    let gaps: Vec<(f64, [Range<f64>; 2])> = points
        .iter()
        .filter(|point| point.x.metres != 0.0)
        .filter_map(|point| Some((point.x.metres, closing(measured, point.z.metres)?)))
        .collect();
    let fitting = |&(origin, sign): &(f64, f64)| {
        let at_end = |end: usize| {
            gaps.iter().filter(|(x, gaps)| gaps[end].contains(&(origin + sign * x))).count()
        };
        at_end(0).max(at_end(1)) as f64 / gaps.len() as f64
    };
    let own = (0.0, 1.0);
    if gaps.is_empty() || fitting(&own) >= LEAST_FITTING[1] {
        return Some(own);
    }
    let is_perpendicular = |section: &&Section| {
        let label = Label::new(&section.name, sheet);
        label.has(Word::Perpendicular)
            || label.number.is_some_and(|number| [0.0, 10.0, 20.0].contains(&number.value))
    };
    let origins = measured.sections.iter().filter(is_perpendicular).chain([first, last]);
    let choices = origins.flat_map(|section| [(section.x, 1.0), (section.x, -1.0)]).rev();
    choices
        .max_by(|a, b| fitting(a).total_cmp(&fitting(b)))
        .filter(|best| fitting(best) >= LEAST_FITTING[1])
        .or((fitting(&own) > LEAST_FITTING[0]).then_some(own))
}

fn breadth_at(section: &Section, z: f64) -> Option<f64> {
    let is_level =
        |point: &&Point| point.has_breadth() && (point.z.metres - z).abs() <= 1e-6 * z.abs();
    section.points.iter().filter(is_level).map(|point| point.y.metres).reduce(f64::max)
}

/// The stretch of x at each end of the hull within which the waterline at `z` closes.
fn closing(measured: &Measured, z: f64) -> Option<[Range<f64>; 2]> {
    let sections = &measured.sections;
    let length = sections.last()?.x - sections[0].x;
    let has_breadth = |section: &Section| breadth_at(section, z).is_some();
    let (first, last) =
        (sections.iter().position(has_breadth)?, sections.iter().rposition(has_breadth)?);
    let before = first
        .checked_sub(1)
        .map_or(sections[first].x - FURTHEST * length, |index| sections[index].x);
    let after =
        sections.get(last + 1).map_or(sections[last].x + FURTHEST * length, |section| section.x);
    let slack = SLACK * length;
    Some([before - slack..sections[first].x + slack, sections[last].x - slack..after + slack])
}

/// The half-breadth of a waterline that ends square, on a transom. It does if it ends too soon
/// after its last station to have closed in a curve of no more than the half-beam's radius.
fn square_breadth(measured: &Measured, ending: &Point, is_transom: bool) -> Option<f64> {
    let x = ending.x.metres;
    let mut crossings: Vec<(f64, f64)> = measured
        .sections
        .iter()
        .filter_map(|section| Some((section.x, breadth_at(section, ending.z.metres)?)))
        .collect();
    crossings.sort_by(|a, b| (a.0 - x).abs().total_cmp(&(b.0 - x).abs()));
    let [(near, breadth), (far, next), ..] = crossings[..] else { return None };
    let is_square = is_transom || 4.0 * (x - near).abs() * measured.half_beam() < breadth * breadth;
    is_square.then(|| (breadth + (breadth - next) * (x - near) / (near - far)).max(0.0))
}
