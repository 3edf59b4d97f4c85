//! The software renderer.
//!
//! The picture is cut into bands of rows, which are drawn in parallel and do not depend on each
//! other. A band first finds the nearest triangle at each pixel and only then shades it, so the
//! true surface is evaluated once a pixel however many triangles lie behind.

mod legend;
mod lens;
mod marks;
mod raster;
mod shade;
mod strokes;

use glam::{Vec2, vec2, vec3a};
use rayon::prelude::*;

pub(crate) use self::legend::Legend;
pub(crate) use self::lens::{Framing, Lens};
use self::raster::{BAND, Band, Projected};
use self::shade::Shader;
use self::strokes::ProjectedStroke;
use crate::picture::{Picture, Tint, packed};
use crate::scene::{Body, Scene, Stroke};
use crate::{Mode, Overlay, Quality, View, ViewError};

pub(crate) const PAPER: Tint = Tint::splat(255.0);
pub(crate) const INK: Tint = vec3a(25.0, 30.0, 40.0);

/// Where a fine picture samples each pixel: no two in one row or column of an 8 by 8 grid.
const SAMPLES: [[u8; 2]; 8] = [[4, 2], [3, 5], [6, 4], [2, 1], [1, 6], [0, 3], [5, 7], [7, 0]];
/// The same for a coarse scene.
const FEW_SAMPLES: [[u8; 2]; 4] = [[3, 1], [7, 3], [5, 7], [1, 5]];
/// A pixel that differs from a neighbour by more than this is shaded again at every sample.
const CONTRAST: f32 = 14.0;
/// The pixels between those that a draft always shades.
const STRIDE: usize = 4;

impl Scene {
    /// A picture of this width and height in pixels. It is the same at any thread count.
    pub fn render(&self, view: &View, size: [u32; 2]) -> Result<Picture, ViewError> {
        view.check()?;
        self.body(view.mode).ok_or(ViewError::NoPlates)?;
        self.render_framed(view, self.framing(view)?, size)
    }

    /// The framing that holds the hull and its overlays.
    pub(crate) fn framing(&self, view: &View) -> Result<Framing, ViewError> {
        let strokes = self.strokes(view)?;
        let ends = strokes.iter().flat_map(|stroke| stroke.segments.as_flattened());
        let skin = &self.skin.positions;
        let some = skin.iter().step_by((skin.len() / 10_000) | 1);
        let mut framing = Framing::fit(&view.camera, some.chain(ends).copied());
        framing.pivot = view.camera.centre.map_or(framing.pivot, |centre| self.placed(centre));
        Ok(framing)
    }

    /// As [`Self::render`], but a mode whose body is missing falls back on plain shading.
    pub(crate) fn render_framed(
        &self,
        view: &View,
        framing: Framing,
        size: [u32; 2],
    ) -> Result<Picture, ViewError> {
        let Some(body) = self.body(view.mode) else {
            return self.render_framed(&View { mode: Mode::Shaded, ..view.clone() }, framing, size);
        };
        let mut picture = Picture::new(size, PAPER)?;
        let legend = Legend::new(self, view);
        let has_key = view.overlays.contains(&Overlay::Anatomy);
        let [bar, key] = [(legend.is_some(), legend::HEIGHT), (has_key, legend::KEY_HEIGHT)]
            .map(|(is_shown, lines)| if is_shown { lines * letter_size(&picture) } else { 0.0 });
        let room = picture.extent() - vec2(0.0, (bar + key).min(picture.extent().y / 2.0));
        let lens = Lens::new(&view.camera, framing, room);
        let pen = letter_size(&picture) / 15.0;
        let strokes = [&body.edges].into_iter().chain(self.strokes(view)?);
        let mut lines: Vec<ProjectedStroke> =
            strokes.map(|stroke| ProjectedStroke::new(stroke, &lens, pen)).collect();
        let shows_offsets = view.overlays.contains(&Overlay::Offsets);
        lines.extend(shows_offsets.then(|| marks::lines(self, &lens, pen)).into_iter().flatten());
        let points = body.positions.par_iter().with_min_len(4096).map(|&point| lens.project(point));
        let painter = Painter {
            body,
            projected: Projected::new(points.collect(), &body.triangles, picture.extent()),
            shader: Shader::new(self, view, &lens, legend.as_ref()),
            lines,
            quality: view.quality,
            samples: if self.is_coarse { &FEW_SAMPLES } else { &SAMPLES },
            is_exact: !(self.is_coarse && view.mode == Mode::Shaded),
            pixel: lens.scale.recip(),
        };
        let width = picture.width;
        let bands = picture.pixels.par_chunks_mut(BAND * width).with_max_len(1).enumerate();
        bands.for_each(|(index, pixels)| {
            painter.paint(Band::new(index * BAND, width, pixels.len() / width), pixels)
        });
        if shows_offsets {
            marks::ring_suspects(self, &lens, &mut picture);
        }
        if has_key {
            legend::draw_key(&crate::scene::anatomy_key(self)?, bar, &mut picture);
        }
        legend.inspect(|legend| legend.draw(&mut picture));
        Ok(picture)
    }

