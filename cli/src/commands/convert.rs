//! `hullform convert`: from one format to another.

use std::path::PathBuf;

use hullform_io::Document;

use crate::failure::Result;
use crate::flags::{Input, Output};
use crate::job::Job;
use crate::subject::Subject;

/// Write a hull in another format, in the same place and with the same names and layers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hullform convert hull.igs --close --tolerance 1mm -o hull.stl")]
pub(crate) struct Args {
    /// The file to write; its extension picks the format
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Complete a half hull
    #[arg(long)]
    mirror: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    format: Output,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    job.registry.writer(&args.output)?;
    let subject = Subject::load(&args.input, job)?;
    let model = if args.mirror {
        subject.hull(job)?.whole().model().clone()
    } else {
        subject.model(job)?.clone()
    };
    job.write(&args.output, &Document::Model(model), &args.format.write_options(subject.tolerance))
}
