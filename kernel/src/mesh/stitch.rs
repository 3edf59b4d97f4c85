//! Closes the cracks between meshes that meet along their edges but not at the same vertices.
//!
//! Each vertex on an open edge looks for the nearest open edge across the crack. It is merged with
//! that edge's end if it is close to one, and is otherwise put into the edge, splitting its triangle.

use glam::DVec3;
use rayon::prelude::*;

use super::edges::{unpaired, uses_among};
use super::weld::is_proper;
use super::{Mesh, OpenEdge, open_edges};
use crate::Bounds;
use crate::box_tree::BoxTree;

/// A mesh with its cracks closed, and how it came from the original.
#[derive(Clone, Debug)]
pub(crate) struct Stitched {
    /// Has the original's vertices, of which those merged into others are no longer used.
    pub(crate) mesh: Mesh,
    /// The original triangle that each triangle is, or is part of.
    pub(crate) sources: Vec<u32>,
    /// The vertex that each original vertex became.
    pub(crate) merged: Vec<u32>,
    /// Which vertices lay on an open edge of the original.
    pub(crate) was_open: Vec<bool>,
    /// Slivers that would take the original's open edges to their new places, each with the
    /// original triangle whose way it faces.
    pub(crate) slivers: Vec<(u32, [DVec3; 3])>,
    /// The edges that are still open.
    pub(crate) open: Vec<OpenEdge>,
    /// While it is being stitched: the triangles that touch an open edge. No other can change.
    near: Vec<u32>,
}

/// What is to be done with one vertex.
enum Mend {
    Merge(u32),
    /// Into the open edge of this index, at this fraction of its length.
    Insert(usize, f64),
}

impl Stitched {
    /// Closes cracks up to `reach` wide. Vertices within `snap` along a seam become one.
    pub(crate) fn new(mesh: Mesh, snap: f64, reach: f64) -> Self {
        let open = open_edges(&mesh, false);
        let mut was_open = vec![false; mesh.vertices.len()];
        open.iter()
            .flat_map(|edge| [edge.from, edge.to])
            .for_each(|vertex| was_open[vertex as usize] = true);
        let (sources, merged) =
            ((0..mesh.triangles.len() as u32).collect(), (0..mesh.vertices.len() as u32).collect());
        let touches = |triangle: &u32| {
            mesh.triangles[*triangle as usize].iter().any(|&corner| was_open[corner as usize])
        };
        let near = (0..mesh.triangles.len() as u32).filter(touches).collect();
        let mut stitched = Self {
            near,
            mesh: Mesh { normals: None, ..mesh },
            sources,
            merged,
            was_open,
            slivers: Vec::new(),
            open,
        };
        // Tight seams first, so that a narrow face is not mistaken for a crack. Each reach is tried
        // again for the corners at which three faces meet.
        stitched.mend(&stitched.twins(snap / 20.0));
        for reach in [(8.0 * snap).min(reach), reach, reach, reach] {
            stitched.mend(&stitched.partners(snap, reach));
        }
        stitched.drop_folds();
        stitched.drop_collapsed();
        stitched
    }

