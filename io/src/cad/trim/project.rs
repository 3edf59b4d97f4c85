//! Curves in space as curves in a surface's parameters.
//!
//! On a closed surface the parameters run on past the seam, so that a curve stays in one piece.

use std::cell::OnceCell;

use glam::{DAffine3, DVec2, DVec3};
use hullform_kernel::Tolerance;
use hullform_kernel::nurbs::{
    Curve, CurveProjector, Direction, Edge, NurbsError, Surface, SurfaceProjector,
};

use super::{TrimError, region, samples};
use crate::cad::join::size_of_net;

/// How closely a fitted boundary follows the true one, as a part of the domain.
const ACCURACY: f64 = 2e-7;
/// Points nearer than this part of the surface's size are one, in a seam or a pole.
const COINCIDENT: f64 = 1e-5;
/// A file's uncertainty may widen that up to this part, beyond which a narrow face would vanish.
const MOST_UNCERTAIN: f64 = 1e-3;
/// A boundary further from a surface than this part of its size, beyond the file's uncertainty, is
/// not on it.
pub(super) const OFF_SURFACE: f64 = 0.05;
/// From so many directions round a pole, one is within an eighth of a turn of any point.
const SIDES: usize = 8;

/// Parameters nearer than this part of a period are on the same side of a seam.
pub(super) const SLACK: f64 = 1e-5;

/// A side of the domain that is a single point in space.
#[derive(Clone, Copy)]
pub(super) struct Pole {
    /// The parameter, 0 for u and 1 for v, that is constant along the side.
    pub(super) axis: usize,
    pub(super) value: f64,
    pub(super) is_high: bool,
    point: DVec3,
}

pub(super) struct Projector<'a> {
    pub(super) surface: &'a Surface,
    nearest: OnceCell<SurfaceProjector<'a>>,
    size: f64,
    /// Points nearer than this are one.
    reach: f64,
    /// As the file states it.
    pub(super) uncertainty: f64,
    /// The length of the domain where the surface is closed, and zero where it is open.
    pub(super) period: DVec2,
    pub(super) poles: Vec<Pole>,
}

impl<'a> Projector<'a> {
    pub(super) fn new(surface: &'a Surface, uncertainty: f64) -> Self {
        let size = size_of_net(surface.points());
        let (low, high) = surface.domain();
        let (mut period, mut poles) = (DVec2::ZERO, Vec::new());
        let reach = uncertainty.min(MOST_UNCERTAIN * size).max(COINCIDENT * size);
        let is_same = |a: &DVec3, b: &DVec3| a.distance(*b) <= reach;
        for (axis, along) in [Direction::V, Direction::U].into_iter().enumerate() {
            let sides = [low[axis], high[axis]].map(|value| surface.isocurve(along, value));
            for (side, (value, is_high)) in sides.iter().zip([(low, false), (high, true)]) {
                let point = side.start();
                if side.points().iter().all(|other| is_same(other, &point)) {
                    poles.push(Pole { axis, value: value[axis], is_high, point });
                }
            }
            let meet = |other: &Curve| {
                sides[0].points().iter().zip(other.points()).all(|(a, b)| is_same(a, b))
            };
            // The sides of a sliver meet too, but it goes nowhere between them.
            if meet(&sides[1]) && !meet(&surface.isocurve(along, low.midpoint(high)[axis])) {
                period[axis] = high[axis] - low[axis];
            }
        }
        Self { surface, nearest: OnceCell::new(), size, reach, uncertainty, period, poles }
    }

