//! The lines by which plates and frames are set up.

use super::ShopError;
use crate::Notes;
use crate::hull::{Bow, Hull};
use crate::table::trimmed;

/// The lines that plates and frames share, by which they are set up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Datums {
    /// The x of each station: where frames are made, and marked on the plates.
    pub stations: Vec<f64>,
    /// The z of the design waterline, which is marked `DWL`.
    pub design_waterline: Option<f64>,
    /// The z of other level lines.
    pub waterlines: Vec<f64>,
    /// The way that the bow points; by default it is judged from the hull's shape.
    pub bow: Option<Bow>,
    /// The height of the lettering. By default it suits the hull, from 8 to 40 mm.
    pub lettering: Option<f64>,
    /// The x of frame 0, and the step in x to frame 1. A station at a frame is named by its number.
    pub numbering: Option<(f64, f64)>,
}

/// `x=1.25`, to the millimetre.
pub(super) fn level_name(axis: char, level: f64) -> String {
    format!("{axis}={}", trimmed(level, 3))
}

impl Datums {
    /// The number of the frame that stands at `x`, if frames are numbered and one does.
    pub fn frame_number(&self, x: f64) -> Option<i64> {
        let number = self.numbering.map(|(origin, step)| (x - origin) / step)?;
        ((number - number.round()).abs() < 1e-6).then_some(number.round() as i64)
    }

    /// `Fr 12`, or else `x=1.25`.
    pub(super) fn station_name(&self, x: f64) -> String {
        self.frame_number(x).map_or_else(|| level_name('x', x), |number| format!("Fr {number}"))
    }

    pub(super) fn places(&self) -> impl Iterator<Item = f64> {
        self.stations.iter().chain(&self.design_waterline).chain(&self.waterlines).copied()
    }

    pub(super) fn bow(&self, hull: &Hull, notes: &mut Notes) -> Result<Bow, ShopError> {
        Ok(self.bow.map_or_else(|| Bow::detect(hull, notes), Ok)?)
    }

    /// The height and the name of each level line.
    pub(super) fn levels(&self) -> impl Iterator<Item = (f64, String)> {
        let others = self.waterlines.iter().map(|&z| (z, level_name('z', z)));
        self.design_waterline.map(|z| (z, "DWL".to_owned())).into_iter().chain(others)
    }
}
