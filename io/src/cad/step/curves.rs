//! Curves, which may be endless until an edge or a trim takes a part of them.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, dvec3};
use hullform_kernel::limits;
use hullform_kernel::nurbs::{Curve, CurveProjector, Knots, NurbsError};

use super::node::{Node, Outcome};
use super::placement::Units;
use super::syntax::Value;
use crate::cad::join::{directed, joined, size_of, unless_all_one};
use crate::cad::{number, range};

/// A curve whose ends are nearer than this part of its size is closed, whatever its file's
/// uncertainty, for many files state a finer one than they keep.
const CLOSED: f64 = 1e-3;
/// One whose ends are further apart than this part is open, whatever the file says.
const OPEN: f64 = 0.1;

pub(super) enum Path {
    Bounded(Curve),
    Line {
        origin: DVec3,
        step: DVec3,
    },
    /// Each of these is the unit figure, placed and stretched.
    Ellipse(DAffine3),
    Parabola(DAffine3),
    Hyperbola(DAffine3),
}

impl Path {
    fn parameter(&self, point: DVec3) -> f64 {
        let local = |axes: &DAffine3| axes.inverse().transform_point3(point);
        match self {
            Self::Bounded(curve) if point == curve.start() => curve.domain().0,
            Self::Bounded(curve) if point == curve.end() => curve.domain().1,
            Self::Bounded(curve) => CurveProjector::new(curve).nearest(point).0,
            Self::Line { origin, step } => (point - origin).dot(*step) / step.length_squared(),
            Self::Ellipse(axes) => local(axes).truncate().to_angle().rem_euclid(TAU),
            Self::Parabola(axes) => local(axes).y / 2.0,
            Self::Hyperbola(axes) => local(axes).y.asinh(),
        }
    }

    /// The parameters of two points. Where a closed curve's own ends are meant, the first is its
    /// start and the second its end.
    pub(super) fn range(&self, from: DVec3, to: DVec3) -> (f64, f64) {
        let Self::Bounded(curve) = self else { return (self.parameter(from), self.parameter(to)) };
        let reach = 1e-5 * size_of([curve]);
        let at = |point: DVec3, end: f64| {
            if point.distance(curve.point(end)) <= reach { end } else { self.parameter(point) }
        };
        (at(from, curve.domain().0), at(to, curve.domain().1))
    }

    /// The parameters from a point once round, unless the curve is plainly open.
    pub(super) fn round_from(&self, point: DVec3) -> Option<(f64, f64)> {
        match self {
            Self::Ellipse(_) => Some((self.parameter(point), self.parameter(point) + TAU)),
            Self::Bounded(curve) if is_closed(curve, f64::INFINITY) => {
                let (t, gap) = (self.parameter(point), curve.start().distance(curve.end()));
                let reach = 2.0 * gap + 1e-5 * size_of([curve]);
                let is_at_the_ends = curve.point(t).distance(curve.start()) <= reach;
                // Ends that miss by much cannot be joined, so the edge starts at them.
                Some(if is_at_the_ends || !is_closed(curve, 0.0) { curve.domain() } else { (t, t) })
            }
            _ => None,
        }
    }

    /// The part from one parameter on to another, round the end if the curve is closed.
    pub(super) fn part(&self, from: f64, to: f64, uncertainty: f64) -> Result<Curve, NurbsError> {
        let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
        let conic = |axes: &DAffine3, points: [DVec3; 3], weight: f64| {
            let points = points.map(|point| axes.transform_point3(point)).to_vec();
            Curve::new(Knots::uniform(2, 3)?, points, unless_all_one(vec![1.0, weight, 1.0]))
        };
        match self {
            Self::Bounded(curve) if from >= to && is_closed(curve, uncertainty) => {
                let (start, end) = curve.domain();
                let parts = [(from, end), (start, to)]
                    .into_iter()
                    .filter(|(a, b)| b - a > 1e-9 * (end - start));
                joined(&parts.map(|(a, b)| curve.between(a, b)).collect::<Result<Vec<_>, _>>()?)
            }
            Self::Bounded(curve) if from == to => Curve::polyline(vec![curve.point(from); 2]),
            Self::Bounded(curve) => range::part_of(curve, from, to),
            Self::Line { origin, step } => {
                Curve::polyline(vec![origin + step * from, origin + step * to])
            }
            Self::Ellipse(axes) => {
                let end = from + range::sweep(from, to);
                Curve::arc(axes.translation, axes.x_axis, axes.y_axis, from, end)
            }
            Self::Parabola(axes) => {
                let blossom = |a: f64, b: f64| dvec3(a * b, a + b, 0.0);
                conic(axes, [blossom(from, from), blossom(from, to), blossom(to, to)], 1.0)
            }
            Self::Hyperbola(axes) => {
                let at = |t: f64| dvec3(t.cosh(), t.sinh(), 0.0);
                conic(axes, [at(from), at(middle) / half.cosh(), at(to)], half.cosh())
            }
        }
    }

    /// All of a curve that is not endless.
    pub(super) fn whole(&self) -> Option<Result<Curve, NurbsError>> {
        match self {
            Self::Bounded(curve) => Some(Ok(curve.clone())),
            Self::Ellipse(_) => Some(self.part(0.0, TAU, 0.0)),
            _ => None,
        }
    }
}

fn is_closed(curve: &Curve, uncertainty: f64) -> bool {
    let size = size_of([curve]);
    curve.start().distance(curve.end()) <= uncertainty.min(OPEN * size).max(CLOSED * size)
}

