//! The first guess at where on the surface each point belongs.
//!
//! v is a share of the girth, between seams if there are any, scaled to about metres. u is about x,
//! but near each end it is measured from where the point's own line of constant v ends.

use glam::{BVec2, DVec2, DVec3, dvec2};

use super::batten::running_lengths;
use super::ends::Node;
use super::flanks;
use super::noses::{self, Nose};
use super::outline::Outline;
use super::samples::{Sample, Source};
use super::section::Section;
use super::sheer::on_the_sheer;
use super::size::Size;
use crate::numerics::{interpolate, min_max, root_between};

/// The least share of the girth between two seams.
const NARROWEST: f64 = 0.02;
/// The shape of an end fades out of the parameters over this many times its own length,
const FADE: f64 = 3.0;

/// but over no less than this share of the hull's.
const LEAST_FADE: f64 = 0.15;
/// How many chords are drawn from each edge to the nearest station,
const CHORDS: usize = 24;
/// and the standard error of their points as a share of their length.
const CHORD_UNCERTAINTY: f64 = 0.15;

/// The samples, in the lines that they make.
pub(super) struct Rows {
    pub(super) stations: Vec<Vec<Sample>>,
    pub(super) noses: Vec<Vec<Sample>>,
    pub(super) edges: [Vec<Sample>; 2],
    pub(super) keel: Vec<Sample>,
    chords: Vec<Sample>,
    flanks: Vec<Sample>,
    /// Knots in u that the corners of the keel need.
    pub(super) keel_knots: Vec<f64>,
}

impl Rows {
    pub(super) fn all(&self) -> impl Iterator<Item = &Sample> {
        self.stations
            .iter()
            .chain(&self.noses)
            .chain(&self.edges)
            .flatten()
            .chain(&self.keel)
            .chain(&self.chords)
            .chain(&self.flanks)
    }
}

/// The first guess at the surface's parameters.
pub(super) struct Chart<'a> {
    pub(super) outline: &'a Outline,
    /// The v of the keel, of each seam and of the top.
    pub(super) seams: Vec<f64>,
    /// The u of the two edges.
    pub(super) ends: [f64; 2],
    /// The length over which each edge's shape fades.
    fades: [f64; 2],
    /// For each edge, its running length at each of `seams`.
    edge_seams: [Vec<f64>; 2],
    /// The x of each station that has every seam, and the shares of its girth at `seams`.
    shares: Vec<(f64, Vec<f64>)>,
}

impl<'a> Chart<'a> {
    pub(super) fn new(
        outline: &'a Outline,
        sections: &[Section],
        seams: usize,
        size: Size,
    ) -> Self {
        let shares_of = |section: &Section| {
            let lengths = running_lengths(
                &section.marks.iter().map(|mark| section.point(mark)).collect::<Vec<_>>(),
            );
            let whole = lengths[lengths.len() - 1];
            let on_seams =
                section.marks.iter().zip(&lengths).filter(|(mark, _)| mark.seam.is_some());
            let inner = on_seams.map(|(_, length)| length / whole);
            let shares: Vec<f64> = [0.0].into_iter().chain(inner).chain([1.0]).collect();
            (shares.len() == seams + 2 && whole > 0.0).then_some((section.x, shares))
        };
        let shares: Vec<(f64, Vec<f64>)> = sections.iter().filter_map(shares_of).collect();
        let mut vs = vec![0.0];
        for strip in 0..=seams {
            let sum: f64 = shares.iter().map(|(_, own)| own[strip + 1] - own[strip]).sum();
            vs.push(vs[strip] + size.girth() * (sum / shares.len().max(1) as f64).max(NARROWEST));
        }
        let edge_seams = outline.edges.each_ref().map(|edge| {
            let mut lengths = vec![0.0];
            for seam in 1..=seams {
                let line: Vec<DVec3> =
                    sections.iter().filter_map(|own| own.on_seam(seam)).collect();
                let length = if line.is_empty() { 0.0 } else { edge.end_of_seam(&line) };
                lengths.push(length.max(lengths[seam - 1]));
            }
            lengths.push(edge.length());
            lengths
        });
        let spans =
            outline.edges.each_ref().map(|edge| min_max(edge.nodes.iter().map(|node| node.at.x)));
        let ends = spans.map(|[low, high]| low.midpoint(high));
        let length = ends[1] - ends[0];
        let fades =
            spans.map(|[low, high]| (FADE * (high - low)).max(LEAST_FADE * length).min(length));
        Self { outline, seams: vs, ends, fades, edge_seams, shares }
    }

