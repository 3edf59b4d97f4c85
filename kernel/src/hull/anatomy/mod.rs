//! What a hull's faces and meshes are: its skin, its openings, its datums and its named lines.
//!
//! Each is worked out when it is first asked for and kept with the hull, so that hydrostatics,
//! drawings, offsets, templates and the viewer all understand the hull in one way.

mod bodies;
mod bow;
mod close;
mod closed_mesh;
mod creases;
mod envelope;
mod keel;
mod knuckles;
mod lines;
mod lining;
mod remnant;
mod rig;
mod shell;
mod sight;
mod skin;
mod survey;
mod wells;
mod zones;

use std::any::Any;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use glam::{DVec2, DVec3};

pub(crate) use self::bodies::SYMMETRIC;
pub use self::bow::Bow;
pub(crate) use self::close::{Closure, RimKind};
use self::creases::Creases;
use self::keel::Keel;
pub use self::knuckles::KnuckleAngles;
pub(crate) use self::knuckles::{FACETING, stands_out};
pub use self::lines::{Line, LineKind};
pub(crate) use self::shell::{Shell, place};
use self::skin::Skin;
pub use self::survey::Survey;
pub(crate) use self::wells::Wells;
pub use self::zones::Zone;
use self::zones::Zones;
pub(crate) use self::zones::{faces_up, is_transom_wide};
use super::{Hull, HullError, Placing, Plane, Side};
use crate::box_tree::BoxTree;
use crate::mesh::{Fineness, Mesh};
use crate::planar::polyline_of;
use crate::{Bounds, Notes, Tolerance};

/// A hull, understood. Positions are in the hull's own axes.
///
/// ```
/// use hullform_kernel::glam::dvec3;
/// use hullform_kernel::hull::{Hull, LineKind};
/// use hullform_kernel::model::Model;
/// use hullform_kernel::nurbs::{Curve, Face, Surface};
///
/// // Half of a 10 x 4 m barge, with no deck and no ends.
/// let station = |x| Curve::polyline(vec![dvec3(x, 0.0, 0.0), dvec3(x, 2.0, 0.0), dvec3(x, 2.0, 3.0)]);
/// let mut model = Model::new();
/// model.faces.push(Face::from(Surface::ruled(&station(0.0)?, &station(10.0)?)?).into());
/// let hull = Hull::new(model, 0.0)?;
///
/// let chine = hull.anatomy()?.lines().iter().find(|line| line.kind == LineKind::Knuckle);
/// assert!(chine.is_some_and(|chine| (chine.length() - 10.0).abs() < 1e-9));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Anatomy<'a> {
    /// The hull as it was given, which has what is known of it and the cache.
    given: &'a Hull,
    skin: &'a Skin,
    /// The skin's hull and shell.
    hull: &'a Hull,
    shell: &'a Shell,
}

/// What was said of a hull, or is known from how it was made, and so is not detected.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Known {
    pub(crate) bow: Option<Bow>,
    pub(crate) design_draft: Option<f64>,
    pub(crate) knuckle_angle: Option<f64>,
    /// Its faces are panels, which meet at chines.
    pub(crate) seams_are_knuckles: bool,
    /// Its faces can turn a corner only where a table had a knuckle.
    pub(crate) kinks_are_knuckles: bool,
    /// The highest step that trimming may have left where one face lapped another.
    pub(crate) step: f64,
}

/// What has been worked out so far. Clones of a hull share it.
#[derive(Clone, Default)]
pub(super) struct Cache(Arc<Parts>);

#[derive(Default)]
struct Parts {
    coarse: OnceLock<Option<Mesh>>,
    placing: OnceLock<Placing>,
    facet_trees: OnceLock<Vec<BoxTree>>,
    skin: OnceLock<Result<Skin, HullError>>,
    closure: OnceLock<Closure>,
    centreplane: OnceLock<f64>,
    keel: OnceLock<Keel>,
    centred_skin: OnceLock<Result<Hull, HullError>>,
    main_body: OnceLock<Result<Option<Hull>, HullError>>,
    bow: OnceLock<Result<Option<Bow>, HullError>>,
    features: OnceLock<Features>,
    /// The closed surface of hydrostatics, whose type a later module defines.
    floating: OnceLock<AssertUnwindSafe<Box<dyn Any + Send + Sync>>>,
}

/// All that depends on the knuckle angle.
struct Features {
    angles: KnuckleAngles,
    zones: Zones,
    lines: Vec<Line>,
}

impl PartialEq for Cache {
    /// It follows from the rest of the hull.
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("..")
    }
}

/// The value is made outside the lock: a thread that waited there for its own parallel work could be
/// handed another task that asks for the same value, and would never wake.
fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

impl Hull {
    /// The few triangles on which the hull's placing is judged.
    pub(super) fn coarse_mesh(&self) -> Option<&Mesh> {
        once(&self.cache.0.coarse, || super::coarse::mesh(self)).as_ref()
    }

    /// A tree of the triangles of each of the model's meshes.
    pub(super) fn facet_trees(&self) -> &[BoxTree] {
        let meshes = self.model().meshes.iter();
        let make = || meshes.map(|mesh| BoxTree::of(mesh.shape.corners())).collect();
        once::<Vec<_>>(&self.cache.0.facet_trees, make)
    }

