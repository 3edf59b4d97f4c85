//! The classical lines plan: profile, half-breadth plan and body plan, with the principal dimensions.

use std::path::Path;

use glam::{DVec2, dvec2};
use hullform_io::{Document, WriteOptions};
use hullform_kernel::UnitSystem;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::plan::{Bow, LinesOptions, LinesPlan, scale_name};
use serde_json::{Value, json};

use crate::settings::values::{self, Parsed};
use crate::settings::{Group, choice, lists, many, one, settings, text};
use crate::spacing::tidied;
use crate::{Boat, FileSettings, Item, Job, Outcome, Result};

/// Sheets by name, lying on their long sides, in millimetres.
const PAPERS: [(&str, DVec2); 10] = [
    ("A4", dvec2(297.0, 210.0)),
    ("A3", dvec2(420.0, 297.0)),
    ("A2", dvec2(594.0, 420.0)),
    ("A1", dvec2(841.0, 594.0)),
    ("A0", dvec2(1189.0, 841.0)),
    ("letter", dvec2(279.4, 215.9)),
    ("tabloid", dvec2(431.8, 279.4)),
    ("ansi-c", dvec2(558.8, 431.8)),
    ("ansi-d", dvec2(863.6, 558.8)),
    ("ansi-e", dvec2(1117.6, 863.6)),
];

settings! {
    /// What the plan shows, and on what paper.
    pub struct Settings {
        /// The way that the bow points: +x or -x [default: from the hull's shape]
        bow: Option<Bow> => one("DIRECTION", values::bow),
        /// The design waterline's height above the baseline [default: about half the depth]
        draft: Option<f64> => one("LENGTH", values::length),
        /// The x of the two perpendiculars [default: the ends of the design waterline]
        perpendiculars: Option<[f64; 2]> => one("X,X", perpendiculars),
        /// Spaces between the perpendiculars; the two at each end are halved [default: 10]
        stations: usize = 10 => one("N", values::count),
        /// Waterlines at these heights above the baseline [default: about ten]
        waterlines: Vec<f64> => lists(values::lengths),
        /// Buttocks at these half-breadths [default: about four]
        buttocks: Vec<f64> => lists(values::lengths),
        /// A diagonal from Z above the baseline, falling at ANGLE degrees or else 45 [default: three]
        diagonal: Vec<(f64, f64)> => many("Z[,ANGLE]", values::diagonal),
        /// A4 to A0, letter, tabloid, ansi-c to ansi-e, or WxH [default: A3, or what the scale needs]
        sheet: Option<DVec2> => one("SHEET", paper),
        /// The scale of every view, such as 1:50 or 3/4in=1ft [default: the largest standard scale that fits]
        drawing_scale: Option<f64> => one("1:N", ratio),
        /// A scale for the body plan alone [default: any --drawing-scale, or else the largest that fits]
        body_plan_scale: Option<f64> => one("1:N", ratio),
        /// Which way round the plan is drawn [default: european]
        style: Style = Style::European => choice("STYLE", [
            ("european", Style::European, "Bow to the right, stations numbered from aft"),
            ("american", Style::American, "Bow to the left, stations numbered from forward"),
        ]),
        /// The perpendicular that is station 0 [default: as the style has it]
        number_from: Option<End> => choice("END", [("aft", End::Aft, ""), ("forward", End::Forward, "")]),
        /// The name in the title block [default: the file's]
        title: Option<String> => text("TITLE"),
        /// The density of the water, in t/m³ [default: 1.025]
        density: f64 = values::SEA_WATER => one("DENSITY", values::density),
        /// The units of the drawing and the table; a bare number that you give is still metres or tonnes [default: metric]
        unit_system: UnitSystem => choice("SYSTEM", values::UNIT_SYSTEMS),
        /// How files are written
        format: FileSettings => Group,
    }
}

/// Which way round a plan is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Bow to the right, stations numbered from aft.
    European,
    /// Bow to the left, stations numbered from forward.
    American,
}

/// One end of a hull.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The stern.
    Aft,
    /// The bow.
    Forward,
}

/// A hull's lines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lines {
    /// The drawing, and the principal dimensions.
    pub plan: LinesPlan,
    options: WriteOptions,
}

/// Draws the plan.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Lines> {
    let hull = boat.hull(&mut job.notes)?;
    let tolerance = boat.source.curve_tolerance(hull)?;
    let plan = LinesPlan::new(hull, &settings.options(boat), tolerance, &mut job.notes)
        .map_err(|error| boat.source.fault(error))?;
    Ok(Lines { plan, options: settings.format.options(None) })
}

