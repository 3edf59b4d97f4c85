//! Caps a hull's openings: its deck, its transom, its centreplane and any holes.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, dvec3};

use super::Shell;
use super::zones::is_near_an_end;
use crate::hull::{Hull, HullError};
use crate::mesh::{
    Fineness, Mesh, OpenEdge, area_vector, crowded_edge, is_crack, loops, open_edges, runs_across,
    span,
};
use crate::{Bounds, Notes, Tolerance};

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
struct Expanse {
    area: f64,
    abeam: f64,
}

impl Hull {
    /// One watertight mesh of both sides that faces outward, within `tolerance` of the skin.
    ///
    /// An open deck or transom is closed straight across, and holes are patched. Doubled and inner
    /// faces are left out.
    pub fn closed_mesh(&self, tolerance: Tolerance, notes: &mut Notes) -> Result<Mesh, HullError> {
        self.check_no_face_is_lost()?;
        let tolerance = tolerance.suited_to(self.bounds().size())?;
        let anatomy = self.anatomy()?;
        anatomy.note_left_out(notes);
        let mut shell =
            anatomy.shell.tessellated_again(anatomy.hull, Fineness::within(tolerance))?;
        if shell.is_half {
            shell.settle_on_centreplane(tolerance.metres())?;
            notes.read_as("the half hull was mirrored");
        }
        let closure = shell.closure();
        for (kind, what) in [
            (RimKind::Deck, "the open deck"),
            (RimKind::End, "an open end"),
            (RimKind::Hole, "an opening"),
        ] {
            if let Some(rim) = closure.rims.iter().find(|rim| rim.kind == kind) {
                notes.assumed(format!(
                    "{what} was closed straight across, from {}",
                    super::place(rim.ends[0])
                ));
            }
        }
        let corners = 0..3 * closure.caps.len() as u32;
        let mut closed = shell.skin;
        closed.append(&Mesh::new(
            closure.caps.concat(),
            corners.step_by(3).map(|at| [at, at + 1, at + 2]).collect(),
        )?);
        if shell.is_half {
            closed.append(&closed.transformed(DAffine3::from_scale(dvec3(1.0, -1.0, 1.0))));
        }
        // Where a half's skin lies in the centreplane, it and its mirror image enclose nothing.
        let is_flat = |triangle: usize| {
            shell.is_half && closed.triangle(triangle).iter().all(|corner| corner.y == 0.0)
        };
        let closed = closed.edited(|triangle| (!is_flat(triangle)).then_some(false)).welded();
        if crowded_edge(&closed).is_none() {
            return Ok(closed);
        }
        let closed = closed.manifold().welded();
        if let Some(vertex) = crowded_edge(&closed) {
            let at = super::place(closed.vertices()[vertex as usize]);
            notes.warn(format!(
                "more than two triangles share an edge near {at}, where faces overlap or touch; trim them there, or leave one out with --exclude-layer"
            ));
        }
        Ok(closed)
    }
}

impl Shell {
    /// Moves rim vertices that all but lie in the centreplane, or beyond it, on to it.
    fn settle_on_centreplane(&mut self, slack: f64) -> Result<(), HullError> {
        let mut vertices = self.skin.vertices().to_vec();
        let outboard = vertices.iter().map(|vertex| vertex.y).sum::<f64>().signum();
        for edge in open_edges(&self.skin, true) {
            let y = &mut vertices[edge.from as usize].y;
            *y = if *y * outboard <= slack { 0.0 } else { *y };
        }
        self.skin = Mesh::new(vertices, self.skin.triangles().to_vec())?;
        Ok(())
    }

    pub(crate) fn closure(&self) -> Closure {
        let mut closure = Closure::default();
        let rims = loops(&open_edges(&self.skin, true), true);
        let Some(bounds) = self.skin.bounds().filter(|_| !rims.is_empty()) else { return closure };
        let mut expanses: HashMap<u32, Expanse> = HashMap::new();
        for (triangle, corners) in self.skin.corners().enumerate() {
            let (expanse, normal) =
                (expanses.entry(self.patch(triangle)).or_default(), area_vector(corners));
            expanse.area += normal.length();
            expanse.abeam += normal.y.abs();
        }
        let largest = expanses.values().map(|expanse| expanse.area).fold(0.0, f64::max);
        for rim in rims {
            let cap = span(&self.skin, &rim);
            let is_crack = is_crack(&self.skin, &rim, &cap, self.reach);
            let own = expanses[&self.patch(rim[0].triangle as usize)];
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
    fn is_open_to_centreplane(&self, rim: &[OpenEdge], patch: Expanse) -> bool {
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
