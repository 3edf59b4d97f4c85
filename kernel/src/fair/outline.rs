//! What each station says about the hull: where it starts, what it passes through, and where there
//! is none.

use glam::{DVec2, dvec2};

use super::FairError;
use crate::model::{Offset, OffsetKind, Offsets, Station};
use crate::planar::turn;
use crate::{Bounds, Notes, limits};

/// The size of the hull, from which every threshold is scaled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) length: f64,
    pub(super) half_beam: f64,
    pub(super) depth: f64,
    pub(super) lowest: f64,
}

/// One station, from the lower edge of the surface to the upper.
#[derive(Clone, Debug)]
pub(super) struct Outline {
    pub(super) x: f64,
    pub(super) station: usize,
    pub(super) marks: Vec<Mark>,
    /// The height of its top, if the surface goes on above that and is to be trimmed there.
    pub(super) sheer: Option<f64>,
    /// The height at which a raked transom crosses it, and below which the surface is to be trimmed.
    pub(super) floor: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    /// Half-breadth and height.
    pub(super) at: DVec2,
    pub(super) role: Role,
    /// The offset that it stands for.
    pub(super) offset: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// The hull passes through it.
    On,
    /// The hull has a corner there.
    Corner,
    /// The hull does not reach it.
    Clear,
    /// An estimate of the keel, which lies between these heights.
    KeelBetween(f64, f64),
    /// It only steers a part of the surface that will be trimmed away.
    Guide,
}

impl Size {
    pub(super) fn of(offsets: &Offsets) -> Result<Self, FairError> {
        let is_length = |value: f64| value.abs() <= limits::COORDINATE;
        for (index, station) in offsets.stations.iter().enumerate() {
            let is_usable =
                |offset: &Offset| is_length(offset.y) && is_length(offset.z) && offset.y >= 0.0;
            if !(is_length(station.x) && station.offsets.iter().all(is_usable)) {
                return Err(FairError::NotALength { x: station.x });
            }
            if index > 0 && station.x <= offsets.stations[index - 1].x {
                return Err(FairError::StationOrder { x: station.x });
            }
        }
        let with_hull = offsets
            .stations
            .iter()
            .filter(|station| station.offsets.iter().any(|offset| offset.y > 0.0))
            .count();
        let points = offsets.stations.iter().flat_map(|station| {
            let given = station.offsets.iter().filter(|offset| offset.kind != OffsetKind::Outside);
            given.map(|offset| glam::dvec3(station.x, offset.y, offset.z))
        });
        let bounds = Bounds::of(points)
            .filter(|_| with_hull >= 2)
            .ok_or(FairError::TooFewStations(with_hull))?;
        let (length, half_beam, depth) = (bounds.extent().x, bounds.max.y, bounds.extent().z);
        let least = length.min(half_beam).min(depth);
        if least < 1e-4 * length.max(half_beam).max(depth)
            || least < 1e-7 * bounds.centre().length()
            || least < 1e-9
        {
            return Err(FairError::Proportions { length, half_beam, depth });
        }
        Ok(Self { length, half_beam, depth, lowest: bounds.min.z })
    }

    /// About the length of the fullest station.
    pub(super) fn girth(self) -> f64 {
        self.half_beam + self.depth
    }

    /// A length too small to be part of the shape.
    pub(super) fn speck(self) -> f64 {
        2e-5 * self.girth()
    }
}

impl Mark {
    pub(super) fn new(y: f64, z: f64, role: Role) -> Self {
        Self { at: dvec2(y, z), role, offset: None }
    }

    pub(super) fn is_measured(&self) -> bool {
        matches!(self.role, Role::On | Role::Corner)
    }
}

impl Outline {
    pub(super) fn is_empty(&self) -> bool {
        !self.marks.iter().any(|mark| mark.is_measured() && mark.at.x > 0.0)
    }

    pub(super) fn foot(&self) -> DVec2 {
        self.marks.first().map_or(DVec2::ZERO, |mark| mark.at)
    }

    pub(super) fn top(&self) -> DVec2 {
        self.marks.last().map_or(DVec2::ZERO, |mark| mark.at)
    }

    /// Whether the surface passes through the centreplane here.
    pub(super) fn is_submerged(&self) -> bool {
        self.marks.iter().any(|mark| mark.role == Role::Clear)
    }
}

