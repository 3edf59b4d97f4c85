//! Finds where plates meet on the hull, and measures each seam on both of its flat plates.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::blank::Blank;
use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::shop::flatten::Patch;

/// The cosine of the greatest angle between two edges that run together.
const ALONGSIDE: f64 = 0.9;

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

/// The seam's length on each of its blanks.
pub(super) fn flat_lengths(contacts: &[Contact], blanks: [&Blank; 2]) -> [f64; 2] {
    let length = |[from, to]: [DVec2; 2]| from.distance(to);
    [0, 1].map(|side| {
        contacts.iter().map(|contact| length(contact.on_flat(side, blanks[side]))).sum()
    })
}

/// Places about `spacing` apart along a seam: on each blank, the point of its edge and the way in.
pub(super) fn ticks(
    contacts: &[Contact],
    blanks: [&Blank; 2],
    spacing: f64,
) -> Vec<[(DVec2, DVec2); 2]> {
    let axis = Bounds::of(contacts.iter().flat_map(|contact| contact.ends))
        .map_or(0, |all| all.extent().max_position());
    let mut order: Vec<&Contact> = contacts.iter().collect();
    order.sort_by(|a, b| a.ends[0][axis].total_cmp(&b.ends[0][axis]));
    let total: f64 = contacts.iter().map(Contact::length).sum();
    let step = total / (total / spacing).round().max(2.0);
    let (mut ticks, mut ahead) = (Vec::new(), step / 2.0);
    for contact in order {
        while ahead < contact.length() {
            let share = ahead / contact.length();
            let share =
                if contact.ends[0][axis] < contact.ends[1][axis] { share } else { 1.0 - share };
            ticks.push([0, 1].map(|side| {
                let [from, to] = contact.on_flat(side, blanks[side]);
                let [start, end] = contact.edges[side].map(|end| blanks[side].flat[end]);
                (from.lerp(to, share), (start - end).perp().normalize_or_zero())
            }));
            ahead += step;
        }
        ahead -= contact.length();
    }
    ticks
}
