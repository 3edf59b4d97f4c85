//! One panel: its surface, its trims, and how hard it is to bend.

use glam::{DVec2, DVec3, dvec2};

use super::DevelopError;
use super::rulings::{Rulings, Trade};
use super::strip::{Strip, tightest};
use crate::Tolerance;
use crate::hull::Plane;
use crate::numerics::root_between;
use crate::nurbs::{Curve, Derivatives, Edge, Face, Knots, Surface};

/// The rulings at which a panel's warp and bend are measured.
const MEASURED_RULINGS: usize = 1000;
/// An end of a panel narrower than this share of its greatest width is a tip.
const TIP: f64 = 0.1;

/// A face of a developed hull, and how near it is to being developable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// Such as `bottom`, `chine flat`, `side` or `transom`. No two are alike.
    pub name: String,
    /// The surface, facing outward. It has degree 1 in v, so lines of constant u are its rulings.
    pub face: Face,
    /// The greatest angle in degrees between the normals at the two ends of a ruling, and the
    /// middle of that ruling.
    pub max_warp: Extreme,
    /// The same for a tip, where the panel has narrowed to under a tenth of its width. The other
    /// figures leave tips out: lines that miss each other by a few millimetres twist one wildly.
    pub tip_warp: Option<Extreme>,
    /// The least radius of curvature in metres, unless the panel is flat.
    pub min_bend_radius: Option<Extreme>,
    /// The middle and the warp of each measured ruling, in order.
    warps: Vec<Extreme>,
}

/// A value, and where on the hull it is found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extreme {
    /// The value.
    pub value: f64,
    /// The place.
    pub at: DVec3,
}

/// A panel between two rails, with what its neighbours need of it.
pub(super) struct Plating {
    pub(super) panel: Panel,
    pub(super) rulings: Rulings,
    /// Its edges at the least and the greatest x, from the lower rail up; none at a point.
    pub(super) edges: [Option<Curve>; 2],
}

impl Panel {
    /// The ranges of x in which rulings are warped by more than `degrees`.
    pub fn warped_stretches(&self, degrees: f64) -> Vec<(f64, f64)> {
        let runs = self.warps.chunk_by(|a, b| (a.value > degrees) == (b.value > degrees));
        let range = |run: &[Extreme]| {
            let (first, last) = (run[0].at.x, run[run.len() - 1].at.x);
            (first.min(last), first.max(last))
        };
        runs.filter(|run| run[0].value > degrees).map(range).collect()
    }

    pub(super) fn flat(name: String, face: Face) -> Self {
        let max_warp = Extreme { value: 0.0, at: face.bounds().centre() };
        Self { name, face, max_warp, tip_warp: None, min_bend_radius: None, warps: Vec::new() }
    }

    /// One over the least radius.
    pub(super) fn curvature(&self) -> f64 {
        self.min_bend_radius.map_or(0.0, |radius| radius.value.recip())
    }
}

impl Plating {
    /// The best panel across a strip on the side of the hull where y has the sign of `side`.
    pub(super) fn best(strip: &Strip<'_>, side: f64) -> Result<Self, DevelopError> {
        let is_square = |i: usize| strip.ruling((i as f64 + 0.5) / 400.0, 0.0).warp().abs() < 1e-7;
        if (0..400).all(is_square) {
            return Self::new(strip, Rulings::square(strip)?, side);
        }
        let eased = Self::new(strip, Rulings::least_warped(strip)?, side)?;
        let exact = Self::new(strip, eased.rulings.clone().refined(strip, Trade::EXACT), side)?;
        let is_better = exact.panel.max_warp.value < 0.5 * eased.panel.max_warp.value
            && exact.panel.curvature() < 1.1 * eased.panel.curvature();
        Ok(if is_better { exact } else { eased })
    }

