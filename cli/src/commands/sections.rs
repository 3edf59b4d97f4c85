//! `hullform sections`: stations, waterlines, buttocks and diagonals as fair curves.

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::hull::{Hull, Plane, Section, Side};
use hullform_kernel::model::{Colour, Label, Model, Object};
use hullform_kernel::nurbs::Curve;
use hullform_kernel::table::{Cell, Table};
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};
use crate::flags::{Input, Output};
use crate::job::Job;
use crate::subject::Subject;

/// Cut stations, waterlines, buttocks and diagonals, as fair B-splines in place in 3D
///
/// With no planes named, it cuts 21 stations and about ten waterlines and five buttocks.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullform sections hull.igs --stations 21 --z 0.5:3:0.5 --tolerance 1mm -o lines.dxf"
)]
pub(crate) struct Args {
    /// The file to write: .igs, .dxf, .step or .obj
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// Stations at these x
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    x: Vec<List>,
    /// Buttocks at these y
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    y: Vec<List>,
    /// Waterlines at these z
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    z: Vec<List>,
    /// This many stations, each in the middle of an equal share of the hull's length
    #[arg(long, value_name = "N", value_parser = values::count)]
    stations: Option<usize>,
    /// A diagonal from the centreplane at height Z, falling outboard at ANGLE degrees [default: 45]
    #[arg(long, value_name = "Z[,ANGLE]", value_parser = diagonal, allow_hyphen_values = true)]
    diagonal: Vec<(f64, f64)>,
    /// Complete a half hull before cutting it
    #[arg(long)]
    mirror: bool,
    #[command(flatten)]
    format: Output,
}

/// A plane as the user named it.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Station(f64),
    Buttock(f64),
    Waterline(f64),
    Diagonal { z: f64, degrees: f64 },
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    cut(&subject, &args.settings, args.output.as_slice(), job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    cut(subject, settings, &["sections.igs", "sections.dxf"].map(|name| folder.join(name)), job)
}

fn cut(subject: &Subject, settings: &Settings, outputs: &[PathBuf], job: &mut Job) -> Result<()> {
    let given = subject.hull(job)?;
    let whole = settings.mirror.then(|| given.whole());
    let hull = whole.as_ref().unwrap_or(given);
    let tolerance = subject.curve_tolerance(hull.bounds().size())?;
    let cuts = settings.cuts(hull);
    let planes: Vec<Plane> = cuts.iter().map(|cut| cut.plane(hull)).collect();
    let mut sections = hull.sections(&planes, tolerance)?;
    if sections.iter().all(|section| section.curves.is_empty()) {
        let (min, max) = (hull.bounds().min, hull.bounds().max);
        let extent = format!(
            "it spans x {:.3} to {:.3}, y {:.3} to {:.3} and z {:.3} to {:.3} m",
            min.x, max.x, min.y, max.y, min.z, max.z
        );
        return Err(Failure::new("none of the planes cuts the hull")
            .help(extent)
            .in_file(&subject.path));
    }
    if !hull.model().meshes.is_empty() {
        job.notes.add("the sections of a mesh follow its facets; `hullform fair` makes a fair surface of it first");
    }

    let mut model = Model::new();
    model.unit = hull.model().unit;
    let mut table = Table::new("Sections", ["section", "pieces", "control points", "length (m)"]);
    let mut rows = Vec::new();
    for (cut, Section { curves, .. }) in cuts.iter().zip(&mut sections) {
        let label = cut.label();
        if curves.is_empty() {
            job.notes.add(format!("{} misses the hull", label.name));
        }
        let points: usize = curves.iter().map(|curve| curve.points().len()).sum();
        let length = curves.iter().map(Curve::length).fold(0.0, |sum, length| sum + length);
        let counts = [curves.len(), points].map(|count| Cell::Number(count as f64, 0));
        table.rows.push(
            [&[label.name.as_str().into()], &counts[..], &[Cell::Number(length, 3)]].concat(),
        );
        rows.push(json!({ "name": label.name, "layer": label.layer, "pieces": curves.len(), "control_points": points, "length": length }));
        model.curves.extend(curves.drain(..).map(|shape| Object { shape, label: label.clone() }));
    }
    job.show(table);
    job.report(json!({ "tolerance": tolerance.metres(), "sections": rows }));
    let (document, options) =
        (Document::Model(model), settings.format.write_options(Some(tolerance)));
    outputs.iter().try_for_each(|path| job.write(path, &document, &options))
}

