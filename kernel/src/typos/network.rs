//! Points, the lines and differences that tie them together, and their roughness.
//!
//! Roughness is minus the logarithm of a shape's likelihood: the sum over all differences of
//! weight · ln(1 + (difference / floor)²), as in Roth and Black's fields of experts. The logarithm
//! makes a knuckle or a bulb, where a few differences are large, cost little. A typo spoils every
//! difference that it takes part in.

use glam::DVec3;

use super::{Entry, Line};
use crate::numerics::median;

/// A difference is too small to matter if it is within this many deviations of the noise,
const FLOOR_DEVIATIONS: f64 = 2.0;
/// and a change if it is within this many.
const LEAST_DEVIATIONS: f64 = 5.0;
/// The bumps of a real hull are some seven times smaller than the least change worth reporting.
const FLOOR_OF_LEAST_TYPO: f64 = 0.14;
/// Crossed lines count for this much more where no differences repeat what they say.
const WITHOUT_DIFFERENCES: f64 = 1.7;

/// Putting a typo right seldom leaves more than this share of its typical difference.
const LEFT_BY_A_TYPO: f64 = 0.3;

/// On a line of fewer points than this, a few typos may be most of the scatter.
const LONG_LINE: usize = 50;
/// Two points close on one line can hide each other, or one be blamed for the other.
const NEAR: usize = 2;

/// What is to be searched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    pub(crate) entries: Vec<Entry>,
    pub(crate) lines: Vec<Line>,
    pub(crate) differences: Vec<Difference>,
    /// The standard deviation of the points. A line that is alone may show more.
    pub(crate) noise: f64,
    /// A smaller error is left to the smoothing, however plain it is.
    pub(crate) least_typo: f64,
}

/// A sum of half-breadths that is about zero on a fair surface.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    /// Points, each once, with factors whose squares add up to 1.
    pub(crate) terms: Vec<(usize, f64)>,
    pub(crate) weight: f64,
}

/// A network, with what each point takes part in.
pub(super) struct Indexed {
    pub(super) network: Network,
    links: Vec<Links>,
    line_noises: Vec<f64>,
}

#[derive(Clone, Default)]
struct Links {
    entries: Vec<usize>,
    /// Lines, with the point's place on each.
    lines: Vec<(usize, usize)>,
    /// Differences, with the point's factor in each.
    differences: Vec<(usize, f64)>,
}

impl Difference {
    pub(crate) fn value(&self, at: &[DVec3]) -> f64 {
        self.terms.iter().map(|&(point, factor)| factor * at[point].y).sum()
    }
}

impl Network {
    fn floor(&self, noise: f64) -> f64 {
        (FLOOR_DEVIATIONS * noise).max(FLOOR_OF_LEAST_TYPO * self.least_typo)
    }
}

impl Indexed {
    /// `is_corrected` says whether the typos have been put right in `at`.
    pub(super) fn new(mut network: Network, at: &[DVec3], is_corrected: bool) -> Self {
        let (mut links, mut line_noises) = (vec![Links::default(); at.len()], Vec::new());
        for index in 0..network.lines.len() {
            let line = &network.lines[index];
            let shows_noise = line.is_alone && (is_corrected || line.points.len() >= LONG_LINE);
            let own = if shows_noise { line.noise(at) } else { 0.0 };
            line_noises.push(network.noise.max(own));
            for (place, &point) in line.points.iter().enumerate() {
                links[point].lines.push((index, place));
            }
            let floor = network.floor(line_noises[index]);
            network.lines[index].set_floor(at, floor);
        }
        for (index, difference) in network.differences.iter().enumerate() {
            for &(point, factor) in &difference.terms {
                links[point].differences.push((index, factor));
            }
        }
        for (index, entry) in network.entries.iter().enumerate() {
            links[entry.point].entries.push(index);
        }
        Self { network, links, line_noises }
    }

    /// The lines that show a change in an entry: index, line and the entry's place on it.
    fn lines_of(&self, entry: &Entry) -> impl Iterator<Item = (usize, &Line, usize)> {
        let all = self.links[entry.point].lines.iter();
        all.map(|&(index, place)| (index, &self.network.lines[index], place))
            .filter(|(_, line, _)| line.view * entry.direction != DVec3::ZERO)
    }

