//! The points in units of their own size, and hypotheses about them.

use glam::DVec3;

use crate::numerics::median;
use crate::spline::parametric::arc_lengths;

/// The most spans on which hypotheses are judged. Past it, several points share a span.
pub(super) const MOST_SPANS: usize = 150;
/// Noise is never taken to be less than this share of the line's size when points are judged, so
/// that exact data has no trifling blunders.
pub(super) const LEAST_NOISE: f64 = 1e-4;

/// Points about one unit across. A function's values are in x alone.
#[derive(Clone)]
pub(super) struct Data {
    pub(super) points: Vec<DVec3>,
    /// A function's parameters. A curve's depend on which points are kept.
    pub(super) abscissae: Option<Vec<f64>>,
    /// 1 for a function, 2 for a curve in a plane, 3 for one in space.
    pub(super) dimensions: usize,
    /// The mean length of a span, which is the unit of the parameter.
    pub(super) unit: f64,
    /// The points in a span.
    pub(super) stride: usize,
}

/// What is out of the ordinary in a line. A place is the index of a point, or lies between two.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Hypothesis {
    /// The points left out, in order.
    pub(super) blunders: Vec<usize>,
    /// Points beside which the curvature may change fast; faster each time that one is repeated.
    pub(super) turns: Vec<usize>,
    /// Places where the slope jumps.
    pub(super) knuckles: Vec<f64>,
    /// Places where only the curvature jumps.
    pub(super) joints: Vec<f64>,
    /// Whether the curvature changes fastest where it is greatest, as at a rounded end.
    pub(super) is_graded: bool,
}

impl Data {
    pub(super) fn function(x: &[f64], values: impl Iterator<Item = f64>) -> Self {
        let mut data =
            Self::new(values.map(|value| DVec3::X * value).collect(), 1, x[x.len() - 1] - x[0]);
        data.abscissae = Some(x.iter().map(|own| (own - x[0]) / data.unit).collect());
        data
    }

    pub(super) fn parametric(points: Vec<DVec3>, is_plane: bool) -> Self {
        let length = arc_lengths(&points)[points.len() - 1];
        let flattened =
            points.into_iter().map(|point| if is_plane { point.with_z(0.0) } else { point });
        Self::new(flattened.collect(), if is_plane { 2 } else { 3 }, length)
    }

    fn new(points: Vec<DVec3>, dimensions: usize, length: f64) -> Self {
        let stride = (points.len() - 1).div_ceil(MOST_SPANS);
        let unit = length * stride as f64 / (points.len() - 1) as f64;
        Self { points, abscissae: None, dimensions, unit, stride }
    }

    /// The directions in which a point can be seen to miss the line.
    pub(super) fn freedom(&self) -> f64 {
        self.dimensions.saturating_sub(1).max(1) as f64
    }

    pub(super) fn kept(&self, hypothesis: &Hypothesis) -> Vec<usize> {
        (0..self.points.len())
            .filter(|index| hypothesis.blunders.binary_search(index).is_err())
            .collect()
    }

    /// Parameters, each with the size of the second derivative there over its mean. A median
    /// keeps a blunder from passing for a bend.
    pub(super) fn grades(&self, kept: &[usize], parameters: &[f64]) -> Vec<(f64, f64)> {
        let nodes: Vec<_> = kept
            .iter()
            .step_by(self.stride)
            .map(|&index| (parameters[index], self.points[index]))
            .collect();
        let slope = |a: (f64, DVec3), b: (f64, DVec3)| (b.1 - a.1) / (b.0 - a.0);
        let bend = |run: &[(f64, DVec3)]| {
            slope(run[0], run[1]).distance(slope(run[1], run[2])) / (run[2].0 - run[0].0)
        };
        let bends: Vec<f64> = nodes.windows(3).map(bend).collect();
        let median_about = |i: usize| {
            let reach = i.min(bends.len() - 1 - i).min(3);
            median(bends[i - reach..=i + reach].iter().copied())
        };
        let medians: Vec<f64> = (0..bends.len()).map(median_about).collect();
        let mean = medians.iter().sum::<f64>() / medians.len() as f64 + LEAST_NOISE;
        nodes[1..]
            .iter()
            .zip(medians)
            .map(|(node, median)| (node.0, median / mean + 0.05))
            .collect()
    }

    /// Each point's parameter. On a curve, a blunder must not lengthen the way past it.
    pub(super) fn parameters(&self, hypothesis: &Hypothesis) -> Vec<f64> {
        if let Some(abscissae) = &self.abscissae {
            return abscissae.clone();
        }
        let kept = self.kept(hypothesis);
        let lengths =
            arc_lengths(&kept.iter().map(|&index| self.points[index]).collect::<Vec<_>>());
        let mut parameters = vec![0.0];
        for (pair, length) in kept.windows(2).zip(lengths.windows(2)) {
            let chords = crate::nurbs::chord_lengths(&self.points[pair[0]..=pair[1]]);
            // Two points may meet once the one between them is left out.
            let (start, step) =
                (parameters[pair[0]], ((length[1] - length[0]) / self.unit).max(1e-6));
            parameters.extend(
                chords[1..].iter().map(|chord| start + step * chord / chords[chords.len() - 1]),
            );
        }
        parameters
    }
}

impl Hypothesis {
    pub(super) fn over_three_laps(&self, lap: usize) -> Self {
        let indices = |own: &[usize]| {
            (0..3).flat_map(|turn| own.iter().map(move |index| index + turn * lap)).collect()
        };
        let places = |own: &[f64]| {
            (0..3)
                .flat_map(|turn| own.iter().map(move |place| place + (turn * lap) as f64))
                .collect()
        };
        Self {
            blunders: indices(&self.blunders),
            turns: indices(&self.turns),
            knuckles: places(&self.knuckles),
            joints: places(&self.joints),
            is_graded: self.is_graded,
        }
    }

    /// The hypothesis with one thing more, in the form in which equal hypotheses compare equal.
    pub(super) fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed.blunders.sort_unstable();
        changed.turns.sort_unstable();
        changed.knuckles.sort_by(f64::total_cmp);
        changed.knuckles.dedup();
        changed
    }
}

/// The parameter at a place.
pub(super) fn parameter_at(parameters: &[f64], place: f64) -> f64 {
    let index = (place as usize).min(parameters.len() - 1);
    parameters[index]
        + parameters.get(index + 1).map_or(0.0, |next| (next - parameters[index]) * place.fract())
}
