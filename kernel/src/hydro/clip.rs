//! The part of a flat or quadratic triangle that lies below a plane.
//!
//! A plane parts one corner from the other two, so only the triangle at that corner is integrated.
//! Its sides end at the exact crossings, which neighbours share, so the section has no gaps.

use glam::{DVec3, Vec3Swizzles, dvec3};

use super::element::{Element, Sums};

/// A curved triangle is cut along one parabola if its sides rise from their chords by less than this
/// share of the heights that it spans. The error in area goes as the cube of that share.
const NEARLY_LINEAR: f64 = 1.0 / 32.0;

/// A stretch of a section. Stretches run anticlockwise about the plane's normal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) ends: [DVec3; 2],
    /// From the middle of the chord to the middle of the parabola, unless it is straight.
    pub(super) bulge: Option<DVec3>,
}

/// The plane `up·p = level`. Stretches go to `cut`, and sums are worked out only if `WANTED`.
pub(super) struct Clip<const WANTED: bool, F> {
    pub(super) up: DVec3,
    pub(super) level: f64,
    pub(super) cut: F,
}

impl<const WANTED: bool, F: FnMut(Stretch)> Clip<WANTED, F> {
    /// The sums below the plane of a flat triangle whose own are `whole`.
    #[inline]
    pub(super) fn flat(&mut self, corners: &[DVec3; 3], whole: &Sums) -> Sums {
        let heights = self.heights(corners);
        let Some([i, j, k]) = lone_corner_first(heights) else {
            return if WANTED && heights.x < 0.0 { *whole } else { Sums::default() };
        };
        let (a, heights) = (corners[i], heights.to_array());
        let share = |other: usize| heights[i] / (heights[i] - heights[other]);
        let (s, t) = (share(j), share(k));
        let (to_b, to_c) = ((corners[j] - a) * s, (corners[k] - a) * t);
        let tip = || {
            let (cone, centre) = (whole.cone * s * t, a + (to_b + to_c) / 3.0);
            let abeam = if whole.skin > 0.0 { centre.y * to_b.cross(to_c).y / 2.0 } else { 0.0 };
            Sums { cone, moment: centre * cone, skin: whole.skin * s * t, abeam }
        };
        let stretch = Stretch { ends: [a + to_b, a + to_c], bulge: None };
        self.parted(heights[i] < 0.0, stretch, tip, || *whole)
    }

    /// The same for a curved one, which is quartered up to `depth` times where the cut bends in it.
    pub(super) fn curved(&mut self, element: &Element, whole: Option<&Sums>, depth: u32) -> Sums {
        let bulges @ [ab, bc, ca] = element.bulges.unwrap_or_default();
        let whole = || whole.copied().unwrap_or_else(|| element.sums());
        let heights = self.heights(&element.corners);
        let lifts = dvec3(self.up.dot(ab), self.up.dot(bc), self.up.dot(ca));
        // The three bulges together act with a weight of at most 4/3.
        let lowest = heights.min_element() + lifts.min_element().min(0.0) * (4.0 / 3.0);
        let highest = heights.max_element() + lifts.max_element().max(0.0) * (4.0 / 3.0);
        if lowest >= 0.0 || highest < 0.0 {
            return if WANTED && highest < 0.0 { whole() } else { Sums::default() };
        }
        let is_plain = lifts.abs().max_element() <= NEARLY_LINEAR * (highest - lowest)
            && !(0..3).any(|k| dips(heights[k], heights[(k + 1) % 3], lifts[k]));
        if !is_plain && depth > 0 {
            let quarters = element.quarters(bulges);
            let below = quarters.iter().map(|quarter| self.curved(quarter, None, depth - 1));
            return below.fold(Sums::default(), |sum, part| sum + part);
        }
        let Some(order @ [i, j, k]) = lone_corner_first(heights) else {
            return if WANTED && heights.x < 0.0 { whole() } else { Sums::default() };
        };
        let turned = |of: DVec3| dvec3(of[i], of[j], of[k]);
        let point = |at: DVec3| {
            let [a, b, c] = &element.corners;
            let mut weights = [0.0; 3];
            order.iter().zip(at.to_array()).for_each(|(&corner, weight)| weights[corner] = weight);
            let [r, s, t] = weights;
            a * r + b * s + c * t + (ab * (r * s) + bc * (s * t) + ca * (t * r)) * 4.0
        };
        let (heights, lifts) = (turned(heights), turned(lifts));
        let (s, t) =
            (crossing(heights.x, heights.y, lifts.x), crossing(heights.x, heights.z, lifts.z));
        let (on_ab, on_ac) = (dvec3(1.0 - s, s, 0.0), dvec3(1.0 - t, 0.0, t));
        let mut middle = on_ab.midpoint(on_ac);
        if lifts.abs().max_element() <= NEARLY_LINEAR * (highest - lowest) {
            middle = on_plane(middle, heights, lifts);
        }
        let ([from, to], middle) = ([point(on_ab), point(on_ac)], point(middle));
        let middle = middle - self.up * (self.up.dot(middle) - self.level);
        let tip = || {
            let side = |end: DVec3| point(DVec3::X.midpoint(end));
            let corners = [element.corners[i], from, to];
            Element::curved(corners, [side(on_ab), middle, side(on_ac)], element.is_skin).sums()
        };
        let stretch = Stretch { ends: [from, to], bulge: Some(middle - from.midpoint(to)) };
        self.parted(heights.x < 0.0, stretch, tip, whole)
    }

