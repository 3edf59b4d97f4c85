//! A model's faces as triangles.

use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;

use super::{Model, Object};
use crate::mesh::{FaceMesh, Fineness, Mesh, MeshError, Patches, Stitched, is_crack, loops, span};
use crate::nurbs::Face;
use crate::{Bounds, Tolerance};

/// Faces that miss each other by less than this share of the model's size are taken to meet.
pub(crate) const GAP: f64 = 2e-4;

impl Model {
    /// One mesh for each face, in order, as [`tessellate`](crate::mesh::tessellate) makes it.
    pub fn tessellate(&self, tolerance: Tolerance) -> Result<Vec<FaceMesh>, MeshError> {
        self.tessellate_with(Fineness::within(tolerance))
    }

    pub(crate) fn tessellate_with(&self, fineness: Fineness) -> Result<Vec<FaceMesh>, MeshError> {
        fineness.tessellate_all(&self.faces.iter().map(|face| &face.shape).collect::<Vec<_>>())
    }

    /// One mesh for each face, in order, with no cracks between them.
    ///
    /// Faces that meet, or miss by up to 1/5000 of the model's size, share the very same positions
    /// along their seam and face the same way, so that a closed model is watertight and faces
    /// outward. With `normals`, each vertex has that of the true surface.
    pub fn stitched_meshes(
        &self,
        tolerance: Tolerance,
        normals: bool,
    ) -> Result<Vec<Object<Mesh>>, MeshError> {
        let parts = self.tessellate(tolerance)?;
        let seams = Seams::new(&parts, tolerance.metres());
        let one = |(index, (face, part)): (usize, (&Object<Face>, &FaceMesh))| {
            let normal = |&at| face.shape.surface().normal(at);
            let normals = normals.then(|| part.parameters.iter().map(normal).collect());
            Ok(Object { shape: seams.part(index, &part.mesh, normals)?, label: face.label.clone() })
        };
        self.faces.par_iter().zip(&parts).enumerate().with_max_len(1).map(one).collect()
    }
}

/// The faces' meshes as one, stitched, with what it takes to part them again.
struct Seams {
    stitched: Stitched,
    /// Each part's first vertex and first original triangle.
    starts: Vec<(u32, u32)>,
    /// Each part's triangles, with the original triangle that each came from.
    triangles: Vec<Vec<(u32, [u32; 3])>>,
    is_turned: Vec<bool>,
}

