//! Where stations, waterlines and buttocks lie, from labels that may be lengths or only numbers.

use hullform_kernel::Unit;

use super::flags::Flag;
use super::headings::Heading;
use super::label::{Label, Line};
use super::numbering::{Numbers, count_design, numbers, sign_about_design};
use super::statistics::{extent, is_in_quarters};
use super::words::Word;
use super::{Reader, perpendiculars};
use crate::length::Quantity;
use crate::{Error, ErrorKind};

/// In half-beams, the least length of a hull. Stations that span less are only numbered.
const SHORTEST: f64 = 3.0;
/// In half-beams, what stations and what waterlines can span. Beyond these, their unit is not the
/// offsets'.
const SPANS: [[f64; 2]; 2] = [[0.5, 200.0], [0.02, 30.0]];
/// The same for numbers that could be feet or inches, and are twelve times apart as the two.
const SPANS_IN_FEET: [f64; 2] = [36.0, 8.0];

/// What the rest of the table says about a set of labels.
#[derive(Clone, Default)]
pub(super) struct Hints {
    /// A heading such as `x` makes them lengths.
    pub(super) are_lengths: bool,
    /// A heading such as `station` makes whole numbers a count.
    pub(super) are_named: bool,
    /// They are building frames, which have a spacing of their own.
    pub(super) are_frames: bool,
    /// Even with no such heading, 0, 1, 2 and so on are a count.
    pub(super) may_count: bool,
    /// The table's heights are from a base line, whatever its waterlines are from.
    pub(super) has_base: bool,
    pub(super) unit: Option<Unit>,
    /// Zero if it is not known.
    pub(super) half_beam: f64,
    /// The sum of each waterline's half-breadths.
    pub(super) breadths: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Placed {
    /// In metres. A line that could not be placed has been warned of.
    pub(super) places: Vec<Option<f64>>,
    pub(super) are_numbered: bool,
    /// The unit of bare positions, if there were any.
    pub(super) unit: Option<Unit>,
}

fn word_for(line: Line) -> &'static str {
    match line {
        Line::Station => "station",
        Line::Buttock => "buttock",
        _ => "waterline",
    }
}

pub(super) fn positions(
    reader: &mut Reader,
    line: Line,
    headings: &[Heading],
    hints: &Hints,
) -> Result<Placed, Error> {
    if line == Line::Station {
        perpendiculars::stations(reader, headings, hints)
    } else {
        by_numbers(reader, line, headings, hints)
    }
}

/// Places lines by the numbers in their labels.
pub(super) fn by_numbers(
    reader: &mut Reader,
    line: Line,
    headings: &[Heading],
    hints: &Hints,
) -> Result<Placed, Error> {
    let labels: Vec<&Label> = headings.iter().map(|heading| &heading.label).collect();
    let mut numbers = numbers(line, headings, reader)?;
    let mut given: Vec<Option<f64>> =
        labels.iter().map(|label| reader.position_of(label)).collect();
    let design = labels.iter().position(|label| label.has(Word::Design) && label.number.is_none());
    let is_about_design =
        line == Line::Waterline && sign_about_design(&mut numbers, &labels, &hints.breadths);
    let mut lift = 0.0;
    if is_about_design {
        let flagged = design
            .and_then(|index| given[index].take())
            .or_else(|| reader.position_of(&Label::new("LWL", reader.sheet)));
        let lies_below = numbers.iter().flatten().any(|number| number.value < 0.0);
        lift = flagged
            .or_else(|| {
                (hints.has_base && lies_below).then(|| height_of_design(reader, &headings[0]))
            })
            .unwrap_or(0.0);
    } else if let Some(index) = design {
        given[index] = given[index].or_else(|| stated_draft(reader));
    }
    // One length among counts, as in `WL 1, WL 2, WL 3, DWL 5.2 m`, does not make them lengths.
    let lengths = labels.iter().filter(|label| label.is_length).count();
    let is_odd = |index: usize| {
        labels[index].is_length
            && labels[index].has(Word::Design)
            && lengths == 1
            && labels.len() > 2
    };
    for index in (0..labels.len()).filter(|&index| is_odd(index) && !is_about_design) {
        let number = numbers[index].take();
        given[index] = given[index]
            .or(number.map(|number| number.metres(reader.units.unit(number, hints.unit))));
    }
    let are_lengths = hints.are_lengths
        || (0..labels.len()).any(|index| labels[index].is_length && numbers[index].is_some());
    let spacing = spacing(reader, line)?;
    if numbers.iter().any(Option::is_some) {
        // Whether it is applied or not, a note below says so.
        reader.used.push(match line {
            Line::Station => Flag::StationSpacing,
            Line::Buttock => Flag::ButtockSpacing,
            _ => Flag::WaterlineSpacing,
        });
    }
    let may_be_numbered = !are_lengths && numbers.iter().any(Option::is_some);
    let count = match spacing {
        _ if !may_be_numbered => Count::No,
        Some(_) => Count::Yes,
        None => count(line, &numbers, &labels, hints, reader),
    };
    let stated = |reader: &mut Reader| stated_spacing(reader, line, &numbers, hints);
    let known = if count == Count::No { None } else { spacing.or_else(|| stated(reader)) };
    let are_numbered = count == Count::Yes || known.is_some();
    if count == Count::Perhaps && !are_numbered {
        reader.notes.warn(format!(
            "took the {0}s' labels as lengths; if they only number them, give --{0}-spacing",
            word_for(line)
        ));
    }
    let mut placed = if are_numbered {
        if design.is_some_and(|index| given[index].is_none()) {
            count_design(&mut numbers, &labels, reader);
        }
        let spacing = known.unwrap_or_else(|| {
            reader.missing.push(no_spacing(word_for(line), headings));
            1.0
        });
        reader.notes.read_as(format!(
            "placed each {} at its number times {} m",
            word_for(line),
            (spacing * 1e6).round() / 1e6
        ));
        Placed {
            places: numbers.iter().map(|number| Some(number.as_ref()?.value * spacing)).collect(),
            are_numbered,
            unit: None,
        }
    } else {
        if spacing.is_some() && numbers.iter().any(Option::is_some) {
            reader.notes.skipped(format!(
                "the table places its own {0}s, so --{0}-spacing was not used",
                word_for(line)
            ));
        }
        let siblings = numbers
            .iter()
            .flatten()
            .find_map(|number| number.unit.filter(|_| number.eighths.is_none()));
        let own = labels
            .iter()
            .zip(&numbers)
            .find_map(|(label, number)| number.and(label.position_unit.or(label.unit)));
        in_metres(
            reader,
            line,
            &numbers,
            own.or(siblings).or(labels.first().and_then(|label| label.block_unit)).or(hints.unit),
            hints.half_beam,
        )
    };
    for ((place, given), label) in placed.places.iter_mut().zip(given).zip(&labels) {
        *place = given.or(place.map(|place| place + lift));
        if place.is_none() {
            reader.warn_unplaced(label);
        }
    }
    check_distinct(&placed.places, headings, word_for(line))?;
    Ok(placed)
}

