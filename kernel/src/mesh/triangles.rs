use glam::{DAffine3, DVec2, DVec3};

use crate::{Bounds, limits};

/// Triangles that share corners. A triangle's corners run anticlockwise about its normal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(super) vertices: Vec<DVec3>,
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) normals: Option<Vec<DVec3>>,
}

/// Why a mesh cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum MeshError {
    #[error("vertex {} is not a number, or is beyond {max:e}", index + 1, max = limits::COORDINATE)]
    VertexNotFinite { index: usize },
    #[error("triangle {} names a vertex beyond the {count} that there are", index + 1)]
    NoSuchVertex { index: usize, count: usize },
    #[error("there must be one finite normal for each of the {0} vertices")]
    Normals(usize),
    #[error("the mesh would have about {0:.1e} triangles, more than the limit of {max}", max = limits::TRIANGLES)]
    TooManyTriangles(f64),
}

/// A piece of skin, and where it lies when it is flat.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flattened {
    /// What it is called.
    pub name: String,
    /// Its triangles on the hull.
    pub mesh: Mesh,
    /// The flat place of each vertex.
    pub flat: Vec<DVec2>,
}

impl Mesh {
    /// Checks that the vertices are finite and that every triangle names three of them.
    pub fn new(vertices: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Result<Self, MeshError> {
        if triangles.len() > limits::TRIANGLES {
            return Err(MeshError::TooManyTriangles(triangles.len() as f64));
        }
        if let Some(index) = vertices.iter().position(|&vertex| !limits::is_point(vertex)) {
            return Err(MeshError::VertexNotFinite { index });
        }
        let count = vertices.len();
        if let Some(index) = triangles
            .iter()
            .position(|corners| corners.iter().any(|&corner| corner as usize >= count))
        {
            return Err(MeshError::NoSuchVertex { index, count });
        }
        Ok(Self { vertices, triangles, normals: None })
    }

    /// The mesh with a normal at each vertex.
    pub fn with_normals(self, normals: Vec<DVec3>) -> Result<Self, MeshError> {
        if normals.len() != self.vertices.len() || !normals.iter().all(|normal| normal.is_finite())
        {
            return Err(MeshError::Normals(self.vertices.len()));
        }
        Ok(Self { normals: Some(normals), ..self })
    }

    /// The corners that the triangles share.
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// Three indices into [`Self::vertices`] for each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The normal at each vertex, if the mesh was given them.
    pub fn normals(&self) -> Option<&[DVec3]> {
        self.normals.as_deref()
    }

    /// The corners of each triangle in turn.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> + '_ {
        (0..self.triangles.len()).map(|index| self.triangle(index))
    }

    #[inline]
    pub(crate) fn triangle(&self, index: usize) -> [DVec3; 3] {
        // Not `map`, which is not inlined.
        let [a, b, c] = self.triangles[index];
        [self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]]
    }

    /// The mesh with only some of its triangles, and with some of those turned over.
    /// `choose` gives `None` to leave a triangle out, or whether to turn it.
    pub(crate) fn edited(&self, choose: impl Fn(usize) -> Option<bool>) -> Self {
        let edit = |(index, &[a, b, c]): (usize, &[u32; 3])| {
            choose(index).map(|turn| if turn { [a, c, b] } else { [a, b, c] })
        };
        let triangles = self.triangles.iter().enumerate().filter_map(edit).collect();
        Self { vertices: self.vertices.clone(), triangles, normals: None }
    }

    /// The sum of the triangles' areas.
    pub fn area(&self) -> f64 {
        self.corners().map(|corners| area_vector(corners).length()).sum()
    }

    /// The smallest box that holds the triangles, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.corners().flatten())
    }

    /// The meshes as one, not joined, with room for stitching to add a few triangles.
    pub(crate) fn gathered<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let count = |of: fn(&Self) -> usize| parts.clone().map(of).sum::<usize>();
        let mut all = Self {
            vertices: Vec::with_capacity(count(|part| part.vertices.len())),
            triangles: Vec::with_capacity(count(|part| part.triangles.len()) * 9 / 8),
            normals: None,
        };
        parts.for_each(|part| all.append(part));
        all
    }

    /// Adds another mesh's triangles, without joining them. Normals are kept if both have them.
    pub fn append(&mut self, other: &Self) {
        let offset = self.vertices.len() as u32;
        let own = if offset == 0 { Some(Vec::new()) } else { self.normals.take() };
        self.normals = own.zip(other.normals()).map(|(mut own, other)| {
            own.extend(other);
            own
        });
        self.vertices.extend(&other.vertices);
        self.triangles
            .extend(other.triangles.iter().map(|triangle| triangle.map(|corner| corner + offset)));
    }

    /// The mesh moved, turned, scaled or mirrored. What faced outward still does.
    #[must_use]
    pub fn transformed(&self, transform: DAffine3) -> Self {
        let vertices =
            self.vertices.iter().map(|&vertex| transform.transform_point3(vertex)).collect();
        let turn = transform.matrix3.inverse().transpose();
        let normals = self
            .normals()
            .map(|all| all.iter().map(|&normal| (turn * normal).normalize_or_zero()).collect());
        let mirrors = transform.matrix3.determinant() < 0.0;
        let triangles = self
            .triangles
            .iter()
            .map(|&[a, b, c]| if mirrors { [a, c, b] } else { [a, b, c] })
            .collect();
        Self { vertices, triangles, normals }
    }
}

/// A triangle's normal, as long as its area.
#[inline]
pub(crate) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) * 0.5
}

/// The distance to the nearest point of a triangle, which may have no area.
pub(crate) fn distance_to_triangle(point: DVec3, corners @ [a, b, c]: [DVec3; 3]) -> f64 {
    let (sides, normal) = ([[a, b], [b, c], [c, a]], area_vector(corners).normalize_or_zero());
    if sides.iter().all(|&[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs();
    }
    let distances = sides.map(|[from, to]| crate::planar::distance_to_segment(point, from, to));
    DVec3::from(distances).min_element()
}

/// The weights of a triangle's corners that make the point of its plane nearest to `point`.
pub(crate) fn barycentric(point: DVec3, corners @ [a, b, c]: [DVec3; 3]) -> DVec3 {
    let facing = area_vector(corners);
    let weights =
        [[b, c], [c, a], [a, b]].map(|[from, to]| area_vector([point, from, to]).dot(facing));
    let weights = DVec3::from(weights) / facing.length_squared();
    if weights.is_finite() { weights } else { DVec3::splat(1.0 / 3.0) }
}
