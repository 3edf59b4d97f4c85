//! The number of each station, waterline or buttock, where its label has none or leaves out its sign.

use super::Reader;
use super::headings::Heading;
use super::label::{Label, Line};
use super::statistics::{is_in_quarters, mean};
use super::words::Word;
use crate::Error;
use crate::length::Quantity;

pub(super) type Numbers = Vec<Option<Quantity>>;

pub(super) fn numbers(
    line: Line,
    headings: &[Heading],
    reader: &mut Reader,
) -> Result<Numbers, Error> {
    if let Some(bad) = headings.iter().find(|heading| {
        heading.label.number.is_none() && heading.label.text.starts_with(char::is_numeric)
    }) {
        return Err(bad
            .place
            .error(format!("`{}` is not a usable number", bad.label.text))
            .with_help("correct the label"));
    }
    let labels: Vec<&Label> = headings.iter().map(|heading| &heading.label).collect();
    // Beside `WL+6`, the dash of `WL-6` is a minus.
    let has_plus = labels.iter().any(|label| label.is_signed);
    let signed = |label: &&Label| {
        label
            .number
            .map(|number| times(number, if has_plus && label.is_dashed { -1.0 } else { 1.0 }))
    };
    let mut numbers: Numbers = labels.iter().map(signed).collect();
    if numbers.iter().all(Option::is_none) {
        numbers = by_letters(line, &labels);
    } else if line == Line::Station && letter_fore_body(&mut numbers, &labels).is_some() {
        reader.notes.assumed(
            "took the lettered stations to count from midships the other way from the numbered ones",
        );
    }
    for index in (0..labels.len()).filter(|&index| labels[index].has(Word::Perpendicular)) {
        if let (None, Some(number)) = (numbers[index], in_sequence(&numbers, index)) {
            reader
                .notes
                .assumed(format!("took `{}` as station {}", labels[index].text, number.value));
            numbers[index] = Some(number);
        }
    }
    Ok(numbers)
}

/// Lines that all go by Roman numerals or by letters. Waterline or buttock A is the first one out.
fn by_letters(line: Line, labels: &[&Label]) -> Numbers {
    let ordinals: Vec<_> = labels.iter().map(|label| label.ordinal()).collect();
    let are_roman = ordinals.iter().flatten().all(|[roman, _]| roman.is_some());
    let first = if line == Line::Station { 0.0 } else { 1.0 };
    let number =
        |[roman, letter]: [Option<f64>; 2]| if are_roman { roman } else { Some(first + letter?) };
    ordinals.iter().map(|ordinal| number((*ordinal)?).map(Quantity::bare)).collect()
}

/// Old plans number the stations of the after body and letter those of the fore body, both from a
/// mark at the dead flat. Gives the letters negative numbers, if the stations are labelled so.
fn letter_fore_body(numbers: &mut Numbers, labels: &[&Label]) -> Option<()> {
    let letter = |index: usize| Some(labels[index].ordinal()?[1]? + 1.0);
    let mut order: Vec<usize> = (0..labels.len()).collect();
    let position = |test: &dyn Fn(usize) -> bool| order.iter().position(|&index| test(index));
    if position(&|at| letter(at).is_some())? < position(&|at| numbers[at].is_some())? {
        order.reverse();
    }
    let (aft, rest) = order.split_at(order.iter().rposition(|&at| numbers[at].is_some())? + 1);
    let counts: Vec<f64> = aft.iter().filter_map(|&at| Some(numbers[at]?.value)).collect();
    // The mark may be any sign, or an O or an X.
    let has_mark = letter(*rest.first()?)
        .is_none_or(|first| letter(rest[rest.len().min(2) - 1]) < Some(first));
    let (mark, fore) = rest.split_at(usize::from(has_mark));
    let letters: Vec<f64> = fore.iter().map_while(|&at| letter(at)).collect();
    // Most leave out I or J, which shows in the steps.
    let without_j: Vec<f64> = letters.iter().map(|&at| at - f64::from(at >= 10.0)).collect();
    let changes = |places: &Vec<f64>| {
        places.windows(3).filter(|run| run[2] - run[1] != run[1] - run[0]).count()
    };
    let letters = [letters, without_j].into_iter().min_by_key(changes)?;
    let are_counts = labels.iter().all(|label| !label.is_length)
        && counts.is_sorted_by(|a, b| a > b)
        && *counts.last()? >= f64::from(has_mark);
    // A few letters beyond the last number are overhangs, which have a spacing of their own.
    let is_a_body = letters.len() > 2 && 2.0 * letters[letters.len() - 1] >= counts[0];
    (are_counts && is_a_body && letters.is_sorted_by(|a, b| a < b)).then(|| {
        let places = mark.iter().map(|_| 0.0).chain(letters.iter().map(|place| -place));
        rest.iter().zip(places).for_each(|(&at, place)| numbers[at] = Some(Quantity::bare(place)));
    })
}

