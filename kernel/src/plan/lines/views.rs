//! The profile, the half-breadth plan and the body plan.

use std::ops::Range;

use glam::{DVec2, DVec3, dvec2};

use super::loft::{Line, Loft};
use super::paper::Layout;
use super::pen::{Ink, Pen};
use crate::Bounds;
use crate::drawing::{Anchor, Text};
use crate::planar::clip_polyline;

const WATERLINES: &[Ink] = &[Ink::DesignWaterline, Ink::Waterlines];

/// The stretches of a line, as shares of its length, on which to try a label. Its middle is tried first.
const ENDS: [Range<f64>; 2] = [-0.15..0.42, 0.58..1.15];
const ANYWHERE: Range<f64> = 0.0..1.0;

pub(super) struct Views<'a> {
    pub(super) pen: &'a mut Pen,
    pub(super) loft: &'a Loft,
    pub(super) layout: &'a Layout,
    pub(super) is_bow_left: bool,
}

/// A line whose longest piece is on the sheet, at this place in its layer, and awaits its label.
type Drawn<'a> = (&'a Line, usize);

impl<'a> Views<'a> {
    pub(super) fn profile(&mut self) {
        let (loft, along, foot) = (self.loft, self.along(), self.layout.profile.y);
        let (min, max, scale) = (loft.bounds.min, loft.bounds.max, self.layout.scale);
        let place = move |x: f64, z: f64| dvec2(along(x), foot + (z - min.z) / scale);
        self.edges(|point| place(point.x, point.z));
        let buttocks =
            self.curves(loft.drawn_in(&[Ink::Buttocks]), |_, point| place(point.x, point.z));
        let (left, right) = self.ends();
        for (name, z, ink) in levels(loft) {
            let height = place(0.0, z).y;
            self.rule(ink, dvec2(left, height), dvec2(right, height), name, [false, true]);
        }
        self.stations(foot, place(0.0, max.z).y, true);
        self.label_along(&buttocks, &ENDS);
        self.caption("PROFILE", dvec2(left.midpoint(right), place(0.0, max.z).y));
    }

    pub(super) fn half_breadth_plan(&mut self, diagonals_reach: f64) {
        let (loft, along, centre) = (self.loft, self.along(), self.layout.half_breadth.y);
        let scale = self.layout.scale;
        let place = move |x: f64, y: f64| dvec2(along(x), centre + y / scale);
        self.edges(|point| place(point.x, point.y));
        let waterlines = self.curves(loft.drawn_in(WATERLINES), |_, point| place(point.x, point.y));
        let diagonals = self.curves(loft.drawn_in(&[Ink::Diagonals]), |line, point| {
            place(point.x, -line.reach(point))
        });
        let (left, right) = self.ends();
        for (name, y) in offsets(loft) {
            let height = place(0.0, y).y;
            self.rule(Ink::Grid, dvec2(left, height), dvec2(right, height), name, [true, true]);
        }
        let (foot, top) = (place(0.0, -diagonals_reach).y, place(0.0, loft.bounds.max.y).y);
        self.stations(foot, top, false);
        self.label_along(&waterlines, &ENDS);
        self.label_along(&diagonals, &[ANYWHERE]);
        self.caption("HALF-BREADTH PLAN AND DIAGONALS", dvec2(left.midpoint(right), top));
    }

