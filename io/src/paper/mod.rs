//! Formats for screen and paper: SVG and PDF. Both keep a drawing's true size.

mod lettering;
mod pdf;
mod svg;
#[cfg(test)]
mod tests;

use hullform_kernel::drawing::{Drawing, Layer};
use hullform_kernel::limits;

use crate::{Document, Error, Format};

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(svg::Svg), Box::new(pdf::Pdf)]
}

/// The sheets of a document, once it is sure that every number on them can be written.
fn sheets<'a>(format: &str, document: &'a Document) -> Result<&'a [Drawing], Error> {
    let Document::Drawings(sheets) = document else {
        return Err(Error::cannot_hold(format, document));
    };
    if sheets.is_empty() {
        return Err(Error::unwritable("there is no sheet to write"));
    }
    for Drawing { title, size, layers, .. } in sheets {
        if !(size.min_element() > 0.0 && size.to_array().into_iter().all(is_usable)) {
            return Err(Error::unwritable(format!(
                "the sheet `{title}` is {} by {} m",
                size.x, size.y
            )));
        }
        if let Some(Layer { name, .. }) = layers.iter().find(|layer| !is_sound(layer)) {
            return Err(Error::unwritable(format!(
                "the layer `{name}` of the sheet `{title}` has a position or size that is out of range"
            )));
        }
    }
    Ok(sheets)
}

fn is_usable(value: f64) -> bool {
    value.abs() <= limits::COORDINATE
}

fn is_sound(layer: &Layer) -> bool {
    let points = layer.paths.iter().flat_map(|path| &path.points);
    let places = points.chain(layer.texts.iter().map(|text| &text.position));
    let heights = layer.texts.iter().map(|text| &text.height);
    let mut sizes = heights.chain(&layer.dashes).chain([&layer.line_width]);
    places.flat_map(|place| place.to_array()).all(is_usable)
        && layer.texts.iter().all(|text| is_usable(text.angle))
        && sizes.all(|&size| size >= 0.0 && is_usable(size))
}

/// Words from a user's file, without the characters that no page can show and XML forbids.
fn printable(text: &str) -> impl Iterator<Item = char> {
    let is_hidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.chars().map(move |letter| if is_hidden(letter) { ' ' } else { letter })
}
