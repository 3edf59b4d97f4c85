//! Measures of how fair a curve is.

use glam::DVec3;
use serde::Serialize;

use crate::numerics::gauss_legendre;
use crate::nurbs::Curve;

/// Curvature under this share of the greatest has no side.
const NEGLIGIBLE: f64 = 2e-3;
/// A ripple must be this many times as large to be an extremum. Cubics that follow a circle have some.
const RIPPLE: f64 = 5.0;

/// How fair a curve is. Less of each is fairer. Corners add to none of them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fairness {
    /// The integral of the curvature squared along the curve, in one over the unit of length.
    pub bending_energy: f64,
    /// How often the curve changes the side to which it bends.
    pub inflections: usize,
    /// How many peaks and troughs the curvature has between the ends.
    pub curvature_extrema: usize,
}

impl Fairness {
    /// Measures a curve, in a plane or in space.
    pub fn of(curve: &Curve) -> Self {
        let breaks = curve.knots().breaks();
        let gauss = gauss_legendre((200_000 / breaks.len()).clamp(2, 12));
        let (mut bending_energy, mut length) = (0.0, 0.0);
        // The curvature times the unit binormal.
        let mut bends: Vec<DVec3> = Vec::with_capacity(breaks.len() * gauss.len());
        for span in breaks.windows(2) {
            for (share, weight) in &gauss {
                let [_, first, second] = curve.derivatives(span[0] + (span[1] - span[0]) * share);
                let (bend, step) = (
                    first.cross(second) / first.length().powi(3),
                    first.length() * weight * (span[1] - span[0]),
                );
                if bend.is_finite() {
                    bending_energy += bend.length_squared() * step;
                    length += step;
                    bends.push(bend);
                }
            }
        }
        let least = (NEGLIGIBLE * bends.iter().map(|bend| bend.length()).fold(0.0, f64::max))
            .max(1e-6 / length);
        let (mut inflections, mut before) = (0, DVec3::ZERO);
        let signed = bends.iter().map(|&bend| {
            if bend.length() <= least {
                return 0.0;
            }
            inflections += usize::from(bend.dot(before) < 0.0);
            before = bend;
            if inflections % 2 == 0 { bend.length() } else { -bend.length() }
        });
        let curvature_extrema = extrema(signed, RIPPLE * least);
        Self { bending_energy, inflections, curvature_extrema }
    }
}

/// How often values turn back by more than `least`.
fn extrema(values: impl Iterator<Item = f64>, least: f64) -> usize {
    let (mut turns, mut is_rising) = (0, None);
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for value in values {
        (low, high) = (low.min(value), high.max(value));
        let rises = value > low + least && is_rising != Some(true);
        if rises || (value < high - least && is_rising != Some(false)) {
            turns += usize::from(is_rising.is_some());
            (is_rising, low, high) = (Some(rises), value, value);
        }
    }
    turns
}
