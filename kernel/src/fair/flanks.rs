//! Points that keep a line straight beside a hard turn, as at a chine or at the rake of a barge.
//!
//! A spline through a straight run and a sudden turn bulges between the last two offsets of the run.
//! The harmonic mean of the turns at a chord's ends, as in PPH, gives the rise of an arc that does not.

use glam::{DVec3, dvec3};

use super::batten::{LENGTHWISE, spacing};
use super::samples::{Sample, Source};

/// A turn is sudden if it is this many times the one before it,
const CONTRAST: f64 = 6.0;
/// and of at least this many degrees.
const LEAST_TURN: f64 = 20.0;
/// The standard error of a point, as a share of its chord.
const UNCERTAINTY: f64 = 0.01;
/// A corner between two straight runs is rounded over this share of the chords on either side.
const ROUNDING: f64 = 0.08;

/// A sample half way along each chord of a station or the keel that has a sudden turn at one end.
pub(super) fn guides(line: &[Sample]) -> impl Iterator<Item = Sample> {
    line.array_windows().filter_map(guide)
}

/// Knots in u that let the keel turn sharply at each station that has a straight run on both sides.
/// Across a flat bottom that is broader than `wide`, the turn is a knuckle.
pub(super) fn knots_at_corners(feet: &[Sample], wide: f64) -> Vec<f64> {
    let knots = |&[a, before, own, after, e]: &[Sample; 5]| {
        let (from, to) = (guide(&[a, before, own, after])?, guide(&[before, own, after, e])?);
        let is_straight = |guide: Sample, end: Sample| {
            guide.uncertainty < 2.0 * UNCERTAINTY * spacing(end.point, own.point)
        };
        let rounding = if own.point.y > wide { 0.0 } else { ROUNDING };
        let beside = [before, after].map(|end| own.at.x + rounding * (end.at.x - own.at.x));
        (is_straight(from, before) && is_straight(to, after))
            .then_some([beside[0], own.at.x, beside[1]])
    };
    feet.array_windows().filter_map(knots).flatten().collect()
}

fn guide(four @ [_, from, to, _]: &[Sample; 4]) -> Option<Sample> {
    let scale = dvec3(LENGTHWISE, 1.0, 1.0);
    let [a, b, c, d] = four.map(|sample| sample.point * scale);
    let [before, along, after] = [b - a, c - b, d - c].map(DVec3::try_normalize);
    let turns = [along? - before?, after? - along?];
    let [first, second] = turns.map(DVec3::length);
    let is_sudden = first.max(second) > LEAST_TURN.to_radians().max(CONTRAST * first.min(second));
    let is_free = |sample: &Sample| !sample.is_held.y && sample.point.y > 0.0;
    let is_one_line = from.at.y == to.at.y || is_free(from) && is_free(to);
    if !(is_sudden && is_one_line && from.is_given() && to.is_given()) {
        return None;
    }
    let mean =
        if turns[0].dot(turns[1]) > 0.0 { 2.0 * first * second / (first + second) } else { 0.0 };
    let rise = b.distance(c) * mean / 8.0;
    let inward = (turns[0] + turns[1]).reject_from(along?).normalize_or_zero();
    let point = (b.midpoint(c) - inward * rise) / scale;
    let (uncertainty, at) = (UNCERTAINTY * b.distance(c) + rise, from.at.midpoint(to.at));
    let sample = Sample::new(point, Source::Estimate, uncertainty, at, from.is_held & to.is_held);
    Some(Sample { range: from.range, ..sample })
}
