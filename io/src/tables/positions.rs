//! The positions of stations, waterlines and buttocks: their unit, the flags that give them, and their checks.

use hullform_kernel::Unit;

use super::Reader;
use super::headings::Heading;
use super::label::{Label, Line};
use super::numbering::Numbers;
use super::statistics::extent;
use super::words::Word;
use crate::Error;
use crate::length::Quantity;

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

pub(super) fn word_for(line: Line) -> &'static str {
    match line {
        Line::Station => "station",
        Line::Buttock => "buttock",
        _ => "waterline",
    }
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
