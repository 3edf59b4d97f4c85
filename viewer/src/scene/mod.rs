//! A hull made ready to draw.
//!
//! Inside a scene the hull is whole, one unit in size and centred on the origin, with its bow
//! towards +x, so that single precision serves a ship far from its file's origin.

mod body;
mod coarse;
mod combs;
mod facets;
mod overlays;
mod plates;

use std::borrow::Cow;
use std::sync::OnceLock;

use glam::{DAffine3, DVec3, Vec3, dvec3};
use hullform_kernel::hull::{Hull, HullError};
use hullform_kernel::plan::Bow;
use hullform_kernel::shop::Plating;
use hullform_kernel::{Notes, Tolerance};

pub(crate) use self::body::{Body, Spot};
pub(crate) use self::overlays::{Stroke, anatomy_key};
use crate::{Mode, Overlay, View, ViewError};

/// A hull made ready to draw, with whatever else is known of it.
pub struct Scene {
    /// The hull as it was given, which knows its anatomy.
    given: Hull,
    /// As much as the model holds, facing outward, in the scene's coordinates.
    hull: Hull,
    /// From the hull's own coordinates to the scene's.
    placement: DAffine3,
    /// The metres in one of the scene's units.
    pub(crate) size: f64,
    pub(crate) skin: Body,
    /// Whether it is for small pictures that are wanted quickly.
    pub(crate) is_coarse: bool,
    /// Flattened when they are first shown.
    plates: OnceLock<Body>,
    pub(crate) waterline: Option<f64>,
    pub(crate) offsets: Vec<Vec3>,
    pub(crate) suspects: Vec<Suspect>,
    /// Each overlay's lines, made when they are first shown.
    overlays: [OnceLock<Result<Vec<Stroke>, HullError>>; Overlay::ALL.len()],
}

pub(crate) struct Suspect {
    pub(crate) given: Vec3,
    pub(crate) suggested: Vec3,
    pub(crate) label: String,
}

impl Scene {
    /// Prepares a hull. A half hull is shown whole.
    pub fn new(hull: &Hull, bow: Bow) -> Result<Self, ViewError> {
        Self::prepared(hull, bow, false)
    }

    /// Prepares a hull quickly, for small pictures and [reports](crate::Report::hull). Faces keep
    /// their true reflections and curvature, but a large mesh is simplified, and so loses its own.
    pub fn coarse(hull: &Hull, bow: Bow) -> Result<Self, ViewError> {
        Self::prepared(hull, bow, true)
    }

    fn prepared(hull: &Hull, bow: Bow, is_coarse: bool) -> Result<Self, ViewError> {
        let bounds = hull.bounds();
        let centre = if hull.is_half() { bounds.centre().with_y(0.0) } else { bounds.centre() };
        let size = bounds.size().max(2.0 * (bounds.max.y - centre.y).max(centre.y - bounds.min.y));
        let turn = dvec3(bow.sign(), bow.sign(), 1.0);
        let placement = DAffine3::from_scale(turn / size) * DAffine3::from_translation(-centre);
        // What has no outside is shown as it was given.
        let outward = hull.outward();
        let (mut model, mut knuckle) =
            (Cow::Borrowed(outward.as_ref().unwrap_or(hull).model()), overlays::facet_angle(hull));
        if let Some(simpler) = is_coarse.then(|| coarse::model(&model, hull)).flatten() {
            (model, knuckle) = (Cow::Owned(simpler), coarse::KNUCKLE);
        }
        let mut model = model.transformed(placement);
        model.curves.clear();
        let placed = Hull::new(model, (hull.baseline() - centre.z) / size)?;
        let placed = if hull.is_half() { placed } else { placed.taken_as_whole() };
        let sag = Tolerance::for_meshes(if is_coarse { coarse::SAG } else { 2.0 });
        let mut skin = Body::of_hull(&placed, sag, knuckle)?;
        skin.edges = overlays::edges(hull, placement);
        if hull.is_half() {
            skin.add_mirror_image();
        }
        Ok(Self {
            given: hull.clone(),
            hull: placed,
            placement,
            size,
            skin,
            is_coarse,
            plates: OnceLock::new(),
            waterline: None,
            offsets: Vec::new(),
            suspects: Vec::new(),
            overlays: Default::default(),
        })
    }

