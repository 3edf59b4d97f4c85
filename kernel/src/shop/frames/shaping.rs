//! What is made of a solid frame: a cambered top, a ring or an open frame, futtocks, and legs.

use glam::{DVec2, DVec3, dvec2};

use super::FrameOptions;
use super::girth::Girth;
use crate::Bounds;
use crate::hull::faces_up;
use crate::planar::{Region, Ring, extremes, fill, raw_offset, rectangle, sides};
use crate::shop::{MarkKind, Part, ShopError};

/// The legs of a mould stand at this share of its half-breadth, clear of the sheer clamps.
const STRIDE: f64 = 0.6;

/// What is inside a band round an outline. `width` gives the band's from each side's outward
/// normal; along the top there is none.
pub(super) fn open_inside(
    outline: &[DVec2],
    width: impl Fn(DVec2) -> f64,
    tolerance: f64,
) -> Vec<Region> {
    let [low, high] = extremes(outline.iter().copied());
    let distance = |[from, to]: [DVec2; 2]| {
        let outward = (from - to).perp().normalize_or_zero();
        let is_top = faces_up(DVec3::new(0.0, outward.x, outward.y))
            && from.y.max(to.y) > low.y.midpoint(high.y);
        [if is_top { 2.0 * width(DVec2::X) } else { -width(outward) }; 2]
    };
    fill(&[raw_offset(outline, &sides(outline).map(distance).collect::<Vec<_>>())], tolerance)
}

/// Takes the middle out of a frame, and its deck beam too if it is to be open. Says whether it could.
pub(super) fn hollow(part: &mut Part, width: f64, is_open: bool) -> bool {
    let mut openings = match is_open {
        true => open_inside(part.outline(), |_| width, part.tolerance),
        false => part.region.offset(-width, part.tolerance),
    };
    openings.retain(|opening| opening.area() > width * width / if is_open { 1.0 } else { 4.0 });
    let taken = openings.iter().map(|opening| opening.outline().to_vec());
    let left = part.region.difference(taken, part.tolerance).into_iter().next();
    left.filter(|_| !openings.is_empty()).map(|left| part.region = left).is_some()
}

/// The lines that part a floor from the futtocks, and those from a deck beam. Each is on as plain a
/// stretch as there is, away from the `busy` points of corners and notches.
pub(super) fn futtocks(
    frame: &Region,
    girth: &Girth,
    sheers: &[DVec2],
    busy: &[DVec2],
    width: f64,
) -> Vec<[DVec2; 2]> {
    let across = |place: f64| {
        let (point, way) =
            (girth.point(place), girth.point(place + width) - girth.point(place - width));
        [-0.8, 1.8].map(|reach| point + way.normalize_or_zero().perp() * reach * width)
    };
    let best = |from: f64, run: f64, [least, most]: [f64; 2]| {
        let shares = (0..=20).map(|step| least + (most - least) * f64::from(step) / 20.0);
        let clearance = |place: &f64| {
            let distances = busy.iter().map(|other| other.distance(girth.point(*place)));
            distances.fold(f64::INFINITY, f64::min)
        };
        let is_in_a_band = |place: &f64| {
            let [outside, inside] = across(*place);
            frame.contains(outside.midpoint(inside)) && !frame.contains(inside)
        };
        let places = shares.map(|share| from + run * share).filter(is_in_a_band);
        places.max_by(|a, b| clearance(a).total_cmp(&clearance(b))).map(across)
    };
    let Some(&sheer) = sheers.iter().max_by(|a, b| a.x.total_cmp(&b.x)) else { return Vec::new() };
    let (bottom, sheer) = (girth.bottom(), girth.nearest(sheer));
    let side = girth.run(bottom, sheer);
    let deck = (girth.length / 2.0 - side.abs()).copysign(side);
    let lines = [best(bottom, side, [0.2, 0.55]), best(sheer, deck, [0.2, 0.45])];
    let [low, high] = frame.extremes();
    let image = |line: [DVec2; 2]| line.map(|end| end.with_x(low.x + high.x - end.x));
    lines.into_iter().flatten().flat_map(|line| [line, image(line)]).collect()
}

