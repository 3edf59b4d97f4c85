//! Fairs or interpolates a line, finds its typos, and judges it by its curvature.

mod method;
mod plot;
mod report;

use std::path::Path;

use glam::{DAffine3, DVec3};
use hullform_io::Document;
use hullform_io::tables::{Columns, read_columns};
use hullform_kernel::drawing::Drawing;
use hullform_kernel::model::{Label, Model, Object};
use hullform_kernel::nurbs::Curve;
use hullform_kernel::spline::{End, Fit, Fitter, Method, SplineError};
use hullform_kernel::{NoteKind, Notes, Unit, limits};
use rayon::prelude::*;
use serde_json::Value;

pub use self::method::{MethodName, MethodSettings, Rho};
use crate::columns::{column, x_first};
use crate::output::has_extension;
use crate::settings::{Group, names, one, settings, switch, values};
use crate::{Error, FileSettings, Item, Job, Outcome, Result, SheetSettings};

settings! {
    /// Which points are taken, how the curve is made, and where it is given.
    pub struct Settings {
        /// Give the curve at these x, or with --parametric these lengths along it [default: at the points]
        at: Vec<f64> => one("LIST", values::numbers),
        /// Take the points as a curve that may double back, in a plane or in space
        parametric: bool => switch(),
        /// The columns to take, by heading or by number from 1
        columns: Vec<String> => names("X,Y[,Z]"),
        /// Print each piece in powers of x, not of the distance from its start
        expand: bool => switch(),
        /// The unit of the file's lengths: m, cm, mm, ft or in [default: as the file says, or else m]
        units: Option<Unit> => one("UNIT", values::unit),
        /// How the curve is made
        method: MethodSettings => Group,
        /// Where the table's numbers are and how they are spelled
        sheet: SheetSettings => Group,
        /// How files are written
        format: FileSettings => Group,
    }
}

/// The line of a table, or the curves of a CAD file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curves {
    /// The geometry in metres, with each faired curve in place of the one that was given.
    pub model: Model,
    /// Each line that was faired.
    pub lines: Vec<Line>,
    /// For a table, the line of the file that each point came from.
    rows: Option<Vec<usize>>,
    settings: Settings,
}

/// A line before and after. That of a table is in the table's own unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// The curve's name, or the table's.
    pub name: String,
    /// The curve as it was given, or the spline through the points.
    pub before: Curve,
    /// The new curve.
    pub after: Curve,
    /// Its pieces, and what was found.
    pub fit: Fit,
    is_function: bool,
}

/// Makes the curve of a table of x, y and perhaps z, or fairs the curves of a CAD file.
pub fn run(path: &Path, settings: &Settings, job: &mut Job) -> Result<Curves> {
    if settings.at.iter().any(|at| at.abs() > limits::COORDINATE) {
        return Err(Error::usage(format!("--at takes no value beyond {:e}", limits::COORDINATE)));
    }
    read(path, settings, job).map_err(|error| error.in_file(path))
}

fn read(path: &Path, settings: &Settings, job: &mut Job) -> Result<Curves> {
    let (content, mut options) = (job.read(path)?, settings.sheet.options());
    options.unit = settings.units;
    match job.formats.reader(path, &content) {
        Ok(format) if ["Rhino", "IGES", "DXF", "STEP", "OBJ"].contains(&format.name()) => {
            settings.of_curves(format.read(&content, &options, &mut job.notes)?, &mut job.notes)
        }
        _ => {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            settings.of_table(
                name,
                read_columns(&content, &options, &mut job.notes)?,
                &mut job.notes,
            )
        }
    }
}

