//! Divides a hull's skin into the pieces that are each to be one plate.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::laps::Landing;
use super::strakes::strakes;
use super::symmetry::is_symmetric;
use super::{PlateOptions, drawn};
use crate::hull::{Anatomy, Hull, KnuckleAngles, Side};
use crate::mesh::{Fineness, Mesh, Stitched};
use crate::nurbs::{Curve, Surface, SurfaceProjector};
use crate::shop::flatten::{Barriers, Patch, Triangle, is_ruled};
use crate::shop::scale::Scale;
use crate::shop::{Datums, ShopError};
use crate::{Notes, Tolerance};

/// A patch with less total curvature than this, in radians, is not worth cutting into strakes.
const NEARLY_DEVELOPABLE: f64 = 0.02;
/// A skin with more than this is not made of panels that nearly unroll.
const ROUND_BILGED: f64 = 0.1;

/// A connected, smooth piece of the skin, facing outward.
#[derive(Clone)]
pub(super) struct Piece<'a> {
    /// Empty if the file gave it none.
    pub(super) name: String,
    pub(super) patch: Patch,
    /// The surface that all of it lies on, if there is one and it is ruled.
    pub(super) ruled: Option<&'a Surface>,
    /// The hull's, by which it is parted again whenever it is cut.
    pub(super) knuckles: KnuckleAngles,
    pub(super) stock: Stock,
    /// How it lies on the plank before, in a lapstrake hull.
    pub(super) landing: Option<Arc<Landing>>,
}

/// What a piece is for, and what it is cut from.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stock {
    pub(super) role: Role,
    pub(super) thickness: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Plank,
    Transom,
    /// A deck, or the face of a stem.
    Other,
}

impl<'a> Piece<'a> {
    fn new(
        name: String,
        patch: Patch,
        ruled: Option<&'a Surface>,
        knuckles: KnuckleAngles,
    ) -> Self {
        Self { name, patch, ruled, knuckles, stock: Stock::default(), landing: None }
    }

    fn is_curved(&self) -> bool {
        self.ruled.is_none() && self.patch.total_curvature() > NEARLY_DEVELOPABLE
    }

    /// A ruled piece is left as it is, since unrolling does not mind how fine it is.
    pub(super) fn coarsened(self, scale: Scale) -> Self {
        if self.ruled.is_some() {
            self
        } else {
            Self { patch: self.patch.coarsened(scale.slack()), ..self }
        }
    }

    pub(super) fn with(&self, patch: Patch) -> Self {
        Self { name: self.name.clone(), patch, landing: self.landing.clone(), ..*self }
    }

    /// The pieces that barriers divide a changed copy of the patch into.
    pub(super) fn divided(&self, mut patch: Patch, barriers: &Barriers) -> Vec<Self> {
        if let Some(surface) = self.ruled {
            // Unrolling goes by the parameters, which do not run evenly along a split edge.
            let projector = SurfaceProjector::new(surface);
            for vertex in &mut patch.vertices[self.patch.vertices.len()..] {
                (vertex.parameters, vertex.point) =
                    projector.nearest_from(vertex.point, vertex.parameters);
            }
        }
        patch
            .smooth_pieces(self.knuckles, barriers)
            .into_iter()
            .map(|patch| self.with(patch))
            .collect()
    }
}

/// Whether any of a hull's skin is curved both ways, so that it must be divided before it is cut.
pub fn is_doubly_curved(hull: &Hull) -> Result<bool, ShopError> {
    let rough = Tolerance::for_meshes(10.0 * hull.anatomy()?.bounds().size());
    let scale = Scale::new(hull, Some(rough), &Datums::default())?;
    let is_halved = !hull.is_half() && is_symmetric(hull.anatomy()?, scale.gap());
    let pieces = as_given(hull, is_halved, scale, &mut Notes::new())?;
    let curved = pieces.iter().filter(|piece| piece.is_curved());
    let total: f64 = curved.map(|piece| piece.patch.total_curvature()).sum();
    Ok(total * if is_halved { 2.0 } else { 1.0 } > ROUND_BILGED)
}

