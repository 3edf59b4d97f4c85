//! What the label of a row or column says, in English or Spanish.

use hullform_kernel::Unit;

use super::sheet::Sheet;
use crate::length::{Quantity, unit_named};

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
    Sheer,
    /// A part of the boat that is not its skin.
    Fitting,
}

const MEASURES: &[(Measure, &str)] = &[
    (
        Measure::Length,
        "x length lengths position pos distance dist longitudinal abscisa posicion distancia eslora",
    ),
    (
        Measure::Breadth,
        "y breadth breadths halfbreadth halfbreadths hb width widths offset beam sem semimanga semimangas manga mangas",
    ),
    (
        Measure::Height,
        "z height heights ht hts elevation draft draught alt altura alturas calado depth depths",
    ),
];

/// The first that fits wins, so that `deck centreline` is no sheer and `chine log` no chine.
const LINES: &[(Line, &str)] = &[
    (
        Line::Fitting,
        "coaming skeg cabin rudder centreboard centerboard crown camber seat thwart riser sole shaft trunk log ballast rubrail brazola timon",
    ),
    (Line::Diagonal, "diagonal diagonals diag vagra"),
    (Line::Buttock, "buttock buttocks butt butts bt btk bl b longitudinales vertical"),
    (Line::Waterline, "wl wls waterline waterlines water dwl lwl la agua flotacion"),
    (Line::Knuckle, "chine chines knuckle codillo pantoque arista plank strake lap seam"),
    (
        Line::Sheer,
        "sheer sheerline deck gunwale gunnel rail bulwark cub cubierta regala borda amurada arrufo",
    ),
    (
        Line::Keel,
        "keel bottom rabbet rebate fairbody profile centreline centerline quilla pie fondo alefriz perfil",
    ),
    (
        Line::Station,
        "station stations stn sta st frame frames fr section sections sec ordinate ord mould mold c cuaderna cuadernas seccion secciones estacion",
    ),
];

/// Words that add nothing to a line's name.
const FILLERS: &str = "half of the at to from above below base baseline no nr de del en la sobre semi feet inches eighths ft in";

#[derive(Clone, Debug, Default)]
pub(super) struct Label {
    /// As it was typed.
    pub(super) text: String,
    /// In lower case, without the words that say what is measured.
    pub(super) name: String,
    pub(super) line: Option<Line>,
    pub(super) measure: Option<Measure>,
    pub(super) number: Option<Quantity>,
    /// The unit that it gives in brackets or as a word.
    pub(super) unit: Option<Unit>,
    /// Whether the number is surely a length, as in `z=1` or `2 ft`, and not a count.
    pub(super) is_length: bool,
    words: Vec<String>,
}

impl Label {
    pub(super) fn new(text: &str, sheet: &Sheet) -> Self {
        let (rest, bracketed) = without_unit(&fold(text));
        let (rest, number) = without_number(&rest, sheet);
        let mut words = words(&rest);
        let unit_word =
            words.iter().skip(1).position(|word| word != "in" && unit_named(word).is_some());
        let unit = bracketed.or(unit_word.and_then(|index| unit_named(&words.remove(index + 1))));
        let (line, measure) = (meaning(LINES, &words), meaning(MEASURES, &words));
        let is_name = |word: &&str| {
            !is_among(FILLERS, word) && !MEASURES.iter().any(|(_, list)| is_among(list, word))
        };
        let mut name: Vec<String> =
            words.iter().map(String::as_str).filter(is_name).map(str::to_owned).collect();
        name.extend(number.map(|number| number.value.to_string()));
        // In `z=1` the measure places the line; what is measured along it is the other coordinate.
        let placed =
            match measure.filter(|_| number.is_some() && name.len() == 1 || text.contains('=')) {
                Some(Measure::Length) => Some(Line::Station),
                Some(Measure::Breadth) => Some(Line::Buttock),
                Some(Measure::Height) => Some(Line::Waterline),
                None => None,
            };
        Self {
            text: text.split_whitespace().collect::<Vec<_>>().join(" "),
            name: name.join(" "),
            line: line.or(placed),
            measure: measure.filter(|_| placed.is_none()),
            is_length: number
                .is_some_and(|number| placed.is_some() || unit.is_some() || number.unit.is_some()),
            number,
            unit,
            words,
        }
    }