    /// What hydrostatics has made of the hull, which it then makes only once.
    pub(crate) fn cached_floating<T: Any + Clone + Send + Sync>(&self, make: impl Fn() -> T) -> T {
        let made = once(&self.cache.0.floating, || AssertUnwindSafe(Box::new(make())));
        made.0.downcast_ref().cloned().unwrap_or_else(make)
    }

    pub(super) fn cached_placing(&self, find: impl FnOnce() -> Placing) -> Placing {
        *once(&self.cache.0.placing, find)
    }

    /// How the hull is understood. It fails if the hull has no skin that could float.
    pub fn anatomy(&self) -> Result<Anatomy<'_>, HullError> {
        let skin = once(&self.cache.0.skin, || Skin::new(self)).as_ref().map_err(Clone::clone)?;
        Ok(Anatomy { given: self, skin, hull: &skin.hull, shell: &skin.shell })
    }

    /// The hull with knuckles wherever its skin turns by more than `degrees`, on faces and meshes alike.
    pub fn with_knuckle_angle(self, degrees: f64) -> Result<Self, HullError> {
        if !KnuckleAngles::RANGE.contains(&degrees) {
            return Err(HullError::KnuckleAngle(degrees));
        }
        let known = Known { knuckle_angle: Some(degrees), ..self.known };
        Ok(self.knowing(known))
    }

    /// The hull with its bow pointing this way, whatever its shape suggests.
    #[must_use]
    pub fn with_bow(mut self, bow: Bow) -> Self {
        self.known.bow = Some(bow);
        self
    }

    /// The hull with its design waterline this far above the baseline.
    #[must_use]
    pub fn with_design_draft(mut self, draft: f64) -> Self {
        self.known.design_draft = Some(draft);
        self
    }

    pub(crate) fn knowing(mut self, known: Known) -> Self {
        (self.known, self.cache) = (known, Cache::default());
        self
    }
}

impl<'a> Anatomy<'a> {
    /// The smallest box that holds the skin, on as much of the hull as the model holds.
    pub fn bounds(self) -> Bounds {
        self.hull.bounds()
    }

    /// The y of the plane that the hull is symmetric about. It is 0 for a half hull, and for one that
    /// is not symmetric.
    pub fn centreplane(self) -> f64 {
        *once(&self.parts().centreplane, || bodies::centreplane(self.hull, self.shell))
    }

    /// The box round each separate body of both sides, in order of y: two for a catamaran with no
    /// bridge deck.
    pub fn bodies(self) -> Vec<Bounds> {
        bodies::bodies(self.shell)
    }

    /// The way that the bow points. Where the ends are alike it is taken as +x, with a note.
    pub fn bow(self, notes: &mut Notes) -> Result<Bow, HullError> {
        let detected = || {
            once(&self.parts().bow, || {
                bow::detect(self.main_body()?.map_or_else(|| self.centred_skin(), Ok)?)
            })
            .clone()
        };
        let bow = self.given.known.bow.map_or_else(detected, |bow| Ok(Some(bow)))?;
        Ok(bow.unwrap_or_else(|| bow::assume(notes)))
    }

    /// The z from which the draft of the form coefficients is measured: the baseline, unless that is
    /// far below the keel or runs through the body of the hull, and then the keel.
    pub fn moulded_base(self) -> f64 {
        self.keel().base
    }

    /// The design waterline's height above the baseline. If none was given, a note says what it is.
    ///
    /// A hull whose baseline runs through its body is taken to be drawn about its waterline. Any other
    /// floats at a round figure near half its depth amidships.
    pub fn design_draft(self, notes: &mut Notes) -> f64 {
        self.given.known.design_draft.unwrap_or_else(|| self.keel().assumed_draft(self.hull, notes))
    }

    /// The turns above which the skin has a knuckle.
    pub fn knuckle_angles(self) -> KnuckleAngles {
        self.features().angles
    }

