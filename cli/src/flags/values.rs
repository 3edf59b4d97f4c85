//! Parsers for clap's `value_parser`. Give a flag `allow_hyphen_values` if it may be negative.

use hullform_kernel::plan::Bow;
use hullform_kernel::{Tolerance, Unit, limits};

type Parsed<T> = Result<T, String>;

/// A LIST: `a,b,c` or `from:to:step`, or both joined by commas.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct List(pub(crate) Vec<f64>);

pub(crate) fn number(text: &str) -> Parsed<f64> {
    let value = text.trim().parse::<f64>().ok().filter(|value| value.is_finite());
    value.ok_or_else(|| format!("`{text}` is not a number"))
}

pub(crate) fn positive_number(text: &str) -> Parsed<f64> {
    above_zero(number(text)?)
}

/// In t/m³. The bounds catch a figure given in kg/m³.
pub(crate) fn density(text: &str) -> Parsed<f64> {
    let density = number(text)?;
    if (0.01..=25.0).contains(&density) {
        Ok(density)
    } else {
        Err("give it in t/m³, from 0.01 to 25; sea water is 1.025".to_owned())
    }
}

/// A LENGTH in metres, unless it says otherwise.
pub(crate) fn length(text: &str) -> Parsed<f64> {
    let length = hullform_io::parse_length(text, Unit::Metre)
        .map_err(|error| format!("{error}; write it as 1.5, 6mm, 2ft or 1-3-4"))?;
    if length.abs() <= limits::COORDINATE {
        Ok(length)
    } else {
        Err(format!("`{text}` is too great a length"))
    }
}

pub(crate) fn positive_length(text: &str) -> Parsed<f64> {
    above_zero(length(text)?)
}

pub(crate) fn tolerance(text: &str) -> Parsed<Tolerance> {
    Tolerance::new(length(text)?).map_err(|error| error.to_string())
}

pub(crate) fn unit(text: &str) -> Parsed<Unit> {
    Unit::from_symbol(text).ok_or_else(|| "the units are m, cm, mm, ft and in".to_owned())
}

/// The way that the bow points.
pub(crate) fn bow(text: &str) -> Parsed<Bow> {
    match text.to_lowercase().as_str() {
        "+x" | "x" => Ok(Bow::PositiveX),
        "-x" => Ok(Bow::NegativeX),
        _ => Err("it must be +x or -x; --axes turns a hull that lies along another axis".into()),
    }
}

/// A count of stations or the like, from 1 up to the limit for lists.
pub(crate) fn count(text: &str) -> Parsed<usize> {
    let count = text.parse().ok().filter(|count| (1..=limits::LIST_LENGTH).contains(count));
    count.ok_or_else(|| format!("it must be a whole number from 1 to {}", limits::LIST_LENGTH))
}

pub(crate) fn point(text: &str) -> Parsed<glam::DVec3> {
    match text.split(',').map(length).collect::<Parsed<Vec<_>>>()?[..] {
        [x, y, z] => Ok(glam::dvec3(x, y, z)),
        _ => Err("give three lengths: x,y,z".to_owned()),
    }
}

pub(crate) fn numbers(text: &str) -> Parsed<List> {
    list(text, number)
}

pub(crate) fn lengths(text: &str) -> Parsed<List> {
    list(text, length)
}

fn above_zero(value: f64) -> Parsed<f64> {
    if value > 0.0 { Ok(value) } else { Err("it must be above zero".to_owned()) }
}

fn list(text: &str, value: fn(&str) -> Parsed<f64>) -> Parsed<List> {
    let mut values = Vec::new();
    for item in text.split(',') {
        let (from, to, step) = match item.split(':').map(value).collect::<Parsed<Vec<_>>>()?[..] {
            [single] => (single, single, 1.0),
            [from, to, step] if step != 0.0 && (to - from) / step >= 0.0 => (from, to, step),
            [_, _, _] => {
                return Err(format!(
                    "the step of `{item}` does not lead from its start to its end"
                ));
            }
            _ => return Err(format!("`{item}` is neither a value nor from:to:step")),
        };
        // 0:0.3:0.1 reaches 0.3, though 0.3 / 0.1 is a hair under 3.
        let steps = ((to - from) / step + 1e-9).floor();
        if steps + values.len() as f64 >= limits::LIST_LENGTH as f64 {
            return Err(format!(
                "the list has more than the limit of {} values",
                limits::LIST_LENGTH
            ));
        }
        values.push(from);
        values.extend((1..=steps as usize).map(|index| tidied(from + step * index as f64, step)));
    }
    Ok(List(values))
}

/// Without the round-off of adding steps, so that three steps of 0.1 are 0.3.
pub(crate) fn tidied(value: f64, step: f64) -> f64 {
    let decimals = (11.0 - step.abs().log10()).clamp(0.0, 300.0) as usize;
    format!("{value:.decimals$}").parse::<f64>().unwrap_or(value) + 0.0
}
