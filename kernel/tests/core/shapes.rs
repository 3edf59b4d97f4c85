//! Shapes whose measures are known.

use std::f64::consts::{PI, TAU};

use hullform_kernel::glam::{DAffine3, DVec3, dvec3};
use hullform_kernel::hull::Hull;
use hullform_kernel::hydro::{Body, Hydrostatics, Waterplane};
use hullform_kernel::model::{Model, Object};
use hullform_kernel::nurbs::{Curve, Edge, Face, Knots, Surface};
use hullform_kernel::{Notes, Tolerance};

pub(crate) fn tolerance(metres: f64) -> Tolerance {
    Tolerance::new(metres).unwrap()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, relative: f64) {
    let allowed = relative * if expected == 0.0 { 1.0 } else { expected.abs() };
    assert!((found - expected).abs() <= allowed, "{found} is not within {allowed:e} of {expected}");
}

pub(crate) fn model(faces: impl IntoIterator<Item: Into<Face>>) -> Model {
    let mut model = Model::new();
    model.faces = faces.into_iter().map(|face| Object::from(face.into())).collect();
    model
}

pub(crate) fn hull(faces: impl IntoIterator<Item: Into<Face>>) -> Hull {
    Hull::new(model(faces), 0.0).unwrap()
}

pub(crate) fn moved(hull: &Hull, transform: DAffine3) -> Hull {
    Hull::new(hull.model().transformed(transform), transform.translation.z).unwrap()
}

pub(crate) fn line(points: &[[f64; 3]]) -> Curve {
    Curve::polyline(points.iter().copied().map(DVec3::from_array).collect()).unwrap()
}

pub(crate) fn circle(centre: DVec3, radius: f64) -> Curve {
    Curve::arc(centre, DVec3::X * radius, DVec3::Y * radius, 0.0, TAU).unwrap()
}

pub(crate) fn quad(a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3]) -> Surface {
    Surface::ruled(&line(&[a, b]), &line(&[d, c])).unwrap()
}

/// A section of (y, z) points drawn out from x = 0 to `length`.
pub(crate) fn prism(section: &[[f64; 2]], length: f64) -> Surface {
    let at = |x: f64| line(&section.iter().map(|&[y, z]| [x, y, z]).collect::<Vec<_>>());
    Surface::ruled(&at(0.0), &at(length)).unwrap()
}

/// The bottom, two sides, two ends and deck of a box 10 m long and 3 m deep, facing any way.
pub(crate) fn box_faces(left: f64, right: f64) -> Vec<Surface> {
    let level = |z| quad([0.0, left, z], [10.0, left, z], [10.0, right, z], [0.0, right, z]);
    let side = |y| quad([0.0, y, 0.0], [10.0, y, 0.0], [10.0, y, 3.0], [0.0, y, 3.0]);
    let end = |x| quad([x, left, 0.0], [x, right, 0.0], [x, right, 3.0], [x, left, 3.0]);
    vec![level(0.0), side(left), side(right), end(0.0), end(10.0), level(3.0)]
}

/// A sphere that rests on z = 0, with its poles on a line along x.
pub(crate) fn sphere(radius: f64) -> Surface {
    let centre = DVec3::Z * radius;
    let meridian = Curve::arc(centre, DVec3::X * radius, DVec3::Z * radius, 0.0, PI).unwrap();
    Surface::revolved(&meridian, centre, DVec3::X, 0.3, 0.3 + TAU).unwrap()
}

/// A cone along x about the line z = 2, with these radii at x = 0 and x = 10. Its seam is askew.
pub(crate) fn cone(first: f64, last: f64) -> Surface {
    let profile = line(&[[0.0, first, 2.0], [10.0, last, 2.0]]);
    Surface::revolved(&profile, DVec3::Z * 2.0, DVec3::X, 0.4, 0.4 + TAU).unwrap()
}

/// A round face across x, trimmed from a larger square.
pub(crate) fn disc(x: f64, radius: f64) -> Face {
    let square = quad([x, -4.0, -2.0], [x, 4.0, -2.0], [x, 4.0, 6.0], [x, -4.0, 6.0]);
    Face::new(square, Some(vec![Edge::new(circle(dvec3(0.5, 0.5, 0.0), radius / 8.0))]), Vec::new())
        .unwrap()
}

/// A closed cylinder of radius 2 and length 10 that rests on z = 0.
pub(crate) fn cylinder() -> Hull {
    hull([cone(2.0, 2.0).into(), disc(0.0, 2.0), disc(10.0, 2.0)])
}

/// One side of the Wigley hull, y = B/2 (1 - (2x/L)^2) (1 - (1 - z/T)^2), with L, B, T = 100, 10, 6.25.
pub(crate) fn wigley() -> Surface {
    let net = [(-50.0, 0.0), (0.0, 2.0), (50.0, 0.0)].into_iter().flat_map(|(x, along)| {
        [(0.0, 0.0), (3.125, 1.0), (6.25, 1.0)].map(|(z, up)| dvec3(x, 5.0 * along * up, z))
    });
    Surface::new(Knots::uniform(2, 3).unwrap(), Knots::uniform(2, 3).unwrap(), net.collect(), None)
        .unwrap()
}

pub(crate) fn wigley_half_breadth(x: f64, z: f64) -> f64 {
    5.0 * (1.0 - (x / 50.0).powi(2)) * (1.0 - (1.0 - z / 6.25).powi(2))
}

/// The particulars in fresh water, and the notes as one text.
pub(crate) fn afloat(hull: &Hull, waterplane: Waterplane) -> (Hydrostatics, String) {
    let mut notes = Notes::new();
    let particulars =
        Body::new(hull, &mut notes).unwrap().hydrostatics(waterplane, 1.0, &mut notes).unwrap();
    (particulars, notes.lines().join("\n"))
}

pub(crate) fn upright(hull: &Hull, draft: f64) -> Hydrostatics {
    afloat(hull, Waterplane::level(draft)).0
}

/// The faces of the box between two corners, in the order of [`box_faces`].
pub(crate) fn block(min: [f64; 3], max: [f64; 3]) -> Vec<Surface> {
    let scale = (DVec3::from(max) - DVec3::from(min)) / dvec3(10.0, 1.0, 3.0);
    let place = DAffine3::from_translation(min.into()) * DAffine3::from_scale(scale);
    box_faces(0.0, 1.0).iter().map(|face| face.transformed(place)).collect()
}

/// The same faces as one mesh.
pub(crate) fn faceted(faces: Vec<Surface>) -> Hull {
    let mut model = Model::new();
    model.meshes.push(hull(faces).mesh(tolerance(0.01)).unwrap().into());
    Hull::new(model, 0.0).unwrap()
}

/// Both sides of [`wigley`].
pub(crate) fn whole_wigley() -> Vec<Surface> {
    vec![wigley(), wigley().transformed(DAffine3::from_scale(dvec3(1.0, -1.0, 1.0)))]
}
