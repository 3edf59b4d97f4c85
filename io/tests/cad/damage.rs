//! A damaged file gives an error or a finite model, and never a panic.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::round_trips::sample;
use crate::support::{attempt, fixture, read, write};

static FILES: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(|| {
    let (cylinder, _) = read(fixture("cylinder_brep.igs"));
    let mut curves = sample();
    curves.faces.clear();
    let coarse = hullform_kernel::Tolerance::new(0.3).ok();
    vec![
        ("a.igs", fixture("cylinder_brep.igs")),
        ("a.igs", fixture("cylinder_faces.igs")),
        ("a.igs", fixture("dished_plate.igs")),
        ("a.step", write("a.step", &cylinder, |_| {}).0),
        ("a.obj", write("a.obj", &cylinder, |options| options.free_form = true).0),
        ("a.dxf", write("a.dxf", &curves, |_| {}).0),
        ("a.dxf", write("a.dxf", &cylinder, |options| options.tolerance = coarse).0),
        ("a.stl", write("a.stl", &cylinder, |options| options.tolerance = coarse).0),
    ]
});

#[test]
fn a_dxf_that_stops_between_its_sections_is_refused() {
    assert!(attempt("a.dxf", b"0\nSECTION\n2\nHEADER\n0\nENDSEC\n").is_err());
}

proptest! {
    #[test]
    fn changed_digits(
        file: Index,
        changes in prop::collection::vec((any::<Index>(), select(&b"0123579-,E"[..])), 1..5),
    ) {
        let (name, mut content) = file.get(&FILES).clone();
        let digits: Vec<usize> = (0..content.len()).filter(|&at| content[at].is_ascii_digit()).collect();
        changes.into_iter().for_each(|(place, byte)| content[*place.get(&digits)] = byte);
        if let Some(bounds) = attempt(name, &content).ok().and_then(|(model, _)| model.bounds()) {
            prop_assert!(bounds.min.is_finite() && bounds.max.is_finite());
        }
    }

    #[test]
    fn a_truncated_file_is_refused(file: Index, share in 0.0..0.9) {
        let (name, content) = file.get(&FILES);
        // An OBJ file has no end to be missed.
        let is_refused = attempt(name, &content[..(share * content.len() as f64) as usize]).is_err();
        prop_assert!(is_refused || *name == "a.obj");
    }
}
