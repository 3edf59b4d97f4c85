//! The surfaces that faces lie on, and how a file's parameters map to those of their NURBS form.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3, dvec2};
use hullform_kernel::nurbs::{Curve, CurveProjector, Direction, Knots, NurbsError, Surface};

use super::rulings;
use super::visit::{Outcome, Visit};
use crate::cad::join::{joined, size_of};
use crate::cad::trim::{self, Analytic, Boundary, Carrier};

pub(super) enum Base {
    /// A spline, and the part of its domain that is used where nothing else trims it.
    Spline(Surface, (DVec2, DVec2)),
    /// A ruled, revolved or extruded surface, and which of its parameters the file gives as angles.
    Swept(Surface, [bool; 2]),
    Analytic(Analytic, DAffine3),
}

impl Visit<'_> {
    pub(super) fn base(&self) -> Outcome<Base> {
        let base = match self.entity.kind {
            108 => self.plane()?,
            114 => {
                let surface = self.polynomial_surface()?;
                let domain = surface.domain();
                Base::Spline(surface, domain)
            }
            118 => self.ruled()?,
            120 => self.revolved()?,
            122 => self.extruded()?,
            128 => self.spline_surface().map(|(surface, used)| Base::Spline(surface, used))?,
            190 | 192 | 194 | 196 | 198 => self.analytic()?,
            _ => return self.unsupported(),
        };
        self.placed(base, |base, by| match base {
            Base::Spline(surface, used) => Base::Spline(surface.transformed(by), *used),
            Base::Swept(surface, angles) => Base::Swept(surface.transformed(by), *angles),
            Base::Analytic(shape, frame) => Base::Analytic(*shape, by * *frame),
        })
    }

    /// The one curve to which a parameter points, and whether its own parameter is an angle.
    fn rail(&self, index: usize) -> Outcome<(Curve, bool)> {
        let child = self.child(index)?;
        Ok((child.check(joined(&child.curves()?))?, matches!(child.entity.kind, 100 | 104)))
    }

    /// Form 0 joins points of equal relative length, and form 1 of equal relative parameter. The
    /// parameter of an arc is its angle, which comes to the same as its length.
    fn ruled(&self) -> Outcome<Base> {
        let ((first, is_arc), (second, _)) = (self.rail(1)?, self.rail(2)?);
        let second = if self.count(3)? == 1 { second.reversed() } else { second };
        let by_length = |index: usize| {
            let rail = self.file.entity(self.real(index)?);
            Outcome::Ok(self.entity.form == 0 || rail.is_some_and(|rail| rail.kind == 100))
        };
        let rails = [(&first, by_length(1)?), (&second, by_length(2)?)];
        let (is_arc, [first, second]) = match self.check(rulings::in_step(rails))? {
            Some(paced) => (is_arc && !rails[0].1, paced),
            None => (is_arc, [first, second]),
        };
        let surface = first.with_domain(0.0, 1.0).and_then(|first| Surface::ruled(&first, &second));
        Ok(Base::Swept(self.check(surface)?, [is_arc, false]))
    }

    /// Two points of the axis of a surface of revolution, which may be a line without ends.
    fn axis(&self) -> Outcome<[DVec3; 2]> {
        let line = self.child(1)?;
        if line.entity.kind == 110 {
            let placement = line.placement()?;
            return Ok([line.point(1)?, line.point(4)?].map(|at| placement.transform_point3(at)));
        }
        let (curve, _) = self.rail(1)?;
        Ok([curve.start(), curve.end()])
    }

    fn revolved(&self) -> Outcome<Base> {
        let ([origin, ahead], (profile, is_arc)) = (self.axis()?, self.rail(2)?);
        let [start, end] = self.array(3)?;
        // A whole turn is often written with too few digits to close.
        let end = if (end - start - TAU).abs() < 1e-5 { start + TAU } else { end };
        let surface = Surface::revolved(&profile, origin, ahead - origin, start, end);
        Ok(Base::Swept(self.check(surface)?, [is_arc, true]))
    }

    fn extruded(&self) -> Outcome<Base> {
        let (rail, is_arc) = self.rail(1)?;
        let far = rail.transformed(DAffine3::from_translation(self.point(2)? - rail.start()));
        let surface = rail.with_domain(0.0, 1.0).and_then(|rail| Surface::ruled(&rail, &far));
        Ok(Base::Swept(self.check(surface)?, [is_arc, false]))
    }

    fn plane(&self) -> Outcome<Base> {
        let normal = self.point(1)?;
        let origin = normal * self.real(4)? / normal.length_squared();
        self.framed(Analytic::Plane, origin, normal, DVec3::X)
    }

    fn analytic(&self) -> Outcome<Base> {
        let (shape, axis, reference) = match self.entity.kind {
            190 => (Analytic::Plane, 2, 3),
            192 => (Analytic::Cone { radius: self.real(3)?, slope: 0.0 }, 2, 4),
            194 => {
                let slope = self.real(4)?.to_radians().tan();
                (Analytic::Cone { radius: self.real(3)?, slope }, 2, 5)
            }
            196 => (Analytic::Sphere { radius: self.real(2)? }, 3, 4),
            _ => (Analytic::Torus { major: self.real(3)?, minor: self.real(4)? }, 2, 5),
        };
        let direction = |index: usize| {
            let direction = self.child_of_kind(index, 123)?;
            Outcome::Ok(direction.placement()?.transform_vector3(direction.point(1)?))
        };
        // Only form 1 says where the parameters start, and only then has a sphere an axis.
        let is_full = self.entity.form == 1;
        let axis = if is_full || self.entity.kind != 196 { direction(axis)? } else { DVec3::Z };
        let reference = if is_full { direction(reference)? } else { DVec3::X };
        self.framed(shape, self.child_of_kind(1, 116)?.position()?, axis, reference)
    }

    fn framed(&self, shape: Analytic, origin: DVec3, z: DVec3, x: DVec3) -> Outcome<Base> {
        let frame =
            trim::frame(origin, z, x).ok_or_else(|| self.invalid("its axis has no length"))?;
        Ok(Base::Analytic(shape, frame))
    }
}