impl Lines {
    /// The scale, the sheet and the perpendiculars, in words.
    pub(crate) fn remarks(&self) -> Vec<Item> {
        let LinesPlan { drawing, scale, particulars, .. } = &self.plan;
        let (sheet, bow) = (drawing.size * 1000.0, values::bow_name(particulars.bow));
        let system = particulars.unit_system;
        let [aft, fore] = particulars.perpendiculars.map(|x| system.length(x));
        let body = scale_name(self.plan.body_scale, system);
        let scale = match scale_name(*scale, system) {
            same if same == body => same,
            scale => format!("{scale}, with the body plan at {body},"),
        };
        vec![
            format!(
                "The lines are drawn at {scale} on a sheet of {:.0} x {:.0} mm.",
                sheet.x, sheet.y
            )
            .into(),
            format!("The bow points along {bow}, with AP at x = {aft} and FP at x = {fore}.")
                .into(),
        ]
    }
}

impl Outcome for Lines {
    fn json(&self) -> Value {
        let LinesPlan { drawing, scale, particulars, .. } = &self.plan;
        let (bow, [aft, fore]) = (values::bow_name(particulars.bow), particulars.perpendiculars);
        json!({
        "scale": scale,
        "body_plan_scale": self.plan.body_scale,
        "sheet": drawing.size,
        "bow": bow,
        "draft": particulars.draft,
        "aft_perpendicular": aft,
        "fore_perpendicular": fore,
        "station_spacing": particulars.station_spacing,
        "loa": particulars.length,
        "lpp": particulars.length_between_perpendiculars(),
        "breadth": particulars.breadth,
        "depth": particulars.depth,
        "hydrostatics": particulars.afloat,
        })
    }

    fn items(&self) -> Vec<Item> {
        [self.remarks(), vec![self.plan.particulars.table().into()]].concat()
    }

    fn figures(&self) -> Result<Vec<Drawing>> {
        Ok(vec![self.plan.drawing.clone()])
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let mut sheet = self.plan.drawing.clone();
        // CAD programs would show the white patches behind labels as boxes.
        if job.formats.writer(path)?.name() == "DXF" {
            sheet.layers.retain(|layer| layer.name != "MASK");
        }
        job.write(path, &Document::Drawings(vec![sheet]), &self.options)
    }
}

impl Settings {
    fn options(&self, boat: &Boat) -> LinesOptions {
        let mut options = LinesOptions::default();
        options.name = self.title.clone().unwrap_or_else(|| boat.name());
        (options.bow, options.draft) = (self.bow, self.draft);
        (options.density, options.unit_system) = (self.density, self.unit_system);
        options.perpendiculars = self.perpendiculars;
        options.stations = self.stations;
        options.waterlines.clone_from(&self.waterlines);
        options.buttocks.clone_from(&self.buttocks);
        options.diagonals.clone_from(&self.diagonal);
        (options.sheet, options.scale) = (self.sheet, self.drawing_scale);
        options.body_scale = self.body_plan_scale;
        options.is_bow_left = self.style == Style::American;
        options.is_numbered_from_forward =
            self.number_from.map_or(options.is_bow_left, |end| end == End::Forward);
        options
    }
}

fn perpendiculars(text: &str) -> Parsed<[f64; 2]> {
    values::lengths(text)?.try_into().map_err(|_| "give two values of x, such as 0,24.5".to_owned())
}

fn paper(text: &str) -> Parsed<DVec2> {
    if let Some((_, size)) = PAPERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(*size / 1000.0);
    }
    let names = || format!("give WxH, or one of {}", PAPERS.map(|(name, _)| name).join(", "));
    let (width, height) = text.split_once(['x', 'X']).ok_or_else(names)?;
    Ok(dvec2(values::positive_length(width)?, values::positive_length(height)?))
}

/// N of `1:N`, `1/N` or `N`, or of two lengths such as `3/4in=1ft`.
fn ratio(text: &str) -> Parsed<f64> {
    if let Some((drawn, real)) = text.split_once('=') {
        let ratio = values::positive_length(real.trim())? / values::positive_length(drawn.trim())?;
        return Ok(tidied(ratio, ratio));
    }
    let (drawn, real) = text.split_once([':', '/']).unwrap_or(("1", text));
    Ok(values::positive_number(real)? / values::positive_number(drawn)?)
}
