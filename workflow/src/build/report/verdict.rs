//! What was read, and whether it can be trusted and built, from the steps' results and the notes.

use hullform_io::Document;
use hullform_kernel::{Note, Notes, Severity, UnitSystem};

use super::unit_system;
use crate::Project;
use crate::build::{Built, Step};
use crate::fair::{Faired, Fit};
use crate::outcome::{counted, small_length};
use crate::plates::Plates;

/// One answer of the verdict.
pub(super) struct Finding {
    /// A plain fact has none.
    pub(super) severity: Option<Severity>,
    pub(super) question: &'static str,
    pub(super) answer: String,
}

pub(super) fn verdict(built: &Built, project: &Project, notes: &Notes) -> [Finding; 3] {
    let trust = trust(built, project, notes);
    let building = building(built, project, notes, trust.severity.unwrap_or(Severity::Warning));
    [read(built, unit_system(project)), trust, building]
}

fn read(built: &Built, system: UnitSystem) -> Finding {
    let length = |metres| system.length(metres);
    let source = &built.boat.source;
    let parts = match &source.document {
        Document::Offsets(table) => vec![(table.stations.len(), "station")],
        Document::Chines(chines) => vec![(chines.lines.len(), "chine line")],
        Document::Model(model) if model.has_skin() => {
            let triangles = model.meshes.iter().map(|mesh| mesh.shape.triangles().len());
            vec![(model.faces.len(), "face"), (triangles.sum(), "triangle")]
        }
        Document::Model(model) => {
            vec![(model.curves.len(), "curve"), (model.points.len(), "point")]
        }
        _ => Vec::new(),
    };
    let parts = parts.iter().filter(|part| part.0 > 0).map(|&(count, thing)| counted(count, thing));
    let names =
        source.input.files.iter().filter_map(|file| Some(file.file_name()?.to_string_lossy()));
    let size = match (&built.lines, built.boat.hull(&mut Notes::new())) {
        (Some(lines), _) => {
            let own = &lines.plan.particulars;
            let [length, breadth, depth] = [own.length, own.breadth, own.depth].map(length);
            format!(" The hull is {length} long, {breadth} broad and {depth} deep.")
        }
        (_, Ok(hull)) => format!(" It spans {} along x.", length(hull.bounds().extent().x)),
        _ => String::new(),
    };
    let (parts, names) = (Vec::from_iter(parts).join(" and "), Vec::from_iter(names).join(", "));
    let answer = format!("{parts}, from {names}.{size}");
    Finding { severity: None, question: "What was read?", answer }
}

/// A warning counts against the hull unless it is known to be about building alone.
fn trust(built: &Built, project: &Project, notes: &Notes) -> Finding {
    let is_of_building = |note: &Note| hard_to_build(built).any(|own| own.text == note.text);
    let warnings = of(notes, Severity::Warning).filter(|note| !is_of_building(note)).count();
    let made = [
        (Step::Offsets, built.offsets.is_some()),
        (Step::Lines, built.lines.is_some()),
        (Step::Hydro, built.hydro.is_some()),
    ];
    let has_failed =
        |(step, is_made): &(Step, bool)| !is_made && !project.build.skip.contains(step);
    let failed = Vec::from_iter(made.into_iter().filter(has_failed).map(|(step, _)| step.name()));
    let cautions = of(notes, Severity::Caution).count();
    let suspects = built.fair.as_ref().map_or(0, suspects);
    let particulars = built.lines.as_ref().map(|lines| &lines.plan.particulars);
    let is_floated = built.hydro.is_some() || particulars.is_some_and(|own| own.afloat.is_some());

    let (severity, opening) = match (warnings + failed.len(), cautions + suspects) {
        (0, _) if !is_floated => (
            Severity::Caution,
            "That was not judged in full: it was not floated, so no holes were looked for.",
        ),
        (0, 0) => (Severity::Information, "Yes: no fault was found, and nothing was assumed."),
        (0, _) => (Severity::Caution, "Yes, if it was understood as you meant."),
        _ => (Severity::Warning, "Not yet."),
    };
    let sentences = [
        Some(opening.to_owned()),
        (warnings > 0).then(|| {
            format!("Look into {} on the hull or its figures.", counted(warnings, "warning"))
        }),
        (!failed.is_empty())
            .then(|| format!("The notes say why these steps failed: {}.", failed.join(", "))),
        (cautions > 0).then(|| {
            format!(
                "Check {} on what was assumed, repaired or left out.",
                counted(cautions, "note")
            )
        }),
        built.fair.as_ref().map(|faired| fit(faired, unit_system(project))),
    ];
    Finding { severity: Some(severity), question: "Can it be trusted?", answer: joined(sentences) }
}

