//! DXF.
//!
//! Entities are written with the dxf crate, and mended where it breaks the format. Files are read
//! here, pair by pair: the crate passes over damaged entities and meshes without a word, ignores
//! the code page, and cannot say on which line a fault is.

mod colours;
mod curves;
mod document;
mod frame;
mod mend;
mod meshes;
mod names;
mod pairs;
mod read;
mod sections;
mod write;

use hullform_kernel::Notes;

use crate::{Document, Error, Format, ReadOptions, WriteOptions};

/// The application under which names are attached to entities and layers.
const APPLICATION: &str = "HULLFORM";

/// The length in metres of each value of `$INSUNITS`, from 1.
const UNITS: [f64; 21] = [
    0.0254,
    0.3048,
    1609.344,
    1e-3,
    1e-2,
    1.0,
    1e3,
    2.54e-8,
    2.54e-5,
    0.9144,
    1e-10,
    1e-9,
    1e-6,
    0.1,
    10.0,
    100.0,
    1e9,
    1.495978707e11,
    9.4607e15,
    3.0857e16,
    1200.0 / 3937.0,
];

pub(super) struct Dxf;

impl Format for Dxf {
    fn name(&self) -> &str {
        "DXF"
    }

    fn extensions(&self) -> &[&str] {
        &["dxf"]
    }

    fn reads(&self) -> Option<&str> {
        Some("curves, meshes, points")
    }

    fn writes(&self) -> Option<&str> {
        Some("curves, meshes, points, drawings")
    }

    fn recognises(&self, content: &[u8]) -> bool {
        pairs::starts_like_dxf(content)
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
        match document {
            Document::Model(model) => write::model(model, options, notes),
            Document::Drawings(drawings) => write::drawings(drawings, options, notes),
            other => Err(Error::cannot_hold(self.name(), other)),
        }
    }
}
