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
    let text = text.replace("\r\n", "\n");
    let rows = (text.split(['\n', '\r']).zip(1..))
        .filter(|(row, _)| row.contains(char::is_alphanumeric) && !row.starts_with('#'));
    let (mut columns, mut width) = (headed(&[]), 4);
    let mut points: Vec<(&str, DVec3)> = Vec::new();
    for (index, (row, number)) in rows.enumerate() {
        let cells: Vec<&str> =
            row.split(separator).map(|cell| cell.trim().trim_matches('"')).collect();
        if index == 0
            && cells.iter().skip(1).take(3).all(|cell| length(cell, Unit::Metre).is_none())
        {
            (columns, width) = (headed(&cells), cells.len().max(width));
            continue;
        }
        // Decimal commas between commas leave too many cells, all of them whole numbers.
        let is_split = separator == ','
            && cells.len() > width
            && cells[1..].iter().all(|cell| cell.parse::<i64>().is_ok());
        match columns.map(|(column, unit)| length(cells.get(column)?, unit)) {
            [Some(x), Some(y), Some(z)] if !is_split => {
                points.push((cells[0], DVec3::new(x, y, z)))
            }
            _ => {
                let cause = format!("line {number} is not a name and three lengths");
                return Err(Error::new(cause).help(HELP));
            }
        }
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

fn length(cell: &str, unit: Unit) -> Option<f64> {
    let length = parse_length(&cell.replace(',', "."), unit).ok();
    length.filter(|length| length.abs() <= limits::COORDINATE)
}

/// The column and the unit of x, y and z. They are in that order and in metres, unless headings such
/// as `z (mm)` say otherwise.
fn headed(cells: &[&str]) -> [(usize, Unit); 3] {
    let words = |column: usize| {
        let heading = cells.get(column).copied().unwrap_or_default();
        heading.split(|sign: char| !sign.is_alphabetic()).filter(|word| !word.is_empty())
    };
    let named = ["x", "y", "z"].map(|axis| {
        (1..cells.len())
            .find(|&at| words(at).next().is_some_and(|own| own.eq_ignore_ascii_case(axis)))
    });
    let columns = if let [Some(x), Some(y), Some(z)] = named { [x, y, z] } else { [1, 2, 3] };
    columns
        .map(|at| (at, words(at).skip(1).filter_map(Unit::from_symbol).last().unwrap_or_default()))
}
