//! What the steps work on: the input, and the hull that it comes to.

use std::sync::{Arc, OnceLock};

use hullform_io::Document;
use hullform_kernel::fair::Suspect;
use hullform_kernel::hull::{Bow, Hull};
use hullform_kernel::hydro::Body;
use hullform_kernel::model::Model;
use hullform_kernel::shop::is_doubly_curved;
use hullform_kernel::table::Cell;
use hullform_kernel::{NoteKind, Notes};

use crate::input::{Input, Source, note_odd_placing};
use crate::outcome::counted;
use crate::surfaces::{Developing, Fitting};
use crate::templates::plating;
use crate::{Datums, Job, Result};

/// A hull from any kind of input. Offsets and section curves are faired, and chine lines developed.
///
/// The hull is made and prepared for floating when a step first needs it, and only once.
#[derive(Debug)]
pub struct Boat {
    pub(crate) source: Source,
    pub(crate) design: Design,
    surfaces: Noted<Surfaces>,
    body: Noted<Arc<Body>>,
    is_doubly_curved: Noted<bool>,
}

/// What a project says of the boat itself, and so holds for every step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Design {
    pub(crate) fitting: Fitting,
    pub(crate) developing: Developing,
    pub(crate) bow: Option<Bow>,
    /// The height of the design waterline above the baseline.
    pub(crate) draft: Option<f64>,
    /// How far inside the drawn surface the frames lie.
    pub(crate) plating: f64,
    /// The stations of the frames, and their stringers, for the plates to be marked with.
    pub(crate) stations: Datums,
    pub(crate) stringers: Option<(usize, glam::DVec2)>,
    /// How the plates are laid out, for the viewer to show.
    pub(crate) plates: plating::Settings,
}

#[derive(Debug)]
struct Surfaces {
    hull: Hull,
    suspects: Vec<Suspect>,
}

/// Work that is done once, and its notes, which every job that uses it is given.
#[derive(Debug)]
pub(crate) struct Noted<T>(OnceLock<(T, Notes)>);

impl<T> Default for Noted<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> Noted<T> {
    pub(crate) fn get(
        &self,
        notes: &mut Notes,
        make: impl FnOnce(&mut Notes) -> Result<T>,
    ) -> Result<&T> {
        let (value, own) = match self.0.get() {
            Some(made) => made,
            None => {
                let mut own = Notes::new();
                let value = make(&mut own).inspect_err(|_| notes.merge(&own))?;
                self.0.get_or_init(|| (value, own))
            }
        };
        notes.merge(own);
        Ok(value)
    }
}

impl Boat {
    /// Reads the input. [`Project::boat`](crate::Project::boat) also says how it is to be faired or
    /// developed.
    pub fn open(input: &Input, job: &mut Job) -> Result<Self> {
        Ok(Self {
            source: Source::read(input, job)?,
            design: Design::default(),
            surfaces: Noted::default(),
            body: Noted::default(),
            is_doubly_curved: Noted::default(),
        })
    }

