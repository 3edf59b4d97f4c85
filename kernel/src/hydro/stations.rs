//! The areas of transverse sections: the sectional area curve and Bonjean curves.

use glam::DVec3;
use rayon::prelude::*;

use super::clip::Stretch;
use super::immersion::Precision;
use super::{Body, HydroError, Waterplane};
use crate::planar::clip_segment;

/// The lines round a transverse section, anticlockwise about x, from the body's origin.
pub(super) struct Station(Vec<Stretch>);

/// A parabola that the water crosses is taken as this many chords.
const CHORDS: u32 = 32;

impl Station {
    pub(super) fn area_below(&self, up: DVec3, level: f64) -> f64 {
        let Some(&Stretch { ends: [first, _], .. }) = self.0.first() else { return 0.0 };
        // Swept from a point of the waterline, the waterline itself adds nothing.
        let rise = up.with_x(0.0);
        let pivot = first + rise * ((level - up.dot(first)) / rise.length_squared());
        let of_chord = |from: DVec3, to: DVec3| {
            let wet = clip_segment([from, to], [-up.dot(from), -up.dot(to)]);
            wet.map_or(0.0, |[from, to]| from.cross(to).x / 2.0)
        };
        let swept = |&Stretch { ends: [from, to], bulge }: &Stretch| {
            let (from, to, bulge) = (from - pivot, to - pivot, bulge.unwrap_or_default());
            let (heights, lift) = ([up.dot(from), up.dot(to)], up.dot(bulge).abs());
            if heights[0].max(heights[1]) + lift < 0.0 {
                return from.cross(to).x / 2.0 + bulge.cross(to - from).x * (2.0 / 3.0);
            }
            if bulge == DVec3::ZERO || heights[0].min(heights[1]) - lift >= 0.0 {
                return of_chord(from, to);
            }
            let point = |step: u32| {
                let at = f64::from(step) / f64::from(CHORDS);
                from.lerp(to, at) + bulge * (4.0 * at * (1.0 - at))
            };
            (0..CHORDS).map(|step| of_chord(point(step), point(step + 1))).sum()
        };
        self.0.iter().map(swept).sum::<f64>().max(0.0)
    }
}

impl Body {
    /// The area under water of the section at each of `xs` (rows) for each waterplane (columns).
    ///
    /// A column is a sectional area curve, and a row is a Bonjean curve.
    pub fn section_areas(
        &self,
        xs: &[f64],
        waterplanes: &[Waterplane],
    ) -> Result<Vec<Vec<f64>>, HydroError> {
        let located = |&waterplane: &Waterplane| {
            let (attitude, level) = self.locate(waterplane)?;
            Ok((attitude.up, level, self.flooded(attitude.up, level)?))
        };
        let planes = waterplanes.iter().map(located).collect::<Result<Vec<_>, HydroError>>()?;
        let row = |x: &f64| {
            let x = x - self.origin.x;
            let dry = self.station(x);
            let areas = planes.iter().map(|(up, level, flooded)| match flooded {
                Some(flooded) => flooded.body.station(x).area_below(*up, *level),
                None => dry.area_below(*up, *level),
            });
            areas.collect()
        };
        Ok(xs.par_iter().map(row).collect())
    }

    pub(super) fn station(&self, x: f64) -> Station {
        let mut lines = Vec::new();
        // A hair inside the ends, so that a station at a transom has the transom's area.
        let half = self.bounds.extent().x / 2.0;
        let x = if x.abs() <= half * (1.0 + 1e-5) {
            x.clamp(-half * (1.0 - 2e-5), half * (1.0 - 2e-5))
        } else {
            x
        };
        // And a hair off a round x, where round-off alone would say which side a row of vertices is on.
        let keep = |stretch| lines.push(stretch);
        self.slice::<false>(DVec3::X, x + 1e-10 * half, Precision::Full as u32, keep);
        Station(lines)
    }
}
