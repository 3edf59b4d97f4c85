//! `hullform build`: every result that applies to a hull, in one folder.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use hullform_io::Document;
use hullform_kernel::Unit;

use super::{develop, fair, frames, hydro, lines, offsets, plates, sections, view};
use crate::failure::Result;
use crate::flags::{Input, values};
use crate::job::Job;
use crate::project;
use crate::subject::Subject;

/// Write surfaces, sections, offsets, a lines plan, hydrostatics, templates and a report to one folder
///
/// Each step takes its settings from the project file's table of the same name.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hullform build boat/launch.toml -o out")]
pub(crate) struct Args {
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "out")]
    output: PathBuf,
    /// Steps to leave out
    #[arg(long, value_name = "STEPS", value_delimiter = ',')]
    skip: Vec<Step>,
    /// The unit of the CAD and cut files written: m, cm, mm, ft or in
    #[arg(long, value_name = "UNIT", value_parser = values::unit)]
    output_units: Option<Unit>,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Step {
    Sections,
    Offsets,
    Lines,
    Hydro,
    Plates,
    Frames,
    Report,
}

struct Build<'a> {
    args: &'a Args,

    subject: Subject,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let build = Build { args, subject: Subject::load(&args.input, job)? };
    let steps: Vec<Step> =
        Step::value_variants().iter().copied().filter(|step| !args.skip.contains(step)).collect();
    job.progress.step(0, steps.len() + 1, "surfaces");
    match &build.subject.document {
        Document::Model(model) if model.faces.len() + model.meshes.len() > 0 => {}
        Document::Chines(_) => build.step("develop", "Developable panels", develop::build, job)?,
        _ => build.step("fair", "Fairing", fair::build, job)?,
    }
    build.subject.hull(job)?;
    for (done, step) in steps.iter().enumerate() {
        let name =
            step.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        job.progress.step(done + 1, steps.len() + 1, &name);
        let outcome = match step {
            Step::Sections => build.step(&name, "Sections", sections::build, job),
            Step::Offsets => build.step(&name, "Offsets", offsets::build, job),
            Step::Lines => build.step(&name, "Lines plan", lines::build, job),
            Step::Hydro => build.step(&name, "Hydrostatics", hydro::build, job),
            Step::Plates => build.step(&name, "Plates", plates::build, job),
            Step::Frames => build.step(&name, "Frames", frames::build, job),
            Step::Report => view::report::build(&build.subject, &args.output, job),
        };
        // What the project asks for must be made. Anything else may not apply to this hull.
        let is_required = matches!(step, Step::Sections | Step::Report)
            || job.project().is_some_and(|project| project.has_table(&name));
        match outcome {
            Err(failure) if !is_required => {
                job.notes.add(format!("the {name} step was left out: {failure}"))
            }
            outcome => outcome?,
        }
    }
    // The tables and figures are in the report and the files; the terminal gets the list of those.
    job.items.clear();
    Ok(())
}

impl Build<'_> {
    fn step<S: clap::Args>(
        &self,
        name: &str,
        heading: &str,
        work: fn(&Subject, &S, &Path, &mut Job) -> Result<()>,
        job: &mut Job,
    ) -> Result<()> {
        let settings = project::settings(job.project(), name, self.args.output_units)?;
        job.step(name, heading, |job| work(&self.subject, &settings, &self.args.output, job))
    }
}
