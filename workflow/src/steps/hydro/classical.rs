//! The classical calculation on a table's own ordinates, beside the surface's result.

use hullform_io::Document;
use hullform_kernel::hydro::{Body, Classical, HydroError, Hydrostatics};
use hullform_kernel::model::Offsets;
use hullform_kernel::quadrature::Rule;
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Notes, UnitSystem};

use super::tables::decimals;
use crate::input::Source;
use crate::outcome::{optional, short};
use crate::{Error, Result};

fn offsets(source: &Source) -> Result<&Offsets> {
    match &source.document {
        Document::Offsets(offsets) => Ok(offsets),
        other => {
            let cause = format!("--rule works on a table of offsets, but this is {}", other.kind());
            Err(source
                .fault(Error::new(cause).help("`hullform offsets` makes a table from any hull")))
        }
    }
}

/// The table's waterlines that have two below them, as Simpson's rule needs, and cut the hull.
pub(super) fn drafts(source: &Source, body: &Body) -> Result<Vec<f64>> {
    let (keel, deck) = body.draft_range();
    let waterlines = Classical::drafts(offsets(source)?, source.input.baseline).into_iter().skip(2);
    let drafts: Vec<f64> =
        waterlines.filter(|&draft| draft > keel && draft <= deck + 1e-3 * (deck - keel)).collect();
    if drafts.is_empty() {
        Err(source.fault(Error::new("--rule needs a table with at least three waterlines")))
    } else {
        Ok(drafts)
    }
}

/// The calculation at the draft of each row.
pub(super) fn work(
    source: &Source,
    rule: Rule,
    rows: &[Hydrostatics],
    notes: &mut Notes,
) -> Result<Vec<Classical>> {
    let (offsets, baseline) = (offsets(source)?, source.input.baseline);
    let explained = |error| match error {
        HydroError::NotAWaterline { .. } => {
            let drafts: Vec<String> =
                Classical::drafts(offsets, baseline).into_iter().map(short).collect();
            Error::from(error).help(format!("the table's waterlines are at: {}", drafts.join(", ")))
        }
        other => other.into(),
    };
    let at = |row: &Hydrostatics| {
        Classical::new(offsets, baseline, row.draft, rule, notes).map_err(explained)
    };
    let results = rows.iter().map(at).collect::<Result<_>>()?;
    notes.read_as("the rule takes the offsets as they are typed, and stops at the end stations; the surface is faired");
    Ok(results)
}

pub(super) fn comparison(
    table: &Classical,
    surface: &Hydrostatics,
    rule: Rule,
    system: UnitSystem,
) -> Table {
    let pairs = [
        ("volume (m³)", table.volume, Some(surface.volume)),
        ("LCB (m)", table.lcb, Some(surface.lcb)),
        ("KB (m)", table.kb, Some(surface.kb)),
        ("waterplane area (m²)", table.waterplane_area, Some(surface.waterplane_area)),
        ("LCF (m)", table.lcf, surface.lcf),
        ("BMt (m)", table.bmt, Some(surface.bmt)),
        ("BMl (m)", table.bml, Some(surface.bml)),
    ];
    let title = format!("At a draft of {}, by {rule}", system.quantity(table.draft, 3, "m"));
    let mut comparison = Table::new(title, ["", "table", "surface", "difference"]);
    for (name, by_rule, exact) in pairs {
        let (name, factor) = system.heading(name);
        let (by_rule, exact) = (by_rule * factor, exact.map(|exact| exact * factor));
        let decimals = decimals([by_rule, 1.0].into_iter(), 5);
        let cells = [Some(by_rule), exact, exact.map(|exact| by_rule - exact)]
            .map(|value| optional(value, decimals));
        comparison.rows.push([&[name.into()], &cells[..]].concat());
    }
    comparison
}

pub(super) fn working(classical: &Classical) -> Table {
    let mut table = Table::new(
        "Ordinates",
        ["x (m)", "half-breadth (m)", "area (m²)", "moment about the baseline (m³)"],
    );
    for at in &classical.stations {
        table.rows.push(
            [at.x, at.half_breadth, at.area, at.moment]
                .map(|value| Cell::Number(value, 4))
                .to_vec(),
        );
    }
    table
}
