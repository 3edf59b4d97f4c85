//! The polygons of a mesh as triangles.

use glam::{DVec2, DVec3, dvec2};
use hullform_kernel::limits;
use hullform_kernel::mesh::MeshError;

use super::failure;
use crate::Error;

/// Clipping ears takes time with at least the square of the count.
const MOST_CONCAVE_CORNERS: usize = 2000;

/// Adds triangles that cover a polygon, convex or not, whose corners index `vertices`.
pub(super) fn triangulate(
    corners: &[u32],
    vertices: &[DVec3],
    triangles: &mut Vec<[u32; 3]>,
) -> Result<(), Error> {
    if triangles.len() + corners.len() > limits::TRIANGLES {
        return Err(failure::malformed(MeshError::TooManyTriangles(
            (triangles.len() + corners.len()) as f64,
        )));
    }
    if let &[a, b, c] = corners {
        triangles.push([a, b, c]);
        return Ok(());
    }
    let mut ring = flattened(corners, vertices);
    if (0..ring.len()).any(|index| turn(ear(&ring, index)) < 0.0) {
        if ring.len() > MOST_CONCAVE_CORNERS {
            let cause = format!("a concave face has more than {MOST_CONCAVE_CORNERS} corners");
            return Err(Error::over_limit(cause).with_help("export the mesh as triangles"));
        }
        clip_ears(&mut ring, triangles);
    }
    let fan = ring.windows(2).skip(1).map(|side| [ring[0].0, side[0].0, side[1].0]);
    triangles.extend(fan);
    Ok(())
}

type Corner = (u32, DVec2);

/// The corners as seen along the polygon's normal, so that they run anticlockwise.
fn flattened(corners: &[u32], vertices: &[DVec3]) -> Vec<Corner> {
    let offset = |corner: u32| vertices[corner as usize] - vertices[corners[0] as usize];
    let normal: DVec3 = corners.windows(2).map(|side| offset(side[0]).cross(offset(side[1]))).sum();
    let normal = normal.normalize_or(DVec3::Z);
    let x = normal.any_orthonormal_vector();
    let seen = |at: DVec3| dvec2(at.dot(x), at.dot(normal.cross(x)));
    corners.iter().map(|&corner| (corner, seen(offset(corner)))).collect()
}

fn ear(ring: &[Corner], index: usize) -> [Corner; 3] {
    [ring.len() - 1, 0, 1].map(|step| ring[(index + step) % ring.len()])
}

fn turn([a, b, c]: [Corner; 3]) -> f64 {
    (b.1 - a.1).perp_dot(c.1 - b.1)
}

/// Cuts off corners until a triangle is left, or a tangle that has no ear.
fn clip_ears(ring: &mut Vec<Corner>, triangles: &mut Vec<[u32; 3]>) {
    let (mut index, mut failures) = (0, 0);
    while ring.len() > 3 && failures < ring.len() {
        let tip @ [a, b, c] = ear(ring, index);
        let is_covered = |&other: &Corner| {
            tip.iter().all(|own| own.1 != other.1)
                && [[a, b, other], [b, c, other], [c, a, other]].into_iter().all(|t| turn(t) >= 0.0)
        };
        if turn(tip) > 0.0 && !ring.iter().any(is_covered) {
            triangles.push([a.0, b.0, c.0]);
            ring.remove(index);
            failures = 0;
        } else {
            index += 1;
            failures += 1;
        }
        index %= ring.len();
    }
}
