//! Turns a face into triangles, block by block, with no cracks between the blocks.

use glam::{DVec2, DVec3, dvec2};
use rayon::prelude::*;

use super::blocks::Blocks;
use super::trimmed_block::{self, Cuts};
use super::{Mesh, MeshError};
use crate::nurbs::{Face, Surface};
use crate::{Tolerance, limits};

/// The triangles of one face, and where on its surface each vertex lies.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FaceMesh {
    /// Triangles that face the way of the surface's normal.
    pub mesh: Mesh,
    /// The (u, v) of each vertex.
    pub parameters: Vec<DVec2>,
    /// Triangles beside a collapsed edge, which have area in (u, v) but none in space.
    pub(crate) collapsed: Vec<[u32; 3]>,
}

/// Triangles with their corners on the face and no point further from it than `tolerance`.
///
/// Every knot line and boundary is followed by edges, so knuckles stay sharp. Along a collapsed
/// edge or a closed surface's seam, distinct vertices share a position.
pub fn tessellate(face: &Face, tolerance: Tolerance) -> Result<FaceMesh, MeshError> {
    Fineness::within(tolerance).tessellate(face)
}

/// How closely triangles follow a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fineness {
    /// How far a triangle may stray from the surface.
    pub(crate) sag: Tolerance,
    /// How far the rim may stray, along the surface, from a trim boundary.
    pub(crate) rim: Tolerance,
    /// The fewest cells along u and along v, even where the surface is straight.
    pub(crate) strips: usize,
    /// Whether every knot line is followed. If not, those across which the surface is straight are
    /// passed over, and the sag is only about right.
    pub(crate) follows_knots: bool,
}

impl Fineness {
    pub(crate) fn within(tolerance: Tolerance) -> Self {
        // The two errors are at right angles, so they add as squares.
        Self {
            sag: tolerance.scaled(0.95),
            rim: tolerance.scaled(0.3),
            strips: 1,
            follows_knots: true,
        }
    }

    pub(crate) fn tessellate(self, face: &Face) -> Result<FaceMesh, MeshError> {
        Ok(self.fill(face, &self.plan(face)?))
    }

    /// Plans every face before it meshes any, so that too many triangles are refused unmade.
    pub(crate) fn tessellate_all(self, faces: &[&Face]) -> Result<Vec<FaceMesh>, MeshError> {
        let plans: Vec<_> = faces.par_iter().with_max_len(1).map(|face| self.plan(face)).collect();
        let plans = plans.into_iter().collect::<Result<Vec<_>, _>>()?;
        let total: f64 = plans.iter().map(Blocks::triangles).sum();
        if total > limits::TRIANGLES as f64 {
            return Err(MeshError::TooManyTriangles(total));
        }
        Ok(faces
            .par_iter()
            .zip(&plans)
            .with_max_len(1)
            .map(|(face, blocks)| self.fill(face, blocks))
            .collect())
    }

    fn plan(self, face: &Face) -> Result<Blocks, MeshError> {
        Blocks::new(face.surface(), self)
    }

    fn fill(self, face: &Face, blocks: &Blocks) -> FaceMesh {
        let outline = face.is_trimmed().then(|| face.outline(self.rim));
        let cuts = outline.as_ref().map(|outline| Cuts::new(outline, blocks)).unwrap_or_default();
        let mut builder = Builder::new(face.surface(), blocks, &cuts);
        let [rows, columns] = blocks.counts();
        for block in (0..rows).flat_map(|i| (0..columns).map(move |j| [i, j])) {
            let (low, high) = blocks.corners(block);
            match (&outline, cuts.within(block)) {
                (Some(outline), Some(segments)) => {
                    trimmed_block::triangulate(&mut builder, block, segments, outline)
                }
                (Some(outline), None) if !outline.contains(low.midpoint(high)) => {}
                _ => builder.fill(block),
            }
        }
        builder.result
    }
}

/// The stops along one side of a block, between its corners, and the vertex made for each so far.
type Side = Vec<(f64, Option<u32>)>;

/// A mesh in the making. Vertices on the sides of blocks are made once, when first needed.
pub(super) struct Builder<'a> {
    surface: &'a Surface,
    pub(super) blocks: &'a Blocks,
    /// `sides[axis]` run along that axis, indexed as their first corner is in `corners`.
    sides: [Vec<Side>; 2],
    corners: Vec<Option<u32>>,
    /// The surface's point at each of those.
    corner_points: Vec<DVec3>,
    result: FaceMesh,
}