fn leg_width(options: &FrameOptions, hull: Bounds) -> f64 {
    options.ring.unwrap_or(hull.extent().z / 8.0)
}

/// Refuses a strongback that leaves no room for a mould's foot above the hull.
pub(super) fn check_strongback(options: &FrameOptions, hull: Bounds) -> Result<(), ShopError> {
    let least = hull.max.z + leg_width(options, hull);
    match options.strongback {
        Some(datum) if datum < least => Err(ShopError::Strongback { datum, least }),
        Some(datum) if datum > least + hull.size() => {
            Err(ShopError::Setting { name: "height in metres of the strongback", value: datum })
        }
        _ => Ok(()),
    }
}

/// Stands a mould upside down on two legs and a foot, whose edge lies on the strongback. Every foot
/// is at least half the hull's breadth long, so that all moulds stand on the same two rails.
pub(super) fn add_legs(
    part: &mut Part,
    sheers: &[DVec2],
    datum: f64,
    options: &FrameOptions,
    hull: Bounds,
) {
    let (width, [low, high]) = (leg_width(options, hull), extremes(sheers.iter().copied()));
    // A bulb that the station cuts apart from the hull has no sheer, and no legs.
    if low.x >= high.x {
        return;
    }
    let (middle, stride) = (low.x.midpoint(high.x), STRIDE * (high.x - low.x) / 2.0);
    let leg = |x: f64| {
        let top = part.region.spans(0, x).last()?[1];
        Some(rectangle(dvec2(x - width / 2.0, top - width / 2.0), dvec2(x + width / 2.0, datum)))
    };
    // Legs with less than a leg's width between them are one.
    let places = if stride < width { vec![middle] } else { vec![middle - stride, middle + stride] };
    let mut rings: Vec<Ring> = places.into_iter().filter_map(leg).collect();
    let half_beam = hull.half_breadth().min(hull.extent().y);
    let half = (stride + width / 2.0).max(STRIDE * half_beam - middle.abs());
    rings.push(rectangle(dvec2(middle - half, datum - width), dvec2(middle + half, datum)));
    rings.extend(part.region.rings.iter().cloned());
    if let Some(mould) = fill(&rings, part.tolerance).into_iter().next() {
        part.region = mould;
    }
    part.label("strongback", dvec2(middle + half / 2.0, datum - width / 2.0), DVec2::X);
    for &sheer in sheers {
        let inboard = DVec2::X * (middle - sheer.x).signum() * width;
        part.mark(MarkKind::Chine, &[sheer, sheer + inboard - DVec2::Y * width], "");
    }
}

/// Raises the side of an outline that lies along a deck line into a parabola, and returns its ends.
pub(super) fn crown(
    region: &mut Region,
    [a, b]: [DVec2; 2],
    camber: f64,
    tolerance: f64,
) -> Option<[DVec2; 2]> {
    let is_on_deck = |point: &DVec2| {
        (b - a).normalize_or_zero().perp_dot(point - a).abs() <= tolerance
            && (point - a).dot(point - b) <= tolerance * a.distance(b)
    };
    let along_deck =
        sides(region.outline()).enumerate().filter(|(_, ends)| ends.iter().all(is_on_deck));
    let (index, [from, to]) =
        along_deck.max_by(|(_, a), (_, b)| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])))?;
    let height = camber * from.distance(to);
    let steps = 2 * (height / tolerance).sqrt().ceil() as usize;
    let shares = (1..steps).map(|step| step as f64 / steps as f64);
    let arch =
        shares.map(|share| from.lerp(to, share) + DVec2::Y * 4.0 * height * share * (1.0 - share));
    region.rings[0].splice(index + 1..index + 1, arch);
    Some([from, to])
}