    /// The least change in an entry that is a typo.
    pub(super) fn least_typo(&self, entry: &Entry) -> f64 {
        let noise =
            self.lines_of(entry).map(|(index, ..)| self.line_noises[index]).reduce(f64::min);
        self.network.least_typo.max(LEAST_DEVIATIONS * noise.unwrap_or(0.0))
    }

    /// The roughness round an entry, as a function of a change in it. Its lines ignore `without`.
    pub(super) fn roughness(
        &self,
        entry: &Entry,
        at: &[DVec3],
        without: Option<usize>,
    ) -> impl Fn(f64) -> f64 {
        let floor = self.network.floor(self.network.noise);
        let term = |&(index, factor): &(usize, f64)| {
            let difference = &self.network.differences[index];
            [difference.weight, difference.value(at) / floor, factor * entry.direction.y / floor]
        };
        let own = self.links[entry.point].differences.iter().filter(|_| entry.direction.y != 0.0);
        let terms: Vec<[f64; 3]> = own.map(term).collect();
        let emphasis = |line: &Line, is_only: bool| {
            if is_only && !line.is_alone { WITHOUT_DIFFERENCES } else { 1.0 }
        };
        move |change| {
            let moved = at[entry.point] + change * entry.direction;
            let at = |point: usize| if point == entry.point { moved } else { at[point] };
            let lines = self.lines_of(entry).map(|(_, line, place)| {
                emphasis(line, terms.is_empty()) * line.roughness(place, without, at)
            });
            let differences = terms.iter().map(|[weight, value, slope]| {
                weight * (1.0 + (value + slope * change).powi(2)).ln()
            });
            lines.chain(differences).sum()
        }
    }

    /// The evidence that a change only cuts a corner. A chine that runs across the grid makes most
    /// differences round a point large, and they all shrink a little together but stay large.
    pub(super) fn crease(&self, entry: &Entry, change: f64, at: &[DVec3]) -> f64 {
        let own = &self.links[entry.point].differences;
        let typical = |change: f64| {
            let size = |&(index, factor): &(usize, f64)| {
                (self.network.differences[index].value(at) + factor * change).abs()
            };
            median(own.iter().map(size))
        };
        if entry.direction.y == 0.0 {
            return 0.0;
        }
        let before = typical(0.0).max(self.network.floor(self.network.noise));
        let left = typical(change * entry.direction.y) / before;
        let weight: f64 = own.iter().map(|own| self.network.differences[own.0].weight).sum();
        weight * (left / LEFT_BY_A_TYPO).powi(4).ln_1p()
    }

    /// Whether an entry ends a line that is alone. Such a line may turn up a stem or step there,
    /// unless two that run lengthwise meet there, as the sheer and the profile do at the stem head.
    pub(super) fn is_loose_end(&self, entry: &Entry) -> bool {
        let is_end = |line: &Line, place| place == 0 || place + 1 == line.points.len();
        let ends = || {
            self.lines_of(entry).filter(|&(_, line, place)| line.is_alone && is_end(line, place))
        };
        ends().count() > 0 && ends().filter(|(_, line, _)| line.view.x != 0.0).count() < 2
    }

    /// Whether a change would only move a step or a turn on to the end of a line that is alone.
    pub(super) fn only_moves_step(&self, entry: &Entry, change: f64, at: &[DVec3]) -> bool {
        let end_follows = |line: &Line, end: usize| {
            let with = |moved: &[usize]| {
                let shift = |point| if moved.contains(&point) { change } else { 0.0 };
                line.roughness(end, None, |point| at[point] + shift(point) * entry.direction)
            };
            with(&[entry.point, line.points[end]]) < with(&[entry.point])
        };
        self.lines_of(entry).filter(|(_, line, _)| line.is_alone).any(|(_, line, place)| {
            let mut ends = [0, line.points.len() - 1].into_iter();
            ends.any(|end| end.abs_diff(place) == 1 && end_follows(line, end))
        })
    }

    /// The entries that lie close to this one on its lines and are measured the same way.
    pub(super) fn neighbours(&self, entry: usize) -> Vec<usize> {
        let own = &self.network.entries[entry];
        let near = self.lines_of(own).flat_map(|(_, line, place)| {
            &line.points[place.saturating_sub(NEAR)..line.points.len().min(place + NEAR + 1)]
        });
        let is_alike = |&other: &usize| {
            other != entry && self.network.entries[other].direction.dot(own.direction) != 0.0
        };
        near.flat_map(|&point| &self.links[point].entries).copied().filter(is_alike).collect()
    }
}
