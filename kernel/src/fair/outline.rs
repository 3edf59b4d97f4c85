//! The outline of the hull as fair curves: the stern, the keel and the stem. With the sheer they are
//! the edges of the surface.

use glam::{DVec3, dvec3};

use super::batten::{Batten, running_lengths, spacing};
use super::ends::{End, Finish, Half, Node};
use super::extrapolate::{along, finish, sterns};
use super::section::Section;
use super::sheer::fullest;
use super::size::Size;
use crate::numerics::interpolate;
use crate::nurbs::chord_lengths;
use crate::planar::nearest_on_segment;

/// Each stretch between two nodes is drawn in this many steps.
const STEPS: usize = 3;
/// Nodes closer than this share of the depth are one point of the curve, since the line between them
/// would show the table's rounding and not the shape.
const CLOSEST: f64 = 0.01;
/// The standard error of the curve between two nodes, as a share of their spacing.
const UNCERTAINTY: f64 = 0.004;
/// How often the estimated nodes are smoothed.
const PASSES: usize = 20;

pub(super) struct Outline {
    /// The ends with the least and the greatest x.
    pub(super) edges: [Edge; 2],
    /// Points of the keel that the stations do not give.
    pub(super) keel: Vec<Node>,
    /// Endings that lie on the skin and not on its edge.
    pub(super) on_skin: Vec<DVec3>,
}

/// A stem or a stern, from the end of the keel up to the head.
pub(super) struct Edge {
    /// The nodes, and points of the fair curve between them.
    pub(super) nodes: Vec<Node>,
    /// The running length at each.
    pub(super) lengths: Vec<f64>,
    /// The first and last node of a transom's edge.
    pub(super) transom: Option<[usize; 2]>,
    /// -1 or 1: the way out of the hull along x.
    pub(super) outward: f64,
    /// Whether the table gave this end.
    pub(super) is_given: bool,
}

impl Outline {
    pub(super) fn new(
        sections: &[Section],
        endings: &[DVec3],
        stops_at_stations: bool,
        size: Size,
    ) -> Self {
        let middle = fullest(sections);
        let mut halves = [-1.0, 1.0].map(|outward| {
            let is_beyond = |x: f64| outward * (x - sections[middle].x) >= 0.0;
            let own = sections.iter().filter(|section| is_beyond(section.x));
            let mut own: Vec<Section> =
                own.map(|own| Section { x: outward * own.x, ..own.clone() }).collect();
            own.sort_by(|a, b| a.x.total_cmp(&b.x));
            // Where the fullest station is the last, the endings of the other end all lie to one side of it.
            let centre = sections[0].x.midpoint(sections[sections.len() - 1].x);
            let is_own =
                |x: f64| is_beyond(x) && (outward * (x - centre) > 0.0 || x != sections[middle].x);
            let endings = endings.iter().filter(|at| is_own(at.x) && !stops_at_stations);
            Half {
                sections: own,
                endings: endings.map(|at| at.with_x(outward * at.x)).collect(),
                size,
                is_stern: false,
            }
        });
        [halves[0].is_stern, halves[1].is_stern] = sterns(&halves);
        let (mut keel, mut on_skin) = (Vec::new(), Vec::new());
        let edges = [(0, -1.0), (1, 1.0)].map(|(index, outward)| {
            let (half, mirror) = (&halves[index], dvec3(outward, 1.0, 1.0));
            let end =
                half.end(if stops_at_stations && half.filled().len() == half.sections.len() {
                    Finish::Station
                } else {
                    finish(half)
                });
            let (mut own_keel, mut edge) = draw(&end, size);
            own_keel.iter_mut().chain(&mut edge.nodes).for_each(|node| node.at *= mirror);
            keel.extend(own_keel.into_iter().filter(|node| !node.is_mark));
            on_skin.extend(end.on_skin.iter().map(|&at| at * mirror));
            Edge { outward, is_given: !half.endings.is_empty(), ..edge }
        });
        Self { edges, keel, on_skin }
    }
}

