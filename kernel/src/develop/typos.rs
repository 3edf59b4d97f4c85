//! The typos in chine lines.

use glam::DVec3;

use crate::model::{ChineLine, Chines};
use crate::typos::{self, Digits, Entry, Line, Network, PLAN, PROFILE};
use crate::{Notes, limits};

/// A height or half-breadth of a chine line that does not fit its neighbours.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChineSuspect {
    /// The index of its line.
    pub line: usize,
    /// Its index among that line's points.
    pub index: usize,
    /// Whether it is the height that is in doubt, not the half-breadth.
    pub is_height: bool,
    /// The value as given.
    pub given: f64,
    /// The value that would fit.
    pub suggested: f64,
    /// The slip of the pen that turns the suggested value into the given one, if one does.
    pub slip: Option<&'static str>,
}

/// The values that look like typos, each with a warning. Lines that cannot be developed for their
/// size or their numbers have none.
pub fn suspects(chines: &Chines, notes: &mut Notes) -> Vec<ChineSuspect> {
    let lines = chines.lines.iter().enumerate();
    let (places, points): (Vec<(usize, usize)>, Vec<DVec3>) = lines
        .flat_map(|(line, own)| (0..).zip(&own.points).map(move |(index, &at)| ((line, index), at)))
        .unzip();
    if !typos::may_be_typed(&points) || chines.lines.len() > limits::CHINE_LINES {
        return Vec::new();
    }
    let (all, least_typo): (Vec<usize>, f64) =
        ((0..points.len()).collect(), typos::LEAST_TYPO * typos::girth(&points));
    let mut network = Network { least_typo, ..Network::default() };
    for (axis, view) in [(1, PLAN), (2, PROFILE)] {
        let digits = Digits::of_lengths(&points.iter().map(|at| at[axis]).collect::<Vec<_>>());
        // Level lines at round heights were chosen so, and show nothing of how the table is rounded.
        let varies =
            |line: &ChineLine| line.points.array_windows().any(|[a, b]| a[axis] != b[axis]);
        let shown = digits.filter(|_| chines.lines.iter().any(varies));
        network.noise = network.noise.max(shown.map_or(0.0, Digits::rounding));
        let typed = all.iter().filter(|&&point| axis == 2 || points[point].y != 0.0);
        network.entries.extend(typed.map(|&point| Entry {
            is_impossible:
                chines.lines[places[point].0].impossible.contains(&(points[point], axis)),
            ..Entry::new(&points, point, axis, digits)
        }));
        let runs = all.chunk_by(|&a, &b| places[a].0 == places[b].0);
        network.lines.extend(runs.map(|run| Line::alone(run.to_vec(), view)));
    }
    let mut found = typos::find(&points, |_| network.clone());
    found.sort_by_key(|typo| typo.point);
    let suspect = |typos::Typo { point, direction, given, suggested, slip, .. }| {
        let ((line, index), is_height) = (places[point], direction == DVec3::Z);
        warn(&chines.lines[line].name, points[point].x, is_height, [given, suggested], notes);
        ChineSuspect { line, index, is_height, given, suggested, slip }
    };
    found.into_iter().map(suspect).collect()
}

pub(super) fn warn(
    line: &str,
    x: f64,
    is_height: bool,
    [given, meant]: [f64; 2],
    notes: &mut Notes,
) {
    let what = if is_height { "height" } else { "half-breadth" };
    notes.warn(format!("the {what} of `{line}` at x = {x:.3} m looks wrong: {given:.4} m, where {meant:.4} m would be fair; check it against the drawing"));
}
