//! The classical lines plan: profile, half-breadth plan and body plan on one sheet.

mod loft;
mod paper;
mod particulars;
mod pen;
mod title;
mod views;

use glam::DVec2;

use self::loft::Loft;
use self::paper::{Extents, Layout};
pub use self::particulars::{Particulars, assumed_draft};
use self::pen::{Ink, Pen};
use self::views::Views;
use super::{Bow, scale_name};
use crate::drawing::Drawing;
use crate::hull::{Hull, HullError, SYMMETRIC};
use crate::{Notes, Tolerance, UnitSystem};

/// The most lines of one kind. More could not be told apart on any sheet.
const MOST_LINES: usize = 200;

/// What a lines plan shows, and on what paper. Whatever is left empty is chosen from the hull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinesOptions {
    /// The boat's name.
    pub name: String,
    /// The way that the bow points.
    pub bow: Option<Bow>,
    /// The height of the design waterline above the baseline.
    pub draft: Option<f64>,
    /// The density of the water in t/m³; 1.025 by default.
    pub density: f64,
    /// The x of the two perpendiculars, in either order; by default, the design waterline's ends.
    pub perpendiculars: Option<[f64; 2]>,
    /// The number of equal spaces between the perpendiculars; 10 by default.
    pub stations: usize,
    /// The waterlines' heights above the baseline.
    pub waterlines: Vec<f64>,
    /// The buttocks' distances from the centreplane.
    pub buttocks: Vec<f64>,
    /// Each diagonal's height above the baseline on the centreplane, and the degrees that it falls.
    pub diagonals: Vec<(f64, f64)>,
    /// The sheet's width and height; by default A3, or the smallest that holds the given scale.
    pub sheet: Option<DVec2>,
    /// N of the scale 1:N of every view; by default, the largest standard scale that fits.
    pub scale: Option<f64>,
    /// N of a scale for the body plan alone.
    pub body_scale: Option<f64>,
    /// Whether the bow is drawn to the left.
    pub is_bow_left: bool,
    /// Whether station 0 is the fore perpendicular.
    pub is_numbered_from_forward: bool,
    /// The units of the lettering, of the standard scales and of the spacings that are chosen.
    pub unit_system: UnitSystem,
}

impl Default for LinesOptions {
    fn default() -> Self {
        Self {
            name: String::new(),
            bow: None,
            draft: None,
            density: 1.025,
            perpendiculars: None,
            stations: 10,
            waterlines: Vec::new(),
            buttocks: Vec::new(),
            diagonals: Vec::new(),
            sheet: None,
            scale: None,
            body_scale: None,
            is_bow_left: false,
            is_numbered_from_forward: false,
            unit_system: UnitSystem::Metric,
        }
    }
}

/// A hull's lines, drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinesPlan {
    /// The sheet. Its layer `MASK` holds the white patches behind the labels.
    pub drawing: Drawing,
    /// N of the scale 1:N of the profile and the half-breadth plan.
    pub scale: f64,
    /// N of the body plan's scale.
    pub body_scale: f64,
    /// What the title block says.
    pub particulars: Particulars,
}

/// Why a lines plan cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum LinesError {
    #[error(
        "a waterline at a draft of {draft} m misses the hull, which lies from {lowest:.3} to {highest:.3} m above the baseline"
    )]
    Draft { draft: f64, lowest: f64, highest: f64 },
    #[error(
        "the perpendiculars must be apart and on the hull, which spans x {from:.3} to {to:.3} m"
    )]
    Perpendiculars { from: f64, to: f64 },
    #[error("a lines plan cannot be laid out on a sheet of {width:.3} by {height:.3} m")]
    Sheet { width: f64, height: f64 },
    #[error("the lines do not fit the sheet at 1:{scale}; they fit at 1:{fitting}")]
    DoesNotFit { scale: f64, fitting: f64 },
    #[error("a lines plan takes from 1 to {MOST_LINES} {kind}, not {count}")]
    Count { kind: &'static str, count: usize },
    #[error("{0} cannot be {1}")]
    Value(&'static str, f64),
    #[error("the surfaces are flat, so they have no lines to draw")]
    Flat,
    #[error(
        "the hull lies from y = {from:.3} to {to:.3} m, which is not about the centreplane y = 0"
    )]
    OffCentre { from: f64, to: f64 },
    #[error(transparent)]
    Hull(#[from] HullError),
}

