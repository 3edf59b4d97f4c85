//! Lengths, areas, bounds and polylines.

use glam::{DVec2, DVec3, dvec2};

use super::{Curve, Edge, Face, Knots, Surface};
use crate::numerics::{gauss_legendre, minimum_between};
use crate::planar::distance_to_segment;
use crate::{Bounds, Tolerance};

/// The six ways in which a box has a side.
const OUTWARD: [DVec3; 6] =
    [DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z];

/// Parameters close enough together that the shape does nothing unexpected between them.
pub(super) fn survey(knots: &Knots) -> Vec<f64> {
    let spans = knots.point_count() - knots.degree();
    knots.divided(if knots.degree() == 1 {
        1
    } else {
        (4 * knots.degree()).div_ceil(spans).max(knots.degree() - 1)
    })
}

impl Curve {
    /// The length, by Gauss's rule on each span.
    pub fn length(&self) -> f64 {
        let rule = gauss_legendre(8);
        let spans = self.knots.point_count() - self.knots.degree();
        let parts = if self.net.is_rational { 4 } else { 8_usize.div_ceil(spans) };
        let of_span = |span: &[f64]| {
            if self.net.is_rational || self.knots.degree() > 3 {
                return integral(&rule, span[0], span[1], |t| self.derivatives(t)[1].length());
            }
            // The velocity is a parabola, which two evaluations settle.
            let (start, half) = (span[0], (span[1] - span[0]) / 2.0);
            let ([_, velocity, second], [.., later]) =
                (self.derivatives(start), self.derivatives(start + half));
            let third = (later - second) / half;
            integral(&rule, 0.0, 2.0 * half, |t| {
                (velocity + (second + third * (t / 2.0)) * t).length()
            })
        };
        self.knots.divided(parts).windows(2).map(of_span).sum()
    }

    /// The smallest box that holds the curve.
    pub fn bounds(&self) -> Bounds {
        let extremes = extremes_along(&survey(&self.knots), |t| self.point(t));
        Bounds::of(extremes).unwrap_or(Bounds { min: self.start(), max: self.start() })
    }

    /// Points of the curve, both ends and every corner among them, whose chords stay within
    /// `tolerance` of it.
    pub fn flatten(&self, tolerance: Tolerance) -> Vec<DVec3> {
        self.flattening(tolerance).into_iter().map(|(_, point)| point).collect()
    }

    /// As [`Self::flatten`], with each point's parameter.
    pub(crate) fn flattening(&self, tolerance: Tolerance) -> Vec<(f64, DVec3)> {
        let size = Bounds::of(self.points().iter().copied())
            .map_or(0.0, |net| net.size() + 1e-5 * net.centre().length());
        // The samples may miss the very peak of the sag.
        let sag = (0.9 * tolerance.metres()).max(1e-9 * size);
        let sample = |t: f64| (t, self.point(t));
        let mut coming: Vec<_> = self
            .knots
            .divided(self.knots.degree().div_ceil(3))
            .into_iter()
            .rev()
            .map(sample)
            .collect();
        let mut done: Vec<_> = coming.pop().into_iter().collect();
        while let (Some(&from), Some(&to)) = (done.last(), coming.last()) {
            let at = |fraction: f64| from.0 + (to.0 - from.0) * fraction;
            let strays =
                |fraction: f64| distance_to_segment(self.point(at(fraction)), from.1, to.1) > sag;
            let can_halve = at(0.5) > from.0 && at(0.5) < to.0;
            if self.knots.degree() > 1 && can_halve && [0.5, 0.22, 0.78].into_iter().any(strays) {
                coming.push(sample(at(0.5)));
            } else {
                done.extend(coming.pop());
            }
        }
        done
    }
}

fn integral(rule: &[(f64, f64)], from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
    rule.iter().map(|(node, weight)| weight * f(from + node * (to - from))).sum::<f64>()
        * (to - from)
}

/// The points of a path that reach furthest in each of the six directions.
fn extremes_along(parameters: &[f64], point: impl Fn(f64) -> DVec3) -> Vec<DVec3> {
    let samples: Vec<DVec3> = parameters.iter().map(|&t| point(t)).collect();
    let extreme = |outward: DVec3| {
        let reaches: Vec<f64> = samples.iter().map(|point| point.dot(outward)).collect();
        let polish = |peak: usize| {
            let (low, high) = neighbours(parameters, peak);
            [samples[peak], point(minimum_between(|t| -point(t).dot(outward), low, high, 24).0)]
        };
        highest_peaks(&reaches, 1).flat_map(polish).collect::<Vec<_>>()
    };
    OUTWARD.into_iter().flat_map(extreme).collect()
}

/// The two highest local maxima of a grid of heights. The true top may lie beside either, as on
/// the two sides of a seam.
fn highest_peaks(heights: &[f64], columns: usize) -> impl Iterator<Item = usize> + use<> {
    let mut best: [(f64, Option<usize>); 2] = [(f64::NEG_INFINITY, None); 2];
    for (index, &height) in heights.iter().enumerate() {
        let beside = |step: usize| [index.wrapping_sub(step), index + step];
        let in_row = || beside(1).into_iter().filter(|other| other / columns == index / columns);
        let is_peak = || {
            in_row()
                .chain(beside(columns))
                .filter_map(|other| heights.get(other))
                .all(|&other| other <= height)
        };
        if height > best[1].0 && is_peak() {
            best = if height > best[0].0 {
                [(height, Some(index)), best[0]]
            } else {
                [best[0], (height, Some(index))]
            };
        }
    }
    best.into_iter().filter_map(|peak| peak.1)
}

fn neighbours(parameters: &[f64], index: usize) -> (f64, f64) {
    (parameters[index.saturating_sub(1)], parameters[(index + 1).min(parameters.len() - 1)])
}

