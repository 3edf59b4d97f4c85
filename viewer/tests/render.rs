//! What is rendered, against shapes whose look is known.

#![expect(clippy::unwrap_used, reason = "a failed step of a test should panic")]

use std::f64::consts::{PI, TAU};

use hullform_kernel::glam::{DAffine3, DVec3, Vec3, dvec3};
use hullform_kernel::hull::Hull;
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Curve, Face, Knots, Surface};
use hullform_kernel::plan::Bow;
use hullform_kernel::{Notes, Tolerance};
use hullform_viewer::{Camera, Mode, Overlay, Picture, Quality, Scene, View};

const SIDE: usize = 240;

fn hull(surface: Surface) -> Hull {
    let mut model = Model::new();
    model.faces.push(Face::from(surface).into());
    Hull::new(model, 0.0).unwrap()
}

fn scene(surface: Surface) -> Scene {
    Scene::new(&hull(surface), Bow::PositiveX).unwrap()
}

fn sphere(radius: f64) -> Surface {
    let meridian = Curve::arc(DVec3::ZERO, DVec3::Z * radius, DVec3::X * radius, 0.0, PI).unwrap();
    Surface::revolved(&meridian, DVec3::ZERO, DVec3::Z, 0.0, TAU).unwrap()
}

/// Along x, 3 m long and 1 m in radius.
fn cylinder() -> Surface {
    let ring = |x| Curve::arc(DVec3::X * x, DVec3::Y, DVec3::Z, 0.0, TAU).unwrap();
    Surface::ruled(&ring(0.0), &ring(3.0)).unwrap()
}

/// A gently curved side, 6 by 2 m, with a dent of this depth and 0.4 m across in its middle.
fn side(dent: f64) -> Surface {
    let point = |index: usize| {
        let (i, j) = (index / 21, index % 21);
        let (x, z) = (i as f64 * 0.1, j as f64 * 0.1);
        // A cubic surface follows one control point by 4/9 of its move.
        let push = if (i, j) == (30, 10) { dent * 9.0 / 4.0 } else { 0.0 };
        dvec3(x, -1.0 - 0.05 * z * (4.0 - z) + push, z)
    };
    let knots = |count| Knots::uniform(3, count).unwrap();
    Surface::new(knots(61), knots(21), (0..61 * 21).map(point).collect(), None).unwrap()
}

fn view(mode: Mode, camera: Camera) -> View {
    let mut view = View::default();
    (view.mode, view.camera) = (mode, camera);
    view
}

fn rows(picture: &Picture) -> Vec<Vec<Vec3>> {
    let pixels: Vec<Vec3> =
        picture.pixels().map(|pixel| Vec3::from(pixel.map(f32::from))).collect();
    pixels.chunks(picture.size()[0] as usize).map(<[Vec3]>::to_vec).collect()
}

fn render(scene: &Scene, view: &View) -> Vec<Vec<Vec3>> {
    rows(&scene.render(view, [SIDE as u32; 2]).unwrap())
}

/// A colour without its shading.
fn hue(pixel: Vec3) -> Vec3 {
    pixel / pixel.max_element()
}

/// Checks that the middle of the picture is all of the colour that the legend gives to `share` of
/// its range, to within `slack`.
#[track_caller]
fn assert_even(scene: &Scene, mode: Mode, range: f64, share: f32, slack: f32) {
    let mut view = view(mode, Camera::PROFILE);
    view.range = Some(range);
    let rows = render(scene, &view);
    let bar = &rows[SIDE - 30];
    let expected = hue(bar[(SIDE as f32 * (0.5 + 0.4 * share.sqrt())) as usize]);
    assert!(expected.min_element() < 0.9, "this is not the legend");
    for &pixel in rows[45..140].iter().flat_map(|row| &row[65..175]) {
        assert!(hue(pixel).distance(expected) < slack, "{pixel} is not like {expected}");
    }
}

#[test]
fn a_sphere_has_even_curvature_of_the_right_size() {
    for radius in [0.5, 40.0] {
        for surface in [sphere(radius), sphere(radius).transposed()] {
            let scene = scene(surface);
            assert_even(&scene, Mode::Gaussian, 2.0 / radius / radius, 0.5, 0.02);
            assert_even(&scene, Mode::Mean, 4.0 / radius, 0.25, 0.02);
        }
    }
}

#[test]
fn a_mesh_of_a_sphere_has_nearly_the_same_and_says_that_it_is_estimated() {
    let mut model = Model::new();
    model.meshes.push(hull(sphere(2.0)).mesh(Tolerance::new(2e-3).unwrap()).unwrap().into());
    let scene = Scene::new(&Hull::new(model, 0.0).unwrap(), Bow::PositiveX).unwrap();
    assert_even(&scene, Mode::Gaussian, 0.5, 0.5, 0.05);
    let mut notes = Notes::new();
    scene.note_shortfalls(&view(Mode::Gaussian, Camera::BOW), &mut notes);
    assert!(notes.lines()[0].contains("estimated"));
    assert!(scene.render(&view(Mode::Strain, Camera::BOW), [50, 50]).is_err());
}

#[test]
fn a_cylinder_is_developable_and_has_straight_stripes() {
    let scene = scene(cylinder());
    assert_even(&scene, Mode::Gaussian, 1.0, 0.0, 0.02);
    assert_even(&scene, Mode::Mean, 1.0, 0.5, 0.02);
    let mut view = view(Mode::Zebra, Camera::PROFILE);
    view.stripes = 6.0;
    let rows = render(&scene, &view);
    for row in &rows[55..185] {
        assert!(row[20..220].iter().all(|pixel| pixel.distance(row[120]) <= 2.0));
    }
    let changes = rows[55..185]
        .windows(2)
        .filter(|pair| (pair[0][120].x > 110.0) != (pair[1][120].x > 110.0));
    assert!(changes.count() >= 16);
}

