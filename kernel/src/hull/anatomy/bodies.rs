//! The separate bodies of a hull, and its centreplane.

use std::collections::BTreeMap;

use glam::DVec3;

use super::Shell;
use crate::Bounds;
use crate::hull::Hull;
use crate::mesh::area_vector;

/// A hull is symmetric about a plane if its centre is within this share of its breadth of that.
pub(crate) const SYMMETRIC: f64 = 0.005;
/// It lies about y = 0 if its middle is within this share of its size of that: the resolution of an export.
const CENTRED: f64 = 1e-5;
/// A loose piece of skin is a body only if it has this share of the largest one's area. An outrigger
/// has several times as much, and a rudder less.
const SMALLEST_BODY: f64 = 0.03;

pub(super) fn centreplane(hull: &Hull, shell: &Shell) -> f64 {
    let (middle, slack) = (hull.bounds().centre().y, SYMMETRIC * hull.bounds().extent().y);
    if hull.is_half() || middle.abs() <= CENTRED * hull.bounds().size() {
        return 0.0;
    }
    let moment = |corners @ [a, b, c]: [DVec3; 3]| {
        area_vector(corners).length() * ((a + b + c).y / 3.0 - middle)
    };
    let offset = shell.skin.corners().map(moment).sum::<f64>() / shell.skin.area();
    if middle.abs() <= slack {
        // So near to y = 0, the hull's area must agree with its bounds that it has been moved.
        return if offset.abs() < 0.1 * middle.abs() { middle } else { 0.0 };
    }
    if offset.abs() <= slack {
        return middle;
    }
    if bodies(shell).len() > 1 {
        return 0.0;
    }
    // An asymmetric body, such as a proa's, has it through its two ends.
    let end = |x: f64| {
        let near =
            shell.skin.corners().flatten().filter(|corner| (corner.x - x).abs() <= shell.reach);
        Bounds::of(near).map(|end| end.centre().y)
    };
    match [hull.bounds().min.x, hull.bounds().max.x].map(end) {
        [Some(aft), Some(fore)] if (aft - fore).abs() <= slack && aft.abs() > slack => {
            aft.midpoint(fore)
        }
        _ => 0.0,
    }
}

/// For each patch of the skin, the sum of what `area` makes of its triangles' area vectors, and its box.
pub(super) fn measured_patches(
    shell: &Shell,
    area: impl Fn(DVec3) -> f64,
) -> BTreeMap<u32, (f64, Bounds)> {
    let mut patches = BTreeMap::new();
    for (triangle, corners) in shell.skin.corners().enumerate() {
        let bounds = Bounds::of_triangle(corners);
        let patch = patches.entry(shell.patch(triangle)).or_insert((0.0, bounds));
        *patch = (patch.0 + area(area_vector(corners)), patch.1.union(bounds));
    }
    patches
}

pub(super) fn bodies(shell: &Shell) -> Vec<Bounds> {
    let patches = measured_patches(shell, DVec3::length);
    let largest = patches.values().map(|patch| patch.0).fold(0.0, f64::max);
    let mut pieces: Vec<Bounds> = patches
        .values()
        .filter(|patch| patch.0 >= SMALLEST_BODY * largest)
        .map(|patch| patch.1)
        .collect();
    if shell.is_half {
        pieces.extend(pieces.clone().into_iter().map(Bounds::mirrored));
    }
    // Pieces that stand over one another, or all but meet at the centreplane, are one body.
    pieces.sort_by(|a, b| a.min.y.total_cmp(&b.min.y));
    pieces.dedup_by(|next, body| {
        let is_one = next.min.y <= body.max.y + shell.reach + SMALLEST_BODY * body.extent().y;
        *body = if is_one { body.union(*next) } else { *body };
        is_one
    });
    pieces
}
