//! `hullform convert`: from one format to another.

use std::path::PathBuf;

use glam::{DAffine3, dvec3};
use hullform_io::Document;
use hullform_kernel::hull::Side;
use hullform_kernel::model::{Label, Model, Object};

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
    /// Write one watertight mesh of both sides, with the deck, transom and holes closed
    #[arg(long)]
    close: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    format: Output,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    job.registry.writer(&args.output)?;
    let subject = Subject::load(&args.input, job)?;
    let options = args.format.write_options(subject.tolerance);
    let model = match (args.close, args.mirror) {
        (true, _) => closed(&subject, job)?,
        (false, true) => mirrored(&subject, job)?,
        (false, false) => subject.model(job)?.clone(),
    };
    job.write(&args.output, &Document::Model(model), &options)
}

fn closed(subject: &Subject, job: &mut Job) -> Result<Model> {
    let hull = subject.hull(job)?;
    let mesh = hull.closed_mesh(subject.mesh_tolerance(hull.bounds().size())?, &mut job.notes)?;
    let mut model = Model::new();
    model.unit = hull.model().unit;
    model.meshes.push(Object { shape: mesh, label: Label::new(subject.name(), "Hull") });
    Ok(model)
}

fn mirrored(subject: &Subject, job: &mut Job) -> Result<Model> {
    let mut model = subject.model(job)?.clone();
    // Curves alone are mirrored as they are, not faired into a hull first.
    let is_half = match model.skin_bounds() {
        Some(_) => subject.hull(job)?.is_half(),
        None => model.bounds().is_some_and(|bounds| Side::of(bounds) != Side::Both),
    };
    if is_half {
        model.append(model.transformed(DAffine3::from_scale(dvec3(1.0, -1.0, 1.0))));
    } else {
        job.notes.add("both sides are there already, so nothing was mirrored");
    }
    Ok(model)
}
