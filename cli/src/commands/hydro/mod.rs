//! `hullform hydro`: hydrostatic particulars, sectional areas and Bonjean curves.

mod classical;
mod plots;
mod tables;

use std::path::{Path, PathBuf};

use glam::DVec3;
use hullform_io::{Document, WriteOptions};
use hullform_kernel::hydro::{Body, HydroError, Hydrostatics, Loading, Waterplane};

use hullform_kernel::table::Cell;
use serde_json::json;

pub(crate) use self::plots::lever_curves;
pub(crate) use self::tables::optional;
use super::integrate::RuleName;
use crate::failure::{Failure, Result};
use crate::flags::Input;
use crate::flags::values::{self, List};
use crate::job::Job;
use crate::subject::Subject;

/// Displacement, centres, metacentres and coefficients at a list of drafts or displacements
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hullform hydro hull.igs --draft 1:6:0.5 -o curves.pdf\n  hullform hydro hull.igs --displacement 8600 --cog 70.3,0,7.5"
)]
pub(crate) struct Args {
    /// The file to write: .csv for the table, .svg or .pdf for the sheet of curves
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// Drafts above the baseline, half way along the hull [default: ten that suit it]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    draft: Option<List>,
    /// Find the drafts at which the hull displaces these tonnes
    #[arg(long, value_name = "LIST", value_parser = values::numbers, conflicts_with = "draft")]
    displacement: Option<List>,
    /// Let the hull trim and heel about this centre of gravity, with Z above the baseline
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    #[arg(requires = "displacement", conflicts_with_all = ["trim", "heel", "draft"])]
    cog: Option<DVec3>,
    /// A positive trim puts the end at greater x down
    #[arg(long, value_name = "DEGREES", default_value = "0", value_parser = values::number, allow_hyphen_values = true)]
    trim: f64,
    /// A positive heel puts the side at negative y down
    #[arg(long, value_name = "DEGREES", default_value = "0", value_parser = values::number, allow_hyphen_values = true)]
    heel: f64,
    /// The water's density in t/m³
    #[arg(long, default_value = "1.025", value_parser = values::density)]
    density: f64,
    /// Also give the sectional areas at each draft: the sectional area curves and Bonjean curves
    #[arg(long)]
    bonjean: bool,
    /// The number of stations for those, from end to end
    #[arg(long, value_name = "N", default_value = "21", value_parser = values::count)]
    stations: usize,
    /// For a table of offsets, also work the classical calculation on its own ordinates
    #[arg(long,  conflicts_with_all = ["displacement", "trim", "heel"])]
    rule: Option<RuleName>,
}

/// The areas under water at some stations.
struct Areas {
    xs: Vec<f64>,
    /// For each station, the area at each draft.
    rows: Vec<Vec<f64>>,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    float(&subject, &args.settings, args.output.as_slice(), args.settings.bonjean, job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    float(
        subject,
        settings,
        &["hydrostatics.csv", "hydrostatics.pdf"].map(|name| folder.join(name)),
        true,
        job,
    )
}

fn float(
    subject: &Subject,
    settings: &Settings,
    outputs: &[PathBuf],
    wants_areas: bool,
    job: &mut Job,
) -> Result<()> {
    let body = body(subject, job)?;
    let waterplanes = settings.waterplanes(subject, &body, job)?;
    let rows =
        body.table(&waterplanes, settings.density, &mut job.notes).map_err(
            |error| match error {
                HydroError::Dry { .. } => Failure::from(error).help(format!(
                    "drafts are measured from z = {}; --baseline moves that",
                    subject.baseline
                )),
                other => other.into(),
            },
        )?;
    job.report(json!({ "density": settings.density, "baseline": subject.baseline, "rows": rows }));
    tables::for_reading(&rows, settings.density).into_iter().for_each(|table| job.show(table));
    if let Some(rule) = settings.rule {
        classical::compare(subject, rule.into(), &rows, job)?;
    }
    let xs = stations(subject.hull(job)?.bounds(), settings.stations);
    let areas = wants_areas
        .then(|| body.section_areas(&xs, &waterplanes))
        .transpose()?
        .map(|rows| Areas { xs: xs.clone(), rows });
    if let Some(areas) = &areas {
        let stations =
            areas.xs.iter().zip(&areas.rows).map(|(x, areas)| json!({ "x": x, "areas": areas }));
        job.report(json!({ "stations": stations.collect::<Vec<_>>() }));
        job.show(tables::areas(areas, &rows));
    }
    for path in outputs {
        if is_table(path) {
            write_tables(path, &rows, areas.as_ref(), job)?;
        } else {
            let sheets = plots::sheets(subject, &body, settings, &rows, &xs)?;
            sheets.iter().for_each(|sheet| job.illustrate(sheet.clone()));
            job.write(path, &Document::Drawings(sheets), &WriteOptions::default())?;
        }
    }
    Ok(())
}

fn write_tables(
    path: &Path,
    rows: &[Hydrostatics],
    areas: Option<&Areas>,
    job: &mut Job,
) -> Result<()> {
    job.write(path, &Document::Table(tables::for_spreadsheets(rows)), &WriteOptions::default())?;
    let Some(areas) = areas else { return Ok(()) };
    let name = format!("{}-bonjean", path.file_stem().unwrap_or_default().display());
    let beside =
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default());
    job.write(&beside, &Document::Table(tables::areas(areas, rows)), &WriteOptions::default())
}

