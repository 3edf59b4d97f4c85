//! The flags that choose a method and constrain it.

use hullform_io::tables::Columns;
use hullform_kernel::Unit;
use hullform_kernel::spline::{End, Fitter, Method, Weights};

use super::column;
use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub(super) struct MethodFlags {
    /// How the curve is made
    #[arg(long, value_enum, default_value = "robust")]
    method: Name,
    /// At the least x: natural, not-a-knot, periodic, slope=V or second=V [default: not-a-knot; natural for smooth]
    #[arg(long, value_name = "END", value_parser = end)]
    start: Option<End>,
    /// The same at the greatest x
    #[arg(long, value_name = "END", value_parser = end)]
    end: Option<End>,
    /// For smooth: one weight, one for each point, column=NAME, or pph; 0 holds a point [default: pph]
    #[arg(long, value_name = "V", value_parser = rho, allow_hyphen_values = true)]
    rho: Option<Rho>,
    /// For pph: first put in midpoints, this many times over
    #[arg(long, value_name = "N")]
    subdivide: Option<u32>,
    /// The points that are corners: their x, or with --parametric their numbers from 1
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    knuckle: Vec<List>,
    /// The points that may not move, named as for --knuckle
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    hold: Vec<List>,
    /// For robust: move no point, not even a suspect, by more than this; a bare number is in the table's unit
    #[arg(long, value_name = "LENGTH")]
    max_deviation: Option<String>,
    /// For robust: bend one way only
    #[arg(long)]
    convex: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Name {
    /// The cubic spline through every point
    Interpolate,
    /// Local cubics through every point, which do not ring beside a jump
    Pph,
    /// The smoothing spline with the weights of --rho
    Smooth,
    /// Fairing that chooses its own smoothing, and finds typos and knuckles
    Robust,
}

#[derive(Clone)]
enum Rho {
    Given(Weights),
    Column(String),
}

impl MethodFlags {
    /// The fitter for points in `unit`, with none of them marked yet.
    pub(super) fn fitter(&self, table: Option<&Columns>, unit: Unit) -> Result<Fitter> {
        self.check_flags()?;
        let ends = |usual: End| [self.start, self.end].map(|end| end.unwrap_or(usual));
        let weights = match (&self.rho, table) {
            (None, _) => Weights::Pph,
            (Some(Rho::Given(weights)), _) => weights.clone(),
            (Some(Rho::Column(name)), Some(table)) => Weights::Each(column(table, name)?.to_vec()),
            (Some(Rho::Column(_)), None) => {
                return Err(Failure::usage("CAD curves have no column of weights"));
            }
        };
        let mut fitter = Fitter::new(match self.method {
            Name::Interpolate => Method::Interpolate(ends(End::NotAKnot)),
            Name::Pph => Method::Pph(self.subdivide.unwrap_or(0)),
            Name::Smooth => Method::Smooth(weights, ends(End::Natural)),
            Name::Robust => Method::Robust,
        });
        fitter.convex = self.convex;
        if let Some(text) = &self.max_deviation {
            let metres = hullform_io::parse_length(text, unit)
                .map_err(|error| Failure::usage(format!("--max-deviation: {error}")))?;
            fitter.max_deviation = Some(metres / unit.metres());
        }
        Ok(fitter)
    }

    fn check_flags(&self) -> Result<()> {
        let flags: [(bool, &str, &[Name], &str); 5] = [
            (
                self.start.or(self.end).is_some(),
                "--start and --end are",
                &[Name::Interpolate, Name::Smooth],
                "interpolate or smooth",
            ),
            (self.rho.is_some(), "--rho is", &[Name::Smooth], "smooth"),
            (self.subdivide.is_some(), "--subdivide is", &[Name::Pph], "pph"),
            (self.max_deviation.is_some(), "--max-deviation is", &[Name::Robust], "robust"),
            (self.convex, "--convex is", &[Name::Robust], "robust"),
        ];
        match flags
            .into_iter()
            .find(|(is_given, _, methods, _)| *is_given && !methods.contains(&self.method))
        {
            Some((_, flag, _, methods)) => {
                Err(Failure::usage(format!("{flag} for --method {methods}")))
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
                    Failure::new(format!(
                        "there is no point at x = {name} to hold or to make a knuckle"
                    ))
                })
            }
            None if name.fract() == 0.0 && (1.0..=count as f64).contains(&name) => {
                Ok(name as usize - 1)
            }
            None => Err(Failure::new(format!(
                "there is no point {name}: they are numbered from 1 to {count}"
            ))),
        };
        let indices = |lists: &[List]| {
            lists.iter().flat_map(|list| &list.0).map(index).collect::<Result<_>>()
        };
        (fitter.held, fitter.knuckles) = (indices(&self.hold)?, indices(&self.knuckle)?);
        Ok(())
    }
}

fn end(text: &str) -> std::result::Result<End, String> {
    match text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value))) {
        ("natural", None) => Ok(End::Natural),
        ("not-a-knot", None) => Ok(End::NotAKnot),
        ("periodic", None) => Ok(End::Periodic),
        ("slope", Some(value)) => values::number(value).map(End::Slope),
        ("second", Some(value)) => values::number(value).map(End::Second),
        _ => Err("the ends are natural, not-a-knot, periodic, slope=V and second=V".to_owned()),
    }
}

fn rho(text: &str) -> std::result::Result<Rho, String> {
    if let Some(name) = text.strip_prefix("column=") {
        return Ok(Rho::Column(name.to_owned()));
    }
    if text == "pph" {
        return Ok(Rho::Given(Weights::Pph));
    }
    match values::numbers(text)?.0 {
        each if each.iter().any(|&rho| rho < 0.0) => Err("a weight cannot be negative".to_owned()),
        each if each.len() == 1 => Ok(Rho::Given(Weights::Uniform(each[0]))),
        each => Ok(Rho::Given(Weights::Each(each))),
    }
}
