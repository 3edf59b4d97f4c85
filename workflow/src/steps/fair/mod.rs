//! One fair surface from a table of offsets, section curves or a mesh, and the typos in the table.

mod report;

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::fair::{Fairing, Suspect};
use hullform_kernel::hull::Hull;
use hullform_kernel::model::Offsets;
use hullform_kernel::{Notes, Tolerance, UnitSystem};
use serde_json::Value;

use crate::corrected::{Corrected, Original, Versions};
use crate::settings::{Group, one, path, settings, switch, values};
pub use crate::surfaces::{Fit, Fitting, GridFit, GridSettings, Keep, Method};
use crate::{Boat, FileSettings, Item, Job, Outcome, Result};

settings! {
    /// How the surface is made, and what is written.
    pub struct Settings {
        /// Write the table here, with only its suspects changed [default: OUT_corrected.csv, if there are suspects]
        table: Option<PathBuf> => path("OUT"),
        /// How offsets become a surface
        fitting: Fitting => Group,
        /// The draft at which the change in displacement is reported [default: half the depth]
        draft: Option<f64> => one("LENGTH", values::length),
        /// Write both sides
        mirror: bool => switch(),
        /// How files are written
        format: FileSettings => Group,
    }
}

/// A fair surface, and what fairing found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Faired {
    /// The surface as a hull.
    pub hull: Hull,
    /// The offsets as they were given, or as they were taken from the curves or the mesh.
    pub offsets: Offsets,
    /// What the method found.
    pub fit: Fit,
    /// What the robust method did to the displacement, unless the hull is dry at that draft.
    pub change: Option<Change>,
    tolerance: Option<Tolerance>,
    settings: Settings,
    original: Option<Original>,
}

/// The buoyancy of a faired hull, beside that of its offsets.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The draft at which they are compared.
    pub draft: f64,
    /// The faired hull's volume.
    pub volume: f64,
    /// The x of its centre of buoyancy.
    pub lcb: f64,
    /// The gain in displacement, as a fraction.
    pub displacement_change: f64,
    /// How far the centre of buoyancy has moved along x.
    pub lcb_change: f64,
}

/// Fairs what the boat's files hold.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Faired> {
    settings.fitting.check_method(settings.draft.is_some())?;
    let (input, notes) = (&boat.source.input, &mut job.notes);
    let (offsets, fit) = settings.fitting.fit(&boat.source, input.tolerance, notes)?;
    let mut change = None;
    if let Fit::Robust(fairing) = &fit {
        report::note_misses(fairing, input.tolerance, offsets.notation, notes);
        change = Change::of(fairing, input.baseline, settings.draft, notes);
    }
    let hull = fit.hull(&boat.source)?;
    Ok(Faired {
        hull,
        offsets,
        fit,
        change,
        tolerance: input.tolerance,
        settings: settings.clone(),
        original: Original::of(&boat.source),
    })
}

impl Change {
    fn of(fairing: &Fairing, baseline: f64, draft: Option<f64>, notes: &mut Notes) -> Option<Self> {
        let half_depth = fairing.model.bounds()?.centre().z - baseline;
        let draft = draft.unwrap_or((half_depth * 1e3).round() / 1e3);
        let Some([given, faired]) = fairing.buoyancy(baseline + draft) else {
            notes.skipped(format!("the hull is dry at a draft of {draft} m"));
            return None;
        };
        Some(Self {
            draft,
            volume: faired.volume,
            lcb: faired.lcb,
            displacement_change: faired.volume / given.volume - 1.0,
            lcb_change: faired.lcb - given.lcb,
        })
    }
}

impl Faired {
    /// The offsets that look wrong.
    pub fn suspects(&self) -> &[Suspect] {
        self.fit.suspects()
    }

    /// Whether any of them was replaced.
    pub fn is_corrected(&self) -> bool {
        self.fit.replaced() > 0
    }

    /// Queues the corrected table, in the user's own layout if it came from one. The grid methods
    /// have none.
    pub fn write_table(&self, path: &Path, job: &mut Job) -> Result<()> {
        self.corrected().map_or(Ok(()), |table| table.write(path, job))
    }

    fn corrected(&self) -> Option<Corrected<'_>> {
        let Fit::Robust(fairing) = &self.fit else { return None };
        Some(Corrected {
            original: self.original.as_ref(),
            versions: Versions::Offsets([&self.offsets, &fairing.corrected]),
            plain: Document::Offsets(fairing.corrected.clone()),
            options: self.settings.format.options(None),
        })
    }
}

impl Outcome for Faired {
    fn json(&self) -> Value {
        match &self.fit {
            Fit::Robust(fairing) => report::json(self, fairing),
            Fit::Grid(grid) => report::grid_json(grid),
        }
    }

    fn items(&self) -> Vec<Item> {
        self.items_in(UnitSystem::Metric)
    }

    fn items_in(&self, system: UnitSystem) -> Vec<Item> {
        match &self.fit {
            Fit::Robust(fairing) => report::items(self, fairing, system),
            Fit::Grid(grid) => report::grid_items(grid, system),
        }
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let hull = if self.settings.mirror { &self.hull.whole() } else { &self.hull };
        job.write(path, &Document::Model(hull.model().clone()), &self.settings.format.options(None))
    }

    /// Unless the settings name its file, a table that was corrected goes beside the first path:
    /// as CSV, and in its own format too if that is another.
    fn write_all(&self, paths: &[PathBuf], job: &mut Job) -> Result<()> {
        match (self.corrected(), &self.settings.table, paths.first()) {
            (Some(table), Some(path), _) => table.write(path, job)?,
            (Some(table), None, Some(first)) if self.is_corrected() => {
                table.write_beside(first, job)?
            }
            _ => {}
        }
        paths.iter().try_for_each(|path| self.write(path, job))
    }
}
