//! A point that the surface is fitted to.

use glam::{BVec2, DVec2, DVec3};

/// What a sample stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    /// The offset with this station and index.
    Offset(usize, usize),
    /// A given point that is on no station.
    Point,
    /// Nothing that was given.
    Estimate,
    /// An estimate of x and z alone.
    Chord,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) point: DVec3,
    pub(super) source: Source,
    /// How uncertain it is, beyond the scatter that all share.
    pub(super) uncertainty: f64,
    /// Its u and v, and those that it started from.
    pub(super) at: DVec2,
    pub(super) start: DVec2,
    /// Whether u, and v, is fixed because it lies on an edge or a seam.
    pub(super) is_held: BVec2,
    /// The least and greatest v, which keep it between its station's seams.
    pub(super) range: [f64; 2],
    /// The surface's point at `at`, as last fitted, and its derivatives.
    pub(super) foot: DVec3,
    pub(super) tangents: [DVec3; 2],
}

impl Sample {
    pub(super) fn new(
        point: DVec3,
        source: Source,
        uncertainty: f64,
        at: DVec2,
        is_held: BVec2,
    ) -> Self {
        let (range, tangents) = ([f64::MIN, f64::MAX], [DVec3::ZERO; 2]);
        Self { point, source, uncertainty, at, start: at, is_held, range, foot: point, tangents }
    }

    /// Points out of the hull.
    pub(super) fn normal(&self) -> DVec3 {
        self.tangents[1].cross(self.tangents[0]).normalize_or_zero()
    }

    pub(super) fn is_given(&self) -> bool {
        matches!(self.source, Source::Offset(..) | Source::Point)
    }

    /// How far the fit misses a point that is trusted.
    pub(super) fn miss(&self) -> Option<f64> {
        (self.is_given() && self.uncertainty == 0.0).then(|| self.point.distance(self.foot))
    }
}
