//! The model as sheets, none of which is taken to cross itself: each face, and each connected piece
//! of a mesh.

use std::collections::{BTreeSet, HashMap};

use glam::DVec3;

use crate::Bounds;
use crate::box_tree::BoxTree;
use crate::hull::anatomy::shell::{Role, Shell};
use crate::hull::anatomy::sight::{PARALLEL, ray_hit, spot};
use crate::hull::{Hull, Side};
use crate::mesh::{Mesh, OpenEdge, area_vector, open_edges};
use crate::model::GAP;
use crate::numerics::DisjointSets;
use crate::planar::distance_to_segment;

/// Surfaces that are meant to be one may lie this share of the hull's size apart, besides the sag of
/// their triangles: the resolution of an ordinary export.
const COINCIDENT: f64 = 1e-5;
/// Faces that are found to lap are one surface wherever they are within this share of the hull's size.
/// Two fits to one hull weave through each other by about this much.
const LAPPED: f64 = 1e-3;

pub(super) struct Sheets<'a> {
    pub(super) shell: &'a Shell,
    pub(super) bounds: Bounds,
    /// The shell's triangles, of which those of different sheets share no vertex.
    pub(super) mesh: Mesh,
    /// The sheet of each triangle, or [`Self::NONE`].
    pub(super) of: Vec<u32>,
    pub(super) areas: Vec<f64>,
    pub(super) triangle_areas: Vec<f64>,
    pub(super) tree: BoxTree,
    /// Triangles that are nearer than this lie on one another.
    pub(super) depth: f64,
    /// An edge that is nearer than this to a sheet ends on it.
    pub(super) reach: f64,
    /// The pairs of sheets that lap, each way round.
    pub(super) laps: BTreeSet<[u32; 2]>,
    /// The sign of y on a half hull that runs on through its centreplane.
    pub(super) overrun: Option<f64>,
    /// The edges at which the sheets end, in the order of their triangles.
    rims: Vec<OpenEdge>,
    rim_tree: BoxTree,
}

impl<'a> Sheets<'a> {
    /// For triangles that take no part: those in the centreplane, and the copies within a mesh.
    pub(super) const NONE: u32 = u32::MAX;

    /// `None` if there is nothing that could cross.
    pub(super) fn new(hull: &Hull, shell: &'a Shell) -> Option<Self> {
        let (bounds, size) = (hull.bounds(), hull.bounds().size());
        let is_overrun = hull.is_half() && Side::of(bounds) == Side::Both;
        let overrun = is_overrun.then(|| if hull.side() == Side::Negative { -1.0 } else { 1.0 });
        let (of, count) = numbered(shell);
        if count < 2 && overrun.is_none() {
            return None;
        }
        let mesh = parted(&shell.all, &of)?;
        let triangle_areas: Vec<f64> =
            mesh.corners().map(|corners| area_vector(corners).length()).collect();
        let mut areas = vec![0.0; count];
        for (area, &sheet) in
            triangle_areas.iter().zip(&of).filter(|(_, sheet)| **sheet != Self::NONE)
        {
            areas[sheet as usize] += area;
        }
        let mut rims = open_edges(&mesh, false);
        rims.sort_unstable_by_key(|edge| (edge.triangle, edge.from));
        let ends = |edge: &OpenEdge| [edge.from, edge.to].map(|end| mesh.vertices()[end as usize]);
        Some(Self {
            tree: BoxTree::of(mesh.corners()),
            rim_tree: BoxTree::of(rims.iter().map(ends)),
            depth: 2.0 * shell.sag + COINCIDENT * size,
            reach: 2.0 * shell.sag + GAP * size,
            shell,
            bounds,
            mesh,
            of,
            areas,
            triangle_areas,
            laps: BTreeSet::new(),
            overrun,
            rims,
        })
    }

    /// A point of a triangle, and its unit normal.
    pub(super) fn spot(&self, triangle: usize) -> (DVec3, DVec3) {
        spot(self.mesh.triangle(triangle))
    }

    #[inline]
    pub(super) fn bounds_of(&self, triangle: usize) -> Bounds {
        Bounds::of_triangle(self.mesh.triangle(triangle))
    }

    /// Whether each sheet is part of a closed solid.
    pub(super) fn closed(&self) -> Vec<bool> {
        let mut is_closed = vec![true; self.areas.len()];
        for (&sheet, patch) in self.of.iter().zip(&self.shell.patches) {
            if sheet != Self::NONE && self.shell.open_patches.contains(patch) {
                is_closed[sheet as usize] = false;
            }
        }
        is_closed
    }

    /// A triangle's unit normal, which is the same way round all over a sheet.
    pub(super) fn normal(&self, triangle: usize) -> DVec3 {
        let normal = self.spot(triangle).1;
        if self.shell.is_against_patch[triangle] { -normal } else { normal }
    }

    /// Triangles of these two sheets that are nearer than this lie on one another.
    pub(super) fn depth_between(&self, pair: [u32; 2]) -> f64 {
        if self.laps.contains(&pair) { self.furthest_contact() } else { self.depth }
    }

    pub(super) fn furthest_contact(&self) -> f64 {
        self.reach + if self.laps.is_empty() { 0.0 } else { LAPPED * self.bounds.size() }
    }

    /// Where two sheets coincide, the larger is the one that is kept.
    pub(super) fn yields(&self, sheet: u32, to: u32) -> bool {
        let [own, other] = [sheet, to].map(|sheet| self.areas[sheet as usize]);
        own.total_cmp(&other).then(to.cmp(&sheet)).is_lt()
    }

