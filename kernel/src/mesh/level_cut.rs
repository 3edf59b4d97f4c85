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

/// Passes what is above zero to `keep`, as triangles that face as this one does. Returns the cut, in
/// the direction in which the boundary of what is kept runs along it.
#[inline]
pub(crate) fn clip_triangle(
    corners: [DVec3; 3],
    heights: [f64; 3],
    mut keep: impl FnMut([DVec3; 3]),
) -> Option<[DVec3; 2]> {
    let Some(sides @ [falling, rising]) = crossed_sides(heights) else {
        if heights[0] > 0.0 {
            keep(corners);
        }
        return None;
    };
    let cut @ [exit, entry] = sides.map(|side| point_on(side, corners, heights));
    let first_above = (rising + 1) % 3;
    if first_above != falling {
        keep([entry, corners[first_above], corners[falling]]);
    }
    keep([entry, corners[falling], exit]);
    Some(cut)
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::mesh::area_vector;

    #[test]
    fn the_area_beyond_a_level_goes_as_the_square_of_its_distance_from_the_apex() {
        let mut corners = [DVec3::ZERO, dvec3(1.0, -1.0, 0.0), dvec3(1.0, 1.0, 0.0)];
        for step in 0..21 {
            corners.rotate_left(1);
            let level = f64::from(step / 3 - 1) / 4.0;
            let near_apex = level.clamp(0.0, 1.0).powi(2);
            for (sign, expected) in [(-1.0, near_apex), (1.0, 1.0 - near_apex)] {
                let (heights, mut area) = (corners.map(|corner| sign * (corner.x - level)), 0.0);
                let cut = clip_triangle(corners, heights, |part| area += area_vector(part).z);
                assert_eq!(area, expected);
                assert!(cut.is_none_or(|[from, to]| (from.y - to.y) * sign == 2.0 * level));
            }
        }
    }
}
