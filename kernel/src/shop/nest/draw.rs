//! The sheets as full-size drawings.

use std::f64::consts::PI;

use glam::DVec2;

use super::Layout;
use crate::drawing::{Drawing, Layer, Path, Text};
use crate::model::Colour;
use crate::planar::{Ring, rectangle, signed_area};
use crate::shop::Part;
use crate::table::trimmed;

impl Layout {
    /// One drawing for each sheet at full size. `CUT` holds one closed path for each outline and
    /// hole, in an order in which nothing is cut once it is loose; the other layers are `MARK`,
    /// `BEND`, `TEXT`, `SHEET` and on request `HOLES`. All that belongs to a piece is in one group.
    pub fn drawings(&self, title: &str) -> Vec<Drawing> {
        let draw = |(parts, number): (&Vec<Part>, usize)| {
            let mut drawing = Drawing::new(title, self.size);
            drawing.layers = pens(self.holes_layer);
            if self.sheets_for_boxes.is_some() {
                drawing.title = format!("{title}, sheet {number} of {}", self.sheets.len());
                if let Some(part) = parts.first().filter(|part| part.thickness > 0.0) {
                    drawing.title += &format!(", {} mm", millimetres(part.thickness));
                }
                drawing.layer("SHEET").paths.push(Path::closed(rectangle(DVec2::ZERO, self.size)));
            }
            // A piece that is nested in another's opening is the smaller, and is cut before that.
            let mut parts: Vec<&Part> = parts.iter().collect();
            if parts.iter().any(|part| !part.holes().is_empty()) {
                parts.sort_by(|a, b| signed_area(a.outline()).total_cmp(&signed_area(b.outline())));
            }
            parts.into_iter().for_each(|part| self.draw(part, &mut drawing));
            drawing
        };
        self.sheets.iter().zip(1..).map(draw).collect()
    }

    fn draw(&self, part: &Part, drawing: &mut Drawing) {
        let mut add = |layer: &str, path: Path| {
            drawing.layer(layer).paths.push(Path { group: part.name.clone(), ..path });
        };
        let drilled = part.drills.iter().map(|&(centre, radius)| circle(centre, radius));
        for hole in drilled.chain(part.holes().iter().cloned()) {
            add(if self.holes_layer { "HOLES" } else { "CUT" }, Path::closed(hole));
        }
        add("CUT", Path::closed(part.outline().iter().copied()));
        for mark in &part.marks {
            let layer = if mark.kind.is_for_forming() { "BEND" } else { "MARK" };
            add(layer, Path::open(mark.points.iter().copied()));
        }
        let grouped = |text: &Text| Text { group: part.name.clone(), ..text.clone() };
        drawing.layer("TEXT").texts.extend(part.labels.iter().map(grouped));
    }
}

pub(super) fn millimetres(length: f64) -> String {
    trimmed(1e3 * length, 2)
}

fn pens(has_holes: bool) -> Vec<Layer> {
    let mut bend = Layer::new("BEND", Colour(0, 140, 0), 0.25e-3);
    bend.dashes = vec![0.012, 0.006];
    let mut pens = vec![
        Layer::new("SHEET", Colour(128, 128, 128), 0.25e-3),
        bend,
        Layer::new("MARK", Colour(0, 0, 220), 0.25e-3),
        Layer::new("TEXT", Colour::BLACK, 0.25e-3),
    ];
    pens.extend(has_holes.then(|| Layer::new("HOLES", Colour(220, 0, 220), 0.35e-3)));
    pens.push(Layer::new("CUT", Colour(220, 0, 0), 0.35e-3));
    pens
}

/// An anticlockwise circle, whose sides leave it by less than a hundredth of its radius.
fn circle(centre: DVec2, radius: f64) -> Ring {
    (0..24).map(|step| centre + DVec2::from_angle(f64::from(step) * PI / 12.0) * radius).collect()
}
