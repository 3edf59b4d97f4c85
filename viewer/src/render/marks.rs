//! Offsets, and rings round the suspects among them.

use glam::{Vec2, Vec3, vec2, vec3a};

use super::lens::Lens;
use super::strokes::ProjectedStroke;
use super::{INK, PAPER, letter_size};
use crate::picture::{Picture, Tint, text_width};
use crate::scene::{Scene, Stroke};

const ALARM: Tint = vec3a(215.0, 20.0, 20.0);

/// Dots for the offsets on both sides, and a line from each suspect to where it should be.
pub(super) fn lines(scene: &Scene, lens: &Lens, pen: f32) -> [ProjectedStroke; 2] {
    let dots = scene.offsets.iter().flat_map(|&point| [[point; 2], [point.with_y(-point.y); 2]]);
    let moves = scene
        .suspects
        .iter()
        .map(|suspect| [suspect.given, suspect.suggested].map(|end| on_near_side(end, lens)));
    let line =
        |tint, width, segments| ProjectedStroke::new(&Stroke { tint, width, segments }, lens, pen);
    // Measured points lie a little inside the faired skin as often as outside it.
    [
        line(INK, 3.6, dots.collect()).showing_through(3e-3),
        line(ALARM, 2.0, moves.collect()).showing_through(f32::MAX),
    ]
}

/// Suspects are ringed even where the skin hides them, and labelled where there is room.
pub(super) fn ring_suspects(scene: &Scene, lens: &Lens, picture: &mut Picture) {
    let letter = letter_size(picture);
    let (radius, mut taken) = (0.5 * letter, Vec::<[Vec2; 2]>::new());
    for suspect in &scene.suspects {
        let Some(at) = lens.project_ahead(on_near_side(suspect.given, lens)) else { continue };
        let at = vec2(at.x, at.y);
        let ring = |pixel: Vec2| (ALARM, 0.5 + 0.08 * letter - (pixel.distance(at) - radius).abs());
        picture.fill(at - 2.0 * radius, at + 2.0 * radius, ring);
        let size = vec2(text_width(&suspect.label, letter) + 0.5 * letter, 1.25 * letter);
        let (right, left, above) = (1.3 * radius, -1.3 * radius - size.x, -radius - size.y);
        let corners =
            [vec2(right, above), vec2(left, above), vec2(right, radius), vec2(left, radius)];
        let is_free = |&low: &Vec2| {
            let overlaps =
                |other: &[Vec2; 2]| low.cmplt(other[1]).all() && other[0].cmplt(low + size).all();
            low.min_element() >= 0.0
                && (low + size).cmple(picture.extent()).all()
                && !taken.iter().any(overlaps)
        };
        if let Some(low) = corners.into_iter().map(|corner| at + corner).find(is_free) {
            taken.push([low, low + size]);
            picture.fill(low, low + size, |_| (PAPER, 0.88));
            picture.write(&suspect.label, low + vec2(0.25, 0.95) * letter, letter, ALARM);
        }
    }
}

fn on_near_side(point: Vec3, lens: &Lens) -> Vec3 {
    point.with_y(point.y.copysign(lens.turn.y_axis.z))
}
