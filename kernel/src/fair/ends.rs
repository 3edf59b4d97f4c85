//! One end of the hull: its profile from the middle out to the head of the stem or the transom.
//!
//! Here x runs outward, so that one set of rules serves the bow and the stern.

use std::ops::Range;

use glam::{DVec3, Vec3Swizzles, dvec3};

use super::section::{Mark, NARROW, Section};
use super::sheer::count_on_the_sheer;
use super::size::Size;
use super::{extrapolate, transom};
use crate::numerics::interpolate;
use crate::planar::turn;

/// A profile that is steeper than this slope, which is 35 degrees, is a stem or a stern and not a keel.
pub(super) const STEEP: f64 = 0.7;
/// It must be so over this share of the depth, or it is only an unevenness in the keel.
const LEAST_RISE: f64 = 0.05;
/// Three points are in line if they turn by less than this many degrees.
const STRAIGHT: f64 = 3.0;
/// An end is carried up to the sheer by no more than this length for each unit of height.
const MOST_RAKE: f64 = 3.0;
/// The standard error of a point on a line that is carried straight on, as a share of the distance.
pub(super) const UNCERTAINTY: f64 = 0.02;

/// A point of the outline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) at: DVec3,
    /// Its standard error, or zero if the table gives it.
    pub(super) uncertainty: f64,
    /// Whether it is a mark of a station, and so is fitted with that station.
    pub(super) is_mark: bool,
    /// Whether the outline has a corner there.
    pub(super) is_corner: bool,
}

/// Where an end finishes, if the table does not say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Finish {
    /// At the last station.
    Station,
    /// Where the lines come to the centreplane.
    Closed,
}

/// The stations from the fullest outward, and the endings beyond that one.
pub(super) struct Half {
    pub(super) sections: Vec<Section>,
    pub(super) endings: Vec<DVec3>,
    pub(super) size: Size,
    /// Whether this end is plainly the stern.
    pub(super) is_stern: bool,
}

/// The outline of one end.
#[derive(Debug)]
pub(super) struct End {
    /// The keel, outward from the fullest station to the first point of `edge`.
    pub(super) keel: Vec<Node>,
    /// The stem or stern, up to the head. It is one point if the keel sweeps up to the sheer.
    pub(super) edge: Vec<Node>,
    /// The part of `edge` that is the edge of a transom.
    pub(super) transom: Range<usize>,
    /// Endings that lie on the skin and not on its edge, as across a flat run.
    pub(super) on_skin: Vec<DVec3>,
}

impl Node {
    pub(super) fn given(at: DVec3) -> Self {
        Self::estimate(at, 0.0)
    }

    pub(super) fn estimate(at: DVec3, uncertainty: f64) -> Self {
        Self { at, uncertainty, is_mark: false, is_corner: false }
    }

    pub(super) fn of(section: &Section, mark: &Mark) -> Self {
        let is_corner = mark.seam.is_some();
        Self { at: section.point(mark), uncertainty: mark.uncertainty(), is_mark: true, is_corner }
    }
}

impl Half {
    /// The stations with hull on them.
    pub(super) fn filled(&self) -> &[Section] {
        let count = self.sections.iter().rposition(|section| !section.is_empty());
        &self.sections[..=count.unwrap_or(0)]
    }

    pub(super) fn on_the_sheer(&self) -> &[Section] {
        let all: Vec<&Section> = self.sections.iter().collect();
        &self.sections[..count_on_the_sheer(&all, self.size)]
    }

    pub(super) fn last(&self) -> &Section {
        &self.filled()[self.filled().len() - 1]
    }

    pub(super) fn end(&self, finish: Finish) -> End {
        let (mut transom, others) = transom::edge(self, finish);
        let is_given = !self.endings.is_empty();
        let mut nodes: Vec<Node> = others.into_iter().map(Node::given).collect();
        if !is_given {
            nodes.extend(extrapolate::between_stations(self, &transom));
            if transom.is_empty() {
                nodes.extend(extrapolate::beyond_stations(self));
            }
        }
        let cuts_transom = |node: &Node| transom::holds(&transom, node.at, self.size);
        let mut feet: Vec<Node> = (self.sections.iter())
            .filter_map(|section| Some(Node::of(section, section.marks.first()?)))
            .collect();
        let uncut = 1 + feet[1..].iter().take_while(|foot| !cuts_transom(foot)).count();
        feet.truncate(uncut);
        nodes.extend(self.ends_of_pieces());
        nodes.retain(|node| !cuts_transom(node));
        let on_skin = spread_flats(&mut nodes, &feet);
        transom::add_foot(&mut transom, feet.iter().chain(&nodes), self.size);
        nodes.extend(self.head(&mut transom, &feet, &nodes, is_given));

        let (mut keel, mut edge) = self.split(&feet, nodes, transom.first());
        let start = transom.first().map_or(edge.len(), |foot| {
            edge.iter().position(|node| node.at == foot.at).unwrap_or(edge.len())
        });
        if let Some(top) = transom.last() {
            let above = edge.split_off(start).into_iter().filter(|node| node.at.z > top.at.z);
            edge.extend(transom.iter().copied().chain(above));
            edge[start + transom.len() - 1].is_corner = true;
        }
        let mut transom = start..start + transom.len();
        if start > 0 {
            let length = edge.len();
            sharpen(&mut keel, &mut edge, start.min(length));
            transom = transom.start + edge.len() - length..transom.end + edge.len() - length;
        }
        keel.push(edge[0]);
        End { keel, edge, transom, on_skin }
    }

