//! Tables as people save them: offsets, chine lines and plain columns.

// From bytes to cells.
mod cells;
mod decimal;
mod encoding;
mod row;
mod sheet;
mod spaced;
mod text;
mod workbook;
// From cells to labels.
mod facts;
mod flags;
mod label;
mod tokens;
mod units;
mod words;
// From labels to a grid.
mod block;
mod bounds;
mod grid;
mod headings;
mod joining;
mod merged;
mod orient;
mod statistics;
// From a grid to points.
mod assemble;
mod diagonals;
mod endings;
mod named_lines;
mod numbering;
mod perpendiculars;
mod placing;
mod positions;
mod skin;
mod spacing;
mod stations;
mod tracks;
// The other layouts.
mod columns;
mod delftship;
mod lists;
mod paired;
mod programs;
mod titled;
// From points to a hull.
mod chines;
mod girth;
mod measured;
mod points;
mod signs;
// Back to a file.
mod correction;
mod edit_text;
mod edit_xlsx;
mod spelling;
mod write;

use hullform_kernel::Notes;
use hullform_kernel::model::Chines;

pub use columns::{Columns, read_columns};
pub use correction::Correction;
pub use encoding::decode;
use facts::Facts;
use measured::Measured;
use sheet::{SAMPLE_ROWS, Sheet};

use crate::{Document, Error, ErrorKind, Format, ReadOptions, WriteOptions};

/// The format that reads a table whose extension says nothing.
pub(crate) const TEXT: &str = "text table";

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    let format =
        |name, extensions, separator| Box::new(TableFormat { name, extensions, separator }) as _;
    vec![
        format("CSV", &["csv"], Some(b',')),
        format(TEXT, &["tsv", "txt", "tab", "dat", "out", "prn", "xyz", "pts"], Some(b'\t')),
        format("spreadsheet", &["xlsx", "ods", "xlsm", "xls"], None),
    ]
}

/// Whether the content is text with a few lines of several numbers.
pub(crate) fn may_be_table(content: &[u8]) -> bool {
    let has_numbers = |line: &&str| {
        line.split([' ', '\t', ',', ';', '|'])
            .filter(|word| word.starts_with(char::is_numeric))
            .count()
            > 1
    };
    decode(content, &mut Notes::new()).is_ok_and(|text| {
        text.split(['\n', '\r']).take(SAMPLE_ROWS).filter(has_numbers).count() > 2
    })
}

/// All are read alike, by their content. They differ in what they write.
struct TableFormat {
    name: &'static str,
    extensions: &'static [&'static str],
    separator: Option<u8>,
}

impl Format for TableFormat {
    fn name(&self) -> &str {
        self.name
    }

    fn extensions(&self) -> &[&str] {
        self.extensions
    }

    fn reads(&self) -> Option<&str> {
        Some("offsets, named lines and point lists")
    }

    fn writes(&self) -> Option<&str> {
        self.separator.map(|_| "offsets and tables of results")
    }

    fn read(
        &self,
        content: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Document, Error> {
        Ok(interpret(Sheet::read(content, options, notes)?, options, notes)?.0)
    }

    fn write(
        &self,
        document: &Document,
        _: &WriteOptions,
        _: &mut Notes,
    ) -> Result<Vec<u8>, Error> {
        match (document, self.separator) {
            (Document::Table(table), Some(separator)) => write::delimited(table, separator),
            (Document::Offsets(offsets), Some(separator)) => {
                write::delimited(&offsets.table(), separator)
            }
            _ => Err(Error::cannot_hold(self.name, document)),
        }
    }
}

/// What every layout needs while it reads one sheet.
struct Reader<'a> {
    sheet: &'a Sheet,
    profiles: &'a [endings::Profile],
    facts: &'a Facts,
    options: &'a ReadOptions,
    units: units::Units,
    notes: &'a mut Notes,
    /// The flags that are needed. Reading goes on with a guess for each, so that all are found.
    missing: Vec<Error>,
    /// The labels in the options that no line has had so far.
    unmatched: Vec<String>,
    /// The flags that the layout has had a use for.
    used: Vec<flags::Flag>,
}

/// What a layout finds.
enum Found {
    Offsets(Measured),
    /// With the same points as they were written, a section for each line.
    Chines(Chines, Measured),
    Other(Document),
}

/// What a sheet holds, and the cells that its offsets came from.
fn interpret(
    mut sheet: Sheet,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Document, Measured), Error> {
    sheet.uncomment_headings();
    let particulars = sheet.take_particulars(notes);
    let profiles = endings::take_profiles(&mut sheet);
    let labels = options
        .positions
        .iter()
        .map(|given| &given.0)
        .chain(options.diagonals.iter().map(|given| &given.0));
    let mut own = Notes::new();
    let mut reader = Reader {
        sheet: &sheet,
        profiles: &profiles,
        facts: &Facts::of(&sheet, &particulars),
        options,
        units: units::Units::of(&sheet, options),
        notes: &mut own,
        missing: sheet.doubt.clone().into_iter().collect(),
        unmatched: labels.cloned().collect(),
        used: Vec::new(),
    };
    let layouts = [
        delftship::offsets,
        programs::freeship,
        programs::counted_frames,
        programs::counted_sections,
        programs::pdstrip,
        titled::sections,
        paired::pairs,
        paired::paired_columns,
        lists::list,
    ];
    let found = layouts.into_iter().find_map(|layout| layout(&mut reader).transpose());
    let found = found.unwrap_or_else(|| assemble::read(&mut reader));
    let Reader { units, missing, unmatched, used, .. } = reader;
    // Any other fault, and any note, may come of the guesses.
    if let Some(missing) = missing.into_iter().reduce(Error::and) {
        return Err(found
            .err()
            .filter(|error| error.kind() == ErrorKind::Ambiguous)
            .into_iter()
            .fold(missing, Error::and));
    }
    notes.append(own);
    let found = found?;
    if let Some(label) = unmatched.first() {
        return Err(Error::invalid_option(format!(
            "the table has no line labelled `{label}` to place"
        ))
        .with_help("spell it as the table does"));
    }
    flags::warn_of_unused(options, &used, notes);
    units.note(&sheet, notes);
    Ok(match found {
        Found::Offsets(mut measured) => {
            let mut offsets = measured.offsets();
            offsets.notation = units.notation(&offsets);
            measured.notation = offsets.notation;
            (Document::Offsets(offsets), measured)
        }
        Found::Chines(chines, mut measured) => {
            measured.notation = units.notation(&measured.offsets());
            (Document::Chines(chines), measured)
        }
        Found::Other(document) => (document, Measured::default()),
    })
}
