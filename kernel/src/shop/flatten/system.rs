//! Least squares for unknowns at a patch's vertices, ordered so that the matrix is a narrow band.

use super::patch::{Patch, Triangle};
use crate::numerics::SymmetricBand;

/// The most entries in a matrix, 400 MB of them.
const MOST_ENTRIES: usize = 50_000_000;
/// Added to the diagonal. It holds a vertex that no equation names, and is round-off to the others.
const REGULARISATION: f64 = 1e-14;

/// Cuthill and McKee's order of the vertices of a connected patch.
pub(crate) struct Ordering {
    ranks: Vec<usize>,
    bandwidth: usize,
    /// Two vertices that are many edges apart.
    pub(crate) ends: [usize; 2],
}

/// The normal equations for `N` unknowns a vertex.
pub(crate) struct System<'a, const N: usize> {
    ranks: &'a [usize],
    matrix: SymmetricBand,
    values: Vec<f64>,
}

impl Ordering {
    /// `None` if the patch has no triangles, or is too large to solve on.
    pub(crate) fn new(patch: &Patch) -> Option<Self> {
        let edges = || patch.triangles.iter().flat_map(Triangle::edges);
        let mut neighbours = vec![Vec::new(); patch.vertices.len()];
        for [from, to] in edges() {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
        let degrees: Vec<usize> = neighbours.iter().map(Vec::len).collect();
        neighbours.iter_mut().for_each(|list| list.sort_unstable_by_key(|&at| (degrees[at], at)));
        let from = |start: usize| {
            let mut ranks = vec![usize::MAX; neighbours.len()];
            let (mut order, mut done) = (vec![start], 0);
            ranks[start] = 0;
            while let Some(&vertex) = order.get(done) {
                done += 1;
                for &next in &neighbours[vertex] {
                    if ranks[next] == usize::MAX {
                        ranks[next] = order.len();
                        order.push(next);
                    }
                }
            }
            let ends = [start, order[order.len() - 1]];
            let unreached = ranks.iter_mut().filter(|rank| **rank == usize::MAX);
            unreached.zip(order.len()..).for_each(|(rank, next)| *rank = next);
            let bandwidth = edges().map(|[a, b]| ranks[a].abs_diff(ranks[b])).max().unwrap_or(0);
            Self { ranks, bandwidth, ends }
        };
        let first = from(from(patch.triangles.first()?.corners[0]).ends[1]);
        let second = from(first.ends[1]);
        let best = if second.bandwidth < first.bandwidth { second } else { first };
        (4 * best.ranks.len() * (best.bandwidth + 1) <= MOST_ENTRIES).then_some(best)
    }
}

impl<'a, const N: usize> System<'a, N> {
    pub(crate) fn new(ordering: &'a Ordering) -> Self {
        let size = N * ordering.ranks.len();
        let mut matrix = SymmetricBand::zeros(size, N * (ordering.bandwidth + 1) - 1);
        (0..size).for_each(|row| matrix.add(row, row, REGULARISATION));
        Self { ranks: &ordering.ranks, matrix, values: vec![0.0; size] }
    }

    /// Asks that the sum of each vertex's unknowns times its factors be `target`.
    #[inline]
    pub(crate) fn add<const TERMS: usize>(
        &mut self,
        terms: [(usize, [f64; N]); TERMS],
        target: f64,
        weight: f64,
    ) {
        let terms = terms.map(|(vertex, factors)| (N * self.ranks[vertex], factors));
        let entries = || terms.iter().flat_map(|&(first, factors)| (first..).zip(factors));
        for (row, factor) in entries() {
            self.values[row] += weight * factor * target;
            for (column, other) in entries().filter(|&(column, _)| column <= row) {
                self.matrix.add(row, column, weight * factor * other);
            }
        }
    }

    /// The unknowns of each vertex, unless the equations do not settle them.
    pub(crate) fn solve(mut self) -> Option<Vec<[f64; N]>> {
        self.matrix.factor()?.solve(&mut self.values);
        let (solved, _) = self.values.as_chunks::<N>();
        let is_finite = self.values.iter().all(|value| value.is_finite());
        is_finite.then(|| self.ranks.iter().map(|&rank| solved[rank]).collect())
    }
}
