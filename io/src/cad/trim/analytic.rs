//! Planes, cylinders, cones, spheres and tori as exact NURBS, just large enough for a face.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, DVec2, DVec3, dvec3};
use hullform_kernel::nurbs::{Curve, Edge, Knots, NurbsError, Surface};
use hullform_kernel::{Bounds, Tolerance};

use super::project::OFF_SURFACE;
use super::{TrimError, samples};

/// A surface about the z axis of its frame. Its normal points along z, or outward.
#[derive(Clone, Copy)]
pub(in crate::cad) enum Analytic {
    Plane,
    /// The radius is `radius + slope * z`, so a cylinder has no slope.
    Cone {
        radius: f64,
        slope: f64,
    },
    Sphere {
        radius: f64,
    },
    Torus {
        major: f64,
        minor: f64,
    },
}

/// Right-handed axes with z along `axis`, and x as near to `reference` as it can be.
pub(in crate::cad) fn frame(origin: DVec3, axis: DVec3, reference: DVec3) -> Option<DAffine3> {
    let z = axis.try_normalize()?;
    let x = [reference.normalize_or_zero(), DVec3::X, DVec3::Y]
        .map(|candidate| candidate.reject_from_normalized(z))
        .into_iter()
        .find(|across| across.length() > 1e-6)?
        .normalize();
    Some(DAffine3::from_cols(x, z.cross(x), z, origin))
}

impl Analytic {
    /// The point in the frame at the usual parameters, with angles in radians.
    pub(in crate::cad) fn point(self, at: DVec2) -> DVec3 {
        let (radius, z) = match self {
            Self::Plane => return at.extend(0.0),
            Self::Cone { radius, slope } => (radius + slope * at.y, at.y),
            Self::Sphere { radius } => (radius * at.y.cos(), radius * at.y.sin()),
            Self::Torus { major, minor } => (major + minor * at.y.cos(), minor * at.y.sin()),
        };
        (DVec2::from_angle(at.x) * radius).extend(z)
    }

    /// The curve in space for one in the usual parameters, whose angles are in units of `angle`
    /// radians.
    pub(in crate::cad) fn lifted(
        self,
        frame: DAffine3,
        curve: &Curve,
        angle: f64,
    ) -> Result<Curve, NurbsError> {
        let scale = match self {
            Self::Plane => return Ok(curve.transformed(frame)),
            Self::Cone { .. } => DVec2::new(angle, 1.0),
            Self::Sphere { .. } | Self::Torus { .. } => DVec2::splat(angle),
        };
        let point = |t: f64| frame.transform_point3(self.point(curve.point(t).truncate() * scale));
        let breaks = super::fine_breaks(curve);
        let reach =
            breaks.iter().map(|&t| point(t).distance(frame.translation)).fold(0.0, f64::max);
        let ends = [breaks[0], breaks[breaks.len() - 1]].map(point);
        if breaks.iter().all(|&t| point(t).distance(ends[0]) <= 1e-9 * reach) {
            return Curve::polyline(ends.to_vec());
        }
        Curve::approximate(point, &breaks, Tolerance::for_curves(reach).scaled(0.01))
    }

    /// One full turn, with u round the axis.
    pub(super) fn turned(
        self,
        frame: DAffine3,
        loops: &[Vec<Curve>],
    ) -> Result<Surface, TrimError> {
        let meridian = |centre: f64, radius: f64, start: f64, end: f64| {
            Curve::arc(DVec3::X * centre, DVec3::X * radius, DVec3::Z * radius, start, end)
        };
        let profile = match self {
            Self::Plane => return Err(TrimError::Unbounded),
            Self::Cone { radius, slope } => generator(radius, slope, frame.inverse(), loops)?,
            Self::Sphere { radius } => meridian(0.0, radius, -FRAC_PI_2, FRAC_PI_2)?,
            Self::Torus { major, minor } if major.abs() < minor => {
                let centre = nearer_sheet(major, minor, frame.inverse(), loops);
                let reach = (-centre / minor).acos();
                let sheet = meridian(centre, minor, -reach, reach)?;
                // The other sheet is swept by the part of the circle that lies beyond the axis.
                if centre == major { sheet } else { sheet.reversed() }
            }
            Self::Torus { major, minor } => meridian(major, minor, 0.0, TAU)?,
        };
        let surface = Surface::revolved(&profile, DVec3::ZERO, DVec3::Z, 0.0, TAU)?;
        Ok(surface.transposed().transformed(frame))
    }
}

