//! Gives the pieces in a nook, where rays mislead, the fate of the sheet round them.
//!
//! A sheet's fate changes at a cut. So a small group of pieces is misjudged if it runs on, with no cut,
//! into a large group of the other fate.

use glam::DVec3;
use rayon::prelude::*;

use super::contacts::Marks;
use super::sheets::Sheets;
use super::units::{CREASE, Extent, Fate, Unit};
use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::mesh::distance_to_triangle;
use crate::numerics::DisjointSets;
use crate::planar::distance_to_segment;

/// Neighbours touch within this share of the depth of coincidence.
const TOUCHING: f64 = 1e-3;
/// A gap in the cuts round a group is a mere leak if it is under this share of their length.
const LEAK: f64 = 0.1;
/// A nook holds less than this share of the skin. A larger part may end with no cut, as an untrimmed
/// transom does at an open sheer.
const LARGEST: f64 = 1e-3;

/// One side of a piece.
struct Border {
    unit: usize,
    /// The unit beyond it, unless it runs along a cut, a crease or the edge of the sheet.
    beyond: Option<usize>,
    length: f64,
}

/// Only the units that `is_judged` by rays take part.
pub(super) fn absorb(
    sheets: &Sheets<'_>,
    marks: &Marks,
    units: &[Unit],
    is_judged: &[bool],
    fates: &mut [Fate],
) {
    let borders = borders(sheets, marks, units, is_judged);
    let mut sets = DisjointSets::new(units.len());
    let pairs = borders.iter().filter_map(|border| Some([border.unit, border.beyond?]));
    pairs
        .filter(|&[a, b]| (fates[a] == Fate::Kept) == (fates[b] == Fate::Kept))
        .for_each(|pair| sets.join(pair));
    let groups = sets.numbered();
    // For each group: how much longer its uncut boundary is than a leak, and the fate beyond that.
    let (mut areas, mut leads) = (vec![0.0; units.len()], vec![(0.0, None); units.len()]);
    for (unit, &group) in units.iter().zip(&groups) {
        areas[group] += unit.area;
        // A region was judged at many points, and its boundary is not measured.
        if matches!(&unit.extent, Extent::Triangles(all) if all.len() > 1) {
            leads[group].0 = f64::NEG_INFINITY;
        }
    }
    let kept = units.iter().zip(&*fates).filter(|pair| *pair.1 == Fate::Kept);
    let largest = LARGEST * kept.map(|pair| pair.0.area).sum::<f64>();
    for Border { unit, beyond, length } in borders {
        let (group, lead) = (groups[unit], &mut leads[groups[unit]]);
        match beyond {
            Some(other) if groups[other] == group => {}
            Some(other) if areas[groups[other]] >= largest => {
                *lead = (lead.0 + length, Some(fates[other]))
            }
            _ => lead.0 -= LEAK * length,
        }
    }
    for (fate, &group) in fates.iter_mut().zip(&groups) {
        let (lead, beyond) = leads[group];
        *fate = beyond.filter(|_| lead > 0.0 && areas[group] < largest).unwrap_or(*fate);
    }
}

fn borders(sheets: &Sheets<'_>, marks: &Marks, units: &[Unit], is_judged: &[bool]) -> Vec<Border> {
    let (mut regions, mut pieces) = (vec![None; sheets.of.len()], Vec::new());
    for (index, unit) in units.iter().enumerate().filter(|(index, _)| is_judged[*index]) {
        match &unit.extent {
            Extent::Piece(_, piece) => pieces.push((index, piece.clone())),
            Extent::Triangles(all) if all.len() == 1 => {
                pieces.push((index, sheets.mesh.triangle(all[0] as usize).to_vec()))
            }
            Extent::Triangles(all) => all.iter().for_each(|&at| regions[at as usize] = Some(index)),
        }
    }
    let sides: Vec<(usize, [DVec3; 2])> = (pieces.iter())
        .flat_map(|(unit, piece)| {
            (0..piece.len()).map(move |at| (*unit, [piece[at], piece[(at + 1) % piece.len()]]))
        })
        .collect();
    let cuts: Vec<(u32, [DVec3; 2])> = (marks.iter())
        .flat_map(|(&at, cuts)| cuts.iter().map(move |&cut| (sheets.of[at as usize], cut)))
        .collect();
    let side_tree = BoxTree::of(sides.iter().map(|own| own.1));
    let cut_tree = BoxTree::of(cuts.iter().map(|own| own.1));
    let border = |&(unit, [from, to]): &(usize, [DVec3; 2])| {
        let (point, sheet, slack) = (from.midpoint(to), units[unit].sheet, TOUCHING * sheets.depth);
        let is_on = |[from, to]: [DVec3; 2], slack| distance_to_segment(point, from, to) <= slack;
        // Where solids lap, skin turns into a buried end face with no cut between them.
        let normal = sheets.normal(units[unit].spots.first().map_or(0, |spot| spot.1));
        let is_beside = |other: usize, triangle: usize| {
            other != unit
                && units[other].sheet == sheet
                && sheets.normal(triangle).dot(normal) > CREASE
        };
        let cut = first_near(&cut_tree, point, sheets.depth, |at| {
            (cuts[at].0 == sheet && is_on(cuts[at].1, sheets.depth)).then_some(at)
        });
        let piece = |at: usize| {
            let (other, ends) = sides[at];
            (is_on(ends, slack) && is_beside(other, units[other].spots.first()?.1)).then_some(other)
        };
        let region = |at: usize| {
            let touches = || distance_to_triangle(point, sheets.mesh.triangle(at)) <= slack;
            regions[at].filter(|&other| is_beside(other, at) && touches())
        };
        let beyond = || {
            first_near(&side_tree, point, slack, piece)
                .or_else(|| first_near(&sheets.tree, point, slack, region))
        };
        Border { unit, beyond: cut.is_none().then(beyond).flatten(), length: from.distance(to) }
    };
    sides.par_iter().map(border).collect()
}

/// The first answer that `find` has for something within `reach` of a point.
fn first_near(
    tree: &BoxTree,
    point: DVec3,
    reach: f64,
    find: impl Fn(usize) -> Option<usize>,
) -> Option<usize> {
    let (region, mut found) = (Bounds::around(point, reach), None);
    tree.search(
        |_, bounds| bounds.overlaps(region),
        |at| {
            found = find(at);
            found.is_some()
        },
    );
    found
}
