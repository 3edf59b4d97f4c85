//! A hull's rails and its two ends, and the strips between them that become panels.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::closing::closing_face;
use super::ends::{Ending, FLATNESS, endings, reaches};
use super::lines::Lines;
use super::panel::Plating;
use super::rails::{Rail, rails};
use super::strip::Strip;
use super::trim::Trim;
use super::typed_stem::StemPart;
use super::{DevelopError, Panel};
use crate::Notes;
use crate::hull::Plane;
use crate::model::{StemShape, crossed_sides, crossing_of};
use crate::numerics::root_between;
use crate::nurbs::{Curve, CurveProjector};

/// A rail that closes on the centreplane at a smaller sine than this, 3 degrees, runs along it.
const CLOSING: f64 = 0.05;
/// A typed stem that leaves the straight line by less than this share of the hull's size is straight.
const STRAIGHT: f64 = 2e-5;
/// A narrow strip is called a flat if it rises by no more than this for its width, about 17 degrees.
const STEEPEST_FLAT: f64 = 0.3;

/// A strip, with the index of its upper rail.
type Numbered<'a> = (usize, Strip<'a>);

pub(super) struct Framework {
    pub(super) rails: Vec<Rail>,
    /// For each rail but the first, the rail that its panel starts from.
    below: Vec<usize>,
    sheer: usize,
    stems: [Option<Rail>; 2],
    stem_shape: StemShape,
    endings: [Ending; 2],
    size: f64,
    side: f64,
    round_off: f64,
}

impl Framework {
    pub(super) fn new(lines: &Lines, notes: &mut Notes) -> Result<Self, DevelopError> {
        let mut rails = rails(lines, notes)?;
        // A flat bottom has a rail along the centreplane, which is no line.
        let extra = rails.len() - lines.chines.lines.len();
        let sheer = lines.sheer + extra;
        let below =
            |rail: usize| if rail > sheer { lines.below(rail - extra) + extra } else { rail - 1 };
        let (endings, mut stems) = (endings(lines, &mut rails, sheer, notes)?, [None, None]);
        for stem in &lines.chines.stems {
            let end = usize::from(stem.points[stem.points.len() - 1].x > lines.bounds.centre().x);
            stems[end] = Some(Rail::stem(stem, notes)?);
        }
        Ok(Self {
            below: (1..rails.len()).map(below).collect(),
            rails,
            sheer,
            stems,
            stem_shape: lines.chines.stem_shape,
            endings,
            size: lines.bounds.size(),
            side: lines.side,
            round_off: lines.round_off(),
        })
    }

