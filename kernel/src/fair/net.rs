//! The control net: its knots, and where it gets more of them.

use glam::{DVec2, dvec3};

use super::samples::{Row, Samples, interpolate};
use crate::nurbs::{Direction, Knots, NurbsError, Surface};
use crate::planar::turn;

/// Half-breadths and heights of a surface whose u is x. Point (i, j) is at `i * rows() + j`.
#[derive(Clone)]
pub(super) struct Net {
    pub(super) u: Knots,
    pub(super) v: Knots,
    pub(super) points: Vec<DVec2>,
}

/// No span along the hull is shorter than this share of its length.
const SHORTEST: f64 = 1.5e-3;

impl Net {
    /// A net of about this size, with knots where the shape changes most.
    pub(super) fn new(samples: &Samples, [columns, rows]: [usize; 2]) -> Result<Self, NurbsError> {
        let (u, v) = (knots_along(&samples.rows, columns)?, knots_round(samples, rows)?);
        let points = vec![DVec2::ZERO; u.point_count() * v.point_count()];
        Ok(Self { u, v, points })
    }

    /// The number of control points round the girth.
    pub(super) fn rows(&self) -> usize {
        self.v.point_count()
    }

    pub(super) fn size(&self) -> [usize; 2] {
        [self.u.point_count(), self.rows()]
    }

    /// The control points of the station at `x`.
    pub(super) fn station(&self, x: f64) -> Vec<DVec2> {
        let (first, [weights]) = self.u.basis::<4, 1>(x);
        let mut points = vec![DVec2::ZERO; self.rows()];
        for (column, weight) in
            self.points.chunks(self.rows()).skip(first).zip(&weights[..=self.u.degree()])
        {
            points.iter_mut().zip(column).for_each(|(sum, point)| *sum += *point * weight);
        }
        points
    }

    /// The point at `v` of a station with these control points, and its first two derivatives.
    pub(super) fn evaluate(&self, station: &[DVec2], v: f64) -> [DVec2; 3] {
        let (first, rows) = self.v.basis::<4, 3>(v);
        rows.map(|weights| {
            station[first..first + 4]
                .iter()
                .zip(weights)
                .map(|(point, weight)| *point * weight)
                .sum()
        })
    }

    pub(super) fn surface(&self) -> Result<Surface, NurbsError> {
        let xs = greville(&self.u);
        let points = self
            .points
            .iter()
            .enumerate()
            .map(|(index, point)| dvec3(xs[index / self.rows()], point.x, point.y));
        Surface::new(self.u.clone(), self.v.clone(), points.collect(), None)
    }

    /// The same surface with up to `count` more knots, in the spans that miss their samples most.
    pub(super) fn refined(
        &self,
        samples: &Samples,
        direction: Direction,
        count: usize,
    ) -> Option<Self> {
        let is_along = direction == Direction::U;
        let breaks = if is_along { &self.u } else { &self.v }.breaks();
        let mut spans: Vec<(f64, Vec<f64>)> = vec![(0.0, Vec::new()); breaks.len() - 1];
        for row in &samples.rows {
            for sample in &row.samples {
                let at = if is_along { row.x } else { sample.v };
                // What lies on a knot counts on both sides of it.
                let range = breaks.partition_point(|&knot| knot < at).saturating_sub(1)
                    ..breaks.partition_point(|&knot| knot <= at).min(spans.len());
                for span in &mut spans[range] {
                    span.0 += sample.miss().unwrap_or(0.0).powi(2);
                    span.1.push(at);
                }
            }
        }
        let shortest = SHORTEST * (breaks[breaks.len() - 1] - breaks[0]);
        let split = |((miss, places), ends): ((f64, Vec<f64>), &[f64])| {
            let middle = ends[0].midpoint(ends[1]);
            let inside =
                places.into_iter().filter(|&at| at > ends[0] + shortest && at < ends[1] - shortest);
            let nearest =
                inside.min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()))?;
            Some((miss, if is_along { nearest } else { middle }))
        };
        let mut splits: Vec<(f64, f64)> =
            spans.into_iter().zip(breaks.windows(2)).filter_map(split).collect();
        splits.sort_by(|a, b| b.0.total_cmp(&a.0));
        let knots: Vec<f64> = splits.iter().take(count).map(|split| split.1).collect();
        let surface = self
            .surface()
            .ok()
            .filter(|_| !knots.is_empty())?
            .with_knots(direction, &knots)
            .ok()?;
        let points = surface.points().iter().map(|point| DVec2::new(point.y, point.z)).collect();
        Some(Self {
            u: surface.knots(Direction::U).clone(),
            v: surface.knots(Direction::V).clone(),
            points,
        })
    }
}

