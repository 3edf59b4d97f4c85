//! The sections and plates that the reader can switch on.

use glam::DVec3;
use hullform_kernel::Tolerance;
use hullform_kernel::model::Colour;
use hullform_kernel::shop::Part;
use hullform_viewer::Marks;
use rayon::prelude::*;

use crate::build::Built;
use crate::build::outlines::outlines;
use crate::sections::Sections;

/// The marks for a hull that is `size` long. Some may be empty.
pub(super) fn marks(built: &Built, size: f64) -> Vec<Marks> {
    let mut all = Vec::from_iter(built.sections.iter().map(|own| sections(own, size)));
    if let Some(plates) = &built.plates {
        let pieces = plates.layout().pieces().iter().map(|(piece, _)| piece);
        all.push(outlined(Marks::new("Plates", Colour(150, 80, 0)), pieces.collect()));
        let past = plates.past_limits().map(|plate| &plate.part);
        all.push(outlined(Marks::new("Plates past a limit", Colour(220, 0, 30)), past.collect()));
    }
    all
}

fn sections(sections: &Sections, size: f64) -> Marks {
    let (mut marks, tolerance) =
        (Marks::new("Sections", Colour(30, 70, 150)), Tolerance::for_meshes(size).scaled(2.0));
    let curves = sections.sections.par_iter().flat_map_iter(|section| &section.curves);
    marks.lines = curves.map(|curve| curve.flatten(tolerance)).collect();
    marks.is_mirrored = true;
    marks
}

/// The marks with the outline of each part on the hull, and its name in its middle.
fn outlined(mut marks: Marks, parts: Vec<&Part>) -> Marks {
    let outline = |part: &&Part| {
        let mesh = part.flattened()?.mesh;
        let middle = mesh.bounds()?.centre();
        let centres = mesh.corners().map(|corners| corners.iter().sum::<DVec3>() / 3.0);
        let nearest = centres.min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))?;
        Some((outlines(&mesh), (nearest, part.name().to_owned())))
    };
    let (lines, labels): (Vec<_>, _) = parts.par_iter().filter_map(outline).unzip();
    (marks.lines, marks.labels) = (lines.concat(), labels);
    marks
}
