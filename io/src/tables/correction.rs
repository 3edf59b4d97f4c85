//! A user's table with some of its offsets changed, and all else as it was.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DVec3, dvec3};
use hullform_kernel::Notes;
use hullform_kernel::model::{Chines, Notation, Offsets};

use super::measured::{Measured, Source};
use super::row::{Delimiter, Edit};
use super::sheet::Sheet;
use super::spelling::spelled_like;
use super::{edit_text, edit_xlsx, interpret, write};
use crate::{Document, Error, ReadOptions};

/// The changes to a table's cells that correct its offsets or its chine lines.
///
/// Whatever it writes has been read back, and found to give the corrected offsets.
///
/// ```
/// use std::path::Path;
/// use hullform_io::{Document, ReadOptions, Registry, tables::Correction};
///
/// let (table, options) = (b"x;0,5;1\n0;0,20;0,40\n4;0,96;0,75 \n", ReadOptions::default());
/// let formats = Registry::new();
/// let csv = formats.reader(Path::new("table.csv"), table)?;
/// let Document::Offsets(given) = csv.read(table, &options, &mut Default::default())? else { panic!() };
/// let mut corrected = given.clone();
/// corrected.stations[1].offsets[0].y = 0.6;
/// let written = Correction::new(table, &options, &given, &corrected)?.in_own_format()?;
/// assert_eq!(written, b"x;0,5;1\n0;0,20;0,40\n4;0,60;0,75 \n");
/// # Ok::<(), hullform_io::Error>(())
/// ```
pub struct Correction<'a> {
    content: &'a [u8],
    options: &'a ReadOptions,
    /// With the cells that `--cells` leaves out.
    whole: Sheet,
    edits: Vec<Edit>,
    /// What the changed cells give.
    expected: Document,
}

impl<'a> Correction<'a> {
    /// The changes that turn `given` into `corrected`, which must have the same stations, offsets and
    /// endings in the same order. `given` is what `content` reads as with `options`; both may have been
    /// moved since, but not scaled or turned.
    pub fn new(
        content: &'a [u8],
        options: &'a ReadOptions,
        given: &Offsets,
        corrected: &Offsets,
    ) -> Result<Self, Error> {
        Self::between(content, options, [given, corrected].map(station_points))
    }

    /// The same for a table of chine lines, which must have the same points in the same order.
    pub fn of_chines(
        content: &'a [u8],
        options: &'a ReadOptions,
        given: &Chines,
        corrected: &Chines,
    ) -> Result<Self, Error> {
        Self::between(content, options, [given, corrected].map(line_points))
    }

    fn between(
        content: &'a [u8],
        options: &'a ReadOptions,
        [given, corrected]: [Points; 2],
    ) -> Result<Self, Error> {
        let mut sheet = Sheet::read(content, options, &mut Notes::new())?;
        let (own, measured) = match interpret(sheet.clone(), options, &mut Notes::new())? {
            (Document::Offsets(offsets), measured) => (station_points(&offsets), measured),
            (Document::Chines(chines), measured) => (line_points(&chines), measured),
            (other, _) => {
                return Err(Error::unwritable(format!("it holds {}, not offsets", other.kind())));
            }
        };
        let fits = |other: &Points| other.iter().map(Vec::len).eq(own.iter().map(Vec::len));
        if !fits(&given) || !fits(&corrected) {
            return Err(Error::unwritable("the corrected offsets are not those of the table"));
        }
        let decimals = if let Notation::Decimal(_, decimals) = measured.notation {
            decimals.into()
        } else {
            3
        };
        let edits = edits(&changes(&measured, &given, &corrected)?, decimals, &sheet)?;
        apply(&edits, &mut sheet);
        let whole = Sheet::cells(content, options.sheet.as_deref(), &mut Notes::new())
            .map(|(rows, _)| Sheet { rows, doubt: None, ..sheet })?;
        let expected = interpret(sheet, options, &mut Notes::new())?.0;
        Ok(Self { content, options, whole, edits, expected })
    }

    /// The file with only those cells changed. Text keeps every other byte. Of workbooks, only xlsx
    /// can be edited, and only in cells that hold no formula.
    pub fn in_own_format(&self) -> Result<Vec<u8>, Error> {
        if self.edits.is_empty() {
            return Ok(self.content.to_vec());
        }
        let versions = match self.whole.delimiter {
            Delimiter::Workbook => edit_xlsx::versions(self.content, &self.edits)?,
            _ => edit_text::edited(self.content, &self.whole, &self.edits).into_iter().collect(),
        };
        let found = versions.into_iter().find(|version| self.reads_back(version, self.options));
        found.ok_or_else(|| Error::unwritable("its cells cannot be changed in place"))
    }

