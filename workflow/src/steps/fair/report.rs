//! What fairing found and what it changed.

use hullform_kernel::fair::{Deviation, Fairing, Suspect, SuspectEnding};
use hullform_kernel::model::{Notation, OffsetKind, Offsets};
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Notes, Tolerance, Unit, UnitSystem};
use serde_json::{Value, json};

use super::{Change, Faired, GridFit};
use crate::Item;
use crate::outcome::{is_imperial, merged, notation_in, unless_empty};

/// How many of the offsets beyond the tolerance are listed for people.
const LISTED: usize = 10;

/// The suspects are always as the user's table writes them, to be found there.
pub(super) fn items(faired: &Faired, fairing: &Fairing, system: UnitSystem) -> Vec<Item> {
    let (offsets, [columns, rows]) = (&faired.offsets, fairing.net);
    let notation = offsets.notation;
    let shown = notation_in(notation, system);
    let mut items = vec![Item::Line(format!(
        "Faired {} offsets on {} stations with a net of {columns} x {rows} control points.",
        fairing.deviations.len(),
        offsets.stations.len()
    ))];
    items.extend(unless_empty(suspects_table(offsets, fairing)));
    if let Some(worst) = fairing.worst() {
        let which = if fairing.deviations.iter().any(|deviation| deviation.is_replaced) {
            "other offsets"
        } else {
            "offsets"
        };
        let (x, z) = (notation.position(worst.point.x), notation.position(worst.point.z));
        items.push(Item::Line(format!(
            "The {which} lie {} rms from the surface; the furthest is {} off, at x = {x}, z = {z}.",
            small(fairing.rms_deviation(), shown),
            small(worst.distance.abs(), shown)
        )));
    }
    items.extend(faired.tolerance.map(|tolerance| misses(fairing, tolerance, notation)));
    if let Some(Change { draft, volume, lcb, displacement_change, lcb_change }) = faired.change {
        let [draft, volume, lcb] = [(draft, "m"), (volume, "m³"), (lcb, "m")]
            .map(|(value, unit)| system.quantity(value, 3, unit));
        let (sign, shift) = (
            if lcb_change < 0.0 { '-' } else { '+' },
            system.quantity(1e3 * lcb_change.abs(), 1, "mm"),
        );
        items.push(Item::Line(format!(
            "At a draft of {draft}, fairing changed the displacement by {:+.3} % to {volume}, and the LCB by {sign}{shift} to x = {lcb}.",
            100.0 * displacement_change
        )));
    }
    items
}

pub(super) fn json(faired: &Faired, fairing: &Fairing) -> Value {
    let suspects = fairing.suspects.iter().map(|suspect| suspect_json(&faired.offsets, suspect));
    let endings = fairing.suspect_endings.iter().map(|own| ending_json(&faired.offsets, own));
    let fit = json!({
        "offsets": fairing.deviations.len(),
        "net": fairing.net,
        "extended": fairing.extended,
        "suspects": suspects.chain(endings).collect::<Vec<_>>(),
        "rms_deviation": fairing.rms_deviation(),
        "max_deviation": fairing.worst().map_or(0.0, |worst| worst.distance.abs()),
    });
    let misses = faired.tolerance.map(|tolerance| {
        let entry = |&Deviation { point, distance, .. }: &Deviation| {
            json!({ "x": point.x, "y": point.y, "z": point.z, "deviation": distance })
        };
        let entries: Vec<Value> = beyond(fairing, tolerance).into_iter().map(entry).collect();
        json!({ "tolerance": tolerance.metres(), "beyond_tolerance": entries })
    });
    merged([fit, json!(misses), json!(faired.change)])
}

pub(super) fn grid_items(grid: &GridFit, system: UnitSystem) -> Vec<Item> {
    let [along, up] = grid.net;
    let [rms, most] =
        [grid.rms_deviation, grid.max_deviation].map(|own| system.quantity(1e3 * own, 1, "mm"));
    let fit = format!(
        "Fitted {along} x {up} control points; the half-breadths are off by {rms} rms, and {most} at most."
    );
    let mut table = Table::new("Half-breadths", ["x (m)", "z (m)", "y (m)"]);
    for at in &grid.values {
        table.rows.push([at.x, at.z, at.y].map(|value| Cell::Number(value, 4)).to_vec());
    }
    [fit.into()].into_iter().chain(unless_empty(system.table(table))).collect()
}

pub(super) fn grid_json(grid: &GridFit) -> Value {
    let values = grid.values.iter().map(|at| json!({ "x": at.x, "z": at.z, "y": at.y }));
    json!({
        "net": grid.net,
        "suspects": [],
        "rms_deviation": grid.rms_deviation,
        "max_deviation": grid.max_deviation,
        "values": values.collect::<Vec<_>>(),
    })
}

