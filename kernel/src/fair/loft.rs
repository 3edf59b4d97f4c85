//! From offsets that are taken as right to a fitted surface and its faces.

use glam::{BVec2, DVec3};
use rayon::prelude::*;

use super::bounded::Limits;
use super::chart::Chart;
use super::faces::Skin;
use super::fit::Fit;
use super::outline::Outline;
use super::samples::{Sample, Source};
use super::section::Section;
use super::size::Size;
use super::stations::sections;
use super::{Ends, FairError, FairOptions, decks, knuckles, net, sheer};
use crate::Notes;
use crate::model::{Model, OffsetKind, Offsets};
use crate::nurbs::{Direction, Surface, SurfaceProjector};

/// The net may grow to this many control points for each offset. The penalty settles those that the
/// offsets do not, and a profile with a bulb or an aperture needs them.
const POINTS_PER_OFFSET: usize = 3;
/// Unasked, it does not grow once the misses are below this share of the girth, which is less than a
/// builder can work to.
const CLOSE_ENOUGH: f64 = 7e-5;
/// One miss calls for more knots by itself only if it is more than this share of the girth.
const NOTICEABLE: f64 = 2e-3;
/// More knots must lessen the mean miss by this share.
const LEAST_GAIN: f64 = 0.01;

/// A hull while it is being fitted.
pub(super) struct Loft<'a> {
    options: &'a FairOptions,
    pub(super) fit: Fit,
    pub(super) size: Size,
    /// Whether it has knuckles that the offsets do not name.
    pub(super) has_found_knuckles: bool,
    /// How far it was carried beyond the end stations.
    pub(super) extended: [f64; 2],
    /// Whether it has a bottom, and is not only a part of a side.
    is_closed: bool,
    /// The v of the main sheer, and the range of x of each deck above it.
    sheer: f64,
    decks: Vec<[f64; 2]>,
    /// The most control points that the samples warrant.
    pub(super) most_points: usize,
}

impl<'a> Loft<'a> {
    /// The outline and a first surface. `scatter` is the standard deviation of what is to be fitted.
    /// If the offsets only stand for a scan, they are `rough` by that much.
    pub(super) fn new(
        offsets: &Offsets,
        options: &'a FairOptions,
        scatter: f64,
        rough: Option<f64>,
        notes: &mut Notes,
    ) -> Result<Self, FairError> {
        let size = Size::of(offsets)?;
        let tolerance = options.tolerance.map(|own| own.suited_to(size.length)).transpose()?;
        let scatter = tolerance.map_or(scatter, |tolerance| scatter.min(tolerance.metres() / 4.0));
        let (mut sections, is_closed) = sections(offsets, size, notes)?;
        sheer::close_bulbs(&mut sections, size);
        let (knuckles, are_named) = knuckles::settle(&mut sections, options.knuckle_angle, notes);
        let decks = decks::settle(&mut sections, offsets, knuckles + 1, size);
        let outline = Outline::new(
            &sections,
            &offsets.endings,
            options.ends == Ends::Stations || !options.close_ends,
            size,
        );
        let extended = note_ends(&outline, &sections, is_closed && options.close_ends, size, notes);

        let chart =
            Chart::new(&outline, &sections, knuckles + usize::from(!decks.is_empty()), size);
        let rows = chart.samples(&sections, size);
        let count = offsets.all().filter(|offset| offset.kind != OffsetKind::Outside).count()
            + offsets.endings.len();
        let first = first_net(
            sections.len() + rows.noses.len(),
            chart.seams.len(),
            count,
            options.largest(),
        );
        let knots = net::knots(&chart, &rows, knuckles, first, options.largest()[0])?;
        let limits = Limits::of(&chart, &rows, size, scatter, rough);
        let blurred = |sample: &Sample| {
            rough.map_or(*sample, |rough| {
                let source = if sample.is_given() { Source::Estimate } else { sample.source };
                Sample { source, uncertainty: sample.uncertainty.hypot(0.5 * rough), ..*sample }
            })
        };
        let mut fit =
            Fit::new(knots, rows.all().map(blurred).collect(), limits, size, scatter, options)?;
        if rough.is_none() {
            fit.samples.extend(placed(&fit.surface, &outline.on_skin));
        }
        Ok(Self {
            options,
            fit,
            size,
            has_found_knuckles: knuckles > 0 && !are_named,
            extended,
            is_closed,
            sheer: chart.seams[knuckles + 1],
            decks,
            most_points: POINTS_PER_OFFSET * count + rows.keel_knots.len() * options.largest()[1],
        })
    }

