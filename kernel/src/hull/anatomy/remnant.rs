//! Makes faces and meshes again of what is left of their triangles.

use std::ops::Range;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Shell;
use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::hull::{Hull, HullError};
use crate::mesh::{FaceMesh, Mesh, area_vector, barycentric, distance_to_triangle};
use crate::model::Object;
use crate::nurbs::{Curve, Edge, Face, Surface, SurfaceProjector};
use crate::planar::{
    Ring, anticlockwise, fill, polyline_length, polyline_of, raw_offset, signed_area,
    simplified_ring,
};

/// As a share of a face's domain, or of a triangle: pieces are grown by this much, so that they overlap where they meet.
const OVERLAP: f64 = 1e-9;
/// In the same unit, how far a boundary may be moved to leave out a point. It must exceed that overlap.
const RESOLUTION: f64 = 1e-7;

/// What is left of one triangle.
#[derive(Clone, PartialEq)]
pub(super) enum Remnant {
    Whole,
    Nothing,
    /// Convex polygons.
    Pieces(Box<[Vec<DVec3>]>),
}

/// What is left of each of a shell's triangles.
pub(super) struct Remnants(pub(super) Vec<Remnant>);

impl Remnants {
    pub(super) fn whole(shell: &Shell) -> Self {
        Self(vec![Remnant::Whole; shell.roles.len()])
    }

    /// All but these triangles.
    pub(super) fn without(shell: &Shell, triangles: impl IntoIterator<Item = u32>) -> Self {
        let mut remnants = Self::whole(shell);
        triangles.into_iter().for_each(|triangle| remnants.0[triangle as usize] = Remnant::Nothing);
        remnants
    }

    /// The hull with its faces trimmed to what is left, and its meshes cut to it.
    pub(super) fn hull(&self, hull: &Hull, shell: &Shell) -> Result<Hull, HullError> {
        let mut model = hull.model().clone();
        let is_whole =
            |part: &Range<usize>| self.0[part.clone()].iter().all(|left| *left == Remnant::Whole);
        let faces =
            std::mem::take(&mut model.faces).into_par_iter().zip(&shell.faces).zip(&shell.parts);
        let trimmed = faces.map(|((face, mesh), part)| match is_whole(part) {
            true => Ok(vec![face]),
            false => {
                let shapes =
                    trimmed(face.shape.surface(), mesh, &self.0[part.clone()], shell.reach)?;
                Ok(shapes
                    .into_iter()
                    .map(|shape| Object { shape, label: face.label.clone() })
                    .collect())
            }
        });
        model.faces = trimmed.collect::<Result<Vec<Vec<_>>, HullError>>()?.concat();
        for (mesh, part) in model.meshes.iter_mut().zip(&shell.parts[shell.faces.len()..]) {
            if !is_whole(part) {
                mesh.shape = self.facets(&shell.all, part.clone())?;
            }
        }
        model.meshes.retain(|mesh| !mesh.shape.triangles().is_empty());
        hull.with_skin(model)
    }

    fn facets(&self, all: &Mesh, part: Range<usize>) -> Result<Mesh, HullError> {
        let (mut vertices, mut triangles) =
            (all.vertices().to_vec(), Vec::with_capacity(part.len()));
        for triangle in part {
            match &self.0[triangle] {
                Remnant::Whole => triangles.push(all.triangles()[triangle]),
                Remnant::Nothing => {}
                Remnant::Pieces(pieces) => {
                    for corners in merged(all.triangle(triangle), pieces) {
                        triangles.push([0, 1, 2].map(|at| vertices.len() as u32 + at));
                        vertices.extend(corners);
                    }
                }
            }
        }
        Ok(Mesh::new(vertices, triangles)?.welded())
    }
}

/// The pieces of a triangle as one region, in triangles that meet edge to edge.
fn merged(corners @ [a, b, c]: [DVec3; 3], pieces: &[Vec<DVec3>]) -> Vec<[DVec3; 3]> {
    let size = a.distance(b).max(a.distance(c));
    let (along, normal) = ((b - a).normalize_or_zero(), area_vector(corners).normalize_or_zero());
    let across = normal.cross(along);
    let flat = |&point: &DVec3| DVec2::new(along.dot(point - a), across.dot(point - a)) / size;
    let rings: Vec<Ring> =
        pieces.iter().map(|piece| grown(piece.iter().map(flat).collect())).collect();
    let lifted = |at: DVec2| {
        let point = a + (along * at.x + across * at.y) * size;
        corners
            .into_iter()
            .find(|corner| corner.distance(point) < RESOLUTION * size)
            .unwrap_or(point)
    };
    let triangles = fill(&rings, OVERLAP).into_iter().flat_map(|mut region| {
        region.rings.iter_mut().for_each(|ring| *ring = simplified_ring(ring, RESOLUTION));
        region.triangles()
    });
    triangles.map(|at| at.map(lifted)).collect()
}

