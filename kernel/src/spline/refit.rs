//! Fairing a curve that is already in CAD.

use glam::DVec3;

use super::{End, Fairness, Fit, Fitter, Method, SplineError, greville};
use crate::numerics::angle_between;
use crate::nurbs::{Curve, CurveProjector};

/// The points taken from a spline describe it to within this share of its size.
const LIKENESS: f64 = 5e-4;

impl Fitter {
    /// A curve to take the place of `original`, with the same ends and corners.
    ///
    /// The points are a polyline's vertices, or a spline's values by its control points, with more between
    /// if those do not describe it. Marked and held points are ignored. `max_deviation` bounds the
    /// distance from a spline all along it. `None` leaves the curve as it is: it is a line or a
    /// conic, or no fairer curve was found within the bound.
    pub fn replacement(&self, original: &Curve) -> Result<Option<Fit>, SplineError> {
        let is_conic = original.knots().degree() == 2
            && original
                .weights()
                .is_some_and(|weights| weights.iter().any(|&weight| weight != weights[0]));
        if is_conic || original.points().len() < 3 {
            return Ok(None);
        }
        if original.knots().degree() == 1 {
            return self.near(original, vertices(original));
        }
        // Closer points would show a wobble as shape, so they are taken only if the bound needs them.
        let usual = LIKENESS * original.bounds().size();
        let closer = self.max_deviation.map(|bound| bound / 3.0).filter(|&closer| closer < usual);
        match (self.near(original, samples(original, usual)?)?, closer) {
            (None, Some(closer)) => self.near(original, samples(original, closer)?),
            (found, _) => Ok(found),
        }
    }

    fn near(
        &self,
        original: &Curve,
        (points, knuckles): (Vec<DVec3>, Vec<usize>),
    ) -> Result<Option<Fit>, SplineError> {
        if points.len() < 3 {
            return Ok(None);
        }
        let is_polyline = original.knots().degree() == 1;
        let mut fitter = Self { knuckles, held: vec![0, points.len() - 1], ..self.clone() };
        if points.len() == 3 && fitter.method == Method::Interpolate([End::NotAKnot; 2]) {
            fitter.method = Method::Interpolate([End::NotAKnot, End::Natural]);
        }
        // The bound holds at the points, so it is tightened until it holds between them too.
        for _ in 0..6 {
            let mut fit = fitter.parametric(&points)?;
            if !is_polyline {
                fit.movement = distance(original, &fit.to_curve()?);
            }
            match self.max_deviation.zip(fitter.max_deviation) {
                Some((bound, own)) if fit.movement > bound * (1.0 + 1e-6) && !is_polyline => {
                    fitter.max_deviation = Some(own * 0.9 * bound / fit.movement);
                }
                _ if is_polyline || self.method != Method::Robust => return Ok(Some(fit)),
                _ => return Ok(is_fairer(&fit.to_curve()?, original).then_some(fit)),
            }
        }
        Ok(None)
    }
}

/// Whether a curve has no more inflections than another, and gains on it by some measure.
fn is_fairer(curve: &Curve, other: &Curve) -> bool {
    let [own, other] = [curve, other].map(Fairness::of);
    let is_smoother = own.curvature_extrema < other.curvature_extrema
        || own.bending_energy < 0.99 * other.bending_energy;
    own.inflections < other.inflections || (own.inflections == other.inflections && is_smoother)
}

/// Points of a spline that describe it to within `likeness`, and which of them are corners.
fn samples(original: &Curve, likeness: f64) -> Result<(Vec<DVec3>, Vec<usize>), SplineError> {
    let (clamped, size, corners) =
        (original.clamped()?, original.bounds().size(), corners(original));
    let mut places = greville(clamped.knots());
    loop {
        let mut samples: Vec<_> = places.iter().map(|&t| (t, original.point(t))).collect();
        samples.dedup_by(|a, b| a.1.distance(b.1) <= 1e-7 * size);
        let knuckles = (0..samples.len()).filter(|&i| corners.contains(&samples[i].0)).collect();
        let points: Vec<DVec3> = samples.into_iter().map(|(_, point)| point).collect();
        let through = Fitter { knuckles, ..Fitter::new(Method::Interpolate([End::NotAKnot; 2])) };
        if places.len() > 300
            || (points.len() > 6
                && distance(original, &through.parametric(&points)?.to_curve()?) <= likeness)
        {
            return Ok((points, through.knuckles));
        }
        let halves = places.windows(2).flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])]);
        places = halves.chain([original.domain().1]).collect();
    }
}

/// A polyline's vertices. One that is given twice is a corner.
fn vertices(polyline: &Curve) -> (Vec<DVec3>, Vec<usize>) {
    let round_off = 1e-9 * polyline.bounds().size();
    let runs: Vec<_> = polyline.points().chunk_by(|a, b| a.distance(*b) <= round_off).collect();
    (
        runs.iter().map(|run| run[0]).collect(),
        (0..runs.len()).filter(|&i| runs[i].len() > 1).collect(),
    )
}

/// The parameters at which a curve turns by more than a degree.
fn corners(curve: &Curve) -> Vec<f64> {
    let (start, end) = curve.domain();
    let turns = |&t: &f64| {
        let [before, after] = [t - 1e-9 * (end - start), t].map(|t| curve.derivatives(t)[1]);
        angle_between(before, after) > 1_f64.to_radians()
    };
    curve.knots().corners().into_iter().filter(turns).collect()
}

/// The furthest that either curve lies from the other.
fn distance(first: &Curve, second: &Curve) -> f64 {
    let from = |from: &Curve, to: &Curve| {
        let projector = CurveProjector::new(to);
        let points = from.knots().divided(8).into_iter().map(|t| from.point(t));
        points.map(|point| projector.nearest(point).1.distance(point)).fold(0.0, f64::max)
    };
    from(first, second).max(from(second, first))
}
