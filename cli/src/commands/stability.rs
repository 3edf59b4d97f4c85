//! `hullform stability`: curves of righting levers.

use std::path::PathBuf;

use glam::{DVec3, dvec3};
use hullform_io::{Document, WriteOptions};

use hullform_kernel::hydro::{Body, Lever, Loading, Stability, Trim, Waterplane};

use hullform_kernel::limits;
use hullform_kernel::table::{Cell, Table};
use rayon::prelude::*;
use serde_json::json;

use super::hydro::{self, optional};
use crate::failure::{Failure, Result};
use crate::flags::Input;
use crate::flags::values::{self, List};
use crate::job::Job;
use crate::subject::Subject;

/// Righting levers (GZ and KN) against heel, with GM, the greatest lever and the areas under the curve
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullform stability hull.igs --displacement 8600 --cog 70.3,0,7.5 -o gz.svg"
)]
pub(crate) struct Args {
    /// The file to write: .csv for the levers, .svg or .pdf for their curves
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Displacements in tonnes
    #[arg(long, value_name = "LIST", value_parser = values::numbers, required = true)]
    displacement: List,
    /// The centre of gravity, with Z above the baseline [default: on the baseline, under the level
    /// hull's centre of buoyancy, which gives the cross curves]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    cog: Option<DVec3>,
    /// Heels in degrees; a positive one puts the side at negative y down
    #[arg(long, value_name = "LIST", default_value = "0:180:5", value_parser = values::numbers, allow_hyphen_values = true)]
    heel: List,
    /// Hold the trim at this angle; a positive one puts the end at greater x down [default: free]
    #[arg(long, value_name = "DEGREES", value_parser = values::number, allow_hyphen_values = true)]
    trim: Option<f64>,
    /// The water's density in t/m³
    #[arg(long, default_value = "1.025", value_parser = values::density)]
    density: f64,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let count = args.displacement.0.len() * args.heel.0.len();
    if count > limits::LIST_LENGTH {
        return Err(Failure::usage(format!(
            "{count} levers are more than the limit of {}",
            limits::LIST_LENGTH
        ))
        .help("list fewer displacements or heels"));
    }
    let subject = Subject::load(&args.input, job)?;
    let body = hydro::body(&subject, job)?;
    let trim = args.trim.map_or(Trim::Free, Trim::Fixed);
    let curve = |&displacement: &f64| -> Result<Stability> {
        let centre =
            args.cog.map_or_else(|| under_buoyancy(&body, displacement, args.density), Ok)?;
        Ok(body.stability(Loading::new(displacement, centre, args.density), &args.heel.0, trim)?)
    };
    let curves: Vec<_> = args.displacement.0.par_iter().with_max_len(1).map(curve).collect();
    let curves = curves.into_iter().collect::<Result<Vec<_>>>()?;
    // For the notes on flaws that lie under water.
    let uprights: Vec<Waterplane> = curves.iter().map(|curve| curve.upright).collect();
    body.table(&uprights, args.density, &mut job.notes)?;
    if args.cog.is_none() {
        job.notes.add("with no --cog the centre of gravity is on the baseline, so GZ is KN");
    }
    if curves.iter().any(|curve| curve.deck_edge_heel.is_some()) {
        job.notes.add("the open deck's edge goes under; beyond that heel the hull is taken as decked and watertight");
    }

    job.report(json!({ "density": args.density, "curves": curves }));
    let levers = levers(&curves);
    job.show(summary(&curves));
    job.show(levers.clone());
    let Some(path) = &args.output else { return Ok(()) };
    let document = if hydro::is_table(path) {
        Document::Table(levers)
    } else {
        Document::Drawings(vec![hydro::lever_curves(&subject.name(), &curves)])
    };
    job.write(path, &document, &WriteOptions::default())
}

/// The point of the baseline that leaves the hull level at this displacement.
fn under_buoyancy(body: &Body, displacement: f64, density: f64) -> Result<DVec3> {
    let level = body.sink(displacement, density, 0.0, 0.0)?;
    let afloat = body.hydrostatics(level, density, &mut hullform_kernel::Notes::new())?;
    Ok(dvec3(afloat.lcb, afloat.tcb, 0.0))
}

fn summary(curves: &[Stability]) -> Table {
    let area = |curve: &Stability, range: (f64, f64)| {
        optional(
            curve
                .areas
                .iter()
                .find(|area| (area.from.abs(), area.to.abs()) == range)
                .map(|area| area.area),
            4,
        )
    };
    type Figure<'a> = (&'a str, &'a dyn Fn(&Stability) -> Cell);
    let figures: [Figure; 11] = [
        ("upright draft (m)", &|curve| Cell::Number(curve.upright.draft, 3)),
        ("upright trim (deg)", &|curve| Cell::Number(curve.upright.trim, 2)),
        ("GM (m)", &|curve| Cell::Number(curve.gm, 3)),
        ("greatest GZ (m)", &|curve| Cell::Number(curve.max_gz, 3)),
        ("  at heel (deg)", &|curve| Cell::Number(curve.max_gz_heel, 1)),
        ("stability vanishes at (deg)", &|curve| optional(curve.vanishing_heel, 1)),
        ("deck edge goes under at (deg)", &|curve| optional(curve.deck_edge_heel, 1)),
        ("area to 30 deg (m rad)", &|curve| area(curve, (0.0, 30.0))),
        ("area to 40 deg (m rad)", &|curve| area(curve, (0.0, 40.0))),
        ("area from 30 to 40 deg (m rad)", &|curve| area(curve, (30.0, 40.0))),
        ("area to vanishing (m rad)", &|curve| {
            area(curve, (0.0, curve.vanishing_heel.map_or(f64::NAN, f64::abs)))
        }),
    ];
    let headings = std::iter::once("displacement".to_owned())
        .chain(curves.iter().map(|curve| format!("{} t", curve.displacement)));
    let mut table = Table::new("Stability", headings);
    table.rows = figures
        .iter()
        .map(|(name, cell)| {
            std::iter::once((*name).into()).chain(curves.iter().map(cell)).collect()
        })
        .collect();
    table.rows.retain(|row| row[1..].iter().any(|cell| *cell != Cell::Empty));
    table
}

fn levers(curves: &[Stability]) -> Table {
    let mut table = Table::new(
        "Righting levers",
        ["displacement (t)", "heel (deg)", "GZ (m)", "KN (m)", "trim (deg)"],
    );
    for curve in curves {
        let row = |point: &Lever| {
            [
                (curve.displacement, 3),
                (point.heel, 1),
                (point.gz, 4),
                (point.kn, 4),
                (point.trim, 3),
            ]
        };
        table.rows.extend(curve.points.iter().map(|point| {
            row(point).map(|(value, decimals)| Cell::Number(value, decimals)).to_vec()
        }));
    }
    table
}
