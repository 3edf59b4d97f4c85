//! Fairing with nothing to tune.
//!
//! The line is taken as a random curve whose third derivative is white noise, seen through noise.
//! Restricted maximum likelihood then sets the smoothing, and the same likelihood judges each
//! [`Reading`] of the points: which are blunders, and where the line has a knuckle or a hard turn.
//! The best reading is fitted again with its shape constrained.

mod data;
mod model;
mod runs;
mod search;
mod shape;
mod slips;

use glam::{DAffine3, DMat3, DVec3};

use self::data::{Data, LEAST_NOISE, Reading};
use self::search::Verdict;
use super::classical::three_laps;
use super::parametric::plane_of;
use super::samples::{check_count, spread};
use super::{Fit, Fitter, Piece, Spline, SplineError, Suspect};
use crate::{Bounds, limits};

/// Points (x, y, 0) with x rising.
pub(super) fn function(fitter: &Fitter, points: Vec<DVec3>) -> Result<Fit, SplineError> {
    check_count(points.len(), limits::FAIRED_POINTS)?;
    let (x, mut y): (Vec<f64>, Vec<f64>) = points.iter().map(|point| (point.x, point.y)).unzip();
    y.sort_by(f64::total_cmp);
    // The extremes may be blunders.
    let trim = y.len().div_ceil(12);
    let sizes = [spread(&y[trim..y.len() - trim]), spread(&y), y[0].abs(), 1.0];
    let scale = sizes.into_iter().find(|&size| size > 1e-6 * spread(&y) + 1e-100).unwrap_or(1.0);
    let axes = DMat3::from_cols(DVec3::Y, DVec3::X, DVec3::Z) * scale;
    let to_space = DAffine3::from_mat3_translation(axes, DVec3::Y * y[y.len() / 2]);
    let data =
        Data::function(&x, points.iter().map(|point| (point.y - to_space.translation.y) / scale));
    let verdict = search::best_reading(&data, fitter);
    let shaped = shape::shaped(&data, &verdict, fitter, scale)?;
    let (mut fit, last) = (in_space(&shaped, to_space, x[0], data.unit), x.len() - 1);
    fit.axes = fit.axes[1].ending_at(x[last]).graph();
    (fit.points, fit.parameters) = (points, x);
    fit.suspects = suspects(&fit, &verdict, to_space, true);
    Ok(fit)
}

/// Distinct points along a curve. If it is closed, the last is the first.
pub(super) fn parametric(
    fitter: &Fitter,
    points: Vec<DVec3>,
    is_closed: bool,
) -> Result<Fit, SplineError> {
    check_count(points.len(), limits::FAIRED_POINTS)?;
    let plane = plane_of(&points);
    if fitter.convex && plane.is_none() {
        return Err(SplineError::NotInAPlane);
    }
    let (axes, last) = (plane.unwrap_or(DMat3::IDENTITY), points.len() - 1);
    let scale =
        Bounds::of(points.iter().copied()).map_or(1.0, |bounds| bounds.extent().length() / 2.0);
    let to_space = DAffine3::from_mat3_translation(axes * scale, points[0]);
    let local = |point: &DVec3| axes.transpose() * (*point - points[0]) / scale;
    let data = Data::parametric(points.iter().map(local).collect(), plane.is_some());
    let mut fitter = fitter.clone();
    if is_closed {
        fitter.held.extend([0, last]);
    }
    let verdict = search::best_reading(&data, &fitter);
    let is_smooth_loop = is_closed
        && !has_corner_at_seam(&points)
        && !fitter.knuckles.iter().any(|index| index % last == 0);
    let shaped = if is_smooth_loop {
        let laps = Data { points: three_laps(&data.points), ..data.clone() };
        let verdict = Verdict { reading: verdict.reading.over_three_laps(last), ..verdict.clone() };
        shape::shaped(&laps, &verdict, &fitter.over_three_laps(last), scale)?.middle_lap(last)
    } else {
        shape::shaped(&data, &verdict, &fitter, scale)?
    };
    let unit = data.unit * scale;
    let mut fit = in_space(&shaped, to_space, -shaped.parameters[0] * unit, unit);
    fit.points = points;
    fit.suspects = suspects(&fit, &verdict, to_space, false);
    Ok(fit)
}

