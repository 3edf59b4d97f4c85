//! The check before cutting. It looks only at the finished outlines, and trusts no earlier step.

use glam::DVec2;

use crate::planar::{crossings, signed_area, winding};
use crate::shop::{Part, ShopError};

/// A part may pass the edge of its sheet by this share of the sheet's size, which is ten times what
/// is allowed in choosing the angles at which it fits.
const ROUND_OFF: f64 = 1e-8;

/// Every outline is simple and encloses its holes, and the parts lie apart and within the sheet.
pub(super) fn check(parts: &[Part], sheet: DVec2) -> Result<(), ShopError> {
    let slack = ROUND_OFF * sheet.max_element();
    for part in parts {
        let is_ring =
            |ring: &[DVec2], sense: f64| ring.len() > 2 && signed_area(ring) * sense > 0.0;
        let is_hole =
            |hole: &Vec<DVec2>| is_ring(hole, -1.0) && winding(part.outline(), hole[0]) == 1;
        if !is_ring(part.outline(), 1.0) || !part.holes().iter().all(is_hole) {
            return Err(ShopError::NotSimple { part: part.name.clone() });
        }
        let [low, high] = part.region.extremes();
        if !(low.min_element() >= -slack && high.cmple(sheet + slack).all()) {
            return Err(ShopError::OffSheet { part: part.name.clone() });
        }
    }
    let owned = parts
        .iter()
        .enumerate()
        .flat_map(|(owner, part)| part.region.sides().map(move |side| (owner, side)));
    let (owners, segments): (Vec<usize>, Vec<[DVec2; 2]>) = owned.unzip();
    let crossed = crossings(&segments).first().map(|(pair, _)| pair.map(|segment| owners[segment]));
    // Outlines that do not cross may still lie one within another.
    let covered = || {
        let boxes: Vec<[DVec2; 2]> = parts.iter().map(|part| part.region.extremes()).collect();
        let mut pairs = (0..parts.len()).flat_map(|a| (0..parts.len()).map(move |b| [a, b]));
        pairs.find(|&[a, b]| {
            let (corner, [low, high]) = (parts[b].outline()[0], boxes[a]);
            a != b && corner.clamp(low, high) == corner && parts[a].region.contains(corner)
        })
    };
    let Some(pair) = crossed.or_else(covered) else { return Ok(()) };
    let [first, second] = pair.map(|part| parts[part].name.clone());
    Err(if pair[0] == pair[1] {
        ShopError::NotSimple { part: first }
    } else {
        ShopError::Collision { first, second }
    })
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;
    use crate::planar::rectangle;

    fn square(name: &str, corner: f64, side: f64) -> Part {
        Part::from_outline(name, &rectangle(DVec2::splat(corner), DVec2::splat(corner + side)))
            .unwrap()
    }

    #[test]
    fn each_fault_is_found_and_its_part_named() {
        let fault =
            |parts: &[Part]| check(parts, dvec2(9.0, 9.0)).err().map(|error| error.to_string());
        let big = square("big", 1.0, 4.0);
        assert_eq!(fault(&[big.clone(), square("apart", 6.0, 2.0)]), None);
        for other in [square("other", 4.0, 2.0), square("other", 2.0, 1.0)] {
            assert_eq!(
                fault(&[big.clone(), other]).unwrap(),
                "`big` and `other` overlap on their sheet"
            );
        }
        assert_eq!(fault(&[square("far", 8.0, 2.0)]).unwrap(), "`far` reaches outside its sheet");
        let mut knotted = big;
        knotted.region.rings[0] = [(1, 1), (5, 1), (5, 5), (3, 0), (1, 5)]
            .map(|(x, y)| dvec2(x.into(), y.into()))
            .to_vec();
        assert!(fault(&[knotted]).unwrap().contains("crosses itself"));
    }
}
