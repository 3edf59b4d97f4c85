//! Moves a hull as the input asks.

use glam::{DAffine3, DMat3, DVec3};
use hullform_io::Document;
use hullform_kernel::Notes;
use hullform_kernel::hull::Hull;
use hullform_kernel::model::OffsetKind;
use hullform_kernel::table::Cell;

use super::Input;
use super::hints::turn_flag;
use crate::{Error, Result};

/// A way to place a hull.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// By its own shape: length along x, z up, centreplane at y = 0 and keel at z = 0.
    Auto,
}

pub(super) fn placed(document: Document, input: &Input, notes: &mut Notes) -> Result<Document> {
    let placing = input.place.map(|Place::Auto| placement(&document, notes)).transpose()?;
    if let Some(placing) = placing {
        let [x, y, z] = placing.translation.to_array().map(|part| Cell::Number(part, 4));
        let turned = match turn_flag(placing.matrix3) {
            _ if placing.matrix3 == DMat3::IDENTITY => String::new(),
            Some(flag) => format!("turned as by {flag} and "),
            None => "turned off the file's axes, trimmed by its straight keel or deck if it has one, and ".to_owned(),
        };
        notes.assumed(format!("the hull was {turned}moved by {x},{y},{z}"));
    }
    let motion =
        DAffine3::from_translation(input.r#move.unwrap_or_default()) * placing.unwrap_or_default();
    match document {
        _ if motion == DAffine3::IDENTITY => Ok(document),
        Document::Model(model) => Ok(Document::Model(model.transformed(motion))),
        _ if motion.translation.y != 0.0 => Err(Error::new(
            "half-breadths are measured from the centreplane, so a table cannot be moved along y",
        )),
        Document::Offsets(offsets) => Ok(Document::Offsets(offsets.transformed(motion))),
        Document::Chines(chines) => Ok(Document::Chines(chines.transformed(motion))),
        other => Ok(other),
    }
}

/// A table and bare curves have their axes already, and are only stood on z = 0.
fn placement(document: &Document, notes: &mut Notes) -> Result<DAffine3> {
    let heights: Vec<f64> = match document {
        Document::Model(model) if model.has_skin() => {
            let hull = Hull::new(model.clone(), 0.0)?;
            if hull.placing().centreplane.is_none() {
                notes.warn("the hull shows no centreplane, so --place auto may have turned it wrongly; check it with `hullform view`");
            }
            return Ok(hull.placement()?);
        }
        Document::Model(model) => model.bounds().iter().map(|bounds| bounds.min.z).collect(),
        Document::Chines(chines) => {
            chines.lines.iter().flat_map(|line| &line.points).map(|point| point.z).collect()
        }
        Document::Offsets(table) => {
            let offsets = table.stations.iter().flat_map(|station| &station.offsets);
            offsets
                .filter(|offset| offset.kind != OffsetKind::Outside)
                .map(|offset| offset.z)
                .collect()
        }
        _ => Vec::new(),
    };
    Ok(DAffine3::from_translation(-DVec3::Z * heights.into_iter().reduce(f64::min).unwrap_or(0.0)))
}
