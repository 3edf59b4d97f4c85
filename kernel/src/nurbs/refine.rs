//! Knot insertion, degree elevation and splitting, through truck-geometry.
//!
//! truck merges knots closer than 1e-6, gives unclamped knots the wrong domain, and panics on a cut
//! at an end. So knots are stretched by a power of two, which is exact, to a size that suits
//! its fixed tolerance, and only valid, clamped requests reach it.

use glam::{DVec4, dvec4};
use truck_geometry::prelude::{
    BSplineCurve, BSplineSurface, KnotVec, NurbsCurve, NurbsSurface, Vector4,
};

use super::net::Net;
use super::{Curve, Direction, Knots, NurbsError, Surface};

type TruckCurve = BSplineCurve<Vector4>;

/// A curve as bare knots and homogeneous points: a row of a surface, or a whole [`Curve`].
struct Row {
    knots: Knots,
    points: Vec<DVec4>,
}

impl Row {
    /// `t`, or the knot that it differs from only by round-off.
    fn snapped(&self, t: f64) -> Result<f64, NurbsError> {
        let (start, end) = self.knots.domain();
        let is_near = |knot: &f64| (knot - t).abs() <= 1e-12 * (end - start);
        let t = self.knots.breaks().into_iter().find(is_near).unwrap_or(t);
        if (start..=end).contains(&t) {
            Ok(t)
        } else {
            Err(NurbsError::OutsideDomain { parameter: t, start, end })
        }
    }

    /// The row in truck's type, and the factor by which its knots were stretched so that they and
    /// the `coming` ones stay distinct.
    fn to_truck(&self, coming: &[f64]) -> Result<(TruckCurve, f64), NurbsError> {
        let mut all = [self.knots.values(), coming].concat();
        all.sort_by(f64::total_cmp);
        let gaps = all.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0);
        let stretch = (-gaps.fold(f64::INFINITY, f64::min).log2().floor()).exp2();
        let knots: Vec<f64> = self.knots.values().iter().map(|knot| knot * stretch).collect();
        let points = self.points.iter().map(|&point| truck_point(point)).collect();
        let curve = BSplineCurve::try_new(KnotVec::from(knots), points);
        Ok((curve.map_err(|_| NurbsError::KnotsTooClose)?, stretch))
    }

    fn from_truck(curve: &TruckCurve, stretch: f64) -> Result<Self, NurbsError> {
        let knots = Knots::new(
            curve.degree(),
            curve.knot_vec().iter().map(|knot| knot / stretch).collect(),
        )?;
        Ok(Self { knots, points: curve.control_points().iter().map(our_point).collect() })
    }

    /// Inserts each of `new` in turn, unless it is already repeated `most` times.
    fn with_knots(&self, new: &[f64], most: usize) -> Result<Self, NurbsError> {
        let new = new.iter().map(|&t| self.snapped(t)).collect::<Result<Vec<_>, _>>()?;
        let (mut curve, stretch) = self.to_truck(&new)?;
        for knot in new.iter().map(|t| t * stretch) {
            if curve.knot_vec().iter().filter(|&&other| other == knot).count() < most {
                curve.add_knot(knot);
            }
        }
        Self::from_truck(&curve, stretch)
    }

    /// The clamped part between two parameters.
    fn between(&self, start: f64, end: f64) -> Result<Self, NurbsError> {
        let (start, end, degree) = (self.snapped(start)?, self.snapped(end)?, self.knots.degree());
        if start >= end {
            return Err(NurbsError::EmptyDomain);
        }
        // With a knot repeated `degree` times the curve passes through a control point there.
        let full = self.with_knots(&[vec![start; degree], vec![end; degree]].concat(), degree)?;
        let values = full.knots.values();
        let inner = values.partition_point(|&knot| knot <= start)
            ..values.partition_point(|&knot| knot < end);
        let points = full.points[inner.start - degree - 1..inner.end].to_vec();
        Ok(Self {
            knots: Knots::clamped(degree, &[&[start], &values[inner], &[end]].concat())?,
            points,
        })
    }

    fn clamped(&self) -> Result<Self, NurbsError> {
        let (start, end) = self.knots.domain();
        self.between(start, end)
    }

    /// One degree higher. Span by span, since truck panics if joined pieces differ by its tolerance.
    fn elevated(&self) -> Result<Self, NurbsError> {
        let (degree, breaks) = (self.knots.degree(), self.knots.breaks());
        let repeated: Vec<f64> = breaks.iter().flat_map(|&knot| vec![knot; degree]).collect();
        let spans = self.clamped()?.with_knots(&repeated, degree)?;
        let (mut knots, mut points) = (vec![breaks[0]], Vec::new());
        for span in breaks.windows(2) {
            let first = spans.knots.first_point_at(span[0]);
            let net = spans.points[first..=first + degree].iter().map(|&point| truck_point(point));
            let mut bezier = TruckCurve::new(KnotVec::bezier_knot(degree), net.collect());
            bezier.elevate_degree();
            points.extend(bezier.control_points().iter().skip(points.len().min(1)).map(our_point));
            knots.extend(vec![span[1]; degree + 1]);
        }
        knots.truncate(knots.len() - degree);
        Ok(Self { knots: Knots::clamped(degree + 1, &knots)?, points })
    }
}