fn suspects_table(offsets: &Offsets, fairing: &Fairing) -> Table {
    let notation = offsets.notation;
    let unit = if notation == Notation::Eighths {
        "feet-inches-eighths".to_owned()
    } else {
        notation.unit().to_string()
    };
    let mut table = Table::new(
        format!("Suspect offsets ({unit})"),
        ["station", "line", "given", "suggested", "remark"],
    );
    let mut add =
        |name: String, line: String, [given, suggested]: [f64; 2], slip: Option<&str>, is_kept| {
            let remark = if is_kept { "kept as given" } else { slip.unwrap_or("") };
            table.rows.push(vec![
                name.into(),
                line.into(),
                notation.cell(given),
                notation.cell(suggested),
                remark.into(),
            ]);
        };
    for suspect in &fairing.suspects {
        let station = &offsets.stations[suspect.station];
        let offset = station.offsets[suspect.index];
        let x = format!("x={}", notation.position(station.x));
        let measure = if suspect.is_height { "height" } else { "half-breadth" };
        let line = match offset.kind {
            OffsetKind::Waterline => format!("waterline z={}", notation.position(offset.z)),
            OffsetKind::Buttock => format!("buttock y={}", notation.position(offset.y)),
            OffsetKind::Diagonal => format!(
                "diagonal from z={}",
                notation.position(offset.diagonal_height.unwrap_or(offset.z))
            ),
            OffsetKind::Keel => format!("keel {measure}"),
            OffsetKind::Knuckle => format!("knuckle {measure}"),
            OffsetKind::Sheer => format!("sheer {measure}"),
            _ => format!("{measure} at z={}", notation.position(offset.z)),
        };
        let name = if station.name.is_empty() { x } else { format!("{} ({x})", station.name) };
        add(name, line, [suspect.given, suspect.suggested], suspect.slip, suspect.is_kept);
    }
    for suspect in &fairing.suspect_endings {
        let ending = offsets.endings[suspect.index];
        let measure = if suspect.is_half_breadth { "half-breadth" } else { "x" };
        let [x, z] = [ending.x, ending.z].map(|value| notation.position(value));
        add(
            format!("end (x={x})"),
            format!("{measure} at z={z}"),
            [suspect.given, suspect.suggested],
            suspect.slip,
            suspect.is_kept,
        );
    }
    table
}

fn suspect_json(offsets: &Offsets, suspect: &Suspect) -> Value {
    let station = &offsets.stations[suspect.station];
    let offset = station.offsets[suspect.index];
    let coordinate = match offset.kind {
        OffsetKind::Diagonal => "diagonal",
        _ if suspect.is_height => "z",
        _ => "y",
    };
    json!({
        "x": station.x,
        "z": offset.z,
        "coordinate": coordinate,
        "given": suspect.given,
        "suggested": suspect.suggested,
        "slip": suspect.slip,
        "kept": suspect.is_kept,
    })
}

fn ending_json(offsets: &Offsets, suspect: &SuspectEnding) -> Value {
    let ending = offsets.endings[suspect.index];
    json!({
        "x": ending.x,
        "z": ending.z,
        "coordinate": if suspect.is_half_breadth { "y" } else { "x" },
        "given": suspect.given,
        "suggested": suspect.suggested,
        "slip": suspect.slip,
        "kept": suspect.is_kept,
    })
}

/// The offsets that the surface misses by more than the tolerance, the furthest first.
fn beyond(fairing: &Fairing, tolerance: Tolerance) -> Vec<&Deviation> {
    let is_beyond = |deviation: &&Deviation| {
        !deviation.is_replaced && deviation.distance.abs() > tolerance.metres()
    };
    let mut beyond: Vec<&Deviation> = fairing.deviations.iter().filter(is_beyond).collect();
    beyond.sort_by(|a, b| b.distance.abs().total_cmp(&a.distance.abs()));
    beyond
}

pub(super) fn note_misses(
    fairing: &Fairing,
    tolerance: Option<Tolerance>,
    notation: Notation,
    notes: &mut Notes,
) {
    let Some(tolerance) = tolerance else { return };
    let (count, tolerance) =
        (beyond(fairing, tolerance).len(), small(tolerance.metres(), notation));
    if count > 0 {
        notes.warn(format!(
            "the surface misses the tolerance of {tolerance} at {count} of the offsets; check those, or lower --smoothing"
        ));
    }
}

fn misses(fairing: &Fairing, tolerance: Tolerance, notation: Notation) -> Item {
    let beyond = beyond(fairing, tolerance);
    if beyond.is_empty() {
        return format!("That is within the tolerance of {}.", small(tolerance.metres(), notation))
            .into();
    }
    let mut table =
        Table::new("Furthest beyond the tolerance", ["x", "y", "z", "outside the surface by"]);
    for deviation in beyond.into_iter().take(LISTED) {
        let place = deviation.point.to_array().map(|value| Cell::from(notation.position(value)));
        table
            .rows
            .push(place.into_iter().chain([small(deviation.distance, notation).into()]).collect());
    }
    table.into()
}

/// A small length, in inches for those who work in feet.
fn small(metres: f64, notation: Notation) -> String {
    if is_imperial(notation.unit()) {
        format!("{:.3} in", metres / Unit::Inch.metres())
    } else {
        format!("{:.2} mm", metres * 1e3)
    }
}
