//! Puts lines and labels on the sheet, and keeps the labels apart.

use std::ops::Range;

use glam::{DVec2, dvec2};

use crate::drawing::{Anchor, Drawing, Layer, Path, Text};
use crate::model::Colour;
use crate::planar::{extremes, polyline_length};

/// The layers of a lines plan, from back to front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ink {
    Grid,
    Diagonals,
    Buttocks,
    Waterlines,
    DesignWaterline,
    Stations,
    Chines,
    Sheer,
    Profile,
    Mask,
    Labels,
    Title,
}

/// The name, colour and width in letter heights of each [`Ink`], in its order.
const INKS: [(&str, Colour, f64); 12] = [
    ("GRID", Colour(150, 150, 150), 0.045),
    ("DIAGONALS", Colour(130, 60, 140), 0.09),
    ("BUTTOCKS", Colour(20, 115, 60), 0.09),
    ("WATERLINES", Colour(30, 90, 180), 0.09),
    ("DWL", Colour(0, 50, 150), 0.16),
    ("STATIONS", Colour(150, 35, 30), 0.09),
    ("CHINES", Colour::BLACK, 0.12),
    ("SHEER", Colour::BLACK, 0.175),
    ("PROFILE", Colour::BLACK, 0.175),
    ("MASK", Colour(255, 255, 255), 0.0),
    ("LABELS", Colour::BLACK, 0.09),
    ("TITLE", Colour::BLACK, 0.15),
];

/// An upright rectangle.
#[derive(Clone, Copy)]
struct Patch {
    low: DVec2,
    high: DVec2,
}

impl Patch {
    fn round(points: &[DVec2], margin: f64) -> Self {
        let [low, high] = extremes(points.iter().copied());
        Self { low: low - margin, high: high + margin }
    }

    fn overlaps(self, other: Self) -> bool {
        self.low.cmplt(other.high).all() && other.low.cmplt(self.high).all()
    }

    fn corners(self) -> [DVec2; 4] {
        [self.low, self.low.with_x(self.high.x), self.high, self.low.with_y(self.high.y)]
    }

    fn is_crossed_by(self, side: &[DVec2]) -> bool {
        let is_left = |corner: DVec2| (side[1] - side[0]).perp_dot(corner - side[0]) > 0.0;
        self.overlaps(Self::round(side, 0.0))
            && self.corners().iter().any(|&corner| is_left(corner) != is_left(self.low))
    }
}

pub(super) struct Pen {
    drawing: Drawing,
    /// The height of a capital letter.
    pub(super) letter: f64,
    /// The curves that labels keep off: their bounds, layer and place in it.
    curves: Vec<(Patch, Ink, usize)>,
    labels: Vec<Patch>,
}

impl Pen {
    pub(super) fn new(title: &str, size: DVec2, letter: f64) -> Self {
        let mut drawing = Drawing::new(title, size);
        drawing
            .layers
            .extend(INKS.map(|(name, colour, width)| Layer::new(name, colour, width * letter)));
        Self { drawing, letter, curves: Vec::new(), labels: Vec::new() }
    }

    pub(super) fn finish(mut self) -> Drawing {
        self.drawing.layers.retain(|layer| layer.paths.len() + layer.texts.len() > 0);
        self.drawing
    }

    pub(super) fn layer(&mut self, ink: Ink) -> &mut Layer {
        &mut self.drawing.layers[ink as usize]
    }

    /// A straight line, which any label may cover. Gives its place in the layer.
    pub(super) fn rule(&mut self, ink: Ink, from: DVec2, to: DVec2) -> usize {
        self.layer(ink).paths.push(Path::open([from, to]));
        self.layer(ink).paths.len() - 1
    }

    /// A line of the hull, which only its own label may cover. Gives its place in the layer.
    pub(super) fn curve(&mut self, ink: Ink, points: Vec<DVec2>) -> usize {
        let index = self.layer(ink).paths.len();
        self.curves.push((Patch::round(&points, 0.0), ink, index));
        self.layer(ink).paths.push(Path::open(points));
        index
    }

    /// Lettering `size` times the usual, with the middle of its height at `at`.
    pub(super) fn text(&self, words: &str, at: DVec2, size: f64, anchor: Anchor) -> Text {
        let height = size * self.letter;
        Text::new(words, at - dvec2(0.0, height / 2.0), height, anchor)
    }

    /// Writes a label unless it would touch another label or a curve, and says whether it did.
    pub(super) fn label(&mut self, text: Text) -> bool {
        self.place(text, 0.0, None)
    }

    /// Writes a label on a line, at a clear place within `shares` of its length, if there is one.
    /// The place is as roomy as can be had, and then as near as can be to the middle of `shares`.
    pub(super) fn label_on(
        &mut self,
        ink: Ink,
        index: usize,
        words: &str,
        shares: Range<f64>,
    ) -> bool {
        let mut places =
            places_along(&self.layer(ink).paths[index].points.clone(), self.letter / 2.0);
        places.retain(|(share, _)| shares.contains(share));
        let remoteness = |share: f64| (share - shares.start.midpoint(shares.end)).abs();
        places.sort_by(|a, b| remoteness(a.0).total_cmp(&remoteness(b.0)));
        let mut tries =
            [0.6, 0.0].into_iter().flat_map(|room| places.iter().map(move |place| (room, place.1)));
        tries.any(|(room, at)| {
            self.place(self.text(words, at, 0.85, Anchor::Middle), room, Some((ink, index)))
        })
    }

    /// `room` is the clear space wanted all round, in letters; `own` is the line that it may cover.
    fn place(&mut self, text: Text, room: f64, own: Option<(Ink, usize)>) -> bool {
        let [mask, patch] =
            [0.0, room].map(|room| Patch::round(&text.corners(), (0.2 + room) * self.letter));
        let crosses = |&(bounds, layer, index): &(Patch, Ink, usize)| {
            let points = &self.drawing.layers[layer as usize].paths[index].points;
            bounds.overlaps(patch)
                && Some((layer, index)) != own
                && points.windows(2).any(|side| patch.is_crossed_by(side))
        };
        if self.labels.iter().any(|label| label.overlaps(patch)) || self.curves.iter().any(crosses)
        {
            return false;
        }
        self.labels.push(mask);
        let fill = Some(INKS[Ink::Mask as usize].1);
        self.layer(Ink::Mask).paths.push(Path { fill, ..Path::closed(mask.corners()) });
        self.layer(Ink::Labels).texts.push(text);
        true
    }
}

/// Points about `step` apart along a line, 200 at most, each with its share of the length.
fn places_along(points: &[DVec2], step: f64) -> Vec<(f64, DVec2)> {
    let length = polyline_length(points);
    let step = step.max(length / 200.0);
    let (mut places, mut passed, mut next) = (Vec::new(), 0.0, step);
    for side in points.windows(2) {
        let reach = passed + side[0].distance(side[1]);
        while next < reach {
            places.push((next / length, side[0].lerp(side[1], (next - passed) / (reach - passed))));
            next += step;
        }
        passed = reach;
    }
    places
}
