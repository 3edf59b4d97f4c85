//! The slips that people make in copying a number.

use crate::Unit;
use crate::model::Notation;

/// The value within reach of the estimate that one common slip turns into the given one, with the
/// slip's description.
pub(super) fn likeliest_slip(
    given: f64,
    estimate: f64,
    uncertainty: f64,
    notation: Notation,
) -> Option<(f64, &'static str)> {
    let step = notation.step();
    let candidates = match notation {
        Notation::Decimal(_, decimals) => {
            decimal_slips((given.abs() / step).round() as u64, decimals)
        }
        Notation::Eighths => eighths_slips(given.abs() / step),
    };
    // Among slips closer together than the estimate can tell apart, one would fit by chance.
    if uncertainty > 0.1 * (given - estimate).abs() {
        return None;
    }
    let reach = (3.0 * uncertainty + step).min(0.08 * (given - estimate).abs());
    let values = candidates.into_iter().map(|(steps, slip)| ((steps * step).copysign(given), slip));
    values
        .filter(|(value, _)| (value - estimate).abs() <= reach)
        .min_by(|a, b| (a.0 - estimate).abs().total_cmp(&(b.0 - estimate).abs()))
}

fn decimal_slips(steps: u64, decimals: u8) -> Vec<(f64, &'static str)> {
    let digits = format!("{steps:0width$}", width = usize::from(decimals) + 1).into_bytes();
    let value =
        |digits: &[u8]| digits.iter().fold(0.0, |sum, digit| 10.0 * sum + f64::from(digit - b'0'));
    let mut slips = vec![
        (steps as f64 * 10.0, "a misplaced decimal point"),
        (steps as f64 / 10.0, "a misplaced decimal point"),
    ];
    for place in 0..digits.len() {
        for digit in b'0'..=b'9' {
            let mut changed = digits.clone();
            changed[place] = digit;
            let slip = match [digits[place], digit] {
                [b'1', b'7'] => "1 for 7",
                [b'7', b'1'] => "7 for 1",
                [b'3', b'8'] => "3 for 8",
                [b'8', b'3'] => "8 for 3",
                _ => "one wrong digit",
            };
            slips.push((value(&changed), slip));
        }
        if place > 0 {
            let mut swapped = digits.clone();
            swapped.swap(place - 1, place);
            slips.push((value(&swapped), "two digits swapped"));
        }
    }
    slips
}

fn eighths_slips(eighths: f64) -> Vec<(f64, &'static str)> {
    let foot = (8.0 * Unit::Foot.metres() / Unit::Inch.metres()).round();
    let (feet, inches, rest) =
        ((eighths / foot + 1e-9).floor(), (eighths % foot / 8.0 + 1e-9).floor(), eighths % 8.0);
    let mut slips: Vec<_> =
        (-7..=7).map(|count| (eighths + f64::from(count) * foot, "a wrong foot")).collect();
    slips
        .extend((0..12).map(|other| (feet * foot + f64::from(other) * 8.0 + rest, "a wrong inch")));
    slips.push((inches * foot + feet * 8.0 + rest, "feet and inches swapped"));
    slips.extend(
        (inches < 8.0)
            .then(|| (feet * foot + rest.round() * 8.0 + inches, "inches and eighths swapped")),
    );
    slips
}
