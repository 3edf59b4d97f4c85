//! What the label of a row or column says.

use hullform_kernel::Unit;

use super::sheet::Sheet;
use super::tokens::{Token, tokens};
use super::words::{Word, is_unspaced};
use crate::length::Quantity;

/// One of a point's coordinates: x, y or z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Length,
    Breadth,
    Height,
}

/// The kind of line that a label names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Station,
    Waterline,
    Buttock,
    Diagonal,
    Keel,
    Knuckle,
    Plank,
    Sheer,
    /// The stem, the stern or a transom.
    End,
    /// The angles by which stations lean.
    Rake,
    /// A part of the boat that is not its skin.
    Fitting,
}

/// The first that fits wins, so that `chine log` is no chine and `stem and keel` no stem.
const LINES: [(Line, &[Word]); 12] = [
    (Line::Fitting, &[Word::Fitting]),
    (Line::Diagonal, &[Word::Diagonal]),
    (Line::Rake, &[Word::Rake]),
    (Line::Buttock, &[Word::Buttock]),
    (Line::Waterline, &[Word::Waterline, Word::Design]),
    (Line::Knuckle, &[Word::Knuckle]),
    (Line::Plank, &[Word::Plank]),
    (Line::Sheer, &[Word::Sheer]),
    (Line::Keel, &[Word::Keel, Word::Flat]),
    (Line::End, &[Word::End, Word::Transom]),
    (Line::Keel, &[Word::Profile, Word::Centre]),
    (Line::Station, &[Word::Station, Word::Frame]),
];

const PREPOSITIONS: [Word; 3] = [Word::Above, Word::Below, Word::From];
/// What lengths are measured from.
const DATUMS: [Word; 9] = [
    Word::Base,
    Word::Centre,
    Word::Design,
    Word::Waterline,
    Word::Keel,
    Word::Perpendicular,
    Word::Station,
    Word::End,
    Word::Transom,
];

#[derive(Clone, Debug, Default)]
pub(super) struct Label {
    /// As it was typed.
    pub(super) text: String,
    /// In lower case, without the words that say what is measured.
    pub(super) name: String,
    /// The name without its number.
    pub(super) stem: String,
    pub(super) line: Option<Line>,
    /// What it says is measured: two things in `HB/HAB`.
    pub(super) measures: Vec<Measure>,
    /// What a heading over it says is measured, and in what unit.
    pub(super) block: Option<Measure>,
    pub(super) block_unit: Option<Unit>,
    pub(super) number: Option<Quantity>,
    /// The unit that it gives in brackets or as a word.
    pub(super) unit: Option<Unit>,
    /// The unit of its number, if that was given apart from it.
    pub(super) position_unit: Option<Unit>,
    /// Whether the number is surely a length, as in `z=1` or `2 ft`, and not a count.
    pub(super) is_length: bool,
    /// Whether the number is marked as above or below something.
    pub(super) is_signed: bool,
    /// Whether a dash joins the number to a word, as in `WL-3`.
    pub(super) is_dashed: bool,
    /// The words that say what it is measured from, as `above base` does.
    pub(super) datum: Vec<Word>,
    pub(super) words: Vec<Word>,
}

impl Label {
    pub(super) fn new(text: &str, sheet: &Sheet) -> Self {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut label = Self { number: sheet.quantity(&text), ..Self::default() };
        if let Some(number) = label.number {
            (label.is_length, label.is_signed) = (number.unit.is_some(), text.starts_with('+'));
        } else {
            let mut tokens = tokens(&text, sheet);
            label.datum = take_datum(&mut tokens);
            label.read(&tokens);
        }
        let number = label.number.map_or(String::new(), |number| number.value.to_string());
        Self { name: format!("{} {number}", label.stem).trim().to_owned(), text, ..label }
    }

