//! The skin as faces and meshes again.

use glam::{DAffine3, DVec3};

use super::Shell;
use crate::hull::{Hull, HullError};

impl Hull {
    /// The hull with every face and triangle of its skin turned outward.
    pub fn outward(&self) -> Result<Self, HullError> {
        let shell = self.anatomy()?.shell;
        let is_turned = |triangle: usize| shell.turn(triangle) == Some(true);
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
        Ok(self.with_model(model, self.bounds()))
    }
}

/// The faces and triangles that are skin, facing as they were given, about the centreplane y = 0.
pub(super) fn centred(hull: &Hull, shell: &Shell, centreplane: f64) -> Result<Hull, HullError> {
    let is_skin = |triangle: usize| shell.turn(triangle).is_some();
    if centreplane == 0.0 && (0..shell.roles.len()).all(is_skin) {
        // Not a plain clone, whose cache would hold itself.
        return Ok(hull.clone().knowing(hull.known));
    }
    let mut model = hull.model().clone();
    for (mesh, part) in model.meshes.iter_mut().zip(&shell.parts[shell.faces.len()..]) {
        mesh.shape =
            mesh.shape.welded().edited(|triangle| is_skin(part.start + triangle).then_some(false));
    }
    model.meshes.retain(|mesh| !mesh.shape.triangles().is_empty());
    let mut kept = shell.parts.iter().map(|part| part.clone().all(is_skin));
    model.faces.retain(|_| kept.next() == Some(true));
    let model = model.transformed(DAffine3::from_translation(-DVec3::Y * centreplane));
    let bounds = model.skin_bounds().ok_or(HullError::NoOutside)?;
    Ok(hull.with_model(model, bounds))
}