/// The pieces that seams and strakes make of the skin. With `is_halved`, those of positive y.
pub(super) fn pieces<'a>(
    hull: &'a Hull,
    seams: &[&Curve],
    (options, is_halved): (&PlateOptions, bool),
    scale: Scale,
    notes: &mut Notes,
) -> Result<Vec<Piece<'a>>, ShopError> {
    let (anatomy, is_shell) = (hull.anatomy()?, options.shell.is_some());
    let strakes = options.strakes.filter(|_| !is_shell);
    let is_divided = is_shell || strakes.is_some() || !seams.is_empty();
    let mut pieces = as_given(hull, is_halved, scale, notes)?;
    if is_divided {
        // Each hull of a catamaran has a keel and a stem of its own, which no strake goes round.
        let bodies = anatomy.bodies().into_iter().filter(|_| is_shell);
        let demihulls = bodies
            .filter(|&body| anatomy.side_of(body) != Side::Both && body.size() > scale.size / 2.0);
        let own = (!hull.is_half() && !is_halved).then(|| anatomy.centreplane());
        let planes: Vec<f64> = demihulls.map(|body| body.centre().y).chain(own).collect();
        pieces = joined(pieces, scale, anatomy, &planes);
    }
    if !seams.is_empty() {
        let cut = if is_shell { drawn::together } else { drawn::in_turn };
        pieces = cut(pieces, seams, (anatomy.centreplane(), scale), notes);
    }
    if let Some(count) = strakes {
        pieces = lined_off(pieces, count, scale);
    }
    if is_divided {
        pieces = pieces.into_par_iter().map(|piece| piece.coarsened(scale)).collect();
    }
    let count = pieces.len();
    pieces.retain(|piece| {
        piece.patch.area()
            > scale.coarse.metres() * piece.patch.bounds().size().max(scale.size / 100.0)
    });
    if pieces.len() < count {
        notes.skipped(format!(
            "slivers of the skin, about as narrow as the tolerance, are left out: {}",
            count - pieces.len()
        ));
    }
    Ok(pieces)
}

/// Each face and each mesh, parted at its knuckles.
fn as_given<'a>(
    hull: &'a Hull,
    is_halved: bool,
    scale: Scale,
    notes: &mut Notes,
) -> Result<Vec<Piece<'a>>, ShopError> {
    let anatomy = hull.anatomy()?;
    let (model, centreplane) = (anatomy.hull().model(), anatomy.centreplane());
    let (shell, knuckles) = (anatomy.shell(), anatomy.knuckle_angles());
    anatomy.note_left_out(notes);
    let of_face = |source: usize| {
        let face = &model.faces[source];
        let Some(is_turned) = shell.parts[source].clone().find_map(|triangle| shell.turn(triangle))
        else {
            return Ok(None);
        };
        let surface = face.shape.surface();
        if is_halved
            && surface.points().iter().all(|point| point.y <= centreplane + scale.fine.metres())
        {
            return Ok(None);
        }
        let ruled = (0..2).any(|axis| is_ruled(surface, axis)).then_some(surface);
        let fine = Fineness::within(scale.fine);
        let mesh = if ruled.is_some() { fine } else { Fineness { sag: scale.coarse, ..fine } }
            .tessellate(&face.shape)?;
        let (mut patch, _) = Patch::of_face(surface, &mesh, source);
        patch.triangles.iter_mut().filter(|_| is_turned).for_each(Triangle::turn_over);
        Ok(Some(Piece::new(face.label.name.clone(), patch, ruled, knuckles)))
    };
    let faces: Vec<Result<_, ShopError>> =
        (0..model.faces.len()).into_par_iter().map(of_face).collect();
    let mut wholes: Vec<Piece<'_>> =
        faces.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?;
    for (mesh, source) in model.meshes.iter().zip(model.faces.len()..) {
        let is_wanted = |&index: &usize| {
            let reaches = |corner: &DVec3| corner.y > centreplane - scale.fine.metres();
            !is_halved || shell.all.triangle(index).iter().any(reaches)
        };
        let kept = shell.parts[source].clone().filter(is_wanted).filter_map(|index| {
            let [a, b, c] = shell.all.triangles()[index];
            shell.turn(index).map(|is_turned| if is_turned { [a, c, b] } else { [a, b, c] })
        });
        let welded = Mesh::new(shell.all.vertices().to_vec(), kept.collect())?.welded();
        wholes.push(Piece::new(
            mesh.label.name.clone(),
            Patch::of_mesh(&welded, source),
            None,
            knuckles,
        ));
    }
    let parted = |mut whole: Piece<'a>| {
        // Only a ruled piece needs its first vertices again.
        let mut patch = match whole.ruled {
            Some(_) => whole.patch.clone(),
            None => std::mem::take(&mut whole.patch),
        };
        let mut barriers = Barriers::new();
        if is_halved {
            patch.cut_across(1, centreplane, scale.fine.metres() / 2.0, &mut barriers);
        }
        let mut pieces = whole.divided(patch, &barriers);
        let meshes = pieces.iter_mut().filter(|piece| piece.patch.triangles[0].is_facet);
        meshes.for_each(|piece| piece.patch.estimate_curvature());
        pieces
    };
    let is_kept = |piece: &Piece<'_>| !is_halved || piece.patch.bounds().centre().y > centreplane;
    Ok(wholes
        .into_par_iter()
        .flat_map_iter(parted)
        .filter(is_kept)
        .map(|piece| piece.coarsened(scale))
        .collect())
}

