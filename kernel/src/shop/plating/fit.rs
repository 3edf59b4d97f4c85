//! How far each edge of a plate is cut back from the drawn corner, so that square edges meet.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use super::blank::Blank;
use super::seams::ALONGSIDE;
use super::skin::{Piece, Role, Stock};
use super::{PlateOptions, TransomFit};
use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::planar::{Region, Ring, chained_keys, fill, nearest_on_segment, raw_offset_by_edges};

/// No edge is cut back by more than this many thicknesses. Plates that meet more sharply than
/// 14 degrees, as at a fine forefoot, are bevelled to fit.
const MOST_SETBACK: f64 = 8.0;
/// Below this turn, in radians, a transom is flush with its neighbour and cannot stand inside it.
const FLUSH: f64 = 0.35;
/// A lap runs within 60 degrees of fore and aft; a steeper seam is a butt or a stem.
const FORE_AND_AFT: f64 = 0.5;

/// The rims of all the pieces of both sides, whether or not they are to be made.
pub(super) struct Neighbours {
    edges: Vec<RimEdge>,
    tree: BoxTree,
    gap: f64,
    centreplane: f64,
}

struct RimEdge {
    ends: [DVec3; 2],
    normals: [DVec3; 2],
    piece: usize,
    stock: Stock,
    /// The sign of y on its piece.
    side: f64,
}

/// What lies across an edge.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    /// The index of the piece, or of that which it is the image of.
    pub(super) piece: usize,
    stock: Stock,
    /// The angle in radians by which the skin turns there; below zero it is hollow.
    pub(super) turn: f64,
    /// Where planks lap, whether this one lies outside or inside.
    pub(super) lap: Option<Layer>,
}

/// The place of a plank at a lap.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layer {
    Outer,
    Inner,
}

/// A blank's rim, with what is to be done at each of its edges.
pub(super) struct Fit {
    /// The vertices round each ring, anticlockwise on the flat, with the first repeated.
    rings: Vec<Vec<usize>>,
    /// By the rim's edge: the setback at both ends, and its place at a lap.
    edges: HashMap<[usize; 2], ([f64; 2], Option<Layer>)>,
}

impl Neighbours {
    pub(super) fn new(pieces: &[Piece<'_>], is_half: bool, centreplane: f64, gap: f64) -> Self {
        let mut edges = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            let (patch, normals) = (&piece.patch, piece.patch.vertex_normals());
            let side = (patch.bounds().centre().y - centreplane).signum();
            for edge in patch.rim() {
                let (ends, normals) =
                    (edge.map(|at| patch.vertices[at].point), edge.map(|at| normals[at]));
                edges.push(RimEdge { ends, normals, piece: index, stock: piece.stock, side });
                if is_half {
                    let [ends, normals] = [(ends, centreplane), (normals, 0.0)]
                        .map(|([a, b], plane)| [b, a].map(|at| at.with_y(2.0 * plane - at.y)));
                    edges.push(RimEdge {
                        ends,
                        normals,
                        piece: index,
                        stock: piece.stock,
                        side: -side,
                    });
                }
            }
        }
        Self { tree: BoxTree::of(edges.iter().map(|edge| edge.ends)), edges, gap, centreplane }
    }

