//! One panel: the choice of its rulings, and how hard it is to bend.

use glam::{DVec2, DVec3, dvec2};

use super::DevelopError;
use super::rulings::{Rulings, Trade};
use super::strip::{Strip, tightest};
use super::surface::face;
use crate::numerics::angle_between;
use crate::nurbs::{Curve, Derivatives, Direction, Face, Surface};
use crate::planar::distance_to_segment;

/// A natural stem is taken only if it leaves a panel this much of its difficulty, or less.
const EASIER: f64 = 0.85;
/// No natural stem stands off the straight one by more than this share of its length.
const MOST_BULGE: f64 = 0.2;
/// The rulings at which a panel's warp and bend are measured.
const MEASURED_RULINGS: usize = 1000;
/// An end of a panel narrower than this share of its greatest width is a tip.
const TIP: f64 = 0.1;
/// The degrees of warp that plywood takes.
const PLYWOOD_WARP: f64 = 6.0;
/// The curvature that it takes, times the hull's size: a radius of a seventh of that.
const PLYWOOD_CURVATURE: f64 = 7.0;
/// A tip may be warped this many times as much as the rest, for the same difficulty.
const TIP_ALLOWANCE: f64 = 4.0;

/// A face of a developed hull, and how near it is to being developable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// Such as `bottom`, `chine flat`, `side` or `transom`. No two are alike.
    pub name: String,
    /// The surface, facing outward. It has degree 1 in v, so lines of constant u are its rulings.
    /// Only a panel that ends on a typed, curved stem is cubic in v, and leaves its rulings there.
    pub face: Face,
    /// The greatest angle in degrees between the normals at the two ends of a ruling, and the
    /// middle of that ruling.
    pub max_warp: Extreme,
    /// The same for a tip, where the panel has narrowed to under a tenth of its width. The other
    /// figures leave tips out: lines that miss each other by a few millimetres twist one wildly.
    pub tip_warp: Option<Extreme>,
    /// The least radius of curvature in metres, unless the panel is flat.
    pub min_bend_radius: Option<Extreme>,
    /// How far its edge stands off the straight line between its lines' ends, at a natural stem.
    pub stem_bulge: Option<Extreme>,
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

    /// A face that closes an end. It is flat, or bent to a radius, or the face of a solid stem.
    pub(super) fn closing(name: String, face: Face, radius: Option<f64>) -> Self {
        let max_warp = Extreme { value: 0.0, at: face.bounds().centre() };
        let min_bend_radius = radius.map(|radius| Extreme { value: radius.abs(), ..max_warp });
        Self {
            name,
            face,
            max_warp,
            tip_warp: None,
            min_bend_radius,
            stem_bulge: None,
            warps: Vec::new(),
        }
    }

    /// Its warp and its bend, each as a share of what plywood takes on a hull of this size.
    pub(super) fn difficulty(&self, size: f64) -> f64 {
        self.max_warp.value.max(self.tip_warp.map_or(0.0, |tip| tip.value / TIP_ALLOWANCE))
            / PLYWOOD_WARP
            + self.curvature() * size / PLYWOOD_CURVATURE
    }

    /// One over the least radius.
    pub(super) fn curvature(&self) -> f64 {
        self.min_bend_radius.map_or(0.0, |radius| radius.value.recip())
    }
}

impl Plating {
    /// The best panel across a strip on the side of the hull where y has the sign of `side`.
    pub(super) fn best(strip: &Strip<'_>, side: f64) -> Result<Self, DevelopError> {
        let Some(straight) = strip.with_straight_stems() else { return Self::ruled(strip, side) };
        let (straight, natural) =
            rayon::join(|| Self::ruled(&straight, side), || Self::ruled(strip, side));
        let (straight, size) = (straight?, strip.size);
        let natural = natural.ok().and_then(|natural| natural.with_bulge(strip));
        let is_easier = |natural: &Self| {
            natural.panel.difficulty(size) < EASIER * straight.panel.difficulty(size)
        };
        Ok(natural.filter(is_easier).unwrap_or(straight))
    }

    /// The panel with its stem's bulge measured, unless its rails run on to no sound stem.
    fn with_bulge(mut self, strip: &Strip<'_>) -> Option<Self> {
        let mut bulges = Vec::new();
        for (edge, trim) in self.edges.iter().zip(strip.trims) {
            let (Some(edge), Some(trim)) = (edge, trim.filter(|trim| trim.is_stem)) else {
                continue;
            };
            let (from, to) = (edge.start(), edge.end());
            for at in edge.knots().divided(8).into_iter().map(|t| edge.point(t)) {
                let value = distance_to_segment(at, from, to);
                if value > MOST_BULGE * from.distance(to)
                    || trim.height_of(at).abs() > 1e-6 * strip.size
                {
                    return None;
                }
                bulges.push(Extreme { value, at });
            }
        }
        self.panel.stem_bulge = greatest(bulges.into_iter());
        Some(self)
    }

