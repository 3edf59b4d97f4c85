//! Righting levers, and the figures by which a curve of them is judged.

use glam::DVec3;
use serde::Serialize;

use super::error::within;
use super::floating::Balance;
use super::immersion::{Immersion, Precision};
use super::{Body, HydroError, Loading, Waterplane};

/// The widest step in degrees between the heels at which a curve is searched for its features.
const SURVEY_STEP: f64 = 5.0;

/// How a hull trims as it heels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trim {
    /// So that the centre of buoyancy stays abreast of the centre of gravity.
    Free,
    /// Held at these degrees; positive puts the end at greater x down.
    Fixed(f64),
}

/// The righting levers at one heel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lever {
    /// Degrees; positive puts the side at negative y down.
    pub heel: f64,
    /// The lever about the centre of gravity, of the heel's own sign when it rights the hull.
    pub gz: f64,
    /// The lever about the baseline in the centreplane.
    pub kn: f64,
    /// Degrees, as in [`Trim::Fixed`].
    pub trim: f64,
}

/// The area under a curve of GZ between two heels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LeverArea {
    /// Degrees.
    pub from: f64,
    /// Degrees.
    pub to: f64,
    /// Metre-radians.
    pub area: f64,
}

/// One loading's curve of righting levers.
///
/// The figures that sum it up are found on the true curve, not from the listed points, between
/// upright and the listed heel that is furthest from it. One that lies beyond that is `None`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stability {
    /// Tonnes.
    pub displacement: f64,
    /// Where the water stands with no heel.
    pub upright: Waterplane,
    /// The upright transverse metacentric height.
    pub gm: f64,
    /// The greatest righting lever, counted positive.
    pub max_gz: f64,
    /// The heel at which it occurs.
    pub max_gz_heel: f64,
    /// The heel beyond that at which the lever falls to zero.
    pub vanishing_heel: Option<f64>,
    /// The heel at which the edge of an open deck or the rim of a well goes under. Beyond it a well is
    /// flooded, and a boat that would sink is taken as decked.
    pub deck_edge_heel: Option<f64>,
    /// The areas to 30 and 40 degrees, from 30 to 40, and to the vanishing heel.
    pub areas: Vec<LeverArea>,
    /// The levers at the heels asked for.
    pub points: Vec<Lever>,
}

impl Body {
    /// The righting levers of a loading at each of `heels`, in degrees from -180 to 180.
    pub fn stability(
        &self,
        loading: Loading,
        heels: &[f64],
        trim: Trim,
    ) -> Result<Stability, HydroError> {
        heels.iter().try_for_each(|&heel| within("heel", heel, -180.0..=180.0).map(drop))?;
        let balance = Balance::new(self, loading, trim, Precision::Volume)?;
        let upright = balance.upright()?;
        let furthest = heels.iter().copied().max_by(|a, b| {
            (a.abs(), a).partial_cmp(&(b.abs(), b)).unwrap_or(std::cmp::Ordering::Equal)
        });
        let sign = if furthest.is_some_and(|heel| heel < 0.0) { -1.0 } else { 1.0 };
        let [main, other] = [sign, -sign].map(|sign| Sweep::new(&balance, upright, heels, sign));
        let (main, other) = (main?, other?);

        let keel = DVec3::new(0.0, self.centreplane, self.baseline) - self.origin.with_x(0.0);
        let lever = |&heel: &f64| {
            let position = if heel * sign >= 0.0 { main.at(heel) } else { other.at(heel) }?;
            let kn = (keel - position.centre).dot(position.attitude.across);
            Ok(Lever {
                heel,
                gz: balance.lever(&position),
                kn,
                trim: position.attitude.trim.to_degrees(),
            })
        };
        let peak = main.peak()?;
        let vanishing_heel = main.vanishing(&peak)?;
        Ok(Stability {
            displacement: loading.displacement,
            upright: self.waterplane(&upright),
            gm: balance.metacentric_height(&upright),
            max_gz: main.righting(&peak),
            max_gz_heel: peak.attitude.heel.to_degrees(),
            vanishing_heel,
            deck_edge_heel: main.deck_edge()?,
            areas: main.areas(vanishing_heel)?,
            points: heels.iter().map(lever).collect::<Result<_, HydroError>>()?,
        })
    }
}

/// Positions from upright outward to one side, each found from the one before.
struct Sweep<'a> {
    balance: &'a Balance<'a>,
    sign: f64,
    positions: Vec<Immersion>,
}

impl<'a> Sweep<'a> {
    fn new(
        balance: &'a Balance,
        upright: Immersion,
        heels: &[f64],
        sign: f64,
    ) -> Result<Self, HydroError> {
        let mut wanted: Vec<f64> =
            heels.iter().map(|heel| heel * sign).filter(|&heel| heel > 0.0).collect();
        wanted.sort_by(f64::total_cmp);
        let (mut positions, mut reached) = (vec![upright], 0.0);
        for heel in wanted {
            let steps = ((heel - reached) / SURVEY_STEP - 1e-9).ceil();
            for left in (0..steps as usize).rev() {
                let next = heel - (heel - reached) * left as f64 / steps;
                positions.push(
                    balance.heeled((sign * next).to_radians(), &positions[positions.len() - 1])?,
                );
            }
            reached = heel;
        }
        Ok(Self { balance, sign, positions })
    }

