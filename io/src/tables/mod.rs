//! Tables as people save them: offsets, chine lines and plain columns.

mod blocks;
mod columns;
mod decimal;
mod girth;
mod grid;
mod label;
mod lattice;
mod named_lines;
mod points;
mod positions;
mod sheet;
mod text;
mod units;
mod workbook;
mod write;

use hullform_kernel::Notes;

pub use columns::{Columns, read_columns};
use sheet::Sheet;
pub use text::decode;

use crate::{Document, Error, Format, ReadOptions, WriteOptions};

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    let format =
        |name, extensions, separator| Box::new(TableFormat { name, extensions, separator }) as _;
    vec![
        format("CSV", &["csv"], Some(b',')),
        format(
            "text table",
            &["tsv", "txt", "tab", "dat", "out", "prn", "xyz", "pts"],
            Some(b'\t'),
        ),
        format("spreadsheet", &["xlsx", "ods", "xlsm", "xls"], None),
    ]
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
        let sheet = Sheet::read(content, options, notes)?;
        let mut reader =
            Reader { units: units::Units::of(&sheet, options), sheet: &sheet, options, notes };
        let layouts = [
            blocks::freeship,
            blocks::counted_sections,
            blocks::pdstrip,
            points::pairs,
            points::list,
        ];
        let found = layouts.into_iter().find_map(|layout| layout(&mut reader).transpose());
        let mut document = found.unwrap_or_else(|| grid::read(&mut reader))?;
        reader.units.finish(&mut document, reader.notes);
        Ok(document)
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
    options: &'a ReadOptions,
    units: units::Units,
    notes: &'a mut Notes,
}