fn truck_point(point: DVec4) -> Vector4 {
    Vector4::new(point.x, point.y, point.z, point.w)
}

fn our_point(point: &Vector4) -> DVec4 {
    dvec4(point.x, point.y, point.z, point.w)
}

impl Curve {
    /// The same shape with these knots added. None comes to be repeated more than `degree` times.
    pub fn with_knots(&self, knots: &[f64]) -> Result<Self, NurbsError> {
        self.edited(|row| row.with_knots(knots, row.knots.degree()))
    }

    /// The same shape one degree higher, with every inner knot repeated `degree` times.
    pub fn elevated(&self) -> Result<Self, NurbsError> {
        self.edited(Row::elevated)
    }

    /// The clamped part between two parameters, which keeps its parameters.
    pub fn between(&self, start: f64, end: f64) -> Result<Self, NurbsError> {
        self.edited(|row| row.between(start, end))
    }

    /// The parts before and after `t`, which must be strictly inside the domain.
    pub fn split(&self, t: f64) -> Result<(Self, Self), NurbsError> {
        let (start, end) = self.domain();
        Ok((self.between(start, t)?, self.between(t, end)?))
    }

    /// The same shape with clamped knots. A curve that has them comes back unchanged.
    pub fn clamped(&self) -> Result<Self, NurbsError> {
        if self.knots.is_clamped() { Ok(self.clone()) } else { self.edited(Row::clamped) }
    }

    fn edited(&self, edit: impl Fn(&Row) -> Result<Row, NurbsError>) -> Result<Self, NurbsError> {
        let points = (0..self.points().len()).map(|index| self.net.homogeneous(index)).collect();
        let Row { knots, points } = edit(&Row { knots: self.knots.clone(), points })?;
        Ok(Self { knots, net: Net::from_homogeneous(&points, self.weights().is_some())? })
    }
}

impl Surface {
    /// The same shape with these knots added. None comes to be repeated more than `degree` times.
    pub fn with_knots(&self, direction: Direction, knots: &[f64]) -> Result<Self, NurbsError> {
        self.edited(direction, |row| row.with_knots(knots, row.knots.degree()))
    }

    /// The same shape one degree higher in one direction, as [`Curve::elevated`].
    pub fn elevated(&self, direction: Direction) -> Result<Self, NurbsError> {
        self.edited(direction, Row::elevated)
    }

    /// The strip between two values of one parameter, clamped along that parameter.
    pub fn between(&self, direction: Direction, start: f64, end: f64) -> Result<Self, NurbsError> {
        self.edited(direction, |row| row.between(start, end))
    }

    /// The parts before and after `t`, which must be strictly inside the domain.
    pub fn split(&self, direction: Direction, t: f64) -> Result<(Self, Self), NurbsError> {
        let (start, end) = self.knots(direction).domain();
        Ok((self.between(direction, start, t)?, self.between(direction, t, end)?))
    }

