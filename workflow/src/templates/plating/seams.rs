//! The curves of a `--seams` file.

use std::path::Path;

use glam::DVec3;
use hullform_io::{Document, ReadOptions};
use hullform_kernel::nurbs::Curve;

use crate::output::has_extension;
use crate::settings::values;
use crate::{Error, Job, Result};

const HELP: &str = "give curves in IGES or DXF, or rows of `line,x,y,z` in metres";

pub(super) fn read(path: &Path, job: &mut Job) -> Result<Vec<Curve>> {
    let content = job.read(path)?;
    let curves = if has_extension(path, &["csv", "tsv", "txt"]) {
        listed(&String::from_utf8_lossy(&content))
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
    let mut points: Vec<(&str, DVec3)> = Vec::new();
    for (index, (row, number)) in rows.enumerate() {
        let cells: Vec<&str> =
            row.split(separator).map(|cell| cell.trim().trim_matches('"')).collect();
        let lengths = cells
            .iter()
            .skip(1)
            .take(3)
            .map_while(|cell| values::length(&cell.replace(',', ".")).ok());
        match lengths.collect::<Vec<_>>()[..] {
            [x, y, z] => points.push((cells[0], DVec3::new(x, y, z))),
            [] if index == 0 => {}
            _ => {
                return Err(
                    Error::new(format!("line {number} is not a name and three lengths")).help(HELP)
                );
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
