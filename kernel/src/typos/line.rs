//! How unevenly a line of points turns.
//!
//! The measure is taken on the direction of the chords and the length along them, so it suits a
//! round bilge or an upright stem as well as a flat run.

use glam::{DVec3, dvec3};

use crate::numerics::median;

/// The three views of a lines plan.
pub(crate) const PLAN: DVec3 = dvec3(1.0, 1.0, 0.0);
pub(crate) const PROFILE: DVec3 = dvec3(1.0, 0.0, 1.0);
pub(crate) const BODY_PLAN: DVec3 = dvec3(0.0, 1.0, 1.0);

/// The highest order of difference, and so how many points on each side a point is judged by.
pub(super) const REACH: usize = 4;
/// Differences start at the second, which is the turn at a point.
const ORDERS: [usize; 3] = [2, 3, 4];
/// The weights on a line that others cross. They were fitted by logistic regression, with those of
/// a table's differences, to slips planted in the offsets of seven hulls.
const CROSSED: Weights = Weights { each: [0.0, 0.0, 0.14], mean: [0.43, 0.0, 0.25], length: 2.7 };
/// The weights on a line that is judged alone, where nothing else repeats what it says.
const ALONE: Weights = Weights { each: [0.25, 0.35, 0.5], mean: [0.0; 3], length: 1.0 };
/// Half of normal noise is within this many deviations.
const MEDIAN_DEVIATIONS: f64 = 0.674;

/// Points that should lie on one smooth curve.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub(super) points: Vec<usize>,
    /// A factor on each coordinate. One that is 0 makes the line a view along that axis.
    pub(super) view: DVec3,
    /// Whether there is nothing else to judge its points by.
    pub(super) is_alone: bool,
    /// For each first point and order, the square of a difference that is too small to matter.
    floors: Vec<[f64; 3]>,
    /// A chord that is not much longer than this is nothing unusual.
    usual_chord: f64,
}

/// What counts toward roughness.
struct Weights {
    /// For each order, the weight of each difference,
    each: [f64; 3],
    /// and that of their mean square, for each difference but one, since one can always be made 0.
    mean: [f64; 3],
    /// The weight of a chord's length.
    length: f64,
}

/// The chords of a few points.
struct Chords {
    lengths: [f64; 2 * REACH],
    /// How far along the line the middle of each is.
    places: [f64; 2 * REACH],
    /// The turns up to each, added up as vectors along their axes.
    angles: [DVec3; 2 * REACH],
}

impl Line {
    /// A line that other lines cross.
    pub(crate) fn crossed(points: Vec<usize>, view: DVec3) -> Self {
        Self { points, view, is_alone: false, floors: Vec::new(), usual_chord: 0.0 }
    }

    /// A line that is judged alone, and by its own noise.
    pub(crate) fn alone(points: Vec<usize>, view: DVec3) -> Self {
        Self { is_alone: true, ..Self::crossed(points, view) }
    }

    /// The standard deviation of the points, by their fourth differences.
    pub(super) fn noise(&self, at: &[DVec3]) -> f64 {
        let size = |run: &[usize]| {
            let chords = Chords::of(run.iter().map(|&point| at[point] * self.view));
            chords.difference(0, REACH).length() / chords.gain(REACH)
        };
        let sizes = self.points.windows(REACH + 1).map(size).filter(|size| size.is_finite());
        median(sizes) / MEDIAN_DEVIATIONS
    }

    /// Takes a difference not to matter if moving the points by `length` at random would give it.
    pub(super) fn set_floor(&mut self, at: &[DVec3], length: f64) {
        let floors = |first: usize| {
            let run = self.points[first..].iter().take(REACH + 1);
            let chords = Chords::of(run.map(|&point| at[point] * self.view));
            ORDERS.map(|order| (length * chords.gain(order)).powi(2))
        };
        self.floors = (0..self.points.len()).map(floors).collect();
        let chords =
            self.points.windows(2).map(|pair| ((at[pair[1]] - at[pair[0]]) * self.view).length());
        self.usual_chord = (2.0 * median(chords)).max(length).max(f64::MIN_POSITIVE);
    }

