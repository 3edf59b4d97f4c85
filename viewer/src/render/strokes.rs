//! Draws antialiased lines over a band, where the skin does not hide them.

use glam::{Vec2, Vec3, vec2};

use super::lens::Lens;
use super::raster::{Band, Projected, next_whole};
use crate::picture::{Tint, packed, unpacked};
use crate::scene::Stroke;

/// How far behind the facets a line on the true surface may lie, in sizes of the hull.
const DEPTH_BIAS: f32 = 4e-4;

/// A stroke as it lies in the picture.
pub(super) struct ProjectedStroke {
    tint: Tint,
    /// From the middle of a line to where it has faded out, in pixels.
    reach: f32,
    /// The x, y and nearness of both ends, the upper first.
    segments: Vec<[Vec3; 2]>,
    /// How far behind the skin it still shows.
    depth_bias: f32,
}

impl ProjectedStroke {
    /// `pen` is the picture's size as a multiple of the usual.
    pub(super) fn new(stroke: &Stroke, lens: &Lens, pen: f32) -> Self {
        let project = |&[from, to]: &[Vec3; 2]| {
            let (from, to) =
                (lens.project_ahead(from)?.truncate(), lens.project_ahead(to)?.truncate());
            Some(if from.y <= to.y { [from, to] } else { [to, from] })
        };
        let segments = stroke.segments.iter().filter_map(project).collect();
        Self {
            tint: stroke.tint,
            reach: (stroke.width * pen + 1.0) / 2.0,
            segments,
            depth_bias: DEPTH_BIAS,
        }
    }

    /// The same lines, showing through skin up to `depth` thick.
    pub(super) fn showing_through(self, depth: f32) -> Self {
        Self { depth_bias: depth, ..self }
    }

    /// `band` was sampled at `within` each pixel. `cover` is all zeros, before and after.
    pub(super) fn draw(
        &self,
        band: &Band,
        within: Vec2,
        projected: &Projected,
        cover: &mut [f32],
        pixels: &mut [u32],
    ) {
        let (top, mut touched) = (band.top as f32 + 0.5, Vec::new());
        for &[from, to] in &self.segments {
            let along = (to - from).truncate();
            // `level` is the share of the way that is taken if the segment is horizontal.
            let x_at = |y: f32, level: f32| {
                let share =
                    if along.y > 0.0 { ((y - from.y) / along.y).clamp(0.0, 1.0) } else { level };
                from.x + along.x * share
            };
            let rows =
                [from.y - self.reach, to.y + self.reach].map(|y| next_whole(y - top, band.rows()));
            for row in rows[0]..rows[1] {
                let y = top + row as f32;

                let (one, other) = (x_at(y - self.reach, 0.0), x_at(y + self.reach, 1.0));
                let columns = [one.min(other) - self.reach, one.max(other) + self.reach]
                    .map(|x| next_whole(x - 0.5, band.width));
                for column in columns[0]..columns[1] {
                    let (index, middle) = (row * band.width + column, vec2(column as f32 + 0.5, y));
                    let share =
                        (middle - from.truncate()).dot(along) / along.length_squared().max(1e-12);
                    let nearest = from.lerp(to, share.clamp(0.0, 1.0));
                    let strength = (self.reach - nearest.truncate().distance(middle)).min(1.0);
                    let is_hidden = |triangle: u32| {
                        // The skin's plane, carried from the pixel's sample to where the line is.
                        let slope = projected.slope(triangle);
                        let rise = slope.dot(nearest.truncate() - (middle - 0.5 + within)).min(0.0);
                        nearest.z + self.depth_bias
                            < band.nearness[index] + (rise - 0.5 * slope.length()).max(-0.02)
                    };
                    if strength > cover[index] && !band.seen(index).is_some_and(is_hidden) {
                        touched.push(index);
                        cover[index] = strength;
                    }
                }
            }
        }
        // Laid on once, so that the joints between short segments are no darker than the rest.
        for index in touched {
            pixels[index] =
                packed(unpacked(pixels[index]).lerp(self.tint, std::mem::take(&mut cover[index])));
        }
    }
}
