//! `hullform view`: a window on the hull, or a picture of it.

mod look;
mod offsets;
pub(crate) mod report;

use std::path::{Path, PathBuf};

use clap::Parser;
use hullform_kernel::Notes;
use hullform_kernel::plan::{Bow, assumed_draft};
use hullform_viewer::{Overlay, Scene, Source, View, ViewError, open_window};
use serde_json::json;

use self::look::Look;
use super::Command;
use super::lines::Afloat;
use crate::failure::{Failure, Result};
use crate::flags::Input;
use crate::job::Job;
use crate::subject::Subject;
use crate::{Cli, project};

/// Look at the hull in a window that follows its file, or make a picture of it
///
/// In the window, H shows the keys. No graphics card is needed, and with -o no display.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hullform view offsets.csv --mode zebra --show offsets\n  \
    hullform view hull.igs --mode gaussian --camera quarter -o hull.png")]
pub(crate) struct Args {
    /// Write a .png, and open no window
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    afloat: Afloat,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let is_png = |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("png"));
    if let Some(path) = args.output.as_deref().filter(|path| !is_png(path)) {
        let help = "end the name with .png; `hullform lines` draws SVG, PDF and DXF";
        return Err(Failure::usage("pictures are written as PNG").help(help).in_file(path));
    }
    let (view, size) = (args.look.view(), args.look.size);
    let (name, scene) = load(args, job)?;
    let Some(path) = &args.output else {
        let title = format!("{name} - hullform");
        return open_window(&title, scene, view, size, Files(job.inputs().to_vec()))
            .map_err(explained);
    };
    picture(&scene, &view, size, path, job)
}

/// The boat's name, and its scene.
fn load(args: &Args, job: &mut Job) -> Result<(String, Scene)> {
    let subject = Subject::load(&args.input, job)?;
    let suspects = offsets::fair(&subject, job)?;
    let mut scene =
        scene(&subject, args.afloat, args.look.view().overlays.contains(&Overlay::Waterline), job)?;
    offsets::mark(&mut scene, &subject, &suspects);
    Ok((subject.name(), scene))
}

/// Starts again from the command line, as a project file may have changed what it means.
fn reload(job: &mut Job) -> Result<Scene> {
    let (arguments, project) = project::expand(std::env::args_os().collect())?;
    job.follow(project);
    match Cli::try_parse_from(arguments)?.command {
        Command::View(args) => Ok(load(&args, job)?.1),
        _ => Err(Failure::usage("only `hullform view` opens a window")),
    }
}

fn picture(scene: &Scene, view: &View, size: [u32; 2], path: &Path, job: &mut Job) -> Result<()> {
    let picture = scene.render(view, size).map_err(explained)?;
    scene.note_shortfalls(view, &mut job.notes);
    job.report(json!({ "width": size[0], "height": size[1], "mode": view.mode.name() }));
    job.write_bytes(path, picture.to_png()?)
}

/// The hull, afloat. An assumed draft is noted only if it `is_shown`.
fn scene(subject: &Subject, afloat: Afloat, is_shown: bool, job: &mut Job) -> Result<Scene> {
    let hull = subject.hull(job)?;
    let bow = afloat.bow.map_or_else(|| Bow::detect(hull, &mut job.notes), Ok)?;
    let mut scene = Scene::new(hull, bow)?;
    let notes = if is_shown { &mut job.notes } else { &mut Notes::new() };
    scene.set_draft(afloat.draft.map_or_else(|| assumed_draft(hull, notes), Ok)?);
    Ok(scene)
}

fn explained(error: ViewError) -> Failure {
    match error {
        ViewError::NoDisplay | ViewError::Window(_) => {
            Failure::new(error).help("use -o picture.png, which needs no display")
        }
        ViewError::NoPlates => Failure::new(error).help("`hullform fair` makes surfaces of a mesh"),
        ViewError::Size { .. } | ViewError::Value(..) => Failure::usage(error),
        _ => error.into(),
    }
}

/// The files that the window follows: all that have been read, which may be more than were named.
struct Files(Vec<PathBuf>);

impl Source for Files {
    fn files(&self) -> Vec<PathBuf> {
        self.0.clone()
    }

    fn load(&mut self) -> std::result::Result<Scene, String> {
        let mut job = Job::new();
        let loaded = reload(&mut job);
        for file in job.inputs() {
            self.0.extend((!self.0.contains(file)).then(|| file.clone()));
        }
        loaded.map_err(|failure| match miette::Diagnostic::help(&failure.diagnostic()) {
            Some(help) => format!("{failure}\n{help}"),
            None => failure.to_string(),
        })
    }
}
