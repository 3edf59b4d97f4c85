//! A window on the hull, which follows its files.

use std::path::PathBuf;

use clap::ArgMatches;
use hullform_viewer::{Scene, Source, open_window};
use hullform_workflow::{Job, Outcome, Result, view};
use serde_json::{Value, json};

use crate::flags;

/// A window that the user has closed.
pub(crate) struct Closed;

impl Outcome for Closed {
    fn json(&self) -> Value {
        json!({})
    }
}

pub(crate) fn open(matches: &ArgMatches, job: &mut Job) -> Result<Closed> {
    let (name, settings, scene) = load(matches, job)?;
    let source = Files { matches: matches.clone(), files: job.inputs().to_vec() };
    open_window(&format!("{name} - hullform"), scene, settings.view(), settings.size, source)?;
    Ok(Closed)
}

/// The boat's name, how it is to be looked at, and its scene.
fn load(matches: &ArgMatches, job: &mut Job) -> Result<(String, view::Settings, Scene)> {
    let mut project = flags::project(matches, job)?;
    flags::apply(&mut project.view, matches)?;
    let boat = project.boat(job)?;
    let scene = view::scene(&boat, &project.view, job)?;
    Ok((boat.name(), project.view, scene))
}

struct Files {
    matches: ArgMatches,
    /// All that have been read, which may be more than were named.
    files: Vec<PathBuf>,
}

impl Source for Files {
    fn files(&self) -> Vec<PathBuf> {
        self.files.clone()
    }

    /// Starts again from the flags, as a project file may have changed what they mean.
    fn load(&mut self) -> std::result::Result<Scene, String> {
        let mut job = Job::new();
        let loaded = load(&self.matches, &mut job);
        for file in job.inputs() {
            self.files.extend((!self.files.contains(file)).then(|| file.clone()));
        }
        loaded.map(|(.., scene)| scene).map_err(|error| match error.details().help() {
            Some(help) => format!("{error}\n{help}"),
            None => error.to_string(),
        })
    }
}
