//! Pixels, and lettering on them.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use glam::{Vec2, Vec3A};

use crate::ViewError;

pub(crate) const LONGEST_SIDE: u32 = 8192;

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is sound")
});

/// A rendered picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: usize,
    /// Row by row from the top, each as 0x00RRGGBB.
    pub(crate) pixels: Vec<u32>,
}

/// Red, green and blue from 0 to 255, as they are stored.
pub(crate) type Tint = Vec3A;

/// Adding this rounds a small number that is not negative, and leaves it in the lowest bits. That is
/// several times quicker than a cast, or than `round`, which is a library call on the oldest x86-64.
pub(crate) const ROUNDER: f32 = (1 << 23) as f32;

#[inline]
pub(crate) fn packed(tint: Tint) -> u32 {
    let levels = tint.max(Tint::ZERO).min(Tint::splat(255.0)) + ROUNDER;
    (levels.x.to_bits() & 255) << 16 | (levels.y.to_bits() & 255) << 8 | levels.z.to_bits() & 255
}

#[inline]
pub(crate) fn unpacked(pixel: u32) -> Tint {
    let [_, red, green, blue] = pixel.to_be_bytes();
    Tint::new(red.into(), green.into(), blue.into())
}

impl Picture {
    pub(crate) fn new([width, height]: [u32; 2], tint: Tint) -> Result<Self, ViewError> {
        if width.min(height) == 0 || width.max(height) > LONGEST_SIDE {
            return Err(ViewError::Size { width, height });
        }
        Ok(Self {
            width: width as usize,
            pixels: vec![packed(tint); width as usize * height as usize],
        })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        [self.width, self.pixels.len() / self.width].map(|side| side as u32)
    }

    /// The red, green and blue of each pixel, row by row from the top.
    pub fn pixels(&self) -> impl ExactSizeIterator<Item = [u8; 3]> + '_ {
        self.pixels.iter().map(|pixel| pixel.to_be_bytes()).map(|[_, rgb @ ..]| rgb)
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>, ViewError> {
        let ([width, height], mut file) = (self.size(), Vec::new());
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let rows: Vec<[u8; 3]> = self.pixels().collect();
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(rows.as_flattened())?;
            writer.finish()
        });
        written.map_err(|error| ViewError::Encoding(error.to_string()))?;
        Ok(file)
    }

    pub(crate) fn extent(&self) -> Vec2 {
        Vec2::from(self.size().map(|side| side as f32))
    }

    /// Lays a tint over one pixel, if it is in the picture.
    pub(crate) fn blend(&mut self, x: f32, y: f32, tint: Tint, cover: f32) {
        if x >= 0.0 && y >= 0.0 && x < self.extent().x && y < self.extent().y {
            let pixel = &mut self.pixels[y as usize * self.width + x as usize];
            *pixel = packed(unpacked(*pixel).lerp(tint, cover.clamp(0.0, 1.0)));
        }
    }

    /// Paints a rectangle with the tint and cover that `paint` gives the middle of each pixel.
    pub(crate) fn fill(&mut self, low: Vec2, high: Vec2, paint: impl Fn(Vec2) -> (Tint, f32)) {
        let [low, high] = [low, high].map(|corner| corner.round().clamp(Vec2::ZERO, self.extent()));
        for y in low.y as usize..high.y as usize {
            for x in low.x as usize..high.x as usize {
                let (tint, cover) = paint(Vec2::new(x as f32, y as f32) + 0.5);
                self.blend(x as f32, y as f32, tint, cover);
            }
        }
    }

    /// Writes one line, `size` pixels tall, from the left end of its baseline.
    pub(crate) fn write(&mut self, words: &str, start: Vec2, size: f32, tint: Tint) {
        let (font, mut at) = (FONT.as_scaled(size), start.round());
        for letter in words.chars().map(|letter| if letter.is_control() { ' ' } else { letter }) {
            let id = font.glyph_id(letter);
            if let Some(outline) =
                FONT.outline_glyph(id.with_scale_and_position(size, point(at.x, at.y)))
            {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, cover| {
                    self.blend(corner.x + x as f32, corner.y + y as f32, tint, cover)
                });
            }
            at.x += font.h_advance(id);
        }
    }
}

/// The length of a line that [`Picture::write`] writes.
pub(crate) fn text_width(words: &str, size: f32) -> f32 {
    let font = FONT.as_scaled(size);
    words.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
}
