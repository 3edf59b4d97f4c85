//! Hydrostatics in rows and columns.

use hullform_kernel::UnitSystem;
use hullform_kernel::hydro::Hydrostatics;
use hullform_kernel::table::{Cell, Table};

use super::Afloat;
use crate::outcome::optional;

/// A quantity's heading, and its value in a row.
pub(super) type Quantity = (&'static str, fn(&Hydrostatics) -> Option<f64>);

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

/// One quantity's heading and cells. Lengths and angles are shown at least to three decimals.
fn cells(
    (heading, metric): Quantity,
    rows: &[Hydrostatics],
    digits: i32,
    system: UnitSystem,
) -> (String, Vec<Cell>) {
    let (heading, factor) = system.heading(heading);
    let value = |row: &Hydrostatics| Some(metric(row)? * factor);
    let is_position = heading.ends_with("(deg)")
        || ["LCB", "TCB", "LCF"].iter().any(|name| heading.starts_with(name));
    let values = rows
        .iter()
        .filter_map(value)
        .chain(rows.iter().filter(|_| is_position).map(|row| row.lwl.max(1.0)));
    let decimals = decimals(values, digits).max(if is_position { 3 } else { 0 });
    (heading, rows.iter().map(|row| optional(value(row), decimals)).collect())
}

/// A row for each draft.
pub(super) fn for_spreadsheets(rows: &[Hydrostatics], system: UnitSystem) -> Table {
    let columns = QUANTITIES.map(|quantity| cells(quantity, rows, 7, system));
    let mut table = Table::new("Hydrostatics", columns.iter().map(|column| &column.0));
    table.rows = (0..rows.len())
        .map(|row| columns.iter().map(|column| column.1[row].clone()).collect())
        .collect();
    table
}

/// A column for each draft, ten to a table, without the quantities that are zero throughout.
pub(super) fn for_reading(rows: &[Hydrostatics], density: f64, system: UnitSystem) -> Vec<Table> {
    let says_something = |line: &(String, Vec<Cell>)| {
        line.1.iter().any(|cell| cell.to_string().contains(|digit| matches!(digit, '1'..='9')))
    };
    let [drafts, others @ ..] = QUANTITIES.map(|quantity| cells(quantity, rows, 4, system));
    let others: Vec<_> = others.into_iter().filter(says_something).collect();
    let table = |first: usize| {
        let part = first..rows.len().min(first + 10);
        let headings = std::iter::once(drafts.0.clone())
            .chain(drafts.1[part.clone()].iter().map(Cell::to_string));
        let mut table = Table::new(format!("Hydrostatics in {}", water(density, system)), headings);
        table.rows = others
            .iter()
            .map(|(heading, cells)| [&[heading.as_str().into()], &cells[part.clone()]].concat())
            .collect();
        table
    };
    (0..rows.len()).step_by(10).map(table).collect()
}

/// Such as `water of 1.025 t/m³`.
pub(super) fn water(density: f64, system: UnitSystem) -> String {
    match system {
        UnitSystem::Metric => format!("water of {density} t/m³"),
        _ => format!("water of {}", system.quantity(density, 3, "t/m³")),
    }
}

pub(super) fn areas(afloat: &Afloat, areas: &[Vec<f64>]) -> Table {
    let system = afloat.unit_system;
    let (title, per_area) = system.heading("Sectional areas (m²)");
    let (along, per_length) = system.heading("x (m)");
    let drafts = afloat.rows.iter().map(|row| format!("at {}", system.quantity(row.draft, 3, "m")));
    let mut table = Table::new(title, std::iter::once(along).chain(drafts));
    let decimals = decimals(areas.iter().flatten().map(|area| area * per_area), 5);
    let row = |(&x, areas): (&f64, &Vec<f64>)| {
        std::iter::once(Cell::Number(x * per_length, 3))
            .chain(areas.iter().map(|&area| Cell::Number(area * per_area, decimals)))
            .collect()
    };
    table.rows = afloat.xs.iter().zip(areas).map(row).collect();
    table
}
