//! `hullform info`: what was read.

use hullform_kernel::hull::Side;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::flags::Input;
use crate::job::Job;
use crate::subject::Subject;

/// Show what a file holds, and anything about it that looks wrong
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hullform info hull.igs")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    let model = subject.model(job)?;
    let bounds = model.bounds().ok_or_else(|| Failure::new("it holds no geometry"))?;
    job.report(json!({
        "format": subject.format,
        "units": model.unit.unwrap_or_default(),
        "faces": model.faces.len(),
        "curves": model.curves.len(),
        "triangles": model.meshes.iter().map(|mesh| mesh.shape.triangles().len()).sum::<usize>(),
        "area": model.area(),
        "bounds": [bounds.min, bounds.max],
        "half": Side::of(bounds) != Side::Both,
    }));
    Ok(())
}
