//! Follows a plane's cut through the cells of a face's grid, finding every point on the true surface.

use glam::{DMat2, DVec2, DVec3, dvec2};

use super::Plane;
use super::contour::Grid;
use crate::Tolerance;
use crate::numerics::root_between;
use crate::nurbs::{Arc, Outline, Surface, Trace, follow};
use crate::planar::{CellCrossing, Node, marching_squares};

/// A point of a surface: its parameters and its position.
type SurfacePoint = (DVec2, DVec3);

/// One cut of one face.
pub(super) struct Marcher<'a> {
    pub(super) surface: &'a Surface,
    pub(super) plane: Plane,
    pub(super) grid: &'a Grid,
    pub(super) heights: Vec<f64>,
    /// How near to the plane a point must be to count as on it.
    pub(super) precision: f64,
    pub(super) outline: Option<&'a Outline>,
    pub(super) tolerance: Tolerance,
}

impl Marcher<'_> {
    fn height(&self, [i, j]: Node) -> f64 {
        self.heights[i * self.grid.lines[1].len() + j]
    }

    /// The least and the greatest parameters of a cell.
    fn range(&self, [i, j]: Node) -> (DVec2, DVec2) {
        (self.grid.at([i, j]), self.grid.at([i + 1, j + 1]))
    }

    pub(super) fn traces(&self) -> Vec<Trace> {
        let is_centre_above = |cell: Node| {
            let (low, high) = self.range(cell);
            self.plane.height_of(self.surface.point(low.midpoint(high))) > 0.0
        };
        let mut traces = Vec::new();
        for contour in marching_squares(&self.heights, self.grid.lines[1].len(), is_centre_above) {
            let mut known = None;
            for crossing in contour {
                known = self.cross_cell(crossing, known, &mut traces);
            }
        }
        traces
    }

    /// Adds the curve's way across one cell, and returns its last point unless it was passed over.
    fn cross_cell(
        &self,
        CellCrossing { cell, sides }: CellCrossing,
        known: Option<SurfacePoint>,
        traces: &mut Vec<Trace>,
    ) -> Option<SurfacePoint> {
        let (low, high) = self.range(cell);
        let boundary = self.outline.filter(|outline| outline.touches(low, high));
        if boundary.is_none()
            && self.outline.is_some_and(|outline| !outline.contains(low.midpoint(high)))
        {
            return None;
        }
        let ends = [known.unwrap_or_else(|| self.on_side(sides[0])), self.on_side(sides[1])];
        let between = |from: SurfacePoint, to: SurfacePoint| self.between(from, to, low, high);
        let mut keep = |[start, middle, end]: [SurfacePoint; 3]| {
            let arc = Arc { start: start.1, middle: middle.1, end: end.1 };
            match traces
                .last_mut()
                .filter(|trace| trace.ends().is_some_and(|[_, end]| end == arc.start))
            {
                Some(trace) => trace.arcs.push(arc),
                None => traces.push(Trace { arcs: vec![arc] }),
            }
        };
        follow(ends, &between, self.tolerance, &mut |arc| match boundary {
            Some(outline) => self.clip(arc, outline, (low, high), &mut keep),
            None => keep(arc),
        });
        Some(ends[1])
    }

    /// Passes on the parts of an arc that are inside the outline.
    fn clip(
        &self,
        arc: [SurfacePoint; 3],
        outline: &Outline,
        (low, high): (DVec2, DVec2),
        keep: &mut impl FnMut([SurfacePoint; 3]),
    ) {
        let between = |from: SurfacePoint, to: SurfacePoint| self.between(from, to, low, high);
        // Off the surface's own edge, which an outline often follows.
        let is_inside =
            |found: SurfacePoint| outline.contains(found.0.lerp(low.midpoint(high), 1e-9));
        // Halves each part that a boundary passes near, down to well below the tolerance.
        let (mut coming, mut from, mut kept_from) = (vec![arc[2], arc[1]], arc[0], None);
        let mut budget = 400;
        while let Some(&to) = coming.last() {
            let middle = between(from, to);
            let is_long = from.1.distance(to.1) > self.tolerance.metres() / 20.0;
            if is_long && budget > 0 && outline.may_cross([from.0, middle.0, to.0], high - low) {
                budget -= 1;
                coming.push(middle);
                continue;
            }
            match (is_inside(middle), kept_from) {
                (true, None) => kept_from = Some(from),
                (false, Some(start)) => {
                    keep([start, between(start, from), from]);
                    kept_from = None;
                }
                _ => {}
            }
            from = to;
            coming.pop();
        }
        match kept_from {
            Some(start) if start == arc[0] => keep(arc),
            Some(start) => keep([start, between(start, from), from]),
            None => {}
        }
    }

    fn on_side(&self, mut nodes: [Node; 2]) -> SurfacePoint {
        // Both cells of a side then find the very same point.
        nodes.sort_unstable();
        self.root(nodes.map(|node| (self.grid.at(node), self.height(node))))
    }

    /// The point of the plane on the line between two parameters whose heights differ in sign.
    fn root(&self, [(from, at_from), (to, at_to)]: [(DVec2, f64); 2]) -> SurfacePoint {
        // The least height counts, not the last: an end may itself lie in the plane, and round-off then
        // puts it on either side.
        let (nearer, mut least) =
            if at_from.abs() <= at_to.abs() { (from, at_from.abs()) } else { (to, at_to.abs()) };
        // Where the surface is nearly parallel to the plane, a small height is a long way along it.
        let (precision, mut found) = (self.precision.min(1e-6 * least), None);
        let height = |fraction: f64| {
            let at = from + (to - from) * fraction;
            let point = self.surface.point(at);
            let height = self.plane.height_of(point);
            if height.abs() < least {
                (found, least) = (Some((at, point)), height.abs());
            }
            height
        };
        root_between(height, (0.0, at_from), (1.0, at_to), precision);
        found.unwrap_or_else(|| (nearer, self.surface.point(nearer)))
    }

    /// The point of the cut half way between two others in the cell from `low` to `high`: where
    /// the surface meets both the plane and the plane that bisects their chord.
    fn between(
        &self,
        from: SurfacePoint,
        to: SurfacePoint,
        low: DVec2,
        high: DVec2,
    ) -> SurfacePoint {
        let (chord, halfway, normal) = (to.1 - from.1, from.1.midpoint(to.1), self.plane.normal());
        let middle = from.0.midpoint(to.0);
        // The last step is taken along the tangents, which is wrong by its square times the curvature.
        let settled =
            (300.0 * self.precision).max(1e-4 * chord.length()).min(0.02 * chord.length());
        let mut at = middle;
        for _ in 0..8 {
            let [point, du, dv] = self.surface.tangents(at);
            let slopes = DMat2::from_cols(
                dvec2(du.dot(normal), du.dot(chord)),
                dvec2(dv.dot(normal), dv.dot(chord)),
            );
            let step = slopes.inverse()
                * dvec2(-self.plane.height_of(point), (halfway - point).dot(chord));
            if !step.is_finite() {
                break;
            }
            let moved = du * step.x + dv * step.y;
            at = (at + step).max(low).min(high);
            if moved.length_squared() <= settled * settled
                && point.distance_squared(halfway) <= chord.length_squared()
            {
                return (at, point + moved);
            }
        }
        let size = high - low;
        self.search_across(middle, ((to.0 - from.0) / size).perp() * size, low, high)
    }

    /// For where Newton's method fails: walks out both ways from `middle` until the plane is passed.
    fn search_across(&self, middle: DVec2, across: DVec2, low: DVec2, high: DVec2) -> SurfacePoint {
        let sample = |at: DVec2| (at, self.plane.height_of(self.surface.point(at)));
        let centre = sample(middle);
        let reaches =
            [0.02, 0.1, 0.3, 0.6, 1.5, 4.0, 16.0].into_iter().flat_map(|reach| [reach, -reach]);
        let mut others = reaches.map(|reach| sample((middle + across * reach).max(low).min(high)));
        match others.find(|other| (other.1 > 0.0) != (centre.1 > 0.0)) {
            Some(other) => self.root([centre, other]),
            None => (middle, self.surface.point(middle)),
        }
    }
}
