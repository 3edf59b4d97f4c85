//! The rules for a deck, a transom and a flat.
//!
//! A deck is skin that faces up, and a transom is skin that faces along the hull near one end. Each
//! is bounded by knuckles, which sets it apart from the top of a bulb and from a bluff bow.

use std::sync::OnceLock;

use glam::DVec3;

use super::creases::{Crease, Creases};
use super::{Shell, once};
use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::hull::Hull;
use crate::mesh::{Mesh, area_vector, distance_to_triangle};
use crate::numerics::DisjointSets;

/// Skin faces along an axis if it is nearer to that than to the plane across it: the cosine of 45°.
const FACING: f64 = 0.7;
/// An end of the hull is beyond this share of its length from amidships. That leaves room for a
/// raked transom, and leaves out a step in the bottom.
const NEAR_AN_END: f64 = 0.35;
/// What faces up below this share of the depth is the top of a keel or a bulb.
const LOWEST_DECK: f64 = 0.3;
/// Narrower than this share of the hull, an end is a stem, and a level strip is a rail or a bar keel.
const NARROW: f64 = 0.1;
/// A strip is on top if nothing beside it is higher by this share of the depth, as with camber.
const ON_TOP: f64 = 0.02;
/// A flat lies within this share of the hull's size of its plane. That allows for single precision, and
/// leaves out the crown of a side that is only nearly flat.
const FLAT: f64 = 3e-6;
/// The skin may stand out beyond a flat by this share of the hull's breadth or depth.
const OVERSHOOT: f64 = 0.01;
/// A surface that overshoots its flat also ripples within it, by up to this share of the overshoot.
const RIPPLE: f64 = 0.25;
/// The hull's height is kept for this many slices of its length.
const SLICES: usize = 128;

/// A part of a hull's skin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Zone {
    /// The bottom and the sides, apart from their flats.
    Shell,
    /// The level bottom at the keel's height.
    FlatOfBottom,
    /// The upright side at the greatest breadth.
    FlatOfSide,
    /// A square end: a transom, or the bow of a pram.
    Transom,
    /// A deck.
    Deck,
    /// What meets only the deck, as the sides of a cabin or a cockpit do.
    DeckStructure,
}

impl Zone {
    pub(crate) fn is_deck(self) -> bool {
        matches!(self, Self::Deck | Self::DeckStructure)
    }

    pub(super) fn is_shell(self) -> bool {
        matches!(self, Self::Shell | Self::FlatOfBottom | Self::FlatOfSide)
    }
}

/// Whether skin with this outward unit normal faces up as a deck does.
pub(crate) fn faces_up(normal: DVec3) -> bool {
    normal.z > FACING
}

pub(super) fn faces_along(normal: DVec3) -> bool {
    normal.x.abs() > FACING
}

/// Whether an end of this breadth is a transom and not a stem, on a hull of that breadth.
pub(crate) fn is_transom_wide(breadth: f64, of_hull: f64) -> bool {
    breadth > NARROW * of_hull
}

pub(super) fn is_near_an_end(x: f64, hull: Bounds) -> bool {
    (x - hull.centre().x).abs() > NEAR_AN_END * hull.extent().x
}

/// The zone of each triangle of the skin.
pub(super) struct Zones {
    pub(super) of: Vec<Zone>,
    /// Over every triangle, and over those that are not shell.
    tree: OnceLock<BoxTree>,
    others: OnceLock<BoxTree>,
}

