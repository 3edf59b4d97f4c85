//! Hydrostatics and stability.
//!
//! ```
//! use hullform_kernel::glam::dvec3;
//! use hullform_kernel::hull::Hull;
//! use hullform_kernel::hydro::{Body, Waterplane};
//! use hullform_kernel::model::Model;
//! use hullform_kernel::nurbs::{Curve, Face, Surface};
//! use hullform_kernel::Notes;
//!
//! // Half of a 10 x 4 m barge, with no deck and no ends.
//! let station = |x| Curve::polyline(vec![dvec3(x, 0.0, 0.0), dvec3(x, 2.0, 0.0), dvec3(x, 2.0, 3.0)]);
//! let mut model = Model::new();
//! model.faces.push(Face::from(Surface::ruled(&station(0.0)?, &station(10.0)?)?).into());
//!
//! let mut notes = Notes::new();
//! let body = Body::new(&Hull::new(model, 0.0)?, &mut notes)?;
//! let afloat = body.hydrostatics(Waterplane::level(1.0), 1.025, &mut notes)?;
//! assert!((afloat.volume - 40.0).abs() < 1e-6 && (afloat.bmt - 4.0 / 3.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
mod classical;
mod clip;
mod element;
mod error;
mod floating;
mod flooding;
mod immersion;
mod particulars;
mod stability;
mod stations;
mod warnings;

pub use body::Body;
pub use classical::{Classical, Ordinates};
pub use error::HydroError;
pub use floating::Loading;
pub use particulars::{Hydrostatics, Waterplane};
pub use stability::{Lever, LeverArea, Stability, Trim};
