//! The hydrostatic particulars at one waterplane.

use glam::dvec3;
use rayon::prelude::*;
use serde::Serialize;

use super::error::within;
use super::immersion::{Attitude, Immersion, Precision};
use super::{Body, HydroError};
use crate::{NoteKind, Notes, limits};

/// Where the water stands on a hull.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Waterplane {
    /// The water's height above the baseline, half way along the hull and half way across it.
    pub draft: f64,
    /// Degrees; positive puts the end at greater x down.
    pub trim: f64,
    /// Degrees; positive puts the side at negative y down.
    pub heel: f64,
}

impl Waterplane {
    /// With no trim or heel.
    pub fn level(draft: f64) -> Self {
        Self { draft, trim: 0.0, heel: 0.0 }
    }
}

/// A hull's particulars at one waterplane, in metres and tonnes. Positions are in the hull's own
/// axes, and heights are above its baseline. A value that has no meaning there, as a waterplane's
/// when the hull is wholly under water, is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hydrostatics {
    /// As in [`Waterplane`].
    pub draft: f64,
    /// As in [`Waterplane`].
    pub trim: f64,
    /// As in [`Waterplane`].
    pub heel: f64,
    /// The volume under water.
    pub volume: f64,
    /// The mass of that much water.
    pub displacement: f64,
    /// The x of the centre of buoyancy.
    pub lcb: f64,
    /// The y of the centre of buoyancy.
    pub tcb: f64,
    /// The height of the centre of buoyancy.
    pub kb: f64,
    /// The area of the waterplane.
    pub waterplane_area: f64,
    /// The x of the waterplane's centre.
    pub lcf: Option<f64>,
    /// Tonnes for each centimetre of sinkage.
    pub tpc: f64,
    /// The transverse metacentric radius.
    pub bmt: f64,
    /// The longitudinal metacentric radius.
    pub bml: f64,
    /// The height of the transverse metacentre.
    pub kmt: f64,
    /// The height of the longitudinal metacentre.
    pub kml: f64,
    /// The moment in tonne-metres that changes trim by 1 cm over `lwl`, with BMl for GMl.
    pub mtc: Option<f64>,
    /// The area of modelled skin under water, on both sides.
    pub wetted_area: f64,
    /// The waterplane's length.
    pub lwl: f64,
    /// The waterplane's breadth overall.
    pub bwl: f64,
    /// The area under water of the section half way along the waterplane.
    pub midship_area: Option<f64>,
    /// The block coefficient, on `lwl`, `bwl`, and the depth of water over the
    /// [moulded base](crate::hull::Anatomy::moulded_base). Like the others, it is given only with no heel.
    pub cb: Option<f64>,
    /// The midship coefficient.
    pub cm: Option<f64>,
    /// The waterplane coefficient.
    pub cwp: Option<f64>,
    /// The prismatic coefficient, on `midship_area`.
    pub cp: Option<f64>,
}

impl Body {
    /// The particulars in water of `density` t/m³. Flaws of the skin under water are noted.
    pub fn hydrostatics(
        &self,
        waterplane: Waterplane,
        density: f64,
        notes: &mut Notes,
    ) -> Result<Hydrostatics, HydroError> {
        let (particulars, warnings) = self.with_warnings(waterplane, density)?;
        warnings.into_iter().for_each(|warning| notes.record_once(NoteKind::Warning, warning));
        Ok(particulars)
    }

    /// As [`Self::hydrostatics`] for each waterplane, on every core.
    pub fn table(
        &self,
        waterplanes: &[Waterplane],
        density: f64,
        notes: &mut Notes,
    ) -> Result<Vec<Hydrostatics>, HydroError> {
        let rows: Vec<_> = waterplanes
            .par_iter()
            .map(|&waterplane| self.with_warnings(waterplane, density))
            .collect();
        let noted = |row: Result<(Hydrostatics, Vec<String>), HydroError>| {
            let (particulars, warnings) = row?;
            warnings.into_iter().for_each(|warning| notes.record_once(NoteKind::Warning, warning));
            Ok(particulars)
        };
        rows.into_iter().map(noted).collect()
    }

    /// A waterplane as an attitude and a level.
    pub(super) fn locate(&self, waterplane: Waterplane) -> Result<(Attitude, f64), HydroError> {
        let draft = within("draft", waterplane.draft, -limits::COORDINATE..=limits::COORDINATE)?;
        let (heel, trim) = (
            within("heel", waterplane.heel, -89.0..=89.0)?,
            within("trim", waterplane.trim, -89.0..=89.0)?,
        );
        let attitude = Attitude::new(heel.to_radians(), trim.to_radians());
        Ok((attitude, attitude.up.dot(dvec3(0.0, 0.0, self.baseline + draft - self.origin.z))))
    }