impl Seams {
    fn new(parts: &[FaceMesh], tolerance: f64) -> Self {
        let all = Mesh::gathered(parts.iter().map(|part| &part.mesh));
        let (mut starts, mut next) = (Vec::new(), (0, 0));
        for FaceMesh { mesh, .. } in parts {
            starts.push(next);
            next = (next.0 + mesh.vertices().len() as u32, next.1 + mesh.triangles().len() as u32);
        }
        let bounds = Bounds::of(all.vertices().iter().copied());
        let reach = 2.0 * tolerance + GAP * bounds.map_or(0.0, Bounds::size);
        let stitched = Stitched::new(all, tolerance / 4.0, reach);
        let (mesh, sources) = (&stitched.mesh, &stitched.sources);
        let part_of = |triangle: u32| {
            starts.partition_point(|start| start.1 <= sources[triangle as usize]) - 1
        };
        let is_on_seam = |vertex: u32| stitched.was_open[vertex as usize];
        let patches =
            Patches::new(mesh, parts.len(), |triangle| part_of(triangle) as u32, is_on_seam);

        let mut triangles: Vec<Vec<_>> = parts
            .iter()
            .map(|part| Vec::with_capacity(part.mesh.triangles().len() * 9 / 8))
            .collect();
        let mut volumes = vec![0.0; parts.len()];
        let centre = bounds.map_or(DVec3::ZERO, Bounds::centre);
        let mut part = 0;
        for (index, &corners) in mesh.triangles().iter().enumerate() {
            // A triangle is mostly of the same part as the last.
            let next = starts.get(part + 1).map_or(u32::MAX, |start| start.1);
            if !(starts[part].1..next).contains(&sources[index]) {
                part = part_of(index as u32);
            }
            let [a, b, c] = mesh.triangle(index);
            let (a, b, c) = (a - centre, b - centre, c - centre);
            triangles[part].push((sources[index], corners));
            volumes[patches.patch[part] as usize] +=
                a.cross(b).dot(c) * if patches.is_turned[part] { -1.0 } else { 1.0 };
        }
        for rim in loops(&stitched.open, false) {
            let (cap, first) = (span(mesh, &rim), rim[0]);
            let is_between_faces =
                rim.iter().any(|edge| part_of(edge.triangle) != part_of(first.triangle));
            if (is_between_faces || rim.len() <= 4)
                && rim.iter().any(|edge| edge.triangle != first.triangle)
                && is_crack(mesh, &rim, &cap, reach)
            {
                let own = mesh.triangles()[first.triangle as usize];
                let agrees = (0..3).any(|k| own[k] == first.from && own[(k + 1) % 3] == first.to);
                let facing = |&[a, b, c]: &[u32; 3]| {
                    (sources[first.triangle as usize], if agrees { [a, b, c] } else { [a, c, b] })
                };
                triangles[part_of(first.triangle)].extend(cap.iter().map(facing));
            }
        }
        // A face on its own has no inside, and keeps the way that it was given.
        let mut sizes = vec![0; parts.len()];
        patches.patch.iter().for_each(|&patch| sizes[patch as usize] += 1);
        let is_inside_out =
            |patch: usize| volumes[patch] < 0.0 && (sizes[patch] > 1 || stitched.open.is_empty());
        let is_turned = (0..parts.len())
            .map(|part| patches.is_turned[part] ^ is_inside_out(patches.patch[part] as usize))
            .collect();
        Self { stitched, starts, triangles, is_turned }
    }

    /// One face's share, with its own vertices and any that it took from its neighbours.
    fn part(
        &self,
        index: usize,
        original: &Mesh,
        mut normals: Option<Vec<DVec3>>,
    ) -> Result<Mesh, MeshError> {
        let (first_vertex, first_triangle) = self.starts[index];
        let (all, merged) =
            (self.stitched.mesh.vertices(), &self.stitched.merged[first_vertex as usize..]);
        let mut vertices: Vec<DVec3> = merged[..original.vertices().len()]
            .iter()
            .map(|&vertex| all[vertex as usize])
            .collect();
        let mut borrowed = HashMap::new();
        let mut triangles = Vec::with_capacity(self.triangles[index].len());
        for &(source, corners) in &self.triangles[index] {
            let own = original.triangles()[(source - first_triangle) as usize];
            let is_as_it_was = (0..3).all(|k| merged[own[k] as usize] == corners[k]);
            let mut renumbered = |corner: u32| {
                own.into_iter().find(|&own| merged[own as usize] == corner).unwrap_or_else(|| {
                    *borrowed.entry(corner).or_insert_with(|| {
                        let position = all[corner as usize];
                        if let Some(normals) = &mut normals {
                            let share = |own: u32| {
                                normals[own as usize]
                                    / (vertices[own as usize].distance(position) + 1e-100)
                            };
                            normals.push(
                                own.map(share).into_iter().sum::<DVec3>().normalize_or_zero(),
                            );
                        }
                        vertices.push(position);
                        vertices.len() as u32 - 1
                    })
                })
            };
            let [a, b, c] = if is_as_it_was { own } else { corners.map(&mut renumbered) };
            triangles.push(if self.is_turned[index] { [a, c, b] } else { [a, b, c] });
        }
        let mesh = Mesh::new(vertices, triangles)?;
        match normals {
            Some(normals) if self.is_turned[index] => {
                mesh.with_normals(normals.into_iter().map(|normal| -normal).collect())
            }
            Some(normals) => mesh.with_normals(normals),
            None => Ok(mesh),
        }
    }
}
