//! Curves and points.

use std::f64::consts::TAU;

use glam::{DMat2, DVec2, DVec3, dvec2};
use hullform_kernel::nurbs::{Curve, Knots};

use super::visit::{Outcome, Visit};
use crate::cad::range::SAME_ANGLE;

/// Ends this many radians apart differ only in the last of six digits, whatever the file's
/// resolution says.
const LEAST_CLOSING_ANGLE: f64 = 1e-6;
/// Beyond this angle an arc is taken as it is written, however coarse that resolution.
const MOST_CLOSING_ANGLE: f64 = 1e-3;

impl Visit<'_> {
    /// The curve, or each member of a composite one.
    pub(super) fn curves(&self) -> Outcome<Vec<Curve>> {
        let curves = match (self.entity.kind, self.entity.form) {
            (100, _) => vec![self.circular_arc()?],
            (102, _) => self.members()?,
            (104, _) => vec![self.conic_arc()?],
            (106, _) => vec![self.check(Curve::polyline(self.listed_points()?))?],
            (110, 0) => vec![self.check(Curve::polyline(self.points(1, 2)?))?],
            (112, _) => vec![self.polynomial_curve()?],
            (126, _) => vec![self.spline_curve()?],
            (142, _) => self.curve_on_surface()?,
            _ => return self.unsupported(),
        };
        self.placed(curves, |all, by| all.iter().map(|curve| curve.transformed(by)).collect())
    }

    /// A point (116), where it is placed.
    pub(super) fn position(&self) -> Outcome<DVec3> {
        Ok(self.placement()?.transform_point3(self.point(1)?))
    }

    /// The points of a list (106), before it is placed.
    pub(super) fn listed_points(&self) -> Outcome<Vec<DVec3>> {
        let count = self.count(2)?;
        let point = |index: usize| match self.count(1)? {
            1 => Ok(DVec2::from_array(self.array(4 + 2 * index)?).extend(self.real(3)?)),
            2 => self.point(3 + 3 * index),
            _ => self.point(3 + 6 * index),
        };
        let mut points = (0..count).map(point).collect::<Outcome<Vec<_>>>()?;
        if self.entity.form == 63 && points.first() != points.last() {
            points.push(points[0]);
        }
        Ok(points)
    }

    fn members(&self) -> Outcome<Vec<Curve>> {
        let mut curves = Vec::new();
        for index in 0..self.count(1)? {
            let member = self.child(2 + index)?;
            // A composite curve may name the points at its joints.
            if !matches!(member.entity.kind, 116 | 132) {
                curves.extend(member.curves()?);
            }
        }
        Ok(curves)
    }

    /// The angle within which the ends of an arc are one point, which makes it a whole turn.
    fn closing_angle(&self, radius: f64) -> f64 {
        // Among other curves, an arc may really be as short as that.
        let is_one_of_several = self.parent.is_some_and(|parent| match parent.entity.kind {
            102 | 504 => parent.parameters.number(1) != Some(1.0),
            141 => parent.parameters.number(4) != Some(1.0),
            _ => false,
        });
        if is_one_of_several {
            return SAME_ANGLE;
        }
        (self.file.resolution / radius).clamp(LEAST_CLOSING_ANGLE, MOST_CLOSING_ANGLE)
    }

    fn circular_arc(&self) -> Outcome<Curve> {
        let [z, x, y, start_x, start_y, end_x, end_y] = self.array(1)?;
        let centre = dvec2(x, y);
        let (start, end) = (dvec2(start_x, start_y) - centre, dvec2(end_x, end_y) - centre);
        let (from, to) = anticlockwise(start, end, self.closing_angle(start.length()));
        let [across, up] = [DVec3::X, DVec3::Y].map(|axis| axis * start.length());
        self.check(Curve::arc(centre.extend(z), across, up, from, to))
    }

    /// An arc of a x² + b x y + c y² + d x + e y + f = 0.
    fn conic_arc(&self) -> Outcome<Curve> {
        let [a, b, c, d, e, f, z, start_x, start_y, end_x, end_y] = self.array(1)?;
        let (start, end) = (dvec2(start_x, start_y), dvec2(end_x, end_y));
        let (quadratic, linear) = (DMat2::from_cols_array(&[a, b / 2.0, b / 2.0, c]), dvec2(d, e));
        let value = |at: DVec2| at.dot(quadratic * at + linear) + f;
        if self.entity.form <= 1 && quadratic.determinant() > 0.0 {
            let centre = quadratic.inverse() * linear / -2.0;
            let along = DVec2::from_angle(if b == 0.0 { 0.0 } else { b.atan2(a - c) / 2.0 });
            let [x, y] = [along, along.perp()]
                .map(|axis| axis * (-value(centre) / axis.dot(quadratic * axis)).sqrt());
            let to_circle = DMat2::from_cols(x, y).inverse();
            let (from, to) = anticlockwise(
                to_circle * (start - centre),
                to_circle * (end - centre),
                self.closing_angle(x.length().max(y.length())),
            );
            return self.check(Curve::arc(
                centre.extend(z),
                x.extend(0.0),
                y.extend(0.0),
                from,
                to,
            ));
        }
        // One rational span, whose middle point is where the tangents at the ends meet.
        let [first, last] = [start, end].map(|at| quadratic * at * 2.0 + linear);
        let tangents = DMat2::from_cols(first, last).transpose();
        let apex = tangents.inverse() * dvec2(first.dot(start), last.dot(end));
        let weight = (-value(start.midpoint(end)) / value(apex)).sqrt();
        let points = [start, apex, end].map(|at| at.extend(z)).to_vec();
        let curve = Knots::uniform(2, 3)
            .and_then(|knots| Curve::new(knots, points, Some(vec![1.0, weight, 1.0])));
        self.check(curve)
    }
}

/// The angles from one direction round to another; a whole turn if they are the same.
fn anticlockwise(start: DVec2, end: DVec2, closing: f64) -> (f64, f64) {
    let from = start.to_angle();
    let from = if from < -1e-9 { from + TAU } else { from };
    let sweep = (end.to_angle() - from).rem_euclid(TAU);
    (from, from + if sweep < closing { TAU } else { sweep })
}
