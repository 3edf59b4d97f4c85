//! How plates are to be made.

use glam::DVec2;

use super::Shell;
use crate::Tolerance;
use crate::hull::Hull;
use crate::nurbs::Curve;
use crate::shop::error::{check_lengths, check_places, check_settings};
use crate::shop::frames::MOST_STRINGERS;
use crate::shop::{Datums, ShopError};

/// The most strakes on one side.
const MOST_STRAKES: usize = 200;

/// How [`plates`](super::plates) are to be made. Lengths are metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlateOptions {
    /// How closely outlines follow the hull. By default 1/100,000 of its size on ruled faces, and
    /// 1/20,000 on others.
    pub tolerance: Option<Tolerance>,
    /// Make only the side that a half hull holds, or the side of a whole one with y >= 0.
    pub one_side: bool,
    /// Line off each side's doubly curved skin into this many strakes, across its faces.
    pub strakes: Option<usize>,
    /// Cut the skin along these curves and their mirror images, in turn.
    pub seams: Vec<Curve>,
    /// What to do with a plate that does not unroll.
    pub flattening: Flattening,
    /// The plates' thickness. They are developed at the middle of it.
    pub thickness: f64,
    /// Whether the hull is drawn to the inside of the plates, not the outside.
    pub moulded: bool,
    /// Spare material all round each plate.
    pub margin: f64,
    /// Leave out the plates whose names, without `port` or `starboard`, begin with these words.
    pub omit: Vec<String>,
    /// What is marked on the plates.
    pub datums: Datums,
    /// Cut each plate to the drawn corners. Otherwise it is cut back until its square edge meets
    /// its neighbour's at the inside corner.
    pub outside_size: bool,
    /// How a transom meets the other plates. By default inside them, or at the corner if `moulded`.
    pub transom_fit: Option<TransomFit>,
    /// A transom's thickness, if it is not that of the other plates.
    pub transom_thickness: Option<f64>,
    /// The x of each joint. Every plate that reaches one is split there when it is laid out.
    pub joints: Vec<f64>,
    /// Whether those of `seams` that run athwartships are joints too, so that they can lap.
    pub joints_at_seams: bool,
    /// Holes to stitch the seams through.
    pub stitches: Option<Stitches>,
    /// How far each plank laps the one below it, in a lapstrake hull.
    pub lap: Option<f64>,
    /// The stringers that are marked, as [`Notches::stringers`](crate::shop::Notches::stringers).
    pub stringers: Option<(usize, DVec2)>,
    /// Lay the skin out in pieces that fit a sheet and can be formed. `seams` and `joints` are then
    /// kept as seams and butts, and `strakes` is not used.
    pub shell: Option<Shell>,
}

/// How a transom meets the plates round it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransomFit {
    /// They run on to its outer face.
    Inside,
    /// It covers their ends.
    Over,
    /// They touch at the inside corner, as for welding.
    Corner,
}

/// Pairs of holes that face each other across each seam. Lengths are metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stitches {
    /// From one pair to the next, or a little less or more to come out even.
    pub spacing: f64,
    /// Of a hole.
    pub diameter: f64,
    /// From the edge to a hole's centre.
    pub inset: f64,
}

impl Stitches {
    /// Holes of 2 mm, 10 mm from the edge.
    pub fn every(spacing: f64) -> Self {
        Self { spacing, diameter: 0.002, inset: 0.01 }
    }

    /// Refuses holes that do not suit each other, or a hull that is `size` long.
    fn check(self, size: f64) -> Result<(), ShopError> {
        let Self { spacing, diameter, inset } = self;
        let least = (2.0 * diameter).max(size / crate::limits::LIST_LENGTH as f64);
        let is_near_edge = inset > diameter && inset < size / 20.0;
        check_settings([
            ("diameter of a stitch hole", diameter, diameter > 0.0),
            ("spacing in metres of such stitch holes", spacing, spacing > least && spacing < size),
            ("distance in metres of such a hole from the edge", inset, is_near_edge),
        ])
    }
}

/// How a plate is flattened if it does not unroll. One that does is always unrolled exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flattening {
    /// At the least strain that leaves the edges that meet other plates their true length.
    #[default]
    MatchedEdges,
    /// At least strain, whatever becomes of the edges.
    LeastStrain,
    /// So that forming only stretches it, as a wheeling machine does.
    StretchOnly,
}

impl PlateOptions {
    pub(super) fn check(&self, hull: &Hull) -> Result<(), ShopError> {
        let thickest = self.thickness.max(self.transom_thickness.unwrap_or(0.0));
        let lengths = [("thickness", self.thickness), ("margin", self.margin)];
        let others = [("thickness", self.transom_thickness), ("lap", self.lap)];
        check_lengths(
            lengths.into_iter().chain(others.map(|(name, own)| (name, own.unwrap_or(0.0)))),
        )?;
        check_places("place of a joint", self.joints.iter().copied())?;
        let size = hull.bounds().size();
        check_settings(self.lap.map(|lap| {
            ("lap in metres on so small a hull", lap, lap > 0.0 && lap <= size / 20.0)
        }))?;
        self.stitches.map_or(Ok(()), |stitches| stitches.check(size))?;
        check_places("place of a station or a waterline", self.datums.places())?;
        let strakes = self.strakes.unwrap_or(1);
        let stringers = self.stringers.map_or(0, |(count, _)| count);
        check_settings([
            ("thickness in metres of so small a hull", thickest, thickest <= size / 10.0),
            ("margin in metres of so small a hull", self.margin, self.margin <= size / 4.0),
            ("number of strakes", strakes as f64, (1..=MOST_STRAKES).contains(&strakes)),
            ("number of stringers", stringers as f64, stringers <= MOST_STRINGERS),
        ])
    }
}
