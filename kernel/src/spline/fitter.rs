//! One way in to every method.

use glam::{DVec3, dvec3};

use super::interpolate::check_ends;
use super::samples::Samples;
use super::{End, Fit, SplineError, classical, robust};

/// How a curve is made from points.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The cubic spline through every point, with these ends.
    Interpolate([End; 2]),
    /// Local cubics through every point that do not ring beside a jump, after this many rounds of
    /// PPH subdivision. The slope may jump a little at each point.
    Pph(u32),
    /// The spline S that minimises ∫S''² + Σ(S - y)²/ρ. Its ends are natural, given slopes or periodic.
    Smooth(Weights, [End; 2]),
    /// Fairing that chooses its own smoothing, leaves out blunders, finds knuckles, keeps straight
    /// runs straight and adds no inflection that the points do not call for.
    #[default]
    Robust,
}

/// The ρ of a smoothing spline, in the cube of the unit of x. Zero holds a point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// One for all.
    Uniform(f64),
    /// One for each point.
    Each(Vec<f64>),
    /// Large where the second differences change abruptly. Four points in line are kept in line.
    Pph,
}

/// A method, and what the curve must respect. Points are known by their place, from 0.
///
/// ```
/// use hullform_kernel::spline::Fitter;
///
/// let x = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
/// let y = [0.0, 0.75, 1.40, 1.95, 2.04, 2.75, 3.00, 3.15, 3.20];
/// let fit = Fitter::default().function(&x, &y)?;
/// assert_eq!(fit.suspects[0].suggested.y, 2.40);
/// assert!((fit.axes[1].value(4.0) - 2.40).abs() < 1e-6);
/// # Ok::<(), hullform_kernel::spline::SplineError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fitter {
    /// The method.
    pub method: Method,
    /// The points at which the curve has a corner.
    pub knuckles: Vec<usize>,
    /// The points that the curve must pass through.
    pub held: Vec<usize>,
    /// For robust fairing, the furthest that the curve may pass from any point, suspects included.
    pub max_deviation: Option<f64>,
    /// For robust fairing, whether the curve must bend one way only.
    pub convex: bool,
}

impl Fitter {
    /// A fitter with no constraints.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// The function y(x), which is `axes[1]` of the result. x must rise or fall throughout; either
    /// way, a method's ends are for the least and the greatest x.
    pub fn function(&self, x: &[f64], y: &[f64]) -> Result<Fit, SplineError> {
        let mut samples = Samples::new(x, y)?;
        self.check(x.len())?;
        let is_closed = self.ends().map_or(Ok(false), |ends| check_ends(ends, &mut samples))?;
        let last = x.len() - 1;
        let own = if samples.is_reversed { self.reversed(last) } else { self.clone() };
        let Samples { x, y, is_reversed } = samples;
        let points: Vec<DVec3> = x.iter().zip(&y).map(|(&x, &y)| dvec3(x, y, 0.0)).collect();
        let mut fit = if own.method == Method::Robust {
            robust::function(&own, points)?
        } else {
            let spline = classical::fit(&own, &x, &[y], is_closed)?.swap_remove(0);
            own.with_marks(Fit::new(spline.graph(), points, x))
        };
        let miss = |point: &DVec3| (fit.axes[1].value(point.x) - point.y).abs();
        fit.movement = fit.points.iter().map(miss).fold(0.0, f64::max);
        if is_reversed {
            fit.points.reverse();
            fit.parameters.reverse();
            fit.suspects.reverse();
            fit.suspects.iter_mut().for_each(|suspect| suspect.index = last - suspect.index);
        }
        Ok(fit)
    }

    pub(super) fn ends(&self) -> Option<[End; 2]> {
        match self.method {
            Method::Interpolate(ends) | Method::Smooth(_, ends) => Some(ends),
            Method::Pph(_) | Method::Robust => None,
        }
    }

    /// The fit with the marked knuckles recorded.
    pub(super) fn with_marks(&self, mut fit: Fit) -> Fit {
        fit.knuckles = self.knuckles.iter().map(|&index| fit.parameters[index]).collect();
        fit.knuckles.sort_by(f64::total_cmp);
        fit.knuckles.dedup();
        fit
    }

    pub(super) fn check(&self, count: usize) -> Result<(), SplineError> {
        if let Some(&index) = self.knuckles.iter().chain(&self.held).find(|&&index| index >= count)
        {
            return Err(SplineError::NoSuchPoint { index, count });
        }
        if let Some(bound) =
            self.max_deviation.filter(|bound| !(0.0..f64::INFINITY).contains(bound))
        {
            return Err(SplineError::Deviation(bound));
        }
        if self.method != Method::Robust && (self.convex || self.max_deviation.is_some()) {
            return Err(SplineError::OnlyRobust);
        }
        let Method::Smooth(weights, ends) = &self.method else { return Ok(()) };
        if ends.iter().any(|end| matches!(end, End::NotAKnot | End::Second(_))) {
            return Err(SplineError::SmoothingEnd);
        }
        let each = match weights {
            Weights::Each(each) if each.len() != count => {
                return Err(SplineError::Count {
                    what: "weights",
                    expected: count,
                    found: each.len(),
                });
            }
            Weights::Each(each) => each.as_slice(),
            Weights::Uniform(rho) => std::slice::from_ref(rho),
            Weights::Pph => &[],
        };
        let bad = each.iter().position(|rho| !(0.0..=1e100).contains(rho));
        bad.map_or(Ok(()), |index| Err(SplineError::Weight { index, value: each[index] }))
    }

    fn reversed(&self, last: usize) -> Self {
        let mut reversed = self.clone();
        reversed
            .knuckles
            .iter_mut()
            .chain(&mut reversed.held)
            .for_each(|index| *index = last - *index);
        if let Method::Smooth(Weights::Each(each), _) = &mut reversed.method {
            each.reverse();
        }
        reversed
    }

    /// The fitter with its points marked on each of three laps of `lap` intervals.
    pub(super) fn over_three_laps(&self, lap: usize) -> Self {
        let repeated = |indices: &[usize]| {
            (0..3)
                .flat_map(|turn| indices.iter().map(move |index| index % lap + turn * lap))
                .collect()
        };
        Self { knuckles: repeated(&self.knuckles), held: repeated(&self.held), ..self.clone() }
    }
}
