//! Where the edges of a piece lie on the hull.

use std::collections::BTreeMap;

use glam::DVec3;
use hullform_kernel::mesh::Mesh;

/// The closed chains of the edges that have a triangle on one side only.
pub(super) fn outlines(mesh: &Mesh) -> Vec<Vec<DVec3>> {
    let mut leaving: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for [from, to] in open_edges(mesh) {
        leaving.entry(from).or_default().push(to);
    }
    let starts: Vec<u32> = leaving.keys().copied().collect();
    let chain = |start: u32| {
        let corners = std::iter::successors(Some(start), |from| leaving.get_mut(from)?.pop());
        corners.map(|corner| mesh.vertices()[corner as usize]).collect()
    };
    starts.into_iter().map(chain).collect()
}

/// The directed edges that no triangle has the other way round, in rising order.
fn open_edges(mesh: &Mesh) -> Vec<[u32; 2]> {
    let mut ends = vec![Vec::new(); mesh.vertices().len()];
    let edges = || mesh.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    edges().for_each(|[from, to]| ends[from as usize].push(to));
    let mut open: Vec<_> =
        edges().filter(|[from, to]| !ends[*to as usize].contains(from)).collect();
    open.sort_unstable();
    open.dedup();
    open
}
