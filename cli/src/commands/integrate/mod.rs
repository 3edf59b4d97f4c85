//! `hullform integrate`: the classical rules, on a table, a formula or a surface.

mod formula;

use std::path::{Path, PathBuf};

use glam::DVec3;
use hullform_io::Document;
use hullform_io::tables::read_columns;
use hullform_kernel::quadrature::{Effort, Integral, QuadratureError, Rule, over_model};
use serde_json::json;

use self::formula::Formula;
use super::curve::{column, x_first};
use crate::failure::{Failure, Result};
use crate::flags::SheetFlags;
use crate::flags::values::{self, List};
use crate::job::Job;

/// Integrate a table's second column over its first, or a formula over a range, region or surface
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hullform integrate waterline.csv --rule simpson
  hullform integrate --function '4*x*cos(x+2)' --from 0 --to 50 --tolerance 1e-6
  hullform integrate --function 'x*exp(x+y)' --from 0 --to 1 --inner-from x --inner-to '2*x'
  hullform integrate --flux '0; y; 0' --over hull.igs")]
#[command(group = clap::ArgGroup::new("integrand").args(["table", "function", "flux"]).required(true))]
#[command(group = clap::ArgGroup::new("effort").args(["count", "step", "tolerance", "nodes"]).conflicts_with("table"))]
#[command(group = clap::ArgGroup::new("skin").args(["surface", "over"]).conflicts_with_all(["table", "nodes"]))]
pub(crate) struct Args {
    /// A CSV, text or .xlsx table
    table: Option<PathBuf>,
    /// The rule [default: simpson for a table, gauss for a formula]
    #[arg(long, value_enum)]
    rule: Option<RuleName>,
    /// The columns of positions and of ordinates, by heading or by number from 1
    #[arg(long, value_name = "X,Y", value_delimiter = ',', requires = "table")]
    columns: Vec<String>,
    /// The table has no positions: its ordinates are this far apart, from 0
    #[arg(long, value_name = "NUMBER", value_parser = values::positive_number, requires = "table")]
    spacing: Option<f64>,
    /// The lower limit, as a number or a formula such as pi/2 [default: the table's first position]
    #[arg(long, value_name = "A", allow_hyphen_values = true, requires = "to")]
    from: Option<String>,
    /// The upper limit
    #[arg(long, value_name = "B", allow_hyphen_values = true, requires = "from")]
    to: Option<String>,
    /// A formula in x; in x and y over a region; in x, y and z over a surface
    #[arg(long, value_name = "F", allow_hyphen_values = true, help_heading = "Formulas")]
    function: Option<String>,
    /// A field in x, y and z, whose flux through the surface is wanted
    #[arg(
        long,
        value_name = "FX;FY;FZ",
        allow_hyphen_values = true,
        requires = "skin",
        help_heading = "Formulas"
    )]
    flux: Option<String>,
    /// The lower limit of y as a formula in x, or of v as one in u
    #[arg(long, value_name = "F", allow_hyphen_values = true, requires = "inner_to", conflicts_with_all = ["table", "nodes"], help_heading = "Formulas")]
    inner_from: Option<String>,
    /// The upper limit of y or v
    #[arg(
        long,
        value_name = "F",
        allow_hyphen_values = true,
        requires = "inner_from",
        help_heading = "Formulas"
    )]
    inner_to: Option<String>,
    /// A surface as formulas in u and v
    #[arg(
        long,
        value_name = "X;Y;Z",
        allow_hyphen_values = true,
        requires = "inner_from",
        help_heading = "Formulas"
    )]
    surface: Option<String>,
    /// A CAD file whose faces and meshes, in metres, are the surface
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "inner_from", "rule", "count", "step"], help_heading = "Formulas")]
    over: Option<PathBuf>,
    /// Use this many intervals; or nodes, for the interpolatory and Gauss rules
    #[arg(long, value_name = "N", help_heading = "Formulas")]
    count: Option<usize>,
    /// Use intervals no longer than this
    #[arg(long, value_name = "H", value_parser = values::positive_number, help_heading = "Formulas")]
    step: Option<f64>,
    /// Refine until the estimated absolute error is within this [default: about eight digits]
    #[arg(long, value_name = "ERROR", value_parser = values::positive_number, help_heading = "Formulas")]
    tolerance: Option<f64>,
    /// Sample the formula at these x only [default rule: interpolatory]
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true, help_heading = "Formulas")]
    nodes: Option<List>,
    #[command(flatten)]
    sheet: SheetFlags,
}

