//! Triangle meshes: the tessellation of faces, and joining, orienting and capping the result.

mod blocks;
mod cap;
mod edges;
mod level_cut;
mod manifold;
mod orient;
mod stitch;
mod tessellate;
mod triangles;
mod trimmed_block;
mod weld;

pub(crate) use cap::{is_crack, runs_across, span};
pub(crate) use edges::{OpenEdge, crowded_edge, edge_uses, loops, open_edges};
pub(crate) use level_cut::crossed_sides;
pub use level_cut::cut_triangle;
pub(crate) use orient::Patches;
pub(crate) use stitch::Stitched;
pub(crate) use tessellate::Fineness;
pub use tessellate::{FaceMesh, tessellate};
pub use triangles::{Flattened, Mesh, MeshError};
pub(crate) use triangles::{area_vector, barycentric, distance_to_triangle};
