//! Cuts the skin along seams that were drawn for it.

use glam::DVec3;
use rayon::prelude::*;

use super::skin::Piece;
use crate::box_tree::BoxTree;
use crate::numerics::DisjointSets;
use crate::nurbs::Curve;
use crate::planar::nearest_on_segment;
use crate::shop::flatten::{Barriers, Patch, Vertex, undirected};
use crate::shop::scale::Scale;
use crate::{Bounds, Notes};

/// The skin may lie this share of the hull's size from a line, and still be cut by it.
const REACH: f64 = 0.01;

/// Lines on or near the skin.
struct Drawn {
    /// Each with the index of its seam.
    segments: Vec<([DVec3; 2], usize)>,
    tree: BoxTree,
    reach: f64,
}

/// The pieces cut along each seam in turn, and along its mirror image. Each must divide a piece.
pub(super) fn in_turn<'a>(
    mut pieces: Vec<Piece<'a>>,
    seams: &[&Curve],
    (centreplane, scale): (f64, Scale),
    notes: &mut Notes,
) -> Vec<Piece<'a>> {
    for (index, seam) in seams.iter().enumerate() {
        let drawn = [1.0, -1.0].map(|side| {
            let line = seam.flatten(scale.fine).into_iter();
            let line = line.map(|at| at.with_y(centreplane + side * (at.y - centreplane)));
            Drawn::new([(index, &line.collect())], scale)
        });
        let cut = |piece: &Piece<'a>| {
            let (mut patch, mut barriers) = (piece.patch.clone(), Barriers::new());
            for own in &drawn {
                own.refine(&mut patch, &mut barriers);
                own.cut(&mut patch, scale.fine.metres(), &mut barriers);
            }
            parts(piece, patch, &barriers)
        };
        let before = pieces.len();
        pieces = pieces.par_iter().flat_map_iter(cut).collect();
        if pieces.len() == before {
            note_idle(index, "an earlier seam", notes);
        }
    }
    pieces
}

/// The pieces cut along a network of seams, which may end on each other in any order.
pub(super) fn together<'a>(
    mut pieces: Vec<Piece<'a>>,
    seams: &[&Curve],
    (centreplane, scale): (f64, Scale),
    notes: &mut Notes,
) -> Vec<Piece<'a>> {
    let on_side = |side: f64| -> Vec<Vec<DVec3>> {
        let onto = |at: DVec3| at.with_y(centreplane + side * (at.y - centreplane).abs());
        seams.iter().map(|seam| seam.flatten(scale.fine).into_iter().map(onto).collect()).collect()
    };
    let mut is_used = vec![false; seams.len()];
    for lines in [on_side(1.0), on_side(-1.0)] {
        let (all, sets) = (Drawn::new(lines.iter().enumerate(), scale), apart(&lines, scale));
        let extent = Bounds::of(lines.iter().flatten().copied());
        let cut = |piece: Piece<'a>| {
            let inner = piece.patch.bounds().grown(scale.gap());
            let is_across = |own: Bounds| {
                (own.centre().y - centreplane) * (inner.centre().y - centreplane)
                    < -scale.gap().powi(2)
            };
            if extent.is_none_or(|own| is_across(own) || !own.grown(all.reach).overlaps(inner)) {
                return vec![piece];
            }
            let (mut patch, mut barriers) = (piece.patch.clone(), Barriers::new());
            all.refine(&mut patch, &mut barriers);
            sets.iter()
                .for_each(|set| set.cut(&mut patch, scale.fine.metres() / 10.0, &mut barriers));
            // Each cut runs on past the ends of its line, as far as the reach.
            let normals = patch.vertex_normals();
            barriers.retain(|&edge| all.along(&patch, &normals, edge, scale).is_some());
            join_scraps(&patch, &mut barriers, scale.gap());
            parts(&piece, patch, &barriers)
        };
        pieces = pieces.into_par_iter().flat_map_iter(cut).collect();
        for Piece { patch, .. } in &pieces {
            let normals = patch.vertex_normals();
            let along =
                patch.rim().into_iter().filter_map(|edge| all.along(patch, &normals, edge, scale));
            along.for_each(|index| is_used[index] = true);
        }
    }
    (0..seams.len())
        .filter(|&index| !is_used[index])
        .for_each(|index| note_idle(index, "another seam", notes));
    pieces
}

/// Opens a barrier of each scrap narrower than `width`, such as lines leave where they all but meet.
fn join_scraps(patch: &Patch, barriers: &mut Barriers, width: f64) {
    let (across, mut sets, mut borders) =
        (patch.across(), DisjointSets::new(patch.triangles.len()), Vec::new());
    for (index, triangle) in patch.triangles.iter().enumerate() {
        for (edge, other) in
            triangle.edges().into_iter().filter_map(|edge| Some((undirected(edge), across(edge)?)))
        {
            match barriers.contains(&edge) {
                true => borders.push((index, other, edge)),
                false => sets.join([index, other]),
            }
        }
    }
    let owners = sets.numbered();
    let mut areas = vec![0.0; owners.len()];
    patch
        .triangles
        .iter()
        .zip(&owners)
        .for_each(|(own, &owner)| areas[owner] += patch.area_of(own));
    // The length of each one's barriers, and one that leads to its largest neighbour.
    let mut ways_out = vec![(0.0, 0.0, None); owners.len()];
    for (own, other, edge) in borders.into_iter().filter(|own| owners[own.0] != owners[own.1]) {
        let (length, largest, way) = &mut ways_out[owners[own]];
        *length += patch.vertices[edge[0]].point.distance(patch.vertices[edge[1]].point);
        if areas[owners[other]] > *largest {
            (*largest, *way) = (areas[owners[other]], Some(edge));
        }
    }
    for (&area, (length, _, way)) in areas.iter().zip(ways_out) {
        if let Some(edge) = way.filter(|_| 2.0 * area < width * length) {
            barriers.remove(&edge);
        }
    }
}

