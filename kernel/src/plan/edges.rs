//! The lines that a hull shows of itself: where its skin ends, and where it turns a corner.

use std::collections::HashMap;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::box_tree::BoxTree;
use crate::hull::Hull;
use crate::mesh::Mesh;
use crate::model::GAP;
use crate::nurbs::{Direction, Face, Surface};
use crate::planar::{distance_to_segment, polyline_length};
use crate::{Bounds, Tolerance};

/// Surfaces that meet at more degrees than this make a knuckle.
const KNUCKLE_OF_FACES: f64 = 5.0;
/// The same for a mesh, whose facets meet at an angle even where the hull is smooth.
const KNUCKLE_OF_FACETS: f64 = 30.0;
/// A knuckle that fades out is followed until it turns by only this many degrees.
const FADED: f64 = 1.0;
/// A knuckle that changes its direction by more degrees than this has come to a corner.
const CORNER: f64 = 35.0;
/// A knuckle shorter than this share of the hull's size is a flaw at a patch's corner.
const SHORTEST_KNUCKLE: f64 = 0.004;
/// The longest link, as a share of the hull's size.
const LONGEST_LINK: f64 = 1.0 / 150.0;

/// A line along which a hull's skin ends or turns a corner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeLine {
    /// What the skin does there.
    pub kind: EdgeKind,
    /// Points of the line from one end to the other.
    pub points: Vec<DVec3>,
}

/// What the skin does at an [`EdgeLine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeKind {
    /// It ends: at the sheer of a hull with no deck, or round a hole.
    Open,
    /// It turns a corner: at a chine, a transom or the edge of a deck.
    Knuckle,
    /// It ends or turns a corner on the centreplane: at the keel or the stem.
    Centreline,
}

/// A straight piece of an edge line.
#[derive(Clone, Copy)]
struct Link {
    kind: EdgeKind,
    ends: [DVec3; 2],
    /// The degrees by which the skin turns there.
    turn: f64,
}

impl Link {
    fn new(kind: EdgeKind, ends: [DVec3; 2]) -> Self {
        Self { kind, ends, turn: 180.0 }
    }

    /// A seam between surfaces, which may be a knuckle or carry one on.
    fn seam(ends: [DVec3; 2], radians: f64) -> Self {
        Self { kind: EdgeKind::Knuckle, ends, turn: radians.to_degrees() }
    }
}

/// The open edges and knuckles of as much of a hull as its model holds, within `tolerance`.
///
/// Surfaces make a knuckle where their true normals differ by 5 degrees, and facets at 30.
pub fn edge_lines(hull: &Hull, tolerance: Tolerance) -> Vec<EdgeLine> {
    let (model, size) = (hull.model(), hull.bounds().size());
    let tolerance =
        Tolerance::for_curves(size).scaled((tolerance.metres() / size * 1e5).clamp(0.01, 5.0));
    let faces: Vec<&Face> = model.faces.iter().map(|face| &face.shape).collect();
    let tracer = Tracer { tolerance, longest: LONGEST_LINK * size };
    // A half hull may stop a little short of the centreplane.
    let (min, max) = (hull.bounds().min.y, hull.bounds().max.y);
    let inboard = if hull.is_half() { min.abs().min(max.abs()) } else { 0.0 } + GAP * size;
    let is_central = |ends: [DVec3; 2]| ends.iter().all(|end| end.y.abs() <= inboard);
    // Beside a half hull's keel may lie a sliver of flat, whose two edges would seem to be a seam.
    let ends_skin = |ends| hull.is_half() && is_central(ends);
    let mut links =
        Rims::new(&faces, tracer, GAP * size + 2.0 * tolerance.metres()).links(ends_skin);
    links.par_extend(faces.par_iter().flat_map_iter(|face| inner_knuckles(face, tracer)));
    links.extend(of_facets(model.meshes.iter().map(|mesh| &mesh.shape)));
    for link in links.iter_mut().filter(|link| is_central(link.ends)) {
        link.kind = EdgeKind::Centreline;
    }
    let mut lines = chained(&links);
    lines.retain(|line| {
        line.kind != EdgeKind::Knuckle || polyline_length(&line.points) > SHORTEST_KNUCKLE * size
    });
    lines
}

/// Follows straight lines of a surface's parameters in short steps.
#[derive(Clone, Copy)]
struct Tracer {
    tolerance: Tolerance,
    longest: f64,
}

#[derive(Clone, Copy)]
struct Step {
    at: [DVec2; 2],
    ends: [DVec3; 2],
}

