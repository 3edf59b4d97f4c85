//! Solves for the net within limits. A surface lies within whatever limits its net does.

use glam::DVec3;

use super::FairError;
use super::chart::{Chart, Rows};
use super::samples::Sample;
use super::size::Size;
use super::transom;
use crate::numerics::SymmetricBand;
use crate::nurbs::Knots;

/// Stations within this share of the length act on the same control points, about.
const BESIDE: f64 = 0.04;

/// What the surface may not pass, and what its edges must lie on.
#[derive(Clone)]
pub(super) struct Limits {
    widest: f64,
    lowest: f64,
    /// The height of the top edge, if it is level.
    level_top: Option<f64>,
    /// The u of the samples of the keel in order, and whether each is on the centreplane.
    keel: Vec<(f64, bool)>,
    edges: [EdgeLimits; 2],
    /// The u of samples where a station runs downhill.
    falling: Vec<f64>,
}

#[derive(Clone)]
struct EdgeLimits {
    /// The v of its nodes, and whether each is on the centreplane.
    nodes: Vec<(f64, bool)>,
    /// The point, if it is no more than one.
    point: Option<DVec3>,
    transom: Option<Transom>,
}

/// A plane transom, x = `x` + `rake` z, whose edge has this range of v.
#[derive(Clone, Copy)]
pub(super) struct Transom {
    pub(super) range: [f64; 2],
    pub(super) x: f64,
    pub(super) rake: f64,
}

/// The limits of each unknown, and which of them it rests against. The unknowns are the x, y and z of
/// each control point in turn.
#[derive(Clone)]
pub(super) struct Bounded {
    ranges: Vec<(f64, f64)>,
    held: Vec<Option<f64>>,
    /// Pairs of unknowns of which the second may not be the less, and whether they are held equal.
    orders: Vec<(usize, usize, bool)>,
    /// The control points that lie in a transom.
    planes: Vec<(usize, Transom)>,
}

impl Limits {
    /// A greatest breadth or least height that several stations share is a flat, unless they are `rough`.
    pub(super) fn of(
        chart: &Chart,
        rows: &Rows,
        size: Size,
        scatter: f64,
        rough: Option<f64>,
    ) -> Self {
        let (all, rows) = (rows.all().collect::<Vec<_>>(), &rows.stations);
        let near = rough.unwrap_or(3.0 * scatter).max(size.resolution());
        let is_shared = |least: usize, test: &dyn Fn(DVec3) -> bool| {
            let has_it =
                |row: &&Vec<Sample>| row.iter().filter(|own| test(own.point)).count() >= least;
            rough.is_none() && rows.iter().filter(has_it).count() >= 3.min(rows.len())
        };
        let given = all.iter().filter(|own| own.is_given()).copied().chain(rows.iter().flatten());
        let lowest = given.map(|sample| sample.point.z).fold(f64::MAX, f64::min);
        let has_flat_side = is_shared(2, &|at| at.y >= size.half_beam - near / 3.0);
        let has_flat_keel = is_shared(1, &|at| at.z <= lowest + near / 3.0);
        let tops: Vec<f64> =
            all.iter().filter(|own| own.at.y == chart.top()).map(|own| own.point.z).collect();
        let on_keel = all.iter().filter(|sample| sample.at.y == 0.0 && sample.is_held.y);
        let mut keel: Vec<(f64, bool)> =
            on_keel.map(|own| (own.at.x, own.point.y <= 0.0)).collect();
        keel.sort_by(|a, b| a.0.total_cmp(&b.0));
        let falls = |row: &'_ Vec<Sample>| {
            let mut highest = f64::MIN;
            let is_below = |sample: &&Sample| {
                highest = highest.max(sample.point.z);
                sample.point.z < highest - near && sample.is_given()
            };
            row.iter().filter(is_below).map(|sample| sample.at.x).collect::<Vec<f64>>()
        };
        Self {
            widest: size.half_beam * if has_flat_side { 1.0 } else { 1.25 },
            lowest: lowest - if has_flat_keel { 0.0 } else { near + greatest_dip(rows, size) },
            level_top: tops
                .first()
                .copied()
                .filter(|z| tops.iter().all(|own| (own - z).abs() < size.resolution())),
            keel,
            edges: [0, 1].map(|end| EdgeLimits::of(chart, end, near)),
            falling: rows.iter().flat_map(falls).collect(),
        }
    }

    pub(super) fn transoms(&self) -> [Option<Transom>; 2] {
        self.edges.each_ref().map(|edge| edge.transom)
    }
}