/// The outlines of the stations, and whether the bottom is closed.
pub(super) fn outlines(
    offsets: &Offsets,
    size: Size,
    notes: &mut Notes,
) -> Result<(Vec<Outline>, bool), FairError> {
    let stations = &offsets.stations;
    let outline = |(index, station): (usize, &Station)| Outline {
        x: station.x,
        station: index,
        marks: marks(station, size, notes),
        sheer: None,
        floor: None,
    };
    let mut all: Vec<Outline> = stations.iter().enumerate().map(outline).collect();
    let filled: Vec<usize> = (0..all.len()).filter(|&index| !all[index].is_empty()).collect();
    let &[first, .., last] = &filled[..] else {
        return Err(FairError::TooFewStations(filled.len()));
    };
    // One empty station at an end shows that the hull has closed by there.
    all.retain(|outline| {
        let is_inside = (first..=last).contains(&outline.station);
        if is_inside && outline.is_empty() {
            notes.skipped(format!(
                "passed over the station at x = {}, which has no offsets",
                offsets.notation.position(outline.x)
            ));
        }
        !outline.is_empty() || outline.station + 1 == first || outline.station == last + 1
    });
    drop_missing_cells(&mut all, offsets, size, notes);
    let is_open = |outline: &Outline| {
        let first = outline
            .marks
            .first()
            .and_then(|mark| Some((mark, stations[outline.station].offsets[mark.offset?].kind)));
        first.is_some_and(|(mark, kind)| {
            mark.at.x > 0.02 * size.half_beam && kind != OffsetKind::Keel
        })
    };
    let has_keels = offsets.all().any(|offset| offset.kind == OffsetKind::Keel);
    let is_closed =
        has_keels || 4 * all.iter().filter(|outline| is_open(outline)).count() < all.len();
    for outline in &mut all {
        if is_closed && is_open(outline) {
            let below = size.lowest.min(outline.foot().y);
            outline.marks.insert(0, Mark::new(0.0, below, Role::Clear));
        }
        settle_foot(&mut outline.marks);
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
        let at = dvec2(if offset.y < size.speck() { 0.0 } else { offset.y }, offset.z);
        if marks.last().is_some_and(|last| {
            last.at.distance(at) < size.speck() && last.role == Role::On && role == Role::Corner
        }) {
            marks.pop();
        }
        marks.push(Mark { at, role, offset: Some(index) });
    }
    marks.dedup_by(|next, last| {
        next.role == Role::On && last.is_measured() && next.at.distance(last.at) < size.speck()
    });
    if station.offsets.iter().all(|offset| offset.kind == OffsetKind::Free) {
        let end = deck_edge(&marks.iter().map(|mark| mark.at).collect::<Vec<_>>());
        if end + 1 < marks.len() {
            notes.skipped("left out the deck at the top of a station");
            marks.truncate(end + 1);
        }
    }
    // In a run of points up the centreplane, only the ends touch the hull.
    let has_breadth = |index: usize| marks.get(index).is_some_and(|mark| mark.at.x > 0.0);
    let touches: Vec<bool> = (0..marks.len())
        .map(|index| {
            has_breadth(index.wrapping_sub(1)) || has_breadth(index) || has_breadth(index + 1)
        })
        .collect();
    for (mark, _) in marks.iter_mut().zip(touches).filter(|(_, touches)| !touches) {
        mark.role = Role::Clear;
    }
    marks
}

/// The index of the last point before a path turns sharply inboard along a deck.
pub(super) fn deck_edge(path: &[DVec2]) -> usize {
    let last = path.len().saturating_sub(1);
    let runs_inboard = |index: &usize| {
        let step = path[*index] - path[index - 1];
        step.y.abs() <= -0.4 * step.x
    };
    let edge = last - (1..=last).rev().take_while(runs_inboard).count();
    let is_sharp = edge > 0
        && edge < last
        && turn(path[edge - 1], path[edge], path[edge + 1]) > 45_f64.to_radians();
    if is_sharp { edge } else { last }
}

/// A blank between two offsets is a gap in the hull, as above a bulb, only if the gap runs on to an
/// end. Otherwise it is a value that was left out.
fn drop_missing_cells(all: &mut [Outline], offsets: &Offsets, size: Size, notes: &mut Notes) {
    let has_hull = |outline: &Outline, z: f64| {
        let after = outline.marks.iter().position(|mark| mark.at.y >= z);
        after.is_some_and(|after| {
            outline.marks[after].at.x > 0.0 && (after > 0 || outline.marks[0].at.y == z)
        })
    };
    for index in 0..all.len() {
        let outward = if 2 * index < all.len() { index.checked_sub(1) } else { Some(index + 1) };
        let (outward, marks) = (outward.and_then(|outward| all.get(outward)), &all[index].marks);
        let is_missing = |at: usize| {
            let breadth = |mark: &Mark| (mark.at.x > 0.0).then_some(mark.at.x);
            let (below, above) =
                (marks[..at].iter().rev().find_map(breadth), marks[at..].iter().find_map(breadth));
            let is_enclosed = outward.map_or(
                below
                    .zip(above)
                    .is_some_and(|(below, above)| below.min(above) > 0.3 * size.half_beam),
                |outward| has_hull(outward, marks[at].at.y),
            );
            let is_blank = marks[at].offset.is_some_and(|offset| {
                offsets.stations[all[index].station].offsets[offset].kind != OffsetKind::Free
            });
            let is_over_keel = at > 0 && marks[0].offset.is_some() && marks[0].role == Role::On;
            is_blank && above.is_some() && (below.is_some() || is_over_keel) && is_enclosed
        };
        let missing: Vec<usize> = (0..marks.len())
            .filter(|&at| marks[at].role == Role::Clear && is_missing(at))
            .collect();
        for &at in missing.iter().rev() {
            let [x, z] = [all[index].x, all[index].marks.remove(at).at.y]
                .map(|value| offsets.notation.position(value));
            notes.assumed(format!("took the blank or zero at x = {x}, z = {z} as a missing value, since there is hull all round it"));
        }
    }
}