impl Face {
    /// The smallest box that holds the face.
    pub fn bounds(&self) -> Bounds {
        let surface = self.surface();
        let (us, vs) = (survey(&surface.u), survey(&surface.v));
        let grid = surface.grid(&us, &vs);
        let whole =
            Bounds::of(grid.iter().copied()).unwrap_or(Bounds { min: grid[0], max: grid[0] });
        let outline =
            self.is_trimmed().then(|| self.outline(Tolerance::for_meshes(whole.size() * 4.0)));
        let is_inside = |at: DVec2| outline.as_ref().is_none_or(|outline| outline.contains(at));
        let node = |index: usize| dvec2(us[index / vs.len()], vs[index % vs.len()]);
        let inside: Vec<bool> = (0..grid.len()).map(|index| is_inside(node(index))).collect();

        let mut points = Vec::new();
        for outward in OUTWARD {
            let reach = |(point, &inside): (&DVec3, &bool)| {
                if inside { point.dot(outward) } else { f64::NEG_INFINITY }
            };
            for best in
                highest_peaks(&grid.iter().zip(&inside).map(reach).collect::<Vec<_>>(), vs.len())
            {
                let ranges = [neighbours(&us, best / vs.len()), neighbours(&vs, best % vs.len())];
                let peak = surface.climb(node(best), ranges, outward, 14);
                points.extend(
                    [node(best), peak]
                        .into_iter()
                        .filter(|&at| is_inside(at))
                        .map(|at| surface.point(at)),
                );
            }
        }
        for edge in self.outer().into_iter().chain(self.holes().iter().map(Vec::as_slice)).flatten()
        {
            let knots = edge.parameters.knots();
            let parameters = knots.divided((us.len().max(vs.len()) / knots.point_count()).max(1));
            points.extend(extremes_along(&parameters, |t| {
                surface.point(edge.parameters.point(t).truncate())
            }));
        }
        Bounds::of(points).unwrap_or(whole)
    }

    /// The area, integrated on the true surface and its true boundaries.
    pub fn area(&self) -> f64 {
        let surface = self.surface();
        let rule = gauss_legendre(5);
        let (us, vs) = (survey(&surface.u), survey(&surface.v));
        let density = |u: f64, v: f64| {
            let [_, du, dv] = surface.tangents(dvec2(u, v));
            du.cross(dv).length()
        };
        // Green's theorem: the area is the integral, round the boundary, of this times dv.
        let swept = |at: DVec2| -> f64 {
            let spans = us.windows(2).take_while(|span| span[0] < at.x);
            spans
                .map(|span| integral(&rule, span[0], span[1].min(at.x), |u| density(u, at.y)))
                .sum()
        };
        let along = |curve: &Curve| -> f64 {
            let rate = |t: f64| {
                let [at, velocity, _] = curve.derivatives(t);
                let is_on_surface = at.y >= vs[0] && at.y <= vs[vs.len() - 1];
                if velocity.y == 0.0 || !is_on_surface {
                    0.0
                } else {
                    swept(at.truncate()) * velocity.y
                }
            };
            steps_between_levels(curve, &vs)
                .windows(2)
                .map(|span| integral(&rule, span[0], span[1], rate))
                .sum()
        };
        let enclosed = |edges: &Vec<Edge>| {
            let next = edges.iter().cycle().skip(1);
            let gaps = edges
                .iter()
                .zip(next)
                .map(|(edge, next)| vec![edge.parameters.end(), next.parameters.start()]);
            let bridged: f64 = gaps.flat_map(Curve::polyline).map(|bridge| along(&bridge)).sum();
            (bridged + edges.iter().map(|edge| along(&edge.parameters)).sum::<f64>()).abs()
        };
        let areas: Vec<f64> = self.boundaries().iter().map(enclosed).collect();
        (areas[0] - areas[1..].iter().sum::<f64>()).max(0.0)
    }
}

/// Parameters of a trim curve that include its knots and its crossings of the given values of v,
/// since an integrand is smooth only between those.
pub(crate) fn steps_between_levels(curve: &Curve, levels: &[f64]) -> Vec<f64> {
    let mut steps = survey(curve.knots());
    let heights: Vec<(f64, f64)> = steps.iter().map(|&t| (t, curve.point(t).y)).collect();
    for pair in heights.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let crossed = levels.iter().filter(|&&level| (from.1 - level) * (to.1 - level) < 0.0);
        steps.extend(crossed.map(|level| {
            let above = |t: f64| curve.point(t).y - level;
            crate::numerics::root_between(
                above,
                (from.0, from.1 - level),
                (to.0, to.1 - level),
                1e-12 * (to.1 - from.1).abs(),
            )
        }));
    }
    steps.sort_by(f64::total_cmp);
    steps
}

impl Surface {
    /// The parameters, within ranges of u and v about `start`, that reach furthest `outward`,
    /// by `steps` golden sections along each in turn.
    pub(crate) fn climb(
        &self,
        start: DVec2,
        ranges: [(f64, f64); 2],
        outward: DVec3,
        steps: usize,
    ) -> DVec2 {
        let depth = |at: DVec2| -self.point(at).dot(outward);
        let (mut best, mut least) = (start, depth(start));
        let is_free = ranges.map(|(low, high)| low < high);
        let turns = if is_free == [true; 2] { 4 } else { 2 };
        for axis in (0..turns).map(|turn| turn % 2).filter(|&axis| is_free[axis]) {
            let moved = |t: f64| if axis == 0 { best.with_x(t) } else { best.with_y(t) };
            let (t, value) =
                minimum_between(|t| depth(moved(t)), ranges[axis].0, ranges[axis].1, steps);
            if value < least {
                (best, least) = (moved(t), value);
            }
        }
        best
    }
}
