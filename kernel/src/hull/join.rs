//! Joins the pieces of a section end to end, across faces and small gaps.

use glam::DVec3;

use crate::nurbs::{Arc, Trace};

/// Chains the pieces whose ends lie within `gap`, the nearest ends first.
///
/// Ends within `merge` of each other meet half way. Others are bridged by a straight line, so that
/// no part of the curve leaves the surface.
pub(super) fn join(pieces: Vec<Trace>, merge: f64, gap: f64) -> Vec<Trace> {
    let mut pieces: Vec<Trace> =
        pieces.into_iter().filter(|piece| !piece.arcs.is_empty()).collect();
    let partners = pair_ends(&pieces, gap);
    let mut chains = Vec::new();
    // Open chains first, from a free end; what is left is closed.
    let free_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    for first in free_ends.chain((0..partners.len()).step_by(2)) {
        let (mut chain, mut entry) = (Trace::default(), Some(first));
        while let Some(end) = entry.filter(|end| !pieces[end / 2].arcs.is_empty()) {
            let mut piece = std::mem::take(&mut pieces[end / 2]);
            if end % 2 == 1 {
                piece.reverse();
            }
            piece.arcs[0].start = reach(&mut chain, piece.arcs[0].start, merge);
            chain.arcs.append(&mut piece.arcs);
            entry = partners[end ^ 1];
        }
        if let Some([start, _]) = chain.ends() {
            if entry == Some(first) {
                chain.arcs[0].start = reach(&mut chain, start, merge);
            }
            chains.push(chain);
        }
    }
    chains
}

/// Takes a chain's end to `target` or half way there, and returns where it now ends.
fn reach(chain: &mut Trace, target: DVec3, merge: f64) -> DVec3 {
    let Some(last) = chain.arcs.last_mut() else { return target };
    if last.end.distance(target) <= merge {
        last.end = last.end.midpoint(target);
        return last.end;
    }
    let bridge = Arc::straight(last.end, target);
    chain.arcs.push(bridge);
    target
}

/// The end that each end is joined to. Piece k has the ends 2k and 2k + 1.
fn pair_ends(pieces: &[Trace], gap: f64) -> Vec<Option<usize>> {
    let ends: Vec<DVec3> = pieces.iter().filter_map(Trace::ends).flatten().collect();
    // Sorted along a slant, so that no usual plane puts all its points at one place.
    let slant = DVec3::new(0.79, 0.53, 0.31).normalize();
    let mut order: Vec<(f64, usize)> = ends.iter().map(|end| end.dot(slant)).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut pairs = Vec::new();
    for (rank, &(place, end)) in order.iter().enumerate() {
        for &(_, other) in
            order[rank + 1..].iter().take(256).take_while(|other| other.0 - place <= gap)
        {
            let distance = ends[end].distance(ends[other]);
            let is_speck = || end / 2 == other / 2 && pieces[end / 2].length() <= 3.0 * distance;
            if distance <= gap && !is_speck() {
                pairs.push((distance, end, other));
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partners = vec![None; ends.len()];
    for (_, end, other) in pairs {
        if partners[end].is_none() && partners[other].is_none() {
            (partners[end], partners[other]) = (Some(other), Some(end));
        }
    }
    partners
}
