//! Finds where a loaded hull floats: Newton's method on sinkage and trim, whose derivatives are the
//! waterplane's own area and moments.

use glam::DVec3;

use super::error::within;
use super::immersion::{Attitude, Immersion, Precision};
use super::{Body, HydroError, Trim, Waterplane};
use crate::numerics::root_between;
use crate::{NoteKind, Notes, limits};

/// What a hull carries, and in what water.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loading {
    /// The whole mass in tonnes.
    pub displacement: f64,
    /// The centre of gravity: its x and y in the hull's axes, and its height above the baseline.
    pub centre: DVec3,
    /// The water's density in t/m³.
    pub density: f64,
}

impl Loading {
    /// So many tonnes at this centre of gravity, in water of this density.
    pub fn new(displacement: f64, centre: DVec3, density: f64) -> Self {
        Self { displacement, centre, density }
    }
}

/// A loading, in the body's own terms.
pub(super) struct Balance<'a> {
    pub(super) body: &'a Body,
    volume: f64,
    gravity: DVec3,
    trim: Trim,
    precision: Precision,
}

/// The most that one step may change the trim, in radians.
const TRIM_STEP: f64 = 0.1;

impl<'a> Balance<'a> {
    pub(super) fn new(
        body: &'a Body,
        loading: Loading,
        trim: Trim,
        precision: Precision,
    ) -> Result<Self, HydroError> {
        let density = within("density", loading.density, 1e-6..=1e6)?;
        let most = body.capacity() * density;
        let displacement =
            within("displacement", loading.displacement, 1e-9 * most..f64::INFINITY)?;
        if displacement >= most * (1.0 - 1e-9) {
            return Err(HydroError::Sinks { displacement, most });
        }
        for coordinate in loading.centre.to_array() {
            within("centre of gravity", coordinate, -limits::COORDINATE..=limits::COORDINATE)?;
        }
        if let Trim::Fixed(degrees) = trim {
            within("trim", degrees, -89.0..=89.0)?;
        }
        let gravity = loading.centre + DVec3::Z * body.baseline - body.origin;
        Ok(Self { body, volume: displacement / density, gravity, trim, precision })
    }

    /// The righting lever: positive when it turns the hull towards less heel.
    pub(super) fn lever(&self, immersion: &Immersion) -> f64 {
        (self.gravity - immersion.centre).dot(immersion.attitude.across)
    }

    /// The height of the centre of gravity over that of buoyancy.
    pub(super) fn separation(&self, immersion: &Immersion) -> f64 {
        (self.gravity - immersion.centre).dot(immersion.attitude.up)
    }

    /// The transverse metacentric height at this attitude.
    pub(super) fn metacentric_height(&self, immersion: &Immersion) -> f64 {
        immersion.plane_inertia.y / immersion.volume - self.separation(immersion)
    }

    pub(super) fn upright(&self) -> Result<Immersion, HydroError> {
        let attitude = Attitude::new(
            0.0,
            if let Trim::Fixed(degrees) = self.trim { degrees.to_radians() } else { 0.0 },
        );
        let (low, high) = self.body.levels(attitude.up);
        self.settle(attitude, low + (high - low) * self.volume / self.body.capacity())
    }

    /// The position at `heel` radians, starting from a nearby one turned about its waterplane's centre.
    pub(super) fn heeled(&self, heel: f64, near: &Immersion) -> Result<Immersion, HydroError> {
        if heel == near.attitude.heel {
            return Ok(*near);
        }
        let attitude = Attitude::new(heel, near.attitude.trim);
        self.settle(attitude, attitude.up.dot(near.plane_centre))
    }

    /// The position with each well flooded whose rim goes under. A boat that would sink then is taken
    /// as decked, as an open one is.
    fn settle(&self, attitude: Attitude, level: f64) -> Result<Immersion, HydroError> {
        let mut now = self.settle_dry(attitude, level)?;
        while let Some(flooded) = self.body.flooded(now.attitude.up, now.level)?
            && flooded.count > now.flooded
            && flooded.body.capacity() > self.volume
        {
            let wet =
                Balance { body: &flooded.body, ..*self }.settle_dry(now.attitude, now.level)?;
            now = Immersion { flooded: flooded.count, ..wet };
        }
        Ok(now)
    }

    /// The waterplane of a position at rest, unless the boat fills and sinks there.
    fn afloat(&self, rest: &Immersion, loading: Loading) -> Result<Waterplane, HydroError> {
        match self.body.flooded(rest.attitude.up, rest.level)? {
            Some(flooded) if flooded.count > rest.flooded => {
                Err(HydroError::Swamped { displacement: loading.displacement })
            }
            _ => Ok(self.body.waterplane(rest)),
        }
    }

