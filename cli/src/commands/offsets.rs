//! `hullform offsets`: a table of offsets from any hull.

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::fair::OffsetPlanes;
use hullform_kernel::hull::Hull;
use hullform_kernel::model::{Notation, OffsetKind, Offsets, Station};
use hullform_kernel::{Notes, Tolerance, Unit};
use serde_json::{Value, json};

use super::sections::round_steps;
use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};
use crate::flags::{Input, Output};
use crate::job::Job;
use crate::subject::Subject;

/// Take a table of offsets off a hull: half-breadths, buttock heights, keel, knuckles and sheer
///
/// `hullform fair` reads the table back.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullform offsets hull.igs --stations 11 --eighths --plating 3/4in -o offsets.csv"
)]
pub(crate) struct Args {
    /// The file to write: .csv or .tsv
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// Stations at these x [default: a table's own, or about 25, closer at the ends]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    x: Vec<List>,
    /// This many stations, evenly spaced from end to end
    #[arg(long, value_name = "N", value_parser = values::count)]
    stations: Option<usize>,
    /// Waterlines at these z [default: a table's own, or about twelve]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    z: Vec<List>,
    /// Buttocks at these half-breadths [default: about five]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    y: Vec<List>,
    /// Measure to the inside of plating this thick
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length)]
    plating: Option<f64>,
    /// Write feet-inches-eighths, with + for a further sixteenth
    #[arg(long, conflicts_with = "output_units")]
    eighths: bool,
    #[command(flatten)]
    format: Output,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    measure(&subject, &args.settings, args.output.as_deref(), job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    measure(subject, settings, Some(&folder.join("offsets.csv")), job)
}

fn measure(
    subject: &Subject,
    settings: &Settings,
    output: Option<&Path>,
    job: &mut Job,
) -> Result<()> {
    let hull = subject.hull(job)?;
    let size = hull.bounds().size();
    let own = if let Document::Offsets(offsets) = &subject.document { Some(offsets) } else { None };
    let notation = settings.notation(own, size);
    let tolerance = subject.tolerance.unwrap_or(Tolerance::for_curves(size).scaled(0.2));
    let planes = settings.planes(hull, own, notation, tolerance);
    let mut offsets = Offsets::measure(hull, &planes, tolerance, &mut job.notes)
        .map_err(|error| Failure::from(error).in_file(&subject.path))?;
    if offsets.stations.is_empty() {
        let extent = format!(
            "it spans x {:.3} to {:.3} m; check --x and --plating",
            hull.bounds().min.x,
            hull.bounds().max.x
        );
        return Err(Failure::new("none of the stations cuts the hull")
            .help(extent)
            .in_file(&subject.path));
    }
    offsets.notation = notation;
    job.show(offsets.table());
    job.report(json!({ "plating": planes.plating, "stations": offsets.stations.iter().map(station_json).collect::<Vec<_>>() }));
    output.map_or(Ok(()), |path| {
        job.write(path, &Document::Offsets(offsets), &settings.format.write_options(None))
    })
}

impl Settings {
    /// Decimals fine enough for 1 mm on a ship, and 0.1 mm on a boat.
    fn notation(&self, own: Option<&Offsets>, size: f64) -> Notation {
        let given = self.format.write_options(None).unit;
        if self.eighths
            || given.is_none() && own.is_some_and(|own| own.notation == Notation::Eighths)
        {
            return Notation::Eighths;
        }
        let unit = given.or(own.map(|own| own.notation.unit())).unwrap_or_default();
        Notation::Decimal(
            unit,
            (unit.metres() / (3e-5 * size).min(1e-3)).log10().ceil().clamp(0.0, 9.0) as u8,
        )
    }

