//! Leaves out the stretches of a section that another piece already covers.

use glam::DVec3;

use crate::Bounds;
use crate::nurbs::{Arc, Trace};

/// The cosine of the turn, about 154 degrees, beyond which a trace has turned back on itself.
const HAIRPIN: f64 = -0.9;

/// Arcs that have been kept, in boxes for quick refusal.
#[derive(Default)]
pub(super) struct Covered {
    groups: Vec<(Bounds, Vec<Arc>)>,
}

impl Covered {
    pub(super) fn add(&mut self, arcs: &[Arc]) {
        for group in arcs.chunks(16) {
            let bounds = Bounds::of(group.iter().flat_map(|arc| [arc.start, arc.middle, arc.end]));
            self.groups
                .extend(bounds.map(|bounds| (bounds.grown(0.01 * bounds.size()), group.to_vec())));
        }
    }

    fn holds(&self, point: DVec3, width: f64) -> bool {
        let spot = Bounds::around(point, width);
        let is_near = |arc: &Arc| {
            let reach = arc.start.distance_squared(arc.end) + width * width;
            arc.middle.distance_squared(point) <= 2.0 * reach && arc.nearest(point).1 <= width
        };
        self.groups.iter().any(|(bounds, arcs)| bounds.overlaps(spot) && arcs.iter().any(is_near))
    }

    /// The parts of a piece that do not run along the kept arcs, within `width` of them.
    ///
    /// A piece that only meets or crosses them comes back whole.
    pub(super) fn uncovered(&self, piece: Trace, width: f64) -> Vec<Trace> {
        let is_covered = |arc: &Arc| {
            [arc.middle, arc.start, arc.end].into_iter().all(|point| self.holds(point, width))
        };
        let flags: Vec<bool> = piece.arcs.iter().map(is_covered).collect();
        if !flags.contains(&true) {
            return vec![piece];
        }
        let (mut parts, mut first) = (vec![Trace::default()], 0);
        let mut follows_overlap = false;
        for run in flags.chunk_by(|a, b| a == b) {
            let mut arcs = piece.arcs[first..first + run.len()].to_vec();
            first += run.len();
            let is_overlap = run[0]
                && (run.len() == flags.len()
                    || arcs.iter().map(Arc::length).sum::<f64>() > 30.0 * width);
            let current = parts.len() - 1;
            if is_overlap {
                if let Some(last) = parts[current].arcs.last_mut() {
                    *last = self.up_to_cover(*last, width);
                }
                parts.push(Trace::default());
            } else {
                if follows_overlap {
                    arcs[0] = self.up_to_cover(arcs[0].reversed(), width).reversed();
                }
                parts[current].arcs.extend(arcs);
            }
            follows_overlap = is_overlap;
        }
        parts.retain(|part| !part.arcs.is_empty());
        parts
    }

    /// The part of an arc before it comes under cover, which its end is.
    fn up_to_cover(&self, arc: Arc, width: f64) -> Arc {
        let (mut open, mut covered) = (0.0_f64, 1.0);
        for _ in 0..24 {
            let middle = open.midpoint(covered);
            *(if self.holds(arc.point(middle), width) { &mut covered } else { &mut open }) = middle;
        }
        Arc { start: arc.start, middle: arc.point(covered / 2.0), end: arc.point(covered) }
    }
}

/// The pieces with every doubled stretch left in only once, in the longest piece that has it.
pub(super) fn without_overlaps(pieces: Vec<Trace>, width: f64) -> Vec<Trace> {
    let mut pieces: Vec<(f64, Trace)> =
        pieces.into_iter().map(|piece| (piece.length(), piece)).collect();
    pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut covered, mut kept) = (Covered::default(), Vec::new());
    for (_, piece) in pieces {
        for part in covered.uncovered(piece, width) {
            covered.add(&part.arcs);
            kept.push(part);
        }
    }
    kept
}

/// A trace cut where it turns back on itself, as the rim of a sliver does at each tip.
pub(super) fn cut_at_hairpins(trace: &Trace, width: f64) -> Vec<Trace> {
    let mut parts = vec![Trace::default()];
    let mut heading: Option<DVec3> = None;
    for &arc in &trace.arcs {
        let chord = arc.end - arc.start;
        if chord.length() > width {
            if heading.is_some_and(|heading| heading.dot(chord.normalize()) < HAIRPIN) {
                parts.push(Trace::default());
            }
            heading = Some(chord.normalize());
        }
        let current = parts.len() - 1;
        parts[current].arcs.push(arc);
    }
    parts
}
