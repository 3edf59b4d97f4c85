//! Flattens a doubly curved patch at least strain.
//!
//! The start is the least-squares conformal map (Lévy and others, 2002). The energy is that of
//! as-rigid-as-possible flattening (Liu and others, 2008), but it is brought down by Gauss-Newton
//! steps, since alternating with the rotations takes thousands of rounds to bend a long strake.

use std::collections::HashSet;

use glam::DVec2;

use super::element::{Element, Principal, strains};
use super::patch::Patch;
use super::system::{Ordering, System};
use crate::numerics::{LeastSquares, Progress, Schedule, gauss_newton};

/// How much more a strain of the forbidden sign costs.
const FORBIDDEN: f64 = 200.0;
/// A held edge is as stiff as this many widths of its plate.
const HELD: f64 = 1000.0;
/// Above this root-mean-square strain, holding the edges would only crumple them.
const HOLDABLE: f64 = 0.01;
/// A root-mean-square strain that is a nanometre in a metre, and not worth a step.
const NO_STRAIN: f64 = 1e-9;
/// A step that gains less than this share of the energy changes the root-mean-square strain by under
/// half a percent of itself, and is the last.
const LEAST_GAIN: f64 = 0.01;
/// Solving for a step costs far more than judging one, so steps are shortened before they are given
/// up, and the damping moves fast. Above one it resists turning more than straining, and cannot help.
const SCHEDULE: Schedule = Schedule {
    decrease: 10.0,
    least_damping: 1e-7,
    increase: 100.0,
    most_damping: 1.0,
    step_lengths: &[1.0, 0.5, 0.2, 0.05],
    ..Schedule::LEVENBERG_MARQUARDT
};

/// What is asked of a flattening beside least strain.
#[derive(Clone, Copy)]
pub(crate) enum Demand<'a> {
    Nothing,
    /// These edges of the rim keep their lengths.
    Hold(&'a HashSet<[usize; 2]>),
    /// Forming may stretch the plate but never shrink it.
    StretchOnly,
}

struct Spring {
    ends: [usize; 2],
    length: f64,
    weight: f64,
}

struct Energy<'a> {
    elements: &'a [Element],
    ordering: &'a Ordering,
    springs: Vec<Spring>,
    /// The cost of being longer on the flat than on the hull, where being shorter costs one.
    excess_cost: f64,
    area: f64,
}

/// The flat place of each vertex of a connected patch, seen from outside.
pub(crate) fn relax(
    patch: &Patch,
    elements: &[Element],
    ordering: &Ordering,
    demand: Demand<'_>,
) -> Option<Vec<DVec2>> {
    let area = elements.iter().map(|element| element.weight).sum();
    let mut energy = Energy { elements, ordering, springs: Vec::new(), excess_cost: 1.0, area };
    let mut flat = energy.descend(energy.conformal()?, 20);
    match demand {
        Demand::Hold(edges) if !edges.is_empty() && energy.at(&flat) < HOLDABLE.powi(2) * area => {
            energy.springs = springs(elements, edges, HELD * area / patch.bounds().size());
            flat = energy.descend(flat, 12);
        }
        Demand::StretchOnly => {
            for cost in [FORBIDDEN.sqrt(), FORBIDDEN] {
                energy.excess_cost = cost;
                flat = energy.descend(flat, 20);
            }
            // A penalty leaves a trace of shrinking, which a smaller blank takes up.
            let least = strains(elements, &flat).iter().fold(0.0, |a, at| at.values[0].min(a));
            flat.iter_mut().for_each(|place| *place *= 1.0 + least);
        }
        Demand::Hold(_) | Demand::Nothing => {}
    }
    Some(flat)
}

fn springs(elements: &[Element], edges: &HashSet<[usize; 2]>, stiffness: f64) -> Vec<Spring> {
    let all = elements.iter().flat_map(|element| {
        [0, 1, 2].map(|k| {
            let (ends, length) =
                ([element.corners[k], element.corners[(k + 1) % 3]], element.lengths[k]);
            Spring { ends, length, weight: (stiffness / length).min(1e3 * HELD) }
        })
    });
    all.filter(|spring| edges.contains(&spring.ends)).collect()
}

fn terms(element: &Element, factor: impl Fn(DVec2) -> DVec2) -> [(usize, [f64; 2]); 3] {
    [0, 1, 2].map(|k| (element.corners[k], factor(element.gradients[k]).to_array()))
}

