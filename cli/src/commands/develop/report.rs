//! What `develop` prints and reports.

use hullform_kernel::Notes;
use hullform_kernel::develop::{DevelopedStation, Development, Panel};
use hullform_kernel::hull::Hull;
use hullform_kernel::hydro::{Body, Hydrostatics, Waterplane};
use hullform_kernel::table::{Cell, Table};
use serde_json::json;

use crate::failure::Result;
use crate::flags::values::List;
use crate::job::Job;

const SEA_WATER: f64 = 1.025;

pub(super) fn note_warp(development: &Development, limit: f64, job: &mut Job) {
    for panel in development.panels().iter().filter(|panel| panel.max_warp.value > limit) {
        let stretch = |(from, to): (f64, f64)| format!("{from:.3} to {to:.3}");
        let stretches: Vec<String> =
            panel.warped_stretches(limit).into_iter().map(stretch).collect();
        job.notes.add(format!(
            "no developable surface that sheet could follow fits the {} at x = {} m: the least warped has up to {:.1} degrees; `develop --fair` looks for a typo, and `--adjust` moves the lines to ease it",
            panel.name,
            stretches.join(" and "),
            panel.max_warp.value
        ));
    }
    for panel in development.panels() {
        if let Some(tip) = panel.tip_warp.filter(|tip| tip.value > limit.max(panel.max_warp.value))
        {
            job.notes.add(format!(
                "the narrow tip of the {} twists by {:.0} degrees at x = {:.3} m, where its lines nearly meet; the panel's warp and bend radius leave the tip out",
                panel.name, tip.value, tip.at.x
            ));
        }
    }
}

pub(super) fn report_panels(panels: &[Panel], limit: f64, job: &mut Job) {
    let headings = [
        "panel",
        "area (m²)",
        "warp (deg)",
        "at x (m)",
        "tightest radius (m)",
        "at x (m)",
        "z (m)",
    ];
    let mut table = Table::new("Panels of one side", headings);
    let mut rows = Vec::new();
    for panel in panels {
        let (area, warp, bend) = (panel.face.area(), panel.max_warp, panel.min_bend_radius);
        let mut row =
            vec![panel.name.as_str().into(), Cell::Number(area, 3), Cell::Number(warp.value, 2)];
        row.push(if warp.value < 0.005 { Cell::Empty } else { Cell::Number(warp.at.x, 3) });
        row.extend(bend.map_or(["flat".into(), Cell::Empty, Cell::Empty], |bend| {
            [bend.value, bend.at.x, bend.at.z].map(|value| Cell::Number(value, 3))
        }));
        table.rows.push(row);
        rows.push(json!({
            "name": panel.name,
            "area": area,
            "max_warp": warp.value,
            "max_warp_at": warp.at,
            "tip_warp": panel.tip_warp.map(|tip| tip.value),
            "min_bend_radius": bend.map(|bend| bend.value),
            "min_bend_radius_at": bend.map(|bend| bend.at),
            "warped": panel.warped_stretches(limit),
        }));
    }
    job.show(table);
    job.report(json!({ "panels": rows }));
}

/// Shows the girths and the half-breadths, and returns the table of the latter.
pub(super) fn report_stations(
    stations: &[DevelopedStation],
    waterlines: &[f64],
    job: &mut Job,
) -> Table {
    let mut girths = Table::new(
        "Girths of one side",
        ["x (m)", "developable (m)", "straight (m)", "more by (mm)"],
    );
    let heights = waterlines.iter().map(|&z| Cell::Number(z, 4).to_string());
    let mut offsets = Table::new(
        "Half-breadths of the developable hull (m)",
        std::iter::once("x \\ z".to_owned()).chain(heights),
    );
    let mut rows = Vec::new();
    for DevelopedStation { x, girth, straight_girth, half_breadths, .. } in stations {
        let lengths = [x, girth, straight_girth].map(|&length| Cell::Number(length, 3));
        girths
            .rows
            .push([&lengths[..], &[Cell::Number((girth - straight_girth) * 1e3, 1)]].concat());
        let cells = std::iter::once(Some(*x)).chain(half_breadths.iter().copied());
        offsets.rows.push(
            cells.map(|value| value.map_or(Cell::Empty, |value| Cell::Number(value, 4))).collect(),
        );
        rows.push(json!({ "x": x, "girth": girth, "straight_girth": straight_girth, "half_breadths": half_breadths }));
    }
    job.show(girths);
    job.show(offsets.clone());
    job.report(json!({ "waterlines": waterlines, "stations": rows }));
    offsets
}

