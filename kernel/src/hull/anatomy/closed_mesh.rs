//! A hull as one watertight mesh.

use glam::{DAffine3, dvec3};

use super::{RimKind, Shell, place};
use crate::hull::{Hull, HullError};
use crate::mesh::{Fineness, Mesh, crowded_edge, open_edges};
use crate::{Notes, Tolerance};

impl Hull {
    /// One watertight mesh of both sides that faces outward, within `tolerance` of the skin.
    ///
    /// An open deck or transom is closed straight across, and holes are patched. Doubled and inner
    /// faces are left out.
    pub fn closed_mesh(&self, tolerance: Tolerance, notes: &mut Notes) -> Result<Mesh, HullError> {
        self.check_no_face_is_lost()?;
        let tolerance = tolerance.suited_to(self.bounds().size())?;
        let anatomy = self.anatomy()?;
        anatomy.note_left_out(notes);
        let mut shell =
            anatomy.shell.tessellated_again(anatomy.hull, Fineness::within(tolerance))?;
        if shell.is_half {
            shell.settle_on_centreplane(tolerance.metres())?;
            notes.read_as("the half hull was mirrored");
        }
        let closure = shell.closure();
        for (kind, what) in [
            (RimKind::Deck, "the open deck"),
            (RimKind::End, "an open end"),
            (RimKind::Hole, "an opening"),
        ] {
            if let Some(rim) = closure.rims.iter().find(|rim| rim.kind == kind) {
                notes.assumed(format!(
                    "{what} was closed straight across, from {}",
                    place(rim.ends[0])
                ));
            }
        }
        let corners = 0..3 * closure.caps.len() as u32;
        let mut closed = shell.skin;
        closed.append(&Mesh::new(
            closure.caps.concat(),
            corners.step_by(3).map(|at| [at, at + 1, at + 2]).collect(),
        )?);
        if shell.is_half {
            closed.append(&closed.transformed(DAffine3::from_scale(dvec3(1.0, -1.0, 1.0))));
        }
        // Where a half's skin lies in the centreplane, it and its mirror image enclose nothing.
        let is_flat = |triangle: usize| {
            shell.is_half && closed.triangle(triangle).iter().all(|corner| corner.y == 0.0)
        };
        let closed = closed.edited(|triangle| (!is_flat(triangle)).then_some(false)).welded();
        if crowded_edge(&closed).is_none() {
            return Ok(closed);
        }
        let closed = closed.manifold().welded();
        if let Some(vertex) = crowded_edge(&closed) {
            let at = place(closed.vertices()[vertex as usize]);
            notes.warn(format!(
                "more than two triangles share an edge near {at}, where faces overlap or touch; trim them there, or leave one out with --exclude-layer"
            ));
        }
        Ok(closed)
    }
}

impl Shell {
    /// Moves rim vertices that all but lie in the centreplane, or beyond it, on to it.
    fn settle_on_centreplane(&mut self, slack: f64) -> Result<(), HullError> {
        let mut vertices = self.skin.vertices().to_vec();
        let outboard = vertices.iter().map(|vertex| vertex.y).sum::<f64>().signum();
        for edge in open_edges(&self.skin, true) {
            let y = &mut vertices[edge.from as usize].y;
            *y = if *y * outboard <= slack { 0.0 } else { *y };
        }
        self.skin = Mesh::new(vertices, self.skin.triangles().to_vec())?;
        Ok(())
    }
}