fn times(mut number: Quantity, factor: f64) -> Quantity {
    number.value *= factor;
    number
}

/// The number that is missing between its neighbours, or that comes next after them.
fn in_sequence(numbers: &Numbers, index: usize) -> Option<Quantity> {
    let at = |step: isize| *numbers.get(index.checked_add_signed(step)?)?;
    let is_quarter = |number: Quantity| number.unit.is_none() && is_in_quarters(number.value);
    let (mut number, value) = match (at(-1), at(1)) {
        (Some(before), Some(after)) => {
            let (low, high) = (before.value.min(after.value), before.value.max(after.value));
            (before, Some(low.floor() + 1.0).filter(|whole| *whole < high && whole + 1.0 >= high)?)
        }
        (before, after) => {
            let (near, far) = (before.or(after)?, at(if before.is_some() { -2 } else { 2 })?);
            let step = near.value - far.value;
            let whole = step.signum() * ((step.signum() * near.value).floor() + 1.0);
            (
                near,
                if step.abs() <= 1.0 && is_quarter(near) && is_quarter(far) {
                    whole
                } else {
                    near.value + step
                },
            )
        }
    };
    number.value = value + 0.0;
    Some(number)
}

/// If the waterlines are counted up and down from the design waterline, gives each its sign.
/// Those below are the narrower.
pub(super) fn sign_about_design(
    numbers: &mut Numbers,
    labels: &[&Label],
    breadths: &[f64],
) -> bool {
    let is_marked = labels.iter().any(|label| label.is_signed);
    let Some(design) =
        labels.iter().position(|label| label.has(Word::Design) && label.number.is_none())
    else {
        return is_marked;
    };
    let value = |index: Option<usize>| Some(numbers.get(index?)?.as_ref()?.value);
    let (before, after) = (value(design.checked_sub(1)), value(Some(design + 1)));
    let has_signs =
        is_marked || before.zip(after).is_some_and(|(before, after)| before * after < 0.0);
    let is_mirrored = before.is_some() && before == after;
    let is_first = before.is_none() != after.is_none()
        && in_sequence(numbers, design).is_some_and(|next| next.value.abs() < 1e-9);
    if !(has_signs || is_mirrored || is_first) {
        return false;
    }
    let breadth = |side: &[f64]| mean(side.iter().copied()).or(breadths.get(design).copied());
    if !has_signs && breadths.len() == numbers.len() {
        let is_rising = breadth(&breadths[..design]) < breadth(&breadths[design + 1..]);
        let below = if is_rising { 0..design } else { design + 1..numbers.len() };
        numbers[below]
            .iter_mut()
            .flatten()
            .for_each(|number| *number = times(*number, -number.value.signum()));
    }
    numbers[design] = Some(Quantity::bare(0.0));
    true
}

/// Numbers the design waterline among counted ones: in the gap that they leave, or after the last.
pub(super) fn count_design(numbers: &mut Numbers, labels: &[&Label], reader: &mut Reader) {
    let Some(design) = (0..labels.len())
        .find(|&index| labels[index].has(Word::Design) && numbers[index].is_none())
    else {
        return;
    };
    numbers[design] = in_sequence(numbers, design);
    if let Some(number) = numbers[design] {
        let text = format!(
            "took `{0}` as waterline {1} (--position \"{0}=HEIGHT\" says otherwise)",
            labels[design].text, number.value
        );
        let is_between = design > 0
            && numbers[design - 1].is_some()
            && numbers.get(design + 1).is_some_and(Option::is_some);
        if is_between { reader.notes.assumed(text) } else { reader.notes.warn(text) }
    }
}
