//! How much fairing has changed the ship.

use glam::{DVec2, Vec3Swizzles};

use super::Fairing;
use super::samples::interpolate;
use crate::nurbs::Direction;
use crate::planar::clip_segment;

/// What lies below a waterline, on both sides.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Buoyancy {
    /// In cubic metres.
    pub volume: f64,
    /// The x of its centre.
    pub lcb: f64,
}

impl Fairing {
    /// The buoyancy below the height `waterline` of the offsets as they were given, typos and all,
    /// and of the faired hull; or `None` if either is dry.
    ///
    /// The first is the second plus the slivers between the offsets and the surface, so that the
    /// difference owes nothing to a rule of integration.
    pub fn buoyancy(&self, waterline: f64) -> Option<[Buoyancy; 2]> {
        let xs = self.surface.knots(Direction::U).divided(16);
        let vs = self.surface.knots(Direction::V).divided(32);
        let stations = self.surface.grid(&xs, &vs);
        let (places, slivers): (Vec<f64>, Vec<f64>) = self
            .deviations
            .chunk_by(|a, b| a.point.x == b.point.x)
            .map(|station| {
                let given =
                    area_below(station.iter().map(|deviation| deviation.point.yz()), waterline);
                (
                    station[0].point.x,
                    given
                        - area_below(
                            station.iter().map(|deviation| deviation.on_station),
                            waterline,
                        ),
                )
            })
            .unzip();
        let faired: Vec<f64> = stations
            .chunks(vs.len())
            .map(|station| area_below(station.iter().map(|point| point.yz()), waterline))
            .collect();
        let given: Vec<f64> = xs
            .iter()
            .zip(&faired)
            .map(|(&x, area)| area + interpolate(&places, &slivers, x))
            .collect();
        Some([integrate(&xs, &given)?, integrate(&xs, &faired)?])
    }
}

/// The area of both sides between a path and the centreplane, below a height.
fn area_below(path: impl Iterator<Item = DVec2> + Clone, waterline: f64) -> f64 {
    let strip = |(a, b): (DVec2, DVec2)| {
        let wet = clip_segment([a, b], [waterline - a.y, waterline - b.y]);
        wet.map_or(0.0, |[a, b]| (a.x.max(0.0) + b.x.max(0.0)) * (b.y - a.y))
    };
    path.clone().zip(path.skip(1)).map(strip).sum()
}

fn integrate(xs: &[f64], areas: &[f64]) -> Option<Buoyancy> {
    let (mut volume, mut moment) = (0.0, 0.0);
    for (x, area) in xs.windows(2).zip(areas.windows(2)) {
        volume += (x[1] - x[0]) * (area[0] + area[1]) / 2.0;
        moment +=
            (x[1] - x[0]) * (area[0] * (2.0 * x[0] + x[1]) + area[1] * (x[0] + 2.0 * x[1])) / 6.0;
    }
    (volume > 0.0).then(|| Buoyancy { volume, lcb: moment / volume })
}
