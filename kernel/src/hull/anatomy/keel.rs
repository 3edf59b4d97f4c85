//! The keel, and how the baseline lies to it.

use glam::DVec3;

use super::Shell;
use crate::hull::Hull;
use crate::mesh::{area_vector, cut_triangle};
use crate::numerics::round_step;
use crate::planar::clip_segment;
use crate::table::trimmed;
use crate::{Bounds, NoteKind, Notes};

/// The keel is looked for within this share of the length from amidships. That holds the deepest
/// point of a rocker, and no sonar dome, skeg or rudder.
const MIDDLE: f64 = 1.0 / 6.0;
/// A baseline within this share of the depth is near the keel, as under a keel that has drag.
const NEAR: f64 = 0.1;
/// What hangs below the baseline is an appendage, such as a bar keel or a fin, if it is nowhere
/// wider than this share of the midship section.
const APPENDAGE: f64 = 0.25;
/// The midship section's width is taken at this many heights.
const LEVELS: u32 = 32;

pub(super) struct Keel {
    /// The z of its lowest point.
    pub(super) lowest: f64,
    /// The z from which the form coefficients' draft is measured.
    pub(super) base: f64,
    /// The box round the midship section.
    amidships: Bounds,
}

impl Keel {
    pub(super) fn new(hull: &Hull, shell: &Shell) -> Self {
        let (bounds, baseline) = (hull.bounds(), hull.baseline());
        let section = Section::new(shell, bounds.centre().x);
        let amidships = Bounds::of(section.sides.iter().flat_map(|side| side.0)).unwrap_or(bounds);
        // The triangles pass a little above the true lowest point.
        let lowest =
            lowest_in_the_middle(shell, bounds).filter(|z| z - bounds.min.z > 2.0 * shell.sag);
        let lowest = lowest.unwrap_or(bounds.min.z);
        let base = if baseline > lowest {
            let widest = |top: f64| section.widest(amidships.min.z, top.min(amidships.max.z));
            if widest(baseline) > APPENDAGE * widest(amidships.max.z) { lowest } else { baseline }
        } else {
            let under = baseline.max(bounds.min.z);
            if lowest - under < NEAR * amidships.extent().z { under } else { lowest }
        };
        Self { lowest, base, amidships }
    }

    pub(super) fn assumed_draft(&self, hull: &Hull, notes: &mut Notes) -> f64 {
        let (low, high) = (self.amidships.min.z.max(self.base), self.amidships.max.z);
        let (depth, baseline) = ((high - low).max(1e-3 * hull.bounds().size()), hull.baseline());
        // It may be drawn up to its waterline and no further.
        let (draft, reason) = if (NEAR * depth..=1.001 * depth).contains(&(baseline - low)) {
            (0.0, "the hull is drawn about its baseline")
        } else {
            let step = round_step(0.075 * depth);
            (
                ((low.midpoint(high) - baseline) / step).round() * step,
                "that is about half the depth",
            )
        };
        let height = trimmed(draft, 4);
        let note = format!(
            "no draft was given, so the design waterline is taken {height} m above the baseline: {reason}"
        );
        notes.record_once(NoteKind::Assumed, note);
        draft
    }
}

fn lowest_in_the_middle(shell: &Shell, bounds: Bounds) -> Option<f64> {
    let (middle, reach) = (bounds.centre().x, MIDDLE * bounds.extent().x);
    let mut lowest = f64::INFINITY;
    for [a, b, c] in shell.skin.corners() {
        for ends in
            [[a, b], [b, c], [c, a]].into_iter().filter(move |[from, to]| from.z.min(to.z) < lowest)
        {
            let clipped = |ends: [DVec3; 2], way: f64| {
                clip_segment(ends, ends.map(|end| reach + way * (end.x - middle)))
            };
            if let Some([from, to]) = clipped(ends, 1.0).and_then(|ends| clipped(ends, -1.0)) {
                lowest = lowest.min(from.z).min(to.z);
            }
        }
    }
    lowest.is_finite().then_some(lowest)
}

/// A station of the skin's triangles.
struct Section {
    /// Each side, and the sign of the y of its outward normal.
    sides: Vec<([DVec3; 2], f64)>,
}

impl Section {
    fn new(shell: &Shell, x: f64) -> Self {
        let side = |corners: [DVec3; 3]| {
            let ends = cut_triangle(corners, corners.map(|corner| corner.x - x))?;
            Some((ends, area_vector(corners).y.signum()))
        };
        Self { sides: shell.skin.corners().filter_map(side).collect() }
    }

    /// The greatest width of hull, not counting water between hulls, from one height to another.
    fn widest(&self, low: f64, high: f64) -> f64 {
        let width = |step: u32| {
            let z = low + (high - low) * (f64::from(step) + 0.5) / f64::from(LEVELS);
            let crossed = self.sides.iter().filter(|([from, to], _)| (from.z > z) != (to.z > z));
            crossed
                .map(|([from, to], sign)| sign * from.lerp(*to, (z - from.z) / (to.z - from.z)).y)
                .sum()
        };
        (0..LEVELS).map(width).fold(0.0, f64::max)
    }
}
