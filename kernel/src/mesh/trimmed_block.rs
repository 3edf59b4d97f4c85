//! Blocks that a trim boundary passes through: constrained Delaunay triangles, by spade.

use std::collections::HashMap;

use glam::{DVec2, dvec2};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::blocks::Blocks;
use super::tessellate::Builder;
use crate::nurbs::Outline;

/// A face's outline, cut up where it crosses from block to block.
#[derive(Default)]
pub(super) struct Cuts {
    segments: HashMap<[usize; 2], Vec<[DVec2; 2]>>,
    /// Where the outline meets a side, which is known by its first corner and its axis.
    stops: HashMap<([usize; 2], usize), Vec<f64>>,
}

impl Cuts {
    pub(super) fn new(outline: &Outline, blocks: &Blocks) -> Self {
        let mut cuts = Self::default();
        for ends in outline.sides() {
            let [from, to] = ends.map(|end| snapped(end, blocks));
            let mut points = vec![(0.0, from), (1.0, to)];
            for axis in 0..2 {
                let (least, most) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
                let lines = &blocks.lines[axis];
                for &line in lines[lines.partition_point(|&line| line <= least)..]
                    .iter()
                    .take_while(|&&line| line < most)
                {
                    let fraction = (line - from[axis]) / (to[axis] - from[axis]);
                    let mut crossing = from + (to - from) * fraction;
                    crossing[axis] = line;
                    points.push((fraction, snapped(crossing, blocks)));
                }
            }
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.windows(2).for_each(|pair| cuts.add([pair[0].1, pair[1].1], blocks));
        }
        cuts
    }

    /// The pieces of outline that pass through the inside of a block, if any do.
    pub(super) fn within(&self, block: [usize; 2]) -> Option<&[[DVec2; 2]]> {
        self.segments.get(&block).map(Vec::as_slice)
    }

    pub(super) fn on_side(&self, corner: [usize; 2], axis: usize) -> &[f64] {
        self.stops.get(&(corner, axis)).map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, segment @ [from, to]: [DVec2; 2], blocks: &Blocks) {
        let locate = |at: DVec2| {
            [0, 1].map(|axis| blocks.lines[axis].binary_search_by(|line| line.total_cmp(&at[axis])))
        };
        let place = locate(from.midpoint(to));
        match place {
            [Err(i), Err(j)] if i > 0 && j > 0 => {
                self.segments.entry([i - 1, j - 1]).or_default().push(segment)
            }
            // Along a side, the blocks' own edges serve.
            _ if from.x == to.x || from.y == to.y => {}
            _ => return,
        }
        for end in segment {
            match locate(end) {
                [Err(i), Ok(j)] if i > 0 => {
                    self.stops.entry(([i - 1, j], 0)).or_default().push(end.x)
                }
                [Ok(i), Err(j)] if j > 0 => {
                    self.stops.entry(([i, j - 1], 1)).or_default().push(end.y)
                }
                _ => {}
            }
        }
    }
}

/// The point, moved on to any line between blocks that it all but lies on.
fn snapped(at: DVec2, blocks: &Blocks) -> DVec2 {
    DVec2::from_array([0, 1].map(|axis| {
        let lines = &blocks.lines[axis];
        let after = lines.partition_point(|&line| line < at[axis]).clamp(1, lines.len() - 1);
        let (before, after) = (lines[after - 1], lines[after]);
        let reach = 1e-7 * (after - before);
        [before, after]
            .into_iter()
            .find(|line| (line - at[axis]).abs() <= reach)
            .unwrap_or(at[axis].clamp(before, after))
    }))
}

/// A point in (u, v), placed for triangulation where the block's cells are unit squares.
struct Site {
    at: DVec2,
    place: Point2<f64>,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.place
    }
}

pub(super) fn triangulate(
    builder: &mut Builder,
    block: [usize; 2],
    segments: &[[DVec2; 2]],
    outline: &Outline,
) {
    let (low, high) = builder.blocks.corners(block);
    let cells = DVec2::from_array(builder.blocks.cells(block).map(f64::from));
    let scale = cells / (high - low);
    let mut triangulation = ConstrainedDelaunayTriangulation::<Site>::new();
    let mut insert = |at: DVec2| {
        let place = (at - low) * scale;
        triangulation
            .insert(Site { at, place: spade::mitigate_underflow(Point2::new(place.x, place.y)) })
            .ok()
    };

    let [us, vs] = [0, 1].map(|axis| {
        builder.blocks.steps(block, axis).filter(move |&step| step > low[axis] && step < high[axis])
    });
    let inner = us.flat_map(|u| vs.clone().map(move |v| dvec2(u, v)));
    for at in builder.rim(block).into_iter().chain(inner) {
        insert(at);
    }
    let mut constraints = Vec::new();
    for &[from, to] in segments {
        // No edge may be longer than a cell, or it would sag more than the cells do.
        let parts = ((to - from) * scale).abs().max_element().ceil().max(1.0);
        let points =
            (0..parts as usize).map(|part| from + (to - from) * (part as f64 / parts)).chain([to]);
        let handles: Vec<_> = points.filter_map(&mut insert).collect();
        constraints.extend(handles.windows(2).map(|pair| (pair[0], pair[1])));
    }
    for (from, to) in constraints {
        // Where a boundary crosses itself, the later edge is left to the inside test.
        triangulation.try_add_constraint(from, to);
    }

    let mut vertices = vec![None; triangulation.num_vertices()];
    for triangle in triangulation.inner_faces() {
        let corners = triangle.vertices();
        if outline.contains(corners.iter().map(|corner| corner.data().at).sum::<DVec2>() / 3.0) {
            let indices = corners.map(|corner| {
                *vertices[corner.index()]
                    .get_or_insert_with(|| builder.vertex(block, corner.data().at, None))
            });
            builder.triangle(indices);
        }
    }
}
