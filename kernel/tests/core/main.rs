//! NURBS, meshes, sections and hydrostatics against closed forms.

#![expect(clippy::unwrap_used, reason = "a failed step of a test should panic")]

mod anatomy;
mod envelope;
mod hydrostatics;
mod meshes;
mod nurbs;
mod placing;
mod sections;
mod shapes;
mod stability;
mod wells;
