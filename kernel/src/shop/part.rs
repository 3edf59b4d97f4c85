//! One thing to be cut from flat stock, with what is drawn on it.

use glam::{DAffine2, DVec2, dvec2};

use super::ShopError;
use super::error::check_places;
use crate::Tolerance;
use crate::drawing::{Anchor, Text};
use crate::planar::{
    Region, Ring, crossing, crossings, extremes, fill, point_along, polyline_length, sides,
    signed_area,
};

/// A flat part in its own coordinates, in metres. Its grain, if it has one, runs along x.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub(super) name: String,
    pub(super) region: Region,
    pub(super) marks: Vec<Mark>,
    pub(super) labels: Vec<Text>,
    /// Which face is up, written under the name.
    pub(super) caption: &'static str,
    /// The way to the bow.
    pub(super) forward: Option<DVec2>,
    /// The height of lettering where there is room for it.
    pub(super) lettering: f64,
    pub(super) tolerance: f64,
}

/// A line that is drawn on a part and not cut.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// What it shows.
    pub kind: MarkKind,
    /// Its points, in the part's coordinates.
    pub points: Vec<DVec2>,
}

/// What a [`Mark`] shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MarkKind {
    /// The station at this x.
    Station(f64),
    /// The waterline at this z.
    Waterline(f64),
    /// The centreplane.
    Centreline,
    /// Where a knuckle of the hull meets a frame.
    Chine,
    /// A ruling, or the line of the rolls: the plate bends about it.
    Bend,
    /// A tick that meets its like on the next plate: the seam's number, and the tick's along it.
    Tick(usize, usize),
    /// A line that runs straight across a joint, or at which a scarf begins.
    Joint,
    /// The finished edge, inside a margin.
    Edge,
    /// The arrow that points to the bow.
    Forward,
}

impl Part {
    /// A part of the caller's own, such as a seat or a knee, to be laid out with the rest. Its
    /// outline may run either way round, and does not repeat its first corner.
    pub fn from_outline(name: impl Into<String>, outline: &[DVec2]) -> Result<Self, ShopError> {
        check_places("corner of an outline", outline.iter().flat_map(DVec2::to_array))?;
        let (name, mut ring): (String, Ring) = (name.into(), outline.to_vec());
        if signed_area(&ring) < 0.0 {
            ring.reverse();
        }
        let [low, high] = extremes(outline.iter().copied());
        let size = low.distance(high);
        let tolerance = Tolerance::for_curves(size).metres();
        let is_simple = crossings(&sides(&ring).collect::<Vec<_>>()).is_empty();
        match fill(&[ring], tolerance).pop().filter(|_| is_simple) {
            Some(region) => Ok(Self::new(name, region, size / 50.0, tolerance)),
            None => Err(ShopError::NotSimple { part: name }),
        }
    }

    pub(super) fn new(name: String, region: Region, lettering: f64, tolerance: f64) -> Self {
        let (marks, labels) = (Vec::new(), Vec::new());
        Self { name, region, marks, labels, caption: "", forward: None, lettering, tolerance }
    }

    /// What it is called.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The corners of its outline, anticlockwise. The first is not repeated.
    pub fn outline(&self) -> &[DVec2] {
        self.region.outline()
    }

    /// The corners of each hole, clockwise.
    pub fn holes(&self) -> &[Vec<DVec2>] {
        &self.region.rings[1..]
    }

    /// The lines drawn on it.
    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    /// The area inside the outline, less the holes.
    pub fn area(&self) -> f64 {
        self.region.area()
    }

    /// Its extent along x and along y.
    pub fn size(&self) -> DVec2 {
        self.region.size_at(0.0)
    }

    /// Draws as much of a line as lies on the part, and returns the longest piece of that.
    pub(super) fn mark(&mut self, kind: MarkKind, line: &[DVec2]) -> Option<Vec<DVec2>> {
        let pieces = self.region.clip(line);
        let longest =
            pieces.iter().max_by(|a, b| polyline_length(a).total_cmp(&polyline_length(b))).cloned();
        self.marks.extend(pieces.into_iter().map(|points| Mark { kind, points }));
        longest
    }

