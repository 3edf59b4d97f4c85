//! Hydrostatics and stability.
