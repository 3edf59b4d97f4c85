//! Flattens all the pieces of a skin, and halves any that would lie over itself.

use std::collections::HashSet;

use rayon::prelude::*;

use super::blank::{Blank, Method};
use super::seams::contacts;
use super::skin::Piece;
use crate::Notes;
use crate::hull::{Anatomy, Side};
use crate::shop::ShopError;
use crate::shop::flatten::Barriers;

/// How often a plate that lies over itself is halved before it is given up.
const HALVINGS: usize = 4;

/// The blanks, and why any other pieces make none.
pub(super) fn flatten(
    pieces: &[Piece<'_>],
    anatomy: Anatomy<'_>,
    method: Method,
    notes: &mut Notes,
) -> (Vec<Blank>, Vec<ShopError>) {
    let rims: Vec<Vec<[usize; 2]>> = pieces.par_iter().map(|piece| piece.patch.rim()).collect();
    let borrowed: Vec<_> =
        pieces.iter().zip(&rims).map(|(piece, rim)| (&piece.patch, &rim[..])).collect();
    let mut seams = vec![HashSet::new(); pieces.len()];
    for (pair, contacts) in contacts(&borrowed, method.scale.gap()) {
        (0..2).for_each(|side| {
            seams[pair[side]].extend(contacts.iter().map(|contact| contact.edges[side]))
        });
    }
    let each = pieces.par_iter().with_max_len(1).zip(&seams);
    let results: Vec<_> = each
        .map(|(piece, seams)| flatten_or_halve(piece, anatomy, seams, method, HALVINGS))
        .collect();
    let (mut blanks, mut failures) = (Vec::new(), Vec::new());
    for (piece, results) in pieces.iter().zip(results) {
        if results.len() > 1 {
            notes.repaired(format!(
                "`{}` would lie over itself if flattened whole, so it is made in {} pieces",
                piece.name,
                results.len()
            ));
        }
        for result in results {
            result.map(|blank| blanks.push(blank)).unwrap_or_else(|failure| failures.push(failure));
        }
    }
    (blanks, failures)
}

fn flatten_or_halve(
    piece: &Piece<'_>,
    anatomy: Anatomy<'_>,
    seams: &HashSet<[usize; 2]>,
    method: Method,
    halvings: usize,
) -> Vec<Result<Blank, ShopError>> {
    let result = Blank::new(piece, seams, method);
    if method.is_shell {
        // The layout has divided it as far as is of use.
        let (at, area) = (piece.patch.bounds().centre(), piece.patch.area());
        return vec![result.map_err(|_| ShopError::Folds { part: piece.name.clone(), at, area })];
    }
    if halvings == 0 || !matches!(result, Err(ShopError::Overlaps { .. })) {
        return vec![result];
    }
    let (mut patch, mut barriers, bounds) =
        (piece.patch.clone(), Barriers::new(), piece.patch.bounds());
    let longest = bounds.extent().max_position();
    let (axis, level) = match anatomy.side_of(bounds) {
        Side::Both => (1, anatomy.centreplane()),
        _ => (longest, bounds.centre()[longest]),
    };
    patch.cut_across(axis, level, method.scale.fine.metres(), &mut barriers);
    let mut halves = piece.divided(patch, &barriers);
    halves.iter_mut().zip(1..).for_each(|(half, number)| half.name += &format!(".{number}"));
    halves
        .par_iter()
        .flat_map_iter(|half| {
            flatten_or_halve(half, anatomy, &HashSet::new(), method, halvings - 1)
        })
        .collect()
}
