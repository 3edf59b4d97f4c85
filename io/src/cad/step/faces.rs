//! Faces: a surface, and loops of edges between vertices.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, dvec2};
use hullform_kernel::nurbs::{Curve, Face, NurbsError, Surface};
use hullform_kernel::{Bounds, Notes};

use super::assembly::Units;
use super::curves::Path;
use super::node::{Node, Outcome};
use crate::cad::join::{directed, size_of, unless_all_one};
use crate::cad::range;
use crate::cad::trim::{self, Analytic, Boundary, Carrier, Inside};

impl Node<'_> {
    pub(super) fn is_spline_surface(self) -> bool {
        let kinds =
            ["B_SPLINE_SURFACE", "BEZIER_SURFACE", "UNIFORM_SURFACE", "QUASI_UNIFORM_SURFACE"];
        kinds.iter().any(|kind| self.kind.starts_with(kind))
    }

    pub(super) fn face(self, units: Units, notes: &mut Notes) -> Outcome<Face> {
        let (surface, agrees) = (self.child(2)?, self.flag(3));
        let spline = surface.is_spline_surface().then(|| surface.spline_surface()).transpose()?;
        let mut boundaries = Vec::new();
        for bound in self.children(1)? {
            let Boundary { parameters, space } = bound
                .child(1)?
                .boundary(spline.as_ref().map(|spline| (surface.id, spline)), units)?;
            // Loops keep the face on their left, seen from the face's normal and not the surface's.
            let [parameters, space] =
                [parameters, space].map(|c| directed(c, bound.flag(2) == agrees));
            boundaries.push(Boundary { parameters, space });
        }
        let carrier = match spline {
            Some(spline) => Carrier::Spline(spline),
            None => surface.carrier(&boundaries, units)?,
        };
        let face = self.check(trim::face(carrier, boundaries, Inside::Left, notes))?;
        Ok(if agrees { face } else { face.flipped() })
    }

    /// A surface that stands on its own, with no face.
    pub(super) fn bare_surface(self) -> Outcome<Face> {
        if self.is_spline_surface() {
            return Ok(self.spline_surface()?.into());
        }
        let basis = self.child(1)?;
        if !basis.is_spline_surface() {
            return basis.unsupported();
        }
        let surface = basis.spline_surface()?;
        let (first, second) =
            (dvec2(self.number(2)?, self.number(4)?), dvec2(self.number(3)?, self.number(5)?));
        let (low, high) = range::of_surface(&surface, first.min(second), first.max(second));
        let outer = ((low, high) != surface.domain()).then(|| trim::rectangle(low, high));
        self.check(outer.transpose().and_then(|outer| Face::new(surface, outer, Vec::new())))
    }

    /// The curves of a loop, and those in the parameters of a spline if the file has them all.
    fn boundary(self, spline: Option<(u64, &Surface)>, units: Units) -> Outcome<Boundary> {
        let (mut space, mut parameters) = (Vec::new(), Some(Vec::new()));
        match self.kind {
            "VERTEX_LOOP" => {}
            "POLY_LOOP" => {
                let mut corners = self.each(1, Self::point)?;
                corners.extend(corners.first().copied());
                space.push(self.check(Curve::polyline(corners))?);
            }
            _ => {
                for used in self.children(1)? {
                    let edge = used.child(3)?;
                    let (curve, in_parameters) = edge.edge(spline, units)?;
                    let is_forward = used.flag(4) == edge.flag(4);
                    space.extend(directed(vec![curve], is_forward));
                    parameters = parameters.zip(in_parameters).map(|(mut all, curve)| {
                        all.extend(directed(vec![curve], is_forward));
                        all
                    });
                }
            }
        }
        Ok(Boundary { parameters: parameters.unwrap_or_default(), space })
    }

    /// An edge in the direction of its curve: in space, and perhaps in a spline's parameters.
    fn edge(
        self,
        spline: Option<(u64, &Surface)>,
        units: Units,
    ) -> Outcome<(Curve, Option<Curve>)> {
        let geometry = self.child(3)?;
        let path = geometry.path(units)?;
        let [start, end] = if self.flag(4) { [1, 2] } else { [2, 1] };
        let (from, to) = path.range(self.point(start)?, self.point(end)?);
        let curve = self.check(path.part(from, to))?;
        let in_parameters = spline.and_then(|(id, surface)| {
            let found = geometry.on_surface(id, units)?.part(from, to).ok()?;
            let reach = 1e-3 * size_of([&curve]);
            let is_near =
                |at: DVec3, point: DVec3| surface.point(at.truncate()).distance(point) <= reach;
            (is_near(found.start(), curve.start()) && is_near(found.end(), curve.end()))
                .then_some(found)
        });
        Ok((curve, in_parameters))
    }

    /// The curve in a surface's parameters, if there is just one. A seam has two.
    fn on_surface(self, surface: u64, units: Units) -> Option<Path> {
        let mut traces = self.part("SURFACE_CURVE").and(Some(self))?.children(2).ok()?;
        traces.retain(|trace| {
            trace.kind == "PCURVE" && trace.child(1).is_ok_and(|on| on.id == surface)
        });
        let [trace] = traces[..] else { return None };
        trace.child(2).and_then(|holder| holder.list(1)?.child(0)?.path(units)).ok()
    }

    fn spline_surface(self) -> Outcome<Surface> {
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

    fn carrier(self, boundaries: &[Boundary], units: Units) -> Outcome<Carrier> {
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
            "SURFACE_OF_LINEAR_EXTRUSION" => return self.extruded(boundaries, units),
            "SURFACE_OF_REVOLUTION" => return self.revolved(boundaries, units),
            "RECTANGULAR_TRIMMED_SURFACE" => return self.child(1)?.carrier(boundaries, units),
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
                self.check(line.part(a.min(b), a.max(b)))?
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
