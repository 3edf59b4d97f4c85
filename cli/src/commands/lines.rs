//! `hullform lines`: the classical lines plan.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use glam::{DVec2, dvec2};
use hullform_io::Document;
use hullform_kernel::plan::{Bow, LinesError, LinesOptions, LinesPlan};
use serde_json::json;

use super::sections::diagonal;
use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};
use crate::flags::{Input, Output};
use crate::job::Job;
use crate::subject::Subject;

type Parsed<T> = std::result::Result<T, String>;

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

/// Draw the lines plan: profile, half-breadth plan and body plan, with the principal dimensions
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullform lines hull.igs --draft 1.2 --stations 20 --sheet A1 -o lines.pdf"
)]
pub(crate) struct Args {
    /// The file to write: .svg, .pdf or .dxf; repeat it for several
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    #[command(flatten)]
    afloat: Afloat,
    /// The x of the two perpendiculars [default: the ends of the design waterline]
    #[arg(long, value_name = "X,X", value_parser = perpendiculars, allow_hyphen_values = true)]
    perpendiculars: Option<[f64; 2]>,
    /// Spaces between the perpendiculars, usually 10 or 20; the two at each end are halved
    #[arg(long, value_name = "N", default_value = "10", value_parser = values::count)]
    stations: usize,
    /// Waterlines at these heights above the baseline [default: about ten]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    waterlines: Vec<List>,
    /// Buttocks at these half-breadths [default: about four]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    buttocks: Vec<List>,
    /// A diagonal from Z above the baseline, falling at ANGLE degrees or else 45 [default: three]
    #[arg(long, value_name = "Z[,ANGLE]", value_parser = diagonal, allow_hyphen_values = true)]
    diagonal: Vec<(f64, f64)>,
    /// A4 to A0, letter, tabloid, ansi-c to ansi-e, or WxH [default: A3, or what the scale needs]
    #[arg(long, value_parser = paper)]
    sheet: Option<DVec2>,
    /// The scale on the sheet, such as 1:50 [default: the largest standard scale that fits]
    #[arg(long, value_name = "1:N", value_parser = ratio)]
    drawing_scale: Option<f64>,
    /// Which way round the plan is drawn
    #[arg(long, value_enum, default_value_t)]
    style: Style,
    /// The perpendicular that is station 0 [default: as the style has it]
    #[arg(long, value_enum, value_name = "END")]
    number_from: Option<End>,
    /// The name in the title block [default: the file's]
    #[arg(long)]
    title: Option<String>,
    /// The density of the water, in t/m³
    #[arg(long, default_value = "1.025", value_parser = values::density)]
    density: f64,
    #[command(flatten)]
    format: Output,
}

/// How the hull lies in the water.
#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct Afloat {
    /// The way that the bow points: +x or -x [default: from the hull's shape]
    #[arg(long, value_name = "DIRECTION", value_parser = values::bow, allow_hyphen_values = true)]
    pub(crate) bow: Option<Bow>,
    /// The design waterline's height above the baseline [default: about half the depth]
    #[arg(long, value_name = "LENGTH", value_parser = values::length, allow_hyphen_values = true)]
    pub(crate) draft: Option<f64>,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq)]
enum Style {
    /// Bow to the right, stations numbered from aft
    #[default]
    European,
    /// Bow to the left, stations numbered from forward
    American,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
enum End {
    Aft,
    Forward,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    draw(&subject, &args.settings, &args.output, job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    draw(
        subject,
        settings,
        &["lines.pdf", "lines.svg", "lines.dxf"].map(|name| folder.join(name)),
        job,
    )
}

fn draw(subject: &Subject, settings: &Settings, outputs: &[PathBuf], job: &mut Job) -> Result<()> {
    let hull = subject.hull(job)?;
    let tolerance = subject.curve_tolerance(hull.bounds().size())?;
    let plan = LinesPlan::new(hull, &settings.options(subject), tolerance, &mut job.notes);
    let LinesPlan { drawing, scale, particulars, .. } =
        plan.map_err(|error| explained(error).in_file(&subject.path))?;

    let bow = if particulars.bow == Bow::PositiveX { "+x" } else { "-x" };
    let ([aft, fore], sheet) = (particulars.perpendiculars, drawing.size * 1000.0);
    job.say(format!(
        "The lines are drawn at 1:{scale} on a sheet of {:.0} x {:.0} mm.",
        sheet.x, sheet.y
    ));
    let [aft_x, fore_x] = [aft, fore].map(|x| hullform_kernel::table::Cell::Number(x, 3));
    job.say(format!(
        "The bow points along {bow}, with AP at x = {aft_x} m and FP at x = {fore_x} m."
    ));
    job.show(particulars.table());
    job.report(json!({
        "scale": scale,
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
    }));
    for path in outputs {
        let mut sheet = drawing.clone();
        // CAD programs would show the white patches behind labels as boxes.
        if job.registry.writer(path)?.name() == "DXF" {
            sheet.layers.retain(|layer| layer.name != "MASK");
        }
        job.write(path, &Document::Drawings(vec![sheet]), &settings.format.write_options(None))?;
    }
    job.illustrate(drawing);
    Ok(())
}

fn explained(error: LinesError) -> Failure {
    let help = match error {
        LinesError::Draft { .. } => {
            "give another --draft, or say where the keel is with --baseline"
        }
        LinesError::Perpendiculars { .. } => "give --perpendiculars as x in the file",
        LinesError::Sheet { .. } => {
            "give a --sheet from A4 upward; WxH is in metres, or write 900mmx600mm"
        }
        LinesError::DoesNotFit { .. } => {
            "leave out --sheet or --drawing-scale, and it is chosen to suit the other"
        }
        LinesError::Count { .. } | LinesError::Value(..) => return Failure::usage(error),
        _ => return error.into(),
    };
    Failure::new(error).help(help)
}

impl Settings {
    fn options(&self, subject: &Subject) -> LinesOptions {
        let joined = |lists: &[List]| lists.iter().flat_map(|list| list.0.clone()).collect();
        let mut options = LinesOptions::default();
        options.name = self.title.clone().unwrap_or_else(|| subject.name());
        (options.bow, options.draft) = (self.afloat.bow, self.afloat.draft);
        options.density = self.density;
        options.perpendiculars = self.perpendiculars;
        options.stations = self.stations;
        options.waterlines = joined(&self.waterlines);
        options.buttocks = joined(&self.buttocks);
        options.diagonals.clone_from(&self.diagonal);
        (options.sheet, options.scale) = (self.sheet, self.drawing_scale);
        options.is_bow_left = self.style == Style::American;
        options.is_numbered_from_forward =
            self.number_from.map_or(options.is_bow_left, |end| end == End::Forward);
        options
    }
}

fn perpendiculars(text: &str) -> Parsed<[f64; 2]> {
    values::lengths(text)?
        .0
        .try_into()
        .map_err(|_| "give two values of x, such as 0,24.5".to_owned())
}

fn paper(text: &str) -> Parsed<DVec2> {
    if let Some((_, size)) = PAPERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(*size / 1000.0);
    }
    let names = || format!("give WxH, or one of {}", PAPERS.map(|(name, _)| name).join(", "));
    let (width, height) = text.split_once(['x', 'X']).ok_or_else(names)?;
    Ok(dvec2(values::positive_length(width)?, values::positive_length(height)?))
}

/// N of `1:N`, `1/N` or `N`.
fn ratio(text: &str) -> Parsed<f64> {
    let (drawn, real) = text.split_once([':', '/']).unwrap_or(("1", text));
    Ok(values::positive_number(real)? / values::positive_number(drawn)?)
}
