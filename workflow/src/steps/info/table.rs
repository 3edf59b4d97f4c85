//! Tables of facts, and a table of offsets or of chine lines as it was understood.

use hullform_io::Document;
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use crate::Item;
use crate::outcome::chine_table;

/// More rows than this are a list of points, which no one reads through.
const MOST_ROWS: usize = 120;

/// The table that a document was read from, laid out as hullform writes one.
pub(super) fn understood(document: &Document) -> Option<Table> {
    let mut table = match document {
        Document::Offsets(offsets) => offsets.table(),
        Document::Chines(chines) => chine_table(&chines.lines, 4),
        _ => return None,
    };
    table.title = "The table as it was understood".to_owned();
    Some(table)
}

pub(super) fn items(table: &Table) -> Vec<Item> {
    let mut shown = table.clone();
    shown.rows.truncate(MOST_ROWS);
    let rest = table.rows.len() - shown.rows.len();
    let more = (rest > 0).then(|| format!("and {rest} more rows, which --json lists").into());
    [shown.into()].into_iter().chain(more).collect()
}

/// The cells as text, in the table's own units.
pub(super) fn json(table: &Table) -> Value {
    let rows: Vec<Vec<String>> =
        table.rows.iter().map(|row| row.iter().map(Cell::to_string).collect()).collect();
    json!({ "table": { "headings": table.headings, "rows": rows } })
}

/// A row for each name and its fact.
pub(super) fn of_facts(title: &str, facts: Vec<(&str, String)>) -> Table {
    let mut table = Table::new(title, ["", ""]);
    table.rows = facts.into_iter().map(|(name, fact)| vec![name.into(), fact.into()]).collect();
    table
}
