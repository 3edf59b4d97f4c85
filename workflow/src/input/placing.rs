//! Hints for a hull that may be in the wrong unit or lie the wrong way.

use hullform_kernel::NoteKind::Warning;
use hullform_kernel::hull::Side;
use hullform_kernel::{Bounds, Notes};

/// Notes a size or a shape which suggests that the units or the axes are not what they seem.
pub(crate) fn note_odd_placing(bounds: Bounds, notes: &mut Notes) {
    let (size, extent) = (bounds.size(), bounds.extent());
    if size > 500.0 {
        notes.record_once(Warning, format!("the hull is {size:.0} m long, longer than any ship; if the file is in millimetres, give --units mm"));
    } else if size < 0.2 {
        notes.record_once(
            Warning,
            format!(
                "the hull is only {:.1} mm long; if the file's unit is wrong, give --units",
                size * 1e3
            ),
        );
    }
    // A hull is centred on its centreplane, or starts from it; and it is broader than it is deep.
    let lopsidedness = |axis: usize| (bounds.min[axis] + bounds.max[axis]).abs() / extent[axis];
    let is_half_across_z = (lopsidedness(2) - 1.0).abs() < 0.01 && Side::of(bounds) == Side::Both;
    let is_across_z = lopsidedness(2) < 0.005 || (is_half_across_z && lopsidedness(1) < 0.99);
    if extent.x < 0.6 * size {
        let axes = if extent.z == size { "zxy" } else { "y-xz" };
        notes.record_once(
            Warning,
            format!(
                "the hull's length does not lie along x; --axes turns it, for example --axes {axes}"
            ),
        );
    } else if is_across_z && lopsidedness(1) > 0.05 {
        notes.record_once(
            Warning,
            "the hull looks Y-up, with its breadth along z; if so, give --up y",
        );
    } else if Side::of(bounds) == Side::Both && lopsidedness(1) > 0.1 {
        notes.record_once(Warning, "the hull crosses y = 0 but is not centred on it; it is taken as whole, and not mirrored");
    }
}
