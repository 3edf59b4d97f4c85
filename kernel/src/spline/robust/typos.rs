//! One line as the typo finder sees it, and the slips that explain its blunders.

use glam::{DAffine3, DVec3};

use super::data::{Data, LEAST_NOISE};
use super::search::Evaluation;
use crate::spline::{Fit, Fitter, Suspect};
use crate::typos::{self, Digits, Entry, Line, Network, likeliest_slip};

/// The least typo, as a share of the line's size.
const LEAST_TYPO: f64 = 10.0 * LEAST_NOISE;
/// A function is drawn this many times longer than high between each two points, so that no slope
/// is steep and the unit of x plays no part.
const STRETCH: f64 = 10.0;

/// The typos of a function whose points are (x, y, 0) and whose values span `scale`, in order.
pub(super) fn of_function(given: &[DVec3], scale: f64, fitter: &Fitter) -> Vec<usize> {
    let (start, last) = (given[0].x, given.len() - 1);
    let stretch = STRETCH * scale * last as f64 / (given[last].x - start);
    let points: Vec<DVec3> =
        given.iter().map(|own| own.with_x((own.x - start) * stretch)).collect();
    let digits = digits(given, &[1]);
    let entries = (0..=last).map(|index| Entry::new(&points, index, 1, digits));
    search(&points, entries.collect(), scale, fitter)
}

/// The typos of a curve, in order. Its ends may lie anywhere, so are never doubted.
pub(super) fn of_curve(data: &Data, fitter: &Fitter) -> Vec<usize> {
    let points = &data.points;
    let entries =
        |index| (0..data.dimensions).map(move |axis| Entry::new(points, index, axis, None));
    search(points, (1..points.len() - 1).flat_map(entries).collect(), 1.0, fitter)
}

fn digits(points: &[DVec3], axes: &[usize]) -> Option<Digits> {
    let values = points.iter().flat_map(|point| axes.iter().map(|&axis| point[axis]));
    Digits::decimal(&values.collect::<Vec<_>>(), 1.0)
}

fn search(points: &[DVec3], mut entries: Vec<Entry>, scale: f64, fitter: &Fitter) -> Vec<usize> {
    let mut corners = [&[0, points.len() - 1], &fitter.knuckles[..]].concat();
    corners.sort_unstable();
    corners.dedup();
    let line = |ends: &[usize]| Line::alone((ends[0]..=ends[1]).collect(), DVec3::ONE);
    entries
        .retain(|own| !fitter.held.contains(&own.point) && !fitter.knuckles.contains(&own.point));
    let network = Network {
        entries,
        lines: corners.windows(2).map(line).collect(),
        noise: LEAST_NOISE * scale,
        least_typo: LEAST_TYPO * scale,
        ..Network::default()
    };
    let found = typos::find(points, |_| network.clone());
    let mut indices: Vec<usize> = found.iter().map(|typo| typo.point).collect();
    indices.dedup();
    indices
}

/// Each point that the fit left out, with the value that one slip explains, or else the fit's.
pub(super) fn suspects(
    fit: &Fit,
    best: &Evaluation,
    to_space: DAffine3,
    is_function: bool,
) -> Vec<Suspect> {
    let axes: &[usize] = if is_function { &[1] } else { &[0, 1, 2] };
    let digits = digits(&fit.points, axes);
    let suspect = |(&index, &(expected, uncertainty)): (&usize, &(DVec3, f64))| {
        let (given, expected) = (fit.points[index], to_space.transform_point3(expected));
        let with = |axis: usize, value: f64| {
            let mut point = given;
            point[axis] = value;
            point
        };
        // Only the distance across a parametric curve tells, since a point may lie anywhere along it.
        let miss = |point: DVec3| match is_function {
            true => (point.y - expected.y).abs(),
            false if point.distance(expected) > given.distance(expected) => f64::INFINITY,
            false => fit.foot(point, fit.parameters[index]).distance(point),
        };
        let deviation = uncertainty * to_space.matrix3.x_axis.length();
        let slips = axes.iter().filter_map(|&axis| {
            Some((
                axis,
                likeliest_slip(given[axis], digits?, deviation, |value| miss(with(axis, value)))?,
            ))
        });
        let (suggested, slip) = match slips.max_by(|a, b| a.1.1.total_cmp(&b.1.1)) {
            Some((axis, (slip, _))) => (with(axis, slip.meant), Some(slip.name)),
            None if is_function => (with(1, expected.y), None),
            None => (expected, None),
        };
        Suspect { index, given, suggested, slip }
    };
    best.hypothesis.blunders.iter().zip(&best.expected).map(suspect).collect()
}
