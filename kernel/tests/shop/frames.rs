use std::f64::consts::PI;

use hullform_kernel::Notes;
use hullform_kernel::glam::{dvec2, dvec3};
use hullform_kernel::hull::Hull;
use hullform_kernel::nurbs::{Curve, Surface};
use hullform_kernel::plan::Bow;
use hullform_kernel::shop::{Frame, FrameOptions, MarkKind, ShopError, frames};

use crate::{assert_close, hull_of, sphere};

/// A hull 5 m long with the same straight-sided section throughout.
fn prism(section: &[(f64, f64)]) -> Hull {
    let line =
        |(y, z): (f64, f64)| Curve::polyline(vec![dvec3(0.0, y, z), dvec3(5.0, y, z)]).unwrap();
    hull_of(section.array_windows().map(|&[a, b]| Surface::ruled(&line(a), &line(b)).unwrap()))
}

fn barge() -> Hull {
    prism(&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0)])
}

fn frame(hull: &Hull, change: impl FnOnce(&mut FrameOptions)) -> Result<Frame, ShopError> {
    let mut options = FrameOptions::default();
    (options.datums.stations, options.datums.bow) = (vec![0.6], Some(Bow::PositiveX));
    change(&mut options);
    Ok(frames(hull, &options, &mut Notes::new())?.remove(0))
}

#[test]
fn the_frame_of_a_sphere_is_the_section_of_the_sphere_inside_its_plating() {
    let frame =
        frame(&hull_of([sphere(1.2, [0.0, PI])]), |options| options.plating = 0.03).unwrap();
    let radius = (0.97_f64.powi(2) - 0.36).sqrt();
    frame.parts[0].outline().iter().for_each(|corner| assert_close(corner.length(), radius, 3e-5));
    assert_close(frame.max_bevel, 0.6_f64.asin().to_degrees(), 1e-3);
}

#[test]
fn plating_is_mitred_at_keel_and_sheer_however_the_side_leans() {
    let vee = frame(&prism(&[(0.0, 0.0), (1.0, 1.0)]), |options| options.plating = 0.02).unwrap();
    assert_close(vee.parts[0].area(), (1.0 - 0.02 * 2_f64.sqrt()).powi(2), 1e-6);
    let tumblehome =
        frame(&prism(&[(0.0, 0.0), (1.0, 0.0), (0.5, 1.0)]), |options| options.plating = 0.02)
            .unwrap();
    assert_close(tumblehome.parts[0].area(), 0.98 * (1.49 - 0.04 * 1.25_f64.sqrt()), 1e-6);
    assert_eq!(
        tumblehome.parts[0].marks().iter().filter(|mark| mark.kind == MarkKind::Chine).count(),
        2
    );
}

#[test]
fn camber_ring_and_notches_take_their_own_areas() {
    let area = |change: fn(&mut FrameOptions)| frame(&barge(), change).unwrap().parts[0].area();
    assert_close(area(|options| options.camber = 0.05), 2.0 + 2.0 / 3.0 * 2.0 * 0.1, 1e-4);
    assert_close(area(|options| options.ring = Some(0.1)), 2.0 - 1.8 * 0.8, 1e-6);
    assert_close(area(|options| options.notches.keel = Some(dvec2(0.1, 0.04))), 2.0 - 0.004, 1e-6);
    assert_close(
        area(|options| options.notches.chine = Some(dvec2(0.05, 0.02))),
        2.0 - 0.002,
        1e-6,
    );
    assert_close(
        area(|options| options.notches.sheer = Some(dvec2(0.05, 0.03))),
        2.0 - 0.003,
        1e-6,
    );
    assert_close(
        area(|options| options.notches.stringers = Some((2, dvec2(0.05, 0.02)))),
        2.0 - 0.004,
        1e-6,
    );
}

#[test]
fn a_catamaran_has_a_part_for_each_hull_and_a_keel_gap_is_bridged() {
    let twin = frame(&prism(&[(1.0, 1.0), (1.5, 0.0), (2.0, 1.0)]), |_| ()).unwrap();
    assert_eq!(twin.parts.len(), 2);
    twin.parts.iter().for_each(|part| assert_close(part.area(), 0.5, 1e-6));
    let sided = frame(&prism(&[(0.05, 0.0), (1.0, 1.0)]), |_| ()).unwrap();
    assert_close(sided.parts[0].area(), 1.05, 1e-6);
}

#[test]
fn a_frame_that_cannot_be_made_is_named() {
    let part = "frame x=0.6".to_owned();
    let severed = frame(&barge(), |options| {
        (options.ring, options.notches.keel) = (Some(0.05), Some(dvec2(0.1, 0.08)))
    });
    assert_eq!(severed, Err(ShopError::Severed { part: part.clone() }));
    assert_eq!(frame(&barge(), |options| options.plating = 6.0), Err(ShopError::Vanishes { part }));
    assert!(matches!(
        frame(&barge(), |options| options.plating = f64::NAN),
        Err(ShopError::Setting { .. })
    ));
}