    /// The forebody to the right of the centreline, and the afterbody left.
    pub(super) fn body_plan(&mut self, caption: &str) {
        let (foot, scale) = (self.layout.body, self.layout.body_scale);
        let (loft, letter) = (self.loft, self.pen.letter);
        let (min, max) = (loft.bounds.min, loft.bounds.max);
        let amidships = loft.perpendiculars[0].midpoint(loft.perpendiculars[1]);
        let place = move |y: f64, z: f64| foot + dvec2(y, z - min.z) / scale;
        let mut stations = Vec::new();
        for side in [-1.0, 1.0] {
            let project = |point: DVec3| place(side * point.y, point.z);
            let ahead = |x: f64| side * (x - amidships) + 1e-9 * loft.bounds.size();
            for (ink, points) in loft.edges.iter().filter(|(ink, _)| *ink != Ink::Profile) {
                for part in clip_polyline(points, |point| ahead(point.x)) {
                    self.pen.curve(*ink, part.into_iter().map(project).collect());
                }
            }
            let own = loft.drawn_in(&[Ink::Stations]).filter(|line| ahead(line.level) >= 0.0);
            stations.extend(self.curves(own, |_, point| project(point)));
        }
        let (left, right) = (place(-max.y, 0.0).x - letter, place(max.y, 0.0).x + letter);
        for (name, z, ink) in levels(loft) {
            let height = place(0.0, z).y;
            self.rule(ink, dvec2(left, height), dvec2(right, height), name, [true, true]);
        }
        let top = place(0.0, max.z).y;
        for ((name, y), side) in offsets(loft).flat_map(|offset| [(offset, -1.0), (offset, 1.0)]) {
            if y > 0.0 || side > 0.0 {
                self.upright(place(side * y, min.z), top, name);
            }
        }
        self.caption(caption, dvec2(foot.x, top));
        stations
            .retain(|(line, index)| !self.pen.label_on(line.ink, *index, &line.name, 0.05..1.0));
        self.label_tops(&stations);
        self.diagonal_traces(place);
    }

    /// The diagonals' planes as the body plan sees them, edge on.
    fn diagonal_traces(&mut self, place: impl Fn(f64, f64) -> DVec2) {
        let (min, max) = (self.loft.bounds.min, self.loft.bounds.max);
        for line in self.loft.drawn_in(&[Ink::Diagonals]).filter(|line| !line.pieces.is_empty()) {
            let fall = line.slope.to_radians().tan();
            let span =
                [((line.level - max.z) / fall).max(0.0), max.y.min((line.level - min.z) / fall)];
            for side in [-1.0, 1.0] {
                let [from, to] = span.map(|y| place(side * y, line.level - y * fall));
                let index = self.pen.rule(Ink::Grid, from, to);
                self.pen.label_on(Ink::Grid, index, &line.name, -0.3..0.6);
            }
        }
    }

    /// From x forward to the sheet's x.
    fn along(&self) -> impl Fn(f64) -> f64 + Copy + use<> {
        let (bounds, left, scale) = (self.loft.bounds, self.layout.profile.x, self.layout.scale);
        let is_bow_left = self.is_bow_left;
        move |x| left + if is_bow_left { bounds.max.x - x } else { x - bounds.min.x } / scale
    }

    /// Where the level lines of the two long views begin and end.
    fn ends(&self) -> (f64, f64) {
        let (left, letter) = (self.layout.profile.x, self.pen.letter);
        (left - letter, left + self.loft.bounds.extent().x / self.layout.scale + letter)
    }

    fn edges(&mut self, project: impl Fn(DVec3) -> DVec2) {
        for (ink, points) in &self.loft.edges {
            self.pen.curve(*ink, points.iter().copied().map(&project).collect());
        }
    }

