//! The offsets that a hull was faired from, and the suspects among them.

use glam::{DVec3, dvec3};
use hullform_io::Document;
use hullform_kernel::model::{Offset, OffsetKind, Station};
use hullform_viewer::Scene;
use serde_json::Value;

use crate::commands::fair::fairing;
use crate::failure::Result;
use crate::job::Job;
use crate::subject::Subject;

pub(super) struct Suspect {
    given: DVec3,
    /// The coordinate in doubt: 1 for y, or 2 for z.
    axis: usize,
    suggested: f64,
}

fn point(station: &Station, offset: &Offset) -> DVec3 {
    dvec3(station.x, offset.y, offset.z)
}

/// If the subject is a table of offsets, gives it its hull and finds the suspects.
pub(super) fn fair(subject: &Subject, job: &mut Job) -> Result<Vec<Suspect>> {
    let Document::Offsets(offsets) = &subject.document else { return Ok(Vec::new()) };
    let Some(fairing) = fairing(subject, job)? else { return Ok(Vec::new()) };
    subject.adopt(fairing.model)?;
    if !fairing.suspects.is_empty() {
        job.notes
            .add("suspect offsets were replaced in fairing the table; --show offsets marks them");
    }
    let suspects = fairing.suspects.iter().map(|suspect| {
        let station = &offsets.stations[suspect.station];
        let given = point(station, &station.offsets[suspect.index]);
        Suspect { given, axis: 1 + usize::from(suspect.is_height), suggested: suspect.suggested }
    });
    Ok(suspects.collect())
}

/// The suspects that the fairing step of `build` has already found.
pub(super) fn reported(subject: &Subject, job: &Job) -> Vec<Suspect> {
    let suspect = |entry: &Value| {
        let axis = 1 + usize::from(entry["coordinate"] == "z");
        let is_it =
            |at: &DVec3| entry["x"] == at.x && entry["z"] == at.z && entry["given"] == at[axis];
        Some(Suspect {
            given: points(subject).find(is_it)?,
            axis,
            suggested: entry["suggested"].as_f64()?,
        })
    };
    let entries = job.json.get("fair").and_then(|fair| fair["suspects"].as_array());
    entries.into_iter().flatten().filter_map(suspect).collect()
}

/// Puts the table's points on the scene, with each suspect's value as the table writes it.
pub(super) fn mark(scene: &mut Scene, subject: &Subject, suspects: &[Suspect]) {
    scene.add_offsets(points(subject));
    let Document::Offsets(offsets) = &subject.document else { return };
    for &Suspect { given, axis, suggested } in suspects {
        let [old, new] = [given[axis], suggested].map(|value| offsets.notation.cell(value));
        let mut moved = given;
        moved[axis] = suggested;
        scene.add_suspect(given, moved, format!("{old} → {new}"));
    }
}

fn points(subject: &Subject) -> impl Iterator<Item = DVec3> {
    let stations = match &subject.document {
        Document::Offsets(offsets) => &offsets.stations[..],
        _ => &[],
    };

    let is_measured = |offset: &&Offset| offset.kind != OffsetKind::Outside;
    stations.iter().flat_map(move |station| {
        station.offsets.iter().filter(is_measured).map(move |offset| point(station, offset))
    })
}
