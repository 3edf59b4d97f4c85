//! `hullform fair`: offsets, section curves or a mesh to a fair surface.

mod grid;
mod report;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use glam::{DAffine3, DVec2, dvec3};
use hullform_io::Document;
use hullform_kernel::fair::{FairError, FairOptions, Fairing};
use hullform_kernel::hull::{Hull, Side};
use hullform_kernel::model::{Model, Offsets};
use hullform_kernel::nurbs::Curve;

use crate::failure::{Failure, Result};
use crate::flags::{Input, Output, values};
use crate::job::Job;
use crate::project;
use crate::subject::Subject;

/// Fit one fair surface to a table of offsets, section curves or a mesh, and find the typos
///
/// If there are suspects, the corrected table is written beside the surface.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hullform fair offsets.csv -o hull.igs\n  hullform fair bow.csv --method nubs --degree 2 --net 4x4 --at 4.2,0.7"
)]
pub(crate) struct Args {
    /// The file to write the surfaces to: .igs, .step, .obj or .stl
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write the corrected table to this .csv file [default: OUT_corrected.csv, if there are suspects]
    #[arg(long, value_name = "OUT")]
    table: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// How to make the surface
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Use the suspect at this station and height as it stands, or `all`; repeat it for several
    #[arg(long, value_name = "X,Z", value_parser = keep, allow_hyphen_values = true)]
    keep: Vec<Keep>,
    /// Above 1 for a smoother hull, below 1 for one closer to the offsets
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = smoothing)]
    smoothing: f64,
    /// The most control points along the hull and round the girth, such as 25x12
    #[arg(long, value_name = "NxM", value_parser = counts)]
    net: Option<[usize; 2]>,
    /// The draft at which the change in displacement is reported [default: half the depth]
    #[arg(long, value_name = "LENGTH", value_parser = values::length, allow_hyphen_values = true)]
    draft: Option<f64>,
    /// Leave the first and last stations open, as for a part of a hull
    #[arg(long)]
    open_ends: bool,
    /// Write both sides
    #[arg(long)]
    mirror: bool,
    #[command(flatten)]
    grid: grid::Settings,
    #[command(flatten)]
    format: Output,
}

#[derive(clap::ValueEnum, Clone, Copy, Default, PartialEq)]
enum Method {
    /// A robust, penalised fit to a whole hull
    #[default]
    Robust,
    /// Straight lines between the nodes of a full grid
    Bilinear,
    /// A least-squares B-spline y(x, z) over a full grid
    Nubs,
}

#[derive(Clone, Copy, PartialEq)]
enum Keep {
    All,
    At(DVec2),
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    let beside = args.output.as_ref().map(|output| {
        let mut name = output.file_stem().unwrap_or_default().to_owned();
        name.push("_corrected.csv");
        output.with_file_name(name)
    });
    let table = args
        .table
        .as_deref()
        .map(|path| (path, true))
        .or(beside.as_deref().map(|path| (path, false)));
    fair(&subject, &args.settings, args.output.as_deref(), table, job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    let (surfaces, table) = (folder.join("surfaces.igs"), folder.join("corrected_offsets.csv"));
    fair(subject, settings, Some(&surfaces), Some((&table, false)), job)
}

/// The faired surfaces, for a command that needs a hull and was given offsets or section curves.
pub(crate) fn surfaces(subject: &Subject, job: &mut Job) -> Result<Model> {
    let Some(fairing) = fairing(subject, job)? else {
        let settings = project::settings(job.project(), "fair", None)?;
        return grid::surface(&*offsets_of(subject, job)?, &settings, job);
    };
    let replaced = fairing.suspects.iter().filter(|suspect| !suspect.is_kept).count();
    if replaced > 0 {
        job.notes.add(format!(
            "replaced {replaced} suspect offset{} in fairing the table; `hullform fair` lists them",
            if replaced > 1 { "s" } else { "" }
        ));
    }
    Ok(fairing.model)
}

/// The whole result of fairing with the project's settings, unless those name a grid method.
/// `--tolerance` belongs to the command that asks, so that every command sees the same hull.
pub(crate) fn fairing(subject: &Subject, job: &mut Job) -> Result<Option<Fairing>> {
    let settings: Settings = project::settings(job.project(), "fair", None)?;
    settings.check()?;
    if settings.method != Method::Robust {
        return Ok(None);
    }
    let mut options = settings.options(subject);
    options.tolerance = None;
    let offsets = offsets_of(subject, job)?;
    fit(subject, &offsets, options, job).map(Some)
}

/// `table` is where the corrected table goes, and whether it is wanted even with nothing corrected.
fn fair(
    subject: &Subject,
    settings: &Settings,
    output: Option<&Path>,
    table: Option<(&Path, bool)>,
    job: &mut Job,
) -> Result<()> {
    settings.check()?;
    let offsets = offsets_of(subject, job)?;
    let model = if settings.method == Method::Robust {
        let fairing = fit(subject, &offsets, settings.options(subject), job)?;
        report::report(&offsets, &fairing, subject, settings.draft, job);
        let is_corrected = fairing.suspects.iter().any(|suspect| !suspect.is_kept);
        if let Some((path, _)) = table.filter(|&(_, is_wanted)| is_wanted || is_corrected) {
            job.write(
                path,
                &Document::Offsets(fairing.corrected),
                &settings.format.write_options(None),
            )?;
        }
        fairing.model
    } else {
        grid::surface(&offsets, settings, job).map_err(|failure| failure.in_file(&subject.path))?
    };
    let hull = subject.adopt(model)?;
    let Some(path) = output else { return Ok(()) };
    let model = if settings.mirror { hull.whole().model().clone() } else { hull.model().clone() };
    job.write(path, &Document::Model(model), &settings.format.write_options(None))
}

fn offsets_of<'a>(subject: &'a Subject, job: &mut Job) -> Result<Cow<'a, Offsets>> {
    let offsets = match &subject.document {
        Document::Offsets(offsets) => return Ok(Cow::Borrowed(offsets)),
        Document::Model(model) if model.faces.len() + model.meshes.len() > 0 => {
            let offsets = Offsets::from_hull(&Hull::new(model.clone(), subject.baseline)?);
            offsets.inspect(|offsets| {
                job.notes.add(format!(
                    "fitted to {} stations cut from the hull, without its deck",
                    offsets.stations.len()
                ))
            })
        }
        Document::Model(model) => {
            let curves: Vec<Curve> = model.curves.iter().map(|curve| curve.shape.clone()).collect();
            Offsets::from_curves(&curves, &mut job.notes)
        }
        other => {
            let failure = Failure::new(format!(
                "it holds {}, not offsets, section curves or a mesh",
                other.kind()
            ));
            return Err(failure
                .help("`hullform develop` makes panels of chine lines")
                .in_file(&subject.path));
        }
    };
    offsets.map(Cow::Owned).map_err(|error| explain(error).in_file(&subject.path))
}