/// The faces that are left of one. An island or a hole that is narrower than `least` is left out,
/// and stitched over like a crack.
fn trimmed(
    surface: &Surface,
    mesh: &FaceMesh,
    left: &[Remnant],
    least: f64,
) -> Result<Vec<Face>, HullError> {
    let (low, high) = surface.domain();
    let parameters = |corners: &[u32; 3]| {
        corners.map(|corner| (mesh.parameters[corner as usize] - low) / (high - low))
    };
    let (mut rings, mut kept): (Vec<Ring>, Vec<usize>) = Default::default();
    for (triangle, (corners, left)) in mesh.mesh.triangles().iter().zip(left).enumerate() {
        let at = parameters(corners);
        let on_triangle =
            |&point: &DVec3| blend(at, barycentric(point, mesh.mesh.triangle(triangle)));
        match left {
            Remnant::Nothing => continue,
            Remnant::Whole => rings.push(at.to_vec()),
            Remnant::Pieces(pieces) => rings
                .extend(pieces.iter().map(|piece| grown(piece.iter().map(on_triangle).collect()))),
        }
        kept.extend(corners.iter().map(|&corner| corner as usize));
    }
    // Beside a collapsed edge, these have no area on the hull, and go with their neighbours.
    kept.sort_unstable();
    let is_kept = |corners: &&[u32; 3]| {
        corners.iter().filter(|&&at| kept.binary_search(&(at as usize)).is_ok()).count() > 1
    };
    rings.extend(mesh.collapsed.iter().filter(is_kept).map(|corners| parameters(corners).to_vec()));
    rings.iter_mut().filter(|ring| signed_area(ring) < 0.0).for_each(|ring| ring.reverse());

    let chart = Chart::new(surface, mesh, mesh.mesh.triangles().iter().map(parameters).collect());
    let mut faces = Vec::new();
    for region in fill(&rings, OVERLAP) {
        let mut boundaries = region.rings.iter().map(|ring| chart.boundary(ring, least));
        if let Some(outer) = boundaries.next().flatten() {
            faces.push(Face::new(surface.clone(), Some(outer), boundaries.flatten().collect())?);
        }
    }
    Ok(faces)
}

fn blend<P: std::ops::Mul<f64, Output = P> + std::ops::Add<Output = P>>(
    [a, b, c]: [P; 3],
    weights: DVec3,
) -> P {
    a * weights.x + b * weights.y + c * weights.z
}

fn grown(ring: Ring) -> Ring {
    let mut ring = anticlockwise(ring);
    ring.dedup_by(|a, b| a.distance(*b) < OVERLAP);
    raw_offset(&ring, &vec![[OVERLAP; 2]; ring.len()])
}

/// A face's triangles over its domain, which is scaled to the unit square.
struct Chart<'a> {
    surface: &'a Surface,
    projector: SurfaceProjector<'a>,
    mesh: &'a Mesh,
    triangles: Vec<[DVec3; 3]>,
    tree: BoxTree,
}

impl<'a> Chart<'a> {
    fn new(surface: &'a Surface, mesh: &'a FaceMesh, triangles: Vec<[DVec2; 3]>) -> Self {
        let triangles: Vec<[DVec3; 3]> =
            triangles.into_iter().map(|at| at.map(|at| at.extend(0.0))).collect();
        let tree = BoxTree::of(triangles.iter().copied());
        Self {
            surface,
            projector: SurfaceProjector::new(surface),
            mesh: &mesh.mesh,
            triangles,
            tree,
        }
    }

    /// The surface's parameters nearest to a point of the triangles. The two differ where the
    /// parameters run unevenly, and it is on the triangles that the cuts were found.
    fn on_surface(&self, at: DVec2) -> DVec2 {
        let ((low, high), flat) = (self.surface.domain(), at.extend(0.0));
        let mut nearest = None;
        self.tree.near(Bounds::around(flat, RESOLUTION), |triangle| {
            let distance = distance_to_triangle(flat, self.triangles[triangle]);
            let is_proper = area_vector(self.triangles[triangle]) != DVec3::ZERO;
            if is_proper && distance < nearest.map_or(RESOLUTION, |(least, _)| least) {
                nearest = Some((distance, triangle));
            }
        });
        let given = (low + at * (high - low)).clamp(low, high);
        let Some((_, triangle)) = nearest else { return given };
        let weights = barycentric(flat, self.triangles[triangle]);
        let found =
            self.projector.nearest_from(blend(self.mesh.triangle(triangle), weights), given).0;
        // What is on the edge of the domain stays there.
        let is_on_edge =
            at.cmplt(DVec2::splat(RESOLUTION)) | at.cmpgt(DVec2::splat(1.0 - RESOLUTION));
        DVec2::select(is_on_edge, DVec2::select(at.cmplt(DVec2::splat(0.5)), low, high), found)
    }

    /// A ring as a boundary, unless it is on average narrower than `least` on the surface.
    fn boundary(&self, ring: &Ring, least: f64) -> Option<Vec<Edge>> {
        let mut corners: Ring =
            simplified_ring(ring, RESOLUTION).into_iter().map(|at| self.on_surface(at)).collect();
        corners.push(*corners.first()?);
        corners.dedup();
        // A long side along the edge of the domain may be far from straight on the surface.
        let along = |&[from, to]: &[DVec2; 2]| {
            [0.0, 0.25, 0.5, 0.75].map(|share| self.surface.point(from.lerp(to, share)))
        };
        let mut points: Vec<DVec3> = corners.array_windows().flat_map(along).collect();
        points.push(*points.first()?);
        let (low, high) = self.surface.domain();
        let area = signed_area(&corners).abs() / (high - low).element_product() * self.mesh.area()
            / self.triangles.iter().map(|&corners| area_vector(corners).length()).sum::<f64>();
        if 2.0 * area <= least * polyline_length(&points) {
            return None;
        }
        // One edge for each side that runs along u or v, so that a writer can give its exact curve.
        let is_isocurve = |[from, to]: &[DVec2; 2]| from.x == to.x || from.y == to.y;
        let sides: Vec<[DVec2; 2]> = corners.array_windows().copied().collect();
        let runs = sides.chunk_by(|a, b| !is_isocurve(a) && !is_isocurve(b));
        let edge = |run: &[[DVec2; 2]]| {
            let points = polyline_of(run.iter().copied()).into_iter();
            Curve::polyline(points.map(|at| at.extend(0.0)).collect()).ok().map(Edge::new)
        };
        runs.map(edge).collect()
    }
}
