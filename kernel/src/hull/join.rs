//! Joins the pieces of a section end to end, across faces and small gaps.

use glam::DVec3;

use crate::nurbs::{Arc, Trace};
use crate::planar::{Chain, Link, chain_by_distance};

/// Chains the pieces whose ends lie within `gap`, the nearest ends first.
///
/// Ends within `merge` of each other meet half way. Others are bridged by a straight line, so that
/// no part of the curve leaves the surface.
pub(super) fn join(mut pieces: Vec<Trace>, merge: f64, gap: f64) -> Vec<Trace> {
    pieces.retain(|piece| !piece.arcs.is_empty());
    let ends: Vec<[DVec3; 2]> = pieces.iter().filter_map(Trace::ends).collect();
    let chains = chain_by_distance(&ends, gap, |piece| pieces[piece].length());
    let joined = |Chain { links, is_closed }| {
        let mut whole = Trace::default();
        for Link { piece, is_reversed } in links {
            let mut piece = std::mem::take(&mut pieces[piece]);
            if is_reversed {
                piece.reverse();
            }
            piece.arcs[0].start = extend_to(&mut whole, piece.arcs[0].start, merge);
            whole.arcs.append(&mut piece.arcs);
        }
        if is_closed {
            let start = whole.arcs[0].start;
            whole.arcs[0].start = extend_to(&mut whole, start, merge);
        }
        whole
    };
    chains.into_iter().map(joined).collect()
}

/// Takes a chain's end to `target` or half way there, and returns where it now ends.
fn extend_to(chain: &mut Trace, target: DVec3, merge: f64) -> DVec3 {
    let Some(last) = chain.arcs.last_mut() else { return target };
    if last.end.distance(target) <= merge {
        last.end = last.end.midpoint(target);
        return last.end;
    }
    let bridge = Arc::straight(last.end, target);
    chain.arcs.push(bridge);
    target
}
