//! Polylines and polygons: chaining, clipping, contours, booleans and offsets.
//!
//! What needs no plane serves for lines in space too.

mod boolean;
mod chain;
mod clip;
mod intersection;
mod marching_squares;
mod offset;
mod point;
mod polyline;
mod region;
mod ring;
mod triangulate;

pub(crate) use boolean::{common, fill};
pub(crate) use chain::{Chain, Link, chain_by_distance, chain_by_key, chained_keys};
pub(crate) use clip::{clip_polyline, clip_segment, clip_to_box, zero_crossing};
pub(crate) use intersection::{crossing, crossings};
pub(crate) use marching_squares::{CellCrossing, Node, marching_squares};
pub(crate) use offset::{offset_polyline, raw_offset, raw_offset_by_edges};
pub(crate) use polyline::{
    corner_near, distance_to_segment, end_points, longest_line, nearest_on_segment, point_along,
    polyline_length, polyline_of, simplified, subdivided, turn,
};
pub(crate) use region::Region;
pub(crate) use ring::{
    Ring, anticlockwise, extremes, perimeter, rectangle, sides, signed_area, simplified_ring,
    winding,
};
