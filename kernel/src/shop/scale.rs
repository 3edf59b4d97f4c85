//! The tolerances and sizes that follow from the size of a hull.

use super::ShopError;
use super::flatten::Slack;
use crate::Tolerance;
use crate::hull::Hull;
use crate::model::GAP;

/// The lengths by which a hull's plates and frames are made.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) size: f64,
    /// For ruled faces, which cost little to make finely, and for all outlines.
    pub(super) fine: Tolerance,
    /// For doubly curved faces.
    pub(super) coarse: Tolerance,
}

impl Scale {
    pub(super) fn new(hull: &Hull, tolerance: Option<Tolerance>) -> Result<Self, ShopError> {
        let size = hull.anatomy()?.bounds().size();
        let fine = tolerance.unwrap_or(Tolerance::for_curves(size)).suited_to(size)?;
        // A finer mesh would fill the memory, and strain hides far more than a millionth anyway.
        let coarse = tolerance.unwrap_or(Tolerance::for_meshes(size));
        Ok(Self { size, fine, coarse: coarse.scaled((1e-6 * size / coarse.metres()).max(1.0)) })
    }

    /// Edges that are nearer than this are taken to meet.
    pub(super) fn gap(self) -> f64 {
        GAP * self.size + 2.0 * self.coarse.metres()
    }

    /// The rim is given little, since a patch may be coarsened several times.
    pub(super) fn slack(self) -> Slack {
        let (sag, rim) = (0.8 * self.coarse.metres(), 0.06 * self.coarse.metres());
        Slack { sag, rim, longest_edge: self.size / 60.0 }
    }

    /// The height of the lettering on parts: 10 mm for a dinghy, 30 mm for a launch.
    pub(super) fn lettering(self) -> f64 {
        self.size / 400.0
    }
}
