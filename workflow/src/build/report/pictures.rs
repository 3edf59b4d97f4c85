//! The hull to turn, and the pictures by which to judge its surface.

use hullform_io::Document;
use hullform_kernel::Notes;
use hullform_kernel::plan::{Bow, assumed_draft};
use hullform_viewer::{Camera, Mode, Overlay, Picture, Report, Scene, View};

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

/// They need only the boat, so they can be made while the other steps run.
pub(in crate::build) struct Pictures {
    scene: Scene,
    still: Picture,
    /// One for each of [`STUDIES`], unless the hull is a mesh.
    studies: Vec<Picture>,
    suspects: Option<Picture>,
}

impl Pictures {
    pub(in crate::build) fn new(boat: &Boat, notes: &mut Notes) -> Result<Self> {
        let hull = boat.hull(notes)?;
        let mut scene = Scene::coarse(hull, Bow::detect(hull, notes)?)?;
        scene.set_draft(assumed_draft(hull, notes)?);
        let suspects = boat.suspects(notes)?;
        if let Document::Offsets(offsets) = boat.document() {
            view::mark(&mut scene, offsets, suspects);
        }
        let wide = |camera, overlay| scene.render(&view(Mode::Shaded, camera, &[overlay]), WIDE);
        let studies = STUDIES.iter().filter(|_| hull.model().meshes.is_empty());
        let studies =
            studies.map(|&(mode, camera, _)| scene.render(&view(mode, camera, &[]), SMALL));
        Ok(Self {
            still: wide(Camera::ABOVE, Overlay::Waterline)?,
            studies: studies.collect::<std::result::Result<_, _>>()?,
            suspects: suspects
                .first()
                .map(|_| wide(Camera::PROFILE, Overlay::Offsets))
                .transpose()?,
            scene,
        })
    }

    pub(super) fn hull(&self, built: &Built, report: &mut Report) -> Result<()> {
        let size = built.boat.hull(&mut Notes::new())?.bounds().size();
        let caption = "With bottom paint up to the design waterline";
        Ok(report.hull(&self.scene, &marks(built, size), (&self.still, caption))?)
    }

    pub(super) fn surface(&self, report: &mut Report) -> Result<()> {
        if self.studies.is_empty() {
            report.paragraph("A mesh has no true surface to judge. `hullform view --mode zebra` estimates its reflections from its facets.");
            return Ok(());
        }
        report.pictures(&Vec::from_iter(self.studies.iter().zip(STUDIES.map(|study| study.2))))?;
        if let Some(picture) = &self.suspects {
            let caption =
                "The offsets, with each suspect ringed: its value as given, and as suggested";
            report.pictures(&[(picture, caption)])?;
        }
        Ok(())
    }
}

fn view(mode: Mode, camera: Camera, overlays: &[Overlay]) -> View {
    let mut view = View::default();
    (view.mode, view.camera) = (mode, camera);
    view.overlays.extend(overlays);
    view
}
