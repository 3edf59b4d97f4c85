//! What each station says about the hull: where it starts, what it passes through, and where there
//! is none.

use glam::{DVec2, dvec2};

use super::FairError;
use super::section::{Mark, NARROW, POWERS, Role, Section, meeting_height};
use super::size::Size;
use crate::Notes;
use crate::model::{Offset, OffsetKind, Offsets, Station};
use crate::planar::turn;

/// A deck rises or falls by no more than this for each unit that it runs inboard.
const STEEPEST_DECK: f64 = 0.4;
/// The least degrees by which a station turns from the side on to a deck.
const DECK_EDGE: f64 = 45.0;
/// The least degrees by which it turns at the edge of a flat bottom, and not into a round bilge.
const FLAT_EDGE: f64 = 20.0;

/// The stations that are to be fitted, and whether the bottom is closed.
pub(super) fn sections(
    offsets: &Offsets,
    size: Size,
    notes: &mut Notes,
) -> Result<(Vec<Section>, bool), FairError> {
    let stations = &offsets.stations;
    let section = |(index, station): (usize, &Station)| Section {
        x: station.x,
        station: index,
        marks: marks(station, size, notes),
    };
    let mut all: Vec<Section> = stations.iter().enumerate().map(section).collect();
    let filled: Vec<usize> = (0..all.len()).filter(|&index| !all[index].is_empty()).collect();
    let &[first, .., last] = &filled[..] else {
        return Err(FairError::TooFewStations(filled.len()));
    };
    // One empty station at an end shows that the hull has closed by there.
    all.retain(|section| {
        let is_inside = (first..=last).contains(&section.station);
        if is_inside && section.is_empty() {
            notes.skipped(format!(
                "passed over the station at x = {}, which has no offsets",
                offsets.notation.position(section.x)
            ));
        }
        !section.is_empty() || section.station + 1 == first || section.station == last + 1
    });
    drop_missing_cells(&mut all, offsets, size, notes);
    let is_open = |section: &Section| {
        let first = section
            .marks
            .first()
            .and_then(|mark| Some((mark, stations[section.station].offsets[mark.offset?].kind)));
        first.is_some_and(|(mark, kind)| mark.y > 0.02 * size.half_beam && kind != OffsetKind::Keel)
    };
    let has_keels = offsets.all().any(|offset| offset.kind == OffsetKind::Keel);
    // A table that gives the bottom by buttocks has one, though it may not give the keel.
    let starts_on_buttock = |section: &&Section| {
        let first =
            section.marks.iter().find(|mark| mark.is_measured()).and_then(|mark| mark.offset);
        first.is_some_and(|first| {
            stations[section.station].offsets[first].kind == OffsetKind::Buttock
        })
    };
    let is_closed = has_keels
        || 4 * all.iter().filter(starts_on_buttock).count() >= all.len()
        || 4 * all.iter().filter(|section| is_open(section)).count() < all.len();
    for section in &mut all {
        if is_closed && is_open(section) {
            let below = size.lowest.min(section.foot().z);
            section.marks.insert(0, Mark::new(0.0, below, Role::Clear));
        }
        close_pieces(&mut section.marks, size);
    }
    settle_straight_keel(&mut all, size);
    take_out_flats(&mut all, stations, size);
    Ok((all, is_closed))
}