    /// The same shape with clamped knots. A surface that has them comes back unchanged.
    pub fn clamped(&self) -> Result<Self, NurbsError> {
        [Direction::U, Direction::V].into_iter().try_fold(self.clone(), |surface, direction| {
            if surface.knots(direction).is_clamped() {
                Ok(surface)
            } else {
                surface.edited(direction, Row::clamped)
            }
        })
    }

    fn edited(
        &self,
        direction: Direction,
        edit: impl Fn(&Row) -> Result<Row, NurbsError>,
    ) -> Result<Self, NurbsError> {
        if direction == Direction::U {
            return Ok(self.transposed().edited(Direction::V, edit)?.transposed());
        }
        let (mut v, mut all) = (self.v.clone(), Vec::new());
        for start in (0..self.points().len()).step_by(self.v.point_count()) {
            let points =
                (start..start + self.v.point_count()).map(|index| self.net.homogeneous(index));
            let row = edit(&Row { knots: self.v.clone(), points: points.collect() })?;
            all.extend(row.points);
            v = row.knots;
        }
        Ok(Self {
            u: self.u.clone(),
            v,
            net: Net::from_homogeneous(&all, self.weights().is_some())?,
        })
    }
}

/// Refuses knots that truck would merge.
fn truck_knots(knots: &Knots) -> Result<KnotVec, NurbsError> {
    if knots.breaks().windows(2).any(|span| span[1] - span[0] <= 2e-6) {
        return Err(NurbsError::KnotsTooClose);
    }
    Ok(KnotVec::from(knots.values().to_vec()))
}

impl TryFrom<&Curve> for NurbsCurve<Vector4> {
    type Error = NurbsError;

    /// Clamps the curve first. Fails if it has knots so close that truck would merge them.
    fn try_from(curve: &Curve) -> Result<Self, NurbsError> {
        let curve = curve.clamped()?;
        let points =
            (0..curve.points().len()).map(|index| truck_point(curve.net.homogeneous(index)));
        Ok(Self::new(BSplineCurve::new_unchecked(truck_knots(&curve.knots)?, points.collect())))
    }
}

impl TryFrom<&NurbsCurve<Vector4>> for Curve {
    type Error = NurbsError;

    fn try_from(curve: &NurbsCurve<Vector4>) -> Result<Self, NurbsError> {
        let Row { knots, points } = Row::from_truck(curve.non_rationalized(), 1.0)?;
        let net = Net::from_homogeneous(&points, points.iter().any(|point| point.w != 1.0))?;
        Self::new(knots, net.points, net.weights)
    }
}

impl TryFrom<&Surface> for NurbsSurface<Vector4> {
    type Error = NurbsError;

    /// Clamps the surface first. Fails if it has knots so close that truck would merge them.
    fn try_from(surface: &Surface) -> Result<Self, NurbsError> {
        let surface = surface.clamped()?;
        let columns = surface.v.point_count();
        let row = |i: usize| {
            (0..columns).map(|j| truck_point(surface.net.homogeneous(i * columns + j))).collect()
        };
        let knots = (truck_knots(&surface.u)?, truck_knots(&surface.v)?);
        Ok(Self::new(BSplineSurface::new_unchecked(
            knots,
            (0..surface.u.point_count()).map(row).collect(),
        )))
    }
}

impl TryFrom<&NurbsSurface<Vector4>> for Surface {
    type Error = NurbsError;

    fn try_from(surface: &NurbsSurface<Vector4>) -> Result<Self, NurbsError> {
        let u = Knots::new(surface.udegree(), surface.uknot_vec().to_vec())?;
        let v = Knots::new(surface.vdegree(), surface.vknot_vec().to_vec())?;
        let points: Vec<DVec4> = surface.control_points().iter().flatten().map(our_point).collect();
        let net = Net::from_homogeneous(&points, points.iter().any(|point| point.w != 1.0))?;
        Self::new(u, v, net.points, net.weights)
    }
}
