//! Every result that applies to a hull, in one folder, with a report.

mod outlines;
mod outputs;
mod report;
mod rhino;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use hullform_io::Document;
use hullform_kernel::Notes;
use hullform_kernel::hydro::Waterplane;
use rayon::prelude::*;
use serde_json::Value;

use self::report::Pictures;
use crate::boat::Noted;
pub use crate::schedule::{Settings, Step};
use crate::steps::{develop, fair, frames, hydro, lines, offsets, plates, sections, stability};
use crate::{Boat, Error, Item, Job, Outcome, Project, Result};

/// A boat, and the result of each step that was run on it.
#[derive(Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each member is the result of the step that it is named for")]
pub struct Built {
    pub boat: Boat,
    pub fair: Option<fair::Faired>,
    pub develop: Option<develop::Panels>,
    pub sections: Option<sections::Sections>,
    pub offsets: Option<offsets::Measured>,
    pub lines: Option<lines::Lines>,
    pub hydro: Option<hydro::Afloat>,
    pub stability: Option<stability::Curves>,
    pub plates: Option<plates::Plates>,
    pub frames: Option<frames::Frames>,
    summary: Vec<Item>,
}

/// Runs the project's steps, and queues their files in `folder`.
///
/// A step that the project file has a table for must succeed. Any other may not apply to this hull,
/// and is then left out with a note. Stability needs a loading, so it is run only if it is asked for.
pub fn run(project: &Project, folder: &Path, job: &mut Job) -> Result<Built> {
    let wants_stability = project.has_table("stability") || project.stability != Default::default();
    let is_wanted = |step: &Step| {
        !project.build.skip.contains(step) && (*step != Step::Stability || wants_stability)
    };
    let steps: Vec<Step> = Step::ALL.into_iter().filter(is_wanted).collect();
    let mut built = Built::new(project.boat(job)?);
    let plan = Plan {
        given: project,
        project: outputs::with_outputs(project.clone(), folder),
        folder,
        pictures: Noted::default(),
    };

    job.report_progress(0, steps.len() + 1, "surfaces");
    plan.make_surfaces(&mut built, job)?;
    if steps.iter().any(|step| ![Step::Sections, Step::Rhino].contains(step)) {
        built.boat.prepare();
    }
    // The Rhino file and the report are made of the other steps' results, so each waits for those.
    let has_report = steps.contains(&Step::Report);
    let (started, total) = (Mutex::new(0), steps.len() + 1);
    for together in steps.chunk_by(|_, next| ![Step::Rhino, Step::Report].contains(next)) {
        let one = |&step: &Step| {
            if let Ok(mut started) = started.lock() {
                *started += 1;
                job.report_progress(*started, total, step.name());
            }
            let mut branch = job.branch();
            (plan.run(step, &built, &mut branch), branch)
        };
        let (outcomes, _): (Vec<_>, _) = rayon::join(
            || together.par_iter().with_max_len(1).map(one).collect(),
            // Ahead of the report, which is left to tell of any fault.
            || {
                has_report
                    && !together.contains(&Step::Report)
                    && plan.pictures(&built.boat, &mut Notes::new()).is_ok()
            },
        );
        for (&step, (outcome, branch)) in together.iter().zip(outcomes) {
            let name = step.name();
            let is_required = matches!(step, Step::Sections | Step::Stability | Step::Report)
                || project.has_table(name);
            match job.join(branch, outcome.map(|keep| keep(&mut built))) {
                Err(error) if !is_required => {
                    job.notes.skipped(format!("the {name} step was left out: {error}"));
                }
                outcome => outcome.map_err(|error| plan.under(name, error))?,
            }
        }
    }
    built.summary = report::summary(&built, project, job);
    Ok(built)
}

/// Puts a step's result in its place.
type Keep = Box<dyn FnOnce(&mut Built) + Send>;

/// The settings, and where the files go.
struct Plan<'a> {
    given: &'a Project,
    project: Project,
    folder: &'a Path,
    pictures: Noted<Pictures>,
}