    fn new(strip: &Strip<'_>, rulings: Rulings, side: f64) -> Result<Self, DevelopError> {
        // With u towards greater x, v must run down the side of positive y for du × dv to point out.
        let order = if side > 0.0 { [1, 0] } else { [0, 1] };
        let [mut starts, mut ends] =
            [0.0, 1.0].map(|end| order.map(|rail| rulings.middle(rail, end)));
        for pair in
            [&mut starts, &mut ends].into_iter().filter(|pair| (pair[0] - pair[1]).abs() < 1e-8)
        {
            *pair = [pair[0].midpoint(pair[1]); 2];
        }
        let domain = [starts[0].min(starts[1]), ends[0].max(ends[1])];
        let surface = surface(strip, &rulings, domain, order)?;
        let cuts = [cut(&surface, starts, strip.planes[0])?, cut(&surface, ends, strip.planes[1])?];
        let mut edges = [None, None];
        for (edge, cut) in edges.iter_mut().zip(&cuts) {
            let corners = [cut.start(), cut.end()].map(|at| surface.point(at.truncate()));
            if corners[0].distance(corners[1]) > 1e-8 * strip.size {
                let tolerance = Tolerance::for_curves(strip.size).scaled(0.02);
                let curve = Edge::new(cut.clone()).in_space(&surface, tolerance)?;
                *edge = Some(if side > 0.0 { curve.reversed() } else { curve });
            }
        }
        let face = if starts[0] == starts[1] && ends[0] == ends[1] {
            Face::from(surface)
        } else {
            let [first, last] = cuts;
            let rail = |from: DVec3, to: DVec3| Curve::polyline(vec![from, to]);
            let rails = (rail(first.start(), last.start())?, rail(last.end(), first.end())?);
            let rim = [rails.0, last, rails.1, first.reversed()].map(Edge::new);
            Face::new(surface, Some(rim.to_vec()), Vec::new())?
        };
        Ok(Self { panel: measured(face, strip), rulings, edges })
    }
}

/// The ruled surface that holds both rails exactly.
///
/// A cubic rail at a quadratic function of u is a spline of degree 6 in u, with knots where either
/// has one. Fitting in that very space finds it to round-off.
fn surface(
    strip: &Strip<'_>,
    rulings: &Rulings,
    [start, end]: [f64; 2],
    order: [usize; 2],
) -> Result<Surface, DevelopError> {
    let degree = 3 * rulings.knots.degree();
    // Each break, with the number of derivatives that are continuous there.
    let mut breaks: Vec<(f64, usize)> =
        rulings.knots.breaks().into_iter().map(|at| (at, 1)).collect();
    for (rail, [from, to]) in strip.ranges.into_iter().enumerate() {
        let runs = strip.rails[rail].curve.knots().values().chunk_by(|a, b| a == b);
        let place = |run: &[f64]| rulings.middle(rail, (run[0] - from) / (to - from));
        breaks.extend(runs.map(|run| (place(run), 3_usize.saturating_sub(run.len()))));
    }
    breaks.retain(|&(at, _)| at > start + 1e-7 && at < end - 1e-7);
    breaks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let inner = breaks.chunk_by(|a, b| b.0 - a.0 < 1e-7).flat_map(|run| {
        let (at, smoothness) =
            run.iter().copied().min_by_key(|&(_, smoothness)| smoothness).unwrap_or(run[0]);
        std::iter::repeat_n(at, degree - smoothness)
    });
    let knots = Knots::clamped(degree, &[vec![start], inner.collect(), vec![end]].concat())?;
    let middles = knots.divided(degree + 1);
    let edge = |rail: usize| {
        let point = |&middle: &f64| strip.on_rail(rail, rulings.fraction(rail, middle))[0];
        Curve::least_squares(
            knots.clone(),
            &middles,
            &middles.iter().map(point).collect::<Vec<_>>(),
        )
    };
    let (first, second) = (edge(order[0])?, edge(order[1])?);
    let net = first.points().iter().zip(second.points()).flat_map(|(&a, &b)| [a, b]).collect();
    Ok(Surface::new(knots, Knots::uniform(1, 2)?, net, None)?)
}

