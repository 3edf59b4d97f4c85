//! `hullform develop`: chine lines to developable panels.

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::develop::{DevelopedStation, Development, Panel};
use hullform_kernel::model::{Chines, Model};
use hullform_kernel::table::{Cell, Table};
use serde_json::json;

use super::sections::round_steps;
use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};
use crate::flags::{Input, Output};
use crate::job::Job;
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
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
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
    develop(&subject, &args.settings, args.output.as_deref(), args.table.as_deref(), job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    let (panels, table) = (folder.join("surfaces.igs"), folder.join("developable_offsets.csv"));
    develop(subject, settings, Some(&panels), Some(&table), job)
}

/// The panels, for a command that needs a hull and was given chine lines.
pub(crate) fn surfaces(subject: &Subject, job: &mut Job) -> Result<Model> {
    let development = Development::new(chines_of(subject)?, &mut job.notes)?;
    note_warp(&development, WARP_LIMIT, job);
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
    output: Option<&Path>,
    table: Option<&Path>,
    job: &mut Job,
) -> Result<()> {
    let mut chines = chines_of(subject)?.clone();
    chines.transom = settings.transom.or(chines.transom);
    let development = Development::new(&chines, &mut job.notes)
        .map_err(|error| Failure::from(error).in_file(&subject.path))?;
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

    let options = settings.format.write_options(subject.tolerance);
    if let Some(path) = output {
        let model =
            if settings.mirror { hull.whole().model().clone() } else { hull.model().clone() };
        job.write(path, &Document::Model(model), &options)?;
    }
    table.map_or(Ok(()), |path| job.write(path, &Document::Table(offsets), &options))
}

/// The x of the sheer's points, or round values if it has too many or too few to be stations.
fn given_stations(chines: &Chines, low: f64, high: f64) -> Vec<f64> {
    match chines.lines.last().filter(|sheer| (5..=25).contains(&sheer.points.len())) {
        Some(sheer) => sheer.points.iter().map(|point| point.x).collect(),
        None => round_steps(low, high, 10.0).collect(),
    }
}

fn note_warp(development: &Development, limit: f64, job: &mut Job) {
    for panel in development.panels().iter().filter(|panel| panel.max_warp.value > limit) {
        let stretch = |(from, to): (f64, f64)| format!("{from:.3} to {to:.3}");
        let stretches: Vec<String> =
            panel.warped_stretches(limit).into_iter().map(stretch).collect();
        job.notes.add(format!(
            "no developable surface fits the {} at x = {} m: the least warped has up to {:.1} degrees; `develop --adjust` moves the lines to ease it",
            panel.name,
            stretches.join(" and "),
            panel.max_warp.value
        ));
    }
    for panel in development.panels() {
        if let Some(tip) = panel.tip_warp.filter(|tip| tip.value > limit.max(panel.max_warp.value))
        {
            job.notes.add(format!(
                "the narrow tip of the {} twists by {:.0} degrees at x = {:.3} m, where its lines nearly meet; the panel's warp and bend radius leave the tip out",
                panel.name, tip.value, tip.at.x
            ));
        }
    }
}

fn report_panels(panels: &[Panel], limit: f64, job: &mut Job) {
    let headings = [
        "panel",
        "area (m2)",
        "warp (deg)",
        "at x (m)",
        "tightest radius (m)",
        "at x (m)",
        "z (m)",
    ];
    let mut table = Table::new("Panels of one side", headings);
    let mut rows = Vec::new();
    for panel in panels {
        let (area, warp, bend) = (panel.face.area(), panel.max_warp, panel.min_bend_radius);
        let mut row =
            vec![panel.name.as_str().into(), Cell::Number(area, 3), Cell::Number(warp.value, 2)];
        row.push(if warp.value < 0.005 { Cell::Empty } else { Cell::Number(warp.at.x, 3) });
        row.extend(bend.map_or(["flat".into(), Cell::Empty, Cell::Empty], |bend| {
            [bend.value, bend.at.x, bend.at.z].map(|value| Cell::Number(value, 3))
        }));
        table.rows.push(row);
        rows.push(json!({
            "name": panel.name,
            "area": area,
            "max_warp": warp.value,
            "max_warp_at": warp.at,
            "tip_warp": panel.tip_warp.map(|tip| tip.value),
            "min_bend_radius": bend.map(|bend| bend.value),
            "min_bend_radius_at": bend.map(|bend| bend.at),
            "warped": panel.warped_stretches(limit),
        }));
    }
    job.show(table);
    job.report(json!({ "panels": rows }));
}

/// Shows the girths and the half-breadths, and returns the table of the latter.
fn report_stations(stations: &[DevelopedStation], waterlines: &[f64], job: &mut Job) -> Table {
    let mut girths = Table::new(
        "Girths of one side",
        ["x (m)", "developable (m)", "straight (m)", "more by (mm)"],
    );
    let heights = waterlines.iter().map(|&z| Cell::Number(z, 4).to_string());
    let mut offsets = Table::new(
        "Half-breadths of the developable hull (m)",
        std::iter::once("x \\ z".to_owned()).chain(heights),
    );
    let mut rows = Vec::new();
    for DevelopedStation { x, girth, straight_girth, half_breadths, .. } in stations {
        let lengths = [x, girth, straight_girth].map(|&length| Cell::Number(length, 3));
        girths
            .rows
            .push([&lengths[..], &[Cell::Number((girth - straight_girth) * 1e3, 1)]].concat());
        let cells = std::iter::once(Some(*x)).chain(half_breadths.iter().copied());
        offsets.rows.push(
            cells.map(|value| value.map_or(Cell::Empty, |value| Cell::Number(value, 4))).collect(),
        );
        rows.push(json!({ "x": x, "girth": girth, "straight_girth": straight_girth, "half_breadths": half_breadths }));
    }
    job.show(girths);
    job.show(offsets.clone());
    job.report(json!({ "waterlines": waterlines, "stations": rows }));
    offsets
}
