//! Chine lines, checked and put in one order.

use glam::DVec3;

use super::DevelopError;
use super::rails::flat_between;
use crate::model::{ChineLine, Chines, crossing_of};
use crate::{Bounds, Notes, limits};

/// A line that turns by more than this at one point, in radians, has its points out of order.
const DOUBLES_BACK: f64 = 2.4;

/// Distinct lines from the keel up, each running towards greater x, on one side of the centreplane.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Lines {
    pub(super) chines: Chines,
    pub(super) bounds: Bounds,
    /// 1 or -1: the sign of y.
    pub(super) side: f64,
    /// The index of the sheer. Any lines after it are a deck's.
    pub(super) sheer: usize,
}

impl Lines {
    pub(super) fn new(given: &Chines, notes: &mut Notes) -> Result<Self, DevelopError> {
        let is_long = |line: &ChineLine| line.points.len() > limits::LIST_LENGTH;
        if given.lines.len() > limits::CHINE_LINES
            || given.lines.iter().chain(&given.stems).any(is_long)
        {
            return Err(DevelopError::TooLarge);
        }
        given.lines.iter().chain(&given.stems).try_for_each(check_numbers)?;
        let points = given.lines.iter().flat_map(|line| line.points.iter().copied());
        let bounds = Bounds::of(points).ok_or(DevelopError::TooFewLines(0))?;
        let side = if bounds.centre().y < 0.0 { -1.0 } else { 1.0 };
        let mut lines = Self { chines: given.clone(), bounds, side, sheer: 0 };
        let round_off = lines.round_off();
        for line in &mut lines.chines.lines {
            put_in_order(line, round_off)?;
            // A typed table may put a point of the centreline a hair across it.
            let across = |point: &&DVec3| point.y * side < -1e-4 * bounds.size();
            if let Some(point) = line.points.iter().find(across) {
                return Err(DevelopError::BothSides { line: line.name.clone(), x: point.x });
            }
            for point in line.points.iter_mut().filter(|point| point.y * side <= round_off) {
                point.y = 0.0;
            }
        }
        if lines.half_breadth() <= 1e3 * round_off {
            return Err(DevelopError::NoBreadth);
        }
        lines.stack(notes)?;
        lines.sheer = lines.find_sheer();
        lines.order_stems()?;
        Ok(lines)
    }

    pub(super) fn with_new_bounds(mut self) -> Self {
        let points = self.chines.lines.iter().flat_map(|line| line.points.iter().copied());
        self.bounds = Bounds::of(points).unwrap_or(self.bounds);
        self
    }

    /// The line that a line's panel starts from: the one before it, but for a deck that lies wholly
    /// forward or aft of the deck before.
    pub(super) fn below(&self, index: usize) -> usize {
        let lines = &self.chines.lines;
        let ends = |line: &ChineLine| (line.points[0].x, line.points[line.points.len() - 1].x);
        let (from, to) = ends(&lines[index]);
        let overlaps = |other: &usize| ends(&lines[*other]).0 < to && ends(&lines[*other]).1 > from;
        (0..index).rev().find(overlaps).unwrap_or(0)
    }

    /// The last line before those whose panels run inboard, more across than up, or to a ridge.
    fn find_sheer(&self) -> usize {
        let lines = &self.chines.lines;
        let is_deck = |&index: &usize| {
            let own = &lines[index].points;
            let x = own[0].x.midpoint(own[own.len() - 1].x);
            let [lower, upper] =
                [self.below(index), index].map(|line| crossing_of(&lines[line].points, x));
            lower.zip(upper).is_some_and(|(lower, upper)| {
                let inboard = lower.x.abs() - upper.x.abs();
                inboard > (upper.y - lower.y).abs() || upper.x == 0.0 && inboard > 0.0
            })
        };
        (2..lines.len()).rev().take_while(is_deck).last().unwrap_or(lines.len()) - 1
    }

    /// Has each typed stem run upward in the centreplane.
    fn order_stems(&mut self) -> Result<(), DevelopError> {
        let (round_off, middle, mut ends) = (self.round_off(), self.bounds.centre().x, Vec::new());
        let half_breadth = self.half_breadth();
        for stem in &mut self.chines.stems {
            if stem.points.iter().any(|point| point.y.abs() > half_breadth / 4.0) {
                return Err(DevelopError::Stem);
            }
            stem.points.iter_mut().for_each(|point| point.y = 0.0);
            stem.points.dedup_by(|a, b| a.distance(*b) <= round_off);
            stem.end_tangents = None;
            let [first, .., last] = stem.points[..] else { return Err(DevelopError::Stem) };
            if first.z > last.z {
                stem.points.reverse();
            }
            let end = stem.points[stem.points.len() - 1].x > middle;
            if ends.contains(&end) {
                return Err(DevelopError::Stem);
            }
            ends.push(end);
        }
        Ok(())
    }

