//! Triangle meshes: the tessellation of faces, and joining, orienting and capping the result.

mod blocks;
mod cap;
mod edges;
mod orient;
mod stitch;
mod tessellate;
mod tree;
mod triangles;
mod trimmed_block;
mod weld;

pub(crate) use cap::{is_crack, runs_across, span};
pub(crate) use edges::{OpenEdge, crowded_edge, loops, open_edges};
pub(crate) use orient::Patches;
pub(crate) use stitch::Stitched;
pub(crate) use tessellate::Fineness;
pub use tessellate::{FaceMesh, tessellate};
pub(crate) use tree::BoxTree;
pub(crate) use triangles::area_vector;
pub use triangles::{Mesh, MeshError};