impl<'a> Builder<'a> {
    fn new(surface: &'a Surface, blocks: &'a Blocks, cuts: &Cuts) -> Self {
        let [rows, columns] = blocks.counts();
        let side = |corner: [usize; 2], axis: usize| -> Side {
            let mut before = corner;
            before[1 - axis] = corner[1 - axis].wrapping_sub(1);
            let neighbours = [corner, before].into_iter().filter(|&[i, j]| i < rows && j < columns);
            let cut = cuts.on_side(corner, axis);
            if cut.is_empty() && neighbours.clone().all(|block| blocks.cells(block)[axis] == 1) {
                return Side::new();
            }
            let inner = |block| {
                blocks.steps(block, axis).skip(1).take(blocks.cells(block)[axis] as usize - 1)
            };
            let stops = neighbours.flat_map(inner).chain(cut.iter().copied());
            let mut stops: Side = stops.map(|stop| (stop, None)).collect();
            stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            stops.dedup();
            stops
        };
        let all_corners = || (0..=rows).flat_map(|i| (0..=columns).map(move |j| [i, j]));
        let sides = [0, 1].map(|axis| all_corners().map(|corner| side(corner, axis)).collect());
        Self {
            surface,
            blocks,
            sides,
            corners: vec![None; (rows + 1) * (columns + 1)],
            corner_points: surface.grid(&blocks.lines[0], &blocks.lines[1]),
            result: FaceMesh::default(),
        }
    }

    fn index(&self, [i, j]: [usize; 2]) -> usize {
        i * self.blocks.lines[1].len() + j
    }

    /// Every point on the four sides of a block.
    pub(super) fn rim(&self, block @ [i, j]: [usize; 2]) -> Vec<DVec2> {
        let (low, high) = self.blocks.corners(block);
        let mut rim = vec![low, dvec2(high.x, low.y), high, dvec2(low.x, high.y)];
        for (corner, v) in [(block, low.y), ([i, j + 1], high.y)] {
            rim.extend(self.sides[0][self.index(corner)].iter().map(|&(u, _)| dvec2(u, v)));
        }
        for (corner, u) in [(block, low.x), ([i + 1, j], high.x)] {
            rim.extend(self.sides[1][self.index(corner)].iter().map(|&(v, _)| dvec2(u, v)));
        }
        rim
    }

    /// The vertex at a point of a block: the shared one if the point is on its rim, else a new one.
    pub(super) fn vertex(&mut self, block: [usize; 2], at: DVec2, position: Option<DVec3>) -> u32 {
        let (low, high) = self.blocks.corners(block);
        let on_line = [at.x == low.x || at.x == high.x, at.y == low.y || at.y == high.y];
        let corner = self.index([
            block[0] + usize::from(at.x == high.x),
            block[1] + usize::from(at.y == high.y),
        ]);
        let position =
            if on_line == [true; 2] { Some(self.corner_points[corner]) } else { position };
        let slot = match on_line {
            [true, true] => Some(&mut self.corners[corner]),
            [false, false] => None,
            [on_u_line, _] => {
                let axis = usize::from(on_u_line);
                let side = &mut self.sides[axis][corner];
                side.binary_search_by(|stop| stop.0.total_cmp(&at[axis]))
                    .ok()
                    .map(|stop| &mut side[stop].1)
            }
        };
        let mut add = || {
            self.result.mesh.vertices.push(position.unwrap_or_else(|| self.surface.point(at)));
            self.result.parameters.push(at);
            self.result.parameters.len() as u32 - 1
        };
        match slot {
            Some(slot) => *slot.get_or_insert_with(add),
            None => add(),
        }
    }

    /// Adds a triangle, unless a collapsed edge has brought two of its corners together.
    pub(super) fn triangle(&mut self, corners: [u32; 3]) {
        let at = |k: usize| self.result.mesh.vertices[corners[k] as usize];
        let (a, b, c) = (at(0), at(1), at(2));
        let sides = DVec3::new(a.distance_squared(b), b.distance_squared(c), c.distance_squared(a));
        if sides.min_element() > 1e-22 * sides.max_element() {
            self.result.mesh.triangles.push(corners);
        } else {
            self.result.collapsed.push(corners);
        }
    }