    pub(super) fn top(&self) -> f64 {
        self.seams[self.seams.len() - 1]
    }

    /// The v at a running length of an edge.
    pub(super) fn v_on_edge(&self, end: usize, length: f64) -> f64 {
        interpolate(&self.edge_seams[end], &self.seams, length)
    }

    pub(super) fn on_edge(&self, end: usize, v: f64) -> DVec3 {
        self.outline.edges[end].point(interpolate(&self.seams, &self.edge_seams[end], v))
    }

    /// The parameters of the point at `x` on a line of constant v.
    pub(super) fn place(&self, x: f64, v: f64) -> DVec2 {
        let edges = [0, 1].map(|end| self.on_edge(end, v).x);
        let shift = |end: usize, u: f64| {
            let near = (1.0 - (u - self.ends[end]).abs() / self.fades[end]).max(0.0);
            (edges[end] - self.ends[end]) * near.powi(3)
        };
        let excess = |u: f64| u + shift(0, u) + shift(1, u) - x;
        let ([low, high], slack) = (self.ends, 1e-9 * (self.ends[1] - self.ends[0]));
        let u = match [low, high].map(excess) {
            [before, _] if before >= -slack => low,
            [_, after] if after <= slack => high,
            [before, after] => root_between(excess, (low, before), (high, after), slack),
        };
        dvec2(u, v)
    }

    pub(super) fn samples(&self, sections: &[Section], size: Size) -> Rows {
        let sheer = on_the_sheer(sections, size);
        let of_section = |(at, section)| self.of_section(section, sheer.contains(&at), size);
        let noses = (0..2).flat_map(|end| {
            let edge = &self.outline.edges[end];
            let one = move |nose: Nose| {
                let at = self.place(nose.unrolled, self.v_on_edge(end, edge.lengths[nose.node]));
                let is_held =
                    BVec2::new(false, nose.node + 1 == edge.nodes.len() && at.y == self.top());
                Sample::new(nose.point, Source::Estimate, nose.uncertainty, at, is_held)
            };
            noses::rows(edge, sections).map(|row| row.into_iter().map(one).collect())
        });
        let on_keel =
            |node: &Node| sample(node, self.place(node.at.x, 0.0), BVec2::new(false, true));
        let stations: Vec<Vec<Sample>> = sections.iter().enumerate().map(of_section).collect();
        let feet = stations.iter().filter_map(|row| row.first()).filter(|foot| foot.at.y == 0.0);
        let feet: Vec<Sample> = feet.copied().collect();
        Rows {
            chords: [0, 1].into_iter().flat_map(|end| self.chords(end, &stations)).collect(),
            flanks: stations.iter().chain([&feet]).flat_map(|row| flanks::guides(row)).collect(),
            keel_knots: flanks::knots_at_corners(&feet, 0.5 * size.half_beam),
            stations,
            noses: noses.filter(|row: &Vec<Sample>| row.len() >= 3).collect(),
            edges: [0, 1].map(|end| self.of_edge(end, size)),
            keel: self.outline.keel.iter().map(on_keel).collect(),
        }
    }

