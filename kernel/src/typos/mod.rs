//! Finds the values that were mistyped, in a table of offsets, in chine lines or in one line.
//!
//! The caller describes its points as a [`Network`]: the lines and differences that are small on a
//! fair shape, and the [`Entry`]s that were typed. An entry is a typo if another value makes the
//! network so much smoother that a mistake is likelier than the shape as given. `docs/typos.md`
//! gives the method.

mod evidence;
mod line;
mod network;
mod search;
mod slips;

use glam::DVec3;

use crate::limits;
use crate::numerics::quantile;

pub(crate) use evidence::{Entry, Typo};
pub(crate) use line::{BODY_PLAN, Line, PLAN, PROFILE, unit_weights};
pub(crate) use network::{Difference, Network};
pub(crate) use search::find;
pub(crate) use slips::{Digits, likeliest_slip};

/// The least typo in a hull's offsets, as a share of its [`girth`].
pub(crate) const LEAST_TYPO: f64 = 2.5e-3;
/// More points than this were measured by a machine, which makes no typos.
const MOST_TYPED: usize = 50_000;

/// Whether the points are lengths, and few enough to have been typed.
pub(crate) fn may_be_typed(points: &[DVec3]) -> bool {
    points.len() <= MOST_TYPED && points.iter().copied().all(limits::is_point)
}

/// A hull's half-beam plus depth, without the extremes of its points, which may be typos.
pub(crate) fn girth(points: &[DVec3]) -> f64 {
    let at = |share: f64, value: fn(&DVec3) -> f64| quantile(points.iter().map(value), share);
    at(0.95, |point| point.y.abs()) + at(0.95, |point| point.z) - at(0.05, |point| point.z)
}