    /// The same cells in the same places, as UTF-8 text parted by `separator`.
    pub fn delimited(&self, separator: u8) -> Result<Vec<u8>, Error> {
        let mut sheet = self.whole.clone();
        apply(&self.edits, &mut sheet);
        let content = write::sheet(&sheet.rows, separator)?;
        let options = ReadOptions { sheet: None, ..self.options.clone() };
        self.reads_back(&content, &options)
            .then_some(content)
            .ok_or_else(|| Error::unwritable("its cells would be read otherwise in this format"))
    }

    fn reads_back(&self, content: &[u8], options: &ReadOptions) -> bool {
        let found = Sheet::read(content, options, &mut Notes::new())
            .and_then(|sheet| interpret(sheet, options, &mut Notes::new()));
        found.is_ok_and(|(found, _)| match (&found, &self.expected) {
            (Document::Offsets(found), Document::Offsets(expected)) => {
                (&found.stations, &found.endings) == (&expected.stations, &expected.endings)
            }
            (found, expected) => found == expected,
        })
    }
}

/// The points of each station and then the endings, or those of each line.
type Points = Vec<Vec<DVec3>>;

fn station_points(offsets: &Offsets) -> Points {
    let stations = (offsets.stations.iter())
        .map(|station| station.offsets.iter().map(|own| dvec3(0.0, own.y, own.z)).collect());
    stations.chain([offsets.endings.clone()]).collect()
}

fn line_points(chines: &Chines) -> Points {
    chines.lines.iter().map(|line| line.points.clone()).collect()
}

/// Each written value that has changed, and by how many metres.
fn changes(
    measured: &Measured,
    given: &Points,
    corrected: &Points,
) -> Result<Vec<(Source, f64)>, Error> {
    let checked = measured.sections.iter().flat_map(|section| &section.points);
    let points =
        checked.map(|own| (own, true)).chain(measured.endings.iter().map(|own| (own, false)));
    let mut found = Vec::new();
    for (((point, is_checked), before), after) in points.zip(given.concat()).zip(corrected.concat())
    {
        // An impossible offset is a suspect even if it adds up to the right value, so is spelled anew.
        let is_misspelled =
            |axis: usize| is_checked && axis > 0 && point.values()[axis].is_impossible();
        for axis in (0..3).filter(|&axis| before[axis] != after[axis] || is_misspelled(axis)) {
            let source = point.values()[axis]
                .source
                .ok_or_else(|| Error::unwritable("a corrected value has no cell of its own"))?;
            found.push((source, after[axis] - before[axis]));
        }
    }
    Ok(found)
}

fn edits(changes: &[(Source, f64)], decimals: usize, sheet: &Sheet) -> Result<Vec<Edit>, Error> {
    // A diagonal's two coordinates share a value, and so do stations that share a row.
    let by_place: BTreeMap<_, _> = changes
        .iter()
        .rev()
        .filter(|change| change.0.slope != 0.0)
        .map(|change| ((change.0.line, change.0.column, change.0.span), change))
        .collect();
    let mut edits: Vec<Edit> = Vec::new();
    // From the right, so that an edit does not move the values that are still to come.
    for (source, metres) in by_place.into_values().rev() {
        let (line, column) = (source.line as usize, source.column as usize);
        let span: Range<usize> = source.span[0] as usize..source.span[1] as usize;
        let unspelled =
            || Error::unwritable(format!("line {line} has a value that cannot be written again"));
        let earlier =
            edits.pop_if(|last| (last.line, last.column) == (line, column)).map(|last| last.text);
        let cell = || Some(sheet.rows.iter().find(|row| row.line == line)?.cell(column).to_owned());
        let mut text = earlier.or_else(cell).ok_or_else(unspelled)?;
        let old = text.get(span.clone()).ok_or_else(unspelled)?;
        let value = sheet.quantity(old).ok_or_else(unspelled)?.value + metres / source.slope;
        let new = spelled_like(
            old,
            if source.is_unsigned { value.abs() } else { value },
            decimals,
            sheet,
        )
        .ok_or_else(unspelled)?;
        text.replace_range(span, &new);
        edits.push(Edit { line, column, text });
    }
    Ok(edits)
}

fn apply(edits: &[Edit], sheet: &mut Sheet) {
    for edit in edits {
        let cell = sheet
            .rows
            .iter_mut()
            .find(|row| row.line == edit.line)
            .and_then(|row| row.cells.get_mut(edit.column));
        cell.into_iter().for_each(|cell| cell.clone_from(&edit.text));
    }
}