    /// Each strip, from the keel up. A flat has one wherever it has width.
    pub(super) fn strips(&self) -> Vec<Numbered<'_>> {
        let mut strips = Vec::new();
        for (index, &below) in (1..).zip(&self.below) {
            let rails = [&self.rails[below], &self.rails[index]];
            let mut whole = Strip {
                rails,
                ranges: rails.map(|rail| rail.range),
                trims: self.endings.map(|ending| ending.transom),
                stems: [None; 2],
                is_open: [0, 1].map(|end| {
                    !reaches(rails[1], &self.rails[self.sheer], index > self.sheer, end)
                }),
                size: self.size,
            };
            for end in 0..2 {
                if whole.is_open[end] {
                    stop_at_a_station(&mut whole, end);
                } else if self.endings[end].is_stem && index <= self.sheer {
                    self.end_on_the_stem(&mut whole, end);
                }
            }
            match &rails[1].is_apart {
                Some(is_apart) => {
                    strips.extend(parts_with_width(whole, is_apart).map(|part| (index, part)))
                }
                None => strips.push((index, whole)),
            }
        }
        strips
    }

    /// Has a strip end on the typed stem, or else offers it a natural one.
    fn end_on_the_stem<'a>(&'a self, strip: &mut Strip<'a>, end: usize) {
        let ends = [0, 1].map(|rail| strip.on_rail(rail, end as f64));
        let tips = ends.map(|[point, ..]| point);
        if tips[0].with_y(0.0).distance(tips[1].with_y(0.0)) <= FLATNESS * self.size {
            return;
        }
        if let Some(stem) = &self.stems[end] {
            let projector = CurveProjector::new(&stem.curve);
            let feet = tips.map(|tip| (projector.nearest(tip.with_y(0.0)), tip.with_y(0.0)));
            let typed = stem.range[0] - 1e-6 * self.size..stem.range[1] + 1e-6 * self.size;
            if feet
                .iter()
                .all(|((t, foot), tip)| typed.contains(t) && foot.distance(*tip) < 1e-5 * self.size)
            {
                let part = StemPart { stem, range: feet.map(|((t, _), _)| t) };
                let is_curved = (1..8)
                    .any(|step| part.bulge(f64::from(step) / 8.0).length() > STRAIGHT * self.size);
                strip.stems[end] = is_curved.then_some(part);
                return;
            }
        }
        let forward = if end == 0 { self.side } else { -self.side };
        let closes = |[_, way, _]: &[DVec3; 3]| way.y * forward > CLOSING * way.length();
        // A stem with a face is a timber of its own, which the planks do not shape.
        let is_sharp = tips.iter().all(|tip| tip.y.abs() <= 1e3 * self.round_off);
        if self.stem_shape == StemShape::Natural
            && strip.rails[1].is_apart.is_none()
            && is_sharp
            && ends.iter().all(closes)
        {
            strip.trims[end] = Trim::stem(tips, forward);
        }
    }

    /// Refuses a hull whose panels pass through each other.
    pub(super) fn check_simple(&self, strips: &[Numbered<'_>]) -> Result<(), DevelopError> {
        const STEPS: u32 = 200;
        let points = |strip: &Strip<'_>, rail: usize| -> Vec<DVec3> {
            (0..=STEPS)
                .map(|step| strip.on_rail(rail, f64::from(step) / f64::from(STEPS))[0])
                .collect()
        };
        let edges: Vec<_> = strips
            .iter()
            .map(|(index, strip)| (*index, [0, 1].map(|rail| points(strip, rail))))
            .collect();
        let [aft, fore] = [0, 1].map(|end| self.rails[self.sheer].end(end).x);
        for x in (1..STEPS).map(|step| aft + (fore - aft) * f64::from(step) / f64::from(STEPS)) {
            let side = |(index, [lower, upper]): &(usize, [Vec<DVec3>; 2])| {
                Some((*index, [crossing_of(lower, x)?, crossing_of(upper, x)?]))
            };
            let (rails, sides): (Vec<usize>, Vec<[DVec2; 2]>) =
                edges.iter().filter_map(side).unzip();
            if let Some(pair) = crossed_sides(&sides, self.size) {
                let lines = pair.map(|side| self.rails[rails[side]].name.clone());
                return Err(DevelopError::CrossesItself { lines, x });
            }
        }
        Ok(())
    }

    pub(super) fn platings(&self, strips: &[Numbered<'_>]) -> Result<Vec<Plating>, DevelopError> {
        let found: Vec<_> =
            strips.par_iter().map(|(_, strip)| Plating::best(strip, self.side)).collect();
        found.into_iter().collect()
    }

    pub(super) fn names(&self, strips: &[Numbered<'_>]) -> Vec<String> {
        let has_flat_bottom = self.rails[1].is_apart.is_some();
        let is_flat = |index: usize| {
            let strip = strips.iter().find(|(own, _)| *own == index).map(|(_, strip)| strip);
            let across =
                strip.map(|strip| (strip.on_rail(1, 0.5)[0] - strip.on_rail(0, 0.5)[0]).abs());
            self.rails[index].is_apart.is_some()
                && across.is_none_or(|across| across.z <= STEEPEST_FLAT * across.y)
        };
        let wide: Vec<usize> = (1..=self.sheer).filter(|&index| !is_flat(index)).collect();
        let name = |(index, strip): &Numbered<'_>| match wide.iter().position(|own| own == index) {
            None if *index > self.sheer && strip.is_open != [false; 2] => {
                strip.rails[1].name.clone()
            }
            None if *index > self.sheer => "deck".to_owned(),
            None if *index == 1 && has_flat_bottom => "flat bottom".to_owned(),
            None => "chine flat".to_owned(),
            Some(place) if place + 1 == wide.len() => "side".to_owned(),
            Some(0) => "bottom".to_owned(),
            Some(_) => "bilge".to_owned(),
        };
        strips.iter().map(name).collect()
    }

    /// The faces between the panels' ends and the centreplane: one for a transom in one piece, or
    /// else one for each edge.
    pub(super) fn closing_panels(
        &self,
        strips: &[Numbered<'_>],
        platings: &[Plating],
    ) -> Result<Vec<Panel>, DevelopError> {
        let mut panels = Vec::new();
        for (end, outward) in [(0, -1.0), (1, 1.0)] {
            let ending = self.endings[end];
            let reaching =
                strips.iter().zip(platings).filter(|((_, strip), _)| !strip.is_open[end]);
            let edges: Vec<Curve> =
                reaching.filter_map(|(_, plating)| plating.edges[end].clone()).collect();
            for group in edges.chunks(if ending.transom.is_some() { edges.len().max(1) } else { 1 })
            {
                let face = closing_face(group, ending.transom, outward, self.round_off)?;
                panels.extend(face.map(|face| {
                    Panel::closing(
                        ending.name.to_owned(),
                        face,
                        ending.transom.and_then(|own| own.radius),
                    )
                }));
            }
        }
        Ok(panels)
    }
}

/// Cuts a deck off at the station where its own line ends.
fn stop_at_a_station(strip: &mut Strip<'_>, end: usize) {
    let (x, lower) = (strip.rails[1].end(end).x, strip.rails[0]);
    let miss = |t: f64| lower.curve.point(t).x - x;
    let [from, to] = lower.range.map(|t| (t, miss(t)));
    if from.1 < 0.0 && to.1 > 0.0 {
        strip.ranges[0][end] = root_between(miss, from, to, 1e-13 * strip.size);
    }
    let is_cut = (lower.curve.point(strip.ranges[0][end]).x - x).abs() < 1e-9 * strip.size;
    strip.trims[end] = is_cut.then(|| Trim::flat(Plane::station(x)));
}

/// The parts of a flat in which its edges are apart.
fn parts_with_width<'a>(whole: Strip<'a>, is_apart: &[bool]) -> impl Iterator<Item = Strip<'a>> {
    let (parameters, last) = (&whole.rails[1].parameters, is_apart.len() - 1);
    let tips: Vec<usize> = (0..=last).filter(|&i| i == 0 || i == last || !is_apart[i]).collect();
    let runs: Vec<[usize; 2]> = tips
        .windows(2)
        .map(|run| [run[0], run[1]])
        .filter(|run| is_apart[run[0]..=run[1]].contains(&true))
        .collect();
    runs.into_iter().filter_map(move |run| {
        let mut part = whole;
        for (end, inward) in [(0, 1.0), (1, -1.0)] {
            let tip = parameters[run[end]];
            if !is_apart[run[end]] && (tip - whole.ranges[1][end]) * inward >= 0.0 {
                (part.ranges[0][end], part.ranges[1][end], part.trims[end]) = (tip, tip, None);
                part.stems[end] = None;
            }
        }
        part.ranges.iter().all(|[start, end]| start < end).then_some(part)
    })
}
