//! Whether labels only number their lines, and how far apart those then lie.

use hullform_kernel::Unit;

use super::Reader;
use super::headings::Heading;
use super::label::{Label, Line};
use super::numbering::Numbers;
use super::positions::{Hints, in_metres, word_for};
use super::statistics::is_in_quarters;
use super::words::Word;
use crate::length::Quantity;
use crate::{Error, ErrorKind};

/// In half-beams, the least length of a hull. Stations that span less are only numbered.
const SHORTEST: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Count {
    No,
    /// They make sense as lengths too, and are read so unless a spacing is known.
    Perhaps,
    Yes,
}

/// Whether the numbers count lines, with halves and quarters near the ends, or measure lengths.
pub(super) fn count(
    line: Line,
    numbers: &Numbers,
    labels: &[&Label],
    hints: &Hints,
    reader: &Reader,
) -> Count {
    let mut values: Vec<f64> = numbers.iter().flatten().map(|number| number.value).collect();
    values.sort_by(f64::total_cmp);
    let step = values.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::max).unwrap_or(1.0);
    let is_named = hints.are_named
        || labels
            .iter()
            .any(|label| label.number.is_some() != label.is_bare() || label.ordinal().is_some());
    let has_fractions = labels.iter().any(|label| label.text.contains(['/', '½']));
    let (first, last) = (values[0], values[values.len() - 1]);
    // Beside offsets in millimetres, positions may be in metres.
    let is_in_millimetres = reader.units.own() == Unit::Millimetre;
    let longest_unit = if is_in_millimetres { 1.0 } else { reader.units.own().metres() };
    let is_too_short =
        line == Line::Station && (last - first) * longest_unit < SHORTEST * hints.half_beam;
    let are_ordinates = line == Line::Station && step <= 1.0 && first <= 0.0;
    let are_whole = match is_named {
        true => has_fractions || step.fract() == 0.0 && step <= 20.0,
        false => hints.may_count && step == 1.0,
    };
    let has_unit = labels.iter().any(|label| label.number.is_some() && label.unit.is_some());
    let otherwise = if is_too_short { Count::Perhaps } else { Count::No };
    match () {
        _ if values.iter().any(|value| !is_in_quarters(*value)) => otherwise,
        _ if are_ordinates && is_too_short && !is_in_millimetres => Count::Yes,
        _ if are_whole && !has_unit => Count::Yes,
        _ if are_whole || are_ordinates && is_named && [10.0, 20.0].contains(&last.floor()) => {
            Count::Perhaps
        }
        _ => otherwise,
    }
}

pub(super) fn spacing(reader: &Reader, line: Line) -> Result<Option<f64>, Error> {
    let spacing = match line {
        Line::Station => reader.options.station_spacing,
        Line::Buttock => reader.options.buttock_spacing,
        _ => reader.options.waterline_spacing,
    };
    match spacing.filter(|spacing| !(*spacing > 0.0 && spacing.is_finite())) {
        Some(bad) => Err(Error::invalid_option(format!(
            "the {} spacing must be above zero, not {bad}",
            word_for(line)
        ))),
        None => Ok(spacing),
    }
}

/// The spacing that a note gives, or that follows from the length between stations 0 and 10 or 20.
pub(super) fn stated_spacing(
    reader: &mut Reader,
    line: Line,
    numbers: &Numbers,
    hints: &Hints,
) -> Option<f64> {
    let subject = match line {
        Line::Station if hints.are_frames => Word::Frame,
        Line::Station => Word::Station,
        Line::Buttock => Word::Buttock,
        _ => Word::Waterline,
    };
    let last = numbers.iter().flatten().map(|number| number.value.floor()).fold(0.0, f64::max);
    let has_zero = numbers.iter().flatten().any(|number| number.value == 0.0);
    let by_length = || {
        reader
            .facts
            .figure(Word::Lbp)
            .filter(|_| subject == Word::Station && has_zero && [10.0, 20.0].contains(&last))
    };
    let (figure, intervals) = reader
        .facts
        .spacing(subject)
        .map(|figure| (figure, 1.0))
        .or_else(|| Some((by_length()?, last)))?;
    if figure.unit.is_none() && reader.units.leaves_feet_or_inches() {
        return None;
    }
    let whole = vec![Some(Quantity::bare(0.0)), Some(figure)];
    let half_beam = hints.half_beam * intervals / last.max(1.0);
    let spacing = in_metres(reader, line, &whole, hints.unit, half_beam).places[1]? / intervals;
    reader.notes.assumed(format!(
        "took the {0} spacing from the table's notes (--{0}-spacing says otherwise)",
        word_for(line)
    ));
    Some(spacing)
}

pub(super) fn no_spacing(word: &str, headings: &[Heading]) -> Error {
    let (first, last) = (&headings[0], &headings[headings.len() - 1]);
    let cause = format!(
        "the {word}s are numbered, `{}` to `{}`, but their spacing is not given",
        first.label.text, last.label.text
    );
    let help = format!(
        "give --{word}-spacing LENGTH, or {word}-spacing in the project file; if the numbers are metres or feet, it is 1 or 1ft"
    );
    first.place.error(cause).with_kind(ErrorKind::Ambiguous).with_help(help)
}