    /// Whether it is only a number.
    pub(super) fn is_bare(&self) -> bool {
        self.number.is_some() && self.words.is_empty()
    }

    /// Whether it says anything that a table's heading might.
    pub(super) fn is_understood(&self) -> bool {
        self.is_bare()
            || self.line.is_some()
            || self.measure.is_some()
            || self.has_any("stem transom bow stern ap fp roda espejo")
    }

    /// What is measured, if that is all that it says, as over a block of `heights`.
    pub(super) fn block(&self) -> Option<Measure> {
        let names_nothing =
            matches!(self.line, None | Some(Line::Keel | Line::Waterline)) && self.number.is_none();
        let is_datum = self.line.is_none() || self.has_any("from above below");
        self.measure.filter(|_| {
            names_nothing && is_datum && (self.name.is_empty() || self.has_any("from above below"))
        })
    }

    pub(super) fn mentions(&self, line: Line) -> bool {
        LINES.iter().any(|(kind, list)| *kind == line && self.has_any(list))
    }

    pub(super) fn has_any(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(list, word))
    }
}

/// Lower case without accents.
pub(super) fn fold(text: &str) -> String {
    let plain = |sign: char| {
        "áéíóúüñ"
            .chars()
            .zip("aeiouun".chars())
            .find(|pair| pair.0 == sign)
            .map_or(sign, |pair| pair.1)
    };
    text.to_lowercase().chars().map(plain).collect()
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

fn meaning<T: Copy>(meanings: &[(T, &str)], words: &[String]) -> Option<T> {
    // `la` is a línea de agua only when it stands alone.
    let counts = |word: &&String| words.len() == 1 || !matches!(word.as_str(), "la" | "b");
    let fits =
        |(_, list): &&(T, &str)| words.iter().filter(counts).any(|word| is_among(list, word));
    meanings.iter().find(fits).map(|(meaning, _)| *meaning)
}

fn words(text: &str) -> Vec<String> {
    let text =
        text.replace("l.a", "la").replace("w.l", "wl").replace("w/l", "wl").replace("b.l", "bl");
    text.split(|sign: char| !sign.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn without_unit(text: &str) -> (String, Option<Unit>) {
    let found = text.find(['(', '[']).and_then(|open| {
        let close = open + text[open..].find([')', ']'])?;
        let unit = unit_named(text[open + 1..close].trim().trim_end_matches('.'))?;
        Some((format!("{} {}", &text[..open], &text[close + 1..]), Some(unit)))
    });
    found.unwrap_or((text.to_owned(), None))
}

/// Takes out the longest length that starts at the first digit. In `WL-3` the dash is no minus.
fn without_number(text: &str, sheet: &Sheet) -> (String, Option<Quantity>) {
    if let Some(number) = sheet.quantity(text) {
        return (String::new(), Some(number));
    }
    let Some(digit) = text.find(char::is_numeric).filter(|_| text.len() < 80) else {
        return (text.to_owned(), None);
    };
    let is_loose = |before: &str| before.is_empty() || before.ends_with([' ', '=']);
    let sign = text[..digit].strip_suffix(['-', '−', '.']).filter(|before| is_loose(before));
    let start = sign.map_or(digit, str::len);
    let ends =
        text.char_indices().map(|(at, _)| at).chain([text.len()]).rev().filter(|&end| end > digit);
    let mut whole_words = ends.filter(|&end| {
        let rest = &text[end..];
        rest.is_empty() || rest.starts_with([' ', '_', ')', ':']) || rest == "wl"
    });
    whole_words
        .find_map(|end| {
            Some((
                format!("{} {}", &text[..start], &text[end..]),
                Some(sheet.quantity(&text[start..end])?),
            ))
        })
        .unwrap_or((text.to_owned(), None))
}