impl Plan<'_> {
    fn make_surfaces(&self, built: &mut Built, job: &mut Job) -> Result<()> {
        let boat = &mut built.boat;
        if let Document::Chines(_) = boat.document() {
            let panels = develop::run(boat, &self.project.develop, job)?;
            boat.adopt(panels.hull.clone(), Vec::new(), &mut job.notes);
            built.develop = self.saved(panels, "surfaces", &["igs"], job)?;
        } else if boat.source.surfaces().is_none() {
            let faired = fair::run(boat, &self.project.fair, job)
                .map_err(|error| self.under("fair", error))?;
            boat.adopt(faired.hull.clone(), faired.suspects().to_vec(), &mut job.notes);
            if faired.is_corrected() {
                faired.write_table(&self.folder.join("corrected_offsets.csv"), job)?;
            }
            faired.write(&self.folder.join("surfaces.igs"), job)?;
            built.fair = Some(faired);
        }
        boat.hull(&mut job.notes).map(drop)
    }

    fn pictures(&self, boat: &Boat, notes: &mut Notes) -> Result<&Pictures> {
        self.pictures.get(notes, |notes| Pictures::new(boat, notes))
    }

    fn run(&self, step: Step, built: &Built, job: &mut Job) -> Result<Keep> {
        const CUT_FILES: &[&str] = &["dxf", "svg", "pdf", "csv"];
        let (boat, project) = (&built.boat, &self.project);
        Ok(match step {
            Step::Sections => {
                let result = sections::run(boat, &project.sections, job)?;
                let result = self.saved(result, "sections", &["igs", "dxf"], job)?;
                Box::new(|built| built.sections = result)
            }
            Step::Offsets => {
                let result = offsets::run(boat, &project.offsets, job)?;
                let result = self.saved(result, "offsets", &["csv"], job)?;
                Box::new(|built| built.offsets = result)
            }
            Step::Lines => {
                let result = lines::run(boat, &project.lines, job)?;
                let result = self.saved(result, "lines", &["pdf", "svg", "dxf"], job)?;
                Box::new(|built| built.lines = result)
            }
            Step::Hydro => {
                let result = hydro::run(boat, &project.hydro, job)?;
                let result = self.saved(result, "hydrostatics", &["csv", "pdf"], job)?;
                Box::new(|built| built.hydro = result)
            }
            Step::Stability => {
                let result = stability::run(boat, &self.loading(boat, job)?, job)?;
                let result = self.saved(result, "stability", &["csv", "pdf"], job)?;
                Box::new(|built| built.stability = result)
            }
            Step::Plates => {
                let result = plates::run_unattended(boat, &self.plating(boat, job)?, job)?;
                let result = self.saved(result, "plates", CUT_FILES, job)?;
                Box::new(|built| built.plates = result)
            }
            Step::Frames => {
                let result = frames::run(boat, &project.frames, job)?;
                let result = self.saved(result, "frames", CUT_FILES, job)?;
                Box::new(|built| built.frames = result)
            }
            Step::Rhino => {
                let path = self.folder.join("hull.3dm");
                rhino::write(built, project.build.output_units, &path, job)?;
                Box::new(|_| ())
            }
            Step::Report => {
                let pictures = self.pictures(boat, &mut job.notes)?;
                report::write(built, pictures, self.given, self.folder, job)?;
                Box::new(|_| ())
            }
        })
    }

    /// The settings of the plates, with the further files of a shell if the hull gets one.
    fn plating(&self, boat: &Boat, job: &mut Job) -> Result<plates::Settings> {
        let (mut settings, inside) =
            (self.project.plates.clone(), self.project.frames.shape.plating);
        let files = |names: &[&str]| names.iter().map(|name| self.folder.join(name)).collect();
        settings.shell.forming.clear();
        settings = settings.suited(boat, inside, job)?;
        let is_shell = settings.is_shell(boat, job)?;
        let shell = &mut settings.shell;
        for (paths, names) in [
            (&mut shell.expansion, &["shell-expansion.pdf", "shell-expansion.dxf"][..]),
            (&mut shell.layout, &["plate-layout.igs"]),
            (&mut shell.forming, &["forming-templates.dxf"]),
        ] {
            if is_shell || !paths.is_empty() {
                *paths = files(names);
            }
        }
        Ok(settings)
    }

    /// The settings of stability. With no displacement, it is that at the design waterline.
    fn loading(&self, boat: &Boat, job: &mut Job) -> Result<stability::Settings> {
        let (mut settings, notes) = (self.project.stability.clone(), &mut job.notes);
        if settings.displacement.is_empty() {
            let draft = boat.hull(notes)?.anatomy()?.design_draft(notes);
            let afloat = boat.body(notes)?.hydrostatics(
                Waterplane::level(draft),
                settings.density,
                notes,
            )?;
            // To five digits, since it heads a column.
            let tonnes =
                format!("{:.4e}", afloat.displacement).parse().unwrap_or(afloat.displacement);
            notes.assumed(format!("[stability] gives no displacement, so it is taken as {tonnes} t, that at the design waterline"));
            settings.displacement.push(tonnes);
        }
        Ok(settings)
    }

    /// Queues a result in a file of each kind.
    fn saved<R: Outcome>(
        &self,
        result: R,
        stem: &str,
        extensions: &[&str],
        job: &mut Job,
    ) -> Result<Option<R>> {
        let path = |extension: &&str| self.folder.join(stem).with_extension(extension);
        result.write_all(&extensions.iter().map(path).collect::<Vec<PathBuf>>(), job)?;
        Ok(Some(result))
    }

    /// Settings that make no sense are here a fault of the project file.
    fn under(&self, table: &str, error: Error) -> Error {
        match &self.project.path {
            Some(path) if error.is_usage() => {
                let located = Error::new(format!("under [{table}], {error}")).in_file(path);
                error.details().help().into_iter().fold(located, Error::help)
            }
            _ => error,
        }
    }
}

impl Built {
    fn new(boat: Boat) -> Self {
        let (fair, develop, sections, offsets, lines, hydro, stability, plates, frames) =
            Default::default();
        let summary = Vec::new();
        Self {
            boat,
            fair,
            develop,
            sections,
            offsets,
            lines,
            hydro,
            stability,
            plates,
            frames,
            summary,
        }
    }

    /// Each result, with its key in the JSON and its heading in the report.
    fn results(&self) -> Vec<(&'static str, &'static str, &dyn Outcome)> {
        fn any<R: Outcome>(result: &Option<R>) -> Option<&dyn Outcome> {
            Some(result.as_ref()?)
        }
        let results = [
            ("fair", "Fairing", any(&self.fair)),
            ("develop", "Developable panels", any(&self.develop)),
            ("sections", "Sections", any(&self.sections)),
            ("offsets", "Offsets", any(&self.offsets)),
            ("lines", "Lines plan", any(&self.lines)),
            ("hydro", "Hydrostatics", any(&self.hydro)),
            ("stability", "Stability", any(&self.stability)),
            ("plates", "Plates", any(&self.plates)),
            ("frames", "Frames", any(&self.frames)),
        ];
        results
            .into_iter()
            .filter_map(|(key, heading, result)| Some((key, heading, result?)))
            .collect()
    }
}

/// Its tables and figures are in the report, and its files are queued already.
impl Outcome for Built {
    fn json(&self) -> Value {
        self.results().into_iter().map(|(key, _, result)| (key, result.json())).collect()
    }

    fn items(&self) -> Vec<Item> {
        self.summary.clone()
    }
}