    fn of_edge(&self, end: usize, size: Size) -> Vec<Sample> {
        let edge = &self.outline.edges[end];
        let at = |v: f64| dvec2(self.ends[end], v);
        let last = edge.nodes.len() - 1;
        let inner = (1..last).filter(|&index| !edge.nodes[index].is_mark).map(|index| {
            let v = self.v_on_edge(end, edge.lengths[index]);
            let is_corner = edge.transom.is_some_and(|[foot, _]| foot == index);
            sample(&edge.nodes[index], at(v), BVec2::new(true, is_corner))
        });
        let corners = [(edge.nodes[0], 0.0), (edge.nodes[last], self.top())].map(|(node, v)| {
            let own = sample(&node, at(v), BVec2::TRUE);
            Sample { source: if node.is_mark { Source::Estimate } else { own.source }, ..own }
        });
        // Where a seam ends is known only roughly, but the edge must not wander where it has no nodes.
        let seams = self.seams[1..self.seams.len() - 1].iter().map(|&v| {
            Sample::new(
                self.on_edge(end, v),
                Source::Estimate,
                0.02 * size.girth(),
                at(v),
                BVec2::TRUE,
            )
        });
        let mut samples: Vec<Sample> = inner.chain(corners).chain(seams).collect();
        samples.sort_by(|a, b| a.at.y.total_cmp(&b.at.y));
        samples
    }

    /// Loose points on the chords from an edge to the nearest station. Without them the surface could
    /// span a hollow of the profile, such as a propeller's aperture, with no thickness.
    fn chords(&self, end: usize, stations: &[Vec<Sample>]) -> Vec<Sample> {
        let chord = |step: usize| {
            let v = self.top() * (step as f64 + 0.5) / CHORDS as f64;
            let crossing = |row: &Vec<Sample>| {
                let [a, b] = row.array_windows().find(|[a, b]| a.at.y <= v && v < b.at.y)?;
                let share = (v - a.at.y) / (b.at.y - a.at.y);
                Some((a.at.lerp(b.at, share), a.point.lerp(b.point, share)))
            };
            let away = |own: &(DVec2, DVec3)| (own.0.x - self.ends[end]).abs();
            let (at, point) =
                stations.iter().filter_map(crossing).min_by(|a, b| away(a).total_cmp(&away(b)))?;
            let from = Some(self.on_edge(end, v)).filter(|from| from.y == 0.0)?;
            let one = move |share: f64| {
                let (at, uncertainty) = (
                    dvec2(self.ends[end], v).lerp(at, share),
                    CHORD_UNCERTAINTY * share.sqrt() * from.distance(point),
                );
                Sample::new(
                    from.lerp(point, share),
                    Source::Chord,
                    uncertainty.max(0.01 * self.top()),
                    at,
                    BVec2::TRUE,
                )
            };
            Some([0.15, 0.5].map(one))
        };
        (0..CHORDS).filter_map(chord).flatten().collect()
    }

    /// Whether a station at `x` is at or beyond an end of the keel.
    fn is_beyond_keel(&self, x: f64) -> bool {
        self.outline.edges.iter().any(|edge| edge.outward * (x - edge.corner().x) >= 0.0)
    }

