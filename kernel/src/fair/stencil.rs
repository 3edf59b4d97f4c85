//! The offsets round one offset, and how rough they are.
//!
//! Roughness is measured by divided differences along the station, along the hull, and across both.
//! Each is scaled so that unit noise in the offsets gives it unit variance.

use glam::{DVec2, dvec2};

use crate::model::{Offset, OffsetKind, Station};

/// How many neighbours a stencil reaches to on each side.
pub(super) const REACH: usize = 4;
const WIDTH: usize = 2 * REACH + 1;

/// Values by station, then by level. The offset in question is in the middle.
pub(super) struct Stencil {
    values: [[Option<f64>; WIDTH]; WIDTH],
    xs: [f64; WIDTH],
    levels: [f64; WIDTH],
}

/// One divided difference, and what a unit change in the middle offset adds to it.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub(super) value: f64,
    pub(super) share: f64,
}

impl Stencil {
    /// The stencil of an offset's height, or else of its half-breadth. Other stations are read at
    /// the levels of its neighbours on its own.
    pub(super) fn around(
        stations: &[Station],
        station: usize,
        index: usize,
        is_height: bool,
    ) -> Self {
        let own = &stations[station].offsets;
        let centre = &own[index];
        let mut stencil =
            Self { values: [[None; WIDTH]; WIDTH], xs: [0.0; WIDTH], levels: [0.0; WIDTH] };
        let mut line = [None; WIDTH];
        line[REACH] = Some(graph(centre, is_height));
        let is_on_a_line = is_on_a_line(centre);
        if !is_on_a_line {
            neighbours(
                own[index + 1..].iter(),
                centre,
                is_height,
                1.0,
                line[REACH + 1..].iter_mut(),
            );
            neighbours(
                own[..index].iter().rev(),
                centre,
                is_height,
                -1.0,
                line[..REACH].iter_mut().rev(),
            );
        }
        // Breadth grows as the root of the height above a flat or round bottom.
        let foot = own
            .iter()
            .filter(|offset| is_hull(offset) || offset.kind == OffsetKind::Keel)
            .map(|offset| offset.z)
            .fold(centre.z, f64::min);
        for (slot, point) in line.iter().enumerate() {
            let Some(point) = point else { continue };
            stencil.levels[slot] =
                if is_height { point.x } else { (point.x - foot).max(0.0).sqrt() };
            stencil.values[REACH][slot] = Some(point.y);
        }
        let rank =
            own[..index].iter().filter(|other| is_on_a_line && other.kind == centre.kind).count();
        for column in 0..WIDTH {
            let Some(other) = (station + column).checked_sub(REACH).and_then(|at| stations.get(at))
            else {
                continue;
            };
            stencil.xs[column] = other.x;
            if is_on_a_line {
                let twin = other.offsets.iter().filter(|other| other.kind == centre.kind).nth(rank);
                stencil.values[column][REACH] = twin.map(|twin| graph(twin, is_height).y);
            } else if column != REACH {
                stencil.values[column] = read_off(&other.offsets, &line, is_height);
                if centre.kind != OffsetKind::Free {
                    let [own, other] =
                        [own, &other.offsets].map(|offsets| knuckles(offsets, is_height));
                    keep_to_panel(&mut stencil.values[column], &line, &own, &other);
                }
            }
        }
        stencil
    }

    /// Every difference of these orders, along the hull and along the station, that the middle
    /// offset takes part in.
    pub(super) fn differences(&self, [along, round]: [usize; 2]) -> Vec<Difference> {
        let windows = |order: usize, places: &[f64; WIDTH]| -> Vec<(usize, [f64; REACH + 1])> {
            (REACH - order..=REACH)
                .map(|first| (first, coefficients(&places[first..=first + order])))
                .collect()
        };
        let (columns, rows) = (windows(along, &self.xs), windows(round, &self.levels));
        let one = |(left, across): &(usize, [f64; REACH + 1]),
                   (low, up): &(usize, [f64; REACH + 1])| {
            let mut value = 0.0;
            for (column, a) in self.values[*left..=left + along].iter().zip(across) {
                for (entry, b) in column[*low..=low + round].iter().zip(up) {
                    value += a * b * (*entry)?;
                }
            }
            value
                .is_finite()
                .then(|| Difference { value, share: across[REACH - left] * up[REACH - low] })
        };
        columns
            .iter()
            .flat_map(|column| rows.iter().filter_map(move |row| one(column, row)))
            .collect()
    }
}

