//! Interpolation, PPH and smoothing on each axis in turn, in parts between knuckles.

use super::samples::spread;
use super::{End, Fitter, Method, Spline, SplineError, Weights, pph, smooth};
use crate::limits;

/// One spline for each axis. `along` rises, and a closed line ends at the values it starts with.
pub(super) fn fit(
    fitter: &Fitter,
    along: &[f64],
    axes: &[Vec<f64>],
    is_closed: bool,
) -> Result<Vec<Spline>, SplineError> {
    let has_own_loop = matches!(
        fitter.method,
        Method::Interpolate(_) | Method::Smooth(Weights::Uniform(_) | Weights::Each(_), _)
    );
    if !is_closed || (has_own_loop && fitter.knuckles.is_empty()) {
        return in_parts(fitter, along, axes);
    }
    // The middle of three laps feels no ends, or only those that knuckles and straight runs make.
    let (last, period) = (along.len() - 1, spread(along));
    let laps = [-period, 0.0, period]
        .into_iter()
        .flat_map(|shift| along[..last].iter().map(move |t| t + shift));
    let mut laps: Vec<f64> = laps.chain([along[last] + period]).collect();
    laps[2 * last] = along[last];
    let axes: Vec<_> = axes.iter().map(|values| three_laps(values)).collect();
    let mut open = fitter.over_three_laps(last);
    open.method = match &fitter.method {
        Method::Interpolate(_) => Method::Interpolate([End::NotAKnot; 2]),
        Method::Smooth(Weights::Each(each), _) => {
            Method::Smooth(Weights::Each(three_laps(each)), [End::Natural; 2])
        }
        Method::Smooth(weights, _) => Method::Smooth(weights.clone(), [End::Natural; 2]),
        other => other.clone(),
    };
    if matches!(open.method, Method::Smooth(Weights::Pph, _))
        && open.knuckles.is_empty()
        && pph::straight_runs(&laps, &axes).is_empty()
    {
        let weights = pph_weights(&laps, &axes)[last..=2 * last].to_vec();
        let periodic = Fitter {
            method: Method::Smooth(Weights::Each(weights), [End::Periodic; 2]),
            ..fitter.clone()
        };
        let lap: Vec<_> = axes.iter().map(|values| values[..=last].to_vec()).collect();
        return in_parts(&periodic, along, &lap);
    }
    Ok(in_parts(&open, &laps, &axes)?
        .iter()
        .map(|spline| spline.between(along[0], along[last]))
        .collect())
}

/// The values of a closed line, whose last is its first, three times round.
pub(super) fn three_laps<T: Copy>(values: &[T]) -> Vec<T> {
    let lap = &values[..values.len() - 1];
    [lap, lap, values].concat()
}

fn in_parts(fitter: &Fitter, along: &[f64], axes: &[Vec<f64>]) -> Result<Vec<Spline>, SplineError> {
    let last = along.len() - 1;
    let straight = match fitter.method {
        Method::Smooth(Weights::Pph, _) => pph::straight_runs(along, axes),
        _ => Vec::new(),
    };
    let mut joints = [&[0, last], &fitter.knuckles[..], straight.as_flattened()].concat();
    joints.sort_unstable();
    joints.dedup();
    let rho = smoothing_weights(fitter, along, axes, &joints)?;
    let is_straight = |interval: usize| {
        straight
            .get(straight.partition_point(|run| run[1] <= interval))
            .is_some_and(|run| run[0] <= interval)
    };
    let part = |values: &[f64], run: [usize; 2]| {
        let (x, y) = (&along[run[0]..=run[1]], &values[run[0]..=run[1]]);
        let ends = |own: [End; 2], at_knuckle: End| {
            [0, 1].map(|end| {
                let beyond = (run[end] + end).wrapping_sub(1);
                match run[end] {
                    i if i == end * last => own[end],
                    i if fitter.knuckles.contains(&i) || !is_straight(beyond) => at_knuckle,
                    _ => End::Slope(
                        (values[beyond + 1] - values[beyond]) / (along[beyond + 1] - along[beyond]),
                    ),
                }
            })
        };
        match &fitter.method {
            _ if is_straight(run[0]) => Ok(Spline::from_seconds(x, y, &vec![0.0; x.len()])),
            Method::Interpolate(own) => Ok(Spline::through(x, y, ends(*own, End::NotAKnot))),
            Method::Smooth(_, own) => {
                smooth::smoothed(x, y, &rho[run[0]..=run[1]], ends(*own, End::Natural))
            }
            Method::Pph(times) => subdivided(x, y, *times, last),
            Method::Robust => Ok(Spline::through(x, y, [End::NotAKnot; 2])),
        }
    };
    let whole = |values: &Vec<f64>| {
        let parts = joints.windows(2).map(|run| part(values, [run[0], run[1]]));
        parts.collect::<Result<Vec<_>, _>>().map(Spline::joined)
    };
    axes.iter().map(whole).collect()
}

fn subdivided(x: &[f64], y: &[f64], times: u32, intervals: usize) -> Result<Spline, SplineError> {
    let count = intervals.saturating_mul(2_usize.saturating_pow(times));
    if times > 0 && count > limits::CONTROL_POINTS / 4 {
        return Err(SplineError::TooManyPoints { count, limit: limits::CONTROL_POINTS / 4 });
    }
    let (x, y) = (0..times).fold((x.to_vec(), y.to_vec()), |(x, y), _| pph::subdivided(&x, &y));
    Ok(pph::reconstruction(&x, &y))
}

/// Each point's ρ, which is zero where a point is held or two parts meet.
fn smoothing_weights(
    fitter: &Fitter,
    along: &[f64],
    axes: &[Vec<f64>],
    joints: &[usize],
) -> Result<Vec<f64>, SplineError> {
    let Method::Smooth(weights, _) = &fitter.method else { return Ok(Vec::new()) };
    let mut rho = match weights {
        Weights::Uniform(rho) => vec![*rho; along.len()],
        Weights::Each(each) => each.clone(),
        Weights::Pph if along.len() < 4 => return Err(SplineError::TooFewForPphWeights),
        Weights::Pph => {
            let mut rho = vec![0.0; along.len()];
            for part in joints.windows(2).map(|run| run[0]..=run[1]) {
                let axes: Vec<_> =
                    axes.iter().map(|values| values[part.clone()].to_vec()).collect();
                rho[part.clone()].copy_from_slice(&pph_weights(&along[part], &axes));
            }
            rho
        }
    };
    fitter.held.iter().chain(&joints[1..joints.len() - 1]).for_each(|&index| rho[index] = 0.0);
    Ok(rho)
}

/// For each point, the greatest of its weights on the axes that are not straight throughout.
fn pph_weights(along: &[f64], axes: &[Vec<f64>]) -> Vec<f64> {
    let whole = [[0, along.len() - 1]];
    let bent = axes
        .iter()
        .filter(|&values| pph::straight_runs(along, std::slice::from_ref(values)) != whole);
    let greater = |a: Vec<f64>, b: Vec<f64>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
    bent.map(|values| pph::weights(along, values)).fold(vec![0.0; along.len()], greater)
}
