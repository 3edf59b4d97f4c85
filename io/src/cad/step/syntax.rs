//! The exchange structure: numbered instances, each of one type or of several at once.

use std::collections::BTreeMap;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while1};
use nom::character::complete::{multispace1, u64};
use nom::combinator::{cut, opt, recognize};
use nom::error::ErrorKind;
use nom::multi::{many0_count, many1, many1_count, separated_list0};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::lines::Unwrapped;
use crate::Error;
use crate::cad::{damaged, number, text, truncated};

/// Real files nest lists three deep.
const DEEPEST: usize = 16;

/// The types of a complex instance, in the order in which a simple one inherits their values.
const INHERITANCE: &[&str] = &[
    "REPRESENTATION_ITEM",
    "REPRESENTATION",
    "SHAPE_REPRESENTATION",
    "REPRESENTATION_RELATIONSHIP",
    "SURFACE_CURVE",
    "COMPOSITE_CURVE",
    "PCURVE",
    "MANIFOLD_SOLID_BREP",
    "BREP_WITH_VOIDS",
    "B_SPLINE_CURVE",
    "B_SPLINE_CURVE_WITH_KNOTS",
    "BEZIER_CURVE",
    "UNIFORM_CURVE",
    "B_SPLINE_SURFACE",
    "B_SPLINE_SURFACE_WITH_KNOTS",
    "BEZIER_SURFACE",
    "UNIFORM_SURFACE",
    "MEASURE_WITH_UNIT",
    "CARTESIAN_TRANSFORMATION_OPERATOR",
    "CARTESIAN_TRANSFORMATION_OPERATOR_3D",
];

#[derive(Clone)]
pub(super) enum Value<'a> {
    Number(f64),
    /// As it stands between its quotes.
    Text(&'a [u8]),
    /// Without its dots.
    Word(&'a str),
    Reference(u64),
    List(Vec<Value<'a>>),
    Unset,
}

type Part<'a> = (&'a str, Vec<Value<'a>>);

pub(super) struct Instance<'a> {
    /// For a complex instance, the type in [`INHERITANCE`] that says most.
    pub(super) kind: &'a str,
    pub(super) values: Vec<Value<'a>>,
    /// Each type of a complex instance, with its own values.
    pub(super) parts: Vec<Part<'a>>,
    /// Its place in the file, and the bytes that it takes.
    pub(super) offset: usize,
    pub(super) length: usize,
}

#[derive(Default)]
pub(super) struct Structure<'a> {
    pub(super) header: Vec<Part<'a>>,
    pub(super) instances: BTreeMap<u64, Instance<'a>>,
}

type Parsed<'a, T> = IResult<&'a [u8], T>;

fn blanks(input: &[u8]) -> Parsed<'_, usize> {
    many0_count(alt((multispace1, delimited(tag("/*"), take_until("*/"), tag("*/")))))
        .parse_complete(input)
}

fn symbol<'a>(symbol: &'static str) -> impl FnMut(&'a [u8]) -> Parsed<'a, &'a [u8]> {
    move |input| preceded(blanks, tag(symbol)).parse_complete(input)
}

fn keyword(input: &[u8]) -> Parsed<'_, &str> {
    let letters = take_while1(|byte: u8| byte.is_ascii_alphanumeric() || b"_-!".contains(&byte));
    preceded(blanks, letters).map_res(str::from_utf8).parse_complete(input)
}

fn list(input: &[u8], depth: usize) -> Parsed<'_, Vec<Value<'_>>> {
    if depth > DEEPEST {
        return Err(nom::Err::Failure(nom::error::Error::new(input, ErrorKind::TooLarge)));
    }
    let values = separated_list0(symbol(","), |input| value(input, depth + 1));
    preceded(symbol("("), cut(terminated(values, symbol(")")))).parse_complete(input)
}