/// The rules, as `--rule` names them.
#[derive(clap::ValueEnum, Clone, Copy)]
pub(crate) enum RuleName {
    Trapezoid,
    Simpson,
    #[value(name = "newton-cotes-6")]
    NewtonCotes6,
    Interpolatory,
    Gauss,
}

impl From<RuleName> for Rule {
    fn from(name: RuleName) -> Self {
        match name {
            RuleName::Trapezoid => Self::Trapezoid,
            RuleName::Simpson => Self::Simpson,
            RuleName::NewtonCotes6 => Self::NewtonCotes6,
            RuleName::Interpolatory => Self::Interpolatory,
            RuleName::Gauss => Self::Gauss,
        }
    }
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let name = args.rule.unwrap_or(match (&args.table, &args.nodes) {
        (Some(_), _) => RuleName::Simpson,
        (_, Some(_)) => RuleName::Interpolatory,
        _ => RuleName::Gauss,
    });
    let rule = Rule::from(name);
    let Integral { value, error, evaluations, .. } = match (&args.table, &args.over) {
        (Some(path), _) => {
            args.of_table(path, rule, job).map_err(|failure| failure.in_file(path))?
        }
        (_, Some(path)) => args.over_file(path, job).map_err(|failure| failure.in_file(path))?,
        _ => args.of_formula(rule, job)?,
    };
    job.say(values::tidied(value, value.abs()).to_string());
    let estimate = error.map_or("no estimate of the error".to_owned(), |error| {
        format!("estimated error {error:.1e}")
    });
    job.say(format!("by {rule}, from {evaluations} values; {estimate}"));
    let name = clap::ValueEnum::to_possible_value(&name).map(|name| name.get_name().to_owned());
    job.report(json!({ "value": value, "error_estimate": error, "evaluations": evaluations, "rule": name }));
    Ok(())
}

impl Args {
    fn limits(&self) -> Result<Option<[f64; 2]>> {
        let Some((from, to)) = self.from.as_ref().zip(self.to.as_ref()) else { return Ok(None) };
        Ok(Some([Formula::new(from, &[])?.at(&[]), Formula::new(to, &[])?.at(&[])]))
    }

    fn of_table(&self, path: &Path, rule: Rule, job: &mut Job) -> Result<Integral> {
        let table = read_columns(&job.read(path)?, &self.sheet.read_options(), &mut job.notes)?;
        let (x, y) = match (self.spacing, self.columns.as_slice(), table.values.as_slice()) {
            (None, [], [_, _, ..]) => {
                let columns = x_first(&table, job);
                (columns[0].to_vec(), columns[1])
            }
            (None, [x, y], _) => (column(&table, x)?.to_vec(), column(&table, y)?),
            (Some(step), [y], _) => (spaced(step, table.lines.len()), column(&table, y)?),
            (Some(step), [], [y]) => (spaced(step, y.len()), y.as_slice()),
            (None, [], _) => {
                return Err(Failure::new("there is only one column of numbers")
                    .help("give the distance between ordinates with --spacing"));
            }
            _ => {
                return Err(Failure::usage(
                    "--columns takes two columns; with --spacing, name the one of ordinates",
                ));
            }
        };
        let integral = match self.limits()? {
            Some(limits) => rule.on_samples_between(&x, y, limits, &mut job.notes),
            None => rule.on_samples(&x, y, &mut job.notes),
        };
        integral.map_err(|error| match error {
            QuadratureError::OutOfOrder { index, .. }
            | QuadratureError::OrdinateNotFinite { index } => {
                hullform_io::Error::new(error).at_line(table.lines[index]).into()
            }
            _ => explained(error),
        })
    }

