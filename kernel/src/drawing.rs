//! A flat sheet of layers, paths and text: a lines plan, a template or a plot.
//!
//! Coordinates are metres on the sheet as printed or cut, with y upward.

use glam::DVec2;

use crate::model::Colour;

/// One sheet.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// What the sheet shows.
    pub title: String,
    /// The width and height of the sheet, whose lower left corner is the origin.
    pub size: DVec2,
    /// The layers, from back to front.
    pub layers: Vec<Layer>,
}

/// Paths and text that share a name and a pen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The name that a CAD program shows.
    pub name: String,
    /// The colour of lines and text.
    pub colour: Colour,
    /// The width of lines.
    pub line_width: f64,
    /// The lengths of dashes and gaps in turn; empty for a solid line.
    pub dashes: Vec<f64>,
    /// The lines.
    pub paths: Vec<Path>,
    /// The lettering.
    pub texts: Vec<Text>,
}

/// Points joined by straight lines.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// The corners. A closed path does not repeat its first.
    pub points: Vec<DVec2>,
    /// Whether the last point joins the first.
    pub closed: bool,
    /// A colour for the inside, drawn in place of the outline where the format can fill.
    pub fill: Option<Colour>,
}

/// One line of lettering.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Text {
    /// The words.
    pub content: String,
    /// The point on the baseline that `anchor` refers to.
    pub position: DVec2,
    /// The height of a capital letter.
    pub height: f64,
    /// Degrees anticlockwise.
    pub angle: f64,
    /// Which part of the words stands at `position`.
    pub anchor: Anchor,
}

/// How a [`Text`] is aligned on its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Anchor {
    /// The words begin there.
    #[default]
    Start,
    /// The words are centred there.
    Middle,
    /// The words end there.
    End,
}

impl Drawing {
    /// An empty sheet.
    pub fn new(title: impl Into<String>, size: DVec2) -> Self {
        Self { title: title.into(), size, layers: Vec::new() }
    }

    /// The layer of this name, added in front with a thin black pen if there is none.
    pub fn layer(&mut self, name: &str) -> &mut Layer {
        let index = self.layers.iter().position(|layer| layer.name == name).unwrap_or_else(|| {
            self.layers.push(Layer::new(name, Colour::BLACK, 0.25e-3));
            self.layers.len() - 1
        });
        &mut self.layers[index]
    }
}

impl Layer {
    /// An empty layer with a solid pen.
    pub fn new(name: impl Into<String>, colour: Colour, line_width: f64) -> Self {
        let name = name.into();
        Self { name, colour, line_width, dashes: Vec::new(), paths: Vec::new(), texts: Vec::new() }
    }
}

impl Path {
    /// A line through the points.
    pub fn open(points: impl IntoIterator<Item = DVec2>) -> Self {
        Self { points: points.into_iter().collect(), closed: false, fill: None }
    }

    /// An outline through the points.
    pub fn closed(points: impl IntoIterator<Item = DVec2>) -> Self {
        Self { closed: true, ..Self::open(points) }
    }
}

impl Text {
    /// Level lettering.
    pub fn new(content: impl Into<String>, position: DVec2, height: f64, anchor: Anchor) -> Self {
        Self { content: content.into(), position, height, angle: 0.0, anchor }
    }
}