fn pin(system: &mut System<'_, 2>, vertex: usize, place: DVec2) {
    system.add([(vertex, [1.0, 0.0])], place.x, 1e3);
    system.add([(vertex, [0.0, 1.0])], place.y, 1e3);
}

impl Energy<'_> {
    fn conformal(&self) -> Option<Vec<DVec2>> {
        let mut system = System::new(self.ordering);
        for element in self.elements {
            system.add(terms(element, |g| DVec2::new(g.x, -g.y)), 0.0, element.weight);
            system.add(terms(element, |g| DVec2::new(g.y, g.x)), 0.0, element.weight);
        }
        pin(&mut system, self.ordering.ends[0], DVec2::ZERO);
        pin(&mut system, self.ordering.ends[1], DVec2::X);
        let flat: Vec<DVec2> = system.solve()?.into_iter().map(DVec2::from).collect();
        let stretch =
            |e: &Element| e.weight * e.deformation(&flat).1.values.iter().sum::<f64>() / 2.0;
        let scale = self.area / self.elements.iter().map(stretch).sum::<f64>();
        scale.is_finite().then(|| flat.iter().map(|&place| place * scale).collect())
    }

    fn cost(&self, stretch: f64) -> f64 {
        if stretch > 1.0 { self.excess_cost } else { 1.0 }
    }

    fn at(&self, flat: &[DVec2]) -> f64 {
        let of_element = |element: &Element| {
            let stretches = element.deformation(flat).1.values;
            element.weight
                * stretches.iter().map(|&s| self.cost(s) * (s - 1.0).powi(2)).sum::<f64>()
        };
        let of_spring = |&Spring { ends: [a, b], length, weight }: &Spring| {
            weight * (flat[a].distance(flat[b]) - length).powi(2)
        };
        self.elements.iter().map(of_element).chain(self.springs.iter().map(of_spring)).sum()
    }

    fn descend(&self, flat: Vec<DVec2>, most_trials: usize) -> Vec<DVec2> {
        let energy = self.at(&flat);
        if self.is_unstrained(energy) {
            return flat;
        }
        // The greater the strain, the further the first step would overshoot.
        let damping = (energy / self.area).sqrt().clamp(1e-6, 1.0) / 10.0;
        gauss_newton(self, (flat, energy), Schedule { damping, most_trials, ..SCHEDULE })
    }

    fn is_unstrained(&self, energy: f64) -> bool {
        energy < NO_STRAIN * NO_STRAIN * self.area
    }
}

impl LeastSquares for Energy<'_> {
    type State = Vec<DVec2>;

    /// Turning an element costs `damping` times as much as straining it, which keeps a step short
    /// while the strains are still great.
    fn step(&self, flat: &Vec<DVec2>, damping: f64) -> Option<Vec<f64>> {
        let mut system = System::new(self.ordering);
        for element in self.elements {
            let (turn, Principal { values: [least, most], direction }) = element.deformation(flat);
            let (from, to, weight) = (direction, turn.rotate(direction), element.weight);
            for (from, to, stretch) in [(from, to, most), (from.perp(), to.perp(), least)] {
                let factors = terms(element, |g| to * g.dot(from));
                system.add(factors, 1.0 - stretch, weight * self.cost(stretch));
            }
            let force = |stretch: f64| self.cost(stretch) * (stretch - 1.0);
            let shear =
                ((force(most) - force(least)) / (most - least)).max(1.0).min(self.excess_cost);
            for (sign, cost) in [(1.0, shear), (-1.0, damping)] {
                let factor = |g: DVec2| to * g.dot(from.perp()) + to.perp() * g.dot(from) * sign;
                system.add(terms(element, factor), 0.0, weight * cost / 2.0);
            }
        }
        for &Spring { ends: [a, b], length, weight } in &self.springs {
            let (along, now) = (flat[b] - flat[a]).normalize_and_length();
            system.add([(a, (-along).to_array()), (b, along.to_array())], length - now, weight);
        }
        pin(&mut system, self.ordering.ends[0], DVec2::ZERO);
        system.solve().map(Vec::into_flattened)
    }

    fn moved(&self, flat: &Vec<DVec2>, step: &[f64]) -> Option<(Vec<DVec2>, f64)> {
        let moved: Vec<DVec2> = flat
            .iter()
            .zip(step.as_chunks().0)
            .map(|(&at, &by)| at + DVec2::from_array(by))
            .collect();
        let energy = self.at(&moved);
        Some((moved, energy))
    }

    fn has_converged(&self, progress: Progress) -> bool {
        progress.gain < LEAST_GAIN || self.is_unstrained(progress.cost)
    }
}