    fn planes(
        &self,
        hull: &Hull,
        own: Option<&Offsets>,
        notation: Notation,
        tolerance: Tolerance,
    ) -> OffsetPlanes {
        let (min, max) = (hull.bounds().min, hull.bounds().max);
        let listed =
            |lists: &[List]| lists.iter().flat_map(|list| list.0.clone()).collect::<Vec<f64>>();
        // Round numbers are round in the table's unit.
        let unit = if matches!(notation.unit(), Unit::Foot | Unit::Inch) {
            Unit::Inch.metres() * 1.2
        } else {
            1.0
        };
        let round = |low: f64, high: f64, count: f64| {
            round_steps(low / unit, high / unit, count)
                .map(|value| value * unit)
                .collect::<Vec<f64>>()
        };
        let mut planes = OffsetPlanes::default();
        planes.plating = self.plating.unwrap_or(0.0);
        planes.stations = listed(&self.x);
        if let Some(count) = self.stations {
            let share =
                |index: usize| if count == 1 { 0.5 } else { index as f64 / (count - 1) as f64 };
            let [first, last] = ends(hull, tolerance);
            planes.stations.extend((0..count).map(|index| first + (last - first) * share(index)));
        }
        if planes.stations.is_empty() {
            planes.stations = own.map_or_else(
                || closer_at_ends(round(min.x, max.x, 20.0), ends(hull, tolerance)),
                |own| own.stations.iter().map(|station| station.x).collect(),
            );
        }
        planes.waterlines = listed(&self.z);
        if planes.waterlines.is_empty() {
            let offsets =
                own.iter().flat_map(|own| &own.stations).flat_map(|station| &station.offsets);
            planes.waterlines = offsets
                .filter(|offset| offset.kind == OffsetKind::Waterline)
                .map(|offset| offset.z)
                .collect();
        }
        if planes.waterlines.is_empty() {
            planes.waterlines = round(min.z, max.z, 12.0);
            // The bilge turns fastest low down.
            if let [first, second, ..] = planes.waterlines[..] {
                planes.waterlines.extend(
                    [first.midpoint(second), first - (second - first) / 2.0]
                        .into_iter()
                        .filter(|&z| z > min.z + 0.1 * (second - first)),
                );
            }
        }
        planes.buttocks = listed(&self.y).into_iter().map(f64::abs).collect();
        if planes.buttocks.is_empty() {
            planes.buttocks = round(0.0, max.y.max(-min.y), 5.0);
        }
        planes
    }
}

/// The stations with both ends of the hull, and half stations from the third to each end.
fn closer_at_ends(mut stations: Vec<f64>, [first, last]: [f64; 2]) -> Vec<f64> {
    if let [a, b, .., d] = stations[..] {
        let half = (b - a) / 2.0;
        let halves = [-2.0, -1.0, 1.0, 3.0]
            .into_iter()
            .flat_map(|steps| [a + steps * half, d - steps * half]);
        stations.extend(
            halves
                .map(|x| values::tidied(x, half))
                .filter(|&x| x > first + 0.3 * half && x < last - 0.3 * half),
        );
    }
    stations.extend([first, last]);
    stations
}

/// The first and last x at which the hull has a section: its very ends, unless it comes to a point.
fn ends(hull: &Hull, tolerance: Tolerance) -> [f64; 2] {
    let (first, last) = (hull.bounds().min.x, hull.bounds().max.x);
    let step = 10_f64.powf((2e-5 * (last - first)).log10().floor());
    let has_section = |&x: &f64| {
        let mut planes = OffsetPlanes::default();
        planes.stations.push(x);
        Offsets::measure(hull, &planes, tolerance, &mut Notes::new())
            .is_ok_and(|found| !found.stations.is_empty())
    };
    [(first, last), (last, first)].map(|(end, other)| {
        let mut places = [0.0, 2e-3, 1e-2]
            .into_iter()
            .map(|share| ((end + share * (other - end)) / step).round() * step);
        places.find(has_section).unwrap_or(end)
    })
}

fn station_json(station: &Station) -> Value {
    let of_kind = |kind: OffsetKind| -> Vec<Value> {
        station
            .offsets
            .iter()
            .filter(|offset| offset.kind == kind)
            .map(|offset| json!({ "y": offset.y, "z": offset.z }))
            .collect()
    };
    json!({
        "x": station.x,
        "keel": of_kind(OffsetKind::Keel).first(),
        "sheer": of_kind(OffsetKind::Sheer).first(),
        "knuckles": of_kind(OffsetKind::Knuckle),
        "waterlines": of_kind(OffsetKind::Waterline),
        "buttocks": of_kind(OffsetKind::Buttock),
    })
}
