//! `hullform new`.

use crate::failure::{Failure, Result};
use crate::job::Job;

/// Not built yet
#[derive(clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_args: &Args, _job: &mut Job) -> Result<()> {
    Err(Failure::usage("`new` is not built yet"))
}
