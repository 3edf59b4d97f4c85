//! End-to-end tests: the real binary, run in a scratch folder.

#![expect(clippy::unwrap_used, reason = "a failed step of a test should panic")]

mod anatomy;
mod build;
mod curve;
mod develop;
mod exchange;
mod fair;
mod hydro;
mod integrate;
mod lost_faces;
mod pictures;
mod released;
mod report;
mod robustness;
mod sections;
mod skin;
mod support;
mod tables;
mod templates;
mod terminal;
mod typos;
