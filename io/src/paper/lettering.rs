//! The fonts of a PDF.
//!
//! Western European letters are set in Helvetica, which every reader has. Any others, as in a boat's
//! Croatian or Greek name, are carried in the file as outlines, and can still be searched for.

use ab_glyph::{Font, FontRef, OutlineCurve, Point};
use encoding_rs::WINDOWS_1252;
use hullform_kernel::Notes;
use pdf_writer::types::{SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};

use super::printable;

/// The letters in one font, whose codes are single bytes.
const FONT_LENGTH: usize = 256;
/// A box that holds any outline, in the font's units.
const REACH: f32 = 5000.0;

#[derive(Default)]
pub(super) struct Lettering {
    /// The letters that Helvetica lacks, in the order in which they were met.
    carried: Vec<char>,
}

impl Lettering {
    /// Shows words in a text object that has been begun.
    pub(super) fn show(&mut self, content: &mut Content, words: &str, size: f32) {
        let codes: Vec<(usize, u8)> = printable(words).map(|letter| self.code(letter)).collect();
        for run in codes.chunk_by(|a, b| a.0 == b.0) {
            let bytes: Vec<u8> = run.iter().map(|&(_, code)| code).collect();
            content.set_font(Name(font_name(run[0].0).as_bytes()), size).show(Str(&bytes));
        }
    }

    /// A letter's font, of which Helvetica is number 0, and its code there.
    fn code(&mut self, letter: char) -> (usize, u8) {
        if let (bytes, _, false) = WINDOWS_1252.encode(letter.encode_utf8(&mut [0; 4])) {
            return (0, bytes[0]);
        }
        let index = self.carried.iter().position(|&known| known == letter).unwrap_or_else(|| {
            self.carried.push(letter);
            self.carried.len() - 1
        });
        (1 + index / FONT_LENGTH, (index % FONT_LENGTH) as u8)
    }

    /// Writes the fonts, and the pages' `resources` that name them.
    pub(super) fn write_fonts(
        &self,
        pdf: &mut Pdf,
        resources: Ref,
        next: &mut Ref,
        notes: &mut Notes,
    ) {
        let mut fonts = vec![next.bump()];
        pdf.type1_font(fonts[0])
            .base_font(Name(b"Helvetica"))
            .encoding_predefined(Name(b"WinAnsiEncoding"));
        let source =
            FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is sound");
        fonts.extend(
            self.carried.chunks(FONT_LENGTH).map(|letters| write_font(pdf, next, &source, letters)),
        );
        let unknown: String = self
            .carried
            .iter()
            .filter(|&&letter| source.glyph_id(letter).0 == 0)
            .take(20)
            .collect();
        if !unknown.is_empty() {
            notes.skipped(format!(
                "the PDF has no shapes for `{unknown}` and shows boxes; SVG shows any letter"
            ));
        }
        let mut resources = pdf.indirect(resources).dict();
        let mut names = resources.insert(Name(b"Font")).dict();
        for (number, font) in fonts.into_iter().enumerate() {
            names.pair(Name(font_name(number).as_bytes()), font);
        }
    }
}

fn font_name(number: usize) -> String {
    format!("F{number}")
}

/// A Type 3 font of these letters.
fn write_font(pdf: &mut Pdf, next: &mut Ref, source: &FontRef, letters: &[char]) -> Ref {
    let identity =
        SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
    let mut meanings = UnicodeCmap::<u8>::new(Name(b"Custom"), identity);
    let mut shapes = Vec::new();
    for (code, &letter) in (0..=u8::MAX).zip(letters) {
        meanings.pair(code, letter);
        let shape = next.bump();
        pdf.stream(shape, &outline(source, letter));
        shapes.push((format!("g{code}"), shape));
    }
    let (id, map) = (next.bump(), next.bump());
    pdf.cmap(map, &meanings.finish());
    let unit = source.units_per_em().unwrap_or(2048.0).recip();
    let mut font = pdf.type3_font(id);
    font.bbox(Rect::new(-REACH, -REACH, REACH, REACH)).matrix([unit, 0.0, 0.0, unit, 0.0, 0.0]);
    font.first_char(0).last_char((letters.len() - 1) as u8).to_unicode(map);
    font.widths(letters.iter().map(|&letter| source.h_advance_unscaled(source.glyph_id(letter))));
    font.char_procs().pairs(shapes.iter().map(|(name, shape)| (Name(name.as_bytes()), *shape)));
    font.encoding_custom()
        .differences()
        .consecutive(0, shapes.iter().map(|(name, _)| Name(name.as_bytes())));
    font.finish();
    id
}

fn outline(source: &FontRef, letter: char) -> Vec<u8> {
    let (glyph, mut content) = (source.glyph_id(letter), Content::new());
    content.start_shape_glyph(source.h_advance_unscaled(glyph), -REACH, -REACH, REACH, REACH);
    let towards = |from: Point, to: Point| Point {
        x: (from.x + 2.0 * to.x) / 3.0,
        y: (from.y + 2.0 * to.y) / 3.0,
    };
    let mut pen = None;
    for curve in source.outline(glyph).into_iter().flat_map(|outline| outline.curves) {
        let [start, first, second, end] = match curve {
            OutlineCurve::Line(start, end) => [start, start, end, end],
            OutlineCurve::Quad(start, pull, end) => {
                [start, towards(start, pull), towards(end, pull), end]
            }
            OutlineCurve::Cubic(start, first, second, end) => [start, first, second, end],
        };
        if pen.replace(end) != Some(start) {
            content.move_to(start.x, start.y);
        }
        content.cubic_to(first.x, first.y, second.x, second.y, end.x, end.y);
    }
    if pen.is_some() {
        content.fill_nonzero();
    }
    content.finish().into_vec()
}
