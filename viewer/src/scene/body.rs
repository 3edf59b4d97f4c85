//! Triangles that know where on the true surface they lie.

use glam::{DAffine3, DVec2, DVec3, Vec2, Vec3, Vec3A, dvec2, vec2};
use hullform_kernel::Tolerance;
use hullform_kernel::hull::{Hull, HullError};
use hullform_kernel::mesh::{FaceMesh, cut_triangle};
use hullform_kernel::nurbs::{Direction, Surface};
use rayon::prelude::*;

use super::{Stroke, facets};

/// From one side of a hull to the other.
pub(super) const MIRROR: Vec3 = Vec3::new(1.0, -1.0, 1.0);

#[derive(Default)]
pub(crate) struct Body {
    pub(crate) positions: Vec<Vec3>,
    pub(crate) vertices: Vec<Vertex>,
    /// Anticlockwise as seen from outside.
    pub(crate) triangles: Vec<[u32; 3]>,
    /// Knuckles and rims, which are always drawn.
    pub(crate) edges: Stroke,
    /// Each surface, and 1 or -1 to turn its normal outward.
    pub(super) surfaces: Vec<(Surface, f32)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Vertex {
    pub(crate) normal: Vec3,
    /// As [`Spot::values`].
    pub(crate) values: Vec2,
    /// The surface that it lies on, unless it belongs to a mesh or a plate, and its parameters there.
    pub(crate) surface: Option<u32>,
    pub(super) at: DVec2,
}

/// The skin at one point.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub(crate) position: Vec3A,
    /// The unit normal, outward.
    pub(crate) normal: Vec3A,
    /// The Gaussian and the mean curvature; on a plate, the strain and zero.
    pub(crate) values: Vec2,
}

impl Body {
    /// Facets that turn by more degrees than `knuckle` are not smoothed together.
    pub(super) fn of_hull(
        hull: &Hull,
        tolerance: Tolerance,
        knuckle: f64,
    ) -> Result<Self, HullError> {
        let model = hull.model();
        let meshes = model.tessellate(tolerance)?;
        let faces = model
            .faces
            .par_iter()
            .zip(&meshes)
            .map(|(face, mesh)| Self::of_face(face.shape.surface(), mesh, None));
        let parts: Vec<Self> = faces
            .chain(model.meshes.par_iter().map(|mesh| facets::skin(&mesh.shape, knuckle)))
            .collect();
        let mut body = Self::default();
        parts.into_iter().for_each(|part| body.append(part));
        Ok(body)
    }

    /// A vertex on a knuckle is made again for each side, whose normals differ.
    /// With `strains`, one for each of the mesh's vertices, the face is a plate.
    pub(super) fn of_face(surface: &Surface, face: &FaceMesh, strains: Option<&[f64]>) -> Self {
        let knuckles =
            [Direction::U, Direction::V].map(|direction| surface.knots(direction).corners());
        let mut body = Self { surfaces: vec![(surface.clone(), 1.0)], ..Self::default() };
        let mut made: Vec<Option<([usize; 2], u32)>> = vec![None; face.parameters.len()];
        for triangle in face.mesh.triangles() {
            let middle =
                triangle.iter().map(|&corner| face.parameters[corner as usize]).sum::<DVec2>()
                    / 3.0;
            let region =
                [0, 1].map(|axis| knuckles[axis].partition_point(|&knot| knot < middle[axis]));
            let corners = triangle.map(|corner| match made[corner as usize] {
                Some((own, index)) if own == region => index,
                _ => {
                    let (at, index) =
                        (face.parameters[corner as usize], body.vertices.len() as u32);
                    let (normal, values) =
                        bending(surface, at.lerp(middle, 1e-4)).unwrap_or_default();
                    body.positions.push(face.mesh.vertices()[corner as usize].as_vec3());
                    body.vertices.push(match strains {
                        Some(strains) => Vertex {
                            normal,
                            values: vec2(strains[corner as usize] as f32, 0.0),
                            surface: None,
                            at,
                        },
                        None => Vertex { normal, values, surface: Some(0), at },
                    });
                    made[corner as usize] = Some((region, index));
                    index
                }
            });
            body.triangles.push(corners);
        }
        body
    }

    pub(super) fn append(&mut self, other: Self) {
        let (vertices, surfaces) = (self.vertices.len() as u32, self.surfaces.len() as u32);
        let renumbered =
            |vertex: Vertex| Vertex { surface: vertex.surface.map(|own| own + surfaces), ..vertex };
        self.positions.extend(other.positions);
        self.vertices.extend(other.vertices.into_iter().map(renumbered));
        self.triangles.extend(
            other.triangles.iter().map(|triangle| triangle.map(|corner| corner + vertices)),
        );
        self.surfaces.extend(other.surfaces);
        let segments = [std::mem::take(&mut self.edges.segments), other.edges.segments].concat();
        self.edges = Stroke { segments, ..other.edges };
    }

