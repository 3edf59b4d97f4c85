//! Corners that run along the hull.

use super::section::{Mark, Role, Section};
use crate::Notes;
use crate::hull::stands_out;

/// The most knuckles that are kept sharp.
pub(super) const MOST_KNUCKLES: usize = 12;
/// A corner is at an offset if the next one has less than this share of its turn.
const LEAST_SHARE: f64 = 0.02;
/// The standard error of a corner between two offsets, as a share of their distance.
const UNCERTAINTY: f64 = 0.02;

/// Finds the corners that the stations plainly show, unless the table names its own, and numbers them
/// as seams. Gives the number of knuckle lines and whether they were named.
pub(super) fn settle(sections: &mut [Section], degrees: f64, notes: &mut Notes) -> (usize, bool) {
    let are_named =
        sections.iter().flat_map(|section| &section.marks).any(|mark| mark.role == Role::Corner);
    let mut at_offsets = Vec::new();
    for section in sections.iter_mut() {
        if !are_named {
            at_offsets.push(mark_corners(&mut section.marks, degrees));
        }
        let last = section.marks.len().saturating_sub(1);
        for end in [0, last] {
            if let Some(mark) = section.marks.get_mut(end).filter(|mark| mark.role == Role::Corner)
            {
                mark.role = Role::On;
            }
        }
    }
    let corners =
        |section: &Section| section.marks.iter().filter(|mark| mark.role == Role::Corner).count();
    let stations_with =
        |count: usize| sections.iter().filter(|section| corners(section) == count).count();
    let needed = if are_named { 1 } else { (sections.len() / 4).max(3).min(sections.len()) };
    // A tight turn between two offsets looks like a corner, so it takes more such stations to show one.
    let is_shown = |count: usize| {
        let plain = at_offsets.iter().filter(|&&own| own == count).count();
        stations_with(count) >= needed
            && (are_named || plain >= needed || 2 * stations_with(count) > sections.len())
    };
    let count = (1..=MOST_KNUCKLES)
        .filter(|&count| is_shown(count))
        .max_by_key(|&count| count * stations_with(count))
        .unwrap_or(0);
    if count > 0 && !are_named {
        notes.read_as(format!(
            "found {count} knuckle{} in the stations, and kept {} sharp",
            if count > 1 { "s" } else { "" },
            if count > 1 { "them" } else { "it" }
        ));
    }
    for section in sections.iter_mut().filter(|section| corners(section) == count) {
        let own = section.marks.iter_mut().filter(|mark| mark.role == Role::Corner);
        own.zip(1..).for_each(|(mark, seam)| mark.seam = Some(seam));
    }
    if are_named && count > 0 {
        number_the_rest(sections, count);
    }
    for marks in sections.iter_mut().map(|section| &mut section.marks) {
        let is_estimate = |mark: &Mark| mark.role == Role::Corner && mark.offset.is_none();
        marks.retain(|mark| !is_estimate(mark) || mark.seam.is_some());
        for index in 1..marks.len().saturating_sub(1) {
            if is_estimate(&marks[index]) {
                marks[index].role = Role::Estimate(
                    UNCERTAINTY * marks[index - 1].at().distance(marks[index + 1].at()),
                );
            }
        }
    }
    (count, are_named)
}

/// Where a station has other corners than most, as when a chine has run out at the stem, each belongs
/// to the knuckle that is nearest in height on the nearest station that has them all.
fn number_the_rest(sections: &mut [Section], count: usize) {
    let heights = |section: &Section| {
        let all = (1..=count).map(|seam| Some(section.on_seam(seam)?.z));
        Some((section.x, all.collect::<Option<Vec<f64>>>()?))
    };
    let complete: Vec<(f64, Vec<f64>)> = sections.iter().filter_map(heights).collect();
    for section in sections.iter_mut().filter(|section| section.on_seam(1).is_none()) {
        let away = |other: &(f64, Vec<f64>)| (other.0 - section.x).abs();
        let Some((_, heights)) = complete.iter().min_by(|a, b| away(a).total_cmp(&away(b))) else {
            return;
        };
        let mut taken = 0;
        for mark in section.marks.iter_mut().filter(|mark| mark.role == Role::Corner) {
            let off = |index: usize| (heights[index] - mark.z).abs();
            mark.seam = (taken..count).min_by(|&a, &b| off(a).total_cmp(&off(b))).map(|at| at + 1);
            taken = mark.seam.unwrap_or(count);
        }
    }
}

/// Marks each corner. One that falls between two offsets gets a mark of its own, where the chords on
/// either side meet. Gives the number that one offset shows by itself.
fn mark_corners(marks: &mut Vec<Mark>, degrees: f64) -> usize {
    let bends: Vec<Option<f64>> = (0..marks.len()).map(|index| bend(marks, index)).collect();
    let size = |index: usize| bends.get(index).copied().flatten().map(f64::abs);
    let least = degrees.to_radians();
    let is_corner = |index: usize| {
        let Some(angle) = size(index).filter(|&angle| angle > least) else { return false };
        match [index - 1, index + 1].map(size) {
            [Some(before), Some(after)] => stands_out(angle, before.max(after)),
            // Next to an end, few points cannot tell a corner from a tight bilge.
            [Some(other), None] | [None, Some(other)] => {
                stands_out(angle, 2.0 * other)
                    && marks.len() >= 12
                    && marks[index].y < 0.2 * marks[marks.len() - 1].y.max(marks[marks.len() / 2].y)
            }
            [None, None] => false,
        }
    };
    // Two offsets share a corner's turn if it lies between them, and those beyond them have next to none.
    let is_shared = |index: usize| {
        let [Some(first), Some(second)] = [bends[index], bends[index + 1]] else { return false };
        let beyond = [index - 1, index + 2].map(size);
        let (whole, less) = ((first + second).abs(), first.abs().min(second.abs()));
        let other = beyond.into_iter().flatten().fold(0.0, f64::max);
        let is_plain = beyond.iter().all(Option::is_some)
            && whole > 2.0 * least
            && stands_out(whole, 2.0 * other);
        first * second > 0.0
            && less > (2.0 * other).max(LEAST_SHARE * whole)
            && (is_plain || is_corner(index) || is_corner(index + 1))
    };
    let shared: Vec<usize> =
        (1..marks.len().saturating_sub(2)).filter(|&index| is_shared(index)).collect();
    let is_alone = |index: &usize| !shared.contains(index) && !shared.contains(&(index - 1));
    let alone: Vec<usize> =
        (1..marks.len()).filter(|&index| is_corner(index)).filter(is_alone).collect();
    let plain = (1..marks.len()).filter(|&index| is_corner(index)).count();
    alone.into_iter().for_each(|index| marks[index].role = Role::Corner);
    for &index in shared.iter().rev() {
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| marks[index - 1 + step].at());
        let meeting = b + (b - a) * (c - b).perp_dot(d - c) / (b - a).perp_dot(d - c);
        let corner =
            if meeting.distance(b.midpoint(c)) < b.distance(c) { meeting } else { b.midpoint(c) };
        marks.insert(index + 1, Mark::new(corner.x.max(0.0), corner.y, Role::Corner));
    }
    plain
}

/// The signed turn at a mark, if it and its neighbours were measured.
fn bend(marks: &[Mark], index: usize) -> Option<f64> {
    let three @ [before, at, after] = marks.get(index.checked_sub(1)?..=index + 1)? else {
        return None;
    };
    let angle = (at.at() - before.at()).angle_to(after.at() - at.at());
    (three.iter().all(Mark::is_measured) && angle.is_finite()).then_some(angle)
}
