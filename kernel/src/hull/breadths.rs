//! Where a grid of lines across a model meets it. That shows, with no need to know which way its faces
//! point, whether it is a half, whether it is symmetric, and which way up it is.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::Bounds;
use crate::mesh::Mesh;

/// The lines along x and along z.
const LINES: [usize; 2] = [48, 32];
/// Two values of y are alike within this share of the breadth, which allows for coarse triangles.
const ALIKE: f64 = 0.02;
/// What holds on this share of the lines holds for the hull. A rudder or a hatch may be off centre.
const NEARLY_ALL: f64 = 0.85;
/// And what holds on this share holds for most of it.
const MOST: f64 = 0.55;
/// A side that moves out by more than this for each unit of height is a flat, such as a deck or the
/// top of a cabin. Only what slopes shows which way up a hull is.
const FLATTEST_SIDE: f64 = 2.0;

pub(super) struct Breadths {
    /// The y at which each line meets the model, in order; column by column, from the bottom up.
    hits: Vec<Vec<f64>>,
    bounds: Bounds,
}

impl Breadths {
    /// Of a mesh whose vertices are moved by `place`.
    pub(super) fn new(mesh: &Mesh, place: impl Fn(DVec3) -> DVec3) -> Option<Self> {
        let vertices: Vec<DVec3> = mesh.vertices().iter().map(|&vertex| place(vertex)).collect();
        let bounds =
            Bounds::of(mesh.triangles().as_flattened().iter().map(|&at| vertices[at as usize]))?;
        let counts = DVec2::from(LINES.map(|count| count as f64));
        // Off the middle of each cell, so that no line runs along the edges of a regular mesh.
        let in_grid = |point: DVec3| {
            (point - bounds.min).xz() / bounds.extent().xz() * counts - DVec2::new(0.47, 0.53)
        };
        let mut hits = vec![Vec::new(); LINES[0] * LINES[1]];
        for corners in
            mesh.triangles().iter().map(|corners| corners.map(|at| vertices[at as usize]))
        {
            let [a, b, c] = corners.map(in_grid);
            let (low, high) = (
                a.min(b).min(c).ceil().max(DVec2::ZERO),
                (a.max(b).max(c).floor() + 1.0).min(counts),
            );
            for column in low.x as usize..high.x as usize {
                for row in low.y as usize..high.y as usize {
                    let [a, b, c] =
                        [a, b, c].map(|corner| corner - DVec2::new(column as f64, row as f64));
                    let weights = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
                    let weights = weights / weights.element_sum();
                    if weights.cmpge(DVec3::ZERO).all() && weights.is_finite() {
                        hits[column * LINES[1] + row]
                            .push(weights.dot(corners.map(|corner| corner.y).into()));
                    }
                }
            }
        }
        for line in &mut hits {
            line.sort_by(f64::total_cmp);
            line.dedup_by(|a, b| *a - *b < 1e-3 * ALIKE * bounds.extent().y);
        }
        hits.iter().any(|line| !line.is_empty()).then_some(Self { hits, bounds })
    }

    /// The share of the lines that meet the model for which this holds.
    fn share(&self, holds: impl Fn(&[f64]) -> bool) -> f64 {
        let meeting = self.hits.iter().filter(|line| !line.is_empty());
        meeting.clone().filter(|line| holds(line)).count() as f64 / meeting.count() as f64
    }

    fn is_near(&self, y: f64, other: f64) -> bool {
        (y - other).abs() <= ALIKE * self.bounds.extent().y
    }

    /// Whether it has two sides, which are each other's image in the plane half way across it.
    pub(super) fn is_symmetric(&self) -> bool {
        // Each line counts by its breadth, so that sails do not.
        let middle = self.bounds.centre().y;
        let vote = |line: &Vec<f64>| {
            let (first, last) = (*line.first()?, *line.last()?);
            let is_symmetric = line.len() > 1 && self.is_near(first.midpoint(last), middle);
            Some((middle - first).max(last - middle) * (f64::from(is_symmetric) - NEARLY_ALL))
        };
        self.hits.iter().filter_map(vote).sum::<f64>() > 0.0
    }

    /// Whether it has a face all over the plane y = 0, as a half that was closed there has.
    pub(super) fn is_closed_on_centreplane(&self) -> bool {
        self.share(|line| line.iter().any(|&y| y.abs() <= 0.01 * ALIKE * self.bounds.extent().y))
            > NEARLY_ALL
    }

    /// Whether most lines meet it only where y has this sign.
    pub(super) fn is_mostly_on(&self, sign: f64) -> bool {
        self.share(|line| line.iter().all(|y| y * sign > 0.0)) > MOST
    }

    /// Whether most lines that go into it do not come out.
    pub(super) fn is_single(&self) -> bool {
        self.share(|line| line.len() % 2 == 1) > MOST
    }

    /// Whether it goes on without a break along x, as a hull does along its length.
    pub(super) fn is_unbroken(&self) -> bool {
        let met =
            self.hits.chunks(LINES[1]).filter(|column| column.iter().any(|line| !line.is_empty()));
        met.count() as f64 > NEARLY_ALL * LINES[0] as f64
    }

    /// Whether it has several bodies abreast.
    pub(super) fn has_several_bodies(&self) -> bool {
        self.share(|line| line.len() >= 4) > MOST
    }

    /// From 1 if its sides all flare out upward, to -1 if they all tumble in. A lone side is measured
    /// from y = 0.
    pub(super) fn flare(&self) -> f64 {
        let breadth = |line: &[f64]| match line {
            [] => None,
            [only] => Some(2.0 * only.abs()),
            [first, .., last] => Some(last - first),
        };
        let most = 2.0 * FLATTEST_SIDE * self.bounds.extent().z / LINES[1] as f64;
        let pairs = self.hits.chunks(LINES[1]).flat_map(|column| column.array_windows());
        let steps = pairs.filter_map(|[below, above]| Some(breadth(above)? - breadth(below)?));
        let (net, all) = steps
            .filter(|step| step.abs() < most)
            .fold((0.0, 0.0), |sums, step| (sums.0 + step, sums.1 + step.abs()));
        // So that a wall-sided hull has none, whatever its round-off.
        net / (all + self.bounds.extent().y)
    }
}