#[test]
fn a_dent_of_one_millimetre_shows_in_zebra_and_not_in_plain_shading() {
    let (fair, dented) = (scene(side(0.0)), scene(side(0.001)));
    let changed = |mode: Mode| {
        let [one, other] = [&fair, &dented]
            .map(|scene| rows(&scene.render(&view(mode, Camera::PROFILE), [1280, 480]).unwrap()));
        let places = (0..480).flat_map(|y| (0..1280).map(move |x| (x, y)));
        places
            .filter(|&(x, y): &(usize, usize)| (one[y][x].x - other[y][x].x).abs() > 100.0)
            .collect::<Vec<_>>()
    };
    let flipped = changed(Mode::Zebra);
    assert!(flipped.len() > 50, "only {} pixels", flipped.len());
    assert!(flipped.iter().all(|&(x, y)| x.abs_diff(640) < 45 && y.abs_diff(240) < 45));
    assert!(changed(Mode::Shaded).is_empty());
}

#[test]
fn a_dish_needs_strain_and_a_bent_sheet_none() {
    let line = |x| Curve::arc(DVec3::X * x, DVec3::NEG_Z, DVec3::NEG_Y, 0.6, 2.5).unwrap();
    assert_even(
        &scene(Surface::ruled(&line(0.0), &line(2.0)).unwrap()),
        Mode::Strain,
        0.1,
        0.0,
        0.02,
    );
    let arc = Curve::arc(DVec3::ZERO, DVec3::NEG_Z, DVec3::NEG_Y, 1.1, 2.0).unwrap();
    let dish = scene(Surface::revolved(&arc, DVec3::ZERO, DVec3::Z, -0.5, 0.5).unwrap());
    let middle = render(&dish, &view(Mode::Strain, Camera::PROFILE))[92][120];
    assert!(middle.x > 1.5 * middle.z, "the middle of a dish is stretched, but is {middle}");
}

#[test]
fn the_skin_has_no_cracks() {
    let scene = scene(sphere(1.0));
    for quality in [Quality::Draft, Quality::Fine] {
        let mut view = view(Mode::Shaded, Camera::new(33.0, 21.0, true));
        view.quality = quality;
        // The outside is bluish; the inside is tan and the paper white.
        let rows = render(&scene, &view);
        assert!(rows[50..190].iter().flat_map(|row| &row[50..190]).all(|pixel| pixel.z > pixel.x));
    }
}

#[test]
fn a_line_behind_the_hull_is_hidden() {
    let mut scene = scene(sphere(1.0));
    scene.set_draft(0.0);
    let mut view = view(Mode::Shaded, Camera::new(90.0, 30.0, false));
    view.overlays.insert(Overlay::Waterline);
    let rows = render(&scene, &view);
    let is_line = |&row: &usize| rows[row][120].z > 2.0 * rows[row][120].x;
    let crossings: Vec<usize> = (0..SIDE).filter(is_line).collect();
    // The near half of the equator dips by sin 30° of the radius, which is 110 pixels.
    assert!(
        !crossings.is_empty() && crossings.iter().all(|row| row.abs_diff(175) <= 1),
        "{crossings:?}"
    );
}

#[test]
fn a_suspect_is_ringed_where_it_lies() {
    let mut scene = scene(cylinder());
    scene.add_suspect(dvec3(0.75, 0.9, 0.0), dvec3(0.75, 1.0, 0.0), "");
    let mut view = view(Mode::Shaded, Camera::PROFILE);
    view.overlays.insert(Overlay::Offsets);
    let rows = render(&scene, &view);
    let is_red = |&(x, y): &(usize, usize)| rows[y][x].x > 2.0 * rows[y][x].y;
    let red: Vec<_> =
        (0..SIDE * SIDE).map(|index| (index % SIDE, index / SIDE)).filter(is_red).collect();
    assert!(
        red.len() > 30 && red.iter().all(|&(x, y)| x.abs_diff(65) < 10 && y.abs_diff(120) < 10)
    );
}

#[test]
fn a_picture_is_the_same_on_one_thread_and_far_from_the_origin() {
    let mut view = view(Mode::Polished, Camera::QUARTER);
    view.overlays.extend(Overlay::ALL);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| render(&scene(cylinder()), &view))
    };
    assert_eq!(on(1), on(3));
    view.overlays.clear();
    let far = cylinder().transformed(DAffine3::from_translation(dvec3(1e6, 0.0, 1e5)));
    let [near, far] = [cylinder(), far].map(|surface| render(&scene(surface), &view).concat());
    assert!(near.iter().zip(&far).filter(|(one, other)| one.distance(**other) > 40.0).count() < 20);
}

#[test]
fn any_size_is_drawn_or_refused() {
    let scene = scene(cylinder());
    let mut view = view(Mode::Mean, Camera::BOW);
    view.overlays.extend(Overlay::ALL);
    for size in [[1, 1], [3, 500], [500, 3]] {
        assert_eq!(scene.render(&view, size).unwrap().size(), size);
    }
    assert!(scene.render(&view, [0, 10]).is_err() && scene.render(&view, [9000, 10]).is_err());
    (view.camera.zoom, view.camera.centre) = (200.0, Some(DVec3::splat(1e11)));
    assert!(scene.render(&view, [50, 50]).is_ok());
    view.camera.azimuth = f64::NAN;
    assert!(scene.render(&view, [50, 50]).is_err());
}
