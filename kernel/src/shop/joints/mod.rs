//! Cuts a part that is larger than a sheet into pieces, with straight butt or scarf joints.

use glam::DVec2;

use super::stock::{Grain, Room};
use super::{MarkKind, Part, ShopError};
use crate::limits;
use crate::planar::{Region, rectangle};

/// A part cut across at some x, and each length that is still too wide cut along at some y.
struct Plan {
    columns: Vec<f64>,
    /// Each piece of each length, with the index of its length and where it is to be cut along.
    lengths: Vec<(usize, Region, Vec<f64>)>,
}

struct Splitter {
    room: Room,
    scarf: f64,
    tolerance: f64,
}

/// The pieces of a part, as few as were found to fit the room; the part itself if it fits.
pub(super) fn split(part: &Part, room: Room, scarf: f64) -> Result<Vec<Part>, ShopError> {
    if !room.angles(&part.region).is_empty() {
        return Ok(vec![part.clone()]);
    }
    let splitter = Splitter { room, scarf, tolerance: part.tolerance };
    let (upright, turned) = (room.size, DVec2::new(room.size.y, room.size.x));
    let cells = match room.grain {
        Some(Grain::X) => vec![upright],
        Some(Grain::Y) => vec![turned],
        None if upright.x < upright.y => vec![turned, upright],
        None => vec![upright, turned],
    };
    let count = |cell: DVec2| ((part.size() - scarf) / (cell - scarf)).ceil().max(DVec2::ONE);
    if cells.iter().any(|&cell| count(cell).element_product() > limits::LIST_LENGTH as f64) {
        return Err(ShopError::TooManyPieces { part: part.name.clone() });
    }
    // A curved plate may need fewer pieces if its lengths are shorter than they could be.
    let plans = (0..3).flat_map(|extra| cells.iter().map(move |&cell| (cell, extra)));
    let plans = plans.map(|(cell, extra)| splitter.plan(&part.region, cell, extra));
    let fewest = plans
        .min_by_key(|plan| plan.lengths.iter().map(|(.., rows)| rows.len() + 1).sum::<usize>());
    let mut pieces = fewest.map_or_else(Vec::new, |plan| splitter.carry_out(part, plan));
    let total = pieces.len();
    for (piece, number) in pieces.iter_mut().zip(1..) {
        piece.name = format!("{} ({number} of {total})", part.name);
    }
    Ok(pieces)
}

fn point(axis: usize, level: f64, across: f64) -> DVec2 {
    if axis == 0 { DVec2::new(level, across) } else { DVec2::new(across, level) }
}

impl Splitter {
    fn plan(&self, region: &Region, cell: DVec2, extra: usize) -> Plan {
        let columns = self.joints(region, 0, cell.x, extra);
        let with_rows = |(index, length): (usize, Region)| {
            let fits = !self.room.angles(&length).is_empty();
            let rows = if fits { Vec::new() } else { self.joints(&length, 1, cell.y, 0) };
            (index, length, rows)
        };
        Plan { lengths: self.bands(region, 0, &columns).map(with_rows).collect(), columns }
    }

    /// The levels along an axis that give pieces of equal length, no longer than `most`.
    fn joints(&self, region: &Region, axis: usize, most: f64, extra: usize) -> Vec<f64> {
        let [low, high] = region.extremes().map(|corner| corner[axis]);
        let net = high - low - self.scarf;
        let count = (net / (most - self.scarf)).ceil().max(1.0) as usize + extra;
        (1..count).map(|joint| low + self.scarf / 2.0 + net * joint as f64 / count as f64).collect()
    }

    /// The pieces between the joints, each with the index of its band.
    fn bands(
        &self,
        region: &Region,
        axis: usize,
        joints: &[f64],
    ) -> impl Iterator<Item = (usize, Region)> {
        let [low, high] = region.extremes();
        let (low, high) = (low - (high - low), high + (high - low));
        (0..=joints.len()).flat_map(move |band| {
            let before = band.checked_sub(1).map(|joint| joints[joint] - self.scarf / 2.0);
            let before = before.map(|level| rectangle(low, point(axis, level, high[1 - axis])));
            let after = joints.get(band).map(|level| level + self.scarf / 2.0);
            let after = after.map(|level| rectangle(point(axis, level, low[1 - axis]), high));
            let pieces = region.difference(before.into_iter().chain(after), self.tolerance);
            pieces.into_iter().map(move |piece| (band, piece))
        })
    }

    fn carry_out(&self, part: &Part, plan: Plan) -> Vec<Part> {
        let (mut whole, mut pieces, mut number) = (part.clone(), Vec::new(), 0);
        self.mark_joints(&mut whole, 0, &plan.columns, &mut number);
        for (column, region, rows) in plan.lengths {
            let mut length = whole.within(region);
            self.mark_scarfs(&mut length, 0, &plan.columns, column);
            self.mark_joints(&mut length, 1, &rows, &mut number);
            for (row, region) in self.bands(&length.region, 1, &rows) {
                let mut piece = length.within(region);
                self.mark_scarfs(&mut piece, 1, &rows, row);
                pieces.push(piece);
            }
        }
        pieces
    }

    /// Draws two lines across each joint, with the same name on both of its sides.
    fn mark_joints(&self, part: &mut Part, axis: usize, joints: &[f64], number: &mut usize) {
        let reach = self.scarf / 2.0 + 6.0 * part.lettering;
        for &level in joints {
            *number += 1;
            let spans = part.region.spans(axis, level);
            let places = spans
                .iter()
                .flat_map(|[from, to]| [0.3, 0.7].map(|share| from + (to - from) * share));
            for (across, letter) in places.zip(('a'..='z').cycle()) {
                let at = |beyond: f64| point(axis, level + beyond, across);
                part.mark(MarkKind::Joint, &[at(-reach), at(reach)]);
                for side in [-1.0, 1.0] {
                    let place = at(side * (reach - 3.0 * part.lettering));
                    part.label(&format!("J{number}{letter}"), place, point(axis, 1.0, 0.0));
                }
            }
        }
    }

    /// Draws where a piece's scarfs begin, and says which face is to be planed.
    fn mark_scarfs(&self, piece: &mut Part, axis: usize, joints: &[f64], band: usize) {
        let [low, high] = piece.region.extremes().map(|corner| corner[1 - axis]);
        let before =
            band.checked_sub(1).map(|joint| (joints[joint] + self.scarf / 2.0, "scarf this face"));
        let after = joints.get(band).map(|level| (level - self.scarf / 2.0, "scarf far face"));
        for (level, words) in before.into_iter().chain(after).filter(|_| self.scarf > 0.0) {
            let line = [low, high].map(|across| point(axis, level, across));
            piece.labelled_mark(MarkKind::Joint, &line, words, 0.5);
        }
    }
}
