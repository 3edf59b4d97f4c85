//! Surfaces and their evaluation.

use std::ops::{Add, AddAssign, Mul};

use glam::{DAffine3, DVec2, DVec3, DVec4, dvec2};

use super::knots::MAX_ORDER;
use super::net::Net;
use super::{Curve, Knots, NurbsError};

/// One of a surface's two parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The first.
    U,
    /// The second.
    V,
}

/// A tensor-product B-spline surface, rational or not.
///
/// Control point (i, j), with i along u and j along v, is at index `i * v.point_count() + j`.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    pub(super) u: Knots,
    pub(super) v: Knots,
    pub(super) net: Net,
}

/// A point of a surface with its partial derivatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is named for the derivative that it holds")]
pub struct Derivatives {
    pub point: DVec3,
    pub du: DVec3,
    pub dv: DVec3,
    pub duu: DVec3,
    pub duv: DVec3,
    pub dvv: DVec3,
}

/// How a surface bends at a point. A curvature is positive where it bends towards the normal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// The product of the principal curvatures, in 1/m².
    pub gaussian: f64,
    /// The mean of the principal curvatures, in 1/m.
    pub mean: f64,
    /// The least and the greatest normal curvature, in 1/m.
    pub principal: [f64; 2],
}

impl Surface {
    /// Checks that the points are finite, the weights positive, and the counts agree.
    pub fn new(
        u: Knots,
        v: Knots,
        points: Vec<DVec3>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, NurbsError> {
        let net = Net::new(u.point_count().saturating_mul(v.point_count()), points, weights)?;
        Ok(Self { u, v, net })
    }

    /// The degree and knots along one parameter.
    pub fn knots(&self, direction: Direction) -> &Knots {
        match direction {
            Direction::U => &self.u,
            Direction::V => &self.v,
        }
    }

    /// The control points, not multiplied by their weights.
    pub fn points(&self) -> &[DVec3] {
        &self.net.points
    }

    /// The weights, if the surface was given any.
    pub fn weights(&self) -> Option<&[f64]> {
        self.net.weights.as_deref()
    }

    /// Whether the weights differ enough to change how the surface bends within a span.
    pub(crate) fn has_uneven_weights(&self) -> bool {
        self.weights()
            .is_some_and(|all| all.iter().any(|weight| (weight / all[0] - 1.0).abs() > 0.01))
    }

    /// The least and the greatest (u, v).
    pub fn domain(&self) -> (DVec2, DVec2) {
        let (u, v) = (self.u.domain(), self.v.domain());
        (dvec2(u.0, v.0), dvec2(u.1, v.1))
    }

    /// The point at (u, v). Parameters outside the domain are taken at its edge.
    pub fn point(&self, at: DVec2) -> DVec3 {
        if self.net.is_rational {
            let [[point]] = self.blend(at, |index| self.net.homogeneous(index));
            point.truncate() / point.w
        } else {
            let [[point]] = self.blend(at, |index| self.net.points[index]);
            point
        }
    }

    /// The point and its derivatives along u and along v.
    pub fn tangents(&self, at: DVec2) -> [DVec3; 3] {
        if self.net.is_rational {
            let [[value, dv], [du, _]] = self.blend(at, |index| self.net.homogeneous(index));
            let point = value.truncate() / value.w;
            let slope = |along: DVec4| (along.truncate() - point * along.w) / value.w;
            [point, slope(du), slope(dv)]
        } else {
            let [[point, dv], [du, _]] = self.blend(at, |index| self.net.points[index]);
            [point, du, dv]
        }
    }

    /// The point with its first and second derivatives; at a knot, those of the span after it.
    pub fn derivatives(&self, at: DVec2) -> Derivatives {
        if self.net.is_rational {
            let [[point, dv, dvv], [du, duv, _], [duu, ..]] =
                self.blend(at, |index| self.net.homogeneous(index));
            Derivatives::from_homogeneous([point, du, dv, duu, duv, dvv])
        } else {
            let [[point, dv, dvv], [du, duv, _], [duu, ..]] =
                self.blend(at, |index| self.net.points[index]);
            Derivatives { point, du, dv, duu, duv, dvv }
        }
    }

    /// The unit normal, du × dv. On a collapsed edge it is the normal just inside; it is zero only
    /// where the surface has no area.
    pub fn normal(&self, at: DVec2) -> DVec3 {
        let (low, high) = self.domain();
        let normal_at = |inward: f64| {
            let [_, du, dv] = self.tangents(at.lerp(low.midpoint(high), inward));
            let (du, dv) = (du * (high.x - low.x), dv * (high.y - low.y));
            let normal = du.cross(dv);
            let scale = du.length_squared() + dv.length_squared();
            (normal.length() > 1e-8 * scale).then(|| normal.normalize())
        };
        [0.0, 1e-6, 1e-4, 1e-2].into_iter().find_map(normal_at).unwrap_or_default()
    }

    /// The curve that runs in `direction`, with the other parameter held at `held`.
    pub fn isocurve(&self, direction: Direction, held: f64) -> Curve {
        let columns = self.v.point_count();
        let (along, across, step_along, step_across) = match direction {
            Direction::U => (&self.u, &self.v, columns, 1),
            Direction::V => (&self.v, &self.u, 1, columns),
        };
        let (first, [basis]) = across.basis::<MAX_ORDER, 1>(held);
        let blended = (0..along.point_count()).map(|i| {
            let term = |j: usize| {
                self.net.homogeneous(i * step_along + (first + j) * step_across) * basis[j]
            };
            (0..=across.degree()).map(term).sum::<DVec4>()
        });
        let (points, weights) = blended.map(|point| (point.truncate() / point.w, point.w)).unzip();
        let is_rational = self.net.is_rational;
        let net = Net { points, weights: is_rational.then_some(weights), is_rational };
        Curve { knots: along.clone(), net }
    }

    /// The surface moved, turned, scaled or mirrored.
    #[must_use]
    pub fn transformed(&self, transform: DAffine3) -> Self {
        Self { u: self.u.clone(), v: self.v.clone(), net: self.net.transformed(transform) }
    }

    /// The same shape with u and v exchanged, which turns the normal over.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let (rows, columns) = (self.u.point_count(), self.v.point_count());
        let order = (0..rows * columns).map(|index| index % rows * columns + index / rows);
        Self { u: self.v.clone(), v: self.u.clone(), net: self.net.reordered(order) }
    }

