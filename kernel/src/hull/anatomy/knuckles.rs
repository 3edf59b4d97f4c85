//! The rule for a knuckle: the skin turns there by more than the knuckle angle.
//!
//! The facets of a mesh meet at an angle even where the hull is smooth, so a mesh's knuckle angle is
//! raised to clear its own faceting.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::creases::{Crease, Creases, Joint};
use super::{Known, Shell};
use crate::mesh::Mesh;
use crate::nurbs::Trace;
use crate::planar::chain_by_key;

/// Faces that were meant to be tangent miss it by up to a few degrees in real exports, and a drawn
/// knuckle is seldom under six.
const USUAL: f64 = 5.0;
/// Where it is known that a joint is a knuckle, it need only be more than round-off.
const KNOWN: f64 = 1.0;
/// The most that facets, or the sides of a polyline, are taken to turn on a smooth shape: twelve to
/// the circle.
pub(crate) const FACETING: f64 = 30.0;
/// A mesh's knuckle angle is this many times its faceting, which is uneven from place to place.
const CLEAR_OF_FACETING: f64 = 2.0;
/// Among facets or points, a knuckle turns this many times as far as its neighbours do. Where a
/// flat meets a round bilge, the first turn is half the next.
const CONTRAST: f64 = 4.0;
/// A knuckle that fades out is followed until it turns by this share of the knuckle angle.
const FADED: f64 = 0.4;
/// A chine may run smooth for this share of its length, as before the stem, and go on.
const LONGEST_PAUSE: f64 = 0.3;
/// A knuckle shorter than this share of the hull's size is a flaw at the corner of a patch.
pub(super) const SHORTEST: f64 = 0.004;
/// A line that changes its direction by more degrees than this has come to a corner, and ends.
pub(super) const CORNER: f64 = 35.0;

/// The degrees by which a hull's skin must turn to make a knuckle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KnuckleAngles {
    /// Where two faces meet.
    pub seams: f64,
    /// Within one face.
    pub kinks: f64,
    /// Between the facets of a mesh.
    pub facets: f64,
}

/// Whether a turn among facets or points is too great to be of a piece with its neighbour's.
pub(crate) fn stands_out(turn: f64, neighbour: f64) -> bool {
    turn > CONTRAST * neighbour
}

impl Known {
    /// The knuckle angle that was given, or else the usual one.
    pub(crate) fn angle(self) -> f64 {
        self.knuckle_angle.unwrap_or(USUAL)
    }

    /// The least turn at which a curve keeps a sharp corner, since a knuckle may be fading there.
    pub(crate) fn least_corner(self) -> f64 {
        (FADED * self.angle()).min(Trace::SMOOTH)
    }
}

impl KnuckleAngles {
    /// The knuckle angles that may be given.
    pub const RANGE: RangeInclusive<f64> = 0.5..=90.0;

    pub(super) fn new(known: Known, creases: &Creases, shell: &Shell) -> Self {
        let of_faces =
            |is_known| known.knuckle_angle.unwrap_or(if is_known { KNOWN } else { USUAL });
        let of_facets = || (CLEAR_OF_FACETING * faceting(&creases.0, shell)).clamp(USUAL, FACETING);
        Self {
            seams: of_faces(known.seams_are_knuckles),
            kinks: of_faces(known.kinks_are_knuckles),
            facets: known.knuckle_angle.unwrap_or_else(of_facets),
        }
    }

    /// Marks the creases that are knuckles, on a hull that is `size` long.
    pub(super) fn mark(self, Creases(creases): &mut Creases, skin: &Mesh, size: f64) {
        let mut on_faces = Vec::new();
        for (index, crease) in creases.iter_mut().enumerate() {
            match crease.joint {
                Joint::Facets => crease.is_knuckle = crease.turn > self.facets,
                Joint::Seam(_) | Joint::Kink(_) => on_faces.push((crease.joint, index)),
                Joint::Smooth | Joint::Junction => {}
            }
        }
        on_faces.sort_unstable();
        for joint in on_faces.chunk_by(|a, b| a.0 == b.0) {
            let angle = if let Joint::Seam(_) = joint[0].0 { self.seams } else { self.kinks };
            let pieces: Vec<[u32; 2]> =
                joint.iter().map(|&(_, index)| creases[index].ends).collect();
            for chain in chain_by_key(&pieces, false) {
                let indices: Vec<usize> =
                    chain.links.iter().map(|link| joint[link.piece].1).collect();
                mark_along(&indices, creases, skin, angle, size);
            }
        }
    }
}

