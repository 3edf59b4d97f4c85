//! Pieces of skin as triangles, and the ways to lay one flat.

mod coarsen;
mod divide;
mod element;
mod patch;
mod relax;
mod strain;
mod system;
mod unroll;

pub(super) use coarsen::Slack;
pub(super) use element::{Element, Principal, bending, strains};
pub(super) use patch::{Barriers, Patch, Triangle, Vertex, undirected};
pub(super) use relax::{Demand, relax};
pub use strain::face_strain;
pub(super) use system::{Ordering, System};
pub(super) use unroll::{Unrolled, is_ruled, unroll};
