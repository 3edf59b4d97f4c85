//! The suspects in a table of offsets, and the table with them put right.

mod differences;
mod endings;
mod network;
mod table;
#[cfg(test)]
mod tests;

use glam::{DVec2, DVec3, dvec2};

use self::table::Table;
use crate::model::{Offset, OffsetKind, Offsets};
use crate::{Notes, typos};

/// A stem and a stern have fewer endings than this, unless a machine measured them.
const MOST_ENDINGS: usize = 500;
/// A place to keep names a suspect within this share of the length, since it was rounded for display.
const KEEP_REACH: f64 = 2e-4;

/// An offset that does not fit its neighbours.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// The index of its station.
    pub station: usize,
    /// Its index among that station's offsets.
    pub index: usize,
    /// Whether it is the height that is in doubt, not the half-breadth or the distance along a
    /// diagonal.
    pub is_height: bool,
    /// The value in the table.
    pub given: f64,
    /// The value that would fit, rounded as the table is.
    pub suggested: f64,
    /// The slip of the pen that turns the suggested value into the given one, if one does.
    pub slip: Option<&'static str>,
    /// Whether the given value was used all the same, as the options asked.
    pub is_kept: bool,
    /// The standard deviation of the suggested value.
    pub(super) uncertainty: f64,
}

/// An ending that does not fit its neighbours.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SuspectEnding {
    /// Its index among [`Offsets::endings`].
    pub index: usize,
    /// Whether it is the half-breadth that is in doubt, not x.
    pub is_half_breadth: bool,
    /// The value in the table.
    pub given: f64,
    /// The value that would fit, rounded as the table is.
    pub suggested: f64,
    /// The slip of the pen that turns the suggested value into the given one, if one does.
    pub slip: Option<&'static str>,
    /// Whether the given value was used all the same, as the options asked.
    pub is_kept: bool,
    /// The standard deviation of the suggested value.
    pub(super) uncertainty: f64,
}

/// What looks wrong in a table, in the table's order.
#[derive(Clone, Debug, Default)]
pub(super) struct Suspects {
    pub(super) offsets: Vec<Suspect>,
    pub(super) endings: Vec<SuspectEnding>,
}

impl Suspect {
    /// Its offset with the suggested value in place of the given one.
    #[must_use]
    pub fn applied_to(&self, mut offset: Offset) -> Offset {
        match offset.diagonal_height.filter(|_| offset.kind == OffsetKind::Diagonal) {
            Some(start) => {
                let along = dvec2(offset.y, offset.z - start).normalize_or(DVec2::X);
                (offset.y, offset.z) = (self.suggested * along.x, start + self.suggested * along.y);
                offset.is_impossible = [false; 2];
            }
            None if self.is_height => (offset.z, offset.is_impossible[1]) = (self.suggested, false),
            None => (offset.y, offset.is_impossible[0]) = (self.suggested, false),
        }
        offset
    }
}

/// The suspects, and the standard deviation of the other offsets.
pub(super) fn search(offsets: &Offsets) -> (Suspects, f64) {
    let (table, mut suspects) = (Table::new(offsets), Suspects::default());
    let mut corrected = table.points.clone();
    if typos::may_be_typed(&corrected) && offsets.endings.len() <= MOST_ENDINGS {
        for typo in typos::find(&table.points, |at| table.network(at)) {
            let typos::Typo { point, direction, given, suggested, slip, uncertainty, .. } = typo;
            corrected[point] += (suggested - given) * direction;
            let is_kept = false;
            if let Some(&(station, index)) = table.places.get(point) {
                let is_diagonal =
                    offsets.stations[station].offsets[index].diagonal_height.is_some();
                let is_height = direction == DVec3::Z && !is_diagonal;
                let suspect = Suspect {
                    station,
                    index,
                    is_height,
                    given,
                    suggested,
                    slip,
                    is_kept,
                    uncertainty,
                };
                suspects.offsets.push(suspect);
            } else {
                let (index, is_half_breadth) = (point - table.places.len(), direction == DVec3::Y);
                let suspect = SuspectEnding {
                    index,
                    is_half_breadth,
                    given,
                    suggested,
                    slip,
                    is_kept,
                    uncertainty,
                };
                suspects.endings.push(suspect);
            }
        }
    }
    suspects.endings.sort_by_key(|suspect| suspect.index);
    (suspects, table.scatter(&corrected))
}

/// The offsets with the suspects put right, but for those at the (x, z) of `keep`, or all, which
/// are marked as kept.
pub(super) fn correct(
    offsets: &Offsets,
    suspects: &mut Suspects,
    keep: &[DVec2],
    keep_all: bool,
    notes: &mut Notes,
) -> Offsets {
    mark_kept(offsets, suspects, keep, keep_all, notes);
    let mut corrected = offsets.clone();
    for suspect in suspects.offsets.iter().filter(|suspect| !suspect.is_kept) {
        let offset = &mut corrected.stations[suspect.station].offsets[suspect.index];
        *offset = suspect.applied_to(*offset);
    }
    for suspect in suspects.endings.iter().filter(|suspect| !suspect.is_kept) {
        corrected.endings[suspect.index][usize::from(suspect.is_half_breadth)] = suspect.suggested;
    }
    corrected
}

fn mark_kept(
    offsets: &Offsets,
    suspects: &mut Suspects,
    keep: &[DVec2],
    keep_all: bool,
    notes: &mut Notes,
) {
    let on_stations = suspects.offsets.iter_mut().map(|suspect| {
        let station = &offsets.stations[suspect.station];
        (dvec2(station.x, station.offsets[suspect.index].z), &mut suspect.is_kept)
    });
    let at_ends = suspects.endings.iter_mut().map(|suspect| {
        let ending = offsets.endings[suspect.index];
        (dvec2(ending.x, ending.z), &mut suspect.is_kept)
    });
    let mut marks: Vec<(DVec2, &mut bool)> = on_stations.chain(at_ends).collect();
    marks.iter_mut().for_each(|mark| *mark.1 |= keep_all);
    let ends = offsets.stations.first().zip(offsets.stations.last());
    let reach = ends.map_or(0.0, |(first, last)| KEEP_REACH * (last.x - first.x));
    for wanted in keep {
        let nearest = marks.iter().map(|mark| mark.0.distance(*wanted)).fold(f64::MAX, f64::min);
        if nearest <= reach {
            // Both coordinates of one point may be suspects.
            marks.iter_mut().for_each(|mark| *mark.1 |= mark.0.distance(*wanted) == nearest);
        } else {
            let [x, z] = wanted.to_array().map(|value| offsets.notation.position(value));
            notes.warn(format!("there is no suspect at x = {x}, z = {z} to keep; take its place from the list of suspects"));
        }
    }
}
