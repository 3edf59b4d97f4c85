//! Finds the nearest triangle at each pixel of a band of rows.

use glam::{Vec2, Vec3A, Vec4, Vec4Swizzles, vec2, vec3a};
use rayon::prelude::*;

use crate::picture::ROUNDER;

/// The rows in a band: few enough for its buffers to stay in the cache.
pub(super) const BAND: usize = 24;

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
    pub(super) triangles: Vec<Option<u32>>,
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
            triangles: vec![None; width * rows],
            nearness: vec![f32::MIN; width * rows],
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.nearness.len() / self.width
    }

    /// Samples every pixel at `within` from its top left corner.
    pub(super) fn sample(&mut self, projected: &Projected, within: Vec2) {
        self.triangles.fill(None);
        self.nearness.fill(f32::MIN);
        let (origin, band) =
            (Vec4::new(within.x, within.y + self.top as f32, 0.0, 0.0), self.top / BAND);
        let rows = self.rows();
        for &triangle in projected.batches.iter().flat_map(|lists| &lists[band]) {
            let [mut a, mut b, mut c] = projected.corners(triangle);
            if b.y < a.y {
                (a, b) = (b, a);
            }
            if c.y < b.y {
                (b, c) = (c, b);
            }
            if b.y < a.y {
                (a, b) = (b, a);
            }
            let (a, b, c) = (a - origin, b - origin, c - origin);
            let (top, knee, foot) =
                (next_whole(a.y, rows), next_whole(b.y, rows), next_whole(c.y, rows));
            for row in top..foot {
                let (y, (upper, lower)) =
                    (f32::from(row as u16), if row < knee { (a, b) } else { (b, c) });
                self.span(triangle, row, on_side(a, c, y), on_side(upper, lower, y));
            }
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
                (*nearest, *seen) = (nearness, Some(triangle));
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