fn fit(
    subject: &Subject,
    offsets: &Offsets,
    mut options: FairOptions,
    job: &mut Job,
) -> Result<Fairing> {
    options.find_typos = matches!(subject.document, Document::Offsets(_));
    let mut fairing = Fairing::new(offsets, &options, &mut job.notes)
        .map_err(|error| explain(error).in_file(&subject.path))?;
    if let Document::Model(model) = &subject.document {
        if model.bounds().is_some_and(|bounds| Side::of(bounds) == Side::Negative) {
            fairing.model = fairing.model.transformed(DAffine3::from_scale(dvec3(1.0, -1.0, 1.0)));
        }
        fairing.model.unit = model.unit;
    }
    Ok(fairing)
}

fn explain(error: FairError) -> Failure {
    let help = match error {
        FairError::NotStations { .. } => {
            "give section curves in place in 3D; if the hull lies along another axis, turn it with --axes, as in --axes zxy"
        }
        FairError::Proportions { .. } => {
            "check that all lengths are in one unit, and the station and waterline spacings"
        }
        FairError::NoSolution => {
            "check the order and the signs of the offsets, or raise --smoothing"
        }
        FairError::NotRectangular { .. } => {
            "pick out a full block with --cells, write 0 in the blank cells, or use --method robust"
        }
        FairError::NetUnsuited { .. } => {
            "--net must exceed --degree, and be no larger than the grid"
        }
        _ => return error.into(),
    };
    Failure::from(error).help(help)
}

impl Settings {
    fn options(&self, subject: &Subject) -> FairOptions {
        let mut options = FairOptions::default();
        options.tolerance = subject.tolerance;
        options.largest_net = self.net;
        options.smoothing = self.smoothing;
        options.close_ends = !self.open_ends;
        for keep in &self.keep {
            match keep {
                Keep::All => options.keep_all = true,
                Keep::At(at) => options.keep.push(*at),
            }
        }
        options
    }

    /// Refuses flags that the method would ignore.
    fn check(&self) -> Result<()> {
        let has_robust_flags =
            !self.keep.is_empty() || self.smoothing != 1.0 || self.draft.is_some();
        match self.method {
            Method::Robust if self.grid.shapes_a_spline() || self.grid.has_places() => {
                Err(Failure::usage(
                    "--degree, --x-knots, --z-knots and --at belong to the grid methods",
                )
                .help("add --method nubs"))
            }
            Method::Bilinear if self.grid.shapes_a_spline() || self.net.is_some() => {
                Err(Failure::usage("a bilinear surface has no degree, net or knots to choose")
                    .help("use --method nubs"))
            }
            Method::Bilinear | Method::Nubs if has_robust_flags => {
                Err(Failure::usage("--keep, --smoothing and --draft belong to the robust method")
                    .help("leave out --method"))
            }
            _ => Ok(()),
        }
    }
}

fn keep(text: &str) -> std::result::Result<Keep, String> {
    if text.eq_ignore_ascii_case("all") { Ok(Keep::All) } else { place(text).map(Keep::At) }
}

fn place(text: &str) -> std::result::Result<DVec2, String> {
    let (x, z) = text.split_once(',').ok_or("give the station's x and the height, as in 19.2,6")?;
    Ok(DVec2::new(values::length(x)?, values::length(z)?))
}

fn smoothing(text: &str) -> std::result::Result<f64, String> {
    Some(values::number(text)?)
        .filter(|factor| (1e-3..=1e3).contains(factor))
        .ok_or_else(|| "it must be from 0.001 to 1000".to_owned())
}

/// Two counts, or one for both directions.
fn counts(text: &str) -> std::result::Result<[usize; 2], String> {
    let (first, second) = text.split_once(['x', 'X', ',']).unwrap_or((text, text));
    Ok([values::count(first.trim())?, values::count(second.trim())?])
}
