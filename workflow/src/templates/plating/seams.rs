//! The curves of a `--seams` file.

use std::path::Path;

use glam::DVec3;
use hullform_io::tables::decode;
use hullform_io::{Document, ReadOptions, parse_length};
use hullform_kernel::nurbs::Curve;
use hullform_kernel::{Unit, limits};

use crate::output::has_extension;
use crate::{Error, Job, Result};

const HELP: &str = "give curves in IGES or DXF, or rows of `line,x,y,z`, in metres or under headings such as `x (mm)`";

pub(super) fn read(path: &Path, job: &mut Job) -> Result<Vec<Curve>> {
    let content = job.read(path)?;
    let curves = if has_extension(path, &["csv", "tsv", "txt"]) {
        decode(&content, &mut job.notes).map_err(Error::from).and_then(|text| listed(&text))
    } else {
        drawn(path, &content, job)
    };
    match curves.map_err(|error| error.in_file(path))? {
        none if none.is_empty() => {
            Err(Error::new("there are no curves here to take as seams").help(HELP).in_file(path))
        }
        curves => Ok(curves),
    }
}

fn drawn(path: &Path, content: &[u8], job: &mut Job) -> Result<Vec<Curve>> {
    match job.formats.reader(path, content)?.read(
        content,
        &ReadOptions::default(),
        &mut job.notes,
    )? {
        Document::Model(model) => Ok(model.curves.into_iter().map(|curve| curve.shape).collect()),
        _ => Ok(Vec::new()),
    }
}

/// A spline through each run of rows that share a name. The readers of hulls would sort the lines
/// and their points, and take a butt for a station.
fn listed(text: &str) -> Result<Vec<Curve>> {
    let separator =
        [';', '\t'].into_iter().find(|&separator| text.contains(separator)).unwrap_or(',');
    let rows = text
        .lines()
        .zip(1..)
        .filter(|(row, _)| row.contains(char::is_alphanumeric) && !row.starts_with('#'));
    let mut columns = [0, 1, 2].map(|axis| (axis + 1, Unit::Metre));
    let mut points: Vec<(&str, DVec3)> = Vec::new();
    for (index, (row, number)) in rows.enumerate() {
        let row = row.trim_end().trim_end_matches(separator);
        let cells: Vec<&str> =
            row.split(separator).map(|cell| cell.trim().trim_matches('"')).collect();
        let fault = |what: &str| Error::new(format!("line {number} is not {what}")).help(HELP);
        if index == 0 && !cells.iter().skip(1).any(|cell| cell.contains(char::is_numeric)) {
            if cells.len() > 1 {
                columns = headed(&cells).ok_or_else(|| fault("a heading for x, y and z"))?;
            }
            continue;
        }
        let lengths = columns.map(|(column, unit)| {
            let length = parse_length(&cells.get(column)?.replace(',', "."), unit).ok()?;
            (cells.len() == 4 && length.abs() <= limits::COORDINATE).then_some(length)
        });
        let [Some(x), Some(y), Some(z)] = lengths else {
            return Err(fault("a name and three lengths"));
        };
        points.push((cells[0], DVec3::new(x, y, z)));
    }
    points.dedup();
    let curve = |run: &[(&str, DVec3)]| {
        let places: Vec<DVec3> = run.iter().map(|point| point.1).collect();
        let curve = Curve::interpolate(&places, (places.len() - 1).clamp(1, 3));
        curve.map_err(|error| {
            Error::new(format!("the seam `{}` cannot be drawn: {error}", run[0].0))
        })
    };
    points.chunk_by(|a, b| a.0 == b.0).map(curve).collect()
}

/// The column and the unit of x, y and z, from headings such as `x` or `z (mm)`.
fn headed(cells: &[&str]) -> Option<[(usize, Unit); 3]> {
    let find = |axis: char| {
        let rests =
            cells.iter().map(|cell| cell.to_lowercase().strip_prefix(axis).map(str::to_owned));
        let (column, rest) = rests.enumerate().skip(1).find_map(|(at, rest)| Some((at, rest?)))?;
        match rest.trim_matches(|sign: char| !sign.is_alphabetic()) {
            "" => Some((column, Unit::Metre)),
            symbol => Some((column, Unit::from_symbol(symbol)?)),
        }
    };
    Some([find('x')?, find('y')?, find('z')?])
}