/// A torus that crosses its own axis has an outer sheet like an apple and an inner like a lemon.
/// This gives the centre of the meridian of the one on which the boundaries lie.
fn nearer_sheet(major: f64, minor: f64, local: DAffine3, loops: &[Vec<Curve>]) -> f64 {
    let misfit = |centre: f64| -> f64 {
        let points = loops.iter().flatten().flat_map(|c| samples(c, 2).map(|t| c.point(t)));
        let points = points.map(|point| local.transform_point3(point));
        points.map(|at| ((at.truncate().length() - centre).hypot(at.z) - minor).abs()).sum()
    };
    if misfit(-major) < 0.5 * misfit(major) { -major } else { major }
}

fn bounds_in(local: DAffine3, loops: &[Vec<Curve>]) -> Result<Bounds, TrimError> {
    let each = loops.iter().flatten().map(|curve| curve.transformed(local).bounds());
    each.reduce(Bounds::union).ok_or(TrimError::Unbounded)
}

/// The straight line that sweeps as much of a cone as the boundaries need.
fn generator(
    radius: f64,
    slope: f64,
    local: DAffine3,
    loops: &[Vec<Curve>],
) -> Result<Curve, TrimError> {
    let bounds = bounds_in(local, loops)?;
    let (mut low, mut high) = (bounds.min.z, bounds.max.z);
    // A lone ring has the apex for the face's other end.
    if slope != 0.0 && loops.iter().filter(|curves| circles_axis(curves, local)).count() == 1 {
        (low, high) = (low.min(-radius / slope), high.max(-radius / slope));
    }
    let ends = [low, high].map(|z| dvec3((radius + slope * z).abs(), 0.0, z));
    Ok(Curve::polyline(ends.to_vec())?)
}

/// Whether a boundary goes round the z axis, once it is moved by `local`.
pub(in crate::cad) fn circles_axis(curves: &[Curve], local: DAffine3) -> bool {
    let seen_along_axis = |curve: &Curve| -> Vec<DVec2> {
        samples(curve, 16).map(|t| local.transform_point3(curve.point(t)).truncate()).collect()
    };
    let points: Vec<DVec2> = curves.iter().flat_map(seen_along_axis).collect();
    let turn = |step: &[DVec2]| step[0].perp_dot(step[1]).atan2(step[0].dot(step[1]));
    points.windows(2).map(turn).sum::<f64>().abs() > PI
}

/// A rectangle round flat boundaries, and the boundaries in its parameters, which are exact.
pub(super) fn flat(
    frame: DAffine3,
    loops: Vec<Vec<Curve>>,
    uncertainty: f64,
) -> Result<(Surface, Vec<Vec<Edge>>), TrimError> {
    let local = frame.inverse();
    let bounds @ Bounds { min, max } = bounds_in(local, &loops)?;
    let off_plane = min.z.abs().max(max.z.abs());
    if off_plane > OFF_SURFACE * bounds.size() + uncertainty.min(bounds.size()) {
        return Err(TrimError::OffSurface(off_plane));
    }
    let corners = [(min.x, min.y), (min.x, max.y), (max.x, min.y), (max.x, max.y)];
    let surface = Surface::new(
        Knots::clamped(1, &[min.x, max.x])?,
        Knots::clamped(1, &[min.y, max.y])?,
        corners.map(|(x, y)| frame.transform_point3(dvec3(x, y, 0.0))).to_vec(),
        None,
    )?;
    let onto_plane = DAffine3::from_scale(dvec3(1.0, 1.0, 0.0)) * local;
    let edge = |curve: Curve| {
        let mut edge = Edge::new(curve.transformed(onto_plane));
        edge.space = Some(curve);
        edge
    };
    Ok((surface, loops.into_iter().map(|curves| curves.into_iter().map(edge).collect()).collect()))
}