    /// Where two faces close like a book at a corner, each has the same triangle; both go.
    fn drop_folds(&mut self) {
        let sorted = |mut corners: [u32; 3]| {
            corners.sort_unstable();
            corners
        };
        let near =
            self.near.iter().map(|&index| (self.mesh.triangles[index as usize], index as usize));
        let on_seams = near.filter(|(corners, _)| {
            is_proper(corners) && corners.iter().all(|&corner| self.was_open[corner as usize])
        });
        let mut on_seams: Vec<_> =
            on_seams.map(|(corners, index)| (sorted(corners), index)).collect();
        on_seams.sort_unstable();
        let folds: Vec<usize> = on_seams
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|same| same.len() == 2)
            .flatten()
            .map(|fold| fold.1)
            .collect();
        if !folds.is_empty() {
            folds.into_iter().for_each(|fold| self.mesh.triangles[fold] = [0; 3]);
            self.find_open_edges();
        }
    }

    fn position(&self, vertex: u32) -> DVec3 {
        self.mesh.vertices[vertex as usize]
    }

    /// Both ends of every open edge, each with the edge's index, in order of vertex.
    fn ends(&self) -> Vec<(u32, usize)> {
        let mut ends: Vec<_> = self
            .open
            .iter()
            .zip(0..)
            .flat_map(|(edge, index)| [(edge.from, index), (edge.to, index)])
            .collect();
        ends.sort_unstable();
        ends
    }

    /// Vertices that all but coincide, as on a collapsed edge or a shared one.
    fn twins(&self, round_off: f64) -> Vec<(u32, Mend)> {
        let slant = DVec3::new(0.79, 0.53, 0.31);
        let mut order: Vec<(f64, u32)> = self
            .ends()
            .iter()
            .map(|&(vertex, _)| (self.position(vertex).dot(slant), vertex))
            .collect();
        order.dedup();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let twin = |(rank, &(place, vertex)): (usize, &(f64, u32))| {
            let mut later =
                order[rank + 1..].iter().take(64).take_while(|other| other.0 - place <= round_off);
            let twin = later.find(|other| {
                self.position(other.1).distance(self.position(vertex)) <= round_off
            })?;
            Some((vertex, Mend::Merge(twin.1)))
        };
        order.iter().enumerate().filter_map(twin).collect()
    }

    fn partners(&self, snap: f64, reach: f64) -> Vec<(u32, Mend)> {
        let span = |edge: &OpenEdge| (self.position(edge.from), self.position(edge.to));
        let (tree, ends) =
            (BoxTree::of(self.open.iter().map(span).map(|(a, b)| [a, b])), self.ends());
        let partner = |own: &[(u32, usize)]| {
            let (vertex, point) = (own[0].0, self.position(own[0].0));
            let mut best = None;
            let mut least = reach;
            tree.near(Bounds::around(point, reach), |index| {
                let (from, to) = span(&self.open[index]);
                let fraction =
                    ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
                let distance = point.distance(from.lerp(to, fraction));
                let is_own = || {
                    own.iter().any(|&(_, first)| {
                        self.leads_to(&ends, vertex, first, index, 3.0 * distance)
                    })
                };
                if distance < least && !is_own() {
                    (best, least) = (Some((index, fraction)), distance);
                }
            });
            let (index, fraction) = best?;
            let (edge, (from, to)) = (self.open[index], span(&self.open[index]));
            let (end, along) =
                if fraction < 0.5 { (edge.from, fraction) } else { (edge.to, 1.0 - fraction) };
            let is_at_end = along * from.distance(to) <= snap.max(2.0 * least);
            Some((vertex, if is_at_end { Mend::Merge(end) } else { Mend::Insert(index, fraction) }))
        };
        ends.par_chunk_by(|a, b| a.0 == b.0).filter_map(partner).collect()
    }

    /// Whether the open edge `target` is reached within `limit` by leaving `vertex` along `edge`.
    /// It is then the vertex's own rim, not the far side of a crack.
    fn leads_to(
        &self,
        ends: &[(u32, usize)],
        mut vertex: u32,
        mut edge: usize,
        target: usize,
        limit: f64,
    ) -> bool {
        let mut walked = 0.0;
        for _ in 0..256 {
            if edge == target {
                return true;
            }
            let next = self.open[edge].from + self.open[edge].to - vertex;
            walked += self.position(vertex).distance(self.position(next));
            let ways = ends[ends.partition_point(|end| end.0 < next)..]
                .iter()
                .take_while(|end| end.0 == next);
            let onward =
                ways.map(|end| end.1).filter(|&way| way != edge).min_by_key(|&way| way != target);
            match onward {
                Some(way) if walked <= limit => (vertex, edge) = (next, way),
                _ => return false,
            }
        }
        true
    }

    fn mend(&mut self, mends: &[(u32, Mend)]) {
        if mends.is_empty() {
            return;
        }
        let mut inserts: Vec<Vec<(f64, u32)>> = vec![Vec::new(); self.open.len()];
        for &(vertex, ref mend) in mends {
            match *mend {
                Mend::Insert(edge, fraction) => inserts[edge].push((fraction, vertex)),
                Mend::Merge(other) => {
                    let (a, b) = (self.root(vertex), self.root(other));
                    self.merged[a.max(b) as usize] = a.min(b);
                }
            }
        }
        // A root is the least of its set, so one rising pass points every vertex at its root.
        for vertex in 0..self.merged.len() {
            self.merged[vertex] = self.merged[self.merged[vertex] as usize];
        }
        let mut splits = Vec::new();
        for (edge, mut inserts) in std::mem::take(&mut self.open).into_iter().zip(inserts) {
            inserts.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [from, to] = [edge.from, edge.to].map(|end| self.merged[end as usize]);
            let inner = inserts
                .iter()
                .map(|&(_, vertex)| self.merged[vertex as usize])
                .filter(|&vertex| vertex != from && vertex != to);
            let mut chain: Vec<u32> = std::iter::once(from).chain(inner).chain([to]).collect();
            chain.dedup();
            self.record_slivers(edge, &chain);
            if chain.len() > 2 {
                splits.push((edge.triangle, chain));
            }
        }
        for &triangle in &self.near {
            let corners = &mut self.mesh.triangles[triangle as usize];
            corners.iter_mut().for_each(|corner| *corner = self.merged[*corner as usize]);
        }
        splits.sort_by_key(|split| split.0);
        splits.chunk_by(|a, b| a.0 == b.0).for_each(|chains| self.split(chains));
        self.find_open_edges();
    }

    fn find_open_edges(&mut self) {
        let near = self.near.iter().map(|&index| (index, &self.mesh.triangles[index as usize]));
        self.open = unpaired(&uses_among(near, |vertex| self.was_open[vertex as usize]), false);
    }

    /// Drops the triangles that have lost a corner.
    fn drop_collapsed(&mut self) {
        let mut collapsed = std::mem::take(&mut self.near);
        collapsed.retain(|&triangle| !is_proper(&self.mesh.triangles[triangle as usize]));
        if collapsed.is_empty() {
            return;
        }
        for edge in &mut self.open {
            edge.triangle -= collapsed.partition_point(|&gone| gone < edge.triangle) as u32;
        }
        let is_kept = || {
            let (mut gone, mut index) = (collapsed.iter().copied().peekable(), 0..);
            move || index.next().is_some_and(|index| gone.next_if_eq(&index).is_none())
        };
        let (mut keeps_source, mut keeps_triangle) = (is_kept(), is_kept());
        self.sources.retain(|_| keeps_source());
        self.mesh.triangles.retain(|_| keeps_triangle());
    }

    fn root(&self, mut vertex: u32) -> u32 {
        while self.merged[vertex as usize] != vertex {
            vertex = self.merged[vertex as usize];
        }
        vertex
    }

    fn record_slivers(&mut self, edge: OpenEdge, chain: &[u32]) {
        let mut previous = edge.from;
        for &vertex in chain {
            if is_proper(&[edge.to, previous, vertex]) {
                let corners = [edge.to, previous, vertex].map(|corner| self.position(corner));
                self.slivers.push((self.sources[edge.triangle as usize], corners));
            }
            previous = vertex;
        }
    }

    /// Puts chains of vertices in place of one triangle's sides.
    fn split(&mut self, chains: &[(u32, Vec<u32>)]) {
        let index = chains[0].0 as usize;
        let mut pieces = vec![self.mesh.triangles[index]];
        for (_, chain) in chains {
            let (from, to) = (chain[0], chain[chain.len() - 1]);
            let has_side =
                |piece: &[u32; 3]| (0..3).find(|&k| piece[k] == from && piece[(k + 1) % 3] == to);
            if let Some((place, side)) =
                pieces.iter().enumerate().find_map(|(place, piece)| Some((place, has_side(piece)?)))
            {
                let apex = pieces.swap_remove(place)[(side + 2) % 3];
                pieces.extend(chain.windows(2).map(|step| [step[0], step[1], apex]));
            }
        }
        self.mesh.triangles[index] = pieces[0];
        let count = self.mesh.triangles.len() as u32;
        self.near.extend((count..).take(pieces.len() - 1));
        self.mesh.triangles.extend(&pieces[1..]);
        self.sources.resize(self.mesh.triangles.len(), self.sources[index]);
    }
}
