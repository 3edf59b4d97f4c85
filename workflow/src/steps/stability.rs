//! Righting levers (GZ and KN) against heel, with GM, the greatest lever and the areas under the curve.

use std::path::Path;

use glam::{DVec3, dvec2, dvec3};
use hullform_io::{Document, WriteOptions};
use hullform_kernel::drawing::Drawing;
use hullform_kernel::hydro::{Body, Lever, Loading, Stability, Trim, Waterplane};
use hullform_kernel::plan::Chart;
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{UnitSystem, limits};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::outcome::optional;
use crate::output::is_for_charts;
use crate::settings::{choice, one, settings, values};
use crate::{Boat, Error, Item, Job, Outcome, Result};

settings! {
    /// The loadings and the heels.
    pub struct Settings {
        /// Displacements in tonnes, or such as 250kg, 550lb or 12LT; at least one is needed
        displacement: Vec<f64> => one("LIST", values::masses),
        /// The centre of gravity, with Z above the baseline [default: on the baseline, under the level
        /// hull's centre of buoyancy, which gives the cross curves]
        cog: Option<DVec3> => one("X,Y,Z", values::point),
        /// Heels in degrees; a positive one puts the side at negative y down [default: 0:180:5]
        heel: Vec<f64> = (0..=180).step_by(5).map(f64::from).collect() => one("LIST", values::numbers),
        /// Hold the trim at this angle; a positive one puts the end at greater x down [default: free]
        trim: Option<f64> => one("DEGREES", values::number),
        /// The water's density in t/m³ [default: 1.025]
        density: f64 = values::SEA_WATER => one("DENSITY", values::density),
        /// The units of the tables and the curves; a bare number that you give is still metres or tonnes [default: metric]
        unit_system: UnitSystem => choice("SYSTEM", values::UNIT_SYSTEMS),
    }
}

/// A hull's curves of righting levers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curves {
    /// The water's density.
    pub density: f64,
    /// One for each displacement.
    pub curves: Vec<Stability>,
    name: String,
    unit_system: UnitSystem,
}

/// Heels the hull at each displacement.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Curves> {
    let count = settings.displacement.len() * settings.heel.len();
    if settings.displacement.is_empty() {
        return Err(
            Error::usage("no displacement was given").help("give --displacement, in tonnes")
        );
    } else if count > limits::LIST_LENGTH {
        let cause = format!("{count} levers are more than the limit of {}", limits::LIST_LENGTH);
        return Err(Error::usage(cause).help("list fewer displacements or heels"));
    }
    let (body, density) = (boat.body(&mut job.notes)?, settings.density);
    let trim = settings.trim.map_or(Trim::Free, Trim::Fixed);
    let curve = |&displacement: &f64| -> Result<Stability> {
        let centre =
            settings.cog.map_or_else(|| under_buoyancy(body, displacement, density), Ok)?;
        Ok(body.stability(Loading::new(displacement, centre, density), &settings.heel, trim)?)
    };
    let curves: Vec<_> = settings.displacement.par_iter().with_max_len(1).map(curve).collect();
    let curves = curves.into_iter().collect::<Result<Vec<_>>>()?;
    // For the notes on flaws that lie under water.
    let uprights: Vec<Waterplane> = curves.iter().map(|curve| curve.upright).collect();
    body.table(&uprights, density, &mut job.notes)?;
    if settings.cog.is_none() {
        job.notes.assumed("with no --cog the centre of gravity is on the baseline, so GZ is KN");
    }
    if curves.iter().any(|curve| curve.deck_edge_heel.is_some()) {
        job.notes.assumed("the open deck's edge or a cockpit's rim goes under; beyond that heel a cockpit is taken as flooded, and an open hull as decked and watertight");
    }

    Ok(Curves { density, curves, name: boat.name(), unit_system: settings.unit_system })
}

impl Outcome for Curves {
    fn json(&self) -> Value {
        json!({ "density": self.density, "curves": self.curves })
    }

