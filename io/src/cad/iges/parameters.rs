//! The free-format lists of numbers and Hollerith strings in the Global and Parameter sections.

use nom::bytes::complete::{tag, take, take_till, take_while};
use nom::character::complete::usize;
use nom::multi::length_data;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::Error;
use crate::cad::{damaged, number, text};

#[derive(Clone, Copy)]
pub(super) struct Delimiters {
    parameter: u8,
    pub(super) record: u8,
}

/// A list in which a string, or a parameter that is left out, stands as NaN.
#[derive(Default)]
pub(super) struct Parameters {
    pub(super) numbers: Vec<f64>,
    strings: Vec<(usize, String)>,
}

impl Delimiters {
    /// The Global section opens with its two delimiters, either of which may be left out.
    pub(super) fn declared_in(global: &[u8]) -> Self {
        fn declared(input: &[u8], usual: u8) -> (u8, &[u8]) {
            match hollerith(input) {
                Ok((rest, &[own])) => (own, rest),
                _ => (usual, input),
            }
        }
        let (parameter, rest) = declared(global, b',');
        let (record, _) = declared(rest.trim_ascii_start().get(1..).unwrap_or_default(), b';');
        Self { parameter, record }
    }
}

fn blanks(input: &[u8]) -> IResult<&[u8], &[u8], ()> {
    take_while(|byte| byte == b' ').parse_complete(input)
}

/// A count, `H`, and that many bytes.
fn hollerith(input: &[u8]) -> IResult<&[u8], &[u8], ()> {
    length_data(delimited(blanks, usize, tag("H"))).parse_complete(input)
}

/// The bytes before the next delimiter, and that delimiter.
fn field(input: &[u8], delimiters: Delimiters) -> IResult<&[u8], (&[u8], &[u8]), ()> {
    let is_delimiter = |byte| byte == delimiters.parameter || byte == delimiters.record;
    (take_till(is_delimiter), take(1_usize)).parse_complete(input)
}

impl Parameters {
    /// Parses the joined data of some records. `line_of` gives the line that holds a byte of it.
    pub(super) fn parse(
        data: &[u8],
        delimiters: Delimiters,
        line_of: impl Fn(usize) -> usize,
    ) -> Result<Self, Error> {
        let mut list = Self { numbers: Vec::with_capacity(data.len() / 12), strings: Vec::new() };
        let mut input = data;
        loop {
            // Nearly every parameter is a number with its delimiter straight after it.
            let unpadded = input.trim_ascii_start();
            if let Some((value, length)) = number::leading_real(unpadded)
                && unpadded.get(length) == Some(&delimiters.parameter)
            {
                list.numbers.push(value);
                input = &unpadded[length + 1..];
                continue;
            }
            let fault = |cause: String| {
                let line = line_of(data.len() - input.trim_ascii_start().len());
                damaged(cause).at_line(line)
            };
            let unended = || fault("the parameters stop without their closing delimiter".into());
            let (mut rest, (word, mut delimiter)) =
                field(input, delimiters).map_err(|_| unended())?;
            let word = word.trim_ascii();
            let value = number::parse_real(word);
            if value.is_none() && !word.is_empty() {
                let Ok((after, string)) = hollerith(input) else {
                    return Err(fault(format!("{} is not a finite number", text::quoted(word))));
                };
                // A writer that counts letters, not bytes, leaves some before the delimiter.
                let surplus;
                (rest, (surplus, delimiter)) = field(after, delimiters).map_err(|_| unended())?;
                let string = text::decode(&[string, surplus.trim_ascii_end()].concat());
                list.strings.push((list.numbers.len(), text::unescape(&string)));
            }
            list.numbers.push(value.unwrap_or(f64::NAN));
            if delimiter == [delimiters.record] {
                return Ok(list);
            }
            input = rest;
        }
    }

    /// The number at a place, unless it is left out.
    pub(super) fn number(&self, index: usize) -> Option<f64> {
        self.numbers.get(index).copied().filter(|value| !value.is_nan())
    }

    /// The string at a place, unless it is left out or blank.
    pub(super) fn string(&self, index: usize) -> Option<&str> {
        let found = self.strings.iter().find(|(place, _)| *place == index);
        found.map(|(_, string)| string.as_str()).filter(|string| !string.trim().is_empty())
    }
}
