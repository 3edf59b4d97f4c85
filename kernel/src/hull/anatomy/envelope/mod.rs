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

use glam::DVec3;
use rayon::prelude::*;

use self::contacts::{Contacts, Marks};
use self::sheets::Sheets;
use self::space::{Medium, Space};
use super::remnant::{Remnant, Remnants};
use super::sight::sample;
use super::shell::Role;
use super::{Shell, place};
use crate::hull::Hull;
use crate::mesh::{area_vector, edge_uses};
use crate::numerics::DisjointSets;
use crate::{NoteKind, Notes};

/// A region of whole triangles is judged at this many points.
const SAMPLES: usize = 24;
/// It is kept if this share of them is skin. Its points should all agree, but a hole in the hull
/// hides some skin, and nothing makes a buried face look like skin.
const LEAST_SKIN: f64 = 0.3;
/// Below this share of skin, the sheets enclose nothing, and are left as they are.
const LEAST_ENCLOSING: f64 = 0.02;

/// A smaller share of the area than this is trimmed without a note.
const LEAST_NOTED: f64 = 1e-5;

/// What becomes of a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Kept,
    /// Another sheet lies on it.
    Doubled,
    /// It is inside the hull.
    Buried,
    /// It has the sea on both sides, or lies beyond the centreplane of a half hull.
    Surplus,
}

/// A part of a sheet that is all of one fate.
struct Unit {
    sheet: u32,
    area: f64,
    extent: Extent,
    /// Points of it, each with its triangle and the area that it stands for.
    spots: Vec<(DVec3, usize, f64)>,
}

enum Extent {
    Triangles(Vec<u32>),
    Piece(u32, Vec<DVec3>),
}

/// What is left of the shell's triangles, unless its sheets meet only at their edges.
pub(super) fn trim(hull: &Hull, shell: &Shell, notes: &mut Notes) -> Option<Remnants> {
    let sheets = Sheets::new(hull, shell)?;
    let Contacts { marks, is_crossed, crosses } = Contacts::find(&sheets)?;
    let units = units(&sheets, &marks);
    let known: Vec<Option<Fate>> = (units.par_iter())
        .map(|unit| {
            unit.fate_by_place(&sheets).or((!is_crossed[unit.sheet as usize]).then_some(Fate::Kept))
        })
        .collect();
    let judge = |space: &Space<'_>| -> Vec<Fate> {
        let each = units.par_iter().zip(&known);
        each.map(|(unit, known)| known.unwrap_or_else(|| unit.fate_by_sides(space))).collect()
    };
    let mut fates: Vec<Fate> = known.iter().map(|known| known.unwrap_or(Fate::Kept)).collect();
    if known.contains(&None) {
        let mut space = Space::new(&sheets);
        fates = judge(&space);
        // A surface that runs on past the hull shows where the hull ends, even where that is open.
        let mut surplus = vec![0.0; sheets.areas.len()];
        for (unit, _) in units.iter().zip(&fates).filter(|(_, fate)| **fate == Fate::Surplus) {
            surplus[unit.sheet as usize] += unit.area;
        }
        if space.bound_by(&surplus, &crosses) {
            fates = judge(&space);
        }
    }
    let area_of = |wanted: Fate| -> f64 {
        units
            .iter()
            .zip(&fates)
            .filter(|(_, fate)| **fate == wanted)
            .map(|(unit, _)| unit.area)
            .sum()
    };
    let all: f64 = units.iter().map(|unit| unit.area).sum();
    if area_of(Fate::Kept) < LEAST_ENCLOSING * all {
        notes.warn("faces cross each other but enclose nothing, so they were not trimmed");
        return None;
    }
    let mut is_changed = false;
    for (fate, what) in [
        (Fate::Doubled, "doubled faces, which are counted once"),
        (
            Fate::Buried,
            "inner faces, where one part lies in another, which are not counted as skin",
        ),
        (Fate::Surplus, "surfaces that run on past the hull, which were trimmed off"),
    ] {
        let own = units.iter().zip(&fates).filter(|(_, own)| **own == fate).map(|(unit, _)| unit);
        let (area, largest) = (area_of(fate), own.max_by(|a, b| a.area.total_cmp(&b.area)));
        if let Some(spot) = largest.and_then(|unit| unit.spots.first()) {
            let note = format!("there are {area:.3} m² of {what}; one is near {}", place(spot.0));
            if area > LEAST_NOTED * all { notes.record_once(NoteKind::Repaired, note); }
            is_changed = true;
        }
    }
    is_changed.then(|| remnants(shell, units, &fates))
}