    /// The roughness of the differences that the point at `place` takes part in, and the point
    /// `without` does not.
    pub(super) fn roughness(
        &self,
        place: usize,
        without: Option<usize>,
        at: impl Fn(usize) -> DVec3,
    ) -> f64 {
        let (start, end) = (place.saturating_sub(REACH), self.points.len().min(place + REACH + 1));
        let chords = Chords::of(self.points[start..end].iter().map(|&point| at(point) * self.view));
        let weights = if self.is_alone { ALONE } else { CROSSED };

        let of_order = |(index, order): (usize, usize)| {
            if weights.each[index] + weights.mean[index] == 0.0 {
                return 0.0;
            }
            let firsts = place.saturating_sub(order)..end.saturating_sub(order).min(place + 1);
            let is_left = |&first: &usize| {
                without.is_none_or(|point| !self.points[first..=first + order].contains(&point))
            };
            let ratios = firsts.filter(is_left).map(|first| {
                chords.difference(first - start, order).length_squared() / self.floors[first][index]
            });
            // Points that coincide have no direction, and say nothing.
            let (mut count, mut sum, mut product) = (0.0, 0.0, 1.0);
            for ratio in ratios.filter(|ratio| ratio.is_finite()) {
                (count, sum, product) = (count + 1.0, sum + ratio, product * (1.0 + ratio));
            }
            let together = if count > 1.0 { (count - 1.0) * f64::ln_1p(sum / count) } else { 0.0 };
            weights.each[index] * f64::ln(product) + weights.mean[index] * together
        };
        // Turns stop growing as a point flies off, but its chords do not.
        let own =
            &chords.lengths[(place - start).saturating_sub(1)..(place + 1).min(end - 1) - start];
        let stretches = own.iter().map(|length| 1.0 + (length / self.usual_chord).powi(2));
        weights.length * stretches.product::<f64>().ln()
            + ORDERS.into_iter().enumerate().map(of_order).sum::<f64>()
    }
}

impl Chords {
    fn of(mut points: impl Iterator<Item = DVec3>) -> Self {
        let zeros = [0.0; 2 * REACH];
        let mut chords = Self { lengths: zeros, places: zeros, angles: [DVec3::ZERO; 2 * REACH] };
        let (mut last, mut before) = (points.next().unwrap_or_default(), DVec3::ZERO);
        for (index, point) in points.enumerate() {
            let (along, length) = (point - last).normalize_and_length();
            chords.lengths[index] = length;
            if index > 0 {
                let turn = before.cross(along).normalize_or(DVec3::X) * before.distance(along);
                chords.angles[index] = chords.angles[index - 1] + turn;
                chords.places[index] =
                    chords.places[index - 1] + length.midpoint(chords.lengths[index - 1]);
            }
            (last, before) = (point, along);
        }
        chords
    }

    /// The divided difference of the directions of `count` chords.
    fn difference(&self, first: usize, count: usize) -> DVec3 {
        let weights = unit_weights(&self.places[first..first + count]);
        self.angles[first..first + count].iter().zip(weights).map(|(&angle, w)| angle * w).sum()
    }

    /// The standard deviation that unit noise gives the difference of the first `count` chords.
    fn gain(&self, count: usize) -> f64 {
        let weights = unit_weights(&self.places[..count]);
        let share =
            |chord: usize| if chord < count { weights[chord] / self.lengths[chord] } else { 0.0 };
        let inner = (0..count).map(|chord| (share(chord + 1) - share(chord)).powi(2));
        (share(0).powi(2) + inner.sum::<f64>()).sqrt()
    }
}

/// The weights of the divided difference at up to five places, scaled to unit length.
#[inline]
pub(crate) fn unit_weights(places: &[f64]) -> [f64; REACH + 1] {
    let mut weights = [0.0; REACH + 1];
    for (index, place) in places.iter().enumerate() {
        let others = places.iter().enumerate().filter(|other| other.0 != index);
        weights[index] = others.map(|(_, other)| place - other).product::<f64>().recip();
    }
    let scale = weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt().recip();
    weights.map(|weight| weight * scale)
}