    /// Whether a triangle's sheet ends between these two vertices.
    pub(super) fn is_rim(&self, triangle: usize, ends: [u32; 2]) -> bool {
        let first = self.rims.partition_point(|edge| (edge.triangle as usize) < triangle);
        let mut own =
            self.rims[first..].iter().take_while(|edge| edge.triangle as usize == triangle);
        own.any(|edge| [edge.from, edge.to] == ends)
    }

    /// All the triangles, but of those along the rims only about one in each length `step`.
    pub(super) fn thinned_at_rims(&self, step: f64) -> Vec<bool> {
        let (mut is_kept, mut passed) = (vec![true; self.of.len()], vec![step; self.areas.len()]);
        for own in self.rims.chunk_by(|a, b| a.triangle == b.triangle) {
            let triangle = own[0].triangle as usize;
            let Some(passed) = passed.get_mut(self.of[triangle] as usize) else { continue };
            let vertex = |at: u32| self.mesh.vertices()[at as usize];
            *passed +=
                own.iter().map(|edge| vertex(edge.from).distance(vertex(edge.to))).sum::<f64>();
            is_kept[triangle] = *passed >= step;
            *passed %= step;
        }
        is_kept
    }

    /// Whether a point is within `margin` of the edge of a sheet.
    pub(super) fn is_near_rim(&self, point: DVec3, sheet: u32, margin: f64) -> bool {
        let region = Bounds::around(point, margin);
        self.rim_tree.search(
            |_, bounds| bounds.overlaps(region),
            |index| {
                let OpenEdge { from, to, triangle } = self.rims[index];
                let [from, to] = [from, to].map(|end| self.mesh.vertices()[end as usize]);
                self.of[triangle as usize] == sheet
                    && distance_to_segment(point, from, to) <= margin
            },
        )
    }

    /// Whether a sheet that this triangle's yields to lies on a point of it.
    pub(super) fn is_covered(&self, point: DVec3, triangle: usize) -> bool {
        let normal = self.spot(triangle).1;
        let most = self.furthest_contact();
        let (start, along) = (point - normal * most, normal * (2.0 * most));
        self.tree.any_along(start, along, |other| {
            self.of[other] != Self::NONE
                && self.yields(self.of[triangle], self.of[other])
                && self.spot(other).1.dot(normal).abs() > PARALLEL
                && ray_hit(self.mesh.triangle(other), start, along).is_some_and(|share| {
                    (2.0 * share - 1.0).abs() * most
                        <= self.depth_between([self.of[triangle], self.of[other]])
                })
        })
    }

    /// How far along `away` from a point of a triangle lies a sheet that laps its own and yields to it,
    /// or else zero. That sheet is dropped there, so it must not hide the sea.
    pub(super) fn lap_ahead(&self, point: DVec3, away: DVec3, triangle: usize) -> f64 {
        let (own, most, mut furthest) = (self.of[triangle], self.furthest_contact(), 0.0);
        if !self.laps.is_empty() {
            self.tree.any_along(point, away * most, |other| {
                if self.laps.contains(&[own, self.of[other]])
                    && self.yields(self.of[other], own)
                    && self.spot(other).1.dot(away).abs() > PARALLEL
                    && let Some(share) = ray_hit(self.mesh.triangle(other), point, away * most)
                {
                    furthest = f64::max(furthest, share * most);
                }
                false
            });
        }
        furthest
    }

    pub(super) fn is_beyond_centreplane(&self, point: DVec3) -> bool {
        self.overrun.is_some_and(|sign| point.y * sign < 0.0)
    }
}

/// The sheet of each triangle, and how many there are.
fn numbered(shell: &Shell) -> (Vec<u32>, usize) {
    let first_facet = shell.first_facet();
    let mut sets = DisjointSets::new(shell.all.vertices().len());
    for &[a, b, c] in &shell.all.triangles()[first_facet..] {
        [[a, b], [a, c]].into_iter().for_each(|pair| sets.join(pair.map(|end| end as usize)));
    }
    let (pieces, mut numbers) = (sets.numbered(), HashMap::new());
    let mut last = None;
    let number = |triangle: usize| {
        let key = match shell.roles[triangle] {
            Role::Doubled | Role::Centreplane => return Sheets::NONE,
            _ if triangle < first_facet => (shell.part_of(triangle), None),
            // Two solids that share an edge are one piece, but not one patch.
            _ => {
                (pieces[shell.all.triangles()[triangle][0] as usize], Some(shell.patches[triangle]))
            }
        };
        let (count, known) = (numbers.len() as u32, last.filter(|&(last, _)| last == key));
        last.insert(known.unwrap_or_else(|| (key, *numbers.entry(key).or_insert(count)))).1
    };
    ((0..shell.roles.len()).map(number).collect(), numbers.len())
}

/// The triangles with a copy of each vertex for every further sheet that has it.
fn parted(all: &Mesh, sheets: &[u32]) -> Option<Mesh> {
    let (mut vertices, mut copies) = (all.vertices().to_vec(), HashMap::new());
    let mut owners = vec![None; vertices.len()];
    let mut own = |vertex: u32, sheet: u32| {
        if *owners[vertex as usize].get_or_insert(sheet) == sheet {
            return vertex;
        }
        *copies.entry((vertex, sheet)).or_insert_with(|| {
            vertices.push(vertices[vertex as usize]);
            vertices.len() as u32 - 1
        })
    };
    let triangles = all.triangles().iter().zip(sheets);
    let triangles =
        triangles.map(|(corners, &sheet)| corners.map(|corner| own(corner, sheet))).collect();
    Mesh::new(vertices, triangles).ok()
}
