//! Shows a hull with no GPU: as a picture, in a window, or in a report.
//!
//! A [`Scene`] is a hull made ready to draw, and a [`View`] says how to look at it. The window is
//! the default feature `window`; without it, the crate needs neither winit nor softbuffer.
//!
//! ```
//! use hullform_kernel::glam::{DVec3, dvec3};
//! use hullform_kernel::hull::Hull;
//! use hullform_kernel::model::Model;
//! use hullform_kernel::nurbs::{Curve, Face, Surface};
//! use hullform_kernel::plan::Bow;
//! use hullform_viewer::{Mode, Scene, View};
//!
//! let station = |x| Curve::arc(dvec3(x, 0.0, 1.0), DVec3::NEG_Z, DVec3::Y, 0.0, 1.5);
//! let mut model = Model::new();
//! model.faces.push(Face::from(Surface::ruled(&station(0.0)?, &station(8.0)?)?).into());
//! let scene = Scene::new(&Hull::new(model, 0.0)?, Bow::PositiveX)?;
//!
//! let mut view = View::default();
//! view.mode = Mode::Zebra;
//! let png = scene.render(&view, [320, 200])?.to_png()?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod picture;
mod render;
mod report;
mod scene;
mod view;
#[cfg(feature = "window")]
mod window;

pub use error::ViewError;
pub use picture::Picture;
pub use report::{Marks, Report};
pub use scene::Scene;
pub use view::{Camera, Mode, Overlay, Quality, View};
#[cfg(feature = "window")]
pub use window::{Source, open_window};
