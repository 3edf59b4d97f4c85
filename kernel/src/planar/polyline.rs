//! Lengths along a polyline, distances from one, and its simplification.

use glam::DVec2;

use super::point::Point;

pub(crate) fn polyline_length<P: Point>(line: &[P]) -> f64 {
    line.array_windows().map(|&[from, to]| from.distance(to)).sum()
}

/// The longest of some lines; of equal ones, the last.
pub(crate) fn longest_line<L: AsRef<[DVec2]>>(lines: impl IntoIterator<Item = L>) -> Option<L> {
    let length = |line: &L| polyline_length(line.as_ref());
    lines.into_iter().max_by(|a, b| length(a).total_cmp(&length(b)))
}

/// The first and the last point of a line, which must have some.
pub(crate) fn end_points<P: Copy>(line: &[P]) -> [P; 2] {
    [line[0], line[line.len() - 1]]
}

/// The line that is made of segments, each of which starts where the one before ends.
pub(crate) fn polyline_of<P: Copy>(segments: impl IntoIterator<Item = [P; 2]>) -> Vec<P> {
    let mut segments = segments.into_iter();
    let first = segments.next();
    first.into_iter().flatten().chain(segments.map(|[_, to]| to)).collect()
}

/// The point at a share of a line's length, and the line's unit direction there.
pub(crate) fn point_along(line: &[DVec2], share: f64) -> Option<(DVec2, DVec2)> {
    let mut left = polyline_length(line) * share;
    line.array_windows().find_map(|&[from, to]| {
        let (way, step) = (to - from).normalize_and_length();
        left -= step;
        (left <= 0.0).then(|| (to + way * left, way))
    })
}

/// The nearest point of a segment, which may have no length.
pub(crate) fn nearest_on_segment<P: Point>(point: P, from: P, to: P) -> P {
    let along = to - from;
    let fraction = ((point - from).dot(along) / along.dot(along)).clamp(0.0, 1.0);
    if fraction.is_nan() { from } else { from + along * fraction }
}

pub(crate) fn distance_to_segment<P: Point>(point: P, from: P, to: P) -> f64 {
    point.distance(nearest_on_segment(point, from, to))
}

/// The angle in radians by which a line turns at a point, to either side.
pub(crate) fn turn(before: DVec2, at: DVec2, after: DVec2) -> f64 {
    let (from, to) = (at - before, after - at);
    from.perp_dot(to).atan2(from.dot(to)).abs()
}

/// The index of the inner point that best stands for a corner within `reach` of `near`: the one that
/// turns most for its distance.
pub(crate) fn corner_near(line: &[DVec2], near: DVec2, reach: f64) -> Option<usize> {
    let within = line.array_windows().zip(1..).filter(|([_, at, _], _)| at.distance(near) <= reach);
    let scored = within.map(|(&[before, at, after], index)| {
        (turn(before, at, after) / (reach + at.distance(near)), index)
    });
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index)
}

/// The line without the points that move it by no more than `tolerance` (Douglas and Peucker,
/// 1973). Its ends are kept.
pub(crate) fn simplified(line: &[DVec2], tolerance: f64) -> Vec<DVec2> {
    let mut kept: Vec<DVec2> = line.first().copied().into_iter().collect();
    let mut spans = if line.len() > 1 { vec![(0, line.len() - 1)] } else { Vec::new() };
    while let Some((from, to)) = spans.pop() {
        let errors =
            (from + 1..to).map(|at| (distance_to_segment(line[at], line[from], line[to]), at));
        match errors.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|worst| worst.0 > tolerance) {
            Some((_, at)) => spans.extend([(at, to), (from, at)]),
            None => kept.push(line[to]),
        }
    }
    kept
}

/// The line with each side divided evenly into parts no longer than `longest`.
pub(crate) fn subdivided(line: &[DVec2], longest: f64) -> Vec<DVec2> {
    let parts = |&[from, to]: &[DVec2; 2]| {
        let count = (from.distance(to) / longest).ceil().max(1.0);
        (0..count as usize).map(move |part| from + (to - from) * (part as f64 / count))
    };
    line.array_windows().flat_map(parts).chain(line.last().copied()).collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn a_simplified_arc_keeps_its_sag_within_the_tolerance() {
        let arc: Vec<_> = (0..=1024).map(|k| DVec2::from_angle(f64::from(k) / 1024.0)).collect();
        for tolerance in [1e-2, 1e-3, 1e-4, 1e-5] {
            // Halving stops at the first count of equal chords whose sag is small enough.
            let sag = |chords: &usize| 1.0 - (0.5 / *chords as f64).cos();
            let chords = (0..10).map(|k| 1 << k).find(|chords| sag(chords) <= tolerance);
            assert_eq!(Some(simplified(&arc, tolerance).len() - 1), chords);
        }
    }

    #[test]
    fn lengths_and_distances_are_those_of_a_3_4_5_triangle() {
        let line = [DVec2::ZERO, dvec2(3.0, 0.0), dvec2(3.0, 4.0), DVec2::ZERO];
        assert_eq!(polyline_length(&line), 12.0);
        assert_eq!(point_along(&line, 0.5), Some((dvec2(3.0, 3.0), DVec2::Y)));
        assert!((distance_to_segment(line[1], line[2], line[3]) - 2.4).abs() < 1e-15);
        assert_eq!(distance_to_segment(line[2], line[0], line[0]), 5.0);
    }
}
