//! The classical rules of integration, on a table, a formula or a surface.

mod formula;

use std::path::{Path, PathBuf};

use glam::DVec3;
use hullform_io::Document;
use hullform_io::tables::read_columns;
use hullform_kernel::quadrature::{Effort, Integral, QuadratureError, Rule, over_model};
use serde_json::{Value, json};

use self::formula::Formula;
use crate::columns::{column, x_first};
use crate::settings::values::{self, Parsed};
use crate::settings::{Group, Settings as _, choice, names, one, path, settings};
use crate::spacing::tidied;
use crate::{Error, Item, Job, Outcome, Result, SheetSettings};

settings! {
    /// What is integrated, between which limits, and by which rule.
    pub struct Settings {
        /// A CSV, text or .xlsx table
        table: Option<PathBuf> => path("TABLE").positional().conflicts(&[
            "function", "flux", "count", "step", "tolerance", "nodes", "surface", "over", "inner-from",
        ]),
        /// The rule [default: simpson for a table, gauss for a formula]
        rule: Option<Rule> => choice("RULE", values::RULES),
        /// The columns of positions and of ordinates, by heading or by number from 1
        columns: Vec<String> => names("X,Y").requires(&["table"]),
        /// The table has no positions: its ordinates are this far apart, from 0
        spacing: Option<f64> => one("NUMBER", values::positive_number).requires(&["table"]),
        /// The lower limit, as a number or a formula such as pi/2 [default: the table's first position]
        from: Option<String> => one("A", values::words).requires(&["to"]),
        /// The upper limit
        to: Option<String> => one("B", values::words).requires(&["from"]),
        /// A formula in place of a table
        formulas: Formulas => Group,
        /// Where the table's numbers are and how they are spelled
        sheet: SheetSettings => Group,
    }
}

settings! {
    /// A formula to integrate, its region, and the effort to spend on it.
    pub struct Formulas under "Formulas" {
        /// A formula in x; in x and y over a region; in x, y and z over a surface
        function: Option<String> => one("F", values::words).conflicts(&["flux"]),
        /// A field in x, y and z, whose flux through the surface is wanted
        flux: Option<String> => one("FX;FY;FZ", values::words),
        /// The lower limit of y as a formula in x, or of v as one in u
        inner_from: Option<String> => one("F", values::words).requires(&["inner-to"]),
        /// The upper limit of y or v
        inner_to: Option<String> => one("F", values::words).requires(&["inner-from"]),
        /// A surface as formulas in u and v
        surface: Option<String> => one("X;Y;Z", values::words).requires(&["inner-from"]),
        /// A CAD file whose faces and meshes, in metres, are the surface
        over: Option<PathBuf> =>
            path("FILE").conflicts(&["surface", "from", "inner-from", "rule", "count", "step"]),
        /// Use this many intervals; or nodes, for the interpolatory and Gauss rules
        count: Option<usize> => one("N", intervals).conflicts(&["step", "tolerance"]),
        /// Use intervals no longer than this
        step: Option<f64> => one("H", values::positive_number).conflicts(&["tolerance"]),
        /// Refine until the estimated absolute error is within this [default: about eight digits]
        tolerance: Option<f64> => one("ERROR", values::positive_number),
        /// Sample the formula at these x only [default rule: interpolatory]
        nodes: Vec<f64> => one("LIST", values::numbers)
            .conflicts(&["count", "step", "tolerance", "surface", "over", "inner-from"]),
    }
}

/// An integral, and the rule that gave it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Integrated {
    /// The value, with an estimate of its error.
    pub integral: Integral,
    /// The rule.
    pub rule: Rule,
}

/// Integrates a table's second column over its first, or a formula over a range, region or surface.
pub fn run(settings: &Settings, job: &mut Job) -> Result<Integrated> {
    settings.check()?;
    let formulas = &settings.formulas;
    if settings.table.is_none() && formulas.function.is_none() && formulas.flux.is_none() {
        return Err(Error::usage("there is nothing to integrate")
            .help("give a table, --function or --flux"));
    } else if formulas.flux.is_some() && formulas.surface.is_none() && formulas.over.is_none() {
        return Err(Error::usage("--flux needs --surface or --over"));
    }
    let rule = settings.rule.unwrap_or(match (&settings.table, &formulas.nodes[..]) {
        (Some(_), _) => Rule::Simpson,
        (None, []) => Rule::Gauss,
        (None, _) => Rule::Interpolatory,
    });
    let integral = match (&settings.table, &formulas.over) {
        (Some(path), _) => settings.of_table(path, rule, job).map_err(|error| error.in_file(path)),
        (_, Some(path)) => settings.over_file(path, job).map_err(|error| error.in_file(path)),
        _ => settings.of_formula(rule, job),
    };
    Ok(Integrated { integral: integral?, rule })
}

impl Outcome for Integrated {
    fn json(&self) -> Value {
        let Integral { value, error, evaluations, .. } = self.integral;
        let name = values::RULES.iter().find(|choice| choice.1 == self.rule).map(|choice| choice.0);
        json!({ "value": value, "error_estimate": error, "evaluations": evaluations, "rule": name })
    }

