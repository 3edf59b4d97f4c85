//! Where the waterlines and the sheer of a hull end.
//!
//! Each is found by halving the gap between a station that has the line and one that has not. So the
//! endings agree with the stations, whatever has been left out of those or taken off for plating.

use glam::{DVec3, dvec3};

use super::FairError;
use super::ends::STEEP;
use super::half_sections::Pieces;
use super::sheer::LEAST_FALL;
use crate::Bounds;
use crate::planar::zero_crossing;

/// How often each gap is halved.
const HALVINGS: i32 = 16;
/// The breadth of a line is taken at these shares of the length from its end.
const INSETS: [f64; 2] = [5e-5, 8e-4];
/// It ends square if the first breadth is this share of the second. At a round end it is a quarter.
const SQUARE: f64 = 0.6;

/// The search for one ending.
struct Search {
    line: Line,
    /// The outermost point found on the line, and an x beyond it.
    inner: DVec3,
    outer: f64,
    /// -1 or 1: the way out of the hull along x.
    outward: f64,
}

#[derive(Clone, Copy)]
enum Line {
    Waterline(f64),
    /// The sheer that has this point, on a hull of this depth.
    Sheer(DVec3, f64),
}

impl Line {
    fn on(self, x: f64, pieces: &Pieces) -> Option<DVec3> {
        match self {
            Self::Waterline(z) => {
                let sides = pieces.iter().flat_map(|piece| piece.array_windows());
                let crossing = sides.filter(|[a, b]| (a.y - z) * (b.y - z) <= 0.0 && a.y != b.y);
                let breadths = crossing.map(|&[a, b]| zero_crossing([a, b], [a.y - z, b.y - z]).x);
                Some(dvec3(x, breadths.reduce(f64::max)?, z))
            }
            // A top that has fallen away is on a bulb, or on a reverse stem or transom.
            Self::Sheer(known, depth) => {
                let top = pieces.last()?.last()?;
                let lowest = known.z - 0.01 * depth - 0.15 * (x - known.x).abs();
                (top.y > lowest).then_some(dvec3(x, top.x, top.y))
            }
        }
    }
}

/// The endings of these waterlines and of the sheer. `stations` are at `xs`, and `cut` gives more.
pub(super) fn find(
    xs: &[f64],
    stations: &[Pieces],
    waterlines: &[f64],
    bounds: Bounds,
    cut: impl Fn(&[f64]) -> Result<Vec<Pieces>, FairError>,
) -> Result<Vec<DVec3>, FairError> {
    let mut searches = Vec::new();
    for (way, end) in [(-1.0, bounds.min.x), (1.0, bounds.max.x)] {
        let mut outward: Vec<(f64, &Pieces)> = xs.iter().copied().zip(stations).collect();
        if way < 0.0 {
            outward.reverse();
        }
        let sheer = last_on_sheer(&outward, bounds.extent().z)
            .map(|top| Line::Sheer(top, bounds.extent().z));
        for line in waterlines.iter().map(|&z| Line::Waterline(z)).chain(sheer) {
            let mut found = outward
                .iter()
                .enumerate()
                .filter_map(|(at, own)| Some((at, line.on(own.0, own.1)?)));
            searches.extend(found.next_back().map(|(at, inner)| {
                let next = outward.get(at + 1).map_or(end, |next| next.0);
                Search { line, inner, outer: next.clamp(bounds.min.x, bounds.max.x), outward: way }
            }));
        }
    }
    for _ in 0..HALVINGS {
        // Lines that end in one gap share its station.
        let middle = |own: &Search| own.inner.x.midpoint(own.outer);
        let mut middles: Vec<f64> = searches.iter().map(middle).collect();
        middles.sort_by(f64::total_cmp);
        middles.dedup();
        let stations = cut(&middles)?;
        for search in &mut searches {
            let x = middle(search);
            match search.line.on(x, &stations[middles.partition_point(|&other| other < x)]) {
                Some(point) => search.inner = point,
                None => search.outer = x,
            }
        }
    }
    let inside = |inset: f64| {
        let place = |own: &Search| own.outer - own.outward * inset * bounds.extent().x;
        cut(&searches.iter().map(place).collect::<Vec<_>>())
    };
    let ending = |((search, near), far): ((&Search, Pieces), Pieces)| {
        let [y, further] =
            [&near, &far].map(|pieces| search.line.on(search.outer, pieces).map_or(0.0, |at| at.y));
        let is_square = y > (SQUARE * further).max(1e-3 * bounds.extent().y);
        let y =
            if is_square { y - (further - y) * INSETS[0] / (INSETS[1] - INSETS[0]) } else { 0.0 };
        // A waterline that rises out of the sheer has no ending.
        let top = near.last().and_then(|piece| piece.last()).map_or(f64::MAX, |top| top.y);
        let is_at_sheer = matches!(search.line, Line::Waterline(z) if is_square && top - z < 2e-3 * bounds.extent().z);
        (!is_at_sheer).then_some(dvec3(search.outer, y, search.inner.z))
    };
    Ok(searches.iter().zip(inside(INSETS[0])?).zip(inside(INSETS[1])?).filter_map(ending).collect())
}

/// The top of the outermost station before the tops fall away.
fn last_on_sheer(outward: &[(f64, &Pieces)], depth: f64) -> Option<DVec3> {
    let top =
        |(x, pieces): &(f64, &Pieces)| pieces.last()?.last().map(|top| dvec3(*x, top.x, top.y));
    let tops: Vec<DVec3> = outward.iter().filter_map(top).collect();
    let last = *tops.last()?;
    let falls_to_the_end =
        |own: &&DVec3| own.z - last.z > LEAST_FALL * depth + STEEP * (own.x - last.x).abs();
    let highest =
        tops[tops.len() / 2..].iter().filter(falls_to_the_end).max_by(|a, b| a.z.total_cmp(&b.z));
    Some(highest.copied().unwrap_or(last))
}
