//! Where the waterlines and the sheer end, if the table does not say. As in [`super::ends`], x runs
//! outward.

use glam::{DVec3, dvec3};

use super::ends::{Finish, Half, Node, STEEP};
use super::section::{NARROW, Section};
use super::transom;

/// The shares of a station's height at which waterlines are carried on. The forefoot turns fastest.
const LEVELS: [f64; 12] = [0.0, 0.04, 0.1, 0.18, 0.28, 0.38, 0.48, 0.58, 0.68, 0.78, 0.88, 0.96];
/// Below this share, no waterline reaches further than the one above it.
const FOREFOOT: f64 = 0.25;
/// The standard error of an ending, as a share of how far the lines were carried.
const UNCERTAINTY: f64 = 0.03;
/// Waterlines that would take more than this many gaps to close do not end on a stem or a sternpost
/// between two stations. The bottom sweeps up there.
const FURTHEST: f64 = 2.5;
/// No end is carried on by more than this share of the length: half as much again as a station's spacing
/// in a table of ten that leaves out the perpendicular.
const LONGEST: f64 = 0.16;
/// A bow whose foot is high is a pram's if its lines, carried straight on, would take more than this.
const LONGEST_OVERHANG: f64 = 0.12;
/// A stern that is high or wide is a transom if they would take more than this.
const LONGEST_STERN: f64 = 0.06;
/// A station's foot is high if it is above this share of the depth.
const HIGH: f64 = 0.2;
/// One end is the stern if it would take this many times as far to close as the other.
const STERN_RATIO: f64 = 1.25;
/// A bulb is as long as this many times the mean radius of its last station: on a merchant ship, about
/// 3 % of the length for a radius of 1.5 %.
const BULB_LENGTH: f64 = 2.0;
/// Above a bulb, a station narrows to less than this share of the bulb's breadth.
const NECK: f64 = 0.7;
/// A keel may have jumped if it rises by this share of the depth from one station to the next,
const JUMP: f64 = 0.25;
/// or by this share if it is also steep.
const STEEP_JUMP: f64 = 0.1;

/// Whether each end is plainly the stern, by how much further it would take to close than the other.
pub(super) fn sterns(halves: &[Half; 2]) -> [bool; 2] {
    let [first, last] = halves.each_ref().map(|half| sheer_run(half, 1.0));
    [first > STERN_RATIO * last, last > STERN_RATIO * first]
}

/// How an end finishes.
pub(super) fn finish(half: &Half) -> Finish {
    let (run, is_high) = (sheer_run(half, 1.0) / half.size.length, is_high(half));
    let is_broad = half.last().widest() > NARROW * half.size.half_beam;
    let is_wide = run
        > match (half.is_stern, is_high) {
            (true, _) if is_high || is_broad => LONGEST_STERN,
            (_, true) => LONGEST_OVERHANG,
            _ => LONGEST,
        };
    let is_closed_by_table =
        half.filled().len() < half.sections.len() || half.last().top().y == 0.0;
    let is_transom = is_wide && !is_closed_by_table || !transom::across_stations(half).is_empty();
    if is_transom && half.endings.is_empty() { Finish::Station } else { Finish::Closed }
}

fn is_high(half: &Half) -> bool {
    half.last().foot().z > half.size.lowest + HIGH * half.size.depth
}

/// The line through the last two points, at `x`.
pub(super) fn along(line: &[DVec3], x: f64) -> DVec3 {
    let last = line[line.len() - 1];
    // A point much nearer to the last than x is would magnify the rounding of the table.
    let before = line.iter().rfind(|point| last.x - point.x > 0.2 * (x - last.x).abs());
    before
        .or(line.first())
        .filter(|before| before.x < last.x)
        .map_or(last.with_x(x), |&before| before.lerp(last, (x - before.x) / (last.x - before.x)))
}

/// The sheer carried straight on to `x`.
pub(super) fn sheer_at(sections: &[Section], x: f64) -> DVec3 {
    let at = along(&sections.iter().map(Section::top).collect::<Vec<_>>(), x);
    at.with_y(at.y.max(0.0))
}

/// How far beyond its last point a line comes to the centreplane, if its breadth raised to `power`
/// goes on falling as it has done. A line that is rounding in goes on doing so, but a hollow one is
/// carried on straight, since it might never close.
fn run(line: &[DVec3], power: f64) -> f64 {
    let [.., before, last] = line else { return f64::INFINITY };
    let slope = |a: &DVec3, b: &DVec3| (b.y.powf(power) - a.y.powf(power)) / (b.x - a.x);
    let bend = match line {
        [.., first, _, _] if first.y > 0.0 => {
            ((slope(before, last) - slope(first, before)) / (last.x - first.x)).min(0.0)
        }
        _ => 0.0,
    };
    let (value, fall) = (last.y.powf(power), -slope(before, last) - bend * (last.x - before.x));
    let divisor = fall + (fall * fall - 4.0 * bend * value).sqrt();
    if divisor > 0.0 { 2.0 * value / divisor } else { f64::INFINITY }
}

