//! A file with one face that cannot be read.

use crate::support::{Scratch, assert_near, fixture, has_note};

/// A box of 10 by 4 by 2 m, with a seventh face on the layer `Rig` or else with a side damaged.
fn damaged(is_side: bool) -> Scratch {
    let text = std::fs::read_to_string(fixture("formats/step_shape_aspect_ghost_in_assembly.stp"));
    let (text, scratch) = (text.unwrap(), Scratch::new());
    let text = if is_side {
        text.replacen("ADVANCED_FACE('',(#", "ADVANCED_FACE('Side',(#999", 1)
    } else {
        let more = "#901=ADVANCED_FACE('Sail',(),#999,.T.);
            #902=PRESENTATION_LAYER_ASSIGNMENT('Rig','',(#901)); #160=";
        text.replacen("#160=", more, 1).replacen("(#155,#159)", "(#155,#159,#901)", 1)
    };
    scratch.write("box.stp", text);
    scratch
}

#[test]
fn geometry_is_given_with_a_warning_but_no_volume() {
    let scratch = damaged(true);
    let info = scratch.json("info box.stp");
    assert!(info["faces"] == 5 && has_note(&info, "the face `Side` was left out"));
    assert!(has_note(&scratch.json("convert box.stp -o box.igs"), "`Side`"));
    for line in ["hydro box.stp", "convert box.stp --close -o box.stl", "fair box.stp"] {
        scratch.refuses(line, 1, &["`Side`", "--patch-lost-faces"]);
    }
    let patched = scratch.json("convert box.stp --close -o box.stl --patch-lost-faces");
    assert!(has_note(&patched, "not those of the hull as it was drawn"));
}

#[test]
fn a_lost_face_goes_with_its_layer() {
    let scratch = damaged(false);
    scratch.refuses("hydro box.stp", 1, &["`Sail`", "--exclude-layer \"Rig\""]);
    let keel = scratch.json("info box.stp")["bounds"][0][2].clone();
    let line = format!("hydro box.stp --exclude-layer Rig --whole --baseline {keel} --draft 1");
    assert_near(&scratch.json(&line)["rows"][0]["volume"], 40.0, 1e-9);
}
