//! Nearest points: a search of samples in boxes, then Newton's method inside the domain.

use glam::{DMat2, DVec2, DVec3, dvec2};

use super::measure::survey;
use super::{Curve, Surface};
use crate::Bounds;

/// Finds the points of one curve that are nearest to others.
#[derive(Clone, Debug)]
pub struct CurveProjector<'a> {
    curve: &'a Curve,
    seeds: Seeds<f64>,
}

/// Finds the points of one surface that are nearest to others. It knows nothing of trims.
#[derive(Clone, Debug)]
pub struct SurfaceProjector<'a> {
    surface: &'a Surface,
    seeds: Seeds<DVec2>,
}

/// Samples with their parameters, in clusters that each have a box round their part of the shape.
#[derive(Clone, Debug)]
struct Seeds<P>(Vec<(Bounds, Vec<(P, DVec3)>)>);

impl<P: Copy> Seeds<P> {
    fn new(clusters: impl Iterator<Item = Vec<(P, DVec3)>>) -> Self {
        let boxed = |cluster: Vec<(P, DVec3)>| {
            let bounds = Bounds::of(cluster.iter().map(|&(_, point)| point))?;
            // The shape bulges a little between its samples.
            Some((bounds.grown(0.05 * bounds.size()), cluster))
        };
        Self(clusters.filter_map(boxed).collect())
    }

    /// Descends from the best sample of every cluster that could hold something nearer.
    fn nearest(&self, target: DVec3, fallback: P, descend: impl Fn(P) -> (P, DVec3)) -> (P, DVec3) {
        let reach =
            |bounds: &Bounds| target.max(bounds.min).min(bounds.max).distance_squared(target);
        let distance = |found: &(P, DVec3)| found.1.distance_squared(target);
        let from_cluster = |cluster: &[(P, DVec3)]| {
            let seed = cluster.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            descend(seed.map_or(fallback, |seed| seed.0))
        };
        let closest =
            (0..self.0.len()).min_by(|&a, &b| reach(&self.0[a].0).total_cmp(&reach(&self.0[b].0)));
        let mut best =
            closest.map_or_else(|| descend(fallback), |index| from_cluster(&self.0[index].1));
        for (index, (bounds, cluster)) in self.0.iter().enumerate() {
            if Some(index) != closest && reach(bounds) < distance(&best) {
                let found = from_cluster(cluster);
                if distance(&found) < distance(&best) {
                    best = found;
                }
            }
        }
        best
    }
}

/// Overlapping runs of a few samples each, which together cover `count`.
fn runs(count: usize) -> impl Iterator<Item = std::ops::Range<usize>> + Clone {
    (0..count - 1).step_by(4).map(move |start| start..(start + 5).min(count))
}

/// Each step between the parameters halved, so that a straight span has a sample of its own.
fn with_midpoints(parameters: &[f64]) -> Vec<f64> {
    let halves = parameters.windows(2).flat_map(|span| [span[0], span[0].midpoint(span[1])]);
    halves.chain(parameters.last().copied()).collect()
}

impl<'a> CurveProjector<'a> {
    /// Samples the curve once, for any number of questions.
    pub fn new(curve: &'a Curve) -> Self {
        let parameters = with_midpoints(&survey(curve.knots()));
        let cluster = |run: &[f64]| run.iter().map(|&t| (t, curve.point(t))).collect();
        // One cluster a step, seeded off its ends, so that no descent has to turn a corner.
        let steps = parameters.windows(3).step_by(2);
        let inset =
            |step: &[f64]| cluster(&[step[0], step[1], step[2] - 1e-9 * (step[2] - step[0])]);
        Self { curve, seeds: Seeds::new(steps.map(inset)) }
    }

    /// The parameter and position of the nearest point.
    pub fn nearest(&self, target: DVec3) -> (f64, DVec3) {
        self.seeds.nearest(target, self.curve.domain().0, |seed| self.nearest_from(target, seed))
    }

    /// The nearest point that is reached by going downhill from the parameter `start`.
    pub fn nearest_from(&self, target: DVec3, start: f64) -> (f64, DVec3) {
        let knots = self.curve.knots();
        let propose = |t: f64| {
            let [point, first, second] = self.curve.derivatives(t);
            let (offset, plain) = (point - target, first.length_squared());
            -offset.dot(first) / (plain + offset.dot(second)).max(0.1 * plain)
        };
        let moved = |t: f64, step: f64, fraction: f64| knots.confine(t + step * fraction);
        descend(target, knots.confine(start), propose, moved, |t| self.curve.point(t))
    }
}

