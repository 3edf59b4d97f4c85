//! The statements of a file: a keyword and its words, on one line or continued over several.

use std::borrow::Cow;

use nom::bytes::complete::tag;
use nom::character::complete::i64;
use nom::combinator::{all_consuming, opt};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::Error;
use crate::cad::{EXPORT_AGAIN, number, text};

/// Keywords for how things look, or how finely another program is to draw them.
pub(super) const APPEARANCE: &[&str] = &[
    "vt",
    "s",
    "mg",
    "mtllib",
    "usemtl",
    "maplib",
    "usemap",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "ctech",
    "stech",
    "shadow_obj",
    "trace_obj",
];

pub(super) struct Statement<'a> {
    text: Cow<'a, [u8]>,
    pub(super) line: usize,
}

/// Every statement, without the comments and the blank lines.
pub(super) fn statements(content: &[u8]) -> impl Iterator<Item = Statement<'_>> {
    let lines = text::lines(text::without_byte_order_mark(content)).map(<[u8]>::trim_ascii);
    let mut lines = lines.zip(1..).filter(|(text, _)| !matches!(text, [] | [b'#', ..]));
    std::iter::from_fn(move || {
        let (first, line) = lines.next()?;
        let mut text = Cow::Borrowed(first);
        while text.ends_with(b"\\") {
            let joined = text.to_mut();
            joined.pop();
            joined.push(b' ');
            joined.extend_from_slice(lines.next().map_or(&[], |(more, _)| more));
        }
        Some(Statement { text, line })
    })
}

pub(super) fn starts_like_obj(content: &[u8]) -> bool {
    let is_preamble = |statement: &Statement<'_>| {
        let keyword = statement.keyword();
        matches!(keyword, "o" | "g" | "cstype" | "deg") || APPEARANCE.contains(&keyword)
    };
    let start = &content[..content.len().min(8192)];
    let first = statements(start).find(|statement| !is_preamble(statement));
    first.is_some_and(|first| match first.keyword() {
        "v" => first.numbers::<3>(3, 0.0).is_ok(),
        "vp" => first.numbers::<2>(2, 0.0).is_ok(),
        _ => false,
    })
}

/// `v`, `v/t`, `v//n` or `v/t/n`, as the vertex and the normal.
fn reference(word: &[u8]) -> IResult<&[u8], (i64, Option<i64>), ()> {
    let after_slash = || opt(preceded(tag("/"), opt(i64))).map(Option::flatten);
    let all = (i64, after_slash(), after_slash()).map(|(vertex, _, normal)| (vertex, normal));
    all_consuming(all).parse_complete(word)
}

pub(super) fn real(word: &[u8]) -> Result<f64, Error> {
    number::parse_real(word)
        .ok_or_else(|| Error::malformed(format!("{} is not a finite number", text::quoted(word))))
}

/// The place in a list of `count` things that a word names, and the number of its normal.
pub(super) fn place(word: &[u8], count: usize, thing: &str) -> Result<(usize, Option<i64>), Error> {
    let (_, (number, normal)) = reference(word).map_err(|_| {
        Error::malformed(format!("{} is not the number of a {thing}", text::quoted(word)))
    })?;
    let index = resolve(number, count).ok_or_else(|| {
        Error::malformed(format!(
            "there is no {thing} {number}: only {count} come before this line"
        ))
    })?;
    Ok((index, normal))
}

/// Things are counted from 1, or backward from the latest as -1.
pub(super) fn resolve(number: i64, count: usize) -> Option<usize> {
    let index = if number < 0 { count as i64 + number } else { number - 1 };
    usize::try_from(index).ok().filter(|&index| index < count)
}

impl Statement<'_> {
    fn split(&self) -> (&[u8], &[u8]) {
        self.text
            .split_at(self.text.iter().position(u8::is_ascii_whitespace).unwrap_or(self.text.len()))
    }

    pub(super) fn keyword(&self) -> &str {
        str::from_utf8(self.split().0).unwrap_or("?")
    }

    /// All that follows the keyword.
    pub(super) fn rest(&self) -> &[u8] {
        self.split().1.trim_ascii()
    }

    /// The words after the keyword and before any comment.
    pub(super) fn words(&self) -> impl Iterator<Item = &[u8]> {
        let words = self.rest().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        words.take_while(|word| word[0] != b'#')
    }

    /// At least `least` numbers, and `usual` for each that is left out.
    pub(super) fn numbers<const N: usize>(
        &self,
        least: usize,
        usual: f64,
    ) -> Result<[f64; N], Error> {
        let (mut numbers, mut count) = ([usual; N], 0);
        for (number, word) in numbers.iter_mut().zip(self.words()) {
            *number = real(word)?;
            count += 1;
        }
        if count < least {
            let keyword = self.keyword();
            return Err(Error::malformed(format!(
                "`{keyword}` needs {least} numbers, but has {count}"
            )));
        }
        Ok(numbers)
    }
}

/// A name without the signs that would end, continue or comment out its statement.
pub(super) fn escaped(name: &str) -> String {
    text::escape(name, |c| !c.is_control() && !matches!(c, '\\' | '#'))
}

/// The error with its line, and with a way out if it has none.
pub(super) fn placed(error: Error, line: usize) -> Error {
    match error.help() {
        Some(_) => error.at_line(line),
        None => error.at_line(line).with_help(EXPORT_AGAIN),
    }
}