impl Tracer {
    fn steps(self, surface: &Surface, at: [DVec2; 2]) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut waiting = vec![(Step { at, ends: at.map(|at| surface.point(at)) }, 0)];
        while let Some((step @ Step { at, ends }, depth)) = waiting.pop() {
            let centre = at[0].midpoint(at[1]);
            let middle = surface.point(centre);
            let strays =
                |point| distance_to_segment(point, ends[0], ends[1]) > self.tolerance.metres();
            // An S-bend passes through the middle of its chord, but not through the quarter.
            let is_coarse = ends[0].distance(ends[1]) > self.longest
                || strays(middle)
                || strays(surface.point(at[0].midpoint(centre)));
            if is_coarse && depth < 16 {
                waiting.push((Step { at: [centre, at[1]], ends: [middle, ends[1]] }, depth + 1));
                waiting.push((Step { at: [at[0], centre], ends: [ends[0], middle] }, depth + 1));
            } else if ends[0].distance(ends[1]) > 1e-3 * self.tolerance.metres() {
                steps.push(step);
            }
        }
        steps
    }
}

/// The boundaries of all faces, with a tree to find those that run together.
struct Rims<'a> {
    faces: &'a [&'a Face],
    steps: Vec<(usize, Step)>,
    tree: BoxTree,
    gap: f64,
}

impl<'a> Rims<'a> {
    fn new(faces: &'a [&'a Face], tracer: Tracer, gap: f64) -> Self {
        let rim = |(index, face): (usize, &&Face)| {
            let outline = face.outline(tracer.tolerance);
            let steps = outline.sides().flat_map(|side| tracer.steps(face.surface(), side));
            steps.map(|step| (index, step)).collect::<Vec<_>>()
        };
        let steps: Vec<(usize, Step)> = faces.par_iter().enumerate().flat_map_iter(rim).collect();
        let round = |&(_, Step { ends: [from, to], .. }): &(usize, Step)| Bounds {
            min: from.min(to),
            max: from.max(to),
        };
        let tree = BoxTree::new(&steps.iter().map(round).collect::<Vec<_>>());
        Self { faces, steps, tree, gap }
    }

    fn links(&self, ends_skin: impl Fn([DVec3; 2]) -> bool + Sync) -> Vec<Link> {
        let link = |&(face, step): &(usize, Step)| {
            let Some((other, there)) = self.neighbour(face, step).filter(|_| !ends_skin(step.ends))
            else {
                return Some(Link::new(EdgeKind::Open, step.ends));
            };
            let normal = self.faces[face].surface().normal(step.at[0].midpoint(step.at[1]));
            let across = self.faces[other].surface().normal(there);
            // Faces may point either way, and only one of the two draws the line.
            let turn = normal.cross(across).length().min(1.0).asin();
            (face <= other).then(|| Link::seam(step.ends, turn))
        };
        self.steps.par_iter().filter_map(link).collect()
    }

    /// The face whose boundary runs nearest beside the middle of a step, and its parameters there.
    fn neighbour(&self, face: usize, step: Step) -> Option<(usize, DVec2)> {
        let (middle, along) = (step.ends[0].midpoint(step.ends[1]), step.ends[1] - step.ends[0]);
        let (low, high) = self.faces[face].surface().domain();
        let beside = |index: usize| {
            let (other, Step { at, ends: [from, to] }) = self.steps[index];
            let share =
                ((middle - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
            let (there, distance) =
                (at[0].lerp(at[1], share), middle.distance(from.lerp(to, share)));
            // A closed surface meets itself, from the far side of its domain.
            let is_apart =
                other != face || ((there - step.at[0]) / (high - low)).abs().max_element() > 0.999;
            let is_parallel = along.normalize().dot((to - from).normalize()).abs() > 0.7;
            let is_itself = at == step.at && other == face;
            (distance <= self.gap && is_apart && is_parallel && !is_itself)
                .then_some((distance, other, there))
        };
        let mut near = Vec::new();
        self.tree.near(Bounds { min: middle, max: middle }.grown(self.gap), |index| {
            near.extend(beside(index))
        });
        near.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other, there)| (other, there))
    }
}

