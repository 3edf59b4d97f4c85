//! Sizes far above real use. Past one, work is refused before memory is allocated for it.

use glam::DVec3;

/// The highest degree of a curve, or of a surface in either direction.
pub const DEGREE: usize = 31;
/// The most control points in one curve or surface.
pub const CONTROL_POINTS: usize = 4_000_000;
/// The most triangles in a model or a tessellation.
pub const TRIANGLES: usize = 20_000_000;
/// The most values in a list of stations, drafts or angles.
pub const LIST_LENGTH: usize = 10_000;
/// The deepest nesting of blocks, subfigures or composite curves.
pub const NESTING: usize = 64;
/// The most curves, faces and points in a file once its blocks are expanded.
pub const ENTITIES: usize = 1_000_000;
/// The largest input file, in bytes.
pub const FILE_SIZE: u64 = 1 << 30;
/// The largest coordinate, in metres or in a file's own unit. Its fourth power is still finite.
pub const COORDINATE: f64 = 1e12;
/// The finest tolerance, as a fraction of the size of what it applies to.
pub const RELATIVE_TOLERANCE: f64 = 1e-8;
/// The most lines in a chine hull.
pub const CHINE_LINES: usize = 100;
/// The most values of an integrand that one integral may take.
pub const EVALUATIONS: usize = 30_000_000;
/// The most points in a line that is faired robustly.
pub const FAIRED_POINTS: usize = 20_000;

/// Whether a value is a number, and within [`COORDINATE`].
pub(crate) fn is_coordinate(value: f64) -> bool {
    value.abs() <= COORDINATE
}

/// Whether all three of a point's values are.
pub(crate) fn is_point(point: DVec3) -> bool {
    point.to_array().into_iter().all(is_coordinate)
}
