//! Calls the step that a command names.

use std::path::Path;

use clap::ArgMatches;
use clap_complete::Shell;
use hullform_workflow::{
    Boat, Error, Item, Job, Outcome, Project, Result, Settings, build, convert, curve, develop,
    fair, formats, frames, hydro, info, integrate, lines, new, offsets, plates, sections,
    stability, view,
};
use serde_json::{Value, json};

use crate::{commands, flags, window};

/// Runs a command and queues its files.
pub(crate) fn step(name: &str, matches: &ArgMatches, job: &mut Job) -> Result<Box<dyn Outcome>> {
    let outputs = flags::paths(matches, "output");
    let path = flags::paths(matches, "path").pop().unwrap_or_default();
    if !["build", "view", "completions"].contains(&name) {
        // Before work that may be long.
        outputs.iter().try_for_each(|path| job.formats.writer(path).map(drop))?;
    }
    let result: Box<dyn Outcome> = match name {
        "build" => {
            let mut project = flags::project(matches, job)?;
            flags::apply(&mut project.build, matches)?;
            return Ok(Box::new(build::run(&project, &outputs[0], job)?));
        }
        "new" => Box::new(new::run(&path, &flags::settings(matches)?, job)?),
        "info" => Box::new(info::run(&flags::project(matches, job)?.boat(job)?, job)?),
        "convert" => on_hull(matches, |project| &mut project.convert, convert::run, job)?,
        "sections" => on_hull(matches, |project| &mut project.sections, sections::run, job)?,
        "offsets" => on_hull(matches, |project| &mut project.offsets, offsets::run, job)?,
        "curve" => Box::new(curve::run(&path, &flags::settings(matches)?, job)?),
        "fair" => on_hull(matches, |project| &mut project.fair, fair::run, job)?,
        "develop" => on_hull(matches, |project| &mut project.develop, develop::run, job)?,
        "plates" => on_hull(matches, |project| &mut project.plates, plates::run, job)?,
        "frames" => on_hull(matches, |project| &mut project.frames, frames::run, job)?,
        "lines" => on_hull(matches, |project| &mut project.lines, lines::run, job)?,
        "hydro" => on_hull(matches, |project| &mut project.hydro, hydro::run, job)?,
        "stability" => on_hull(matches, |project| &mut project.stability, stability::run, job)?,
        "integrate" => Box::new(integrate::run(&flags::settings(matches)?, job)?),
        "view" if outputs.is_empty() => Box::new(window::open(matches, job)?),
        "view" => on_hull(matches, |project| &mut project.view, view::run, job)?,
        "formats" => Box::new(formats::run(job)),
        "completions" => Box::new(Completions::new(matches, outputs.is_empty())),
        _ => return Err(Error::usage(format!("there is no command `{name}`"))),
    };
    result.write_all(&outputs, job).map(|()| result)
}

/// Runs a step with its table of the project, as the flags change it.
fn on_hull<S: Settings, R: Outcome + 'static>(
    matches: &ArgMatches,
    table: fn(&mut Project) -> &mut S,
    run: fn(&Boat, &S, &mut Job) -> Result<R>,
    job: &mut Job,
) -> Result<Box<dyn Outcome>> {
    let mut project = flags::project(matches, job)?;
    flags::apply(table(&mut project), matches)?;
    table(&mut project).check()?;
    let boat = project.boat(job)?;
    Ok(Box::new(run(&boat, table(&mut project), job)?))
}

/// A script that completes commands and flags in a shell.
struct Completions {
    script: String,
    is_printed: bool,
}

impl Completions {
    fn new(matches: &ArgMatches, is_printed: bool) -> Self {
        let mut script = Vec::new();
        if let Some(&shell) = matches.get_one::<Shell>("shell") {
            clap_complete::generate(shell, &mut commands::all(), "hullform", &mut script);
        }
        Self { script: String::from_utf8_lossy(&script).into_owned(), is_printed }
    }
}

impl Outcome for Completions {
    fn json(&self) -> Value {
        if self.is_printed { json!({ "script": self.script }) } else { json!({}) }
    }

    fn items(&self) -> Vec<Item> {
        self.script.lines().filter(|_| self.is_printed).map(|line| line.to_owned().into()).collect()
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        job.write_bytes(path, self.script.clone().into_bytes())
    }
}