    pub(super) fn add_mirror_image(&mut self) {
        let mirror = DAffine3::from_scale(MIRROR.as_dvec3());
        self.append(Self {
            positions: self.positions.iter().map(|&position| position * MIRROR).collect(),
            vertices: self
                .vertices
                .iter()
                .map(|&vertex| Vertex { normal: vertex.normal * MIRROR, ..vertex })
                .collect(),
            triangles: self.triangles.iter().map(|&[a, b, c]| [a, c, b]).collect(),
            edges: self.edges.mirrored(),
            surfaces: self
                .surfaces
                .iter()
                .map(|(surface, sign)| (surface.transformed(mirror), -sign))
                .collect(),
        });
    }

    pub(crate) fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|corner| self.positions[corner as usize])
    }

    /// The skin at a point of a triangle, blended from its corners by their weights.
    #[inline(always)]
    pub(crate) fn blended(&self, triangle: usize, weights: Vec3A) -> Spot {
        let [i, j, k] = self.triangles[triangle];
        let (i, j, k) = (i as usize, j as usize, k as usize);
        let (a, b, c) = (&self.vertices[i], &self.vertices[j], &self.vertices[k]);
        let (x, y, z) = (weights.x, weights.y, weights.z);
        let blend = |a: Vec3, b: Vec3, c: Vec3| {
            Vec3A::from(a) * x + Vec3A::from(b) * y + Vec3A::from(c) * z
        };
        let normal = blend(a.normal, b.normal, c.normal);
        Spot {
            position: blend(self.positions[i], self.positions[j], self.positions[k]),
            normal: normal / (normal.length() + 1e-20),
            values: a.values * x + b.values * y + c.values * z,
        }
    }

    /// The true surface at a point of a triangle, found to within `slack` along the skin.
    pub(crate) fn exact(&self, triangle: usize, weights: Vec3A, slack: f32) -> Spot {
        let spot = self.blended(triangle, weights);
        let [a, b, c] = self.triangles[triangle].map(|corner| &self.vertices[corner as usize]);
        let Some((surface, sign)) = a.surface.map(|index| &self.surfaces[index as usize]) else {
            return spot;
        };
        let mut at =
            a.at + (b.at - a.at) * f64::from(weights.y) + (c.at - a.at) * f64::from(weights.z);
        let mut here = surface.derivatives(at);
        // Parameters need not run evenly across a triangle.
        let step = in_tangents(spot.position.as_dvec3() - here.point, here.du, here.dv);
        if (here.du * step.x + here.dv * step.y).length_squared() > f64::from(slack * slack) {
            let (low, high) = (a.at.min(b.at).min(c.at), a.at.max(b.at).max(c.at));
            let margin = (high - low) * 1e-6;
            at = (at + step).max(low + margin).min(high - margin);
            here = surface.derivatives(at);
        }
        match here.curvature() {
            Some(curvature) => Spot {
                normal: here.du.cross(here.dv).normalize().as_vec3a() * sign,
                values: vec2(curvature.gaussian as f32, -sign * curvature.mean as f32),
                ..spot
            },
            None => spot,
        }
    }

    /// Where `height`, which is linear over each triangle, passes through zero on this one: the
    /// weights of the two ends.
    pub(super) fn crossing(
        &self,
        triangle: usize,
        height: impl Fn(usize) -> f64,
    ) -> Option<[Vec3A; 2]> {
        let heights = self.triangles[triangle].map(|corner| height(corner as usize));
        Some(cut_triangle(DVec3::AXES, heights)?.map(|weights| weights.as_vec3a()))
    }
}

/// The normal and [`Spot::values`] of a surface that faces outward.
fn bending(surface: &Surface, at: DVec2) -> Option<(Vec3, Vec2)> {
    let here = surface.derivatives(at);
    let curvature = here.curvature()?;
    Some((
        here.du.cross(here.dv).normalize().as_vec3(),
        dvec2(curvature.gaussian, -curvature.mean).as_vec2(),
    ))
}

/// The multiples of two tangents that come nearest to `target`; not a number if they are parallel.
pub(super) fn in_tangents(target: DVec3, du: DVec3, dv: DVec3) -> DVec2 {
    let (e, f, g) = (du.length_squared(), du.dot(dv), dv.length_squared());
    let (along_u, along_v) = (target.dot(du), target.dot(dv));
    dvec2(g * along_u - f * along_v, e * along_v - f * along_u) / (e * g - f * f)
}
