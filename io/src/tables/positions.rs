//! Where stations, waterlines and buttocks lie, from labels that may be lengths or only numbers.

use hullform_kernel::Unit;

use super::Reader;
use super::label::{Label, Line};
use super::lattice::Heading;
use crate::length::Quantity;
use crate::{Error, ErrorKind};

/// What the rest of the table says about a set of labels.
#[derive(Clone, Copy, Default)]
pub(super) struct Hints {
    /// A heading such as `x` makes them lengths.
    pub(super) are_lengths: bool,
    /// A heading such as `station` makes whole numbers a count.
    pub(super) are_named: bool,
    /// Even with no such heading, 0, 1, 2 and so on are a count.
    pub(super) may_count: bool,
    pub(super) unit: Option<Unit>,
}

/// The position of each line in metres, and whether they were only numbered.
pub(super) fn positions(
    reader: &mut Reader,
    line: Line,
    headings: &[&Heading],
    hints: Hints,
) -> Result<(Vec<f64>, bool), Error> {
    let (word, spacing) = match line {
        Line::Station => ("station", reader.options.station_spacing),
        Line::Buttock => ("buttock", reader.options.buttock_spacing),
        _ => ("waterline", reader.options.waterline_spacing),
    };
    let numbers = numbers(headings, word, reader)?;
    let are_lengths = hints.are_lengths || headings.iter().any(|heading| heading.label.is_length);
    let is_numbered = !are_lengths && (spacing.is_some() || is_count(&numbers, headings, hints));
    let places: Vec<f64> = match spacing {
        Some(spacing) if !(spacing > 0.0 && spacing.is_finite()) => {
            return Err(Error::invalid_option(format!(
                "the {word} spacing must be above zero, not {spacing}"
            )));
        }
        Some(spacing) if is_numbered => {
            reader.notes.read_as(format!(
                "placed each {word} at its number times {} m",
                (spacing * 1e6).round() / 1e6
            ));
            numbers.iter().map(|number| number.value * spacing).collect()
        }
        None if is_numbered => {
            let (first, last) = (headings[0], headings[headings.len() - 1]);
            let cause = format!(
                "the {word}s are numbered, `{}` to `{}`, but their spacing is not given",
                first.label.text, last.label.text
            );
            let help = format!(
                "give --{word}-spacing LENGTH, or {word}-spacing in the project file; if the numbers are metres, the spacing is 1"
            );
            return Err(first.place.error(cause).with_kind(ErrorKind::Ambiguous).with_help(help));
        }
        _ => {
            if spacing.is_some() && !headings.is_empty() {
                reader.notes.skipped(format!(
                    "the table places its own {word}s, so --{word}-spacing was not used"
                ));
            }
            let place = |(&number, heading): (&Quantity, &&Heading)| {
                reader.units.position(number, heading.label.unit.or(hints.unit))
            };
            numbers.iter().zip(headings).map(place).collect()
        }
    };
    check_distinct(&places, headings, word)?;
    Ok((places, is_numbered))
}

/// A line that comes twice is a typo, and either choice between the two would be a guess.
pub(super) fn check_distinct(
    places: &[f64],
    headings: &[&Heading],
    word: &str,
) -> Result<(), Error> {
    match (1..places.len()).find(|&index| places[..index].contains(&places[index])) {
        Some(index) => Err(headings[index]
            .place
            .error(format!(
                "the {word} `{}` lies at the same place as an earlier one",
                headings[index].label.text
            ))
            .with_help("correct its label, or delete one of the two")),
        None => Ok(()),
    }
}

fn numbers(headings: &[&Heading], word: &str, reader: &mut Reader) -> Result<Vec<Quantity>, Error> {
    let number = |index: usize| Some(headings.get(index)?.label.number?.value);
    let one = |(index, heading): (usize, &&Heading)| {
        let label: &Label = &heading.label;
        if let Some(number) = label.number.filter(|_| {
            label.is_understood() || word == "station" && !label.text.starts_with(char::is_numeric)
        }) {
            return Ok(number);
        }
        // A perpendicular stands one step beyond the numbered stations.
        let inward = if index == 0 { [1, 2] } else { [index - 1, index.wrapping_sub(2)] };
        let is_end = (index == 0 || index + 1 == headings.len()) && label.has_any("ap fp");
        if let (true, Some(near), Some(far)) = (is_end, number(inward[0]), number(inward[1])) {
            let value = 2.0 * near - far;
            reader.notes.assumed(format!("took `{}` as {word} {value}", label.text));
            return Ok(Quantity::bare(value));
        }
        let help = match word {
            "station" => {
                "label it with a number, or add a line headed x that gives each station's position"
            }
            "waterline" => "label it with its height, as in `WL z=1.5`",
            _ => "label it with its half-breadth, as in `buttock y=0.5`",
        };
        Err(heading
            .place
            .error(format!("`{}` does not say where this {word} lies", label.text))
            .with_kind(ErrorKind::Ambiguous)
            .with_help(help))
    };
    headings.iter().enumerate().map(one).collect()
}

/// Whether the numbers count lines, with halves and quarters near the ends, or measure lengths.
fn is_count(numbers: &[Quantity], headings: &[&Heading], hints: Hints) -> bool {
    let mut values: Vec<f64> = numbers.iter().map(|number| number.value).collect();
    values.sort_by(f64::total_cmp);
    let step = values.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::max).unwrap_or(1.0);
    let are_quarters =
        !values.is_empty() && values.iter().all(|value| (4.0 * value).fract() == 0.0);
    let is_named = hints.are_named || headings.iter().any(|heading| !heading.label.is_bare());
    let has_fractions = headings.iter().any(|heading| heading.label.text.contains(['/', '½']));
    are_quarters
        && if is_named {
            has_fractions || step.fract() == 0.0 && step <= 20.0
        } else {
            hints.may_count && step == 1.0
        }
}
