//! The open edges and the gaps of a hull's skin.

use glam::DVec3;

use super::{RimKind, place};
use crate::hull::{Hull, HullError};
use crate::mesh::Fineness;
use crate::{Notes, Tolerance};

/// The state of a hull's skin.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The edges at which the skin ends, but for those in the centreplane of a half hull.
    pub open_edges: Vec<[DVec3; 2]>,
    /// About the widest gap between faces that are taken to meet. It is zero if the gaps are too
    /// narrow to be told from the survey's own tolerance, 1/100,000 of the hull's size.
    pub widest_gap: f64,
}

impl Hull {
    /// Finds the skin's open edges and gaps, and notes its doubled and inner faces.
    pub fn survey(&self, notes: &mut Notes) -> Result<Survey, HullError> {
        let anatomy = self.anatomy()?;
        let shell = anatomy.shell;
        anatomy.note_left_out(notes);
        if let Some(spot) = shell.overlapped.first() {
            notes.warn(format!(
                "faces overlap near {}; trim them there, or leave one out with --exclude-layer",
                place(*spot)
            ));
        }
        // A gap can be told only from triangles that sag by much less.
        let tolerance = Tolerance::for_curves(self.bounds().size());
        let finer = (shell.sag > 2.0 * tolerance.metres()).then(|| {
            shell.tessellated_again(anatomy.hull, Fineness::within(tolerance.scaled(2.0)))
        });
        let widest =
            finer.transpose()?.as_ref().unwrap_or(shell).widest_gap().map_or(0.0, |gap| gap.0);
        let rims = anatomy.closure().rims.iter().filter(|rim| rim.kind != RimKind::Centreplane);
        Ok(Survey {
            open_edges: rims.map(|rim| rim.ends).collect(),
            widest_gap: if widest > 4.0 * tolerance.metres() { widest } else { 0.0 },
        })
    }
}
