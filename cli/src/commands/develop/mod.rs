//! `hullform develop`: chine lines to developable panels.

mod report;

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::develop::{Development, faired};
use hullform_kernel::model::{Chines, Model};

use self::report::{
    compare_hydrostatics, note_warp, report_adjustment, report_panels, report_stations,
    table_of_lines,
};
use super::sections::round_steps;
use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};
use crate::flags::{Input, Output};
use crate::job::Job;
use crate::project;
use crate::subject::Subject;

/// The warp in degrees that sheet is taken to follow, as a rule of thumb.
const WARP_LIMIT: f64 = 6.0;

/// Make developable panels between chine lines, and report their warp and tightest bend
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullform develop launch.genforh -o panels.igs --table offsets.csv"
)]
pub(crate) struct Args {
    /// The file to write the panels to: .igs, .step, .obj or .stl
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write the developable table of offsets to this .csv file
    #[arg(long, value_name = "OUT")]
    table: Option<PathBuf>,
    /// Write the lines as developed, after any fairing and adjusting, to this .csv of line,x,y,z
    #[arg(long, value_name = "OUT")]
    lines: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// Fair the lines first, and point out their typos
    #[arg(long)]
    fair: bool,
    /// Move the lines by no more than this, to lessen the warp and ease the tightest bend
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length, allow_hyphen_values = true)]
    adjust: Option<f64>,
    /// Compare the hydrostatics with those of straight sections at these drafts [default: the waterlines]
    #[arg(long, value_name = "LIST", value_parser = values::lengths)]
    draft: Option<List>,
    /// Cut the hull with an upright transom at this x [default: where the lines end]
    #[arg(long, value_name = "X", value_parser = values::length, allow_hyphen_values = true)]
    transom: Option<f64>,
    /// Say where a panel is warped by more than this; the default is a rule of thumb
    #[arg(long, value_name = "DEGREES", default_value_t = WARP_LIMIT, value_parser = values::positive_number)]
    max_warp: f64,
    /// The stations of the tables [default: the file's own]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    x: Option<List>,
    /// The waterlines of the tables [default: the file's own, or about eight]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    z: Option<List>,
    /// Write both sides
    #[arg(long)]
    mirror: bool,
    #[command(flatten)]
    format: Output,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    develop(
        &subject,
        &args.settings,
        [&args.output, &args.table, &args.lines].map(Option::as_deref),
        job,
    )
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    let (panels, table) = (folder.join("surfaces.igs"), folder.join("developable_offsets.csv"));
    let lines =
        (settings.fair || settings.adjust.is_some()).then(|| folder.join("moved_lines.csv"));
    develop(subject, settings, [Some(&panels), Some(&table), lines.as_deref()], job)
}

/// The panels, for a command that needs a hull and was given chine lines.
pub(crate) fn surfaces(subject: &Subject, job: &mut Job) -> Result<Model> {
    let settings: Settings = project::settings(job.project(), "develop", None)?;
    // What `develop` would report of the adjustment is no result of the command that asks.
    let mut aside = Job::new();
    let development = settings.development(chines_of(subject)?, &mut aside)?;
    job.notes.append(aside.notes);
    note_warp(&development, settings.max_warp, job);
    Ok(development.model())
}

fn chines_of(subject: &Subject) -> Result<&Chines> {
    match &subject.document {
        Document::Chines(chines) => Ok(chines),
        other => Err(Failure::new(format!("it holds {}, not chine lines", other.kind()))
            .help("give a GENFORH file, a table of heights and half-breadths of named lines, or a CSV of line,x,y,z")
            .in_file(&subject.path)),
    }
}

fn develop(
    subject: &Subject,
    settings: &Settings,
    [output, table, lines]: [Option<&Path>; 3],
    job: &mut Job,
) -> Result<()> {
    let chines = chines_of(subject)?;
    let development =
        settings.development(chines, job).map_err(|failure| failure.in_file(&subject.path))?;
    let hull = subject.adopt(development.model())?;
    note_warp(&development, settings.max_warp, job);
    report_panels(development.panels(), settings.max_warp, job);

    let (min, max) = (hull.bounds().min, hull.bounds().max);
    let chosen = |flag: &Option<List>, own: &[f64]| {
        flag.clone().map(|list| list.0).or_else(|| Some(own.to_vec()).filter(|own| !own.is_empty()))
    };
    let places = chosen(&settings.x, &chines.stations)
        .unwrap_or_else(|| given_stations(development.chines(), min.x, max.x));
    let waterlines = chosen(&settings.z, &chines.waterlines)
        .unwrap_or_else(|| round_steps(min.z, max.z, 8.0).collect());
    let stations = development.stations(&places, &waterlines)?;
    let offsets = report_stations(&stations, &waterlines, job);

    compare_hydrostatics(&development, hull, settings.draft.as_ref(), &waterlines, job)?;

    let options = settings.format.write_options(subject.tolerance);
    if let Some(path) = output {
        let model =
            if settings.mirror { hull.whole().model().clone() } else { hull.model().clone() };
        job.write(path, &Document::Model(model), &options)?;
    }
    if let Some(path) = lines {
        job.write(path, &Document::Table(table_of_lines(&development)), &options)?;
    }
    table.map_or(Ok(()), |path| job.write(path, &Document::Table(offsets), &options))
}

impl Settings {
    fn development(&self, chines: &Chines, job: &mut Job) -> Result<Development> {
        let mut chines = chines.clone();
        chines.transom = self.transom.or(chines.transom);
        let faired = self.fair.then(|| faired(&chines, &mut job.notes)).transpose()?;
        let given = Development::new(faired.as_ref().unwrap_or(&chines), &mut job.notes)?;
        let Some(limit) = self.adjust else { return Ok(given) };
        let (adjusted, moved) = given.adjusted(limit)?;
        if moved == 0.0 {
            job.notes.add("no movement within the limit was found to help, so the lines were left as they are");
        }
        report_adjustment(given.panels(), adjusted.panels(), moved, job);
        Ok(adjusted)
    }
}

/// The x of the sheer's points, or round values if it has too many or too few to be stations.
fn given_stations(chines: &Chines, low: f64, high: f64) -> Vec<f64> {
    match chines.lines.last().filter(|sheer| (5..=25).contains(&sheer.points.len())) {
        Some(sheer) => sheer.points.iter().map(|point| point.x).collect(),
        None => round_steps(low, high, 10.0).collect(),
    }
}