/// The keel and the edge with points between their nodes. One curve runs through both, so that the
/// profile has no kink where they part unless it has a corner.
fn draw(end: &End, size: Size) -> (Vec<Node>, Edge) {
    let corner = end.keel.len() - 1;
    let mut chain: Vec<Node> = end.keel[..corner].iter().chain(&end.edge).copied().collect();
    smooth_estimates(&mut chain);
    let mut between: Vec<Vec<Node>> = vec![Vec::new(); chain.len()];
    let mut kept = vec![0];
    for index in 1..chain.len() {
        if spacing(chain[kept[kept.len() - 1]].at, chain[index].at) > CLOSEST * size.depth {
            kept.push(index);
        }
        if !(chain[index].is_corner || index + 1 == chain.len()) {
            continue;
        }
        if kept.len() > 1 {
            let batten = Batten::through(kept.iter().map(|&at| chain[at].at).collect());
            for (step, &[from, to]) in kept.array_windows().enumerate() {
                let (a, b) = (chain[from], chain[to]);
                let uncertainty =
                    a.uncertainty.max(b.uncertainty) + UNCERTAINTY * a.at.distance(b.at);
                // The shape of a transom is left to the surface, which knows the stations before it.
                let is_across =
                    a.at.y != b.at.y && to > corner && end.transom.contains(&(to - corner));
                let uncertainty = if is_across { 20.0 * uncertainty } else { uncertainty };
                let point = |part: usize| batten.point(step, part as f64 / STEPS as f64);
                between[to - 1] =
                    (1..STEPS).map(|part| Node::estimate(point(part), uncertainty)).collect();
            }
        }
        kept = vec![index];
    }
    // Away from the end, the stations settle the keel.
    between[..corner.saturating_sub(1)].iter_mut().for_each(Vec::clear);
    let with_points = |at: usize| [chain[at]].into_iter().chain(between[at].iter().copied());
    let keel = (0..corner).flat_map(with_points).collect();
    let nodes: Vec<Node> = (corner..chain.len()).flat_map(with_points).collect();
    let place = |at: usize| (corner..corner + at).flat_map(with_points).count();
    let transom =
        (!end.transom.is_empty()).then(|| [end.transom.start, end.transom.end - 1].map(place));
    let lengths = running_lengths(&nodes.iter().map(|node| node.at).collect::<Vec<_>>());
    (keel, Edge { nodes, lengths, transom, outward: 1.0, is_given: false })
}

/// Kjellander's fairing: each estimate in turn moves toward the cubic through its four neighbours,
/// but by no more than three standard errors in all.
fn smooth_estimates(chain: &mut [Node]) {
    let given = chain.to_vec();
    for at in (0..PASSES).flat_map(|_| 2..given.len().saturating_sub(2)) {
        let five = &chain[at - 2..=at + 2];
        if five[2].is_mark || five[1..4].iter().any(|node| node.is_corner || node.at.y > 0.0) {
            continue;
        }
        let lengths = chord_lengths(&five.iter().map(|node| node.at).collect::<Vec<_>>());
        let others = [0, 1, 3, 4];
        let weight = |own: usize| {
            let factor =
                |other: usize| (lengths[2] - lengths[other]) / (lengths[own] - lengths[other]);
            others.into_iter().filter(|&other| other != own).map(factor).product::<f64>()
        };
        let target: DVec3 =
            others.into_iter().map(|own| five[own].at.with_y(0.0) * weight(own)).sum();
        let shift = five[2].at.midpoint(target) - given[at].at;
        // Very uneven spacing makes the cubic swing.
        if others.into_iter().all(|own| weight(own).abs() < 1.5) {
            chain[at].at = given[at].at + shift.clamp_length_max(3.0 * given[at].uncertainty);
        }
    }
}

impl Edge {
    pub(super) fn corner(&self) -> DVec3 {
        self.nodes[0].at
    }

    pub(super) fn head(&self) -> DVec3 {
        self.nodes[self.nodes.len() - 1].at
    }

    pub(super) fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// The point at a running length.
    pub(super) fn point(&self, length: f64) -> DVec3 {
        let after = self.lengths.partition_point(|&own| own < length).min(self.nodes.len() - 1);
        let before = after.saturating_sub(1);
        let share = interpolate(&[self.lengths[before], self.lengths[after]], &[0.0, 1.0], length);
        self.nodes[before].at.lerp(self.nodes[after].at, share)
    }

    /// The running length at which it first reaches a height.
    pub(super) fn length_at_height(&self, z: f64) -> f64 {
        let highest = self.nodes.iter().scan(f64::MIN, |highest, node| {
            *highest = node.at.z.max(*highest);
            Some(*highest)
        });
        interpolate(&highest.collect::<Vec<_>>(), &self.lengths, z)
    }

    /// The running length at which a seam that has these points, in order of x, ends on it.
    pub(super) fn end_of_seam(&self, seam: &[DVec3]) -> f64 {
        let mirror = dvec3(self.outward, 1.0, 1.0);
        let mut line: Vec<DVec3> = seam.iter().map(|&at| at * mirror).collect();
        line.sort_by(|a, b| a.x.total_cmp(&b.x));
        let mut length = self.length_at_height(line[line.len() - 1].z);
        for _ in 0..4 {
            let near = self.point(length);
            let target = along(&line, self.outward * near.x) * mirror;
            // On a stem, only the height tells.
            length = self.nearest(if self.transom.is_some() { target } else { target.with_y(0.0) });
        }
        length
    }

    fn nearest(&self, target: DVec3) -> f64 {
        let feet = self.nodes.array_windows().zip(&self.lengths).map(|([a, b], length)| {
            let foot = nearest_on_segment(target, a.at, b.at);
            (foot.distance(target), length + spacing(a.at, foot))
        });
        feet.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |foot| foot.1)
    }
}