    fn read(&mut self, tokens: &[Token]) {
        self.words = tokens.iter().flat_map(|token| token.words).copied().collect();
        self.line = LINES.iter().find(|(_, words)| self.has_any(words)).map(|found| found.0);
        if self.line == Some(Line::Keel) && self.has(Word::Toward) && self.has(Word::Profile) {
            self.line = Some(Line::End);
        }
        if self.line == Some(Line::Buttock)
            && self.has(Word::Centre)
            && tokens.iter().all(|token| token.number.is_none())
        {
            self.line = Some(Line::Keel);
        }
        // A corner such as `station / waterline` may head a column of its own.
        if self.line == Some(Line::Waterline)
            && self.has(Word::Station)
            && tokens.iter().all(|token| token.number.is_none())
        {
            self.line = Some(Line::Station);
        }
        let mut units: Vec<Unit> = tokens.iter().filter_map(Token::unit).collect();
        units.dedup();
        self.unit = units.first().copied().filter(|_| units.len() == 1);
        let is_name = |token: &&Token| {
            let is_passed_over =
                token.is_any(&[Word::Filler, Word::In, Word::To, Word::Offset, Word::Sixteenths])
                    || token.is(Word::Name) && self.line.is_some()
                    || measure_of(token).is_some() && !token.is(Word::Keel);
            token.number.is_none() && token.unit().is_none() && !is_passed_over
        };
        let names: Vec<&str> =
            tokens.iter().filter(is_name).map(|token| token.text.as_str()).collect();
        self.stem = names.join(if names.iter().all(|name| name.starts_with(is_unspaced)) {
            ""
        } else {
            " "
        });
        self.read_measures(tokens);
        self.read_number(tokens);
        if self.line.is_none() && self.number.is_none() && self.words.first() == Some(&Word::Base) {
            (self.line, self.number) = (Some(Line::Waterline), Some(Quantity::bare(0.0)));
        }
    }

    fn read_measures(&mut self, tokens: &[Token]) {
        let is_from = |words: &[Word]| words.iter().any(|word| self.datum.contains(word));
        let implied = match () {
            () if is_from(&[Word::Centre]) => Some(Measure::Breadth),
            () if is_from(&[Word::Above, Word::Below, Word::Base, Word::Design]) => {
                Some(Measure::Height)
            }
            () if is_from(&[Word::Perpendicular, Word::Station, Word::End, Word::Transom]) => {
                Some(Measure::Length)
            }
            () => None,
        };
        let is_offset = self.has(Word::Offset) && (self.stem.is_empty() || self.line.is_some());
        let is_alone = tokens.iter().filter(|token| token.unit().is_none()).count() == 1;
        for (token, measure) in tokens.iter().filter_map(|token| Some((token, measure_of(token)?)))
        {
            // A `distance above base` is a height, and `z from transom` a length.
            let is_vague = measure == Measure::Length || is_alone && token.text.len() == 1;
            let measure = implied.filter(|_| is_vague).unwrap_or(measure);
            if !self.measures.contains(&measure) {
                self.measures.push(measure);
            }
        }
        match pair_orders(tokens)[..] {
            [order] if self.measures.len() == 2 => self.measures = order.to_vec(),
            // Either order would be a guess.
            [_, _, ..] => self.measures.clear(),
            _ => {}
        }
        if self.measures.is_empty() {
            self.measures.extend(implied.or(is_offset.then_some(Measure::Breadth)));
        }
    }