/// The control values that make a B-spline equal its own parameter.
pub(super) fn greville(knots: &Knots) -> Vec<f64> {
    let runs = knots.values()[1..].windows(knots.degree()).take(knots.point_count());
    runs.map(|run| run[0] + run.iter().map(|knot| knot - run[0]).sum::<f64>() / run.len() as f64)
        .collect()
}

/// Knots at stations. Those that their neighbours foretell best are the first to go without.
fn knots_along(rows: &[Row], count: usize) -> Result<Knots, NurbsError> {
    let shape = |row: &Row| {
        let vs: Vec<f64> = row.samples.iter().map(|sample| sample.v).collect();
        let along =
            |axis: usize| row.samples.iter().map(|sample| sample.foot[axis]).collect::<Vec<_>>();
        let (ys, zs) = (along(0), along(1));
        let at = |step: usize| {
            [&ys, &zs].map(|values| interpolate(&vs, values, vs[vs.len() - 1] * step as f64 / 8.0))
        };
        (row.x, std::array::from_fn::<_, 9, _>(|step| DVec2::from_array(at(step))))
    };
    let (first, last) = (&rows[0], &rows[rows.len() - 1]);
    let shortest = SHORTEST * (last.x - first.x);
    let mut kept = vec![shape(first)];
    for row in rows {
        if row.x > kept[kept.len() - 1].0 + shortest && row.x < last.x - shortest {
            kept.push(shape(row));
        }
    }
    kept.push(shape(last));
    while kept.len() > count.max(2) {
        let need = |index: usize| {
            let [(x0, before), (x, own), (x1, after)] =
                [&kept[index - 1], &kept[index], &kept[index + 1]];
            let miss = |step: usize| {
                before[step].lerp(after[step], (x - x0) / (x1 - x0)).distance(own[step])
            };
            // Even a straight run keeps a few knots, or its ends would bend it.
            (0..9).map(miss).sum::<f64>() + 0.02 * (x1 - x0).powi(2) / (last.x - first.x)
        };
        let Some(idlest) = (1..kept.len() - 1).min_by(|&a, &b| need(a).total_cmp(&need(b))) else {
            break;
        };
        kept.remove(idlest);
    }
    let mut breaks: Vec<f64> = kept.iter().map(|station| station.0).collect();
    let degree = (breaks.len() - 1).min(3);
    // A cubic has two more control points than knots, so the second from each end goes.
    if degree == 3 {
        breaks.remove(breaks.len() - 2);
    }
    if degree >= 2 {
        breaks.remove(1);
    }
    Knots::clamped(degree, &breaks)
}

/// Knots that share out the samples, the turning and the girth evenly, with a triple one at each knuckle.
fn knots_round(samples: &Samples, count: usize) -> Result<Knots, NurbsError> {
    const BINS: usize = 200;
    let strips = &samples.strips;
    let girth = strips[strips.len() - 1];
    let mut counts = [[0.0; BINS]; 2];
    for three in samples
        .rows
        .iter()
        .flat_map(|row| row.samples.windows(3))
        .filter(|three| !three[1].is_pinned)
    {
        let bin = ((three[1].v / girth * BINS as f64) as usize).min(BINS - 1);
        counts[0][bin] += 1.0;
        counts[1][bin] += turn(three[0].foot, three[1].foot, three[2].foot);
    }
    let totals = counts.map(|counts| counts.iter().sum::<f64>().max(f64::MIN_POSITIVE));
    let mut running = vec![0.0];
    for bin in 0..BINS {
        running.push(
            running[bin]
                + counts[0][bin] / totals[0]
                + counts[1][bin] / totals[1]
                + 1.5 / BINS as f64,
        );
    }
    let places: Vec<f64> = (0..=BINS).map(|bin| girth * bin as f64 / BINS as f64).collect();
    let spare = count.saturating_sub(3 * (strips.len() - 1) + 1) as f64;
    let mut breaks = vec![0.0];
    for ends in strips.windows(2) {
        let [low, high] = [ends[0], ends[1]].map(|end| interpolate(&places, &running, end));
        let share = |level: f64| (spare * level / running[BINS]).round();
        let spans = share(high) - share(low) + 1.0;
        breaks.extend(
            (1..spans as usize).map(|span| {
                interpolate(&running, &places, low + (high - low) * span as f64 / spans)
            }),
        );
        breaks.extend(std::iter::repeat_n(ends[1], if ends[1] == girth { 1 } else { 3 }));
    }
    Knots::clamped(3, &breaks)
}
