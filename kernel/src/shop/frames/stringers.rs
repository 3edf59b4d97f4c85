//! Where stringers run on the hull, and the shape of each when it is laid flat.
//!
//! They are shared out among the panels at the widest station. From there each is followed to both
//! ends at the same share of its panel's girth, until that panel is too narrow to hold it.

use glam::{DVec2, DVec3, dvec3};

use super::FrameOptions;
use super::girth::Girth;
use super::profile::Profile;
use crate::hull::{Anatomy, Bow, Hull, LineKind, Plane, Section};
use crate::planar::{fill, offset_polyline};
use crate::shop::scale::Scale;
use crate::shop::{MarkKind, Part, ShopError};

/// The most stringers on one side.
pub(in crate::shop) const MOST_STRINGERS: usize = 200;
/// The steps in which a stringer is followed along the hull.
const STEPS: usize = 80;
/// A stringer ends where its panel is narrower than this many of itself.
const NARROWEST: f64 = 2.5;
/// A stringer is not bent on edge to a radius under this share of the hull's size. Where its panel's
/// edge turns so sharply, as at the end of a chine, it runs on straight.
const TIGHTEST: f64 = 0.5;
/// Nor does it follow the skin round more than this many radians in one step.
const SHARPEST: f64 = 0.2;

/// The middle line of a stringer on the side of positive y, towards greater x.
pub(in crate::shop) type Stringer = Vec<Seat>;

/// A point of the skin, and the way round the station there.
#[derive(Clone, Copy)]
pub(in crate::shop) struct Seat {
    pub(in crate::shop) point: DVec3,
    across: DVec3,
}

/// One side of a station, from the keel to a sheer.
struct HalfGirth {
    x: f64,
    girth: Girth,
    keel: f64,
    /// 1 or -1: the way round the outline to the sheer.
    sense: f64,
    /// The girth to the keel, to each knuckle and to the sheer, in order.
    corners: Vec<f64>,
}

impl HalfGirth {
    /// One for each sheer on the side of positive y, the outermost first.
    fn all(x: f64, section: &Section, anatomy: Anatomy<'_>, scale: Scale) -> Vec<Self> {
        let mut sides = Vec::new();
        for profile in Profile::all(section, scale.fine) {
            let girth = || Girth::new(&profile.corners);
            let own = girth();
            let reach = anatomy.shell().reach + scale.gap();
            let on_it = |kind: LineKind| {
                let corners = anatomy.corners_at(kind, x).into_iter();
                corners.filter(|&at| own.distance(at) <= reach)
            };
            let count = profile.corners.len();
            let open = profile.deck().into_iter().flat_map(|at| [at, (at + 1) % count]);
            let sheers = open.map(|at| profile.corners[at]).chain(on_it(LineKind::Sheer));
            for sheer in sheers.filter(|sheer| sheer.x > reach) {
                let keel = own.bottom();
                let run = own.run(keel, own.nearest(sheer));
                let knuckles = on_it(LineKind::Knuckle)
                    .map(|at| own.run(keel, own.nearest(at)) * run.signum());
                let mut corners: Vec<f64> =
                    knuckles.filter(|&at| at > 0.0 && at < run.abs()).collect();
                corners.extend([0.0, run.abs()]);
                corners.sort_by(f64::total_cmp);
                sides.push((
                    sheer.x,
                    Self { x, girth: girth(), keel, sense: run.signum(), corners },
                ));
            }
        }
        sides.sort_by(|a, b| b.0.total_cmp(&a.0));
        sides.into_iter().map(|(_, side)| side).collect()
    }

    fn point(&self, girth: f64) -> DVec2 {
        self.girth.point(self.keel + self.sense * girth)
    }

    fn seat(&self, girth: f64, width: f64) -> Seat {
        let (point, way) =
            (self.point(girth), self.point(girth + width) - self.point(girth - width));
        Seat { point: dvec3(self.x, point.x, point.y), across: dvec3(0.0, way.x, way.y) }
    }

