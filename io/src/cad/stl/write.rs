//! One solid of all the model's triangles.

use glam::DVec3;
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::{Label, Model};
use hullform_kernel::{Bounds, Notes, Tolerance};
use rayon::prelude::*;

use super::{FACET, HEADER, TITLE};
use crate::cad::export;
use crate::cad::number::push_line;
use crate::cad::units::{self, Scale};
use crate::{Error, WriteOptions};

pub(super) fn file(
    model: &Model,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Error> {
    if model.faces.is_empty() && model.meshes.is_empty() {
        return Err(Error::unsupported(
            "STL holds only triangles, and there are no surfaces to make them of",
        )
        .with_help("write curves and points as IGES, STEP, DXF or OBJ"));
    }
    export::leave_out(&model.curves, "curves", "STL", notes);
    export::leave_out(&model.points, "points", "STL", notes);
    if model.labels().any(|label| *label != Label::default()) {
        notes.skipped("STL holds no names, layers or colours");
    }
    let objects = export::meshes(model, options, false)?;
    let meshes: Vec<&Mesh> = objects.iter().map(|object| &object.shape).collect();
    let scale = Scale(options.unit.unwrap_or_default());
    if options.ascii {
        return Ok(as_text(&meshes, scale));
    }
    if let Some(bounds) = export::rough_bounds(model) {
        note_rounding(bounds, options.tolerance, notes);
    }
    Ok(as_binary(&meshes, scale))
}

fn note_rounding(bounds: Bounds, tolerance: Option<Tolerance>, notes: &mut Notes) {
    let step = bounds.min.abs().max(bounds.max.abs()).max_element() * f64::from(f32::EPSILON);
    if step > tolerance.unwrap_or(Tolerance::for_meshes(bounds.size())).metres() {
        notes.warn(format!(
            "this far from the origin, binary STL rounds to about {step:.1e} m; ASCII STL does not"
        ));
    }
}

fn normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a).normalize_or_zero()
}

fn as_binary(meshes: &[&Mesh], scale: Scale) -> Vec<u8> {
    let count: usize = meshes.iter().map(|mesh| mesh.triangles().len()).sum();
    let mut bytes = vec![0; HEADER + FACET * count];
    bytes[..TITLE].copy_from_slice(format!("{:TITLE$}", units::signature(scale.0)).as_bytes());
    bytes[TITLE..HEADER].copy_from_slice(&(count as u32).to_le_bytes());
    let (mut facets, _) = bytes[HEADER..].as_chunks_mut::<FACET>();
    let per_metre = scale.0.metres().recip();
    let shares = meshes
        .iter()
        .filter_map(|mesh| Some((mesh, facets.split_off_mut(..mesh.triangles().len())?)));
    Vec::from_iter(shares).into_par_iter().for_each(|(mesh, own)| {
        own.par_iter_mut().zip(mesh.triangles()).with_min_len(4096).for_each(
            |(facet, triangle)| {
                let corner = |k: usize| mesh.vertices()[triangle[k] as usize] * per_metre;
                let (a, b, c) = (corner(0), corner(1), corner(2));
                let numbers: [[f64; 3]; 4] =
                    [normal([a, b, c]).into(), a.into(), b.into(), c.into()];
                for (place, number) in
                    facet.as_chunks_mut().0.iter_mut().zip(numbers.as_flattened())
                {
                    *place = (*number as f32 + 0.0).to_le_bytes();
                }
            },
        );
    });
    bytes
}

fn as_text(meshes: &[&Mesh], scale: Scale) -> Vec<u8> {
    let title = units::signature(scale.0);
    let mut bytes = format!("solid {title}\n").into_bytes();
    let line = |bytes: &mut Vec<u8>, start: &str, vector: DVec3| {
        push_line(bytes, start, vector.to_array());
    };
    for corners in meshes.iter().flat_map(|mesh| mesh.corners()) {
        line(&mut bytes, "facet normal", (normal(corners) * 1e7).round() / 1e7);
        bytes.extend_from_slice(b" outer loop\n");
        corners.into_iter().for_each(|corner| line(&mut bytes, "  vertex", scale.point(corner)));
        bytes.extend_from_slice(b" endloop\nendfacet\n");
    }
    bytes.extend_from_slice(format!("endsolid {title}\n").as_bytes());
    bytes
}
