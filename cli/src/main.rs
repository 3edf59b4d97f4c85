//! The `hullform` command: parses, calls the libraries, prints.

mod commands;
mod failure;
mod flags;
mod job;
mod progress;
mod project;
mod subject;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::job::Job;
use crate::progress::Progress;

/// A mould loft in one program: from a CAD export or a table of offsets to fair curves and
/// surfaces, cutting templates, a lines plan and hydrostatics.
#[derive(Parser)]
#[command(name = "hullform", bin_name = "hullform", version, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the results as JSON, in metres
    #[arg(long, global = true, help_heading = "Printing")]
    json: bool,
    /// Print no notes, progress or list of files
    #[arg(long, short, global = true, help_heading = "Printing")]
    quiet: bool,
}

fn main() -> ExitCode {
    let (arguments, project) = match project::expand(std::env::args_os().collect()) {
        Ok(expanded) => expanded,
        Err(failure) => return terminal::fail(&failure),
    };
    let cli = Cli::parse_from(arguments);
    let mut job = Job::new();
    job.follow(project);
    // A window stays open for as long as the user likes.
    if !cli.quiet && !matches!(cli.command, Command::View(_)) {
        job.progress = Progress::on_terminal();
    }
    let outcome = cli.command.run(&mut job).and_then(|()| job.commit());
    job.progress.finish();
    terminal::finish(job, outcome, cli.json, cli.quiet)
}