impl Base {
    /// Restates a boundary in the terms that the NURBS form of this surface needs.
    pub(super) fn adapt(&self, mut boundary: Boundary) -> Result<Boundary, NurbsError> {
        match self {
            Self::Spline(..) => {}
            Self::Swept(surface, angles) => {
                let each =
                    boundary.parameters.iter().map(|c| with_true_angles(surface, *angles, c));
                boundary.parameters = each.collect::<Result<_, _>>()?;
                // Writers disagree about these parameters, so the curves in space have the last word.
                if !agrees(surface, &boundary) {
                    boundary.parameters.clear();
                }
            }
            Self::Analytic(shape, frame) if boundary.space.is_empty() => {
                let each =
                    boundary.parameters.iter().map(|c| shape.lifted(*frame, c, 1_f64.to_radians()));
                boundary.space = each.collect::<Result<_, _>>()?;
            }
            Self::Analytic(..) => {}
        }
        Ok(boundary)
    }

    pub(super) fn into_carrier(self) -> Carrier {
        match self {
            Self::Spline(surface, _) | Self::Swept(surface, _) => Carrier::Spline(surface),
            Self::Analytic(shape, frame) => Carrier::Analytic(shape, frame),
        }
    }
}

/// Whether the curves in parameters lie along those in space, if there are any.
fn agrees(surface: &Surface, boundary: &Boundary) -> bool {
    let reach = 1e-3 * size_of(&boundary.space);
    let projectors: Vec<_> = boundary.space.iter().map(CurveProjector::new).collect();
    let path = |curve: &Curve| -> Vec<DVec3> {
        trim::samples(curve, 3).map(|t| surface.point(curve.point(t).truncate())).collect()
    };
    let points: Vec<DVec3> = boundary.parameters.iter().flat_map(path).collect();
    let is_near = |a: &DVec3, b: DVec3| a.distance(b) <= reach;
    projectors.is_empty()
        || (points.iter().all(|p| projectors.iter().any(|on| is_near(p, on.nearest(*p).1)))
            && boundary.space.iter().all(|curve| points.iter().any(|p| is_near(p, curve.start()))))
}

/// A curve in a file's parameters, of which some are angles, in those of the rational surface.
fn with_true_angles(
    surface: &Surface,
    angles: [bool; 2],
    curve: &Curve,
) -> Result<Curve, NurbsError> {
    let map = |at: DVec3| {
        let along = |axis: usize, direction: Direction| {
            if angles[axis] { arc_parameter(surface, direction, at[axis]) } else { at[axis] }
        };
        dvec2(along(0, Direction::U), along(1, Direction::V))
    };
    let (low, high) = surface.domain();
    let step = (curve.end() - curve.start()).truncate().abs() / (high - low);
    match curve.points() {
        _ if angles == [false; 2] => Ok(curve.clone()),
        &[from, to] if step.min_element() < 1e-9 => {
            Curve::polyline([from, to].map(|at| map(at).extend(0.0)).to_vec())
        }
        _ => trim::fit_in_parameters(surface, |t| map(curve.point(t)), &trim::fine_breaks(curve)),
    }
}

/// The parameter of a rational arc at which it has turned as far as one in step with its angle.
fn arc_parameter(surface: &Surface, direction: Direction, even: f64) -> f64 {
    let knots: &Knots = surface.knots(direction);
    let stride =
        if direction == Direction::U { surface.knots(Direction::V).point_count() } else { 1 };
    let Some(weights) = surface.weights().filter(|_| knots.degree() == 2) else { return even };
    let half_angle = (weights[stride] / weights[0]).acos();
    let breaks = knots.breaks();
    let after = breaks.partition_point(|&knot| knot <= even).clamp(1, breaks.len() - 1);
    let half = (breaks[after] - breaks[after - 1]) / 2.0;
    let middle = breaks[after] - half;
    let turned = ((even - middle) / half).clamp(-1.5, 1.5) * half_angle;
    let parameter = middle + half * (turned / 2.0).tan() / (half_angle / 2.0).tan();
    if parameter.is_finite() { parameter } else { even }
}
