//! What has been read of a file, and what could not be.
//!
//! A face that cannot be read is left out and remembered, so that the rest can still be used.

use glam::DAffine3;
use hullform_kernel::Notes;
use hullform_kernel::model::{Label, LostFace, Model};

use crate::{Error, ErrorKind};

/// More warnings than this would bury the other notes. The model remembers every face.
const MOST_NAMED: usize = 10;

/// The geometry of one entity and of those that it holds.
#[derive(Default)]
pub(super) struct Part {
    pub(super) model: Model,
    pub(super) notes: Notes,
    /// The first damage that was passed over.
    damage: Option<Error>,
}

impl Part {
    pub(super) fn take(&mut self, other: Self, placement: DAffine3) {
        let is_moved = placement != DAffine3::IDENTITY;
        self.model.append(if is_moved { other.model.transformed(placement) } else { other.model });
        self.notes.append(other.notes);
        self.damage = self.damage.take().or(other.damage);
    }

    /// Whether damage was met, and nothing was read.
    pub(super) fn is_only_damage(&self) -> bool {
        self.damage.is_some() && self.model.is_empty()
    }

    /// Turns every face over.
    pub(super) fn flip(&mut self) {
        self.model.faces.iter_mut().for_each(|face| face.shape = face.shape.flipped());
    }

    /// Leaves out a face of a kind that is not read.
    pub(super) fn lose_unread_face(&mut self, label: Label, cause: String) {
        self.model.lost_faces.push(LostFace::new(label, cause));
    }

    /// Leaves out a damaged face. One that is past a limit refuses the file.
    pub(super) fn lose_face(&mut self, label: Label, error: Error) -> Result<(), Error> {
        let cause = self.pass_over(error)?;
        self.lose_unread_face(label, cause);
        Ok(())
    }

    /// Leaves out a damaged curve or point, which is no part of any skin.
    pub(super) fn lose_curve(&mut self, error: Error) -> Result<(), Error> {
        let cause = self.pass_over(error)?;
        self.notes.warn(format!(
            "a curve or point was left out ({cause}); export the file again if you need it"
        ));
        Ok(())
    }

    fn pass_over(&mut self, error: Error) -> Result<String, Error> {
        if error.kind() == ErrorKind::OverLimit {
            return Err(error);
        }
        let cause = error.to_string();
        self.damage.get_or_insert(error);
        Ok(cause)
    }

    /// The model, with a warning for each lost face. Damage refuses a file that is left with no
    /// skin: its curves may be the hull's stations, and one fewer would make another hull.
    pub(super) fn finish(self, notes: &mut Notes) -> Result<Model, Error> {
        if let Some(error) = self.damage.filter(|_| !self.model.has_skin()) {
            return Err(error);
        }
        notes.append(self.notes);
        let lost = &self.model.lost_faces;
        for face in lost.iter().take(MOST_NAMED) {
            notes.warn(format!("{face}; if it is part of the hull, export the file again"));
        }
        if lost.len() > MOST_NAMED {
            notes.warn(format!("in all, {} faces were left out; export the file again, with every surface as NURBS", lost.len()));
        }
        Ok(self.model)
    }
}
