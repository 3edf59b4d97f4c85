//! From offsets, section curves or a mesh to fair surfaces, and back to offsets.