    /// The girths of so many stringers, with each given in turn to the panel that has most room.
    fn shared_out(&self, count: usize) -> Vec<f64> {
        let widths: Vec<f64> = self.corners.array_windows().map(|[a, b]| b - a).collect();
        let mut counts = vec![0.0; widths.len()];
        for _ in 0..count {
            let bay = |&panel: &usize| widths[panel] / (counts[panel] + 1.0);
            let widest = (0..widths.len()).max_by(|a, b| bay(a).total_cmp(&bay(b))).unwrap_or(0);
            counts[widest] += 1.0;
        }
        let on_panel = |panel: usize| {
            let (start, bay) = (self.corners[panel], widths[panel] / (counts[panel] + 1.0));
            (1..=counts[panel] as u32).map(move |number| start + bay * f64::from(number))
        };
        (0..widths.len()).flat_map(on_panel).collect()
    }

    /// The girth to the start of the panel that holds a girth, and that panel's width.
    fn panel(&self, girth: f64) -> Option<(f64, f64)> {
        let &[from, to] =
            self.corners.array_windows().find(|&&[from, to]| from <= girth && girth < to)?;
        Some((from, to - from))
    }
}

/// The stringers of one side, from the keel up. Each has a point at every station that it reaches.
pub(in crate::shop) fn stringers(
    hull: &Hull,
    asked: Option<(usize, DVec2)>,
    stations: &[f64],
    scale: Scale,
) -> Result<Vec<Stringer>, ShopError> {
    let Some((count, size)) = asked else { return Ok(Vec::new()) };
    let anatomy = hull.anatomy()?;
    let (bounds, step) = (anatomy.bounds(), anatomy.bounds().extent().x / STEPS as f64);
    let even = (0..=STEPS)
        .map(|index| bounds.min.x + step * (index as f64).clamp(0.02, STEPS as f64 - 0.02));
    let is_apart = |x: &f64| stations.iter().all(|station| (station - x).abs() > step / 3.0);
    let mut xs: Vec<f64> = even.filter(is_apart).chain(stations.iter().copied()).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    let planes: Vec<Plane> = xs.iter().map(|&x| Plane::station(x)).collect();
    let sections = anatomy.centred_skin()?.whole().sections(&planes, scale.for_sections()?)?;
    let sides: Vec<Vec<HalfGirth>> = xs
        .iter()
        .zip(&sections)
        .map(|(&x, section)| HalfGirth::all(x, section, anatomy, scale))
        .collect();
    let fullness = |&index: &usize| sides[index].first().map_or(0.0, |side| side.girth.length);
    let widest = (0..xs.len()).max_by(|a, b| fullness(a).total_cmp(&fullness(b))).unwrap_or(0);
    let mut all = Vec::new();
    for (rank, side) in sides[widest].iter().enumerate() {
        let girths = side.shared_out(count);
        if girths.array_windows().any(|[a, b]| b - a < 1.5 * size.x) {
            let name = "number of such stringers on so small a hull";
            return Err(ShopError::Setting { name, value: count as f64 });
        }
        for girth in girths {
            let own = |sides: &'_ Vec<HalfGirth>| sides.len() > rank;
            let aft = sides[..widest]
                .iter()
                .rev()
                .take_while(|sides| own(sides))
                .map(|sides| &sides[rank]);
            let fore =
                sides[widest + 1..].iter().take_while(|sides| own(sides)).map(|sides| &sides[rank]);
            let mut line = follow(side, girth, aft, size, scale);
            line.reverse();
            line.extend(follow(side, girth, fore, size, scale).into_iter().skip(1));
            all.push(line);
        }
    }
    Ok(all)
}

