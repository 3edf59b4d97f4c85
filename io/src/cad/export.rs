//! What every writer does to a model before it can be written.

use std::borrow::Cow;

use glam::DVec3;
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::{Model, Object};
use hullform_kernel::nurbs::{Curve, Direction, Surface};
use hullform_kernel::{Bounds, Notes, Tolerance};

use super::failure;
use crate::{Document, Error, WriteOptions};

const CLAMPED: &str = "an unclamped spline was clamped, which keeps its shape";

pub(super) fn model_of<'a>(document: &'a Document, format: &str) -> Result<&'a Model, Error> {
    match document {
        Document::Model(model) => Ok(model),
        other => Err(Error::cannot_hold(format, other)),
    }
}

/// A box that holds the model, from its control points: quicker than the tight one.
pub(super) fn rough_bounds(model: &Model) -> Option<Bounds> {
    let faces = model.faces.iter().flat_map(|face| face.shape.surface().points());
    let curves = model.curves.iter().flat_map(|curve| curve.shape.points());
    let meshes = model.meshes.iter().flat_map(|mesh| mesh.shape.vertices());
    let points = model.points.iter().map(|point| &point.shape);
    Bounds::of(faces.chain(curves).chain(meshes).chain(points).copied())
}

/// The tolerance that was asked for, or else `default` for the model's size.
pub(super) fn tolerance(
    model: &Model,
    options: &WriteOptions,
    default: fn(f64) -> Tolerance,
) -> Result<Tolerance, Error> {
    match options.tolerance {
        Some(given) => given
            .suited_to(rough_bounds(model).map_or(0.0, Bounds::size))
            .map_err(|error| Error::over_limit(&error).caused_by(error)),
        None => Ok(default(model.bounds().map_or(0.0, Bounds::size))),
    }
}

/// Notes the objects of a kind that the format has no place for.
pub(super) fn leave_out<T>(objects: &[Object<T>], kind: &str, format: &str, notes: &mut Notes) {
    if !objects.is_empty() {
        notes.skipped(format!("{format} holds no {kind}: {} left out", objects.len()));
    }
}

/// Leaves out the meshes of a model bound for a format of exact shapes, unless it has nothing else.
pub(super) fn leave_out_meshes(
    model: &Model,
    format: &str,
    notes: &mut Notes,
) -> Result<(), Error> {
    if !model.meshes.is_empty() && model.meshes.len() == model.labels().count() {
        return Err(Error::unsupported(format!("a mesh cannot be written as {format}"))
            .with_help("write OBJ, STL or DXF, or fit surfaces to it with `hullform fair`"));
    }
    leave_out(&model.meshes, "meshes", format, notes);
    Ok(())
}

pub(super) fn clamped_curve(curve: &Curve, notes: &mut Notes) -> Result<Curve, Error> {
    if !curve.knots().is_clamped() {
        notes.read_as(CLAMPED);
    }
    curve.clamped().map_err(failure::unwritable)
}

pub(super) fn clamped_surface(surface: &Surface, notes: &mut Notes) -> Result<Surface, Error> {
    if !(surface.knots(Direction::U).is_clamped() && surface.knots(Direction::V).is_clamped()) {
        notes.read_as(CLAMPED);
    }
    surface.clamped().map_err(failure::unwritable)
}

/// The model's faces as triangles with no cracks between them, and then its own meshes.
pub(super) fn meshes<'a>(
    model: &'a Model,
    options: &WriteOptions,
    with_normals: bool,
) -> Result<Vec<Cow<'a, Object<Mesh>>>, Error> {
    let mut made = Vec::new();
    if !model.faces.is_empty() {
        let tolerance = tolerance(model, options, Tolerance::for_meshes)?;
        made = model
            .stitched_meshes(tolerance, with_normals)
            .map_err(|error| failure::unwritable(error).with_help("give a larger --tolerance"))?;
    }
    Ok(made.into_iter().map(Cow::Owned).chain(model.meshes.iter().map(Cow::Borrowed)).collect())
}

/// The corners of a curve that is made of straight lines.
pub(super) fn corners(curve: &Curve) -> Option<&[DVec3]> {
    (curve.knots().degree() == 1 && curve.knots().is_clamped()).then(|| curve.points())
}

/// The curve's own corners, or else points whose chords follow it.
pub(super) fn as_polyline(curve: &Curve, tolerance: Tolerance, notes: &mut Notes) -> Vec<DVec3> {
    corners(curve).map(<[_]>::to_vec).unwrap_or_else(|| {
        notes.read_as(format!(
            "a curve was written as a polyline, within {:.1e} m",
            tolerance.metres()
        ));
        curve.flatten(tolerance)
    })
}
