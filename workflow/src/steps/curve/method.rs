//! The settings that choose a method and constrain it.

use hullform_io::tables::Columns;
use hullform_kernel::Unit;
use hullform_kernel::spline::{End, Fitter, Method, Weights};

use crate::columns::column;
use crate::settings::values::{self, Parsed};
use crate::settings::{choice, lists, one, settings, switch, text};
use crate::{Error, Result};

settings! {
    /// How the curve is made.
    pub struct MethodSettings under "Method" {
        /// How the curve is made [default: robust]
        method: MethodName = MethodName::Robust => choice("METHOD", [
            ("interpolate", MethodName::Interpolate, "The cubic spline through every point"),
            ("pph", MethodName::Pph, "Local cubics through every point, which do not ring beside a jump"),
            ("smooth", MethodName::Smooth, "The smoothing spline with the weights of --rho"),
            ("robust", MethodName::Robust, "Fairing that chooses its own smoothing, and finds typos and knuckles"),
        ]),
        /// At the least x: natural, not-a-knot, periodic, slope=V or second=V [default: not-a-knot; natural for smooth]
        start: Option<End> => one("END", end),
        /// The same at the greatest x
        end: Option<End> => one("END", end),
        /// For smooth: one weight, one for each point, column=NAME, or pph; 0 holds a point [default: pph]
        rho: Option<Rho> => one("V", rho),
        /// For pph: first put in midpoints, this many times over
        subdivide: Option<u32> => one("N", values::whole::<0>),
        /// The points that are corners: their x, or with --parametric their numbers from 1
        knuckle: Vec<f64> => lists(values::numbers),
        /// The points that may not move, named as for --knuckle
        hold: Vec<f64> => lists(values::numbers),
        /// For robust: move no point, not even a suspect, by more than this; a bare number is in the table's unit
        max_deviation: Option<String> => text("LENGTH"),
        /// For robust: bend one way only
        convex: bool => switch(),
    }
}

/// A way to make a curve of points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MethodName {
    /// The cubic spline through every point.
    Interpolate,
    /// Local cubics through every point.
    Pph,
    /// The smoothing spline.
    Smooth,
    /// Fairing that chooses its own smoothing.
    Robust,
}

/// The weights of a smoothing spline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rho {
    /// These.
    Given(Weights),
    /// Those in the table's column with this heading or number.
    Column(String),
}

impl MethodSettings {
    /// The fitter for points in `unit`, with none of them marked yet.
    pub(super) fn fitter(&self, table: Option<&Columns>, unit: Unit) -> Result<Fitter> {
        self.check_method()?;
        let ends = |usual: End| [self.start, self.end].map(|end| end.unwrap_or(usual));
        let weights = match (&self.rho, table) {
            (None, _) => Weights::Pph,
            (Some(Rho::Given(weights)), _) => weights.clone(),
            (Some(Rho::Column(name)), Some(table)) => Weights::Each(column(table, name)?.to_vec()),
            (Some(Rho::Column(_)), None) => {
                return Err(Error::usage("CAD curves have no column of weights"));
            }
        };
        let mut fitter = Fitter::new(match self.method {
            MethodName::Interpolate => Method::Interpolate(ends(End::NotAKnot)),
            MethodName::Pph => Method::Pph(self.subdivide.unwrap_or(0)),
            MethodName::Smooth => Method::Smooth(weights, ends(End::Natural)),
            MethodName::Robust => Method::Robust,
        });
        fitter.convex = self.convex;
        if let Some(text) = &self.max_deviation {
            let metres = hullform_io::parse_length(text, unit)
                .map_err(|error| Error::usage(format!("--max-deviation: {error}")))?;
            fitter.max_deviation = Some(metres / unit.metres());
        }
        Ok(fitter)
    }

    fn check_method(&self) -> Result<()> {
        let flags: [(bool, &str, &[MethodName], &str); 5] = [
            (
                self.start.or(self.end).is_some(),
                "--start and --end are",
                &[MethodName::Interpolate, MethodName::Smooth],
                "interpolate or smooth",
            ),
            (self.rho.is_some(), "--rho is", &[MethodName::Smooth], "smooth"),
            (self.subdivide.is_some(), "--subdivide is", &[MethodName::Pph], "pph"),
            (self.max_deviation.is_some(), "--max-deviation is", &[MethodName::Robust], "robust"),
            (self.convex, "--convex is", &[MethodName::Robust], "robust"),
        ];
        match flags
            .into_iter()
            .find(|(is_given, _, methods, _)| *is_given && !methods.contains(&self.method))
        {
            Some((_, flag, _, methods)) => {
                Err(Error::usage(format!("{flag} for --method {methods}")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn weight_column(&self) -> Option<&str> {
        if let Some(Rho::Column(name)) = &self.rho { Some(name) } else { None }
    }

    pub(super) fn names_points(&self) -> bool {
        !(self.hold.is_empty() && self.knuckle.is_empty())
    }

    /// Marks the held points and the knuckles, which are named by `x` or else by number.
    pub(super) fn mark(&self, fitter: &mut Fitter, x: Option<&[f64]>, count: usize) -> Result<()> {
        let index = |&name: &f64| match x {
            Some(x) => {
                let slack = 1e-6 * (x[count - 1] - x[0]).abs();
                let found = x.iter().position(|x| (x - name).abs() <= slack);
                found.ok_or_else(|| {
                    Error::new(format!(
                        "there is no point at x = {name} to hold or to make a knuckle"
                    ))
                })
            }
            None if name.fract() == 0.0 && (1.0..=count as f64).contains(&name) => {
                Ok(name as usize - 1)
            }
            None => Err(Error::new(format!(
                "there is no point {name}: they are numbered from 1 to {count}"
            ))),
        };
        let indices = |names: &[f64]| names.iter().map(index).collect::<Result<_>>();
        (fitter.held, fitter.knuckles) = (indices(&self.hold)?, indices(&self.knuckle)?);
        Ok(())
    }
}

fn end(text: &str) -> Parsed<End> {
    match text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value))) {
        ("natural", None) => Ok(End::Natural),
        ("not-a-knot", None) => Ok(End::NotAKnot),
        ("periodic", None) => Ok(End::Periodic),
        ("slope", Some(value)) => values::number(value).map(End::Slope),
        ("second", Some(value)) => values::number(value).map(End::Second),
        _ => Err("the ends are natural, not-a-knot, periodic, slope=V and second=V".to_owned()),
    }
}

fn rho(text: &str) -> Parsed<Rho> {
    if let Some(name) = text.strip_prefix("column=") {
        return Ok(Rho::Column(name.to_owned()));
    }
    if text == "pph" {
        return Ok(Rho::Given(Weights::Pph));
    }
    match values::numbers(text)? {
        each if each.iter().any(|&rho| rho < 0.0) => Err("a weight cannot be negative".to_owned()),
        each if each.len() == 1 => Ok(Rho::Given(Weights::Uniform(each[0]))),
        each => Ok(Rho::Given(Weights::Each(each))),
    }
}