    fn ruled(strip: &Strip<'_>, side: f64) -> Result<Self, DevelopError> {
        let is_square = |i: usize| strip.ruling((i as f64 + 0.5) / 400.0, 0.0).warp().abs() < 1e-7;
        if (0..400).all(is_square) {
            return Self::new(strip, Rulings::square(strip)?, side);
        }
        let eased = Self::new(strip, Rulings::least_warped(strip)?, side)?;
        let exact = Self::new(strip, eased.rulings.clone().refined(strip, Trade::EXACT), side)?;
        let is_better = exact.panel.max_warp.value < 0.5 * eased.panel.max_warp.value
            && exact.panel.curvature() < 1.1 * eased.panel.curvature()
            && exact.rulings.bending(strip) < 1.5 * eased.rulings.bending(strip) + 1.0;
        Ok(if is_better { exact } else { eased })
    }

    fn new(strip: &Strip<'_>, rulings: Rulings, side: f64) -> Result<Self, DevelopError> {
        let (face, edges) = face(strip, &rulings, side)?;
        Ok(Self { panel: measured(face, strip), rulings, edges })
    }
}

/// The panel with its warp and its tightest bend, on the part that is not trimmed off.
fn measured(face: Face, strip: &Strip<'_>) -> Panel {
    let surface = face.surface();
    let (low, high) = surface.domain();
    let places = (0..=MEASURED_RULINGS)
        .map(|i| low.x + (high.x - low.x) * i as f64 / MEASURED_RULINGS as f64);
    // A ruling is known by its ends. Where a panel has left its rulings, it is sampled all across.
    let steps = if surface.knots(Direction::V).degree() == 1 { 1 } else { 10 };
    let across = |[from, to]: [DVec2; 2]| -> Vec<Derivatives> {
        (0..=steps)
            .map(|step| surface.derivatives(from.lerp(to, step as f64 / steps as f64)))
            .collect()
    };
    let rulings = places.filter_map(|u| kept_part(surface, strip, u)).map(across);
    // Where a panel runs out to a point, it has no normal.
    let rulings: Vec<_> = rulings.filter(|ends| ends[0].dv.length() > 1e-6 * strip.size).collect();
    let widest = rulings.iter().map(|ends| ends[0].dv.length()).fold(0.0, f64::max);
    let is_body = |ends: &Vec<Derivatives>| ends[0].dv.length() >= TIP * widest;
    let first = rulings.iter().position(is_body).unwrap_or(0);
    let body = first..rulings.iter().rposition(is_body).map_or(0, |last| last + 1);
    let warps: Vec<Extreme> = rulings[body.clone()].iter().map(|own| warp(own)).collect();
    let tips = rulings[..body.start].iter().chain(&rulings[body.end..]);
    let bends =
        rulings[body].iter().flatten().map(|end| Extreme { value: tightest(end), at: end.point });
    Panel {
        name: String::new(),
        max_warp: greatest(warps.iter().copied())
            .unwrap_or(Extreme { value: 0.0, at: surface.points()[0] }),
        tip_warp: greatest(tips.map(|own| warp(own))),
        min_bend_radius: least_radius(bends, strip.size),
        stem_bulge: None,
        warps,
        face,
    }
}

/// The warp across a panel. Off its rulings, it is that of a ruled strip of the same width and the
/// same mean Gaussian curvature, which would be strained as much.
fn warp(across: &[Derivatives]) -> Extreme {
    let (first, last) = (across[0], across[across.len() - 1]);
    let radians = if across.iter().all(|at| at.dvv.length() <= 1e-6 * at.dv.length()) {
        let [first, second] = [first, last].map(|end| end.du.cross(end.dv));
        angle_between(first, second)
    } else {
        let gaussian = across.iter().filter_map(|at| Some(at.curvature()?.gaussian));
        first.point.distance(last.point)
            * (gaussian.sum::<f64>() / across.len() as f64).abs().sqrt()
    };
    Extreme { value: radians.to_degrees(), at: first.point.midpoint(last.point) }
}

/// The radius of the greatest of some curvatures, unless they are all as good as flat.
fn least_radius(bends: impl Iterator<Item = Extreme>, size: f64) -> Option<Extreme> {
    let bend = greatest(bends).filter(|bend| bend.value * size > 1e-5)?;
    Some(Extreme { value: bend.value.recip(), ..bend })
}

fn greatest(values: impl Iterator<Item = Extreme>) -> Option<Extreme> {
    values.max_by(|a, b| a.value.total_cmp(&b.value))
}

/// The ends of the part of a ruling that lies between the trims.
fn kept_part(surface: &Surface, strip: &Strip<'_>, u: f64) -> Option<[DVec2; 2]> {
    let mut part = [0.0_f64, 1.0];
    for (trim, inward) in strip.trims.into_iter().zip([1.0, -1.0]) {
        // The centreplane trims both ends, and each only in its own half.
        let Some(plane) = trim.filter(|_| (0.5 - u) * inward > 0.0) else { continue };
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
