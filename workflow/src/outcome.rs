//! What every step's result can do.

use std::path::{Path, PathBuf};

use hullform_kernel::drawing::Drawing;
use hullform_kernel::model::{ChineLine, Notation};
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Unit, UnitSystem};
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

    /// The same in these units. A table or a sentence that cannot be converted keeps its own.
    fn items_in(&self, system: UnitSystem) -> Vec<Item> {
        converted(self.items(), system)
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

/// The items with their tables in these units.
pub(crate) fn converted(items: Vec<Item>, system: UnitSystem) -> Vec<Item> {
    let convert = |item| match item {
        Item::Table(table) => system.table(table).into(),
        line => line,
    };
    items.into_iter().map(convert).collect()
}

/// How offsets are shown in these units: as they are written, unless that is metric and they are not.
pub(crate) fn notation_in(own: Notation, system: UnitSystem) -> Notation {
    let is_kept = system == UnitSystem::Metric || is_imperial(own.unit());
    if is_kept { own } else { Notation::Decimal(Unit::Foot, 3) }
}

/// A thickness or a deviation in millimetres or inches, with no more decimals than it needs.
pub(crate) fn small_length(metres: f64, system: UnitSystem) -> String {
    let (unit, factor) = system.unit("mm");
    let steps = if system == UnitSystem::Metric { 10.0 } else { 1000.0 };
    format!("{} {unit}", short((1e3 * metres * factor * steps).round() / steps))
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

/// A number of things, such as `1 plate` or `2 plates`.
pub(crate) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// A row of `line,x,y,z` for each point, which reads back as chine lines.
pub(crate) fn chine_table<'a>(
    lines: impl IntoIterator<Item = &'a ChineLine>,
    decimals: usize,
) -> Table {
    let mut table = Table::new("", ["line", "x (m)", "y (m)", "z (m)"]);
    for line in lines {
        for point in &line.points {
            let numbers = point.to_array().map(|value| Cell::Number(value, decimals));
            table.rows.push([&[line.name.as_str().into()], &numbers[..]].concat());
        }
    }
    table
}

/// Whether those who use this unit work in feet and inches.
pub(crate) fn is_imperial(unit: Unit) -> bool {
    matches!(unit, Unit::Foot | Unit::Inch)
}
