//! Displacement, centres, metacentres and coefficients, with sectional areas and Bonjean curves.

mod classical;
mod plots;
mod tables;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glam::DVec3;
use hullform_io::{Document, WriteOptions};
use hullform_kernel::drawing::Drawing;
use hullform_kernel::hydro::{Body, Classical, HydroError, Hydrostatics, Loading, Waterplane};
use hullform_kernel::quadrature::Rule;
use hullform_kernel::{Notes, Unit, UnitSystem};
use serde_json::{Value, json};

use crate::outcome::merged;
use crate::output::is_for_charts;
use crate::settings::{Settings as _, choice, one, paths, settings, switch, values};
use crate::spacing::{end_to_end, tidied};
use crate::{Boat, Error, Item, Job, Outcome, Result};

settings! {
    /// The drafts or the displacements, and how the hull lies.
    pub struct Settings {
        /// Drafts above the baseline, half way along the hull [default: ten that suit it]
        draft: Vec<f64> => one("LIST", values::lengths),
        /// Find the drafts at which the hull displaces these tonnes, or such as 250kg, 550lb or 12LT
        displacement: Vec<f64> => one("LIST", values::masses).conflicts(&["draft"]),
        /// Let the hull trim and heel about this centre of gravity, with Z above the baseline
        cog: Option<DVec3> =>
            one("X,Y,Z", values::point).requires(&["displacement"]).conflicts(&["trim", "heel", "draft"]),
        /// A positive trim puts the end at greater x down [default: 0]
        trim: f64 => one("DEGREES", values::number),
        /// A positive heel puts the side at negative y down [default: 0]
        heel: f64 => one("DEGREES", values::number),
        /// The water's density in t/m³ [default: 1.025]
        density: f64 = values::SEA_WATER => one("DENSITY", values::density),
        /// Also give the sectional areas at each draft: the sectional area curves and Bonjean curves
        bonjean: bool => switch(),
        /// The number of stations for those, from end to end [default: 21]
        stations: usize = 21 => one("N", values::count),
        /// For a table of offsets, also work the classical calculation on its own ordinates
        rule: Option<Rule> => choice("RULE", values::RULES).conflicts(&["displacement", "trim", "heel"]),
        /// Also draw every curve on one sheet, each with its own scale: .pdf, .svg or .dxf
        curves_of_form: Vec<PathBuf> => paths("FILE"),
        /// The units of the tables and the curves; a bare number that you give is still metres or tonnes [default: metric]
        unit_system: UnitSystem => choice("SYSTEM", values::UNIT_SYSTEMS),
    }
}

/// A hull's hydrostatics.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Afloat {
    /// The water's density.
    pub density: f64,
    /// The height from which drafts are measured.
    pub baseline: f64,
    /// One for each draft or displacement.
    pub rows: Vec<Hydrostatics>,
    /// The x of the stations for sectional areas.
    pub xs: Vec<f64>,
    /// With `bonjean`: for each of those stations, the area under water in each row.
    pub areas: Option<Vec<Vec<f64>>>,
    /// With `rule`: that rule, and the classical calculation for each row.
    pub classical: Option<(Rule, Vec<Classical>)>,
    name: String,
    unit_system: UnitSystem,
    body: Arc<Body>,
    /// Where the curves of form are to be written.
    curves_of_form: Vec<PathBuf>,
    /// They take many more waterplanes than the rows do, so they are made when first wanted.
    sheets: OnceLock<plots::Sheets>,
}

/// Floats the hull.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Afloat> {
    settings.check()?;
    let (notes, baseline, density) = (&mut job.notes, boat.source.input.baseline, settings.density);
    let body = boat.body(notes)?;
    let waterplanes = settings.waterplanes(boat, body, notes)?;
    let rows = body.table(&waterplanes, density, notes).map_err(|error| match error {
        HydroError::Dry { .. } => Error::from(error)
            .help(format!("drafts are measured from z = {baseline}; --baseline moves that")),
        other => other.into(),
    })?;
    let (top, depth) = (body.bounds().max.z - baseline, body.bounds().extent().z);
    if let Some(draft) = settings.draft.iter().find(|&&draft| draft > top + 10.0 * depth) {
        notes.warn(format!("a draft of {draft} m is far above the hull, which is {depth:.3} m deep; a bare number is in metres"));
    }
    let classical = match settings.rule {
        Some(rule) => Some((rule, classical::work(&boat.source, rule, &rows, notes)?)),
        None => None,
    };
    let xs = end_to_end([body.bounds().min.x, body.bounds().max.x], settings.stations);
    let areas = settings.bonjean.then(|| body.section_areas(&xs, &waterplanes)).transpose()?;
    let (name, body, sheets) = (boat.name(), body.clone(), OnceLock::new());
    let (unit_system, curves_of_form) = (settings.unit_system, settings.curves_of_form.clone());
    Ok(Afloat {
        density,
        baseline,
        rows,
        xs,
        areas,
        classical,
        name,
        unit_system,
        body,
        curves_of_form,
        sheets,
    })
}

