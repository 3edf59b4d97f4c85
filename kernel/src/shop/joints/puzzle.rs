//! The teeth of a puzzle joint: round heads on narrow necks, to either side in turn.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DVec2, dvec2};

use super::division::{Cut, Division, Piece};
use crate::planar::{Region, Ring, anticlockwise, distance_to_segment};

/// The radius of a head, of the fillet at its neck, and the distance between teeth, all in laps.
/// With the usual lap on 6 mm plywood, a 10 mm cutter goes round the fillet.
const HEAD: f64 = 0.2;
const FILLET: f64 = 0.12;
const PITCH: f64 = 0.6;

/// The least lap whose teeth a tool of this diameter can go round.
pub(in crate::shop) fn shortest_puzzle(tool: f64) -> f64 {
    tool / (2.0 * FILLET)
}

/// A tooth that stands on y = 0, from left to right. It stops just short of half a lap.
fn tooth() -> Vec<DVec2> {
    let head = dvec2(0.0, 0.49 - HEAD);
    let fillet = dvec2(-((HEAD + FILLET).powi(2) - (head.y - FILLET).powi(2)).sqrt(), FILLET);
    let touching = (head - fillet).to_angle();
    let arc = |centre: DVec2, radius: f64, from: f64, to: f64| {
        (0..10).map(move |step| {
            centre + DVec2::from_angle(from + (to - from) * f64::from(step) / 10.0) * radius
        })
    };
    let left: Vec<DVec2> = arc(fillet, FILLET, -FRAC_PI_2, touching)
        .chain(arc(head, HEAD, touching + PI, FRAC_PI_2))
        .collect();
    let right = left.iter().rev().map(|point| point.with_x(-point.x));
    left.iter().copied().chain([head + DVec2::Y * HEAD]).chain(right).collect()
}

impl Division {
    /// The line that both pieces are cut to, in the cut's own coordinates. It is straight where a
    /// tooth would come near an edge of the part or near another joint.
    fn toothed(&self, index: usize, part: &Region) -> Vec<DVec2> {
        let (cut, lap, tooth) = (&self.cuts[index], self.lap, tooth());
        let others = self.cuts.iter().enumerate().filter(|(other, _)| *other != index);
        let others: Vec<[DVec2; 2]> = others.flat_map(|(_, cut)| cut.spans.clone()).collect();
        let mut line = vec![DVec2::ZERO];
        for span in &cut.spans {
            let [from, to] = span.map(|end| cut.local(end).x);
            let count = ((to - from) / (PITCH * lap) - 0.6).floor().clamp(0.0, 1e4);
            for number in 0..count as u32 {
                let along =
                    from.midpoint(to) + (f64::from(number) - (count - 1.0) / 2.0) * PITCH * lap;
                let side = if number % 2 == 0 { 1.0 } else { -1.0 };
                let head = cut.point(dvec2(along, side * (0.5 - HEAD) * lap));
                let is_clear = |&[a, b]: &[DVec2; 2]| distance_to_segment(head, a, b) > 1.1 * lap;
                if part.holds(head, 1.8 * HEAD * lap) && others.iter().all(is_clear) {
                    line.extend(
                        tooth.iter().map(|at| dvec2(along, 0.0) + *at * dvec2(lap, side * lap)),
                    );
                }
            }
        }
        line.push(DVec2::X * cut.reach());
        line
    }

    /// Cuts each piece of a part back from its whole laps to the teeth.
    pub(super) fn cut_teeth(&mut self, part: &Region) {
        let lines: Vec<_> = (0..self.cuts.len()).map(|index| self.toothed(index, part)).collect();
        for Piece { region, sides } in &mut self.pieces {
            let beyond = |&(index, side): &(usize, f64)| {
                far_side(&self.cuts[index], &lines[index], -side * 0.6 * self.lap)
            };
            let left = region.difference(sides.iter().map(beyond), self.tolerance);
            *region = left.into_iter().next().unwrap_or_else(|| region.clone());
        }
    }
}

/// The anticlockwise ring between a cut's toothed line and a straight one at `distance` to its left.
fn far_side(cut: &Cut, line: &[DVec2], distance: f64) -> Ring {
    let corners = [dvec2(cut.reach(), distance), dvec2(0.0, distance)];
    anticlockwise(line.iter().chain(&corners).map(|&local| cut.point(local)).collect())
}
