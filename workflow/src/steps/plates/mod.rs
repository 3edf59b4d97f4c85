//! The skin as flat plates, marked, judged and laid out for cutting.

mod bill;
mod buildability;
mod report;
mod shell;

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::shop::{
    Frame, Layout, Material, Part, Plate, PlateOptions, Plating, ShopError,
};
use hullform_kernel::{Notes, UnitSystem};
use serde_json::{Value, json};

use self::bill::Bill;
use crate::outcome::{converted, merged, unless_empty};
use crate::templates::plating::flatten;
pub use crate::templates::plating::{Assembly, Limits, MaterialKind, Settings, ShellPlating};
use crate::templates::{Sheets, frames_json, make_frames};
use crate::{Boat, Item, Job, Outcome, Result};

/// A hull's plates, each drawn 1:1 with its inside face up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plates {
    /// The plates and their seams.
    pub plating: Plating,
    /// What they are made of.
    pub material_kind: MaterialKind,
    /// Its density, and the limits that the plates are judged by.
    pub material: Material,
    /// Their thickness, or zero if none was given.
    pub thickness: f64,
    /// The frames, if they were asked for.
    pub frames: Option<Vec<Frame>>,
    /// The stem, keel and stringers, if the frames are notched for them.
    pub patterns: Vec<Part>,
    /// The warnings that a plate is missing, or will be hard to form or to fit.
    pub(crate) hard_to_build: Notes,
    expansion: Option<Drawing>,
    size: f64,
    name: String,
    sheets: Sheets,
    settings: Settings,
}

/// Flattens the skin and lays the plates out. It fails unless every plate can be made, but a
/// piece of shell where the surface folds is left out with a warning.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Plates> {
    job.report_progress(0, 3, "hull");
    let options = settings.options(boat, job)?;
    job.report_progress(1, 3, "laying out and flattening");
    let plating = flatten(boat, &options, job)?;
    job.report_progress(2, 3, "nesting");
    if let Some(failure) = plating.failures.first().filter(|_| options.shell.is_none()) {
        return Err(boat.source.fault(failure.clone()));
    }
    let has_strakes = plating.plates.iter().any(|plate| plate.part.name().starts_with("strake"));
    if options.strakes.is_some_and(|count| count > 1) && !has_strakes {
        job.notes.skipped("no strakes are made, since there is no doubly curved skin with a keel and a sheer to follow; --seams divides any plate");
    }
    Plates::new(boat, settings, &options, plating, job)
}

