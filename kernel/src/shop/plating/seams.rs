//! Finds where plates meet on the hull, measures each seam, and marks and drills both of its edges alike.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::blank::Blank;
use super::fit::Fit;
use super::{PlateOptions, Seam, Stitches};
use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::planar::{Chain, chain_by_distance, end_points, polyline_length, polyline_of};
use crate::shop::flatten::Patch;
use crate::shop::scale::Scale;
use crate::shop::{MarkKind, Part};

/// The cosine of the greatest angle between two edges that run together.
pub(super) const ALONGSIDE: f64 = 0.9;

/// A stretch along which an edge of one patch runs with an edge of a later one.
pub(super) struct Contact {
    pub(super) edges: [[usize; 2]; 2],
    /// The share of each edge at which the stretch begins and ends.
    shares: [[f64; 2]; 2],
    ends: [DVec3; 2],
}

/// The contacts of each pair of patches whose rims, which are given, meet for more than a corner.
pub(super) fn contacts(
    rims: &[(&Patch, &[[usize; 2]])],
    gap: f64,
) -> BTreeMap<[usize; 2], Vec<Contact>> {
    let mut edges = Vec::new();
    for (owner, (patch, rim)) in rims.iter().enumerate() {
        edges.extend(
            rim.iter().map(|&edge| (owner, edge, edge.map(|end| patch.vertices[end].point))),
        );
    }
    let boxes: Vec<Bounds> = edges.iter().filter_map(|edge| Bounds::of(edge.2)).collect();
    let (tree, mut found) = (BoxTree::new(&boxes), BTreeMap::<_, Vec<Contact>>::new());
    for (&(owner, edge, ends), bounds) in edges.iter().zip(&boxes) {
        tree.near(bounds.grown(gap), |index| {
            let (other, other_edge, other_ends) = edges[index];
            if let Some(shares) = (owner < other).then(|| overlap(ends, other_ends, gap)).flatten()
            {
                let ends = shares[0].map(|share| ends[0].lerp(ends[1], share));
                found.entry([owner, other]).or_default().push(Contact {
                    edges: [edge, other_edge],
                    shares,
                    ends,
                });
            }
        });
    }
    found.retain(|_, contacts| contacts.iter().map(Contact::length).sum::<f64>() > 5.0 * gap);
    found
}

/// Plates that both face outward run opposite ways along their seam. That tells the near edge of a
/// narrow plate from its far one.
fn overlap([a, b]: [DVec3; 2], [c, d]: [DVec3; 2], gap: f64) -> Option<[[f64; 2]; 2]> {
    if (b - a).try_normalize()?.dot((d - c).try_normalize()?) > -ALONGSIDE {
        return None;
    }
    let [at_c, at_d] = [c, d].map(|end| (end - a).dot(b - a) / a.distance_squared(b));
    let own = [at_d.max(0.0), at_c.min(1.0)];
    let other = own.map(|share| (share - at_c) / (at_d - at_c));
    let is_near = |k: usize| a.lerp(b, own[k]).distance(c.lerp(d, other[k])) <= gap;
    (own[0] < own[1] && is_near(0) && is_near(1)).then_some([own, other])
}

/// The lines on the hull that the contacts of two patches make up.
pub(super) fn runs(contacts: &[Contact], gap: f64) -> Vec<Vec<DVec3>> {
    let ends: Vec<[DVec3; 2]> = contacts.iter().map(|contact| contact.ends).collect();
    let line = |chain: Chain| polyline_of(chain.links.iter().map(|link| link.ends(&ends)));
    let chains = chain_by_distance(&ends, gap, |_| 0.0).into_iter();
    chains.map(line).filter(|line| polyline_length(line) > gap).collect()
}

/// Lines joined end to end, wherever the cosine of the turn between them is above the one given.
pub(super) fn joined(lines: Vec<Vec<DVec3>>, gap: f64, cosine: f64) -> Vec<Vec<DVec3>> {
    let ends: Vec<[DVec3; 2]> = lines.iter().map(|line| end_points(line)).collect();
    let mut all: Vec<Vec<DVec3>> = Vec::new();
    for chain in chain_by_distance(&ends, gap, |_| 0.0) {
        let mut heading: Option<DVec3> = None;
        for link in chain.links {
            let mut line = lines[link.piece].clone();
            if link.is_reversed {
                line.reverse();
            }
            let way = (line[line.len() - 1] - line[0]).normalize_or_zero();
            match all.last_mut().filter(|_| heading.is_some_and(|before| before.dot(way) > cosine))
            {
                Some(last) => last.extend(&line[1..]),
                None => all.push(line),
            }
            heading = Some(way);
        }
    }
    all
}

impl Contact {
    fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    /// Where the stretch begins and ends on one of its two blanks.
    fn on_flat(&self, side: usize, blank: &Blank) -> [DVec2; 2] {
        let [from, to] = self.edges[side].map(|end| blank.flat[end]);
        self.shares[side].map(|share| from.lerp(to, share))
    }
}

/// A place on a plate's cut edge, the way in from it, and whether it is at a lap.
type EdgePoint = (DVec2, DVec2, bool);

