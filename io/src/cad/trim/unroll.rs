//! A closed surface with its domain moved, or lengthened, to lie under a face.

use glam::DVec2;
use hullform_kernel::nurbs::{Direction, Edge, Knots, NurbsError, Surface};

use super::TrimError;
use super::project::{Projector, SLACK};
use super::region::range;

/// The most times that a face may wind round, as the flank of a screw's thread does.
pub(super) const MOST_TURNS: usize = 200;
/// The most of a period that a file's uncertainty can account for.
const MOST_UNCERTAIN: f64 = 1e-2;
/// A cut nearer than this part of a period to a knot is made at the knot, to leave no sliver.
const AT_A_KNOT: f64 = 1e-8;

/// The surface with a domain that holds the parameters `from` to `to`, which start inside its own.
/// `outer` is the face's outer boundary, unless it has only holes.
pub(super) fn covering(
    projector: &Projector<'_>,
    (from, to): (DVec2, DVec2),
    outer: Option<&[Edge]>,
) -> Result<Surface, TrimError> {
    let (mut surface, (low, high)) = (projector.surface.clone(), projector.surface.domain());
    for (axis, direction) in [Direction::U, Direction::V].into_iter().enumerate() {
        let (period, slack) = (projector.period[axis], SLACK * projector.period[axis]);
        if period == 0.0 || to[axis] <= high[axis] + slack {
            continue;
        }
        let spare = period - (to - from)[axis];
        let girth = projector.surface.isocurve(direction, low.midpoint(high)[1 - axis]).length();
        // A vertex may miss the seam on either side of the face.
        let allowed = (2.0 * projector.uncertainty / girth).min(MOST_UNCERTAIN) * period;
        let (start, length) = if spare > slack {
            ((from[axis] - spare / 2.0).max(from[axis].midpoint(low[axis])), period)
        } else if -spare <= allowed.max(10.0 * slack) {
            let seam = outer.and_then(|edges| seam_of(edges, axis, from[axis] - spare + slack));
            (seam.unwrap_or(from[axis]), period)
        } else {
            let own = outer.map(range).map_or(0.0, |(from, to)| (to - from)[axis]);
            if own < (to - from)[axis] - slack || own > period * MOST_TURNS as f64 {
                return Err(TrimError::Winding);
            }
            (from[axis], (to - from)[axis])
        };
        surface = match direction {
            Direction::U => unrolled(&surface, start, start + length)?,
            Direction::V => unrolled(&surface.transposed(), start, start + length)?.transposed(),
        };
    }
    Ok(surface)
}

/// Where the longest of the edges stands that keep below `most` along an axis.
fn seam_of(edges: &[Edge], axis: usize, most: f64) -> Option<f64> {
    let ranges = edges.chunks(1).map(range).filter(|(_, to)| to[axis] <= most);
    let length = |(from, to): &(DVec2, DVec2)| (*to - *from)[1 - axis];
    ranges.max_by(|a, b| length(a).total_cmp(&length(b))).map(|(from, _)| from[axis])
}

/// A surface that is closed in u, from `start` to `end`, either of which may be periods away.
fn unrolled(surface: &Surface, start: f64, end: f64) -> Result<Surface, NurbsError> {
    let (low, high) = surface.knots(Direction::U).domain();
    let (period, breaks) = (high - low, surface.knots(Direction::U).breaks());
    let inside = |u: f64| {
        let knot = breaks.iter().find(|&knot| (knot - u).abs() <= AT_A_KNOT * period);
        knot.copied().unwrap_or(u).clamp(low, high)
    };
    let mut whole: Option<Surface> = None;
    for turn in 0..=MOST_TURNS + 1 {
        let offset = period * turn as f64;
        let (from, to) = (inside(start - offset), inside(end - offset));
        if from < to {
            let piece = surface.between(Direction::U, from, to)?;
            whole = Some(followed_by(whole, &piece, offset)?);
        }
    }
    whole.ok_or(NurbsError::EmptyDomain)
}

/// One surface of two that meet along u, once `offset` is added to the knots of the second.
fn followed_by(first: Option<Surface>, next: &Surface, offset: f64) -> Result<Surface, NurbsError> {
    let (along, across) = (next.knots(Direction::U), next.knots(Direction::V).clone());
    let (degree, shared) = (along.degree(), across.point_count());
    let moved = along.values().iter().map(|knot| knot + offset);
    let Some(first) = first else {
        let (points, weights) = (next.points().to_vec(), next.weights().map(<[f64]>::to_vec));
        return Surface::new(Knots::new(degree, moved.collect())?, across, points, weights);
    };
    let knots = first.knots(Direction::U).values();
    let knots = knots[..knots.len() - 1].iter().copied().chain(moved.skip(degree + 1)).collect();
    let weights = first.weights().zip(next.weights()).map(|(first, next)| {
        let factor = first[first.len() - shared] / next[0];
        first.iter().copied().chain(next[shared..].iter().map(|weight| weight * factor)).collect()
    });
    let points = [first.points(), &next.points()[shared..]].concat();
    Surface::new(Knots::new(degree, knots)?, across, points, weights)
}