    fn items(&self) -> Vec<Item> {
        let Integral { value, error, evaluations, .. } = self.integral;
        let estimate = error.map_or("no estimate of the error".to_owned(), |error| {
            format!("estimated error {error:.1e}")
        });
        vec![
            tidied(value, value.abs()).to_string().into(),
            format!("by {}, from {evaluations} values; {estimate}", self.rule).into(),
        ]
    }
}

impl Settings {
    fn limits(&self) -> Result<Option<[f64; 2]>> {
        let Some((from, to)) = self.from.as_ref().zip(self.to.as_ref()) else { return Ok(None) };
        Ok(Some([Formula::new(from, &[])?.at(&[]), Formula::new(to, &[])?.at(&[])]))
    }

    fn of_table(&self, path: &Path, rule: Rule, job: &mut Job) -> Result<Integral> {
        let table = read_columns(&job.read(path)?, &self.sheet.options(), &mut job.notes)?;
        let (x, y) = match (self.spacing, self.columns.as_slice(), table.values.as_slice()) {
            (None, [], [_, _, ..]) => {
                let columns = x_first(&table, &mut job.notes);
                (columns[0].to_vec(), columns[1])
            }
            (None, [x, y], _) => (column(&table, x)?.to_vec(), column(&table, y)?),
            (Some(step), [y], _) => (spaced(step, table.lines.len()), column(&table, y)?),
            (Some(step), [], [y]) => (spaced(step, y.len()), y.as_slice()),
            (None, [], _) => {
                return Err(Error::new("there is only one column of numbers")
                    .help("give the distance between ordinates with --spacing"));
            }
            _ => {
                return Err(Error::usage(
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
                Error::from(error).at_line(table.lines[index])
            }
            _ => error.into(),
        })
    }

    fn of_formula(&self, rule: Rule, job: &mut Job) -> Result<Integral> {
        let limits = self
            .limits()?
            .ok_or_else(|| Error::usage("a formula needs limits").help("give --from and --to"))?;
        let function = self.formulas.function.as_deref().unwrap_or_default();
        let Some((from, to)) =
            self.formulas.inner_from.as_ref().zip(self.formulas.inner_to.as_ref())
        else {
            let f = Formula::new(function, &["x"])?;
            if let x @ [_, ..] = &self.formulas.nodes[..] {
                let y: Vec<f64> = x.iter().map(|&x| f.at(&[x])).collect();
                return rule.on_samples_between(x, &y, limits, &mut job.notes).map_err(Error::from);
            }
            return self.refined(rule, |rule, effort, shape| {
                rule.on_function(|x| shape(f.at(&[x])), limits, effort)
            });
        };
        let outer = [if self.formulas.surface.is_some() { "u" } else { "x" }];
        let bounds = [Formula::new(from, &outer)?, Formula::new(to, &outer)?];
        let inner = |x: f64| bounds.each_ref().map(|bound| bound.at(&[x]));
        let Some(surface) = &self.formulas.surface else {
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
            .formulas
            .count
            .map(Effort::Count)
            .or(self.formulas.step.map(Effort::Step))
            .or(self.formulas.tolerance.map(Effort::Tolerance));
        let effort = asked.map_or_else(
            || {
                let share = if rule == Rule::Trapezoid && self.formulas.inner_from.is_some() {
                    1e-5
                } else {
                    1e-8
                };
                integrate(Rule::Gauss, Effort::Count(40), f64::abs)
                    .map(|size| Effort::Tolerance(share_of(size, share)))
            },
            Ok,
        );
        effort.and_then(|effort| integrate(rule, effort, |value| value)).map_err(Error::from)
    }

    fn over_file(&self, path: &Path, job: &mut Job) -> Result<Integral> {
        let f = self.on_skin()?;
        let model = match job.formats.read(path, &self.sheet.options(), &mut job.notes)? {
            Document::Model(model) if model.has_skin() => model,
            _ => {
                return Err(Error::new("it holds no faces or meshes")
                    .help("`hullform convert` makes them of offsets or chine lines"));
            }
        };
        if self.formulas.flux.is_some() {
            job.notes.read_as(
                "the flux is through each face as the file turns it, which may not be outward",
            );
        }
        let size = || {
            over_model(&model, |at, normal| f(at, normal).abs(), f64::MAX)
                .map(|size| share_of(size, 1e-6))
        };
        let tolerance = self.formulas.tolerance.map_or_else(size, Ok);
        tolerance.and_then(|tolerance| over_model(&model, &f, tolerance)).map_err(Error::from)
    }

    /// The integrand at a point of a surface with its unit normal.
    fn on_skin(&self) -> Result<Box<dyn Fn(DVec3, DVec3) -> f64>> {
        let names = ["x", "y", "z"];
        Ok(if let Some(field) = &self.formulas.flux {
            let field = Formula::vector(field, &names)?;
            Box::new(move |at, normal| vector_at(&field, &at.to_array()).dot(normal))
        } else {
            let f = Formula::new(self.formulas.function.as_deref().unwrap_or_default(), &names)?;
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

fn intervals(text: &str) -> Parsed<usize> {
    text.parse().map_err(|_| "it must be a whole number".to_owned())
}
