//! Unrolls a ruled surface along its rulings, as a loft triangulates a plate.
//!
//! Both rails and every ruling keep their lengths. That is exact on a developable surface; where the
//! warp is w radians, the middle of the plate is left w^2 / 8 too long, and that is its strain.

use glam::{DVec2, DVec3};

use super::patch::{Patch, Triangle};
use crate::numerics::angle_between;
use crate::nurbs::{Direction, Surface};
use crate::planar::distance_to_segment;

/// Rulings enough that the chords between them lose less than a millionth of a rail's length.
const RULINGS: usize = 3000;
/// Past this warp, in degrees, a ruled surface is treated as any other curved one.
const MOST_WARP: f64 = 45.0;
/// An end of a plate that is narrower than this share of its greatest width is a tip. Lines that miss
/// each other by a few millimetres twist a tip wildly, so it is measured apart from the rest.
const TIP: f64 = 0.1;

/// A ruled patch laid flat, seen from the side that the surface's normal points to.
pub(crate) struct Unrolled {
    /// The place of each vertex.
    pub(crate) flat: Vec<DVec2>,
    /// The strain at each vertex in forming, which is never a stretch.
    pub(crate) strains: Vec<f64>,
    /// Whether each vertex is in a tip.
    pub(crate) is_in_tip: Vec<bool>,
    /// The least of the strains outside the tips, also between the vertices.
    pub(crate) least_strain: f64,
    /// The greatest angle between the normals at the two ends of a ruling, in degrees.
    pub(crate) warp: f64,
    /// The same in the tips.
    pub(crate) tip_warp: f64,
    /// The ends of each ruling, and the angle through which the plate has bent on reaching it.
    pub(crate) rulings: Vec<([DVec2; 2], f64)>,
}

struct Ruling {
    /// The ends on the surface itself.
    ends: [DVec3; 2],
    /// How fast each end moves at right angles to the ruling.
    sweeps: [DVec3; 2],
    normals: [DVec3; 2],
    normal: DVec3,
}

/// How far outside the surface a layer lies at each point.
type Offset<'a> = &'a dyn Fn(DVec3) -> f64;

/// Unrolls a layer outside a patch of a surface, if that is ruled and not greatly warped.
pub(crate) fn unroll(surface: &Surface, patch: &Patch, offset: Offset<'_>) -> Option<Unrolled> {
    let agreement = |triangle: &Triangle| {
        surface.normal(patch.middle_parameters(triangle)).dot(triangle.normals[0])
    };
    let sense = patch.triangles.iter().take(16).map(agreement).sum::<f64>().signum();
    let offset = |point: DVec3| sense * offset(point);
    let axes = [0, 1].into_iter().filter(|&axis| is_ruled(surface, axis));
    let tries = axes.filter_map(|axis| unroll_along(surface, axis, patch, &offset));
    tries.filter(|tried| tried.warp <= MOST_WARP).min_by(|a, b| a.warp.total_cmp(&b.warp))
}

/// Whether the surface is straight wherever the parameter `axis` is held.
pub(crate) fn is_ruled(surface: &Surface, axis: usize) -> bool {
    let counts = [Direction::U, Direction::V].map(|d| surface.knots(d).point_count());
    let (low, high) = surface.domain();
    let is_straight = |step: usize| {
        let point = |share: f64| {
            let mut at = low.lerp(high, share);
            at[axis] =
                low[axis] + (high[axis] - low[axis]) * step as f64 / (3 * counts[axis]) as f64;
            surface.point(at)
        };
        let (from, to, samples) = (point(0.0), point(1.0), 2 * counts[1 - axis]);
        let slack = 1e-6 * from.distance(to) + 1e-12 * from.length();
        (1..samples)
            .all(|k| distance_to_segment(point(k as f64 / samples as f64), from, to) <= slack)
    };
    (0..=3 * counts[axis]).all(is_straight)
}

