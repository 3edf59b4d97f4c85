//! The hull's named lines, known only by what the skin does at each.

use glam::DVec3;

use crate::Tolerance;
use crate::hull::{Hull, Line, LineKind};

/// Finer than this share of the hull's size, the triangles that the lines run on would fill the memory.
const FINEST: f64 = 1e-6;

/// A line along which a hull's skin ends or turns a corner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeLine {
    /// What the skin does there.
    pub kind: EdgeKind,
    /// Points of the line from one end to the other.
    pub points: Vec<DVec3>,
}

/// What the skin does at an [`EdgeLine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeKind {
    /// It ends: at the sheer of a hull with no deck, or round a hole.
    Open,
    /// It turns a corner: at a chine, a transom or the edge of a deck.
    Knuckle,
    /// It ends or turns a corner on the centreplane: at the keel or the stem.
    Centreline,
}

/// The open edges and knuckles of as much of a hull's skin as its model holds, within `tolerance` or a
/// millionth of its size. [`Anatomy::lines`](crate::hull::Anatomy::lines) also says which line each is.
pub fn edge_lines(hull: &Hull, tolerance: Tolerance) -> Vec<EdgeLine> {
    let tolerance = tolerance.scaled((FINEST * hull.bounds().size() / tolerance.metres()).max(1.0));
    let lines = hull.anatomy().and_then(|anatomy| anatomy.lines_within(tolerance));
    let edge = |Line { kind, is_open, points }| {
        let kind = match kind {
            LineKind::Flat => return None,
            LineKind::Profile => EdgeKind::Centreline,
            _ if is_open => EdgeKind::Open,
            _ => EdgeKind::Knuckle,
        };
        Some(EdgeLine { kind, points })
    };
    lines.into_iter().flatten().filter_map(edge).collect()
}