    /// Sets the height of the design waterline above the baseline.
    pub fn set_draft(&mut self, draft: f64) {
        self.waterline =
            Some(self.hull.baseline() + draft / self.size).filter(|height| height.is_finite());
        self.overlays[Overlay::Waterline as usize].take();
    }

    /// Adds points, on either side, that the hull was faired from.
    pub fn add_offsets(&mut self, points: impl IntoIterator<Item = DVec3>) {
        let placed: Vec<Vec3> = points.into_iter().map(|point| self.placed(point)).collect();
        self.offsets.extend(placed);
    }

    /// Marks an offset that is thought to be wrong, and where it should be.
    pub fn add_suspect(&mut self, given: DVec3, suggested: DVec3, label: impl Into<String>) {
        let (given, suggested) = (self.placed(given), self.placed(suggested));
        self.suspects.push(Suspect { given, suggested, label: label.into() });
    }

    /// Adds plates that were made of this hull, for [`Overlay::Plates`] and [`Mode::Strain`].
    pub fn add_plates(&mut self, plating: &Plating) {
        let body = plates::laid_out(plating, self.placement);
        self.overlays[Overlay::Plates as usize] = OnceLock::from(Ok(vec![body.edges.clone()]));
        self.plates = OnceLock::from(body);
    }

    fn has_plates(&self) -> bool {
        self.overlay(Overlay::Plates).is_ok_and(|strokes| !strokes.is_empty())
    }

    /// Notes what a view asks for that this hull does not have, or has only roughly.
    pub fn note_shortfalls(&self, view: &View, notes: &mut Notes) {
        let needs_surface = !matches!(view.mode, Mode::Shaded | Mode::Strain)
            || view.overlays.contains(&Overlay::Combs);
        if needs_surface && !self.hull.model().meshes.is_empty() {
            notes.read_as("a mesh has no true surface, so reflections and curvature are estimated from its facets");
        }
        if view.mode == Mode::Strain && !self.has_plates() {
            let model = self.hull.model();
            let made = self.body(view.mode).map_or(0, |plates| plates.surfaces.len())
                / if self.hull.is_half() { 2 } else { 1 };
            let parts = model.faces.len() + model.meshes.len();
            if made < parts {
                notes.skipped(format!(
                    "{} of the hull's {parts} faces and meshes cannot be flattened",
                    parts - made
                ));
            }
        }
        for &overlay in &view.overlays {
            let is_empty = || {
                self.overlay(overlay)
                    .is_ok_and(|all| all.iter().all(|stroke| stroke.segments.is_empty()))
            };
            notes.skipped(match overlay {
                Overlay::Offsets if self.offsets.is_empty() => {
                    "this hull was not faired from offsets"
                }
                Overlay::Plates if is_empty() => "no plates are laid out; start with --show plates",
                Overlay::Net if is_empty() => "a mesh has no control net",
                Overlay::Rulings if is_empty() => "no face of this hull is ruled",
                Overlay::OpenEdges if is_empty() => "the skin has no open edges",
                Overlay::Waterline if is_empty() => "the waterline misses the hull",
                _ => continue,
            });
        }
    }

    /// Does now the work that a view would otherwise wait for. Drawing reports any failure.
    #[cfg(feature = "window")]
    pub(crate) fn prepare(&self, view: &View) {
        self.body(view.mode);
        view.overlays.iter().for_each(|&overlay| drop(self.overlay(overlay)));
    }

    /// The triangles that a mode draws, if the scene has them.
    pub(crate) fn body(&self, mode: Mode) -> Option<&Body> {
        if mode != Mode::Strain {
            return Some(&self.skin);
        }
        Some(self.plates.get_or_init(|| plates::flattened(&self.hull)))
            .filter(|plates| !plates.triangles.is_empty())
    }

    pub(crate) fn is_half(&self) -> bool {
        self.hull.is_half()
    }

    pub(crate) fn placed(&self, point: DVec3) -> Vec3 {
        self.placement.transform_point3(point).as_vec3()
    }

    pub(crate) fn overlay(&self, overlay: Overlay) -> Result<&[Stroke], HullError> {
        let made = self.overlays[overlay as usize].get_or_init(|| overlays::strokes(self, overlay));
        made.as_deref().map_err(Clone::clone)
    }
}
