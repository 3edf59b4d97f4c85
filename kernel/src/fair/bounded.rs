//! Solves for the net within limits. A surface lies within whatever limits its net does.

use glam::DVec2;

use super::FairError;
use super::net::{Net, greville};
use super::outline::{Outline, Role, Size};
use super::samples::{Row, Samples, interpolate};
use crate::numerics::SymmetricBand;

/// What the surface may not pass.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    widest: f64,
    lowest: f64,
    /// Whether the whole lower edge lies on the centreplane.
    has_centreline: bool,
    /// A difference that the offsets cannot show.
    near: f64,
}

/// The limits of each unknown, and which of them it rests against.
#[derive(Clone)]
pub(super) struct Bounded {
    ranges: Vec<(f64, f64)>,
    held: Vec<Option<f64>>,
    /// For each control point, whether it may not lie lower than the one before it in its column.
    must_rise: Vec<bool>,
    held_level: Vec<bool>,
}

impl Limits {
    /// A greatest breadth or least height that several stations share is a flat.
    pub(super) fn of(outlines: &[Outline], size: Size, scatter: f64) -> Self {
        let is_shared = |least: usize, test: &dyn Fn(DVec2) -> bool| {
            let has_it = |outline: &&Outline| {
                outline
                    .marks
                    .iter()
                    .filter(|mark| mark.role != Role::Guide && test(mark.at))
                    .count()
                    >= least
            };
            outlines.iter().filter(has_it).count() >= 3.min(outlines.len())
        };
        let near = (3.0 * scatter).max(size.speck());
        let lowest = outlines
            .iter()
            .flat_map(|outline| &outline.marks)
            .map(|mark| mark.at.y)
            .fold(f64::MAX, f64::min);
        Self {
            widest: if is_shared(2, &|at| at.x >= size.half_beam - near / 3.0) {
                size.half_beam
            } else {
                1.25 * size.half_beam
            },
            lowest: if is_shared(1, &|at| at.y <= lowest + near / 3.0) {
                lowest
            } else {
                lowest - 0.2 * size.depth
            },
            has_centreline: outlines.iter().all(|outline| outline.foot().x == 0.0),
            near,
        }
    }
}

/// Whether a station has hull, but only some way above the surface's lower edge.
fn starts_below_keel(row: &Row) -> bool {
    row.samples[0].mark.role == Role::Clear
        && row.samples.iter().any(|sample| sample.mark.is_measured())
}

impl Bounded {
    pub(super) fn new(net: &Net, samples: &Samples, limits: Limits) -> Self {
        let places = |test: &dyn Fn(&Row) -> bool| {
            samples.rows.iter().filter(|row| test(row)).map(|row| row.x).collect::<Vec<f64>>()
        };
        let falls = |row: &Row| {
            let heights = row.samples.iter().map(|sample| sample.mark.at.y);
            heights
                .scan(f64::MIN, |highest, z| Some(std::mem::replace(highest, highest.max(z)) - z))
                .any(|fall| fall > limits.near)
        };
        let (submerged, falling) = (places(&|row| row.is_submerged), places(&falls));
        let starts_clear: Vec<f64> =
            samples.rows.iter().map(|row| f64::from(starts_below_keel(row))).collect();
        let xs = places(&|_| true);
        let order = net.u.degree() + 1;
        let (mut ranges, mut must_rise) = (Vec::new(), Vec::new());
        for (support, x) in net.u.values().windows(order + 1).zip(greville(&net.u)) {
            // Where the lower edge is no keel, the surface must leave it inboard, or a fin would show.
            let dives = interpolate(&xs, &starts_clear, x) > 0.7;
            let reaches = |xs: &[f64]| {
                xs.iter().any(|&x| {
                    x > support[0] && x < support[order] || support[1..order].contains(&x)
                })
            };
            let (may_cross, may_fall) = (reaches(&submerged), reaches(&falling));
            for row in 0..net.rows() {
                let least = if may_cross && row > 0 { f64::MIN } else { 0.0 };
                let most = match row {
                    0 if limits.has_centreline || dives => 0.0,
                    1 if dives && may_cross => -0.01 * limits.widest,
                    _ => limits.widest,
                };
                ranges.extend([(least, most), (limits.lowest, f64::MAX)]);
                must_rise.push(row > 0 && !may_fall);
            }
        }
        Self {
            held: vec![None; ranges.len()],
            held_level: vec![false; must_rise.len()],
            ranges,
            must_rise,
        }
    }

    /// An active-set method: what passes a limit is held there by a stiff spring, and let go once it
    /// pulls away. The set carries over from one call to the next.
    pub(super) fn solve(
        &mut self,
        matrix: &SymmetricBand,
        right: &[f64],
        slack: f64,
    ) -> Result<Vec<DVec2>, FairError> {
        let mut values = Vec::new();
        for attempt in 0..6 {
            values =
                self.solve_with_springs(matrix.clone(), right.to_vec(), 1e6 / slack.powi(2))?;
            // Letting go only once a call keeps the set from cycling.
            if self.confine(&mut values, attempt == 0) < 0.3 * slack {
                break;
            }
        }
        Ok(values.as_chunks::<2>().0.iter().copied().map(DVec2::from_array).collect())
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
        for point in (0..self.held_level.len()).filter(|&point| self.held_level[point]) {
            matrix.add_outer(2 * point - 1, &[1.0, 0.0, -1.0], spring);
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
        for (index, &(least, most)) in self.ranges.iter().enumerate() {
            values[index] = free[index].clamp(least, most);
            let is_past = values[index] != free[index] || least == most;
            self.held[index] =
                is_past.then_some(values[index]).or(self.held[index].filter(|_| !lets_go));
        }
        for point in (0..self.must_rise.len()).filter(|&point| self.must_rise[point]) {
            let (below, own) = (2 * point - 1, 2 * point + 1);
            self.held_level[point] = free[own] < free[below] || self.held_level[point] && !lets_go;
            values[own] = values[own].max(values[below]);
        }
        values.iter().zip(free).map(|(value, free)| (value - free).abs()).fold(0.0, f64::max)
    }
}
