//! What a caller can ask of a hull's skin: its outward side, its open edges and its gaps.

use glam::DVec3;

use super::shell::Role;
use super::{Hull, HullError, Shell, place};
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
    /// The hull with every face and triangle of its skin turned outward.
    pub fn outward(&self) -> Result<Self, HullError> {
        let tolerance = Tolerance::for_meshes(self.bounds().size() * 4.0);
        let shell = Shell::new(self, Fineness::within(tolerance))?;
        let is_turned = |triangle: usize| shell.roles[triangle] == Role::Skin { is_turned: true };
        let mut model = self.model().clone();
        for (face, part) in model.faces.iter_mut().zip(&shell.parts) {
            if part.clone().any(is_turned) {
                face.shape = face.shape.flipped();
            }
        }
        for (mesh, part) in model.meshes.iter_mut().zip(&shell.parts[shell.faces.len()..]) {
            if part.clone().any(is_turned) {
                mesh.shape =
                    mesh.shape.welded().edited(|triangle| Some(is_turned(part.start + triangle)));
            }
        }
        Ok(self.with_model(model))
    }

    /// Finds the skin's open edges and gaps, and notes its doubled and inner faces.
    pub fn survey(&self, notes: &mut Notes) -> Result<Survey, HullError> {
        let tolerance = Tolerance::for_curves(self.bounds().size());
        let shell = Shell::new(self, Fineness::within(tolerance.scaled(2.0)))?;
        shell.note_left_out(notes);
        if let Some(spot) = shell.overlapped.first() {
            notes.warn(format!("faces overlap near {}", place(*spot)));
        }
        let widest = shell.widest_gap().map_or(0.0, |gap| gap.0);
        let open_edges = shell.closure().rims.iter().map(|rim| rim.ends).collect();
        Ok(Survey {
            open_edges,
            widest_gap: if widest > 4.0 * tolerance.metres() { widest } else { 0.0 },
        })
    }
}
