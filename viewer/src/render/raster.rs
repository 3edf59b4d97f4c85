//! Finds the nearest triangle at each pixel of a band of rows.

use std::ops::Range;

use glam::{Vec2, Vec3A, Vec3Swizzles, Vec4, Vec4Swizzles, vec2, vec3a};
use rayon::prelude::*;

use crate::picture::ROUNDER;

/// The rows in a band: few enough for its buffers to stay in the cache.
pub(super) const BAND: usize = 24;

/// The pixels that are tested at once, and the widest triangle that is drawn that way.
const LANES: usize = 4;
const WIDEST_BLOCK: usize = 4 * LANES;

/// Triangles as they lie in the picture, sorted into bands.
pub(super) struct Projected<'a> {
    /// Each vertex, as the lens projects it.
    points: Vec<Vec4>,
    triangles: &'a [[u32; 3]],
    /// For each batch of triangles, those that reach into each band.
    batches: Vec<Vec<Vec<u32>>>,
}

/// What one sample of each pixel in a band sees.
pub(super) struct Band {
    pub(super) top: usize,
    pub(super) width: usize,
    /// The nearest triangle, where the nearness is above `f32::MIN`.
    triangles: Vec<u32>,
    pub(super) nearness: Vec<f32>,
}

impl<'a> Projected<'a> {
    pub(super) fn new(points: Vec<Vec4>, triangles: &'a [[u32; 3]], size: Vec2) -> Self {
        const BATCH: usize = 16_384;
        let bands = (size.y as usize).div_ceil(BAND);
        let sort = |(batch, triangles): (usize, &[[u32; 3]])| {
            let mut lists = vec![Vec::new(); bands];
            for (index, &[a, b, c]) in ((batch * BATCH) as u32..).zip(triangles) {
                let (a, b, c) = (points[a as usize], points[b as usize], points[c as usize]);
                let (low, high) = (a.min(b).min(c), a.max(b).max(c));
                if high.x >= 0.0 && high.y >= 0.0 && low.x < size.x && low.y < size.y {
                    let (first, last) =
                        (low.y as usize / BAND, (high.y as usize / BAND).min(bands - 1));
                    lists[first..=last].iter_mut().for_each(|list| list.push(index));
                }
            }
            lists
        };
        let batches = triangles.par_chunks(BATCH).enumerate().map(sort).collect();
        Self { points, triangles, batches }
    }

