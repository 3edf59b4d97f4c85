//! Cuts the lines that the plan shows.
//!
//! All are given on one side of the hull, with x forward, y outboard and z above the baseline.

use glam::{DVec3, dvec3};

use super::pen::Ink;
use super::{LinesError, LinesOptions, Particulars};
use crate::hull::{Hull, LineKind, Plane, Side};
use crate::plan::scale::{figure, levels, position, step_near};
use crate::planar::clip_polyline;
use crate::{Bounds, Notes, Tolerance};

/// One named plane, and the pieces in which it cuts the hull.
pub(super) struct Line {
    pub(super) name: String,
    /// Its x, y or z; for a diagonal, the z at which it meets the centreplane.
    pub(super) level: f64,
    /// For a diagonal, the degrees by which it falls.
    pub(super) slope: f64,
    pub(super) ink: Ink,
    pub(super) pieces: Vec<Vec<DVec3>>,
}

pub(super) struct Loft {
    /// The box that holds this side, from the centreplane outward.
    pub(super) bounds: Bounds,
    /// The x of the aft and the fore perpendicular.
    pub(super) perpendiculars: [f64; 2],
    /// Stations, waterlines, buttocks and diagonals. Those whose labels matter most come first.
    pub(super) lines: Vec<Line>,
    /// The keel profile, the sheer and the chines.
    pub(super) edges: Vec<(Ink, Vec<DVec3>)>,
}

impl Loft {
    pub(super) fn new(
        hull: &Hull,
        particulars: &Particulars,
        options: &LinesOptions,
        tolerance: Tolerance,
        notes: &mut Notes,
    ) -> Result<Self, LinesError> {
        let anatomy = hull.anatomy()?;
        let hull = anatomy.centred_skin()?;
        let outboard = if hull.side() == Side::Negative { -1.0 } else { 1.0 };
        let (signs, origin) =
            (dvec3(particulars.bow.sign(), outboard, 1.0), DVec3::Z * hull.baseline());
        let place = |point: DVec3| (point - origin) * signs;
        let (one, other) = (place(hull.bounds().min), place(hull.bounds().max));
        let mut bounds = Bounds { min: one.min(other).with_y(0.0), max: one.max(other) };
        // The views stand on the baseline, unless it is far below the keel.
        if (0.0..0.25 * bounds.extent().z).contains(&bounds.min.z) {
            bounds.min.z = 0.0;
        }
        let perpendiculars = particulars.perpendiculars.map(|x| x * signs.x);
        let mut lines = stations(perpendiculars, bounds, options);
        lines.extend(waterlines(particulars.draft, bounds, options));
        lines.extend(buttocks(bounds, options));
        lines.extend(diagonals(particulars, bounds, options));

        let plane = |line: &Line| match line.ink {
            Ink::Stations => Plane::station(line.level * signs.x),
            Ink::Buttocks => Plane::buttock(line.level * outboard),
            Ink::Diagonals => Plane::diagonal(line.level + origin.z, line.slope * outboard),
            _ => Plane::waterline(line.level + origin.z),
        };
        let sections = hull.sections(&lines.iter().map(plane).collect::<Vec<_>>(), tolerance)?;
        let this_side = |points: Vec<DVec3>| {
            let points: Vec<DVec3> = points.into_iter().map(place).collect();
            clip_polyline(&points, |point| point.y + 2.0 * tolerance.metres())
        };
        for (line, section) in lines.iter_mut().zip(sections) {
            line.pieces = section
                .curves
                .iter()
                // A lines plan stops at the sheer.
                .flat_map(|curve| anatomy.off_deck(&curve.flatten(tolerance), tolerance))
                .flat_map(this_side)
                .collect();
        }
        note_misses(&lines, options, notes);

        let centred = |points: &[DVec3]| -> Vec<DVec3> {
            points.iter().map(|&point| point - DVec3::Y * anatomy.centreplane()).collect()
        };
        let mut edges = Vec::new();
        for profile in anatomy.profile(tolerance)? {
            edges.push((Ink::Profile, centred(&profile).into_iter().map(place).collect()));
        }
        for line in anatomy.lines() {
            let ink = match line.kind {
                LineKind::Profile | LineKind::Flat | LineKind::Deck => continue,
                LineKind::Knuckle | LineKind::Transom if !line.is_open => Ink::Chines,
                _ => Ink::Sheer,
            };
            edges.extend(this_side(centred(&line.points)).into_iter().map(|piece| (ink, piece)));
        }
        Ok(Self { bounds, perpendiculars, lines, edges })
    }

    pub(super) fn drawn_in(&self, inks: &[Ink]) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| inks.contains(&line.ink))
    }
}

impl Line {
    fn new(ink: Ink, name: String, level: f64) -> Self {
        Self { name, level, slope: 0.0, ink, pieces: Vec::new() }
    }