    /// Whether words lie wholly on the part and clear of other words.
    fn has_room_for(&self, text: &Text) -> bool {
        let own = text.corners();
        let meets = |other: &Text| {
            let other = other.corners();
            let is_parted_by = |[from, to]: [DVec2; 2], rest: &[DVec2; 4]| {
                rest.iter().all(|&corner| (to - from).perp_dot(corner - from) < 0.0)
            };
            !sides(&own).any(|side| is_parted_by(side, &other))
                && !sides(&other).any(|side| is_parted_by(side, &own))
        };
        let mut probes = sides(&own).flat_map(|[from, to]| [from, from.midpoint(to)]);
        probes.all(|probe| self.region.contains(probe)) && !self.labels.iter().any(meets)
    }

    /// Whether a line that matters more than a ruling runs through words.
    fn is_crossed(&self, text: &Text) -> bool {
        let (corners, marks) =
            (text.corners(), self.marks.iter().filter(|mark| mark.kind != MarkKind::Bend));
        let mut steps = marks.flat_map(|mark| mark.points.array_windows());
        steps.any(|&step| sides(&corners).any(|side| crossing(step, side).is_some()))
    }

    /// Writes words near a place, running along `way`, as large as there is room for.
    pub(super) fn label(&mut self, content: &str, place: DVec2, way: DVec2) {
        let way = readable(way);
        let tries =
            [1.0, 0.6, 0.35].into_iter().flat_map(|scale| [0.3, -1.3].map(|lift| (scale, lift)));
        let mut texts = tries.map(|(scale, lift)| {
            let height = self.lettering * scale;
            let mut text =
                Text::new(content, place + way.perp() * lift * height, height, Anchor::Middle);
            text.angle = way.to_angle().to_degrees();
            text
        });
        let text = texts.find(|text| self.has_room_for(text));
        self.labels.extend(text);
    }

    /// Draws a line, with words beside it at a share of its length.
    pub(super) fn labelled_mark(
        &mut self,
        kind: MarkKind,
        line: &[DVec2],
        content: &str,
        share: f64,
    ) {
        if let Some((place, way)) =
            self.mark(kind, line).and_then(|piece| point_along(&piece, share))
        {
            self.label(content, place, way);
        }
    }

    /// The same part with another outline, and what is drawn inside that.
    pub(super) fn within(&self, region: Region) -> Self {
        let mut piece = Self {
            region,
            marks: Vec::new(),
            labels: Vec::new(),
            name: self.name.clone(),
            ..*self
        };
        for mark in &self.marks {
            piece.mark(mark.kind, &mark.points);
        }
        piece.labels =
            self.labels.iter().filter(|text| piece.has_room_for(text)).cloned().collect();
        piece
    }

    /// The part turned by `angle` radians, with the least corner of its box at `corner`.
    pub(super) fn placed(&self, angle: f64, corner: DVec2) -> Self {
        let motion =
            DAffine2::from_angle_translation(angle, corner - self.region.extremes_at(angle)[0]);
        let mut part = Self { region: self.region.moved(motion), ..self.clone() };
        let points = part.marks.iter_mut().flat_map(|mark| &mut mark.points);
        points.for_each(|point| *point = motion.transform_point2(*point));
        for text in &mut part.labels {
            text.position = motion.transform_point2(text.position);
            text.angle = (text.angle + angle.to_degrees()).rem_euclid(360.0);
        }
        part.forward = self.forward.map(|way| motion.transform_vector2(way));
        part
    }

