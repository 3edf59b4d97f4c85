//! A flat or quadratic triangle of a closed surface, and what it adds to the surface's integrals.

use std::ops::{Add, AddAssign, Sub};

use glam::DVec3;

use crate::Bounds;
use crate::mesh::area_vector;

/// A triangle whose sides are parabolas. Side k runs from corner k to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) corners: [DVec3; 3],
    /// From the middle of each side's chord to the middle of the side; `None` if all are straight.
    pub(super) bulges: Option<[DVec3; 3]>,
    /// Whether it is modelled skin, and not a cap or the filling of a crack.
    pub(super) is_skin: bool,
}

/// Surface integrals, with p the position and n the outward normal.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    /// Of p·n: three times the volume of the cone from the origin.
    pub(super) cone: f64,
    /// Of p (p·n): four times that cone's first moment.
    pub(super) moment: DVec3,
    /// The area of skin.
    pub(super) skin: f64,
    /// Of y n_y over skin alone: the volume again, by a way that needs no deck or transom.
    pub(super) abeam: f64,
}

impl Add for Sums {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            cone: self.cone + other.cone,
            moment: self.moment + other.moment,
            skin: self.skin + other.skin,
            abeam: self.abeam + other.abeam,
        }
    }
}

impl Sub for Sums {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            cone: self.cone - other.cone,
            moment: self.moment - other.moment,
            skin: self.skin - other.skin,
            abeam: self.abeam - other.abeam,
        }
    }
}

impl AddAssign for Sums {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sums {
    /// Those of the image in the plane y = 0.
    pub(super) fn mirrored(self) -> Self {
        Self { moment: self.moment.with_y(-self.moment.y), ..self }
    }

    /// One point's share, given its area as a vector and, if it is skin, as a number.
    #[inline]
    fn at(point: DVec3, normal: DVec3, skin: Option<f64>) -> Self {
        let cone = point.dot(normal);
        Self {
            cone,
            moment: point * cone,
            skin: skin.unwrap_or(0.0),
            abeam: skin.map_or(0.0, |_| point.y * normal.y),
        }
    }
}

/// Radon's seven-point rule, exact to degree five: the lesser barycentric coordinate of three
/// like points, and their weight. The centroid has the rest.
const RULE: [(f64, f64); 2] = [
    (0.101_286_507_323_456_34, 0.125_939_180_544_827_14),
    (0.470_142_064_105_115_1, 0.132_394_152_788_506_2),
];

impl Element {
    pub(super) fn flat(corners: [DVec3; 3], is_skin: bool) -> Self {
        Self { corners, bulges: None, is_skin }
    }

    /// The triangle through these corners and the middles of its sides.
    pub(super) fn curved(corners: [DVec3; 3], middles: [DVec3; 3], is_skin: bool) -> Self {
        let ([a, b, c], [ab, bc, ca]) = (corners, middles);
        let bulges = [ab - a.midpoint(b), bc - b.midpoint(c), ca - c.midpoint(a)];
        let round_off = 1e-14 * (a.abs() + b.abs() + c.abs()).max_element();
        let is_bent = bulges.iter().any(|bulge| bulge.abs().max_element() > round_off);
        Self { corners, bulges: is_bent.then_some(bulges), is_skin }
    }

    pub(super) fn turned(self) -> Self {
        let [a, b, c] = self.corners;
        Self { corners: [a, c, b], bulges: self.bulges.map(|[ab, bc, ca]| [ca, bc, ab]), ..self }
    }

    /// The image in the plane y = 0, still facing outward.
    pub(super) fn mirrored(self) -> Self {
        let mirror = |[a, b, c]: [DVec3; 3]| [a.with_y(-a.y), b.with_y(-b.y), c.with_y(-c.y)];
        Self { corners: mirror(self.corners), bulges: self.bulges.map(mirror), ..self }.turned()
    }

    pub(super) fn bounds(&self) -> Bounds {
        let flat = Bounds::of_triangle(self.corners);
        let bulge = Bounds::of_triangle(self.bulges.unwrap_or_default());
        // The three bulges together act with a weight of at most 4/3.
        Bounds {
            min: flat.min + bulge.min.min(DVec3::ZERO) * (4.0 / 3.0),
            max: flat.max + bulge.max.max(DVec3::ZERO) * (4.0 / 3.0),
        }
    }

    #[inline]
    pub(super) fn sums(&self) -> Sums {
        let [a, b, c] = self.corners;
        let Some([ab, bc, ca]) = self.bulges else {
            let normal = area_vector(self.corners);
            return Sums::at((a + b + c) / 3.0, normal, self.is_skin.then(|| normal.length()));
        };
        let [ab, bc, ca] = [ab * 4.0, bc * 4.0, ca * 4.0];
        let sample = |[r, s, t]: [f64; 3], weight: f64| {
            let point = a * r + b * s + c * t + ab * (r * s) + bc * (s * t) + ca * (t * r);
            let along_s = b - a + ab * (r - s) + (bc - ca) * t;
            let along_t = c - a + ca * (r - t) + (bc - ab) * s;
            (point, along_s.cross(along_t) * (weight / 2.0))
        };
        let (middle, facing) = sample([1.0 / 3.0; 3], 0.225);
        // Where uneven parameters fold a thin triangle over, the fold takes area away.
        let share = |(point, normal): (DVec3, DVec3)| {
            Sums::at(
                point,
                normal,
                self.is_skin.then(|| normal.length().copysign(normal.dot(facing))),
            )
        };
        let mut sums = share((middle, facing));
        for (less, weight) in RULE {
            let more = 1.0 - 2.0 * less;
            for at in [[more, less, less], [less, more, less], [less, less, more]] {
                sums += share(sample(at, weight));
            }
        }
        sums
    }

    pub(super) fn quarters(&self, bulges: [DVec3; 3]) -> [Self; 4] {
        let [a, b, c] = self.corners;
        let [ab, bc, ca] =
            [a.midpoint(b) + bulges[0], b.midpoint(c) + bulges[1], c.midpoint(a) + bulges[2]];
        // A quadratic bends alike along parallel lines, so all four have the same bulges.
        let bulges = Some([bulges[0] / 4.0, bulges[1] / 4.0, bulges[2] / 4.0]);
        let part = |corners| Self { corners, bulges, is_skin: self.is_skin };
        [part([a, ab, ca]), part([ab, b, bc]), part([ca, bc, c]), part([bc, ca, ab])]
    }
}
