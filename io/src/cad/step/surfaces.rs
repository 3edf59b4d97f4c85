//! The surfaces that faces lie on.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};
use hullform_kernel::nurbs::{Curve, Edge, NurbsError, Surface};
use hullform_kernel::{Bounds, Tolerance};

use super::curves::Path;
use super::node::{Node, Outcome};
use super::placement::Units;
use crate::cad::join::{size_of_net, unless_all_one};
use crate::cad::trim::{self, Analytic, Boundary, Carrier};

impl Node<'_> {
    pub(super) fn is_spline_surface(self) -> bool {
        let kinds =
            ["B_SPLINE_SURFACE", "BEZIER_SURFACE", "UNIFORM_SURFACE", "QUASI_UNIFORM_SURFACE"];
        kinds.iter().any(|kind| self.kind.starts_with(kind))
    }

    /// The curve in space for one in this surface's parameters.
    pub(super) fn lifted(self, curve: Curve, units: Units) -> Outcome<Curve> {
        // A swept surface has other parameters here than in the file.
        if self.kind.starts_with("SURFACE_OF") || self.kind == "RECTANGULAR_TRIMMED_SURFACE" {
            return self.unsupported();
        }
        self.check(match self.carrier(&[], units)? {
            Carrier::Analytic(shape, frame) => shape.lifted(frame, &curve, units.angle),
            Carrier::Spline(surface) => {
                let size = size_of_net(surface.points());
                Edge::new(curve).in_space(&surface, Tolerance::for_curves(size).scaled(0.01))
            }
        })
    }

    pub(super) fn spline_surface(self) -> Outcome<Surface> {
        let rows = self.each(3, |rows, row| rows.each(row, Self::point))?;
        let columns = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != columns) {
            return Err(self.invalid("its rows of control points differ in length"));
        }
        let weights = |part: Self| part.each(0, |rows, row| rows.each(row, Self::number));
        let weights = self.part("RATIONAL_B_SPLINE_SURFACE").map(weights).transpose()?;
        let (u, v) = (self.knots(1, rows.len(), [8, 10])?, self.knots(2, columns, [9, 11])?);
        self.check(Surface::new(
            u,
            v,
            rows.concat(),
            weights.and_then(|all| unless_all_one(all.concat())),
        ))
    }

    /// The surface, as much of it as the boundaries need if it has no end.
    pub(super) fn carrier(self, boundaries: &[Boundary], units: Units) -> Outcome<Carrier> {
        let shape = match self.kind {
            "PLANE" => Analytic::Plane,
            "CYLINDRICAL_SURFACE" => Analytic::Cone { radius: self.number(2)?, slope: 0.0 },
            "CONICAL_SURFACE" => Analytic::Cone {
                radius: self.number(2)?,
                slope: (self.number(3)? * units.angle).tan(),
            },
            "SPHERICAL_SURFACE" => Analytic::Sphere { radius: self.number(2)? },
            "TOROIDAL_SURFACE" => {
                Analytic::Torus { major: self.number(2)?, minor: self.number(3)? }
            }
            "DEGENERATE_TOROIDAL_SURFACE" => {
                let side = if self.flag(4) { 1.0 } else { -1.0 };
                Analytic::Torus { major: side * self.number(2)?, minor: self.number(3)? }
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => return self.extruded(boundaries, units),
            "SURFACE_OF_REVOLUTION" => return self.revolved(boundaries, units),
            "RECTANGULAR_TRIMMED_SURFACE" | "CURVE_BOUNDED_SURFACE" => {
                return self.child(1)?.carrier(boundaries, units);
            }
            _ if self.is_spline_surface() => return self.spline_surface().map(Carrier::Spline),
            _ => return self.unsupported(),
        };
        Ok(Carrier::Analytic(shape, self.axes(1)?))
    }

    fn flat(self, origin: DVec3, normal: DVec3) -> Outcome<Carrier> {
        let axes =
            trim::frame(origin, normal, DVec3::X).ok_or_else(|| self.invalid("it has no area"))?;
        Ok(Carrier::Analytic(Analytic::Plane, axes))
    }

    fn extruded(self, boundaries: &[Boundary], units: Units) -> Outcome<Carrier> {
        let (profile, direction) = (self.child(1)?, self.point(2)?.normalize_or_zero());
        if let Path::Line { origin, step } = profile.path(units)? {
            return self.flat(origin, step.cross(direction));
        }
        let profile = profile.bounded_curve(units)?;
        let own = self.check(reach_along(direction, [&profile]))?;
        let needed =
            self.check(reach_along(direction, boundaries.iter().flat_map(|b| &b.space)))?;
        let [near, far] = [needed.0 - own.1, needed.1 - own.0]
            .map(|distance| profile.transformed(DAffine3::from_translation(direction * distance)));
        self.check(Surface::ruled(&near, &far)).map(Carrier::Spline)
    }

    fn revolved(self, boundaries: &[Boundary], units: Units) -> Outcome<Carrier> {
        let (profile, axes) = (self.child(1)?, self.axes(2)?);
        let (centre, axis) = (axes.translation, axes.z_axis);
        let profile = match profile.path(units)? {
            Path::Line { origin, step } if step.dot(axis).abs() < 1e-9 * step.length() => {
                return self.flat(origin, axis * -step.dot(origin + step - centre).signum());
            }
            line @ Path::Line { origin, step } => {
                let needed =
                    self.check(reach_along(axis, boundaries.iter().flat_map(|b| &b.space)))?;
                let [a, b] =
                    [needed.0, needed.1].map(|height| (height - origin.dot(axis)) / step.dot(axis));
                // A lone ring has the apex, where the line meets the axis, for the face's other end.
                let local = axes.inverse();
                let rings = boundaries.iter().filter(|ring| trim::circles_axis(&ring.space, local));
                let (from, pace) = (
                    local.transform_point3(origin).truncate(),
                    local.transform_vector3(step).truncate(),
                );
                let apex = -from.dot(pace) / pace.length_squared();
                let end = if rings.count() == 1 && pace.length() > 1e-9 * step.length() {
                    apex
                } else {
                    a
                };
                self.check(line.part(a.min(b).min(end), a.max(b).max(end), 0.0))?
            }
            _ => profile.bounded_curve(units)?,
        };
        Ok(Carrier::Spline(
            self.check(Surface::revolved(&profile, centre, axis, 0.0, TAU))?.transposed(),
        ))
    }
}

/// The least and the greatest distance of the curves along a unit vector.
fn reach_along<'a>(
    direction: DVec3,
    curves: impl IntoIterator<Item = &'a Curve>,
) -> Result<(f64, f64), NurbsError> {
    let along = DAffine3::from_mat3(
        glam::DMat3::from_cols(direction, DVec3::ZERO, DVec3::ZERO).transpose(),
    );
    let bounds =
        curves.into_iter().map(|curve| curve.transformed(along).bounds()).reduce(Bounds::union);
    bounds.map(|bounds| (bounds.min.x, bounds.max.x)).ok_or(NurbsError::EmptyBoundary)
}