    /// Where stations meet the centreplane above their feet, and their tops if those are below the sheer.
    fn ends_of_pieces(&self) -> Vec<Node> {
        let (mut nodes, on_sheer) = (Vec::new(), self.on_the_sheer().len());
        for (at, section) in self.sections.iter().enumerate() {
            let last = section.marks.len().saturating_sub(1);
            let is_off_sheer = at >= on_sheer;
            let is_end = |&(index, mark): &(usize, &Mark)| {
                // An estimate would only blur a profile that is given.
                let is_wanted = mark.is_measured() || self.endings.is_empty();
                index > 0 && is_wanted && (mark.y == 0.0 || index == last && is_off_sheer)
            };
            let ends = section.marks.iter().enumerate().filter(is_end);
            nodes.extend(ends.map(|(_, mark)| Node::of(section, mark)));
        }
        nodes
    }

    /// The end of the sheer, if it is not among the nodes. A transom is carried up to it.
    fn head(
        &self,
        transom: &mut Vec<Node>,
        feet: &[Node],
        nodes: &[Node],
        is_given: bool,
    ) -> Option<Node> {
        let sheer = self.on_the_sheer();
        let last = &sheer[sheer.len() - 1];
        if last.top().y == 0.0 || transom.last().is_some_and(|top| top.at == last.top()) {
            return None;
        }
        let falling = &self.filled()[sheer.len().min(self.filled().len())..];
        if let Some(next) =
            falling.first().filter(|next| next.top().y > NARROW * self.size.half_beam)
        {
            // A reverse transom rises to the sheer on the line through its stations' tops.
            let way =
                falling.get(1).map_or(last.top() - next.top(), |outer| next.top() - outer.top());
            let x = next.x + way.x / way.z * (last.top().z - next.top().z);
            let x = if x > last.x && x < next.x { x } else { last.x };
            return Some(Node::estimate(
                extrapolate::sheer_at(sheer, x),
                UNCERTAINTY * (next.x - last.x),
            ));
        }
        let mut rising: Vec<DVec3> =
            feet.last().into_iter().chain(nodes).chain(&*transom).map(|node| node.at).collect();
        rising.sort_by(|a, b| a.z.total_cmp(&b.z));
        let top = *rising.last()?;
        let is_transom = transom.last().is_some_and(|own| own.at.z == top.z);
        if !is_given && !is_transom {
            let head = extrapolate::head(self);
            return Some(head).filter(|head| head.at.z > top.z);
        }
        let below = rising.iter().rfind(|at| at.z < top.z - LEAST_RISE * self.size.depth);
        let way = below.map_or(DVec3::Z, |&below| (top - below) / (top.z - below.z));
        let rise = extrapolate::sheer_at(sheer, top.x).z - top.z;
        let is_short = top.x < last.x - self.size.resolution();
        if rise < 0.5 * LEAST_RISE * self.size.depth && !is_short {
            return None;
        }
        let x = (top.x + way.x.clamp(-MOST_RAKE, MOST_RAKE) * rise).max(last.x);
        let head = extrapolate::sheer_at(sheer, x);
        let uncertainty = UNCERTAINTY * head.distance(top);
        if is_transom {
            transom.push(Node::estimate(head, uncertainty));
            return None;
        }
        let x = if x > last.x { x } else { extrapolate::head(self).at.x };
        Some(Node::estimate(dvec3(x, 0.0, head.z.max(top.z)), uncertainty))
    }

