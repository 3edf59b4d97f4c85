//! The data of curves, surfaces, meshes and points.

use glam::DVec3;
use hullform_kernel::Notes;
use hullform_kernel::mesh::Mesh;
use hullform_kernel::nurbs::{Curve, Direction, Knots, Surface};

use super::codes;
use super::sink::Sink;
use crate::cad::knots;
use crate::cad::units::Scale;
use crate::{Error, RhinoVersion};

/// The application that owns the user data of version 50: openNURBS 5.
const OPENNURBS_5: u128 = 0xC8CDA597_D957_4625_A4B3_A0B510FC30D4;

/// The knots that the file holds: all but the first and the last.
fn stored(knots: &Knots) -> &[f64] {
    &knots.values()[1..knots.values().len() - 1]
}

/// Whether Rhino takes the knots as they are, which it does with periodic ones.
fn are_valid(knots: &Knots) -> bool {
    let (values, degree, count) = (knots.values(), knots.degree(), knots.point_count());
    stored(knots).chunk_by(|a, b| a == b).all(|run| run.len() <= degree)
        && values[degree] < values[degree + 1]
        && values[count - 1] < values[count]
}

pub(super) fn valid_curve(curve: &Curve, notes: &mut Notes) -> Result<Curve, Error> {
    if are_valid(curve.knots()) { Ok(curve.clone()) } else { knots::curve(curve, notes) }
}

/// A curve in space, or with no scale one in a surface's parameters. It must be valid.
pub(super) fn curve(curve: &Curve, scale: Option<Scale>) -> Sink {
    let (knots, mut data) = (curve.knots(), Sink::default());
    let [dimension, is_rational] = [scale.map_or(2, |_| 3), usize::from(curve.weights().is_some())];
    data.version(1, 0).indices([
        dimension,
        is_rational,
        knots.degree() + 1,
        knots.point_count(),
        0,
        0,
    ]);
    add_knots(data.empty_box(), knots);
    add_net(&mut data, curve.points(), curve.weights(), scale);
    data
}

pub(super) fn surface(surface: &Surface, scale: Scale, notes: &mut Notes) -> Result<Sink, Error> {
    let both =
        |surface: &Surface| [Direction::U, Direction::V].map(|way| surface.knots(way).clone());
    let is_valid = both(surface).iter().all(are_valid);
    let surface = if is_valid { surface.clone() } else { knots::surface(surface, notes)? };
    let ([u, v], mut data) = (both(&surface), Sink::default());
    data.version(1, 0).indices([3, usize::from(surface.weights().is_some())]);
    data.indices([u.degree() + 1, v.degree() + 1, u.point_count(), v.point_count(), 0, 0])
        .empty_box();
    [u, v].iter().for_each(|knots| add_knots(&mut data, knots));
    add_net(&mut data, surface.points(), surface.weights(), Some(scale));
    Ok(data)
}

fn add_knots(data: &mut Sink, knots: &Knots) {
    data.indices([stored(knots).len()]).reals(stored(knots).iter().copied());
}

fn add_net(data: &mut Sink, points: &[DVec3], weights: Option<&[f64]>, scale: Option<Scale>) {
    data.indices([points.len()]);
    for (index, &point) in points.iter().enumerate() {
        let weight = weights.map(|all| all[index]);
        let weighted = scale.map_or(point, |scale| scale.point(point)) * weight.unwrap_or(1.0);
        data.reals(weighted.to_array().into_iter().take(scale.map_or(2, |_| 3)).chain(weight));
    }
}

pub(super) fn point_cloud(points: &[DVec3]) -> Sink {
    let mut data = Sink::default();
    data.version(1, 0).indices([points.len()]).points(points.iter().copied());
    // The plane z = 0 with its equation, a box and flags, none of which is in use.
    data.points([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z, DVec3::Z])
        .reals([0.0])
        .empty_box()
        .ints([0]);
    data
}

/// A mesh's data and its user data, unless it has no triangle that Rhino allows.
pub(super) fn mesh(
    mesh: &Mesh,
    scale: Scale,
    version: RhinoVersion,
) -> Option<(Sink, Option<Sink>)> {
    let vertices: Vec<DVec3> = mesh.vertices().iter().map(|&at| scale.point(at)).collect();
    let is_proper = |corners: &&[u32; 3]| {
        let [a, b, c] = corners.map(|corner| vertices[corner as usize]);
        a != b && b != c && c != a
    };
    let triangles: Vec<&[u32; 3]> = mesh.triangles().iter().filter(is_proper).collect();
    if triangles.is_empty() {
        return None;
    }
    let singles = vertices.iter().flat_map(|at| at.as_vec3().to_array()).flat_map(f32::to_le_bytes);
    let (singles, mut doubles): (Vec<u8>, _) = (singles.collect(), Sink::default());
    doubles.points(vertices.iter().copied());

    let (mut data, is_old) = (Sink::default(), version == RhinoVersion::V5);
    data.version(3, if is_old { 5 } else { 7 }).indices([vertices.len(), triangles.len()]);
    // Texture domains and no surface; then empty boxes of vertices, normals and texture points.
    data.reals([0.0, 1.0, 0.0, 1.0]).reals([codes::NOT_SET; 4]).reals([0.0; 2]);
    for sides in [3, 3, 2] {
        [1.0_f32, -1.0].iter().for_each(|end| _ = data.put(&end.to_le_bytes().repeat(sides)));
    }
    data.ints([-1]).zeros(5).ints([4]);
    data.indices(
        triangles.iter().flat_map(|&&[a, b, c]| [a, b, c, c].map(|corner| corner as usize)),
    );
    // No normals, texture points, curvatures or colours, and no texture mapping.
    data.buffer(&singles).ints([0; 5]).uuid(0).ints([0]);
    data.chunk(codes::ANONYMOUS, |tag| tag.ints([1, 1]).uuid(0).ints([0]).identity().ints([0]))
        .zeros(3);
    if is_old {
        return Some((data, Some(old_doubles(&singles, &doubles.bytes, vertices.len()))));
    }
    data.put(&[0, 1]).chunk(codes::ANONYMOUS, |all| {
        all.ints([1, 0]).indices([vertices.len()]).buffer(&doubles.bytes)
    });
    Some((data, None))
}

/// The user data in which version 50 keeps vertices in double precision.
fn old_doubles(singles: &[u8], doubles: &[u8], count: usize) -> Sink {
    let mut item = Sink::default();
    item.version(2, 2).chunk(codes::USER_DATA_HEADER, |header| {
        header.uuid(codes::DOUBLE_VERTICES).uuid(codes::DOUBLE_VERTICES).ints([1]).identity();
        let (version, stamp) = codes::release(RhinoVersion::V5);
        header.uuid(OPENNURBS_5).put(&[0]).ints([version, stamp])
    });
    let sums = [singles, doubles].map(|bytes| crc32fast::hash(bytes).cast_signed());
    item.chunk(codes::ANONYMOUS, |outer| {
        outer.chunk(codes::ANONYMOUS, |own| {
            own.ints([1, 0]).indices([count; 2]).ints(sums).indices([count]).put(doubles)
        })
    });
    item
}
