//! What `curve` prints and reports.

use glam::DVec3;
use hullform_kernel::spline::{Fairness, Piece, Suspect};
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use super::Faired;
use crate::job::Job;

/// Longer tables are for files and for `--json`, not for the terminal.
const MOST_ROWS: usize = 200;
const AXES: [&str; 3] = ["x", "y", "z"];

/// Reports one line of a table, whose points came from the file's `lines`. Returns its values.
pub(super) fn of_line(
    line: &Faired,
    at: Option<&[f64]>,
    expand: bool,
    lines: &[usize],
    job: &mut Job,
) -> Table {
    let (start, end) = line.fit.axes[0].domain();
    let slack = 1e-9 * (end - start);
    if at.is_some_and(|at| at.iter().any(|t| !(start - slack..=end + slack).contains(t))) {
        job.notes.add(format!("the points run only from {start} to {end}, so the end pieces were continued beyond them"));
    }
    let values = values(line, at.unwrap_or(&line.fit.parameters), job);
    if at.is_some() || values.rows.len() <= MOST_ROWS {
        job.show(values.clone());
    } else {
        job.say(format!(
            "There are {} points; --at, --json or -o values.csv gives the curve's values.",
            values.rows.len()
        ));
    }
    pieces(line, expand, job);
    let mut suspects = Table::new("Suspects", ["line", "x", "given", "suggested", "slip"]);
    for suspect in &line.fit.suspects {
        let place = [
            Cell::Number(lines[suspect.index] as f64, 0),
            Cell::Number(suspect.given.x, line.decimals()),
        ];
        suspects.rows.push([&place[..], &line.suspect_cells(suspect)].concat());
    }
    if !suspects.rows.is_empty() {
        job.show(suspects);
    }
    let [before, after] = line.fairness();
    let mut table = Table::new("Fairness", ["", "spline through the points", "this curve"]);
    let energies = [before, after].map(|fairness| significant(fairness.bending_energy).into());
    let counts = |count: fn(Fairness) -> usize| {
        [before, after].map(|fairness| Cell::Number(count(fairness) as f64, 0))
    };
    let rows = [
        ("bending energy", energies),
        ("inflections", counts(|fairness| fairness.inflections)),
        ("curvature extrema", counts(|fairness| fairness.curvature_extrema)),
        ("largest movement", [Cell::Empty, Cell::Number(line.fit.movement, line.decimals())]),
    ];
    table.rows.extend(rows.map(|(name, [before, after])| vec![name.into(), before, after]));
    job.show(table);
    say_findings(line, job);
    job.report(findings(line, [before, after]));
    values
}

/// Reports the curves of a CAD file, and returns the table of them.
pub(super) fn of_curves(lines: &[Faired], job: &mut Job) -> Table {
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
    let mut suspects = Table::new("Suspects", ["curve", "given (m)", "suggested (m)", "slip"]);
    let mut reports = Vec::new();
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
        row.extend(counts.map(|count| Cell::Number(count as f64, 0)));
        row.push(Cell::Number(line.fit.movement * 1e3, 2));
        table.rows.push(row);
        let named =
            |suspect| [&[line.name.as_str().into()], &line.suspect_cells(suspect)[..]].concat();
        suspects.rows.extend(line.fit.suspects.iter().map(named));
        let mut report = findings(line, [before, after]);
        report["name"] = json!(line.name);
        reports.push(report);
    }
    job.show(table.clone());
    if !suspects.rows.is_empty() {
        job.show(suspects);
    }
    job.report(json!({ "curves": reports }));
    table
}

impl Faired {
    fn fairness(&self) -> [Fairness; 2] {
        [&self.before, &self.after].map(Fairness::of)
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

fn values(line: &Faired, at: &[f64], job: &mut Job) -> Table {
    let (decimals, dimensions) = (line.decimals(), line.dimensions());
    let headings = match line.is_function {
        true => vec!["x", "y", "y'", "y''"],
        false => [&AXES[..dimensions], &["length", "curvature"]].concat(),
    };
    let (mut table, mut rows) = (Table::new("Values", headings), Vec::new());
    for &t in at {
        let [point, first, second] = line.fit.derivatives(t);
        let cells = if line.is_function {
            rows.push(json!({ "x": t, "y": point.y, "d1": first.y, "d2": second.y }));
            vec![(t, 6), (point.y, decimals), (first.y, 6), (second.y, decimals.max(8))]
        } else {
            let curvature = line.after.curvature(t);
            rows.push(json!({ "t": t, "x": point.x, "y": point.y, "z": point.z, "d1": first, "d2": second, "curvature": curvature }));
            (0..dimensions)
                .map(|axis| (point[axis], decimals))
                .chain([(t, decimals), (curvature, 6)])
                .collect()
        };
        table.rows.push(
            cells.into_iter().map(|(value, decimals)| Cell::Number(value, decimals)).collect(),
        );
    }
    job.report(json!({ "values": rows }));
    table
}

fn pieces(line: &Faired, expand: bool, job: &mut Job) {
    let axes = if line.is_function { 1..2 } else { 0..line.dimensions() };
    let variable = if line.is_function { "x" } else { "length" };
    let title = if expand {
        format!("Pieces, with t = {variable}")
    } else {
        format!("Pieces, with t = {variable} - from")
    };
    let mut table = Table::new(title, ["piece", "from", "to", "polynomial"]);
    let (mut rows, count) = (Vec::new(), line.fit.axes[0].pieces().len());
    for index in 0..count {
        let piece = |axis: usize| line.fit.axes[axis].pieces()[index];
        let Piece { start, end, coefficients, .. } = piece(1);
        rows.push(match line.is_function {
            true => json!({ "from": start, "to": end, "coefficients": coefficients, "powers_of_x": piece(1).powers_of_x() }),
            false => json!({ "from": start, "to": end, "x": piece(0).coefficients, "y": coefficients, "z": piece(2).coefficients }),
        });
        for axis in axes.clone().filter(|_| count <= MOST_ROWS) {
            let factors = if expand { piece(axis).powers_of_x() } else { piece(axis).coefficients };
            let text = format!("{} = {}", AXES[axis], polynomial(factors));
            table.rows.push(vec![
                Cell::Number((index + 1) as f64, 0),
                Cell::Number(start, 4),
                Cell::Number(end, 4),
                text.into(),
            ]);
        }
    }
    match count {
        ..=MOST_ROWS => job.show(table),
        _ => job.say(format!("There are {count} pieces; --json lists them.")),
    }
    job.report(json!({ "pieces": rows }));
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

fn say_findings(line: &Faired, job: &mut Job) {
    let place = if line.is_function { "x =" } else { "length" };
    if let Some(noise) = line.fit.noise {
        job.say(format!(
            "The good points scatter by about {}.",
            Cell::Number(noise, line.decimals())
        ));
    }
    line.fit
        .knuckles
        .iter()
        .for_each(|t| job.say(format!("There is a knuckle at {place} {t:.4}.")));
    for [from, to] in &line.fit.straight_runs {
        job.say(format!("The line is straight from {place} {from:.4} to {to:.4}."));
    }
}

fn findings(line: &Faired, [before, after]: [Fairness; 2]) -> Value {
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
