//! Triangle meshes, and the tessellation of faces into them.

mod blocks;
mod tessellate;
mod triangles;
mod trimmed_block;

pub use tessellate::{FaceMesh, tessellate};
pub use triangles::{Mesh, MeshError};