    /// How far down a diagonal one of its points lies from the centreplane.
    pub(super) fn reach(&self, point: DVec3) -> f64 {
        point.y / self.slope.to_radians().cos()
    }
}

fn note_misses(lines: &[Line], options: &LinesOptions, notes: &mut Notes) {
    for line in lines.iter().filter(|line| line.pieces.is_empty()) {
        let kind = match line.ink {
            Ink::Waterlines if !options.waterlines.is_empty() => "waterline",
            Ink::Buttocks if !options.buttocks.is_empty() => "buttock",
            Ink::Diagonals if !options.diagonals.is_empty() => "diagonal",
            _ => continue,
        };
        notes.skipped(format!("the {kind} at {} m misses the hull", figure(line.level)));
    }
}

/// Whole stations between the perpendiculars, then halves at the ends, then those on the overhangs.
fn stations([aft, fore]: [f64; 2], bounds: Bounds, options: &LinesOptions) -> Vec<Line> {
    let last = 2 * options.stations as i64;
    let at = |halves: i64| aft + (fore - aft) * halves as f64 / last as f64;
    let clearance = 0.004 * bounds.extent().x;
    let is_on_hull =
        |&halves: &i64| (bounds.min.x + clearance..bounds.max.x - clearance).contains(&at(halves));
    let overhangs = (1..=last).flat_map(|halves| [-halves, last + halves]);
    let overhangs = overhangs.filter(|halves| halves % 2 == 0 || [-1, last + 1].contains(halves));
    let mut all: Vec<i64> = [0, last].into_iter().chain((2..last).step_by(2)).collect();
    all.extend((1..last).step_by(2).filter(|&halves| halves < 4 || halves > last - 4));
    all.extend(overhangs.filter(is_on_hull));
    let line = |halves: i64| {
        let number = if options.is_numbered_from_forward { last - halves } else { halves };
        let whole = if number.abs() == 1 { String::new() } else { (number.abs() / 2).to_string() };
        let (sign, half) =
            (if number < 0 { "-" } else { "" }, if number % 2 == 0 { "" } else { "½" });
        Line::new(Ink::Stations, format!("{sign}{whole}{half}"), at(halves))
    };
    all.into_iter().map(line).collect()
}

fn waterlines(draft: f64, bounds: Bounds, options: &LinesOptions) -> Vec<Line> {
    let mut heights = options.waterlines.clone();
    if heights.is_empty() {
        let step = step_near(bounds.extent().z / 9.0, options.unit_system);
        heights.extend(
            levels(step, bounds.min.z, bounds.max.z).filter(|z| (z - draft).abs() > 0.2 * step),
        );
    }
    heights.retain(|z| (z - draft).abs() > 1e-6 * bounds.size());
    let others = heights
        .into_iter()
        .map(|z| Line::new(Ink::Waterlines, position(z, options.unit_system), z));
    [Line::new(Ink::DesignWaterline, "DWL".into(), draft)].into_iter().chain(others).collect()
}

fn buttocks(bounds: Bounds, options: &LinesOptions) -> Vec<Line> {
    let mut offsets: Vec<f64> = options.buttocks.iter().map(|y| y.abs()).collect();
    if offsets.is_empty() {
        offsets.extend(levels(
            step_near(bounds.max.y / 5.0, options.unit_system),
            0.0,
            bounds.max.y,
        ));
    }
    offsets.sort_by(f64::total_cmp);
    offsets.dedup();
    (1..).zip(offsets).map(|(number, y)| Line::new(Ink::Buttocks, roman(number), y)).collect()
}

/// By default three, aimed so that the middle one runs through the turn of the bilge.
fn diagonals(particulars: &Particulars, bounds: Bounds, options: &LinesOptions) -> Vec<Line> {
    let mut planes = options.diagonals.clone();
    if planes.is_empty() {
        let (keel, depth) = (bounds.min.z, particulars.depth);
        let degrees = ((0.7 * depth).atan2(bounds.max.y).to_degrees() / 5.0).round() * 5.0;
        planes.extend(
            [0.95, 0.7, 0.45].map(|share| (keel + share * depth, degrees.clamp(20.0, 45.0))),
        );
    }
    let line = |(index, (z, slope)): (usize, (f64, f64))| {
        let name = char::from(b'A' + (index % 26) as u8).to_string().repeat(index / 26 + 1);
        Line { slope, ..Line::new(Ink::Diagonals, name, z) }
    };
    planes.into_iter().enumerate().map(line).collect()
}

fn roman(mut number: usize) -> String {
    let values = [100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut numeral = String::new();
    for (value, letters) in
        values.into_iter().zip(["C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"])
    {
        numeral += &letters.repeat(number / value);
        number %= value;
    }
    numeral
}