pub(super) fn report_adjustment(before: &[Panel], after: &[Panel], moved: f64, job: &mut Job) {
    let headings = ["panel", "warp (deg)", "after", "tightest radius (m)", "after"];
    let mut table = Table::new(
        format!("Before and after moving the lines by up to {:.1} mm", moved * 1e3),
        headings,
    );
    let radius = |panel: &Panel| panel.min_bend_radius.map(|bend| bend.value);
    for pair in before.iter().zip(after).map(<[&Panel; 2]>::from) {
        let warps = pair.map(|panel| Cell::Number(panel.max_warp.value, 2));
        let radii =
            pair.map(|panel| radius(panel).map_or("flat".into(), |radius| Cell::Number(radius, 3)));
        table.rows.push([&[pair[0].name.as_str().into()], &warps[..], &radii].concat());
    }
    let figures = |panel: &Panel| json!({ "name": panel.name, "max_warp": panel.max_warp.value, "min_bend_radius": radius(panel) });
    job.show(table);
    job.report(json!({ "adjustment": { "max_movement": moved, "before": before.iter().map(figures).collect::<Vec<_>>() } }));
}

/// Floats the hull and its straight-sectioned twin at the drafts asked for, or else at the waterlines.
pub(super) fn compare_hydrostatics(
    development: &Development,
    hull: &Hull,
    asked: Option<&List>,
    waterlines: &[f64],
    job: &mut Job,
) -> Result<()> {
    let developed = Body::new(hull, &mut job.notes)?;
    // The twin has no transom, which is no flaw of the user's hull.
    let straight = Body::new(
        &Hull::new(development.with_straight_sections()?, hull.baseline())?,
        &mut Notes::new(),
    )?;
    let (keel, deck) = developed.draft_range();
    let afloat = waterlines
        .iter()
        .map(|z| z - hull.baseline())
        .filter(|&draft| draft > keel + 0.01 * (deck - keel) && draft <= deck);
    let drafts = asked.map_or_else(|| afloat.collect(), |list| list.0.clone());
    let headings = [
        "draft (m)",
        "volume (m³)",
        "straight",
        "gain (%)",
        "LCB (m)",
        "straight",
        "KB (m)",
        "straight",
        "waterplane (m²)",
        "straight",
    ];
    let (mut table, mut rows) =
        (Table::new("Hydrostatics beside those of straight sections", headings), Vec::new());
    for draft in drafts {
        let own = developed.hydrostatics(Waterplane::level(draft), SEA_WATER, &mut job.notes)?;
        let twin = straight.hydrostatics(Waterplane::level(draft), SEA_WATER, &mut Notes::new())?;
        let both = |value: fn(&Hydrostatics) -> f64| {
            [&own, &twin].map(|side| Cell::Number(value(side), 3))
        };
        let gain = 100.0 * (own.volume / twin.volume - 1.0);
        let others =
            [both(|side| side.lcb), both(|side| side.kb), both(|side| side.waterplane_area)];
        table.rows.push(
            [
                &[Cell::Number(draft, 3)],
                &both(|side| side.volume)[..],
                &[Cell::Number(gain, 1)],
                others.as_flattened(),
            ]
            .concat(),
        );
        rows.push(json!({ "draft": draft, "developable": own, "straight": twin }));
    }
    job.show(table);
    job.report(json!({ "hydrostatics": rows }));
    Ok(())
}

pub(super) fn table_of_lines(development: &Development) -> Table {
    let mut table = Table::new("", ["line", "x (m)", "y (m)", "z (m)"]);
    for line in &development.chines().lines {
        for point in &line.points {
            let numbers = point.to_array().map(|value| Cell::Number(value, 6));
            table.rows.push([&[line.name.as_str().into()], &numbers[..]].concat());
        }
    }
    table
}
