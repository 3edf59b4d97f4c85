//! Developable panels between chine lines, with their warp and tightest bend.

mod report;

use std::path::{Path, PathBuf};

use hullform_io::{Document, WriteOptions};
use hullform_kernel::Notes;
use hullform_kernel::UnitSystem;
use hullform_kernel::develop::{ChineSuspect, DevelopedStation, Development};
use hullform_kernel::hull::Hull;
use hullform_kernel::hydro::{Body, Hydrostatics, Waterplane};
use hullform_kernel::model::{Chines, StemShape};
use hullform_kernel::plan::round_steps;
use serde::Serialize;
use serde_json::Value;

use crate::corrected::{Corrected, Original, Versions};
use crate::settings::values::{self, SEA_WATER};
use crate::settings::{Group, one, path, settings, switch};
pub use crate::surfaces::Developing;
use crate::surfaces::{Developed, sheer};
use crate::{Boat, FileSettings, Item, Job, Outcome, Result};

settings! {
    /// How the panels are made, where they are measured, and what is written.
    pub struct Settings {
        /// Write the developable table of offsets to this .csv file
        table: Option<PathBuf> => path("OUT"),
        /// Write the lines as developed, after any fairing and adjusting, to this .csv of line,x,y,z
        lines: Option<PathBuf> => path("OUT"),
        /// Write your own table here, with only its suspects changed [default: OUT_corrected.csv, if --fair replaced any]
        corrected: Option<PathBuf> => path("OUT"),
        /// How chine lines become panels
        developing: Developing => Group,
        /// Compare the hydrostatics with those of straight sections at these drafts [default: the waterlines]
        draft: Vec<f64> => one("LIST", values::lengths),
        /// The stations of the tables [default: the file's own]
        x: Vec<f64> => one("LIST", values::lengths),
        /// The waterlines of the tables [default: the file's own, or about eight]
        z: Vec<f64> => one("LIST", values::lengths),
        /// Write both sides
        mirror: bool => switch(),
        /// How files are written
        format: FileSettings => Group,
    }
}

/// A hull of developable panels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panels {
    /// The panels as a hull.
    pub hull: Hull,
    /// The panels, and the lines that they run between.
    pub development: Development,
    /// If the lines were adjusted, the panels before that, and the furthest that a line was moved.
    pub unadjusted: Option<(Development, f64)>,
    /// If that left a panel past its limits, how far the lines must move to bring all within them.
    pub needed: Option<f64>,
    /// The heights of the half-breadths of `stations`.
    pub waterlines: Vec<f64>,
    /// The girths and half-breadths.
    pub stations: Vec<DevelopedStation>,
    /// The hydrostatics at each draft.
    pub hydrostatics: Vec<Comparison>,
    /// The values of the lines, as they were read, that look like typos.
    pub suspects: Vec<ChineSuspect>,
    /// The warnings that a panel will be hard to bend.
    pub(crate) hard_to_build: Notes,
    given: Chines,
    original: Option<Original>,
    settings: Settings,
    options: WriteOptions,
}

/// The hydrostatics of the panels, beside those of straight sections between the same lines.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The draft.
    pub draft: f64,
    /// Of the panels.
    pub developable: Hydrostatics,
    /// Of straight sections.
    pub straight: Hydrostatics,
}

/// Develops the chine lines that the boat's file holds.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Panels> {
    let Developed { after: development, before: unadjusted, needed, suspects, hard_to_build } =
        settings.developing.develop(&boat.source, &mut job.notes)?;
    let hull = boat.source.hull(|baseline| development.hull(baseline))?;
    let (min, max, chines) = (hull.bounds().min, hull.bounds().max, development.chines());
    let first_given =
        |lists: [&Vec<f64>; 2]| lists.into_iter().find(|list| !list.is_empty()).cloned();
    let places = first_given([&settings.x, &chines.stations])
        .unwrap_or_else(|| given_stations(chines, min.x, max.x));
    let waterlines = first_given([&settings.z, &chines.waterlines])
        .unwrap_or_else(|| round_steps(min.z, max.z, 8.0).collect());
    Ok(Panels {
        stations: development.stations(&places, &waterlines)?,
        hydrostatics: compare(&development, &hull, &settings.draft, &waterlines, &mut job.notes)?,
        settings: settings.clone(),
        options: settings.format.options(boat.source.input.tolerance),
        hull,
        development,
        unadjusted,
        needed,
        waterlines,
        suspects,
        hard_to_build,
        given: if let Document::Chines(given) = boat.document() {
            given.clone()
        } else {
            Chines::default()
        },
        original: Original::of(&boat.source),
    })
}

