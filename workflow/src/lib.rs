//! The work of hullform as a library. The `hullform` command only parses flags, calls one of these
//! steps and prints its result.
//!
//! A [`Project`] holds the input and the settings of every step, and opens a [`Boat`]. Each step is
//! a module with its `Settings`, a function `run`, and a typed result that is an [`Outcome`]. A
//! [`Job`] gathers the notes and the files, which reach the disk when it is committed.
//!
//! ```
//! use hullform_workflow::{Job, Project, hydro};
//!
//! let mut job = Job::new();
//! let boat = Project::open(&["boats/launch.toml"], &mut job)?.boat(&mut job)?;
//! let mut settings = hydro::Settings::default();
//! settings.draft = vec![0.9, 1.2];
//! let afloat = hydro::run(&boat, &settings, &mut job)?;
//! assert!(afloat.rows[1].volume > afloat.rows[0].volume);
//! # Ok::<(), hullform_workflow::Error>(())
//! ```

mod alike;
mod boat;
mod columns;
mod corrected;
mod error;
mod input;
mod job;
mod outcome;
mod output;
mod project;
mod schedule;
mod settings;
mod spacing;
mod steps;
mod surfaces;
mod templates;

pub mod build;

pub use alike::alike;
pub use boat::Boat;
pub use error::{Error, Result};
pub use input::{
    Bottom, DecimalSign, Heights, Input, Place, SheetSettings, StationsIn, TableSettings,
};
pub use job::Job;
pub use outcome::{Item, Outcome};
pub use output::FileSettings;
pub use project::Project;
pub use settings::{Field, Form, Settings};
pub use steps::{
    convert, curve, develop, fair, formats, frames, hydro, info, integrate, lines, new, offsets,
    plates, sections, stability, view,
};
pub use templates::{Cutting, Datums, FrameShape, Joint, Paper};
pub use {hullform_io as io, hullform_kernel as kernel, hullform_viewer as viewer};
