//! A polygon with holes, and what is asked of one.

use std::f64::consts::FRAC_PI_2;

use glam::{DAffine2, DVec2};

use crate::Bounds;
use crate::mesh::BoxTree;
use crate::nurbs::distance_to_segment;

/// A closed polygon that does not repeat its first corner.
pub(crate) type Ring = Vec<DVec2>;

/// The anticlockwise outline first, and then the clockwise holes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Region {
    pub(crate) rings: Vec<Ring>,
}

pub(crate) fn sides(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> + '_ {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Positive if the ring runs anticlockwise.
pub(crate) fn signed_area(ring: &[DVec2]) -> f64 {
    sides(ring).map(|[from, to]| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>() / 2.0
}

pub(crate) fn perimeter(ring: &[DVec2]) -> f64 {
    sides(ring).map(|[from, to]| from.distance(to)).sum()
}

/// How many times the ring goes anticlockwise round a point.
pub(crate) fn winding(ring: &[DVec2], point: DVec2) -> i32 {
    let passes = |[from, to]: [DVec2; 2]| match (from.y > point.y, to.y > point.y) {
        (false, true) => i32::from((to - from).perp_dot(point - from) > 0.0),
        (true, false) => -i32::from((to - from).perp_dot(point - from) < 0.0),
        _ => 0,
    };
    sides(ring).map(passes).sum()
}

/// The least and the greatest coordinates.
pub(crate) fn extremes(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    let widen = |[low, high]: [DVec2; 2], point: DVec2| [low.min(point), high.max(point)];
    points.into_iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], widen)
}

/// An anticlockwise rectangle.
pub(crate) fn rectangle(low: DVec2, high: DVec2) -> Ring {
    vec![low, low.with_x(high.x), high, low.with_y(high.y)]
}

