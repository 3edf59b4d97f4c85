//! Where segments cross.

use glam::DVec2;

use crate::Bounds;
use crate::box_tree::BoxTree;

/// The share of each of two segments at which they cross.
pub(crate) fn crossing([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<[f64; 2]> {
    let [from, to] = [a, b].map(|end| (d - c).perp_dot(end - c));
    let [other_from, other_to] = [c, d].map(|end| (b - a).perp_dot(end - a));
    let crosses = (from > 0.0) != (to > 0.0) && (other_from > 0.0) != (other_to > 0.0);
    crosses.then(|| [from / (from - to), other_from / (other_from - other_to)])
}

/// Each pair of segments that cross and share no end, with the share of each at which they do.
pub(crate) fn crossings(segments: &[[DVec2; 2]]) -> Vec<([usize; 2], [f64; 2])> {
    let boxed =
        |&[a, b]: &[DVec2; 2]| Bounds { min: a.min(b).extend(0.0), max: a.max(b).extend(0.0) };
    let boxes: Vec<Bounds> = segments.iter().map(boxed).collect();
    let (tree, mut found) = (BoxTree::new(&boxes), Vec::new());
    for (first, &own) in segments.iter().enumerate() {
        tree.near(boxes[first], |second| {
            let other = segments[second];
            let follows = own[1] == other[0] || own[0] == other[1];
            if first < second && !follows && boxes[first].overlaps(boxes[second]) {
                found.extend(crossing(own, other).map(|shares| ([first, second], shares)));
            }
        });
    }
    found
}
