//! Tables as people save them: offsets, chine lines and plain columns.

mod columns;
mod decimal;
mod sheet;
mod text;
mod workbook;
mod write;

use hullform_kernel::Notes;

pub use columns::{Columns, read_columns};

use crate::{Document, Error, Format, WriteOptions};

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(Csv)]
}

struct Csv;

impl Format for Csv {
    fn name(&self) -> &str {
        "CSV"
    }

    fn extensions(&self) -> &[&str] {
        &["csv"]
    }

    fn writes(&self) -> Option<&str> {
        Some("tables of offsets and of results")
    }

    fn write(
        &self,
        document: &Document,
        _: &WriteOptions,
        _: &mut Notes,
    ) -> Result<Vec<u8>, Error> {
        match document {
            Document::Table(table) => write::delimited(table, b','),
            _ => Err(Error::cannot_hold(self.name(), document)),
        }
    }
}
