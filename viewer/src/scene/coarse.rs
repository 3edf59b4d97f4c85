//! A few thousand triangles in place of any number, in time that grows only with that number.

use glam::{DVec3, dvec3};
use hullform_kernel::hull::{Hull, HullError};
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::Model;
use hullform_kernel::{Bounds, Tolerance};

use super::{Body, Scene, facets};

/// The most triangles on as much of a hull as its model holds.
const MOST_TRIANGLES: usize = 9000;
/// How far the facets of a face may sag, in default tolerances for meshes: under a pixel of the hull.
pub(super) const SAG: f64 = 12.0;
/// Clustered facets that turn by fewer degrees than this are smoothed together.
pub(super) const KNUCKLE: f64 = 35.0;
/// The cells along a hull, across it and up it. An even count across keeps its two sides apart.
const CELLS: DVec3 = dvec3(72.0, 24.0, 20.0);
/// How many of a cell's vertices a point on a line outweighs.
const LINE_WEIGHT: f64 = 1e9;

/// The faces of a hull's model with its meshes simplified, if they have too many triangles.
pub(super) fn model(given: &Model, hull: &Hull) -> Option<Model> {
    let meshes: Vec<&Mesh> = given.meshes.iter().map(|mesh| &mesh.shape).collect();
    if meshes.iter().map(|mesh| mesh.triangles().len()).sum::<usize>() <= MOST_TRIANGLES {
        return None;
    }
    let lines = hull.anatomy().map_or(&[][..], |anatomy| anatomy.lines());
    let lines: Vec<&[DVec3]> = lines.iter().map(|line| &line.points[..]).collect();
    let mut model = Model::new();
    model.faces.clone_from(&given.faces);
    model.meshes.push(clustered(&meshes, &lines, MOST_TRIANGLES)?.into());
    Some(model)
}

/// The meshes as one of at most `most` triangles, by vertex clustering (Rossignac and Borrel, 1993):
/// the vertices in each cell of a grid become their mean. Where one of the `lines` passes through a
/// cell the mean is taken of that, so that rims and knuckles stay where they are.
fn clustered(meshes: &[&Mesh], lines: &[&[DVec3]], most: usize) -> Option<Mesh> {
    let bounds = meshes.iter().filter_map(|mesh| mesh.bounds()).reduce(Bounds::union)?;
    let mut mesh = on_grid(meshes, lines, Grid::new(bounds, 1.0))?;
    let mut fineness = 1.0;
    while mesh.triangles().len() > most {
        fineness *= 0.8;
        mesh = on_grid(&[&mesh], lines, Grid::new(bounds, fineness))?;
    }
    Some(mesh)
}

impl Scene {
    /// As much of the skin as the model holds, in no more triangles than a page can turn.
    pub(crate) fn few_triangles(&self) -> Result<Body, HullError> {
        // The mirror image of a half hull follows it.
        let (skin, sides) = (&self.skin, if self.is_half() { 2 } else { 1 });
        let (vertices, triangles) = (skin.vertices.len() / sides, skin.triangles.len() / sides);
        if triangles <= MOST_TRIANGLES && vertices <= 3 * MOST_TRIANGLES {
            return Ok(Body {
                positions: skin.positions[..vertices].to_vec(),
                vertices: skin.vertices[..vertices].to_vec(),
                triangles: skin.triangles[..triangles].to_vec(),
                ..Body::default()
            });
        }
        // Faces that were not stitched would be torn apart.
        let model = self.hull.model();
        let faces = model.stitched_meshes(Tolerance::for_meshes(SAG), false)?;
        let meshes: Vec<&Mesh> = faces.iter().chain(&model.meshes).map(|own| &own.shape).collect();
        let ends = skin.edges.segments.iter().flatten().map(|end| end.as_dvec3());
        let within = self.hull.bounds().grown(1e-4);
        let ends: Vec<DVec3> =
            ends.filter(|end| (within.min.y..=within.max.y).contains(&end.y)).collect();
        let mesh = clustered(&meshes, &[&ends], MOST_TRIANGLES);
        Ok(mesh.map(|mesh| facets::skin(&mesh, KNUCKLE)).unwrap_or_default())
    }
}

