//! The drawing-office calculation: a rule of integration on a table's own ordinates.

use serde::Serialize;

use super::HydroError;
use crate::model::{OffsetKind, Offsets, Station};
use crate::quadrature::Rule;
use crate::{NoteKind, Notes};

/// Upright particulars from a table of offsets, defined as in [`Hydrostatics`](super::Hydrostatics).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are those of `Hydrostatics`")]
pub struct Classical {
    pub draft: f64,
    pub volume: f64,
    pub lcb: f64,
    pub kb: f64,
    pub waterplane_area: f64,
    pub lcf: f64,
    pub bmt: f64,
    pub bml: f64,
    /// The working, so that it can be checked by hand.
    pub stations: Vec<Ordinates>,
}

/// What one station gives to a [`Classical`] calculation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ordinates {
    /// The station's position.
    pub x: f64,
    /// Its half-breadth at the waterline.
    pub half_breadth: f64,
    /// Its area under water, both sides together.
    pub area: f64,
    /// That area's moment about the baseline.
    pub moment: f64,
}

impl Classical {
    /// The heights above `baseline` of the table's waterlines, rising.
    pub fn drafts(offsets: &Offsets, baseline: f64) -> Vec<f64> {
        let all = offsets.stations.iter().flat_map(|station| &station.offsets);
        let mut drafts: Vec<f64> = all
            .filter(|offset| offset.kind == OffsetKind::Waterline)
            .map(|offset| offset.z - baseline)
            .collect();
        drafts.sort_by(f64::total_cmp);
        drafts.dedup();
        drafts
    }

    /// Integrates each station up to `draft`, which must be one of [`Self::drafts`], and then along
    /// the hull. A blank counts as zero, and what lies under the lowest waterline as a trapezoid.
    pub fn new(
        offsets: &Offsets,
        baseline: f64,
        draft: f64,
        rule: Rule,
        notes: &mut Notes,
    ) -> Result<Self, HydroError> {
        let mut heights = Self::drafts(offsets, baseline);
        let slack =
            1e-6 * heights.last().zip(heights.first()).map_or(0.0, |(top, bottom)| top - bottom);
        let top = heights
            .iter()
            .position(|height| (height - draft).abs() <= slack)
            .ok_or(HydroError::NotAWaterline { draft })?;
        heights.truncate(top + 1);
        let mut remarks = Notes::new();
        let mut integral = |x: &[f64], y: Vec<f64>| {
            if x.len() < 2 {
                Ok(0.0)
            } else {
                rule.on_samples(x, &y, &mut remarks).map(|integral| integral.value)
            }
        };

        let mut stations = Vec::new();
        for station in &offsets.stations {
            let breadths: Vec<f64> = heights
                .iter()
                .map(|height| 2.0 * half_breadth(station, height + baseline, notes))
                .collect();
            let moments =
                breadths.iter().zip(&heights).map(|(breadth, height)| breadth * height).collect();
            let (foot_area, foot_moment) = foot(station, baseline, heights[0], breadths[0]);
            let (half_breadth, moment) =
                (breadths[top] / 2.0, foot_moment + integral(&heights, moments)?);
            stations.push(Ordinates {
                x: station.x,
                half_breadth,
                area: foot_area + integral(&heights, breadths)?,
                moment,
            });
        }
        let xs: Vec<f64> = stations.iter().map(|station| station.x).collect();
        let mut along = |ordinate: &dyn Fn(&Ordinates) -> f64| {
            integral(&xs, stations.iter().map(ordinate).collect())
        };
        let (volume, waterplane_area) =
            (along(&|at| at.area)?, along(&|at| 2.0 * at.half_breadth)?);
        if volume <= 0.0 || waterplane_area <= 0.0 {
            return Err(HydroError::NoVolume);
        }
        let lcf = along(&|at| 2.0 * at.half_breadth * at.x)? / waterplane_area;
        let (lcb, kb) = (along(&|at| at.area * at.x)? / volume, along(&|at| at.moment)? / volume);
        let bmt = along(&|at| 2.0 / 3.0 * at.half_breadth.powi(3))? / volume;
        let bml = along(&|at| 2.0 * at.half_breadth * (at.x - lcf).powi(2))? / volume;
        notes.merge(&remarks);
        Ok(Self { draft, volume, lcb, kb, waterplane_area, lcf, bmt, bml, stations })
    }
}

/// The table's own value, or zero off the hull. A cell that is missing between two is filled in.
fn half_breadth(station: &Station, z: f64, notes: &mut Notes) -> f64 {
    let is_here = |height: f64| (height - z).abs() <= 1e-12 * (height.abs() + z.abs());
    if let Some(y) = station
        .offsets
        .iter()
        .filter(|offset| is_here(offset.z))
        .map(|offset| offset.y)
        .reduce(f64::max)
    {
        return y;
    }
    let Some([below, above]) =
        station.offsets.windows(2).find(|pair| pair[0].z < z && z < pair[1].z)
    else {
        return 0.0;
    };
    notes.record_once(
        NoteKind::Assumed,
        "a half-breadth that the table lacks was taken on a straight line between its neighbours",
    );
    below.y + (above.y - below.y) * (z - below.z) / (above.z - below.z)
}

/// The area and moment of the trapezoid between a station's keel and the lowest waterline.
fn foot(station: &Station, baseline: f64, height: f64, breadth: f64) -> (f64, f64) {
    let Some(keel) = station.offsets.first().filter(|keel| keel.z - baseline < height) else {
        return (0.0, 0.0);
    };
    let (depth, width) = (height - (keel.z - baseline), 2.0 * keel.y);
    let area = depth * breadth.midpoint(width);
    (area, area * height - depth * depth * (breadth + 2.0 * width) / 6.0)
}