fn marks(station: &Station, size: Size, notes: &mut Notes) -> Vec<Mark> {
    let height_of =
        |kind| station.offsets.iter().find(|offset| offset.kind == kind).map(|offset| offset.z);
    let is_waterline =
        |offset: &Offset| matches!(offset.kind, OffsetKind::Waterline | OffsetKind::Outside);
    let (keel, sheer) = (height_of(OffsetKind::Keel), height_of(OffsetKind::Sheer));
    let mut marks: Vec<Mark> = Vec::new();
    for (index, offset) in station.offsets.iter().enumerate() {
        let is_clear = is_waterline(offset) && offset.y == 0.0;
        let is_beyond = keel.is_some_and(|keel| offset.z < keel || is_clear && offset.z == keel)
            || sheer.is_some_and(|sheer| offset.z > sheer || is_clear && offset.z == sheer);
        if is_waterline(offset) && is_beyond {
            if !is_clear {
                notes.skipped(
                    "left out a half-breadth that lies below its station's keel or above its sheer",
                );
            }
            continue;
        }
        let role = match offset.kind {
            _ if is_clear => Role::Clear,
            OffsetKind::Knuckle => Role::Corner,
            _ => Role::On,
        };
        let at = dvec2(if offset.y < size.resolution() { 0.0 } else { offset.y }, offset.z);
        if marks.last().is_some_and(|last| {
            last.at().distance(at) < size.resolution()
                && last.role == Role::On
                && role == Role::Corner
        }) {
            marks.pop();
        }
        marks.push(Mark { offset: Some(index), ..Mark::new(at.x, at.y, role) });
    }
    marks.dedup_by(|next, last| {
        next.role == Role::On
            && last.is_measured()
            && next.at().distance(last.at()) < size.resolution()
    });
    if station.offsets.iter().all(|offset| offset.kind == OffsetKind::Free) {
        let end = deck_edge(&marks.iter().map(|mark| mark.at()).collect::<Vec<_>>());
        if end + 1 < marks.len() {
            notes.skipped("left out the deck at the top of a station");
            marks.truncate(end + 1);
        }
    }
    // A station meets the centreplane in pairs, above a bulb and below the stem, or else at a neck.
    let is_lone = |[before, own, after]: &[Mark; 3]| {
        own.role == Role::On && own.y == 0.0 && before.y.min(after.y) > 0.1 * size.half_beam
    };
    if let Some(before) = marks.array_windows().position(is_lone) {
        notes.skipped("left out a point on the centreplane that has the side all round it, such as a deck's crown");
        marks.remove(before + 1);
    }
    // In a run of points up the centreplane, only the ends touch the hull.
    let has_breadth = |index: usize| marks.get(index).is_some_and(|mark| mark.y > 0.0);
    let touches: Vec<bool> = (0..marks.len())
        .map(|index| {
            has_breadth(index.wrapping_sub(1)) || has_breadth(index) || has_breadth(index + 1)
        })
        .collect();
    for (mark, _) in marks.iter_mut().zip(touches).filter(|(_, touches)| !touches) {
        let kind = mark.offset.map(|index| station.offsets[index].kind);
        if !matches!(kind, Some(OffsetKind::Keel | OffsetKind::Sheer)) {
            mark.role = Role::Clear;
        }
    }
    marks
}

/// The index of the last point before a path turns sharply inboard along a deck.
pub(super) fn deck_edge(path: &[DVec2]) -> usize {
    let last = path.len().saturating_sub(1);
    let runs_inboard = |index: &usize| {
        let step = path[*index] - path[index - 1];
        step.y.abs() <= -STEEPEST_DECK * step.x
    };
    let edge = last - (1..=last).rev().take_while(runs_inboard).count();
    let is_sharp = edge > 0
        && edge < last
        && turn(path[edge - 1], path[edge], path[edge + 1]) > DECK_EDGE.to_radians();
    if is_sharp { edge } else { last }
}

/// A blank between two offsets is a gap in the hull, as above a bulb, only if the hull is narrow there
/// and the gap runs on to an end. Otherwise it is a value that was left out.
fn drop_missing_cells(all: &mut [Section], offsets: &Offsets, size: Size, notes: &mut Notes) {
    let has_hull = |section: &Section, z: f64| {
        let after = section.marks.iter().position(|mark| mark.z >= z);
        after.is_some_and(|after| {
            section.marks[after].y > 0.0 && (after > 0 || section.marks[0].z == z)
        })
    };
    let is_unused = |z: f64| {
        !offsets
            .all()
            .any(|offset| offset.kind == OffsetKind::Waterline && offset.z == z && offset.y > 0.0)
    };
    // From each end inward, so that a station is judged by one that has been put right.
    for index in (0..all.len().div_ceil(2)).chain((all.len().div_ceil(2)..all.len()).rev()) {
        let outward = if 2 * index < all.len() { index.checked_sub(1) } else { Some(index + 1) };
        let (outward, marks) = (outward.and_then(|outward| all.get(outward)), &all[index].marks);
        let is_missing = |at: usize| {
            let breadth = |mark: &Mark| (mark.y > 0.0).then_some(mark.y);
            let (below, above) =
                (marks[..at].iter().rev().find_map(breadth), marks[at..].iter().find_map(breadth));
            let is_wide = below
                .zip(above)
                .is_some_and(|(below, above)| below.min(above) > NARROW * size.half_beam);
            let is_enclosed = || {
                is_wide
                    || outward.is_some_and(|outward| has_hull(outward, marks[at].z))
                    || below.is_some() && is_unused(marks[at].z)
            };
            let is_blank = marks[at].offset.is_some_and(|offset| {
                offsets.stations[all[index].station].offsets[offset].kind != OffsetKind::Free
            });
            let is_over_keel = at > 0 && marks[0].offset.is_some() && marks[0].role == Role::On;
            is_blank && above.is_some() && (below.is_some() || is_over_keel) && is_enclosed()
        };
        let missing: Vec<usize> = (0..marks.len())
            .filter(|&at| marks[at].role == Role::Clear && is_missing(at))
            .collect();
        for &at in missing.iter().rev() {
            let [x, z] = [all[index].x, all[index].marks.remove(at).z]
                .map(|value| offsets.notation.position(value));
            notes.assumed(format!("took the blank or zero at x = {x}, z = {z} as a missing value, since there is hull all round it"));
        }
    }
}