    #[inline]
    fn heights(&self, [a, b, c]: &[DVec3; 3]) -> DVec3 {
        dvec3(self.up.dot(*a), self.up.dot(*b), self.up.dot(*c)) - self.level
    }

    /// Passes on the stretch, which runs as the tip's own side does, and gives the sums below it.
    #[inline]
    fn parted(
        &mut self,
        is_tip_below: bool,
        mut stretch: Stretch,
        tip: impl FnOnce() -> Sums,
        whole: impl FnOnce() -> Sums,
    ) -> Sums {
        // The section closes the solid, so it runs along the cut the other way from what is below.
        if is_tip_below {
            stretch.ends.reverse();
        }
        (self.cut)(stretch);
        match (WANTED, is_tip_below) {
            (false, _) => Sums::default(),
            (true, true) => tip(),
            (true, false) => whole() - tip(),
        }
    }
}

/// The corners in their turn, from the one that is alone on its side of zero.
#[inline]
fn lone_corner_first(heights: DVec3) -> Option<[usize; 3]> {
    match heights.cmplt(DVec3::ZERO).bitmask() {
        0b001 | 0b110 => Some([0, 1, 2]),
        0b010 | 0b101 => Some([1, 2, 0]),
        0b100 | 0b011 => Some([2, 0, 1]),
        _ => None,
    }
}

/// Whether a side, with this lift at its middle, passes through zero and back.
fn dips(from: f64, to: f64, lift: f64) -> bool {
    let is_one_side = (from < 0.0) == (to < 0.0) && (from < 0.0) == (lift > 0.0);
    is_one_side && from.abs().sqrt() + to.abs().sqrt() < 2.0 * lift.abs().sqrt()
}

/// How far along a side it passes through zero, given ends on either side of that.
fn crossing(from: f64, to: f64, lift: f64) -> f64 {
    let slope = to - from + 4.0 * lift;
    let root = (slope * slope + 16.0 * lift * from).max(0.0).sqrt().copysign(to - from);
    // Of the two forms of the root, the one in which nothing cancels.
    let along = match slope * root > 0.0 {
        true => -2.0 * from / (slope + root),
        false => (slope - root) / (8.0 * lift),
    };
    if along.is_nan() { 0.0 } else { along.clamp(0.0, 1.0) }
}

/// Barycentric coordinates moved to zero height, by two Newton steps up the slope.
fn on_plane(mut at: DVec3, heights: DVec3, lifts: DVec3) -> DVec3 {
    for _ in 0..2 {
        let height = heights.dot(at) + 4.0 * lifts.dot(at * at.yzx());
        let slope = heights + 4.0 * (lifts * at.yzx() + (lifts * at).zxy());
        let slope = slope - slope.element_sum() / 3.0;
        at -= slope * (height / slope.length_squared());
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_area_beyond_a_level_goes_as_the_square_of_its_distance_from_the_apex() {
        let mut corners = [DVec3::ZERO, dvec3(1.0, -1.0, 0.0), dvec3(1.0, 1.0, 0.0)];
        for step in 0..21 {
            corners.rotate_left(1);
            let (level, whole) =
                (f64::from(step / 3 - 1) / 4.0, Element::flat(corners, true).sums());
            let near_apex = level.clamp(0.0, 1.0).powi(2);
            for (sign, expected) in [(1.0, near_apex), (-1.0, 1.0 - near_apex)] {
                let cut = |Stretch { ends: [from, to], .. }| {
                    assert_eq!((from.y - to.y) * sign, 2.0 * level);
                };
                let mut clip = Clip::<true, _> { up: DVec3::X * sign, level: level * sign, cut };
                assert_eq!(clip.flat(&corners, &whole).skin, expected);
            }
        }
    }
}
