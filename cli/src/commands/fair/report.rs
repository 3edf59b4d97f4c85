//! What fairing found and what it changed.

use hullform_kernel::fair::{Deviation, Fairing, Suspect};
use hullform_kernel::model::{Notation, OffsetKind, Offsets};
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use crate::job::Job;
use crate::subject::Subject;

/// How many of the offsets beyond the tolerance are listed for people.
const LISTED: usize = 10;

pub(super) fn report(
    offsets: &Offsets,
    fairing: &Fairing,
    subject: &Subject,
    draft: Option<f64>,
    job: &mut Job,
) {
    let notation = offsets.notation;
    let [columns, rows] = fairing.net;
    job.say(format!(
        "Faired {} offsets on {} stations with a net of {columns} x {rows} control points.",
        fairing.deviations.len(),
        offsets.stations.len()
    ));
    if !fairing.suspects.is_empty() {
        job.show(suspects_table(offsets, &fairing.suspects));
    }
    let most = fairing.worst().map_or(0.0, |worst| worst.distance.abs());
    if let Some(worst) = fairing.worst() {
        let which = if fairing.deviations.iter().any(|deviation| deviation.is_replaced) {
            "other offsets"
        } else {
            "offsets"
        };
        let (x, z) = (notation.position(worst.point.x), notation.position(worst.point.z));
        job.say(format!(
            "The {which} lie {} rms from the surface; the furthest is {} off, at x = {x}, z = {z}.",
            small(fairing.rms_deviation(), notation),
            small(most, notation)
        ));
    }
    job.report(json!({
        "offsets": fairing.deviations.len(),
        "net": fairing.net,
        "suspects": fairing.suspects.iter().map(|suspect| suspect_json(offsets, suspect)).collect::<Vec<_>>(),
        "rms_deviation": fairing.rms_deviation(),
        "max_deviation": most,
    }));
    if let Some(tolerance) = subject.tolerance {
        report_tolerance(fairing, tolerance.metres(), notation, job);
    }
    report_buoyancy(fairing, subject.baseline, draft, job);
}

fn suspects_table(offsets: &Offsets, suspects: &[Suspect]) -> Table {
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
    for suspect in suspects {
        let station = &offsets.stations[suspect.station];
        let offset = station.offsets[suspect.index];
        let x = format!("x={}", notation.position(station.x));
        let measure = if suspect.is_height { "height" } else { "half-breadth" };
        let line = match offset.kind {
            OffsetKind::Waterline => format!("waterline z={}", notation.position(offset.z)),
            OffsetKind::Buttock => format!("buttock y={}", notation.position(offset.y)),
            OffsetKind::Keel => format!("keel {measure}"),
            OffsetKind::Knuckle => format!("knuckle {measure}"),
            OffsetKind::Sheer => format!("sheer {measure}"),
            _ => format!("{measure} at z={}", notation.position(offset.z)),
        };
        let name = if station.name.is_empty() { x } else { format!("{} ({x})", station.name) };
        let remark = if suspect.is_kept { "kept as given" } else { suspect.slip.unwrap_or("") };
        table.rows.push(vec![
            name.into(),
            line.into(),
            notation.cell(suspect.given),
            notation.cell(suspect.suggested),
            remark.into(),
        ]);
    }
    table
}

fn suspect_json(offsets: &Offsets, suspect: &Suspect) -> Value {
    let station = &offsets.stations[suspect.station];
    json!({
        "x": station.x,
        "z": station.offsets[suspect.index].z,
        "coordinate": if suspect.is_height { "z" } else { "y" },
        "given": suspect.given,
        "suggested": suspect.suggested,
        "slip": suspect.slip,
        "kept": suspect.is_kept,
    })
}

fn report_tolerance(fairing: &Fairing, tolerance: f64, notation: Notation, job: &mut Job) {
    let is_beyond =
        |deviation: &&Deviation| !deviation.is_replaced && deviation.distance.abs() > tolerance;
    let mut beyond: Vec<&Deviation> = fairing.deviations.iter().filter(is_beyond).collect();
    beyond.sort_by(|a, b| b.distance.abs().total_cmp(&a.distance.abs()));
    let entry = |deviation: &&Deviation| json!({ "x": deviation.point.x, "y": deviation.point.y, "z": deviation.point.z, "deviation": deviation.distance });
    job.report(json!({ "tolerance": tolerance, "beyond_tolerance": beyond.iter().map(entry).collect::<Vec<_>>() }));
    if beyond.is_empty() {
        return job.say(format!("That is within the tolerance of {}.", small(tolerance, notation)));
    }
    job.notes.add(format!(
        "the surface misses the tolerance of {} at {} of the offsets",
        small(tolerance, notation),
        beyond.len()
    ));
    let mut table =
        Table::new("Furthest beyond the tolerance", ["x", "y", "z", "outside the surface by"]);
    for deviation in beyond.into_iter().take(LISTED) {
        let place = deviation.point.to_array().map(|value| Cell::from(notation.position(value)));
        table
            .rows
            .push(place.into_iter().chain([small(deviation.distance, notation).into()]).collect());
    }
    job.show(table);
}

fn report_buoyancy(fairing: &Fairing, baseline: f64, draft: Option<f64>, job: &mut Job) {
    let Some(bounds) = fairing.model.bounds() else { return };
    let draft = draft.unwrap_or(((bounds.centre().z - baseline) * 1e3).round() / 1e3);
    let Some([given, faired]) = fairing.buoyancy(baseline + draft) else {
        return job.notes.add(format!("the hull is dry at a draft of {draft} m"));
    };
    let (change, shift) = (faired.volume / given.volume - 1.0, faired.lcb - given.lcb);
    job.say(format!(
        "At a draft of {draft:.3} m, fairing changed the displacement by {:+.3} % to {:.3} m³, and the LCB by {:+.1} mm to x = {:.3} m.",
        100.0 * change, faired.volume, 1e3 * shift, faired.lcb
    ));
    job.report(json!({ "draft": draft, "volume": faired.volume, "lcb": faired.lcb, "displacement_change": change, "lcb_change": shift }));
}

/// A small length, in inches for those who work in feet.
fn small(metres: f64, notation: Notation) -> String {
    use hullform_kernel::Unit::{Foot, Inch};
    if matches!(notation.unit(), Foot | Inch) {
        format!("{:.3} in", metres / Inch.metres())
    } else {
        format!("{:.2} mm", metres * 1e3)
    }
}
