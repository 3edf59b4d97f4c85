//! The curves of form: every hydrostatic curve on one grid against draft, each with its own scale.

use std::ops::Range;

use glam::{DVec2, dvec2};

use super::scale::{position, step_near};
use crate::drawing::{Anchor, Drawing, Layer, Path, Text};
use crate::hydro::Hydrostatics;
use crate::model::Colour;
use crate::numerics::round_up;
use crate::planar::{distance_to_segment, extremes, rectangle};
use crate::table::Cell;
use crate::{Unit, UnitSystem};

const MM: f64 = 1e-3;
/// A3, lying on its long side.
const SHEET: DVec2 = dvec2(0.42, 0.297);
const LETTER: f64 = 2.3 * MM;
/// The lower left corner of the grid, and its size.
const CORNER: DVec2 = dvec2(62.0 * MM, 86.0 * MM);
const GRID: DVec2 = dvec2(COLUMNS as f64 * DIVISION, 188.0 * MM);
const COLUMNS: u32 = 15;
/// The width of a column, which the scales refer to.
const DIVISION: f64 = 20.0 * MM;
/// From one scale down to the next.
const ROW: f64 = 8.0 * MM;

/// A colour for each family, dark enough for lettering.
const COLOURS: [Colour; 9] = [
    Colour::BLACK,
    Colour(200, 80, 0),
    Colour(0, 125, 85),
    Colour(175, 50, 135),
    Colour(0, 100, 180),
    Colour(140, 105, 0),
    Colour(195, 20, 40),
    Colour(90, 60, 170),
    Colour(0, 115, 130),
];
/// The dashes and gaps that tell the curves of one family apart, in millimetres.
const DASHES: [&[f64]; 4] = [&[], &[3.0, 1.2], &[5.0, 1.2, 0.4, 1.2], &[0.8, 1.0]];
/// The heading of the one scale that need not take in zero, since x may be measured from anywhere.
const CENTRES: &str = "LCB and LCF, as x (m)";

type Curve = (&'static str, fn(&Hydrostatics) -> Option<f64>);

/// Curves that are read on one scale.
struct Family {
    heading: &'static str,
    /// The columns that they keep to, which spreads the families over the sheet.
    columns: Range<u32>,
    curves: &'static [Curve],
}

const FAMILIES: [Family; 9] = [
    Family {
        heading: "Displacement (t)",
        columns: 0..15,
        curves: &[("Displacement", |row| Some(row.displacement))],
    },
    Family { heading: "KB (m)", columns: 0..4, curves: &[("KB", |row| Some(row.kb))] },
    Family { heading: "KMt (m)", columns: 1..6, curves: &[("KMt", |row| Some(row.kmt))] },
    Family { heading: "KMl (m)", columns: 3..9, curves: &[("KMl", |row| Some(row.kml))] },
    Family {
        heading: "Areas (m²)",
        columns: 0..11,
        curves: &[
            ("Waterplane area", |row| Some(row.waterplane_area)),
            ("Wetted area", |row| Some(row.wetted_area)),
        ],
    },
    Family { heading: "TPC (t/cm)", columns: 4..10, curves: &[("", |row| Some(row.tpc))] },
    Family { heading: "MTC (t m/cm)", columns: 5..12, curves: &[("", |row| row.mtc)] },
    Family {
        heading: CENTRES,
        columns: 8..12,
        curves: &[("LCB", |row| Some(row.lcb)), ("LCF", |row| row.lcf)],
    },
    Family {
        heading: "Coefficients",
        columns: 10..15,
        curves: &[
            ("Cb", |row| row.cb),
            ("Cp", |row| row.cp),
            ("Cwp", |row| row.cwp),
            ("Cm", |row| row.cm),
        ],
    },
];

/// The values of a family at the lines of the grid.
struct Scale {
    columns: Range<u32>,
    /// The value at the first of them.
    start: f64,
    /// What one division stands for.
    step: f64,
}

/// Draws the curves of form through some rows of hydrostatics, on an A3 sheet.
///
/// Straight lines join the rows, so these should be at close drafts.
pub fn curves_of_form(title: &str, rows: &[Hydrostatics], system: UnitSystem) -> Drawing {
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| a.draft.total_cmp(&b.draft));
    let mut drawing = Drawing::new(title, SHEET);
    drawing.layers.extend([
        Layer::new("fine grid", Colour(228, 228, 228), 0.1 * MM),
        Layer::new("grid", Colour(175, 175, 175), 0.13 * MM),
    ]);
    let height = grid(&mut drawing, &rows, system);
    let mut heading =
        Text::new(title, CORNER + dvec2(0.0, GRID.y + 6.0 * MM), 4.0 * MM, Anchor::Start);
    heading.height *= (GRID.x / heading.width()).min(1.0);
    drawing.layer("axes").texts.push(heading);

    let (mut curves, mut level) = (Vec::new(), CORNER.y);
    for (family, colour) in FAMILIES.iter().zip(COLOURS) {
        let (heading, factor) = system.heading(family.heading);
        let (name, unit) = heading.split_once(" (").unwrap_or((&heading, ""));
        let values = family.curves.iter().flat_map(|curve| rows.iter().filter_map(curve.1));
        let values = values.map(|value| value * factor);
        let Some(scale) = Scale::covering(values, family) else { continue };
        level -= ROW;
        let mut rule = Layer::new(format!("scale of {name}").replace(',', ""), colour, 0.25 * MM);
        scale.draw(&mut rule, level, &heading, unit.trim_end_matches(')'));
        drawing.layers.push(rule);
        for (&(own, value), dashes) in family.curves.iter().zip(DASHES) {
            let mut layer = Layer::new(if own.is_empty() { name } else { own }, colour, 0.35 * MM);
            layer.dashes = dashes.iter().map(|dash| dash * MM).collect();
            let place = |row: &Hydrostatics| {
                Some(dvec2(scale.place(value(row)? * factor), height(row.draft)))
            };
            let points: Vec<_> = rows.iter().map(place).collect();
            let runs = points.split(Option::is_none).filter(|run| run.len() > 1);
            layer.paths.extend(runs.map(|run| Path::open(run.iter().flatten().copied())));
            curves.push(layer);
        }
    }
    name_curves(&mut curves);
    drawing.layers.extend(curves);
    drawing
}