    fn curves(
        &mut self,
        lines: impl Iterator<Item = &'a Line>,
        project: impl Fn(&Line, DVec3) -> DVec2,
    ) -> Vec<Drawn<'a>> {
        let mut drawn = Vec::new();
        for line in lines {
            let span =
                |piece: &Vec<DVec3>| Bounds::of(piece.iter().copied()).map_or(0.0, Bounds::size);
            let longest = line.pieces.iter().map(span).fold(0.0, f64::max);
            for piece in &line.pieces {
                let index = self
                    .pen
                    .curve(line.ink, piece.iter().map(|&point| project(line, point)).collect());
                drawn.extend((span(piece) == longest).then_some((line, index)));
            }
        }
        drawn
    }

    fn label_along(&mut self, drawn: &[Drawn], stretches: &[Range<f64>]) {
        for (line, index) in drawn {
            for shares in stretches {
                self.pen.label_on(line.ink, *index, &line.name, shares.clone());
            }
        }
    }

    /// Labels stations that are too crowded to be written on, over their tops. Neighbours whose
    /// tops are together share a label, such as `4–6`.
    fn label_tops(&mut self, stations: &[Drawn]) {
        let all: Vec<f64> = self.loft.drawn_in(&[Ink::Stations]).map(|line| line.level).collect();
        let mut tops: Vec<(&Line, DVec2)> = Vec::new();
        for &(line, index) in stations {
            let points = self.pen.layer(line.ink).paths[index].points.iter().copied();
            tops.extend(points.max_by(|a, b| a.y.total_cmp(&b.y)).map(|top| (line, top)));
        }
        tops.sort_by(|a, b| a.0.level.total_cmp(&b.0.level));
        let letter = self.pen.letter;
        let are_together = |a: &(&Line, DVec2), b: &(&Line, DVec2)| {
            a.1.distance(b.1) < 1.5 * letter && !all.iter().any(|&x| a.0.level < x && x < b.0.level)
        };
        for group in tops.chunk_by(are_together) {
            let (first, last) = (&group[0].0.name, &group[group.len() - 1].0.name);
            let words = if group.len() == 1 { first.clone() } else { format!("{first}–{last}") };
            let (low, high) = group.iter().fold((DVec2::MAX, DVec2::MIN), |(low, high), top| {
                (low.min(top.1), high.max(top.1))
            });
            if high.x - low.x < 4.0 * letter {
                let at = dvec2(low.x.midpoint(high.x), high.y + 1.1 * letter);
                self.pen.label(self.pen.text(&words, at, 0.85, Anchor::Middle));
            }
        }
    }

    /// A level line of the grid, with its name beyond the left end, the right end or both.
    fn rule(&mut self, ink: Ink, left: DVec2, right: DVec2, name: &str, is_named: [bool; 2]) {
        self.pen.rule(ink, left, right);
        let gap = DVec2::X * 0.5 * self.pen.letter;
        let places = [(left - gap, Anchor::End), (right + gap, Anchor::Start)];
        for ((at, anchor), _) in places.into_iter().zip(is_named).filter(|&(_, is_named)| is_named)
        {
            self.pen.label(self.pen.text(name, at, 0.85, anchor));
        }
    }

    /// An upright line of the grid, with its name below it.
    fn upright(&mut self, foot: DVec2, top: f64, name: &str) {
        let down = DVec2::NEG_Y * self.pen.letter;
        self.pen.rule(Ink::Grid, foot + 0.7 * down, foot.with_y(top));
        self.pen.label(self.pen.text(name, foot + 1.7 * down, 0.85, Anchor::Middle));
    }

    fn stations(&mut self, foot: f64, top: f64, names_perpendiculars: bool) {
        let along = self.along();
        for line in self.loft.drawn_in(&[Ink::Stations]) {
            self.upright(dvec2(along(line.level), foot), top, &line.name);
        }
        if names_perpendiculars {
            for (name, x) in ["AP", "FP"].into_iter().zip(self.loft.perpendiculars) {
                let at = dvec2(along(x), foot - 3.4 * self.pen.letter);
                self.pen.label(self.pen.text(name, at, 1.0, Anchor::Middle));
            }
        }
    }

    fn caption(&mut self, words: &str, top: DVec2) {
        let at = top + DVec2::Y * 3.4 * self.pen.letter;
        self.pen.label(self.pen.text(words, at, 1.2, Anchor::Middle));
    }
}

/// The room that the names of the waterlines take beside a view, in letters.
pub(super) fn label_room(loft: &Loft) -> f64 {
    let width = |name: &str| Text::new(name, DVec2::ZERO, 0.85, Anchor::Start).width();
    levels(loft).map(|level| width(level.0)).fold(0.0, f64::max) + 2.0
}

/// The name, height and ink of the baseline and of each waterline.
fn levels(loft: &Loft) -> impl Iterator<Item = (&str, f64, Ink)> {
    let design = loft
        .drawn_in(&[Ink::DesignWaterline])
        .map(|line| (line.name.as_str(), line.level, line.ink));
    let others =
        loft.drawn_in(&[Ink::Waterlines]).map(|line| (line.name.as_str(), line.level, Ink::Grid));
    let span = loft.bounds.grown(0.02 * loft.bounds.extent().z);
    let all = design.chain([("BL", 0.0, Ink::Grid)]).chain(others);
    all.filter(move |&(_, z, _)| (span.min.z..=span.max.z).contains(&z))
}

/// The name and half-breadth of the centreline and of each buttock.
fn offsets(loft: &Loft) -> impl Iterator<Item = (&str, f64)> {
    let buttocks = loft.drawn_in(&[Ink::Buttocks]).filter(|line| line.level <= loft.bounds.max.y);
    [("CL", 0.0)].into_iter().chain(buttocks.map(|line| (line.name.as_str(), line.level)))
}
