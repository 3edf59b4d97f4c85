//! One module a command.

pub(crate) mod build;
pub(crate) mod completions;
pub(crate) mod convert;
pub(crate) mod curve;
pub(crate) mod develop;
pub(crate) mod fair;
pub(crate) mod formats;
pub(crate) mod frames;
pub(crate) mod hydro;
pub(crate) mod info;
pub(crate) mod integrate;
pub(crate) mod lines;
pub(crate) mod new;
pub(crate) mod offsets;
pub(crate) mod plates;
pub(crate) mod sections;
pub(crate) mod stability;
pub(crate) mod view;

use crate::failure::Result;
use crate::job::Job;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Build(Box<build::Args>),
    New(Box<new::Args>),
    Info(Box<info::Args>),
    Convert(Box<convert::Args>),
    Sections(Box<sections::Args>),
    Offsets(Box<offsets::Args>),
    Curve(Box<curve::Args>),
    Fair(Box<fair::Args>),
    Develop(Box<develop::Args>),
    Plates(Box<plates::Args>),
    Frames(Box<frames::Args>),
    Lines(Box<lines::Args>),
    Hydro(Box<hydro::Args>),
    Stability(Box<stability::Args>),
    Integrate(Box<integrate::Args>),
    View(Box<view::Args>),
    Formats(Box<formats::Args>),
    Completions(Box<completions::Args>),
}

impl Command {
    pub(crate) fn run(&self, job: &mut Job) -> Result<()> {
        match self {
            Self::Build(args) => build::run(args, job),
            Self::New(args) => new::run(args, job),
            Self::Info(args) => info::run(args, job),
            Self::Convert(args) => convert::run(args, job),
            Self::Sections(args) => sections::run(args, job),
            Self::Offsets(args) => offsets::run(args, job),
            Self::Curve(args) => curve::run(args, job),
            Self::Fair(args) => fair::run(args, job),
            Self::Develop(args) => develop::run(args, job),
            Self::Plates(args) => plates::run(args, job),
            Self::Frames(args) => frames::run(args, job),
            Self::Lines(args) => lines::run(args, job),
            Self::Hydro(args) => hydro::run(args, job),
            Self::Stability(args) => stability::run(args, job),
            Self::Integrate(args) => integrate::run(args, job),
            Self::View(args) => view::run(args, job),
            Self::Formats(args) => formats::run(args, job),
            Self::Completions(args) => completions::run(args, job),
        }
    }
}
