//! Rules on functions of one and two variables.

use std::cell::Cell;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use super::rule::{check_limits, check_positive};
use super::samples::{MOST_NODES, weights};
use super::{Effort, Integral, QuadratureError, Rule};
use crate::limits;
use crate::numerics::gauss_legendre;

type Outcome<T> = Result<T, QuadratureError>;
type Integrand<'a> = &'a dyn Fn(f64) -> Outcome<f64>;

/// The first count of intervals on the way to a tolerance. It suits every rule, and its odd
/// factors keep the ordinates from all falling on the zeros of a simple wave.
const FIRST_COUNT: usize = 42;
/// The most panels that an adaptive rule may cut its range into.
const MOST_PANELS: usize = 100_000;

/// A rule made ready for any number of integrals.
struct Plan {
    rule: Rule,
    effort: Effort,
    /// The nodes and weights of one panel from 0 to 1.
    panel: Vec<(f64, f64)>,
}

/// A part of the range of an adaptive rule. Panels are ordered by their errors.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PanelError {
    /// The bits of a number that is not negative, which rise with it.
    error: u64,
    index: usize,
}

impl Rule {
    /// The integral of `f` from the first limit to the second.
    pub fn on_function(
        self,
        f: impl Fn(f64) -> f64,
        limits: [f64; 2],
        effort: Effort,
    ) -> Result<Integral, QuadratureError> {
        let used = Cell::new(0);
        let (value, error) =
            Plan::new(self, effort)?.integrate(&|x| counted(&used, x, f(x)), limits)?;
        Integral::new(value, Some(error), used.get())
    }

    /// The integral of `f(x, y)`, with x between `limits` and y between `inner(x)`.
    ///
    /// A count or a step applies to each variable.
    pub fn on_region(
        self,
        f: impl Fn(f64, f64) -> f64,
        limits: [f64; 2],
        inner: impl Fn(f64) -> [f64; 2],
        effort: Effort,
    ) -> Result<Integral, QuadratureError> {
        check_limits(limits)?;
        let width = (limits[1] - limits[0]).abs();
        let share = |factor: f64| match effort {
            Effort::Tolerance(tolerance) if width > 0.0 => {
                check_positive(tolerance).map(|_| Effort::Tolerance(tolerance * factor))
            }
            _ => Ok(effort),
        };
        let (along, across) =
            (Plan::new(self, share(0.7)?)?, Plan::new(self, share(0.3 / width)?)?);
        let (used, worst) = (Cell::new(0), Cell::new(0.0_f64));
        let strip = |x: f64| {
            let (value, error) = across.integrate(&|y| counted(&used, y, f(x, y)), inner(x))?;
            worst.set(worst.get().max(error));
            counted(&used, x, value)
        };
        let (value, error) = along.integrate(&strip, limits)?;
        Integral::new(value, Some(error + worst.get() * width), used.get())
    }
}

fn counted(used: &Cell<usize>, at: f64, value: f64) -> Outcome<f64> {
    used.set(used.get() + 1);
    match value.is_finite() {
        _ if used.get() > limits::EVALUATIONS => Err(QuadratureError::TooMuchWork),
        true => Ok(value),
        false => Err(QuadratureError::NotFinite(at)),
    }
}

impl Plan {
    fn new(rule: Rule, effort: Effort) -> Outcome<Self> {
        let least = rule.degree().unwrap_or(1);
        let nodes = match effort {
            Effort::Count(count) if count > limits::EVALUATIONS => {
                return Err(QuadratureError::TooMuchWork);
            }
            Effort::Count(count) if count < least => {
                let ends = usize::from(rule.degree().is_some());
                return Err(QuadratureError::TooFewOrdinates {
                    rule,
                    needed: least + ends,
                    found: count + ends,
                });
            }
            Effort::Count(count) => count.div_ceil(count.div_ceil(MOST_NODES)),
            Effort::Step(step) => check_positive(step).map(|_| 5)?,
            Effort::Tolerance(tolerance) => check_positive(tolerance).map(|_| 9)?,
        };
        let weighted =
            |x: Vec<f64>| x.iter().copied().zip(weights(&x, x.len() - 1, [0.0, 1.0])).collect();
        let chebyshev = |i: usize| (1.0 - (PI * (i as f64 + 0.5) / nodes as f64).cos()) / 2.0;
        let panel = match rule.degree() {
            Some(degree) => weighted((0..=degree).map(|i| i as f64 / degree as f64).collect()),
            None if rule == Rule::Gauss || nodes == 1 => gauss_legendre(nodes),
            None => weighted((0..nodes).map(chebyshev).collect()),
        };
        Ok(Self { rule, effort, panel })
    }

