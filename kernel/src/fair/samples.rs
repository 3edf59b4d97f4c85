//! The marks of each station, with a first guess at where on the surface each belongs.

use glam::{DVec2, dvec2};

use super::outline::{Mark, Outline, Role, Size};

/// The least that the surface is steered beyond the centreplane, as a share of the half-beam.
const SUBMERSION: f64 = 0.04;

/// All that the surface is fitted to.
#[derive(Clone)]
pub(super) struct Samples {
    pub(super) rows: Vec<Row>,
    /// The v of the lower edge, of each knuckle and of the upper edge. v is about girth in metres.
    pub(super) strips: Vec<f64>,
}

/// The samples of one station.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) x: f64,
    pub(super) station: usize,
    pub(super) is_submerged: bool,
    pub(super) samples: Vec<Sample>,
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) mark: Mark,
    pub(super) v: f64,
    /// Its first v, and where the surface was first meant to be there.
    pub(super) start: (f64, DVec2),
    /// Whether it lies on an edge or a knuckle, and so cannot slide round the girth.
    pub(super) is_pinned: bool,
    /// How uncertain it is, beyond the scatter that all share.
    pub(super) doubt: f64,
    /// The nearest point of the station as last fitted, and the unit tangent there.
    pub(super) foot: DVec2,
    pub(super) tangent: DVec2,
}

impl Sample {
    /// Points out of the hull.
    pub(super) fn normal(&self) -> DVec2 {
        -self.tangent.perp()
    }

    /// How far the fit misses a measured mark.
    pub(super) fn miss(&self) -> Option<f64> {
        (self.mark.is_measured() && self.doubt == 0.0).then(|| self.mark.at.distance(self.foot))
    }
}

impl Samples {
    /// Shares out v by chord length, between knuckles if there are any.
    pub(super) fn new(outlines: &[Outline], knuckles: usize, size: Size) -> Self {
        let paths: Vec<Vec<DVec2>> = outlines.iter().map(|outline| path(outline, size)).collect();
        let shares: Vec<Vec<f64>> = paths.iter().map(|path| shares(path)).collect();
        let corners = |(outline, shares): (&Outline, &Vec<f64>)| {
            let inner = outline
                .marks
                .iter()
                .zip(shares)
                .filter(|(mark, _)| mark.role == Role::Corner)
                .map(|(_, &share)| share);
            let breaks: Vec<f64> = [0.0].into_iter().chain(inner).chain([1.0]).collect();
            (breaks.len() == knuckles + 2).then_some((outline.x, breaks))
        };
        let known: Vec<(f64, Vec<f64>)> =
            outlines.iter().zip(&shares).filter_map(corners).collect();
        let width = |strip: usize| {
            (known.iter().map(|(_, breaks)| breaks[strip + 1] - breaks[strip]).sum::<f64>()
                / known.len() as f64)
                .max(0.02)
        };
        let strips: Vec<f64> = (0..knuckles + 2)
            .map(|end| size.girth() * (0..end).map(width).fold(0.0, |sum, width| sum + width))
            .collect();
        let row = |((outline, path), shares): ((&Outline, &Vec<DVec2>), &Vec<f64>)| {
            let breaks = breaks_at(&known, outline.x);
            let last = path.len() - 1;
            let mut passed = 0;
            let mut sample = |index: usize| {
                let mark = outline.marks[index];
                passed += usize::from(mark.role == Role::Corner);
                let pin = match index {
                    0 => Some(0),
                    _ if index == last => Some(knuckles + 1),
                    _ => (mark.role == Role::Corner).then_some(passed),
                };
                let v = pin.map_or_else(
                    || interpolate(&breaks, &strips, shares[index]),
                    |pin| strips[pin],
                );
                let tangent = (path[(index + 1).min(last)] - path[index.saturating_sub(1)])
                    .normalize_or(DVec2::Y);
                Sample {
                    mark,
                    v,
                    start: (v, path[index]),
                    is_pinned: pin.is_some(),
                    doubt: 0.0,
                    foot: path[index],
                    tangent,
                }
            };
            let samples = (0..=last).map(&mut sample).collect();
            Row {
                x: outline.x,
                station: outline.station,
                is_submerged: outline.is_submerged(),
                samples,
            }
        };
        let rows = outlines.iter().zip(&paths).zip(&shares).map(row).collect();
        Self { rows, strips }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Sample> {
        self.rows.iter().flat_map(|row| &row.samples)
    }
}

/// The marks, with those that the hull does not reach put beyond the centreplane: further under a
/// wide counter, which needs room to turn down, than beside a fine stem.
fn path(outline: &Outline, size: Size) -> Vec<DVec2> {
    let marks = &outline.marks;
    let place = |(index, mark): (usize, &Mark)| {
        if mark.role != Role::Clear {
            return mark.at;
        }
        let away = |other: &Mark| (other.at.y - mark.at.y).abs();
        let measured = || marks.iter().filter(|other| other.is_measured());
        let nearest = measured().map(away).fold(f64::MAX, f64::min);
        let breadth = measured()
            .filter(|other| away(other) <= nearest + 0.05 * size.depth)
            .map(|other| other.at.x)
            .fold(0.0, f64::max);
        let room = if index == 0 { 0.0 } else { nearest.min(away(&marks[0])) };
        dvec2(
            -(0.4 * breadth).max(SUBMERSION * size.half_beam).min(room) * f64::from(breadth > 0.0),
            mark.at.y,
        )
    };
    marks.iter().enumerate().map(place).collect()
}

/// The share of a path's length at each of its points.
fn shares(path: &[DVec2]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    path.windows(2)
        .for_each(|pair| lengths.push(lengths[lengths.len() - 1] + pair[0].distance(pair[1])));
    let whole = lengths[lengths.len() - 1].max(f64::MIN_POSITIVE);
    lengths.into_iter().map(|length| length / whole).collect()
}

/// The shares of the girth at which the knuckles cross a station, from the stations that show them.
fn breaks_at(known: &[(f64, Vec<f64>)], x: f64) -> Vec<f64> {
    let after = known.partition_point(|(place, _)| *place < x).min(known.len() - 1);
    let ((x0, before), (x1, after)) = (&known[after.saturating_sub(1)], &known[after]);
    before.iter().zip(after).map(|(&a, &b)| interpolate(&[*x0, *x1], &[a, b], x)).collect()
}

/// The polyline through (`from`, `to`) at `at`, held level beyond its ends. `from` never falls.
pub(super) fn interpolate(from: &[f64], to: &[f64], at: f64) -> f64 {
    match from.partition_point(|&place| place < at) {
        0 => to[0],
        after if after == from.len() => to[after - 1],
        after => {
            to[after - 1]
                + (to[after] - to[after - 1]) * (at - from[after - 1])
                    / (from[after] - from[after - 1])
        }
    }
}
