//! Lines, arcs, polylines and splines.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};
use hullform_kernel::nurbs::{Curve, Knots, NurbsError};
use hullform_kernel::spline::{End, Spline};

use super::pairs::Record;
use crate::Error;
use crate::cad::join::{joined, unless_all_one};
use crate::cad::range;

/// How far short of a whole turn, in radians, 2 pi may be written: as 6.283, at the worst.
const TURN_ROUNDED_DOWN: f64 = 2e-4;

const CLOSED: i64 = 1;
const POLYLINE_IN_SPACE: i64 = 8;
/// Marks a vertex that only steers a smoothed polyline, and does not lie on it.
pub(super) const FRAME_VERTEX: i64 = 16;

/// The axes in which a flat entity is given, from its extrusion direction by the format's
/// "arbitrary axis" rule.
pub(super) fn own_axes(entity: Record<'_>) -> Result<DAffine3, Error> {
    let z = DVec3::new(entity.real(210)?, entity.real(220)?, entity.real_or(230, 1.0)?);
    let z = z.normalize_or(DVec3::Z);
    let is_near_pole = z.x.abs() < 1.0 / 64.0 && z.y.abs() < 1.0 / 64.0;
    let x = if is_near_pole { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    Ok(DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO))
}

/// The curve of an entity, or `None` if it has no length. `vertices` are those of a POLYLINE.
pub(super) fn curve(entity: Record<'_>, vertices: &[Record<'_>]) -> Result<Option<Curve>, Error> {
    let (axes, is_closed) = (own_axes(entity)?, entity.integer(70)? & CLOSED != 0);
    let placed = |curve: Result<Curve, NurbsError>| curve.map(|curve| curve.transformed(axes));
    let curve = match entity.kind() {
        "LINE" => polyline(vec![(entity.point(10)?, 0.0), (entity.point(11)?, 0.0)], false),
        "CIRCLE" | "ARC" => {
            let radius = entity.real(40)?;
            let (from, to) = (entity.real(50)?.to_radians(), entity.real(51)?.to_radians());
            if entity.kind() == "ARC" && (to - from).abs() < range::SAME_ANGLE {
                return Ok(None);
            }
            let (start, end) = if entity.kind() == "ARC" { sweep(from, to) } else { (0.0, TAU) };
            let [x, y] = [DVec3::X, DVec3::Y].map(|axis| axis * radius);
            placed(Curve::arc(entity.point(10)?, x, y, start, end))
        }
        "ELLIPSE" => {
            let major = entity.point(11)?;
            let minor = axes.z_axis.cross(major) * entity.real_or(40, 1.0)?;
            let (start, end) = sweep(entity.real(41)?, entity.real_or(42, TAU)?);
            let end = if end - start > TAU - TURN_ROUNDED_DOWN { start + TAU } else { end };
            Curve::arc(entity.point(10)?, major, minor, start, end)
        }
        "LWPOLYLINE" => {
            let corners = corners(entity.groups(10), Some(entity.real(38)?))?;
            placed(polyline(corners, is_closed))
        }
        "POLYLINE" if entity.integer(70)? & POLYLINE_IN_SPACE != 0 => {
            polyline(corners(vertices.iter().copied(), None)?, is_closed)
        }
        "POLYLINE" => {
            // Old writers put the elevation in the vertices, or in a group of its own.
            let given = [entity.real(30)?, entity.real(38)?].into_iter().find(|&z| z != 0.0);
            placed(polyline(corners(vertices.iter().copied(), given)?, is_closed))
        }
        _ if entity.all(10).next().is_none() => return through_fit_points(entity, is_closed),
        _ => from_control_points(entity)?,
    };
    match curve {
        Err(NurbsError::TooFewPoints { .. }) => Ok(None),
        Err(error) => Err(entity.refused(error)),
        Ok(curve) => Ok(curve.points().iter().any(|&p| p != curve.points()[0]).then_some(curve)),
    }
}

/// Anticlockwise from one angle to another; a whole turn if they are the same.
fn sweep(start: f64, end: f64) -> (f64, f64) {
    (start.rem_euclid(TAU), start.rem_euclid(TAU) + range::sweep(start, end))
}