    fn items(&self) -> Vec<Item> {
        vec![
            summary(&self.curves, self.unit_system).into(),
            levers(&self.curves, self.unit_system).into(),
        ]
    }

    fn figures(&self) -> Result<Vec<Drawing>> {
        Ok(vec![lever_curves(&self.name, &self.curves, self.unit_system)])
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let document = if is_for_charts(path) {
            Document::Drawings(self.figures()?)
        } else {
            Document::Table(levers(&self.curves, self.unit_system))
        };
        job.write(path, &document, &WriteOptions::default())
    }
}

/// The point of the baseline that leaves the hull level at this displacement.
fn under_buoyancy(body: &Body, displacement: f64, density: f64) -> Result<DVec3> {
    let level = body.sink(displacement, density, 0.0, 0.0)?;
    let afloat = body.hydrostatics(level, density, &mut hullform_kernel::Notes::new())?;
    Ok(dvec3(afloat.lcb, afloat.tcb, 0.0))
}

/// A curve's displacement, with its unit.
fn loading(curve: &Stability, system: UnitSystem) -> String {
    let (unit, factor) = system.unit("t");
    let mass = curve.displacement * factor;
    // A figure that was round in tonnes has endless decimals in pounds.
    let rounded = if factor == 1.0 { mass } else { format!("{mass:.5e}").parse().unwrap_or(mass) };
    format!("{rounded} {unit}")
}

fn summary(curves: &[Stability], system: UnitSystem) -> Table {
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
    let mut columns = Table::new("", figures.map(|(name, _)| name));
    columns.rows = curves.iter().map(|curve| figures.map(|(_, cell)| cell(curve)).into()).collect();
    let columns = system.table(columns);
    let headings = std::iter::once("displacement".to_owned())
        .chain(curves.iter().map(|curve| loading(curve, system)));
    let mut table = Table::new("Stability", headings);
    for (index, name) in columns.headings.into_iter().enumerate() {
        let cells = columns.rows.iter().map(|row| row[index].clone());
        table.rows.push(std::iter::once(name.into()).chain(cells).collect());
    }
    table.rows.retain(|row| row[1..].iter().any(|cell| *cell != Cell::Empty));
    table
}

fn levers(curves: &[Stability], system: UnitSystem) -> Table {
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
    system.table(table)
}

/// GZ and KN against heel and, for several displacements, the cross curves.
fn lever_curves(name: &str, curves: &[Stability], system: UnitSystem) -> Drawing {
    let against_heel = |title: &str, axis: &str, lever: fn(&Lever) -> f64| {
        curves.iter().fold(Chart::new(title, "heel (deg)", axis), |chart, curve| {
            let mut points: Vec<_> =
                curve.points.iter().map(|point| dvec2(point.heel, lever(point))).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            chart.line(&loading(curve, system), points)
        })
    };
    let peaks = curves
        .iter()
        .map(|curve| dvec2(curve.max_gz_heel, curve.max_gz * curve.max_gz_heel.signum()));
    let mut charts =
        vec![against_heel("Righting lever", "GZ (m)", |point| point.gz).rings("greatest", peaks)];
    if let [first, _, _, ..] = curves {
        let heels = first
            .points
            .iter()
            .enumerate()
            .filter(|(_, point)| point.heel != 0.0 && point.heel.abs() <= 90.0)
            .collect::<Vec<_>>();
        let shown = heels.iter().rev().step_by(heels.len().div_ceil(7).max(1)).rev();
        charts.push(shown.fold(
            Chart::new("Cross curves", "displacement (t)", "KN (m)"),
            |chart, &(index, point)| {
                chart.line(
                    &format!("{} deg", point.heel),
                    curves.iter().map(|curve| dvec2(curve.displacement, curve.points[index].kn)),
                )
            },
        ));
    } else {
        charts.push(against_heel("Lever about the keel", "KN (m)", |point| point.kn));
    }
    let charts: Vec<_> = charts.into_iter().map(|chart| chart.converted(system)).collect();
    Chart::sheet(&format!("{name}: stability"), &charts, 1)
}
