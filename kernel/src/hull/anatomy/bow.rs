//! Which end of a hull is its bow.

use glam::DVec3;

use crate::hull::{Hull, HullError, Plane};
use crate::{Bounds, NoteKind, Notes, Tolerance};

/// How far from each end the hull is compared with itself, as shares of its length.
const REACHES: [f64; 3] = [0.02, 0.05, 0.1];
/// What being narrow, high and deep count for. A bow is nearly always the narrower end, but a skeg
/// can make the stern the deeper.
const WEIGHTS: DVec3 = DVec3::new(1.0, 0.8, 0.5);
/// Ends that differ by less than this, in shares of the breadth and depth, are alike.
const ALIKE: f64 = 0.03;

/// The way that a hull's bow points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bow {
    /// Towards greater x.
    PositiveX,
    /// Towards lesser x.
    NegativeX,
}

impl Bow {
    /// The way that the hull was said to point, or else the end that is narrower, stands higher and
    /// reaches deeper, weighed in that order.
    ///
    /// Where the ends are alike, the bow is taken to point along +x, with a note.
    pub fn detect(hull: &Hull, notes: &mut Notes) -> Result<Self, HullError> {
        hull.anatomy()?.bow(notes)
    }

    /// 1 or -1: the x of a step forward.
    pub fn sign(self) -> f64 {
        match self {
            Self::PositiveX => 1.0,
            Self::NegativeX => -1.0,
        }
    }
}

/// The bow of a hull about y = 0, unless its ends are alike.
pub(super) fn detect(hull: &Hull) -> Result<Option<Bow>, HullError> {
    let bounds = hull.bounds();
    let (tolerance, extent) = (Tolerance::for_meshes(bounds.size()).scaled(4.0), bounds.extent());
    let pair = |reach: f64| [bounds.min.x + reach * extent.x, bounds.max.x - reach * extent.x];
    let planes: Vec<Plane> = REACHES.into_iter().flat_map(pair).map(Plane::station).collect();
    let scale =
        DVec3::new(bounds.half_breadth(), extent.z, extent.z).max(DVec3::splat(tolerance.metres()));
    let likeness_to_bow: Vec<Option<f64>> = (hull.sections(&planes, tolerance)?.iter())
        .map(|section| {
            let cut = section.curves.iter().map(|curve| curve.bounds()).reduce(Bounds::union)?;
            let cues = DVec3::new(-cut.half_breadth(), cut.max.z, -cut.min.z) / scale;
            Some(cues.dot(WEIGHTS))
        })
        .collect();
    let leads = likeness_to_bow.chunks(2).filter_map(|ends| Some(ends[1]? - ends[0]?));
    let lead = leads.sum::<f64>() / REACHES.len() as f64;
    Ok((lead.abs() >= ALIKE).then_some(if lead > 0.0 { Bow::PositiveX } else { Bow::NegativeX }))
}

pub(super) fn assume(notes: &mut Notes) -> Bow {
    notes.record_once(
        NoteKind::Assumed,
        "the hull's ends are alike, so its bow is taken to point along +x",
    );
    Bow::PositiveX
}
