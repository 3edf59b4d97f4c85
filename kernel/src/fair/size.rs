//! The size of a table's hull, and whether its numbers can be a hull at all.

use super::FairError;
use crate::Bounds;
use crate::limits::{is_coordinate, is_point};
use crate::model::{Offset, OffsetKind, Offsets};

/// The size of the hull, from which every threshold is scaled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) length: f64,
    pub(super) half_beam: f64,
    pub(super) depth: f64,
    pub(super) lowest: f64,
}

impl Size {
    pub(super) fn of(offsets: &Offsets) -> Result<Self, FairError> {
        for (index, station) in offsets.stations.iter().enumerate() {
            let is_usable = |offset: &Offset| {
                is_coordinate(offset.y) && is_coordinate(offset.z) && offset.y >= 0.0
            };
            if !(is_coordinate(station.x) && station.offsets.iter().all(is_usable)) {
                return Err(FairError::NotALength { x: station.x });
            }
            if index > 0 && station.x <= offsets.stations[index - 1].x {
                return Err(FairError::StationOrder { x: station.x });
            }
        }
        if let Some(ending) = offsets.endings.iter().find(|&&at| !is_point(at)) {
            return Err(FairError::NotALength { x: ending.x });
        }
        let with_hull = offsets
            .stations
            .iter()
            .filter(|station| station.offsets.iter().any(|offset| offset.y > 0.0))
            .count();
        let points = offsets.stations.iter().flat_map(|station| {
            let given = station.offsets.iter().filter(|offset| offset.kind != OffsetKind::Outside);
            given.map(|offset| glam::dvec3(station.x, offset.y, offset.z))
        });
        let bounds = Bounds::of(points)
            .filter(|_| with_hull >= 2)
            .ok_or(FairError::TooFewStations(with_hull))?;
        let (length, half_beam, depth) = (bounds.extent().x, bounds.max.y, bounds.extent().z);
        let least = length.min(half_beam).min(depth);
        if least < 1e-4 * length.max(half_beam).max(depth)
            || least < 1e-7 * bounds.centre().length()
            || least < 1e-9
        {
            return Err(FairError::Proportions { length, half_beam, depth });
        }
        Ok(Self { length, half_beam, depth, lowest: bounds.min.z })
    }

    /// About the length of the fullest station.
    pub(super) fn girth(self) -> f64 {
        self.half_beam + self.depth
    }

    /// A length too small to be part of the shape.
    pub(super) fn resolution(self) -> f64 {
        2e-5 * self.girth()
    }
}
