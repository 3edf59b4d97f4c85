//! Polylines and polygons.

mod fill;
mod region;

pub(crate) use fill::{fill, shifted};
pub(crate) use region::{
    Region, Ring, crossing, crossings, extremes, perimeter, rectangle, sides, signed_area, thinned,
    winding,
};
