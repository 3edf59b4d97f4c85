//! Nonlinear least squares by damped Gauss-Newton steps (Levenberg, 1944; Marquardt, 1963).
//!
//! The problem solves its own normal equations, whose structure only it knows. This module decides
//! which steps to take, and how much to damp the next.

/// How much the damping grows after a step that gained only when it was shortened: the linear model
/// held for a half to a twentieth of it.
const AFTER_SHORT_STEP: f64 = 5.0;

/// A sum of squares, called the cost, that is to be made least.
pub(crate) trait LeastSquares {
    /// The unknowns, with whatever is worth keeping that was worked out from them.
    type State;

    /// The solution of the damped normal equations, if they have one.
    fn step(&self, state: &Self::State, damping: f64) -> Option<Vec<f64>>;

    /// The state at the end of a step and its cost, unless the step leaves what is allowed.
    fn moved(&self, state: &Self::State, step: &[f64]) -> Option<(Self::State, f64)>;

    /// Whether to stop after a step that lowered the cost.
    fn has_converged(&self, progress: Progress) -> bool;
}

/// What a successful step did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    /// The cost after it.
    pub(crate) cost: f64,
    /// The share of the cost that it took off.
    pub(crate) gain: f64,
    /// The damping that it was found with.
    pub(crate) damping: f64,
    /// The successful steps so far, this one among them.
    pub(crate) steps: usize,
}

/// How the damping changes, and when the search is given up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    /// The first damping.
    pub(crate) damping: f64,
    /// What it is divided by after a whole step that gains, down to `least_damping`.
    pub(crate) decrease: f64,
    pub(crate) least_damping: f64,
    /// What it is multiplied by after a step that does not. A failure above `most_damping` is the last.
    pub(crate) increase: f64,
    pub(crate) most_damping: f64,
    /// The shares of a step that are tried in turn. More than one pays where a cost is much cheaper
    /// to find than a step.
    pub(crate) step_lengths: &'static [f64],
    /// The most steps that are solved for, successful or not.
    pub(crate) most_trials: usize,
}

impl Schedule {
    /// Whole steps only. The factors differ so that the damping cannot cycle between two values, and
    /// at the most damping a step is too short to matter in a problem whose slopes are near one.
    pub(crate) const LEVENBERG_MARQUARDT: Self = Self {
        damping: 1.0,
        decrease: 3.0,
        least_damping: 0.0,
        increase: 4.0,
        most_damping: 1e8,
        step_lengths: &[1.0],
        most_trials: 200,
    };
}

/// The state of least cost that is found from one of the given cost. It is never worse than that.
pub(crate) fn gauss_newton<P: LeastSquares>(
    problem: &P,
    (mut state, mut cost): (P::State, f64),
    schedule: Schedule,
) -> P::State {
    let (mut damping, mut steps) = (schedule.damping, 0);
    for _ in 0..schedule.most_trials {
        let better = problem.step(&state, damping).and_then(|step| {
            schedule.step_lengths.iter().find_map(|&length| {
                let step: Vec<f64> = step.iter().map(|part| part * length).collect();
                Some((problem.moved(&state, &step).filter(|moved| moved.1 < cost)?, length))
            })
        });
        match better {
            Some(((moved, lower), length)) => {
                steps += 1;
                if problem.has_converged(Progress {
                    cost: lower,
                    gain: 1.0 - lower / cost,
                    damping,
                    steps,
                }) {
                    return moved;
                }
                let next = if length < 1.0 {
                    damping * AFTER_SHORT_STEP
                } else {
                    damping / schedule.decrease
                };
                (state, cost, damping) = (moved, lower, next.max(schedule.least_damping));
            }
            None if damping > schedule.most_damping => break,
            None => damping *= schedule.increase,
        }
    }
    state
}

#[cfg(test)]
mod tests {
    use glam::{DMat2, DVec2, dvec2};

    use super::*;

    /// Rosenbrock's curved valley, which is lowest at (1, 1), with a limit on x.
    struct Valley(f64);

    fn residuals(at: DVec2) -> DVec2 {
        dvec2(10.0 * (at.y - at.x * at.x), 1.0 - at.x)
    }

    impl LeastSquares for Valley {
        type State = DVec2;

        fn step(&self, &at: &DVec2, damping: f64) -> Option<Vec<f64>> {
            let slopes = DMat2::from_cols(dvec2(-20.0 * at.x, -1.0), dvec2(10.0, 0.0));
            let matrix = slopes.transpose() * slopes + DMat2::IDENTITY * damping;
            Some((matrix.inverse() * slopes.transpose() * -residuals(at)).to_array().into())
        }

        fn moved(&self, &at: &DVec2, step: &[f64]) -> Option<(DVec2, f64)> {
            let at = at + DVec2::from_slice(step);
            (at.x <= self.0).then(|| (at, residuals(at).length_squared()))
        }

        fn has_converged(&self, progress: Progress) -> bool {
            progress.cost < 1e-24
        }
    }

    #[test]
    fn finds_the_bottom_of_a_curved_valley_or_stops_at_a_limit() {
        for step_lengths in [&[1.0][..], &[1.0, 0.5, 0.1]] {
            let schedule = Schedule { step_lengths, ..Schedule::LEVENBERG_MARQUARDT };
            let found = |limit| gauss_newton(&Valley(limit), (dvec2(-1.2, 1.0), 24.2), schedule);
            assert!(found(9.0).distance(DVec2::ONE) < 1e-11);
            assert!((0.49..=0.5).contains(&found(0.5).x));
        }
    }
}
