//! How parts are to be cut, and the ways in which one may lie on a sheet.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

use super::error::{check_lengths, check_settings};
use super::joints::shortest_puzzle;
use super::{Part, ShopError};
use crate::planar::Region;

/// The allowances and the stock for [`lay_out`](super::lay_out), in metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CutOptions {
    /// The width of the cut. Outlines become the path of the tool's centre, half of this outside.
    pub kerf: f64,
    /// The width and the height of a sheet. Without one, parts stay whole, on one drawing.
    pub sheet: Option<DVec2>,
    /// The least distance between parts on a sheet; 10 mm by default.
    pub gap: f64,
    /// The strip round a sheet's edge that is left uncut.
    pub border: f64,
    /// The way that the sheet's grain runs, which each part's length must then follow.
    pub grain: Option<Grain>,
    /// How far the pieces of a split part lap at each joint; zero for a butt.
    pub scarf: f64,
    /// The same in thicknesses, for each part whose thickness is known.
    pub scarf_ratio: Option<f64>,
    /// Whether the lap is cut into teeth that lock together, and not planed to a scarf.
    pub puzzle: bool,
    /// The diameter of a router's cutter, for which inside corners get dogbones; zero for none.
    pub cutter: f64,
    /// Whether holes are drawn on the layer `HOLES`, and not on `CUT`.
    pub holes_layer: bool,
}

/// The way that the grain of a sheet runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    /// Along its width.
    X,
    /// Along its height.
    Y,
}

impl Default for CutOptions {
    fn default() -> Self {
        Self {
            kerf: 0.0,
            sheet: None,
            gap: 0.01,
            border: 0.0,
            grain: None,
            scarf: 0.0,
            scarf_ratio: None,
            puzzle: false,
            cutter: 0.0,
            holes_layer: false,
        }
    }
}

impl CutOptions {
    /// How far the pieces of a part lap.
    pub(super) fn lap(&self, part: &Part) -> f64 {
        let own = self.scarf_ratio.filter(|_| part.thickness > 0.0);
        own.map_or(self.scarf, |ratio| ratio * part.thickness)
    }

    /// The distance between outlines. A cutter must pass there, unless they are its own path.
    pub(super) fn clearance(&self) -> f64 {
        self.gap.max(self.cutter - self.kerf)
    }

    /// The usable part of a sheet.
    pub(super) fn room(&self) -> Option<Room> {
        Some(Room { size: self.sheet? - 2.0 * self.border, grain: self.grain })
    }

    pub(super) fn check(&self, parts: &[Part]) -> Result<(), ShopError> {
        let scarf = parts.iter().map(|part| self.lap(part)).fold(self.scarf, f64::max);
        let sheet = self
            .sheet
            .iter()
            .flat_map(|sheet| sheet.to_array().map(|side| ("side of a sheet", side)));
        let others = [
            ("kerf", self.kerf),
            ("gap", self.gap),
            ("border", self.border),
            ("scarf", self.scarf),
            ("scarf", self.scarf_ratio.unwrap_or(0.0)),
            ("cutter", self.cutter),
        ];
        check_lengths(sheet.chain(others))?;
        let is_toothed =
            |part: &&Part| self.puzzle && (self.sheet.is_some() || !part.whole.cuts.is_empty());
        for part in parts.iter().filter(is_toothed) {
            let (lap, tool) = (self.lap(part), self.cutter.max(self.kerf));
            let least = shortest_puzzle(tool).max(part.thickness).max(100.0 * part.tolerance);
            if lap > 0.0 && lap < least {
                return Err(ShopError::SmallTeeth { lap, least });
            }
        }
        let Some(side) = self.sheet.map(DVec2::min_element) else { return Ok(()) };
        let taken = [
            ("side of a sheet", side, 0.0),
            ("border of so small a sheet", self.border, 2.0 * self.border),
            ("kerf on so small a sheet", self.kerf, 2.0 * self.border + 6.0 * self.kerf),
            ("scarf on so small a sheet", scarf, 2.0 * (self.border + scarf) + 6.0 * self.kerf),
        ];
        check_settings(taken.map(|(name, value, taken)| (name, value, taken < side)))
    }
}

/// The usable part of a sheet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub(super) size: DVec2,
    pub(super) grain: Option<Grain>,
}

impl Room {
    /// The turns that keep a part's axes along the sheet's, as far as the grain allows.
    pub(super) fn square_angles(self) -> &'static [f64] {
        match self.grain {
            Some(Grain::X) => &[0.0, PI],
            Some(Grain::Y) => &[FRAC_PI_2, -FRAC_PI_2],
            None => &[0.0, PI, FRAC_PI_2, -FRAC_PI_2],
        }
    }

    /// The turns worth trying at which a region fits: square to the sheet, with its longest edges
    /// along the sheet's, or failing those any that will do.
    pub(super) fn angles(self, region: &Region) -> Vec<f64> {
        let hull = region.convex_hull();
        let fits = |angle: &f64| hull.size_at(*angle).cmple(self.size * (1.0 + 1e-9)).all();
        let mut bases = vec![0.0];
        if self.grain.is_none() {
            let mut edges: Vec<DVec2> = hull.sides().map(|[from, to]| to - from).collect();
            edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
            for base in
                edges.iter().take(2).map(|edge| -edge.to_angle()).chain([hull.levelling_angle()])
            {
                if bases.iter().all(|other| (2.0 * (base - other)).sin().abs() > 0.01) {
                    bases.push(base);
                }
            }
        }
        let square = bases
            .iter()
            .flat_map(|base| self.square_angles().iter().map(move |angle| base + angle));
        let mut angles: Vec<f64> = square.filter(fits).collect();
        if angles.is_empty() && self.grain.is_none() && hull.area() < self.size.element_product() {
            let slanted = (0..360).map(|step| f64::from(step) * PI / 360.0).find(fits);
            angles.extend(slanted.into_iter().flat_map(|angle| [angle, angle + PI]));
        }
        angles
    }
}
