//! The volume under one waterplane, by the divergence theorem, and the waterplane's own moments.

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::Body;

/// The water's axes in the hull's, for a heel about the hull's x and then a trim about the level
/// line across it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attitude {
    /// Radians; positive puts the side at negative y down.
    pub(super) heel: f64,
    /// Radians; positive puts the end at greater x down.
    pub(super) trim: f64,
    pub(super) along: DVec3,
    pub(super) across: DVec3,
    pub(super) up: DVec3,
}

impl Attitude {
    pub(super) fn new(heel: f64, trim: f64) -> Self {
        let ((heel_sin, heel_cos), (trim_sin, trim_cos)) = (heel.sin_cos(), trim.sin_cos());
        let along = dvec3(trim_cos, trim_sin * heel_sin, trim_sin * heel_cos);
        let across = dvec3(0.0, heel_cos, -heel_sin);
        Self { heel, trim, along, across, up: along.cross(across) }
    }
}

/// How often a curved triangle may be quartered, where the waterline bends sharply within it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Precision {
    /// For the waterplane's own area and moments.
    Full = 5,
    /// Enough for the volume and its centre, which the waterline barely touches.
    Volume = 2,
}

/// The body under a waterplane, measured from the body's origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Immersion {
    pub(super) attitude: Attitude,
    /// The waterplane is `up·p = level`.
    pub(super) level: f64,
    /// How many wells are flooded.
    pub(super) flooded: usize,
    pub(super) volume: f64,
    /// The centre of buoyancy.
    pub(super) centre: DVec3,
    pub(super) wetted_area: f64,
    /// The volume from the skin alone; meaningful only with no heel or trim.
    pub(super) skin_volume: f64,
    /// Zero if the body is dry or wholly under water.
    pub(super) plane_area: f64,
    /// The centre of flotation.
    pub(super) plane_centre: DVec3,
    /// The waterplane's second moments about its centre: of distance along, and of distance across.
    pub(super) plane_inertia: DVec2,
    /// The waterplane's least and greatest distances along and across.
    pub(super) plane_reach: [DVec2; 2],
}

impl Body {
    pub(super) fn immerse(
        &self,
        attitude: Attitude,
        level: f64,
        precision: Precision,
    ) -> Immersion {
        let Attitude { along, across, up, .. } = attitude;
        let (mut area, mut first, mut second) = (0.0, DVec2::ZERO, DVec2::ZERO);
        let mut reach = [DVec2::INFINITY, DVec2::NEG_INFINITY];
        // A hair low, so that at a deck or a flat the waterplane is the one just under it.
        let hair = 1e-11 * (self.bounds.size() + self.origin.length());
        let mut sweep = |a: DVec2, b: DVec2| {
            let swept = a.perp_dot(b);
            area += swept;
            first += (a + b) * swept;
            second += (a * a + a * b + b * b) * swept;
        };
        let in_plane = |point: DVec3| dvec2(along.dot(point), across.dot(point));
        let sums = self.slice::<true>(up, level - hair, precision as u32, |stretch| {
            let (a, b) = (in_plane(stretch.ends[0]), in_plane(stretch.ends[1]));
            reach = [reach[0].min(a), reach[1].max(a)];
            let Some(bulge) = stretch.bulge.map(in_plane) else { return sweep(a, b) };
            // Two chords through this point enclose the same area as the parabola (Archimedes).
            let apex = a.midpoint(b) + bulge * (4.0 / 3.0);
            sweep(a, apex);
            sweep(apex, b);
            let turn =
                (0.5 + (b - a) / (8.0 * bulge)).map(|at| if at > 0.0 { at.min(1.0) } else { 0.0 });
            let extreme = a + (b - a + 4.0 * bulge * (1.0 - turn)) * turn;
            reach = [reach[0].min(extreme), reach[1].max(extreme)];
        });
        let (area, first, second) = (area / 2.0, first / 6.0, second / 12.0);
        let plane_moment = along * first.x + across * first.y + up * (level * area);
        let volume = (sums.cone + level * area + 2.0 * hair * area) / 3.0;
        let has_plane = area > 1e-12 * self.bounds.size().powi(2);
        Immersion {
            attitude,
            level,
            flooded: 0,
            volume,
            centre: if volume > 0.0 {
                (sums.moment + plane_moment * (level + 3.0 * hair)) / (4.0 * volume)
            } else {
                up * level
            },
            wetted_area: sums.skin,
            skin_volume: sums.abeam,
            plane_area: if has_plane { area } else { 0.0 },
            plane_centre: if has_plane { plane_moment / area } else { up * level },
            plane_inertia: if has_plane { second - first * first / area } else { DVec2::ZERO },
            plane_reach: if has_plane { reach } else { [DVec2::ZERO; 2] },
        }
    }
}
