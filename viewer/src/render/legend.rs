//! The colours of curvature and strain, the bar that explains them, and the key to lines.

use glam::{Vec2, vec2, vec3a};

use super::{INK, PAPER, letter_size};
use crate::picture::{Picture, Tint, text_width};
use crate::scene::{Body, Scene};
use crate::{Mode, View};

/// From the most negative value, through zero, to the most positive.
const COLOURS: [Tint; 7] = [
    vec3a(50.0, 50.0, 170.0),
    vec3a(45.0, 125.0, 220.0),
    vec3a(110.0, 205.0, 235.0),
    vec3a(205.0, 235.0, 205.0),
    vec3a(250.0, 225.0, 95.0),
    vec3a(245.0, 140.0, 50.0),
    vec3a(195.0, 30.0, 45.0),
];
/// The shares of the skin whose values the default ranges hold.
const CURVATURE_IN_RANGE: f32 = 0.92;
const STRAIN_IN_RANGE: f32 = 0.99;
/// The height that the legend takes at the foot of a picture, in lines of lettering.
pub(super) const HEIGHT: f32 = 4.2;
/// The same for the key to lines.
pub(super) const KEY_HEIGHT: f32 = 1.8;

/// Colour follows the square root of the value, so that gentle bends show beside a tight bilge.
pub(crate) struct Legend {
    mode: Mode,
    /// The value at the top of the bar, in metres.
    pub(crate) range: f64,
    /// From a spot's values to a share of the range.
    gain: Vec2,
}

impl Legend {
    /// The legend of a mode that has one.
    pub(crate) fn new(scene: &Scene, view: &View) -> Option<Self> {
        let body = scene.body(view.mode)?;
        let (axis, in_metres) = match view.mode {
            Mode::Gaussian => (0, scene.size.powi(-2)),
            Mode::Mean => (1, scene.size.recip()),
            Mode::Strain => (0, 1.0),
            _ => return None,
        };
        let curvature = |axis| usual_size(body, axis, CURVATURE_IN_RANGE);
        // The floors keep the round-off of a flat or developable skin from filling the range.
        let usual = || match view.mode {
            Mode::Gaussian => curvature(0).max(0.05 * curvature(1).powi(2)).max(1.0),
            Mode::Mean => curvature(1).max(1.0),
            _ => usual_size(body, 0, STRAIN_IN_RANGE).max(9e-4),
        };
        let range = view.range.unwrap_or_else(|| rounded_up(1.05 * f64::from(usual()) * in_metres));
        Some(Self { mode: view.mode, range, gain: Vec2::AXES[axis] * (in_metres / range) as f32 })
    }

    #[inline]
    pub(super) fn tint_of(&self, values: Vec2) -> Tint {
        let share = self.gain.dot(values);
        colour(share.abs().sqrt().min(1.0).copysign(share))
    }

    pub(super) fn draw(&self, picture: &mut Picture) {
        let (extent, letter) = (picture.extent(), letter_size(picture));
        let half = (0.4 * extent.x).min(17.0 * letter);
        let (middle, top) = (extent.x / 2.0, extent.y - 2.6 * letter);
        picture.fill(vec2(0.0, extent.y - HEIGHT * letter), extent, |_| (PAPER, 0.9));
        let bar = |at: Vec2| (colour((at.x - middle) / half), 1.0);
        picture.fill(vec2(middle - half, top), vec2(middle + half, top + 0.8 * letter), bar);
        let (title, negative, positive, unit) = match self.mode {
            Mode::Gaussian => ("Gaussian curvature (1/m²)", "saddle", "dome", 1.0),
            Mode::Mean => ("Mean curvature (1/m)", "hollow", "convex", 1.0),
            _ => ("Strain (%)", "shrink", "stretch", 100.0),
        };
        // `side` runs from -1 to 1 along the bar; `lead` is the share of the words left of there.
        let write = |picture: &mut Picture, words: &str, side: f32, lead: f32, y: f32| {
            picture.write(
                words,
                vec2(middle + side * half - lead * text_width(words, letter), y),
                letter,
                INK,
            );
        };
        write(picture, title, 0.0, 0.5, top - 0.45 * letter);
        write(picture, negative, -1.0, 0.0, top - 0.45 * letter);
        write(picture, positive, 1.0, 1.0, top - 0.45 * letter);
        for share in [-1.0_f32, -0.4, -0.1, 0.0, 0.1, 0.4, 1.0] {
            let side = share.abs().sqrt().copysign(share);
            let tick = vec2((middle + side * (half - 0.5)).floor(), top + 0.5 * letter);
            picture.fill(tick, tick + vec2(1.0, 0.55 * letter), |_| (INK, 1.0));
            write(
                picture,
                &figure(f64::from(share) * self.range * unit),
                side,
                0.5,
                top + 2.0 * letter,
            );
        }
    }
}

/// Names the colours of some lines, in a row that ends `above` pixels over the foot of the picture.
pub(super) fn draw_key(entries: &[(&str, Tint)], above: f32, picture: &mut Picture) {
    let (extent, letter) = (picture.extent(), letter_size(picture));
    let width = |name: &str| text_width(name, letter) + 3.6 * letter;
    let all: f32 = entries.iter().map(|entry| width(entry.0)).sum();
    let mut at = vec2((extent.x - all + letter) / 2.0, extent.y - above - 0.6 * letter);
    for &(name, tint) in entries {
        picture.fill(at - vec2(0.0, 0.45 * letter), at + vec2(1.8, -0.2) * letter, |_| (tint, 1.0));
        picture.write(name, at + vec2(2.2 * letter, 0.0), letter, INK);
        at.x += width(name);
    }
}

/// The colour at a place on the bar, from -1 to 1.
#[inline]
fn colour(side: f32) -> Tint {
    let place = ((side + 1.0) * 3.0).clamp(0.0, 5.999);
    COLOURS[place as usize].lerp(COLOURS[place as usize + 1], place - (place as usize) as f32)
}

/// The size of one of the values that a share of the skin's area stays within.
fn usual_size(body: &Body, axis: usize, share: f32) -> f32 {
    let sample = |triangle: usize| {
        let [a, b, c] = body.corners(triangle);
        let vertex = &body.vertices[body.triangles[triangle][0] as usize];
        (vertex.values[axis].abs(), (b - a).cross(c - a).length())
    };
    let count = body.triangles.len();
    let mut samples: Vec<(f32, f32)> =
        (0..count).step_by((count / 10_000) | 1).map(sample).collect();
    samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = share * samples.iter().map(|sample| sample.1).sum::<f32>();
    let reaches = |sample: &&(f32, f32)| {
        rest -= sample.1;
        rest <= 0.0
    };
    samples.iter().find(reaches).map_or(0.0, |sample| sample.0.min(1e12))
}

fn rounded_up(value: f64) -> f64 {
    hullform_kernel::plan::round_up(value, &[1.0, 2.0, 5.0])
}

/// Three figures at most.
fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    let is_plain = rounded == 0.0 || (1e-4..1e5).contains(&rounded.abs());
    if is_plain { format!("{rounded}") } else { format!("{rounded:e}") }
}
