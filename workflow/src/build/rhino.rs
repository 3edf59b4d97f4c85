//! One Rhino file of the surfaces, sections, seams and flat plates, each on its own layer.

use std::collections::BTreeSet;
use std::path::Path;

use glam::{DVec3, dvec3};
use hullform_io::{Document, WriteOptions};
use hullform_kernel::model::{Colour, Label, Model, Object};
use hullform_kernel::nurbs::Curve;
use hullform_kernel::shop::{Layout, Part};
use hullform_kernel::{Bounds, Unit};

use super::Built;
use super::outlines::outlines;
use crate::input::layer_name;
use crate::{Job, Result};

/// The sheets stand this share of their size apart, from each other and from the hull.
const SPACING: f64 = 0.1;

pub(super) fn write(built: &Built, unit: Option<Unit>, path: &Path, job: &mut Job) -> Result<()> {
    let hull = built.boat.hull(&mut job.notes)?;
    let mut model = Model::new();
    (model.faces, model.meshes) = (hull.model().faces.clone(), hull.model().meshes.clone());
    let is_one_layer = model.labels().map(layer_name).collect::<BTreeSet<_>>().len() == 1;
    let faces = model.faces.iter_mut().map(|face| &mut face.label);
    for label in faces.chain(model.meshes.iter_mut().map(|mesh| &mut mesh.label)) {
        label.layer = if is_one_layer {
            "Surfaces".to_owned()
        } else {
            format!("Surfaces::{}", layer_name(label))
        };
    }
    for section in built.sections.iter().flat_map(|sections| &sections.sections) {
        let mut label = section.label.clone();
        label.layer = format!("Sections::{}", label.layer);
        model.curves.extend(
            section
                .curves
                .iter()
                .map(|curve| Object { shape: curve.clone(), label: label.clone() }),
        );
    }
    if let Some(plates) = &built.plates {
        model.curves.extend(plates.layout().pieces().iter().flat_map(|(piece, _)| seams(piece)));
        model.curves.extend(flat_plates(plates.layout(), hull.bounds()));
    }
    let mut options = WriteOptions::default();
    options.unit = unit.or(hull.model().unit);
    job.write(path, &Document::Model(model), &options)
}

fn polyline(
    mut corners: Vec<DVec3>,
    name: &str,
    layer: &str,
    colour: Colour,
) -> Option<Object<Curve>> {
    let mut label = Label::new(name, layer);
    label.colour = Some(colour);
    corners.dedup();
    Some(Object { shape: Curve::polyline(corners).ok()?, label })
}

/// Where the edges of a piece lie on the hull.
fn seams(piece: &Part) -> Vec<Object<Curve>> {
    let outlines = piece.flattened().map(|flattened| outlines(&flattened.mesh)).unwrap_or_default();
    let seam = |corners| polyline(corners, piece.name(), "Seams", Colour(230, 120, 0));
    outlines.into_iter().filter_map(seam).collect()
}

/// The sheets at full size, in a row beside the hull and level with its lowest point.
fn flat_plates(layout: &Layout, hull: Bounds) -> Vec<Object<Curve>> {
    let (mut curves, mut x) = (Vec::new(), hull.min.x);
    let nearest = hull.min.y.min(-hull.max.y) - SPACING * hull.extent().y;
    for sheet in layout.drawings("") {
        let origin = dvec3(x, nearest - (1.0 + SPACING) * sheet.size.y, hull.min.z);
        for layer in &sheet.layers {
            for path in &layer.paths {
                let corners = path.points.iter().chain(path.points.first().filter(|_| path.closed));
                let corners = corners.map(|corner| origin + corner.extend(0.0)).collect();
                curves.extend(polyline(
                    corners,
                    &path.group,
                    &format!("Plates::{}", layer.name),
                    layer.colour,
                ));
            }
        }
        x += (1.0 + SPACING) * sheet.size.x;
    }
    curves
}