/// The share of each of two segments at which they cross.
pub(crate) fn crossing([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<[f64; 2]> {
    let [from, to] = [a, b].map(|end| (d - c).perp_dot(end - c));
    let [other_from, other_to] = [c, d].map(|end| (b - a).perp_dot(end - a));
    let crosses = (from > 0.0) != (to > 0.0) && (other_from > 0.0) != (other_to > 0.0);
    crosses.then(|| [from / (from - to), other_from / (other_from - other_to)])
}

/// Each pair of segments that cross and share no end, with the share of each at which they do.
pub(crate) fn crossings(segments: &[[DVec2; 2]]) -> Vec<([usize; 2], [f64; 2])> {
    let boxed =
        |&[a, b]: &[DVec2; 2]| Bounds { min: a.min(b).extend(0.0), max: a.max(b).extend(0.0) };
    let boxes: Vec<Bounds> = segments.iter().map(boxed).collect();
    let (tree, mut found) = (BoxTree::new(&boxes), Vec::new());
    for (first, &own) in segments.iter().enumerate() {
        tree.near(boxes[first], |second| {
            let other = segments[second];
            let follows = own[1] == other[0] || own[0] == other[1];
            if first < second && !follows && boxes[first].overlaps(boxes[second]) {
                found.extend(crossing(own, other).map(|shares| ([first, second], shares)));
            }
        });
    }
    found
}

/// The line without the points that move it by less than `slack` (Douglas and Peucker, 1973).
pub(crate) fn thinned(line: &[DVec2], slack: f64) -> Vec<DVec2> {
    let mut kept: Vec<DVec2> = line.first().copied().into_iter().collect();
    let mut spans = if line.len() > 1 { vec![(0, line.len() - 1)] } else { Vec::new() };
    while let Some((from, to)) = spans.pop() {
        let [start, end] = [from, to].map(|at| line[at].extend(0.0));
        let strays =
            (from + 1..to).map(|at| (distance_to_segment(line[at].extend(0.0), start, end), at));
        match strays.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|worst| worst.0 > slack) {
            Some((_, at)) => spans.extend([(at, to), (from, at)]),
            None => kept.push(line[to]),
        }
    }
    kept
}

/// A ring thinned from its furthest corner, which is surely to be kept.
pub(crate) fn thinned_ring(ring: &[DVec2], slack: f64) -> Ring {
    let reach = |at: &usize| ring[*at].distance(ring[0]);
    let start = (0..ring.len()).max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
    let closed: Vec<DVec2> =
        ring.iter().cycle().skip(start).take(ring.len() + 1).copied().collect();
    let mut kept = thinned(&closed, slack);
    kept.pop();
    kept
}

impl Region {
    pub(crate) fn outline(&self) -> &[DVec2] {
        &self.rings[0]
    }

    pub(crate) fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.rings.iter().flat_map(|ring| sides(ring))
    }

    pub(crate) fn area(&self) -> f64 {
        self.rings.iter().map(|ring| signed_area(ring)).sum()
    }

    pub(crate) fn extremes(&self) -> [DVec2; 2] {
        extremes(self.outline().iter().copied())
    }

    /// The least and the greatest coordinates once it is turned by `angle` radians.
    pub(crate) fn extremes_at(&self, angle: f64) -> [DVec2; 2] {
        let turn = DVec2::from_angle(angle);
        extremes(self.outline().iter().map(|&corner| turn.rotate(corner)))
    }

    pub(crate) fn size_at(&self, angle: f64) -> DVec2 {
        let [low, high] = self.extremes_at(angle);
        high - low
    }

    pub(crate) fn contains(&self, point: DVec2) -> bool {
        self.rings.iter().map(|ring| winding(ring, point)).sum::<i32>() > 0
    }

    /// The region turned and moved, but not mirrored.
    pub(crate) fn moved(&self, motion: DAffine2) -> Self {
        let each =
            |ring: &Ring| ring.iter().map(|&corner| motion.transform_point2(corner)).collect();
        Self { rings: self.rings.iter().map(each).collect() }
    }

    /// The stretches inside the region of the line on which the coordinate `axis` is `level`.
    pub(crate) fn spans(&self, axis: usize, level: f64) -> Vec<[f64; 2]> {
        let crossed = self.sides().filter(|[a, b]| (a[axis] > level) != (b[axis] > level));
        let place =
            |[a, b]: [DVec2; 2]| a.lerp(b, (level - a[axis]) / (b[axis] - a[axis]))[1 - axis];
        let mut places: Vec<f64> = crossed.map(place).collect();
        places.sort_by(f64::total_cmp);
        places.as_chunks().0.to_vec()
    }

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
                length > 1e-6 * low.distance(high) && self.contains(middle)
            })
        };
        pieces.retain(is_inside);
        pieces
    }

    /// The convex hull, anticlockwise (Andrew, 1979).
    pub(crate) fn convex_hull(&self) -> Self {
        let mut corners = self.outline().to_vec();
        corners.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mut hull = Vec::new();
        for _ in 0..2 {
            let mut half: Vec<DVec2> = Vec::new();
            for &corner in &corners {
                while half.last_chunk().is_some_and(|&[a, b]| (b - a).perp_dot(corner - a) <= 0.0) {
                    half.pop();
                }
                half.push(corner);
            }
            half.pop();
            hull.append(&mut half);
            corners.reverse();
        }
        Self { rings: vec![hull] }
    }

    /// The turn that lays the longer side of the smallest rectangle round it along x.
    pub(crate) fn levelling_angle(&self) -> f64 {
        let hull = self.convex_hull();
        let angles = hull.sides().map(|[from, to]| -(to - from).to_angle());
        let sizes = angles.map(|angle| (hull.size_at(angle), angle));
        let smallest = sizes.min_by(|a, b| a.0.element_product().total_cmp(&b.0.element_product()));
        smallest
            .map_or(0.0, |(size, angle)| if size.x < size.y { angle + FRAC_PI_2 } else { angle })
    }
}
