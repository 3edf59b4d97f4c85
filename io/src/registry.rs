use std::path::Path;
use std::sync::Arc;

use hullform_kernel::Notes;

use crate::{
    Document, Error, Format, ReadOptions, Staged, WriteOptions, cad, genforh, paper, read_bytes,
    tables,
};

/// Native formats that people often bring, by first bytes or extension, and the way round each.
const CLOSED_FORMATS: &[(&[u8], &str, &str, &str)] = &[
    (b"AC10", "dwg", "an AutoCAD drawing", "save it as DXF"),
    (b"FREE!ship", "fbm", "a FREE!ship or DELFTship model", "export it as IGES"),
    (b"", "msd", "a Maxsurf design", "in Maxsurf, use File > Export > IGES with NURB surfaces"),
];

/// The formats that can be read and written.
#[derive(Clone)]
pub struct Registry {
    formats: Vec<Arc<dyn Format>>,
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl Registry {
    /// A registry of every built-in format.
    pub fn new() -> Self {
        let families = [cad::formats(), genforh::formats(), tables::formats(), paper::formats()];
        Self { formats: families.into_iter().flatten().map(Arc::from).collect() }
    }

    /// Adds a format, which is asked before those already there.
    pub fn add(&mut self, format: impl Format + 'static) {
        self.formats.insert(0, Arc::new(format));
    }

    /// The formats, in the order in which they are asked.
    pub fn formats(&self) -> impl Iterator<Item = &dyn Format> {
        self.formats.iter().map(Arc::as_ref)
    }

    /// The format that reads a file: the one that recognises its content, or else its extension.
    /// Rows of numbers under any other extension are a table.
    pub fn reader(&self, path: &Path, content: &[u8]) -> Result<&dyn Format, Error> {
        let extension = extension(path);
        let readers = || self.formats().filter(|format| format.reads().is_some());
        let named = readers().find(|format| format.extensions().contains(&extension.as_str()));
        if let Some(format) =
            named.into_iter().chain(readers()).find(|format| format.recognises(content))
        {
            return Ok(format);
        }
        let is_it = |(start, named, ..): &&(&[u8], &str, &str, &str)| {
            extension == *named || (!start.is_empty() && content.starts_with(start))
        };
        if let Some((_, _, what, help)) = CLOSED_FORMATS.iter().find(is_it) {
            return Err(Error::unsupported(format!("this is {what}, which hullform cannot read"))
                .with_help(*help)
                .in_file(path));
        }
        let as_a_table = || {
            readers()
                .find(|format| format.name() == tables::TEXT)
                .filter(|_| tables::may_be_table(content))
        };
        named.or_else(as_a_table).ok_or_else(|| {
            Error::unsupported(
                "neither its content nor its extension is of a format that hullform reads",
            )
            .with_help(format!("these can be read: {}", listed(readers())))
            .in_file(path)
        })
    }

    /// The format that writes a file of this name.
    pub fn writer(&self, path: &Path) -> Result<&dyn Format, Error> {
        let extension = extension(path);
        let writers = || self.formats().filter(|format| format.writes().is_some());
        writers().find(|format| format.extensions().contains(&extension.as_str())).ok_or_else(
            || {
                Error::unsupported("the extension names no format that hullform writes")
                    .with_help(format!("end the name with one of {}", listed(writers())))
                    .in_file(path)
            },
        )
    }

    /// Reads a file of any known format.
    pub fn read(
        &self,
        path: &Path,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Document, Error> {
        let content = read_bytes(path)?;
        self.reader(path, &content)?
            .read(&content, options, notes)
            .map_err(|error| error.in_file(path))
    }

    /// Writes a file, whole or not at all, in the format that its extension names.
    pub fn write(
        &self,
        path: &Path,
        document: &Document,
        options: &WriteOptions,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let content = self
            .writer(path)?
            .write(document, options, notes)
            .map_err(|error| error.in_file(path))?;
        Staged::new(path, &content)?.commit()
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn listed<'a>(formats: impl Iterator<Item = &'a dyn Format>) -> String {
    formats
        .filter_map(|format| format.extensions().first())
        .map(|usual| format!(".{usual}"))
        .collect::<Vec<_>>()
        .join(", ")
}
