//! The lines plan, the curves of form and plots, as drawings.

mod curves_of_form;
mod edges;
mod lines;
mod plot;
mod scale;

pub use curves_of_form::curves_of_form;
pub use edges::{EdgeKind, EdgeLine, edge_lines};
pub use lines::{LinesError, LinesOptions, LinesPlan, Particulars, assumed_draft};
pub use plot::Chart;
pub(crate) use scale::METRIC_SCALES;
pub use scale::scale_name;

pub use crate::hull::Bow;
pub use crate::numerics::{round_step, round_steps, round_up};