fn has_corner_at_seam(points: &[DVec3]) -> bool {
    let lap = points.len() - 1;
    let turn = |i: usize| {
        (points[i] - points[(i + lap - 1) % lap]).angle_between(points[i + 1] - points[i])
    };
    turn(0) > 0.2 + 2.0 * turn(1).max(turn(lap - 1))
}

/// The fit in the caller's units, in which a parameter t becomes `origin + unit * t`.
fn in_space(shaped: &shape::Shaped, to_space: DAffine3, origin: f64, unit: f64) -> Fit {
    let outside = |t: f64| origin + unit * t;
    let axes = [0, 1, 2].map(|axis| {
        let piece = |&([start, end], factors): &([f64; 2], [DVec3; 4])| {
            let mut coefficients = [0, 1, 2, 3].map(|power| {
                to_space.transform_vector3(factors[power])[axis] / unit.powi(power as i32)
            });
            coefficients[0] += to_space.translation[axis];
            Piece { start: outside(start), end: outside(end), coefficients }
        };
        Spline::new(shaped.pieces.iter().map(piece).collect())
    });
    let mut fit =
        Fit::new(axes, Vec::new(), shaped.parameters.iter().copied().map(outside).collect());
    fit.knuckles = shaped.knuckles.iter().copied().map(outside).collect();
    fit.straight_runs = shaped.straight_runs.iter().map(|run| run.map(outside)).collect();
    fit.noise =
        (shaped.noise > 0.1 * LEAST_NOISE).then(|| shaped.noise * to_space.matrix3.x_axis.length());
    fit
}

fn suspects(fit: &Fit, verdict: &Verdict, to_space: DAffine3, is_function: bool) -> Vec<Suspect> {
    let Reading { blunders, .. } = &verdict.reading;
    let axes = if is_function { 1..2 } else { 0..3 };
    let decimals =
        slips::decimals(fit.points.iter().flat_map(|point| axes.clone().map(|axis| point[axis])));
    let suspect = |(&index, &(expected, doubt)): (&usize, &(DVec3, f64))| {
        let (given, expected) = (fit.points[index], to_space.transform_point3(expected));
        // Only the distance across a parametric curve tells, since a point may lie anywhere along it.
        let along = if is_function {
            DVec3::X
        } else {
            fit.derivatives(fit.parameters[index])[1].normalize_or_zero()
        };
        let miss = |point: DVec3| {
            let across = (point - expected).reject_from_normalized(along).length();
            if is_function {
                across
            } else {
                fit.foot(point, fit.parameters[index]).distance(point)
            }
        };
        let window = (3.0 * doubt * to_space.matrix3.x_axis.length()).min(0.25 * miss(given));
        let meant = |axis: usize| {
            let candidates = decimals
                .into_iter()
                .flat_map(move |decimals| slips::candidates(given[axis], decimals));
            candidates.map(move |(value, slip)| {
                (given + DVec3::AXES[axis] * (value - given[axis]), axis, value, slip)
            })
        };
        let candidates = axes.clone().flat_map(meant).filter(|(point, ..)| {
            miss(*point) <= window && point.distance(expected) <= given.distance(expected)
        });
        match candidates.min_by(|a, b| miss(a.0).total_cmp(&miss(b.0))) {
            Some((mut suggested, axis, value, slip)) => {
                suggested[axis] = value;
                Suspect { index, given, suggested, slip: Some(slip) }
            }
            None => Suspect {
                index,
                given,
                suggested: if is_function { expected.with_x(given.x) } else { expected },
                slip: None,
            },
        }
    };
    blunders.iter().zip(&verdict.expected).map(suspect).collect()
}
