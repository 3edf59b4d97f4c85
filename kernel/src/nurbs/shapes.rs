//! Lines, arcs, and ruled and revolved surfaces, all exact.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec3;

use super::{Curve, Knots, NurbsError, Surface};

impl Curve {
    /// Straight lines through two or more points, with the parameter 0, 1, 2 and so on at each.
    pub fn polyline(points: Vec<DVec3>) -> Result<Self, NurbsError> {
        if points.len() < 2 {
            return Err(NurbsError::TooFewPoints { needed: 2, found: points.len() });
        }
        let breaks: Vec<f64> = (0..points.len()).map(|index| index as f64).collect();
        Self::new(Knots::clamped(1, &breaks)?, points, None)
    }

    /// The arc `centre + x cos(t) + y sin(t)` of a circle or an ellipse, from `start` to `end`
    /// radians, at most one turn. The parameter equals the angle at the knots, and nearly between.
    pub fn arc(
        centre: DVec3,
        x: DVec3,
        y: DVec3,
        start: f64,
        end: f64,
    ) -> Result<Self, NurbsError> {
        let sweep = (end - start).min(TAU);
        let spans = (sweep / FRAC_PI_2 - 1e-9).ceil().max(1.0) as usize;
        let half_step = sweep / (2 * spans) as f64;
        let angle = |index: usize| start + half_step * index as f64;
        let (points, weights) = (0..=2 * spans)
            .map(|index| {
                let weight = if index % 2 == 1 { half_step.cos() } else { 1.0 };
                (centre + (x * angle(index).cos() + y * angle(index).sin()) / weight, weight)
            })
            .unzip();
        let breaks: Vec<f64> = (1..=2 * spans).map(|index| angle(index / 2 * 2)).collect();
        Self::new(Knots::clamped(2, &breaks)?, points, Some(weights))
    }

    /// The same shape with its domain moved and stretched to `start..end`.
    pub fn with_domain(&self, start: f64, end: f64) -> Result<Self, NurbsError> {
        let (from, to) = self.domain();
        let moved = |&knot: &f64| match knot {
            _ if knot == to => end,
            _ if knot < to => (start + (knot - from) / (to - from) * (end - start)).min(end),
            _ => end + (knot - to) / (to - from) * (end - start),
        };
        let knots =
            Knots::new(self.knots.degree(), self.knots.values().iter().map(moved).collect())?;
        Ok(Self { knots, net: self.net.clone() })
    }
}

impl Surface {
    /// Straight lines between points of two curves at like fractions of their domains.
    ///
    /// u is the first curve's parameter; v runs from 0 on the first to 1 on the second.
    pub fn ruled(first: &Curve, second: &Curve) -> Result<Self, NurbsError> {
        let (start, end) = first.domain();
        let mut rails = [first.clamped()?, second.clamped()?.with_domain(start, end)?];
        for (rail, other) in [(0, 1), (1, 0)] {
            while rails[rail].knots.degree() < rails[other].knots.degree() {
                rails[rail] = rails[rail].elevated()?;
            }
        }
        for (rail, other) in [(0, 1), (1, 0)] {
            let missing = missing_knots(&rails[rail].knots, &rails[other].knots);
            if !missing.is_empty() {
                rails[rail] = rails[rail].with_knots(&missing)?;
            }
        }
        let [first, second] = rails;
        if first.points().len() != second.points().len() {
            return Err(NurbsError::KnotsTooClose);
        }
        let indices = 0..first.points().len();
        let points =
            indices.clone().flat_map(|i| [first.points()[i], second.points()[i]]).collect();
        let weights = (first.weights().or(second.weights())).map(|_| {
            indices.flat_map(|i| [&first, &second].map(|rail| rail.net.homogeneous(i).w)).collect()
        });
        Self::new(first.knots, Knots::uniform(1, 2)?, points, weights)
    }

    /// A curve turned about the line through `origin` along `axis`, from `start` to `end` radians.
    ///
    /// u is the curve's parameter, and v that of [`Curve::arc`].
    pub fn revolved(
        profile: &Curve,
        origin: DVec3,
        axis: DVec3,
        start: f64,
        end: f64,
    ) -> Result<Self, NurbsError> {
        let axis = axis.normalize();
        let turn = Curve::arc(DVec3::ZERO, DVec3::X, DVec3::Y, start, end)?;
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for (i, &point) in profile.points().iter().enumerate() {
            let centre = origin + axis * axis.dot(point - origin);
            let radius = point - centre;
            for (j, around) in turn.points().iter().enumerate() {
                points.push(centre + radius * around.x + axis.cross(radius) * around.y);
                weights.push(profile.net.homogeneous(i).w * turn.net.homogeneous(j).w);
            }
        }
        Self::new(profile.knots.clone(), turn.knots, points, Some(weights))
    }
}

/// The knots of `other`, with their repeats, that `own` lacks.
fn missing_knots(own: &Knots, other: &Knots) -> Vec<f64> {
    let (start, end) = own.domain();
    let round_off = 1e-12 * (end - start);
    let mut own = own.values().iter().peekable();
    let is_missing = |knot: &f64| {
        while own.next_if(|&&own| own < knot - round_off).is_some() {}
        own.next_if(|&&own| own <= knot + round_off).is_none()
    };
    other.values().iter().copied().filter(is_missing).collect()
}
