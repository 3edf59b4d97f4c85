//! Linear and nonlinear least squares, root finding, Gauss nodes, quantiles and round numbers.

mod active_set;
mod banded;
mod banded_qr;
mod disjoint_sets;
mod eigen;
mod gauss_newton;
mod legendre;
mod linear;
mod round;
mod search;
mod statistics;
mod vectors;

pub(crate) use active_set::bounded_least_squares;
pub(crate) use banded::{SymmetricBand, dot};
pub(crate) use banded_qr::{BandedQr, Row};
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use eigen::principal_axes;
pub(crate) use gauss_newton::{LeastSquares, Progress, Schedule, gauss_newton};
pub(crate) use legendre::gauss_legendre;
pub(crate) use linear::interpolate;
pub(crate) use round::multiples;
pub use round::{round_step, round_steps, round_up};
pub(crate) use search::{minimum_between, root_between};
pub(crate) use statistics::{median, min_max, normal_deviation, quantile, weighted_quantile};
pub(crate) use vectors::{angle_between, outer_product};