/// Draws the grid with its scale of drafts, and gives the way from a draft to a height on the sheet.
fn grid(
    drawing: &mut Drawing,
    rows: &[Hydrostatics],
    system: UnitSystem,
) -> impl Fn(f64) -> f64 + use<> {
    let [low, high] = [rows.first(), rows.last()].map(|row| row.map_or(0.0, |row| row.draft));
    let step = step_near((high - low).max(1e-3) / 11.0, system);
    let first = (low / step + 1e-6).floor();
    let count = ((high / step - 1e-6).ceil() - first).max(1.0);
    let height = move |draft: f64| CORNER.y + GRID.y * (draft / step - first) / count;
    let mut rule = |is_whole: bool, from: DVec2, along: DVec2| {
        let layer = drawing.layer(if is_whole { "grid" } else { "fine grid" });
        layer.paths.push(Path::open([CORNER + from, CORNER + from + along]));
    };
    for fifth in 1..5 * COLUMNS {
        rule(fifth % 5 == 0, DVec2::X * f64::from(fifth) * DIVISION / 5.0, GRID.with_x(0.0));
    }
    let parts = fine_parts(step, system);
    for part in 1..parts * count as u32 {
        let up = GRID.y * f64::from(part) / f64::from(parts) / count;
        rule(part % parts == 0, DVec2::Y * up, GRID.with_y(0.0));
    }
    let axes = drawing.layer("axes");
    axes.paths.push(Path::closed(rectangle(CORNER, CORNER + GRID)));
    for draft in (0..=count as u32).map(|index| (first + f64::from(index)) * step) {
        let sides = [(-1.5 * MM, Anchor::End), (GRID.x + 1.5 * MM, Anchor::Start)];
        axes.texts.extend(sides.map(|(x, anchor)| {
            let at = dvec2(CORNER.x + x, height(draft) - LETTER / 2.0);
            Text::new(position(draft, system), at, LETTER, anchor)
        }));
    }
    let unit = if system == UnitSystem::Metric { " (m)" } else { "" };
    let (words, at) = (format!("Draft above the baseline{unit}"), dvec2(-22.0 * MM, GRID.y / 2.0));
    axes.texts.push(Text { angle: 90.0, ..Text::new(words, CORNER + at, LETTER, Anchor::Middle) });
    height
}

/// The number of round parts in a round step of draft.
fn fine_parts(step: f64, system: UnitSystem) -> u32 {
    let inches = step / Unit::Inch.metres();
    let is_round = |parts: &u32| (4.0 * inches / f64::from(*parts) + 1e-6).fract() < 1e-5;
    if system == UnitSystem::Metric { 5 } else { [5, 6].into_iter().find(is_round).unwrap_or(4) }
}

impl Scale {
    /// The finest round scale that holds the values, if there are any.
    fn covering(values: impl Iterator<Item = f64>, family: &Family) -> Option<Self> {
        let [low, high] = extremes(values.map(DVec2::splat)).map(|end| end.x);
        if !(high - low).is_finite() {
            return None;
        }
        let (low, high) = if family.heading == CENTRES {
            // A centre that does not move, as a box's, must not show its round-off.
            let margin = (0.005 * high.abs().max(0.1) - (high - low) / 2.0).max(0.0);
            (low - margin, high + margin)
        } else {
            (low.min(0.0), high.max(0.0))
        };
        let (span, columns) = ((high - low).max(1e-9), &family.columns);
        let count = f64::from(columns.end - columns.start);
        let round = |least: f64| round_up(least, &[1.0, 2.0, 2.5, 4.0, 5.0]);
        let steps = std::iter::successors(Some(round(span / (count + 1e-4))), |step| {
            Some(round(1.01 * step))
        });
        let scale = |step: f64| Self {
            columns: columns.clone(),
            start: (low / step + 1e-4).floor() * step,
            step,
        };
        steps.take(10).map(scale).find(|scale| high <= scale.start + (count + 1e-4) * scale.step)
    }

