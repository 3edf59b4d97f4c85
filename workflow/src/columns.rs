//! Picks columns out of a table of numbers.

use hullform_io::tables::Columns;
use hullform_kernel::Notes;

use crate::{Error, Result};

/// A table's column, by its heading or by its number from 1.
pub(crate) fn column<'a>(table: &'a Columns, name: &str) -> Result<&'a [f64]> {
    let headed = table.headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
    let index = headed.or_else(|| name.parse::<usize>().ok()?.checked_sub(1));
    index.and_then(|index| table.values.get(index)).map(Vec::as_slice).ok_or_else(|| {
        let listed =
            (1..).zip(&table.headings).map(|(number, heading)| format!("{number} {heading}"));
        Error::new(format!("there is no column of numbers `{name}`"))
            .help(format!("the columns are: {}", listed.collect::<Vec<_>>().join(", ")))
    })
}

/// The columns from left to right, except that one headed `x` goes before a first one headed `y` or `z`.
pub(crate) fn x_first<'a>(table: &'a Columns, notes: &mut Notes) -> Vec<&'a [f64]> {
    let is = |heading: &String, axis: &str| {
        heading.split([' ', '(', '[']).next().is_some_and(|name| name.eq_ignore_ascii_case(axis))
    };
    let mut columns: Vec<&[f64]> = table.values.iter().map(Vec::as_slice).collect();
    let starts_across =
        table.headings.first().is_some_and(|first| is(first, "y") || is(first, "z"));
    if let Some(x) =
        table.headings.iter().position(|heading| is(heading, "x")).filter(|_| starts_across)
    {
        columns[..=x].rotate_right(1);
        notes.read_as("took the column headed x as the first; --columns picks others");
    }
    columns
}
