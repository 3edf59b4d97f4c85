//! The part of a spline's domain, or of a circle, that a file says is used.

use std::f64::consts::TAU;

use glam::{DVec2, dvec2};
use hullform_kernel::nurbs::{Curve, NurbsError, Surface};

/// A range that is missing (NaN) or empty, or differs only in its last digits, is the whole domain.
fn used((start, end): (f64, f64), from: f64, to: f64) -> (f64, f64) {
    let reach = 1e-6 * (end - start);
    let from = if from > start + reach { from } else { start };
    let to = if to < end - reach { to } else { end };
    if to - from > reach { (from, to) } else { (start, end) }
}

/// The curve from one parameter to another, which may be the lesser.
pub(super) fn part_of(curve: &Curve, from: f64, to: f64) -> Result<Curve, NurbsError> {
    if from > to {
        return Ok(part_of(curve, to, from)?.reversed());
    }
    match used(curve.domain(), from, to) {
        whole if whole == curve.domain() => Ok(curve.clone()),
        (from, to) => curve.between(from, to),
    }
}

/// The least and greatest parameters in use.
pub(super) fn of_surface(surface: &Surface, from: DVec2, to: DVec2) -> (DVec2, DVec2) {
    let (low, high) = surface.domain();
    let [u, v] = [0, 1].map(|axis| used((low[axis], high[axis]), from[axis], to[axis]));
    (dvec2(u.0, v.0), dvec2(u.1, v.1))
}

/// How far past a whole turn, in radians, 2 pi may be written: as 6.29, at the worst.
const TURN_ROUNDED_UP: f64 = 1e-2;
/// Angles nearer than this, in radians, differ only by round-off.
pub(super) const SAME_ANGLE: f64 = 1e-9;

/// The angle anticlockwise from one to another. It is a whole turn if they are the same, or if
/// they are a turn apart but for rounding.
pub(super) fn sweep(from: f64, to: f64) -> f64 {
    let sweep = (to - from).rem_euclid(TAU);
    let is_whole = sweep < SAME_ANGLE || (TAU..=TAU + TURN_ROUNDED_UP).contains(&(to - from));
    if is_whole { TAU } else { sweep }
}
