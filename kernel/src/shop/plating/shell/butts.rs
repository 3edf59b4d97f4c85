//! Where the butts of a shell go: in frame planes, clear of the frames, and a sheet's length apart.

use glam::{DVec2, DVec3};

use super::girth::Zone;
use crate::numerics::{interpolate, weighted_quantile};

/// The places for butts are about as far apart as this share of a sheet's length.
const STEP: f64 = 1.0 / 24.0;
/// The last length is at least this share of a sheet's.
const SHORTEST: f64 = 0.25;

/// Every place between `ends` that a butt may have: the middles of even parts of each frame space.
pub(super) fn places([aft, fore]: [f64; 2], frames: &[f64], length: f64) -> Vec<f64> {
    let mut all: Vec<f64> =
        frames.iter().copied().filter(|&x| x > aft && x < fore).chain([aft, fore]).collect();
    all.sort_by(f64::total_cmp);
    let within = |&[from, to]: &[f64; 2]| {
        let count = ((to - from) / (STEP * length)).floor().clamp(2.0, 1e4);
        (0..count as u32).map(move |step| from + (to - from) * (f64::from(step) + 0.5) / count)
    };
    all.array_windows().filter(|[from, to]| to > from).flat_map(within).collect()
}

/// The butts of some zones whose strakes run along one axis, from among `places`. Those `chosen` are kept.
pub(super) fn butts(zones: &[&Zone], places: &[f64], chosen: &[f64], sheet: DVec2) -> Vec<f64> {
    // Before each place, how much longer than the axis a strake is, and how far a butt is off square.
    let mut bins = vec![(Vec::new(), Vec::new()); places.len() + 1];
    let [mut aft, mut fore] = [f64::MAX, f64::MIN];
    for zone in zones {
        for (triangle, gradient) in zone.patch.triangles.iter().zip(&zone.gradients) {
            let along = DVec3::from(zone.patch.points(triangle).map(|point| point[zone.axis]));
            let across = gradient.normalize_or_zero();
            let run = triangle.normals[0].cross(across)[zone.axis].abs().max(0.25);
            let [first, last] = [along.min_element(), along.max_element()]
                .map(|at| places.partition_point(|&own| own < at));
            let area = zone.patch.area_of(triangle) / (last - first + 1) as f64;
            for (lengths, skews) in &mut bins[first..=last] {
                lengths.push((run.recip(), area));
                skews.push((across[zone.axis].abs() / run, area));
            }
            [aft, fore] = [aft.min(along.min_element()), fore.max(along.max_element())];
        }
    }
    let ends: Vec<f64> = [aft]
        .into_iter()
        .chain(places.iter().map(|at| at.clamp(aft, fore)))
        .chain([fore])
        .collect();
    let (mut runs, mut skews) = (vec![0.0], vec![0.0]);
    for ((lengths, own), [from, to]) in bins.into_iter().zip(ends.array_windows()) {
        runs.push(runs[runs.len() - 1] + weighted_quantile(lengths, 0.9).max(1.0) * (to - from));
        skews.push(weighted_quantile(own, 0.9).min(1.0) * sheet.y / 2.0);
    }
    let run = |at: f64| interpolate(&ends, &runs, at);
    let length = |from: f64, to: f64| {
        let skew = |at: f64| interpolate(&ends, &skews, at);
        run(to) - run(from) + skew(from) + skew(to)
    };
    let mut stops: Vec<f64> =
        chosen.iter().copied().filter(|&at| at > aft && at < fore).chain([fore]).collect();
    stops.sort_by(f64::total_cmp);
    let (mut butts, mut start) = (Vec::new(), aft);
    for stop in stops {
        while length(start, stop) > sheet.x {
            let ahead = || places.iter().copied().filter(|&at| at > start && at < stop);
            let fitting = ahead().take_while(|&at| {
                length(start, at) <= sheet.x && run(stop) - run(at) >= SHORTEST * sheet.x
            });
            let Some(butt) = fitting.last().or_else(|| ahead().next()) else { break };
            butts.push(butt);
            start = butt;
        }
        butts.push(stop);
        start = stop;
    }
    butts.pop();
    butts
}
