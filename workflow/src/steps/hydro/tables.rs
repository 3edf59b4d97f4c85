//! Hydrostatics in rows and columns.

use hullform_kernel::hydro::Hydrostatics;
use hullform_kernel::table::{Cell, Table};

use crate::outcome::optional;

/// A quantity's heading, and its value in a row.
type Quantity = (&'static str, fn(&Hydrostatics) -> Option<f64>);

const QUANTITIES: [Quantity; 24] = [
    ("draft (m)", |row| Some(row.draft)),
    ("trim (deg)", |row| Some(row.trim)),
    ("heel (deg)", |row| Some(row.heel)),
    ("volume (m³)", |row| Some(row.volume)),
    ("displacement (t)", |row| Some(row.displacement)),
    ("LCB (m)", |row| Some(row.lcb)),
    ("TCB (m)", |row| Some(row.tcb)),
    ("KB (m)", |row| Some(row.kb)),
    ("waterplane area (m²)", |row| Some(row.waterplane_area)),
    ("LCF (m)", |row| row.lcf),
    ("TPC (t/cm)", |row| Some(row.tpc)),
    ("BMt (m)", |row| Some(row.bmt)),
    ("BMl (m)", |row| Some(row.bml)),
    ("KMt (m)", |row| Some(row.kmt)),
    ("KMl (m)", |row| Some(row.kml)),
    ("MTC (t m/cm)", |row| row.mtc),
    ("wetted area (m²)", |row| Some(row.wetted_area)),
    ("Lwl (m)", |row| Some(row.lwl)),
    ("Bwl (m)", |row| Some(row.bwl)),
    ("midship area (m²)", |row| row.midship_area),
    ("Cb", |row| row.cb),
    ("Cm", |row| row.cm),
    ("Cwp", |row| row.cwp),
    ("Cp", |row| row.cp),
];

/// The decimals that show the greatest of some values to so many digits, and never fewer than one.
pub(super) fn decimals(values: impl Iterator<Item = f64>, digits: i32) -> usize {
    let greatest = values.fold(0.0, |most: f64, value| most.max(value.abs()));
    if greatest < 1e-7 {
        3
    } else {
        (digits - 1 - greatest.log10().floor() as i32).clamp(1, 12) as usize
    }
}

/// One quantity's cells. Lengths and angles are shown at least to three decimals.
fn cells((heading, value): Quantity, rows: &[Hydrostatics], digits: i32) -> Vec<Cell> {
    let is_position = heading.ends_with("(deg)")
        || ["LCB", "TCB", "LCF"].iter().any(|name| heading.starts_with(name));
    let values = rows
        .iter()
        .filter_map(value)
        .chain(rows.iter().filter(|_| is_position).map(|row| row.lwl.max(1.0)));
    let decimals = decimals(values, digits).max(if is_position { 3 } else { 0 });
    rows.iter().map(|row| optional(value(row), decimals)).collect()
}

/// A row for each draft.
pub(super) fn for_spreadsheets(rows: &[Hydrostatics]) -> Table {
    let columns = QUANTITIES.map(|quantity| cells(quantity, rows, 7));
    let mut table = Table::new("Hydrostatics", QUANTITIES.map(|quantity| quantity.0));
    table.rows = (0..rows.len())
        .map(|row| columns.iter().map(|column| column[row].clone()).collect())
        .collect();
    table
}

/// A column for each draft, ten to a table, without the quantities that are zero throughout.
pub(super) fn for_reading(rows: &[Hydrostatics], density: f64) -> Vec<Table> {
    let says_something = |line: &(&str, Vec<Cell>)| {
        line.1.iter().any(|cell| cell.to_string().contains(|digit| matches!(digit, '1'..='9')))
    };
    let [drafts, others @ ..] = QUANTITIES.map(|quantity| (quantity.0, cells(quantity, rows, 4)));
    let others: Vec<_> = others.into_iter().filter(says_something).collect();
    let table = |first: usize| {
        let part = first..rows.len().min(first + 10);
        let headings = std::iter::once(drafts.0.to_owned())
            .chain(drafts.1[part.clone()].iter().map(Cell::to_string));
        let mut table = Table::new(format!("Hydrostatics in water of {density} t/m³"), headings);
        table.rows = others
            .iter()
            .map(|(heading, cells)| [&[(*heading).into()], &cells[part.clone()]].concat())
            .collect();
        table
    };
    (0..rows.len()).step_by(10).map(table).collect()
}

pub(super) fn areas(xs: &[f64], areas: &[Vec<f64>], rows: &[Hydrostatics]) -> Table {
    let drafts = rows.iter().map(|row| format!("at {} m", Cell::Number(row.draft, 3)));
    let mut table =
        Table::new("Sectional areas (m²)", std::iter::once("x (m)".to_owned()).chain(drafts));
    let decimals = decimals(areas.iter().flatten().copied(), 5);
    let row = |(&x, areas): (&f64, &Vec<f64>)| {
        std::iter::once(Cell::Number(x, 3))
            .chain(areas.iter().map(|&area| Cell::Number(area, decimals)))
            .collect()
    };
    table.rows = xs.iter().zip(areas).map(row).collect();
    table
}
