//! Cuts a triangle where a height that is linear over it passes through zero.
//!
//! A corner is either above zero or not, so a level through a vertex or along an edge is no special
//! case, and the cuts of neighbouring triangles always meet.

use glam::DVec3;

use crate::planar::zero_crossing;

/// The side that falls through zero and the side that rises through it. Side k runs from corner k to
/// the next.
#[inline]
pub(crate) fn crossed_sides(heights: [f64; 3]) -> Option<[usize; 2]> {
    let is_above = heights.map(|height| height > 0.0);
    let side = |from: bool| (0..3).find(|&k| is_above[k] == from && is_above[(k + 1) % 3] != from);
    Some([side(true)?, side(false)?])
}

/// It is measured from the lower corner, so that both triangles of a side find the very same point.
#[inline]
fn point_on(side: usize, corners: [DVec3; 3], heights: [f64; 3]) -> DVec3 {
    let next = (side + 1) % 3;
    let ends = if heights[side] > 0.0 { [next, side] } else { [side, next] };
    zero_crossing(ends.map(|end| corners[end]), ends.map(|end| heights[end]))
}

/// The segment of a triangle on which a linear height is zero, given the heights of the corners.
///
/// `None` if all the corners are above zero, or none is. Triangles that share a side find the very
/// same point on it.
///
/// ```
/// use hullform_kernel::glam::dvec3;
/// use hullform_kernel::mesh::cut_triangle;
///
/// let corners = [dvec3(0.0, 0.0, 0.0), dvec3(4.0, 0.0, 0.0), dvec3(0.0, 0.0, 2.0)];
/// let cut = cut_triangle(corners, corners.map(|corner| corner.z - 1.0));
/// assert_eq!(cut, Some([dvec3(2.0, 0.0, 1.0), dvec3(0.0, 0.0, 1.0)]));
/// ```
#[inline]
pub fn cut_triangle(corners: [DVec3; 3], heights: [f64; 3]) -> Option<[DVec3; 2]> {
    let [a, b] = crossed_sides(heights)?;
    Some([a.min(b), a.max(b)].map(|side| point_on(side, corners, heights)))
}
