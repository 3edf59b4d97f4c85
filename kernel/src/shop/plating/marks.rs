//! What is drawn on a plate: datum lines, stringers, laps, chosen joints and the finished edge.

use glam::{DVec2, DVec3};

use super::blank::Blank;
use super::fit::{Fit, Layer, Neighbours};
use super::laps::{GAIN, Lap};
use super::skin::Role;
use super::{Forming, PlateOptions, forming};
use crate::hull::{Bow, Hull};
use crate::nurbs::Curve;
use crate::planar::{
    end_points, longest_line, offset_polyline, point_along, polyline_length, simplified,
};
use crate::shop::frames::stringers;
use crate::shop::part::Mark;
use crate::shop::scale::Scale;
use crate::shop::skin_map::SkinMap;
use crate::shop::{Datums, MarkKind, Part, ShopError};
use crate::table::Cell;

/// Makes parts of blanks. Its lines are on the hull, and on both of its sides.
pub(super) struct Marker<'a> {
    options: &'a PlateOptions,
    joints: Vec<Vec<DVec3>>,
    /// Each stringer's number and its middle line.
    stringers: Vec<(usize, Vec<DVec3>)>,
    bow: Bow,
    scale: Scale,
}

impl<'a> Marker<'a> {
    pub(super) fn new(
        hull: &Hull,
        options: &'a PlateOptions,
        joints: &[&Curve],
        bow: Bow,
        scale: Scale,
    ) -> Result<Self, ShopError> {
        let centreplane = hull.anatomy()?.centreplane();
        let on_both_sides = |line: Vec<DVec3>| {
            [1.0, -1.0].map(|side| {
                line.iter().map(|at| at.with_y(centreplane + side * at.y.abs())).collect()
            })
        };
        let points = |joint: &&Curve| {
            let ((from, to), steps) = (joint.domain(), 200.max(joint.points().len()));
            let at = |step: usize| joint.point(from + (to - from) * step as f64 / steps as f64);
            let line: Vec<DVec3> =
                (0..=steps).map(|step| at(step) - DVec3::Y * centreplane).collect();
            (polyline_length(&line) > 0.0).then_some(line)
        };
        let stringers = stringers(hull, options.stringers, &options.datums.stations, scale)?;
        let numbered = stringers.into_iter().zip(1..).flat_map(|(stringer, number)| {
            on_both_sides(stringer.iter().map(|at| at.point).collect()).map(|line| (number, line))
        });
        let joints = joints.iter().filter_map(points).flat_map(on_both_sides).collect();
        Ok(Self { options, joints, stringers: numbered.collect(), bow, scale })
    }

    /// The blank cut to fit its neighbours and marked, unless they leave nothing of it.
    pub(super) fn part(
        &self,
        blank: Blank,
        neighbours: &Neighbours,
        laps: &[Lap],
    ) -> (Blank, Fit, Option<Part>) {
        let (options, scale, tolerance) = (self.options, self.scale, self.scale.fine.metres());
        let fit = Fit::new(&blank, neighbours, options);
        let part = fit.region(&blank, tolerance).map(|region| {
            let mut part = Part::new(blank.name.clone(), region, scale.lettering, tolerance);
            part.thickness = blank.stock.thickness;
            part.whole_mut().skin = Some(SkinMap::new(&blank.patch, &blank.flat));
            part.whole_mut().image_of.clone_from(&blank.image_of);
            let depth = options.depths(blank.stock)[1];
            add_datums(&mut part, &blank, &fit, (&options.datums, self.bow), depth, scale);
            if options.shell.is_some_and(|shell| shell.forming(&blank) == Forming::Formed) {
                forming::add_marks(&mut part, &blank, &options.datums, depth, scale);
            }
            if blank.stock.role != Role::Transom && options.shell.is_none() {
                add_joints(&mut part, &blank, &options.joints, &self.joints, scale);
            }
            let width = options.stringers.map_or(0.0, |(_, size)| size.x);
            for (number, line) in &self.stringers {
                add_stringer(&mut part, *number, line, width, scale);
            }
            if let Some(lap) = options.lap {
                add_laps(&mut part, &blank, &fit, (lap, laps), scale);
            }
            part
        });
        (blank, fit, part)
    }
}

