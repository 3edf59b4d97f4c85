//! The lines that a hull shows of itself, named by the zones that they part.

use std::collections::BTreeMap;

use glam::DVec3;

use super::creases::{Crease, Creases};
use super::knuckles::{CORNER, SHORTEST};
use super::zones::{Zone, Zones};
use super::{Anatomy, Closure, RimKind, Shell};
use crate::model::GAP;
use crate::planar::{chain_by_key, polyline_length, polyline_of};

/// A line that runs less than this share of its length along x lies in a station, and crosses none.
const IN_A_STATION: f64 = 0.05;

/// A line on a hull's skin.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// What line it is.
    pub kind: LineKind,
    /// Whether the skin ends there.
    pub is_open: bool,
    /// Its points from one end to the other.
    pub points: Vec<DVec3>,
}

/// What a [`Line`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LineKind {
    /// The stem, keel or stern, where the skin ends or turns a corner on the centreplane.
    Profile,
    /// The top edge of the shell: open, or where it meets the deck.
    Sheer,
    /// The edge of a transom, or of an open end.
    Transom,
    /// A corner within the shell, such as a chine.
    Knuckle,
    /// The edge of the flat of side or of bottom, where it is no knuckle.
    Flat,
    /// A corner or an open edge of the deck, or of what stands on it.
    Deck,
    /// The edge of a hole in the shell, or of a gap that is too wide to bridge.
    Hole,
}

impl LineKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Profile,
        Self::Sheer,
        Self::Transom,
        Self::Knuckle,
        Self::Flat,
        Self::Deck,
        Self::Hole,
    ];

    /// One word for it, such as `sheer`.
    pub fn name(self) -> &'static str {
        ["profile", "sheer", "transom", "knuckle", "flat", "deck", "hole"][self as usize]
    }

    fn of_crease(crease: &Crease, [a, b]: [Zone; 2]) -> Option<Self> {
        if !crease.is_knuckle {
            return (a != b && a.is_shell() && b.is_shell()).then_some(Self::Flat);
        }
        Some(match (a.is_deck(), b.is_deck()) {
            _ if a == Zone::Transom || b == Zone::Transom => Self::Transom,
            (true, true) => Self::Deck,
            (false, false) => Self::Knuckle,
            _ => Self::Sheer,
        })
    }

    fn of_rim(rim: RimKind, zone: Zone) -> Self {
        match rim {
            _ if zone.is_deck() => Self::Deck,
            _ if zone == Zone::Transom => Self::Transom,
            RimKind::Deck => Self::Sheer,
            RimKind::End => Self::Transom,
            RimKind::Hole => Self::Hole,
            RimKind::Centreplane => Self::Profile,
        }
    }
}

impl Line {
    /// Its length.
    pub fn length(&self) -> f64 {
        polyline_length(&self.points)
    }

    /// Where it crosses or touches the station at `x`.
    pub(super) fn crossings(&self, x: f64) -> impl Iterator<Item = DVec3> {
        self.points.array_windows().filter_map(move |&[from, to]| {
            let (run, share) = ((to.x - from.x).abs(), (x - from.x) / (to.x - from.x));
            (run > IN_A_STATION * from.distance(to) && (0.0..=1.0).contains(&share))
                .then(|| from.lerp(to, share))
        })
    }
}

pub(super) fn trace(
    anatomy: Anatomy<'_>,
    shell: &Shell,
    closure: &Closure,
    Creases(creases): &Creases,
    zones: &Zones,
) -> Vec<Line> {
    let (bounds, vertices) = (anatomy.hull.bounds(), shell.skin.vertices());
    // A half hull may stop a little short of the centreplane.
    let short_by = if shell.is_half { bounds.min.y.abs().min(bounds.max.y.abs()) } else { 0.0 };
    let (centreplane, slack) = (anatomy.centreplane(), short_by + GAP * bounds.size());
    let is_central = |end: &u32| (vertices[*end as usize].y - centreplane).abs() <= slack;
    let corners = creases.iter().filter_map(|crease| {
        let kind = LineKind::of_crease(
            crease,
            crease.triangles.map(|triangle| zones.of[triangle as usize]),
        )?;
        Some((kind, false, crease.ends))
    });
    let rims = closure.rims.iter().map(|rim| {
        (
            LineKind::of_rim(rim.kind, zones.of[rim.edge.triangle as usize]),
            true,
            [rim.edge.from, rim.edge.to],
        )
    });
    let mut pieces: BTreeMap<(LineKind, bool), Vec<[u32; 2]>> = BTreeMap::new();
    for (kind, is_open, ends) in corners.chain(rims) {
        let kind = if ends.iter().all(is_central) && kind != LineKind::Flat {
            LineKind::Profile
        } else {
            kind
        };
        pieces.entry((kind, is_open)).or_default().push(ends);
    }
    let mut lines = Vec::new();
    for ((kind, is_open), pieces) in pieces {
        for chain in chain_by_key(&pieces, false) {
            let side =
                |link: &crate::planar::Link| link.ends(&pieces).map(|end| vertices[end as usize]);
            let mut sides: Vec<[DVec3; 2]> = chain.links.iter().map(side).collect();
            // Or the chines of the two sides would be one line, by way of the stem.
            let runs_on = |[a, b]: &[DVec3; 2], [c, d]: &[DVec3; 2]| {
                kind != LineKind::Knuckle || (b - a).angle_between(d - c) < CORNER.to_radians()
            };
            let corner = sides.array_windows().position(|[a, b]| !runs_on(a, b));
            sides.rotate_left(corner.filter(|_| chain.is_closed).map_or(0, |before| before + 1));
            lines.extend(sides.chunk_by(runs_on).map(|run| Line {
                kind,
                is_open,
                points: polyline_of(run.iter().copied()),
            }));
        }
    }
    lines.retain(|line| line.is_open || line.length() > SHORTEST * bounds.size());
    lines
}
