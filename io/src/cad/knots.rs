//! Splines with the knots that STEP and Rhino allow: none inside repeated more often than the degree.
//!
//! Other programs drop a face or an edge that breaks this rule. Knots that differ only by round-off
//! break it too, since they are written as one.

use glam::DVec3;
use hullform_kernel::nurbs::{Curve, Direction, Knots, NurbsError, Surface};
use hullform_kernel::{Notes, Tolerance};

use super::join::size_of_net;
use super::{export, failure};
use crate::Error;

/// Knots nearer than this part of the domain differ only by round-off.
const ROUND_OFF: f64 = 1e-11;
/// Weights whose ratios differ by less than this give the same shape.
const SAME_WEIGHT: f64 = 1e-7;

/// Rows of control points, one for each basis function of the knots.
struct Net {
    knots: Knots,
    points: Vec<DVec3>,
    weights: Option<Vec<f64>>,
}

pub(super) fn curve(curve: &Curve, notes: &mut Notes) -> Result<Curve, Error> {
    let curve = export::clamped_curve(curve, notes)?;
    let Net { knots, points, weights } = valid(curve.knots(), curve.points(), curve.weights())?;
    Curve::new(knots, points, weights).map_err(failure::unwritable)
}

pub(super) fn surface(surface: &Surface, notes: &mut Notes) -> Result<Surface, Error> {
    let mut surface = export::clamped_surface(surface, notes)?;
    for _ in 0..2 {
        let net = valid(surface.knots(Direction::U), surface.points(), surface.weights())?;
        let across = surface.knots(Direction::V).clone();
        let mended = Surface::new(net.knots, across, net.points, net.weights);
        surface = mended.map_err(failure::unwritable)?.transposed();
    }
    Ok(surface)
}

fn valid(knots: &Knots, points: &[DVec3], weights: Option<&[f64]>) -> Result<Net, Error> {
    // A span as short as round-off may still carry a part of the shape, and is then kept.
    for round_off in [ROUND_OFF, 0.0] {
        if let Some(net) =
            thinned(knots, points, weights, round_off).map_err(failure::unwritable)?
        {
            return Ok(net);
        }
    }
    Err(Error::unwritable("a spline is torn at a knot, which STEP and .3dm cannot hold")
        .with_help("write IGES, or split it at the tear"))
}

/// The net without its surplus knots and their rows, unless the shape jumps at one of them.
fn thinned(
    knots: &Knots,
    points: &[DVec3],
    weights: Option<&[f64]>,
    round_off: f64,
) -> Result<Option<Net>, NurbsError> {
    let (degree, count, (start, end)) = (knots.degree(), knots.point_count(), knots.domain());
    let width = points.len() / count;
    let size = size_of_net(points);
    let reach = Tolerance::for_curves(size).scaled(0.1).metres();
    let weight = |row: usize, column: usize| weights.map_or(1.0, |all| all[row * width + column]);
    let (mut values, mut is_kept, mut factors) = (Vec::new(), vec![true; count], vec![1.0; count]);
    let mut first = 0;
    for run in knots.values().chunk_by(|a, b| b - a <= round_off * (end - start)) {
        let (is_first, is_last) = (first == 0, first + run.len() == knots.values().len());
        let surplus = run.len().saturating_sub(degree + usize::from(is_first || is_last));
        values.extend(vec![if is_last { end } else { run[0] }; run.len() - surplus]);
        if surplus > 0 {
            // These two rows, and those between them, stand for one point of the shape.
            let (before, after) = (first.max(1) - 1, (first.max(1) - 1 + surplus).min(count - 1));
            let ratio = |column: usize| weight(before, column) / weight(after, column);
            let meets = |column: usize| {
                points[before * width + column].distance(points[after * width + column]) <= reach
                    && (ratio(column) / ratio(0) - 1.0).abs() <= SAME_WEIGHT
            };
            if !(0..width).all(meets) {
                return Ok(None);
            }
            is_kept[before + 1..=after].fill(false);
            factors[after] = ratio(0);
        }
        first += run.len();
    }
    (1..count).for_each(|row| factors[row] *= factors[row - 1]);
    let kept = || (0..points.len()).filter(|index| is_kept[index / width]);
    Ok(Some(Net {
        knots: Knots::new(degree, values)?,
        points: kept().map(|index| points[index]).collect(),
        weights: weights.map(|all| kept().map(|i| all[i] * factors[i / width]).collect()),
    }))
}
