//! The skin: what the sea touches, as faces and meshes.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::remnant::Remnants;
use super::wells::Wells;
use super::{Shell, envelope, lining, place, rig};
use crate::hull::{Hull, HullError};
use crate::model::Model;
use crate::{NoteKind, Notes};

/// A hull without its rig, its buried and surplus parts and its wells.
pub(super) struct Skin {
    /// It may still have whole faces that are not skin, which the shell knows.
    pub(super) hull: Hull,
    pub(super) shell: Shell,
    pub(super) wells: Option<Arc<Wells>>,
    /// What was left out.
    pub(super) notes: Notes,
}

impl Skin {
    pub(super) fn new(given: &Hull) -> Result<Self, HullError> {
        // Not a plain clone, whose cache would hold itself.
        let (mut hull, mut notes) = (given.clone().knowing(given.known), Notes::new());
        let mut shell = Shell::new(&hull)?;
        if let Some(remnants) = rig::unrigged(&shell, &mut notes) {
            hull = remnants.hull(&hull, &shell)?;
            shell = Shell::new(&hull)?;
        }
        if !shell.lining.is_empty() {
            lining::note(&shell, &mut notes);
            let triangles = shell.lining.iter().cloned().flatten().map(|triangle| triangle as u32);
            hull = Remnants::without(&shell, triangles).hull(&hull, &shell)?;
            shell = Shell::new(&hull)?;
        }
        if let Some((remnants, step)) = envelope::trim(&hull, &shell, &mut notes) {
            hull = remnants.hull(&hull, &shell)?;
            hull.known.step = step;
            drop((remnants, shell));
            shell = Shell::new(&hull)?;
        }
        shell.note_left_out(&mut notes);
        let wells = match Wells::find(hull, shell) {
            Ok(wells) => wells,
            Err(whole) => return Ok(Self { hull: whole.0, shell: whole.1, wells: None, notes }),
        };
        for lowest in wells.rims().filter_map(|rim| rim.iter().min_by(|a, b| a.z.total_cmp(&b.z))) {
            let note = format!(
                "a cockpit, or the inside of an open boat, is taken as dry until its rim goes under at {}",
                place(*lowest)
            );
            notes.record_once(NoteKind::ReadAs, note);
        }
        let (hull, shell) = wells.with_flooded(&vec![false; wells.rims().count()])?;
        Ok(Self { hull, shell, wells: Some(Arc::new(wells)), notes })
    }
}

impl Hull {
    /// The hull with every face and triangle of its skin turned outward. Where faces cross or overlap,
    /// they are trimmed to it.
    pub fn outward(&self) -> Result<Self, HullError> {
        let skin = self.anatomy()?.skin;
        let (hull, shell) = skin
            .wells
            .as_ref()
            .map_or((&skin.hull, &skin.shell), |wells| (&wells.solid, &wells.shell));
        Ok(self.with_model(edited(hull, shell, |turn| Some(turn == Some(true))), hull.bounds()))
    }

    /// Only what the sea touches, turned outward: faces are trimmed where they cross or overlap, and
    /// inner faces, a rig and the inside of a cockpit are left out. The notes say what was.
    pub fn outer(&self, notes: &mut Notes) -> Result<Self, HullError> {
        let anatomy = self.anatomy()?;
        anatomy.note_left_out(notes);
        let mut model = edited(anatomy.hull, anatomy.shell, |turn| turn);
        (model.curves, model.points) = Default::default();
        self.with_skin(model)
    }
}

/// The model with each face and triangle left out, kept or turned over, as `choose` answers to whether
/// it is skin and must be turned.
fn edited(hull: &Hull, shell: &Shell, choose: impl Fn(Option<bool>) -> Option<bool>) -> Model {
    let mut model = hull.model().clone();
    let mut parts = shell.parts.iter();
    model.faces.retain_mut(|face| {
        let choice = choose(parts.next().and_then(|part| shell.turn(part.clone().next()?)));
        if choice == Some(true) {
            face.shape = face.shape.flipped();
        }
        choice.is_some()
    });
    for (mesh, part) in model.meshes.iter_mut().zip(parts) {
        if part.clone().any(|triangle| choose(shell.turn(triangle)) != Some(false)) {
            mesh.shape =
                mesh.shape.welded().edited(|triangle| choose(shell.turn(part.start + triangle)));
        }
    }
    model.meshes.retain(|mesh| !mesh.shape.triangles().is_empty());
    model
}

/// The faces and triangles that are skin, facing as they were given, about the centreplane y = 0.
pub(super) fn centred(hull: &Hull, shell: &Shell, centreplane: f64) -> Result<Hull, HullError> {
    if centreplane == 0.0 && (0..shell.roles.len()).all(|triangle| shell.turn(triangle).is_some()) {
        return Ok(hull.clone());
    }
    let model = edited(hull, shell, |turn| turn.map(|_| false));
    let model = model.transformed(DAffine3::from_translation(-DVec3::Y * centreplane));
    hull.with_skin(model)
}

/// The largest of several bodies alone, about its own centreplane; of equal ones, that at the greatest y.
pub(super) fn main_body(
    hull: &Hull,
    shell: &Shell,
    bodies: &[crate::Bounds],
) -> Result<Hull, HullError> {
    let Some(own) = shell.skin.bounds() else { return Err(HullError::NoOutside) };
    let given = bodies.iter().filter(|body| body.overlaps(own));
    let volume = |body: &crate::Bounds| body.extent().element_product();
    let largest = given.clone().map(volume).fold(0.0, f64::max);
    let body =
        *given.clone().rfind(|body| volume(body) >= 0.99 * largest).ok_or(HullError::NoOutside)?;
    let is_other = |&triangle: &usize| {
        let y = shell.all.triangle(triangle).iter().map(|corner| corner.y).sum::<f64>() / 3.0;
        shell.turn(triangle).is_none()
            || !(body.min.y - shell.reach..=body.max.y + shell.reach).contains(&y)
    };
    let others = (0..shell.roles.len()).filter(is_other).map(|triangle| triangle as u32);
    let alone = Remnants::without(shell, others).hull(hull, shell)?;
    // The middle body of a half trimaran is itself a half, about y = 0.
    let is_half = hull.is_half() && body.min.y < 0.0 && body.max.y > 0.0;
    let model = alone.model().transformed(DAffine3::from_translation(-DVec3::Y * body.centre().y));
    let centred = hull.with_skin(model)?;
    Ok(if is_half { centred } else { centred.taken_as_whole() })
}