fn value(input: &[u8], depth: usize) -> Parsed<'_, Value<'_>> {
    let (input, _) = blanks(input)?;
    let quoted = |quote: &'static str| {
        (tag(quote), take_till(|byte| [byte] == quote.as_bytes()), tag(quote))
    };
    match input.first() {
        Some(b'#') => preceded(tag("#"), u64).map(Value::Reference).parse_complete(input),
        Some(b'(') => list(input, depth).map(|(rest, values)| (rest, Value::List(values))),
        Some(b'$' | b'*') => Ok((&input[1..], Value::Unset)),
        Some(b'"') => quoted("\"").map(|_| Value::Unset).parse_complete(input),
        // A doubled quote looks like two strings that touch.
        Some(b'\'') => recognize(many1_count(quoted("'")))
            .map(|all: &[u8]| Value::Text(&all[1..all.len() - 1]))
            .parse_complete(input),
        Some(b'.') if input.get(1).is_some_and(u8::is_ascii_alphabetic) => {
            delimited(tag("."), keyword, tag(".")).map(Value::Word).parse_complete(input)
        }
        // A value with a type, such as LENGTH_MEASURE(25.4), is taken as the value alone.
        Some(b'A'..=b'Z') => preceded(keyword, |input| list(input, depth))
            .map(|values| values.into_iter().next().unwrap_or(Value::Unset))
            .parse_complete(input),
        _ => take_while1(|byte: u8| byte.is_ascii_digit() || b"+-.eE".contains(&byte))
            .map_opt(|digits| number::parse_real(digits).map(Value::Number))
            .parse_complete(input),
    }
}

fn part(input: &[u8]) -> Parsed<'_, Part<'_>> {
    (keyword, |input| list(input, 0)).parse_complete(input)
}

/// An instance with its number, or else a keyword that may have values.
fn statement(input: &[u8]) -> Parsed<'_, (Option<u64>, Vec<Part<'_>>)> {
    let complex = delimited(symbol("("), many1(part), symbol(")"));
    let body = alt((complex, part.map(|part| vec![part])));
    let instance = preceded(symbol("#"), cut((terminated(u64.map(Some), symbol("=")), body)));
    let marker = (keyword, opt(|input| list(input, 0)))
        .map(|(word, values)| (None, vec![(word, values.unwrap_or_default())]));
    terminated(alt((instance, marker)), symbol(";")).parse_complete(input)
}

impl<'a> Structure<'a> {
    pub(super) fn parse(lines: &'a Unwrapped) -> Result<Self, Error> {
        let content = &lines.bytes[..];
        let (mut structure, mut input) = (Self::default(), text::without_byte_order_mark(content));
        loop {
            let offset = content.len() - input.trim_ascii_start().len();
            let (rest, (id, parts)) = statement(input).map_err(|error| match error {
                nom::Err::Error(error) | nom::Err::Failure(error) => fault(lines, error.input),
                nom::Err::Incomplete(_) => fault(lines, &[]),
            })?;
            match id {
                Some(id) => {
                    let instance = Instance::new(parts, offset, input.len() - rest.len());
                    if structure.instances.insert(id, instance).is_some() {
                        let error = damaged(format!("#{id} is defined twice"));
                        return Err(error.at_line(lines.line_at(offset)));
                    }
                }
                None if parts[0].0 == "END-ISO-10303-21" => return Ok(structure),
                None => structure.header.extend(parts),
            }
            input = rest;
        }
    }
}

fn fault(lines: &Unwrapped, rest: &[u8]) -> Error {
    let content = text::without_byte_order_mark(&lines.bytes);
    let line = lines.line_at(lines.bytes.len() - rest.trim_ascii_start().len());
    if content.trim_ascii_start().starts_with(b"ISO")
        && memchr::memmem::find(rest, b"ENDSEC").is_none()
    {
        return truncated("before its last line, END-ISO-10303-21").at_line(line);
    }
    let shown = text::quoted(text::lines(rest.trim_ascii_start()).next().unwrap_or_default());
    damaged(format!("this is not STEP, from {shown} on")).at_line(line)
}

impl<'a> Instance<'a> {
    fn new(mut parts: Vec<Part<'a>>, offset: usize, length: usize) -> Self {
        if parts.len() == 1 {
            let (kind, values) = parts.remove(0);
            return Self { kind, values, parts, offset, length };
        }
        let known =
            || INHERITANCE.iter().filter_map(|kind| parts.iter().find(|part| part.0 == *kind));
        let kind = known().next_back().unwrap_or(&parts[0]).0;
        let values = known().flat_map(|part| &part.1).cloned().collect();
        Self { kind, values, parts, offset, length }
    }
}
