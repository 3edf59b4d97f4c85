//! IGES 5.3. Reading is in layers: records, parameters, entities, and then the model.

mod curves;
mod directory;
mod faces;
mod global;
mod labels;
mod parameters;
mod parts;
mod patches;
mod read;
mod records;
mod rulings;
mod sheet;
mod splines;
mod surfaces;
mod visit;
mod write;

use hullform_kernel::Notes;

use super::export;
use crate::{Document, Error, Format, ReadOptions, WriteOptions};

pub(super) struct Iges;

impl Format for Iges {
    fn name(&self) -> &str {
        "IGES"
    }

    fn extensions(&self) -> &[&str] {
        &["igs", "iges"]
    }

    fn reads(&self) -> Option<&str> {
        Some("surfaces, solids, curves, points")
    }

    fn writes(&self) -> Option<&str> {
        Some("surfaces, curves, points")
    }

    fn recognises(&self, content: &[u8]) -> bool {
        records::starts_like_iges(content)
    }

    fn read(
        &self,
        content: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Document, Error> {
        read::model(content, options, notes).map(Document::Model)
    }

    fn write(
        &self,
        document: &Document,
        options: &WriteOptions,
        notes: &mut Notes,
    ) -> Result<Vec<u8>, Error> {
        write::file(export::model_of(document, self.name())?, options, notes)
    }
}
