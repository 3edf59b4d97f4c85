//! A line with its points and its curvature comb, over the derivatives that it is judged by.

use glam::{DVec2, DVec3, dvec2};
use hullform_kernel::drawing::Drawing;
use hullform_kernel::nurbs::Curve;
use hullform_kernel::plan::Chart;

use super::Line;

const STEPS: usize = 800;
const TEETH: usize = 120;
/// More dots than this would only blot the line.
const MOST_DOTS: usize = 2000;

pub(super) fn sheet(line: &Line) -> Drawing {
    let mut charts = vec![shape(line)];
    if line.is_function {
        for (order, title, label) in [(1, "Slope", "y'"), (2, "Second derivative", "y''")] {
            let graph = |curve: &Curve| {
                steps(curve, STEPS).map(|x| dvec2(x, curve.derivatives(x)[order].y)).collect()
            };
            charts.push(compared(
                Chart::new(title, "x", label),
                graph(&line.after),
                graph(&line.before),
            ));
        }
    } else {
        let [across, up] = view(line);
        let graph = |curve: &Curve| {
            let (mut length, mut before) = (0.0, curve.start());
            let point = |t: f64| {
                let [point, first, second] = curve.derivatives(t);
                length += point.distance(std::mem::replace(&mut before, point));
                let side = first[across] * second[up] - first[up] * second[across];
                dvec2(length, curve.curvature(t).copysign(side))
            };
            steps(curve, STEPS).map(point).collect()
        };
        charts.push(compared(
            Chart::new("Curvature", "length", "1 / radius"),
            graph(&line.after),
            graph(&line.before),
        ));
    }
    Chart::sheet(&line.name, &charts, 1)
}

fn steps(curve: &Curve, count: usize) -> impl Iterator<Item = f64> + use<> {
    let (start, end) = curve.domain();
    (0..=count).map(move |step| start + (end - start) * step as f64 / count as f64)
}

/// The level and the upright axis: those along which the line reaches furthest.
fn view(line: &Line) -> [usize; 2] {
    let extent = line.after.bounds().extent();
    match [2, 1, 0].into_iter().min_by(|&a, &b| extent[a].total_cmp(&extent[b])) {
        Some(0) if !line.is_function => [1, 2],
        Some(1) if !line.is_function => [0, 2],
        _ => [0, 1],
    }
}

fn shape(line: &Line) -> Chart {
    let ([across, up], curve) = (view(line), &line.after);
    let flat = |point: DVec3| dvec2(point[across], point[up]);
    let extent = flat(curve.bounds().extent());
    // A function's axes are scaled apart, so its teeth stand upright; a curve's stand square to it.
    let bend = |t: f64| {
        let [_, first, second] = curve.derivatives(t).map(flat);
        let curvature = first.perp_dot(second) / first.length().powi(3);
        curvature * if line.is_function { DVec2::Y } else { first.perp().normalize_or_zero() }
    };
    let greatest =
        steps(curve, TEETH).map(|t| bend(t).length()).fold(1e-4 / extent.max_element(), f64::max);
    let scale =
        if line.is_function { 0.3 * extent.y } else { 0.15 * extent.max_element() } / greatest;
    let teeth =
        steps(curve, TEETH).map(|t| [flat(curve.point(t)), flat(curve.point(t)) - bend(t) * scale]);
    let mut along: Vec<f64> =
        steps(curve, STEPS).chain(line.fit.knuckles.iter().copied()).collect();
    along.sort_by(f64::total_cmp);
    let points = line.fit.points.iter().step_by(line.fit.points.len().div_ceil(MOST_DOTS));
    let chart = Chart::new("Line", ["x", "y", "z"][across], ["x", "y", "z"][up])
        .line("curve", along.into_iter().map(|t| flat(curve.point(t))))
        .strokes("curvature comb", teeth)
        .dots("points", points.copied().map(flat))
        .rings("suspects", line.fit.suspects.iter().map(|suspect| flat(suspect.given)));
    if line.is_function { chart } else { chart.true_to_scale() }
}

/// The graph of the curve, and that of the line as given wherever it would not dwarf the first.
fn compared(chart: Chart, after: Vec<DVec2>, before: Vec<DVec2>) -> Chart {
    let (low, high) = after
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.y), high.max(point.y)));
    let margin = (high - low).max(0.5 * high.abs().max(low.abs())) / 2.0;
    let clipped = before.into_iter().map(|point| {
        if (low - margin..=high + margin).contains(&point.y) { point } else { DVec2::NAN }
    });
    chart.line("curve", after).dashed("as given", clipped)
}
