//! An open skin that stands inside another: an older version of the hull, or a lining whose top is not
//! joined to the outer skin.
//!
//! Where the two touch at the keel and the stems they would be stitched into one wall, and only the
//! space between them would float.

use std::ops::Range;

use glam::DVec3;

use super::sight::{Sight, sample};
use super::{Shell, place};
use crate::mesh::Mesh;
use crate::{NoteKind, Notes};

/// A lining has its own sheer, which runs for at least this share of the hull's length.
const LEAST_SHEER: f64 = 0.5;
/// A face is first looked at in this many places.
const SAMPLES: usize = 8;

/// The faces and meshes of a lining, as their triangles in the shell. `open` lists each open edge of
/// the stitched model with its triangle.
pub(super) fn find(
    shell: &Shell,
    all: &Mesh,
    sight: &Sight,
    areas: &[f64],
    open: &[(usize, [DVec3; 2])],
) -> Vec<Range<usize>> {
    let length = all.bounds().map_or(0.0, |bounds| bounds.extent().x);
    let is_hidden = |triangle: usize| {
        // Where the two touch, coarse triangles weave through each other.
        sight.is_enclosed(triangle) || sight.is_covered(triangle, 2.0 * shell.sag, |_, _| true)
    };
    let may_be_hidden = |part: &Range<usize>| {
        let triangles: Vec<u32> = part.clone().map(|triangle| triangle as u32).collect();
        let spots = sample(&triangles, areas, SAMPLES);
        spots.iter().all(|spot| is_hidden(spot.0))
            && 2 * spots.iter().filter(|spot| sight.is_enclosed(spot.0)).count() > spots.len()
    };
    let has_sheer = |is_lining: &[bool]| {
        let own = open.iter().filter(|(triangle, _)| {
            is_lining[shell.part_of(*triangle)] && sight.is_open_above(*triangle, shell.reach)
        });
        own.map(|(_, [from, to])| (to.x - from.x).abs()).sum::<f64>() > LEAST_SHEER * length
    };
    let mut is_lining: Vec<bool> = shell.parts.iter().map(may_be_hidden).collect();
    if !has_sheer(&is_lining) {
        return Vec::new();
    }
    for (part, is_lining) in shell.parts.iter().zip(&mut is_lining) {
        *is_lining = *is_lining && part.clone().all(is_hidden);
    }
    let parts = shell.parts.iter().zip(&is_lining).filter(|(_, is_lining)| **is_lining);
    if has_sheer(&is_lining) { parts.map(|(part, _)| part.clone()).collect() } else { Vec::new() }
}

/// Says what was left out.
pub(super) fn note(shell: &Shell, notes: &mut Notes) {
    let Some(largest) = shell.lining.iter().max_by_key(|part| part.len()) else { return };
    let at = place(shell.all.triangle(largest.start.midpoint(largest.end))[0]);
    notes.record_once(
        NoteKind::Warning,
        format!("an open skin stands inside another, near {at}, and only the outer one is used; if they are two versions of the hull, choose one with --layer"),
    );
}
