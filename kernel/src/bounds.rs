use glam::DVec3;

/// A box aligned with the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: DVec3,
    /// The corner with the greatest coordinates.
    pub max: DVec3,
}

impl Bounds {
    /// The smallest box that holds the points, or `None` if there are none.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    /// The cube that reaches `reach` from a point along each axis.
    pub(crate) fn around(point: DVec3, reach: f64) -> Self {
        Self { min: point - reach, max: point + reach }
    }

    #[inline]
    pub(crate) fn of_triangle([a, b, c]: [DVec3; 3]) -> Self {
        Self { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    /// The image in y = 0.
    pub(crate) fn mirrored(self) -> Self {
        Self { min: self.min.with_y(-self.max.y), max: self.max.with_y(-self.min.y) }
    }

    /// The furthest that it reaches from y = 0, to either side.
    pub(crate) fn half_breadth(self) -> f64 {
        self.max.y.max(-self.min.y)
    }

    /// The smallest box that holds both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box grown by `margin` on every side.
    #[must_use]
    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether the boxes share a point.
    pub fn overlaps(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The lengths of the sides.
    pub fn extent(self) -> DVec3 {
        self.max - self.min
    }

    /// The longest side, from which default tolerances and round-off are scaled.
    pub fn size(self) -> f64 {
        self.extent().max_element()
    }

    /// The middle of the box.
    pub fn centre(self) -> DVec3 {
        self.min.midpoint(self.max)
    }
}