/// As [`run`], but a plate that cannot be flattened is left out with a warning.
pub(crate) fn run_unattended(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Plates> {
    let options = settings.options(boat, job)?;
    let plating = flatten(boat, &options, job)?;
    Plates::new(boat, settings, &options, plating, job)
}

impl Plates {
    fn new(
        boat: &Boat,
        settings: &Settings,
        options: &PlateOptions,
        plating: Plating,
        job: &mut Job,
    ) -> Result<Self> {
        if plating.plates.is_empty() {
            return Err(boat.source.fault(ShopError::NoParts));
        }
        let (notes, thickness) = (&mut job.notes, options.thickness);
        let mut hard_to_build = Notes::new();
        for failure in &plating.failures {
            hard_to_build.warn(format!("the plates are not complete: {failure}; divide the skin there with --seams, or take that plate from the boat"));
        }
        let size = boat.hull(notes)?.bounds().size();
        let (material_kind, material) = settings.limits.material(size, thickness);
        let is_chined = matches!(boat.document(), Document::Chines(_));
        buildability::note_unbuildable(
            &plating,
            (material_kind, material, size),
            (options, is_chined),
            &mut hard_to_build,
        );
        buildability::note_mismatch(&plating, size, &mut hard_to_build);
        notes.merge(&hard_to_build);
        let mut framing =
            settings.frames.options(boat, options.datums.clone(), settings.plating())?;
        framing.thickness = settings.frames.frame_thickness.unwrap_or(thickness);
        framing.transom_plating = options.transom_thickness.filter(|_| !options.moulded);
        let made = settings.with_frames.then(|| make_frames(boat, &framing, notes)).transpose()?;
        let (frames, patterns) = made.unzip();
        let what = if settings.with_frames { "plates and frames" } else { "plates" };
        let title = format!("{}: {what}", boat.name());
        let sheets = settings.cutting.lay_out(&parts(&plating, &frames), &title, notes)?;
        let is_drawn = options.shell.is_some() || !settings.shell.expansion.is_empty();
        let expansion = is_drawn.then(|| plating.expansion(&boat.name()));
        Ok(Self {
            hard_to_build,
            expansion,
            size,
            plating,
            material_kind,
            material,
            thickness,
            frames,
            patterns: patterns.unwrap_or_default(),
            name: boat.name(),
            sheets,
            settings: settings.clone(),
        })
    }

    fn parts(&self) -> Vec<Part> {
        parts(&self.plating, &self.frames)
    }

    fn bill(&self, system: UnitSystem) -> hullform_kernel::table::Table {
        Bill::of(self).table(self.material_kind.name(), system)
    }

    /// The plates that go past a limit of the material.
    pub(crate) fn past_limits(&self) -> impl Iterator<Item = &Plate> {
        let is_past =
            |plate: &&Plate| !buildability::exceeded(plate, self.material, self.size).is_empty();
        self.plating.plates.iter().filter(is_past)
    }

    /// The parts as they lie on the sheets.
    pub fn layout(&self) -> &Layout {
        &self.sheets.layout
    }
}

/// The plates and the frames, before they are split.
fn parts(plating: &Plating, frames: &Option<Vec<Frame>>) -> Vec<Part> {
    let of_frames = frames.iter().flatten().flat_map(|frame| &frame.parts);
    plating.plates.iter().map(|plate| &plate.part).chain(of_frames).cloned().collect()
}

impl Outcome for Plates {
    fn json(&self) -> Value {
        let (frames, bill) =
            (self.frames.as_deref().map(frames_json), json!({ "bill": Bill::of(self) }));
        merged([report::json(self)].into_iter().chain(frames).chain([self.sheets.json(), bill]))
    }

    fn items(&self) -> Vec<Item> {
        self.items_in(UnitSystem::Metric)
    }

    fn items_in(&self, system: UnitSystem) -> Vec<Item> {
        let mut items = vec![report::plates(self).into(), report::limits(self, system).into()];
        let seams = if self.is_shell() { shell::summary } else { report::seams };
        items.extend(
            [seams, report::laps].into_iter().filter_map(|of| unless_empty(of(&self.plating))),
        );
        items.extend(self.frames.iter().flat_map(|frames| self.settings.frames.items(frames)));
        items.extend(self.sheets.items().chain([self.bill(system).into()]));
        converted(items, system)
    }

    fn figures(&self) -> Result<Vec<Drawing>> {
        let plan = self.expansion.clone().unwrap_or_else(|| self.layout().key_plan(&self.name));
        let plans = [plan, self.plating.strain_map()];
        Ok(plans.into_iter().chain(self.sheets.figures()).collect())
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        self.sheets.write(path, job)
    }

    fn write_all(&self, paths: &[PathBuf], job: &mut Job) -> Result<()> {
        let (settings, layout) = (&self.settings, self.layout());
        let mut write = |path: &Option<PathBuf>, make: &dyn Fn() -> Document| {
            let options = settings.cutting.format.options(None);
            path.iter().try_for_each(|path| job.write(path, &make(), &options))
        };
        write(&settings.report, &|| Document::Table(report::plates(self)))?;
        write(&settings.bill, &|| Document::Table(self.bill(UnitSystem::Metric)))?;
        write(&settings.strain_map, &|| Document::Drawings(vec![self.plating.strain_map()]))?;
        write(&settings.key_plan, &|| Document::Drawings(vec![layout.key_plan(&self.name)]))?;
        let pieces = || layout.pieces().iter().filter_map(|(piece, _)| piece.flattened());
        write(&settings.mesh, &|| Document::Flattened(pieces().collect()))?;
        self.write_shell(job)?;
        let frames = self.frames.as_deref().unwrap_or_default();
        settings.frames.write((frames, &self.patterns), &self.name, &settings.cutting, job)?;
        self.sheets.write_all(paths, job)
    }
}