    /// Adds knots, in whichever direction gains more for each control point, until the fit is close.
    pub(super) fn refine(&mut self) -> Result<(), FairError> {
        let start = self.fit.surface.points().len();
        while !self.is_close() {
            let fit = &self.fit;
            let added =
                |other: &Fit| (other.surface.points().len() - fit.surface.points().len()) as f64;
            let gain = |other: &Fit| (fit.mean_miss() - other.mean_miss()) / added(other);
            // Among dense points, each new control point takes up about one point's share of the noise.
            let pays = |other: &Fit| {
                let by_chance = (added(other) / fit.samples.len() as f64).min(2.0 * LEAST_GAIN);
                other.mean_miss() < (1.0 - LEAST_GAIN - by_chance) * fit.mean_miss()
            };
            let (along, round) = rayon::join(|| self.finer(fit, 0), || self.finer(fit, 1));
            let best = along
                .iter()
                .chain(&round)
                .filter(|other| pays(other))
                .max_by(|a, b| gain(a).total_cmp(&gain(b)));
            // A boss or a dome needs knots both ways before either helps.
            match best.cloned().or_else(|| self.finer(along.as_ref()?, 1).filter(pays)) {
                Some(better) => self.fit = better,
                None => break,
            }
        }
        self.fit.settle(if self.fit.surface.points().len() > start { 3 } else { 0 })
    }

    fn is_close(&self) -> bool {
        let (rms, most) = self.fit.misses();
        let usual = (1.5 * self.fit.scatter).max(CLOSE_ENOUGH * self.size.girth());
        match self.options.tolerance {
            Some(tolerance) => most <= tolerance.metres(),
            // Noise leaves no miss that is many times the rest.
            None => rms <= usual && most <= (4.0 * usual).max(NOTICEABLE * self.size.girth()),
        }
    }

    /// The fit with up to a quarter more knots along one axis, if there is room for any.
    fn finer(&self, fit: &Fit, axis: usize) -> Option<Fit> {
        let size = net::size(&fit.surface);
        let most = self.options.largest()[axis].min(self.most_points / size[1 - axis]);
        let count = most.checked_sub(size[axis])?.min(size[axis].div_ceil(4));
        fit.refined([Direction::U, Direction::V][axis], count)
    }

    /// The surface, and the faces that are made of it and close it.
    pub(super) fn faces(&self, centreline: &[DVec3]) -> Result<(Surface, Model), FairError> {
        // What is no further from the centreplane than the offsets can tell lies on it.
        let settled =
            |at: &DVec3| if at.y < 0.05 * self.fit.scatter { at.with_y(0.0) } else { *at };
        let surface = net::with_points(
            &self.fit.surface,
            self.fit.surface.points().iter().map(settled).collect(),
        )?;
        let skin = Skin {
            surface: &surface,
            sheer: self.sheer,
            decks: &self.decks,
            centreline,
            size: self.size,
        };
        let mut model = Model::new();
        model.faces.extend(skin.sides()?);
        if self.is_closed {
            model.faces.extend(skin.bottoms()?);
        }
        if self.is_closed && self.options.close_ends {
            let [first, last] = self.fit.limits.transoms();
            model.faces.extend(skin.across(false, first)?);
            model.faces.extend(skin.across(true, last)?);
        }
        Ok((surface, model))
    }
}

/// Samples of points that are on no station, each at its nearest place on the surface.
pub(super) fn placed(surface: &Surface, points: &[DVec3]) -> Vec<Sample> {
    let projector = SurfaceProjector::new(surface);
    let one = |&point: &DVec3| {
        let at = projector.nearest(point).0;
        let [foot, along, round] = surface.tangents(at);
        Sample {
            foot,
            tangents: [along, round],
            ..Sample::new(point, Source::Point, 0.0, at, BVec2::FALSE)
        }
    };
    points.par_iter().map(one).collect()
}

/// A column for each station if the offsets allow it, but never so few rows that a bilge cannot turn.
fn first_net(stations: usize, seams: usize, budget: usize, largest: [usize; 2]) -> [usize; 2] {
    let fewest_rows = (3 * seams + 2).min(budget.isqrt()).max(3 * seams - 2);
    let columns = (stations + 2).min(30).min(largest[0]).min((budget / fewest_rows).max(4));
    [columns, (budget / columns).min(8 + 3 * seams).min(largest[1])]
}

/// Says what was made of each end that the table does not give, and gives how far each was extended.
fn note_ends(
    outline: &Outline,
    sections: &[Section],
    has_faces: bool,
    size: Size,
    notes: &mut Notes,
) -> [f64; 2] {
    [(0, "first"), (1, "last")].map(|(end, which)| {
        let edge = &outline.edges[end];
        let given = sections.iter().filter(|section| !section.marks.is_empty());
        let last = given.map(|section| edge.outward * section.x).fold(f64::MIN, f64::max);
        let beyond = edge.nodes.iter().map(|node| edge.outward * node.at.x - last).fold(0.0, f64::max);
        if edge.is_given {
            return 0.0;
        }
        match edge.transom {
            Some(_) if !has_faces => {}
            Some([_, top]) if edge.nodes[top].is_mark => notes.assumed(format!("the hull still has breadth at its {which} station, and was closed there with a plane face")),
            Some(_) => notes.read_as("the end stations cut across a raked transom, which was made a face of its own, straight across"),
            None if beyond > 1e-3 * size.length => notes.assumed(format!("the table does not say where the hull ends, so its lines were carried on {beyond:.3} m beyond the {which} station that has hull")),
            None => {}
        }
        beyond
    })
}
