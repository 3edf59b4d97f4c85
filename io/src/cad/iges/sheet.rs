//! Entities laid out in 80-column records.

use glam::DVec3;

use super::records::{DATA_WIDTH, PARAMETER_WIDTH};
use crate::Error;
use crate::cad::number::{push_integer, push_real};

/// The most records that a section's seven digits can number.
const MOST_RECORDS: usize = 9_999_999;

/// Parameters, wrapped into rows so that no number is divided.
pub(super) struct List {
    rows: Vec<u8>,
    width: usize,
    word: Vec<u8>,
}

impl List {
    pub(super) fn for_global_section() -> Self {
        Self { rows: Vec::new(), width: DATA_WIDTH, word: Vec::new() }
    }

    pub(super) fn for_entity(kind: usize) -> Self {
        let mut list = Self { width: PARAMETER_WIDTH, ..Self::for_global_section() };
        list.integers([kind]);
        list
    }

    pub(super) fn integers(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        for value in values {
            push_integer(&mut self.word, value as i64, 0);
            self.finish_word();
        }
        self
    }

    pub(super) fn reals(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        for value in values {
            push_real(&mut self.word, value);
            self.finish_word();
        }
        self
    }

    pub(super) fn points(&mut self, points: impl IntoIterator<Item = DVec3>) -> &mut Self {
        self.reals(points.into_iter().flat_map(|point| point.to_array()))
    }

    /// Hollerith strings, which must be ASCII. An empty one is left out.
    pub(super) fn strings<'a>(&mut self, strings: impl IntoIterator<Item = &'a str>) -> &mut Self {
        for string in strings {
            if !string.is_empty() {
                self.word.extend_from_slice(format!("{}H{string}", string.len()).as_bytes());
            }
            self.finish_word();
        }
        self
    }

    fn finish_word(&mut self) {
        self.word.push(b',');
        if self.rows.len() % self.width + self.word.len() > self.width {
            self.rows.resize(self.rows.len().next_multiple_of(self.width), b' ');
        }
        self.rows.append(&mut self.word);
    }

    fn into_rows(mut self) -> Vec<u8> {
        self.rows.pop();
        self.rows.push(b';');
        self.rows.resize(self.rows.len().next_multiple_of(self.width), b' ');
        self.rows
    }
}

/// What the directory says of an entity besides its type.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) form: usize,
    pub(super) status: &'static [u8; 8],
    pub(super) level: usize,
    /// A colour's number, or minus the pointer to its definition.
    pub(super) colour: i64,
    /// ASCII, of which the first eight letters are kept.
    pub(super) label: &'a str,
}

/// The Directory and Parameter sections as they grow.
#[derive(Default)]
pub(super) struct Sheet {
    directory: Section,
    parameters: Section,
}

#[derive(Default)]
struct Section {
    bytes: Vec<u8>,
    records: usize,
}

impl Section {
    fn end_record(&mut self, letter: u8) {
        self.records += 1;
        self.bytes.push(letter);
        push_integer(&mut self.bytes, self.records as i64, 7);
        self.bytes.push(b'\n');
    }

    fn of_text(rows: &[u8], letter: u8) -> Self {
        let mut section = Self::default();
        for row in rows.chunks(DATA_WIDTH) {
            section.bytes.extend_from_slice(row);
            section.bytes.resize(section.bytes.len() + DATA_WIDTH - row.len(), b' ');
            section.end_record(letter);
        }
        section
    }

    fn fields<const N: usize>(&mut self, values: [i64; N]) {
        values.into_iter().for_each(|value| push_integer(&mut self.bytes, value, 8));
    }
}

impl Sheet {
    /// Adds an entity, and gives the pointer to it.
    pub(super) fn add(&mut self, list: List, entry: Entry<'_>) -> usize {
        let (pointer, first) = (self.directory.records + 1, self.parameters.records + 1);
        let kind = list.rows[..3].iter().fold(0, |kind, digit| 10 * kind + i64::from(digit - b'0'));
        for row in list.into_rows().chunks(PARAMETER_WIDTH) {
            self.parameters.bytes.extend_from_slice(row);
            self.parameters.fields([pointer as i64]);
            self.parameters.end_record(b'P');
        }
        let (directory, count) = (&mut self.directory, self.parameters.records + 1 - first);
        directory.fields([kind, first as i64, 0, 0, entry.level as i64, 0, 0, 0]);
        directory.bytes.extend_from_slice(entry.status);
        directory.end_record(b'D');
        directory.fields([kind, 0, entry.colour, count as i64, entry.form as i64]);
        directory.bytes.extend_from_slice(format!("{:>24.8}{:>8}", entry.label, 0).as_bytes());
        directory.end_record(b'D');
        pointer
    }

    /// The whole file.
    pub(super) fn finish(self, comment: &str, global: List) -> Result<Vec<u8>, Error> {
        if self.parameters.records.max(self.directory.records) > MOST_RECORDS {
            return Err(Error::over_limit(
                "the model needs more records than an IGES file can number",
            )
            .with_help("write it as STEP, or a layer at a time"));
        }
        let start = Section::of_text(comment.as_bytes(), b'S');
        let global = Section::of_text(&global.into_rows(), b'G');
        let sections = [&start, &global, &self.directory, &self.parameters];
        let [s, g, d, p] = sections.map(|section| section.records);
        let end = Section::of_text(format!("S{s:7}G{g:7}D{d:7}P{p:7}").as_bytes(), b'T');
        let [start, global, directory, parameters] = sections.map(|section| &section.bytes[..]);
        Ok([start, global, directory, parameters, &end.bytes].concat())
    }
}