    fn with_warnings(
        &self,
        waterplane: Waterplane,
        density: f64,
    ) -> Result<(Hydrostatics, Vec<String>), HydroError> {
        let density = within("density", density, 1e-6..=1e6)?;
        let (attitude, level) = self.locate(waterplane)?;
        if let Some(flooded) = self.flooded(attitude.up, level)? {
            let (particulars, warnings) = flooded.body.with_warnings(waterplane, density)?;
            return Ok((particulars, [vec![flooded.warning()], warnings].concat()));
        }
        let immersion = self.under_deck_edge(self.immerse(attitude, level, Precision::Full));
        if immersion.volume <= 1e-10 * self.capacity() {
            return Err(HydroError::Dry {
                draft: waterplane.draft,
                least: self.first_touch(attitude),
            });
        }
        Ok((self.particulars(waterplane, &immersion, density), self.warnings(&immersion)))
    }

    /// A level deck edge is never quite level. Where the water all but reaches it, parts of the cap
    /// would count as awash, so the waterplane is taken just under the edge.
    fn under_deck_edge(&self, immersion: Immersion) -> Immersion {
        let up = immersion.attitude.up;
        let edge =
            self.flaws.deck_edge.iter().map(|&point| up.dot(point)).fold(f64::INFINITY, f64::min);
        if (immersion.level - edge).abs() > self.deck_slack() {
            return immersion;
        }
        // Between its vertices the edge may dip a little further.
        let under = self.immerse(
            immersion.attitude,
            immersion.level.min(edge - 0.01 * self.deck_slack()),
            Precision::Full,
        );
        let Immersion { plane_area, plane_centre, plane_inertia, plane_reach, .. } = under;
        Immersion { plane_area, plane_centre, plane_inertia, plane_reach, ..immersion }
    }

    /// The least draft at which the hull is in the water.
    fn first_touch(&self, attitude: Attitude) -> f64 {
        let (mut dry, mut wet) = self.levels(attitude.up);
        for _ in 0..40 {
            let middle = dry.midpoint(wet);
            *(if self.immerse(attitude, middle, Precision::Volume).wetted_area > 0.0 {
                &mut wet
            } else {
                &mut dry
            }) = middle;
        }
        wet / attitude.up.z + self.origin.z - self.baseline
    }

    fn particulars(
        &self,
        waterplane: Waterplane,
        immersion: &Immersion,
        density: f64,
    ) -> Hydrostatics {
        let &Immersion { attitude, level, volume, plane_area, plane_reach: [least, most], .. } =
            immersion;
        let centre = immersion.centre + self.origin;
        let ([bml, bmt], [lwl, bwl]) =
            ((immersion.plane_inertia / volume).to_array(), (most - least).to_array());
        let (kb, afloat) = (centre.z - self.baseline, (plane_area > 0.0).then_some(()));
        let midship = attitude.along * least.x.midpoint(most.x) + attitude.up * level;
        let midship_area = afloat.map(|()| self.station(midship.x).area_below(attitude.up, level));
        let depth = midship.z + self.origin.z - self.moulded_base;
        // Awash at the top of a round hull, the waterplane has no breadth to measure by.
        let has_form = waterplane.heel == 0.0 && bwl > 1e-4 * self.bounds.size();
        let share = |part: f64, whole: f64| (whole > 0.0 && has_form).then_some(part / whole);
        Hydrostatics {
            draft: waterplane.draft,
            trim: waterplane.trim,
            heel: waterplane.heel,
            volume,
            displacement: volume * density,
            lcb: centre.x,
            tcb: centre.y,
            kb,
            waterplane_area: plane_area,
            lcf: afloat.map(|()| immersion.plane_centre.x + self.origin.x),
            tpc: plane_area * density / 100.0,
            bmt,
            bml,
            kmt: kb + bmt * attitude.up.z,
            kml: kb + bml * attitude.up.z,
            mtc: afloat.map(|()| volume * density * bml / (100.0 * lwl)),
            wetted_area: immersion.wetted_area,
            lwl,
            bwl,
            midship_area,
            cb: share(volume, lwl * bwl * depth),
            cm: midship_area.and_then(|area| share(area, bwl * depth)),
            cwp: share(plane_area, lwl * bwl),
            cp: midship_area
                .filter(|&area| area * lwl > 1e-6 * volume)
                .and_then(|area| share(volume, area * lwl)),
        }
    }
}