    fn strokes(&self, view: &View) -> Result<Vec<&Stroke>, ViewError> {
        let overlays = view.overlays.iter().map(|&overlay| self.overlay(overlay));
        Ok(overlays.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }
}

/// The height of a line of lettering, which grows with large pictures.
pub(crate) fn letter_size(picture: &Picture) -> f32 {
    15.0 * (picture.extent().x / 1280.0).max(0.85)
}

struct Painter<'a> {
    body: &'a Body,
    projected: Projected<'a>,
    shader: Shader<'a>,
    lines: Vec<ProjectedStroke>,
    quality: Quality,
    samples: &'static [[u8; 2]],
    /// Whether a fine picture evaluates the true surface, which matt paint hardly shows.
    is_exact: bool,
    /// The width of a pixel, in the scene's units.
    pixel: f32,
}

impl Painter<'_> {
    fn paint(&self, mut band: Band, pixels: &mut [u32]) {
        let within = match self.quality {
            Quality::Draft => self.paint_once(&mut band, pixels),
            Quality::Fine => self.paint_finely(&mut band, pixels),
        };
        let mut cover = vec![0.0; pixels.len()];
        self.lines
            .iter()
            .for_each(|line| line.draw(&band, within, &self.projected, &mut cover, pixels));
    }

    /// Both ways of painting give the place in each pixel at which they left the band sampled.
    fn paint_once(&self, band: &mut Band, pixels: &mut [u32]) -> Vec2 {
        let within = Vec2::splat(0.5);
        band.sample(&self.projected, within);
        for (row, pixels) in pixels.chunks_mut(band.width).enumerate() {
            let tint = |column: usize| {
                let Some(triangle) = band.seen(row * band.width + column) else { return PAPER };
                let at =
                    vec2(f32::from(column as u16), f32::from((band.top + row) as u16)) + within;
                let (weights, is_inside) = self.projected.weights(triangle, at);
                self.shader.tint(self.body.blended(triangle as usize, weights), is_inside)
            };
            // Every fourth pixel is shaded, and those between only where the tint changes quickly.
            let posts: Vec<Tint> =
                (0..band.width).step_by(STRIDE).chain([band.width - 1]).map(tint).collect();
            for (group, (pixels, ends)) in
                pixels.chunks_mut(STRIDE).zip(posts.windows(2)).enumerate()
            {
                let is_even = (ends[1] - ends[0]).abs().max_element() <= CONTRAST;
                for (step, pixel) in pixels.iter_mut().enumerate() {
                    let blended = ends[0].lerp(ends[1], f32::from(step as u8) / STRIDE as f32);
                    *pixel = packed(if is_even || step == 0 {
                        blended
                    } else {
                        tint(group * STRIDE + step)
                    });
                }
            }
        }
        within
    }

    fn paint_finely(&self, band: &mut Band, pixels: &mut [u32]) -> Vec2 {
        let place = |&[x, y]: &[u8; 2]| (vec2(x.into(), y.into()) + 0.5) / 8.0;
        let places: Vec<Vec2> = self.samples.iter().map(place).collect();
        band.sample(&self.projected, places[0]);
        let first: Vec<Tint> =
            (0..pixels.len()).map(|index| self.true_tint(band, index, places[0])).collect();
        let busy = busy_pixels(&first, band.width);
        let mut sums: Vec<Tint> = busy.iter().map(|&index| first[index]).collect();
        for &within in &places[1..] {
            band.sample(&self.projected, within);
            sums.iter_mut()
                .zip(&busy)
                .for_each(|(sum, &index)| *sum += self.true_tint(band, index, within));
        }
        pixels.iter_mut().zip(first).for_each(|(pixel, tint)| *pixel = packed(tint));
        busy.into_iter()
            .zip(sums)
            .for_each(|(index, sum)| pixels[index] = packed(sum / places.len() as f32));
        places[places.len() - 1]
    }

    fn true_tint(&self, band: &Band, index: usize, within: Vec2) -> Tint {
        let Some(triangle) = band.seen(index) else { return PAPER };
        let at = vec2((index % band.width) as f32, (band.top + index / band.width) as f32) + within;
        let (weights, is_inside) = self.projected.weights(triangle, at);
        let spot = match self.is_exact {
            true => self.body.exact(triangle as usize, weights, 0.15 * self.pixel),
            false => self.body.blended(triangle as usize, weights),
        };
        self.shader.tint(spot, is_inside).min(PAPER)
    }
}

/// The pixels beside a sharp change of tint, and the band's outer rows, whose neighbours are unknown.
fn busy_pixels(tints: &[Tint], width: usize) -> Vec<usize> {
    let is_busy = |&index: &usize| {
        let differs = |other: usize| {
            tints
                .get(other)
                .is_none_or(|tint| (*tint - tints[index]).abs().max_element() > CONTRAST)
        };
        [1, width]
            .into_iter()
            .any(|step| differs(index + step) || differs(index.wrapping_sub(step)))
    };
    (0..tints.len()).filter(is_busy).collect()
}
