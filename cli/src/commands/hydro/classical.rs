//! `hydro --rule`: the classical calculation beside the surface's result.

use hullform_io::Document;
use hullform_kernel::hydro::{Body, Classical, HydroError, Hydrostatics};
use hullform_kernel::model::Offsets;
use hullform_kernel::quadrature::Rule;
use hullform_kernel::table::{Cell, Table};
use serde_json::json;

use super::tables::{decimals, optional};
use crate::failure::{Failure, Result};
use crate::job::Job;
use crate::subject::Subject;

fn offsets(subject: &Subject) -> Result<&Offsets> {
    match &subject.document {
        Document::Offsets(offsets) => Ok(offsets),
        other => Err(Failure::new(format!(
            "--rule works on a table of offsets, but this is {}",
            other.kind()
        ))
        .help("`hullform offsets` makes a table from any hull")
        .in_file(&subject.path)),
    }
}

/// The table's waterlines that have two below them, as Simpson's rule needs, and cut the hull.
pub(super) fn drafts(subject: &Subject, body: &Body) -> Result<Vec<f64>> {
    let (keel, deck) = body.draft_range();
    let waterlines = Classical::drafts(offsets(subject)?, subject.baseline).into_iter().skip(2);
    let drafts: Vec<f64> =
        waterlines.filter(|&draft| draft > keel && draft <= deck + 1e-3 * (deck - keel)).collect();
    if drafts.is_empty() {
        Err(Failure::new("--rule needs a table with at least three waterlines")
            .in_file(&subject.path))
    } else {
        Ok(drafts)
    }
}

pub(super) fn compare(
    subject: &Subject,
    rule: Rule,
    rows: &[Hydrostatics],
    job: &mut Job,
) -> Result<()> {
    let offsets = offsets(subject)?;
    let mut results = Vec::new();
    for row in rows {
        let classical = Classical::new(offsets, subject.baseline, row.draft, rule, &mut job.notes)
            .map_err(|error| {
                let waterlines = Classical::drafts(offsets, subject.baseline)
                    .into_iter()
                    .map(|draft| Cell::Number(draft, 6).to_string());
                let waterlines: Vec<String> = waterlines
                    .map(|draft| draft.trim_end_matches('0').trim_end_matches('.').to_owned())
                    .collect();
                match error {
                    HydroError::NotAWaterline { .. } => Failure::from(error)
                        .help(format!("the table's waterlines are at: {}", waterlines.join(", "))),
                    other => other.into(),
                }
            })?;
        job.show(comparison(&classical, row, rule));
        if rows.len() == 1 {
            job.show(working(&classical));
        }
        results.push(classical);
    }
    job.notes.add("the rule takes the offsets as they are typed, and stops at the end stations; the surface is faired");
    job.report(json!({ "classical": results }));
    Ok(())
}

fn comparison(table: &Classical, surface: &Hydrostatics, rule: Rule) -> Table {
    let pairs = [
        ("volume (m³)", table.volume, Some(surface.volume)),
        ("LCB (m)", table.lcb, Some(surface.lcb)),
        ("KB (m)", table.kb, Some(surface.kb)),
        ("waterplane area (m²)", table.waterplane_area, Some(surface.waterplane_area)),
        ("LCF (m)", table.lcf, surface.lcf),
        ("BMt (m)", table.bmt, Some(surface.bmt)),
        ("BMl (m)", table.bml, Some(surface.bml)),
    ];
    let title = format!("At a draft of {} m, by {rule}", Cell::Number(table.draft, 3));
    let mut comparison = Table::new(title, ["", "table", "surface", "difference"]);
    for (name, by_rule, exact) in pairs {
        let decimals = decimals([by_rule, 1.0].into_iter(), 5);
        let cells = [Some(by_rule), exact, exact.map(|exact| by_rule - exact)]
            .map(|value| optional(value, decimals));
        comparison.rows.push([&[name.into()], &cells[..]].concat());
    }
    comparison
}

fn working(classical: &Classical) -> Table {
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