/// Positions in the unit that they are said to have, unless only another makes a boat's shape.
pub(super) fn in_metres(
    reader: &mut Reader,
    line: Line,
    numbers: &Numbers,
    heading: Option<Unit>,
    half_beam: f64,
) -> Placed {
    let bare: Vec<Quantity> =
        numbers.iter().flatten().copied().filter(|number| number.unit.is_none()).collect();
    let Some(&sample) = bare.iter().find(|number| number.value != 0.0) else {
        return Placed {
            places: numbers
                .iter()
                .map(|number| number.map(|number| number.metres(Unit::Metre)))
                .collect(),
            ..Placed::default()
        };
    };
    let said = reader.units.unit(sample, heading);
    let span = extent(bare.iter().map(|number| number.metres(said))) / half_beam;
    let kind = usize::from(line != Line::Station);
    let could_be_inches = reader.units.leaves_feet_or_inches() && heading.is_none();
    let unit = match said {
        _ if !span.is_normal() => said,
        Unit::Foot if could_be_inches && span > SPANS_IN_FEET[kind] => Unit::Inch,
        Unit::Millimetre if span < SPANS[kind][0] => Unit::Metre,
        Unit::Metre
            if span > SPANS[kind][1] && bare.iter().all(|number| number.value.fract() == 0.0) =>
        {
            Unit::Millimetre
        }
        _ => said,
    };
    if unit != said || could_be_inches {
        reader.notes.assumed(format!(
            "took the {}s' positions in {unit}, which suits the beam",
            word_for(line)
        ));
    }
    Placed {
        places: numbers.iter().map(|number| number.map(|number| number.metres(unit))).collect(),
        are_numbered: false,
        unit: Some(unit),
    }
}

fn spacing(reader: &Reader, line: Line) -> Result<Option<f64>, Error> {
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
fn stated_spacing(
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

fn stated_draft(reader: &mut Reader) -> Option<f64> {
    let figure = reader.facts.figure(Word::Draft)?;
    let own = reader.units.own();
    let draft = figure.metres(if own == Unit::Millimetre && figure.value < 100.0 {
        Unit::Metre
    } else {
        own
    });
    reader.notes.assumed(format!(
        "took the design waterline at the draft in the table's notes, {draft:.3} m"
    ));
    Some(draft)
}

fn height_of_design(reader: &mut Reader, first: &Heading) -> f64 {
    stated_draft(reader).unwrap_or_else(|| {
        let error = first
            .place
            .error("the waterlines are measured from the LWL, but the heights from a base line");
        reader.missing.push(
            error
                .with_kind(ErrorKind::Ambiguous)
                .with_help("give --position LWL=HEIGHT, its height above that base"),
        );
        0.0
    })
}

fn no_spacing(word: &str, headings: &[Heading]) -> Error {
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

/// A line that comes twice is a typo, and either choice between the two would be a guess.
pub(super) fn check_distinct(
    places: &[Option<f64>],
    headings: &[Heading],
    word: &str,
) -> Result<(), Error> {
    match (1..places.len())
        .find(|&index| places[index].is_some() && places[..index].contains(&places[index]))
    {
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

#[derive(Clone, Copy, PartialEq)]
enum Count {
    No,
    /// They make sense as lengths too, and are read so unless a spacing is known.
    Perhaps,
    Yes,
}

/// Whether the numbers count lines, with halves and quarters near the ends, or measure lengths.
fn count(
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

impl Reader<'_> {
    /// Where `--position` puts a line.
    pub(super) fn position_of(&mut self, label: &Label) -> Option<f64> {
        let is_it = |name: &str| {
            let other = Label::new(name, self.sheet);
            other.key() == label.key()
                || [&other, label]
                    .iter()
                    .all(|label| label.has(Word::Design) && label.number.is_none())
        };
        let (name, place) = self.options.positions.iter().find(|(name, _)| is_it(name))?;
        self.unmatched.retain(|other| other != name);
        Some(*place)
    }

    pub(super) fn warn_unplaced(&mut self, label: &Label) {
        self.notes.add_once(format!("left out `{0}`, since the table does not say where it lies; --position \"{0}=LENGTH\" places it", label.text));
    }
}