    /// What a plate meets near one end of an edge of its rim, where it has this normal.
    pub(super) fn meeting(
        &self,
        own: Stock,
        ends: [DVec3; 2],
        end: usize,
        normal: DVec3,
    ) -> Option<Meeting> {
        let (way, place) =
            ((ends[1] - ends[0]).try_normalize()?, ends[end].lerp(ends[1 - end], 0.05));
        let (mut nearest, mut least) = (None, self.gap);
        self.tree.near(Bounds::around(place, self.gap), |index| {
            let [from, to] = self.edges[index].ends;
            let distance = nearest_on_segment(place, from, to).distance(place);
            if distance < least && (to - from).normalize_or_zero().dot(way) < -ALONGSIDE {
                (nearest, least) = (Some(&self.edges[index]), distance);
            }
        });
        let mate = nearest?;
        let [from, to] = mate.ends;
        let share = nearest_on_segment(ends[end], from, to).distance(from) / from.distance(to);
        let other = mate.normals[0].lerp(mate.normals[1], share);
        let off_centre = (place.y - self.centreplane) * mate.side;
        let is_lap = [own.role, mate.stock.role] == [Role::Plank; 2]
            && way.x.abs() > FORE_AND_AFT
            && ends.iter().any(|end| (end.y - self.centreplane).abs() > 0.05 * self.gap)
            && off_centre > 0.0;
        // The rim has its plate on the left, so a lower edge runs aft on the side of positive y.
        let layer = if way.x * mate.side < 0.0 { Layer::Outer } else { Layer::Inner };
        Some(Meeting {
            piece: mate.piece,
            stock: mate.stock,
            turn: other.dot(way.cross(normal)).atan2(other.dot(normal)),
            lap: is_lap.then_some(layer),
        })
    }

    /// The setback at which the inside of a plate reaches the centreplane, if it would cross that.
    fn to_centreplane(&self, place: DVec3, normal: DVec3, inward: DVec3, depth: f64) -> f64 {
        let side = normal.y.signum();
        let beyond = depth * normal.y.abs() - (place.y - self.centreplane) * side;
        let is_own_side = (place.y - self.centreplane) * side > -self.gap;
        if is_own_side && beyond > 0.0 && inward.y * side > 0.0 {
            beyond / inward.y.abs()
        } else {
            f64::MIN
        }
    }
}

impl PlateOptions {
    /// How far below the drawn surface the outer and the inner face of a plate lie.
    pub(super) fn depths(&self, stock: Stock) -> [f64; 2] {
        if self.moulded { [-stock.thickness, 0.0] } else { [0.0, stock.thickness] }
    }

    /// The distance from the drawn corner to a plate's square edge.
    fn setback(&self, own: Stock, meeting: Meeting) -> f64 {
        let ([outer, inner], [mate_outer, mate_inner]) =
            (self.depths(own), self.depths(meeting.stock));
        let (sin, cos) = meeting.turn.sin_cos();
        // Where a face of this plate cuts a face of the other.
        let crossing = |own: f64, mate: f64| (mate - own * cos) / sin;
        let usual = if self.moulded { TransomFit::Corner } else { TransomFit::Inside };
        let transoms = [own, meeting.stock].map(|stock| stock.role == Role::Transom);
        let is_covered = match self.transom_fit.unwrap_or(usual) {
            _ if transoms[0] == transoms[1] || meeting.turn < FLUSH => None,
            TransomFit::Inside => Some(transoms[0]),
            TransomFit::Over => Some(transoms[1]),
            TransomFit::Corner => None,
        };
        match is_covered {
            Some(true) => crossing(outer, mate_inner).max(crossing(inner, mate_inner)),
            Some(false) => crossing(inner, mate_outer),
            None if meeting.turn > FLUSH => crossing(inner, mate_inner),
            None if meeting.turn > 0.0 => inner * (meeting.turn / 2.0).tan(),
            // In a hollow, it is the outer corners that touch.
            None => outer * (meeting.turn / 2.0).tan(),
        }
    }
}