    /// Covers a whole block with its grid.
    fn fill(&mut self, block @ [i, j]: [usize; 2]) {
        let sides = [(0, block), (0, [i, j + 1]), (1, block), (1, [i + 1, j])];
        // On a dense net, most blocks are one cell with nothing on its sides.
        if sides.iter().all(|&(axis, corner)| self.sides[axis][self.index(corner)].is_empty()) {
            let (low, high) = self.blocks.corners(block);
            let mut node = |u: f64, v: f64| self.vertex(block, dvec2(u, v), None);
            let (a, d) = (node(low.x, low.y), node(low.x, high.y));
            let (b, c) = (node(high.x, low.y), node(high.x, high.y));
            return self.zip(a, &[b, c], &[d, c], DVec2::ONE);
        }
        let [us, vs] = [0, 1].map(|axis| self.blocks.steps(block, axis).collect::<Vec<_>>());
        let (rows, columns) = (us.len() - 1, vs.len() - 1);
        let positions = (rows * columns > 4).then(|| self.surface.grid(&us, &vs));
        let mut nodes = Vec::with_capacity(us.len() * vs.len());
        for at in us.iter().flat_map(|&u| vs.iter().map(move |&v| dvec2(u, v))) {
            nodes.push(self.vertex(
                block,
                at,
                positions.as_ref().map(|positions| positions[nodes.len()]),
            ));
        }
        let mut chains = [Vec::new(), Vec::new()];
        for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
            let node = |di: usize, dj: usize| nodes[(i + di) * vs.len() + j + dj];
            let [right, left] = &mut chains;
            // Two ways round the cell from its least corner to its greatest, with the stops that
            // the neighbouring blocks put on its sides.
            right.clear();
            left.clear();
            let (low, high) = (dvec2(us[i], vs[j]), dvec2(us[i + 1], vs[j + 1]));
            let mut walk =
                |chain: &mut Vec<u32>, is_rim: bool, from: DVec2, axis: usize, to: u32| {
                    if is_rim {
                        self.stops_after(block, from, axis, high[axis], chain);
                    }
                    chain.push(to);
                };
            walk(right, j == 0, low, 0, node(1, 0));
            walk(right, i == rows - 1, dvec2(high.x, low.y), 1, node(1, 1));
            walk(left, i == 0, low, 1, node(0, 1));
            walk(left, j == columns - 1, dvec2(low.x, high.y), 0, node(1, 1));
            self.zip(node(0, 0), right, left, (high - low).recip());
        }
    }

    /// Adds to `chain` the vertices on the rim strictly between `from` and `end` along an axis.
    fn stops_after(
        &mut self,
        block: [usize; 2],
        from: DVec2,
        axis: usize,
        end: f64,
        chain: &mut Vec<u32>,
    ) {
        let mut corner = block;
        corner[1 - axis] += usize::from(from[1 - axis] == self.blocks.corners(block).1[1 - axis]);
        let side = self.index(corner);
        let mut stop = self.sides[axis][side].partition_point(|stop| stop.0 <= from[axis]);
        while let Some(&(along, _)) = self.sides[axis][side].get(stop).filter(|stop| stop.0 < end) {
            let mut at = from;
            at[axis] = along;
            chain.push(self.vertex(block, at, None));
            stop += 1;
        }
    }

    /// Triangulates a cell between two chains that leave `first` and end at the same vertex.
    fn zip(&mut self, first: u32, right: &[u32], left: &[u32], scale: DVec2) {
        if let (&[b, c], &[d, _]) = (right, left) {
            let at = |corner: u32| self.result.mesh.vertices[corner as usize];
            let is_shorter = at(first).distance_squared(at(c)) <= at(b).distance_squared(at(d));
            let halves = if is_shorter {
                [[first, b, c], [first, c, d]]
            } else {
                [[first, b, d], [b, c, d]]
            };
            return halves.into_iter().for_each(|half| self.triangle(half));
        }
        self.triangle([first, right[0], left[0]]);
        let (last, mut r, mut l) = (right[right.len() - 1], 0, 0);
        let (right, left) = (&right[..right.len() - 1], &left[..left.len() - 1]);
        while r + 1 < right.len() || l + 1 < left.len() {
            let progress = |next: Option<&u32>| {
                next.map_or(f64::INFINITY, |&next| self.result.parameters[next as usize].dot(scale))
            };
            if l + 1 == left.len() || progress(right.get(r + 1)) < progress(left.get(l + 1)) {
                self.triangle([right[r], right[r + 1], left[l]]);
                r += 1;
            } else {
                self.triangle([right[r], left[l + 1], left[l]]);
                l += 1;
            }
        }
        self.triangle([right[r], last, left[l]]);
    }
}