    /// Where the skin ends, turns a corner or leaves a flat, on as much of the hull as the model holds.
    pub fn lines(self) -> &'a [Line] {
        &self.features().lines
    }

    /// The stem, keel and stern, and any deck: the skin's section in the centreplane, within `tolerance`.
    pub fn profile(self, tolerance: Tolerance) -> Result<Vec<Vec<DVec3>>, HullError> {
        if self.hull.is_half() {
            let edges = self.lines().iter().filter(|line| line.kind == LineKind::Profile);
            return Ok(edges.map(|line| line.points.clone()).collect());
        }
        let sections = self.centred_skin()?.sections(&[Plane::buttock(0.0)], tolerance)?;
        let placed =
            |points: Vec<DVec3>| points.iter().map(|at| at.with_y(self.centreplane())).collect();
        let curves = sections.iter().flat_map(|section| &section.curves);
        Ok(curves.map(|curve| placed(curve.flatten(tolerance))).collect())
    }

    /// The area of one zone of the skin, on both sides.
    pub fn area(self, zone: Zone) -> f64 {
        self.features().zones.area(self.shell, zone) * if self.hull.is_half() { 2.0 } else { 1.0 }
    }

    pub(crate) fn shell(self) -> &'a Shell {
        self.shell
    }

    /// The hull whose triangles the shell holds. It is trimmed to the skin, but may have inner faces.
    pub(crate) fn hull(self) -> &'a Hull {
        self.hull
    }

    pub(crate) fn wells(self) -> Option<&'a Arc<Wells>> {
        self.skin.wells.as_ref()
    }

    /// Says what of the model is not skin.
    pub(crate) fn note_left_out(self, notes: &mut Notes) {
        notes.merge(&self.skin.notes);
    }

    /// Of a hull with several bodies, the largest alone, about its own centreplane.
    pub(crate) fn main_body(self) -> Result<Option<&'a Hull>, HullError> {
        let make = || {
            let bodies = self.bodies();
            (bodies.len() > 1).then(|| skin::main_body(self.hull, self.shell, &bodies)).transpose()
        };
        once(&self.parts().main_body, make).as_ref().map(Option::as_ref).map_err(Clone::clone)
    }

    pub(crate) fn closure(self) -> &'a Closure {
        once(&self.parts().closure, || self.shell.closure())
    }

    /// The faces and triangles that are skin, moved so that the centreplane is y = 0.
    pub(crate) fn centred_skin(self) -> Result<&'a Hull, HullError> {
        let make = || skin::centred(self.hull, self.shell, self.centreplane());
        once(&self.parts().centred_skin, make).as_ref().map_err(Clone::clone)
    }

    /// The side of the centreplane that something with these bounds lies on.
    pub(crate) fn side_of(self, bounds: Bounds) -> Side {
        let shift = DVec3::Y * self.centreplane();
        Side::of(Bounds { min: bounds.min - shift, max: bounds.max - shift })
    }

    /// The zone at a point that is within `tolerance` of the skin. On the edge of the shell, it is shell.
    pub(crate) fn zone_at(self, point: DVec3, tolerance: Tolerance) -> Zone {
        self.features().zones.at(self.shell, point, tolerance.metres())
    }

    /// The stretches of a line on the centred skin that are not on the deck or on what stands on it.
    pub(crate) fn off_deck(self, line: &[DVec3], tolerance: Tolerance) -> Vec<Vec<DVec3>> {
        self.off_zones(line, Zone::is_deck, tolerance)
    }

    /// The stretches of such a line that are on none of the zones that are to be left out.
    pub(crate) fn off_zones(
        self,
        line: &[DVec3],
        is_left_out: fn(Zone) -> bool,
        tolerance: Tolerance,
    ) -> Vec<Vec<DVec3>> {
        let shift = DVec3::Y * self.centreplane();
        let is_kept = |&[from, to]: &[DVec3; 2]| {
            !is_left_out(self.zone_at(from.midpoint(to) + shift, tolerance))
        };
        let sides: Vec<(bool, &[DVec3; 2])> =
            line.array_windows().map(|side| (is_kept(side), side)).collect();
        let kept = sides.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0);
        kept.map(|run| polyline_of(run.iter().map(|side| *side.1))).collect()
    }

    /// The (y, z) at which corners of one kind cross a station of the centred skin, on both sides.
    pub(crate) fn corners_at(self, kind: LineKind, x: f64) -> Vec<DVec2> {
        let lines = self.lines().iter().filter(|line| line.kind == kind && !line.is_open);
        let crossings = lines.flat_map(|line| line.crossings(x));
        let own = crossings.map(|at| DVec2::new(at.y - self.centreplane(), at.z));
        let with_image =
            |at: DVec2| [at].into_iter().chain(self.hull.is_half().then(|| at.with_x(-at.x)));
        own.flat_map(with_image).collect()
    }

    /// As [`Self::lines`], from triangles that are within `tolerance` of the skin.
    pub(crate) fn lines_within(self, tolerance: Tolerance) -> Result<Vec<Line>, HullError> {
        if self.shell.faces.is_empty() || tolerance.metres() >= self.shell.sag {
            return Ok(self.lines().to_vec());
        }
        let fine = self.shell.tessellated_again(self.hull, Fineness::within(tolerance))?;
        Ok(self.features_of(&fine, &fine.closure()).lines)
    }

    fn parts(self) -> &'a Parts {
        &self.given.cache.0
    }

    fn keel(self) -> &'a Keel {
        once(&self.parts().keel, || Keel::new(self.hull, self.shell))
    }

    fn features(self) -> &'a Features {
        once(&self.parts().features, || self.features_of(self.shell, self.closure()))
    }

    fn features_of(self, shell: &Shell, closure: &Closure) -> Features {
        let mut creases = Creases::new(self.hull, shell);
        let angles = KnuckleAngles::new(self.given.known, &creases, self.shell);
        angles.mark(&mut creases, &shell.skin, self.hull.bounds().size());
        let zones = Zones::new(self.hull, shell, &creases, self.keel().lowest);
        let lines = lines::trace(self, shell, closure, &creases, &zones);
        Features { angles, zones, lines }
    }
}