impl<'a> SurfaceProjector<'a> {
    /// Samples the surface once, for any number of questions.
    pub fn new(surface: &'a Surface) -> Self {
        let (us, vs) = (with_midpoints(&survey(&surface.u)), with_midpoints(&survey(&surface.v)));
        let points = surface.grid(&us, &vs);
        let (low, high) = surface.domain();
        // A seed on a collapsed edge has no tangent to follow, so each stands a hair inside.
        let seed = |i: usize, j: usize| {
            (dvec2(us[i], vs[j]).lerp(low.midpoint(high), 1e-6), points[i * vs.len() + j])
        };
        let tiles = runs(us.len())
            .flat_map(|rows| runs(vs.len()).map(move |columns| (rows.clone(), columns)));
        let clusters = tiles.map(|(rows, columns)| {
            rows.flat_map(|i| columns.clone().map(move |j| seed(i, j))).collect()
        });
        Self { surface, seeds: Seeds::new(clusters) }
    }

    /// The parameters and position of the nearest point.
    pub fn nearest(&self, target: DVec3) -> (DVec2, DVec3) {
        self.seeds.nearest(target, self.surface.domain().0, |seed| self.nearest_from(target, seed))
    }

    /// The nearest point that is reached by going downhill from the parameters `start`.
    pub fn nearest_from(&self, target: DVec3, start: DVec2) -> (DVec2, DVec3) {
        let (low, high) = self.surface.domain();
        let moved =
            |at: DVec2, step: DVec2, fraction: f64| (at + step * fraction).max(low).min(high);
        let propose = |at: DVec2| self.newton_step(target, at);
        descend(target, moved(start, DVec2::ZERO, 0.0), propose, moved, |at| self.surface.point(at))
    }

    fn newton_step(&self, target: DVec3, at: DVec2) -> DVec2 {
        let (low, high) = self.surface.domain();
        let here = self.surface.derivatives(at);
        let offset = here.point - target;
        let slope = dvec2(offset.dot(here.du), offset.dot(here.dv));
        let symmetric = |a: f64, b: f64, c: f64| DMat2::from_cols(dvec2(a, b), dvec2(b, c));
        let metric =
            symmetric(here.du.length_squared(), here.du.dot(here.dv), here.dv.length_squared());
        let full =
            metric + symmetric(offset.dot(here.duu), offset.dot(here.duv), offset.dot(here.dvv));
        let is_convex = full.x_axis.x > 0.0 && full.determinant() > 0.01 * metric.determinant();
        let hessian = if is_convex { full } else { metric };
        let diagonal = dvec2(hessian.x_axis.x, hessian.y_axis.y);
        let is_held = (at.cmple(low) & slope.cmpgt(DVec2::ZERO))
            | (at.cmpge(high) & slope.cmplt(DVec2::ZERO))
            | diagonal.cmple(DVec2::ZERO);
        if is_held.any() || hessian.determinant() <= 1e-14 * diagonal.x * diagonal.y {
            DVec2::select(is_held, DVec2::ZERO, -slope / diagonal)
        } else {
            -(hessian.inverse() * slope)
        }
    }
}

/// Takes proposed steps, halved until they bring the point nearer, while any does.
fn descend<P: Copy>(
    target: DVec3,
    start: P,
    propose: impl Fn(P) -> P,
    moved: impl Fn(P, P, f64) -> P,
    point: impl Fn(P) -> DVec3,
) -> (P, DVec3) {
    let mut best = (start, point(start));
    for _ in 0..60 {
        let (step, distance) = (propose(best.0), best.1.distance(target));
        let round_off = 1e-15 * (target.length() + distance);
        let tries = (0..24)
            .map(|halvings| moved(best.0, step, 0.5_f64.powi(halvings)))
            .map(|at| (at, point(at)));
        // Near the foot the distance is flat to round-off, and Newton's step is the better guide.
        let Some(next) =
            tries.into_iter().find(|tried| tried.1.distance(target) <= distance + round_off)
        else {
            break;
        };
        let has_settled = next.1.distance(best.1) <= 1e3 * round_off;
        best = next;
        if has_settled {
            break;
        }
    }
    best
}
