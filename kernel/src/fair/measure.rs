//! A table of offsets taken off a hull.

use glam::{DVec2, dvec2};
use rayon::prelude::*;

use super::half_sections::{Pieces, half_sections, off_the_ends};
use super::knuckles::MOST_KNUCKLES;
use super::{FairError, endings};
use crate::hull::{Anatomy, Hull, Inset, LineKind, Side, SkinProbe, Zone};
use crate::model::{GAP, Offset, OffsetKind, Offsets, Station};
use crate::planar::{
    corner_near, distance_to_segment, end_points, nearest_on_segment, offset_polyline,
    polyline_length, simplified, subdivided, turn, zero_crossing,
};
use crate::{Notes, Tolerance, limits};

/// Where a hull is to be measured.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OffsetPlanes {
    /// The x of each station.
    pub stations: Vec<f64>,
    /// The z of each waterline.
    pub waterlines: Vec<f64>,
    /// The half-breadth of each buttock.
    pub buttocks: Vec<f64>,
    /// The thickness to take off, measured along the surface's normal.
    pub plating: f64,
}

/// The inside of the plating is no further than this many thicknesses from a knuckle, as on a bevel
/// of 80 degrees.
const FURTHEST_INSIDE: f64 = 6.0;
/// A station has at least this many sides when the plating is taken off, since the bevel changes
/// along a twisted panel even where the station is straight.
const SIDES_FOR_BEVEL: f64 = 80.0;
/// A knuckle moves by less than this share of the girth from one station to the next.
const MOST_DRIFT: f64 = 0.2;

impl Offsets {
    /// Measures one side of a hull within `tolerance`: the keel, the sheer, any knuckles, the greatest
    /// half-breadth on each waterline and the least height on each buttock, and where the waterlines
    /// and the sheer end. A deck is left out.
    pub fn measure(
        hull: &Hull,
        planes: &OffsetPlanes,
        tolerance: Tolerance,
        notes: &mut Notes,
    ) -> Result<Self, FairError> {
        if !(planes.plating >= 0.0 && planes.plating.is_finite()) {
            return Err(FairError::NotPositive("the plating", planes.plating));
        }
        let [xs, waterlines, buttocks] = [&planes.stations, &planes.waterlines, &planes.buttocks]
            .map(|places| {
                let mut places = places.clone();
                places.sort_by(f64::total_cmp);
                places.dedup();
                places
            });
        let count = xs.len().saturating_mul(waterlines.len() + buttocks.len());
        if count > limits::ENTITIES {
            return Err(FairError::TooManyOffsets(count));
        }
        let anatomy = hull.anatomy()?;
        anatomy.note_left_out(notes);
        let bounds = anatomy.centred_skin()?.bounds();
        let cuts = off_the_ends(&xs, bounds, tolerance);
        let cut = |xs: &[f64]| {
            sections(anatomy, &off_the_ends(xs, bounds, tolerance), planes.plating, tolerance)
        };
        let sections = cut(&xs)?;
        let endings = match waterlines.is_empty() {
            true => Vec::new(),
            false => endings::find(&xs, &sections, &waterlines, bounds, cut)?,
        };
        let on_station = |(&x, pieces)| knuckles(anatomy, x, pieces, planes.plating, tolerance);
        let mut corners: Vec<Vec<DVec2>> = cuts.iter().zip(&sections).map(on_station).collect();
        if !in_columns(&mut corners, &sections) {
            notes.skipped(
                "some stations have a knuckle that runs too short a way to be given a column",
            );
        }
        let mut stations = Vec::new();
        for ((&x, pieces), corners) in xs.iter().zip(&sections).zip(corners) {
            if pieces.is_empty() {
                notes.skipped(format!(
                    "left out the station at x = {x:.3} m, which misses the hull"
                ));
            } else {
                stations.push(Station::new(
                    x,
                    read_off(pieces, [&waterlines, &buttocks], &corners, tolerance.metres()),
                ));
            }
        }
        Ok(Self { endings, ..Self::new(stations) })
    }
}

