//! Places on a frame's outline, by the length along it.

use glam::{DVec2, dvec2};

use crate::planar::{Region, perimeter, point_along};

/// An outline, with places on it given by the length from its first corner.
pub(super) struct Girth {
    closed: Vec<DVec2>,
    pub(super) length: f64,
}

impl Girth {
    pub(super) fn new(outline: &[DVec2]) -> Self {
        Self {
            closed: outline.iter().chain(outline.first()).copied().collect(),
            length: perimeter(outline),
        }
    }

    pub(super) fn point(&self, place: f64) -> DVec2 {
        point_along(&self.closed, (place / self.length).rem_euclid(1.0))
            .map_or(self.closed[0], |(point, _)| point)
    }

    pub(super) fn nearest(&self, target: DVec2) -> f64 {
        let (mut best, mut run) = ((f64::INFINITY, 0.0), 0.0);
        for &[from, to] in self.closed.array_windows() {
            let (way, length) = (to - from).normalize_and_length();
            let by = (target - from).dot(way).clamp(0.0, length);
            let distance = target.distance(from + way * by);
            if distance < best.0 {
                best = (distance, run + by);
            }
            run += length;
        }
        best.1
    }

    /// The length from one place to another by the shorter way; negative if that is backward.
    pub(super) fn run(&self, from: f64, to: f64) -> f64 {
        let [ahead, behind] = [to - from, from - to].map(|run| run.rem_euclid(self.length));
        if ahead < behind { ahead } else { -behind }
    }

    /// The place of the keel: the lowest on the centreline, or else the lowest of all.
    pub(super) fn bottom(&self) -> f64 {
        let ring = Region { rings: vec![self.closed.clone()] };
        let keel = ring.spans(0, 0.0).first().map(|span| dvec2(0.0, span[0]));
        let lowest = || self.closed.iter().copied().min_by(|a, b| a.y.total_cmp(&b.y));
        self.nearest(keel.or_else(lowest).unwrap_or_default())
    }

    /// How far a point lies from the outline.
    pub(super) fn distance(&self, target: DVec2) -> f64 {
        self.point(self.nearest(target)).distance(target)
    }
}
