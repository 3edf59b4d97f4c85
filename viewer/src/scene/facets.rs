//! Smooth normals and estimated curvature for meshes, which have no true surface.

use glam::{DVec3, Vec2, Vec3, dvec2};
use hullform_kernel::mesh::Mesh;

use super::Body;
use super::body::{Vertex, in_tangents};

/// The most facets round one vertex that its normal is taken from.
const MOST_NEIGHBOURS: usize = 128;

/// A mesh as skin. Its curvature is the rate at which the smoothed normals turn across each facet
/// (Rusinkiewicz, 2004), averaged by area round each vertex.
pub(super) fn skin(mesh: &Mesh, knuckle: f64) -> Body {
    let mut body = smoothed(&mesh.welded(), knuckle);
    let mut areas = vec![0.0; body.vertices.len()];
    for triangle in 0..body.triangles.len() {
        let corners = body.triangles[triangle].map(|corner| corner as usize);
        let [a, b, c] = body.corners(triangle).map(Vec3::as_dvec3);
        let [at_a, at_b, at_c] = corners.map(|corner| body.vertices[corner].normal.as_dvec3());
        let [first, second] = [at_b, at_c].map(|normal| in_tangents(normal - at_a, b - a, c - a));
        let values = dvec2(first.perp_dot(second), (first.x + second.y) / 2.0).as_vec2();
        let area = (b - a).cross(c - a).length() as f32;
        for corner in corners.into_iter().filter(|_| values.is_finite()) {
            body.vertices[corner].values += values * area;
            areas[corner] += area;
        }
    }
    for (vertex, area) in body.vertices.iter_mut().zip(areas) {
        vertex.values = if area > 0.0 { vertex.values / area } else { Vec2::ZERO };
    }
    body
}

/// The mesh with a vertex for each side of a knuckle, where it turns by more than `knuckle` degrees.
fn smoothed(mesh: &Mesh, knuckle: f64) -> Body {
    let least_cosine = knuckle.to_radians().cos();
    let corners: Vec<[DVec3; 3]> = mesh.corners().collect();
    let normals: Vec<DVec3> =
        corners.iter().map(|&[a, b, c]| (b - a).cross(c - a).normalize_or_zero()).collect();
    let vertex_of =
        |&(facet, corner): &(u32, u8)| mesh.triangles()[facet as usize][corner as usize] as usize;
    let mut uses: Vec<(u32, u8)> = (0..corners.len() as u32)
        .flat_map(|facet| [0, 1, 2].map(|corner| (facet, corner)))
        .collect();
    uses.sort_by_cached_key(vertex_of);
    // Max's weights (1999), which are exact for vertices on a sphere.
    let weighted = |&(facet, corner): &(u32, u8)| {
        let [a, b, c] = [0, 1, 2].map(|step| corners[facet as usize][(corner as usize + step) % 3]);
        let weighted = (b - a).cross(c - a) / (a.distance_squared(b) * a.distance_squared(c));
        (normals[facet as usize], if weighted.is_finite() { weighted } else { DVec3::ZERO })
    };
    let mut body = Body { triangles: vec![[0; 3]; corners.len()], ..Body::default() };
    for fan in uses.chunk_by(|a, b| vertex_of(a) == vertex_of(b)) {
        let neighbours: Vec<_> =
            fan.iter().step_by(fan.len().div_ceil(MOST_NEIGHBOURS)).map(weighted).collect();
        let first = body.vertices.len();
        for &(facet, corner) in fan {
            let own = normals[facet as usize];
            let alike = neighbours.iter().filter(|(normal, _)| normal.dot(own) > least_cosine);
            let normal =
                alike.map(|&(_, weighted)| weighted).sum::<DVec3>().normalize_or(own).as_vec3();
            let known = body.vertices[first..]
                .iter()
                .take(MOST_NEIGHBOURS)
                .position(|vertex| vertex.normal == normal);
            let index = known.map_or(body.vertices.len(), |known| first + known);
            if known.is_none() {
                body.vertices.push(Vertex { normal, ..Vertex::default() });
                body.positions.push(corners[facet as usize][corner as usize].as_vec3());
            }
            body.triangles[facet as usize][corner as usize] = index as u32;
        }
    }
    body
}
