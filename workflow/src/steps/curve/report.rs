//! Faired lines in tables and in JSON.

use glam::DVec3;
use hullform_kernel::spline::{Fairness, Piece, Suspect};
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use super::{Line, Settings};
use crate::Item;
use crate::outcome::{count, merged, unless_empty};

/// Longer tables are for files and for `--json`, not for the terminal.
const MOST_ROWS: usize = 200;
const AXES: [&str; 3] = ["x", "y", "z"];

/// One line of a table, whose points came from the file's `rows`.
pub(super) fn line_items(line: &Line, rows: &[usize], settings: &Settings) -> Vec<Item> {
    let points = line.fit.parameters.len();
    let values = if settings.at.is_empty() && points > MOST_ROWS {
        format!(
            "There are {points} points; --at, --json or -o values.csv gives the curve's values."
        )
        .into()
    } else {
        values(line, settings).into()
    };
    let mut suspects = Table::new("Suspects", ["line", "x", "given", "suggested", "slip"]);
    for suspect in &line.fit.suspects {
        let place = [count(rows[suspect.index]), Cell::Number(suspect.given.x, line.decimals())];
        suspects.rows.push([&place[..], &line.suspect_cells(suspect)].concat());
    }
    let mut items = vec![values, pieces(line, settings.expand)];
    items.extend(unless_empty(suspects));
    items.push(fairness(line).into());
    items.extend(remarks(line).into_iter().map(Item::from));
    items
}

pub(super) fn line_json(line: &Line, settings: &Settings) -> Value {
    let value = |&t: &f64| {
        let [point, first, second] = line.fit.derivatives(t);
        if line.is_function {
            return json!({ "x": t, "y": point.y, "d1": first.y, "d2": second.y });
        }
        let curvature = line.after.curvature(t);
        json!({ "t": t, "x": point.x, "y": point.y, "z": point.z, "d1": first, "d2": second, "curvature": curvature })
    };
    let piece = |index: usize| {
        let piece = |axis: usize| line.fit.axes[axis].pieces()[index];
        let Piece { start, end, coefficients, .. } = piece(1);
        match line.is_function {
            true => {
                json!({ "from": start, "to": end, "coefficients": coefficients, "powers_of_x": piece(1).powers_of_x() })
            }
            false => {
                json!({ "from": start, "to": end, "x": piece(0).coefficients, "y": coefficients, "z": piece(2).coefficients })
            }
        }
    };
    let values: Vec<Value> = line.places(settings).iter().map(value).collect();
    let pieces: Vec<Value> = (0..line.fit.axes[0].pieces().len()).map(piece).collect();
    merged([json!({ "values": values, "pieces": pieces }), findings(line)])
}

fn fairness(line: &Line) -> Table {
    let [before, after] = line.fairness();
    let mut table = Table::new("Fairness", ["", "spline through the points", "this curve"]);
    let energies = [before, after].map(|fairness| significant(fairness.bending_energy).into());
    let counts = |of: fn(Fairness) -> usize| [before, after].map(|fairness| count(of(fairness)));
    let rows = [
        ("bending energy", energies),
        ("inflections", counts(|fairness| fairness.inflections)),
        ("curvature extrema", counts(|fairness| fairness.curvature_extrema)),
        ("largest movement", [Cell::Empty, Cell::Number(line.fit.movement, line.decimals())]),
    ];
    table.rows.extend(rows.map(|(name, [before, after])| vec![name.into(), before, after]));
    table
}

pub(super) fn curves_items(lines: &[Line]) -> Vec<Item> {
    let mut suspects = Table::new("Suspects", ["curve", "given (m)", "suggested (m)", "slip"]);
    for line in lines {
        let named =
            |suspect| [&[line.name.as_str().into()], &line.suspect_cells(suspect)[..]].concat();
        suspects.rows.extend(line.fit.suspects.iter().map(named));
    }
    [curves_table(lines).into()].into_iter().chain(unless_empty(suspects)).collect()
}

pub(super) fn curves_json(lines: &[Line]) -> Value {
    let curves = lines.iter().map(|line| merged([findings(line), json!({ "name": line.name })]));
    json!({ "curves": curves.collect::<Vec<_>>() })
}

pub(super) fn curves_table(lines: &[Line]) -> Table {
    let headings = [
        "curve",
        "energy (1/m)",
        "after",
        "inflections",
        "after",
        "extrema",
        "after",
        "moved (mm)",
    ];
    let mut table = Table::new("Fairness before and after", headings);
    for line in lines {
        let [before, after] = line.fairness();
        let counts = [
            before.inflections,
            after.inflections,
            before.curvature_extrema,
            after.curvature_extrema,
        ];
        let mut row = vec![
            line.name.as_str().into(),
            Cell::Number(before.bending_energy, 4),
            Cell::Number(after.bending_energy, 4),
        ];
        row.extend(counts.map(count));
        row.push(Cell::Number(line.fit.movement * 1e3, 2));
        table.rows.push(row);
    }
    table
}

impl Line {
    fn fairness(&self) -> [Fairness; 2] {
        [&self.before, &self.after].map(Fairness::of)
    }

    /// Where the curve is given.
    fn places<'a>(&'a self, settings: &'a Settings) -> &'a [f64] {
        if settings.at.is_empty() { &self.fit.parameters } else { &settings.at }
    }