    fn of_section(&self, section: &Section, is_on_sheer: bool, size: Size) -> Vec<Sample> {
        let (x, mut marks) = (section.x, &section.marks[..]);
        if marks.is_empty() {
            return Vec::new();
        }
        let nearer = usize::from(x > self.ends[0].midpoint(self.ends[1]));
        let edge = &self.outline.edges[nearer];
        let meeting = |z: f64| {
            let length = edge.length_at_height(z);
            (edge.point(length).with_x(x), self.v_on_edge(nearer, length))
        };
        let (foot, top) = (section.foot(), section.top());
        let starts_on_edge = self.is_beyond_keel(x) && foot.z > edge.corner().z;
        let start = if starts_on_edge { meeting(foot.z) } else { (foot, 0.0) };
        // A station that cuts a raked transom crosses it on the way out to the skin.
        let is_across = starts_on_edge && start.0.y > foot.y + 0.01 * size.half_beam;
        if is_across {
            let is_inside =
                |y: f64, z: f64| y < 0.98 * meeting(z).0.y && z < foot.z + 0.01 * size.depth;
            marks = &marks[marks.iter().take_while(|mark| is_inside(mark.y, mark.z)).count()..];
        }
        let points = marks.iter().map(|mark| section.point(mark));
        let path: Vec<DVec3> =
            [if is_across { start.0 } else { foot }].into_iter().chain(points).collect();
        let lengths = running_lengths(&path);
        let whole = lengths[lengths.len() - 1];
        let end = if is_on_sheer { self.top() } else { meeting(top.z).1 };

        // Each mark on a seam or on the edge fixes its v, and the others share out what lies between.
        let fixed = |index: usize| match marks[index] {
            _ if index + 1 == marks.len() => Some(end),
            mark if mark.seam.is_some() => mark.seam.map(|seam| self.seams[seam]),
            _ if index == 0 && !is_across => Some(start.1),
            mark if mark.y == 0.0 && mark.z > edge.corner().z => {
                let (at, v) = (edge.point(edge.length_at_height(mark.z)), meeting(mark.z).1);
                ((at.x - x).abs() < 0.03 * size.length).then_some(v)
            }
            _ => None,
        };
        let mut anchors = vec![(0.0, start.1)];
        anchors
            .extend((0..marks.len()).filter_map(|index| Some((lengths[index + 1], fixed(index)?))));
        if !starts_on_edge {
            let is_missing = |seam: &usize| section.on_seam(*seam).is_none();
            let missing = (1..self.seams.len() - 1).filter(is_missing);
            anchors.extend(missing.map(|seam| (whole * self.share_at(seam, x), self.seams[seam])));
        }
        anchors.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (places, mut vs): (Vec<f64>, Vec<f64>) = anchors.into_iter().unzip();
        (1..vs.len()).for_each(|at| vs[at] = vs[at].max(vs[at - 1]));

        let on_seam = |index: usize| Some((index, self.seams[marks[index].seam?]));
        let on_seams: Vec<(usize, f64)> = (0..marks.len()).filter_map(on_seam).collect();
        let one = |index: usize| {
            let mark = &marks[index];
            let v = fixed(index).unwrap_or_else(|| interpolate(&places, &vs, lengths[index + 1]));
            let is_on_edge =
                fixed(index).is_some() && mark.seam.is_none() && v > 0.0 && v < self.top();
            let at = if is_on_edge { dvec2(self.ends[nearer], v) } else { self.place(x, v) };
            let is_held =
                BVec2::new(self.ends.contains(&at.x), fixed(index).is_some() && !is_on_edge);
            let source = mark
                .offset
                .map_or(Source::Estimate, |offset| Source::Offset(section.station, offset));
            let next = on_seams.partition_point(|seam| seam.0 < index);
            let below = on_seams[..next].last().map_or(0.0, |seam| seam.1);
            let above = on_seams.get(next).map_or(f64::MAX, |seam| seam.1);
            let sample = Sample::new(section.point(mark), source, mark.uncertainty(), at, is_held);
            Sample { range: [below, above - 1e-9 * self.top()], ..sample }
        };
        // An estimate would only blur an edge that is given.
        let is_wanted = |sample: &Sample| sample.is_given() || !(edge.is_given && sample.is_held.x);
        (0..marks.len()).map(one).filter(is_wanted).collect()
    }

    /// The share of the girth at which a seam crosses a station, from the stations that show it.
    fn share_at(&self, seam: usize, x: f64) -> f64 {
        let (xs, shares): (Vec<f64>, Vec<f64>) =
            self.shares.iter().map(|(x, own)| (*x, own[seam])).unzip();
        if xs.is_empty() { self.seams[seam] / self.top() } else { interpolate(&xs, &shares, x) }
    }
}

fn sample(node: &Node, at: DVec2, is_held: BVec2) -> Sample {
    let source = if node.uncertainty == 0.0 { Source::Point } else { Source::Estimate };
    Sample::new(node.at, source, node.uncertainty, at, is_held)
}