fn suspects(faired: &Faired) -> usize {
    let Fit::Robust(fairing) = &faired.fit else { return 0 };
    fairing.suspects.len() + fairing.suspect_endings.len()
}

/// How closely a faired surface follows its offsets.
fn fit(faired: &Faired, system: UnitSystem) -> String {
    let furthest = match &faired.fit {
        Fit::Robust(fairing) => fairing.worst().map_or(0.0, |worst| worst.distance.abs()),
        Fit::Grid(grid) => grid.max_deviation,
    };
    // Rounded up, since it is a bound.
    let furthest = small_length((1e4 * furthest).ceil() / 1e4, system);
    match (suspects(faired), faired.fit.replaced()) {
        (0, _) => format!("The surface is within {furthest} of every offset."),
        (found, replaced) => format!(
            "Check {} ({replaced} replaced); the surface is within {furthest} of the rest.",
            counted(found, "suspect offset")
        ),
    }
}

fn building(built: &Built, project: &Project, notes: &Notes, trust: Severity) -> Finding {
    let warnings = hard_to_build(built).count();
    let is_lost = |step, is_made: bool| !is_made && !project.build.skip.contains(&step);
    let (severity, opening) = match &built.plates {
        None if is_lost(Step::Plates, false) => {
            (Severity::Warning, "Not as it is: no plates could be made, and the notes say why.")
        }
        _ if warnings > 0 => (Severity::Warning, "Not as it is."),
        None => (Severity::Caution, "That was not judged, since the plates were skipped."),
        Some(_) if trust == Severity::Warning => {
            (Severity::Warning, "Not until it can be trusted.")
        }
        Some(_) if project.plates.thickness.is_none() => {
            (Severity::Caution, "Probably, but no thickness was given.")
        }
        Some(_) if is_lost(Step::Frames, built.frames.is_some()) => (Severity::Caution, "In part."),
        Some(_) if of(notes, Severity::Caution).next().is_some() || trust == Severity::Caution => {
            (Severity::Caution, "Yes, once those checks are made.")
        }
        Some(_) => (Severity::Information, "Yes."),
    };
    let is_guessed = built.plates.is_some() && project.plates.thickness.is_none();
    let sentences = [
        Some(opening.to_owned()),
        built.plates.as_ref().map(|plates| limits(plates, unit_system(project))),
        (warnings > 0).then(|| format!("Look into {} on building.", counted(warnings, "warning"))),
        is_lost(Step::Frames, built.frames.is_some())
            .then(|| "No frames could be made, and the notes say why.".to_owned()),
        is_guessed.then(|| {
            "Before you cut, set `material` and `thickness` under [plates] in a project file."
                .to_owned()
        }),
    ];
    Finding { severity: Some(severity), question: "Can it be built?", answer: joined(sentences) }
}

fn limits(plates: &Plates, system: UnitSystem) -> String {
    let (all, material) = (plates.plating.plates.len(), plates.material_kind.name());
    let stock = match plates.thickness > 0.0 {
        true => format!("{} {material}", small_length(plates.thickness, system)),
        false => material.to_owned(),
    };
    let within = all - plates.past_limits().count();
    let verb = if within == 1 { "is" } else { "are" };
    format!("{within} of {} {verb} within the limits for {stock}.", counted(all, "plate"))
}

fn hard_to_build(built: &Built) -> impl Iterator<Item = &Note> {
    let of_panels = built.develop.iter().flat_map(|panels| panels.hard_to_build.iter());
    of_panels.chain(built.plates.iter().flat_map(|plates| plates.hard_to_build.iter()))
}

fn of(notes: &Notes, severity: Severity) -> impl Iterator<Item = &Note> {
    notes.iter().filter(move |note| note.kind.severity() == severity)
}

fn joined(sentences: impl IntoIterator<Item = Option<String>>) -> String {
    Vec::from_iter(sentences.into_iter().flatten()).join(" ")
}