    fn nearest(&self) -> &SurfaceProjector<'a> {
        self.nearest.get_or_init(|| SurfaceProjector::new(self.surface))
    }

    pub(super) fn pole_at(&self, point: DVec3) -> Option<Pole> {
        let is_there = |pole: &Pole| pole.point.distance(point) <= self.reach;
        self.poles.iter().copied().find(is_there)
    }

    /// The whole periods that bring `at` nearest to `target`.
    pub(super) fn shift_towards(&self, at: DVec2, target: DVec2) -> DVec2 {
        let periods = ((target - at) / self.period).round() * self.period;
        DVec2::select(self.period.cmpgt(DVec2::ZERO), periods, DVec2::ZERO)
    }

    /// The edges of a boundary, each starting where the last ended. If the boundary passes through
    /// a pole, it starts there.
    pub(super) fn boundary(&self, curves: Vec<Curve>) -> Result<Vec<Edge>, TrimError> {
        let mut curves: Vec<Curve> = self.poles.iter().fold(curves, |curves, pole| {
            curves.into_iter().flat_map(|curve| self.split_at(curve, pole)).collect()
        });
        curves.retain(|curve| samples(curve, 4).any(|t| self.pole_at(curve.point(t)).is_none()));
        let first = curves.iter().position(|curve| self.pole_at(curve.start()).is_some());
        curves.rotate_left(first.unwrap_or(0));
        let mut edges: Vec<Edge> = Vec::new();
        for curve in curves {
            let mut edge = Edge::new(self.curve(&curve)?);
            if let Some(last) = edges.last() {
                let (reached, start) = (last.parameters.end(), edge.parameters.start());
                let pole = self.pole_at(curve.start());
                shift(&mut edge, self.continuation(reached.truncate(), start.truncate(), pole));
            }
            edge.space = Some(curve);
            edges.push(edge);
        }
        Ok(edges)
    }

    /// The shift that lets an edge follow on. Along a pole, the boundary runs anticlockwise.
    fn continuation(&self, reached: DVec2, start: DVec2, pole: Option<Pole>) -> DVec2 {
        let mut target = reached;
        if let Some(pole) = pole {
            let forward = if pole.is_high == (pole.axis == 0) { 1.0 } else { -1.0 };
            target[1 - pole.axis] += forward * 0.5001 * self.period[1 - pole.axis];
        }
        self.shift_towards(start, target)
    }

    fn split_at(&self, curve: Curve, pole: &Pole) -> Vec<Curve> {
        let is_at_pole = |point: DVec3| point.distance(pole.point) <= self.reach;
        let (t, point) = CurveProjector::new(&curve).nearest(pole.point);
        let passes = is_at_pole(point) && !is_at_pole(curve.start()) && !is_at_pole(curve.end());
        match passes.then(|| curve.split(t)) {
            Some(Ok((before, after))) => vec![before, after],
            _ => vec![curve],
        }
    }

    fn curve(&self, curve: &Curve) -> Result<Curve, TrimError> {
        let breaks = self.breaks(curve);
        let mut feet: Vec<DVec2> = Vec::new();
        for &t in &breaks {
            let (at, foot) = self.foot(curve.point(t));
            let distance = foot.distance(curve.point(t));
            if distance > OFF_SURFACE * self.size + self.uncertainty.min(self.size) {
                return Err(TrimError::OffSurface(distance));
            }
            feet.push(at + feet.last().map_or(DVec2::ZERO, |&last| self.shift_towards(at, last)));
        }
        if let Some(line) = self.along_a_parameter(curve, &feet) {
            return Ok(line?.parameters);
        }
        let path = |t: f64| {
            let after = breaks.partition_point(|&other| other <= t).clamp(1, breaks.len() - 1);
            self.foot_between(curve.point(t), feet[after - 1], feet[after])
        };
        Ok(fit_in_parameters(self.surface, path, &breaks)?)
    }

    /// The nearest point. A search that sets out from a pole on the wrong side stops short, so one
    /// that misses is tried again from all round the pole.
    fn foot(&self, point: DVec3) -> (DVec2, DVec3) {
        let found = self.nearest().nearest(point);
        let from_pole = |pole: &&Pole| pole.point.distance(point);
        let pole = self.poles.iter().min_by(|a, b| from_pole(a).total_cmp(&from_pole(b)));
        let Some(pole) = pole.filter(|_| found.1.distance(point) > COINCIDENT * self.size) else {
            return found;
        };
        let (low, high) = self.surface.domain();
        let from_side = |side: usize| {
            let mut seed = low.lerp(high, (side as f64 + 0.5) / SIDES as f64);
            seed[pole.axis] = pole.value + 0.1 * (low.midpoint(high)[pole.axis] - pole.value);
            self.nearest().nearest_from(point, seed)
        };
        let gain = |other: &(DVec2, DVec3)| found.1.distance(point) - other.1.distance(point);
        let better = (0..SIDES).map(from_side).filter(|other| gain(other) > 0.0);
        better.max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(found)
    }

    /// Parameters at which to sample, stopping short of a pole, where one parameter means nothing.
    fn breaks(&self, curve: &Curve) -> Vec<f64> {
        let spans = curve.knots().breaks();
        let parts = 24_usize.div_ceil(spans.len() - 1).max(curve.knots().degree().min(2));
        let divide = |span: &[f64]| {
            let (start, length) = (span[0], span[1] - span[0]);
            (0..parts).map(move |part| start + length * part as f64 / parts as f64)
        };
        let mut breaks: Vec<f64> = spans.windows(2).flat_map(divide).collect();
        breaks.push(curve.domain().1);
        for (end, inner) in [(0, 1), (breaks.len() - 1, breaks.len() - 2)] {
            let (from, step) = (breaks[end], breaks[inner] - breaks[end]);
            let tries = [0.0, 1e-3, 1e-2, 0.1].map(|fraction| from + step * fraction);
            let clear = tries.into_iter().find(|&t| self.pole_at(curve.point(t)).is_none());
            breaks[end] = clear.unwrap_or(from + step * 0.4);
        }
        breaks
    }

    /// The straight edge, if the feet keep one parameter constant.
    fn along_a_parameter(&self, curve: &Curve, feet: &[DVec2]) -> Option<Result<Edge, NurbsError>> {
        let (low, high) = self.surface.domain();
        let (inner, middle) = (&feet[1..feet.len() - 1], feet[feet.len() / 2]);
        let is_held = |&axis: &usize| {
            inner.iter().all(|at| (at - middle)[axis].abs() <= ACCURACY * (high - low)[axis])
        };
        let held = (0..2).find(is_held)?;
        let [from, to] = [(feet[0], curve.start()), (feet[feet.len() - 1], curve.end())].map(
            |(mut at, point)| {
                at[held] = middle[held];
                self.pole_at(point).into_iter().for_each(|pole| at[pole.axis] = pole.value);
                at
            },
        );
        Some(region::line(from, to))
    }

    /// The foot of a point that lies between two known feet, which a seam may part.
    fn foot_between(&self, point: DVec3, before: DVec2, after: DVec2) -> DVec2 {
        let (low, high) = self.surface.domain();
        let [first, second] = [before.lerp(after, 0.01), after.lerp(before, 0.01)].map(|seed| {
            self.nearest().nearest_from(point, seed + self.shift_towards(seed, low.midpoint(high)))
        });
        let at = if first.1.distance(point) <= second.1.distance(point) { first } else { second }.0;
        at + self.shift_towards(at, before)
    }
}

pub(super) fn shift(edge: &mut Edge, by: DVec2) {
    edge.parameters = edge.parameters.transformed(DAffine3::from_translation(by.extend(0.0)));
}

/// A curve that follows a path in the surface's parameters.
pub(in crate::cad) fn fit_in_parameters(
    surface: &Surface,
    path: impl Fn(f64) -> DVec2,
    breaks: &[f64],
) -> Result<Curve, NurbsError> {
    let (low, high) = surface.domain();
    let extent = high - low;
    let in_unit_square = |t: f64| ((path(t) - low) / extent).extend(0.0);
    let usual = Tolerance::for_curves(1.0);
    let fit = |accuracy: f64| {
        Curve::approximate(in_unit_square, breaks, usual.scaled(accuracy / usual.metres()))
    };
    // A file's own rounding may be rougher than the accuracy sought.
    let curve = fit(ACCURACY).or_else(|_| fit(50.0 * ACCURACY))?;
    let back =
        DAffine3::from_translation(low.extend(0.0)) * DAffine3::from_scale(extent.extend(0.0));
    Ok(curve.transformed(back))
}
