//! Stations that are labelled by their distance from a perpendicular, as `FP+2000` is.

use super::Reader;
use super::headings::Heading;
use super::label::{Label, Line};
use super::placing::by_numbers;
use super::positions::{Hints, Placed, check_distinct};
use super::sheet::Sheet;
use super::statistics::{disorder, extent, is_in_quarters};
use super::tokens::tokens;
use super::words::Word;
use crate::Error;
use crate::length::Quantity;

/// No overhang is longer than this share of the length between the other stations.
const LONGEST_OVERHANG: f64 = 0.5;

/// What a label such as `AP-1.5` or `2 m forward of FP` says.
struct Distance {
    perpendicular: String,
    length: Quantity,
    /// The sign of the step in x. Words leave it to the order of the stations.
    sign: Option<f64>,
}

impl Distance {
    fn of(label: &Label, sheet: &Sheet) -> Option<Self> {
        let tokens = tokens(&label.text, sheet);
        let anchor = tokens.iter().position(|token| token.is(Word::Perpendicular))?;
        let mut numbers = (0..tokens.len()).filter(|&at| tokens[at].number.is_some());
        let (at, None) = (numbers.next()?, numbers.next()) else { return None };
        // A position in a row under the label has taken the place of its own number.
        let mut length = tokens[at].number.filter(|&number| Some(number) == label.number)?;
        let sign = match tokens[at].lead.as_str() {
            _ if label.datum.contains(&Word::Perpendicular) => None,
            "+" if at == anchor + 1 => Some(1.0),
            "-" | "−" | "–" if at == anchor + 1 => Some(-1.0),
            "" if at == anchor + 1 && length.value < 0.0 => Some(-1.0),
            _ => return None,
        };
        length.value = length.value.abs();
        Some(Self { perpendicular: tokens[anchor].text.clone(), length, sign })
    }

    /// Whether the label is of the perpendicular itself.
    fn starts_at(&self, label: &Label, sheet: &Sheet) -> bool {
        tokens(&label.text, sheet).iter().any(|token| token.text == self.perpendicular)
    }
}

/// Places the stations that have numbers of their own, and then the rest from those.
pub(super) fn stations(
    reader: &mut Reader,
    headings: &[Heading],
    hints: &Hints,
) -> Result<Placed, Error> {
    let (sheet, distances) = (reader.sheet, distances(headings, reader.sheet));
    let plain: Vec<usize> = (0..headings.len()).filter(|&at| distances[at].is_none()).collect();
    let own: Vec<Heading> = plain.iter().map(|&at| headings[at].clone()).collect();
    let mut placed = by_numbers(reader, Line::Station, &own, hints)?;
    let mut known = vec![None; headings.len()];
    plain.iter().zip(&placed.places).for_each(|(&at, &place)| known[at] = place);
    let numbers = own.iter().filter_map(|heading| Some(heading.label.number?.value));
    let highest = numbers.fold(0.0, f64::max);
    placed.places.clone_from(&known);
    for (index, distance) in distances.iter().enumerate() {
        let (Some(distance), label) = (distance, &headings[index].label) else { continue };
        let length = distance.length;
        // `FP+1` may as well be one station on.
        let may_count = placed.are_numbered
            && length.unit.or(label.unit).is_none()
            && is_in_quarters(length.value)
            && length.value <= highest;
        placed.places[index] = reader.position_of(label).or_else(|| {
            let anchor = plain.iter().find(|&&at| distance.starts_at(&headings[at].label, sheet));
            let start = known[*anchor.filter(|_| !may_count)?]?;
            let unit = label.unit.or(placed.unit);
            let unit = unit.unwrap_or_else(|| reader.units.unit(length, hints.unit));
            let x = step(&known, index, start, length.metres(unit), distance.sign)?;
            reader.notes.assumed(format!(
                "took `{0}` to lie at x = {x:.3} m (--position \"{0}=LENGTH\" says otherwise)",
                label.text
            ));
            Some(x)
        });
        if placed.places[index].is_none() {
            reader.warn_unplaced(label);
        }
    }
    check_distinct(&placed.places, headings, "station")?;
    Ok(placed)
}

/// The distance that each label gives, unless its number serves as it stands: that of `FP-10`
/// after station 9, or of `AP+5` where all stations are measured so.
fn distances(headings: &[Heading], sheet: &Sheet) -> Vec<Option<Distance>> {
    let labels: Vec<&Label> = headings.iter().map(|heading| &heading.label).collect();
    let found: Vec<_> = labels.iter().map(|label| Distance::of(label, sheet)).collect();
    let plain = || labels.iter().zip(&found).map(|(label, own)| own.is_none().then_some(*label));
    let numbers: Vec<Option<f64>> = plain().map(|label| Some(label?.number?.value)).collect();
    let has_numbers = numbers.iter().flatten().count() > 1;
    let has_plus = labels.iter().any(|label| label.is_signed);
    let stands = |index: usize, distance: &Distance| {
        if !has_numbers {
            let first = found.iter().flatten().next();
            return first.is_some_and(|first| first.perpendicular == distance.perpendicular);
        }
        let is_minus = distance.sign == Some(-1.0) && (has_plus || !labels[index].is_dashed);
        let number = if is_minus { -distance.length.value } else { distance.length.value };
        !plain().flatten().any(|label| distance.starts_at(label, sheet))
            && distance.length.unit.is_none_or(|_| plain().flatten().any(|label| label.is_length))
            && keeps_order(&numbers, index, number)
            && is_near_the_rest(&numbers, number)
    };
    let distance = |index: usize| {
        Distance::of(labels[index], sheet).filter(|distance| !stands(index, distance))
    };
    (0..labels.len()).map(distance).collect()
}

/// The one x at this length from `start` that leaves the stations in their order.
fn step(
    places: &[Option<f64>],
    index: usize,
    start: f64,
    length: f64,
    sign: Option<f64>,
) -> Option<f64> {
    let known = || places.iter().flatten().copied();
    let span = extent(known());
    let mut fitting = [1.0, -1.0]
        .into_iter()
        .filter(|&side| sign.is_none_or(|sign| sign == side))
        .map(|side| start + side * length)
        .filter(|&x| extent(known().chain([x])) <= (1.0 + LONGEST_OVERHANG) * span)
        .filter(|&x| keeps_order(places, index, x));
    fitting.next().filter(|_| fitting.next().is_none())
}

fn keeps_order(values: &[Option<f64>], index: usize, new: f64) -> bool {
    let mut with_new = values.to_vec();
    with_new[index] = Some(new);
    let slips = |all: &[Option<f64>]| disorder(&Vec::from_iter(all.iter().flatten().copied()));
    slips(&with_new) <= slips(values)
}

fn is_near_the_rest(values: &[Option<f64>], new: f64) -> bool {
    let values: Vec<f64> = values.iter().flatten().copied().collect();
    let longest = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    // Twice the step, so that rounding or a longer last one does not matter.
    values.iter().any(|value| (value - new).abs() <= 2.0 * longest)
}