impl LinesPlan {
    /// Draws a hull's lines, within twice `tolerance` of the true sections.
    ///
    /// One side of one body is drawn: the broader side of the largest.
    pub fn new(
        hull: &Hull,
        options: &LinesOptions,
        tolerance: Tolerance,
        notes: &mut Notes,
    ) -> Result<Self, LinesError> {
        options.check()?;
        check_not_flat(hull)?;
        let anatomy = hull.anatomy()?;
        let main_body = anatomy.main_body()?;
        if main_body.is_some() {
            notes.read_as("the hull has several bodies; the lines are those of the largest, about its own centreplane");
        }
        let drawn = &broader_side(main_body.unwrap_or(hull), notes)?;
        let particulars = Particulars::measure(hull, main_body, options, notes)?;
        let loft = Loft::new(drawn, &particulars, options, tolerance, notes)?;
        let reaches = loft
            .drawn_in(&[Ink::Diagonals])
            .flat_map(|line| line.pieces.iter().flatten().map(|&point| line.reach(point)));
        let size = loft.bounds.extent();
        let extents = Extents {
            length: size.x,
            half_breadth: size.y,
            height: size.z,
            diagonals: reaches.fold(0.0, f64::max),
            label: views::label_room(&loft),
            body_scale: options.body_scale,
        };
        let layout = Layout::new(extents, options)?;

        let title = format!("{} lines plan", options.name);
        let mut pen = Pen::new(title.trim_start(), layout.size, layout.letter);
        let mut views =
            Views { pen: &mut pen, loft: &loft, layout: &layout, is_bow_left: options.is_bow_left };
        views.profile();
        views.half_breadth_plan(extents.diagonals);
        let Layout { scale, body_scale, .. } = layout;
        let own_scale = format!("BODY PLAN   {}", scale_name(body_scale, options.unit_system));
        views.body_plan(if body_scale == scale { "BODY PLAN" } else { &own_scale });
        title::draw(&mut pen, &layout, &options.name, &loft, &particulars);
        Ok(Self { drawing: pen.finish(), scale, body_scale, particulars })
    }
}

fn check_not_flat(hull: &Hull) -> Result<(), LinesError> {
    let bounds = hull.bounds();
    if bounds.extent().min_element() < 1e-4 * bounds.size() {
        Err(LinesError::Flat)
    } else {
        Ok(())
    }
}

/// The hull, or its mirror image if it is broader on the side at negative y.
fn broader_side(hull: &Hull, notes: &mut Notes) -> Result<Hull, LinesError> {
    let skin = hull.anatomy()?.centred_skin()?;
    let bounds = skin.bounds();
    let offset = if skin.is_half() { 0.0 } else { bounds.centre().y / bounds.extent().y };
    if offset.abs() > 0.5 + SYMMETRIC {
        return Err(LinesError::OffCentre { from: bounds.min.y, to: bounds.max.y });
    } else if offset.abs() > SYMMETRIC {
        let side = if offset > 0.0 { "positive" } else { "negative" };
        notes.warn(format!(
            "the hull is not symmetric; the lines are those of its broader side, at {side} y; `hullform sections` cuts both sides"
        ));
    }
    Ok(if offset < -SYMMETRIC { skin.mirror_image() } else { hull.clone() })
}

impl LinesOptions {
    fn check(&self) -> Result<(), LinesError> {
        let counts = [
            ("station spaces", self.stations),
            ("waterlines", self.waterlines.len().max(1)),
            ("buttocks", self.buttocks.len().max(1)),
            ("diagonals", self.diagonals.len().max(1)),
        ];
        if let Some(&(kind, count)) =
            counts.iter().find(|(_, count)| !(1..=MOST_LINES).contains(count))
        {
            return Err(LinesError::Count { kind, count });
        }
        let slopes =
            self.diagonals.iter().map(|&(_, degrees)| ("a diagonal's angle", degrees, 90.0));
        let scale =
            self.scale.into_iter().chain(self.body_scale).map(|scale| ("the scale", scale, 1e6));
        let mut values = slopes.chain(scale).chain([("the density", self.density, f64::INFINITY)]);
        match values.find(|&(_, value, limit)| !(value > 0.0 && value < limit)) {
            Some((what, value, _)) => Err(LinesError::Value(what, value)),
            None => Ok(()),
        }
    }
}