/// How far the net may need to go below the lowest station: as far as the keel rises beside that one.
fn greatest_dip(stations: &[Vec<Sample>], size: Size) -> f64 {
    let lowest =
        |row: &Vec<Sample>| row.iter().map(|own| own.point).min_by(|a, b| a.z.total_cmp(&b.z));
    let feet: Vec<DVec3> = stations.iter().filter_map(lowest).collect();
    let Some(at) = (0..feet.len()).min_by(|&a, &b| feet[a].z.total_cmp(&feet[b].z)) else {
        return 0.0;
    };
    let is_beside = |other: &usize| {
        other.abs_diff(at) <= 1 || (feet[*other].x - feet[at].x).abs() < BESIDE * size.length
    };
    let rises = (0..feet.len()).filter(is_beside).map(|other| feet[other].z - feet[at].z);
    // Beyond an end station, the keel may go on down.
    let is_at_end = at == 0 || at + 1 == feet.len();
    rises.fold(if is_at_end { 0.2 * size.depth } else { 0.0 }, f64::max)
}

impl EdgeLimits {
    fn of(chart: &Chart, end: usize, near: f64) -> Self {
        let edge = &chart.outline.edges[end];
        let v = |node: usize| {
            if node + 1 == edge.nodes.len() {
                chart.top()
            } else {
                chart.v_on_edge(end, edge.lengths[node])
            }
        };
        let plane = |[foot, top]: [usize; 2]| {
            let nodes = &edge.nodes[foot..=top];
            let x = transom::x_at(nodes, 0.0)?;
            let rake = transom::x_at(nodes, 1.0)? - x;
            let is_plane = nodes.iter().all(|node| {
                (x + rake * node.at.z - node.at.x).abs() <= 2.0 * near + node.uncertainty
            });
            is_plane.then(|| Transom { range: [v(foot), v(top)], x, rake })
        };
        Self {
            nodes: (0..edge.nodes.len())
                .map(|node| (v(node), edge.nodes[node].at.y <= 0.0))
                .collect(),
            point: (edge.length() == 0.0).then(|| edge.head()),
            transom: edge.transom.and_then(plane),
        }
    }

    /// Whether the control point that acts between these knots lies on the centreplane. All three that
    /// act at the foot of a transom lie on it and in the transom, which makes the corner sharp.
    fn is_on_centreplane(&self, [from, to]: [f64; 2], slack: f64) -> bool {
        let foot = self.transom.map(|own| own.range[0]).filter(|&foot| from < foot - slack);
        is_on_centreplane(&self.nodes, [from, foot.map_or(to, |foot| to.min(foot - slack))])
    }
}

/// Whether all of an edge between two parameters is, by its points there and the next on either side.
fn is_on_centreplane(points: &[(f64, bool)], [from, to]: [f64; 2]) -> bool {
    let first = points.partition_point(|point| point.0 <= from).saturating_sub(1);
    let last = points.partition_point(|point| point.0 < to).min(points.len() - 1);
    points[first..=last.max(first)].iter().all(|point| point.1)
}

