//! A path known by exact points, close enough that parabolas through them stand in for it.

use glam::DVec3;

use crate::Tolerance;

/// The parabola through three points of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub(crate) start: DVec3,
    pub(crate) middle: DVec3,
    pub(crate) end: DVec3,
}

/// Arcs that follow one another.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Trace {
    pub(crate) arcs: Vec<Arc>,
}

impl Arc {
    pub(crate) fn straight(start: DVec3, end: DVec3) -> Self {
        Self { start, middle: start.midpoint(end), end }
    }

    pub(crate) fn reversed(self) -> Self {
        Self { start: self.end, middle: self.middle, end: self.start }
    }

    pub(crate) fn length(&self) -> f64 {
        let (chords, chord) = (
            self.start.distance(self.middle) + self.middle.distance(self.end),
            self.start.distance(self.end),
        );
        // Huygens' extrapolation from one chord and two.
        chords + (chords - chord) / 3.0
    }

    /// The arc is `start + (end - start) f + bulge f (1 - f)`, with f in step with its length.
    pub(crate) fn bulge(&self) -> DVec3 {
        let (before, after) = (self.start.distance(self.middle), self.middle.distance(self.end));
        let fraction = before / (before + after);
        if !(1e-6..1.0 - 1e-6).contains(&fraction) {
            return DVec3::ZERO;
        }
        (self.middle - self.start.lerp(self.end, fraction)) / (fraction * (1.0 - fraction))
    }

    pub(crate) fn point(&self, fraction: f64) -> DVec3 {
        self.start.lerp(self.end, fraction) + self.bulge() * (fraction * (1.0 - fraction))
    }

    /// The directions at the start and at the end, not of unit length.
    pub(crate) fn tangents(&self) -> [DVec3; 2] {
        let (chord, bulge) = (self.end - self.start, self.bulge());
        [chord + bulge, chord - bulge]
    }

    /// The fraction at which the arc is nearest to `point`, and the distance there.
    pub(crate) fn nearest(&self, point: DVec3) -> (f64, f64) {
        let (chord, bulge) = (self.end - self.start, self.bulge());
        let offset = |f: f64| point - self.start - chord * f - bulge * (f * (1.0 - f));
        let mut fraction = 0.5;
        for _ in 0..3 {
            let tangent = chord + bulge * (1.0 - 2.0 * fraction);
            let step = offset(fraction).dot(tangent) / tangent.length_squared();
            fraction = if step.is_finite() { (fraction + step).clamp(0.0, 1.0) } else { fraction };
        }
        (fraction, offset(fraction).length())
    }
}

impl Trace {
    /// Follows `point` over each step between `breaks`.
    pub(crate) fn of_path(
        point: impl Fn(f64) -> DVec3,
        breaks: &[f64],
        tolerance: Tolerance,
    ) -> Self {
        let between =
            |(a, _): (f64, DVec3), (b, _): (f64, DVec3)| (a.midpoint(b), point(a.midpoint(b)));
        let mut arcs = Vec::new();
        for step in breaks.windows(2) {
            let ends = [step[0], step[1]].map(|t| (t, point(t)));
            follow(ends, &between, tolerance, &mut |[start, middle, end]| {
                arcs.push(Arc { start: start.1, middle: middle.1, end: end.1 });
            });
        }
        Self { arcs }
    }

    pub(crate) fn length(&self) -> f64 {
        self.arcs.iter().map(Arc::length).sum()
    }

    pub(crate) fn reverse(&mut self) {
        self.arcs.reverse();
        self.arcs.iter_mut().for_each(|arc| *arc = arc.reversed());
    }

    /// The first and last points, unless there are no arcs.
    pub(crate) fn ends(&self) -> Option<[DVec3; 2]> {
        Some([self.arcs.first()?.start, self.arcs.last()?.end])
    }
}

/// Covers the path between two of its points with arcs good to a sixteenth of `tolerance`.
///
/// A point is its place `P` on the path and its position; `between` finds one about half way.
pub(crate) fn follow<P: Copy>(
    [start, end]: [(P, DVec3); 2],
    between: &impl Fn((P, DVec3), (P, DVec3)) -> (P, DVec3),
    tolerance: Tolerance,
    emit: &mut impl FnMut([(P, DVec3); 3]),
) {
    follow_arc([start, between(start, end), end], between, tolerance.metres(), 30, &mut 2000, emit);
}

fn follow_arc<P: Copy>(
    [start, middle, end]: [(P, DVec3); 3],
    between: &impl Fn((P, DVec3), (P, DVec3)) -> (P, DVec3),
    tolerance: f64,
    depth_left: u32,
    halvings_left: &mut u32,
    emit: &mut impl FnMut([(P, DVec3); 3]),
) {
    let arc = Arc { start: start.1, middle: middle.1, end: end.1 };
    let halves = [[start, between(start, middle), middle], [middle, between(middle, end), end]];
    let (chord, length) = (
        arc.start.distance(arc.end),
        arc.start.distance(arc.middle) + arc.middle.distance(arc.end),
    );
    // Halving an arc divides its error by eight. The bound on the error's slope keeps the joints
    // between arcs from looking like corners.
    let allowed = (0.4 * tolerance).min(1.5e-3 * length);
    let is_even = (0.15..0.85).contains(&(arc.start.distance(arc.middle) / length));
    let is_good = || {
        is_even
            && chord > 0.995 * length
            && halves.iter().all(|half| arc.nearest(half[1].1).1 <= allowed)
    };
    if depth_left == 0 || *halvings_left == 0 || length < tolerance / 4.0 || is_good() {
        halves.into_iter().for_each(emit);
    } else {
        *halvings_left -= 1;
        halves.into_iter().for_each(|half| {
            follow_arc(half, between, tolerance, depth_left - 1, halvings_left, emit)
        });
    }
}
