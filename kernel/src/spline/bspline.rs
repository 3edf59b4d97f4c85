//! Exact conversion to B-splines.

use glam::DVec3;

use super::{Spline, SplineError};
use crate::nurbs::{Curve, Knots};

impl Spline {
    /// The graph (x, y, 0) as a cubic B-spline whose parameter is x. It is the same curve to
    /// round-off, with a knot repeated only where the slope or the curvature jumps.
    pub fn to_curve(&self) -> Result<Curve, SplineError> {
        space_curve(&self.clone().graph())
    }
}

/// The curve whose x, y and z are these splines of one parameter, which share their breaks.
pub(crate) fn space_curve(axes: &[Spline; 3]) -> Result<Curve, SplineError> {
    let pieces = axes[0].pieces();
    let about = |piece: usize, origin: f64| -> [DVec3; 4] {
        let [x, y, z] = axes.each_ref().map(|axis| axis.pieces()[piece].about(origin));
        std::array::from_fn(|power| DVec3::new(x[power], y[power], z[power]))
    };
    let mut breaks = vec![pieces[0].start];
    for (i, pair) in pieces.windows(2).enumerate() {
        let (at, step) = (pair[1].start, pair[0].length().min(pair[1].length()));
        let (before, after) = (about(i, at), about(i + 1, at));
        let round_off = 1e-14 * after[0].length() + 1e-11 * step * after[1].length();
        let jumps = |power: usize| {
            before[power].distance(after[power]) * step.powi(power as i32) > round_off
        };
        let repeats = if jumps(1) { 3 } else { 1 + usize::from(jumps(2)) };
        breaks.extend(std::iter::repeat_n(at, repeats));
    }
    breaks.push(axes[0].domain().1);
    let knots = Knots::clamped(3, &breaks)?;
    // A control point is the blossom, at its three inner knots, of any piece that it acts on. The
    // longest is extrapolated least.
    let blossom = |run: &[f64]| {
        let start = (0..4).max_by(|&a, &b| (run[a + 1] - run[a]).total_cmp(&(run[b + 1] - run[b])));
        let piece = pieces.partition_point(|piece| piece.end <= run[start.unwrap_or(0)]);
        let ([a, b, c, _], before, after) =
            (about(piece, run[2]), run[1] - run[2], run[3] - run[2]);
        a + b * ((before + after) / 3.0) + c * (before * after / 3.0)
    };
    let points = knots.values().windows(5).map(blossom).collect();
    Ok(Curve::new(knots, points, None)?)
}

/// Greville's abscissae: the control values that make a B-spline equal its own parameter.
pub(crate) fn greville(knots: &Knots) -> Vec<f64> {
    let runs = knots.values()[1..].windows(knots.degree()).take(knots.point_count());
    runs.map(|run| run[0] + run.iter().map(|knot| knot - run[0]).sum::<f64>() / run.len() as f64)
        .collect()
}