    fn at(&self, heel: f64) -> Result<Immersion, HydroError> {
        let heel = heel.to_radians();
        let after =
            self.positions.partition_point(|position| position.attitude.heel.abs() <= heel.abs());
        self.balance.heeled(heel, &self.positions[after.saturating_sub(1)])
    }

    fn righting(&self, position: &Immersion) -> f64 {
        self.sign * self.balance.lever(position)
    }

    fn length(&self, fraction: f64) -> f64 {
        fraction * self.balance.body.bounds.extent().y
    }

    /// The top of the curve, by parabolas through the three best positions so far.
    fn peak(&self) -> Result<Immersion, HydroError> {
        let by_lever = |a: &usize, b: &usize| {
            self.righting(&self.positions[*a]).total_cmp(&self.righting(&self.positions[*b]))
        };
        let best = (0..self.positions.len()).rev().max_by(by_lever).unwrap_or(0);
        let Some(&[mut before, mut top, mut after]) =
            best.checked_sub(1).and_then(|first| self.positions.get(first..first + 3))
        else {
            return Ok(self.positions[best]);
        };
        for _ in 0..12 {
            let [(a, at_a), (b, at_b)] = [before, after].map(|side| {
                (side.attitude.heel - top.attitude.heel, self.righting(&top) - self.righting(&side))
            });
            let step = (a * a * at_b - b * b * at_a) / (2.0 * (a * at_b - b * at_a));
            if step.is_nan() || step.abs() < 0.01_f64.to_radians() {
                break;
            }
            let next = self.balance.heeled(top.attitude.heel + step, &top)?;
            match (self.righting(&next) > self.righting(&top), step * b > 0.0) {
                (true, true) => (before, top) = (top, next),
                (true, false) => (after, top) = (top, next),
                (false, true) => after = next,
                (false, false) => before = next,
            }
        }
        Ok(top)
    }

    /// The first heel from `start` outward at which `measure` is no longer positive.
    fn first_zero(
        &self,
        start: &Immersion,
        measure: impl Fn(&Immersion) -> f64,
    ) -> Result<Option<f64>, HydroError> {
        let beyond = self
            .positions
            .iter()
            .filter(|position| position.attitude.heel.abs() > start.attitude.heel.abs());
        let (mut last, close_enough) = (start, self.length(1e-6));
        for position in std::iter::once(start).chain(beyond) {
            if measure(position) <= close_enough {
                let is_here = std::ptr::eq(position, start) || measure(position) >= -close_enough;
                let found = if is_here {
                    *position
                } else {
                    self.balance.crossing([last, position], &measure, close_enough)?
                };
                return Ok(Some(found.attitude.heel.to_degrees()));
            }
            last = position;
        }
        Ok(None)
    }

    fn vanishing(&self, peak: &Immersion) -> Result<Option<f64>, HydroError> {
        if self.positions.len() == 1 {
            Ok(None)
        } else {
            self.first_zero(peak, |position| self.righting(position))
        }
    }

    fn deck_edge(&self) -> Result<Option<f64>, HydroError> {
        let edge = &self.balance.body.flaws.deck_edge;
        let freeboard = |position: &Immersion| {
            edge.iter()
                .map(|&point| position.attitude.up.dot(point) - position.level)
                .fold(f64::INFINITY, f64::min)
        };
        self.first_zero(&self.positions[0], freeboard)
    }

    fn areas(&self, vanishing_heel: Option<f64>) -> Result<Vec<LeverArea>, HydroError> {
        let reach =
            self.positions[self.positions.len() - 1].attitude.heel.abs().to_degrees() + 1e-9;
        let usual =
            [(0.0, 30.0), (0.0, 40.0), (30.0, 40.0)].into_iter().filter(|range| range.1 <= reach);
        let ranges = usual
            .map(|(from, to)| (self.sign * from + 0.0, self.sign * to))
            .chain(vanishing_heel.map(|to| (0.0, to)));
        ranges
            .map(|(from, to)| {
                Ok(LeverArea { from, to, area: self.area_to(to)? - self.area_to(from)? })
            })
            .collect()
    }

    /// The work of heeling is the rise of G over B (Moseley), which is the area times the cosine of
    /// the trim. So the area needs no rule of integration.
    fn area_to(&self, heel: f64) -> Result<f64, HydroError> {
        let end = self.at(heel)?;
        let before = self
            .positions
            .iter()
            .take_while(|position| position.attitude.heel.abs() < end.attitude.heel.abs());
        let path: Vec<&Immersion> = before.chain([&end]).collect();
        path.array_windows().try_fold(0.0, |sum, [from, to]| Ok(sum + self.area_between(from, to)?))
    }

    fn area_between(&self, from: &Immersion, to: &Immersion) -> Result<f64, HydroError> {
        if from.flooded == to.flooded {
            let rise = self.balance.separation(to) - self.balance.separation(from);
            return Ok(rise / from.attitude.trim.midpoint(to.attitude.trim).cos());
        }
        // B jumps as a well floods, which is no work of heeling, so that instant is left out.
        if (to.attitude.heel - from.attitude.heel).abs() < 1e-6 {
            return Ok(0.0);
        }
        let middle = self.balance.heeled(from.attitude.heel.midpoint(to.attitude.heel), from)?;
        Ok(self.area_between(from, &middle)? + self.area_between(&middle, to)?)
    }
}
