//! Faces that a file has but that could not be read, and the ways on from there.

use std::collections::BTreeSet;

use hullform_io::ErrorKind;
use hullform_kernel::Notes;
use hullform_kernel::model::{LostFace, Model};

use crate::{Error, Result};

/// Refuses a model of which nothing but lost faces is left. If they are to be patched it forgets
/// them, so that their holes are closed like any others.
pub(super) fn settle(model: &mut Model, is_patched: bool, notes: &mut Notes) -> Result<()> {
    let Some(first) = model.lost_faces.first() else { return Ok(()) };
    if model.is_empty() {
        let error = hullform_io::Error::new(format!("none of its faces can be read: {first}"));
        return Err(Error::from(error.with_kind(ErrorKind::Unsupported))
            .help("export it again, with every surface as NURBS"));
    }
    if is_patched {
        notes.warn(
            "holes left by faces that could not be read are closed straight across, so volumes are \
             not those of the hull as it was drawn; export the file again for true ones",
        );
        model.lost_faces.clear();
    }
    Ok(())
}

/// What the user can do about a hull that has lost these faces.
pub(crate) fn way_out(faces: &[LostFace]) -> String {
    let patch =
        "export the file again, or give --patch-lost-faces to close the holes straight across";
    let layers: BTreeSet<&str> = faces.iter().map(|face| face.label.layer.as_str()).collect();
    if layers.contains("") {
        return patch.to_owned();
    }
    let flags: Vec<_> = layers.iter().map(|layer| format!("--exclude-layer {layer:?}")).collect();
    format!("{patch}; if the faces are no part of the hull, give {}", flags.join(" "))
}
