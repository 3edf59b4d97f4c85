//! Curves that may double back, as functions of the length along them.

use glam::{DMat3, DVec3};

use super::samples::check_count;
use super::{End, Fit, Fitter, Method, Spline, SplineError, classical, robust};
use crate::nurbs::chord_lengths;
use crate::{Bounds, limits};

impl Fitter {
    /// The curve in a plane or in space along these points.
    ///
    /// If the last point is the first, PPH and robust fairing close the curve smoothly; the other
    /// methods do if their ends are periodic. A slope or a second derivative is no end for such a curve.
    pub fn parametric(&self, points: &[DVec3]) -> Result<Fit, SplineError> {
        check_count(points.len(), limits::CONTROL_POINTS)?;
        self.check(points.len())?;
        if let Some(index) = points.iter().position(|&point| !limits::is_point(point)) {
            return Err(SplineError::NotFinite { index });
        }
        let (along, last) = (chord_lengths(points), points.len() - 1);
        let round_off = 1e-12 * along[last] + 1e-40;
        if let Some(before) = along.windows(2).position(|pair| pair[1] - pair[0] <= round_off) {
            return Err(SplineError::SamePoint { index: before + 1 });
        }
        let meets = points[0].distance(points[last]) <= 1e3 * round_off;
        let is_closed = match self.ends() {
            None => meets && last > 2,
            Some([End::Periodic, End::Periodic]) if meets => true,
            Some([End::Periodic, End::Periodic]) => return Err(SplineError::NotClosed),
            Some([End::Periodic, _] | [_, End::Periodic]) => {
                return Err(SplineError::PeriodicAtOneEnd);
            }
            Some([End::NotAKnot, End::NotAKnot]) if last == 2 => {
                return Err(SplineError::NotAKnotOnThreePoints);
            }
            Some([End::Natural | End::NotAKnot, End::Natural | End::NotAKnot]) => false,
            Some(_) => return Err(SplineError::ParametricEnd),
        };
        let mut points = points.to_vec();
        if is_closed {
            points[last] = points[0];
        }
        let mut fit = if self.method == Method::Robust {
            robust::parametric(self, points, is_closed)?
        } else {
            let axes = [0, 1, 2].map(|axis| points.iter().map(|point| point[axis]).collect());
            let splines: Option<[Spline; 3]> =
                classical::fit(self, &along, &axes, is_closed)?.try_into().ok();
            self.with_marks(Fit::new(splines.ok_or(SplineError::IllConditioned)?, points, along))
        };
        let miss =
            |(&point, &parameter): (&DVec3, &f64)| fit.foot(point, parameter).distance(point);
        fit.movement = fit.points.iter().zip(&fit.parameters).map(miss).fold(0.0, f64::max);
        Ok(fit)
    }
}

/// Axes whose first two span the points' plane, if they lie in one.
pub(super) fn plane_of(points: &[DVec3]) -> Option<DMat3> {
    let bounds = Bounds::of(points.iter().copied())?;
    // A level coordinate stays exactly level only on the world's own axes.
    if let Some(level) = [2, 1, 0].into_iter().find(|&axis| bounds.extent()[axis] == 0.0) {
        let [u, v, normal] = [1, 2, 0].map(|step| DVec3::AXES[(level + step) % 3]);
        return Some(DMat3::from_cols(u, v, normal));
    }
    let longest = |vector: &dyn Fn(DVec3) -> DVec3| {
        let vectors = points.iter().map(|&point| vector(point - points[0]));
        vectors.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
    };
    let u = longest(&|offset| offset)?.try_normalize()?;
    let normal =
        longest(&|offset| u.cross(offset)).filter(|normal| normal.length() > 1e-10 * bounds.size());
    let normal = normal.map_or(u.any_orthonormal_vector(), DVec3::normalize);
    let is_flat =
        points.iter().all(|&point| (point - points[0]).dot(normal).abs() <= 1e-8 * bounds.size());
    is_flat.then(|| DMat3::from_cols(u, normal.cross(u), normal))
}

/// The length to each point along circular arcs, which is nearer the truth than along chords.
pub(super) fn arc_lengths(points: &[DVec3]) -> Vec<f64> {
    let chords: Vec<DVec3> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let bend = |pair: &[DVec3]| {
        let sine = pair[0].cross(pair[1]).length() / (pair[0].length() * pair[1].length());
        2.0 * sine / (pair[0] + pair[1]).length()
    };
    let bends: Vec<f64> = chords.windows(2).map(bend).collect();
    let mut lengths = vec![0.0];
    for (i, chord) in chords.iter().enumerate() {
        // The lesser bend, since the other may be a corner's.
        let beside = bends[i.saturating_sub(1)..bends.len().min(i + 1)].iter().copied();
        let sine = (beside.reduce(f64::min).unwrap_or(0.0) * chord.length() / 2.0).min(0.8);
        lengths
            .push(lengths[i] + chord.length() * if sine > 1e-8 { sine.asin() / sine } else { 1.0 });
    }
    lengths
}
