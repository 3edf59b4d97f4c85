//! What every step's result can do.

use std::path::{Path, PathBuf};

use hullform_kernel::drawing::Drawing;
use hullform_kernel::table::{Cell, Table};
use serde_json::Value;

use crate::{Error, Job, Result};

/// The result of a step, which knows how it is shown and written.
pub trait Outcome {
    /// One JSON object, in metres. Later releases may add keys, but will not remove or change one.
    fn json(&self) -> Value;

    /// The result in words and tables.
    fn items(&self) -> Vec<Item> {
        Vec::new()
    }

    /// Drawings for a report.
    fn figures(&self) -> Result<Vec<Drawing>> {
        Ok(Vec::new())
    }

    /// Queues the result in the format that the path's extension names.
    fn write(&self, path: &Path, _job: &mut Job) -> Result<()> {
        Err(Error::usage("this result has no file to write").in_file(path))
    }

    /// Queues the result at each of these paths, and any other files that its settings name.
    fn write_all(&self, paths: &[PathBuf], job: &mut Job) -> Result<()> {
        paths.iter().try_for_each(|path| self.write(path, job))
    }
}

/// A part of a result for people to read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Item {
    /// A sentence.
    Line(String),
    /// A table.
    Table(Table),
}

impl From<String> for Item {
    fn from(line: String) -> Self {
        Self::Line(line)
    }
}

impl From<Table> for Item {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}

/// One JSON object with the keys of several, in order.
pub(crate) fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let keys = |object| if let Value::Object(keys) = object { Some(keys) } else { None };
    Value::Object(objects.into_iter().filter_map(keys).flatten().collect())
}

/// A table as an item, unless it has no rows.
pub(crate) fn unless_empty(table: Table) -> Option<Item> {
    (!table.rows.is_empty()).then(|| table.into())
}

pub(crate) fn optional(value: Option<f64>, decimals: usize) -> Cell {
    value.map_or(Cell::Empty, |value| Cell::Number(value, decimals))
}

pub(crate) fn count(count: usize) -> Cell {
    Cell::Number(count as f64, 0)
}

/// A number with no more decimals than it needs, and six at most.
pub(crate) fn short(value: f64) -> String {
    Cell::Number(value, 6).to_string().trim_end_matches('0').trim_end_matches('.').to_owned()
}