fn waterline_run(sections: &[Section], z: f64, power: f64) -> f64 {
    let near = &sections[sections.len().saturating_sub(3)..];
    // Above a station's sheer, its side is taken to go straight up.
    let point = |own: &Section| dvec3(own.x, own.breadth_by_power(z.min(own.top().z), power), z);
    run(&near.iter().map(point).collect::<Vec<_>>(), power)
}

fn sheer_run(half: &Half, power: f64) -> f64 {
    let tops = half.on_the_sheer().iter().filter(|own| !own.is_empty()).map(Section::top);
    run(&tops.collect::<Vec<_>>(), power)
}

/// From 1 for a sharp end to 2 for a round one. A station that cuts the profile shows which it is.
fn nose_power(half: &Half) -> f64 {
    let [inboard @ .., last] = half.filled() else { return 1.0 };
    if !(is_high(half) && last.marks[0].is_measured() && last.foot().y == 0.0) {
        return 1.0;
    }
    // A sharp stem may have a small radius too. It matters only if it cuts short the waterline that
    // ends at this station: by a third or more if the stem is quite round.
    let gap = inboard.last().map_or(f64::MAX, |before| last.x - before.x);
    let straight = waterline_run(&inboard[inboard.len().saturating_sub(2)..], last.foot().z, 1.0);
    let share = if half.is_stern { 1.0 } else { (2.0 * (straight / gap - 1.0)).clamp(0.0, 1.0) };
    1.0 + share * (last.foot_power().min(2.0) - 1.0)
}

/// How far beyond the last station that reaches the sheer the hull may go at that height.
fn room(half: &Half, from: usize) -> f64 {
    half.sections
        .get(from + 1)
        .map_or(LONGEST * half.size.length, |next| next.x - half.sections[from].x)
}

/// The end of the sheer.
pub(super) fn head(half: &Half) -> Node {
    let sheer = half.on_the_sheer();
    let (last, room) = (&sheer[sheer.len() - 1], room(half, sheer.len() - 1));
    let mut length = sheer_run(half, nose_power(half)).min(room);
    if sheer.len() == half.filled().len() && sheer.len() < half.sections.len() {
        length = (sheer_run(half, 1.0) * stretch_to_empty_station(half)).min(room);
    }
    Node::estimate(sheer_at(sheer, last.x + length).with_y(0.0), UNCERTAINTY * length)
}

/// A station with no hull that the lines nearly reach, or pass, is where they end. This is the factor
/// on their runs that makes it so.
fn stretch_to_empty_station(half: &Half) -> f64 {
    let (run, room) = (sheer_run(half, 1.0), room(half, half.filled().len() - 1));
    if run > 0.75 * room && run.is_finite() { room / run } else { 1.0 }
}

/// The endings of the waterlines that stop between two stations, wherever the keel jumps from one
/// to the next.
pub(super) fn between_stations(half: &Half, transom: &[Node]) -> Vec<Node> {
    let mut nodes = Vec::new();
    for outer in (1..half.sections.len()).filter(|&at| !half.sections[at].marks.is_empty()) {
        let (inboard, next) = (&half.sections[..outer], &half.sections[outer]);
        let (last, gap) = (&inboard[outer - 1], next.x - inboard[outer - 1].x);
        let cuts_raked_transom =
            transom.len() > 1 && !transom[1].is_mark && next.x >= transom[1].at.x;
        if cuts_raked_transom || !keel_jumps(inboard, next.foot().z, gap, half.size.depth) {
            continue;
        }
        // The waterline at the next station's foot ends there, which sets the scale for the others.
        let limited =
            |z: f64| waterline_run(&inboard[outer.saturating_sub(2)..], z, 1.0).min(4.0 * gap);
        if limited(last.foot().z.midpoint(next.foot().z)) > FURTHEST * gap {
            continue;
        }
        let scale = gap / limited(next.foot().z).max(0.1 * gap);
        // A knuckle that goes on to the next station has hull all along it.
        let top = last.on_seam(1).filter(|_| next.on_seam(1).is_some()).map_or(f64::MAX, |at| at.z);
        let all =
            endings(last, [last.foot().z, next.foot().z], true, |z| (limited(z) * scale).min(gap));
        nodes.extend(all.into_iter().filter(|node| node.at.z < top));
    }
    let sheer = half.on_the_sheer();
    if let Some(next) = half.filled().get(sheer.len()).filter(|next| next.is_bulb()) {
        let last = &sheer[sheer.len() - 1];
        let length = |z: f64| waterline_run(sheer, z, 1.0).min(next.x - last.x);
        nodes
            .extend(endings(last, [next.top().z, last.top().z], false, length).into_iter().skip(4));
    }
    nodes
}