/// Measures each seam, and puts like ticks and stitch holes on both of its plates.
pub(super) fn join(
    plates: &mut [(Blank, Fit, Part)],
    options: &PlateOptions,
    scale: Scale,
) -> Vec<Seam> {
    let rims: Vec<_> = plates.iter().map(|(blank, ..)| (&blank.patch, &blank.rim[..])).collect();
    let all = contacts(&rims, scale.gap());
    let normals: Vec<_> = plates.iter().map(|(blank, ..)| blank.patch.vertex_normals()).collect();
    let mut seams = Vec::new();
    for (pair, mut contacts) in all {
        put_in_order(&mut contacts, &plates[pair[0]].1);
        let both = pair.map(|index| &plates[index]);
        let [first, second] =
            [0, 1].map(|side| lengths(&contacts, side, &both[side].0, &normals[pair[side]]));
        let mut seam = Seam {
            plates: both.map(|(blank, ..)| blank.name.clone()),
            lengths: [first[0], second[0]],
            misfit: (first[0] - first[1]) - (second[0] - second[1]),
            stitches: 0,
        };
        let ticks = places(&contacts, both, scale.size / 7.0);
        let holes = options.stitches.map(|own| (own, places(&contacts, both, own.spacing)));
        let Ok([(.., a), (.., b)]) = plates.get_disjoint_mut(pair) else { continue };
        a.whole_mut().mates.push(b.name.clone());
        b.whole_mut().mates.push(a.name.clone());
        let mut parts = [a, b];
        add_ticks(&mut parts, ticks, seams.len() + 1, options.lap.unwrap_or(0.0));
        seam.stitches = holes.map_or(0, |(stitches, places)| drill(&mut parts, stitches, places));
        seams.push(seam);
    }
    seams
}

fn add_ticks(parts: &mut [&mut Part; 2], ticks: Vec<[EdgePoint; 2]>, seam: usize, lap: f64) {
    let line = |part: &Part, (place, inward, is_lap): EdgePoint| {
        [place, place + inward * (1.5 * part.lettering + if is_lap { lap } else { 0.0 })]
    };
    // A tick with no mate, where one plate has been cut back to nothing, would only puzzle.
    let is_on_both = |tick: &[EdgePoint; 2]| {
        (0..2).all(|side| !parts[side].region.clip(&line(parts[side], tick[side])).is_empty())
    };
    let ticks: Vec<_> = ticks.into_iter().filter(is_on_both).collect();
    for (tick, number) in ticks.into_iter().zip(1..) {
        for (part, place) in parts.iter_mut().zip(tick) {
            let line = line(part, place);
            part.mark(MarkKind::Tick(seam, number), &line, &format!("S{seam}.{number}"));
        }
    }
}

/// Drills each pair of holes that both plates have room for, and counts them.
fn drill(parts: &mut [&mut Part; 2], stitches: Stitches, places: Vec<[EdgePoint; 2]>) -> usize {
    let (radius, mut count) = (stitches.diameter / 2.0, 0);
    for pair in places.into_iter().filter(|pair| !pair[0].2) {
        let centres = pair.map(|(place, inward, _)| place + inward * stitches.inset);
        if (0..2).all(|side| parts[side].can_drill(centres[side], radius)) {
            (0..2).for_each(|side| parts[side].drills.push((centres[side], radius)));
            count += 1;
        }
    }
    count
}

/// Sorts contacts along the first plate's rim, from one end of the seam to the other.
fn put_in_order(contacts: &mut [Contact], fit: &Fit) {
    let ranks = fit.ranks();
    let rank = |contact: &Contact| {
        ranks.get(&contact.edges[0]).map_or(0.0, |&rank| rank as f64) + contact.shares[0][0]
    };
    contacts.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    let count = contacts.len();
    let gap = |&index: &usize| {
        contacts[index].ends[0].distance(contacts[(index + count - 1) % count].ends[1])
    };
    let first = (0..count).max_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
    contacts.rotate_left(first);
}

/// The seam's length on one flat blank, and the length that the middle of that plate is bent to.
fn lengths(contacts: &[Contact], side: usize, blank: &Blank, normals: &[DVec3]) -> [f64; 2] {
    let each = contacts.iter().map(|contact| {
        let [from, to] = contact.on_flat(side, blank);
        let [a, b] = contact.edges[side].map(|at| blank.patch.vertices[at].point);
        let [lift_a, lift_b] = contact.edges[side].map(|at| normals[at] * blank.offsets[at]);
        let growth = (a + lift_a).distance(b + lift_b) / a.distance(b);
        DVec2::new(from.distance(to), contact.length() * growth)
    });
    each.sum::<DVec2>().to_array()
}

/// Places about `spacing` apart along a seam, on both plates, from the end with the least x.
fn places(
    contacts: &[Contact],
    plates: [&(Blank, Fit, Part); 2],
    spacing: f64,
) -> Vec<[EdgePoint; 2]> {
    let total: f64 = contacts.iter().map(Contact::length).sum();
    let step = total / (total / spacing).round().max(2.0);
    let (mut places, mut ahead) = (Vec::new(), step / 2.0);
    for contact in contacts {
        while ahead < contact.length() {
            places.push([0, 1].map(|side| {
                let ((blank, fit, _), edge, [from, to]) =
                    (plates[side], contact.edges[side], contact.shares[side]);
                let (share, [start, end]) =
                    (from + (to - from) * ahead / contact.length(), edge.map(|at| blank.flat[at]));
                let inward = (start - end).perp().normalize_or_zero();
                (
                    start.lerp(end, share) + inward * fit.setback(edge, share),
                    inward,
                    fit.layer(edge).is_some(),
                )
            }));
            ahead += step;
        }
        ahead -= contact.length();
    }
    let rank = |at: DVec3| at.x + 0.1 * (at.z + at.y.abs());
    if contacts.first().zip(contacts.last()).is_some_and(|(a, b)| rank(a.ends[0]) > rank(b.ends[1]))
    {
        places.reverse();
    }
    places
}
