//! Faces that are well formed and yet wrong.

use glam::{DVec2, dvec2};
use hullform_kernel::Bounds;
use hullform_kernel::nurbs::{Edge, Face};

use super::TrimError;
use super::region::{encloses, polygon, signed_area};

/// A face narrower than this part of its length has only the area of round-off.
const THINNEST: f64 = 1e-9;
/// A face that fills less than this part of the box round its parameters is measured properly.
/// It allows for the error of [`signed_area`], which is a tenth on a circle of few points.
const PLAINLY_FILLED: f64 = 0.2;
/// Tangents that span less than this part of the square of the longer are as good as parallel.
const PLAINLY_SPREAD: f64 = 1e-6;

/// The face, unless it has no area.
pub(in crate::cad) fn with_area(face: Face) -> Result<Face, TrimError> {
    // Measuring takes longer than reading, so it is kept for the doubtful.
    if plainly_has_area(&face) || face.area() > THINNEST * face.bounds().size().powi(2) {
        Ok(face)
    } else {
        Err(TrimError::NoArea)
    }
}

fn plainly_has_area(face: &Face) -> bool {
    let (start, end) = face.surface().domain();
    let corners = face.outer().into_iter().flatten().flat_map(|edge| edge.parameters.points());
    let (low, high) = Bounds::of(corners.copied())
        .map_or((start, end), |bounds| (bounds.min.truncate(), bounds.max.truncate()));
    let (extent, middle) = (high - low, low + (high - low) * dvec2(0.4, 0.6));
    let outer = face.outer().map_or(extent.element_product(), |edges| signed_area(edges).abs());
    let holes: f64 = face.holes().iter().map(|edges| signed_area(edges).abs()).sum();
    if outer - holes <= PLAINLY_FILLED * extent.element_product()
        || middle.clamp(start, end) != middle
    {
        return false;
    }
    let [_, du, dv] = face.surface().tangents(middle);
    let (along, across) = (du * extent.x, dv * extent.y);
    along.cross(across).length()
        > PLAINLY_SPREAD * along.length_squared().max(across.length_squared())
}

/// Whether a hole lies wholly outside the outer boundary, so that its area would be taken from a
/// face that never had it.
pub(super) fn has_stray_hole(outer: &[Edge], holes: &[Vec<Edge>]) -> bool {
    if holes.is_empty() {
        return false;
    }
    let outline = polygon(outer);
    let least = THINNEST * signed_area(outer).abs();
    holes.iter().filter(|hole| signed_area(hole).abs() > least).any(|hole| {
        let corners = polygon(hole);
        // The corners of a thin ring's hole may all lie beyond the chords of its rim.
        let centre = corners.iter().sum::<DVec2>() / corners.len() as f64;
        let some = corners.iter().step_by(corners.len().div_ceil(16));
        !some.chain([&centre]).any(|&at| encloses(&outline, at))
    })
}