fn sections(
    anatomy: Anatomy<'_>,
    xs: &[f64],
    plating: f64,
    tolerance: Tolerance,
) -> Result<Vec<Pieces>, FairError> {
    let hull = anatomy.centred_skin()?;
    let outside = half_sections(anatomy, xs, Zone::is_deck, tolerance.scaled(0.5), |curve, _| {
        curve.flatten(tolerance.scaled(0.25))
    })?;
    if plating == 0.0 {
        return Ok(outside);
    }
    let probe = SkinProbe::new(hull, GAP * hull.bounds().size() + 2.0 * tolerance.metres());
    let insets = |x: f64, piece: &[DVec2]| {
        let sides = piece.array_windows().copied();
        if hull.side() != Side::Negative {
            return probe.insets(x, sides, plating);
        }
        let images = sides.map(|[from, to]| [to, from].map(|end| end.with_x(-end.x)));
        probe.insets(x, images, plating).into_iter().map(|[to, from]| [from, to]).collect()
    };
    let knuckle = anatomy.knuckle_angles().facets.to_radians();
    let inside = |(pieces, &x): (Pieces, &f64)| {
        let each = pieces.iter().map(|piece| deduct(piece, knuckle, |piece| insets(x, piece)));
        // So that a knuckle is one point.
        let each = each.map(|piece| simplified(&piece, 0.25 * tolerance.metres()));
        each.filter(|piece| piece.len() >= 2).collect()
    };
    Ok(outside.into_par_iter().zip(xs).map(inside).collect())
}

/// A station less the plating, from where that leaves the centreplane. It has a knuckle where it turns
/// by more than `knuckle` radians.
fn deduct(
    piece: &[DVec2],
    knuckle: f64,
    insets: impl Fn(&[DVec2]) -> Vec<[Inset; 2]>,
) -> Vec<DVec2> {
    let mut piece = subdivided(piece, polyline_length(piece) / SIDES_FOR_BEVEL);
    piece.dedup();
    let mut distances: Vec<[f64; 2]> =
        insets(&piece).into_iter().map(|ends| ends.map(|inset| -inset.distance)).collect();
    // The facets of a mesh differ in bevel, and a step between two would be taken for a knuckle.
    for (side, &[before, at, after]) in piece.array_windows().enumerate() {
        if turn(before, at, after) <= knuckle {
            let mean = distances[side][1].midpoint(distances[side + 1][0]);
            (distances[side][1], distances[side + 1][0]) = (mean, mean);
        }
    }
    let path = offset_polyline(&piece, &distances);
    let first = path.iter().position(|point| point.x >= 0.0).unwrap_or(path.len());
    let start = first
        .checked_sub(1)
        .zip(path.get(first))
        .map(|(before, &at)| zero_crossing([path[before], at], [path[before].x, at.x]).with_x(0.0));
    start
        .into_iter()
        .chain(path[first..].iter().map(|point| point.with_x(point.x.max(0.0))))
        .collect()
}

/// The points of a station at which the hull's knuckles cross it, from the keel up.
fn knuckles(
    anatomy: Anatomy<'_>,
    x: f64,
    pieces: &Pieces,
    plating: f64,
    tolerance: Tolerance,
) -> Vec<DVec2> {
    let reach = anatomy.shell().reach + tolerance.metres();
    let on_station = |outside: DVec2| {
        let feet = pieces.iter().flat_map(|piece| {
            piece
                .array_windows()
                .map(move |&[from, to]| (piece, nearest_on_segment(outside, from, to)))
        });
        let (piece, foot) =
            feet.min_by(|a, b| a.1.distance(outside).total_cmp(&b.1.distance(outside)))?;
        let depth = foot.distance(outside);
        // Inside a hollow knuckle, the nearest point is to one side of the corner.
        let corner = corner_near(piece, foot, reach + depth).map_or(foot, |index| piece[index]);
        let is_at_an_end = end_points(piece).iter().any(|end| end.distance(corner) <= reach);
        (depth <= reach + FURTHEST_INSIDE * plating && !is_at_an_end).then_some(corner)
    };
    let crossings = anatomy.corners_at(LineKind::Knuckle, x).into_iter().filter(|at| at.x > 0.0);
    let mut corners: Vec<DVec2> = crossings.filter_map(on_station).collect();
    corners.sort_by(|&a, &b| share_of_girth(pieces, a).total_cmp(&share_of_girth(pieces, b)));
    corners.dedup_by(|a, b| a.distance(*b) <= tolerance.metres());
    corners
}

