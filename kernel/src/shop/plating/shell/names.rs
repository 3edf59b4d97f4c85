//! Which strake each piece of a shell is in, and what it is called.

use glam::DVec3;

use crate::Bounds;
use crate::hull::Bow;
use crate::shop::plating::skin::{Piece, Role};

/// The letters of strakes. I and O would be taken for digits.
const LETTERS: &[u8] = b"ABCDEFGHJKLMNPQRSTUVWXYZ";

/// Pieces that were drawn, in strakes: each goes with the piece that the middle of its butt meets.
pub(super) fn in_strakes(mut pieces: Vec<Piece<'_>>, gap: f64) -> Vec<Vec<Piece<'_>>> {
    let butt = |piece: &Piece<'_>, x: f64| {
        let points = piece.patch.vertices.iter().map(|vertex| vertex.point);
        Bounds::of(points.filter(|point| (point.x - x).abs() < gap))
    };
    pieces.sort_by(|a, b| a.patch.bounds().min.x.total_cmp(&b.patch.bounds().min.x));
    let (mut strakes, mut ends): (Vec<Vec<Piece<'_>>>, Vec<(Bounds, usize)>) = Default::default();
    for piece in pieces {
        let [start, end] =
            [piece.patch.bounds().min.x, piece.patch.bounds().max.x].map(|x| butt(&piece, x));
        let middle = start.map(|own| Bounds::around(own.centre(), gap));
        let meets = |(last, strake): &&(Bounds, usize)| {
            strakes[*strake][0].stock.role == piece.stock.role
                && middle.is_some_and(|own| own.overlaps(*last))
        };
        let strake = ends.iter().find(meets).map_or(strakes.len(), |own| own.1);
        strakes.resize(strakes.len().max(strake + 1), Vec::new());
        strakes[strake].push(piece);
        ends.extend(end.map(|end| (end, strake)));
    }
    strakes
}

/// Letters the strakes of the shell, the transom and the deck, each from the keel or the centreline.
pub(super) fn named(strakes: Vec<Vec<Piece<'_>>>, centreplane: f64, bow: Bow) -> Vec<Piece<'_>> {
    let keyed = |strake: Vec<_>| {
        let all: &[Piece<'_>] = &strake;
        // At its widest, where the strakes lie in their plainest order.
        let centres =
            all.iter().map(|piece| piece.patch.bounds().centre() - DVec3::Y * centreplane);
        let widest = centres
            .max_by(|a, b| (a.y.abs() - a.z).total_cmp(&(b.y.abs() - b.z)))
            .unwrap_or_default();
        ((all[0].stock.role as usize, widest.y < 0.0), widest.y.abs() + 3.0 * widest.z, strake)
    };
    let mut strakes: Vec<_> = strakes.into_iter().map(keyed).collect();
    strakes.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut pieces = Vec::new();
    for group in strakes.chunk_by_mut(|a, b| a.0 == b.0) {
        for (index, (.., strake)) in group.iter_mut().enumerate() {
            let from_aft = |piece: &Piece<'_>| {
                piece.patch.bounds().centre().dot(glam::dvec3(bow.sign(), 1e-3, 1e-3))
            };
            strake.sort_by(|a, b| from_aft(a).total_cmp(&from_aft(b)));
            let letters = [(index / LETTERS.len()).checked_sub(1), Some(index)];
            let letters: String = letters
                .into_iter()
                .flatten()
                .map(|at| char::from(LETTERS[at % LETTERS.len()]))
                .collect();
            for (mut piece, number) in strake.drain(..).zip(1..) {
                let zone = match piece.stock.role {
                    Role::Plank => "",
                    Role::Transom => "transom ",
                    Role::Other => "deck ",
                };
                piece.name = format!("{zone}{letters}{number}");
                pieces.push(piece);
            }
        }
    }
    pieces
}
