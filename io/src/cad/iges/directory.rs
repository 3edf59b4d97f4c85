//! Entities: each directory entry with its parameters.

use rayon::prelude::*;

use super::parameters::{Delimiters, Parameters};
use super::records::{PARAMETER_WIDTH, Record, Sections};
use crate::Error;
use crate::cad::{damaged, number, text, truncated};

pub(super) struct Entity {
    pub(super) kind: i64,
    pub(super) form: i64,
    /// The number of its first directory record, by which others point to it.
    pub(super) pointer: usize,
    /// The line on which its parameters start.
    pub(super) line: usize,
    pub(super) level: i64,
    pub(super) matrix: i64,
    pub(super) colour: i64,
    pub(super) label: String,
    pub(super) is_hidden: bool,
    /// Whether it says that it is only a part of another entity.
    pub(super) is_dependent: bool,
    /// Whether it is annotation, or a curve in a surface's parameters.
    pub(super) is_auxiliary: bool,
    /// The entity's type is parameter 0. A fault here matters only if the entity is used.
    pub(super) parameters: Result<Parameters, Error>,
}

pub(super) fn entities(
    sections: &Sections<'_>,
    delimiters: Delimiters,
) -> Result<Vec<Entity>, Error> {
    if let [.., last] = sections.directory[..]
        && sections.directory.len() % 2 == 1
    {
        let cause = "the directory has an odd number of records, but each entity takes two";
        return Err(damaged(cause).at_line(last.line));
    }
    let mut claimed = 0;
    let mut entries = Vec::new();
    for (index, pair) in sections.directory.chunks(2).enumerate() {
        let records = parameter_records(2 * index + 1, pair, sections)?;
        // Entities that shared their records could make a small file take any amount of memory.
        claimed += records.len();
        if claimed > 2 * sections.parameters.len() {
            let cause = "the directory gives the same parameters to several entities";
            return Err(damaged(cause).at_line(pair[0].line));
        }
        entries.push((2 * index + 1, pair, records));
    }
    let entities: Vec<_> = entries
        .into_par_iter()
        .map(|(pointer, pair, records)| entity(pointer, pair, records, delimiters))
        .collect();
    entities.into_iter().collect()
}

/// A directory field, which is zero if it is blank.
fn integer(record: Record<'_>, index: usize) -> Result<i64, Error> {
    let field = record.field(index).trim_ascii();
    let value = str::from_utf8(field).ok().and_then(|text| text.parse().ok());
    value.or(field.is_empty().then_some(0)).ok_or_else(|| {
        let cause = format!("the directory field {} is not a whole number", text::quoted(field));
        damaged(cause).at_line(record.line)
    })
}

fn parameter_records<'a>(
    pointer: usize,
    pair: &[Record<'_>],
    sections: &'a Sections<'a>,
) -> Result<&'a [Record<'a>], Error> {
    if integer(pair[0], 0)? == 0 {
        return Ok(&[]);
    }
    let first = usize::try_from(integer(pair[0], 1)? - 1).ok();
    let rest = first.and_then(|first| sections.parameters.get(first..)).unwrap_or_default();
    // The count of records may be blank or wrong, so the pointers back to the entity come first.
    let is_own = |record: &&Record<'_>| {
        let owner = record.data[record.parameters().len()..].trim_ascii();
        number::parse_real(owner) == Some(pointer as f64)
    };
    let count = match rest.iter().take_while(is_own).count() {
        0 => integer(pair[1], 3)?.max(1) as usize,
        marked => marked,
    };
    rest.get(..count).filter(|records| !records.is_empty()).ok_or_else(|| {
        truncated("before its last entity")
            .at_line(sections.parameters.last().unwrap_or(&pair[0]).line)
    })
}

fn entity(
    pointer: usize,
    pair: &[Record<'_>],
    records: &[Record<'_>],
    delimiters: Delimiters,
) -> Result<Entity, Error> {
    let mut data = Vec::with_capacity(records.len() * PARAMETER_WIDTH);
    records.iter().for_each(|record| data.extend_from_slice(record.parameters()));
    let line_of = |offset: usize| {
        records.get(offset / PARAMETER_WIDTH).or(records.last()).unwrap_or(&pair[0]).line
    };
    // The status is four numbers of two digits, in which a zero may be blank.
    let status = |index: usize| pair[0].field(8).get(2 * index + 1).copied().unwrap_or(b'0');
    Ok(Entity {
        kind: integer(pair[0], 0)?,
        form: integer(pair[1], 4)?,
        pointer,
        line: line_of(0),
        level: integer(pair[0], 4)?,
        matrix: integer(pair[0], 6)?,
        colour: integer(pair[1], 2)?,
        label: label(pair[1]),
        is_hidden: status(0) == b'1',
        is_dependent: matches!(status(1), b'1' | b'3'),
        is_auxiliary: matches!(status(2), b'1' | b'5'),
        parameters: Parameters::parse(&data, delimiters, line_of),
    })
}

/// Maxsurf lets a long name run leftward into the two unused fields before the label's own.
fn label(record: Record<'_>) -> String {
    let unused = [record.field(5), record.field(6)].concat();
    let overflow = if unused.iter().any(u8::is_ascii_alphabetic) { &unused[..] } else { &[] };
    text::decode([overflow, record.field(7)].concat().trim_ascii())
}
