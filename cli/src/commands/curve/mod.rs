//! `hullform curve`: one line at a time, through or near its points.

mod account;
mod method;
mod plot;

use std::path::{Path, PathBuf};

use glam::{DAffine3, DVec3};
use hullform_io::tables::{Columns, read_columns};
use hullform_io::{Document, ReadOptions};
use hullform_kernel::model::{Label, Model, Object};
use hullform_kernel::nurbs::Curve;
use hullform_kernel::spline::{End, Fit, Fitter, Method, SplineError};
use hullform_kernel::{Unit, limits};

use rayon::prelude::*;

use self::method::MethodFlags;
use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};
use crate::flags::{Output, SheetFlags};
use crate::job::Job;

/// Fair or interpolate a line, find its typos, and judge it by its curvature
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hullform curve waterline.csv -o waterline.svg
  hullform curve points.csv --method interpolate --start second=2 --end slope=2 --at 0:6:0.5
  hullform curve lines.igs --max-deviation 3mm -o faired.igs")]
pub(crate) struct Args {
    /// A table of x, y (and z, with --parametric), or a CAD file of curves
    points: PathBuf,
    /// A plot (.svg, .pdf), the curve (.igs, .dxf, .step) or its values (.csv); repeat it for several
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    /// Give the curve at these x, or with --parametric these lengths along it [default: at the points]
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    at: Option<List>,
    /// Take the points as a curve that may double back, in a plane or in space
    #[arg(long)]
    parametric: bool,
    /// The columns to take, by heading or by number from 1
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',')]
    columns: Vec<String>,
    /// Print each piece in powers of x, not of the distance from its start
    #[arg(long)]
    expand: bool,
    /// The unit of the file's lengths: m, cm, mm, ft or in [default: as the file says, or else m]
    #[arg(long, value_name = "UNIT", value_parser = values::unit)]
    units: Option<Unit>,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    sheet: SheetFlags,
    #[command(flatten)]
    format: Output,
}

/// A line before and after.
struct Faired {
    name: String,
    before: Curve,
    after: Curve,
    fit: Fit,
    is_function: bool,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    args.output.iter().try_for_each(|path| job.registry.writer(path).map(drop))?;
    if args.at.iter().flat_map(|list| &list.0).any(|at| at.abs() > limits::COORDINATE) {
        return Err(Failure::usage(format!("--at takes no value beyond {:e}", limits::COORDINATE)));
    }
    let (path, mut options) = (&args.points, args.sheet.read_options());
    options.unit = args.units;
    let content = job.read(path)?;
    let reader = job.registry.reader(path, &content);
    let is_cad =
        reader.as_ref().is_ok_and(|format| ["IGES", "DXF", "STEP", "OBJ"].contains(&format.name()));
    let outcome = if is_cad {
        let document = reader?.read(&content, &options, &mut job.notes);
        document.map_err(Failure::from).and_then(|document| args.of_curves(document, job))
    } else {
        args.of_table(&content, &options, job)
    };
    outcome.map_err(|failure| failure.in_file(path))
}