    /// Entry `[a][b]` is the a-th derivative along u of the b-th along v, where `a + b < ROWS`.
    #[inline(always)]
    fn blend<T: Blend, const ROWS: usize>(
        &self,
        at: DVec2,
        point: impl Fn(usize) -> T,
    ) -> [[T; ROWS]; ROWS] {
        match (self.u.degree(), self.v.degree()) {
            (3, 3) => self.blend_bicubic(at, point),
            (5, 5) => self.blend_span::<T, 8, ROWS>(at, (5, 5), point),
            degrees @ (..=7, ..=7) => self.blend_span::<T, 8, ROWS>(at, degrees, point),
            degrees => self.blend_span::<T, MAX_ORDER, ROWS>(at, degrees, point),
        }
    }

    /// Along u first: the points of a row lie side by side, and so suit vector instructions.
    #[inline(always)]
    fn blend_bicubic<T: Blend, const ROWS: usize>(
        &self,
        at: DVec2,
        point: impl Fn(usize) -> T,
    ) -> [[T; ROWS]; ROWS] {
        let (first_row, along_u) = self.u.basis::<4, ROWS>(at.x);
        let (first_column, along_v) = self.v.basis::<4, ROWS>(at.y);
        let mut net = [[T::default(); 4]; 4];
        for (i, row) in net.iter_mut().enumerate() {
            let last = (first_row + i) * self.v.point_count() + first_column + 3;
            // The last first, so that one check of the index serves all four.
            row.iter_mut().rev().zip(0..).for_each(|(place, back)| *place = point(last - back));
        }
        let dot =
            |[a, b, c, d]: [T; 4], by: &[f64; 4]| (a * by[0] + b * by[1]) + (c * by[2] + d * by[3]);
        let mut sums = [[T::default(); ROWS]; ROWS];
        for a in 0..ROWS {
            let column = |j: usize| dot([net[0][j], net[1][j], net[2][j], net[3][j]], &along_u[a]);
            let row = [column(0), column(1), column(2), column(3)];
            for b in 0..ROWS - a {
                sums[a][b] = dot(row, &along_v[b]);
            }
        }
        sums
    }

