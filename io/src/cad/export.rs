//! What every writer does to a model before it can be written.

use hullform_kernel::model::{Model, Object};
use hullform_kernel::nurbs::{Curve, Direction, Surface};
use hullform_kernel::{Bounds, Notes, Tolerance};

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
        Some(given) => {
            given.suited_to(rough_bounds(model).map_or(0.0, Bounds::size)).map_err(Error::new)
        }
        None => Ok(default(model.bounds().map_or(0.0, Bounds::size))),
    }
}

/// Notes the objects of a kind that the format has no place for.
pub(super) fn leave_out<T>(objects: &[Object<T>], kind: &str, format: &str, notes: &mut Notes) {
    if !objects.is_empty() {
        notes.add(format!("{format} holds no {kind}: {} left out", objects.len()));
    }
}

/// Leaves out the meshes of a model bound for a format of exact shapes, unless it has nothing else.
pub(super) fn leave_out_meshes(
    model: &Model,
    format: &str,
    notes: &mut Notes,
) -> Result<(), Error> {
    if !model.meshes.is_empty() && model.meshes.len() == model.labels().count() {
        return Err(Error::new(format!("a mesh cannot be written as {format}"))
            .with_help("write OBJ, STL or DXF, or fit surfaces to it with `hullform fair`"));
    }
    leave_out(&model.meshes, "meshes", format, notes);
    Ok(())
}

pub(super) fn clamped_curve(curve: &Curve, notes: &mut Notes) -> Result<Curve, Error> {
    if !curve.knots().is_clamped() {
        notes.add(CLAMPED);
    }
    curve.clamped().map_err(Error::new)
}

pub(super) fn clamped_surface(surface: &Surface, notes: &mut Notes) -> Result<Surface, Error> {
    if !(surface.knots(Direction::U).is_clamped() && surface.knots(Direction::V).is_clamped()) {
        notes.add(CLAMPED);
    }
    surface.clamped().map_err(Error::new)
}
