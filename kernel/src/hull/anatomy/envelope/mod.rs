//! Cuts faces and meshes where they cross or overlap, and keeps what the sea touches.
//!
//! The triangles that another sheet passes through are split along it, and each piece is judged by
//! what lies on its two sides. The rest of a sheet is judged region by region. No piece need match
//! its neighbour's vertices, so gaps and coincident faces are no special cases; what is kept is
//! stitched afterwards, as any model is.

mod contacts;
mod sheets;
mod space;
mod split;
mod strays;
mod units;

use glam::DVec3;
use rayon::prelude::*;

use self::contacts::Contacts;
use self::sheets::Sheets;
use self::space::Space;
use self::units::{Extent, Fate, Unit};
use super::remnant::{Remnant, Remnants};
use super::shell::Role;
use super::{Shell, place};
use crate::hull::Hull;
use crate::{NoteKind, Notes};

/// Below this share of skin, the sheets enclose nothing, and are left as they are.
const LEAST_ENCLOSING: f64 = 0.02;
/// Surfaces that run on hide one another no deeper than this.
const MOST_LAYERS: usize = 10;
/// A smaller share of the area than this is trimmed without a note.
const LEAST_NOTED: f64 = 1e-5;

/// What is left of the shell's triangles, unless its sheets meet only at their edges, and the
/// highest step that it may have where one lapped another.
pub(super) fn trim(hull: &Hull, shell: &Shell, notes: &mut Notes) -> Option<(Remnants, f64)> {
    let mut sheets = Sheets::new(hull, shell)?;
    let contacts = Contacts::find(&mut sheets)?;
    let (units, fates) = judged(&sheets, &contacts);
    let with_fate = |wanted: Fate| {
        units.iter().zip(&fates).filter(move |pair| *pair.1 == wanted).map(|pair| pair.0)
    };
    let area_of = |fate: Fate| with_fate(fate).map(|unit| unit.area).sum::<f64>();
    let all: f64 = sheets.areas.iter().sum();
    if area_of(Fate::Kept) < LEAST_ENCLOSING * all {
        notes.warn("faces cross each other but enclose nothing, so they were not trimmed; trim them in CAD");
        return None;
    }
    for (fate, what) in [
        (Fate::Doubled, "doubled faces, which are counted once"),
        (
            Fate::Buried,
            "inner faces, where one part lies in another, which are not counted as skin",
        ),
        (Fate::Surplus, "surfaces that run on past the hull, which were trimmed off"),
    ] {
        let (area, largest) =
            (area_of(fate), with_fate(fate).max_by(|a, b| a.area.total_cmp(&b.area)));
        if let Some(spot) =
            largest.and_then(|unit| unit.spots.first()).filter(|_| area > LEAST_NOTED * all)
        {
            let note = format!("there are {area:.3} m² of {what}; one is near {}", place(spot.0));
            notes.record_once(NoteKind::Repaired, note);
        }
    }
    fates
        .iter()
        .any(|&fate| fate != Fate::Kept)
        .then(|| (remnants(shell, units, &fates), sheets.furthest_contact() - sheets.reach))
}

fn judged(sheets: &Sheets<'_>, contacts: &Contacts) -> (Vec<Unit>, Vec<Fate>) {
    let units = units::units(sheets, &contacts.marks);
    if !contacts.is_crossed.contains(&true) {
        let fates =
            units.par_iter().map(|unit| unit.fate_by_place(sheets).unwrap_or(Fate::Kept)).collect();
        return (units, fates);
    }
    let mut space = Space::new(sheets);
    let units = units::refined(sheets, units, &space);
    let by_place = |unit: &Unit| {
        let is_apart =
            !contacts.is_crossed[unit.sheet as usize] && !contacts.crosses[unit.sheet as usize];
        unit.fate_by_place(sheets).or(is_apart.then_some(Fate::Kept))
    };
    let mut settled: Vec<Option<Fate>> = units.par_iter().map(by_place).collect();
    let is_judged: Vec<bool> = settled.iter().map(Option::is_none).collect();
    let mut fates = Vec::new();
    // Surplus hides the sea from what is behind it, so it is taken away layer by layer.
    for _ in 0..MOST_LAYERS {
        let each = units.par_iter().zip(&settled);
        fates =
            each.map(|(unit, fate)| fate.unwrap_or_else(|| unit.fate_by_sides(&space))).collect();
        let mut is_changed = false;
        for ((unit, settled), &fate) in units.iter().zip(&mut settled).zip(&fates) {
            if settled.is_none() && fate == Fate::Surplus {
                (*settled, is_changed) = (Some(fate), true);
                space.remove(unit);
            }
        }
        if !(space.bound_by(&units, &fates, &contacts.crosses) || is_changed) {
            break;
        }
    }
    strays::absorb(sheets, &contacts.marks, &units, &is_judged, &mut fates);
    (units, fates)
}

fn remnants(shell: &Shell, units: Vec<Unit>, fates: &[Fate]) -> Remnants {
    // The copy of a triangle must not outlive it.
    let copies = shell.roles.iter().zip(0..).filter(|(role, _)| **role == Role::Doubled);
    let mut remnants = Remnants::without(shell, copies.map(|(_, triangle)| triangle));
    let mut pieces = Vec::new();
    for (unit, &fate) in units.into_iter().zip(fates) {
        match unit.extent {
            Extent::Piece(triangle, piece) => {
                pieces.push((triangle as usize, piece, fate == Fate::Kept))
            }
            Extent::Triangles(_) if fate == Fate::Kept => {}
            Extent::Triangles(all) => {
                all.into_iter().for_each(|at| remnants.0[at as usize] = Remnant::Nothing)
            }
        }
    }
    // The pieces of one triangle follow each other. If all are kept, it need not be split.
    for own in pieces.chunk_by(|a, b| a.0 == b.0).filter(|own| own.iter().any(|piece| !piece.2)) {
        let kept: Vec<Vec<DVec3>> =
            own.iter().filter(|piece| piece.2).map(|piece| piece.1.clone()).collect();
        remnants.0[own[0].0] =
            if kept.is_empty() { Remnant::Nothing } else { Remnant::Pieces(kept.into()) };
    }
    remnants
}
