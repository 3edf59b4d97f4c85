//! The hull as a scene to look at, and a picture of it.

use std::path::Path;

use glam::{DVec2, DVec3, dvec3};
use hullform_io::Document;
use hullform_kernel::Notes;
use hullform_kernel::fair::Suspect;
use hullform_kernel::model::{OffsetKind, Offsets};
use hullform_kernel::plan::{Bow, assumed_draft};
use hullform_viewer::{Camera, Mode, Overlay, Picture, Scene, View};
use serde_json::{Value, json};

use crate::output::has_extension;
use crate::settings::values::{self, Parsed};
use crate::settings::{choice, choices, one, settings, switch};
use crate::templates::plating::flatten;
use crate::{Boat, Error, Job, Outcome, Result};

const CAMERAS: [(&str, Camera); 6] = [
    ("bow", Camera::BOW),
    ("quarter", Camera::QUARTER),
    ("above", Camera::ABOVE),
    ("profile", Camera::PROFILE),
    ("plan", Camera::PLAN),
    ("body", Camera::BODY),
];

settings! {
    /// How the hull is looked at.
    pub struct Settings {
        /// What the skin shows [default: shaded]
        mode: Mode => choice("MODE", Vec::from_iter(Mode::ALL.iter().map(|&mode| (mode.name(), mode, "")))),
        /// What to draw over it, parted by commas
        show: Vec<Overlay> =>
            choices("OVERLAYS", Vec::from_iter(Overlay::ALL.iter().map(|&one| (one.name(), one, "")))),
        /// bow, quarter, above, profile, plan, body, or degrees from ahead and above the horizon: 60,-15
        /// [default: bow]
        camera: Camera = Camera::BOW => one("CAMERA", camera),
        /// The projection [default: parallel for profile, plan and body]
        projection: Option<Projection> => choice("PROJECTION", [
            ("perspective", Projection::Perspective, ""),
            ("parallel", Projection::Parallel, ""),
        ]),
        /// The magnification; at 1 the hull fills the picture [default: 1]
        zoom: f64 = 1.0 => one("F", values::positive_number),
        /// The point in the middle of the picture
        centre: Option<DVec3> => one("X,Y,Z", values::point),
        /// The width and height in pixels [default: 1280x800]
        size: [u32; 2] = [1280, 800] => one("WxH", pixels),
        /// Zebra stripes in half a turn of the reflected ray [default: 16]
        stripes: f64 = 16.0 => one("N", values::positive_number),
        /// Run the stripes up the picture, not across it
        upright_stripes: bool => switch(),
        /// The top of the legend: 1/m² or 1/m, or strain as a fraction [default: from the hull]
        range: Option<f64> => one("VALUE", values::positive_number),
        /// The way that the bow points: +x or -x [default: from the hull's shape]
        bow: Option<Bow> => one("DIRECTION", values::bow),
        /// With --show plates, lay a shell out for sheets of this size [default: as `build` would]
        sheet: Option<DVec2> => one("WxH", values::size),
        /// The design waterline's height above the baseline [default: about half the depth]
        draft: Option<f64> => one("LENGTH", values::length),
    }
}

/// How the hull is projected on the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projection {
    /// As the eye sees it.
    Perspective,
    /// As a drawing has it.
    Parallel,
}

/// A picture of a hull.
#[non_exhaustive]
pub struct Rendered {
    /// The picture.
    pub picture: Picture,
    settings: Settings,
}

/// Makes a picture.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Rendered> {
    let (scene, view) = (scene(boat, settings, job)?, settings.view());
    let picture = scene.render(&view, settings.size)?;
    scene.note_shortfalls(&view, &mut job.notes);
    Ok(Rendered { picture, settings: settings.clone() })
}

/// The hull afloat, with the offsets that it was faired from, for any number of pictures or a window.
pub fn scene(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Scene> {
    let notes = &mut job.notes;
    let hull = boat.hull(notes)?;
    let mut scene = Scene::new(hull, settings.bow.map_or_else(|| Bow::detect(hull, notes), Ok)?)?;
    if let Document::Offsets(offsets) = boat.document() {
        mark(&mut scene, offsets, boat.suspects(notes)?);
    }
    if settings.show.contains(&Overlay::Plates) {
        let mut own = boat.design.plates.clone();
        own.cutting.sheet = settings.sheet.or(own.cutting.sheet);
        let options = own.suited(boat, None, job)?.options(boat, job)?;
        scene.add_plates(&flatten(boat, &options, job)?);
    }
    let notes = &mut job.notes;
    // An assumed draft is worth a note only if it is shown.
    let notes = if settings.show.contains(&Overlay::Waterline) { notes } else { &mut Notes::new() };
    scene.set_draft(settings.draft.map_or_else(|| assumed_draft(hull, notes), Ok)?);
    Ok(scene)
}

/// Puts a table's points on the scene, with each suspect's value as the table writes it.
pub(crate) fn mark(scene: &mut Scene, offsets: &Offsets, suspects: &[Suspect]) {
    for station in &offsets.stations {
        let measured = station.offsets.iter().filter(|offset| offset.kind != OffsetKind::Outside);
        scene.add_offsets(measured.map(|offset| dvec3(station.x, offset.y, offset.z)));
    }
    for suspect in suspects {
        let station = &offsets.stations[suspect.station];
        let offset = station.offsets[suspect.index];
        let given = dvec3(station.x, offset.y, offset.z);
        let meant = suspect.applied_to(offset);
        let moved = dvec3(station.x, meant.y, meant.z);
        let [old, new] =
            [suspect.given, suspect.suggested].map(|value| offsets.notation.cell(value));
        scene.add_suspect(given, moved, format!("{old} → {new}"));
    }
}

impl Settings {
    /// Everything that decides the picture but its size.
    pub fn view(&self) -> View {
        let mut view = View::default();
        view.mode = self.mode;
        view.overlays.extend(&self.show);
        view.camera = self.camera;
        if let Some(projection) = self.projection {
            view.camera.is_perspective = projection == Projection::Perspective;
        }
        (view.camera.zoom, view.camera.centre) = (self.zoom, self.centre);
        (view.stripes, view.has_upright_stripes) = (self.stripes, self.upright_stripes);
        view.range = self.range;
        view
    }
}

impl Outcome for Rendered {
    fn json(&self) -> Value {
        let [width, height] = self.settings.size;
        json!({ "width": width, "height": height, "mode": self.settings.mode.name() })
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        if !has_extension(path, &["png"]) {
            let help = "end the name with .png; `hullform lines` draws SVG, PDF and DXF";
            return Err(Error::usage("pictures are written as PNG").help(help).in_file(path));
        }
        job.write_bytes(path, self.picture.to_png()?)
    }
}

fn camera(text: &str) -> Parsed<Camera> {
    let named = CAMERAS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    match (named, values::numbers(text).as_deref()) {
        (Some(&(_, camera)), _) => Ok(camera),
        (_, Ok(&[azimuth, elevation])) => Ok(Camera::new(azimuth, elevation, true)),
        _ => {
            Err(format!("give two angles, or one of {}", CAMERAS.map(|(name, _)| name).join(", ")))
        }
    }
}

fn pixels(text: &str) -> Parsed<[u32; 2]> {
    let sides = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    sides.ok_or_else(|| "write it as 1280x800".to_owned())
}
