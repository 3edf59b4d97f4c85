//! The piecewise polynomial harmonic (PPH) reconstruction, its subdivision, and its weights.

use super::samples::{spread, steps_and_slopes};
use super::{Piece, Spline};

/// The most that a PPH weight may be, in cubes of the spacing. It all but ignores its point.
const GREATEST_WEIGHT: f64 = 1e8;

/// The second derivative of the parabola through each three points; zero if only round-off bends it.
fn second_differences(x: &[f64], y: &[f64]) -> Vec<f64> {
    let (steps, slopes) = steps_and_slopes(x, y);
    let typical = 1e-13 * spread(y);
    let at = |i: usize| {
        let round_off = typical + 1e-15 * (y[i + 1].abs() + (x[i + 1] * slopes[i]).abs());
        let (turn, least) =
            (slopes[i + 1] - slopes[i], round_off * (1.0 / steps[i] + 1.0 / steps[i + 1]));
        if turn.abs() <= least { 0.0 } else { 2.0 * turn / (steps[i] + steps[i + 1]) }
    };
    (0..steps.len() - 1).map(at).collect()
}

/// A cubic for each interval that follows the gentler of the bends at its ends, so cannot ring.
pub(super) fn reconstruction(x: &[f64], y: &[f64]) -> Spline {
    let (inner, last) = (second_differences(x, y), x.len() - 1);
    // The bend at an end is continued in proportion, which keeps its sign and the fourth order.
    let beyond = |near: Option<&f64>, far: Option<&f64>, x: [f64; 4]| match (near, far) {
        (Some(near), Some(far)) if near * far > 0.0 => {
            let reach = (x[1] - x[0] + x[2] - x[0]) / (x[3] - x[0]);
            near * (near / far).powf(reach).clamp(0.25, 4.0)
        }
        _ => near.copied().unwrap_or(0.0),
    };
    let first = beyond(inner.first(), inner.get(1), [0, 1, 2, 3].map(|i| x[i.min(last)]));
    let closing = beyond(
        inner.last(),
        inner.iter().nth_back(1),
        [0, 1, 2, 3].map(|i| x[last.saturating_sub(i)]),
    );
    let bends = [&[first], &inner[..], &[closing]].concat();
    let piece = |i: usize| {
        let step = x[i + 1] - x[i];
        let before = if i > 0 { x[i] - x[i - 1] } else { step };
        let after = if i + 1 < last { x[i + 2] - x[i + 1] } else { step };
        let [sum, difference] = bulge(bends[i], bends[i + 1], [before, step, after]);
        let ends = [3.0 * difference - sum, -3.0 * difference - sum];
        Piece::from_seconds([x[i], x[i + 1]], [y[i], y[i + 1]], ends)
    };
    Spline::new((0..last).map(piece).collect())
}

/// A + B and A - B of the bulge h² t (1 - t) (A t + B (1 - t)), for bends `a` and `b`.
///
/// On uneven steps the mean is weighted as the cubic through the four points weights it.
fn bulge(a: f64, b: f64, [before, step, after]: [f64; 3]) -> [f64; 2] {
    let size = a.abs().max(b.abs());
    if a == 0.0 || b == 0.0 {
        return [0.0; 2];
    }
    let (a, b, span) = (a / size, b / size, before + step + after);
    let share = (before + step / 2.0) / span;
    let (mean, half, product) = (a + (b - a) * share, (a - b) / 2.0, (a * b).abs());
    let harmonic = mean * product / (product + 4.0 * share * (1.0 - share) * half * half);
    // Even steps never reach this bound, and it is what keeps convex points convex.
    let bound = 2.0 * a.abs().min(b.abs());
    [
        -harmonic.clamp(-bound, bound) * size,
        product * half / (half * half + product * span / step) * size,
    ]
}

/// The points with the reconstruction's midpoint put between each two.
pub(super) fn subdivided(x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let halves = |piece: &Piece| {
        let middle = piece.start.midpoint(piece.end);
        [(piece.start, piece.coefficients[0]), (middle, piece.about(middle)[0])]
    };
    reconstruction(x, y)
        .pieces()
        .iter()
        .flat_map(halves)
        .chain([(x[x.len() - 1], y[y.len() - 1])])
        .unzip()
}

/// A smoothing weight for each of four or more points: large where the bend changes abruptly.
pub(super) fn weights(x: &[f64], y: &[f64]) -> Vec<f64> {
    let mut weights = vec![0.0; x.len()];
    for (j, pair) in second_differences(x, y).windows(2).enumerate() {
        let ratio = pair[0] / pair[1];
        let abruptness = ((ratio - 1.0).powi(2) / (2.0 * ratio.abs())).min(GREATEST_WEIGHT);
        let weight = ((x[j + 3] - x[j]) / 3.0).powi(3) * abruptness;
        weights[j] += weight;
        weights[j + 3] += weight;
    }
    weights
}

/// The first and last index of each run of four or more points that lie in line on every axis.
pub(super) fn straight_runs(x: &[f64], axes: &[Vec<f64>]) -> Vec<[usize; 2]> {
    let bends: Vec<Vec<f64>> = axes.iter().map(|y| second_differences(x, y)).collect();
    let in_line: Vec<usize> =
        (0..x.len() - 2).filter(|&i| bends.iter().all(|bends| bends[i] == 0.0)).collect();
    let runs = in_line.chunk_by(|a, b| a + 1 == *b).filter(|run| run.len() >= 2);
    runs.map(|run| [run[0], run[run.len() - 1] + 2]).collect()
}
