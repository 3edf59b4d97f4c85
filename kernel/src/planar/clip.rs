//! Clips lines to a half-space, a box or a region.
//!
//! A half-space is where a linear function, the height, is not negative.

use glam::DVec2;

use super::point::Point;
use super::{Region, crossing, extremes};

/// A piece of a line shorter than this share of the line's extent is where it grazes the boundary.
const GRAZING: f64 = 1e-6;

/// Where a height that is linear along a segment passes through zero. The heights differ in sign.
#[inline]
pub(crate) fn zero_crossing<P: Point>([from, to]: [P; 2], [at_from, at_to]: [f64; 2]) -> P {
    let share = at_from / (at_from - at_to);
    from * (1.0 - share) + to * share
}

/// The part of a segment in a half-space, given the heights of its ends. `None` if it lies outside,
/// or only touches the boundary from there.
#[inline]
pub(crate) fn clip_segment<P: Point>(ends: [P; 2], heights: [f64; 2]) -> Option<[P; 2]> {
    match heights.map(|height| height >= 0.0) {
        [true, true] => Some(ends),
        [true, false] if heights[0] > 0.0 => Some([ends[0], zero_crossing(ends, heights)]),
        [false, true] if heights[1] > 0.0 => Some([zero_crossing(ends, heights), ends[1]]),
        _ => None,
    }
}

/// The parts of a polyline in a half-space, in order. Each has at least two points.
pub(crate) fn clip_polyline<P: Point>(line: &[P], height: impl Fn(P) -> f64) -> Vec<Vec<P>> {
    let (mut parts, mut continues) = (Vec::<Vec<P>>::new(), false);
    for &ends in line.array_windows() {
        let heights = ends.map(&height);
        let inside = clip_segment(ends, heights);
        match (inside, parts.last_mut()) {
            (Some([_, to]), Some(part)) if continues => part.push(to),
            _ => parts.extend(inside.map(Vec::from)),
        }
        continues = inside.is_some() && heights[1] >= 0.0;
    }
    parts
}

/// The parts of a polyline in the box from `low` to `high`.
pub(crate) fn clip_to_box(line: &[DVec2], low: DVec2, high: DVec2) -> Vec<Vec<DVec2>> {
    let mut parts = clip_polyline(line, |point| point.x - low.x);
    for (axis, level, sign) in [(0, high.x, -1.0), (1, low.y, 1.0), (1, high.y, -1.0)] {
        let height = |point: DVec2| sign * (point[axis] - level);
        parts = parts.iter().flat_map(|part| clip_polyline(part, height)).collect();
    }
    parts
}

impl Region {
    /// The parts of a line that lie inside.
    pub(crate) fn clip(&self, line: &[DVec2]) -> Vec<Vec<DVec2>> {
        let [low, high] = extremes(line.iter().copied());
        let is_near =
            |[a, b]: &[DVec2; 2]| a.min(*b).cmple(high).all() && a.max(*b).cmpge(low).all();
        let near: Vec<[DVec2; 2]> = self.sides().filter(is_near).collect();
        let mut pieces: Vec<Vec<DVec2>> = vec![line.iter().take(1).copied().collect()];
        for &[from, to] in line.array_windows() {
            let shares = near.iter().filter_map(|&side| crossing([from, to], side));
            let mut shares: Vec<f64> = shares.map(|[share, _]| share).collect();
            shares.sort_by(f64::total_cmp);
            for cut in shares.into_iter().map(|share| from.lerp(to, share)) {
                pieces.last_mut().into_iter().for_each(|piece| piece.push(cut));
                pieces.push(vec![cut]);
            }
            pieces.last_mut().into_iter().for_each(|piece| piece.push(to));
        }
        let is_inside = |piece: &Vec<DVec2>| {
            let steps = piece.array_windows().map(|&[a, b]| (a.distance(b), a.midpoint(b)));
            let longest = steps.max_by(|a, b| a.0.total_cmp(&b.0));
            longest.is_some_and(|(length, middle)| {
                length > GRAZING * low.distance(high) && self.contains(middle)
            })
        };
        pieces.retain(is_inside);
        pieces
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;
    use crate::planar::{polyline_length, rectangle};

    #[test]
    fn a_zigzag_is_cut_at_the_level_and_a_touch_leaves_nothing() {
        let at = |x: i32, y: i32| dvec2(x.into(), y.into());
        let line =
            [at(0, 1), at(2, -1), at(3, 0), at(4, -1), at(5, 0), at(6, 1), at(7, 0), at(8, 0)];
        let parts = clip_polyline(&line, |point| point.y);
        assert_eq!(parts, [&[at(0, 1), at(1, 0)], &line[4..]]);
    }

    #[test]
    fn a_box_and_a_region_keep_their_share_of_a_diagonal() {
        let (line, corner) = ([DVec2::splat(-9.0), DVec2::splat(9.0)], dvec2(3.0, 2.0));
        let mut hole = rectangle(dvec2(-1.0, -0.5), dvec2(1.0, 0.5));
        hole.reverse();
        let region = Region { rings: vec![rectangle(-corner, corner), hole] };
        for (parts, count, run) in
            [(clip_to_box(&line, -corner, corner), 1, 4.0), (region.clip(&line), 2, 3.0)]
        {
            let length: f64 = parts.iter().map(|part| polyline_length(part)).sum();
            assert!(parts.len() == count && (length - run * 2_f64.sqrt()).abs() < 1e-14);
        }
    }
}