    /// Of several numbers, as in `WL 2 (0.5 m)`, takes the one that is a position.
    fn read_number(&mut self, tokens: &[Token]) {
        let numbers: Vec<usize> =
            (0..tokens.len()).filter(|&at| tokens[at].number.is_some()).collect();
        let is_position = |at: &&usize| {
            let token = &tokens[**at];
            token.number.is_some_and(|number| number.unit.is_some())
                || token.lead.contains('=')
                || token.opens_bracket()
        };
        let Some(&at) = numbers.iter().rfind(is_position).or(numbers.first()) else { return };
        let (token, before) = (&tokens[at], at.checked_sub(1).map(|before| &tokens[before]));
        let Some(mut number) = token.number else { return };
        // In `z=1` the measure places the line; what is measured along it is the other coordinate.
        let by_equals = before.filter(|_| token.lead.contains('=')).and_then(measure_of);
        let placing = by_equals.or(self.measure().filter(|_| self.stem.is_empty()));
        self.measures.retain(|&measure| Some(measure) != placing);
        let is_firm = by_equals.is_some() || self.datum.contains(&Word::Centre);
        match placing {
            Some(Measure::Length) => _ = self.line.get_or_insert(Line::Station),
            Some(Measure::Height) => _ = self.line.get_or_insert(Line::Waterline),
            Some(Measure::Breadth) if is_firm => _ = self.line.get_or_insert(Line::Buttock),
            // `y 0.5` is a buttock among waterlines, and otherwise a waterline.
            Some(Measure::Breadth) => self.measures.push(Measure::Breadth),
            None => {}
        }
        let is_placed = placing.is_some() && self.line.is_some();
        self.is_length = is_placed || number.unit.is_some() || at != numbers[0];
        let suffix = tokens.get(at + 1).filter(|_| self.line == Some(Line::Waterline));
        let side = |word, letter| {
            self.datum.contains(&word) || suffix.is_some_and(|suffix| suffix.text == letter)
        };
        let is_on_a_level = self.line == Some(Line::Waterline) && !self.datum.contains(&Word::Base);
        let (is_above, is_below) = (side(Word::Above, "a"), side(Word::Below, "b"));
        if is_on_a_level && is_below && !is_above {
            number.value = -number.value.abs();
        }
        self.is_signed = token.lead.ends_with('+') || is_on_a_level && is_above != is_below;
        self.is_dashed = token.lead.ends_with(['-', '−']);
        self.number = Some(number);
    }

    /// The one thing that the label itself says is measured.
    pub(super) fn measure(&self) -> Option<Measure> {
        match self.measures[..] {
            [only] => Some(only),
            // `x / z` stands over the stations' positions.
            [Measure::Length, Measure::Height] | [Measure::Height, Measure::Length] => {
                Some(Measure::Length)
            }
            _ => None,
        }
    }

    /// What is measured, by the label or by a heading over it.
    pub(super) fn measured(&self) -> Option<Measure> {
        self.measure().or(self.block)
    }

    /// Whether it is only a number.
    pub(super) fn is_bare(&self) -> bool {
        self.number.is_some()
            && self.stem.is_empty()
            && self.line.is_none()
            && self.measures.is_empty()
    }

    /// Whether it is only a letter or a Roman numeral.
    pub(super) fn is_ordinal(&self) -> bool {
        self.ordinal().is_some() && !self.text.contains(' ') && self.text.len() <= 4
    }