impl Zones {
    /// For a hull whose keel is at the height `keel`.
    pub(super) fn new(hull: &Hull, shell: &Shell, Creases(creases): &Creases, keel: f64) -> Self {
        let skin = &shell.skin;
        let normals: Vec<DVec3> =
            skin.corners().map(|corners| area_vector(corners).normalize_or_zero()).collect();
        let mut of = named(hull, shell);
        let finder = Finder {
            skin,
            creases,
            bounds: hull.bounds(),
            tops: tops(skin, hull.bounds()),
            is_half: hull.is_half(),
        };
        // Whole smooth regions first. Then what faces the right way within the rest, since a deck may
        // be rounded into the side for part of its length.
        for is_by_facing in [false, true] {
            let facing = |triangle: usize| {
                is_by_facing.then(|| [faces_up, faces_along].map(|test| test(normals[triangle])))
            };
            let regions = finder.regions(|[a, b], crease| {
                !crease.is_knuckle && of[a] == of[b] && facing(a) == facing(b)
            });
            regions.assign(&mut of, |region| finder.deck_or_transom(region));
        }
        finder.find_deck_structures(&mut of, shell.reach);
        finder.find_flats(&mut of, keel, FLAT * hull.bounds().size());
        Self { of, tree: OnceLock::new(), others: OnceLock::new() }
    }

    pub(super) fn area(&self, shell: &Shell, zone: Zone) -> f64 {
        let own = shell.skin.corners().zip(&self.of).filter(|(_, own)| **own == zone);
        own.fold(0.0, |sum, (corners, _)| sum + area_vector(corners).length())
    }

    /// The deck, deck structure or transom that a point is clearly on, or else [`Zone::Shell`].
    pub(super) fn at(&self, shell: &Shell, point: DVec3, tolerance: f64) -> Zone {
        let others = once(&self.others, || {
            let others = shell.skin.corners().zip(&self.of).filter(|(_, zone)| !zone.is_shell());
            BoxTree::of(others.map(|(corners, _)| corners))
        });
        let near = Bounds::around(point, shell.reach + tolerance);
        if !others.search(|_, bounds| bounds.overlaps(near), |_| true) {
            return Zone::Shell;
        }
        let tree = once(&self.tree, || BoxTree::of(shell.skin.corners()));
        let (mut nearest, margin) = ((f64::INFINITY, Zone::Shell), shell.sag + tolerance);
        tree.near(near, |triangle| {
            let distance = distance_to_triangle(point, shell.skin.triangle(triangle));
            let found = match self.of[triangle] {
                zone if zone.is_shell() => (distance, Zone::Shell),
                // The top edge of a transom goes with the deck.
                Zone::Transom => (distance + 2.0 * margin, Zone::Transom),
                zone => (distance + margin, zone),
            };
            nearest = if found.0 < nearest.0 { found } else { nearest };
        });
        nearest.1
    }
}

/// The zones that the names of the faces and meshes give, as those of a faired or developed hull do.
fn named(hull: &Hull, shell: &Shell) -> Vec<Zone> {
    let model = hull.model();
    let labels = model
        .faces
        .iter()
        .map(|face| &face.label)
        .chain(model.meshes.iter().map(|mesh| &mesh.label));
    let zones = labels.map(|label| match label.name.trim().to_lowercase().as_str() {
        "deck" => Zone::Deck,
        "transom" | "bow transom" => Zone::Transom,
        _ => Zone::Shell,
    });
    let zones: Vec<Zone> = zones.collect();
    shell.sources.iter().map(|&source| zones[shell.part_of(source as usize)]).collect()
}

fn slice(x: f64, hull: Bounds) -> usize {
    (((x - hull.min.x) / hull.extent().x * SLICES as f64) as usize).min(SLICES - 1)
}

/// The greatest z of the skin's edges in each slice.
fn tops(skin: &Mesh, hull: Bounds) -> Vec<f64> {
    let mut tops = vec![hull.min.z; SLICES];
    for [from, to] in skin.corners().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]) {
        let [from, to] = if from.x <= to.x { [from, to] } else { [to, from] };
        let (first, last) = (slice(from.x, hull), slice(to.x, hull));
        for (step, top) in tops[first..=last].iter_mut().enumerate() {
            *top = top.max(from.lerp(to, step as f64 / (last - first).max(1) as f64).z);
        }
    }
    tops
}

