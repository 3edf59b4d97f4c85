use glam::{DAffine3, DVec2, DVec3};

use crate::Bounds;
use crate::planar::{crossing, distance_to_segment, turn};

/// Lines that pass through each other by less than this share of the hull's size only touch.
const TOUCHING: f64 = 2e-3;
/// A section that turns by more than this, in radians, folds back on itself.
const HAIRPIN: f64 = 2.6;

/// The longitudinal lines of one side of a chine hull, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Chines {
    /// The lines from the keel up to the sheer, and then any of a deck.
    pub lines: Vec<ChineLine>,
    /// The x of an upright transom, if lines run on past it. Otherwise the hull ends where they do.
    pub transom: Option<f64>,
    /// The x of the designer's stations, if the file names any.
    pub stations: Vec<f64>,
    /// The z of the designer's waterlines, if the file names any.
    pub waterlines: Vec<f64>,
    /// The profile of the stem or the sternpost, where one is typed. Only x and z count.
    pub stems: Vec<ChineLine>,
    /// The shape of a stem that is not typed.
    pub stem_shape: StemShape,
    /// The degrees by which the top of the transom leans outward, about its edge at the sheer.
    pub transom_rake: Option<f64>,
    /// The radius to which the transom is bent across the boat.
    pub transom_radius: Option<f64>,
}

/// How panels end where no stem is typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StemShape {
    /// Where each runs into the centreplane, if that lets it bend more easily than a straight stem.
    #[default]
    Natural,
    /// In a straight line between the ends of each two lines.
    Straight,
    /// As [`Self::Straight`], but no line is carried on to a stem, and a typed one is passed over.
    Absent,
}

/// The indices of two sides of a section that pass through each other, on a hull that is `size` long.
pub(crate) fn crossed_sides(sides: &[[DVec2; 2]], size: f64) -> Option<[usize; 2]> {
    let is_clear = |[from, to]: [DVec2; 2], other: [DVec2; 2]| {
        other.iter().all(|&end| distance_to_segment(end, from, to) > TOUCHING * size)
    };
    let mut pairs = (0..sides.len()).flat_map(|a| (a + 1..sides.len()).map(move |b| [a, b]));
    pairs.find(|&[a, b]| {
        let (a, b) = (sides[a], sides[b]);
        crossing(a, b).is_some() && is_clear(a, b) && is_clear(b, a)
    })
}

/// One line of a chine hull: the keel, a chine or the sheer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChineLine {
    /// What the builder calls it.
    pub name: String,
    /// Points of the line from one end to the other.
    pub points: Vec<DVec3>,
    /// The line's directions at its first and last points, if they are given; of any length or sense.
    pub end_tangents: Option<[DVec3; 2]>,
    /// The points with a coordinate that is written as no length can be, such as `1-11-9`, each with
    /// the axis of that coordinate. A mark lapses when its point is corrected.
    pub impossible: Vec<(DVec3, usize)>,
}

impl Chines {
    /// A hull of these lines, from the keel up to the sheer.
    pub fn new(lines: Vec<ChineLine>) -> Self {
        Self { lines, ..Self::default() }
    }

    /// Whether the lines, in their order, make a section that neither crosses itself nor folds back,
    /// over most of the length. A typo or two does not change the answer.
    pub fn are_in_order(&self) -> bool {
        let all = self.lines.iter().flat_map(|line| line.points.iter().copied());
        let Some(bounds) = Bounds::of(all) else { return true };
        let is_simple = |step: &u32| {
            let x = bounds.min.x + bounds.extent().x * f64::from(*step) / 10.0;
            let mut points: Vec<DVec2> =
                self.lines.iter().filter_map(|line| crossing_of(&line.points, x)).collect();
            points.dedup_by(|a, b| a.distance(*b) <= TOUCHING * bounds.size());
            let folds = points.array_windows().any(|&[a, b, c]| turn(a, b, c) > HAIRPIN);
            // Only the first and the last line may lie on the centreplane, which closes the section.
            let is_pinched = points.array_windows().any(|[a, b, c]| b.x == 0.0 && a.x * c.x != 0.0);
            let [first, last] =
                [points.first(), points.last()].map(|end| end.map(|end| end.with_x(0.0)));
            let ring: Vec<DVec2> = first.into_iter().chain(points).chain(last).collect();
            let sides: Vec<[DVec2; 2]> = ring.array_windows().copied().collect();
            !folds && !is_pinched && crossed_sides(&sides, bounds.size()).is_none()
        };
        (1..10).filter(is_simple).count() >= 7
    }

    /// The lines moved, turned or scaled. The transom, stations and waterlines are kept only if
    /// their planes stay square to the same axes.
    #[must_use]
    pub fn transformed(&self, transform: DAffine3) -> Self {
        let mut moved = self.clone();
        for line in moved.lines.iter_mut().chain(&mut moved.stems) {
            line.points.iter_mut().for_each(|point| *point = transform.transform_point3(*point));
            for tangent in line.end_tangents.iter_mut().flatten() {
                *tangent = transform.transform_vector3(*tangent);
            }
            for (point, axis) in &mut line.impossible {
                *point = transform.transform_point3(*point);
                *axis = transform.matrix3.col(*axis % 3).abs().max_position();
            }
        }
        let level = |axis: usize, level: f64| {
            let row = transform.matrix3.row(axis);
            (row == DVec3::AXES[axis] * row[axis])
                .then(|| level * row[axis] + transform.translation[axis])
        };
        moved.transom = self.transom.and_then(|x| level(0, x));
        // Its arc is bent across the boat, so the radius goes as breadth squared over length.
        let [along, across] = [0, 1].map(|axis| transform.matrix3.col(axis).length());
        moved.transom_radius = self.transom_radius.map(|radius| radius * across * across / along);
        moved.stations = self.stations.iter().filter_map(|&x| level(0, x)).collect();
        moved.waterlines = self.waterlines.iter().filter_map(|&z| level(2, z)).collect();
        moved
    }
}

/// The (y, z) at which a polyline first crosses the station at `x`.
pub(crate) fn crossing_of(points: &[DVec3], x: f64) -> Option<DVec2> {
    let &[from, to] = points.array_windows().find(|[from, to]| (from.x <= x) != (to.x <= x))?;
    let point = from.lerp(to, (x - from.x) / (to.x - from.x));
    Some(DVec2::new(point.y, point.z))
}

impl ChineLine {
    /// The line through these points.
    pub fn new(name: impl Into<String>, points: Vec<DVec3>) -> Self {
        Self { name: name.into(), points, end_tangents: None, impossible: Vec::new() }
    }
}
