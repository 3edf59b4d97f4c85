//! The edges at which a mesh ends, and the loops that they form.

use rayon::prelude::*;

use super::Mesh;
use super::weld::{is_proper, scramble};
use crate::planar::{Link, chain_by_key};

/// An edge as one triangle runs along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OpenEdge {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) triangle: u32,
}

impl OpenEdge {
    /// The same for both directions.
    pub(crate) fn key(&self) -> u64 {
        u64::from(self.from.min(self.to)) << 32 | u64::from(self.from.max(self.to))
    }
}

/// Every use of an edge whose ends both pass the test, with the uses of each edge side by side.
pub(crate) fn edge_uses(mesh: &Mesh, is_wanted: impl Fn(u32) -> bool) -> Vec<OpenEdge> {
    uses_among((0..).zip(&mesh.triangles), is_wanted)
}

/// The same for some numbered triangles.
pub(super) fn uses_among<'a>(
    triangles: impl Iterator<Item = (u32, &'a [u32; 3])>,
    is_wanted: impl Fn(u32) -> bool,
) -> Vec<OpenEdge> {
    let mut uses = Vec::new();
    for (triangle, corners @ &[a, b, c]) in triangles {
        let wanted = [is_wanted(a), is_wanted(b), is_wanted(c)];
        if wanted != [false; 3] && is_proper(corners) {
            let sides =
                [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(a, b)| wanted[a] && wanted[b]);
            uses.extend(sides.map(|(a, b)| OpenEdge {
                from: corners[a],
                to: corners[b],
                triangle,
            }));
        }
    }
    uses.par_sort_unstable_by_key(|edge| (edge.key(), edge.triangle));
    uses
}

/// The edges that an odd number of triangles share, whichever way those face. With `directed`,
/// the edges that are run more often one way than the other instead, once for each excess.
pub(crate) fn open_edges(mesh: &Mesh, directed: bool) -> Vec<OpenEdge> {
    // Round an inner vertex each neighbour comes up twice and cancels, which spares sorting them all.
    let mut tallies = vec![0_u64; mesh.vertices.len()];
    for &[a, b, c] in &mesh.triangles {
        let [tag_a, tag_b, tag_c] = [scramble(a.into()), scramble(b.into()), scramble(c.into())];
        for (corner, next, previous) in [(a, tag_b, tag_c), (b, tag_c, tag_a), (c, tag_a, tag_b)] {
            let tally = &mut tallies[corner as usize];
            *tally = if directed {
                tally.wrapping_add(next).wrapping_sub(previous)
            } else {
                *tally ^ next ^ previous
            };
        }
    }
    unpaired(&edge_uses(mesh, |vertex| tallies[vertex as usize] != 0), directed)
}

/// Of the uses of some edges, those that are open in the sense of [`open_edges`].
pub(super) fn unpaired(uses: &[OpenEdge], directed: bool) -> Vec<OpenEdge> {
    let mut open = Vec::new();
    for shared in uses.chunk_by(|a, b| a.key() == b.key()) {
        let rising = shared.iter().filter(|edge| edge.from < edge.to).count();
        let excess =
            if directed { rising.abs_diff(shared.len() - rising) } else { shared.len() % 2 };
        let is_rising = 2 * rising > shared.len();
        open.extend(shared.iter().filter(|edge| (edge.from < edge.to) == is_rising).take(excess));
    }
    open
}

/// One end of an edge that more than two triangles share, if there is such an edge.
pub(crate) fn crowded_edge(mesh: &Mesh) -> Option<u32> {
    edge_uses(mesh, |_| true)
        .windows(3)
        .find(|three| three[0].key() == three[2].key())
        .map(|three| three[0].from)
}

/// Open edges in closed loops, none of which passes a vertex twice. Unless `directed`, edges are
/// turned round as need be.
pub(crate) fn loops(edges: &[OpenEdge], directed: bool) -> Vec<Vec<OpenEdge>> {
    let ends: Vec<[u32; 2]> = edges.iter().map(|edge| [edge.from, edge.to]).collect();
    let edge = |link: Link| {
        let [from, to] = link.ends(&ends);
        OpenEdge { from, to, ..edges[link.piece] }
    };
    let closed = chain_by_key(&ends, directed).into_iter().filter(|chain| chain.is_closed);
    closed.map(|chain| chain.links.into_iter().map(edge).collect()).collect()
}
