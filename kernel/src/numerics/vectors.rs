//! What glam lacks for vectors in space.

use glam::{DMat3, DVec3};

/// The angle in radians between two vectors. Unlike glam's, it is accurate when they are nearly
/// parallel, and is a number when either has no length.
#[inline]
pub(crate) fn angle_between(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

/// `a` times the transpose of `b`.
#[inline]
pub(crate) fn outer_product(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}
