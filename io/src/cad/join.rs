//! Curves end to end.

use glam::DVec3;
use hullform_kernel::Bounds;
use hullform_kernel::nurbs::{Curve, Knots, NurbsError};

/// The longest side of the box round the curves' control points.
pub(super) fn size_of<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> f64 {
    let points = curves.into_iter().flat_map(|curve| curve.points().iter().copied());
    Bounds::of(points).map_or(0.0, Bounds::size)
}

/// The same for the control points of a surface.
pub(super) fn size_of_net(points: &[DVec3]) -> f64 {
    Bounds::of(points.iter().copied()).map_or(0.0, Bounds::size)
}

/// One curve for each run of pieces that follow one another without a gap.
pub(super) fn joined_runs(pieces: &[Curve]) -> Result<Vec<Curve>, NurbsError> {
    let reach = 1e-6 * size_of(pieces);
    pieces.chunk_by(|a, b| a.end().distance(b.start()) <= reach).map(joined).collect()
}

/// The exact curve made of pieces that each start where the last ended. Their domains are laid
/// end to end.
pub(super) fn joined(pieces: &[Curve]) -> Result<Curve, NurbsError> {
    if let [only] = pieces {
        return Ok(only.clone());
    }
    let degree = pieces.iter().map(|piece| piece.knots().degree()).max().unwrap_or(1);
    let (mut knots, mut points, mut weights) = (vec![0.0; degree + 1], Vec::new(), Vec::new());
    for piece in pieces {
        let mut piece = piece.clamped()?;
        while piece.knots().degree() < degree {
            piece = piece.elevated()?;
        }
        let (start, reached) = (piece.domain().0, knots[knots.len() - 1]);
        let (values, shared) = (piece.knots().values(), points.len().min(1));
        knots.extend(values[degree + 1..values.len() - 1].iter().map(|t| reached + (t - start)));
        let weight = |index: usize| piece.weights().map_or(1.0, |weights| weights[index]);
        let factor = weights.last().map_or(1.0, |last| last / weight(0));
        weights.extend((shared..piece.points().len()).map(|index| weight(index) * factor));
        points.extend_from_slice(&piece.points()[shared..]);
    }
    knots.push(knots[knots.len() - 1]);
    Curve::new(Knots::new(degree, knots)?, points, unless_all_one(weights))
}

/// The weights, unless they say nothing.
pub(super) fn unless_all_one(weights: Vec<f64>) -> Option<Vec<f64>> {
    weights.iter().any(|&weight| weight != 1.0).then_some(weights)
}

/// The curves as they are, or else from the end of the last to the start of the first.
pub(super) fn directed(curves: Vec<Curve>, is_forward: bool) -> Vec<Curve> {
    if is_forward { curves } else { curves.iter().rev().map(Curve::reversed).collect() }
}
