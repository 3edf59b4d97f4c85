//! A face that cannot be read is left out, named and remembered.

use hullform_io::ErrorKind;
use hullform_kernel::glam::DAffine3;
use hullform_kernel::hull::{Hull, HullError};
use hullform_kernel::hydro::{Body, HydroError};
use hullform_kernel::model::Model;
use hullform_kernel::{Notes, Tolerance};

use crate::iges::PLATE;
use crate::support::{assert_close, attempt, case, changed, read};
use crate::{dxf, iges, step};

/// The file has this area, and has lost one face, of which a note says all these phrases.
#[track_caller]
fn assert_loses_one(content: impl AsRef<[u8]>, area: f64, phrases: &[&str]) -> Model {
    let (model, notes) = read(content);
    assert_eq!((model.lost_faces.len(), model.curves.len()), (1, 0), "{notes}");
    assert_close(model.area(), area, 1e-9);
    assert!(notes.contains(&model.lost_faces[0].to_string()));
    phrases.iter().for_each(|phrase| assert!(notes.contains(phrase), "{notes}"));
    model
}

#[test]
fn a_bad_iges_face_takes_its_surface_and_curves_with_it() {
    let triangle = "106,1,4,0,0,0,1,0,0,1,0,0|11";
    for (curve, phrase) in [
        ("126,2000,3,0,0,1,0,0", "parameters"),
        ("110,0,0,0,NaN,1,1", "`NaN`"),
        ("106,1,3,0,0,0,1,1,0,0|11", "no area"),
        ("130,0", "type 130"),
    ] {
        let face =
            [PLATE, curve, triangle, "142,0,1,3,0,1", "142,0,1,5,0,1", "144,1,1,1,7,9|0 0 4"];
        let face = if phrase == "no area" {
            [PLATE, curve, "142,0,1,3,0,1", "144,1,1,0,5|0 0 4"].to_vec()
        } else {
            face.to_vec()
        };
        let content = iges::file(&[&face[..], &[PLATE]].concat());
        assert_loses_one(content, 6.0, &["`Level 4`", phrase]);
    }
}

#[test]
fn iges_surfaces_that_are_unread_collapsed_or_garbled_are_lost() {
    assert_loses_one(iges::file(&[PLATE, PLATE, "140,0,0,1,.1,3"]), 6.0, &["140 at D5"]);
    let collapsed = changed(PLATE, "0,3,0,2,3,0", "0,0,0,2,0,0");
    assert_loses_one(iges::file(&[PLATE, &collapsed]), 6.0, &["128 at D3", "no area"]);
    assert_loses_one(iges::file(&[PLATE, "128,1,x|0 0 2"]), 6.0, &["`Level 2`", "`x`"]);
}

#[test]
fn a_hole_outside_its_face_is_not_subtracted() {
    let face =
        ["100,0,.5,.5,.9,.5,.9,.5", "100,0,1,2,1.1,2,1.1,2", "142,0,1,0,3,2", "142,0,1,0,5,2"];
    let content = iges::file(&[&[PLATE], &face[..], &["144,1,1,1,7,9", PLATE]].concat());
    assert_loses_one(content, 6.0, &["outside"]);
}

#[test]
fn a_file_past_a_limit_is_still_refused() {
    let far = "124,1,0,0,1E13,0,1,0,0,0,0,1,0";
    let content = iges::file(&[PLATE, far, &format!("{PLATE}|0 3")]);
    assert_eq!(attempt("a.igs", content.as_bytes()).unwrap_err().kind(), ErrorKind::OverLimit);
}

#[test]
fn a_bad_curve_beside_faces_is_no_lost_face() {
    let (model, notes) = read(iges::file(&[PLATE, "110,0,0,0,NaN,1,1"]));
    assert!(model.lost_faces.is_empty() && notes.contains("a curve or point was left out"));
}

#[test]
fn step_faces_are_lost_by_name() {
    let disc = "#30=PLANE('',#21); #31=ADVANCED_FACE('',(#26),#30,.T.); #100=OPEN_SHELL('Skin',(#31,#32));";
    for (bad, phrases) in [
        ("", ["`Skin`", "#32, which is missing"]),
        ("#32=ADVANCED_FACE('Bow',(#26),#99,.T.);", ["`Bow`", "#99, which is missing"]),
        ("#32=ADVANCED_FACE('Bow',(#26,#26),#30,.T.);", ["`Bow`", "no area"]),
        (
            "#32=ADVANCED_FACE('Bow',(#26),#33,.T.); #33=OFFSET_SURFACE('',#30,5.,.F.);",
            ["`Bow`", "OFFSET"],
        ),
    ] {
        let area = 16.0 * std::f64::consts::PI * step::FOOT * step::FOOT;
        assert_loses_one(step::file(&format!("{}{disc}{bad}", step::RING)), area, &phrases);
    }
}

#[test]
fn dxf_and_obj_lose_faces_too() {
    let face = "0 3DFACE 10 0 11 2 12 2 22 1";
    assert_loses_one(dxf::file("", &format!("{face} 0 3DSOLID 8 Keel")), 1.0, &["`Keel`"]);
    assert_loses_one(dxf::file("", &format!("{face} 0 3DFACE 10 NaN")), 1.0, &["`NaN`"]);
    let obj = "v 0 0 0\nv 2 0 0\nv 2 1 0\nf 1 2 3\no Bow\ncstype bspline\ndeg 1 1\n\
               surf 0 1 0 1 1 2 3\nparm u 0 0 1 1\nparm v 0 0 1 1\nend\n";
    let (model, notes) = attempt("a.obj", obj.as_bytes()).unwrap();
    assert!(model.lost_faces.len() == 1 && notes.contains("`Bow`") && notes.contains("line 11"));
}

#[test]
fn a_hull_that_has_lost_a_face_gives_no_volume() {
    let text = case("step_shape_aspect_ghost_in_assembly.stp");
    let (lost, _) = read(changed(&text, "ADVANCED_FACE('',(#", "ADVANCED_FACE('Side',(#999"));
    let mut model = Model::new();
    model.append(lost.transformed(DAffine3::from_rotation_z(1.0)));
    let (hull, notes) = (Hull::new(model.clone(), 0.0).unwrap(), &mut Notes::new());
    let error = hull.closed_mesh(Tolerance::for_meshes(10.0), notes).unwrap_err();
    assert!(matches!(error, HullError::LostFaces(_)) && error.to_string().contains("`Side`"));
    assert_eq!(Body::new(&hull, notes).unwrap_err(), HydroError::Hull(error));
    model.retain(|label| label.name != "Side");
    assert!(model.lost_faces.is_empty());
}