/// Makes one piece of those that meet smoothly, if any of them is doubly curved, and parts it on
/// the centreplanes. What unrolls and meets nothing curved stays as it is.
fn joined<'a>(
    mut pieces: Vec<Piece<'a>>,
    scale: Scale,
    anatomy: Anatomy<'_>,
    centreplanes: &[f64],
) -> Vec<Piece<'a>> {
    let knuckles = anatomy.knuckle_angles();
    let is_curved: Vec<bool> = pieces.par_iter().map(Piece::is_curved).collect();
    if !is_curved.contains(&true) {
        return pieces;
    }
    let mut all = Patch::default();
    for (source, piece) in pieces.iter_mut().enumerate() {
        piece.patch.triangles.iter_mut().for_each(|triangle| triangle.source = source);
        all.append(&piece.patch);
    }
    let (mut is_absorbed, mut result) = (vec![false; pieces.len()], Vec::new());
    for mut patch in stitched(&all, scale).smooth_pieces(knuckles, &Barriers::new()) {
        if patch.triangles.iter().any(|triangle| is_curved[triangle.source]) {
            patch.triangles.iter().for_each(|triangle| is_absorbed[triangle.source] = true);
        }
        let mut barriers = Barriers::new();
        for &y in centreplanes {
            patch.cut_across(1, y, scale.coarse.metres(), &mut barriers);
        }
        let first = patch.triangles[0].source;
        let is_one = patch.triangles.iter().all(|triangle| triangle.source == first);
        let name = if is_one { pieces[first].name.clone() } else { String::new() };
        let parts = patch.smooth_pieces(knuckles, &barriers).into_iter();
        result.extend(parts.map(|patch| Piece::new(name.clone(), patch, None, knuckles)));
    }
    for piece in &mut result {
        piece.patch = piece
            .patch
            .part(piece.patch.triangles.iter().copied().filter(|t| is_absorbed[t.source]));
    }
    result.retain(|piece| !piece.patch.triangles.is_empty());
    result.extend(
        pieces
            .into_iter()
            .zip(is_absorbed)
            .filter(|(_, is_absorbed)| !is_absorbed)
            .map(|(piece, _)| piece),
    );
    result
}

/// The patch with the cracks between its faces closed.
fn stitched(patch: &Patch, scale: Scale) -> Patch {
    let Some(mesh) = patch.to_mesh() else { return patch.clone() };
    let closed = Stitched::new(mesh, scale.coarse.metres(), scale.gap());
    let triangle = |(corners, &source): (&[u32; 3], &u32)| {
        let whole = &patch.triangles[source as usize];
        let corners = corners.map(|corner| corner as usize);
        let normals = corners.map(|corner| patch.normal_near(whole, patch.vertices[corner].point));
        Triangle { corners, normals, ..*whole }
    };
    let triangles = closed.mesh.triangles().iter().zip(&closed.sources).map(triangle).collect();
    Patch { vertices: patch.vertices.clone(), triangles }
}

/// The widest of the doubly curved pieces gets `count` strakes, and the others in proportion.
fn lined_off(pieces: Vec<Piece<'_>>, count: usize, scale: Scale) -> Vec<Piece<'_>> {
    let largest = pieces.iter().map(|piece| piece.patch.area()).fold(0.0, f64::max);
    let width = |piece: &Piece<'_>| if piece.is_curved() { piece.patch.mean_width() } else { 0.0 };
    let widths: Vec<f64> = pieces.par_iter().map(width).collect();
    let is_long = |piece: &Piece<'_>| {
        piece.patch.area() > largest / 4.0 && piece.patch.bounds().extent().max_position() == 0
    };
    let widest = pieces
        .iter()
        .zip(&widths)
        .filter(|(piece, _)| is_long(piece))
        .fold(0.0, |most, (_, width)| width.max(most));
    let divided = pieces.into_par_iter().zip(widths).flat_map_iter(|(piece, width)| {
        let share = if widest > 0.0 { (width / widest).min(1.0) } else { f64::from(width > 0.0) };
        let own = (count as f64 * share).round() as usize;
        match (own > 1).then(|| strakes(&piece.patch, own, scale)).flatten() {
            Some(bands) => bands
                .into_iter()
                .map(|patch| Piece::new("strake".to_owned(), patch, None, piece.knuckles))
                .collect(),
            None => vec![piece],
        }
    });
    divided.collect()
}
