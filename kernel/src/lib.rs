//! Hull geometry and naval architecture, with no files and no printing.
//!
//! Lengths are metres, masses tonnes and angles degrees, unless a name or its documentation says
//! otherwise. z is up and the centreplane is y = 0. Each module uses only those listed before it
//! in `docs/architecture.md`.

mod bounds;
mod box_tree;
mod notes;
mod numerics;
mod planar;
mod tolerance;
mod typos;
mod unit;
mod unit_system;

pub mod develop;
pub mod drawing;
pub mod fair;
pub mod hull;
pub mod hydro;
pub mod limits;
pub mod mesh;
pub mod model;

pub mod nurbs;
pub mod plan;
pub mod quadrature;
pub mod shop;
pub mod spline;
pub mod table;

pub use bounds::Bounds;
pub use glam;
pub use notes::{Note, NoteKind, Notes, Severity};
pub use tolerance::{Tolerance, ToleranceError};
pub use unit::Unit;
pub use unit_system::UnitSystem;
