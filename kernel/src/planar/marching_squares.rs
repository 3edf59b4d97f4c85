//! Marching squares: the cells that the zero contours of a grid of values pass through, in order.
//!
//! Finding the points is left to the caller, who knows the function between the nodes.

use super::chain_by_key;

/// The row and the column of a node. A cell is named by its least node.
pub(crate) type Node = [usize; 2];

/// The way of a contour across one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CellCrossing {
    pub(crate) cell: Node,
    /// The side by which it enters and that by which it leaves. Each is its node that is above zero,
    /// and then its node that is not.
    pub(crate) sides: [[Node; 2]; 2],
}

/// The contours between the values that are above zero and those that are not, the open ones first.
///
/// `values` holds rows of `columns`. With the row as x and the column as y, what is above zero lies
/// on a contour's left. A cell with only two opposite corners above zero is a saddle, and
/// `is_centre_above` says whether those corners are connected across it.
pub(crate) fn marching_squares(
    values: &[f64],
    columns: usize,
    is_centre_above: impl Fn(Node) -> bool,
) -> Vec<Vec<CellCrossing>> {
    let (rows, mut crossings) = (values.chunks(columns), Vec::new());
    for (i, (row, next)) in rows.clone().zip(rows.skip(1)).enumerate() {
        for (j, (near, far)) in row.windows(2).zip(next.windows(2)).enumerate() {
            let is_above = [near[0], far[0], far[1], near[1]].map(|value| value > 0.0);
            if is_above != [true; 4] && is_above != [false; 4] {
                crossings.extend(cross_cell([i, j], is_above, &is_centre_above));
            }
        }
    }
    let key = |side: [Node; 2]| side.map(|[i, j]| i * columns + j);
    let sides: Vec<_> = crossings.iter().map(|crossing| crossing.sides.map(key)).collect();
    let chains = chain_by_key(&sides, true).into_iter();
    chains.map(|chain| chain.links.iter().map(|link| crossings[link.piece]).collect()).collect()
}

/// The crossings of one cell. Its corners are counted anticlockwise, and side k runs from corner k to
/// the next.
fn cross_cell(
    cell @ [i, j]: Node,
    is_above: [bool; 4],
    is_centre_above: &impl Fn(Node) -> bool,
) -> impl Iterator<Item = CellCrossing> {
    let corner = move |k: usize| [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]][k % 4];
    let falls = move |side: &usize| is_above[side % 4] && !is_above[(side + 1) % 4];
    let rises = move |side: &usize| !is_above[side % 4] && is_above[(side + 1) % 4];
    (0..4).filter(falls).filter_map(move |entry| {
        let mut exits = (entry + 1..entry + 4).filter(rises);
        let first = exits.next()?;
        let exit = exits.next().filter(|_| !is_centre_above(cell)).unwrap_or(first);
        let sides = [[entry, entry + 1], [exit + 1, exit]].map(|side| side.map(corner));
        Some(CellCrossing { cell, sides })
    })
}

#[cfg(test)]
mod tests {
    use glam::{DVec2, dvec2};

    use super::*;
    use crate::planar::{signed_area, zero_crossing};

    #[test]
    fn the_contours_of_a_ridge_ring_it_with_the_ridge_on_their_left() {
        let place = |[i, j]: Node| dvec2(i as f64, j as f64) - 10.0;
        // Above zero between two diamonds, whose half-diagonals are 2.5 and 7.5.
        let value = |node: Node| 2.5 - (place(node).abs().element_sum() - 5.0).abs();
        let values: Vec<f64> = (0..21 * 21).map(|at| value([at / 21, at % 21])).collect();
        let area = |contour: &Vec<CellCrossing>| {
            let entries = contour.iter().map(|crossing| crossing.sides[0]);
            let ring: Vec<DVec2> =
                entries.map(|side| zero_crossing(side.map(place), side.map(value))).collect();
            signed_area(&ring)
        };
        let areas: Vec<f64> = marching_squares(&values, 21, |_| true).iter().map(area).collect();
        assert_eq!(areas, [2.0 * 7.5 * 7.5, -2.0 * 2.5 * 2.5]);
    }

    #[test]
    fn the_centre_of_a_saddle_says_which_corners_are_cut_off() {
        for (is_above, shared) in [(true, 1), (false, 0)] {
            let contours = marching_squares(&[1.0, -1.0, -1.0, 1.0], 2, |_| is_above);
            assert_eq!(contours.len(), 2);
            assert!(
                contours.concat().iter().all(|way| way.sides[0][shared] == way.sides[1][shared])
            );
        }
    }
}