    #[inline(always)]
    fn blend_span<T: Blend, const WIDTH: usize, const ROWS: usize>(
        &self,
        at: DVec2,
        degrees: (usize, usize),
        point: impl Fn(usize) -> T,
    ) -> [[T; ROWS]; ROWS] {
        let (first_row, along_u) = self.u.basis::<WIDTH, ROWS>(at.x);
        let (first_column, along_v) = self.v.basis::<WIDTH, ROWS>(at.y);
        let mut sums = [[T::default(); ROWS]; ROWS];
        for i in 0..=degrees.0 {
            let start = (first_row + i) * self.v.point_count() + first_column;
            let mut row = [T::default(); ROWS];
            for j in 0..=degrees.1 {
                let point = point(start + j);
                for (sum, basis) in row.iter_mut().zip(&along_v) {
                    *sum += point * basis[j];
                }
            }
            for (a, (sums, basis)) in sums.iter_mut().zip(&along_u).enumerate() {
                for b in 0..ROWS - a {
                    sums[b] += row[b] * basis[i];
                }
            }
        }
        sums
    }
}

/// A control point, plain or homogeneous.
pub(super) trait Blend:
    Copy + Default + Add<Output = Self> + AddAssign + Mul<f64, Output = Self>
{
}
impl Blend for DVec3 {}
impl Blend for DVec4 {}

impl Derivatives {
    /// The quotient rule, on derivatives in the order of the fields.
    #[inline]
    pub(super) fn from_homogeneous([value, u, v, uu, uv, vv]: [DVec4; 6]) -> Self {
        let inverse = value.w.recip();
        let point = value.truncate() * inverse;
        let du = (u.truncate() - point * u.w) * inverse;
        let dv = (v.truncate() - point * v.w) * inverse;
        let duu = (uu.truncate() - du * (2.0 * u.w) - point * uu.w) * inverse;
        let duv = (uv.truncate() - du * v.w - dv * u.w - point * uv.w) * inverse;
        let dvv = (vv.truncate() - dv * (2.0 * v.w) - point * vv.w) * inverse;
        Self { point, du, dv, duu, duv, dvv }
    }

    /// The curvatures about the normal du × dv, or `None` where the tangents span no plane.
    pub fn curvature(&self) -> Option<Curvature> {
        let normal = self.du.cross(self.dv);
        let (e, f, g) = (self.du.length_squared(), self.du.dot(self.dv), self.dv.length_squared());
        let determinant = normal.length_squared();
        let [l, m, n] =
            [self.duu, self.duv, self.dvv].map(|second| second.dot(normal) / determinant.sqrt());
        let gaussian = (l * n - m * m) / determinant;
        let mean = (e * n - 2.0 * f * m + g * l) / (2.0 * determinant);
        let spread = (mean * mean - gaussian).max(0.0).sqrt();
        (determinant > 1e-20 * e * g && (gaussian + mean + spread).is_finite())
            .then_some(Curvature { gaussian, mean, principal: [mean - spread, mean + spread] })
    }
}