fn note_idle(index: usize, end: &str, notes: &mut Notes) {
    notes.warn(format!("seam curve {} divides no plate; it must lie on the skin and run from edge to edge, or to {end}", index + 1));
}

fn parts<'a>(piece: &Piece<'a>, patch: Patch, barriers: &Barriers) -> Vec<Piece<'a>> {
    let pieces = if barriers.is_empty() { Vec::new() } else { piece.divided(patch, barriers) };
    if pieces.len() > 1 { pieces } else { vec![piece.clone()] }
}

/// The lines in sets that can each be cut at once, since none is within reach of another.
fn apart(lines: &[Vec<DVec3>], scale: Scale) -> Vec<Drawn> {
    let mut sets: Vec<Vec<(usize, Bounds)>> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let Some(own) = Bounds::of(line.iter().copied()) else { continue };
        let own = own.grown(1.3 * REACH * scale.size);
        match sets.iter_mut().find(|set| set.iter().all(|other| !other.1.overlaps(own))) {
            Some(set) => set.push((index, own)),
            None => sets.push(vec![(index, own)]),
        }
    }
    sets.iter().map(|set| Drawn::new(set.iter().map(|own| (own.0, &lines[own.0])), scale)).collect()
}

impl Drawn {
    fn new<'a>(lines: impl IntoIterator<Item = (usize, &'a Vec<DVec3>)>, scale: Scale) -> Self {
        let each = lines
            .into_iter()
            .flat_map(|(index, line)| line.array_windows().map(move |&ends| (ends, index)));
        let segments: Vec<([DVec3; 2], usize)> =
            each.filter(|([from, to], _)| from != to).collect();
        let tree = BoxTree::of(segments.iter().map(|own| own.0));
        Self { tree, segments, reach: REACH * scale.size }
    }

    /// Of the segments within `reach` that pass a test, the nearest.
    fn nearest(
        &self,
        point: DVec3,
        reach: f64,
        test: impl Fn(DVec3, DVec3) -> bool,
    ) -> Option<([DVec3; 2], usize)> {
        let (mut best, mut least) = (None, reach);
        self.tree.near(Bounds::around(point, reach), |index| {
            let [from, to] = self.segments[index].0;
            let offset = nearest_on_segment(point, from, to) - point;
            if offset.length() < least && test(offset, to - from) {
                (best, least) = (Some(self.segments[index]), offset.length());
            }
        });
        best
    }

    /// The seam that an edge lies along, as seen along the skin's normal.
    fn along(
        &self,
        patch: &Patch,
        normals: &[DVec3],
        edge: [usize; 2],
        scale: Scale,
    ) -> Option<usize> {
        let [from, to] = edge.map(|end| patch.vertices[end].point);
        let normal = (normals[edge[0]] + normals[edge[1]]).normalize_or_zero();
        let is_beside = |offset: DVec3, way: DVec3| {
            let (aside, is_short) =
                (offset.reject_from_normalized(normal).length(), from.distance(to) < scale.gap());
            aside < scale.gap() + 0.05 * offset.length()
                && (is_short || way.normalize().dot((to - from).normalize()).abs() > 0.7)
        };
        Some(self.nearest(from.midpoint(to), self.reach, is_beside)?.1)
    }

    /// Halves the edges near the lines, until they are short beside the reach.
    fn refine(&self, patch: &mut Patch, barriers: &mut Barriers) {
        let finest = self.reach / 2.5;
        patch.refine(barriers, |[from, to]| {
            let length = from.distance(to);
            length > finest
                && self.nearest(from.midpoint(to), length + finest, |_, _| true).is_some()
        });
    }

    /// Runs a barrier where the lines fall on the patch along its normals.
    fn cut(&self, patch: &mut Patch, slack: f64, barriers: &mut Barriers) {
        let beside = |(vertex, normal): (&Vertex, DVec3)| {
            let ([from, to], _) = self.nearest(vertex.point, self.reach, |_, _| true)?;
            let by = (vertex.point - from).dot(normal.cross(to - from).try_normalize()?);
            Some(if by.abs() > slack { by } else { 0.0 })
        };
        let field = patch.vertices.iter().zip(patch.vertex_normals()).map(beside);
        let mut field = field.map(|by| by.unwrap_or(f64::NAN)).collect();
        patch.cut(&mut field, 0.0, barriers);
    }
}