    /// Its last word's value as a Roman numeral, and its place in the alphabet, if it has either.
    pub(super) fn ordinal(&self) -> Option<[Option<f64>; 2]> {
        const ROMAN: [&str; 12] =
            ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];
        let last = self.text.split([' ', '-', '.']).rfind(|word| !word.is_empty())?;
        let roman =
            ROMAN.iter().position(|&numeral| numeral == last).map(|index| index as f64 + 1.0);
        let letter = if let [letter @ b'A'..=b'Z'] = last.as_bytes() {
            Some(f64::from(letter - b'A'))
        } else {
            None
        };
        (self.number.is_none() && roman.or(letter).is_some()).then_some([roman, letter])
    }

    /// Whether it says anything that a table's heading might.
    pub(super) fn is_understood(&self) -> bool {
        self.number.is_some()
            || self.line.is_some()
            || !self.measures.is_empty()
            || self.has(Word::Perpendicular)
            || self.is_ordinal()
    }

    /// Whether it says what is measured but not on what line, as over a block of `heights`.
    pub(super) fn is_block(&self) -> bool {
        !self.measures.is_empty()
            && self.number.is_none()
            && self.line.is_none()
            && self.stem.is_empty()
    }

    /// Whether it could stand over several numbered lines, as `waterlines` does.
    pub(super) fn is_group(&self) -> bool {
        use Line::{Buttock, Diagonal, Knuckle, Plank, Station, Waterline};
        matches!(self.line, Some(Station | Waterline | Buttock | Diagonal | Knuckle | Plank))
            && self.number.is_none()
            && self.ordinal().is_none()
            && !self.has(Word::Design)
    }

    /// Whether it is of a line that goes by name, and has both heights and half-breadths.
    pub(super) fn is_named(&self) -> bool {
        matches!(
            self.line,
            Some(Line::Keel | Line::Knuckle | Line::Plank | Line::Sheer | Line::Fitting)
        )
    }

    /// Whether it heads the stations' names or numbers.
    pub(super) fn is_numbering(&self) -> bool {
        self.line == Some(Line::Station) && self.number.is_none()
    }

    /// What it has in common with the same line's label in another block.
    pub(super) fn key(&self) -> String {
        match self
            .number
            .filter(|_| matches!(self.line, None | Some(Line::Station | Line::Waterline)))
        {
            Some(number) if self.line.is_some() || self.stem.is_empty() => number.value.to_string(),
            _ if self.name.is_empty() => self.text.to_lowercase(),
            _ => self.name.clone(),
        }
    }

    /// What a message calls its line.
    pub(super) fn shown(&self) -> &str {
        if self.name.is_empty() { &self.text } else { &self.name }
    }

    pub(super) fn has(&self, word: Word) -> bool {
        self.words.contains(&word)
    }

    pub(super) fn has_any(&self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.has(word))
    }
}

pub(super) fn measure_of(token: &Token) -> Option<Measure> {
    [
        (Word::Length, Measure::Length),
        (Word::Breadth, Measure::Breadth),
        (Word::Height, Measure::Height),
    ]
    .into_iter()
    .find_map(|(word, measure)| token.is(word).then_some(measure))
}

/// The orders in which a slash joins a half-breadth and a height, whatever words come before.
fn pair_orders(tokens: &[Token]) -> Vec<[Measure; 2]> {
    let (mut orders, mut before, mut is_joined) = (Vec::new(), None, false);
    for token in tokens {
        is_joined |= token.lead.contains('/');
        let Some(measure) = measure_of(token) else { continue };
        let order = before.replace(measure).map(|before| [before, measure]);
        orders.extend(order.filter(|order| {
            is_joined && order.contains(&Measure::Breadth) && order.contains(&Measure::Height)
        }));
        is_joined = false;
    }
    orders.dedup();
    orders
}

/// Takes out `above and below the LWL`, `from station 10`, or the `base to` of `base to sheer`.
fn take_datum(tokens: &mut Vec<Token>) -> Vec<Word> {
    let span = match tokens.iter().position(|token| token.is_any(&PREPOSITIONS)) {
        Some(start) => {
            let is_joining = |token: &&Token| token.is_any(&PREPOSITIONS) || token.is(Word::Filler);
            let mut end = start + tokens[start..].iter().take_while(is_joining).count();
            if let Some(datum) = tokens.get(end).filter(|token| token.is_any(&DATUMS)) {
                let goes_on = |next: &Token| {
                    datum.is(Word::Design) && next.is(Word::Waterline)
                        || datum.is(Word::Station) && next.number.is_some()
                };
                end += 1 + usize::from(tokens.get(end + 1).is_some_and(goes_on));
            }
            start..end
        }
        None => {
            let leads = |pair: &[Token]| pair[0].is_any(&DATUMS[..3]) && pair[1].is(Word::To);
            tokens.windows(2).position(leads).map_or(0..0, |start| start..start + 2)
        }
    };
    tokens.drain(span).flat_map(|token| token.words).copied().collect()
}
