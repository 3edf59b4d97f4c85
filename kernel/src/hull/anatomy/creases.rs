//! The edges that the skin's triangles share, and how far the skin turns at each.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Shell;
use crate::hull::Hull;
use crate::mesh::{Mesh, OpenEdge, area_vector, barycentric, edge_uses};
use crate::numerics::angle_between;
use crate::nurbs::Direction;

/// A normal is taken this share of the way into a triangle, so that it is of that side of a corner.
const INSIDE: f64 = 1e-6;

/// An edge between two triangles of the skin.
#[derive(Clone, Copy)]
pub(super) struct Crease {
    pub(super) ends: [u32; 2],
    pub(super) triangles: [u32; 2],
    pub(super) joint: Joint,
    /// The degrees between the normals on its two sides: the true ones, where the skin has faces.
    pub(super) turn: f64,
    pub(super) is_knuckle: bool,
}

/// What meets at a [`Crease`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Joint {
    /// Two triangles of one smooth stretch of a face.
    Smooth,
    /// Two stretches of one face, at a knot that is repeated enough to allow a corner.
    Kink([Stretch; 2]),
    /// Two faces, or two ends of a closed one.
    Seam([Stretch; 2]),
    /// A facet of a mesh, and anything else.
    Facets,
    /// A third triangle that stands on two others, as a deck does inside a bulwark.
    Junction,
}

/// A face, and how many of its corner knots lie below the stretch along u and along v.
type Stretch = (u32, [u16; 2]);

pub(super) struct Creases(pub(super) Vec<Crease>);

impl Crease {
    pub(super) fn points(&self, skin: &Mesh) -> [DVec3; 2] {
        self.ends.map(|end| skin.vertices()[end as usize])
    }

    pub(super) fn length(&self, skin: &Mesh) -> f64 {
        let [from, to] = self.points(skin);
        from.distance(to)
    }
}

impl Creases {
    pub(super) fn new(hull: &Hull, shell: &Shell) -> Self {
        let corner_knots = (hull.model().faces.iter())
            .map(|face| {
                [Direction::U, Direction::V].map(|way| face.shape.surface().knots(way).corners())
            })
            .collect();
        let skin = Skin { hull, shell, corner_knots };
        let uses = edge_uses(&shell.skin, |_| true);
        let shared = uses.par_chunk_by(|a, b| a.key() == b.key());
        Self(shared.flat_map_iter(|shared| skin.creases(shared)).collect())
    }
}

/// Finds the true surface under the skin's triangles.
struct Skin<'a> {
    hull: &'a Hull,
    shell: &'a Shell,
    corner_knots: Vec<[Vec<f64>; 2]>,
}

impl Skin<'_> {
    /// Of the triangles on one edge, the two that run on most smoothly are neighbours.
    fn creases(&self, shared: &[OpenEdge]) -> impl Iterator<Item = Crease> {
        let pairs =
            (0..shared.len()).flat_map(|a| (a + 1..shared.len().min(8)).map(move |b| [a, b]));
        let smoothest = pairs
            .map(|pair| self.crease(pair.map(|at| shared[at])))
            .min_by(|a, b| a.turn.total_cmp(&b.turn));
        let junction = smoothest.and_then(|crease| {
            let third = shared.iter().find(|edge| !crease.triangles.contains(&edge.triangle))?;
            let triangles = [crease.triangles[0], third.triangle];
            Some(Crease {
                triangles,
                joint: Joint::Junction,
                turn: 90.0,
                is_knuckle: true,
                ..crease
            })
        });
        smoothest.into_iter().chain(junction)
    }

    fn crease(&self, [one, other]: [OpenEdge; 2]) -> Crease {
        let (ends, triangles) = ([one.from, one.to], [one.triangle, other.triangle]);
        let sources = triangles.map(|triangle| self.shell.sources[triangle as usize] as usize);
        let joint = match sources.map(|source| self.stretch(source)) {
            [Some(a), Some(b)] if a.0 != b.0 || !self.are_neighbours(sources) => {
                Joint::Seam([a.min(b), a.max(b)])
            }
            [Some(a), Some(b)] if a != b => Joint::Kink([a.min(b), a.max(b)]),
            [Some(_), Some(_)] => Joint::Smooth,
            _ => Joint::Facets,
        };
        let mut crease = Crease { ends, triangles, joint, turn: 0.0, is_knuckle: false };
        if joint != Joint::Smooth {
            let [from, to] = crease.points(&self.shell.skin);
            let [a, b] = sources.map(|source| self.normal(source, from.midpoint(to)));
            // Triangles that run the same way along their edge face opposite ways.
            let b = if one.from == other.from { -b } else { b };
            crease.turn = angle_between(a, b).to_degrees();
        }
        crease
    }

    /// Whether two triangles had an edge in common before the skin was stitched.
    fn are_neighbours(&self, sources: [usize; 2]) -> bool {
        let [a, b] = sources.map(|source| self.shell.all.triangles()[source]);
        a.iter().filter(|corner| b.contains(corner)).count() >= 2
    }

    /// The face that a triangle lies on, and the (u, v) of its corners; `None` for a facet.
    fn parameters(&self, source: usize) -> Option<(usize, [DVec2; 3])> {
        let face = self.shell.part_of(source);
        let mesh = self.shell.faces.get(face)?;
        let corners = mesh.mesh.triangles()[source - self.shell.parts[face].start];
        Some((face, corners.map(|corner| mesh.parameters[corner as usize])))
    }

    fn stretch(&self, source: usize) -> Option<Stretch> {
        let (face, [a, b, c]) = self.parameters(source)?;
        let below = |axis: usize| {
            self.corner_knots[face][axis].partition_point(|&knot| knot < (a + b + c)[axis] / 3.0)
                as u16
        };
        Some((face as u32, [0, 1].map(below)))
    }

    /// The outward normal at the point of a triangle that is about nearest to `point`.
    fn normal(&self, source: usize, point: DVec3) -> DVec3 {
        let corners = self.shell.all.triangle(source);
        let facing = area_vector(corners);
        let normal = self.parameters(source).map_or(facing.normalize_or_zero(), |(face, at)| {
            let weights = barycentric(point, corners).max(DVec3::ZERO) + INSIDE;
            let weights = weights / weights.element_sum();
            let surface = self.hull.model().faces[face].shape.surface();
            surface.normal(at[0] * weights.x + at[1] * weights.y + at[2] * weights.z)
        });
        if self.shell.turn(source) == Some(true) { -normal } else { normal }
    }
}