/// Gives each station one corner for every line of knuckles, or none. Where a station has fewer
/// corners, lines have run together, as the edges of a chine flat do. Returns whether all are kept.
fn in_columns(corners: &mut [Vec<DVec2>], sections: &[Pieces]) -> bool {
    let stations_with = |count: usize| corners.iter().filter(|own| own.len() == count).count();
    let lines = (1..=MOST_KNUCKLES)
        .rev()
        .find(|&count| 5 * stations_with(count) >= corners.len())
        .unwrap_or(0);
    let found = corners.to_vec();
    let Some(start) = found.iter().position(|own| own.len() == lines) else {
        corners.iter_mut().for_each(Vec::clear);
        return found.iter().all(Vec::is_empty);
    };
    let shares = |station: usize, own: &[DVec2]| -> Vec<f64> {
        own.iter().map(|&corner| share_of_girth(&sections[station], corner)).collect()
    };
    for onward in [(start..found.len()).collect::<Vec<_>>(), (0..start).rev().collect()] {
        let mut last = shares(start, &found[start]);
        for station in onward {
            let (own, places) = (&found[station], shares(station, &found[station]));
            let nearest = |line: &f64| {
                let gaps = places.iter().map(|place| (place - line).abs()).zip(own);
                gaps.filter(|(gap, _)| *gap < MOST_DRIFT)
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .map(|(_, &corner)| corner)
            };
            if own.len() != lines {
                corners[station] =
                    last.iter().map(nearest).collect::<Option<_>>().unwrap_or_default();
            }
            if !corners[station].is_empty() {
                last = shares(station, &corners[station]);
            }
        }
    }
    found.iter().zip(corners).all(|(own, kept)| own.iter().all(|corner| kept.contains(corner)))
}

/// How far round a station one of its points lies, from 0 at the keel to 1 at the sheer.
fn share_of_girth(pieces: &Pieces, point: DVec2) -> f64 {
    let path = pieces.concat();
    let distance = |&side: &usize| distance_to_segment(point, path[side], path[side + 1]);
    let side = (0..path.len() - 1).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    (polyline_length(&path[..=side]) + path[side].distance(point)) / polyline_length(&path)
}

fn read_off(
    pieces: &Pieces,
    [waterlines, buttocks]: [&[f64]; 2],
    corners: &[DVec2],
    slack: f64,
) -> Vec<Offset> {
    let path: Vec<DVec2> = pieces.concat();
    let (keel, sheer) = (path[0], path[path.len() - 1]);
    let crossings = |axis: usize, level: f64| {
        let sides = pieces.iter().flat_map(|piece| piece.windows(2));
        sides.filter_map(move |pair| {
            let (a, b) = (pair[0][axis] - level, pair[1][axis] - level);
            // A waterline along a flat bottom meets it at its outer edge.
            let touches = |end: DVec2| (end[axis] - level).abs() <= slack * 0.05;
            if a * b < 0.0 {
                Some(zero_crossing([pair[0], pair[1]], [a, b]))
            } else {
                [pair[1], pair[0]].into_iter().find(|&end| touches(end))
            }
        })
    };
    let mut found: Vec<(DVec2, OffsetKind)> =
        corners.iter().map(|&corner| (corner, OffsetKind::Knuckle)).collect();
    for &z in waterlines {
        let widest = crossings(1, z).map(|point| point.x).reduce(f64::max);
        found.push((
            dvec2(widest.unwrap_or(0.0), z),
            widest.map_or(OffsetKind::Outside, |_| OffsetKind::Waterline),
        ));
    }
    for &y in buttocks {
        found.extend(
            crossings(0, y)
                .map(|point| point.y)
                .reduce(f64::min)
                .map(|z| (dvec2(y, z), OffsetKind::Buttock)),
        );
    }
    found.sort_by(|a, b| a.0.y.total_cmp(&b.0.y).then(a.0.x.total_cmp(&b.0.x)));
    // The edges of a chine flat may be at one height, so knuckles keep their order round the girth.
    let places = found.iter_mut().filter(|(_, kind)| *kind == OffsetKind::Knuckle);
    places.zip(corners).for_each(|(place, &corner)| place.0 = corner);
    let all =
        [(keel, OffsetKind::Keel)].into_iter().chain(found).chain([(sheer, OffsetKind::Sheer)]);
    all.map(|(point, kind)| Offset::new(point.x, point.y, kind)).collect()
}