/// Knuckles inside a face, along knots that are repeated enough to allow them.
fn inner_knuckles(face: &Face, tracer: Tracer) -> Vec<Link> {
    let (surface, outline) = (face.surface(), face.outline(tracer.tolerance));
    let (low, high) = surface.domain();
    let mut links = Vec::new();
    for (axis, direction) in [Direction::U, Direction::V].into_iter().enumerate() {
        let aside = DVec2::AXES[axis] * (high - low) * 1e-7;
        let link = |step: Step| {
            let at = step.at[0].midpoint(step.at[1]);
            let turn = surface.normal(at - aside).angle_between(surface.normal(at + aside));
            outline.contains(at).then(|| Link::seam(step.ends, turn))
        };
        for knot in surface.knots(direction).corners() {
            let mut line = [low, high];
            (line[0][axis], line[1][axis]) = (knot, knot);
            links.extend(tracer.steps(surface, line).into_iter().filter_map(link));
        }
    }
    links
}

/// A point as a key. Adding zero makes -0 and 0 one.
fn key(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}

fn of_facets<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> Vec<Link> {
    // Each side of each facet, with the way from it into the facet.
    let mut sides: Vec<([DVec3; 2], DVec3)> = Vec::new();
    for [a, b, c] in meshes.flat_map(Mesh::corners) {
        let Some(normal) = (b - a).cross(c - a).try_normalize() else { continue };
        sides.extend([[a, b], [b, c], [c, a]].map(|[from, to]| {
            (if key(from) < key(to) { [from, to] } else { [to, from] }, normal.cross(to - from))
        }));
    }
    sides.par_sort_by_key(|(ends, _)| ends.map(key));
    let link = |shared: &[([DVec3; 2], DVec3)]| {
        // A doubled facet runs the same way as its twin, and makes no corner with it.
        let (ends, first) = shared[0];
        let angles = shared[1..].iter().map(|&(_, other)| first.angle_between(other).to_degrees());
        match angles.filter(|&angle| angle > 0.01).reduce(f64::min) {
            None => Some(Link::new(EdgeKind::Open, ends)),
            Some(angle) => {
                (angle < 180.0 - KNUCKLE_OF_FACETS).then(|| Link::new(EdgeKind::Knuckle, ends))
            }
        }
    };
    sides.chunk_by(|a, b| a.0 == b.0).filter_map(link).collect()
}

/// Joins links of one kind that share an end. No line starts from a gentle seam.
fn chained(links: &[Link]) -> Vec<EdgeLine> {
    let mut chainer = Chainer { links, meeting: HashMap::new(), is_used: vec![false; links.len()] };
    for (index, Link { kind, ends, .. }) in links.iter().enumerate() {
        ends.iter()
            .for_each(|&end| chainer.meeting.entry((*kind, key(end))).or_default().push(index));
    }
    let mut lines = Vec::new();
    for (first, &Link { kind, ends, turn }) in links.iter().enumerate() {
        if turn > KNUCKLE_OF_FACES && !std::mem::replace(&mut chainer.is_used[first], true) {
            let mut points = ends.to_vec();
            for _ in 0..2 {
                points.reverse();
                chainer.extend(kind, &mut points);
            }
            lines.push(EdgeLine { kind, points });
        }
    }
    lines
}

struct Chainer<'a> {
    links: &'a [Link],
    /// The links of each kind that end at each point.
    meeting: HashMap<(EdgeKind, [u64; 3]), Vec<usize>>,
    is_used: Vec<bool>,
}

impl Chainer<'_> {
    /// Carries a line on from its last point. A chine may run out smooth for a short way, as before
    /// the stem, and is kept if it turns again or the seam ends.
    fn extend(&mut self, kind: EdgeKind, points: &mut Vec<DVec3>) {
        let (mut sure, mut sure_length, mut smooth_length) =
            (points.len(), polyline_length(points), 0.0);
        while let Some((next, far)) =
            self.next(kind, points[points.len() - 2], points[points.len() - 1])
        {
            self.is_used[next] = true;
            smooth_length += far.distance(points[points.len() - 1]);
            points.push(far);
            if self.links[next].turn > FADED {
                (sure, sure_length, smooth_length) =
                    (points.len(), sure_length + smooth_length, 0.0);
            } else if smooth_length > 0.3 * sure_length {
                return points.truncate(sure);
            }
        }
    }

    /// A free link from `end`, and its far end. A knuckle ends at a corner, so that the edge of a
    /// deck and a chine are not made one line by way of the transom.
    fn next(&self, kind: EdgeKind, before: DVec3, end: DVec3) -> Option<(usize, DVec3)> {
        self.meeting[&(kind, key(end))].iter().filter(|&&next| !self.is_used[next]).find_map(
            |&next| {
                let Link { ends: [from, to], .. } = self.links[next];
                let far = if from == end { to } else { from };
                (kind != EdgeKind::Knuckle
                    || (far - end).angle_between(end - before) < CORNER.to_radians())
                .then_some((next, far))
            },
        )
    }
}