/// A stringer from a girth of one station on through others, for as long as it has room.
fn follow<'a>(
    first: &HalfGirth,
    girth: f64,
    onward: impl Iterator<Item = &'a HalfGirth>,
    size: DVec2,
    scale: Scale,
) -> Stringer {
    let mut line = vec![first.seat(girth, size.x / 2.0)];
    let mut share = first.panel(girth).map_or(0.5, |(start, width)| (girth - start) / width);
    for side in onward {
        let (last, before) = (line[line.len() - 1].point, line[line.len().saturating_sub(2)].point);
        let slope = Some((last - before) / (last.x - before.x)).filter(|slope| slope.is_finite());
        let ahead = last + slope.unwrap_or(DVec3::X) * (side.x - last.x);
        let straight = side.girth.run(side.keel, side.girth.nearest(DVec2::new(ahead.y, ahead.z)))
            * side.sense;
        let Some((start, width)) = side.panel(straight) else { break };
        // The first step has no way to keep to, unless it is along the hull.
        let step = ahead.distance(last);
        let turn = (straight - start - share * width).abs() / step;
        let most =
            slope.map_or(1.0, |_| step.midpoint(last.distance(before)) / (TIGHTEST * scale.size));
        if turn > most {
            share = (straight - start) / width;
        }
        let seat = side.seat(start + share * width, size.x / 2.0);
        let has_room = width > NARROWEST * size.x && share.min(1.0 - share) * width > size.x / 2.0;
        // Past the end of its panel, the nearest skin is a transom.
        let is_on_course = slope.is_none() || seat.point.distance(ahead) < SHARPEST * step;
        if !has_room || !is_on_course || seat.point.y < size.y {
            break;
        }
        line.push(seat);
    }
    line
}

/// A stringer laid flat, at the middle of its depth. It turns as it does within the skin.
pub(super) fn pattern(
    stringer: &Stringer,
    number: usize,
    options: &FrameOptions,
    bow: Bow,
    scale: Scale,
) -> Option<Part> {
    let ((_, size), last) =
        (options.notches.stringers?, stringer.len().checked_sub(1).filter(|&last| last > 0)?);
    let normal = |index: usize| {
        let along = stringer[(index + 1).min(last)].point - stringer[index.saturating_sub(1)].point;
        stringer[index].across.cross(along).normalize_or_zero()
    };
    let inside =
        |index: usize| stringer[index].point - normal(index) * (options.plating + size.y / 2.0);
    let (mut middle, mut heading) = (vec![DVec2::ZERO], 0.0);
    for index in 0..last {
        let step = inside(index + 1) - inside(index);
        if index > 0 {
            let (before, normal) = (inside(index) - inside(index - 1), normal(index));
            heading -= before.cross(step).dot(normal).atan2(before.reject_from(normal).dot(step));
        }
        middle.push(middle[index] + DVec2::from_angle(heading) * step.length());
    }
    let level = DVec2::from_angle(-middle[last].to_angle());
    middle.iter_mut().for_each(|place| *place = level.rotate(*place));
    let edge = |side: f64| offset_polyline(&middle, &vec![[side * size.x / 2.0; 2]; last]);
    let outline: Vec<DVec2> = edge(1.0).into_iter().chain(edge(-1.0).into_iter().rev()).collect();
    let tolerance = scale.fine.metres();
    let region = fill(&[outline], tolerance).into_iter().next()?;
    let mut part = Part::new(format!("stringer {number}"), region, scale.lettering, tolerance);
    (part.thickness, part.forward) = (size.y, Some(DVec2::X * bow.sign()));
    for (index, seat) in stringer
        .iter()
        .enumerate()
        .filter(|(_, seat)| options.datums.stations.contains(&seat.point.x))
    {
        let way =
            (middle[(index + 1).min(last)] - middle[index.saturating_sub(1)]).normalize_or_zero();
        let line = [-1.0, 1.0].map(|side| middle[index] + way.perp() * side * size.x);
        part.mark(MarkKind::Station(seat.point.x), &line, "");
        part.label(
            &options.datums.station_name(seat.point.x),
            middle[index] + way * 4.0 * part.lettering,
            way,
        );
    }
    Some(part)
}
