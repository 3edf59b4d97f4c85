//! What the algorithms on lines need of a point, so that each serves in the plane and in space.

use std::ops::{Add, Mul, Sub};

use glam::{DVec2, DVec3};

/// A point or a vector, in two dimensions or in three.
pub(crate) trait Point:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
    fn dot(self, other: Self) -> f64;

    #[inline]
    fn distance(self, other: Self) -> f64 {
        (self - other).dot(self - other).sqrt()
    }
}

impl Point for DVec2 {
    #[inline]
    fn dot(self, other: Self) -> f64 {
        Self::dot(self, other)
    }
}

impl Point for DVec3 {
    #[inline]
    fn dot(self, other: Self) -> f64 {
        Self::dot(self, other)
    }
}