fn unroll_along(
    surface: &Surface,
    axis: usize,
    patch: &Patch,
    offset: Offset<'_>,
) -> Option<Unrolled> {
    let mut stops: Vec<f64> = patch.vertices.iter().map(|vertex| vertex.parameters[axis]).collect();
    let first = stops.iter().copied().reduce(f64::min)?;
    let last = stops.iter().copied().reduce(f64::max)?;
    let steps = if surface.points().len() == 4 { RULINGS / 10 } else { RULINGS };
    stops.extend((1..steps).map(|step| first + (last - first) * step as f64 / steps as f64));
    stops.sort_by(f64::total_cmp);
    stops.dedup();
    // The last is taken a hair inside, so that a knuckle there does not lend it the wrong normal.
    let inside = |along: f64| along.min(last - 1e-12 * (last - first));
    let rulings: Vec<Ruling> =
        stops.iter().map(|&at| Ruling::new(surface, axis, inside(at))).collect();
    let size = patch.bounds().size();
    let laid = lay(&rulings, offset, 1e-9 * size);

    let width = |ruling: &Ruling| ruling.ends[0].distance(ruling.ends[1]);
    let widest = rulings.iter().map(width).fold(0.0, f64::max);
    let is_wide = |ruling: &Ruling| width(ruling) >= TIP * widest;
    let body = rulings.iter().position(is_wide)?..=rulings.iter().rposition(is_wide)?;

    let (mut flat, mut strains, mut is_in_tip) = (Vec::new(), Vec::new(), Vec::new());
    let mut shares = vec![[f64::INFINITY, f64::NEG_INFINITY]; rulings.len()];
    for vertex in &patch.vertices {
        let index = stops.partition_point(|&stop| stop < vertex.parameters[axis]);
        let share = rulings[index].share_of(vertex.point);
        flat.push(laid[index][0].lerp(laid[index][1], share));
        strains.push(rulings[index].strain(share, size));
        is_in_tip.push(!body.contains(&index));
        shares[index] = [shares[index][0].min(share), shares[index][1].max(share)];
    }
    // Only as much of each ruling counts as the trimmed patch holds.
    let (mut warp, mut tip_warp, mut least_strain) = (0.0_f64, 0.0_f64, 0.0_f64);
    for (index, &span @ [from, to]) in shares.iter().enumerate().filter(|(_, [from, to])| from < to)
    {
        if body.contains(&index) {
            warp = warp.max(rulings[index].warp(span, size));
            least_strain = least_strain.min(rulings[index].strain(0.5_f64.clamp(from, to), size));
        } else {
            tip_warp = tip_warp.max(rulings[index].warp(span, size));
        }
    }
    let turns = rulings.iter().scan((rulings[0].normal, 0.0), |(before, turned), ruling| {
        *turned += before.cross(ruling.normal).length();
        *before = ruling.normal;
        Some(*turned)
    });
    let rulings = laid.iter().copied().zip(turns).collect();
    Some(Unrolled { flat, strains, is_in_tip, least_strain, warp, tip_warp, rulings })
}

impl Ruling {
    fn new(surface: &Surface, axis: usize, along: f64) -> Self {
        let (mut low, mut high) = surface.domain();
        (low[axis], high[axis]) = (along, along);
        let tangents = [low, high].map(|at| surface.tangents(at));
        let ends = tangents.map(|[point, ..]| point);
        let direction = (ends[1] - ends[0]).normalize_or_zero();
        Self {
            ends,
            sweeps: tangents.map(|end| end[1 + axis].reject_from_normalized(direction)),
            normals: [low, high].map(|at| surface.normal(at)),
            normal: surface.normal(low.midpoint(high)),
        }
    }

    fn share_of(&self, point: DVec3) -> f64 {
        let [from, to] = self.ends;
        let share = (point - from).dot(to - from) / from.distance_squared(to);
        if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The sweep at a share of the ruling, unless the ruling is too short to have a direction.
    fn sweep(&self, share: f64, size: f64) -> Option<DVec3> {
        let sweep = self.sweeps[0].lerp(self.sweeps[1], share);
        let moves = sweep.length() > 1e-6 * self.sweeps[0].distance(self.sweeps[1]);
        (moves && self.ends[0].distance(self.ends[1]) > 1e-5 * size).then_some(sweep)
    }

    fn warp(&self, span: [f64; 2], size: f64) -> f64 {
        let [Some(a), Some(b)] = span.map(|share| self.sweep(share, size)) else { return 0.0 };
        angle_between(a, b).to_degrees()
    }

    fn strain(&self, share: f64, size: f64) -> f64 {
        let on_flat = self.sweeps[0].length() * (1.0 - share) + self.sweeps[1].length() * share;
        self.sweep(share, size).map_or(0.0, |sweep| (sweep.length() / on_flat - 1.0).min(0.0))
    }
}

/// The flat ends of each ruling. One end moves at a time, which lays down one triangle.
fn lay(rulings: &[Ruling], offset: Offset<'_>, round_off: f64) -> Vec<[DVec2; 2]> {
    let lifted = |ruling: &Ruling| {
        [0, 1].map(|end| ruling.ends[end] + ruling.normals[end] * offset(ruling.ends[end]))
    };
    let mut ends = lifted(&rulings[0]);
    let mut flat = [DVec2::ZERO, DVec2::Y * ends[0].distance(ends[1])];
    let (mut in_space, mut on_flat) =
        (rulings[0].normal.any_orthogonal_vector().normalize_or(DVec3::X), DVec2::Y);
    let next = |ruling: &Ruling| {
        for (end, target) in lifted(ruling).into_iter().enumerate() {
            if ends[0].distance(ends[1]) > round_off {
                in_space = (ends[1] - ends[0]).normalize();
                on_flat = (flat[1] - flat[0]).normalize_or(on_flat);
            }
            let step = target - ends[end];
            let turned = in_space.cross(step);
            let across = turned.length().copysign(turned.dot(ruling.normal));
            flat[end] += on_flat * step.dot(in_space) + on_flat.perp() * across;
            ends[end] = target;
        }
        flat
    };
    rulings.iter().map(next).collect()
}
