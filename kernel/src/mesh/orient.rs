//! Turns the parts of a mesh to agree with their neighbours.

use super::Mesh;
use super::edges::edge_uses;

/// Groups of triangles, such as faces, gathered into the patches that they form edge to edge.
///
/// An edge that three or more triangles share joins nothing.
#[derive(Clone, Debug)]
pub(crate) struct Patches {
    /// Each group's patch, known by its least group.
    pub(crate) patch: Vec<u32>,
    /// Whether each group must be turned over to agree with that least group.
    pub(crate) is_turned: Vec<bool>,
}

impl Patches {
    /// Only edges between vertices that pass `may_be_on_seam` are looked at.
    pub(crate) fn new(
        mesh: &Mesh,
        groups: usize,
        group_of: impl Fn(u32) -> u32,
        may_be_on_seam: impl Fn(u32) -> bool,
    ) -> Self {
        // A seam's length, which counts against agreement where both sides run the same way.
        let mut seams: Vec<((u32, u32), f64)> = Vec::new();
        for shared in edge_uses(mesh, may_be_on_seam).chunk_by(|a, b| a.key() == b.key()) {
            if let [one, other] = shared {
                let (a, b) = (group_of(one.triangle), group_of(other.triangle));
                let length =
                    mesh.vertices[one.from as usize].distance(mesh.vertices[one.to as usize]);
                seams.extend((a != b).then_some((
                    (a.min(b), a.max(b)),
                    if one.from == other.to { length } else { -length },
                )));
            }
        }
        // The longest seams decide, so that one wrong stitch cannot turn a face over.
        if seams.iter().any(|seam| seam.1 < 0.0) {
            seams.sort_by_key(|seam| seam.0);
            let sum = |run: &[((u32, u32), f64)]| (run[0].0, run.iter().map(|seam| seam.1).sum());
            seams = seams.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
            seams.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        }
        let mut patches =
            Self { patch: (0..groups as u32).collect(), is_turned: vec![false; groups] };
        for ((a, b), agreement) in seams {
            let ((a, a_turned), (b, b_turned)) = (patches.root(a), patches.root(b));
            if a != b {
                patches.patch[a.max(b) as usize] = a.min(b);
                patches.is_turned[a.max(b) as usize] = a_turned ^ b_turned ^ (agreement < 0.0);
            }
        }
        for group in 0..groups {
            patches.skip_parent(group);
        }
        patches
    }

    /// The group's patch, and whether the group is turned against it.
    fn root(&mut self, group: u32) -> (u32, bool) {
        let (mut group, mut is_turned) = (group as usize, false);
        while self.patch[group] as usize != group {
            self.skip_parent(group);
            is_turned ^= self.is_turned[group];
            group = self.patch[group] as usize;
        }
        (group as u32, is_turned)
    }

    fn skip_parent(&mut self, group: usize) {
        let parent = self.patch[group] as usize;
        if parent != group {
            self.is_turned[group] ^= self.is_turned[parent];
            self.patch[group] = self.patch[parent];
        }
    }
}