/// The hull ready to float, with a note if the baseline is not where drafts are likely meant from.
pub(crate) fn body(subject: &Subject, job: &mut Job) -> Result<Body> {
    let hull = subject.hull(job)?;
    let (keel, depth) = (hull.bounds().min.z, hull.bounds().extent().z);
    if subject.baseline == 0.0 && keel.abs() > 0.25 * depth {
        let keel = Cell::Number(keel, 4);
        job.notes.add_once(format!("drafts and heights are measured from z = 0, but the hull's lowest point is at z = {keel}; --baseline {keel} measures them from there"));
    }
    if hull.is_half() && matches!(subject.document, Document::Model(_)) {
        job.notes.add_once("the hull lies to one side of y = 0, so it was floated with its mirror image; --whole floats it alone");
    }
    Body::new(hull, &mut job.notes).map_err(|error| Failure::from(error).in_file(&subject.path))
}

pub(crate) fn is_table(path: &Path) -> bool {
    let is =
        |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    !["svg", "pdf", "dxf"].into_iter().any(is)
}

fn stations(bounds: hullform_kernel::Bounds, count: usize) -> Vec<f64> {
    let fraction = |index: usize| if count == 1 { 0.5 } else { index as f64 / (count - 1) as f64 };
    (0..count).map(|index| bounds.min.x + bounds.extent().x * fraction(index)).collect()
}

impl Settings {
    fn waterplanes(
        &self,
        subject: &Subject,
        body: &Body,
        job: &mut Job,
    ) -> Result<Vec<Waterplane>> {
        let &Self { trim, heel, density, .. } = self;
        if let Some(List(displacements)) = &self.displacement {
            let find = |&displacement: &f64| match self.cog {
                Some(centre) => {
                    body.float(Loading::new(displacement, centre, density), &mut job.notes)
                }
                None => body.sink(displacement, density, trim, heel),
            };
            return Ok(displacements.iter().map(find).collect::<std::result::Result<_, _>>()?);
        }
        let drafts = match (&self.draft, self.rule) {
            (Some(List(drafts)), _) => drafts.clone(),
            (None, Some(_)) => classical::drafts(subject, body)?,
            (None, None) => usual_drafts(body),
        };
        Ok(drafts.into_iter().map(|draft| Waterplane { draft, trim, heel }).collect())
    }
}

/// Ten evenly spaced, round drafts between the keel and the deck.
fn usual_drafts(body: &Body) -> Vec<f64> {
    let (keel, deck) = body.draft_range();
    // A dome or a fin may hang below the baseline, but drafts are wanted above it.
    let low = if keel < 0.0 && deck > -keel { 0.0 } else { keel };
    let decade = 10_f64.powf(((deck - low) / 10.5).log10().floor());
    let digits = [8.0, 7.5, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.5, 1.25]
        .into_iter()
        .find(|digits| digits * decade * 10.5 <= deck - low);
    let step = digits.unwrap_or(1.0) * decade;
    let first = (low / step + 0.5).ceil();
    (0..10).map(|index| values::tidied((first + f64::from(index)) * step, step)).collect()
}