/// Puts an estimate of where the station meets the centreplane in place of each run of blanks. A
/// blank above the top is taken as above the sheer, unless the station is narrowing there.
fn close_pieces(marks: &mut Vec<Mark>, size: Size) {
    let given = std::mem::take(marks);
    let is_hull = |mark: &Mark| mark.is_measured() && mark.y > 0.0;
    let last = given.iter().rposition(Mark::is_measured).unwrap_or(0);
    for (index, &mark) in given.iter().enumerate() {
        if mark.role != Role::Clear {
            marks.push(mark);
            continue;
        }
        let below: Vec<Mark> =
            given[..index].iter().rev().copied().take_while(is_hull).take(3).collect();
        let above: Vec<Mark> =
            given[index + 1..].iter().copied().take_while(is_hull).take(3).collect();
        let narrows =
            matches!(below[..], [a, b, ..] if a.y < 0.9 * b.y && a.y < NARROW * size.half_beam);
        marks.extend(meeting(&below, mark.z).filter(|_| index < last || narrows));
        marks.extend(meeting(&above, mark.z));
    }
}

/// Where breadth comes to nothing between the height `blank` and the marks that lead away from it,
/// if it grows as a power of the distance. The third mark tells which power.
fn meeting(marks: &[Mark], blank: f64) -> Option<Mark> {
    let first = *marks.first()?;
    let (low, high) = (blank.min(first.z), blank.max(first.z));
    let height = |power: f64, other: usize| {
        marks.get(other).map(|&other| meeting_height(power, first, other)).filter(|z| z.is_finite())
    };
    let disagreement = |power: f64| {
        height(power, 1).zip(height(power, 2)).map_or(0.0, |(near, far)| (near - far).abs())
    };
    let power = POWERS.into_iter().min_by(|&p, &q| disagreement(p).total_cmp(&disagreement(q)))?;
    // One mark shows no shape, and is taken to be on a V that is twice as deep as it is wide.
    let alone = first.z + 2.0 * first.y.copysign(blank - first.z);
    // Stopping short of a blank above keeps a gap between two pieces.
    let most = if blank > first.z { low.midpoint(high).midpoint(high) } else { high };
    let z =
        height(power, 1).unwrap_or(if marks.len() == 1 { alone } else { blank }).clamp(low, most);
    Some(Mark::new(0.0, z, Role::Between(low, high)))
}

/// If most stations point to the zeros on the lowest waterline, those are a straight keel and no
/// mere bound on it.
fn settle_straight_keel(all: &mut [Section], size: Size) {
    let ends_within = |section: &Section, share: f64| match section.marks.first() {
        Some(&Mark { z, role: Role::Between(low, high), .. }) => {
            low == size.lowest && z <= low + share * (high - low)
        }
        _ => false,
    };
    let filled = all.iter().filter(|section| !section.is_empty()).count();
    // Where hardly a station is dry on the next waterline, nothing speaks for a rocker but the
    // estimates, which run high on a rounded V.
    let has_no_rocker =
        10 * all.iter().filter(|section| ends_within(section, 1.0)).count() >= 9 * filled;
    let reaches_it =
        |section: &Section| ends_within(section, if has_no_rocker { 0.75 } else { 0.35 });
    if 3 * all.iter().filter(|section| reaches_it(section)).count() >= 2 * filled {
        for section in all.iter_mut().filter(|section| reaches_it(section)) {
            section.marks[0] = Mark::new(0.0, size.lowest, Role::On);
        }
    }
}

/// Where a flat bottom has an edge, the surface starts at that edge and the flat is a face of its own.
fn take_out_flats(all: &mut [Section], stations: &[Station], size: Size) {
    let flat = |section: &Section| {
        let on_flat = |mark: &&Mark| (mark.z - section.foot().z).abs() < size.resolution();
        let edge = section
            .marks
            .iter()
            .take_while(on_flat)
            .count()
            .checked_sub(1)
            .filter(|&edge| edge > 0)?;
        let [before, at, after] = section.marks.get(edge - 1..=edge + 1)? else { return None };
        let kind = stations[section.station].offsets[at.offset?].kind;
        let is_sharp = turn(before.at(), at.at(), after.at()) > FLAT_EDGE.to_radians()
            && kind != OffsetKind::Buttock;
        Some((edge, is_sharp || matches!(kind, OffsetKind::Waterline | OffsetKind::Knuckle)))
    };
    let flats: Vec<Option<(usize, bool)>> = all.iter().map(flat).collect();
    if 2 * flats.iter().flatten().filter(|flat| flat.1).count() > flats.iter().flatten().count() {
        for (section, flat) in all.iter_mut().zip(flats) {
            section.marks.drain(..flat.map_or(0, |flat| flat.0));
        }
    }
}
