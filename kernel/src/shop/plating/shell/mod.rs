//! Lays shell plating out on a doubly curved hull, as a yard does: strakes between seams, cut at butts
//! into pieces that each fit the sheet and can be formed.

mod butts;
mod cells;
mod girth;
mod names;
mod split;

use glam::DVec2;
use rayon::prelude::*;

use self::girth::Zone;
use self::names::{in_strakes, named};
use self::split::{Splitter, Trial};
use super::PlateOptions;
use super::blank::{Blank, Method};
use super::skin::Piece;
use crate::hull::Bow;
use crate::numerics::min_max;
use crate::shop::ShopError;
use crate::shop::error::check_settings;
use crate::shop::flatten::Slack;
use crate::shop::stock::Room;
use crate::{Bounds, Notes, limits};

/// Pieces are laid out for this share of the sheet, since no flat is quite true.
const CLEARANCE: f64 = 0.996;
/// Another strake is tried while pieces that are too wide or too strained make up this share of a zone.
const UNFIT: f64 = 0.15;
const MOST_TRIES: usize = 6;
/// A piece that leaves a plane by less than this share of the sheet's length is pulled into place.
const FLAT: f64 = 1e-3;

/// What a shell is laid out for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shell {
    /// The length and the width of the greatest piece, in metres.
    pub sheet: DVec2,
    /// The most stretch or shrink that forming can put into a piece, as a fraction.
    pub max_strain: f64,
    /// The most that a piece takes when it is only rolled and pulled into place.
    pub rolled_strain: f64,
    /// Spare on the forward butt and the upper seam of each formed piece, to be trimmed on the ship.
    pub spare: f64,
}

/// How a piece of shell gets its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Forming {
    /// It needs none.
    Flat,
    /// It is bent one way, between rolls.
    Rolled,
    /// It is stretched or shrunk too, by pressing, wheeling or line heating.
    Formed,
}

impl Forming {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        ["flat", "rolled", "formed"][self as usize]
    }
}

impl Shell {
    /// For pieces of this size in a material.
    pub fn new(sheet: DVec2, material: &super::Material) -> Self {
        let sheet = DVec2::new(sheet.max_element(), sheet.min_element());
        Self {
            sheet,
            max_strain: material.max_forming.max(material.max_strain),
            rolled_strain: material.max_strain,
            spare: 0.0,
        }
    }

    pub(super) fn forming(&self, blank: &Blank) -> Forming {
        let Blank { patch, .. } = blank;
        let normal = patch.area_vector().normalize_or_zero();
        let [low, high] = min_max(patch.vertices.iter().map(|vertex| vertex.point.dot(normal)));
        let camber = high - low;
        match blank.strain() > self.rolled_strain {
            true => Forming::Formed,
            false if camber > FLAT * self.sheet.x.min(4.0 * patch.bounds().size()) => {
                Forming::Rolled
            }
            false => Forming::Flat,
        }
    }

    /// The size that a blank may have before any spare is added.
    fn room(&self, blank: &Blank) -> DVec2 {
        self.sheet - if self.forming(blank) == Forming::Formed { 2.0 * self.spare } else { 0.0 }
    }

    pub(super) fn fits(&self, blank: &Blank) -> bool {
        !Room { size: self.room(blank), grain: None }.angles(&blank.region).is_empty()
    }

    pub(super) fn check(&self, area: f64) -> Result<(), ShopError> {
        check_settings([
            ("side of a sheet", self.sheet.y, self.sheet.is_finite() && self.sheet.y > 0.0),
            ("limit of strain", self.max_strain, self.max_strain > 0.0),
            (
                "spare on so small a sheet",
                self.spare,
                (0.0..self.sheet.y / 8.0).contains(&self.spare),
            ),
        ])?;
        if area > limits::LIST_LENGTH as f64 / 2.0 * self.sheet.element_product() {
            return Err(ShopError::TooManyPieces { part: "the shell".to_owned() });
        }
        Ok(())
    }
}

/// Warns of each chosen butt that misses the hull, or lies on a frame.
pub(super) fn note_joints(options: &PlateOptions, hull: Bounds, gap: f64, notes: &mut Notes) {
    for &x in &options.joints {
        if !(hull.min.x..hull.max.x).contains(&x) {
            notes.warn(format!(
                "there is no butt at x = {x} m, since the hull spans x {:.3} to {:.3} m; check --joints",
                hull.min.x, hull.max.x
            ));
        } else if options.datums.stations.iter().any(|frame| (frame - x).abs() < gap) {
            notes.warn(format!("the butt at x = {x} m lies on a frame; move it in --joints, so that the welds do not meet"));
        }
    }
}

