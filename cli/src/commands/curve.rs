//! `hullform curve`.

use crate::failure::{Failure, Result};
use crate::job::Job;

/// Not built yet
#[derive(clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_args: &Args, _job: &mut Job) -> Result<()> {
    Err(Failure::usage("`curve` is not built yet"))
}

/// A table's column, by its heading or by its number from 1.
pub(crate) fn column<'a>(table: &'a hullform_io::tables::Columns, name: &str) -> Result<&'a [f64]> {
    let headed = table.headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
    let index = headed.or_else(|| name.parse::<usize>().ok()?.checked_sub(1));
    index.and_then(|index| table.values.get(index)).map(Vec::as_slice).ok_or_else(|| {
        let listed =
            (1..).zip(&table.headings).map(|(number, heading)| format!("{number} {heading}"));
        Failure::new(format!("there is no column of numbers `{name}`"))
            .help(format!("the columns are: {}", listed.collect::<Vec<_>>().join(", ")))
    })
}
