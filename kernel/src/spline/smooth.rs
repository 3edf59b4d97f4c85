//! Reinsch's smoothing spline.

use super::samples::steps_and_slopes;
use super::{End, Spline, SplineError};
use crate::numerics::{BandedQr, Row};

/// The spline S that minimises ∫S''² + Σ(S(x) - y)²/ρ, on two or more points in order.
///
/// Its second derivatives M solve (B + QᵀρQ) M = Qᵀy, where B gives the integral and Q the jumps in
/// the third derivative; its values are y - ρQM.
pub(super) fn smoothed(
    x: &[f64],
    y: &[f64],
    rho: &[f64],
    ends: [End; 2],
) -> Result<Spline, SplineError> {
    let (steps, slopes) = steps_and_slopes(x, y);
    let last = steps.len();
    let is_periodic = ends[0] == End::Periodic;
    let is_free = [ends[0] != End::Natural, ends[1] != End::Natural];
    // Numbering a loop from both its ends in turn keeps neighbours within the band.
    let unknown = |i: usize| match i {
        _ if is_periodic => Some((2 * (i % last)).min(2 * (last - i % last) - 1)),
        0 if !is_free[0] => None,
        _ if i == last && !is_free[1] => None,
        _ => Some(i - usize::from(!is_free[0])),
    };
    let size = if is_periodic {
        last
    } else {
        last - 1 + usize::from(is_free[0]) + usize::from(is_free[1])
    };
    if size == 0 {
        return Ok(Spline::from_seconds(x, y, &[0.0; 2]));
    }
    let row = |terms: &[(usize, f64)]| {
        Row::<5>::of(terms.iter().filter_map(|&(i, factor)| Some((unknown(i)?, factor))))
    };
    let jump = |i: usize| {
        let third = |interval: Option<usize>, sign: f64| {
            interval.map_or([(i, 0.0); 2], |j| [(j, -sign / steps[j]), (j + 1, sign / steps[j])])
        };
        let wrapped = |j: usize| is_periodic.then_some(j);
        let (after, before) =
            ((i < last).then_some(i).or(wrapped(0)), i.checked_sub(1).or(wrapped(last - 1)));
        row([third(after, 1.0), third(before, -1.0)].as_flattened())
    };
    // The first and last points of a loop are one point, which counts once.
    let rho = |i: usize| {
        if is_periodic && i.is_multiple_of(last) { rho[0].min(rho[last]) } else { rho[i] }
    };
    let rows = (0..=last).flat_map(|i| {
        let bending = (i < last).then(|| {
            let (mean, change) = ((steps[i] / 4.0).sqrt(), (steps[i] / 12.0).sqrt());
            [row(&[(i, mean), (i + 1, mean)]), row(&[(i, change), (i + 1, -change)])]
        });
        let pull =
            (rho(i) > 0.0 && !(is_periodic && i == last)).then(|| jump(i).scaled(rho(i).sqrt()));
        pull.into_iter().chain(bending.into_iter().flatten())
    });
    let qr = if is_periodic { BandedQr::of_unsorted(size, rows) } else { BandedQr::of(size, rows) };

    let outer = |end: End, across: f64| if let End::Slope(slope) = end { slope } else { across };
    let mut turns = vec![0.0; size];
    for (i, unknown) in (0..=last).filter_map(|i| Some((i, unknown(i)?))) {
        let before = if i == 0 { outer(ends[0], slopes[last - 1]) } else { slopes[i - 1] };
        turns[unknown] = if i == last { outer(ends[1], slopes[0]) } else { slopes[i] } - before;
    }
    let solution = qr.solve(qr.solve_transposed(turns));
    let seconds: Vec<f64> =
        (0..=last).map(|i| unknown(i).map_or(0.0, |unknown| solution[unknown])).collect();
    let moved = |i: usize| {
        y[i] - rho(i)
            * jump(i).terms().map(|(unknown, factor)| factor * solution[unknown]).sum::<f64>()
    };
    let spline = Spline::from_seconds(x, &(0..=last).map(moved).collect::<Vec<_>>(), &seconds);
    if slopes_meet(&spline, &slopes) { Ok(spline) } else { Err(SplineError::IllConditioned) }
}

/// The values and the second derivatives are found apart, so any loss of digits shows as kinks.
fn slopes_meet(spline: &Spline, chords: &[f64]) -> bool {
    let steepest = chords.iter().chain(spline.pieces().iter().map(|piece| &piece.coefficients[1]));
    let limit = 1e-3 * steepest.fold(0.0, |most, slope| slope.abs().max(most));
    let kink =
        |pair: &[super::Piece]| (pair[0].about(pair[0].end)[1] - pair[1].coefficients[1]).abs();
    limit.is_finite() && spline.pieces().windows(2).all(|pair| kink(pair) <= limit)
}