#[derive(Clone, Copy)]
struct Grid {
    origin: DVec3,
    /// The cells in a metre.
    density: DVec3,
    counts: DVec3,
}

impl Grid {
    fn new(bounds: Bounds, fineness: f64) -> Self {
        let counts = 2.0 * (CELLS * fineness / 2.0).ceil();
        let extent = bounds.extent().max(DVec3::splat(1e-6 * bounds.size()));
        Self { origin: bounds.min, density: counts / extent, counts }
    }

    fn cell(self, point: DVec3) -> u32 {
        let at = ((point - self.origin) * self.density).min(self.counts - 0.5);
        (at.x as u32 * self.counts.y as u32 + at.y as u32) * self.counts.z as u32 + at.z as u32
    }
}

fn on_grid(meshes: &[&Mesh], lines: &[&[DVec3]], grid: Grid) -> Option<Mesh> {
    let mut sums = vec![(DVec3::ZERO, 0.0); grid.counts.element_product() as usize];
    let mut add = |point: DVec3, weight: f64| {
        let cell = grid.cell(point);
        let (sum, total) = &mut sums[cell as usize];
        (*sum, *total) = (*sum + point * weight, *total + weight);
        cell
    };
    let cells_of = |mesh: &&Mesh| mesh.vertices().iter().map(|&at| add(at, 1.0)).collect();
    let cells: Vec<Vec<u32>> = meshes.iter().map(cells_of).collect();
    for &point in lines.iter().copied().flatten() {
        add(point, LINE_WEIGHT);
    }
    let mean = |cell: u32| sums[cell as usize].0 / sums[cell as usize].1;
    let normal = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a);
    let mut triangles: Vec<[u32; 3]> = Vec::new();
    for (mesh, cells) in meshes.iter().zip(cells) {
        for given in mesh.triangles() {
            let mut own = given.map(|at| cells[at as usize]);
            own.sort_unstable();
            if own[0] != own[1] && own[1] != own[2] {
                // One that is folded over would show the colour of the inside.
                let outward = normal(given.map(|at| mesh.vertices()[at as usize]));
                if normal(own.map(mean)).dot(outward) < 0.0 {
                    own.reverse();
                }
                triangles.push(own);
            }
        }
    }
    triangles.sort_unstable();
    triangles.dedup();
    let (mut vertices, mut made) = (Vec::new(), vec![None; sums.len()]);
    for cell in triangles.as_flattened_mut() {
        *cell = *made[*cell as usize].get_or_insert_with(|| {
            vertices.push(mean(*cell));
            vertices.len() as u32 - 1
        });
    }
    Mesh::new(vertices, triangles).ok().filter(|mesh| !mesh.triangles().is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fine_trough_keeps_its_shape_and_its_rim() {
        let (along, round) = (400, 300);
        let point = |index: u32| {
            let angle = std::f64::consts::PI * f64::from(index % (round + 1)) / f64::from(round);
            dvec3(f64::from(index / (round + 1)) / 40.0, angle.cos(), -angle.sin())
        };
        let vertices: Vec<DVec3> = (0..(along + 1) * (round + 1)).map(point).collect();
        let corners = (0..along * (round + 1)).filter(|at| at % (round + 1) < round);
        let halves = |at| [[at, at + 1, at + round + 1], [at + 1, at + round + 2, at + round + 1]];
        let rim: Vec<DVec3> = vertices.iter().copied().filter(|at| at.z > -1e-9).collect();
        let fine = Mesh::new(vertices, corners.flat_map(halves).collect()).unwrap();
        for most in [MOST_TRIANGLES, 2000] {
            let coarse = clustered(&[&fine], &[&rim], most).unwrap();
            assert!((most / 3..=most).contains(&coarse.triangles().len()));
            assert!(coarse.vertices().iter().all(|at| (at.y.hypot(at.z) - 1.0).abs() < 0.01));
            assert!(coarse.bounds().unwrap().max.z > -1e-6);
            assert!((coarse.area() / fine.area() - 1.0).abs() < 0.04);
        }
    }
}
