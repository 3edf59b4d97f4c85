//! SVG in millimetres, with one group for each layer, and within that one for each part.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use glam::{DVec2, dvec2};
use hullform_kernel::Notes;
use hullform_kernel::drawing::{Anchor, Drawing, Layer, Path, Text};
use hullform_kernel::model::Colour;

use super::{printable, sheets};
use crate::{Document, Error, Format, WriteOptions};

/// The space between sheets, as a share of the widest.
const GAP: f64 = 0.05;

pub(super) struct Svg;

impl Format for Svg {
    fn name(&self) -> &str {
        "SVG"
    }

    fn extensions(&self) -> &[&str] {
        &["svg"]
    }

    fn writes(&self) -> Option<&str> {
        Some("drawings at true size, sheets side by side")
    }

    fn write(
        &self,
        document: &Document,
        _: &WriteOptions,
        _: &mut Notes,
    ) -> Result<Vec<u8>, Error> {
        Ok(Picture(sheets(self.name(), document)?).to_string().into_bytes())
    }
}

/// One sheet or more, as a whole file.
struct Picture<'a>(&'a [Drawing]);

impl Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let largest = self.0.iter().fold(DVec2::ZERO, |size, sheet| size.max(sheet.size));
        let gap = GAP * largest.x;
        let width = self.0.iter().map(|sheet| sheet.size.x + gap).sum::<f64>() - gap;
        let (width, height) = (Millimetres(width), Millimetres(largest.y));
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" \
             xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" \
             width=\"{width}mm\" height=\"{height}mm\" viewBox=\"0 0 {width} {height}\" \
             class=\"hullform\" style=\"background:#fff\" fill=\"none\" stroke-linecap=\"round\" \
             stroke-linejoin=\"round\" font-family=\"Helvetica,Arial,'Liberation Sans',sans-serif\">"
        )?;
        write_screen_pens(out, self.0)?;
        let mut origin = dvec2(0.0, largest.y);
        for (index, sheet) in self.0.iter().enumerate() {
            let title = format!("<title>{}</title>", escaped(&sheet.title));
            writeln!(out, "{}<g>{title}", if index == 0 { &title } else { "" })?;
            sheet.layers.iter().try_for_each(|layer| write_layer(out, layer, origin))?;
            writeln!(out, "</g>")?;
            origin.x += sheet.size.x + gap;
        }
        writeln!(out, "</svg>")
    }
}

/// Has a browser draw each pen at a width in pixels, so that no line fades when the picture is small
/// or swells when it is large. Printers, editors and cutters pass over these rules, and find the true
/// widths in the attributes.
///
/// A rule depends only on the attribute that it selects, so several pictures can share a page.
fn write_screen_pens(out: &mut Formatter<'_>, sheets: &[Drawing]) -> fmt::Result {
    let mut rules = BTreeSet::new();
    for layer in sheets.iter().flat_map(|sheet| &sheet.layers) {
        let (width, pixels) = (Millimetres(layer.line_width), screen_width(layer.line_width));
        rules.insert(format!(
            r#".hullform [stroke-width="{width}"]{{stroke-width:calc({pixels:.2}px*var(--pen,1))}}"#
        ));
        if !layer.dashes.is_empty() {
            let longest = layer.dashes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            let on_screen = |dash: &f64| dash / longest * (3e3 * longest).clamp(3.0, 12.0);
            let lengths: Vec<_> =
                layer.dashes.iter().map(|dash| format!("{:.1}", on_screen(dash))).collect();
            let (given, lengths) = (dashes(layer), lengths.join(" "));
            rules.insert(format!(
                r#".hullform [stroke-width="{width}"][stroke-dasharray="{given}"]{{stroke-dasharray:{lengths}}}"#
            ));
        }
    }
    writeln!(out, "<style>@supports (vector-effect:non-scaling-stroke){{@media screen{{")?;
    writeln!(out, ".hullform path{{vector-effect:non-scaling-stroke}}")?;
    rules.iter().try_for_each(|rule| writeln!(out, "{rule}"))?;
    // A page that is zoomed out has pixels smaller than the screen's.
    for (resolution, pen) in [(0.7, 1.5), (0.4, 3.0)] {
        writeln!(out, "@media (max-resolution:{resolution}dppx){{.hullform{{--pen:{pen}}}}}")?;
    }
    writeln!(out, "}}}}</style>")
}