    /// Writes the name and the caption, and draws the forward arrow, where there is most room.
    pub(super) fn add_title(&mut self) {
        let mut spots = self.roomy_spots();
        let scales = (0..14).map(|step| 1.6 * self.lettering * 0.75_f64.powi(step));
        let mut tries =
            scales.flat_map(|height| spots.iter().map(move |&(place, way)| (place, way, height)));
        let fits = |&(place, way, height): &(DVec2, DVec2, f64)| {
            self.title(place, way, height).iter().all(|text| self.has_room_for(text))
        };
        let cramped =
            || (spots.first().map_or(DVec2::ZERO, |spot| spot.0), DVec2::X, self.lettering / 4.0);
        let is_clear = |&(place, way, height): &(DVec2, DVec2, f64)| {
            self.title(place, way, height).iter().all(|text| !self.is_crossed(text))
        };
        let clear =
            tries.clone().take(3 * spots.len()).find(|tried| fits(tried) && is_clear(tried));
        let (place, way, height) = clear.or_else(|| tries.find(fits)).unwrap_or_else(cramped);
        self.labels.extend(self.title(place, way, height));
        spots.sort_by(|a, b| a.0.distance(place).total_cmp(&b.0.distance(place)));
        if let Some(forward) = self.forward {
            self.add_arrow(forward, &spots, 0.7 * height);
        }
    }

    fn title(&self, place: DVec2, way: DVec2, height: f64) -> Vec<Text> {
        let lines = [(self.name.as_str(), 0.15, 1.0), (self.caption, -0.9, 0.6)];
        let line = |(content, lift, scale): (&str, f64, f64)| {
            let mut text = Text::new(
                content,
                place + way.perp() * lift * height,
                height * scale,
                Anchor::Middle,
            );
            text.angle = way.to_angle().to_degrees();
            text
        };
        lines.into_iter().filter(|line| !line.0.is_empty()).map(line).collect()
    }

    fn add_arrow(&mut self, forward: DVec2, spots: &[(DVec2, DVec2)], height: f64) {
        let reading = readable(forward);
        let word = |place: DVec2, height: f64| {
            let mut text =
                Text::new("FWD", place + reading.perp() * 0.3 * height, height, Anchor::Middle);
            text.angle = reading.to_angle().to_degrees();
            text
        };
        let mut tries = [height, height / 2.0]
            .into_iter()
            .flat_map(|height| spots.iter().map(move |spot| (spot.0, height)));
        let room = |place: DVec2, height: f64| word(place - reading.perp() * height, 1.8 * height);
        if let Some((place, height)) =
            tries.find(|&(place, height)| self.has_room_for(&room(place, height)))
        {
            let at = |x: f64, y: f64| place + forward.rotate(dvec2(x, y)) * height;
            self.mark(MarkKind::Forward, &[at(-2.4, 0.0), at(2.4, 0.0)]);
            self.mark(MarkKind::Forward, &[at(1.7, 0.35), at(2.4, 0.0), at(1.7, -0.35)]);
            self.labels.push(word(place, height));
        }
    }

    /// Places across the part with the way that it runs there, the widest and most central first.
    fn roomy_spots(&self) -> Vec<(DVec2, DVec2)> {
        let [low, high] = self.region.extremes();
        let step = (high.x - low.x) / 24.0;
        let mut spots = Vec::new();
        for column in 1..24 {
            let x = low.x + step * f64::from(column);
            let beside = self.region.spans(0, x + step / 10.0);
            for (index, [from, to]) in self.region.spans(0, x).into_iter().enumerate() {
                let rise =
                    beside.get(index).map_or(0.0, |[a, b]| a.midpoint(*b) - from.midpoint(to));
                let way = if to - from > 10.0 * self.lettering {
                    DVec2::X
                } else {
                    dvec2(step / 10.0, rise).normalize()
                };
                let room = (to - from) * (1.0 - f64::from(column - 12).abs() / 14.0);
                for (share, liking) in [(0.5, 1.0), (0.72, 0.8), (0.28, 0.7)] {
                    spots.push((room * liking, (dvec2(x, from + (to - from) * share), way)));
                }
            }
        }
        spots.sort_by(|a, b| b.0.total_cmp(&a.0));
        spots.into_iter().map(|(_, spot)| spot).collect()
    }
}

/// The way along a line in which words are not upside down.
pub(super) fn readable(way: DVec2) -> DVec2 {
    let way = way.normalize_or(DVec2::X);
    if way.x + 0.2 * way.y < 0.0 { -way } else { way }
}
