//! Lapstrake planks: the bevel at each lap, and how far it lifts the plank that lies on it.
//!
//! A plank touches the moulds along its upper edge, and its lower edge lies on the bevel of the plank
//! before. What is left of that plank's edge holds it off the moulds, and so lengthens that edge.
//! Towards each end a gain sinks it, until the planks are flush.

use std::sync::Arc;

use glam::DVec3;

use super::fit::{Layer, Neighbours};
use super::skin::Piece;
use crate::planar::{distance_to_segment, nearest_on_segment};
use crate::shop::scale::Scale;

/// The length of a gain, in laps.
pub(super) const GAIN: f64 = 12.0;

/// The lap of one plank on another at a station.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lap {
    /// The plank that is bevelled, on its outside along its upper edge.
    pub plank: String,
    /// Where the station crosses that edge.
    pub at: DVec3,
    /// The bevel in degrees.
    pub bevel: f64,
    /// The thickness that is left at the edge.
    pub edge: f64,
}

/// A plank's lower edge as it lies on the plank before.
#[derive(Debug)]
pub(super) struct Landing {
    lower: Vec<[Seat; 2]>,
    upper: Vec<[DVec3; 2]>,
}

#[derive(Clone, Copy, Debug)]
struct Seat {
    point: DVec3,
    /// The index of the piece that it lies on.
    under: usize,
    bevel: f64,
    lift: f64,
}

impl Landing {
    /// The lift of the lower edge nearest to a point, and the distances to the two edges.
    fn beside(&self, point: DVec3) -> (f64, [f64; 2]) {
        let foot = |&[a, b]: &[Seat; 2]| {
            let foot = nearest_on_segment(point, a.point, b.point);
            let share = foot.distance(a.point) / b.point.distance(a.point);
            (a.lift + (b.lift - a.lift) * share, foot.distance(point))
        };
        let (lift, lower) =
            self.lower.iter().map(foot).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        (lift, [lower, distance_to(&self.upper, point)])
    }

    /// How far the plank stands off the drawn surface at a point.
    pub(super) fn lift(&self, point: DVec3) -> f64 {
        let (lift, [lower, upper]) = self.beside(point);
        if lower + upper > 0.0 { lift * upper / (lower + upper) } else { 0.0 }
    }
}

fn distance_to(edges: &[[DVec3; 2]], point: DVec3) -> f64 {
    edges.iter().map(|&[a, b]| distance_to_segment(point, a, b)).fold(f64::MAX, f64::min)
}

/// Lands each plank on the one before it, from the keel up.
pub(super) fn land(pieces: &mut [Piece<'_>], neighbours: &Neighbours, lap: f64, scale: Scale) {
    let girth = |piece: &Piece<'_>| {
        let points = piece.patch.vertices.iter().map(|vertex| scale.up_and_out(vertex.point));
        points.sum::<f64>() / piece.patch.vertices.len() as f64
    };
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    order.sort_by(|&a, &b| girth(&pieces[a]).total_cmp(&girth(&pieces[b])));
    for index in order {
        pieces[index].landing = landing(index, pieces, neighbours, lap, scale).map(Arc::new);
    }
}

fn landing(
    index: usize,
    pieces: &[Piece<'_>],
    neighbours: &Neighbours,
    lap: f64,
    scale: Scale,
) -> Option<Landing> {
    let (piece, normals) = (&pieces[index], pieces[index].patch.vertex_normals());
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    for edge in piece.patch.rim() {
        let ends = edge.map(|at| piece.patch.vertices[at].point);
        let meetings =
            [0, 1].map(|end| neighbours.meeting(piece.stock, ends, end, normals[edge[end]]));
        let side = (ends[0].y - scale.centreplane).signum();
        match meetings {
            [Some(a), Some(b)] if a.lap == Some(Layer::Outer) => {
                lower.push([(ends[0], a), (ends[1], b)])
            }
            // The sheer strake's upper edge has no lap, but it too lies on the moulds.
            _ if (ends[1] - ends[0]).normalize_or_zero().x * side > 0.5 => upper.push(ends),
            _ => {}
        }
    }
    let xs = || lower.iter().flatten().map(|(point, _)| point.x);
    let (aft, fore) = (xs().reduce(f64::min)?, xs().reduce(f64::max)?);
    let seat = |(point, meeting): (DVec3, super::fit::Meeting)| {
        let under = &pieces[meeting.piece];
        let tilt = under.landing.as_ref().map_or(0.0, |own| {
            let (lift, [width, _]) = own.beside(point);
            lift / width.max(lap)
        });
        let (turn, width) = ((meeting.turn - tilt).max(0.0), distance_to(&upper, point).max(lap));
        // Lifting this plank steepens the bevel, which in turn lowers the lift.
        let lift =
            (under.stock.thickness - lap * turn.min(1.5).tan()).max(0.0) / (1.0 + lap / width);
        let gain = ((point.x - aft).min(fore - point.x) / (GAIN * lap)).min(1.0);
        Seat { point, under: meeting.piece, bevel: turn + lift / width, lift: lift * gain }
    };
    let lower = lower.iter().map(|ends| ends.map(seat)).collect();
    (!upper.is_empty()).then_some(Landing { lower, upper })
}

/// The laps at each station.
pub(super) fn at_stations(pieces: &[Piece<'_>], stations: &[f64]) -> Vec<Lap> {
    let mut laps = Vec::new();
    for landing in pieces.iter().filter_map(|piece| piece.landing.as_ref()) {
        laps.extend(stations.iter().filter_map(|&x| {
            let [a, b] =
                landing.lower.iter().find(|[a, b]| (a.point.x <= x) != (b.point.x <= x))?;
            let share = (x - a.point.x) / (b.point.x - a.point.x);
            Some(Lap {
                plank: pieces[a.under].name.clone(),
                at: a.point.lerp(b.point, share).with_x(x),
                bevel: (a.bevel + (b.bevel - a.bevel) * share).to_degrees(),
                edge: a.lift + (b.lift - a.lift) * share,
            })
        }));
    }
    laps
}