    /// The name of the first file, without its extension.
    pub fn name(&self) -> String {
        self.source.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// What the files hold, turned and scaled as the input asks.
    pub fn document(&self) -> &Document {
        &self.source.document
    }

    /// The hull.
    pub fn hull(&self, notes: &mut Notes) -> Result<&Hull> {
        Ok(&self.surfaces(notes)?.hull)
    }

    /// The hull, ready to float.
    pub fn body(&self, notes: &mut Notes) -> Result<&Arc<Body>> {
        let hull = self.hull(notes)?;
        self.body.get(notes, |notes| {
            let bounds = hull.anatomy().map_err(|error| self.source.fault(error))?.bounds();
            let (keel, depth) = (bounds.min.z, bounds.extent().z);
            if hull.baseline() == 0.0 && keel.abs() > 0.25 * depth {
                let keel = Cell::Number(keel, 4);
                notes.record_once(NoteKind::ReadAs, format!("drafts and heights are measured from z = 0, but the hull's lowest point is at z = {keel}; --baseline {keel} measures them from there"));
            }
            if hull.is_half() && matches!(self.document(), Document::Model(_)) {
                notes.record_once(NoteKind::ReadAs, "the hull lies to one side of y = 0, so it was floated with its mirror image; --whole floats it alone");
            }
            Ok(Arc::new(Body::new(hull, notes).map_err(|error| self.source.fault(error))?))
        })
    }

    /// Works out what most steps ask for, so that steps that run side by side do not each do it. A
    /// fault is left for them to report.
    pub(crate) fn prepare(&self) {
        if let Ok(Ok(anatomy)) = self.hull(&mut Notes::new()).map(Hull::anatomy) {
            rayon::join(|| anatomy.lines().len(), || self.body(&mut Notes::new()).is_ok());
        }
    }

    /// Whether the skin is curved both ways, so that it must be divided before it is cut.
    pub(crate) fn is_doubly_curved(&self, notes: &mut Notes) -> Result<bool> {
        let hull = self.hull(notes)?;
        let find = |_: &mut Notes| is_doubly_curved(hull).map_err(|error| self.source.fault(error));
        self.is_doubly_curved.get(notes, find).copied()
    }

    /// The CAD geometry as it was read, or else the surfaces of the hull.
    pub(crate) fn model(&self, notes: &mut Notes) -> Result<&Model> {
        match self.document() {
            Document::Model(model) => Ok(model),
            _ => Ok(self.hull(notes)?.model()),
        }
    }

    /// The suspects that fairing found in a table of offsets.
    pub(crate) fn suspects(&self, notes: &mut Notes) -> Result<&[Suspect]> {
        Ok(&self.surfaces(notes)?.suspects)
    }

    /// Takes the hull that the step `fair` or `develop` has made, so that it is not made again.
    pub(crate) fn adopt(&mut self, hull: Hull, suspects: Vec<Suspect>, notes: &mut Notes) {
        note_odd_placing(&self.source, hull.bounds(), None, notes);
        let hull = self.design.applied_to(hull);
        self.surfaces = Noted((Surfaces { hull, suspects }, Notes::new()).into());
    }

    fn surfaces(&self, notes: &mut Notes) -> Result<&Surfaces> {
        self.surfaces.get(notes, |notes| {
            let source = &self.source;
            let (hull, suspects) = match (source.surfaces(), self.document()) {
                (Some(model), _) => {
                    (source.hull(|baseline| Hull::new(model.clone(), baseline))?, Vec::new())
                }
                (_, Document::Chines(_)) => {
                    let development = self.design.developing.develop(source, notes)?.after;
                    (source.hull(|baseline| development.hull(baseline))?, Vec::new())
                }
                _ => self.faired(notes)?,
            };
            note_odd_placing(source, hull.bounds(), source.surfaces().map(|_| &hull), notes);
            Ok(Surfaces { hull: self.design.applied_to(hull), suspects })
        })
    }

    fn faired(&self, notes: &mut Notes) -> Result<(Hull, Vec<Suspect>)> {
        // The tolerance belongs to the step that asks, so that every step sees the same hull.
        let (_, fit) = self.design.fitting.fit(&self.source, None, notes)?;
        let replaced = fit.replaced();
        if replaced > 0 {
            let replaced = counted(replaced, "suspect offset");
            notes.repaired(format!(
                "replaced {replaced} in fairing the table; `hullform fair` lists them"
            ));
        }
        Ok((fit.hull(&self.source)?, fit.suspects().to_vec()))
    }
}

impl Design {
    fn applied_to(&self, hull: Hull) -> Hull {
        let hull = self.bow.into_iter().fold(hull, Hull::with_bow);
        self.draft.into_iter().fold(hull, Hull::with_design_draft)
    }
}
