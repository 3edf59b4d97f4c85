//! Splits parts at butt, scarf or puzzle joints, and marks the pieces.

mod division;
mod place;
mod puzzle;

use glam::{DVec2, dvec2};

use self::division::Cut;
pub(super) use self::division::Division;
pub(super) use self::place::{Approach, Place};
pub(super) use self::puzzle::shortest_puzzle;
use super::{MarkKind, Part};
use crate::planar::{distance_to_segment, end_points, polyline_length};

/// Where two pieces of a part are joined.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// `J1` and so on in plates, and `K1` and so on in other parts. Both pieces are marked with it.
    pub name: String,
    /// The name of the whole part.
    pub part: String,
    /// How far the pieces lap; zero at a butt.
    pub lap: f64,
    /// The least and the greatest x of its middle line on the hull, if it is in a plate.
    pub x: Option<[f64; 2]>,
    /// How far it runs across the part.
    pub length: f64,
}

/// Whether the laps of any two of a plate's chosen joints would touch.
pub(super) fn are_crowded(part: &Part, lap: f64) -> bool {
    let runs = part.whole.cuts.iter().flat_map(|line| part.region.clip(line));
    let spans: Vec<[DVec2; 2]> = runs.map(|run| end_points(&run)).collect();
    let is_near = |own: [DVec2; 2], [from, to]: [DVec2; 2]| {
        own.iter().any(|&end| distance_to_segment(end, from, to) < lap + 10.0 * part.tolerance)
    };
    let is_crowded = |(index, &own): (usize, &[DVec2; 2])| {
        spans[..index].iter().any(|&other| is_near(own, other) || is_near(other, own))
    };
    part.whole.skin.is_some() && spans.iter().enumerate().any(is_crowded)
}

impl Division {
    /// A part cut at the lines that were chosen for it.
    pub(in crate::shop) fn chosen(part: &Part, lap: f64) -> Self {
        let mut division = Self::whole(&part.region, lap, part.tolerance);
        if let Some(whole) = division.pieces.pop_if(|_| !part.whole.cuts.is_empty()) {
            division.pieces = division.cut(whole, &part.whole.cuts);
        }
        division
    }

    /// Puts the pieces and the joints in order from the least x, on the hull if the part is a plate.
    pub(super) fn sort(&mut self, part: &Part) {
        let rank = |[low, high]: [DVec2; 2]| {
            let middle = low.midpoint(high);
            part.on_hull(middle).map_or(middle.x + 1e-3 * middle.y, |at| at.x)
        };
        self.pieces.sort_by(|a, b| rank(a.region.extremes()).total_cmp(&rank(b.region.extremes())));
        let mut order: Vec<usize> = (0..self.cuts.len()).collect();
        order.sort_by(|&a, &b| rank(self.cuts[a].spans[0]).total_cmp(&rank(self.cuts[b].spans[0])));
        self.cuts = order.iter().map(|&index| self.cuts[index].clone()).collect();
        for (index, _) in self.pieces.iter_mut().flat_map(|piece| &mut piece.sides) {
            *index = order.iter().position(|own| own == index).unwrap_or(*index);
        }
    }

    /// The pieces of a part with their joints marked. Those joints are added to the kit's.
    pub(super) fn carry_out(
        mut self,
        part: &Part,
        is_puzzle: bool,
        joints: &mut Vec<Joint>,
    ) -> Vec<Part> {
        if self.cuts.is_empty() {
            return vec![part.clone()];
        }
        let letter = if part.whole.skin.is_some() { 'J' } else { 'K' };
        let before = joints.iter().filter(|joint| joint.name.starts_with(letter)).count();
        let names: Vec<String> =
            (1..=self.cuts.len()).map(|number| format!("{letter}{}", before + number)).collect();
        joints.extend(
            self.cuts.iter().zip(&names).map(|(cut, name)| cut.joint(part, name, self.lap)),
        );
        if is_puzzle && self.lap > 0.0 {
            self.cut_teeth(&part.region);
        }
        let (total, is_scarf) = (self.pieces.len(), !is_puzzle && self.lap > 0.0);
        let piece = |(own, number): (division::Piece, usize)| {
            let mut piece = part.within(own.region);
            piece.name = format!("{} ({number} of {total})", part.name);
            for (index, side) in own.sides {
                let cut = &self.cuts[index];
                piece.joints.push((cut.line[0], cut.way().perp() * side));
                cut.mark_sights(&mut piece, side, self.lap, &names[index]);
                if is_scarf {
                    let words = if side > 0.0 { "scarf this face" } else { "scarf far face" };
                    let start =
                        [0.0, cut.reach()].map(|at| cut.point(dvec2(at, side * self.lap / 2.0)));
                    piece.mark(MarkKind::Joint, &start, words);
                }
            }
            piece
        };
        std::mem::take(&mut self.pieces).into_iter().zip(1..).map(piece).collect()
    }
}

impl Cut {
    fn joint(&self, part: &Part, name: &str, lap: f64) -> Joint {
        let samples = self.spans.iter().flat_map(|&[from, to]| {
            (0..=8).filter_map(move |step| part.on_hull(from.lerp(to, f64::from(step) / 8.0)))
        });
        Joint {
            name: name.to_owned(),
            part: part.name.clone(),
            lap,
            x: samples.map(|at| [at.x; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            length: self.spans.iter().map(|span| polyline_length(span)).sum(),
        }
    }

    /// Draws two lines across the joint, which run on straight when the pieces lie true.
    fn mark_sights(&self, piece: &mut Part, side: f64, lap: f64, name: &str) {
        let (size, across) = (piece.lettering, self.way().perp() * side);
        let places =
            self.spans.iter().flat_map(|&[from, to]| [0.3, 0.7].map(|at| from.lerp(to, at)));
        for (place, letter) in places.zip(('a'..='z').cycle()) {
            let line = [place - across * lap / 2.0, place + across * (lap / 2.0 + 6.0 * size)];
            piece.mark(MarkKind::Joint, &line, &format!("{name}{letter}"));
        }
    }
}