    /// The keel in order of x, and from the corner on the end in order of height.
    fn split(
        &self,
        feet: &[Node],
        nodes: Vec<Node>,
        transom: Option<&Node>,
    ) -> (Vec<Node>, Vec<Node>) {
        let all: Vec<Node> = feet.iter().chain(&nodes).chain(transom).copied().collect();
        let is_overhung =
            |node: &Node| all.iter().any(|other| other.at.x >= node.at.x && other.at.z < node.at.z);
        let mut underside: Vec<Node> =
            nodes.iter().filter(|node| !is_overhung(node)).copied().collect();
        underside.extend(feet.iter().chain(transom));
        underside.sort_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.z.total_cmp(&b.at.z)));
        let corner = self.corner(&underside, transom);

        let (xs, heights): (Vec<f64>, Vec<f64>) = (underside.iter())
            .filter(|node| node.at.x <= corner.at.x)
            .map(|node| (node.at.x, node.at.z))
            .unzip();
        let is_keel = |node: &Node| {
            let over = node.at.z - interpolate(&xs, &heights, node.at.x);
            node.at.x < corner.at.x
                && (node.at.z <= corner.at.z || over < 2.0 * LEAST_RISE * self.size.depth)
        };
        let others = all.into_iter().filter(|node| node.at != corner.at);
        let (mut keel, mut edge): (Vec<Node>, Vec<Node>) = others.partition(is_keel);
        keel.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
        edge.sort_by(|a, b| a.at.z.total_cmp(&b.at.z).then(a.at.x.total_cmp(&b.at.x)));
        edge.insert(0, corner);
        (keel, edge)
    }

    /// The first point from which the profile is steep. A knuckle must end at it or above it.
    fn corner(&self, underside: &[Node], transom: Option<&Node>) -> Node {
        let knuckle: Vec<DVec3> = self.sections.iter().filter_map(|own| own.on_seam(1)).collect();
        let lead = |node: &Node| STEEP * node.at.x - node.at.z;
        let mut corner = underside[0];
        for node in underside {
            let is_over_knuckle = knuckle.last().is_some_and(|last| {
                node.at.x > last.x && node.at.z > extrapolate::along(&knuckle, node.at.x).z
            });
            if is_over_knuckle || lead(node) < lead(&corner) - LEAST_RISE * self.size.depth {
                return corner;
            }
            if lead(node) > lead(&corner) {
                corner = *node;
            }
            if transom.is_some_and(|foot| foot.at == node.at) {
                return corner;
            }
        }
        corner
    }
}

/// An ending that has breadth on the keel is the edge of a flat. If the stations start on the
/// centreplane, that flat is part of the surface, and the ending is given back as a point of it.
fn spread_flats(nodes: &mut [Node], feet: &[Node]) -> Vec<DVec3> {
    let (xs, breadths): (Vec<f64>, Vec<f64>) =
        feet.iter().map(|foot| (foot.at.x, foot.at.y)).unzip();
    let heights: Vec<f64> = feet.iter().map(|foot| foot.at.z).collect();
    let mut on_skin = Vec::new();
    for node in nodes.iter_mut().filter(|node| node.at.x < xs[xs.len() - 1] && !node.is_mark) {
        let at = xs.partition_point(|&x| x < node.at.x).max(1);
        let is_gentle = (heights[at] - heights[at - 1]).abs() < STEEP * (xs[at] - xs[at - 1]);
        if is_gentle && breadths[at - 1].max(breadths[at]) == 0.0 && node.at.y > 0.0 {
            on_skin.push(node.at);
            node.at.y = 0.0;
        } else if node.at.y == 0.0 && breadths[at - 1].min(breadths[at]) > 0.0 {
            node.at.y = interpolate(&xs, &breadths, node.at.x);
            node.uncertainty = node.uncertainty.max(0.1 * node.at.y);
        }
    }
    on_skin
}

/// Where a straight keel and a straight stem or sternpost would meet between the points that are
/// given, makes that the corner. `count` of the edge's points are on the profile.
fn sharpen(keel: &mut Vec<Node>, edge: &mut Vec<Node>, count: usize) {
    let line = |points: [Node; 3]| {
        let [a, b, c] = points.map(|node| node.at.xz());
        (turn(a, b, c) < STRAIGHT.to_radians()).then(|| (a, (a - c).normalize_or_zero()))
    };
    let chain: Vec<Node> = keel.iter().chain(&edge[..count]).copied().collect();
    // The corner's own point may be on either line.
    for split in [keel.len(), keel.len() + 1] {
        let (Some(&[c, b, a]), Some(&after)) =
            (chain[..split].last_chunk(), chain[split..].first_chunk())
        else {
            continue;
        };
        let (Some((from, along)), Some((to, down))) = (line([a, b, c]), line(after)) else {
            continue;
        };
        let sine = along.perp_dot(down);
        let [onward, downward] = [down, along].map(|way| (to - from).perp_dot(way) / sine);
        let slack = 0.01 * from.distance(to);
        if sine.abs() < (5.0 * STRAIGHT).to_radians().sin() || onward.min(downward) < -slack {
            continue;
        }
        let meeting = from + along * onward;
        if split > keel.len() {
            keel.push(edge.remove(0));
        }
        if onward < slack {
            edge.splice(..0, keel.pop());
        } else if downward > slack {
            let at = dvec3(meeting.x, after[0].at.y, meeting.y);
            edge.insert(0, Node::estimate(at, after[0].uncertainty.max(UNCERTAINTY * downward)));
        }
        edge[0].is_corner = true;
        return;
    }
}