/// The pieces of each marked triangle, and the regions that those leave of the sheets.
fn units(sheets: &Sheets<'_>, marks: &Marks) -> Vec<Unit> {
    let pieces = marks.par_iter().flat_map_iter(|(&triangle, cuts)| {
        let (index, sheet) = (triangle as usize, sheets.of[triangle as usize]);
        split::pieces(sheets.mesh.triangle(index), cuts, sheets.depth).into_iter().map(
            move |piece| {
                let (area, centre) = split::area_and_centre(&piece);
                Unit {
                    sheet,
                    area,
                    spots: vec![(centre, index, area)],
                    extent: Extent::Piece(triangle, piece),
                }
            },
        )
    });
    let mut units: Vec<Unit> = pieces.collect();

    let mut is_whole: Vec<bool> = sheets.of.iter().map(|&sheet| sheet != Sheets::NONE).collect();
    marks.keys().for_each(|&triangle| is_whole[triangle as usize] = false);
    let mut sets = DisjointSets::new(is_whole.len());
    for [one, other] in edge_uses(&sheets.mesh, |_| true).array_windows() {
        let pair = [one.triangle as usize, other.triangle as usize];
        if one.key() == other.key() && pair.iter().all(|&triangle| is_whole[triangle]) {
            sets.join(pair);
        }
    }
    let regions = sets.numbered();
    let mut whole: Vec<u32> =
        (0..is_whole.len() as u32).filter(|&at| is_whole[at as usize]).collect();
    whole.sort_by_key(|&triangle| regions[triangle as usize]);
    let areas: Vec<f64> =
        sheets.mesh.corners().map(|corners| area_vector(corners).length()).collect();
    for members in whole.chunk_by(|&a, &b| regions[a as usize] == regions[b as usize]) {
        let spot = |(triangle, area): (usize, f64)| (sheets.spot(triangle).0, triangle, area);
        units.push(Unit {
            sheet: sheets.of[members[0] as usize],
            area: members.iter().map(|&triangle| areas[triangle as usize]).sum(),
            spots: sample(members, &areas, SAMPLES).into_iter().map(spot).collect(),
            extent: Extent::Triangles(members.to_vec()),
        });
    }
    units
}

impl Unit {
    /// Its fate, if that follows from where it lies.
    fn fate_by_place(&self, sheets: &Sheets<'_>) -> Option<Fate> {
        let Some(&(point, triangle, _)) = self.spots.first() else { return Some(Fate::Kept) };
        if sheets.is_beyond_centreplane(point) {
            return Some(Fate::Surplus);
        }
        let is_piece = matches!(self.extent, Extent::Piece(..));
        (is_piece && sheets.is_covered(point, triangle)).then_some(Fate::Doubled)
    }

    fn fate_by_sides(&self, space: &Space<'_>) -> Fate {
        let [mut skin, mut buried, mut surplus] = [0.0; 3];
        for &(point, triangle, area) in &self.spots {
            *match space.beside(point, triangle) {
                [Medium::Sea, Medium::Sea] => &mut surplus,
                [Medium::Sea, _] | [_, Medium::Sea] => &mut skin,
                // The floor of a cockpit; but in an open hull, the part of a keel that pokes in.
                [one, other] if one != other && space.is_solid => &mut skin,
                _ => &mut buried,
            } += area;
        }
        if skin >= LEAST_SKIN * (skin + buried + surplus) {
            Fate::Kept
        } else if buried > surplus {
            Fate::Buried
        } else {
            Fate::Surplus
        }
    }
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