    /// Changes each of some lines like these. The lower edge of a chine flat follows its upper edge.
    pub(super) fn with_each_line(
        &self,
        chines: &Chines,
        mut change: impl FnMut(&mut ChineLine) -> Result<(), DevelopError>,
    ) -> Result<Chines, DevelopError> {
        let (before, mut after) = (&chines.lines, chines.clone());
        for (index, line) in before.iter().enumerate().rev() {
            let is_flat = |upper: &&ChineLine| {
                index > 0 && index != self.sheer && flat_between(line, upper, self).is_some()
            };
            match before.get(index + 1).filter(is_flat) {
                Some(upper) => {
                    for place in 0..line.points.len() {
                        let width = line.points[place] - upper.points[place];
                        after.lines[index].points[place] =
                            after.lines[index + 1].points[place] + width;
                    }
                }
                None => change(&mut after.lines[index])?,
            }
            let across =
                after.lines[index].points.iter_mut().filter(|point| point.y * self.side < 0.0);
            across.for_each(|point| point.y = 0.0);
        }
        Ok(after)
    }

    /// The distance within which two points are one.
    pub(super) fn round_off(&self) -> f64 {
        1e-9 * self.bounds.size() + 1e-14 * self.bounds.centre().length() + 1e-30
    }

    pub(super) fn half_breadth(&self) -> f64 {
        self.bounds.half_breadth()
    }

    /// Puts the keel first, and leaves out lines that bound no panel.
    fn stack(&mut self, notes: &mut Notes) -> Result<(), DevelopError> {
        let round_off = self.round_off();
        let lines = &mut self.chines.lines;
        let lowest = |line: &ChineLine| line.points.iter().map(|p| p.z).fold(f64::MAX, f64::min);
        if lowest(&lines[0]) > lowest(&lines[lines.len() - 1]) + round_off {
            notes.assumed("the first line is higher than the last, so it was taken as the sheer");
            lines.reverse();
        }
        lines.dedup_by(|upper, lower| {
            let is_same = matches_in(upper, lower, DVec3::ONE, round_off);
            if is_same {
                notes.read_as(format!("the lines `{}` and `{}` are one", lower.name, upper.name));
            }
            is_same
        });
        if lines.len() < 2 {
            return Err(DevelopError::TooFewLines(lines.len()));
        }
        // A line drawn along a bottom that is level athwartships is no seam.
        while lines.len() > 2
            && matches_in(&lines[0], &lines[1], DVec3::new(1.0, 0.0, 1.0), round_off)
        {
            let inner = lines.remove(0);
            if inner.points.iter().any(|point| point.y != 0.0) {
                notes.read_as(format!(
                    "the bottom is flat across `{}`, so is one panel",
                    inner.name
                ));
            }
        }
        Ok(())
    }
}

/// Whether two lines have the same points, in the coordinates for which `axes` is 1.
pub(super) fn matches_in(a: &ChineLine, b: &ChineLine, axes: DVec3, round_off: f64) -> bool {
    let is_near = |(a, b): (&DVec3, &DVec3)| ((*a - *b) * axes).length() <= round_off;
    a.points.len() == b.points.len() && a.points.iter().zip(&b.points).all(is_near)
}

fn check_numbers(line: &ChineLine) -> Result<(), DevelopError> {
    let mut vectors = line.points.iter().chain(line.end_tangents.iter().flatten());
    if vectors.all(|&vector| limits::is_point(vector)) {
        Ok(())
    } else {
        Err(DevelopError::NotFinite(line.name.clone()))
    }
}

fn put_in_order(line: &mut ChineLine, round_off: f64) -> Result<(), DevelopError> {
    line.points.dedup_by(|a, b| a.distance(*b) <= round_off);
    let [first, .., last] = line.points[..] else {
        return Err(DevelopError::TooFewPoints(line.name.clone()));
    };
    if (last.x - first.x).abs() <= 0.1 * first.distance(last) + round_off {
        return Err(DevelopError::NotAlongX(line.name.clone()));
    }
    if last.x < first.x {
        line.points.reverse();
        line.end_tangents.iter_mut().for_each(|tangents| tangents.reverse());
    }
    // A stem may lean aft, but no line doubles back at a point.
    let doubles_back =
        |run: &&[DVec3]| (run[1] - run[0]).angle_between(run[2] - run[1]) > DOUBLES_BACK;
    match line.points.windows(3).find(doubles_back) {
        Some(run) => Err(DevelopError::OutOfOrder { line: line.name.clone(), x: run[1].x }),
        None => Ok(()),
    }
}