/// Whether the keel rises steeply to the height `z`, and by more than twice what its own curve foretells.
fn keel_jumps(inboard: &[Section], z: f64, gap: f64, depth: f64) -> bool {
    let feet: Vec<DVec3> = inboard.iter().rev().take(3).map(Section::foot).collect();
    let slope =
        |at: usize| Some((feet[at].z - feet.get(at + 1)?.z) / (feet[at].x - feet[at + 1].x));
    let (near, rise) = (slope(0).unwrap_or(0.0), z - feet[0].z);
    let bend = feet.get(2).and_then(|far| Some((near - slope(1)?) / (feet[0].x - far.x)));
    let foretold = gap * (near + bend.map_or(0.0, |bend| bend * (gap + feet[0].x - feet[1].x)));
    (rise > JUMP * depth || rise > (STEEP * gap).max(STEEP_JUMP * depth)) && rise > 2.0 * foretold
}

/// The endings of a station's waterlines between two heights, each `length` beyond it. They may
/// be under the next station's foot.
fn endings(
    section: &Section,
    [low, high]: [f64; 2],
    is_under: bool,
    length: impl Fn(f64) -> f64,
) -> Vec<Node> {
    let level = |share: f64| low + share * (high - low);
    let heights = LEVELS.into_iter().map(level).filter(|&z| section.breadth_at(z) > 0.0);
    let mut runs: Vec<(f64, f64)> = heights.map(|z| (z, length(z))).collect();
    // The sides of a keel are parallel, and would be carried on as a spur. A boss or a bulb does stand out.
    let steady = if Bulb::of(section).is_some() || !is_under { level(FOREFOOT) } else { high };
    for at in (1..runs.len()).rev().filter(|_| low == section.foot().z) {
        if runs[at - 1].0 < steady {
            runs[at - 1].1 = runs[at - 1].1.min(runs[at].1);
        }
    }
    let uncertainty = UNCERTAINTY * runs.iter().map(|run| run.1).fold(0.0, f64::max);
    runs.into_iter()
        .map(|(z, run)| Node::estimate(dvec3(section.x + run, 0.0, z), uncertainty))
        .collect()
}

/// The endings of the waterlines that the last station has, short of the sheer.
pub(super) fn beyond_stations(half: &Half) -> Vec<Node> {
    let (sections, last) = (half.filled(), half.last());
    let next = half.sections.get(sections.len());
    if next.is_some_and(|next| !next.marks.is_empty()) {
        return Vec::new();
    }
    let (power, stretch) = match next {
        Some(_) => (1.0, stretch_to_empty_station(half)),
        None => (nose_power(half), 1.0),
    };
    let (room, bulb) = (room(half, sections.len() - 1), Bulb::of(last));
    let head = head(half).at.x - last.x;
    let length = |z: f64| {
        let run = waterline_run(sections, z, power) * stretch;
        let length = match &bulb {
            Some(bulb) if z < bulb.top => {
                bulb.length_at(z).min(waterline_run(sections, z, 2.0).max(0.5 * bulb.length_at(z)))
            }
            // Lines that hardly converge say little, so they go no further than the sheer or the breadth allows.
            _ => run.min(head.max(3.0 * last.breadth_at(z))),
        };
        length.min(room)
    };
    let mut nodes = endings(last, [last.foot().z, last.top().z], false, length);
    // An ellipse is fair as it is, and smoothing would only shrink it.
    let on_bulb =
        nodes.iter_mut().filter(|node| bulb.as_ref().is_some_and(|bulb| node.at.z < bulb.top));
    on_bulb.for_each(|node| node.uncertainty *= 0.3);
    nodes
}

/// A bulb that the last station cuts, which is rounded off with an ellipse.
struct Bulb {
    foot: f64,
    /// The height at which it is widest.
    axis: f64,
    top: f64,
    length: f64,
}

impl Bulb {
    fn of(section: &Section) -> Option<Self> {
        let marks = &section.marks;
        let mut widest = marks[0];
        let neck = marks.iter().position(|mark| {
            widest = if mark.y > widest.y { *mark } else { widest };
            mark.y < NECK * widest.y
        })?;
        let narrowest = neck + marks[neck..].array_windows().take_while(|[a, b]| b.y < a.y).count();
        let (foot, top) = (marks[0].z, marks[narrowest].z);
        let length = BULB_LENGTH * (widest.y * (top - foot) / 2.0).max(0.0).sqrt();
        (foot < widest.z && widest.z < top).then_some(Self { foot, axis: widest.z, top, length })
    }

    fn length_at(&self, z: f64) -> f64 {
        let radius = if z < self.axis { self.axis - self.foot } else { self.top - self.axis };
        self.length * (1.0 - ((z - self.axis) / radius).powi(2)).max(0.0).sqrt()
    }
}
