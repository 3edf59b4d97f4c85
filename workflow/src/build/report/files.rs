//! What each file is for, and which ones this user is likely to want.

use std::path::Path;

use crate::Project;
use crate::build::Built;

/// A file is described by the first of these that its name begins with.
const PURPOSES: &[(&str, &str)] = &[
    ("corrected_offsets", "Your table, with the suspect offsets replaced"),
    ("surfaces_corrected", "Your table, with the suspect offsets replaced"),
    ("surfaces", "The fair surfaces, for CAD"),
    ("hull.3dm", "The surfaces, sections and plates in one Rhino file"),
    ("developable_offsets", "The offsets of the hull as the panels make it"),
    ("moved_lines", "The chine lines after fairing and adjusting"),
    ("sections", "Stations, waterlines and buttocks as curves, for CAD"),
    ("offsets", "The table of offsets, for lofting"),
    ("lines.pdf", "The lines plan, to print"),
    ("lines", "The lines plan, to edit"),
    ("hydrostatics-bonjean", "Sectional areas at each draft"),
    ("hydrostatics.csv", "Hydrostatics at each draft"),
    ("hydrostatics", "The hydrostatic curves"),
    ("curves-of-form", "The hydrostatic curves on one grid"),
    ("stability.csv", "Righting levers at each heel"),
    ("stability", "The curves of stability"),
    ("plates-report", "Each plate's size, strain and verdict"),
    ("plates-strain", "Where the plates must stretch and shrink"),
    ("plates-mesh", "Each piece as triangles, on the hull and flat"),
    ("plates.pdf", "The plates at full size, to print"),
    ("plates.csv", "The plates' outlines, to mark out by hand"),
    ("plates", "The plates at full size, for a cutting machine"),
    ("plate-layout", "The seams and butts as curves on the hull"),
    ("key-plan", "Where each piece goes, and which sheet it is on"),
    ("bill-of-materials", "What to buy"),
    ("shell-expansion", "The shell expansion"),
    ("forming-templates", "Templates for the pieces that must be formed"),
    ("frames.pdf", "The frames at full size, to print"),
    ("frames.csv", "The frames' outlines, to mark out by hand"),
    ("frames", "The frames at full size, for a cutting machine"),
    ("patterns", "Full-size patterns for the stem, keel and stringers"),
    ("setting-up", "Where to set each mould on the strongback"),
];

/// Each file with what it is for.
pub(super) fn described<'a>(
    files: impl Iterator<Item = &'a Path>,
) -> Vec<(&'a Path, &'static str)> {
    let purpose = |file: &Path| {
        let found = PURPOSES.iter().find(|(start, _)| file.to_string_lossy().starts_with(start));
        found.map_or("", |&(_, purpose)| purpose)
    };
    files.map(|file| (file, purpose(file))).collect()
}

/// Those of the files to open first. Cut files are among them only for a user who has said how the
/// hull is to be built, or who drew it for flat sheet.
pub(super) fn wanted<'a>(
    built: &Built,
    project: &Project,
    files: &[(&'a Path, &'static str)],
) -> Vec<(&'a Path, &'static str)> {
    let has_plates = built.develop.is_some() || project.plates != Default::default();
    let has_frames = has_plates || project.frames != Default::default();
    let is_printed = project.plates.cutting.tile.or(project.frames.cutting.tile).is_some();
    let names = [
        (true, "corrected_offsets.csv"),
        (true, "surfaces_corrected.csv"),
        (built.fair.is_some(), "surfaces.igs"),
        (has_plates, if is_printed { "plates.pdf" } else { "plates.dxf" }),
        (
            has_frames && !project.plates.with_frames,
            if is_printed { "frames.pdf" } else { "frames.dxf" },
        ),
        (has_plates, "key-plan.pdf"),
        (has_plates, "bill-of-materials.csv"),
        (true, "lines.pdf"),
        (!has_plates && built.fair.is_none(), "sections.igs"),
        (!has_plates, "offsets.csv"),
        (!has_plates, "hydrostatics.pdf"),
        (true, "stability.pdf"),
    ];
    // With a file for each sheet, `plates.dxf` stands for `plates-01.dxf`, the first of them.
    let find = |name: &str| {
        let is_first_sheet = |file: &Path| {
            let file = file.to_string_lossy().replace('0', "");
            file == name.replace('.', "-1.")
        };
        files.iter().find(|(file, _)| file.as_os_str() == name || is_first_sheet(file)).copied()
    };
    names.into_iter().filter(|own| own.0).filter_map(|(_, name)| find(name)).collect()
}
