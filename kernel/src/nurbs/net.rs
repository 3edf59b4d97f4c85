//! Control points with their weights, as curves and surfaces both hold them.

use glam::{DAffine3, DVec3, DVec4};

use super::NurbsError;
use crate::limits;

/// Points and weights are kept apart, so that a file's numbers come back unchanged.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Net {
    pub(super) points: Vec<DVec3>,
    pub(super) weights: Option<Vec<f64>>,
    /// Whether the weights differ. Equal weights cancel, and evaluation skips them.
    pub(super) is_rational: bool,
}

impl Net {
    pub(super) fn new(
        expected: usize,
        points: Vec<DVec3>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, NurbsError> {
        if expected > limits::CONTROL_POINTS {
            return Err(NurbsError::TooManyPoints(expected));
        }
        if points.len() != expected {
            return Err(NurbsError::PointCount { expected, found: points.len() });
        }
        if let Some(index) = points.iter().position(|&point| !limits::is_point(point)) {
            return Err(NurbsError::PointNotFinite { index });
        }
        if let Some(weights) = &weights {
            if weights.len() != expected {
                return Err(NurbsError::WeightCount { expected, found: weights.len() });
            }
            if let Some(index) = weights.iter().position(|weight| !(1e-12..=1e12).contains(weight))
            {
                return Err(NurbsError::Weight { index });
            }
        }
        let is_rational =
            weights.iter().flatten().any(|weight| Some(weight) != weights.iter().flatten().next());
        Ok(Self { points, weights, is_rational })
    }

    /// From points that are already multiplied by their weights.
    pub(super) fn from_homogeneous(
        points: &[DVec4],
        has_weights: bool,
    ) -> Result<Self, NurbsError> {
        let weights = has_weights.then(|| points.iter().map(|point| point.w).collect());
        Self::new(
            points.len(),
            points.iter().map(|point| point.truncate() / point.w).collect(),
            weights,
        )
    }

    #[inline]
    pub(super) fn homogeneous(&self, index: usize) -> DVec4 {
        let weight = self.weights.as_ref().map_or(1.0, |weights| weights[index]);
        (self.points[index] * weight).extend(weight)
    }

    pub(super) fn transformed(&self, transform: DAffine3) -> Self {
        let points = self.points.iter().map(|&point| transform.transform_point3(point)).collect();
        Self { points, weights: self.weights.clone(), is_rational: self.is_rational }
    }

    /// The same points in the order that `indices` gives.
    pub(super) fn reordered(&self, indices: impl Iterator<Item = usize> + Clone) -> Self {
        let weights = self.weights.as_ref().map(|all| indices.clone().map(|i| all[i]).collect());
        let points = indices.map(|i| self.points[i]).collect();
        Self { points, weights, is_rational: self.is_rational }
    }
}