impl Args {
    fn of_table(&self, content: &[u8], options: &ReadOptions, job: &mut Job) -> Result<()> {
        let table = read_columns(content, options, &mut job.notes)?;
        let axes = self.axes(&table, job)?;
        let unit = self.units.unwrap_or_default();
        let coordinate = |axis: usize, row: usize| axes.get(axis).map_or(0.0, |values| values[row]);
        let points: Vec<DVec3> = (0..table.lines.len())
            .map(|row| [0, 1, 2].map(|axis| coordinate(axis, row)).into())
            .collect();
        let mut fitter = self.method.fitter(Some(&table), unit)?;
        self.method.mark(&mut fitter, (!self.parametric).then_some(axes[0]), points.len())?;
        let fitted = |fitter: &Fitter| {
            let fit = if self.parametric {
                fitter.parametric(&points)
            } else {
                fitter.function(axes[0], axes[1])
            };
            fit.map_err(|error| explained(error, &table.lines))
        };
        let fit = fitted(&fitter)?;
        if !self.parametric && axes[0][0] > axes[0][1] {
            job.notes
                .add("x falls, so the points were taken in reverse: the start is at the least x");
        }
        let mut plain = Fitter::new(Method::Interpolate(
            [if points.len() > 3 { End::NotAKnot } else { End::Natural }; 2],
        ));
        plain.knuckles.clone_from(&fitter.knuckles);
        let name = self.points.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let line = Faired {
            name,
            before: fitted(&plain)?.to_curve()?,
            after: fit.to_curve()?,
            fit,
            is_function: !self.parametric,
        };
        let values = account::of_line(
            &line,
            self.at.as_ref().map(|list| &list.0[..]),
            self.expand,
            &table.lines,
            job,
        );

        let mut model = Model::new();
        model.unit = self.units;
        if self.units.is_none() && self.output.iter().any(|path| holds(path) == Holds::Curves) {
            job.notes.add("the table states no unit, so its lengths were written as metres");
        }
        let shape = line.after.transformed(DAffine3::from_scale(DVec3::splat(unit.metres())));
        model.curves.push(Object { shape, label: Label::new(&line.name, "Faired") });
        self.write(model, values, &[line], job)
    }

    fn axes<'a>(&self, table: &'a Columns, job: &mut Job) -> Result<Vec<&'a [f64]>> {
        let most = if self.parametric { 3 } else { 2 };
        if !self.columns.is_empty() {
            if !(2..=most).contains(&self.columns.len()) {
                return Err(Failure::usage(
                    "--columns takes two columns, or three with --parametric",
                ));
            }
            return self.columns.iter().map(|name| column(table, name)).collect();
        }
        let weights = self.method.weight_column().map(|name| column(table, name)).transpose()?;
        let mut axes = x_first(table, job);
        axes.retain(|&axis| weights.is_none_or(|weights| !std::ptr::eq(axis, weights)));
        if axes.len() < 2 {
            return Err(Failure::new("there is only one column of numbers")
                .help("give x and y on each row"));
        }
        if axes.len() > most {
            job.notes.add(format!(
                "took the first {most} of {} columns; --columns picks others",
                axes.len()
            ));
        }
        axes.truncate(most);
        Ok(axes)
    }

    fn of_curves(&self, document: Document, job: &mut Job) -> Result<()> {
        let mut model = match document {
            Document::Model(model) if !model.curves.is_empty() => model,
            _ => {
                return Err(Failure::new("it holds no curves")
                    .help("`hullform sections` cuts curves from surfaces"));
            }
        };
        if self.at.is_some() || !self.columns.is_empty() || self.method.names_points() {
            return Err(Failure::usage(
                "--at, --columns, --hold and --knuckle are for a table of points, not for CAD curves",
            ));
        }
        let fitter = self.method.fitter(None, Unit::Metre)?;
        let mut lines = Vec::new();
        let fits: Vec<_> =
            model.curves.par_iter().map(|curve| fitter.replacement(&curve.shape)).collect();
        for ((number, Object { shape, label }), fit) in (1..).zip(&mut model.curves).zip(fits) {
            let name =
                if label.name.is_empty() { format!("curve {number}") } else { label.name.clone() };
            match fit.map_err(|error| Failure::new(format!("{name}: {error}")))? {
                Some(fit) => {
                    let after = fit.to_curve()?;
                    let before = std::mem::replace(shape, after.clone());
                    lines.push(Faired {
                        name,
                        before: as_spline(before)?,
                        after,
                        fit,
                        is_function: false,
                    });
                }
                None => job.notes.add(
                    "left as it was a line, a conic, or a curve for which no fairer one was found",
                ),
            }
        }
        let table = account::of_curves(&lines, job);
        self.write(model, table, &lines, job)
    }

    fn write(
        &self,
        model: Model,
        table: hullform_kernel::table::Table,
        lines: &[Faired],
        job: &mut Job,
    ) -> Result<()> {
        let options = self.format.write_options(None);
        let (model, table) = (Document::Model(model), Document::Table(table));
        self.output.iter().try_for_each(|path| match holds(path) {
            Holds::Curves => job.write(path, &model, &options),
            Holds::Values => job.write(path, &table, &options),
            Holds::Plot if lines.is_empty() => {
                Err(Failure::new("no curve was faired, so there is nothing to plot"))
            }
            Holds::Plot => job.write(
                path,
                &Document::Drawings(lines.iter().map(plot::sheet).collect()),
                &options,
            ),
        })
    }
}