impl Node<'_> {
    pub(super) fn path(self, units: Units) -> Outcome<Path> {
        let stretched = |x: usize, y: usize| {
            Outcome::Ok(
                self.axes(1)? * DAffine3::from_scale(dvec3(self.number(x)?, self.number(y)?, 1.0)),
            )
        };
        Ok(match self.kind {
            "LINE" => Path::Line { origin: self.point(1)?, step: self.point(2)? },
            "CIRCLE" => Path::Ellipse(stretched(2, 2)?),
            "ELLIPSE" => Path::Ellipse(stretched(2, 3)?),
            "PARABOLA" => Path::Parabola(stretched(2, 2)?),
            "HYPERBOLA" => Path::Hyperbola(stretched(2, 3)?),
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                self.child(1)?.path(units)?
            }
            "PCURVE" | "BOUNDED_PCURVE" => {
                let flat = self.child(2)?.list(1)?.child(0)?.bounded_curve(units)?;
                Path::Bounded(self.child(1)?.lifted(flat, units)?)
            }
            "POLYLINE" => Path::Bounded(self.check(Curve::polyline(self.each(1, Self::point)?))?),
            "TRIMMED_CURVE" => Path::Bounded(self.trimmed_curve(units)?),
            "COMPOSITE_CURVE"
            | "COMPOSITE_CURVE_ON_SURFACE"
            | "BOUNDARY_CURVE"
            | "OUTER_BOUNDARY_CURVE" => Path::Bounded(self.check(joined(&self.segments(units)?))?),
            "B_SPLINE_CURVE_WITH_KNOTS"
            | "B_SPLINE_CURVE"
            | "BEZIER_CURVE"
            | "UNIFORM_CURVE"
            | "QUASI_UNIFORM_CURVE" => Path::Bounded(self.spline_curve()?),
            _ => return self.unsupported(),
        })
    }

    pub(super) fn bounded_curve(self, units: Units) -> Outcome<Curve> {
        self.path(units)?.whole().map_or_else(|| self.unsupported(), |curve| self.check(curve))
    }

    pub(super) fn segments(self, units: Units) -> Outcome<Vec<Curve>> {
        let mut curves = Vec::new();
        for segment in self.children(1)? {
            curves.extend(directed(vec![segment.child(2)?.bounded_curve(units)?], segment.flag(1)));
        }
        Ok(curves)
    }

    /// Each end is given as a parameter, a point, or both.
    fn trimmed_curve(self, units: Units) -> Outcome<Curve> {
        let (path, is_forward) = (self.child(1)?.path(units)?, self.flag(4));
        let ends = if is_forward {
            [self.list(2)?, self.list(3)?]
        } else {
            [self.list(3)?, self.list(2)?]
        };
        let place = |end: Self, is_point: bool| {
            end.indices().find(|&i| matches!(end.value(i), Value::Reference(_)) == is_point)
        };
        let parameter = |end: Self| match (place(end, true), place(end, false)) {
            (Some(index), _) => Ok(path.parameter(end.point(index)?)),
            (_, index) if matches!(path, Path::Ellipse(_)) => {
                Ok(end.number(index.unwrap_or(0))? * units.angle)
            }
            (_, index) => end.number(index.unwrap_or(0)),
        };
        let (from, to) = match ends.map(|end| place(end, true)) {
            [Some(first), Some(second)] => {
                path.range(ends[0].point(first)?, ends[1].point(second)?)
            }
            _ => (parameter(ends[0])?, parameter(ends[1])?),
        };
        let curve = self.check(path.part(from, to, units.uncertainty))?;
        Ok(if is_forward { curve } else { curve.reversed() })
    }

    fn spline_curve(self) -> Outcome<Curve> {
        let points = self.each(2, Self::point)?;
        let rational = self.part("RATIONAL_B_SPLINE_CURVE");
        let weights = rational.map(|part| part.each(0, Self::number)).transpose()?;
        let knots = self.knots(1, points.len(), [6, 7])?;
        self.check(Curve::new(knots, points, weights.and_then(unless_all_one)))
    }

    /// The knots of a spline of `count` points, from the places of its degree and of its lists.
    pub(super) fn knots(
        self,
        degree: usize,
        count: usize,
        [repeats, values]: [usize; 2],
    ) -> Outcome<Knots> {
        let degree = number::whole(self.number(degree)?).unwrap_or(0);
        if !(1..=limits::DEGREE).contains(&degree) {
            return self.check(Err(NurbsError::Degree(degree)));
        }
        let places = 0..count + degree + 1;
        let knots: Vec<f64> = match self.kind {
            kind if kind.ends_with("WITH_KNOTS") => {
                let pairs = self
                    .each(values, Self::number)?
                    .into_iter()
                    .zip(self.each(repeats, Self::number)?);
                let all = pairs.flat_map(|(knot, times)| std::iter::repeat_n(knot, times as usize));
                // One too many is enough to be refused.
                all.take(places.len() + 1).collect()
            }
            kind if kind.starts_with("UNIFORM") => {
                places.map(|i| i as f64 - degree as f64).collect()
            }
            kind if kind.starts_with("BEZIER") => {
                places.map(|i| (i.min(count).saturating_sub(1) / degree) as f64).collect()
            }
            _ => places.map(|i| i.min(count).saturating_sub(degree) as f64).collect(),
        };
        self.check(Knots::new(degree, knots))
    }
}
