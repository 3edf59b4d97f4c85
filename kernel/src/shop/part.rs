//! One thing to be cut from flat stock, with what is drawn on it.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3};

use super::ShopError;
use super::error::check_places;
use super::skin_map::{HalfPlane, SkinMap};
use crate::Tolerance;
use crate::drawing::Text;
use crate::mesh::Flattened;
use crate::planar::{
    Region, anticlockwise, crossings, extremes, fill, longest_line, perimeter, sides,
};

/// A flat part in its own coordinates, in metres. Its grain, if it has one, runs along x.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub(super) name: String,
    pub(super) region: Region,
    /// The centre and the radius of each hole that is too small to matter in nesting.
    pub(super) drills: Vec<(DVec2, f64)>,
    pub(super) marks: Vec<Mark>,
    pub(super) labels: Vec<Text>,
    /// Which face is up, written under the name.
    pub(super) caption: &'static str,
    /// The way to the bow.
    pub(super) forward: Option<DVec2>,
    /// The height of lettering where there is room for it.
    pub(super) lettering: f64,
    pub(super) tolerance: f64,
    pub(super) thickness: f64,
    pub(super) whole: Arc<Whole>,
    /// From its coordinates to those of the whole part.
    pub(super) home: DAffine2,
    /// The joints that it was cut from the whole part by, in that part's coordinates.
    pub(super) joints: Vec<HalfPlane>,
}

/// What is known of a part before it is split, and holds for each of its pieces.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Whole {
    pub(super) name: String,
    /// Where it lies on the hull, if it is a plate.
    pub(super) skin: Option<SkinMap>,
    /// The lines at which it is to be split, whatever the sheet.
    pub(super) cuts: Vec<[DVec2; 2]>,
    /// The parts that it shares a seam with.
    pub(super) mates: Vec<String>,
    /// The part that it is the mirror image of, in x = 0.
    pub(super) image_of: Option<String>,
}

/// A line that is drawn on a part and not cut.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// What it shows.
    pub kind: MarkKind,
    /// Its points, in the part's coordinates.
    pub points: Vec<DVec2>,
    /// What is written beside it, if anything is.
    pub name: String,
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
    /// The edge of a stringer, which has this number.
    Stringer(usize),
    /// The edge of a lap between planks, or where a bevel begins.
    Bevel,
    /// The sight line of a formed plate and of its templates.
    Sight,
    /// A line along which forming must put in this strain, as a fraction.
    Stretch(f64),
}

impl MarkKind {
    /// Whether it shows how to shape the part, and not where anything meets it.
    pub(super) fn is_for_forming(self) -> bool {
        matches!(self, Self::Bend | Self::Stretch(_))
    }
}

impl Part {
    /// A part of the caller's own, such as a seat or a knee, to be laid out with the rest. Its
    /// outline may run either way round, and does not repeat its first corner.
    pub fn from_outline(name: impl Into<String>, outline: &[DVec2]) -> Result<Self, ShopError> {
        check_places("corner of an outline", outline.iter().flat_map(DVec2::to_array))?;
        let (name, ring) = (name.into(), anticlockwise(outline.to_vec()));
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
        Self {
            whole: Arc::new(Whole { name: name.clone(), ..Whole::default() }),
            name,
            region,
            drills: Vec::new(),
            marks: Vec::new(),
            labels: Vec::new(),
            caption: "",
            forward: None,
            lettering,
            tolerance,
            thickness: 0.0,
            home: DAffine2::IDENTITY,
            joints: Vec::new(),
        }
    }

    /// The part cut from stock of this thickness. Each thickness is nested on sheets of its own.
    #[must_use]
    pub fn with_thickness(self, thickness: f64) -> Self {
        Self { thickness: thickness.max(0.0), ..self }
    }

    /// The thickness of its stock, or zero if that is not known.
    pub fn thickness(&self) -> f64 {
        self.thickness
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

    /// The length of its outline and of all its holes.
    pub fn cut_length(&self) -> f64 {
        let drilled: f64 = self.drills.iter().map(|(_, radius)| TAU * radius).sum();
        self.region.rings.iter().map(|ring| perimeter(ring)).sum::<f64>() + drilled
    }

    /// The centre of each stitch hole.
    pub fn stitch_holes(&self) -> Vec<DVec2> {
        self.drills.iter().map(|&(centre, _)| centre).collect()
    }

    /// Its triangles on the hull and in its own coordinates, if it is a plate or a piece of one.
    /// They reach the drawn edges and the middle of each joint: no lap, margin or fit is in them.
    pub fn flattened(&self) -> Option<Flattened> {
        let skin = self.whole.skin.as_ref()?;
        let mut piece = skin.piece(&self.name, &self.joints, &self.region.moved(self.home))?;
        let back = self.home.inverse();
        piece.flat.iter_mut().for_each(|place| *place = back.transform_point2(*place));
        Some(piece)
    }

    /// The point of the hull that a place on a plate comes to.
    pub(super) fn on_hull(&self, place: DVec2) -> Option<DVec3> {
        Some(self.whole.skin.as_ref()?.on_hull(self.home.transform_point2(place))?.point)
    }

    pub(super) fn whole_mut(&mut self) -> &mut Whole {
        Arc::make_mut(&mut self.whole)
    }

    /// Draws as much of a line as lies on the part, and returns the longest piece of that.
    pub(super) fn mark(
        &mut self,
        kind: MarkKind,
        line: &[DVec2],
        name: &str,
    ) -> Option<Vec<DVec2>> {
        let pieces = self.region.clip(line);
        let longest = longest_line(&pieces).cloned();
        let mark = |points| Mark { kind, points, name: name.to_owned() };
        self.marks.extend(pieces.into_iter().map(mark));
        longest
    }

    /// Whether a hole can be drilled there, with as much again of the part all round it.
    pub(super) fn can_drill(&self, centre: DVec2, radius: f64) -> bool {
        let is_clear = |&(other, own): &(DVec2, f64)| other.distance(centre) > 2.0 * (own + radius);
        self.region.holds(centre, 2.0 * radius) && self.drills.iter().all(is_clear)
    }

    /// The same part with another outline, and what is drawn inside that.
    pub(super) fn within(&self, region: Region) -> Self {
        let mut piece = Self { region, marks: Vec::new(), labels: Vec::new(), ..self.clone() };
        piece.drills.retain(|&(centre, radius)| piece.region.holds(centre, radius));
        for mark in &self.marks {
            piece.mark(mark.kind, &mark.points, &mark.name);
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
        let centres = part.drills.iter_mut().map(|(centre, _)| centre);
        points.chain(centres).for_each(|point| *point = motion.transform_point2(*point));
        for text in &mut part.labels {
            text.position = motion.transform_point2(text.position);
            text.angle = (text.angle + angle.to_degrees()).rem_euclid(360.0);
        }
        part.forward = self.forward.map(|way| motion.transform_vector2(way));
        part.home = self.home * motion.inverse();
        part
    }
}
