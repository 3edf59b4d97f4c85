//! 3DFACE, MESH, and the two kinds of POLYLINE that are meshes.

use glam::DVec3;
use hullform_kernel::mesh::Mesh;

use super::curves::FRAME_VERTEX;
use super::pairs::{Pair, Record};
use crate::Error;
use crate::cad::polygon;

pub(super) const GRID: i64 = 16;
pub(super) const POLYFACE: i64 = 64;
const SMOOTHED: i64 = 4;
const CLOSED_ROWS: i64 = 1;
const CLOSED_COLUMNS: i64 = 32;

/// Points, and polygons that number them from 0.
type Polygons = (Vec<DVec3>, Vec<Vec<i64>>);

pub(super) fn mesh(entity: Record<'_>, vertices: &[Record<'_>]) -> Result<Mesh, Error> {
    let (points, polygons) = match entity.kind() {
        "3DFACE" => face(entity)?,
        "MESH" => listed(entity)?,
        _ if entity.integer(70)? & POLYFACE != 0 => polyface(vertices)?,
        _ => grid(entity, vertices)?,
    };
    let mut triangles = Vec::new();
    for mut corners in polygons {
        corners.dedup();
        let checked = |corner: i64| {
            let index = u32::try_from(corner).ok().filter(|&index| (index as usize) < points.len());
            index.ok_or_else(|| {
                entity.invalid(format!("a face names a vertex beyond its {}", points.len()))
            })
        };
        let corners = corners.into_iter().map(checked).collect::<Result<Vec<_>, _>>()?;
        if corners.len() >= 3 {
            polygon::triangulate(&corners, &points, &mut triangles)?;
        }
    }
    Mesh::new(points, triangles).map_err(|error| entity.refused(error))
}

fn face(entity: Record<'_>) -> Result<Polygons, Error> {
    let given = (10..14).filter(|&code| entity.all(code).next().is_some());
    let mut points = given.map(|code| entity.point(code)).collect::<Result<Vec<_>, _>>()?;
    points.dedup();
    let corners = (0..points.len() as i64).collect();
    Ok((points, vec![corners]))
}

fn polyface(vertices: &[Record<'_>]) -> Result<Polygons, Error> {
    let (mut points, mut polygons) = Polygons::default();
    for vertex in vertices {
        if vertex.integer(70)? & POLYFACE != 0 {
            points.push(vertex.point(10)?);
        } else {
            // A minus only hides the edge that starts there.
            let numbers =
                (71..75).map(|code| vertex.integer(code)).collect::<Result<Vec<_>, _>>()?;
            polygons.push(
                numbers.iter().filter(|&&n| n != 0).map(|n| n.saturating_abs() - 1).collect(),
            );
        }
    }
    Ok((points, polygons))
}

fn grid(entity: Record<'_>, vertices: &[Record<'_>]) -> Result<Polygons, Error> {
    let flags = entity.integer(70)?;
    let counts = if flags & SMOOTHED != 0 { 73 } else { 71 };
    let (rows, columns) = (entity.integer(counts)?, entity.integer(counts + 1)?);
    let mut points = Vec::new();
    for vertex in vertices {
        if vertex.integer(70)? & FRAME_VERTEX == 0 {
            points.push(vertex.point(10)?);
        }
    }
    if rows.min(columns) < 1 || rows.checked_mul(columns) != Some(points.len() as i64) {
        let count = points.len();
        return Err(entity.invalid(format!("a mesh of {rows} by {columns} has {count} vertices")));
    }
    let cells = |count: i64, closed: i64| 0..count - i64::from(flags & closed == 0);
    let quad = |i: i64, j: i64| {
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
        corners.map(|(i, j)| i % rows * columns + j % columns).to_vec()
    };
    let row = |i: i64| cells(columns, CLOSED_COLUMNS).map(move |j| quad(i, j));
    Ok((points, cells(rows, CLOSED_ROWS).flat_map(row).collect()))
}

/// A MESH lists each face as a count and then its corners.
fn listed(entity: Record<'_>) -> Result<Polygons, Error> {
    let after = |code: i32| {
        let start = entity.0.iter().rposition(|pair| pair.is(100, "AcDbSubDMesh")).unwrap_or(0);
        entity.0[start..].iter().skip_while(move |pair| pair.code != code).skip(1)
    };
    let coordinates: Vec<Pair<'_>> =
        after(92).take_while(|pair| pair.code != 93).copied().collect();
    let numbers =
        after(93).take_while(|pair| pair.code == 90).map(|pair| Ok(pair.number()? as i64));
    let numbers = numbers.collect::<Result<Vec<i64>, Error>>()?;
    let (mut rest, mut polygons) = (&numbers[..], Vec::new());
    // A lone number at the end is the count of whatever follows the faces.
    while let [count, more @ ..] = rest
        && !more.is_empty()
    {
        let corners = usize::try_from(*count).ok().and_then(|count| more.get(..count));
        let corners = corners.ok_or_else(|| entity.invalid("its list of faces is cut short"))?;
        polygons.push(corners.to_vec());
        rest = &more[corners.len()..];
    }
    Ok((Record(&coordinates).points(10)?, polygons))
}
