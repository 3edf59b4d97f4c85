//! Linear solvers, root finding and Gauss nodes.

mod banded;
mod legendre;
mod search;

pub(crate) use banded::{SymmetricBand, dot};
pub(crate) use legendre::gauss_legendre;
pub(crate) use search::{minimum_between, root_between};
