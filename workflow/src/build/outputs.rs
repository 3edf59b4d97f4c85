//! The units and the further files that `build` writes.

use std::path::Path;

use crate::{FileSettings, Project};

/// The project with those, and its files in `folder`.
pub(super) fn with_outputs(mut project: Project, folder: &Path) -> Project {
    let formats: [Option<&mut FileSettings>; 7] = [
        Some(&mut project.fair.format),
        Some(&mut project.develop.format),
        Some(&mut project.sections.format),
        (!project.offsets.eighths).then_some(&mut project.offsets.format),
        Some(&mut project.lines.format),
        Some(&mut project.plates.cutting.format),
        Some(&mut project.frames.cutting.format),
    ];
    for format in formats.into_iter().flatten() {
        format.output_units = project.build.output_units.or(format.output_units);
    }
    for own in [
        &mut project.lines.unit_system,
        &mut project.hydro.unit_system,
        &mut project.stability.unit_system,
    ] {
        *own = project.build.unit_system.unwrap_or(*own);
    }
    let developing = &project.develop.developing;
    let moves_lines = developing.fair || developing.adjust.is_some();
    project.develop.lines = moves_lines.then(|| folder.join("moved_lines.csv"));
    project.develop.table = Some(folder.join("developable_offsets.csv"));
    project.hydro.bonjean = true;
    project.hydro.curves_of_form = vec![folder.join("curves-of-form.pdf")];
    project.plates.report = Some(folder.join("plates-report.csv"));
    project.plates.strain_map = Some(folder.join("plates-strain.svg"));
    project.plates.key_plan = Some(folder.join("key-plan.pdf"));
    project.plates.bill = Some(folder.join("bill-of-materials.csv"));
    project.plates.mesh = project.plates.mesh.map(|_| folder.join("plates-mesh.obj"));
    let (plates, frames) = (&mut project.plates, &mut project.frames.shape);
    let shape = match plates.with_frames {
        true => {
            (frames.patterns, frames.setting_up) = (Vec::new(), None);
            &mut plates.frames
        }
        false => frames,
    };
    let patterns = ["patterns.pdf", "patterns.dxf"].map(|name| folder.join(name));
    shape.patterns = if shape.has_patterns() { patterns.into() } else { Vec::new() };
    shape.setting_up = shape.strongback.map(|_| folder.join("setting-up.csv"));
    project
}
