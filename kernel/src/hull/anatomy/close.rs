//! Caps a hull's openings: its deck, its transom, its centreplane and any holes.

use std::collections::HashMap;

use glam::DVec3;

use super::Shell;
use super::zones::is_near_an_end;
use crate::Bounds;
use crate::mesh::{OpenEdge, area_vector, is_crack, loops, open_edges, runs_across, span};

/// The least z of the way that an open deck faces. It may share its rim with a large open end.
const OPEN_ABOVE: f64 = 0.3;
/// The least x or z of the way that an open end faces, for the same reason. A hole in the side or the
/// bottom has less.
const OPEN_AT_AN_END: f64 = 0.5;
/// A sheer's greatest slope in profile and in plan. The edge of a transom is steeper or runs across.
const STEEPEST_SHEER: f64 = 0.5;
const BLUFFEST_SHEER: f64 = 2.0;
/// The least z of the way in which the skin would go on from a sheer; even a wide flare rises so much.
const RISING: f64 = 0.2;
/// With a greater x than this, the skin would go on along the hull, so it is at an end.
const ENDWISE: f64 = 0.9;
/// A loose patch with less than this share of the largest one's area is no side of the hull.
const SMALLEST_SIDE: f64 = 0.1;

/// What it takes to close a [`Shell`].
#[derive(Default)]
pub(crate) struct Closure {
    /// Triangles that face outward. For a half hull, they close it together with its mirror image.
    pub(crate) caps: Vec<[DVec3; 3]>,
    /// The open edges, but for cracks.
    pub(crate) rims: Vec<Rim>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rim {
    pub(crate) ends: [DVec3; 2],
    pub(super) edge: OpenEdge,
    pub(crate) kind: RimKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RimKind {
    /// Runs fore and aft along the top of the skin.
    Deck,
    /// Runs round the hull near one end, as at a missing transom.
    End,
    /// Any other: a hole, or a gap too wide to stitch.
    Hole,
    /// Lies in the centreplane of a half hull, and is closed by the other half.
    Centreplane,
}

/// A patch's area, and the area that it shows from abeam.
#[derive(Clone, Copy, Default)]
struct PatchArea {
    area: f64,
    abeam: f64,
}

impl Shell {
    pub(crate) fn closure(&self) -> Closure {
        let mut closure = Closure::default();
        let rims = loops(&open_edges(&self.skin, true), true);
        let Some(bounds) = self.skin.bounds().filter(|_| !rims.is_empty()) else { return closure };
        let mut areas: HashMap<u32, PatchArea> = HashMap::new();
        for (triangle, corners) in self.skin.corners().enumerate() {
            let (sum, normal) =
                (areas.entry(self.patch(triangle)).or_default(), area_vector(corners));
            sum.area += normal.length();
            sum.abeam += normal.y.abs();
        }
        let largest = areas.values().map(|sum| sum.area).fold(0.0, f64::max);
        for rim in rims {
            let cap = span(&self.skin, &rim);
            let is_crack = is_crack(&self.skin, &rim, &cap, self.reach);
            let own = areas[&self.patch(rim[0].triangle as usize)];
            // A small loose patch, such as a bilge keel, is closed on itself and encloses nothing.
            let is_side = !is_crack
                && own.area > SMALLEST_SIDE * largest
                && self.is_open_to_centreplane(&rim, own);
            if is_side {
                self.cap_to_centreplane(&rim, &mut closure.caps);
            } else {
                closure
                    .caps
                    .extend(cap.iter().map(|corners| corners.map(|corner| self.position(corner))));
            }
            // Which way the opening faces; a whole side's rim takes in both deck and ends.
            let facing =
                if is_side { DVec3::ONE } else { -self.enclosed(&rim).normalize_or_zero() };
            closure.rims.extend(
                rim.iter().filter(|_| !is_crack).map(|edge| self.classify(edge, facing, bounds)),
            );
        }
        closure
    }

    fn position(&self, vertex: u32) -> DVec3 {
        self.skin.vertices()[vertex as usize]
    }

    /// Whether a rim goes round one side of a hull, not round an opening in it.
    fn is_open_to_centreplane(&self, rim: &[OpenEdge], patch: PatchArea) -> bool {
        let runs_in_centreplane = rim.iter().any(|edge| self.is_in_centreplane(edge));
        self.enclosed(rim).y.abs() > 0.5 * patch.abeam || runs_in_centreplane
    }

    fn is_in_centreplane(&self, edge: &OpenEdge) -> bool {
        self.is_half
            && [edge.from, edge.to].into_iter().all(|end| self.position(end).y.abs() <= self.reach)
    }

    /// The area vector of the skin that a rim goes round, which is opposite to that of its cap.
    fn enclosed(&self, rim: &[OpenEdge]) -> DVec3 {
        let swept = |edge: &OpenEdge| {
            area_vector([rim[0].from, edge.from, edge.to].map(|end| self.position(end)))
        };
        rim.iter().map(swept).sum()
    }

    fn cap_to_centreplane(&self, rim: &[OpenEdge], caps: &mut Vec<[DVec3; 3]>) {
        let points: Vec<DVec3> = rim.iter().map(|edge| self.position(edge.from)).collect();
        let feet = feet_in_centreplane(&points);
        let first = feet[0];
        for ends in (0..points.len()).map(|index| [index, (index + 1) % points.len()]) {
            let ([from, to], [inner_from, inner_to]) =
                (ends.map(|end| points[end]), ends.map(|end| feet[end]));
            // A half's centreplane is closed by its mirror image.
            let wall = (!self.is_half).then_some([inner_to, inner_from, first]);
            let triangles =
                [[to, from, inner_from], [to, inner_from, inner_to]].into_iter().chain(wall);
            caps.extend(triangles.filter(|[a, b, c]| a != b && b != c && c != a));
        }
    }

    /// `facing` is the way that the opening faces.
    fn classify(&self, &edge: &OpenEdge, facing: DVec3, bounds: Bounds) -> Rim {
        let ends @ [from, to] = [edge.from, edge.to].map(|end| self.position(end));
        let normal = area_vector(self.skin.triangle(edge.triangle as usize));
        let kind = if self.is_in_centreplane(&edge) {
            RimKind::Centreplane
        } else if facing.z > OPEN_ABOVE && is_sheer(to - from, normal) {
            RimKind::Deck
        } else if is_near_an_end(from.x, bounds) && facing.z.max(facing.x.abs()) > OPEN_AT_AN_END {
            RimKind::End
        } else {
            RimKind::Hole
        };
        Rim { ends, edge, kind }
    }
}

/// Whether an open edge, of skin with this outward normal, runs fore and aft along its top.
fn is_sheer(edge: DVec3, normal: DVec3) -> bool {
    let (run, away_from_skin) = (edge.abs(), edge.cross(normal).normalize_or_zero());
    let runs_fore_and_aft = run.z < STEEPEST_SHEER * run.x && run.y < BLUFFEST_SHEER * run.x;
    runs_fore_and_aft && away_from_skin.z > RISING && away_from_skin.x.abs() < ENDWISE
}

/// Where each point of a rim is joined to the centreplane: straight across, except along an edge
/// that itself runs straight across, which shares its neighbour's foot so that no triangle is flat.
fn feet_in_centreplane(points: &[DVec3]) -> Vec<DVec3> {
    let count = points.len();
    let mut feet: Vec<DVec3> = points.iter().map(|point| point.with_y(0.0)).collect();
    for step in [1, count - 1] {
        // Twice round, since a run may straddle the start.
        for at in (0..2 * count).map(|turn| turn * step % count) {
            let (here, next) = (points[at], points[(at + step) % count]);
            if runs_across(here, next) && next.y.abs() < here.y.abs() {
                feet[at] = feet[(at + count - step) % count];
            }
        }
    }
    feet
}