    #[inline]
    fn corners(&self, triangle: u32) -> [Vec4; 3] {
        let [a, b, c] = self.triangles[triangle as usize];
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// The weights of a triangle's corners at a point of the picture, and whether that sees its back.
    #[inline]
    pub(super) fn weights(&self, triangle: u32, at: Vec2) -> (Vec3A, bool) {
        let [a, b, c] = self.corners(triangle);
        let (x, y) = (vec3a(a.x, b.x, c.x) - at.x, vec3a(a.y, b.y, c.y) - at.y);
        let areas = x.cross(y);
        let weights = areas.abs() * vec3a(a.w, b.w, c.w) + 1e-20;
        (weights / weights.element_sum(), areas.element_sum() > 0.0)
    }

    /// How fast a triangle's nearness grows along the picture's x and y.
    #[inline]
    pub(super) fn slope(&self, triangle: u32) -> Vec2 {
        let [a, b, c] = self.corners(triangle);
        let normal = (b - a).xyz().cross((c - a).xyz());
        if normal.z == 0.0 { Vec2::ZERO } else { normal.truncate() / -normal.z }
    }
}

impl Band {
    pub(super) fn new(top: usize, width: usize, rows: usize) -> Self {
        Self {
            top,
            width,
            triangles: vec![0; width * rows],
            nearness: vec![f32::MIN; width * rows],
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.nearness.len() / self.width
    }

    /// The triangle that a pixel sees, if any.
    #[inline]
    pub(super) fn seen(&self, index: usize) -> Option<u32> {
        (self.nearness[index] > f32::MIN).then(|| self.triangles[index])
    }

    /// Samples every pixel at `within` from its top left corner.
    pub(super) fn sample(&mut self, projected: &Projected, within: Vec2) {
        self.nearness.fill(f32::MIN);
        let origin = Vec4::new(within.x, within.y + self.top as f32, 0.0, 0.0);
        let (band, count) = (self.top / BAND, self.rows());
        for &triangle in projected.batches.iter().flat_map(|lists| &lists[band]) {
            let [a, b, c] = projected.corners(triangle);
            let (a, b, c) = (a - origin, b - origin, c - origin);
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            let rows = next_whole(low.y, count)..next_whole(high.y, count);
            let columns = next_whole(low.x, self.width)..next_whole(high.x, self.width);
            if rows.is_empty() | columns.is_empty() {
                continue;
            }
            if columns.len() <= WIDEST_BLOCK && columns.end + LANES <= self.width {
                self.block(triangle, [a, b, c], rows, columns);
            } else {
                self.scan(triangle, [a, b, c], rows);
            }
        }
    }

    /// Draws a small triangle by testing every pixel of its box, which is quicker than the
    /// mispredicted branches of following its sides.
    #[inline]
    fn block(
        &mut self,
        triangle: u32,
        [a, b, c]: [Vec4; 3],
        rows: Range<usize>,
        columns: Range<usize>,
    ) {
        let x = vec3a(a.x, b.x, c.x) - f32::from(columns.start as u16);
        let y = vec3a(a.y, b.y, c.y) - f32::from(rows.start as u16);
        let (areas, depths) = (x.cross(y), vec3a(a.z, b.z, c.z));
        let scale = areas.element_sum().recip();
        // The three corners' weights and the nearness, and how they change to the right and down.
        let with_nearness = |areas: Vec3A| (areas * scale).extend(areas.dot(depths) * scale);
        let [right, down] = [y.yzx() - y.zxy(), x.zxy() - x.yzx()].map(with_nearness);
        let (mut first, steps) = (with_nearness(areas), Vec4::new(0.0, 1.0, 2.0, 3.0));
        // Slivers lose the nearness to round-off.
        let (least, most) = (Vec4::splat(depths.min_element()), Vec4::splat(depths.max_element()));
        for row in rows {
            let mut here = first;
            for column in columns.clone().step_by(LANES) {
                let lanes = |axis: usize| here[axis] + right[axis] * steps;
                let cells = row * self.width + column..row * self.width + column + LANES;
                let (nearness, old) = (
                    lanes(3).max(least).min(most),
                    Vec4::from_slice(&self.nearness[cells.clone()]),
                );
                // A hair's overlap leaves no crack for round-off to open.
                let is_inside = lanes(0).min(lanes(1)).min(lanes(2)).cmpge(Vec4::splat(-1e-3));
                let wins = is_inside & nearness.cmpgt(old);
                Vec4::select(wins, nearness, old).write_to_slice(&mut self.nearness[cells.clone()]);
                for (seen, mask) in self.triangles[cells].iter_mut().zip(<[u32; LANES]>::from(wins))
                {
                    *seen = triangle & mask | *seen & !mask;
                }
                here += right * LANES as f32;
            }
            first += down;
        }
    }

    /// Draws a triangle row by row, between its sides.
    fn scan(&mut self, triangle: u32, mut corners: [Vec4; 3], rows: Range<usize>) {
        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [a, b, c] = corners;
        for row in rows {
            let y = f32::from(row as u16);
            let (upper, lower) = if y < b.y { (a, b) } else { (b, c) };
            self.span(triangle, row, on_side(a, c, y), on_side(upper, lower, y));
        }
    }

    /// Fills a row between two points, each an x and a nearness.
    #[inline]
    fn span(&mut self, triangle: u32, row: usize, one: Vec2, other: Vec2) {
        let (left, right) = if one.x < other.x { (one, other) } else { (other, one) };
        let (first, end) = (next_whole(left.x, self.width), next_whole(right.x, self.width));
        let slope = (right.y - left.y) / (right.x - left.x);
        let cells = row * self.width + first..row * self.width + end.max(first);
        let mut nearness = left.y + slope * (f32::from(first as u16) - left.x);
        for (nearest, seen) in
            self.nearness[cells.clone()].iter_mut().zip(&mut self.triangles[cells])
        {
            if nearness > *nearest {
                (*nearest, *seen) = (nearness, triangle);
            }
            nearness += slope;
        }
    }
}

/// The x and nearness of a side at `y`. Both of its triangles get the same bits, and so no crack.
#[inline]
fn on_side(upper: Vec4, lower: Vec4, y: f32) -> Vec2 {
    let share = (y - upper.y) / (lower.y - upper.y);
    vec2(upper.x + (lower.x - upper.x) * share, upper.z + (lower.z - upper.z) * share)
}

/// The ceiling within `0..=most`.
#[inline]
pub(super) fn next_whole(value: f32, most: usize) -> usize {
    let value = if value > 0.0 { value } else { 0.0 };
    let rounded = value + ROUNDER;
    ((rounded.to_bits() - ROUNDER.to_bits()) as usize + usize::from(rounded - ROUNDER < value))
        .min(most)
}