    fn settle_dry(&self, mut attitude: Attitude, mut level: f64) -> Result<Immersion, HydroError> {
        let size = self.body.bounds.size();
        // The trims at which the hull was last seen to need more, and to need less.
        let mut bracket = [f64::NEG_INFINITY, f64::INFINITY];
        let mut residual = 0.0;
        for step in 0..120 {
            // As curved triangles are quartered the volume jumps, by up to about a millionth of
            // itself, so a search that has not settled in a few steps asks for less.
            let close = if step < 8 { 1e-8 } else { 1e-5 };
            let slack = if step < 6 && self.trim == Trim::Free { 0.03 } else { close / 10.0 };
            let now = self.sink(attitude, level, slack);
            let shortfall = self.volume - now.volume;
            let arm = |point: DVec3| (point - self.gravity).dot(attitude.along);
            residual =
                (arm(now.centre) * now.volume + arm(now.plane_centre) * shortfall) / self.volume;
            let is_sunk = shortfall.abs() <= close * self.volume;
            if is_sunk && (self.trim != Trim::Free || residual.abs() <= close * size) {
                return Ok(now);
            }
            if now.plane_area == 0.0 || (step > 8 && !is_sunk) {
                break;
            }
            if self.trim != Trim::Free {
                level = now.level;
                continue;
            }
            if is_sunk && residual.abs() > 1e-6 * size {
                bracket[usize::from(residual > 0.0)] = attitude.trim;
            }
            // Where the hull is unstable in trim, it goes the way that the moment turns it.
            let stiffness =
                (now.plane_inertia.x / now.volume - self.separation(&now)).max(1e-9 * size);
            let mut trim = attitude.trim - (residual / stiffness).clamp(-TRIM_STEP, TRIM_STEP);
            let is_bracketed = (bracket[1] - bracket[0]).is_finite();
            if is_bracketed && (trim < bracket[0] || trim > bracket[1] || step > 20) {
                trim = bracket[0].midpoint(bracket[1]);
            }
            if trim.abs() > 89_f64.to_radians() {
                return Err(HydroError::Capsizes);
            }
            attitude = Attitude::new(attitude.heel, trim);
            level = attitude.up.dot(now.plane_centre) + shortfall / now.plane_area;
        }
        Err(HydroError::NoBalance { heel: attitude.heel.to_degrees(), residual: residual.abs() })
    }

    /// Moves the water up or down until the volume is right to within a fraction `slack`.
    fn sink(&self, attitude: Attitude, mut level: f64, slack: f64) -> Immersion {
        let (mut low, mut high) = self.body.levels(attitude.up);
        let mut now = self.body.immerse(attitude, level, self.precision);
        for step in 0..100 {
            let shortfall = self.volume - now.volume;
            let is_pinned = high - low < 1e-10 * self.body.bounds.size();
            if is_pinned || (shortfall.abs() <= slack * self.volume && now.plane_area > 0.0) {
                break;
            }
            if shortfall > 0.0 {
                low = low.max(level);
            } else {
                high = high.min(level);
            }
            let newton = level + shortfall / now.plane_area;
            level = if newton > low && newton < high && step < 12 {
                newton
            } else {
                low.midpoint(high)
            };
            now = self.body.immerse(attitude, level, self.precision);
        }
        now
    }

    /// The position between two others at which `measure`, of unlike signs at those, is zero.
    pub(super) fn crossing(
        &self,
        ends: [&Immersion; 2],
        measure: impl Fn(&Immersion) -> f64,
        close_enough: f64,
    ) -> Result<Immersion, HydroError> {
        let mut last = Ok(*ends[0]);
        let at = |heel: f64| {
            last = last.clone().and_then(|near| self.heeled(heel, &near));
            last.as_ref().map_or(0.0, &measure)
        };
        let [from, to] = ends.map(|end| (end.attitude.heel, measure(end)));
        root_between(at, from, to, close_enough);
        last
    }
}

impl Body {
    /// Where the hull comes to rest, free to sink, trim and heel from upright.
    ///
    /// A hull that is balanced upright but unstable there is left upright, with a note.
    pub fn float(&self, loading: Loading, notes: &mut Notes) -> Result<Waterplane, HydroError> {
        let balance = Balance::new(self, loading, Trim::Free, Precision::Full)?;
        let mut rest = balance.upright()?;
        let (lever, close_enough) = (balance.lever(&rest), 1e-7 * self.bounds.size());
        if lever.abs() > close_enough {
            rest = loop {
                let heel = rest.attitude.heel - 2_f64.to_radians().copysign(lever);
                if heel.abs() > 89_f64.to_radians() {
                    return Err(HydroError::Capsizes);
                }
                let next = balance.heeled(heel, &rest)?;
                if balance.lever(&next) * lever <= 0.0 {
                    break balance.crossing(
                        [&rest, &next],
                        |now| balance.lever(now),
                        close_enough / 100.0,
                    )?;
                }
                rest = next;
            };
        }
        if balance.metacentric_height(&rest) < 0.0 {
            notes.record_once(
                NoteKind::Warning,
                format!(
                    "at {} t the hull is unstable upright, and would loll or capsize; check the height of the centre of gravity",
                    loading.displacement
                ),
            );
        }
        balance.afloat(&rest, loading)
    }

    /// The waterplane at which the hull displaces so many tonnes, held at a trim and a heel.
    pub fn sink(
        &self,
        displacement: f64,
        density: f64,
        trim: f64,
        heel: f64,
    ) -> Result<Waterplane, HydroError> {
        let loading = Loading { displacement, centre: DVec3::ZERO, density };
        let balance = Balance::new(self, loading, Trim::Fixed(trim), Precision::Full)?;
        let heel = within("heel", heel, -89.0..=89.0)?;
        balance.afloat(&balance.heeled(heel.to_radians(), &balance.upright()?)?, loading)
    }

    pub(super) fn waterplane(&self, immersion: &Immersion) -> Waterplane {
        let Attitude { heel, trim, up, .. } = immersion.attitude;
        let draft = immersion.level / up.z + self.origin.z - self.baseline;
        Waterplane { draft, trim: trim.to_degrees(), heel: heel.to_degrees() }
    }
}
