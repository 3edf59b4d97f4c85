//! Whether one side of a hull can be plated for both.

use glam::DVec3;

use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::hull::Anatomy;
use crate::mesh::distance_to_triangle;

/// The points of the skin whose images are looked for.
const SAMPLES: usize = 3000;

/// Whether the skin lies within `gap`, beyond its own mesh's error, of its image in the centreplane.
pub(super) fn is_symmetric(anatomy: Anatomy<'_>, gap: f64) -> bool {
    let (skin, reach) = (&anatomy.shell().skin, anatomy.shell().reach + gap);
    let tree = BoxTree::of(skin.corners());
    let has_image = |[a, b, c]: [DVec3; 3]| {
        let (image, mut is_found) = (
            (a + b + c) / DVec3::new(3.0, -3.0, 3.0) + DVec3::Y * 2.0 * anatomy.centreplane(),
            false,
        );
        tree.near(Bounds::around(image, reach), |index| {
            is_found = is_found || distance_to_triangle(image, skin.triangle(index)) <= reach;
        });
        is_found
    };
    skin.corners().step_by(skin.triangles().len() / SAMPLES + 1).all(has_image)
}
