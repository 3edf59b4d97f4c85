//! A lines plan stops at the sheer, though the model may have a deck.

use glam::DVec3;

use super::loft::Loft;
use super::pen::Ink;
use crate::Bounds;

const SLICES: usize = 256;

/// The pieces of some lines, sorted by the slices of the hull's length that they reach into.
struct Slices {
    bounds: Bounds,
    sides: Vec<Vec<[DVec3; 2]>>,
}

impl Slices {
    fn new<'a>(bounds: Bounds, lines: impl Iterator<Item = &'a Vec<DVec3>>) -> Self {
        let mut slices = Self { bounds, sides: vec![Vec::new(); SLICES] };
        for side in lines.flat_map(|points| points.windows(2)) {
            let (from, to) = (slices.index(side[0].x), slices.index(side[1].x));
            slices.sides[from.min(to)..=from.max(to)]
                .iter_mut()
                .for_each(|slice| slice.push([side[0], side[1]]));
        }
        slices
    }

    fn index(&self, x: f64) -> usize {
        (((x - self.bounds.min.x) / self.bounds.extent().x * SLICES as f64) as usize)
            .min(SLICES - 1)
    }

    /// The highest point of the lines at `x`.
    fn top(&self, x: f64) -> Option<DVec3> {
        let at_x = |&[from, to]: &[DVec3; 2]| {
            let share = (x - from.x) / (to.x - from.x);
            (0.0..=1.0).contains(&share).then(|| from.lerp(to, share))
        };
        self.sides[self.index(x)].iter().filter_map(at_x).max_by(|a, b| a.z.total_cmp(&b.z))
    }
}

/// Draws a deck's edge as the sheer, and takes the deck out of every line but the profile.
pub(super) fn leave_out(loft: &mut Loft) {
    let (bounds, slack) = (loft.bounds, 0.005 * loft.bounds.extent().z);
    let outboard = loft.edges.iter().filter(|(ink, _)| *ink != Ink::Profile);
    let edges = Slices::new(bounds, outboard.map(|(_, points)| points));
    let mut deck_edges = Vec::new();
    // The edge of a deck is a knuckle with no other edge above it.
    for (ink, points) in loft.edges.iter_mut().filter(|(ink, _)| *ink == Ink::Chines) {
        let is_on_top =
            |point: &&DVec3| edges.top(point.x).is_some_and(|top| point.z > top.z - slack);
        let is_high = |point: &&DVec3| point.z > bounds.min.z + 0.3 * bounds.extent().z;
        if 2 * points.iter().filter(is_on_top).filter(is_high).count() > points.len() {
            *ink = Ink::Sheer;
            deck_edges.push(&*points);
        }
    }
    let sheer = Slices::new(bounds, deck_edges.into_iter());
    let is_deck = |side: &[DVec3]| {
        let middle = side[0].midpoint(side[1]);
        sheer
            .top(middle.x)
            .is_some_and(|top| side[0].z.min(side[1].z) > top.z - slack && middle.y < top.y - slack)
    };
    for line in &mut loft.lines {
        let mut pieces: Vec<Vec<DVec3>> = Vec::new();
        for piece in &line.pieces {
            let sides: Vec<(bool, &[DVec3])> =
                piece.windows(2).map(|side| (is_deck(side), side)).collect();
            let kept = sides.chunk_by(|a, b| a.0 == b.0).filter(|run| !run[0].0);
            pieces.extend(kept.map(|run| {
                [run[0].1[0]].into_iter().chain(run.iter().map(|side| side.1[1])).collect()
            }));
        }
        line.pieces = pieces;
    }
}
