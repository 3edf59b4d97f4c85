//! From the scene to the picture.
//!
//! Zooming lengthens the lens and never moves the eye, which stays outside the hull. So nothing
//! has to be clipped against a near plane.

use glam::{Mat3A, Vec2, Vec3, Vec3A, Vec4, vec2, vec3a};

use crate::Camera;

/// From the middle of the hull to the eye, in sizes of the hull.
const EYE_DISTANCE: f32 = 2.0;

/// The part of the scene that a picture holds at a zoom of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Framing {
    /// The point in the middle, about which the camera orbits.
    pub(crate) pivot: Vec3,
    /// The width and height, in the scene's units.
    extent: Vec2,
}

pub(crate) struct Lens {
    /// From the scene's directions to right, up and towards the eye.
    pub(crate) turn: Mat3A,
    /// The pivot, as right and up.
    shift: Vec3A,
    /// One over the eye's distance, or zero for parallel rays.
    convergence: f32,
    /// The pixels in one of the scene's units.
    pub(crate) scale: f32,
    middle: Vec2,
}

impl Framing {
    /// The framing that just holds the points.
    pub(crate) fn fit(camera: &Camera, points: impl Iterator<Item = Vec3> + Clone) -> Self {
        let mut framing = Self { pivot: Vec3::ZERO, extent: Vec2::ONE };
        // Moving the pivot changes the perspective a little, so it takes a few rounds to settle.
        for _ in 0..3 {
            let lens = Lens { scale: 1.0, ..Lens::new(camera, framing, Vec2::ZERO) };
            let seen = points
                .clone()
                .filter_map(|point| lens.project_ahead(point))
                .map(|at| vec2(at.x, -at.y));
            let (low, high) =
                seen.fold((Vec2::MAX, Vec2::MIN), |(low, high), at| (low.min(at), high.max(at)));
            if low.x <= high.x {
                framing.pivot += lens.turn.transpose() * low.midpoint(high).extend(0.0);
                framing.extent = (high - low).max(Vec2::splat(1e-3));
            }
        }
        framing
    }

    #[cfg(feature = "window")]
    pub(crate) fn no_closer_than(self, other: Self) -> Self {
        Self { extent: self.extent.max(other.extent), ..self }
    }
}

impl Lens {
    /// A lens that puts the framing in the middle of `room` pixels, with a margin.
    pub(crate) fn new(camera: &Camera, framing: Framing, room: Vec2) -> Self {
        let [(across, ahead), (rise, level)] = [camera.azimuth, camera.elevation]
            .map(|degrees| degrees.to_radians().sin_cos())
            .map(|(sin, cos)| (sin as f32, cos as f32));
        let (right, to_eye) =
            (vec3a(across, ahead, 0.0), vec3a(ahead * level, -across * level, rise));
        let turn = Mat3A::from_cols(right, to_eye.cross(right), to_eye).transpose();
        Self {
            turn,
            shift: (turn * framing.pivot).with_z(0.0).into(),
            convergence: if camera.is_perspective { EYE_DISTANCE.recip() } else { 0.0 },
            scale: (0.92 * room / framing.extent).min_element() * camera.zoom as f32,
            middle: room / 2.0,
        }
    }

    /// A point as right and up from the pivot, and towards the eye from the middle of the hull.
    #[inline]
    pub(crate) fn seen(&self, point: Vec3A) -> Vec3A {
        self.turn * point - self.shift
    }

    /// The direction from a point, as it is [`Self::seen`], to the eye.
    #[inline]
    pub(crate) fn to_eye(&self, seen: Vec3A) -> Vec3A {
        (Vec3A::Z - seen * self.convergence).normalize()
    }

    /// The pixel's x and y, a nearness that is linear across the picture, and the magnification.
    #[inline]
    pub(crate) fn project(&self, point: Vec3) -> Vec4 {
        let seen = self.seen(point.into());
        let gain = (1.0 - seen.z * self.convergence).recip();
        let at = self.middle + vec2(seen.x, -seen.y) * (gain * self.scale);
        Vec4::new(at.x, at.y, seen.z * gain, gain)
    }

    /// The same for a point that may lie far off the hull, unless it is at or behind the eye.
    pub(crate) fn project_ahead(&self, point: Vec3) -> Option<Vec4> {
        Some(self.project(point)).filter(|at| at.is_finite() && at.w > 0.0 && at.w < 10.0)
    }
}
