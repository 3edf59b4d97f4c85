//! The 80-column records of a file, sorted into its sections.

use hullform_kernel::Notes;

use crate::Error;
use crate::cad::{damaged, text, truncated};

const WIDTH: usize = 80;
/// The columns before a record's section letter.
pub(super) const DATA_WIDTH: usize = 72;
/// The columns of a parameter record that hold parameters.
pub(super) const PARAMETER_WIDTH: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    /// What stands before the section letter.
    pub(super) data: &'a [u8],
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct Sections<'a> {
    pub(super) global: Vec<Record<'a>>,
    pub(super) directory: Vec<Record<'a>>,
    pub(super) parameters: Vec<Record<'a>>,
}

/// The lines, or every 80 bytes of a file that has no line ends, as tapes had none.
fn records(content: &[u8]) -> impl Iterator<Item = &[u8]> {
    text::lines(text::without_byte_order_mark(content)).flat_map(|line| {
        let width = if line.len() >= 4 * WIDTH { WIDTH } else { usize::MAX };
        // An empty line has no chunks, but must still be counted.
        line.chunks(width).chain(line.is_empty().then_some(line))
    })
}

/// A record's data and section letter. The letter is found from the right, since a name in UTF-8
/// or a careless writer can push it out of its column.
fn split(record: &[u8]) -> Option<(&[u8], u8)> {
    let record = record.trim_ascii_end();
    let at = record.iter().rposition(|byte| !matches!(byte, b'0'..=b'9' | b' '))?;
    let is_numbered = (2..=9).contains(&(record.len() - at));
    (is_numbered && b"SGDPTBC".contains(&record[at])).then(|| (&record[..at], record[at]))
}

pub(super) fn starts_like_iges(content: &[u8]) -> bool {
    let first = records(&content[..content.len().min(8 * WIDTH)]).next().and_then(split);
    first.is_some_and(|(data, letter)| data.len() == DATA_WIDTH && b"SGBC".contains(&letter))
}

impl<'a> Sections<'a> {
    pub(super) fn of(content: &'a [u8], notes: &mut Notes) -> Result<Self, Error> {
        let mut sections = Self::default();
        sections.parameters.reserve(content.len() / WIDTH);
        let mut rest = records(content).zip(1..).filter(|(r, _)| !r.trim_ascii().is_empty());
        let mut last_line = 1;
        while let Some((record, line)) = rest.next() {
            last_line = line;
            match split(record) {
                Some((_, b'S')) => {}
                Some((data, b'G')) => sections.global.push(Record { data, line }),
                Some((data, b'D')) => sections.directory.push(Record { data, line }),
                Some((data, b'P')) => sections.parameters.push(Record { data, line }),
                Some((_, b'T')) => return Ok(sections),
                Some(_) if line == 1 => {
                    return Err(Error::unsupported("this is binary or compressed IGES")
                        .with_help("export it again as plain (ASCII) IGES"));
                }
                _ if line > 1 && rest.next().is_none() => break,
                _ => {
                    let cause = "this is not an IGES record: column 73 has no section letter";
                    return Err(damaged(cause).at_line(line));
                }
            }
        }
        let last = sections.parameters.last().map(|record| record.parameters().trim_ascii_end());
        if !last.is_some_and(|last| last.ends_with(b";")) {
            return Err(truncated("before its last entity").at_line(last_line));
        }
        notes.repaired("the file lacks its closing record");
        Ok(sections)
    }
}

impl<'a> Record<'a> {
    /// A parameter record without the pointer back to its entity.
    pub(super) fn parameters(self) -> &'a [u8] {
        &self.data[..self.data.len().saturating_sub(DATA_WIDTH - PARAMETER_WIDTH)]
    }

    /// The eight columns of a directory field, counted from 0.
    pub(super) fn field(self, index: usize) -> &'a [u8] {
        let rest = self.data.get(8 * index..).unwrap_or_default();
        &rest[..rest.len().min(8)]
    }
}