impl Bounded {
    pub(super) fn new([along, round]: [&Knots; 2], limits: &Limits) -> Self {
        let supports = |knots: &Knots| -> Vec<[f64; 2]> {
            knots.values().windows(5).map(|run| [run[0], run[4]]).collect()
        };
        let (columns, rows) = (supports(along), supports(round));
        let slack = 2e-3 * round.domain().1;
        let (mut ranges, mut orders, mut planes) = (Vec::new(), Vec::new(), Vec::new());
        for (i, &column) in columns.iter().enumerate() {
            let edge = [0, columns.len() - 1]
                .iter()
                .position(|&end| end == i)
                .map(|end| &limits.edges[end]);
            let may_fall = limits.falling.iter().any(|u| (column[0]..=column[1]).contains(u));
            for (j, &row) in rows.iter().enumerate() {
                let point = i * rows.len() + j;
                let mut range =
                    [(f64::MIN, f64::MAX), (0.0, limits.widest), (limits.lowest, f64::MAX)];
                let is_first_on =
                    |points: &[(f64, bool)]| points[if i == 0 { 0 } else { points.len() - 1 }].1;
                let is_on_keel = j == 0
                    && if edge.is_some() {
                        is_first_on(&limits.keel)
                    } else {
                        is_on_centreplane(&limits.keel, column)
                    };
                let is_head = edge
                    .is_some_and(|edge| j + 1 == rows.len() && edge.nodes[edge.nodes.len() - 1].1);
                if is_on_keel
                    || is_head
                    || edge.is_some_and(|edge| edge.is_on_centreplane(row, slack))
                {
                    range[1].1 = 0.0;
                }
                if let Some(z) = limits.level_top {
                    range[2] = (if j + 1 == rows.len() { z } else { range[2].0 }, z);
                }
                if let Some(only) = edge.and_then(|edge| edge.point) {
                    range = only.to_array().map(|value| (value, value));
                }
                ranges.extend(range);
                let is_within =
                    |own: &Transom| row[1] > own.range[0] + slack && row[0] < own.range[1] - slack;
                planes.extend(
                    edge.and_then(|edge| edge.transom).filter(is_within).map(|own| (point, own)),
                );
                orders.extend((i > 0).then(|| (3 * (point - rows.len()), 3 * point, false)));
                orders.extend((j > 0 && !may_fall).then(|| (3 * point - 1, 3 * point + 2, false)));
            }
        }
        let held = ranges.iter().map(|&(least, most)| (least == most).then_some(least)).collect();
        Self { ranges, held, orders, planes }
    }

    /// An active-set method: what passes a limit is held there by a stiff spring, and let go once it
    /// pulls away. The set carries over from one call to the next.
    pub(super) fn solve(
        &mut self,
        matrix: &SymmetricBand,
        right: &[f64],
        slack: f64,
    ) -> Result<Vec<DVec3>, FairError> {
        let mut values = Vec::new();
        for attempt in 0..6 {
            values =
                self.solve_with_springs(matrix.clone(), right.to_vec(), 1e6 / slack.powi(2))?;
            // Letting go only once a call keeps the set from cycling.
            if self.confine(&mut values, attempt == 0) < slack {
                break;
            }
        }
        Ok(values.as_chunks::<3>().0.iter().copied().map(DVec3::from_array).collect())
    }

    fn solve_with_springs(
        &self,
        mut matrix: SymmetricBand,
        mut values: Vec<f64>,
        spring: f64,
    ) -> Result<Vec<f64>, FairError> {
        for (index, limit) in
            self.held.iter().enumerate().filter_map(|(index, limit)| Some((index, (*limit)?)))
        {
            matrix.add(index, index, spring);
            values[index] += spring * limit;
        }
        for &(first, second, _) in self.orders.iter().filter(|order| order.2) {
            matrix.add(first, first, spring);
            matrix.add(second, second, spring);
            matrix.add(first, second, -spring);
        }
        for &(point, Transom { x, rake, .. }) in &self.planes {
            matrix.add_outer(3 * point, &[1.0, 0.0, -rake], spring);
            values[3 * point] += spring * x;
            values[3 * point + 2] -= spring * x * rake;
        }
        matrix.factor().ok_or(FairError::NoSolution)?.solve(&mut values);
        if values.iter().all(|value| value.is_finite()) {
            Ok(values)
        } else {
            Err(FairError::NoSolution)
        }
    }

    /// Brings the values within their limits, and gives the furthest that one had to move.
    fn confine(&mut self, values: &mut [f64], lets_go: bool) -> f64 {
        let free = values.to_vec();
        for (first, second, is_held) in &mut self.orders {
            *is_held = free[*second] < free[*first] || *is_held && !lets_go;
            values[*second] = values[*second].max(values[*first]);
        }
        for (index, &(least, most)) in self.ranges.iter().enumerate() {
            let within = free[index].clamp(least, most);
            let is_past = within != free[index] || least == most;
            self.held[index] = is_past.then_some(within).or(self.held[index].filter(|_| !lets_go));
            values[index] = values[index].clamp(least, most);
        }
        for &(point, Transom { x, rake, .. }) in &self.planes {
            values[3 * point] = x + rake * values[3 * point + 2];
        }
        values.iter().zip(free).map(|(value, free)| (value - free).abs()).fold(0.0, f64::max)
    }
}
