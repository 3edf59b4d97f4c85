//! The tolerances and sizes that follow from the size of a hull.

use glam::DVec3;

use super::flatten::Slack;
use super::{Datums, ShopError};
use crate::Tolerance;
use crate::hull::Hull;
use crate::model::GAP;

/// The lengths by which a hull's plates and frames are made.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub(super) size: f64,
    pub(super) centreplane: f64,
    /// For ruled faces, which cost little to make finely, and for all outlines.
    pub(super) fine: Tolerance,
    /// For doubly curved faces.
    pub(super) coarse: Tolerance,
    /// The height of the lettering on parts.
    pub(super) lettering: f64,
}

impl Scale {
    pub(super) fn new(
        hull: &Hull,
        tolerance: Option<Tolerance>,
        datums: &Datums,
    ) -> Result<Self, ShopError> {
        let size = hull.anatomy()?.bounds().size();
        let fine = tolerance.unwrap_or(Tolerance::for_curves(size)).suited_to(size)?;
        // A finer mesh would fill the memory, and strain hides far more than a millionth anyway.
        let coarse = tolerance.unwrap_or(Tolerance::for_meshes(size));
        let coarse = coarse.scaled((1e-6 * size / coarse.metres()).max(1.0));
        // 10 mm for a dinghy and 40 mm for a ship; only a model has less than a router can engrave.
        let usual = (size / 400.0).clamp(0.008, 0.04).min(size / 100.0);
        let lettering = datums.lettering.unwrap_or(usual);
        if !(lettering > 0.0 && lettering < size / 10.0) {
            return Err(ShopError::Setting { name: "height in metres of text", value: lettering });
        }
        Ok(Self { size, centreplane: hull.anatomy()?.centreplane(), fine, coarse, lettering })
    }

    /// Grows from the keel round to the sheer, on either side.
    pub(super) fn up_and_out(self, point: DVec3) -> f64 {
        point.z + (point.y - self.centreplane).abs()
    }

    /// For pieces of this width, which are far smaller than the hull.
    pub(super) fn for_pieces(self, width: f64) -> Self {
        let [fine, coarse] = [self.fine, self.coarse]
            .map(|own| own.scaled((width / 1500.0 / own.metres()).clamp(0.1, 1.0)));
        Self { fine, coarse, ..self }
    }

    /// Half the fine tolerance, since an outline is cut from the hull and then offset.
    pub(super) fn for_sections(self) -> Result<Tolerance, ShopError> {
        let finest = self.size * crate::limits::RELATIVE_TOLERANCE * 2.0;
        Ok(Tolerance::new((self.fine.metres() / 2.0).max(finest))?)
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
}
