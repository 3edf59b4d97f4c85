//! `hullform plates`: the skin as flat plates, marked, judged and laid out for cutting.

mod cutting;
mod datums;
mod report;
mod seams;

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::shop::{self, Flattening, Part, Plate, PlateOptions, Plating, ShopError};

pub(super) use cutting::{Cutting, explained, size};
pub(super) use datums::DatumFlags;
use report::Limits;

use super::frames;
use crate::failure::{Failure, Result};
use crate::flags::{Input, values};
use crate::job::Job;
use crate::subject::Subject;

/// The strakes a side that `build` gives to doubly curved skin, unless it is told otherwise.
const USUAL_STRAKES: usize = 8;

/// Flatten the skin into plates to cut, and say whether each can be bent into place
///
/// Each face becomes a plate for each side, drawn 1:1 with its inside face up. Developable faces
/// unroll exactly; others are flattened at least strain.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hullform plates boat.csv --thickness 6mm --sheet 2440x1220mm --joint scarf --with-frames -o kit.dxf\n  hullform plates yacht.igs --strakes 8 --material aluminium --strain-map strain.svg -o plates.dxf"
)]
pub(crate) struct Args {
    /// A file to write, and more if repeated: .dxf, .svg, .pdf, or .csv for the outlines' coordinates
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    /// Also draw where the plates must stretch and shrink: .svg or .pdf
    #[arg(long, value_name = "FILE")]
    strain_map: Option<PathBuf>,
    /// Also write the table of plates: .csv
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// Make the plates of one side only
    #[arg(long)]
    one_side: bool,
    /// Line off a round-bilge hull into this many strakes a side
    #[arg(long, value_name = "N", value_parser = values::count)]
    strakes: Option<usize>,
    /// Cut the skin along the curves in this file: IGES, DXF, or a `line,x,y,z` table in metres
    #[arg(long, value_name = "FILE")]
    seams: Option<PathBuf>,
    /// Flatten so that forming only stretches the plates, for wheeling
    #[arg(long)]
    stretch_only: bool,
    /// Flatten at least strain, even if mating edges then differ in length
    #[arg(long, conflicts_with = "stretch_only")]
    free_edges: bool,
    /// The plates' thickness; they are developed at the middle of it
    #[arg(long, value_name = "LENGTH", value_parser = values::length)]
    thickness: Option<f64>,
    /// The hull is drawn to the inside of its plates, as metal hulls are
    #[arg(long)]
    moulded: bool,
    /// Leave this much spare all round each plate, and mark the finished edge
    #[arg(long, value_name = "LENGTH", value_parser = values::length)]
    margin: Option<f64>,
    /// Leave out the plates whose names begin with these words
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    omit: Vec<String>,
    /// Lay out a frame for each station among the plates, inside their thickness
    #[arg(long)]
    with_frames: bool,
    #[command(flatten)]
    datums: DatumFlags,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    frames: frames::Shape,
    #[command(flatten)]
    cutting: Cutting,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let settings = &args.settings;
    settings.cutting.check_outputs(&args.output)?;
    let subject = Subject::load(&args.input, job)?;
    let options = settings.options(&subject, job)?;
    let plating = settings.flatten(&subject, &options, job)?;
    if let Some(failure) = plating.failures.first() {
        return Err(explained(failure.clone()).in_file(&subject.path));
    }
    let is_strake = |plate: &Plate| plate.part.name().starts_with("strake");
    if options.strakes.is_some_and(|count| count > 1) && !plating.plates.iter().any(is_strake) {
        job.notes.add("no strakes are made, since there is no doubly curved skin with a keel and a sheer to follow; --seams divides any plate");
    }
    let files = Files {
        cuts: &args.output,
        strain_map: args.strain_map.as_deref(),
        report: args.report.as_deref(),
    };
    settings.deliver(&subject, &options, plating, files, job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    let mut options = settings.options(subject, job)?;
    if options.strakes.is_none() && options.seams.is_empty() {
        options.strakes = Some(USUAL_STRAKES);
    }
    let plating = settings.flatten(subject, &options, job)?;
    for failure in &plating.failures {
        job.notes.add(format!("the plates are not complete: {failure}"));
    }
    if plating.plates.is_empty() {
        return Ok(());
    }
    let (strain_map, report) = (folder.join("plates-strain.svg"), folder.join("plates-report.csv"));
    let cuts = &Cutting::all_outputs(folder, "plates");
    settings.deliver(
        subject,
        &options,
        plating,
        Files { cuts, strain_map: Some(&strain_map), report: Some(&report) },
        job,
    )
}

struct Files<'a> {
    cuts: &'a [PathBuf],
    strain_map: Option<&'a Path>,
    report: Option<&'a Path>,
}

impl Settings {
    /// How far inside the drawn surface the frames lie.
    pub(super) fn plating(&self) -> f64 {
        self.thickness.filter(|_| !self.moulded).unwrap_or(0.0)
    }

    fn options(&self, subject: &Subject, job: &mut Job) -> Result<PlateOptions> {
        if self.frames.is_given() && !self.with_frames {
            return Err(Failure::usage("the flags that shape frames do nothing without frames")
                .help("add --with-frames"));
        }
        let mut options = PlateOptions::default();
        options.datums = self.datums.of(subject, job)?;
        options.tolerance = subject.tolerance;
        options.one_side = self.one_side;
        options.strakes = self.strakes;
        options.seams =
            self.seams.as_deref().map_or(Ok(Vec::new()), |path| seams::read(path, job))?;
        options.flattening = match (self.stretch_only, self.free_edges) {
            (true, _) => Flattening::StretchOnly,
            (_, true) => Flattening::LeastStrain,
            _ => Flattening::MatchedEdges,
        };
        options.thickness = self.thickness.unwrap_or(0.0);
        options.moulded = self.moulded;
        options.margin = self.margin.unwrap_or(0.0);
        options.omit.clone_from(&self.omit);
        Ok(options)
    }

    fn flatten(&self, subject: &Subject, options: &PlateOptions, job: &mut Job) -> Result<Plating> {
        let hull = subject.hull(job)?;
        shop::plates(hull, options, &mut job.notes)
            .map_err(|error| explained(error).in_file(&subject.path))
    }

    fn deliver(
        &self,
        subject: &Subject,
        options: &PlateOptions,
        plating: Plating,
        files: Files<'_>,
        job: &mut Job,
    ) -> Result<()> {
        if plating.plates.is_empty() {
            return Err(explained(ShopError::NoParts).in_file(&subject.path));
        }
        let table = self.limits.report(&plating, options, subject.hull(job)?, job);
        let strain_map = plating.strain_map();
        if let Some(path) = files.report {
            self.cutting.write(path, Document::Table(table), job)?;
        }
        if let Some(path) = files.strain_map {
            self.cutting.write(path, Document::Drawings(vec![strain_map.clone()]), job)?;
        }
        job.illustrate(strain_map);
        let mut parts: Vec<Part> = plating.plates.into_iter().map(|plate| plate.part).collect();
        if self.with_frames {
            parts.extend(self.frames.make(subject, options.datums.clone(), self.plating(), job)?);
        }
        let title = format!(
            "{}: {}",
            subject.name(),
            if self.with_frames { "plates and frames" } else { "plates" }
        );
        self.cutting.cut(&parts, &title, options.thickness, files.cuts, job)
    }
}