/// The end of a panel in (u, v), from u = `from` at v = 0 to u = `to` at v = 1.
fn cut(
    surface: &Surface,
    [from, to]: [f64; 2],
    plane: Option<Plane>,
) -> Result<Curve, DevelopError> {
    let Some(plane) = plane.filter(|_| from != to) else {
        return Ok(Curve::polyline(vec![DVec3::new(from, 0.0, 0.0), DVec3::new(to, 1.0, 0.0)])?);
    };
    let point = |share: f64| {
        let u = from * (1.0 - share) + to * share;
        let [first, second] = [0.0, 1.0].map(|v| plane.height_of(surface.point(dvec2(u, v))).abs());
        let v = if share == 0.0 || share == 1.0 || first + second == 0.0 {
            share
        } else {
            first / (first + second)
        };
        DVec3::new(u, v, 0.0)
    };
    // In steps of v, since u may change very little, or nearly all at one end.
    let at_v =
        |v: f64| point(root_between(|share| point(share).y - v, (0.0, -v), (1.0, 1.0 - v), 1e-12));
    let breaks: Vec<f64> = (0..=16).map(|i| f64::from(i) / 16.0).collect();
    Ok(Curve::approximate(at_v, &breaks, Tolerance::for_curves(1.0).scaled(0.01))?)
}

/// The panel with its warp and its tightest bend, on the part that no transom cuts off.
fn measured(face: Face, strip: &Strip<'_>) -> Panel {
    let surface = face.surface();
    let (low, high) = surface.domain();
    let places = (0..=MEASURED_RULINGS)
        .map(|i| low.x + (high.x - low.x) * i as f64 / MEASURED_RULINGS as f64);
    let rulings = places
        .filter_map(|u| kept_part(surface, strip, u))
        .map(|ends| ends.map(|at| surface.derivatives(at)));
    // Where a panel runs out to a point, it has no normal.
    let rulings: Vec<_> = rulings.filter(|ends| ends[0].dv.length() > 1e-6 * strip.size).collect();
    let widest = rulings.iter().map(|ends| ends[0].dv.length()).fold(0.0, f64::max);
    let is_body = |ends: &[Derivatives; 2]| ends[0].dv.length() >= TIP * widest;
    let first = rulings.iter().position(is_body).unwrap_or(0);
    let body = first..rulings.iter().rposition(is_body).map_or(0, |last| last + 1);
    let warp = |ends: &[Derivatives; 2]| {
        let [first, second] = ends.map(|end| end.du.cross(end.dv));
        let value = first.cross(second).length().atan2(first.dot(second)).to_degrees();
        Extreme { value, at: ends[0].point.midpoint(ends[1].point) }
    };
    let warps: Vec<Extreme> = rulings[body.clone()].iter().map(warp).collect();
    let tips = rulings[..body.start].iter().chain(&rulings[body.end..]);
    let bends =
        rulings[body].iter().flatten().map(|end| Extreme { value: tightest(end), at: end.point });
    let bend = greatest(bends).filter(|bend| bend.value * strip.size > 1e-5);
    Panel {
        name: String::new(),
        max_warp: greatest(warps.iter().copied())
            .unwrap_or(Extreme { value: 0.0, at: surface.points()[0] }),
        tip_warp: greatest(tips.map(warp)),
        min_bend_radius: bend.map(|bend| Extreme { value: bend.value.recip(), ..bend }),
        warps,
        face,
    }
}

fn greatest(values: impl Iterator<Item = Extreme>) -> Option<Extreme> {
    values.max_by(|a, b| a.value.total_cmp(&b.value))
}

/// The ends of the part of a ruling that lies between the transoms.
fn kept_part(surface: &Surface, strip: &Strip<'_>, u: f64) -> Option<[DVec2; 2]> {
    let mut part = [0.0_f64, 1.0];
    for (plane, inward) in strip.planes.into_iter().zip([1.0, -1.0]) {
        let Some(plane) = plane else { continue };
        let [first, second] =
            [0.0, 1.0].map(|v| inward * plane.height_of(surface.point(dvec2(u, v))));
        match (first < 0.0, second < 0.0) {
            (true, true) => return None,
            (true, false) => part[0] = part[0].max(first / (first - second)),
            (false, true) => part[1] = part[1].min(first / (first - second)),
            (false, false) => {}
        }
    }
    (part[0] <= part[1]).then(|| part.map(|v| dvec2(u, v)))
}
