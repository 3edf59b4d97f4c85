//! A raked transom, which the end stations cut across.
//!
//! Such a station starts with a level line across the transom, which is no part of the skin. The
//! skin is carried on beneath it and trimmed, and the transom becomes a face of its own.

use super::outline::{Mark, Outline, Role, Size};
use super::samples::interpolate;

/// How many stations of `run`, which leads outward, come before a raked transom; all if there is none.
pub(super) fn whole_stations(outlines: &[Outline], run: &[usize], size: Size) -> usize {
    let is_steep = |pair: &&[usize]| {
        let (inner, outer) = (&outlines[pair[0]], &outlines[pair[1]]);
        !outer.is_empty() && outer.foot().y - inner.foot().y > 0.7 * (outer.x - inner.x).abs()
    };
    let count = run.len() - run.windows(2).rev().take_while(is_steep).count();
    let (whole, cut) = (&outlines[run[count - 1]], &run[count..]);
    let is_level_and_wide = |&index: &usize| {
        let outline = &outlines[index];
        let foot = if let Role::KeelBetween(_, high) = outline.marks[0].role {
            high
        } else {
            outline.foot().y
        };
        let edge = edge(outline, whole).map(|edge| outline.marks[edge].at);
        edge.is_some_and(|edge| edge.x > 0.35 * size.half_beam && edge.y - foot < 0.25 * edge.x)
    };
    let rise = outlines[run[run.len() - 1]].foot().y - whole.foot().y;
    let has_counter = breadth_at(whole, whole.foot().y + 0.2 * size.depth) > 0.35 * size.half_beam;
    if has_counter && rise > 0.1 * size.depth && cut.iter().any(is_level_and_wide) {
        count
    } else {
        run.len()
    }
}

/// Carries a station on beneath the transom, in the shape of the last whole one. A station that cuts
/// only the transom is left with no marks.
pub(super) fn carry_on(outline: &mut Outline, whole: &Outline, size: Size) {
    let Some(edge) = edge(outline, whole).filter(|&edge| edge + 1 < outline.marks.len()) else {
        return outline.marks.clear();
    };
    let at = outline.marks[edge].at;
    let floor = match outline.marks[0].role {
        Role::KeelBetween(low, high) if edge == 1 => low.midpoint(high),
        _ => at.y,
    };
    let narrowing = (at.x / breadth_at(whole, at.y)).min(1.0);
    let beneath = whole
        .marks
        .iter()
        .enumerate()
        .filter(|(index, mark)| *index == 0 || mark.at.y < floor - 0.05 * size.depth);
    let copy = |(_, mark): (usize, &Mark)| {
        Mark::new(
            mark.at.x * narrowing,
            mark.at.y,
            if mark.role == Role::Clear { Role::Clear } else { Role::Guide },
        )
    };
    outline.marks.splice(..edge, beneath.map(copy));
    outline.floor = Some(floor);
}

/// The edge of the transom is where a station first comes out to the skin.
fn edge(outline: &Outline, whole: &Outline) -> Option<usize> {
    outline.marks.iter().position(|mark| mark.at.x > 0.8 * breadth_at(whole, mark.at.y))
}

fn breadth_at(outline: &Outline, z: f64) -> f64 {
    let (heights, breadths): (Vec<f64>, Vec<f64>) =
        outline.marks.iter().map(|mark| (mark.at.y, mark.at.x)).unzip();
    if heights.is_empty() { 0.0 } else { interpolate(&heights, &breadths, z) }
}
