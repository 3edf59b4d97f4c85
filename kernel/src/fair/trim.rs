//! The part of a surface on which a function is positive, as trim curves.

use glam::DVec2;

use crate::Tolerance;
use crate::numerics::root_between;
use crate::nurbs::{Curve, Edge, NurbsError};
use crate::planar::turn;
use crate::planar::{Node, marching_squares, signed_area};

/// The boundaries of the largest region in which `inside` is positive, the outer one first, or none
/// if it is positive all over. `lines` are the u and v of a grid fine enough to see every part.
pub(super) fn boundaries(
    inside: &dyn Fn(DVec2) -> f64,
    lines: [&[f64]; 2],
    tolerance: Tolerance,
) -> Result<Vec<Vec<Edge>>, NurbsError> {
    let [us, vs] = lines;
    let values: Vec<f64> =
        us.iter().flat_map(|&u| vs.iter().map(move |&v| inside(DVec2::new(u, v)))).collect();
    if values.iter().all(|&value| value > 0.0) {
        return Ok(Vec::new());
    }
    let tracer = Tracer { inside, us, vs, values, tolerance };
    let mut rings = tracer.rings();
    rings.sort_by(|a, b| signed_area(b).total_cmp(&signed_area(a)));
    let Some(outer) = rings.first() else { return Err(NurbsError::EmptyBoundary) };
    let holes = rings.iter().filter(|ring| signed_area(ring) < -1e-5 * signed_area(outer));
    std::iter::once(outer).chain(holes).map(|ring| tracer.edges(ring)).collect()
}

struct Tracer<'a> {
    inside: &'a dyn Fn(DVec2) -> f64,
    us: &'a [f64],
    vs: &'a [f64],
    values: Vec<f64>,
    tolerance: Tolerance,
}

impl Tracer<'_> {
    /// Nodes are counted from a border outside the grid, which closes every contour.
    fn node(&self, [i, j]: Node) -> Option<(DVec2, f64)> {
        let (i, j) = (i.checked_sub(1)?, j.checked_sub(1)?);
        Some((DVec2::new(*self.us.get(i)?, *self.vs.get(j)?), self.values[i * self.vs.len() + j]))
    }

    /// Each ring keeps the region on its left.
    fn rings(&self) -> Vec<Vec<DVec2>> {
        let (rows, columns) = (self.us.len() + 2, self.vs.len() + 2);
        let value = |at: usize| self.node([at / columns, at % columns]).map_or(0.0, |node| node.1);
        let bordered: Vec<f64> = (0..rows * columns).map(value).collect();
        let mut rings = Vec::new();
        for contour in marching_squares(&bordered, columns, |_| true) {
            let mut sides: Vec<[Node; 2]> = contour.iter().map(|way| way.sides[0]).collect();
            let least = (0..sides.len()).min_by_key(|&at| sides[at]).unwrap_or(0);
            sides.rotate_left(least);
            let mut ring: Vec<DVec2> =
                sides.into_iter().filter_map(|side| self.crossing(side)).collect();
            ring.dedup_by(|a, b| a.distance(*b) < 1e-3 * self.tolerance.metres());
            if ring.len() > 1
                && ring[0].distance(ring[ring.len() - 1]) < 1e-3 * self.tolerance.metres()
            {
                ring.pop();
            }
            rings.extend((ring.len() >= 3).then_some(ring));
        }
        rings
    }

    fn crossing(&self, [inner, outer]: [Node; 2]) -> Option<DVec2> {
        let inner = self.node(inner)?;
        Some(self.node(outer).map_or(inner.0, |outer| self.root(inner, outer)))
    }

    fn root(&self, (from, at_from): (DVec2, f64), (to, at_to): (DVec2, f64)) -> DVec2 {
        let point = |share: f64| from + (to - from) * share;
        point(root_between(
            |share| (self.inside)(point(share)),
            (0.0, at_from),
            (1.0, at_to),
            1e-6 * self.tolerance.metres(),
        ))
    }

    fn corners(&self) -> (DVec2, DVec2) {
        (
            DVec2::new(self.us[0], self.vs[0]),
            DVec2::new(self.us[self.us.len() - 1], self.vs[self.vs.len() - 1]),
        )
    }

    /// Whether both points lie on one edge of the surface.
    fn share_an_edge(&self, a: DVec2, b: DVec2) -> bool {
        let (low, high) = self.corners();
        (a.cmpeq(b) & (a.cmpeq(low) | a.cmpeq(high))).any()
    }

    /// Adds points after `from`, up to `to`, until the chords follow the true boundary.
    fn follow(&self, from: DVec2, to: DVec2, depth: usize, path: &mut Vec<DVec2>) {
        let (low, high) = self.corners();
        let (middle, across) = (from.midpoint(to), (to - from).perp() / 2.0);
        let [inner, outer] = [middle + across, middle - across]
            .map(|at| at.clamp(low, high))
            .map(|at| (at, (self.inside)(at)));
        if depth > 0 && inner.1 > 0.0 && outer.1 <= 0.0 && !self.share_an_edge(from, to) {
            let found = self.root(inner, outer);
            if found.distance(middle) > self.tolerance.metres() / 4.0 {
                self.follow(from, found, depth - 1, path);
                return self.follow(found, to, depth - 1, path);
            }
        }
        path.push(to);
    }

    /// A ring as straight edges along the surface's own, and smooth curves between corners.
    fn edges(&self, ring: &[DVec2]) -> Result<Vec<Edge>, NurbsError> {
        let mut path = Vec::new();
        (0..ring.len()).for_each(|index| {
            self.follow(ring[index], ring[(index + 1) % ring.len()], 10, &mut path)
        });
        let at = |index: usize| path[index % path.len()];
        let is_corner = |&index: &usize| {
            let (before, own, after) = (at(index + path.len() - 1), at(index), at(index + 1));
            self.share_an_edge(before, own) != self.share_an_edge(own, after)
                || turn(before, own, after) > 0.4
        };
        let mut corners: Vec<usize> = (0..path.len()).filter(is_corner).collect();
        if corners.len() < 2 {
            let first = corners.first().copied().unwrap_or(0);
            corners = vec![first, first + path.len() / 2];
        }
        corners.push(corners[0] + path.len());
        let edge = |ends: &[usize]| {
            let points: Vec<_> = (ends[0]..=ends[1]).map(|index| at(index).extend(0.0)).collect();
            if points.len() == 2 || self.share_an_edge(at(ends[0]), at(ends[0] + 1)) {
                return Curve::polyline(vec![points[0], points[points.len() - 1]]);
            }
            let chords = Curve::polyline(points.clone())?;
            let smooth = Curve::interpolate(&points, 3)?;
            // Very uneven points can make the cubic swing out.
            let is_sound = smooth.length() < 1.01 * chords.length();
            let through = if is_sound { smooth } else { chords };
            Curve::approximate(
                |t| through.point(t),
                &through.knots().breaks(),
                self.tolerance.scaled(0.5),
            )
        };
        corners.windows(2).map(|ends| edge(ends).map(Edge::new)).collect()
    }
}
