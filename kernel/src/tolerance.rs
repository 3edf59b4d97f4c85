use crate::limits;

/// The furthest that an approximation may lie from the true shape: a positive, finite length.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Tolerance(f64);

/// A length that cannot serve as a tolerance.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ToleranceError {
    /// Zero, negative or not a number.
    #[error("a tolerance must be a length above zero, not {0}")]
    NotPositive(f64),
    /// Below [`limits::RELATIVE_TOLERANCE`].
    #[error("a tolerance of {given:e} m is too fine for this size; the finest is {finest:.1e} m")]
    TooFine {
        /// The tolerance asked for.
        given: f64,
        /// The finest that is allowed.
        finest: f64,
    },
}

impl Tolerance {
    /// A tolerance of `metres`.
    pub fn new(metres: f64) -> Result<Self, ToleranceError> {
        if metres > 0.0 && metres.is_finite() {
            Ok(Self(metres))
        } else {
            Err(ToleranceError::NotPositive(metres))
        }
    }

    /// The default for curves on something `size` long: 1 mm in 100 m.
    pub fn for_curves(size: f64) -> Self {
        Self::at_least_tiny(size * 1e-5)
    }

    /// The default for meshes of something `size` long: 1 mm in 20 m.
    pub fn for_meshes(size: f64) -> Self {
        Self::at_least_tiny(size * 5e-5)
    }

    /// The length.
    pub fn metres(self) -> f64 {
        self.0
    }

    /// The tolerance times a positive factor, to share it between the steps of a method.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        Self::at_least_tiny(self.0 * factor)
    }

    /// Refuses a tolerance too fine to be kept on something `size` long.
    pub fn suited_to(self, size: f64) -> Result<Self, ToleranceError> {
        let finest = size * limits::RELATIVE_TOLERANCE;
        if self.0 < finest {
            Err(ToleranceError::TooFine { given: self.0, finest })
        } else {
            Ok(self)
        }
    }

    fn at_least_tiny(metres: f64) -> Self {
        Self(if metres > f64::MIN_POSITIVE { metres.min(f64::MAX) } else { f64::MIN_POSITIVE })
    }
}
