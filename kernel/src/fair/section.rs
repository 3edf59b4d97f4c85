//! A station as the fit sees it: a line of marks from its foot to its top.

use glam::{DVec2, DVec3, dvec2, dvec3};

/// The exponents that are tried for the growth of breadth away from the centreplane: 1 in a V, 2 in
/// a U, and more beside a flat.
pub(super) const POWERS: [f64; 6] = [1.0, 1.25, 1.5, 2.0, 2.5, 3.0];

/// A station's top may be that of a bulb if it is narrower than this share of the half-beam.
pub(super) const NARROW: f64 = 0.25;

/// One station, from its foot to its top. Between two marks on the centreplane it has no hull.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) x: f64,
    pub(super) station: usize,
    pub(super) marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) y: f64,
    pub(super) z: f64,
    pub(super) role: Role,
    /// The offset that it stands for.
    pub(super) offset: Option<usize>,
    /// The seam that it lies on, counted from 1 at the lowest knuckle.
    pub(super) seam: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// The hull passes through it.
    On,
    /// The hull has a corner there.
    Corner,
    /// The hull does not reach it. None is left once a station has been read.
    Clear,
    /// An estimate of where the station meets the centreplane, which is between these heights.
    Between(f64, f64),
    /// An estimate with this standard error.
    Estimate(f64),
}

impl Mark {
    pub(super) fn new(y: f64, z: f64, role: Role) -> Self {
        Self { y, z, role, offset: None, seam: None }
    }

    /// Its place in the station's plane.
    pub(super) fn at(&self) -> DVec2 {
        dvec2(self.y, self.z)
    }

    pub(super) fn is_measured(&self) -> bool {
        matches!(self.role, Role::On | Role::Corner)
    }

    /// Its standard error, beyond the scatter of the offsets.
    pub(super) fn uncertainty(&self) -> f64 {
        match self.role {
            // An estimate that was stopped at the blank waterline is likely to lie on it.
            Role::Between(low, high) => 0.15 * (high - low) * if self.z == low { 0.3 } else { 1.0 },
            Role::Estimate(uncertainty) => uncertainty,
            _ => 0.0,
        }
    }
}

impl Section {
    pub(super) fn is_empty(&self) -> bool {
        !self.marks.iter().any(|mark| mark.is_measured() && mark.y > 0.0)
    }

    pub(super) fn point(&self, mark: &Mark) -> DVec3 {
        dvec3(self.x, mark.y, mark.z)
    }

    pub(super) fn foot(&self) -> DVec3 {
        self.marks.first().map_or(DVec3::X * self.x, |mark| self.point(mark))
    }

    pub(super) fn top(&self) -> DVec3 {
        self.marks.last().map_or(DVec3::X * self.x, |mark| self.point(mark))
    }

    pub(super) fn on_seam(&self, seam: usize) -> Option<DVec3> {
        self.marks.iter().find(|mark| mark.seam == Some(seam)).map(|mark| self.point(mark))
    }

    pub(super) fn widest(&self) -> f64 {
        self.marks.iter().map(|mark| mark.y).fold(0.0, f64::max)
    }

    /// Whether it closes in toward its top, as one that cuts only a bulb does.
    pub(super) fn is_bulb(&self) -> bool {
        self.top().y < 0.5 * self.widest()
    }

    pub(super) fn area(&self) -> f64 {
        self.marks.array_windows().map(|[a, b]| (a.y + b.y) * (b.z - a.z)).sum()
    }

    /// The greatest half-breadth at a height, along the chords; zero where there is no hull.
    pub(super) fn breadth_at(&self, z: f64) -> f64 {
        self.breadth_by_power(z, 1.0)
    }

    /// The same, if the breadth raised to `power` runs straight from mark to mark.
    pub(super) fn breadth_by_power(&self, z: f64, power: f64) -> f64 {
        let crossing = |[a, b]: &[Mark; 2]| match (a.z - z) * (b.z - z) {
            product if product > 0.0 => 0.0,
            _ if a.z == b.z => a.y.max(b.y),
            _ => {
                let [from, to] = [a.y, b.y].map(|y| y.powf(power));
                (from + (to - from) * (z - a.z) / (b.z - a.z)).max(0.0).powf(power.recip())
            }
        };
        self.marks.array_windows().map(crossing).fold(0.0, f64::max)
    }

    /// The exponent for which the first marks' breadths, raised to it, grow evenly with height.
    pub(super) fn foot_power(&self) -> f64 {
        let [foot, a, b, ..] = self.marks[..] else { return 1.0 };
        let miss = |power: f64| (meeting_height(power, a, b) - foot.z).abs();
        POWERS.into_iter().min_by(|&p, &q| miss(p).total_cmp(&miss(q))).unwrap_or(1.0)
    }
}

/// The height at which the breadths of two marks, raised to `power`, come to nothing. It is infinite
/// unless the first is the narrower.
pub(super) fn meeting_height(power: f64, a: Mark, b: Mark) -> f64 {
    let (narrow, wide) = (a.y.powf(power), b.y.powf(power));
    if wide > narrow { a.z - narrow * (b.z - a.z) / (wide - narrow) } else { f64::INFINITY }
}
