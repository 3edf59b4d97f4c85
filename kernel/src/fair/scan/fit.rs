//! The fit of a surface to a scan, from a first surface through its rough stations.

use glam::DVec3;

use super::Scan;
use crate::fair::FairError;
use crate::fair::fit::Fit;
use crate::fair::loft::{Loft, placed};
use crate::fair::samples::{Sample, Source};
use crate::numerics::quantile;

/// A scanned point is astray if it is further from the surface than this many standard deviations.
const ASTRAY: f64 = 5.0;
/// The net may have one control point for this many scanned points.
const POINTS_PER_CONTROL: usize = 4;

impl Loft<'_> {
    /// Fits a scan, without the points that are astray or on a deck or a transom.
    pub(in crate::fair) fn fit_scan(&mut self, scan: &Scan) -> Result<(), FairError> {
        let points: Vec<DVec3> = scan.points.iter().map(|point| point.at).collect();
        let rough = self.fit.samples.len();
        let (mut reach, mut furthest) = (2.0 * scan.spacing, 0.0);
        // Each surface sorts the points better than the one before it.
        for round in 0..3 {
            let mut samples = placed(&self.fit.surface, &points)
                .into_iter()
                .zip(&scan.points)
                .collect::<Vec<_>>();
            self.fit.samples.truncate(rough);
            if round > 0 {
                move_open_edges(
                    &mut self.fit,
                    samples.iter().map(|own| &own.0),
                    furthest,
                    scan.spacing,
                );
            }
            samples.retain(|(sample, point)| {
                sample.point.distance(sample.foot) < reach && point.may_face(sample.normal())
            });
            self.fit.samples.extend(samples.into_iter().map(|own| own.0));
            self.fit.relax()?;
            furthest = self.furthest();
            reach = furthest.max(0.5 * reach);
        }
        self.most_points = self.fit.samples.len() / POINTS_PER_CONTROL;
        self.refine()?;
        let furthest = self.furthest();
        self.fit.samples.retain(|sample| sample.miss().is_none_or(|miss| miss < furthest));
        self.fit.settle(2)
    }

    /// The distance from the surface beyond which a scanned point is astray.
    fn furthest(&self) -> f64 {
        let deviation = quantile(self.fit.samples.iter().filter_map(Sample::miss), 0.68);
        // What the net cannot follow at a tight turn is still the hull.
        (ASTRAY * deviation).max(1e-3 * self.size.girth())
    }
}

/// Moves the rough samples of the sheer and of a transom's edge out to where the points stop. Those
/// count that are within `slack` of the surface, or of its tangent plane beyond the edge.
fn move_open_edges<'a>(
    fit: &mut Fit,
    points: impl Iterator<Item = &'a Sample>,
    slack: f64,
    spacing: f64,
) {
    let on_skin = points.filter(|own| own.normal().dot(own.point - own.foot).abs() < slack);
    let points: Vec<DVec3> = on_skin.map(|own| own.point).collect();
    let (low, high) = fit.surface.domain();
    for sample in fit
        .samples
        .iter_mut()
        .filter(|sample| sample.is_held.any() && sample.source != Source::Chord)
    {
        let [along, round] = sample.tangents;
        let is_transom =
            sample.is_held.x && sample.point.y > 0.0 && [low.x, high.x].contains(&sample.at.x);
        let across = [
            (sample.at.y == high.y).then(|| round.reject_from(along)),
            is_transom
                .then(|| along.reject_from(round) * if sample.at.x == low.x { -1.0 } else { 1.0 }),
        ];
        let mut moved = sample.foot;
        for outward in across.into_iter().flatten().filter_map(DVec3::try_normalize) {
            let near = points
                .iter()
                .map(|&at| at - sample.foot)
                .filter(|away| away.length() < 4.0 * spacing);
            let mut reaches: Vec<f64> = near.map(|away| away.dot(outward)).collect();
            reaches.sort_by(f64::total_cmp);
            // The furthest may be a stray. The next is on average a quarter of a spacing inside.
            if let [.., next, _] = reaches[..] {
                moved += outward * (next + 0.25 * spacing);
                (sample.point, sample.uncertainty) = (moved, 0.2 * spacing);
            }
        }
    }
}