    fn of_formula(&self, rule: Rule, job: &mut Job) -> Result<Integral> {
        let limits = self
            .limits()?
            .ok_or_else(|| Failure::usage("a formula needs limits").help("give --from and --to"))?;
        let function = self.function.as_deref().unwrap_or_default();
        let Some((from, to)) = self.inner_from.as_ref().zip(self.inner_to.as_ref()) else {
            let f = Formula::new(function, &["x"])?;
            if let Some(List(x)) = &self.nodes {
                let y: Vec<f64> = x.iter().map(|&x| f.at(&[x])).collect();
                return rule.on_samples_between(x, &y, limits, &mut job.notes).map_err(explained);
            }
            return self.refined(rule, |rule, effort, shape| {
                rule.on_function(|x| shape(f.at(&[x])), limits, effort)
            });
        };
        let outer = [if self.surface.is_some() { "u" } else { "x" }];
        let bounds = [Formula::new(from, &outer)?, Formula::new(to, &outer)?];
        let inner = |x: f64| bounds.each_ref().map(|bound| bound.at(&[x]));
        let Some(surface) = &self.surface else {
            let f = Formula::new(function, &["x", "y"])?;
            return self.refined(rule, |rule, effort, shape| {
                rule.on_region(|x, y| shape(f.at(&[x, y])), limits, inner, effort)
            });
        };
        let point = Formula::vector(surface, &["u", "v"])?;
        let by = |place: usize| {
            Result::Ok([
                point[0].derivative(place)?,
                point[1].derivative(place)?,
                point[2].derivative(place)?,
            ])
        };
        let (du, dv, f) = (by(0)?, by(1)?, self.on_skin()?);
        let frame = |u: f64, v: f64| [&point, &du, &dv].map(|vector| vector_at(vector, &[u, v]));
        self.refined(rule, |rule, effort, shape| {
            rule.on_surface(|at, normal| shape(f(at, normal)), frame, limits, inner, effort)
        })
    }

    /// Integrates with the effort asked for; by default, to a share of the integral of |f|.
    fn refined(
        &self,
        rule: Rule,
        integrate: impl Fn(
            Rule,
            Effort,
            fn(f64) -> f64,
        ) -> std::result::Result<Integral, QuadratureError>,
    ) -> Result<Integral> {
        let asked = self
            .count
            .map(Effort::Count)
            .or(self.step.map(Effort::Step))
            .or(self.tolerance.map(Effort::Tolerance));
        let effort = asked.map_or_else(
            || {
                let share =
                    if rule == Rule::Trapezoid && self.inner_from.is_some() { 1e-5 } else { 1e-8 };
                integrate(Rule::Gauss, Effort::Count(40), f64::abs)
                    .map(|size| Effort::Tolerance(share_of(size, share)))
            },
            Ok,
        );
        effort.and_then(|effort| integrate(rule, effort, |value| value)).map_err(explained)
    }

    fn over_file(&self, path: &Path, job: &mut Job) -> Result<Integral> {
        let f = self.on_skin()?;
        let model = match job.registry.read(path, &self.sheet.read_options(), &mut job.notes)? {
            Document::Model(model) if model.skin_bounds().is_some() => model,
            _ => {
                return Err(Failure::new("it holds no faces or meshes")
                    .help("`hullform convert` makes them of offsets or chine lines"));
            }
        };
        if self.flux.is_some() {
            job.notes.add(
                "the flux is through each face as the file turns it, which may not be outward",
            );
        }
        let size = || {
            over_model(&model, |at, normal| f(at, normal).abs(), f64::MAX)
                .map(|size| share_of(size, 1e-6))
        };
        let tolerance = self.tolerance.map_or_else(size, Ok);
        tolerance.and_then(|tolerance| over_model(&model, &f, tolerance)).map_err(explained)
    }

    /// The integrand at a point of a surface with its unit normal.
    fn on_skin(&self) -> Result<Box<dyn Fn(DVec3, DVec3) -> f64>> {
        let names = ["x", "y", "z"];
        Ok(if let Some(field) = &self.flux {
            let field = Formula::vector(field, &names)?;
            Box::new(move |at, normal| vector_at(&field, &at.to_array()).dot(normal))
        } else {
            let f = Formula::new(self.function.as_deref().unwrap_or_default(), &names)?;
            Box::new(move |at, _| f.at(&at.to_array()))
        })
    }
}

fn share_of(size: Integral, share: f64) -> f64 {
    (size.value.abs() * share).max(1e-300)
}

fn spaced(step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|index| index as f64 * step).collect()
}

fn vector_at(formulas: &[Formula; 3], values: &[f64]) -> DVec3 {
    formulas.each_ref().map(|formula| formula.at(values)).into()
}

fn explained(error: QuadratureError) -> Failure {
    let help = match error {
        QuadratureError::TooFewOrdinates { .. } => "give more, or choose --rule trapezoid",
        QuadratureError::TooManyOrdinates(_) => "choose --rule simpson",
        QuadratureError::NotFinite(_) => {
            "check the limits; --rule gauss never samples at the limits themselves"
        }
        QuadratureError::NotConverged { .. } | QuadratureError::TooMuchWork => {
            "check that the integral exists, ask for less accuracy, or choose --rule gauss"
        }
        _ => return error.into(),
    };
    Failure::new(error).help(help)
}