/// The weights of a divided difference, scaled to unit length.
fn coefficients(places: &[f64]) -> [f64; REACH + 1] {
    let mut weights = [0.0; REACH + 1];
    for (index, place) in places.iter().enumerate() {
        let others = places.iter().enumerate().filter(|other| other.0 != index);
        weights[index] = others.map(|(_, other)| place - other).product::<f64>().recip();
    }
    let length = weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
    weights.map(|weight| weight / length)
}

pub(super) fn is_hull(offset: &Offset) -> bool {
    offset.kind != OffsetKind::Outside && offset.y > 0.0
}

/// Whether both coordinates were measured, on a line that runs fore and aft.
pub(super) fn is_on_a_line(offset: &Offset) -> bool {
    matches!(offset.kind, OffsetKind::Keel | OffsetKind::Knuckle | OffsetKind::Sheer)
}

/// The levels of a station's knuckles.
fn knuckles(offsets: &[Offset], is_height: bool) -> Vec<f64> {
    let corners = offsets.iter().filter(|offset| offset.kind == OffsetKind::Knuckle);
    corners.map(|corner| graph(corner, is_height).x).collect()
}

/// Forgets the values that lie on another panel than the middle offset, since a waterline has a
/// corner where it crosses a knuckle.
fn keep_to_panel(values: &mut [Option<f64>], line: &[Option<DVec2>], own: &[f64], other: &[f64]) {
    let panel =
        |knuckles: &[f64], level: f64| knuckles.iter().filter(|&&knuckle| knuckle < level).count();
    for (value, point) in values.iter_mut().zip(line) {
        if point.is_some_and(|point| {
            own.len() != other.len() || panel(own, point.x) != panel(other, point.x)
        }) {
            *value = None;
        }
    }
}

/// The offset as (level, value).
fn graph(offset: &Offset, is_height: bool) -> DVec2 {
    if is_height { dvec2(offset.y, offset.z) } else { dvec2(offset.z, offset.y) }
}

/// Fills the slots with the next offsets, for as long as the station runs on one way without a corner.
fn neighbours<'a>(
    offsets: impl Iterator<Item = &'a Offset>,
    centre: &Offset,
    is_height: bool,
    sense: f64,
    slots: impl Iterator<Item = &'a mut Option<DVec2>>,
) {
    let is_alike = |offset: &&Offset| {
        offset.kind == centre.kind
            || !matches!(offset.kind, OffsetKind::Waterline | OffsetKind::Buttock)
    };
    let mut last = graph(centre, is_height).x;
    for (offset, slot) in offsets.filter(is_alike).zip(slots) {
        let point = graph(offset, is_height);
        if !is_hull(offset)
            || (point.x - last) * sense <= 0.0
            || is_height && offset.kind == OffsetKind::Sheer
        {
            return;
        }
        (*slot, last) = (Some(point), point.x);
        if offset.kind == OffsetKind::Knuckle {
            return;
        }
    }
}

/// A station's values at given levels: its own offsets there, or else a cubic through the nearest
/// four. Among waterlines and buttocks, only what the table gives is used.
fn read_off(
    offsets: &[Offset],
    line: &[Option<DVec2>; WIDTH],
    is_height: bool,
) -> [Option<f64>; WIDTH] {
    let is_grid = offsets.first().is_some_and(|first| first.kind != OffsetKind::Free)
        || offsets.get(1).is_some_and(|second| second.kind != OffsetKind::Free);
    let mut from = 0;
    line.map(|point| {
        let level = point?.x;
        let reaches = |offset: &Offset| is_hull(offset) && graph(offset, is_height).x >= level;
        if is_grid {
            let is_there = |offset: &&Offset| {
                is_hull(offset)
                    && graph(offset, is_height).x == level
                    && (offset.kind == OffsetKind::Buttock) == is_height
            };
            return offsets.iter().find(is_there).map(|offset| graph(offset, is_height).y);
        }
        from += offsets[from..].iter().position(reaches)?;
        if graph(&offsets[from], is_height).x == level {
            return Some(graph(&offsets[from], is_height).y);
        }
        let near =
            offsets.get(from.checked_sub(2)?..from + 2).filter(|near| near.iter().all(is_hull))?;
        let near: [DVec2; 4] = std::array::from_fn(|index| graph(&near[index], is_height));
        let term = |point: &DVec2| {
            let others = near.iter().filter(|other| other.x != point.x);
            point.y * others.map(|other| (level - other.x) / (point.x - other.x)).product::<f64>()
        };
        near.windows(2).all(|pair| pair[1].x > pair[0].x).then(|| near.iter().map(term).sum())
    })
}
