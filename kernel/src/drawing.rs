//! A flat sheet of layers, paths and text: a lines plan, a template or a plot.
//!
//! Coordinates are metres on the sheet as printed or cut, with y upward.

use glam::DVec2;

use crate::model::Colour;

/// The widths of the printable ASCII characters in Helvetica, in thousandths of the font's size.
#[rustfmt::skip]
const LETTER_WIDTHS: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
    556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
    1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
    667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
    333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
    556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];
/// The height of a capital in Helvetica, as a share of the font's size.
const CAPITAL_HEIGHT: f64 = 0.718;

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
    /// The name of the group that it is in, such as a part to cut; empty for none.
    pub group: String,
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
    /// The name of the group that it is in; empty for none.
    pub group: String,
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

    /// Adds level lettering to the layer of this name.
    pub(crate) fn write(
        &mut self,
        layer: &str,
        words: impl Into<String>,
        at: DVec2,
        height: f64,
        anchor: Anchor,
    ) {
        self.layer(layer).texts.push(Text::new(words, at, height, anchor));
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
        Self {
            points: points.into_iter().collect(),
            closed: false,
            fill: None,
            group: String::new(),
        }
    }

    /// An outline through the points.
    pub fn closed(points: impl IntoIterator<Item = DVec2>) -> Self {
        Self { closed: true, ..Self::open(points) }
    }
}

impl Text {
    /// Level lettering.
    pub fn new(content: impl Into<String>, position: DVec2, height: f64, anchor: Anchor) -> Self {
        Self { content: content.into(), position, height, angle: 0.0, anchor, group: String::new() }
    }

    /// The size of font whose capitals are [`Self::height`] tall.
    pub fn font_size(&self) -> f64 {
        self.height / CAPITAL_HEIGHT
    }

    /// The length of the words in Helvetica or Arial: exact for ASCII, and otherwise an estimate.
    pub fn width(&self) -> f64 {
        let thousandths = |letter: char| match letter {
            ' '..='~' => f64::from(LETTER_WIDTHS[letter as usize - 32]),
            '°' | '²' | '³' | '·' => 350.0,
            '¼' | '½' | '¾' => 834.0,
            '\u{2e80}'.. => 1000.0,
            _ if letter.is_uppercase() => 722.0,
            _ => 570.0,
        };
        self.content.chars().map(thousandths).sum::<f64>() / 1000.0 * self.font_size()
    }

    /// The box round the capitals, anticlockwise from where the baseline begins.
    pub fn corners(&self) -> [DVec2; 4] {
        let direction = DVec2::from_angle(self.angle.to_radians());
        let (along, up) = (direction * self.width(), direction.perp() * self.height);
        let start = match self.anchor {
            Anchor::Start => self.position,
            Anchor::Middle => self.position - along / 2.0,
            Anchor::End => self.position - along,
        };
        [start, start + along, start + along + up, start + up]
    }
}
