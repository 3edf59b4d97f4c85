//! Places stations, waterlines or buttocks by the numbers in their labels.

use hullform_kernel::Unit;

use super::Reader;
use super::flags::Flag;
use super::headings::Heading;
use super::label::{Label, Line};
use super::numbering::{Numbers, count_design, numbers, sign_about_design};
use super::positions::{Hints, Placed, check_distinct, in_metres, word_for};
use super::spacing::{Count, count, no_spacing, spacing, stated_spacing};
use super::words::Word;
use crate::{Error, ErrorKind};

/// The lines of one kind, while they are being placed.
struct Lines<'a> {
    kind: Line,
    headings: &'a [Heading<'a>],
    labels: Vec<&'a Label>,
    hints: &'a Hints,
    numbers: Numbers,
    /// The places that flags or notes give, which win over the numbers.
    given: Vec<Option<f64>>,
    /// Which is the design waterline, if that has no number.
    design: Option<usize>,
}

pub(super) fn by_numbers(
    reader: &mut Reader,
    kind: Line,
    headings: &[Heading],
    hints: &Hints,
) -> Result<Placed, Error> {
    let labels: Vec<&Label> = headings.iter().map(|heading| &heading.label).collect();
    let numbers = numbers(kind, headings, reader)?;
    let given = labels.iter().map(|label| reader.position_of(label)).collect();
    let design = labels.iter().position(|label| label.has(Word::Design) && label.number.is_none());
    let mut lines = Lines { kind, headings, labels, hints, numbers, given, design };

    let datum = lines.settle_design(reader);
    let mut placed = lines.place(reader)?;
    for ((place, given), label) in placed.places.iter_mut().zip(lines.given).zip(lines.labels) {
        *place = given.or(place.map(|place| place + datum));
        if place.is_none() {
            reader.warn_unplaced(label);
        }
    }
    check_distinct(&placed.places, headings, word_for(kind))?;
    Ok(placed)
}

impl Lines<'_> {
    /// Places the design waterline, or signs the others about it. Returns the height that the
    /// numbers are measured from.
    fn settle_design(&mut self, reader: &mut Reader) -> f64 {
        if self.kind == Line::Waterline
            && sign_about_design(&mut self.numbers, &self.labels, &self.hints.breadths)
        {
            let own = self.design.and_then(|index| self.given[index].take());
            let flagged = own.or_else(|| reader.position_of(&Label::new("LWL", reader.sheet)));
            let lies_below = self.numbers.iter().flatten().any(|number| number.value < 0.0);
            return match flagged {
                Some(height) => height,
                None if self.hints.has_base && lies_below => {
                    height_of_design(reader, &self.headings[0])
                }
                None => 0.0,
            };
        }
        if let Some(index) = self.design {
            self.given[index] = self.given[index].or_else(|| stated_draft(reader));
        }
        // One length among counts, as in `WL 1, WL 2, WL 3, DWL 5.2 m`, does not make them lengths.
        let lengths =
            Vec::from_iter((0..self.labels.len()).filter(|&at| self.labels[at].is_length));
        if let [index] = lengths[..]
            && self.labels[index].has(Word::Design)
            && self.labels.len() > 2
        {
            let number = self.numbers[index].take();
            let own =
                number.map(|number| number.metres(reader.units.unit(number, self.hints.unit)));
            self.given[index] = self.given[index].or(own);
        }
        0.0
    }

    /// Takes the numbers as a count of spacings, or else as lengths.
    fn place(&mut self, reader: &mut Reader) -> Result<Placed, Error> {
        let (kind, hints, word) = (self.kind, self.hints, word_for(self.kind));
        let is_length =
            |(label, number): (&&Label, &Option<_>)| label.is_length && number.is_some();
        let are_lengths = hints.are_lengths || self.labels.iter().zip(&self.numbers).any(is_length);
        let (spacing, has_numbers) =
            (spacing(reader, kind)?, self.numbers.iter().any(Option::is_some));
        if has_numbers {
            // Whether it is applied or not, a note says so.
            reader.used.push(match kind {
                Line::Station => Flag::StationSpacing,
                Line::Buttock => Flag::ButtockSpacing,
                _ => Flag::WaterlineSpacing,
            });
        }
        let count = match spacing {
            _ if are_lengths || !has_numbers => Count::No,
            Some(_) => Count::Yes,
            None => count(kind, &self.numbers, &self.labels, hints, reader),
        };
        let known = match count {
            Count::No => None,
            _ => spacing.or_else(|| stated_spacing(reader, kind, &self.numbers, hints)),
        };
        if count == Count::Yes || known.is_some() {
            return Ok(self.by_count(known, reader));
        }
        if count == Count::Perhaps {
            reader.notes.warn(format!(
"took the {word}s' labels as lengths; if they only number them, give --{word}-spacing"
));
        }
        if spacing.is_some() && has_numbers {
            reader.notes.skipped(format!(
                "the table places its own {word}s, so --{word}-spacing was not used"
            ));
        }
        Ok(in_metres(reader, kind, &self.numbers, self.unit(), hints.half_beam))
    }

    /// Each line at its number times the spacing, which is asked for if it is not known.
    fn by_count(&mut self, spacing: Option<f64>, reader: &mut Reader) -> Placed {
        if self.design.is_some_and(|index| self.given[index].is_none()) {
            count_design(&mut self.numbers, &self.labels, reader);
        }
        let word = word_for(self.kind);
        let spacing = spacing.unwrap_or_else(|| {
            reader.missing.push(no_spacing(word, self.headings));
            1.0
        });
        let shown = (spacing * 1e6).round() / 1e6;
        reader.notes.read_as(format!("placed each {word} at its number times {shown} m"));
        let places = self.numbers.iter().map(|number| Some(number.as_ref()?.value * spacing));
        Placed { places: places.collect(), are_numbered: true, unit: None }
    }

    /// The unit of bare positions: by their labels, by the other positions, or by a heading.
    fn unit(&self) -> Option<Unit> {
        let mut labelled = self.labels.iter().zip(&self.numbers);
        let own =
            labelled.find_map(|(label, number)| number.and(label.position_unit.or(label.unit)));
        let mut numbers = self.numbers.iter().flatten();
        let siblings = numbers.find_map(|number| number.unit.filter(|_| number.eighths.is_none()));
        own.or(siblings)
            .or(self.labels.first().and_then(|label| label.block_unit))
            .or(self.hints.unit)
    }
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