/// A pen's width on a screen, in pixels: near its true width at 96 to the inch, but always enough
/// to be seen.
fn screen_width(metres: f64) -> f64 {
    (0.35 + 2.6e3 * metres).clamp(0.6, 2.0)
}

fn dashes(layer: &Layer) -> String {
    let lengths: Vec<_> = layer.dashes.iter().map(|&dash| Millimetres(dash).to_string()).collect();
    lengths.join(" ")
}

/// `origin` is where the sheet's lower left corner lies in the picture, whose y runs downward.
fn write_layer(out: &mut Formatter<'_>, layer: &Layer, origin: DVec2) -> fmt::Result {
    let (name, colour) = (escaped(&layer.name), hex(layer.colour));
    write!(out, r#"<g inkscape:groupmode="layer" inkscape:label="{name}" stroke="{colour}""#)?;
    write!(out, r#" stroke-width="{}""#, Millimetres(layer.line_width))?;
    if !layer.dashes.is_empty() {
        write!(out, r#" stroke-dasharray="{}""#, dashes(layer))?;
    }
    writeln!(out, ">")?;
    for run in layer.paths.chunk_by(|a, b| a.group == b.group) {
        let mut paths = run.iter().filter(|path| path.points.len() > 1);
        grouped(out, &run[0].group, |out| {
            paths.try_for_each(|path| write_path(out, path, origin))
        })?;
    }
    if !layer.texts.is_empty() {
        writeln!(out, r#"<g fill="{colour}" stroke="none">"#)?;
        for run in layer.texts.chunk_by(|a, b| a.group == b.group) {
            grouped(out, &run[0].group, |out| {
                run.iter().try_for_each(|text| write_text(out, text, origin))
            })?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</g>")
}

fn grouped(
    out: &mut Formatter<'_>,
    name: &str,
    write: impl FnOnce(&mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    if name.is_empty() {
        return write(out);
    }
    writeln!(out, r#"<g inkscape:label="{}">"#, escaped(name))?;
    write(out)?;
    writeln!(out, "</g>")
}

fn write_path(out: &mut Formatter<'_>, path: &Path, origin: DVec2) -> fmt::Result {
    write!(out, r#"<path d=""#)?;
    for (index, &point) in path.points.iter().enumerate() {
        let (x, y) = placed(point, origin);
        write!(out, "{}{x},{y}", ["M", "L", " "][index.min(2)])?;
    }
    let end = if path.closed { "Z" } else { "" };
    match path.fill {
        Some(fill) => writeln!(out, r#"{end}" fill="{}" stroke="none"/>"#, hex(fill)),
        None => writeln!(out, r#"{end}"/>"#),
    }
}

fn write_text(out: &mut Formatter<'_>, text: &Text, origin: DVec2) -> fmt::Result {
    let (x, y) = placed(text.position, origin);
    write!(out, r#"<text x="{x}" y="{y}" font-size="{}""#, Millimetres(text.font_size()))?;
    match text.anchor {
        Anchor::Start => {}
        Anchor::Middle => write!(out, r#" text-anchor="middle""#)?,
        Anchor::End => write!(out, r#" text-anchor="end""#)?,
    }
    if text.angle != 0.0 {
        write!(out, r#" transform="rotate({:.2} {x} {y})""#, -text.angle)?;
    }
    if text.content.contains("  ") {
        write!(out, r#" xml:space="preserve""#)?;
    }
    writeln!(out, ">{}</text>", escaped(&text.content))
}

fn placed(point: DVec2, origin: DVec2) -> (Millimetres, Millimetres) {
    (Millimetres(origin.x + point.x), Millimetres(origin.y - point.y))
}

/// Metres, shown as millimetres to three decimals at most.
struct Millimetres(f64);

impl Display for Millimetres {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(out, "{}", (self.0 * 1e6).round() / 1e3 + 0.0)
    }
}

fn hex(Colour(red, green, blue): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn escaped(text: &str) -> String {
    let text: String = printable(text).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