    /// The value and its estimated error.
    fn integrate(&self, f: Integrand<'_>, limits: [f64; 2]) -> Outcome<(f64, f64)> {
        check_limits(limits)?;
        let count = match (self.effort, self.rule.degree()) {
            _ if limits[0] == limits[1] => return Ok((0.0, 0.0)),
            (Effort::Tolerance(tolerance), Some(_)) => {
                return self.by_doubling(f, limits, tolerance);
            }
            (Effort::Tolerance(tolerance), None) => return self.by_bisection(f, limits, tolerance),
            (Effort::Count(count), Some(_)) => count,
            (Effort::Count(count), None) => count.div_ceil(self.panel.len()),
            (Effort::Step(step), degree) => {
                let steps = ((limits[1] - limits[0]).abs() / step - 1e-9).ceil();
                (steps as usize).max(degree.unwrap_or(1))
            }
        };
        if count > limits::EVALUATIONS / 3 {
            return Err(QuadratureError::TooMuchWork);
        }
        let (value, finer) =
            (self.composite(f, limits, count)?, self.composite(f, limits, 2 * count)?);
        // Richardson's estimate. For the higher orders its factor is 1 to within a percent.
        let gain =
            self.rule.degree().map_or(1e3, |degree| 2_f64.powi((degree + 2 - degree % 2) as i32));
        Ok((value, (finer - value).abs() * gain / (gain - 1.0)))
    }

    /// The rule on `count` equal intervals; or on that many panels, if its nodes are its own.
    fn composite(&self, f: Integrand<'_>, [from, to]: [f64; 2], count: usize) -> Outcome<f64> {
        let at = |steps: f64| {
            if steps == count as f64 { to } else { from + (to - from) * (steps / count as f64) }
        };
        let mut sum = Sum::default();
        let Some(degree) = self.rule.degree() else {
            for panel in 0..count {
                for (node, weight) in &self.panel {
                    sum.add(weight * f(at(panel as f64 + node))?);
                }
            }
            return Ok(sum.total() * (to - from) / count as f64);
        };
        // The last whole group and what is left over take their weights from the rule for samples.
        let regular = count - count % degree - degree;
        let tail: Vec<f64> = (regular..=count).map(|i| i as f64).collect();
        let tail = weights(&tail, degree, [regular as f64, count as f64]);
        for i in 0..=count {
            let opening = if i < regular {
                self.panel[i % degree].1 * degree as f64
            } else {
                tail[i - regular]
            };
            let closes_group = i % degree == 0 && (1..=regular).contains(&i);
            let closing = if closes_group { self.panel[degree].1 * degree as f64 } else { 0.0 };
            sum.add((opening + closing) * f(at(i as f64))?);
        }
        Ok(sum.total() * (to - from) / count as f64)
    }

    /// Doubles the count until two results agree, and the two before came nearly as close.
    fn by_doubling(
        &self,
        f: Integrand<'_>,
        limits: [f64; 2],
        tolerance: f64,
    ) -> Outcome<(f64, f64)> {
        let mut count = FIRST_COUNT;
        let (mut value, mut change) = (self.composite(f, limits, count)?, f64::INFINITY);
        while 4 * count < limits::EVALUATIONS {
            count *= 2;
            let (finer, before) = (self.composite(f, limits, count)?, change);
            (value, change) = (finer, (finer - value).abs());
            if change <= tolerance && before <= 1e3 * tolerance {
                return Ok((value, change));
            }
        }
        Err(QuadratureError::NotConverged { tolerance, value, reached: change })
    }

    /// Halves the panel that is most in doubt, which finds a kink or an infinite slope.
    fn by_bisection(
        &self,
        f: Integrand<'_>,
        [from, to]: [f64; 2],
        tolerance: f64,
    ) -> Outcome<(f64, f64)> {
        // Beside a singularity, halving a panel changes its value by less than the error left.
        const CAUTION: f64 = 8.0;
        let judged = |range: [f64; 2]| {
            let (coarse, fine) = (self.composite(f, range, 1)?, self.composite(f, range, 2)?);
            Outcome::Ok((range, fine, CAUTION * (fine - coarse).abs()))
        };
        let at = |i: usize| from + (to - from) * i as f64 / 7.0;
        let mut panels = (0..7)
            .map(|i| judged([at(i), if i == 6 { to } else { at(i + 1) }]))
            .collect::<Outcome<Vec<_>>>()?;
        let entry = |index: usize, error: f64| PanelError { error: error.to_bits(), index };
        let mut queue: BinaryHeap<PanelError> =
            (0..7).map(|index| entry(index, panels[index].2)).collect();
        let mut error = Sum::default();
        panels.iter().for_each(|panel| error.add(panel.2));
        while error.total() > tolerance && panels.len() < MOST_PANELS {
            let Some(PanelError { index, .. }) = queue.pop() else { break };
            let ([low, high], _, replaced) = panels[index];
            if (high - low).abs() <= 1e-13 * low.abs() + 1e-100 {
                break;
            }
            let halves = (judged([low, low.midpoint(high)])?, judged([low.midpoint(high), high])?);
            [halves.0.2, halves.1.2, -replaced].into_iter().for_each(|term| error.add(term));
            queue.extend([entry(index, halves.0.2), entry(panels.len(), halves.1.2)]);
            panels[index] = halves.0;
            panels.push(halves.1);
        }
        let (value, reached) = (panels.iter().map(|panel| panel.1).sum(), error.total().abs());
        if reached <= tolerance {
            Ok((value, reached))
        } else {
            Err(QuadratureError::NotConverged { tolerance, value, reached })
        }
    }
}

/// Neumaier's compensated sum, so that millions of terms lose no more than a few do.
#[derive(Default)]
struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        let (large, small) = if self.rounded.abs() >= term.abs() {
            (self.rounded, term)
        } else {
            (term, self.rounded)
        };
        self.rounded = large + small;
        self.lost += (large - self.rounded) + small;
    }

    fn total(&self) -> f64 {
        self.rounded + self.lost
    }
}
