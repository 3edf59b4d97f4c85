//! The inside of the plating at one station, with the corners and the bevels along it.

use glam::{DVec2, dvec2};

use super::Loft;
use super::profile::Profile;
use crate::hull::{Bow, Inset, LineKind};
use crate::planar::{Ring, corner_near, perimeter, point_along, raw_offset, sides};

/// The bevel is written this many times round a frame, if the lettering leaves room.
const BEVELS: f64 = 16.0;
/// The least distance between two bevels, in heights of the lettering.
const BEVEL_SPACING: f64 = 8.0;

/// What is known along the inside of the plating at one station, as seen from aft.
#[derive(Default)]
pub(super) struct Edge {
    /// The outlines as they were offset, loops and all.
    pub(super) rings: Vec<Ring>,
    /// The ends of each deck line.
    pub(super) decks: Vec<[DVec2; 2]>,
    pub(super) corners: Vec<Corner>,
    /// Places, the way in from each, and the bevel there.
    pub(super) bevels: Vec<(DVec2, DVec2, f64)>,
    pub(super) max_bevel: f64,
    /// The middle of each stringer, on the outside of the plating.
    pub(super) stringers: Vec<DVec2>,
    /// The z of the backbone's foot and top.
    pub(super) backbone: Option<[f64; 2]>,
}

/// Where a knuckle, or the edge of the hull's own deck, crosses a frame.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) kind: LineKind,
    pub(super) place: DVec2,
    /// The way in from it.
    pub(super) way: DVec2,
    pub(super) is_convex: bool,
}

impl Edge {
    pub(super) fn new(loft: &Loft<'_>, profiles: &[Profile], x: f64) -> Self {
        let seats = loft.stringers.iter().flatten().filter(|at| at.point.x == x);
        let stringers =
            seats.flat_map(|at| [1.0, -1.0].map(|side| dvec2(side * at.point.y, at.point.z)));
        let backbone = loft.backbone.as_ref().and_then(|backbone| backbone.at(x));
        let mut edge = Self { stringers: stringers.collect(), backbone, ..Self::default() };
        for profile in profiles {
            let insets = profile.insets(&loft.probe, x, loft.options.plating);
            edge.add_ring(profile, &insets, loft.bow);
            edge.add_corners(profile, &insets, loft, x);
            edge.add_bevels(profile, &insets, loft.bow, loft.scale.lettering);
        }
        edge
    }

    fn add_ring(&mut self, profile: &Profile, insets: &[[Inset; 2]], bow: Bow) {
        let seen = |point: DVec2| from_aft(point, bow);
        let distances: Vec<[f64; 2]> =
            insets.iter().map(|ends| ends.map(|inset| -inset.distance)).collect();
        let mut ring: Ring =
            raw_offset(&profile.corners, &distances).into_iter().map(seen).collect();
        if bow == Bow::PositiveX {
            ring.reverse();
        }
        self.rings.push(ring);
        let deck = profile.deck().and_then(|deck| sides(&profile.corners).nth(deck));
        self.decks.extend(deck.map(|ends| ends.map(seen)));
    }

    fn add_corners(&mut self, profile: &Profile, insets: &[[Inset; 2]], loft: &Loft<'_>, x: f64) {
        let all: Vec<[DVec2; 2]> = sides(&profile.corners).collect();
        let inward = |index: usize| (all[index][1] - all[index][0]).perp().normalize_or_zero();
        for (at, kind) in corners(loft, profile, x) {
            let before = inward((at + all.len() - 1) % all.len());
            let way = (before + inward(at)).normalize_or(before);
            let place = all[at][0] + way * insets[at][0].distance / way.dot(before).max(0.2);
            let is_convex = before.perp_dot(inward(at)) > 0.0;
            let [place, way] = [place, way].map(|own| from_aft(own, loft.bow));
            self.corners.push(Corner { kind, place, way, is_convex });
        }
    }

    fn add_bevels(&mut self, profile: &Profile, insets: &[[Inset; 2]], bow: Bow, lettering: f64) {
        let bevel = |inset: Inset| inset.bevel_sine.asin().to_degrees() * bow.sign();
        let sizes = insets.iter().flatten().map(|&inset| bevel(inset).abs());
        self.max_bevel = sizes.fold(self.max_bevel, f64::max);

        // From the lowest point both ways, so that the two sides are marked alike.
        let all: Vec<[DVec2; 2]> = sides(&profile.corners).collect();
        let depth = |at: &usize| all[*at][0].y + 1e-6 * all[*at][0].x.abs();
        let lowest = (0..all.len()).min_by(|a, b| depth(a).total_cmp(&depth(b))).unwrap_or(0);
        let line = [&profile.corners[lowest..], &profile.corners[..=lowest]].concat();
        let length = perimeter(&profile.corners);
        let count = (length / (length / BEVELS).max(BEVEL_SPACING * lettering)).round().max(2.0);
        let shares = (0..count as usize).map(|step| (step as f64 + 0.5) / count);
        for (place, way) in shares.filter_map(|share| point_along(&line, share)) {
            let Some(at) = side_through(&all, place).filter(|&at| profile.is_skin[at]) else {
                continue;
            };
            let share = place.distance(all[at][0]) / all[at][0].distance(all[at][1]);
            let [from, to] = insets[at].map(bevel);
            let inside = from_aft(place + way.perp() * insets[at][0].distance, bow);
            self.bevels.push((inside, from_aft(way.perp(), bow), from + (to - from) * share));
        }
    }
}

/// A (y, z) as it is seen from aft.
fn from_aft(point: DVec2, bow: Bow) -> DVec2 {
    dvec2(-point.x * bow.sign(), point.y)
}

/// The index of the side that a place lies on.
fn side_through(sides: &[[DVec2; 2]], place: DVec2) -> Option<usize> {
    let detour = |&at: &usize| {
        let [from, to] = sides[at];
        place.distance(from) + place.distance(to) - from.distance(to)
    };
    (0..sides.len()).min_by(|a, b| detour(a).total_cmp(&detour(b)))
}

/// The corners of a profile at which the hull's knuckles and its sheer cross it, in order.
fn corners(loft: &Loft<'_>, profile: &Profile, x: f64) -> Vec<(usize, LineKind)> {
    let count = profile.corners.len();
    let ring = [&profile.corners[count - 1..], &profile.corners, &profile.corners[..1]].concat();
    let reach = loft.anatomy.shell().reach + loft.scale.fine.metres();
    let mut corners = Vec::new();
    for kind in [LineKind::Knuckle, LineKind::Sheer] {
        let crossings = loft.anatomy.corners_at(kind, x).into_iter();
        corners.extend(crossings.filter_map(|at| Some((corner_near(&ring, at, reach)? - 1, kind))));
    }
    corners.sort_unstable();
    corners.dedup_by_key(|corner| corner.0);
    corners
}
