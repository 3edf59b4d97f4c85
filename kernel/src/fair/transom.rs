//! The edge of a transom, from whatever the table shows of it.

use glam::{DVec3, dvec3};

use super::ends::{Finish, Half, Node, STEEP, UNCERTAINTY};
use super::extrapolate::along;
use super::section::{Role, Section};
use super::size::Size;

/// No rounded end closes in less than this share of its half-breadth.
const BLUNTEST: f64 = 0.25;
/// A point lies in a transom's plane if it is within this share of the depth of it.
const IN_PLANE: f64 = 0.01;
/// A station has come out to the skin when it has this share of the last whole station's breadth.
const AT_SKIN: f64 = 0.8;
/// The line across a raked transom is wider than this share of the half-beam,
const WIDE: f64 = 0.35;
/// and its slope to the first offset is below this.
const LEVEL: f64 = 0.25;

/// The transom's edge from the bottom up, or nothing; and the endings that are not on it.
pub(super) fn edge(half: &Half, finish: Finish) -> (Vec<Node>, Vec<DVec3>) {
    let last = half.last();
    let mut endings: Vec<DVec3> = half.endings.iter().map(|&at| with_breadth(half, at)).collect();
    let given = split_off_edge(&mut endings);
    let slack = IN_PLANE * half.size.depth;
    let is_at_station = match given.is_empty() {
        true => finish == Finish::Station,
        false => given.iter().all(|at| (at.x - last.x).abs() < 0.1 * slack),
    };
    if !is_at_station {
        return (given.into_iter().map(Node::given).collect(), endings);
    }
    let raked = across_stations(half);
    if given.is_empty() && !raked.is_empty() {
        return (raked, endings);
    }
    endings.retain(|at| at.x < last.x - slack);
    (last.marks.iter().map(|mark| Node::of(last, mark)).collect(), endings)
}

/// Takes from the endings of one end those that are square and lead steeply up to the highest.
pub(super) fn split_off_edge(endings: &mut Vec<DVec3>) -> Vec<DVec3> {
    endings.sort_by(|a, b| a.z.total_cmp(&b.z));
    let is_steep =
        |[low, high]: &&[DVec3; 2]| low.y > 0.0 && high.z - low.z > STEEP * (high.x - low.x).abs();
    let count = match endings.last() {
        Some(top) if top.y > 0.0 => 1 + endings.array_windows().rev().take_while(is_steep).count(),
        _ => 0,
    };
    endings.split_off(endings.len() - count)
}

/// Tables that give only the x of an ending leave it to be seen that the waterline ends square.
fn with_breadth(half: &Half, ending: DVec3) -> DVec3 {
    let inboard = half.filled().iter().filter(|own| own.x <= ending.x + half.size.resolution());
    let line: Vec<DVec3> =
        inboard.map(|own| dvec3(own.x, own.breadth_at(ending.z), ending.z)).collect();
    let is_square = line.last().is_some_and(|last| {
        let is_wide = last.y > BLUNTEST * half.size.half_beam || ending.x <= last.x;
        last.x == half.last().x && is_wide && ending.x - last.x < BLUNTEST * last.y
    });
    if ending.y == 0.0 && is_square {
        ending.with_y(along(&line, ending.x).y.max(0.0))
    } else {
        ending
    }
}

/// The edge of a raked transom that the end stations cut across. Such a station starts with a level
/// line over the transom, which is no part of the skin.
pub(super) fn across_stations(half: &Half) -> Vec<Node> {
    let (sections, size) = (half.filled(), half.size);
    let is_steep = |[inner, outer]: &&[Section; 2]| {
        outer.foot().z - inner.foot().z > STEEP * (outer.x - inner.x)
    };
    let count = sections.len() - sections.array_windows().rev().take_while(is_steep).count();
    let (whole, cut) = (&sections[count - 1], &sections[count..]);
    // The edge is where a station first comes out to the skin.
    let crossing = |section: &Section| {
        let index =
            section.marks.iter().position(|mark| mark.y > AT_SKIN * whole.breadth_at(mark.z))?;
        let (foot, mark) = (section.marks[0], section.marks[index]);
        let high = if let Role::Between(_, high) = foot.role { high } else { foot.z };
        let is_level = mark.y > WIDE * size.half_beam && mark.z - high < LEVEL * mark.y;
        let at = dvec3(
            section.x,
            mark.y,
            if foot.is_measured() { foot.z } else { foot.z.midpoint(high) },
        );
        Some((Node::estimate(at, foot.uncertainty().max(0.2 * (mark.z - at.z))), is_level))
    };
    let crossings: Vec<(Node, bool)> = cut.iter().filter_map(crossing).collect();
    // Behind a skeg, a wide and level station is a counter and no transom.
    let has_counter = whole.breadth_at(whole.foot().z + 0.2 * size.depth) > WIDE * size.half_beam;
    let rises = half.last().foot().z - whole.foot().z > 0.1 * size.depth;
    if !(has_counter && rises && crossings.iter().any(|crossing| crossing.1)) {
        return Vec::new();
    }
    let mut edge: Vec<Node> = crossings.into_iter().map(|crossing| crossing.0).collect();
    if edge.len() == 1 {
        edge.insert(0, Node::of(whole, &whole.marks[0]));
    }
    edge
}

/// The x of the transom's plane at a height, by its lowest and highest points.
pub(super) fn x_at(edge: &[Node], z: f64) -> Option<f64> {
    let (low, high) = (edge.first()?.at, edge.last()?.at);
    let rake = if high.z > low.z { (high.x - low.x) / (high.z - low.z) } else { 0.0 };
    Some(low.x + rake * (z - low.z))
}

/// Whether a point of the profile lies on the transom, or on its plane carried upward.
pub(super) fn holds(edge: &[Node], point: DVec3, size: Size) -> bool {
    let slack = IN_PLANE * size.depth;
    x_at(edge, point.z)
        .is_some_and(|x| (x - point.x).abs() < slack && point.z >= edge[0].at.z - size.resolution())
}

/// Starts the edge where the profile runs into the transom's plane.
pub(super) fn add_foot<'a>(
    edge: &mut Vec<Node>,
    profile: impl Iterator<Item = &'a Node>,
    size: Size,
) {
    let Some(&lowest) = edge.first() else { return };
    if !lowest.is_mark {
        let mut below: Vec<&Node> =
            profile.filter(|node| node.at.z <= lowest.at.z + size.resolution()).collect();
        below.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
        let line: Vec<DVec3> = below.iter().map(|node| node.at).collect();
        let Some(&&last) = below.last() else { return };
        let plane = |z: f64| x_at(edge, z).unwrap_or(lowest.at.x);
        let foot = if plane(last.at.z) - last.at.x < IN_PLANE * size.depth {
            last
        } else {
            let height = |z: f64| along(&line, plane(z)).z.min(lowest.at.z);
            let z = height(height(last.at.z));
            let y = if last.at.y > 0.0 {
                along(&line, plane(z)).y.clamp(0.0, lowest.at.y)
            } else {
                0.0
            };
            Node::estimate(dvec3(plane(z), y, z), UNCERTAINTY * (plane(z) - last.at.x))
        };
        if foot.at.distance(lowest.at) > size.resolution() {
            edge.insert(0, foot);
        }
    }
    edge[0].is_corner = true;
}