impl Panels {
    /// Queues the table with its suspects put right, if it is asked for or fairing has replaced any.
    fn write_corrected(&self, first: Option<&PathBuf>, job: &mut Job) -> Result<()> {
        let mut corrected = self.given.clone();
        for suspect in &self.suspects {
            let point = &mut corrected.lines[suspect.line].points[suspect.index];
            *if suspect.is_height { &mut point.z } else { &mut point.y } = suspect.suggested;
        }
        let table = Corrected {
            original: self.original.as_ref(),
            versions: Versions::Chines([&self.given, &corrected]),
            plain: Document::Table(report::lines(&corrected)),
            options: self.options.clone(),
        };
        let is_corrected = self.settings.developing.fair && !self.suspects.is_empty();
        match (&self.settings.corrected, first) {
            (Some(path), _) => table.write(path, job),
            (None, Some(first)) if is_corrected && self.original.is_some() => {
                table.write_beside(first, job)
            }
            _ => Ok(()),
        }
    }
}

impl Outcome for Panels {
    fn json(&self) -> Value {
        report::json(self)
    }

    fn items(&self) -> Vec<Item> {
        self.items_in(UnitSystem::Metric)
    }

    fn items_in(&self, system: UnitSystem) -> Vec<Item> {
        report::items(self, system)
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let hull = if self.settings.mirror { &self.hull.whole() } else { &self.hull };
        job.write(path, &Document::Model(hull.model().clone()), &self.options)
    }

    fn write_all(&self, paths: &[PathBuf], job: &mut Job) -> Result<()> {
        paths.iter().try_for_each(|path| self.write(path, job))?;
        self.write_corrected(paths.first(), job)?;
        if let Some(path) = &self.settings.lines {
            let chines = self.development.chines();
            let transom = chines.transom.or(chines.transom_rake).or(chines.transom_radius);
            if transom.is_some() || chines.stem_shape != StemShape::Natural {
                job.notes.warn(format!("{} holds the lines alone, without the transom's cut or the choice of stem; make plates from `-o NAME.igs`, or keep those settings in a project", path.display()));
            }
            job.write(
                path,
                &Document::Table(report::lines(self.development.chines())),
                &self.options,
            )?;
        }
        if let Some(path) = &self.settings.table {
            job.write(
                path,
                &Document::Table(report::half_breadths(self, UnitSystem::Metric)),
                &self.options,
            )?;
        }
        Ok(())
    }
}

/// Floats the hull and one of straight sections at the drafts asked for, or else at the waterlines.
fn compare(
    development: &Development,
    hull: &Hull,
    asked: &[f64],
    waterlines: &[f64],
    notes: &mut Notes,
) -> Result<Vec<Comparison>> {
    let developed = Body::new(hull, notes)?;
    // The straight sections have no transom, which is no flaw of the user's hull.
    let unheeded = &mut Notes::new();
    let straight = Hull::new(development.with_straight_sections()?, hull.baseline())?;
    let straight = Body::new(&straight, unheeded)?;
    let (keel, deck) = developed.draft_range();
    let afloat = waterlines
        .iter()
        .map(|z| z - hull.baseline())
        .filter(|&draft| draft > keel + 0.01 * (deck - keel) && draft <= deck);
    let drafts = if asked.is_empty() { afloat.collect() } else { asked.to_vec() };
    let at = |draft| {
        Ok(Comparison {
            draft,
            developable: developed.hydrostatics(Waterplane::level(draft), SEA_WATER, notes)?,
            straight: straight.hydrostatics(Waterplane::level(draft), SEA_WATER, unheeded)?,
        })
    };
    drafts.into_iter().map(at).collect()
}

/// The x of the sheer's points, or round values if it has too many or too few to be stations.
fn given_stations(chines: &Chines, low: f64, high: f64) -> Vec<f64> {
    match sheer(chines).filter(|sheer| (5..=25).contains(&sheer.points.len())) {
        Some(sheer) => sheer.points.iter().map(|point| point.x).collect(),
        None => round_steps(low, high, 10.0).collect(),
    }
}
