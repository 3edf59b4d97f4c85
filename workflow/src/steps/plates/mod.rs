//! The skin as flat plates, marked, judged and laid out for cutting.

mod assembly;
mod bill;
mod limits;
mod report;
mod seams;
mod shell;

use std::path::{Path, PathBuf};

use hullform_io::Document;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::shop::{
    self, Flattening, Frame, Layout, Material, Part, Plate, PlateOptions, Plating, ShopError,
};
use hullform_kernel::{Notes, UnitSystem};
use serde_json::{Value, json};

pub use self::assembly::Assembly;
use self::bill::Bill;
pub use self::limits::{Limits, MaterialKind};
pub use self::shell::ShellPlating;
use crate::outcome::{converted, merged, unless_empty};
use crate::settings::{Group, Settings as _, names, one, path, settings, switch, values};
use crate::templates::{Sheets, frames_json, make_frames};
use crate::{Boat, Cutting, Datums, Error, FrameShape, Item, Job, Outcome, Result};

settings! {
    /// How the skin is divided and flattened, how it is judged, and how it is cut.
    pub struct Settings {
        /// Also draw where the plates must stretch and shrink: .svg or .pdf
        strain_map: Option<PathBuf> => path("FILE"),
        /// Also write the table of plates: .csv
        report: Option<PathBuf> => path("FILE"),
        /// Also draw where every piece goes and which sheet it is on: .pdf or .svg
        key_plan: Option<PathBuf> => path("FILE"),
        /// Also write the bill of materials: .csv
        bill: Option<PathBuf> => path("FILE"),
        /// Also write each piece as triangles, on the hull (v) and flat (vt): .obj
        mesh: Option<PathBuf> => path("FILE"),
        /// Make the plates of one side only
        one_side: bool => switch(),
        /// Line off a round-bilge hull into this many strakes a side
        strakes: Option<usize> => one("N", values::count),
        /// Cut the skin along the curves in this file: IGES, DXF, or a `line,x,y,z` table in metres
        seams: Option<PathBuf> => path("FILE"),
        /// Flatten so that forming only stretches the plates, for wheeling
        stretch_only: bool => switch(),
        /// Flatten at least strain, even if mating edges then differ in length
        free_edges: bool => switch().conflicts(&["stretch-only"]),
        /// The plates' thickness; they are developed at the middle of it
        thickness: Option<f64> => one("LENGTH", values::length),
        /// The hull is drawn to the inside of its plates, as metal hulls are
        moulded: bool => switch(),
        /// Leave this much spare all round each plate, and mark the finished edge
        margin: Option<f64> => one("LENGTH", values::length),
        /// Leave out the plates whose names begin with these words
        omit: Vec<String> => names("NAMES"),
        /// Lay out a frame for each station among the plates, inside their thickness
        with_frames: bool => switch(),
        /// How the plates meet
        assembly: Assembly => Group,
        /// What goes with a shell
        shell: ShellPlating => Group,
        /// Where frames stand, and what is marked on the plates
        datums: Datums => Group,
        /// What the plates are judged by
        limits: Limits => Group,
        /// The shape of each frame
        frames: FrameShape => Group,
        /// How the parts are laid out and cut
        cutting: Cutting => Group,
    }
}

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

/// The plates on the hull alone, lined off as `build` would.
pub(crate) fn plating(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Plating> {
    let options = settings.suited(boat, None, job)?.options(boat, job)?;
    flatten(boat, &options, job)
}

fn flatten(boat: &Boat, options: &PlateOptions, job: &mut Job) -> Result<Plating> {
    let hull = boat.hull(&mut job.notes)?;
    shop::plates(hull, options, &mut job.notes).map_err(|error| boat.source.fault(error))
}

impl Settings {
    /// How far inside the drawn surface the frames lie.
    pub(crate) fn plating(&self) -> f64 {
        self.thickness.filter(|_| !self.moulded).unwrap_or(0.0)
    }

    fn options(&self, boat: &Boat, job: &mut Job) -> Result<PlateOptions> {
        self.check()?;
        let unmarked = FrameShape { stringers: None, stringer_notch: None, ..self.frames.clone() };
        if unmarked != FrameShape::default() && !self.with_frames {
            return Err(Error::usage("the flags that shape frames do nothing without frames")
                .help("add --with-frames"));
        }
        let mut options = PlateOptions::default();
        options.datums = self.datums.of(boat, &mut job.notes)?;
        options.tolerance = boat.source.input.tolerance;
        options.one_side = self.one_side;
        options.strakes = self.strakes;
        options.seams =
            self.seams.as_deref().map_or(Ok(Vec::new()), |path| seams::read(path, job))?;
        options.flattening = match (self.stretch_only, self.free_edges) {
            (true, _) => Flattening::StretchOnly,
            (_, true) => Flattening::LeastStrain,
            _ => Flattening::MatchedEdges,
        };
        options.thickness = self.thickness.unwrap_or(0.0);
        options.moulded = self.moulded;
        options.margin = self.margin.unwrap_or(0.0);
        options.omit.clone_from(&self.omit);
        options.joints_at_seams = self.cutting.has_laps();
        options.stringers = self.frames.stringers().or(boat.design.stringers);
        options.shell = self.shell(boat, job)?;
        self.assembly.apply_to(&mut options);
        Ok(options)
    }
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
        limits::note_unbuildable(
            &plating,
            (material_kind, material, size),
            (options, is_chined),
            &mut hard_to_build,
        );
        limits::note_mismatch(&plating, size, &mut hard_to_build);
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
            |plate: &&Plate| !limits::exceeded(plate, self.material, self.size).is_empty();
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
