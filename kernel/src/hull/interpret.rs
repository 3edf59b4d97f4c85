use std::sync::Arc;

use glam::{DAffine3, dvec3};

use super::anatomy::{Cache, Known};
use super::side::{TOUCHING, side_of};
use crate::mesh::{Fineness, Mesh, MeshError};
use crate::model::{LostFace, Model};
use crate::nurbs::NurbsError;
use crate::{Bounds, Tolerance, ToleranceError, limits};

/// A model's faces and meshes, taken as the skin of a boat. They stay where the file put them.
///
/// Clones share the geometry, and whatever [`Self::anatomy`] has worked out.
#[derive(Clone, Debug, PartialEq)]
pub struct Hull {
    model: Arc<Model>,
    bounds: Bounds,
    baseline: f64,
    side: Side,
    pub(crate) known: Known,
    pub(super) cache: Cache,
}

/// How much of a symmetric hull a model holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Both sides.
    Both,
    /// The half with y >= 0.
    Positive,
    /// The half with y <= 0.
    Negative,
}

/// Why a model cannot be taken as a hull, or cut as asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum HullError {
    #[error("there are no surfaces or meshes, only {curves} curves and {points} points")]
    NoSkin { curves: usize, points: usize },
    #[error("the surfaces are {0:e} m across, which is no usable size")]
    Size(f64),
    #[error("no face or mesh encloses anything that could float")]
    NoOutside,
    #[error("the baseline must be a finite height, not {0}")]
    Baseline(f64),
    #[error("a plane needs a finite point and a direction")]
    Plane,
    #[error(transparent)]
    Tolerance(#[from] ToleranceError),
    #[error(transparent)]
    Mesh(#[from] MeshError),
    #[error(transparent)]
    Nurbs(#[from] NurbsError),
    #[error("the knuckle angle must be from 0.5 to 90 degrees, not {0}")]
    KnuckleAngle(f64),
    #[error("the skin is not whole, so its volume is not known: {}", first_of(.0))]
    LostFaces(Vec<LostFace>),
}

fn first_of(faces: &[LostFace]) -> String {
    match faces {
        [] => "a face was left out".to_owned(),
        [only] => only.to_string(),
        [first, others @ ..] => format!("{first}, with {} more", others.len()),
    }
}

impl Side {
    /// The side that something with these bounds lies on. A half may cross the centreplane, or stop
    /// short of it, by a little.
    pub fn of(bounds: Bounds) -> Self {
        let slack = TOUCHING * bounds.extent().y;
        match (bounds.min.y > -slack, bounds.max.y < slack) {
            (true, false) => Self::Positive,
            (false, true) => Self::Negative,
            _ => Self::Both,
        }
    }
}

impl Hull {
    /// Takes a model as a hull whose drafts are measured from the height `baseline`.
    pub fn new(model: Model, baseline: f64) -> Result<Self, HullError> {
        let no_skin = HullError::NoSkin { curves: model.curves.len(), points: model.points.len() };
        let bounds = model.skin_bounds().ok_or(no_skin)?;
        let is_resolved = bounds.size() > 1e-8 * bounds.centre().length();
        if !(is_resolved
            && (limits::COORDINATE.recip()..=limits::COORDINATE).contains(&bounds.size()))
        {
            return Err(HullError::Size(bounds.size()));
        }
        if !baseline.is_finite() {
            return Err(HullError::Baseline(baseline));
        }
        let (side, (known, cache)) = (Side::of(bounds), Default::default());
        let hull = Self { model: Arc::new(model), bounds, baseline, side, known, cache };
        Ok(Self { side: side_of(&hull), ..hull })
    }

    /// The geometry, as it was given.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Refuses a hull that has lost faces, whose holes would be closed as if they were meant.
    pub(crate) fn check_no_face_is_lost(&self) -> Result<(), HullError> {
        match &self.model.lost_faces[..] {
            [] => Ok(()),
            lost => Err(HullError::LostFaces(lost.to_vec())),
        }
    }

    /// The smallest box that holds the skin as it was given.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The height from which drafts are measured.
    pub fn baseline(&self) -> f64 {
        self.baseline
    }

    /// The image in y = 0 of a whole hull.
    pub(crate) fn mirror_image(&self) -> Self {
        let mirror = DAffine3::from_scale(dvec3(1.0, -1.0, 1.0));
        self.with_model(self.model().transformed(mirror), self.bounds.mirrored())
    }

    /// Whether the model holds both sides, or which one. A half may run on through y = 0, and a whole
    /// hull may touch it.
    pub fn side(&self) -> Side {
        self.side
    }

    /// Whether the model holds only one side.
    pub fn is_half(&self) -> bool {
        self.side() != Side::Both
    }

    /// The hull taken as complete as it is, though it lies to one side of y = 0.
    #[must_use]
    pub fn taken_as_whole(self) -> Self {
        Self { side: Side::Both, cache: Cache::default(), ..self }
    }

    /// The same hull with other faces and meshes, which have these bounds.
    pub(super) fn with_model(&self, model: Model, bounds: Bounds) -> Self {
        Self { model: Arc::new(model), bounds, cache: Cache::default(), ..*self }
    }

    /// The same hull with other faces and meshes, of which there must be some.
    pub(super) fn with_skin(&self, model: Model) -> Result<Self, HullError> {
        let bounds = model.skin_bounds().ok_or(HullError::NoOutside)?;
        Ok(self.with_model(model, bounds))
    }

    /// The hull with its other side added, if it lacks one.
    #[must_use]
    pub fn whole(&self) -> Self {
        if !self.is_half() {
            return self.clone();
        }
        let mut model = self.model().clone();
        model.append(self.model.transformed(DAffine3::from_scale(dvec3(1.0, -1.0, 1.0))));
        self.with_model(model, self.whole_bounds()).taken_as_whole()
    }

    /// The smallest box that holds both sides.
    pub(crate) fn whole_bounds(&self) -> Bounds {
        let Bounds { min, max } = self.bounds;
        let half_breadth = self.bounds.half_breadth();
        if self.is_half() {
            Bounds { min: min.with_y(-half_breadth), max: max.with_y(half_breadth) }
        } else {
            self.bounds
        }
    }

    /// The skin as one mesh within `tolerance`. Faces are not joined, and face as they were given.
    pub fn mesh(&self, tolerance: Tolerance) -> Result<Mesh, HullError> {
        self.mesh_with(Fineness::within(tolerance.suited_to(self.bounds.size())?))
    }

    pub(super) fn mesh_with(&self, fineness: Fineness) -> Result<Mesh, HullError> {
        let faces = self.model.tessellate_with(fineness)?;
        let mut mesh = Mesh::default();
        let parts = faces
            .iter()
            .map(|face| &face.mesh)
            .chain(self.model.meshes.iter().map(|part| &part.shape));
        parts.for_each(|part| mesh.append(part));
        Ok(mesh)
    }
}