#[derive(PartialEq)]
enum Holds {
    Plot,
    Values,
    Curves,
}

fn holds(path: &Path) -> Holds {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "svg" | "pdf" => Holds::Plot,
        "csv" | "tsv" | "txt" => Holds::Values,
        _ => Holds::Curves,
    }
}

/// A polyline has no curvature to judge, so the spline through its vertices stands for it.
fn as_spline(curve: Curve) -> Result<Curve> {
    Ok(if curve.knots().degree() == 1 { Curve::interpolate(curve.points(), 3)? } else { curve })
}

/// A table's column, by its heading or by its number from 1.
pub(crate) fn column<'a>(table: &'a Columns, name: &str) -> Result<&'a [f64]> {
    let headed = table.headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
    let index = headed.or_else(|| name.parse::<usize>().ok()?.checked_sub(1));
    index.and_then(|index| table.values.get(index)).map(Vec::as_slice).ok_or_else(|| {
        let listed =
            (1..).zip(&table.headings).map(|(number, heading)| format!("{number} {heading}"));
        Failure::new(format!("there is no column of numbers `{name}`"))
            .help(format!("the columns are: {}", listed.collect::<Vec<_>>().join(", ")))
    })
}

fn explained(error: SplineError, lines: &[usize]) -> Failure {
    let located = hullform_io::Error::new(&error);
    let failure = Failure::from(match error.point() {
        Some(index) => located.at_line(lines[index]),
        None => located,
    });
    failure.help(match error {
        SplineError::OutOfOrder { .. } | SplineError::Repeated { .. } => {
            "correct the row; or, if the line doubles back or stands upright, add --parametric"
        }
        SplineError::SamePoint { .. } => "remove the row; --knuckle marks a corner",
        SplineError::TooFewPoints(_) | SplineError::TooFewForPphWeights => "give more points",
        SplineError::TooManyPoints { .. } => {
            "thin the points, subdivide less, or choose --method smooth"
        }
        SplineError::PeriodicAtOneEnd => "give both --start periodic and --end periodic",
        SplineError::PeriodicEndsDiffer { .. } | SplineError::NotClosed => {
            "repeat the first value on the last row, or choose other ends"
        }
        SplineError::NotAKnotOnThreePoints => "add a point, or make one end natural",
        SplineError::NoConvexCurve | SplineError::CannotStayNear => {
            "allow a larger --max-deviation, or hold fewer points"
        }
        SplineError::IllConditioned => "give a smaller --rho",
        _ => "see `hullform curve --help`",
    })
}

/// The columns from left to right, except that one headed `x` goes before a first one headed `y` or `z`.
pub(crate) fn x_first<'a>(table: &'a Columns, job: &mut Job) -> Vec<&'a [f64]> {
    let is = |heading: &String, axis: &str| {
        heading.split([' ', '(', '[']).next().is_some_and(|name| name.eq_ignore_ascii_case(axis))
    };
    let mut columns: Vec<&[f64]> = table.values.iter().map(Vec::as_slice).collect();
    let starts_across =
        table.headings.first().is_some_and(|first| is(first, "y") || is(first, "z"));
    if let Some(x) =
        table.headings.iter().position(|heading| is(heading, "x")).filter(|_| starts_across)
    {
        columns[..=x].rotate_right(1);
        job.notes.add("took the column headed x as the first; --columns picks others");
    }
    columns
}