/// Each vertex with the bulge of the segment that leaves it.
fn corners<'a>(
    vertices: impl Iterator<Item = Record<'a>>,
    elevation: Option<f64>,
) -> Result<Vec<(DVec3, f64)>, Error> {
    let mut corners = Vec::new();
    for vertex in vertices {
        if vertex.kind() != "VERTEX" || vertex.integer(70)? & FRAME_VERTEX == 0 {
            let point = vertex.point(10)?;
            corners.push((point.with_z(elevation.unwrap_or(point.z)), vertex.real(42)?));
        }
    }
    Ok(corners)
}

fn polyline(mut corners: Vec<(DVec3, f64)>, is_closed: bool) -> Result<Curve, NurbsError> {
    if is_closed {
        corners.extend(corners.first().copied());
    }
    let segments: Vec<_> = corners.windows(2).filter(|ends| ends[0].0 != ends[1].0).collect();
    // Below this bulge an arc's centre is so far off that round-off outweighs its sagitta.
    let is_straight = |ends: &[(DVec3, f64)]| ends[0].1.abs() < 1e-7;
    if segments.iter().all(|ends| is_straight(ends)) {
        let starts = segments.iter().map(|ends| ends[0].0);
        return Curve::polyline(starts.chain(segments.last().map(|ends| ends[1].0)).collect());
    }
    let piece = |ends: &&[(DVec3, f64)]| {
        let ((from, bulge), to) = (ends[0], ends[1].0);
        if is_straight(ends) {
            return Curve::new(Knots::uniform(2, 3)?, vec![from, from.midpoint(to), to], None);
        }
        // The bulge is the tangent of a quarter of the angle, positive anticlockwise.
        let centre = from.midpoint(to) + DVec3::Z.cross(to - from) * (bulge.recip() - bulge) / 4.0;
        let across = DVec3::Z.cross(from - centre) * bulge.signum();
        let arc = Curve::arc(centre, from - centre, across, 0.0, 4.0 * bulge.abs().atan())?;
        let points = [&[from], &arc.points()[1..arc.points().len() - 1], &[to]].concat();
        Curve::new(arc.knots().clone(), points, arc.weights().map(<[f64]>::to_vec))?
            .with_domain(0.0, 1.0)
    };
    joined(&segments.iter().map(piece).collect::<Result<Vec<_>, _>>()?)
}

fn from_control_points(entity: Record<'_>) -> Result<Result<Curve, NurbsError>, Error> {
    let degree = usize::try_from(entity.real_or(71, 3.0)? as i64).unwrap_or(0);
    let (points, knots) = (entity.points(10)?, entity.reals(40)?);
    let weights = unless_all_one(entity.reals(41)?);
    let knots = if knots.is_empty() {
        Knots::uniform(degree, points.len())
    } else {
        Knots::new(degree, knots)
    };
    Ok(knots.and_then(|knots| Curve::new(knots, points, weights)))
}

/// The cubic that AutoCAD draws: chord length is its parameter, and its ends are natural unless
/// it has tangents or is closed.
fn through_fit_points(entity: Record<'_>, is_closed: bool) -> Result<Option<Curve>, Error> {
    let mut points = entity.points(11)?;
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    if points.len() < 2 {
        return Ok(None);
    }
    let mut lengths = vec![0.0];
    points
        .windows(2)
        .for_each(|ends| lengths.push(lengths[lengths.len() - 1] + ends[0].distance(ends[1])));
    let tangents = [entity.point(12)?, entity.point(13)?].map(DVec3::try_normalize);
    let coordinate = |axis: usize| {
        let ends = tangents.map(|tangent| match tangent {
            _ if is_closed => End::Periodic,
            Some(tangent) => End::Slope(tangent[axis]),
            None => End::Natural,
        });
        let values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        Spline::interpolate(&lengths, &values, ends).map_err(|error| entity.refused(error))
    };
    let splines = [coordinate(0)?, coordinate(1)?, coordinate(2)?];
    // These knots hold the spline exactly, so fitting its samples only changes its basis.
    let thirds =
        lengths.windows(2).flat_map(|s| [0.0, 1.0, 2.0].map(|k| s[0] + (s[1] - s[0]) * k / 3.0));
    let parameters: Vec<f64> = thirds.chain(lengths.last().copied()).collect();
    let sample = |&t: &f64| DVec3::from_array(splines.each_ref().map(|spline| spline.value(t)));
    let samples: Vec<DVec3> = parameters.iter().map(sample).collect();
    let curve =
        Knots::clamped(3, &lengths).and_then(|k| Curve::least_squares(k, &parameters, &samples));
    curve.map(Some).map_err(|error| entity.refused(error))
}