impl Outcome for Afloat {
    fn json(&self) -> Value {
        let classical = self.classical.as_ref().map(|(_, results)| json!({ "classical": results }));
        let stations = self.areas.as_ref().map(|areas| {
            let stations =
                self.xs.iter().zip(areas).map(|(x, areas)| json!({ "x": x, "areas": areas }));
            json!({ "stations": stations.collect::<Vec<_>>() })
        });
        let rows = json!({ "density": self.density, "baseline": self.baseline, "rows": self.rows });
        merged([rows].into_iter().chain(classical).chain(stations))
    }

    fn items(&self) -> Vec<Item> {
        let system = self.unit_system;
        let mut tables = tables::for_reading(&self.rows, self.density, system);
        if let Some((rule, results)) = &self.classical {
            let pairs = results.iter().zip(&self.rows);
            tables.extend(
                pairs.map(|(result, row)| classical::comparison(result, row, *rule, system)),
            );
            if let [only] = &results[..] {
                tables.push(system.table(classical::working(only)));
            }
        }
        tables.extend(self.areas.as_ref().map(|areas| tables::areas(self, areas)));
        tables.into_iter().map(Item::from).collect()
    }

    fn figures(&self) -> Result<Vec<Drawing>> {
        let plots::Sheets { charts, curves_of_form } = self.sheets()?;
        Ok(charts.iter().chain([curves_of_form]).cloned().collect())
    }

    /// The sheets of curves, or the table. Any sectional areas go beside that, as `NAME-bonjean`.
    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let options = WriteOptions::default();
        if is_for_charts(path) {
            return job.write(path, &Document::Drawings(self.sheets()?.charts.to_vec()), &options);
        }
        let table = tables::for_spreadsheets(&self.rows, self.unit_system);
        job.write(path, &Document::Table(table), &options)?;
        let Some(areas) = &self.areas else { return Ok(()) };
        let name = format!("{}-bonjean", path.file_stem().unwrap_or_default().display());
        let beside =
            path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default());
        job.write(&beside, &Document::Table(tables::areas(self, areas)), &options)
    }

    fn write_all(&self, paths: &[PathBuf], job: &mut Job) -> Result<()> {
        paths.iter().try_for_each(|path| self.write(path, job))?;
        self.curves_of_form.iter().try_for_each(|path| {
            let sheet = Document::Drawings(vec![self.sheets()?.curves_of_form.clone()]);
            job.write(path, &sheet, &WriteOptions::default())
        })
    }
}

impl Afloat {
    fn sheets(&self) -> Result<&plots::Sheets> {
        if let Some(sheets) = self.sheets.get() {
            return Ok(sheets);
        }
        let sheets = plots::sheets(self)?;
        Ok(self.sheets.get_or_init(|| sheets))
    }
}

impl Settings {
    fn waterplanes(&self, boat: &Boat, body: &Body, notes: &mut Notes) -> Result<Vec<Waterplane>> {
        let &Self { trim, heel, density, .. } = self;
        if !self.displacement.is_empty() {
            let find = |&displacement: &f64| match self.cog {
                Some(centre) => Ok(body.float(Loading::new(displacement, centre, density), notes)?),
                None => Ok(body.sink(displacement, density, trim, heel)?),
            };
            return self.displacement.iter().map(find).collect();
        }
        let drafts = match (&self.draft[..], self.rule) {
            ([], Some(_)) => classical::drafts(&boat.source, body)?,
            ([], None) => usual_drafts(body, self.unit_system),
            (drafts, _) => drafts.to_vec(),
        };
        Ok(drafts.into_iter().map(|draft| Waterplane { draft, trim, heel }).collect())
    }
}

/// Ten evenly spaced, round drafts between the keel and the deck.
fn usual_drafts(body: &Body, system: UnitSystem) -> Vec<f64> {
    let (keel, deck) = body.draft_range();
    // A dome or a fin may hang below the baseline, but drafts are wanted above it.
    let low = if keel < 0.0 && deck > -keel { 0.0 } else { keel };
    let step = draft_step((deck - low) / 10.5, system);
    let first = (low / step + 0.5).ceil();
    (0..10).map(|index| tidied((first + f64::from(index)) * step, step)).collect()
}

/// The longest round step that is no more than `most`: in metres, or in feet or inches.
fn draft_step(most: f64, system: UnitSystem) -> f64 {
    let (unit, digits): (_, &[f64]) = match system {
        UnitSystem::Metric => (Unit::Metre, &[8.0, 7.5, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.5, 1.25]),
        _ if most < Unit::Foot.metres() => (Unit::Inch, &[9.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.5]),
        _ => (Unit::Foot, &[8.0, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.5]),
    };
    let decade = unit.metres() * 10_f64.powf((most / unit.metres()).log10().floor());
    digits.iter().find(|&digits| digits * decade <= most).unwrap_or(&1.0) * decade
}