impl Settings {
    fn cuts(&self, hull: &Hull) -> Vec<Cut> {
        let each = |lists: &[List], cut: fn(f64) -> Cut| {
            lists.iter().flat_map(|list| &list.0).map(|&at| cut(at)).collect::<Vec<_>>()
        };
        let mut cuts = each(&self.x, Cut::Station);
        cuts.extend(
            self.stations
                .into_iter()
                .flat_map(|count| even_stations(hull, count))
                .map(Cut::Station),
        );
        cuts.extend(each(&self.z, Cut::Waterline).into_iter().chain(each(&self.y, Cut::Buttock)));
        cuts.extend(self.diagonal.iter().map(|&(z, degrees)| Cut::Diagonal { z, degrees }));
        if cuts.is_empty() {
            let (min, max) = (hull.bounds().min, hull.bounds().max);
            let outboard = if hull.side() == Side::Negative { -1.0 } else { 1.0 };
            cuts.extend(even_stations(hull, 21).into_iter().map(Cut::Station));
            cuts.extend(round_steps(min.z, max.z, 10.0).map(Cut::Waterline));
            cuts.extend(
                round_steps(0.0, max.y.max(-min.y), 5.0).map(|y| Cut::Buttock(y * outboard)),
            );
        }
        let mut distinct = Vec::new();
        for cut in cuts {
            if !distinct.contains(&cut) {
                distinct.push(cut);
            }
        }
        distinct
    }
}

/// `count` stations, each in the middle of an equal share of the hull's length.
pub(crate) fn even_stations(hull: &Hull, count: usize) -> Vec<f64> {
    let step = hull.bounds().extent().x / count as f64;
    (0..count).map(|index| hull.bounds().min.x + step * (index as f64 + 0.5)).collect()
}

/// The least of 1, 2, 2.5 and 5 times a power of ten that is `least` or more.
pub(crate) fn round_step(least: f64) -> f64 {
    hullform_kernel::plan::round_up(least, &[1.0, 2.0, 2.5, 5.0])
}

/// About `count` round values, well between `low` and `high`.
pub(crate) fn round_steps(low: f64, high: f64, count: f64) -> impl Iterator<Item = f64> {
    let step = round_step(0.8 * (high - low) / count);
    let first = (low / step + 0.1).ceil();
    let values = (0..2 * count as usize)
        .map(move |index| values::tidied((first + index as f64) * step, step));
    values.take_while(move |&value| value < high - 0.1 * step)
}

impl Cut {
    fn plane(self, hull: &Hull) -> Plane {
        match self {
            Self::Station(x) => Plane::station(x),
            Self::Buttock(y) => Plane::buttock(y),
            Self::Waterline(z) => Plane::waterline(z),
            Self::Diagonal { z, degrees } => {
                Plane::diagonal(z, if hull.side() == Side::Negative { -degrees } else { degrees })
            }
        }
    }

    fn label(self) -> Label {
        let shown = |value: f64| {
            Cell::Number(value, 6)
                .to_string()
                .trim_end_matches('0')
                .trim_end_matches('.')
                .to_owned()
        };
        let (name, layer, colour) = match self {
            Self::Station(x) => (format!("station x={}", shown(x)), "Stations", Colour(200, 0, 0)),
            Self::Buttock(y) => (format!("buttock y={}", shown(y)), "Buttocks", Colour(0, 140, 0)),
            Self::Waterline(z) => {
                (format!("waterline z={}", shown(z)), "Waterlines", Colour(0, 0, 220))
            }
            Self::Diagonal { z, degrees } => (
                format!("diagonal z={} at {} deg", shown(z), shown(degrees)),
                "Diagonals",
                Colour(160, 0, 160),
            ),
        };
        let mut label = Label::new(name, layer);
        label.colour = Some(colour);
        label
    }
}

pub(crate) fn diagonal(text: &str) -> std::result::Result<(f64, f64), String> {
    let (z, degrees) = text.split_once(',').unwrap_or((text, "45"));
    let degrees = values::number(degrees)?;
    if degrees > 0.0 && degrees < 90.0 {
        Ok((values::length(z)?, degrees))
    } else {
        Err("the angle must be between 0 and 90 degrees".to_owned())
    }
}
