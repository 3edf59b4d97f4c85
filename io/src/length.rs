//! Lengths as people type them.

use hullform_kernel::Unit;

use crate::Error;

/// A length in metres, from text such as `6mm` or `2ft`. A bare number is in `unit`.
pub fn parse_length(text: &str, unit: Unit) -> Result<f64, Error> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let symbol = &text.trim()[number.len()..];
    let unit = if symbol.is_empty() { Some(unit) } else { Unit::from_symbol(symbol) };
    let length =
        number.trim().parse::<f64>().ok().zip(unit).map(|(value, unit)| value * unit.metres());
    length
        .filter(|length| length.is_finite())
        .ok_or_else(|| Error::new(format!("`{text}` is not a length")))
}
