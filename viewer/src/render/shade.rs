//! The colour of the skin at a point, in each mode.

use std::f32::consts::PI;

use glam::{Vec3A, vec3a};

use super::legend::Legend;
use super::lens::Lens;
use crate::picture::Tint;
use crate::scene::{Scene, Spot};
use crate::{Mode, Overlay, View};

const TOPSIDES: Tint = vec3a(226.0, 235.0, 244.0);
const BOTTOM_PAINT: Tint = vec3a(196.0, 82.0, 66.0);
const INSIDE: Tint = vec3a(226.0, 198.0, 150.0);
/// From the upper left, and a weaker light from the lower right.
const LIGHTS: [Vec3A; 2] = [vec3a(-0.36, 0.48, 0.8), vec3a(0.6, -0.48, 0.64)];
/// How far off the reflected stripes hang, in sizes of the hull. Stripes infinitely far away would
/// leave a flat side all one colour, and hide its dents.
const STRIPE_DISTANCE: f32 = 0.3;

/// The height of each long light that polished paint reflects, and half its width.
const LAMPS: [(f32, f32); 8] = [
    (-0.95, 0.015),
    (-0.78, 0.025),
    (-0.56, 0.02),
    (-0.36, 0.02),
    (-0.16, 0.012),
    (0.14, 0.015),
    (0.36, 0.03),
    (0.7, 0.06),
];

pub(super) struct Shader<'a> {
    view: &'a View,
    lens: &'a Lens,
    legend: Option<&'a Legend>,
    /// The height below which the hull has bottom paint.
    waterline: f32,
}

impl<'a> Shader<'a> {
    pub(super) fn new(
        scene: &Scene,
        view: &'a View,
        lens: &'a Lens,
        legend: Option<&'a Legend>,
    ) -> Self {
        let waterline = scene.waterline.filter(|_| view.overlays.contains(&Overlay::Waterline));
        Self { view, lens, legend, waterline: waterline.map_or(f32::MIN, |height| height as f32) }
    }

    #[inline(always)]
    pub(super) fn tint(&self, spot: Spot, is_inside: bool) -> Tint {
        let normal = self.lens.turn * if is_inside { -spot.normal } else { spot.normal };
        let light = 0.62 * normal.dot(LIGHTS[0]).max(0.0) + 0.22 * normal.dot(LIGHTS[1]).max(0.0);
        if let Some(legend) = self.legend {
            // Only a little shading, so that colours can be read against the legend.
            return legend.tint_of(spot.values) * (0.76 + 0.36 * light).min(1.0);
        }
        if self.view.mode == Mode::Shaded {
            let outside = if spot.position.z < self.waterline { BOTTOM_PAINT } else { TOPSIDES };
            return if is_inside { INSIDE } else { outside } * (0.42 + 0.92 * light);
        }
        let seen = self.lens.seen(spot.position);
        let to_eye = self.lens.to_eye(seen);
        let facing = normal.dot(to_eye);
        let ray = 2.0 * facing * normal - to_eye;
        if self.view.mode == Mode::Zebra {
            self.zebra(seen, ray) * (0.8 + 0.25 * light)
        } else {
            polished(seen, ray, facing, light)
        }
    }

    #[inline]
    fn zebra(&self, seen: Vec3A, ray: Vec3A) -> Tint {
        let (ray, offset) =
            if self.view.has_upright_stripes { (ray.x, seen.x) } else { (ray.y, seen.y) };
        let angle = elevation(ray) + offset / STRIPE_DISTANCE;
        let phase = angle / PI * self.view.stripes as f32 + 0.25;
        let wave = (phase - (phase as i32) as f32).abs() - 0.5;
        Tint::splat(22.0).lerp(Tint::splat(240.0), step(wave.abs() - 0.25, 0.012))
    }
}

/// Dark blue gloss in a room with a pale ceiling, a dark floor and some long lights.
#[inline]
fn polished(seen: Vec3A, ray: Vec3A, facing: f32, light: f32) -> Tint {
    let height = ray.y + seen.y / STRIPE_DISTANCE;
    let floor = vec3a(20.0, 28.0, 40.0) * (1.0 - 1.6 * height.max(-1.0));
    let ceiling = vec3a(190.0, 215.0, 240.0) * (0.9 - 0.5 * height.min(1.0));
    let lamp = |&(middle, half_width): &(f32, f32)| half_width - (height - middle).abs();
    let lamps = step(
        LAMPS.iter().map(lamp).fold(-1.0, |most, depth| if depth > most { depth } else { most }),
        0.012,
    );
    let room = floor.lerp(ceiling, step(height, 0.01)) + 330.0 * lamps;
    let glancing = (1.0 - facing.clamp(0.0, 1.0)).powi(3);
    vec3a(14.0, 44.0, 100.0) * (0.45 + light) + room * (0.42 + 0.4 * glancing)
}

/// The first terms of the arcsine. Stripes need only be smooth and about even.
#[inline]
fn elevation(sine: f32) -> f32 {
    let square = sine * sine;
    sine * (1.0 + square * (1.0 / 6.0 + square * (3.0 / 40.0 + square * 15.0 / 336.0)))
}

/// 0 below zero and 1 above it, with a ramp `softness` wide on either side.
#[inline]
fn step(value: f32, softness: f32) -> f32 {
    (0.5 + value * (0.5 / softness)).clamp(0.0, 1.0)
}
