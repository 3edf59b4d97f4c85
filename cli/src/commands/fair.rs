//! `hullform fair`.

use crate::failure::{Failure, Result};
use crate::job::Job;

/// Not built yet
#[derive(clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_args: &Args, _job: &mut Job) -> Result<()> {
    Err(Failure::usage("`fair` is not built yet"))
}

pub(crate) fn surfaces(
    _subject: &crate::subject::Subject,
    _job: &mut Job,
) -> Result<hullform_kernel::model::Model> {
    Err(Failure::usage("`fair` is not built yet"))
}
