//! Boxes set out in rows, for drawings that are bound to no sheet.

use glam::{DVec2, dvec2};

/// The size of a drawing that holds boxes in rows about as wide as they are high, and each box's
/// least corner.
pub(in crate::shop) fn page(sizes: &[DVec2], gap: f64) -> (DVec2, Vec<DVec2>) {
    let longest = sizes.iter().fold(0.0, |most, size| size.max_element().max(most));
    let gap = gap.max(longest / 100.0);
    let area: f64 = sizes.iter().map(|size| (size + gap).element_product()).sum();
    rows(sizes, gap, longest.max((2.0 * area).sqrt()))
}

/// The same for rows of a given width, which are read like a page.
pub(super) fn rows(sizes: &[DVec2], gap: f64, width: f64) -> (DVec2, Vec<DVec2>) {
    let (mut next, mut reached) = (DVec2::splat(gap), DVec2::splat(gap));
    let place = |&size: &DVec2| {
        if next.x + size.x > width + 1.5 * gap {
            next = dvec2(gap, reached.y);
        }
        let from_top = next + DVec2::Y * size.y;
        reached = reached.max(next + size + gap);
        next.x += size.x + gap;
        from_top
    };
    let from_top: Vec<DVec2> = sizes.iter().map(place).collect();
    (reached, from_top.into_iter().map(|at| dvec2(at.x, reached.y - at.y)).collect())
}
