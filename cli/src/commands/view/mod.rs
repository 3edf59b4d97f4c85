//! `hullform view`: a window on the hull, or a picture of it.

mod look;
pub(crate) mod report;

use std::path::{Path, PathBuf};

use hullform_kernel::Notes;
use hullform_kernel::plan::{Bow, assumed_draft};
use hullform_viewer::{Overlay, Scene, Source, View, ViewError, open_window};
use serde_json::json;

use self::look::Look;
use super::lines::Afloat;
use crate::failure::{Failure, Result};
use crate::flags::Input;
use crate::job::Job;
use crate::subject::Subject;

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
    let subject = Subject::load(&args.input, job)?;
    let scene = scene(&subject, args.afloat, view.overlays.contains(&Overlay::Waterline), job)?;
    let Some(path) = &args.output else {
        let title = format!("{} - hullform", subject.name());
        let files =
            Files { input: args.input.clone(), afloat: args.afloat, read: job.inputs().to_vec() };
        return open_window(&title, scene, view, size, files).map_err(explained);
    };
    picture(&scene, &view, size, path, job)
}

fn picture(scene: &Scene, view: &View, size: [u32; 2], path: &Path, job: &mut Job) -> Result<()> {
    let picture = scene.render(view, size).map_err(explained)?;
    scene.note_shortfalls(view, &mut job.notes);
    job.report(json!({ "width": size[0], "height": size[1], "mode": view.mode.name() }));
    job.write_bytes(path, picture.to_png()?)
}

/// The hull with all that is known of it. An assumed draft is noted only if it `is_shown`.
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

/// The files that the window follows.
struct Files {
    input: Input,
    afloat: Afloat,
    /// All that have been read, which may be more than were named.
    read: Vec<PathBuf>,
}

impl Source for Files {
    fn files(&self) -> Vec<PathBuf> {
        self.read.clone()
    }

    fn load(&mut self) -> std::result::Result<Scene, String> {
        let mut job = Job::new();
        let loaded = Subject::load(&self.input, &mut job)
            .and_then(|subject| scene(&subject, self.afloat, false, &mut job));
        for file in job.inputs() {
            self.read.extend((!self.read.contains(file)).then(|| file.clone()));
        }
        loaded.map_err(|failure| match miette::Diagnostic::help(&failure.diagnostic()) {
            Some(help) => format!("{failure}\n{help}"),
            None => failure.to_string(),
        })
    }
}