    /// A value's x on the sheet.
    fn place(&self, value: f64) -> f64 {
        CORNER.x + DIVISION * (f64::from(self.columns.start) + (value - self.start) / self.step)
    }

    /// A numbered rule below the grid, between the family's heading and its key.
    fn draw(&self, layer: &mut Layer, level: f64, heading: &str, unit: &str) {
        let is_whole = |decimals: &i32| (self.step * 10_f64.powi(*decimals) + 1e-6).fract() < 1e-5;
        let shown = |value| Cell::Number(value, (0..12).find(is_whole).unwrap_or(12) as usize);
        let count = self.columns.end - self.columns.start;
        let values = (0..=count).map(|index| self.start + f64::from(index) * self.step);
        let marks: Vec<_> = values.map(|value| (value, dvec2(self.place(value), level))).collect();
        layer.paths.push(Path::open([marks[0].1, marks[marks.len() - 1].1]));
        for (value, at) in marks {
            layer.paths.push(Path::open([at, at + DVec2::Y * 1.5 * MM]));
            let below = at - DVec2::Y * (MM + LETTER);
            layer.texts.push(Text::new(shown(value).to_string(), below, LETTER, Anchor::Middle));
        }
        let key = format!("1 division = {} {unit}", shown(self.step));
        for (words, x, anchor) in [
            (heading, CORNER.x - 6.0 * MM, Anchor::End),
            (key.trim_end(), CORNER.x + GRID.x + 6.0 * MM, Anchor::Start),
        ] {
            layer.texts.push(Text::new(words, dvec2(x, level - LETTER / 2.0), LETTER, anchor));
        }
    }
}

/// Writes each curve's name along it, where it is furthest from the other curves and names.
fn name_curves(curves: &mut [Layer]) {
    let sides = |curve: &Layer| -> Vec<[DVec2; 2]> {
        curve.paths.iter().flat_map(|path| path.points.array_windows().copied()).collect()
    };
    let all: Vec<_> = curves.iter().map(sides).collect();
    let mut names: Vec<[DVec2; 2]> = Vec::new();
    for (index, (curve, own)) in curves.iter_mut().zip(&all).enumerate() {
        let others = [all[..index].concat(), all[index + 1..].concat()].concat();
        let clearance = |text: &Text| {
            let [from, to] = midline(text);
            let clear = |point: DVec2| {
                let gap = |sides: &[[DVec2; 2]]| {
                    let gaps = sides.iter().map(|&[a, b]| distance_to_segment(point, a, b));
                    gaps.fold(f64::INFINITY, f64::min)
                };
                let within = (point - CORNER).min(CORNER + GRID - point).min_element();
                // Its own curve counts only where it bends into the words.
                let bend = if gap(own) < 0.6 * LETTER { gap(own) } else { f64::INFINITY };
                gap(&others).min(gap(&names) - LETTER / 2.0).min(within).min(bend)
            };
            let count = (from.distance(to) / LETTER).ceil().max(1.0);
            let points = (0..=count as u32).map(|step| from.lerp(to, f64::from(step) / count));
            points.map(clear).fold(f64::INFINITY, f64::min)
        };
        let tried = own.iter().step_by(own.len().div_ceil(20).max(1));
        let places =
            tried.flat_map(|&side| [0.45, -1.45].map(|lift| along(&curve.name, side, lift)));
        let best = places.map(|text| (clearance(&text), text)).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, text)) = best {
            names.push(midline(&text));
            curve.texts.push(text);
        }
    }
}

/// Words that run along one side of a curve, with their baseline `lift` letters above it.
fn along(words: &str, [from, to]: [DVec2; 2], lift: f64) -> Text {
    let forward = (to - from).normalize_or(DVec2::Y);
    // Words that are all but upright read upward, as on any drawing.
    let direction = if forward.x < -0.2 { -forward } else { forward };
    let at = from.midpoint(to) + direction.perp() * lift * LETTER;
    Text {
        angle: direction.to_angle().to_degrees(),
        ..Text::new(words, at, LETTER, Anchor::Middle)
    }
}

/// The line through the middle of some words.
fn midline(text: &Text) -> [DVec2; 2] {
    let [a, b, c, d] = text.corners();
    [a.midpoint(d), b.midpoint(c)]
}