/// The lines on a blank where its inner face, `depth` below the drawn one, has a level along an axis.
fn levels(blank: &Blank, axis: usize, depth: f64, scale: Scale) -> impl Fn(f64) -> Vec<Vec<DVec2>> {
    let inner = blank.patch.vertices.iter().zip(blank.patch.vertex_normals());
    let field: Vec<f64> =
        inner.map(|(vertex, normal)| vertex.point[axis] - depth * normal[axis]).collect();
    let bounds = blank.patch.bounds().grown(-scale.gap());
    move |level| {
        // A line along an edge, or a plane that holds the plate, would tell the builder nothing.
        if level <= bounds.min[axis] || level >= bounds.max[axis] {
            return Vec::new();
        }
        let upward = |line: Vec<DVec2>| {
            let mut line = simplified(&line, scale.fine.metres() / 10.0);
            if line[0].y > line[line.len() - 1].y {
                line.reverse();
            }
            line
        };
        blank.patch.contours(&field, level, &blank.flat, &[]).into_iter().map(upward).collect()
    }
}

/// The line carried straight on at both ends.
fn carried_on(mut line: Vec<DVec2>, length: f64) -> Vec<DVec2> {
    if let (&[first, second, ..], &[.., before, last], true) = (&line[..], &line[..], length > 0.0)
    {
        line.insert(0, first + (first - second).normalize_or_zero() * length);
        line.push(last + (last - before).normalize_or_zero() * length);
    }
    line
}

/// Draws the stations, the waterlines and the rulings, and says which way the bow is.
fn add_datums(
    part: &mut Part,
    blank: &Blank,
    fit: &Fit,
    (datums, bow): (&Datums, Bow),
    depth: f64,
    scale: Scale,
) {
    part.caption = "inside face";
    part.forward = Some(blank.gradient(|point| point.x * bow.sign()))
        .filter(|way| way.length() > 0.5)
        .map(DVec2::normalize);
    let stations =
        datums.stations.iter().map(|&x| (0, x, MarkKind::Station(x), datums.station_name(x)));
    let waterlines = datums.levels().map(|(z, name)| (2, z, MarkKind::Waterline(z), name));
    let centreline = (1, scale.centreplane, MarkKind::Centreline, "CL".to_owned());
    let (lines, overhang) =
        ([0, 1, 2].map(|axis| levels(blank, axis, depth, scale)), fit.overhang());
    for (axis, level, kind, name) in stations.chain(waterlines).chain([centreline]) {
        for line in lines[axis](level) {
            part.mark(kind, &carried_on(line, 2.0 * overhang), &name);
        }
    }
    for bend in &blank.bends {
        part.mark(MarkKind::Bend, bend, "");
    }
}

/// Has the plate split straight across, where a station or a drawn line enters and leaves it.
fn add_joints(
    part: &mut Part,
    blank: &Blank,
    stations: &[f64],
    drawn: &[Vec<DVec3>],
    scale: Scale,
) {
    let lines = levels(blank, 0, 0.0, scale);
    let longest = stations.iter().filter_map(|&x| longest_line(lines(x)));
    let mut chords: Vec<[DVec2; 2]> = longest.map(|line| end_points(&line)).collect();
    chords.extend(drawn.iter().filter_map(|line| chord(part, line, scale)));
    let reach = part.size().length();
    let across = |[from, to]: [DVec2; 2]| {
        let way = (to - from).try_normalize()?;
        Some([from - way * reach, to + way * reach])
    };
    part.whole_mut().cuts = chords.into_iter().filter_map(across).collect();
}

