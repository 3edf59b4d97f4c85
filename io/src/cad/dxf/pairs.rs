//! A file as pairs of a group code and a value, and those as records that each start at a code 0.

use glam::DVec3;

use crate::Error;
use crate::cad::failure::{self, Cause};
use crate::cad::{damaged, number, text, truncated};

const BINARY: &[u8] = b"AutoCAD Binary DXF\r\n\x1A\0";
const COMMENT: i32 = 999;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    /// As it stands in the file. In a text file, numbers are left so until they are needed.
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) code: i32,
    pub(super) value: Value<'a>,
    /// The value's line. A binary file has none.
    line: Option<u32>,
}

/// An entity, a table entry or a marker: its type, and then its pairs.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub(super) &'a [Pair<'a>]);

pub(super) fn starts_like_dxf(content: &[u8]) -> bool {
    let start = text::without_byte_order_mark(&content[..content.len().min(4096)]);
    let lines: Vec<&[u8]> = text::lines(start).map(<[u8]>::trim_ascii).collect();
    let first = lines.as_chunks().0.iter().find(|[code, _]| *code != b"999");
    content.starts_with(BINARY) || matches!(first, Some([b"0", b"SECTION"]))
}

/// The pairs before the end marker, without the comments.
pub(super) fn parse(content: &[u8]) -> Result<Vec<Pair<'_>>, Error> {
    match content.strip_prefix(BINARY) {
        Some(rest) => from_binary(rest),
        None => from_text(text::without_byte_order_mark(content)),
    }
}

pub(super) fn records<'a>(pairs: &'a [Pair<'a>]) -> impl Iterator<Item = Record<'a>> {
    pairs.chunk_by(|_, next| next.code != 0).map(Record)
}

fn from_text(content: &[u8]) -> Result<Vec<Pair<'_>>, Error> {
    let (mut pairs, mut lines) = (Vec::<Pair<'_>>::new(), text::lines(content).zip(1_u32..));
    while let Some(((code, line), (value, _))) = lines.next().zip(lines.next()) {
        let code = str::from_utf8(code.trim_ascii()).ok().and_then(|c| c.parse().ok()).ok_or_else(
            || {
                let cause = format!("{} stands where a DXF group code should", text::quoted(code));
                damaged(cause).at_line(line as usize)
            },
        )?;
        let pair = Pair { code, value: Value::Text(value), line: Some(line + 1) };
        if pair.is(0, "EOF") {
            return Ok(pairs);
        }
        pairs.extend((code != COMMENT).then_some(pair));
    }
    // Some writers leave out the end marker, but a file that stops before its entities is cut short.
    let has_entities = pairs.iter().any(|pair| pair.is(2, "ENTITIES"));
    if has_entities && pairs.last().is_some_and(|last| last.is(0, "ENDSEC")) {
        return Ok(pairs);
    }
    Err(truncated(if has_entities { "inside a section" } else { "before its entities" })
        .at_line(text::line_at(content, content.len())))
}

fn from_binary(mut rest: &[u8]) -> Result<Vec<Pair<'_>>, Error> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    // Before R13 a code takes one byte, so the first code's second byte would be a letter.
    let has_short_codes = rest.get(1) != Some(&0);
    let mut next = || {
        let code = match has_short_codes.then(|| take::<1>(&mut rest)) {
            Some(Some([code])) if code != u8::MAX => i32::from(code),
            _ => i32::from(i16::from_le_bytes(take(&mut rest)?)),
        };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                Value::Number(f64::from_le_bytes(take(&mut rest)?))
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(take(&mut rest)?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => {
                Value::Number(i32::from_le_bytes(take(&mut rest)?).into())
            }
            160..=169 => Value::Number(i64::from_le_bytes(take(&mut rest)?) as f64),
            290..=299 => Value::Number(take::<1>(&mut rest)?[0].into()),
            310..=319 | 1004 => {
                let [length] = take(&mut rest)?;
                Value::Text(rest.split_off(..usize::from(length))?)
            }
            _ => Value::Text(rest.split_off(..=memchr::memchr(0, rest)?)?.split_last()?.1),
        };
        Some(Pair { code, value, line: None })
    };
    let mut pairs = Vec::new();
    loop {
        match next().ok_or_else(|| truncated("before its end marker"))? {
            pair if pair.is(0, "EOF") => return Ok(pairs),
            pair => pairs.push(pair),
        }
    }
}

impl<'a> Pair<'a> {
    pub(super) fn text(&self) -> &'a [u8] {
        match self.value {
            Value::Text(text) => text,
            Value::Number(_) => &[],
        }
    }

    pub(super) fn is(&self, code: i32, text: &str) -> bool {
        self.code == code && self.text().trim_ascii().eq_ignore_ascii_case(text.as_bytes())
    }

    pub(super) fn number(&self) -> Result<f64, Error> {
        let value = match self.value {
            Value::Text(text) => number::parse_real(text.trim_ascii()),
            Value::Number(value) => value.is_finite().then_some(value),
        };
        value.ok_or_else(|| {
            let (shown, code) = (text::quoted(self.text()), self.code);
            self.fault(format!("the value {shown} of group {code} is not a finite number"))
        })
    }

    fn fault(&self, cause: String) -> Error {
        let error = damaged(cause);
        self.line.into_iter().fold(error, |error, line| error.at_line(line as usize))
    }
}

impl<'a> Record<'a> {
    pub(super) fn kind(self) -> &'a str {
        str::from_utf8(self.0[0].text().trim_ascii()).unwrap_or("?")
    }

    pub(super) fn all(self, code: i32) -> impl Iterator<Item = &'a Pair<'a>> {
        self.0.iter().filter(move |pair| pair.code == code)
    }

    pub(super) fn text(self, code: i32) -> &'a [u8] {
        self.all(code).next().map_or(&[], |pair| pair.text().trim_ascii())
    }

    pub(super) fn real_or(self, code: i32, usual: f64) -> Result<f64, Error> {
        self.all(code).next().map_or(Ok(usual), Pair::number)
    }

    pub(super) fn real(self, code: i32) -> Result<f64, Error> {
        self.real_or(code, 0.0)
    }

    pub(super) fn integer(self, code: i32) -> Result<i64, Error> {
        Ok(self.real(code)? as i64)
    }

    pub(super) fn reals(self, code: i32) -> Result<Vec<f64>, Error> {
        self.all(code).map(Pair::number).collect()
    }

    /// The point whose x has this code. Its y and z have the codes 10 and 20 higher.
    pub(super) fn point(self, code: i32) -> Result<DVec3, Error> {
        Ok(DVec3::new(self.real(code)?, self.real(code + 10)?, self.real(code + 20)?))
    }

    /// The pairs from each of this code up to the next.
    pub(super) fn groups(self, code: i32) -> impl Iterator<Item = Self> {
        let groups = self.0.chunk_by(move |_, next| next.code != code);
        groups.filter(move |group| group[0].code == code).map(Record)
    }

    pub(super) fn points(self, code: i32) -> Result<Vec<DVec3>, Error> {
        self.groups(code).map(|group| group.point(code)).collect()
    }

    pub(super) fn invalid(self, cause: impl std::fmt::Display) -> Error {
        let handle = match self.text(5) {
            [] => String::new(),
            handle => format!(" with the handle {}", text::quoted(handle)),
        };
        self.0[0].fault(format!("{}{handle}: {cause}", self.kind()))
    }

    /// Names this entity in the error of something that was made from it.
    pub(super) fn refused(self, cause: impl Cause) -> Error {
        failure::because(self.invalid(&cause), cause)
    }
}