impl Fit {
    pub(super) fn new(blank: &Blank, neighbours: &Neighbours, options: &PlateOptions) -> Self {
        let (normals, most) = (blank.patch.vertex_normals(), MOST_SETBACK * blank.stock.thickness);
        let fitted = |&edge: &[usize; 2]| {
            let ends = edge.map(|at| blank.patch.vertices[at].point);
            let meetings =
                [0, 1].map(|end| neighbours.meeting(blank.stock, ends, end, normals[edge[end]]));
            let layer =
                options.lap.and(meetings[0].or(meetings[1])).and_then(|meeting| meeting.lap);
            let setback = |end: usize| {
                let Some(meeting) = meetings[end].or(meetings[1 - end]) else { return 0.0 };
                let (normal, depth) = (normals[edge[end]], options.depths(blank.stock)[1]);
                let inward = normal.cross(ends[1] - ends[0]).normalize_or_zero();
                // Beside the narrow face of a stem, it is the other side that a plate would meet first.
                let is_stem = meeting.stock.role == Role::Other
                    && (ends[1] - ends[0]).normalize_or_zero().y.abs() < 0.2;
                let clear = if is_stem {
                    neighbours.to_centreplane(ends[end], normal, inward, depth)
                } else {
                    f64::MIN
                };
                let square = options.setback(blank.stock, meeting).max(clear).clamp(-most, most);
                let lap = options.lap.filter(|_| layer == Some(Layer::Outer)).unwrap_or(0.0);
                if options.outside_size || square.is_nan() { -lap } else { square - lap }
            };
            (edge, ([setback(0), setback(1)], layer))
        };
        let ring = |chain: Vec<usize>| chain.into_iter().rev().collect();
        Self {
            rings: chained_keys(blank.rim.clone()).into_iter().map(ring).collect(),
            edges: blank.rim.iter().map(fitted).collect(),
        }
    }

    /// The setback at a share of an edge of the rim.
    pub(super) fn setback(&self, edge: [usize; 2], share: f64) -> f64 {
        self.edges.get(&edge).map_or(0.0, |&([from, to], _)| from + (to - from) * share)
    }

    pub(super) fn layer(&self, edge: [usize; 2]) -> Option<Layer> {
        self.edges.get(&edge)?.1
    }

    /// The furthest that the plate reaches beyond its drawn rim.
    pub(super) fn overhang(&self) -> f64 {
        self.edges.values().flat_map(|own| own.0).fold(0.0, |most, setback| most.max(-setback))
    }

    /// The rank of each edge round the rim.
    pub(super) fn ranks(&self) -> HashMap<[usize; 2], usize> {
        let edges =
            self.rings.iter().flat_map(|ring| ring.array_windows().rev().map(|&[a, b]| [b, a]));
        edges.zip(0..).collect()
    }

    /// The plate as it is cut; `None` if its neighbours leave nothing of it.
    pub(super) fn region(&self, blank: &Blank, tolerance: f64) -> Option<Region> {
        if self.edges.values().flat_map(|own| own.0).all(|setback| setback.abs() < 0.1 * tolerance)
        {
            return Some(blank.region.clone());
        }
        let moved = |ring: &Vec<usize>| {
            let sides = ring
                .array_windows()
                .filter(|&&[a, b]| blank.flat[a].distance(blank.flat[b]) > 0.01 * tolerance);
            let side = |&[a, b]: &[usize; 2]| {
                (blank.flat[a], [1.0, 0.0].map(|at| -self.setback([b, a], at)))
            };
            let (corners, distances): (Ring, Vec<[f64; 2]>) = sides.map(side).unzip();
            raw_offset_by_edges(&corners, &distances)
        };
        fill(&self.rings.iter().map(moved).collect::<Vec<_>>(), tolerance).into_iter().next()
    }

    /// The lines that lie a lap inside the lapped edges, each with the plank's place at that lap.
    pub(super) fn lap_lines(&self, blank: &Blank, lap: f64) -> Vec<(Layer, Vec<DVec2>)> {
        let mut lines = Vec::new();
        for ring in &self.rings {
            let mut edges: Vec<[usize; 2]> = ring.array_windows().map(|&[a, b]| [b, a]).collect();
            let start = edges.iter().position(|&edge| self.layer(edge) != self.layer(edges[0]));
            edges.rotate_left(start.unwrap_or(0));
            for run in edges.chunk_by(|&a, &b| self.layer(a) == self.layer(b)) {
                let inside = |edge: [usize; 2], end: usize| {
                    let inward =
                        (blank.flat[edge[0]] - blank.flat[edge[1]]).perp().normalize_or_zero();
                    blank.flat[edge[end]] + inward * (self.setback(edge, end as f64) + lap)
                };
                let line =
                    run.iter().map(|&edge| inside(edge, 1)).chain([inside(run[run.len() - 1], 0)]);
                lines.extend(self.layer(run[0]).map(|layer| (layer, line.collect())));
            }
        }
        lines
    }
}
