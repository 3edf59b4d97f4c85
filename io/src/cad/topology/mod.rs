//! Faces joined along the edges where they meet, as solids and polysurfaces for any writer.
//!
//! No surface is moved. Where faces miss each other slightly, their edge has a tolerance that says
//! by how much.

mod body;
mod pairing;
mod sewing;
mod shells;
mod sides;

use glam::DVec3;
use hullform_kernel::model::{Label, Model};
use hullform_kernel::nurbs::{Curve, Surface};
use hullform_kernel::{Bounds, Notes, Tolerance};
use rayon::prelude::*;

use self::sewing::Sewing;
use self::sides::Patch;
use super::failure;
use super::fit::Fit;
use crate::{Error, WriteOptions};

/// Faces that miss by up to this part of the model's size are joined, as their meshes are.
const WIDEST_GAP: f64 = 2e-4;

/// A solid or a polysurface.
pub(super) struct Body<'a> {
    pub(super) vertices: Vec<Vertex>,
    pub(super) edges: Vec<SharedEdge>,
    /// One shell, and after it those of any cavities in a solid.
    pub(super) shells: Vec<Vec<JoinedFace<'a>>>,
    /// Whether it is closed. Its faces then face away from its material.
    pub(super) is_solid: bool,
}

pub(super) struct Vertex {
    pub(super) point: DVec3,
    /// How far from it the ends of its edges and trims lie, in metres.
    pub(super) tolerance: f64,
}

pub(super) struct SharedEdge {
    pub(super) curve: Curve,
    pub(super) vertices: [usize; 2],
    /// How far from it its trims lie, in metres.
    pub(super) tolerance: f64,
}

pub(super) struct JoinedFace<'a> {
    pub(super) surface: Surface,
    pub(super) label: &'a Label,
    /// Whether it faces against its surface's normal.
    pub(super) is_reversed: bool,
    /// The outer loop, anticlockwise in the surface's parameters, and then the holes, clockwise.
    pub(super) loops: Vec<Vec<Trim>>,
}

/// A piece of a loop, which starts where the last one ended.
pub(super) struct Trim {
    pub(super) parameters: Curve,
    pub(super) vertices: [usize; 2],
    /// None where the surface is collapsed to a point.
    pub(super) edge: Option<usize>,
    pub(super) is_against_edge: bool,
}

impl<'a> Body<'a> {
    pub(super) fn faces(&self) -> impl Iterator<Item = &JoinedFace<'a>> {
        self.shells.iter().flatten()
    }

    /// A value of the faces' labels, if they all have the same.
    pub(super) fn common<T: PartialEq>(&self, value: impl Fn(&'a Label) -> T) -> Option<T> {
        let mut values = self.faces().map(|face| value(face.label));
        values.next().filter(|first| values.all(|other| other == *first))
    }
}

/// Whether faces may be joined though they close nothing. Layers are kept apart, and so are objects
/// that were apart in their file and can be told apart.
fn are_alike(a: &Label, b: &Label) -> bool {
    let are_objects = a.body.is_some() || b.body.is_some();
    a.layer == b.layer && (!are_objects || (&a.name, a.colour) == (&b.name, b.colour))
}

/// The model's faces as bodies, in the order of their first faces. Every misfit is added to `fit`.
pub(super) fn bodies<'a>(
    model: &'a Model,
    options: &WriteOptions,
    fit: &mut Fit,
    notes: &mut Notes,
) -> Result<Vec<Body<'a>>, Error> {
    let patches = model.faces.par_iter().map(|face| Patch::of(face, fit.tolerance));
    let patches = patches.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>();
    let patches = patches.map_err(failure::unwritable)?;
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (number, patch) in patches.iter().enumerate() {
        match patch {
            Some(patch) => open.push((number, patch)),
            None => notes.skipped("a face with no extent was left out"),
        }
    }
    let size =
        open.iter().map(|(_, patch)| patch.bounds).reduce(Bounds::union).map_or(0.0, Bounds::size);
    let mut join = |group: &[(usize, &Patch<'a>)],
                    only_solids: bool|
     -> Result<Vec<usize>, Error> {
        let mut sewing = Sewing::of(group.iter().map(|member| member.1), WIDEST_GAP * size);
        pairing::sew(&mut sewing, only_solids);
        let (corners, mut taken) = (sewing.corners(), Vec::new());
        for lump in shells::lumps(&sewing).iter().filter(|lump| lump.is_solid || !only_solids) {
            taken.extend(lump.shells.iter().flatten().map(|&(face, _)| group[face].0));
            let body = body::build(&sewing, &corners, lump, fit).map_err(failure::unwritable)?;
            found.push((group[lump.shells[0][0].0].0, body));
        }
        taken.sort_unstable();
        Ok(taken)
    };
    if options.separate_faces {
        open.chunks(1).try_for_each(|face| join(face, false).map(drop))?;
    } else {
        if open.windows(2).any(|pair| !are_alike(pair[0].1.label, pair[1].1.label)) {
            let closed = join(&open, true)?;
            open.retain(|(number, _)| closed.binary_search(number).is_err());
        }
        join(&open, false)?;
    }
    found.sort_by_key(|(first, _)| *first);
    let bodies: Vec<Body<'a>> = found.into_iter().map(|(_, body)| body).collect();
    note_joins(&bodies, Tolerance::for_curves(size), notes);
    Ok(bodies)
}

fn note_joins(bodies: &[Body<'_>], usual: Tolerance, notes: &mut Notes) {
    let joined = || bodies.iter().filter(|body| body.is_solid || body.faces().count() > 1);
    let solids = joined().filter(|body| body.is_solid).count();
    let counted = |(count, what): (usize, &str)| {
        (count > 0).then(|| format!("{count} {what}{}", if count == 1 { "" } else { "s" }))
    };
    let kinds = [(solids, "solid"), (joined().count() - solids, "open polysurface")];
    let kinds: Vec<String> = kinds.into_iter().filter_map(counted).collect();
    if !kinds.is_empty() {
        notes.read_as(format!("faces that meet were joined, as {}", kinds.join(" and ")));
    }
    let widest =
        joined().flat_map(|body| &body.edges).map(|edge| edge.tolerance).fold(0.0, f64::max);
    if widest > usual.metres() {
        notes.read_as(format!("joined faces lie up to {widest:.1e} m from their edges"));
    }
}
