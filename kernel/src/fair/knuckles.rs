//! Corners that run along the hull.

use super::outline::{Mark, Outline, Role};
use crate::Notes;
use crate::hull::stands_out;
use crate::planar::turn;

/// The most knuckles that are kept sharp.
const MOST: usize = 12;

/// Marks the corners that the stations plainly show, unless the table names its own, and gives the
/// number of knuckle lines and whether they were named. Stations with another number of corners
/// are left with none, and the knuckles find their own way across them.
pub(super) fn settle(outlines: &mut [Outline], degrees: f64, notes: &mut Notes) -> (usize, bool) {
    let are_named =
        outlines.iter().flat_map(|outline| &outline.marks).any(|mark| mark.role == Role::Corner);
    for outline in outlines.iter_mut() {
        if !are_named {
            mark_corners(&mut outline.marks, degrees);
        }
        let last = outline.marks.len().saturating_sub(1);
        for end in [0, last] {
            if let Some(mark) = outline.marks.get_mut(end).filter(|mark| mark.role == Role::Corner)
            {
                mark.role = Role::On;
            }
        }
    }
    let corners =
        |outline: &Outline| outline.marks.iter().filter(|mark| mark.role == Role::Corner).count();
    let stations_with =
        |count: usize| outlines.iter().filter(|outline| corners(outline) == count).count();
    let needed = if are_named { 1 } else { (outlines.len() / 4).max(3).min(outlines.len()) };
    let count = (1..=MOST)
        .filter(|&count| stations_with(count) >= needed)
        .max_by_key(|&count| count * stations_with(count))
        .unwrap_or(0);
    if count > 0 && !are_named {
        notes.read_as(format!(
            "found {count} knuckle{} in the stations, and kept {} sharp",
            if count > 1 { "s" } else { "" },
            if count > 1 { "them" } else { "it" }
        ));
    }
    for outline in outlines.iter_mut().filter(|outline| corners(outline) != count) {
        outline
            .marks
            .iter_mut()
            .filter(|mark| mark.role == Role::Corner)
            .for_each(|mark| mark.role = Role::On);
    }
    (count, are_named)
}

/// A corner turns by more than the knuckle angle, and far more than the points on either side do.
fn mark_corners(marks: &mut [Mark], degrees: f64) {
    let bend = |index: usize| {
        let [before, at, after] = marks.get(index.checked_sub(1)?..=index + 1)? else {
            return None;
        };
        [before, at, after]
            .iter()
            .all(|mark| mark.is_measured())
            .then(|| turn(before.at, at.at, after.at))
    };
    let is_corner = |&index: &usize| {
        let Some(angle) = bend(index).filter(|&angle| angle > degrees.to_radians()) else {
            return false;
        };
        match [index - 1, index + 1].map(bend) {
            [Some(before), Some(after)] => stands_out(angle, before.max(after)),
            // Next to an end, few points cannot tell a corner from a tight bilge.
            [Some(other), None] | [None, Some(other)] => {
                stands_out(angle, 2.0 * other)
                    && marks.len() >= 12
                    && marks[index].at.x
                        < 0.2 * marks[marks.len() - 1].at.x.max(marks[marks.len() / 2].at.x)
            }
            [None, None] => false,
        }
    };
    let corners: Vec<usize> = (1..marks.len()).filter(is_corner).collect();
    corners.into_iter().for_each(|index| marks[index].role = Role::Corner);
}