/// The pieces of a shell, from the smooth parts of its skin. Each is named for its strake and
/// numbered from aft.
pub(super) fn lay_out<'a>(
    parts: Vec<Piece<'a>>,
    (shell, options): (Shell, &PlateOptions),
    method: Method,
    (centreplane, bow): (f64, Bow),
) -> Result<Vec<Piece<'a>>, ShopError> {
    let sheet = shell.sheet * CLEARANCE;
    let bounds = parts
        .iter()
        .map(|part| part.patch.bounds())
        .reduce(|a, b| a.union(b))
        .ok_or(ShopError::NoParts)?;
    let places = [(0, &options.datums.stations[..]), (1, &[])]
        .map(|(axis, frames)| butts::places([bounds.min[axis], bounds.max[axis]], frames, sheet.x));
    let splitter = |axis: usize| Splitter { shell, method, axis, places: &places[axis] };
    let is_jointed = |part: &Piece<'_>| {
        let own = part.patch.bounds().grown(-method.scale.gap());
        options.joints.iter().any(|x| (own.min.x..own.max.x).contains(x))
    };
    let (whole, large): (Vec<_>, Vec<_>) =
        parts.into_par_iter().partition(|part| !is_jointed(part) && splitter(0).can_make(part));
    let slack = Slack {
        longest_edge: (sheet.y / 3.0).max(method.scale.size / 300.0),
        ..method.scale.slack()
    };
    let zoned = large.into_par_iter().map(|mut part| {
        let patch = std::mem::take(&mut part.patch).coarsened(slack).evened(slack);
        let zone = Zone::new(patch, centreplane, part.knuckles, sheet)
            .ok_or_else(|| ShopError::TooFine { part: "the shell".to_owned() })?;
        Ok((Piece { ruled: None, ..part }, zone))
    });
    let zones = zoned.collect::<Result<Vec<_>, ShopError>>()?;
    let butts = [(0, &options.joints[..]), (1, &[])].map(|(axis, chosen)| {
        let own: Vec<&Zone> =
            zones.iter().map(|(_, zone)| zone).filter(|zone| zone.axis == axis).collect();
        if own.is_empty() { Vec::new() } else { butts::butts(&own, &places[axis], chosen, sheet) }
    });
    let strakes = zones
        .into_par_iter()
        .map(|(part, zone)| strakes(&part, &zone, &butts[zone.axis], &splitter(zone.axis)));
    let mut strakes: Vec<Vec<Piece<'a>>> =
        strakes.flatten().filter(|strake| !strake.is_empty()).collect();
    strakes.extend(in_strakes(whole, method.scale.gap()));
    Ok(named(strakes, centreplane, bow))
}

/// The pieces of each strake of a zone, which is a part's skin.
fn strakes<'a>(
    part: &Piece<'a>,
    zone: &Zone,
    butts: &[f64],
    splitter: &Splitter<'_>,
) -> Vec<Vec<Piece<'a>>> {
    let sheet = splitter.shell.sheet * CLEARANCE;
    let (mut best, mut least) = (Vec::new(), f64::INFINITY);
    for extra in 0..MOST_TRIES {
        let cells =
            cells::cells(zone.clone(), [&zone.seams(sheet, extra), butts], part.knuckles, sheet);
        let trial = |(strake, patch)| (strake, splitter.trial(part.with(patch)));
        let trials: Vec<(usize, Trial<'a>)> = cells.into_par_iter().map(trial).collect();
        let cost: f64 = trials.iter().map(|own| splitter.cost(&own.1)).sum();
        if cost >= least {
            break;
        }
        let unfit: f64 = trials.iter().map(|own| splitter.area_if_unfit(&own.1)).sum();
        (best, least) = (trials, cost);
        if unfit < UNFIT * zone.patch.area() {
            break;
        }
    }
    let mut strakes = vec![Vec::new(); best.iter().map(|own| own.0 + 1).max().unwrap_or(0)];
    let pieces = best.into_par_iter().map(|(strake, trial)| (strake, splitter.divided(trial, 0)));
    pieces
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|(strake, pieces)| strakes[strake].extend(pieces));
    strakes
}
