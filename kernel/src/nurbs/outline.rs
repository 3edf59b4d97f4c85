//! A face's boundaries as polygons in (u, v), for asking what is inside.

use glam::{DAffine3, DVec2, DVec3, dvec2};

use super::{Edge, Face, Surface};
use crate::Tolerance;
use crate::planar::{distance_to_segment, sides};

/// Closed polygons in a surface's parameters. A point is inside if an odd number enclose it.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    /// The outer polygon first. None repeats its first corner.
    pub(crate) polygons: Vec<Vec<DVec2>>,
    /// The sides that reach into each of some equal bands of v.
    bands: Vec<Vec<[DVec2; 2]>>,
    lowest: f64,
    bands_per_unit: f64,
}

impl Face {
    /// Polygons that lie, on the surface, within `tolerance` of the true boundaries.
    pub(crate) fn outline(&self, tolerance: Tolerance) -> Outline {
        let (low, high) = self.surface().domain();
        let speed = self.surface().greatest_speed();
        let to_lengths =
            DAffine3::from_scale(speed.extend(0.0)) * DAffine3::from_translation(-low.extend(0.0));
        let tolerance = tolerance
            .scaled((1e-9 * (speed * (high - low)).length() / tolerance.metres()).max(1.0));
        // Boundaries often follow the surface's own edge, give or take the file's last digits.
        let reach = (DVec2::splat(tolerance.metres() / 4.0) / speed).min((high - low) * 1e-4);
        let settle = |at: DVec2| {
            let at = DVec2::select(at.cmple(low + reach), low, at);
            DVec2::select(at.cmpge(high - reach), high, at)
        };
        let polygon = |edges: &[Edge]| {
            let corners = edges.iter().flat_map(|edge| {
                let steps = edge.parameters.transformed(to_lengths).flattening(tolerance);
                steps.into_iter().map(|(t, _)| settle(edge.parameters.point(t).truncate()))
            });
            let mut corners: Vec<DVec2> = corners.collect();
            let is_same = |a: DVec2, b: DVec2| (a - b).abs().cmple(reach).all();
            corners.dedup_by(|a, b| is_same(*a, *b));
            if corners.len() > 1 && is_same(corners[0], corners[corners.len() - 1]) {
                corners.pop();
            }
            corners
        };
        let outer = self.outer().map_or_else(|| self.domain_corners().to_vec(), polygon);
        let holes = self.holes().iter().map(|hole| polygon(hole));
        Outline::new(std::iter::once(outer).chain(holes).collect(), low.y, high.y)
    }
}

impl Surface {
    /// About the most length that a unit of u, and of v, stands for anywhere. Never zero.
    pub(crate) fn greatest_speed(&self) -> DVec2 {
        let (us, vs) = (thinned(self.u.divided(3), 40), thinned(self.v.divided(3), 40));
        let points = self.grid(&us, &vs);
        let at = |i: usize, j: usize| -> DVec3 { points[i * vs.len() + j] };
        let mut speed = DVec2::splat(1e-100);
        for (i, j) in (0..us.len()).flat_map(|i| (0..vs.len()).map(move |j| (i, j))) {
            let along_u =
                if i > 0 { at(i, j).distance(at(i - 1, j)) / (us[i] - us[i - 1]) } else { 0.0 };
            let along_v =
                if j > 0 { at(i, j).distance(at(i, j - 1)) / (vs[j] - vs[j - 1]) } else { 0.0 };
            // Chords understate the speed between their ends.
            speed = speed.max(dvec2(along_u, along_v) * 1.25);
        }
        speed
    }
}

/// About `most` of the values, the first and the last among them.
fn thinned(values: Vec<f64>, most: usize) -> Vec<f64> {
    let mut kept: Vec<f64> = values.iter().copied().step_by(values.len().div_ceil(most)).collect();
    kept.extend(values.last());
    kept.dedup();
    kept
}

impl Outline {
    fn new(polygons: Vec<Vec<DVec2>>, lowest: f64, highest: f64) -> Self {
        let count = (polygons.iter().map(Vec::len).sum::<usize>() / 4).clamp(1, 256);
        let bands_per_unit = count as f64 / (highest - lowest);
        let mut outline = Self { polygons, bands: vec![Vec::new(); count], lowest, bands_per_unit };
        for side @ [from, to] in outline.sides().collect::<Vec<_>>() {
            for band in outline.band(from.y.min(to.y))..=outline.band(from.y.max(to.y)) {
                outline.bands[band].push(side);
            }
        }
        outline
    }

    /// The sides of every polygon.
    pub(crate) fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.polygons.iter().flat_map(|polygon| sides(polygon))
    }

    pub(crate) fn contains(&self, at: DVec2) -> bool {
        let crosses_ray = |[from, to]: &&[DVec2; 2]| {
            (from.y > at.y) != (to.y > at.y)
                && at.x < from.x + (at.y - from.y) / (to.y - from.y) * (to.x - from.x)
        };
        self.bands[self.band(at.y)].iter().filter(crosses_ray).count() % 2 == 1
    }

    /// Whether any side may reach into the box.
    pub(crate) fn touches(&self, low: DVec2, high: DVec2) -> bool {
        self.sides_near(low, high).next().is_some()
    }

    /// Whether any side crosses or comes near the parabola through three points. Nearness is judged
    /// with u and v in units of `cell`.
    pub(crate) fn may_cross(&self, [from, middle, to]: [DVec2; 3], cell: DVec2) -> bool {
        let scaled = |at: DVec2| ((at - from) / cell).extend(0.0);
        let chord = [DVec3::ZERO, scaled(to)];
        let reach = 2.0 * distance_to_segment(scaled(middle), chord[0], chord[1]) + 1e-9;
        let (low, high) = (from.min(to) - cell * reach, from.max(to) + cell * reach);
        let parts = |[a, b]: [DVec3; 2], [c, d]: [DVec3; 2]| {
            (b - a).cross(c - a).z * (b - a).cross(d - a).z < 0.0
        };
        let nears = |[a, b]: [DVec3; 2], ends: [DVec3; 2]| {
            ends.iter().any(|&end| distance_to_segment(end, a, b) < reach)
        };
        self.sides_near(low, high).map(|side| side.map(scaled)).any(|side| {
            (parts(chord, side) && parts(side, chord)) || nears(chord, side) || nears(side, chord)
        })
    }

    fn sides_near(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = &[DVec2; 2]> {
        let sides = self.bands[self.band(low.y)..=self.band(high.y)].iter().flatten();
        sides.filter(move |&&[from, to]| {
            from.min(to).cmple(high).all() && from.max(to).cmpge(low).all()
        })
    }

    fn band(&self, v: f64) -> usize {
        (((v - self.lowest) * self.bands_per_unit) as usize).min(self.bands.len() - 1)
    }
}
