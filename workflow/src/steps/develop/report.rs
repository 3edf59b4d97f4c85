//! The panels in tables and in JSON.

use hullform_kernel::UnitSystem;
use hullform_kernel::develop::{ChineSuspect, DevelopedStation, Panel};
use hullform_kernel::hydro::Hydrostatics;
use hullform_kernel::model::Chines;
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use super::{Comparison, Panels};
use crate::Item;
use crate::outcome::{chine_table, merged, optional};

pub(super) fn items(result: &Panels, system: UnitSystem) -> Vec<Item> {
    let after = result.development.panels();
    let adjustment = result
        .unadjusted
        .as_ref()
        .map(|(before, moved)| adjustment(before.panels(), after, *moved, system));
    let tables = [
        panels(after),
        girths(&result.stations),
        half_breadths(result, system),
        hydrostatics(&result.hydrostatics),
    ];
    adjustment.into_iter().chain(tables).map(|table| system.table(table).into()).collect()
}

pub(super) fn json(result: &Panels) -> Value {
    let adjustment = result.unadjusted.as_ref().map(|(before, moved)| {
        let figures = |panel: &Panel| {
            json!({ "name": panel.name, "max_warp": panel.max_warp.value, "min_bend_radius": radius(panel) })
        };
        let before: Vec<Value> = before.panels().iter().map(figures).collect();
        json!({ "adjustment": { "max_movement": moved, "before": before, "needed": result.needed } })
    });
    let panel = |panel: &Panel| {
        json!({
            "name": panel.name,
            "area": panel.face.area(),
            "max_warp": panel.max_warp.value,
            "max_warp_at": panel.max_warp.at,
            "tip_warp": panel.tip_warp.map(|tip| tip.value),
            "min_bend_radius": radius(panel),
            "min_bend_radius_at": panel.min_bend_radius.map(|bend| bend.at),
            "stem_bulge": panel.stem_bulge.map(|bulge| bulge.value),
            "warped": panel.warped_stretches(result.settings.developing.max_warp),
        })
    };
    let station =
        |DevelopedStation { x, girth, straight_girth, half_breadths, .. }: &DevelopedStation| json!({ "x": x, "girth": girth, "straight_girth": straight_girth, "half_breadths": half_breadths });
    let suspect = |suspect: &ChineSuspect| {
        let line = &result.given.lines[suspect.line];
        json!({
            "line": line.name,
            "x": line.points[suspect.index].x,
            "coordinate": if suspect.is_height { "z" } else { "y" },
            "given": suspect.given,
            "suggested": suspect.suggested,
            "slip": suspect.slip,
            "kept": !result.settings.developing.fair,
        })
    };
    let figures = json!({
        "panels": result.development.panels().iter().map(panel).collect::<Vec<_>>(),
        "waterlines": result.waterlines,
        "stations": result.stations.iter().map(station).collect::<Vec<_>>(),
        "hydrostatics": result.hydrostatics,
        "suspects": result.suspects.iter().map(suspect).collect::<Vec<_>>(),
    });
    merged(adjustment.into_iter().chain([figures]))
}

fn radius(panel: &Panel) -> Option<f64> {
    panel.min_bend_radius.map(|bend| bend.value)
}

fn panels(panels: &[Panel]) -> Table {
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
    for panel in panels {
        let (area, warp, bend) = (panel.face.area(), panel.max_warp, panel.min_bend_radius);
        let mut row =
            vec![panel.name.as_str().into(), Cell::Number(area, 3), Cell::Number(warp.value, 2)];
        row.push(if warp.value < 0.005 { Cell::Empty } else { Cell::Number(warp.at.x, 3) });
        row.extend(bend.map_or(["flat".into(), Cell::Empty, Cell::Empty], |bend| {
            [bend.value, bend.at.x, bend.at.z].map(|value| Cell::Number(value, 3))
        }));
        table.rows.push(row);
    }
    table
}

fn girths(stations: &[DevelopedStation]) -> Table {
    let headings = ["x (m)", "developable (m)", "straight (m)", "more by (mm)"];
    let mut table = Table::new("Girths of one side", headings);
    for &DevelopedStation { x, girth, straight_girth, .. } in stations {
        let lengths = [x, girth, straight_girth].map(|length| Cell::Number(length, 3));
        table
            .rows
            .push([&lengths[..], &[Cell::Number((girth - straight_girth) * 1e3, 1)]].concat());
    }
    table
}

pub(super) fn half_breadths(result: &Panels, system: UnitSystem) -> Table {
    let (title, factor) = system.heading("Half-breadths of the developable hull (m)");
    let heights = result.waterlines.iter().map(|&z| Cell::Number(z * factor, 4).to_string());
    let headings = std::iter::once("x \\ z".to_owned()).chain(heights);
    let mut table = Table::new(title, headings);
    for station in &result.stations {
        let values = std::iter::once(Some(station.x)).chain(station.half_breadths.iter().copied());
        table.rows.push(values.map(|value| optional(value.map(|own| own * factor), 4)).collect());
    }
    table
}

fn adjustment(before: &[Panel], after: &[Panel], moved: f64, system: UnitSystem) -> Table {
    let headings = ["panel", "warp (deg)", "after (deg)", "tightest radius (m)", "after (m)"];
    let mut table = Table::new(
        format!(
            "Before and after moving the lines by up to {}",
            system.quantity(moved * 1e3, 1, "mm")
        ),
        headings,
    );
    for pair in before.iter().zip(after).map(<[&Panel; 2]>::from) {
        let warps = pair.map(|panel| Cell::Number(panel.max_warp.value, 2));
        let radii =
            pair.map(|panel| radius(panel).map_or("flat".into(), |radius| Cell::Number(radius, 3)));
        table.rows.push([&[pair[0].name.as_str().into()], &warps[..], &radii].concat());
    }
    table
}

fn hydrostatics(rows: &[Comparison]) -> Table {
    let headings = [
        "draft (m)",
        "volume (m³)",
        "straight (m³)",
        "gain (%)",
        "LCB (m)",
        "straight (m)",
        "KB (m)",
        "straight (m)",
        "waterplane (m²)",
        "straight (m²)",
    ];
    let mut table = Table::new("Hydrostatics beside those of straight sections", headings);
    for &Comparison { draft, developable, straight } in rows {
        let both = |value: fn(&Hydrostatics) -> f64| {
            [&developable, &straight].map(|side| Cell::Number(value(side), 3))
        };
        let gain = 100.0 * (developable.volume / straight.volume - 1.0);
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
    }
    table
}

pub(super) fn lines(chines: &Chines) -> Table {
    let middle = chines
        .lines
        .iter()
        .filter_map(|line| Some(line.points.first()?.x.midpoint(line.points.last()?.x)))
        .next();
    let mut stems = chines.stems.clone();
    // Two lines of one name would be read back as one.
    if let [first, second] = &mut stems[..]
        && first.name == second.name
    {
        let is_aft = first.points.first().map(|point| point.x) < middle;
        "sternpost".clone_into(if is_aft { &mut first.name } else { &mut second.name });
        "stem".clone_into(if is_aft { &mut second.name } else { &mut first.name });
    }
    chine_table(chines.lines.iter().chain(&stems), 6)
}
