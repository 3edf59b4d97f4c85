//! `hullform completions`: a script that completes commands and flags in a shell.

use std::path::PathBuf;

use clap::CommandFactory;

use crate::Cli;
use crate::failure::Result;
use crate::job::Job;

/// Print a script that completes hullform's commands and flags in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullform completions bash -o ~/.local/share/bash-completion/completions/hullform"
)]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "hullform", &mut script);
    if let Some(path) = &args.output {
        return job.write_bytes(path, script);
    }
    let script = String::from_utf8_lossy(&script);
    script.lines().for_each(|line| job.say(line));
    job.report(serde_json::json!({ "script": script }));
    Ok(())
}