/// Where a line of close points on or near the hull enters and leaves a plate, if it crosses it.
fn chord(part: &Part, line: &[DVec3], scale: Scale) -> Option<[DVec2; 2]> {
    let feet = part.whole.skin.as_ref()?.feet(line, scale.size / 100.0);
    let places: Vec<DVec2> = feet.into_iter().flatten().map(|foot| foot.parameters).collect();
    // Points over the next plate fall on this one's rim.
    let mut inside = places.into_iter().filter(|&place| part.region.holds(place, scale.gap()));
    let ends = [inside.next()?, inside.next_back()?];
    let across = carried_on(ends.to_vec(), part.size().length());
    let width: f64 = part.region.clip(&across).iter().map(|run| polyline_length(run)).sum();
    (ends[0].distance(ends[1]) > width / 2.0).then_some(ends)
}

/// Draws both edges of a stringer, from its middle line on the hull.
fn add_stringer(part: &mut Part, number: usize, line: &[DVec3], width: f64, scale: Scale) {
    let Some(skin) = &part.whole.skin else { return };
    let feet = skin.feet(line, scale.gap());
    for run in feet.split(Option::is_none).filter(|run| run.len() > 1) {
        let mut middle: Vec<DVec2> = run.iter().flatten().map(|foot| foot.parameters).collect();
        middle.dedup();
        for (side, name) in [(0.5, format!("stringer {number}")), (-0.5, String::new())] {
            let edge = offset_polyline(&middle, &vec![[side * width; 2]; middle.len() - 1]);
            part.mark(MarkKind::Stringer(number), &edge, &name);
        }
    }
}

/// Draws the laps of a plank, and writes the bevel at each station and where its gains begin.
fn add_laps(part: &mut Part, blank: &Blank, fit: &Fit, (lap, laps): (f64, &[Lap]), scale: Scale) {
    for (layer, line) in fit.lap_lines(blank, lap) {
        let words = if layer == Layer::Inner { "bevel far face" } else { "lap" };
        part.mark(MarkKind::Bevel, &simplified(&line, scale.fine.metres()), words);
        if layer == Layer::Outer {
            continue;
        }
        let gain = (GAIN * lap / polyline_length(&line)).min(0.5);
        for (place, way) in
            [gain, 1.0 - gain].into_iter().filter_map(|share| point_along(&line, share))
        {
            part.mark(
                MarkKind::Bevel,
                &[place + way.perp() * 3.0 * lap, place - way.perp() * lap],
                "gain",
            );
        }
    }
    let Some(skin) = part.whole.skin.clone() else { return };
    let own: Vec<&Lap> = laps
        .iter()
        .filter(|lap| blank.name.strip_prefix(&lap.plank).is_some_and(is_side))
        .collect();
    for side in [1.0, -1.0] {
        let on_side = |at: DVec3| at.with_y(scale.centreplane + side * (at.y - scale.centreplane));
        let points: Vec<DVec3> = own.iter().map(|lap| on_side(lap.at)).collect();
        for (foot, own) in skin.feet(&points, scale.gap()).into_iter().zip(&own) {
            let Some(foot) = foot else { continue };
            let words = format!("{}°", Cell::Number(own.bevel, 0));
            part.label(&words, foot.parameters + DVec2::X * 2.0 * part.lettering, DVec2::X);
        }
    }
}

fn is_side(rest: &str) -> bool {
    ["", " port", " starboard"].contains(&rest)
}

/// The part with a margin all round and spare on its forward and upper edges, and with its finished
/// edge drawn.
pub(super) fn add_spare(mut part: Part, margin: f64, spare: f64) -> Part {
    let (mut grown, tolerance) = (None, part.tolerance);
    if spare > 0.0 {
        let forward = DVec2::X * part.forward.map_or(1.0, |way| way.x.signum());
        grown = part
            .region
            .swept(forward * spare, tolerance)
            .and_then(|own| own.swept(DVec2::Y * spare, tolerance));
    }
    if margin > 0.0 {
        grown = grown.as_ref().unwrap_or(&part.region).offset(margin, tolerance).into_iter().next();
    }
    if let Some(region) = grown {
        for mut points in std::mem::replace(&mut part.region, region).rings {
            points.push(points[0]);
            part.marks.push(Mark { kind: MarkKind::Edge, points, name: String::new() });
        }
    }
    part
}
