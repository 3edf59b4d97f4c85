//! A piece of the skin as triangles that remember the true surface's normal at each corner.

use std::collections::HashSet;

use glam::{DVec2, DVec3};

use crate::Bounds;
use crate::hull::KnuckleAngles;
use crate::mesh::{FaceMesh, Mesh};
use crate::numerics::angle_between;
use crate::nurbs::{Direction, Surface};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub(crate) point: DVec3,
    /// The (u, v) on the face that it came from.
    pub(crate) parameters: DVec2,
    /// The greater principal curvature of the true surface, unsigned; on a mesh, zero or an estimate.
    pub(crate) curvature: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle {
    pub(crate) corners: [usize; 3],
    pub(crate) normals: [DVec3; 3],
    /// Whether the triangle is itself the skin, and does not stand for a curved surface.
    pub(crate) is_facet: bool,
    /// The face or mesh that it came from.
    pub(crate) source: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Patch {
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) triangles: Vec<Triangle>,
}

/// Edges, the lesser vertex first, across which triangles are not joined.
pub(crate) type Barriers = HashSet<[usize; 2]>;

pub(crate) fn undirected([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

impl Triangle {
    /// Edge k runs from corner k to the next.
    pub(crate) fn edges(&self) -> [[usize; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }

    pub(crate) fn turn_over(&mut self) {
        self.corners.swap(1, 2);
        self.normals.swap(1, 2);
        self.normals = self.normals.map(|normal| -normal);
    }

    pub(crate) fn is_collapsed(&self) -> bool {
        self.edges().iter().any(|[from, to]| from == to)
    }
}

impl Patch {
    /// A face's triangles, and the vertex that stands for each of the tessellation's: those along a
    /// collapsed edge become one.
    pub(crate) fn of_face(surface: &Surface, mesh: &FaceMesh, source: usize) -> (Self, Vec<usize>) {
        let vertex = |(&point, &parameters): (&DVec3, &DVec2)| {
            let principal = surface.derivatives(parameters).curvature().map(|at| at.principal);
            let curvature = principal.map_or(0.0, |[least, most]| most.max(-least));
            Vertex { point, parameters, curvature }
        };
        let mut vertices: Vec<_> =
            mesh.mesh.vertices().iter().zip(&mesh.parameters).map(vertex).collect();
        let kept = merge_collapsed(surface, &mut vertices);
        let [u_corners, v_corners] =
            [Direction::U, Direction::V].map(|d| surface.knots(d).corners());
        let smooth_normal = |at: &DVec2| {
            (!u_corners.contains(&at.x) && !v_corners.contains(&at.y)).then(|| surface.normal(*at))
        };
        let normals: Vec<_> = mesh.parameters.iter().map(smooth_normal).collect();
        let triangle = |corners: &[u32; 3]| {
            let corners = corners.map(|corner| corner as usize);
            let middle = corners.iter().map(|&corner| mesh.parameters[corner]).sum::<DVec2>() / 3.0;
            let own_side =
                |corner: usize| surface.normal(mesh.parameters[corner].lerp(middle, 1e-6));
            let normals = corners.map(|corner| normals[corner].unwrap_or_else(|| own_side(corner)));
            Triangle {
                corners: corners.map(|corner| kept[corner]),
                normals,
                is_facet: false,
                source,
            }
        };
        let triangles = mesh.mesh.triangles().iter().map(triangle);
        let triangles = triangles.filter(|triangle| !triangle.is_collapsed()).collect();
        (Self { vertices, triangles }, kept)
    }

    /// The facets of a welded mesh, each with its own normal.
    pub(crate) fn of_mesh(mesh: &Mesh, source: usize) -> Self {
        let vertex = |&point: &DVec3| Vertex { point, parameters: DVec2::ZERO, curvature: 0.0 };
        let triangle = |(corners, [a, b, c]): (&[u32; 3], [DVec3; 3])| Triangle {
            corners: corners.map(|corner| corner as usize),
            normals: [(b - a).cross(c - a).normalize_or_zero(); 3],
            is_facet: true,
            source,
        };
        let triangles = mesh.triangles().iter().zip(mesh.corners()).map(triangle);
        Self {
            vertices: mesh.vertices().iter().map(vertex).collect(),
            triangles: triangles.filter(|triangle| !triangle.is_collapsed()).collect(),
        }
    }

    /// The same triangles, each taken as the skin itself.
    pub(crate) fn faceted(&self) -> Self {
        let facet = |own: &Triangle| {
            let [a, b, c] = self.points(own);
            Triangle {
                normals: [(b - a).cross(c - a).normalize_or_zero(); 3],
                is_facet: true,
                ..*own
            }
        };
        Self {
            vertices: self.vertices.clone(),
            triangles: self.triangles.iter().map(facet).collect(),
        }
    }

    pub(crate) fn points(&self, triangle: &Triangle) -> [DVec3; 3] {
        let [a, b, c] = triangle.corners;
        [self.vertices[a].point, self.vertices[b].point, self.vertices[c].point]
    }

    pub(crate) fn area_of(&self, triangle: &Triangle) -> f64 {
        let [a, b, c] = self.points(triangle);
        (b - a).cross(c - a).length() / 2.0
    }

    pub(crate) fn area(&self) -> f64 {
        self.triangles.iter().map(|triangle| self.area_of(triangle)).sum()
    }

    /// The sum of the triangles' normals, each as long as its area.
    pub(crate) fn area_vector(&self) -> DVec3 {
        self.triangles.iter().map(|own| own.normals[0] * self.area_of(own)).sum()
    }

    /// The area over the length.
    pub(crate) fn mean_width(&self) -> f64 {
        self.area() / self.bounds().size()
    }

    /// The mean of the parameters of a triangle's corners.
    pub(crate) fn middle_parameters(&self, triangle: &Triangle) -> DVec2 {
        triangle.corners.iter().map(|&at| self.vertices[at].parameters).sum::<DVec2>() / 3.0
    }

    /// Its points and triangles alone, unless they are past the limits of a mesh.
    pub(crate) fn to_mesh(&self) -> Option<Mesh> {
        let points = self.vertices.iter().map(|vertex| vertex.point);
        let triangles = self.triangles.iter().map(|own| own.corners.map(|at| at as u32));
        Mesh::new(points.collect(), triangles.collect()).ok()
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let nothing = Bounds { min: DVec3::ZERO, max: DVec3::ZERO };
        Bounds::of(self.vertices.iter().map(|vertex| vertex.point)).unwrap_or(nothing)
    }

    /// The normal at the point of a triangle's edges that is nearest to `point`.
    pub(crate) fn normal_near(&self, triangle: &Triangle, point: DVec3) -> DVec3 {
        let corners = self.points(triangle);
        let on_edges = [(0, 1), (1, 2), (2, 0)].map(|(a, b)| {
            let along = corners[b] - corners[a];
            let share =
                (point - corners[a]).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
            let share = share.clamp(0.0, 1.0);
            (
                point.distance(corners[a] + along * share),
                triangle.normals[a].lerp(triangle.normals[b], share),
            )
        });
        let nearest = on_edges.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.unwrap_or_default().1.normalize_or_zero()
    }

    /// The normal at each vertex: the mean of the corners there, weighted by their angles.
    pub(crate) fn vertex_normals(&self) -> Vec<DVec3> {
        let mut sums = vec![DVec3::ZERO; self.vertices.len()];
        for triangle in &self.triangles {
            let points = self.points(triangle);
            for k in 0..3 {
                let [a, b] = [1, 2].map(|step| points[(k + step) % 3] - points[k]);
                sums[triangle.corners[k]] += triangle.normals[k] * angle_between(a, b);
            }
        }
        sums.into_iter().map(DVec3::normalize_or_zero).collect()
    }

    /// The integral of the Gaussian curvature's magnitude, which is zero on what unrolls.
    pub(crate) fn total_curvature(&self) -> f64 {
        let normals = self.vertex_normals();
        let swept = |triangle: &Triangle| {
            let shared = triangle.corners.map(|corner| normals[corner]);
            let [a, b, c] = if triangle.is_facet { shared } else { triangle.normals };
            a.dot(b.cross(c)).abs() / 2.0
        };
        self.triangles.iter().map(swept).sum()
    }

    /// The edges that only one triangle has, each with the patch on its left.
    pub(crate) fn rim(&self) -> Vec<[usize; 2]> {
        let (edges, across) = (self.triangles.iter().flat_map(Triangle::edges), self.across());
        edges.filter(|&edge| across(edge).is_none()).collect()
    }

    /// Finds the triangle on the other side of an edge.
    pub(crate) fn across(&self) -> impl Fn([usize; 2]) -> Option<usize> {
        // The edges that leave a vertex are a linked list, of each edge's end and the next edge.
        let (mut firsts, mut links) = (vec![usize::MAX; self.vertices.len()], Vec::new());
        for [from, to] in self.triangles.iter().flat_map(Triangle::edges) {
            links.push((to, firsts[from]));
            firsts[from] = links.len() - 1;
        }
        move |[from, to]| {
            let mut edge = firsts[to];
            while links.get(edge)?.0 != from {
                edge = links[edge].1;
            }
            Some(edge / 3)
        }
    }

    /// The same skin on the other side of the centreplane, still facing outward.
    pub(crate) fn mirrored(&self, centreplane: f64) -> Self {
        let mut image = self.clone();
        image
            .vertices
            .iter_mut()
            .for_each(|vertex| vertex.point.y = 2.0 * centreplane - vertex.point.y);
        for triangle in &mut image.triangles {
            triangle.turn_over();
            triangle.normals = triangle.normals.map(|normal| (-normal).with_y(normal.y));
        }
        image
    }

    /// Adds another patch's triangles, without joining them.
    pub(crate) fn append(&mut self, other: &Self) {
        let first = self.vertices.len();
        let moved =
            |t: &Triangle| Triangle { corners: t.corners.map(|corner| corner + first), ..*t };
        self.triangles.extend(other.triangles.iter().map(moved));
        self.vertices.extend(&other.vertices);
    }

    /// The pieces that knuckles and barriers divide the patch into.
    pub(crate) fn smooth_pieces(&self, knuckles: KnuckleAngles, barriers: &Barriers) -> Vec<Self> {
        let is_smooth = Self::smoothness(knuckles);
        self.pieces(|edge, own, other| {
            is_smooth(edge, own, other) && !barriers.contains(&undirected(edge))
        })
    }

    /// Tells whether two triangles meet along an edge with no knuckle.
    pub(crate) fn smoothness(
        knuckles: KnuckleAngles,
    ) -> impl Fn([usize; 2], &Triangle, &Triangle) -> bool {
        let [seams, kinks, facets] = [knuckles.seams, knuckles.kinks, knuckles.facets]
            .map(|degrees| degrees.to_radians().cos());
        move |edge, own, other| {
            let normal = |triangle: &Triangle, vertex: usize| {
                triangle.normals[triangle.corners.iter().position(|&c| c == vertex).unwrap_or(0)]
            };
            let limit = match (own.is_facet || other.is_facet, own.source == other.source) {
                (true, _) => facets,
                (_, true) => kinks,
                _ => seams,
            };
            let is_smooth =
                |&vertex: &usize| normal(own, vertex).dot(normal(other, vertex)) > limit;
            edge.iter().all(is_smooth)
        }
    }

    /// The sets of triangles that can be reached from each other across edges that `joins` allows.
    pub(crate) fn pieces(
        &self,
        joins: impl Fn([usize; 2], &Triangle, &Triangle) -> bool,
    ) -> Vec<Self> {
        let across = self.across();
        let mut is_taken = vec![false; self.triangles.len()];
        let mut pieces = Vec::new();
        for seed in 0..self.triangles.len() {
            if std::mem::replace(&mut is_taken[seed], true) {
                continue;
            }
            let (mut members, mut done) = (vec![seed], 0);
            while let Some(own) = members.get(done).map(|&index| &self.triangles[index]) {
                done += 1;
                for edge in own.edges() {
                    if let Some(other) = across(edge)
                        && !is_taken[other]
                        && joins(edge, own, &self.triangles[other])
                    {
                        is_taken[other] = true;
                        members.push(other);
                    }
                }
            }
            pieces.push(self.part(members.iter().map(|&index| self.triangles[index])));
        }
        pieces
    }

    /// Some triangles, with only the vertices that they use.
    pub(crate) fn part(&self, triangles: impl Iterator<Item = Triangle>) -> Self {
        let (mut vertices, mut numbers) = (Vec::new(), vec![0; self.vertices.len()]);
        let mut place = |corner: usize| {
            if numbers[corner] == 0 {
                vertices.push(self.vertices[corner]);
                numbers[corner] = vertices.len();
            }
            numbers[corner] - 1
        };
        let triangles = triangles.map(|t| Triangle { corners: t.corners.map(&mut place), ..t });
        let triangles = triangles.collect();
        Self { vertices, triangles }
    }
}

/// For each vertex, the first of those that share its place along a collapsed side of the surface.
fn merge_collapsed(surface: &Surface, vertices: &mut [Vertex]) -> Vec<usize> {
    let (low, high) = surface.domain();
    let size = Bounds::of(vertices.iter().map(|vertex| vertex.point)).map_or(0.0, Bounds::size);
    let mut kept: Vec<usize> = (0..vertices.len()).collect();
    for (axis, level) in [(0, low.x), (0, high.x), (1, low.y), (1, high.y)] {
        let on_side = (0..vertices.len()).filter(|&at| vertices[at].parameters[axis] == level);
        let mut side: Vec<usize> = on_side.collect();
        let along = |at: usize| vertices[at].parameters[1 - axis];
        side.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        for &[before, after] in side.array_windows() {
            if vertices[before].point.distance(vertices[after].point) <= 1e-7 * size {
                let (old, new) = (kept[after], kept[before]);
                kept.iter_mut().filter(|at| **at == old).for_each(|at| *at = new);
                // Curvature has no one value where an edge has shrunk to a point.
                vertices[new].curvature = 0.0;
            }
        }
    }
    kept
}
