//! Takes out the vertices that a patch's shape does not need, by collapsing its shortest edges.
//!
//! A tessellation follows every knot line, and stitching and cutting leave slivers. Flattening takes
//! time as the square of the vertices, and a sliver's strain is noise.

use glam::DVec3;

use super::patch::{Barriers, Patch};
use crate::planar::distance_to_segment;

/// A mesh with fewer facets than this is flattened as it is, and so exactly if it can be.
const FEW_FACETS: usize = 6000;
/// With more edges than this, a pass is slowed most by reaching for them all over memory.
const MANY_EDGES: usize = 100_000;
/// No collapse makes a triangle whose widest angle has a smaller sine, unless one was worse before.
const BLUNTEST: f64 = 0.35;

/// The cosine of the angle, a quarter of a degree, by which normals differ at a slight crease.
const CREASE: f64 = 0.999_99;

/// How far a coarser patch may stray.
#[derive(Clone, Copy)]
pub(crate) struct Slack {
    /// Of an edge from the surface.
    pub(crate) sag: f64,
    /// Of the rim from where it was.
    pub(crate) rim: f64,
    pub(crate) longest_edge: f64,
}

struct Coarsener {
    patch: Patch,
    slack: Slack,
    normals: Vec<DVec3>,
    /// Whether each vertex is on a crease too slight to part the plate.
    is_creased: Vec<bool>,
    /// The triangles round each vertex.
    fans: Vec<Vec<usize>>,
    /// The vertices before and after each one that is on the rim.
    rim: Vec<Option<[usize; 2]>>,
    /// How far the rim's edge that leaves each vertex has strayed, at most.
    strayed: Vec<f64>,
}

impl Patch {
    /// The patch with no edge much longer than the slack allows, and no more vertices than that needs.
    /// Halving needles makes ever more of them, so they are thinned out after each halving.
    pub(crate) fn evened(mut self, slack: Slack) -> Self {
        for factor in [32.0, 16.0, 8.0, 4.0, 2.0, 1.0] {
            let (longest_edge, count) = (slack.longest_edge * factor, self.vertices.len());
            self.refine(&mut Barriers::new(), |[from, to]| from.distance(to) > 1.1 * longest_edge);
            if self.vertices.len() > count {
                self = self.coarsened(Slack { longest_edge, ..slack });
            }
        }
        self
    }

    pub(crate) fn coarsened(self, slack: Slack) -> Self {
        if self.triangles.len() < FEW_FACETS
            && self.triangles.iter().any(|triangle| triangle.is_facet)
        {
            return self;
        }
        let mut coarsener = Coarsener::new(self, slack);
        while 12 * coarsener.pass() > coarsener.fans.iter().filter(|fan| !fan.is_empty()).count() {}
        let patch = coarsener.patch;
        patch.part(patch.triangles.iter().copied().filter(|triangle| !triangle.is_collapsed()))
    }
}

impl Coarsener {
    fn new(patch: Patch, slack: Slack) -> Self {
        let count = patch.vertices.len();
        let (mut fans, mut rim, mut strayed) = (
            Vec::from_iter((0..count).map(|_| Vec::with_capacity(6))),
            vec![None; count],
            vec![0.0; count],
        );
        for (index, triangle) in patch.triangles.iter().enumerate() {
            triangle.corners.iter().for_each(|&corner| fans[corner].push(index));
        }
        let mut is_left = vec![false; count];
        for [from, to] in patch.rim() {
            rim[from].get_or_insert([to; 2])[1] = to;
            rim[to].get_or_insert([from; 2])[0] = from;
            // Where the rim touches itself, it is left alone.
            if std::mem::replace(&mut is_left[from], true) {
                strayed[from] = f64::INFINITY;
            }
        }
        let (normals, mut is_creased) = (patch.vertex_normals(), vec![false; count]);
        for triangle in patch.triangles.iter().filter(|triangle| !triangle.is_facet) {
            for (corner, normal) in triangle.corners.into_iter().zip(triangle.normals) {
                is_creased[corner] |= normal.dot(normals[corner]) < CREASE;
            }
        }
        Self { patch, slack, normals, is_creased, fans, rim, strayed }
    }

    fn point(&self, vertex: usize) -> DVec3 {
        self.patch.vertices[vertex].point
    }

    /// Tries each edge once, the shortest first, and returns how many went.
    fn pass(&mut self) -> usize {
        let leaving = self.fans.iter().enumerate().flat_map(|(vertex, fan)| {
            let edges = fan.iter().flat_map(|&index| self.patch.triangles[index].edges());
            edges.filter(move |edge| edge[0] == vertex)
        });
        let once = leaving.filter(|&[a, b]| a < b || self.rim[a].is_some());
        let mut edges: Vec<_> = once
            .map(|[a, b]| {
                (self.point(a).distance_squared(self.point(b)).to_bits(), a as u32, b as u32)
            })
            .collect();
        if edges.len() > MANY_EDGES {
            // By the exponent alone, so that edges of about one length stay in the mesh's order.
            edges.iter_mut().for_each(|edge| edge.0 >>= 52);
        }
        edges.sort_unstable();
        let (mut is_touched, mut count) = (vec![false; self.fans.len()], 0);
        for (a, b) in edges.into_iter().map(|(_, a, b)| (a as usize, b as usize)) {
            if !is_touched[a] && !is_touched[b] && (self.collapse(a, b) || self.collapse(b, a)) {
                (is_touched[a], is_touched[b], count) = (true, true, count + 1);
            }
        }
        count
    }

    fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> + '_ {
        let corners =
            self.fans[vertex].iter().flat_map(|&index| self.patch.triangles[index].corners);
        corners.filter(move |&corner| corner != vertex)
    }

    /// How far an edge lies from the surface, judged by how it leaves its ends' tangent planes.
    fn sag(&self, a: usize, b: usize) -> f64 {
        let chord = self.point(b) - self.point(a);
        chord.dot(self.normals[a]).abs().max(chord.dot(self.normals[b]).abs()) / 4.0
    }

    /// The sine of a triangle's widest angle as seen along the normal; negative if it is turned over.
    fn shape(&self, corners: [usize; 3]) -> f64 {
        let [a, b, c] = [self.point(corners[0]), self.point(corners[1]), self.point(corners[2])];
        let sides = DVec3::new(a.distance_squared(b), b.distance_squared(c), c.distance_squared(a));
        let normal = corners.iter().map(|&corner| self.normals[corner]).sum::<DVec3>() / 3.0;
        let sine = (b - a).cross(c - a).dot(normal)
            / (sides.element_product() / sides.max_element()).sqrt();
        if sine.is_finite() { sine } else { -1.0 }
    }

    /// How far the rim would have strayed without a vertex, if that can go to `kept` at all.
    fn rim_stray(&self, gone: usize, kept: usize) -> Option<f64> {
        let Some([before, after]) = self.rim[gone] else { return Some(0.0) };
        let off = distance_to_segment(self.point(gone), self.point(before), self.point(after));
        let stray = off + self.strayed[before].max(self.strayed[gone]);
        let is_sound = self.strayed[after].is_finite()
            && self.rim[after].is_some_and(|[_, next]| next != before);
        ((kept == before || kept == after) && stray <= self.slack.rim && is_sound).then_some(stray)
    }

    fn keeps_shape(&self, gone: usize, kept: usize) -> bool {
        let is_close = |other: usize| {
            let length = |from: usize| self.point(from).distance(self.point(other));
            let (sag, reach) = (self.sag(kept, other), length(kept));
            (sag <= self.slack.sag || sag <= 1.02 * self.sag(gone, other))
                && (reach <= self.slack.longest_edge || reach <= 1.02 * length(gone))
        };
        let fan = || self.fans[gone].iter().map(|&index| self.patch.triangles[index].corners);
        let moved =
            |corners: [usize; 3]| corners.map(|corner| if corner == gone { kept } else { corner });
        let worst = || fan().map(|corners| self.shape(corners)).fold(BLUNTEST, f64::min);
        let is_sound = |shape: f64| shape >= BLUNTEST || shape >= worst() - 1e-3;
        self.neighbours(gone).all(is_close)
            && fan()
                .filter(|corners| !corners.contains(&kept))
                .all(|corners| is_sound(self.shape(moved(corners))))
    }

    /// The two ends may have no neighbour in common but the far corners of the edge's own triangles.
    fn keeps_topology(&self, gone: usize, kept: usize) -> bool {
        let fan = || self.fans[gone].iter().map(|&index| self.patch.triangles[index].corners);
        let is_far_corner =
            |other: usize| fan().any(|corners| corners.contains(&kept) && corners.contains(&other));
        self.fans[gone].len() + self.fans[kept].len() > 3
            && self
                .neighbours(gone)
                .all(|other| is_far_corner(other) || self.neighbours(kept).all(|own| own != other))
    }

    fn collapse(&mut self, gone: usize, kept: usize) -> bool {
        let Some(stray) = self.rim_stray(gone, kept) else { return false };
        let keeps_crease = !self.is_creased[gone] || self.is_creased[kept];
        if !(keeps_crease && self.keeps_shape(gone, kept) && self.keeps_topology(gone, kept)) {
            return false;
        }
        let round = self.fans[kept].iter().map(|&index| self.patch.triangles[index]);
        let corners = round.flat_map(|triangle| triangle.corners.into_iter().zip(triangle.normals));
        let normals: Vec<DVec3> =
            corners.filter(|(corner, _)| *corner == kept).map(|(_, normal)| normal).collect();
        for index in std::mem::take(&mut self.fans[gone]) {
            let triangle = &mut self.patch.triangles[index];
            if let Some(k) = triangle.corners.iter().position(|&corner| corner == gone) {
                // On a crease, each triangle takes the normal of its own side.
                let own = triangle.normals[k];
                let nearest = normals.iter().max_by(|a, b| a.dot(own).total_cmp(&b.dot(own)));
                (triangle.corners[k], triangle.normals[k]) = (kept, *nearest.unwrap_or(&own));
            }
            if triangle.is_collapsed() {
                triangle
                    .corners
                    .iter()
                    .for_each(|&corner| self.fans[corner].retain(|&own| own != index));
            } else {
                self.fans[kept].push(index);
            }
        }
        if let Some([before, after]) = self.rim[gone].take() {
            self.rim[before].iter_mut().for_each(|ends| ends[1] = after);
            self.rim[after].iter_mut().for_each(|ends| ends[0] = before);
            self.strayed[before] = stray;
        }
        let vertices = &mut self.patch.vertices;
        vertices[kept].curvature = vertices[kept].curvature.max(vertices[gone].curvature);
        true
    }
}
