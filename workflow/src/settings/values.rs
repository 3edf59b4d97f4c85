//! The kinds of value that several settings take, read from the words that a user types.

use glam::{DVec2, DVec3, dvec2};
use hullform_kernel::plan::Bow;
use hullform_kernel::quadrature::Rule;
use hullform_kernel::{Tolerance, Unit, UnitSystem, limits};

use super::syntax::Choice;
use crate::spacing::tidied;

/// The density of sea water, in t/m³.
pub(crate) const SEA_WATER: f64 = 1.025;

/// A value, or what is wrong with its words.
pub(crate) type Parsed<T> = Result<T, String>;

/// The rules of integration.
pub(crate) const RULES: [Choice<Rule>; 5] = [
    ("trapezoid", Rule::Trapezoid, ""),
    ("simpson", Rule::Simpson, ""),
    ("newton-cotes-6", Rule::NewtonCotes6, ""),
    ("interpolatory", Rule::Interpolatory, ""),
    ("gauss", Rule::Gauss, ""),
];

/// The units of drawings and tables.
pub(crate) const UNIT_SYSTEMS: [Choice<UnitSystem>; 3] = [
    ("metric", UnitSystem::Metric, "Metres and tonnes"),
    ("feet-pounds", UnitSystem::FeetPounds, "Feet, inches and pounds"),
    ("feet-long-tons", UnitSystem::FeetLongTons, "Feet, inches and long tons of 2240 lb"),
];

pub(crate) fn words(text: &str) -> Parsed<String> {
    Ok(text.to_owned())
}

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

pub(crate) fn bow_name(bow: Bow) -> &'static str {
    if bow == Bow::PositiveX { "+x" } else { "-x" }
}

/// A count of stations or the like, from 1 up to the limit for lists.
pub(crate) fn count(text: &str) -> Parsed<usize> {
    let count = text.parse().ok().filter(|count| (1..=limits::LIST_LENGTH).contains(count));
    count.ok_or_else(|| format!("it must be a whole number from 1 to {}", limits::LIST_LENGTH))
}

pub(crate) fn point(text: &str) -> Parsed<DVec3> {
    let coordinates = <[f64; 3]>::try_from(lengths(text)?);
    coordinates.map(DVec3::from).map_err(|_| "give three lengths: x,y,z".to_owned())
}

pub(crate) fn numbers(text: &str) -> Parsed<Vec<f64>> {
    list(text, number)
}

/// In tonnes, unless they say otherwise.
pub(crate) fn masses(text: &str) -> Parsed<Vec<f64>> {
    list(text, |text| {
        let units =
            [("kg", 1e-3), ("lb", UnitSystem::POUND), ("lt", UnitSystem::LONG_TON), ("t", 1.0)];
        let lower = text.trim().to_lowercase();
        let with_unit = |(unit, tonnes)| Some((lower.strip_suffix(unit)?, tonnes));
        let (digits, tonnes) = units.into_iter().find_map(with_unit).unwrap_or((&lower, 1.0));
        let mass = number(digits).map(|count| count * tonnes);
        mass.map_err(|_| format!("`{text}` is not a number of tonnes, nor as 250kg, 550lb or 12LT"))
    })
}

pub(crate) fn lengths(text: &str) -> Parsed<Vec<f64>> {
    list(text, length)
}

fn above_zero(value: f64) -> Parsed<f64> {
    if value > 0.0 { Ok(value) } else { Err("it must be above zero".to_owned()) }
}

fn list(text: &str, value: fn(&str) -> Parsed<f64>) -> Parsed<Vec<f64>> {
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
    Ok(values)
}

/// Two lengths, `WxH`. A unit after the second serves for the first too.
pub(crate) fn size(text: &str) -> Parsed<DVec2> {
    let (first, second) = text
        .split_once(['x', 'X', '×'])
        .ok_or("write two lengths with an x between, as in 2440x1220mm")?;
    let unit = second.trim_start_matches(|letter: char| !letter.is_alphabetic());
    let first = if first.trim().parse::<f64>().is_ok() {
        format!("{first}{unit}")
    } else {
        first.to_owned()
    };
    Ok(dvec2(positive_length(&first)?, positive_length(second)?))
}

/// A height on the centreplane, and the degrees by which a plane falls from it.
pub(crate) fn diagonal(text: &str) -> Parsed<(f64, f64)> {
    let (z, degrees) = text.split_once(',').unwrap_or((text, "45"));
    let degrees = number(degrees)?;
    if degrees > 0.0 && degrees < 90.0 {
        Ok((length(z)?, degrees))
    } else {
        Err("the angle must be between 0 and 90 degrees".to_owned())
    }
}

/// The x of a station, and a height on it.
pub(crate) fn place(text: &str) -> Parsed<DVec2> {
    let (x, z) = text.split_once(',').ok_or("give the station's x and the height, as in 19.2,6")?;
    Ok(DVec2::new(length(x)?, length(z)?))
}

/// Two counts, or one for both directions.
pub(crate) fn counts(text: &str) -> Parsed<[usize; 2]> {
    let (first, second) = text.split_once(['x', 'X', ',']).unwrap_or((text, text));
    Ok([count(first.trim())?, count(second.trim())?])
}

/// A whole number, no less than `LEAST`.
pub(crate) fn whole<const LEAST: u32>(text: &str) -> Parsed<u32> {
    let number = text.parse().ok().filter(|&number| number >= LEAST);
    number.ok_or_else(|| format!("it must be a whole number, {LEAST} or more"))
}