    /// The axes that vary.
    fn dimensions(&self) -> usize {
        if self.fit.points.iter().any(|point| point.z != 0.0) { 3 } else { 2 }
    }

    /// Enough for seven digits of the largest value.
    fn decimals(&self) -> usize {
        let size = |point: &DVec3| {
            if self.is_function { point.y.abs() } else { point.abs().max_element() }
        };
        let largest = self.fit.points.iter().map(size).fold(0.0, f64::max);
        if largest > 0.0 { (6.0 - largest.log10().floor()).clamp(2.0, 15.0) as usize } else { 6 }
    }

    fn suspect_cells(&self, suspect: &Suspect) -> [Cell; 3] {
        let (decimals, dimensions) = (self.decimals() - 2, self.dimensions());
        let cell = |point: DVec3| match self.is_function {
            true => Cell::Number(point.y, decimals),
            false => (0..dimensions)
                .map(|axis| Cell::Number(point[axis], decimals).to_string())
                .collect::<Vec<_>>()
                .join(", ")
                .into(),
        };
        [cell(suspect.given), cell(suspect.suggested), suspect.slip.unwrap_or_default().into()]
    }
}

pub(super) fn values(line: &Line, settings: &Settings) -> Table {
    let (decimals, dimensions) = (line.decimals(), line.dimensions());
    let headings = match line.is_function {
        true => vec!["x", "y", "y'", "y''"],
        false => [&AXES[..dimensions], &["length", "curvature"]].concat(),
    };
    let mut table = Table::new("Values", headings);
    for &t in line.places(settings) {
        let [point, first, second] = line.fit.derivatives(t);
        let cells = if line.is_function {
            vec![(t, 6), (point.y, decimals), (first.y, 6), (second.y, decimals.max(8))]
        } else {
            let curvature = line.after.curvature(t);
            (0..dimensions)
                .map(|axis| (point[axis], decimals))
                .chain([(t, decimals), (curvature, 6)])
                .collect()
        };
        table.rows.push(
            cells.into_iter().map(|(value, decimals)| Cell::Number(value, decimals)).collect(),
        );
    }
    table
}

fn pieces(line: &Line, expand: bool) -> Item {
    let pieces = line.fit.axes[0].pieces().len();
    if pieces > MOST_ROWS {
        return format!("There are {pieces} pieces; --json lists them.").into();
    }
    let axes = if line.is_function { 1..2 } else { 0..line.dimensions() };
    let variable = if line.is_function { "x" } else { "length" };
    let title = if expand {
        format!("Pieces, with t = {variable}")
    } else {
        format!("Pieces, with t = {variable} - from")
    };
    let mut table = Table::new(title, ["piece", "from", "to", "polynomial"]);
    for index in 0..pieces {
        for axis in axes.clone() {
            let piece = line.fit.axes[axis].pieces()[index];
            let factors = if expand { piece.powers_of_x() } else { piece.coefficients };
            let text = format!("{} = {}", AXES[axis], polynomial(factors));
            let [start, end] = [piece.start, piece.end].map(|at| Cell::Number(at, 4));
            table.rows.push(vec![count(index + 1), start, end, text.into()]);
        }
    }
    table.into()
}

fn polynomial([constant, linear, square, cube]: [f64; 4]) -> String {
    let term = |factor: f64, power: &str| {
        format!(" {} {}{power}", if factor < 0.0 { '-' } else { '+' }, significant(factor.abs()))
    };
    format!(
        "{} t^3{}{}{}",
        significant(cube),
        term(square, " t^2"),
        term(linear, " t"),
        term(constant, "")
    )
}

/// Six decimals, or an exponent where those would show too few digits.
fn significant(value: f64) -> String {
    if value == 0.0 || (1e-3..1e9).contains(&value.abs()) {
        Cell::Number(value, 6).to_string()
    } else {
        format!("{value:.4e}")
    }
}

fn remarks(line: &Line) -> Vec<String> {
    let place = if line.is_function { "x =" } else { "length" };
    let noise = line.fit.noise.map(|noise| {
        format!("The good points scatter by about {}.", Cell::Number(noise, line.decimals()))
    });
    let knuckles =
        line.fit.knuckles.iter().map(|t| format!("There is a knuckle at {place} {t:.4}."));
    let runs = (line.fit.straight_runs.iter())
        .map(|[from, to]| format!("The line is straight from {place} {from:.4} to {to:.4}."));
    noise.into_iter().chain(knuckles).chain(runs).collect()
}

fn findings(line: &Line) -> Value {
    let [before, after] = line.fairness();
    let value = |point: DVec3| if line.is_function { json!(point.y) } else { json!(point) };
    let suspect = |suspect: &Suspect| json!({ "point": suspect.index + 1, "x": suspect.given.x, "given": value(suspect.given), "suggested": value(suspect.suggested), "slip": suspect.slip });
    json!({
        "suspects": line.fit.suspects.iter().map(suspect).collect::<Vec<_>>(),
        "knuckles": line.fit.knuckles,
        "straight_runs": line.fit.straight_runs,
        "noise": line.fit.noise,
        "max_deviation": line.fit.movement,
        "fairness": { "before": before, "after": after },
    })
}
