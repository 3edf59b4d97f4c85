//! STL, binary and ASCII.

mod read;
mod write;

use hullform_kernel::Notes;

use super::export;
use crate::{Document, Error, Format, ReadOptions, WriteOptions};

/// The bytes of a binary file's free text, which the count of triangles follows.
const TITLE: usize = 80;
const HEADER: usize = TITLE + 4;
/// The bytes of a normal, three corners and two spare.
const FACET: usize = 50;

pub(super) struct Stl;

impl Format for Stl {
    fn name(&self) -> &str {
        "STL"
    }

    fn extensions(&self) -> &[&str] {
        &["stl"]
    }

    fn reads(&self) -> Option<&str> {
        Some("meshes")
    }

    fn writes(&self) -> Option<&str> {
        Some("meshes")
    }

    fn recognises(&self, content: &[u8]) -> bool {
        read::has_binary_length(content) || read::starts_as_text(content)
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