/// Connected triangles of the skin.
#[derive(Clone, Copy)]
struct Region {
    area: f64,
    /// The means by area of the outward normal and of the position.
    normal: DVec3,
    centre: DVec3,
    /// The mean by area of how far the hull stands above it.
    headroom: f64,
    bounds: Bounds,
    /// How much more of its boundary with other skin is knuckle than is not.
    sharp_boundary: f64,
}

impl Region {
    fn mean_width(&self) -> f64 {
        self.area / self.bounds.size()
    }
}

struct Regions {
    all: Vec<Region>,
    /// The region of each triangle.
    of: Vec<usize>,
}

impl Regions {
    /// Gives the shell in each region the zone that `zone` finds for that region.
    fn assign(&self, zones: &mut [Zone], zone: impl Fn(&Region) -> Zone) {
        let found: Vec<Zone> = self.all.iter().map(zone).collect();
        for (own, &region) in zones.iter_mut().zip(&self.of).filter(|(own, _)| **own == Zone::Shell)
        {
            *own = found[region];
        }
    }
}

struct Finder<'a> {
    skin: &'a Mesh,
    creases: &'a [Crease],
    bounds: Bounds,
    tops: Vec<f64>,
    is_half: bool,
}

impl Finder<'_> {
    /// The regions whose triangles can be reached from each other across creases that `joins` allows.
    fn regions(&self, joins: impl Fn([usize; 2], &Crease) -> bool) -> Regions {
        let pair = |crease: &Crease| crease.triangles.map(|triangle| triangle as usize);
        let mut sets = DisjointSets::new(self.skin.triangles().len());
        self.creases
            .iter()
            .filter(|crease| joins(pair(crease), crease))
            .for_each(|crease| sets.join(pair(crease)));
        let (of, mut all) = (sets.numbered(), Vec::new());
        for (corners @ [a, b, c], &number) in self.skin.corners().zip(&of) {
            let (facing, centre) = (area_vector(corners), (a + b + c) / 3.0);
            let bounds = Bounds::of_triangle(corners);
            if number == all.len() {
                let (area, normal, centre, headroom, sharp_boundary) = Default::default();
                all.push(Region { area, normal, centre, headroom, bounds, sharp_boundary });
            }
            let (region, area) = (&mut all[number], facing.length());
            region.area += area;
            region.normal += facing;
            region.centre += centre * area;
            region.headroom += (self.tops[slice(centre.x, self.bounds)] - centre.z) * area;
            region.bounds = region.bounds.union(bounds);
        }
        for region in all.iter_mut().filter(|region| region.area > 0.0) {
            region.normal /= region.area;
            region.centre /= region.area;
            region.headroom /= region.area;
        }
        for crease in self.creases {
            let [a, b] = pair(crease).map(|triangle| of[triangle]);
            for region in [a, b].into_iter().filter(|_| a != b) {
                all[region].sharp_boundary +=
                    crease.length(self.skin) * if crease.is_knuckle { 1.0 } else { -1.0 };
            }
        }
        Regions { all, of }
    }

    fn half_breadth(&self) -> f64 {
        self.bounds.extent().y / if self.is_half { 1.0 } else { 2.0 }
    }

    fn deck_or_transom(&self, region: &Region) -> Zone {
        let (hull, depth) = (self.bounds, self.bounds.extent().z);
        let is_rail =
            region.mean_width() < NARROW * self.half_breadth() && region.headroom > ON_TOP * depth;
        let is_deck = faces_up(region.normal)
            && region.centre.z > hull.min.z + LOWEST_DECK * depth
            && !is_rail;
        let is_transom = faces_along(region.normal)
            && is_near_an_end(region.centre.x, hull)
            && region.normal.x * (region.centre.x - hull.centre().x) > 0.0
            && is_transom_wide(region.bounds.extent().y, hull.extent().y);
        match (region.sharp_boundary >= 0.0, is_deck, is_transom) {
            (true, true, _) => Zone::Deck,
            (true, _, true) => Zone::Transom,
            _ => Zone::Shell,
        }
    }

    /// Skin that the deck cuts off from the rest, and that reaches no lower than the deck beside it.
    fn find_deck_structures(&self, zones: &mut [Zone], slack: f64) {
        if !zones.contains(&Zone::Deck) {
            return;
        }
        let regions = self.regions(|[a, b], _| zones[a].is_deck() == zones[b].is_deck());
        let mut lowest_deck = vec![f64::INFINITY; regions.all.len()];
        for crease in self.creases {
            let ([a, b], [from, to]) =
                (crease.triangles.map(|triangle| triangle as usize), crease.points(self.skin));
            if zones[a].is_deck() != zones[b].is_deck() {
                let lowest = &mut lowest_deck[regions.of[if zones[a].is_deck() { b } else { a }]];
                *lowest = lowest.min(from.z).min(to.z);
            }
        }
        for (zone, &region) in zones.iter_mut().zip(&regions.of) {
            if regions.all[region].bounds.min.z > lowest_deck[region] - slack {
                *zone = Zone::DeckStructure;
            }
        }
    }

    /// The level near `extreme`, along y or z, in which most of the skin lies, if enough of it does.
    /// A fitted bilge overshoots the flat beside it, so that is seldom at the hull's very bound.
    fn level_of_flat(&self, axis: usize, extreme: f64, slack: f64) -> Option<f64> {
        let extent = self.bounds.extent();
        let level_and_area = |corners @ [a, b, c]: [DVec3; 3]| {
            let (low, high) = (a.min(b).min(c)[axis], a.max(b).max(c)[axis]);
            (high - low <= slack && (low - extreme).abs() <= OVERSHOOT * extent[axis])
                .then(|| (low.midpoint(high), area_vector(corners).length()))
        };
        let mut level: Vec<(f64, f64)> = self.skin.corners().filter_map(level_and_area).collect();
        level.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut first, mut area, mut best) = (0, 0.0, None);
        let mut most = NARROW * extent.x * NARROW * extent[3 - axis];
        for &(last, own) in &level {
            area += own;
            while level[first].0 < last - slack {
                area -= level[first].1;
                first += 1;
            }
            if area > most {
                (most, best) = (area, Some(level[first].0.midpoint(last)));
            }
        }
        best
    }

    fn find_flats(&self, zones: &mut [Zone], keel: f64, slack: f64) {
        let (hull, depth) = (self.bounds, self.bounds.extent().z);
        // The inboard bound of a half hull is its centreplane.
        let outboard = if hull.centre().y > 0.0 { hull.max.y } else { hull.min.y };
        let sides = if self.is_half { [outboard; 2] } else { [hull.min.y, hull.max.y] };
        let planes = [(2, keel), (1, sides[0]), (1, sides[1])].map(|(axis, extreme)| {
            let level = self.level_of_flat(axis, extreme, slack).unwrap_or(extreme);
            (axis, level, slack.max(RIPPLE * (level - extreme).abs()))
        });
        let lies_in = |points: &[DVec3]| {
            planes.iter().position(|&(axis, level, slack)| {
                points.iter().all(|point| (point[axis] - level).abs() <= slack)
            })
        };
        let flats: Vec<Option<usize>> =
            self.skin.corners().map(|corners| lies_in(&corners)).collect();
        let regions = self.regions(|[a, b], _| flats[a] == flats[b]);
        regions.assign(zones, |region| match lies_in(&[region.bounds.min, region.bounds.max]) {
            Some(0) if region.mean_width() > NARROW * self.half_breadth() * 2.0 => {
                Zone::FlatOfBottom
            }
            Some(1..) if region.mean_width() > NARROW * depth => Zone::FlatOfSide,
            _ => Zone::Shell,
        });
    }
}
