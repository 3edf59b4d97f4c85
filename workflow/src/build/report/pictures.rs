//! The hull to turn, and the pictures by which to judge its surface.

use hullform_io::Document;
use hullform_kernel::Notes;
use hullform_kernel::plan::{Bow, assumed_draft};
use hullform_viewer::{Camera, Mode, Overlay, Report, Scene, View};

use super::marks::marks;
use crate::build::Built;
use crate::{Boat, Result, view};

/// The pixels of a picture across the page, and of one across half of it.
const WIDE: [u32; 2] = [1100, 320];
const SMALL: [u32; 2] = [560, 250];

const STUDIES: [(Mode, Camera, &str); 2] = [
    (Mode::Zebra, Camera::BOW, "Reflected stripes, which kink where the surface is unfair"),
    (
        Mode::Gaussian,
        Camera::BOW,
        "Gaussian curvature, which is zero where flat sheet bends to fit",
    ),
];

pub(super) fn scene(boat: &Boat, notes: &mut Notes) -> Result<Scene> {
    let hull = boat.hull(notes)?;
    let mut scene = Scene::coarse(hull, Bow::detect(hull, notes)?)?;
    scene.set_draft(assumed_draft(hull, notes)?);
    if let Document::Offsets(offsets) = boat.document() {
        view::mark(&mut scene, offsets, boat.suspects(notes)?);
    }
    Ok(scene)
}

pub(super) fn hull(built: &Built, scene: &Scene, report: &mut Report) -> Result<()> {
    let size = built.boat.hull(&mut Notes::new())?.bounds().size();
    let still = scene.render(&view(Mode::Shaded, Camera::ABOVE, &[Overlay::Waterline]), WIDE)?;
    let caption = "With bottom paint up to the design waterline";
    Ok(report.hull(scene, &marks(built, size), (&still, caption))?)
}

pub(super) fn surface(boat: &Boat, scene: &Scene, report: &mut Report) -> Result<()> {
    if !boat.hull(&mut Notes::new())?.model().meshes.is_empty() {
        report.paragraph("A mesh has no true surface to judge. `hullform view --mode zebra` estimates its reflections from its facets.");
        return Ok(());
    }
    let [one, other] =
        STUDIES.map(|(mode, camera, _)| scene.render(&view(mode, camera, &[]), SMALL));
    report.pictures(&[(&one?, STUDIES[0].2), (&other?, STUDIES[1].2)])?;
    if !boat.suspects(&mut Notes::new())?.is_empty() {
        let picture =
            scene.render(&view(Mode::Shaded, Camera::PROFILE, &[Overlay::Offsets]), WIDE)?;
        let caption = "The offsets, with each suspect ringed: its value as given, and as suggested";
        report.pictures(&[(&picture, caption)])?;
    }
    Ok(())
}

fn view(mode: Mode, camera: Camera, overlays: &[Overlay]) -> View {
    let mut view = View::default();
    (view.mode, view.camera) = (mode, camera);
    view.overlays.extend(overlays);
    view
}
