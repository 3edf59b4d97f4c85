use glam::DVec3;

use crate::Bounds;

use super::HullError;

/// A cutting plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    normal: DVec3,
    level: f64,
}

impl Plane {
    /// The plane through `point` at right angles to `normal`, which may have any length but zero.
    pub fn new(point: DVec3, normal: DVec3) -> Result<Self, HullError> {
        let normal =
            normal.try_normalize().filter(|_| point.is_finite()).ok_or(HullError::Plane)?;
        Ok(Self { normal, level: normal.dot(point) })
    }

    /// The transverse plane at `x`.
    pub fn station(x: f64) -> Self {
        Self { normal: DVec3::X, level: x }
    }

    /// The upright fore-and-aft plane at `y`.
    pub fn buttock(y: f64) -> Self {
        Self { normal: DVec3::Y, level: y }
    }

    /// The level plane at `z`.
    pub fn waterline(z: f64) -> Self {
        Self { normal: DVec3::Z, level: z }
    }

    /// The fore-and-aft plane that meets the centreplane at height `z` and falls towards positive y
    /// at `degrees` below the horizontal. A negative angle makes it fall towards negative y.
    pub fn diagonal(z: f64, degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self { normal: DVec3::new(0.0, sin, cos), level: z * cos }
    }

    /// The unit normal.
    pub fn normal(self) -> DVec3 {
        self.normal
    }

    /// How far a point lies from the plane, on the side that the normal points to.
    #[inline]
    pub fn height_of(self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.level
    }

    /// The point of the plane nearest to `point`.
    pub fn project(self, point: DVec3) -> DVec3 {
        // In two steps, so that a plane along the axes gives its level to the last bit.
        point - self.normal * self.normal.dot(point) + self.normal * self.level
    }

    /// The plane moved along its normal.
    pub(super) fn raised(self, by: f64) -> Self {
        Self { level: self.level + by, ..self }
    }

    pub(super) fn comes_within(self, bounds: Bounds, distance: f64) -> bool {
        let half_width = bounds.extent().dot(self.normal().abs()) / 2.0;
        self.height_of(bounds.centre()).abs() <= half_width + distance
    }
}