/// Makes the first mark the foot of the hull and the last its top.
fn settle_foot(marks: &mut Vec<Mark>) {
    let Some(first) = marks.iter().position(Mark::is_measured) else { return };
    marks.truncate(marks.iter().rposition(Mark::is_measured).unwrap_or(first) + 1);
    let clear = marks.drain(..first).next_back();
    if let Some(clear) = clear.filter(|_| marks[0].at.x > 0.0) {
        let (low, high) = (clear.at.y.min(marks[0].at.y), marks[0].at.y);
        marks.insert(
            0,
            Mark::new(0.0, keel_estimate(marks).clamp(low, high), Role::KeelBetween(low, high)),
        );
    }
}

/// If most stations point to the zeros on the lowest waterline, those are a straight keel and no
/// mere bound on it.
fn settle_straight_keel(all: &mut [Outline], size: Size) {
    let ends_within = |outline: &Outline, share: f64| match outline.marks.first() {
        Some(&Mark { at, role: Role::KeelBetween(low, high), .. }) => {
            low == size.lowest && at.y <= low + share * (high - low)
        }
        _ => false,
    };
    let filled = all.iter().filter(|outline| !outline.is_empty()).count();
    // Where hardly a station is dry on the next waterline, nothing speaks for a rocker but the
    // estimates, which run high on a rounded V.
    let has_no_rocker =
        10 * all.iter().filter(|outline| ends_within(outline, 1.0)).count() >= 9 * filled;
    let reaches_it =
        |outline: &Outline| ends_within(outline, if has_no_rocker { 0.75 } else { 0.35 });
    if 3 * all.iter().filter(|outline| reaches_it(outline)).count() >= 2 * filled {
        for outline in all.iter_mut().filter(|outline| reaches_it(outline)) {
            outline.marks[0] = Mark::new(0.0, size.lowest, Role::On);
        }
    }
}

/// Where breadth comes to nothing, if it grows as a power of the height above the keel: the first
/// power in a V and the half in a U. The third point tells which.
fn keel_estimate(marks: &[Mark]) -> f64 {
    let [a, b, rest @ ..] = marks else { return f64::MIN };
    let foot = |power: f64, a: DVec2, b: DVec2| {
        let (low, high) = (a.x.powf(power), b.x.powf(power));
        if high > low { a.y - low * (b.y - a.y) / (high - low) } else { f64::MIN }
    };
    let disagreement = |power: f64| {
        rest.first().map_or(0.0, |c| (foot(power, a.at, b.at) - foot(power, a.at, c.at)).abs())
    };
    let powers = [1.0, 1.25, 1.5, 2.0, 2.5, 3.0];
    foot(
        powers
            .into_iter()
            .min_by(|&p, &q| disagreement(p).total_cmp(&disagreement(q)))
            .unwrap_or(1.0),
        a.at,
        b.at,
    )
}

/// Where a flat bottom has an edge, the surface starts at that edge and the flat is a face of its own.
fn take_out_flats(all: &mut [Outline], stations: &[Station], size: Size) {
    let flat = |outline: &Outline| {
        let on_flat = |mark: &&Mark| {
            mark.role != Role::Clear && (mark.at.y - outline.foot().y).abs() < size.speck()
        };
        let edge = outline
            .marks
            .iter()
            .take_while(on_flat)
            .count()
            .checked_sub(1)
            .filter(|&edge| edge > 0)?;
        let [before, at, after] = outline.marks.get(edge - 1..=edge + 1)? else { return None };
        let kind = stations[outline.station].offsets[at.offset?].kind;
        let is_sharp =
            turn(before.at, at.at, after.at) > 20_f64.to_radians() && kind != OffsetKind::Buttock;
        Some((edge, is_sharp || matches!(kind, OffsetKind::Waterline | OffsetKind::Knuckle)))
    };
    let flats: Vec<Option<(usize, bool)>> = all.iter().map(flat).collect();
    if 2 * flats.iter().flatten().filter(|flat| flat.1).count() > flats.iter().flatten().count() {
        for (outline, flat) in all.iter_mut().zip(flats) {
            outline.marks.drain(..flat.map_or(0, |flat| flat.0));
        }
    }
}
