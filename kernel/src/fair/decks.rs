//! A forecastle or a poop: sides that are carried higher over part of the length.
//!
//! The main sheer becomes a seam along the whole hull, and the surface goes on above it. The strip
//! above the seam is kept only where the table has it.

use super::section::{Mark, Role, Section};
use super::sheer::on_the_sheer;
use super::size::Size;
use crate::model::Offsets;
use crate::numerics::interpolate;

/// A sheer has a step where it rises by more than this share of the depth and does so out of keeping
/// with its slope on either side.
const LEAST_STEP: f64 = 0.08;
/// How many times steeper a step is than the sheer beside it.
const STEP_CONTRAST: f64 = 4.0;
/// A slope greater than this is another step, and no guide to the sheer.
const STEEPEST_SHEER: f64 = 0.2;

/// Marks the main sheer as the seam `seam` if there are raised decks, and gives the x of the first
/// and last station of each. One that reaches an end of the hull has no bound there.
pub(super) fn settle(
    sections: &mut [Section],
    offsets: &Offsets,
    seam: usize,
    size: Size,
) -> Vec<[f64; 2]> {
    let range = on_the_sheer(sections, size);
    let mut sections: Vec<&mut Section> =
        sections[range].iter_mut().filter(|section| !section.is_empty()).collect();
    let heights = heights_above_main_sheer(&sections, offsets, size);
    let is_raised = |at: usize| heights[at] > 0.5 * LEAST_STEP * size.depth;
    let raised: Vec<usize> = (0..sections.len()).filter(|&at| is_raised(at)).collect();
    if raised.is_empty() {
        return Vec::new();
    }
    let (xs, rises): (Vec<f64>, Vec<f64>) =
        raised.iter().map(|&at| (sections[at].x, heights[at])).unzip();
    for (at, section) in sections.iter_mut().enumerate() {
        if is_raised(at) {
            mark_seam(section, section.top().z - heights[at], seam, size);
        } else {
            carry_up(section, interpolate(&xs, &rises, section.x), seam, size);
        }
    }
    let deck = |run: &[usize]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        // A deck that one station alone shows reaches half way to the next.
        let x = |at: usize, beside: usize| match run.len() {
            1 => sections[at].x.midpoint(sections[beside].x),
            _ => sections[at].x,
        };
        [
            if first == 0 { f64::MIN } else { x(first, first - 1) },
            if last + 1 == sections.len() { f64::MAX } else { x(last, last + 1) },
        ]
    };
    raised.chunk_by(|a, b| a + 1 == *b).map(deck).collect()
}

/// How far each station's top is above the main sheer, by the sum of the steps on the way to it.
fn heights_above_main_sheer(sections: &[&mut Section], offsets: &Offsets, size: Size) -> Vec<f64> {
    let line = |section: &Section, mark: &Mark| {
        offsets.stations[section.station].offsets[mark.offset?].line
    };
    let top_line = |section: &Section| line(section, section.marks.last()?);
    let slope = |at: usize| {
        let pair = sections.get(at..at.checked_add(2)?)?;
        Some((pair[1].top().z - pair[0].top().z) / (pair[1].x - pair[0].x))
    };
    let step = |at: usize| {
        let (before, after) = (&*sections[at], &*sections[at + 1]);
        let beside = [at.wrapping_sub(1), at + 1].into_iter().filter_map(slope);
        let usual = beside
            .clone()
            .filter(|slope| slope.abs() < STEEPEST_SHEER)
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0);
        let (rise, run) = (after.top().z - before.top().z, after.x - before.x);
        let is_named = top_line(before).zip(top_line(after)).is_some_and(|(a, b)| a != b);
        let is_plain = rise.abs() > LEAST_STEP * size.depth
            && (rise.abs() > run
                || beside.clone().count() == 2
                    && beside.clone().all(|slope| rise.abs() > STEP_CONTRAST * slope.abs() * run));
        if is_named || is_plain { rise - usual * run } else { 0.0 }
    };
    let mut levels = vec![0.0];
    (0..sections.len().saturating_sub(1)).for_each(|at| levels.push(levels[at] + step(at)));
    let lowest = (0..levels.len()).min_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap_or(0);
    // A step that is missed would otherwise leave all beyond it raised.
    let least = sections.iter().map(|section| section.top().z).fold(f64::MAX, f64::min);
    let main = sections.get(lowest).and_then(|section| top_line(section));
    let height = |(section, level): (&&mut Section, &f64)| {
        let named = section
            .marks
            .iter()
            .rev()
            .skip(1)
            .find(|mark| main.is_some() && line(section, mark) == main);
        named.map_or((level - levels[lowest]).min(section.top().z - least), |mark| {
            section.top().z - mark.z
        })
    };
    sections.iter().zip(&levels).map(height).collect()
}

/// Puts the seam at the height `z`, on a mark if there is one.
fn mark_seam(section: &mut Section, z: f64, seam: usize, size: Size) {
    let at = section.marks.partition_point(|mark| mark.z < z - size.resolution());
    let Some(above) = section.marks.get(at).filter(|_| at > 0) else { return };
    if above.z > z + size.resolution() || above.seam.is_some() {
        let uncertainty = 0.05 * (above.z - section.marks[at - 1].z);
        section.marks.insert(at, Mark::new(section.breadth_at(z), z, Role::Estimate(uncertainty)));
    }
    section.marks[at].seam = Some(seam);
}

/// Carries a station on above the sheer, to steer a part of the surface that will not be kept.
fn carry_up(section: &mut Section, rise: f64, seam: usize, size: Size) {
    let (top, drop) = (section.top(), 0.05 * size.depth);
    let flare = ((top.y - section.breadth_at(top.z - drop)) / drop).clamp(-0.3, 0.5);
    if let Some(last) = section.marks.last_mut() {
        last.seam = Some(seam);
    }
    let y = (top.y + flare * rise).max(0.5 * top.y);
    section.marks.push(Mark::new(y, top.z + rise, Role::Estimate(0.05 * rise)));
}
