//! Scattered points, as from a scan: which of them lie on a surface, and how it faces there.

mod fit;
mod slices;

use glam::{DMat3, DVec3, Vec3Swizzles};
use rayon::prelude::*;

use super::FairError;
use crate::box_tree::BoxTree;
use crate::numerics::{median, normal_deviation, outer_product, principal_axes, quantile};
use crate::{Bounds, limits};

/// The fewest points that show a hull.
pub(super) const FEWEST: usize = 100;
/// About the most that are fitted. More would change a net of a thousand points by less than their noise.
const MOST: usize = 40_000;
/// A point's neighbours lie within this many mean spacings, which is about thirty of them.
const REACH: f64 = 3.0;
/// A point is astray if it has less than this share of the usual number of neighbours. One at a corner
/// of the skin has a quarter.
const LONELY: f64 = 0.15;

/// The points that are to be fitted, on the side with y >= 0.
pub(super) struct Scan {
    pub(super) points: Vec<Point>,
    /// The mean distance between neighbours.
    pub(super) spacing: f64,
    /// Their standard deviation about the surface.
    pub(super) scatter: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) at: DVec3,
    /// The normal of the plane through its neighbours, either way, or zero if it has too few.
    normal: DVec3,
    /// Whether its neighbours show it to be on a surface.
    is_sound: bool,
}

impl Point {
    /// Whether it can be a point of a surface with this normal, and not of a deck or transom beside it.
    pub(super) fn may_face(&self, normal: DVec3) -> bool {
        self.normal == DVec3::ZERO
            || self.normal.dot(normal).abs() > std::f64::consts::FRAC_1_SQRT_2
    }
}

impl Scan {
    pub(super) fn new(points: &[DVec3]) -> Result<Self, FairError> {
        if let Some(point) = points.iter().find(|&&at| !limits::is_point(at)) {
            return Err(FairError::NotALength { x: point.x });
        }
        if points.len() < FEWEST {
            return Err(FairError::TooFewPoints(points.len()));
        }
        // Multiples of the golden ratio pick evenly, and keep no step with the rows of a scanner.
        let is_picked = |index: usize| {
            (index as f64 * 0.618_033_988_749_895).fract() * (points.len() as f64) < MOST as f64
        };
        let picked = points.iter().enumerate().filter(|(index, _)| is_picked(*index));
        let picked: Vec<DVec3> = picked.map(|(_, at)| at.with_y(at.y.abs())).collect();
        let extent = DVec3::from_array([0, 1, 2].map(|axis| {
            let [low, high] =
                [0.02, 0.98].map(|share| quantile(picked.iter().map(|at| at[axis]), share));
            high - low
        }));
        if extent.min_element() <= 1e-4 * extent.max_element() {
            return Err(FairError::Proportions {
                length: extent.x,
                half_beam: extent.y,
                depth: extent.z,
            });
        }
        let spacing = (extent.x * extent.yz().length() / picked.len() as f64).sqrt();
        let tree = BoxTree::of(picked.iter().map(|&at| [at]));
        let planes: Vec<(usize, DVec3, f64)> =
            picked.par_iter().map(|&at| local_plane(at, &picked, &tree, REACH * spacing)).collect();
        let usual = median(planes.iter().map(|plane| plane.0 as f64));
        // Curvature swells the larger ones.
        let scatter = normal_deviation(planes.iter().map(|plane| plane.2));
        let point = |(&at, &(count, normal, height)): (&DVec3, &(usize, DVec3, f64))| {
            let is_sound = count as f64 > LONELY * usual && height < 4.0 * scatter + 0.3 * spacing;
            Point { at, normal, is_sound }
        };
        Ok(Self { points: picked.iter().zip(&planes).map(point).collect(), spacing, scatter })
    }
}

/// The number of a point's neighbours, the normal of their plane, and its distance from that plane.
fn local_plane(point: DVec3, all: &[DVec3], tree: &BoxTree, reach: f64) -> (usize, DVec3, f64) {
    let (mut count, mut sum, mut squares) = (0, DVec3::ZERO, DMat3::ZERO);
    tree.near(Bounds::around(point, reach), |index| {
        let away = all[index] - point;
        if away != DVec3::ZERO && away.length() < reach {
            (count, sum) = (count + 1, sum + away);
            squares += outer_product(away, away);
        }
    });
    if count < 4 {
        return (count, DVec3::ZERO, reach);
    }
    let mean = sum / count as f64;
    let normal = principal_axes(squares - outer_product(sum, mean))[2];
    (count, normal, normal.dot(mean).abs())
}