/// Marks the knuckle along one joint between faces, if it has one, as far as it can be followed.
fn mark_along(indices: &[usize], creases: &mut [Crease], skin: &Mesh, angle: f64, size: f64) {
    let length_above = |indices: &[usize], least: f64| -> f64 {
        let sharp =
            indices.iter().map(|&index| &creases[index]).filter(|crease| crease.turn >= least);
        sharp.map(|crease| crease.length(skin)).sum()
    };
    // All of a very short joint counts, as it may be one link of a long knuckle.
    if length_above(indices, angle) < (SHORTEST * size).min(0.99 * length_above(indices, 0.0)) {
        return;
    }
    let has_faded = |index: usize| creases[index].turn < FADED * angle;
    let longest_pause = LONGEST_PAUSE * length_above(indices, FADED * angle);
    let runs = indices.chunk_by(|&a, &b| has_faded(a) == has_faded(b));
    let kept = runs.filter(|run| !has_faded(run[0]) || length_above(run, 0.0) < longest_pause);
    for index in kept.flatten().copied().collect::<Vec<_>>() {
        creases[index].is_knuckle = true;
    }
}

/// The greatest turn between facets, up to [`FACETING`], that does not stand out from those near it.
fn faceting(creases: &[Crease], shell: &Shell) -> f64 {
    let is_slight = |crease: &Crease| crease.joint == Joint::Facets && crease.turn <= FACETING;
    let matters = |crease: &&Crease| is_slight(crease) && CLEAR_OF_FACETING * crease.turn > USUAL;
    if !creases.iter().any(|crease| matters(&crease)) {
        return 0.0;
    }
    // By the facets as they were given, since stitching may have split one into many.
    let facets = |crease: &Crease| {
        let [a, b] = crease.triangles.map(|triangle| shell.sources[triangle as usize] as usize);
        [a.min(b), a.max(b)]
    };
    let mut sides = vec![[u32::MAX; 3]; shell.roles.len()];
    for (crease, index) in creases.iter().zip(0..).filter(|(crease, _)| is_slight(crease)) {
        let pair = facets(crease);
        let is_free = |side: &&mut u32| {
            creases.get(**side as usize).is_none_or(|other| facets(other) == pair)
        };
        for facet in pair.into_iter().filter(|_| pair[0] != pair[1]) {
            sides[facet].iter_mut().find(is_free).into_iter().for_each(|side| *side = index);
        }
    }
    let round = |crease: &Crease| {
        facets(crease)
            .into_iter()
            .flat_map(|facet| sides[facet])
            .filter_map(|index| creases.get(index as usize))
    };
    // Two facets away, since the next edge that runs alongside lies beyond a quadrilateral's diagonal.
    let is_faceting = |crease: &&Crease| {
        let mut near =
            round(crease).flat_map(round).filter(|other| facets(other) != facets(crease));
        near.any(|other| {
            !stands_out(crease.turn, other.turn) && !is_same_line(crease, other, &shell.skin)
        })
    };
    let turns = creases.par_iter().filter(matters).filter(is_faceting).map(|crease| crease.turn);
    turns.reduce(|| 0.0, f64::max)
}

/// Whether one crease carries the other on.
fn is_same_line(one: &Crease, other: &Crease, skin: &Mesh) -> bool {
    let ([a, b], [c, d]) = (one.ends, other.ends);
    let runs_on = |[before, at, also_at, after]: [u32; 4]| {
        let [before, middle, after] =
            [before, at, after].map(|vertex| skin.vertices()[vertex as usize]);
        at == also_at && (middle - before).angle_between(after - middle) < CORNER.to_radians()
    };
    [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]].into_iter().any(runs_on)
}
