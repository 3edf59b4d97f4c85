//! Distances along diagonals as points, once the plane of each is known.

use hullform_kernel::model::OffsetKind;

use super::Reader;
use super::girth::{distance_from, insert};
use super::grid::Grid;
use super::label::{Line, Measure, measure_of};
use super::measured::{Measured, Point};
use super::statistics::median;
use super::tokens::{Token, tokens};
use super::words::Word;
use crate::Error;

/// A line whose points mostly miss their stations by more than this share of the half-beam has been
/// misplaced. The chords between offsets miss a station by less.
pub(super) const MOST_MISS: f64 = 0.06;

/// The height at which a diagonal leaves the centreplane, and the degrees by which it falls.
type Plane = (f64, f64);

/// Adds the diagonals to stations that are in order and upright. `base` is what heights were taken from
/// to make them so, and `first` the first free number for a line.
pub(super) fn add_diagonals(
    grid: &Grid,
    xs: &[Option<f64>],
    measured: &mut Measured,
    base: Option<f64>,
    first: usize,
    reader: &mut Reader,
) -> Result<(), Error> {
    let most_miss = MOST_MISS * measured.half_beam();
    for (series, line) in grid.of_kind(Line::Diagonal).zip(first..) {
        let (name, own) = (&series.label.text, tokens(&series.label.text, reader.sheet));
        let flagged = reader
            .options
            .diagonals
            .iter()
            .find(|(other, ..)| identity(&tokens(other, reader.sheet)).0 == identity(&own).0);
        reader.unmatched.retain(|other| Some(other) != flagged.map(|flagged| &flagged.0));
        let Some((height, degrees)) = flagged
            .map(|&(_, height, degrees)| (height, degrees))
            .or_else(|| stated_plane(&own, reader))
        else {
            reader.notes.warn(format!("left out `{name}`, since the table does not say where its plane lies; --diagonal-at \"{name}=HEIGHT,ANGLE\" places it"));
            continue;
        };
        let height = base.map_or(height, |base| base - height);
        let (sin, cos) = degrees.to_radians().sin_cos();
        let mut found = Vec::new();
        for (distances, x) in
            grid.values(series, Measure::Breadth, None, reader)?.into_iter().zip(xs)
        {
            let Some(section) = measured.sections.iter().position(|section| Some(section.x) == *x)
            else {
                continue;
            };
            for distance in distances.into_iter().filter(|distance| distance.metres > 0.0) {
                let point = Point::new(
                    measured.sections[section].x,
                    distance.mapped(cos, 0.0),
                    distance.mapped(-sin, height),
                    OffsetKind::Diagonal,
                );
                found.push((
                    section,
                    Point {
                        line: u16::try_from(line).ok(),
                        diagonal_height: Some(height),
                        ..point
                    },
                ));
            }
        }
        let miss = median(found.iter().filter_map(|(section, point)| {
            distance_from(&measured.sections[*section].points, point)
        }));
        if let Some(miss) = miss.filter(|&miss| miss > most_miss) {
            reader.notes.warn(format!("left out `{name}`, which misses the stations by about {miss:.3} m; check where its plane lies, and give it with --diagonal-at"));
            continue;
        }
        found
            .into_iter()
            .for_each(|(section, point)| insert(&mut measured.sections[section].points, point));
    }
    Ok(())
}

/// The number or letter by which a diagonal goes, and what is said after that.
fn identity(tokens: &[Token]) -> (Option<&str>, &[Token]) {
    let rest =
        &tokens[tokens.iter().position(|token| token.is(Word::Diagonal)).map_or(0, |at| at + 1)..];
    match rest {
        [first, after @ ..]
            if first.number.is_some_and(|number| number.unit.is_none())
                || first.text.len() <= 3 && measure_of(first).is_none() =>
        {
            (Some(&first.text), after)
        }
        _ => (None, rest),
    }
}

/// The plane that the label gives, or else a note that starts with the same diagonal.
fn stated_plane(label: &[Token], reader: &Reader) -> Option<Plane> {
    let notes = reader
        .facts
        .0
        .iter()
        .filter(|note| note.first().is_some_and(|first| first.is(Word::Diagonal)));
    let mut said = [label]
        .into_iter()
        .chain(notes.map(Vec::as_slice))
        .map(identity)
        .filter(|said| said.0 == identity(label).0);
    said.find_map(|(_, rest)| plane(rest, reader))
}

/// From a height and an angle, or from a height and the half-breadth at which it reaches height zero.
fn plane(tokens: &[Token], reader: &Reader) -> Option<Plane> {
    let numbers: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].number.is_some()).collect();
    let [first, second] = numbers[..] else { return None };
    let is_angle = |at: usize| {
        tokens.get(at + 1).is_some_and(|next| next.is(Word::Degrees))
            || at > 0 && tokens[at - 1].is(Word::Rake)
    };
    let is_breadth = first > 0 && measure_of(&tokens[first - 1]) == Some(Measure::Breadth);
    let (height, other) =
        if is_angle(first) || is_breadth { (second, first) } else { (first, second) };
    let metres = |at: usize| Some(tokens[at].number?.metres(reader.units.own()));
    let degrees = if is_angle(other) {
        tokens[other].number?.value
    } else {
        metres(height)?.abs().atan2(metres(other)?).to_degrees()
    };
    (degrees.abs() < 90.0).then_some((metres(height)?, degrees))
}
