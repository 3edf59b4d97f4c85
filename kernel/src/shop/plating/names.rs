//! What each plate is called, and what part it plays.

use std::collections::HashMap;

use glam::DVec3;

use super::PlateOptions;
use super::blank::Blank;
use super::skin::{Piece, Role, Stock};
use crate::Notes;
use crate::hull::{Anatomy, Bow, Hull, Side, Zone};
use crate::shop::scale::Scale;

/// Names what the file did not, and numbers those on one side that share a name. Each is also given
/// its role and its thickness.
pub(super) fn name(
    pieces: &mut [Piece<'_>],
    hull: &Hull,
    anatomy: Anatomy<'_>,
    (options, bow): (&PlateOptions, Bow),
    scale: Scale,
) {
    for Piece { name, patch, stock, .. } in &mut *pieces {
        let largest =
            patch.triangles.iter().max_by(|a, b| patch.area_of(a).total_cmp(&patch.area_of(b)));
        let point = largest
            .map_or(DVec3::ZERO, |largest| patch.points(largest).iter().sum::<DVec3>() / 3.0);
        let is_aft = (point - anatomy.bounds().centre()).x * bow.sign() < 0.0;
        let zone = anatomy.zone_at(point, scale.coarse);
        if name.trim().is_empty() {
            let usual = match zone {
                Zone::Transom if is_aft => "transom",
                Zone::Transom => "bow transom",
                Zone::Deck => "deck",
                _ => "plate",
            };
            usual.clone_into(name);
        }
        let role = match name.to_lowercase() {
            own if own.starts_with("stem") || own.contains("deck") => Role::Other,
            own if own.contains("transom") || zone == Zone::Transom => Role::Transom,
            _ if zone.is_deck() => Role::Other,
            _ => Role::Plank,
        };
        let own = options.transom_thickness.filter(|_| role == Role::Transom);
        *stock = Stock { role, thickness: own.unwrap_or(options.thickness) };
    }
    let key = |piece: &Piece<'_>| {
        (
            piece.name.clone(),
            if hull.is_half() { 0 } else { anatomy.side_of(piece.patch.bounds()) as u8 },
        )
    };
    let mut namesakes: HashMap<_, Vec<usize>> = HashMap::new();
    pieces
        .iter()
        .enumerate()
        .for_each(|(index, piece)| namesakes.entry(key(piece)).or_default().push(index));
    for ((name, _), members) in namesakes.into_iter().filter(|(_, members)| members.len() > 1) {
        members
            .into_iter()
            .zip(1..)
            .for_each(|(index, number)| pieces[index].name = format!("{name} {number}"));
    }
}

pub(super) fn omit(pieces: &mut Vec<Piece<'_>>, words: &str, notes: &mut Notes) {
    let count = pieces.len();
    pieces.retain(|piece| {
        !piece.name.strip_prefix(words).is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
    });
    if pieces.len() == count {
        notes.warn(format!("no plate is called `{words}`, so none is left out for it; take the name from the table of plates"));
    }
}

pub(super) fn sided(mut blank: Blank, anatomy: Anatomy<'_>, bow: Bow) -> Blank {
    let side = anatomy.side_of(blank.patch.bounds());
    if side != Side::Both {
        let is_port = (side == Side::Positive) == (bow == Bow::PositiveX);
        blank.name += if is_port { " port" } else { " starboard" };
    }
    blank
}
