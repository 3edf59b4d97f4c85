//! PDF with one page for each sheet.

use glam::DVec2;
use hullform_kernel::Notes;
use hullform_kernel::drawing::{Drawing, Layer, Path, Text};
use hullform_kernel::model::Colour;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Rect, Ref, TextStr};

use super::lettering::Lettering;
use super::{printable, sheets};
use crate::{Document, Error, Format, WriteOptions};

const POINTS_PER_METRE: f64 = 72.0 / 0.0254;
/// The longest side of a page that readers take, in the page's own units.
const LONGEST_SIDE: f64 = 14_400.0;

pub(super) struct Pdf;

impl Format for Pdf {
    fn name(&self) -> &str {
        "PDF"
    }

    fn extensions(&self) -> &[&str] {
        &["pdf"]
    }

    fn writes(&self) -> Option<&str> {
        Some("drawings at true size, a page for each sheet")
    }

    fn write(
        &self,
        document: &Document,
        _: &WriteOptions,
        notes: &mut Notes,
    ) -> Result<Vec<u8>, Error> {
        let sheets = sheets(self.name(), document)?;
        let mut next = Ref::new(1);
        let [catalog, tree, resources, info] = [(); 4].map(|()| next.bump());
        let mut pdf = pdf_writer::Pdf::new();
        let (mut pages, mut lettering) = (Vec::new(), Lettering::default());
        for sheet in sheets {
            let (page_id, stream) = (next.bump(), next.bump());
            let unit = page_unit(sheet, notes);
            let pen = Pen {
                content: Content::new(),
                scale: POINTS_PER_METRE / unit,
                lettering: &mut lettering,
            };
            let [width, height] = pen.placed(sheet.size);
            let mut page = pdf.page(page_id);
            page.parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
            if unit > 1.0 {
                page.user_unit(unit as f32);
            }
            page.pair(Name(b"Resources"), resources);
            page.finish();
            let packed = miniz_oxide::deflate::compress_to_vec_zlib(&pen.sheet(sheet), 3);
            pdf.stream(stream, &packed).filter(Filter::FlateDecode);
            pages.push(page_id);
        }
        // Print dialogues would otherwise shrink a template to fit their margins.
        pdf.catalog(catalog)
            .pages(tree)
            .viewer_preferences()
            .pair(Name(b"PrintScaling"), Name(b"None"));
        pdf.pages(tree).count(pages.len() as i32).kids(pages);
        lettering.write_fonts(&mut pdf, resources, &mut next, notes);
        let title: String = printable(&sheets[0].title).collect();
        pdf.document_info(info).title(TextStr(&title)).producer(TextStr("hullform"));
        Ok(pdf.finish())
    }
}

/// The page's unit in points: 1, unless the sheet is too long for that.
fn page_unit(sheet: &Drawing, notes: &mut Notes) -> f64 {
    let unit = (sheet.size.max_element() * POINTS_PER_METRE / LONGEST_SIDE).ceil();
    if unit > 1.0 {
        notes.warn("a PDF page is over 5.08 m long, which some readers show reduced; measure the print before cutting to it");
    }
    unit
}

struct Pen<'a> {
    content: Content,
    lettering: &'a mut Lettering,
    /// The page's units in a metre.
    scale: f64,
}

impl Pen<'_> {
    fn length(&self, metres: f64) -> f32 {
        ((metres * self.scale * 1e3).round() / 1e3) as f32
    }

    fn placed(&self, point: DVec2) -> [f32; 2] {
        point.to_array().map(|metres| self.length(metres))
    }

    fn sheet(mut self, sheet: &Drawing) -> Vec<u8> {
        self.content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        sheet.layers.iter().for_each(|layer| self.layer(layer));
        self.content.finish().into_vec()
    }

    fn layer(&mut self, layer: &Layer) {
        let [red, green, blue] = shares(layer.colour);
        let mut dashes: Vec<f32> = layer.dashes.iter().map(|&dash| self.length(dash)).collect();
        if dashes.iter().all(|&dash| dash == 0.0) {
            dashes.clear();
        }
        let width = self.length(layer.line_width);
        self.content.set_stroke_rgb(red, green, blue).set_line_width(width);
        self.content.set_dash_pattern(dashes, 0.0);
        layer.paths.iter().filter(|path| path.points.len() > 1).for_each(|path| self.path(path));
        self.content.set_fill_rgb(red, green, blue);
        layer.texts.iter().for_each(|text| self.text(text));
    }

    fn path(&mut self, path: &Path) {
        if let Some([red, green, blue]) = path.fill.map(shares) {
            self.content.set_fill_rgb(red, green, blue);
        }
        for (index, &point) in path.points.iter().enumerate() {
            let [x, y] = self.placed(point);
            if index == 0 {
                self.content.move_to(x, y)
            } else {
                self.content.line_to(x, y)
            };
        }
        match (path.fill, path.closed) {
            (Some(_), _) => self.content.fill_nonzero(),
            (None, true) => self.content.close_and_stroke(),
            (None, false) => self.content.stroke(),
        };
    }

    fn text(&mut self, text: &Text) {
        let ([x, y], size) = (self.placed(text.corners()[0]), self.length(text.font_size()));
        let (sin, cos) = (text.angle.to_radians() as f32).sin_cos();
        self.content.begin_text().set_text_matrix([cos, sin, -sin, cos, x, y]);
        self.lettering.show(&mut self.content, &text.content, size);
        self.content.end_text();
    }
}

fn shares(Colour(red, green, blue): Colour) -> [f32; 3] {
    [red, green, blue].map(|level| (f32::from(level) / 0.255).round() / 1e3)
}
