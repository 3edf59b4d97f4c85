//! Carries the surface on past the hull where its edge would otherwise have to jump.
//!
//! At a stern frame, a plumb stem, a bulb or the break of a forecastle, stations start or stop at
//! very different heights. A surface whose edge followed them would be sheared out of shape, so it
//! runs on through the centreplane or above the sheer, and is trimmed afterward.

use super::outline::{Mark, Outline, Role, Size};
use super::transom;
use crate::Notes;

pub(super) fn extend(outlines: &mut Vec<Outline>, size: Size, notes: &mut Notes) {
    let fullest = (0..outlines.len())
        .max_by(|&a, &b| fullness(&outlines[a]).total_cmp(&fullness(&outlines[b])))
        .unwrap_or(0);
    let runs: [Vec<usize>; 2] =
        [(0..=fullest).rev().collect(), (fullest..outlines.len()).collect()];
    for run in &runs {
        let (whole, cut) = run.split_at(transom::whole_stations(outlines, run, size));
        lower_keels(outlines, whole, size);
        raise_ends(outlines, whole, size);
        let last_whole = outlines[whole[whole.len() - 1]].clone();
        cut.iter().for_each(|&index| transom::carry_on(&mut outlines[index], &last_whole, size));
        if !cut.is_empty() {
            notes.read_as("the end stations cut across a raked transom, which was made a face of its own, straight across");
        }
    }
    outlines.retain(|outline| !outline.marks.is_empty());
    raise_steps(outlines, size);
    outlines.iter_mut().for_each(|outline| fill_gaps(&mut outline.marks, size));
}

fn fullness(outline: &Outline) -> f64 {
    outline
        .marks
        .windows(2)
        .map(|pair| (pair[0].at.x + pair[1].at.x) * (pair[1].at.y - pair[0].at.y))
        .sum()
}

/// From a steep rise of the keel to the end of the hull, the lower edge stays down. `run` leads outward.
fn lower_keels(outlines: &mut [Outline], run: &[usize], size: Size) {
    let filled: Vec<usize> =
        run.iter().copied().filter(|&index| !outlines[index].is_empty()).collect();
    let highest = filled.last().map_or(0.0, |&last| outlines[last].foot().y);
    let climb = |step: usize| {
        let (inner, outer) = (&outlines[filled[step]], &outlines[filled[step + 1]]);
        let rise = outer.foot().y - inner.foot().y;
        (rise, rise / (outer.x - inner.x).abs())
    };
    let is_jump = |&step: &usize| {
        let (rise, slope) = climb(step);
        let is_steep = rise > 0.25 * size.depth || slope > 1.5 && rise > 0.02 * size.depth;
        // The edge can follow a raked stem that the keel sweeps up into.
        let is_sudden = slope > 3.0 || step == 0 || slope > 2.5 * climb(step - 1).1;
        let (inner, outer) = (outlines[filled[step]].foot(), outlines[filled[step + 1]].foot());
        is_steep
            && is_sudden
            && highest - inner.y > 0.15 * size.depth
            && outer.x < 0.005 * size.half_beam
    };
    let Some(jump) = (0..filled.len().saturating_sub(1)).find(is_jump) else { return };
    let edge = outlines[filled[jump]].foot().y;
    for &index in &filled[jump + 1..] {
        let marks = &mut outlines[index].marks;
        if marks[0].at.y > edge + 0.02 * size.depth {
            if let Role::KeelBetween(low, _) = marks[0].role {
                marks[0] = Mark::new(0.0, low.max(edge + 0.01 * size.depth), Role::Clear);
            }
            marks.insert(0, Mark::new(0.0, edge, Role::Clear));
        }
    }
}

/// Over a bulb that stands out alone, and at a station with no hull at all, the upper edge stays up.
fn raise_ends(outlines: &mut [Outline], run: &[usize], size: Size) {
    for pair in run.windows(2) {
        let (foot, top) = (outlines[pair[0]].foot().y, outlines[pair[0]].top().y);
        let outline = &mut outlines[pair[1]];
        let widest = outline.marks.iter().map(|mark| mark.at.x).fold(0.0, f64::max);
        let closes = outline.top().x < 0.25 * size.half_beam
            && (outline.top().x < widest || outline.marks.len() <= 3);
        if outline.is_empty() {
            // The table may still give the head of the stem.
            let head = outline
                .marks
                .last()
                .filter(|mark| mark.offset.is_some() && mark.at.y > top)
                .map_or(top, |mark| mark.at.y.min(top + 0.1 * size.depth));
            outline.marks =
                vec![Mark::new(0.0, foot, Role::Clear), Mark::new(0.0, head, Role::Clear)];
        } else if closes && outline.top().y < top - 0.25 * size.depth {
            outline.marks.push(Mark::new(0.0, top, Role::Clear));
        }
    }
}

/// Beside a step in the sheer, the upper edge comes down by a gentle ramp.
fn raise_steps(outlines: &mut [Outline], size: Size) {
    let step = |pair: &[Outline]| {
        let rise = pair[1].top().y - pair[0].top().y;
        let high = &pair[usize::from(rise > 0.0)];
        (rise.abs() > (0.08 * size.depth).max(pair[1].x - pair[0].x))
            .then(|| (high.x, high.top().y))
    };
    let steps: Vec<(f64, f64)> = outlines.windows(2).filter_map(step).collect();
    for outline in outlines {
        let ramp =
            |&(x, z): &(f64, f64)| z - size.depth * (3.0 * (outline.x - x) / size.length).powi(2);
        let (edge, top) = (steps.iter().map(ramp).fold(f64::MIN, f64::max), outline.top());
        if edge > top.y + 0.02 * size.depth && outline.marks.last().is_some_and(Mark::is_measured) {
            let below =
                outline.marks.iter().rev().find(|mark| mark.at.y < top.y - 0.05 * size.depth);
            let flare = below.map_or(0.0, |below| {
                ((top.x - below.at.x) / (top.y - below.at.y)).clamp(-0.5, 1.0)
            });
            outline.marks.push(Mark::new(
                (top.x + flare * (edge - top.y)).max(0.0),
                edge,
                Role::Guide,
            ));
            outline.sheer = Some(top.y);
        }
    }
}

/// Spaces marks evenly where there is no hull, so that the surface keeps clear all the way.
fn fill_gaps(marks: &mut Vec<Mark>, size: Size) {
    let spacing = size.depth / 12.0;
    let mut filled: Vec<Mark> = Vec::new();
    for (index, &mark) in marks.iter().enumerate() {
        let is_clear = |index: usize| marks.get(index).is_some_and(|mark| mark.role == Role::Clear);
        if let Some(last) = filled.last().copied() {
            let rise = mark.at.y - last.at.y;
            if is_clear(index)
                && last.role == Role::Clear
                && is_clear(index + 1)
                && rise < spacing / 2.0
            {
                continue;
            }
            if last.at.x + mark.at.x == 0.0 && rise > spacing / 4.0 {
                let parts = (rise / spacing).round().max(2.0);
                filled.extend((1..parts as usize).map(|part| {
                    Mark::new(0.0, last.at.y + rise * part as f64 / parts, Role::Clear)
                }));
            }
        }
        filled.push(mark);
    }
    *marks = filled;
}
