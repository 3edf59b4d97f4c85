//! The `hullform` command: parses flags, calls one step, prints its result.

mod commands;
mod diagnostic;
mod flags;
mod help;
mod notes;
mod progress;
mod run;
mod terminal;
mod window;

use std::ffi::OsString;
use std::sync::Mutex;

use hullform_workflow::{Job, Result};

use crate::progress::Progress;
use crate::terminal::Detail;
pub use crate::terminal::plain_text;

/// Runs a command line, whose first word is the program's name, and gives its exit status. After
/// `--help` or a mistake in the flags, it ends the process.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let words: Vec<OsString> = words.into_iter().collect();
    let commands = commands::starting_with(words.get(1).and_then(|word| word.to_str()));
    let matches = commands.get_matches_from(words);
    let Some((name, matches)) = matches.subcommand() else { return 2 };
    let detail = match ["quiet", "verbose"].map(|flag| matches.get_flag(flag)) {
        [true, _] => Detail::Quiet,
        [_, true] => Detail::Verbose,
        _ => Detail::Brief,
    };
    // A window stays open for as long as the user likes.
    let progress = if detail == Detail::Quiet || name == "view" {
        Progress::default()
    } else {
        Progress::on_terminal()
    };
    let (mut job, bar) = (Job::new(), progress.clone());
    job.on_progress(move |done, total, name| bar.step(done, total, name));
    let outcome =
        run::step(name, matches, &mut job).and_then(|result| commit(&job).map(|()| result));
    progress.finish();
    terminal::finish(&job, outcome, matches.get_flag("json"), detail)
}

/// Writes the files, which Ctrl-C waits for.
fn commit(job: &Job) -> Result<()> {
    static WRITING: Mutex<()> = Mutex::new(());
    if job.files().next().is_none() {
        return Ok(());
    }
    let _writing = WRITING.lock();
    // If no handler can be set, Ctrl-C may leave a hidden file behind.
    ctrlc::set_handler(|| {
        let _finished = WRITING.lock();
        std::process::exit(130);
    })
    .ok();
    job.commit()
}
