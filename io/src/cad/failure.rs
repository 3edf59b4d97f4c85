//! Errors that have another error, usually the kernel's, as their source.

use hullform_kernel::mesh::MeshError;
use hullform_kernel::nurbs::NurbsError;

use super::trim::TrimError;
use crate::{Error, ErrorKind};

/// An error that can be the source of ours.
pub(super) trait Cause: std::error::Error + Send + Sync + 'static {}

impl<T: std::error::Error + Send + Sync + 'static> Cause for T {}

/// What a file holds makes no geometry.
pub(super) fn malformed(cause: impl Cause) -> Error {
    because(Error::malformed(&cause), cause)
}

/// A model cannot be put into the form that a format needs.
pub(super) fn unwritable(cause: impl Cause) -> Error {
    because(Error::unwritable(&cause), cause)
}

/// Gives an error its source. If that is one of the kernel's limits, it decides the kind too.
pub(super) fn because(error: Error, cause: impl Cause) -> Error {
    let any: &dyn std::error::Error = &cause;
    // Callers cannot name `TrimError`, so they get the kernel's error from inside it.
    if let Some(TrimError::Nurbs(inner)) = any.downcast_ref() {
        return because(error, inner.clone());
    }
    let is_limit = matches!(any.downcast_ref(), Some(MeshError::TooManyTriangles(_)))
        || matches!(
            any.downcast_ref(),
            Some(NurbsError::TooManyPoints(_) | NurbsError::Degree(1..))
        );
    let kind = if is_limit { ErrorKind::OverLimit } else { error.kind() };
    error.with_kind(kind).caused_by(cause)
}