impl Settings {
    fn of_table(&self, name: String, table: Columns, notes: &mut Notes) -> Result<Curves> {
        let axes = self.axes(&table, notes)?;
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
            fit.map_err(|error| located(error, &table.lines))
        };
        let fit = fitted(&fitter)?;
        if !self.parametric && axes[0][0] > axes[0][1] {
            notes.read_as(
                "x falls, so the points were taken in reverse: the start is at the least x",
            );
        }
        let mut plain = Fitter::new(Method::Interpolate(
            [if points.len() > 3 { End::NotAKnot } else { End::Natural }; 2],
        ));
        plain.knuckles.clone_from(&fitter.knuckles);
        let line = Line {
            name,
            before: fitted(&plain)?.to_curve()?,
            after: fit.to_curve()?,
            fit,
            is_function: !self.parametric,
        };
        let (start, end) = line.fit.axes[0].domain();
        let slack = 1e-9 * (end - start);
        if self.at.iter().any(|t| !(start - slack..=end + slack).contains(t)) {
            notes.warn(format!("the points run only from {start} to {end}, so the end pieces were continued beyond them"));
        }
        let mut model = Model::new();
        model.unit = self.units;
        let shape = line.after.transformed(DAffine3::from_scale(DVec3::splat(unit.metres())));
        model.curves.push(Object { shape, label: Label::new(&line.name, "Faired") });
        Ok(Curves { model, lines: vec![line], rows: Some(table.lines), settings: self.clone() })
    }

    fn axes<'a>(&self, table: &'a Columns, notes: &mut Notes) -> Result<Vec<&'a [f64]>> {
        let most = if self.parametric { 3 } else { 2 };
        if !self.columns.is_empty() {
            if !(2..=most).contains(&self.columns.len()) {
                return Err(Error::usage(
                    "--columns takes two columns, or three with --parametric",
                ));
            }
            return self.columns.iter().map(|name| column(table, name)).collect();
        }
        let weights = self.method.weight_column().map(|name| column(table, name)).transpose()?;
        let mut axes = x_first(table, notes);
        axes.retain(|&axis| weights.is_none_or(|weights| !std::ptr::eq(axis, weights)));
        if axes.len() < 2 {
            return Err(
                Error::new("there is only one column of numbers").help("give x and y on each row")
            );
        }
        if axes.len() > most {
            notes.assumed(format!(
                "took the first {most} of {} columns; --columns picks others",
                axes.len()
            ));
        }
        axes.truncate(most);
        Ok(axes)
    }

    fn of_curves(&self, document: Document, notes: &mut Notes) -> Result<Curves> {
        let mut model = match document {
            Document::Model(model) if !model.curves.is_empty() => model,
            _ => {
                return Err(Error::new("it holds no curves")
                    .help("`hullform sections` cuts curves from surfaces"));
            }
        };
        if !self.at.is_empty() || !self.columns.is_empty() || self.method.names_points() {
            return Err(Error::usage(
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
            match fit.map_err(|error| Error::new(format!("{name}: {error}")))? {
                Some(fit) => {
                    let after = fit.to_curve()?;
                    let before = std::mem::replace(shape, after.clone());
                    lines.push(Line {
                        name,
                        before: as_spline(before)?,
                        after,
                        fit,
                        is_function: false,
                    });
                }
                None => notes.skipped(
                    "left as it was a line, a conic, or a curve for which no fairer one was found",
                ),
            }
        }
        Ok(Curves { model, lines, rows: None, settings: self.clone() })
    }
}

impl Curves {
    /// The one line of a table, and the line of the file that each of its points came from.
    fn of_table(&self) -> Option<(&Line, &[usize])> {
        self.lines.first().zip(self.rows.as_deref())
    }
}

impl Outcome for Curves {
    fn json(&self) -> Value {
        match self.of_table() {
            Some((line, _)) => report::line_json(line, &self.settings),
            None => report::curves_json(&self.lines),
        }
    }

    fn items(&self) -> Vec<Item> {
        match self.of_table() {
            Some((line, rows)) => report::line_items(line, rows, &self.settings),
            None => report::curves_items(&self.lines),
        }
    }

    fn figures(&self) -> Result<Vec<Drawing>> {
        Ok(self.lines.iter().map(plot::sheet).collect())
    }

    /// A plot, a table of values, or the curves themselves.
    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let document = if has_extension(path, &["svg", "pdf"]) {
            if self.lines.is_empty() {
                return Err(Error::new("no curve was faired, so there is nothing to plot"));
            }
            Document::Drawings(self.figures()?)
        } else if has_extension(path, &["csv", "tsv", "txt"]) {
            Document::Table(match self.of_table() {
                Some((line, _)) => report::values(line, &self.settings),
                None => report::curves_table(&self.lines),
            })
        } else {
            if self.rows.is_some() && self.settings.units.is_none() {
                let note = "the table states no unit, so its lengths were written as metres";
                job.notes.record_once(NoteKind::Assumed, note);
            }
            Document::Model(self.model.clone())
        };
        job.write(path, &document, &self.settings.format.options(None))
    }
}

/// A polyline has no curvature to judge, so the spline through its vertices stands for it.
fn as_spline(curve: Curve) -> Result<Curve> {
    Ok(if curve.knots().degree() == 1 { Curve::interpolate(curve.points(), 3)? } else { curve })
}

/// An error at the line of the file that its point came from.
fn located(error: SplineError, lines: &[usize]) -> Error {
    let line = error.point().map(|index| lines[index]);
    line.into_iter().fold(error.into(), Error::at_line)
}
