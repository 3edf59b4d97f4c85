//! Plane sections of a hull, as fair curves.

use glam::DVec3;
use rayon::prelude::*;

use super::contour::FaceCutter;
use super::join::join;
use super::overlap::{Covered, cut_at_hairpins, without_overlaps};
use super::{Hull, HullError, Plane};
use crate::box_tree::BoxTree;
use crate::mesh::{Mesh, cut_triangle};
use crate::model::GAP;
use crate::nurbs::{Arc, Curve, Trace};
use crate::{Bounds, Tolerance};

/// The curves in which one plane cuts a hull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// The plane.
    pub plane: Plane,
    /// One cubic B-spline for each separate piece, the longest first, with a triple knot at each
    /// knuckle. A closed piece ends where it starts. There are none if the plane misses the hull.
    pub curves: Vec<Curve>,
}

impl Hull {
    /// The section in each plane, within `tolerance` of the true surface, of as much of the hull as
    /// the model holds.
    ///
    /// Curves are joined across faces, and across gaps of up to 1/5000 of the hull's size. A plane
    /// that lies in a flat face gives the flat's rim; one along a seam or an edge gives that once.
    pub fn sections(
        &self,
        planes: &[Plane],
        tolerance: Tolerance,
    ) -> Result<Vec<Section>, HullError> {
        let cutter = Cutter::new(self, tolerance.suited_to(self.bounds().size())?);
        let section = |&plane: &Plane| {
            if !plane.height_of(DVec3::ZERO).is_finite() {
                return Err(HullError::Plane);
            }
            let curves = cutter
                .traces(plane)
                .into_iter()
                .map(|trace| trace.fit(cutter.fitting_tolerance, self.known.least_corner()));
            Ok(Section { plane, curves: curves.collect::<Result<_, _>>()? })
        };
        planes.par_iter().with_max_len(1).map(section).collect()
    }
}

struct Cutter<'a> {
    faces: Vec<FaceCutter<'a>>,
    meshes: Vec<(&'a Mesh, &'a BoxTree)>,
    fitting_tolerance: Tolerance,
    /// No coarser than the default, so that a loose fit does not change which pieces there are.
    tolerance: f64,
    size: f64,
    round_off: f64,
}

impl<'a> Cutter<'a> {
    fn new(hull: &'a Hull, fitting_tolerance: Tolerance) -> Self {
        let (model, size) = (hull.model(), hull.bounds().size());
        let tolerance =
            fitting_tolerance.scaled((1e-5 * size / fitting_tolerance.metres()).min(1.0));
        Self {
            faces: model.faces.iter().map(|face| FaceCutter::new(&face.shape, tolerance)).collect(),
            meshes: model.meshes.iter().map(|mesh| &mesh.shape).zip(hull.facet_trees()).collect(),
            fitting_tolerance,
            tolerance: tolerance.metres(),
            size,
            round_off: 1e-13 * (size + hull.bounds().centre().length()),
        }
    }

    /// How far apart two cuts this near a plane can lie, where the hull curves away from it.
    fn spread(&self, clearance: f64) -> f64 {
        (2.0 * (clearance * self.size).sqrt()).max(self.tolerance)
    }

    fn gap(&self) -> f64 {
        GAP * self.size
    }

    fn traces(&self, plane: Plane) -> Vec<Trace> {
        let (slack, width) = (self.tolerance / 4.0, self.tolerance / 2.0);
        let on_faces = self.faces.iter().filter_map(|face| face.lies_in(plane, slack));
        let on_meshes = self
            .meshes
            .iter()
            .filter_map(|&mesh| edges_in(near(mesh, plane, 2.0 * slack), plane, slack));
        let mut traces = match on_faces.chain(on_meshes).reduce(f64::max) {
            Some(stray) => self.beside(plane, 1.5 * stray + self.round_off, width),
            None => self.chains(plane, width),
        };
        // A plane that only touches, or all but touches, a curved face.
        for clearance in [self.round_off, slack] {
            if traces.is_empty() {
                traces = self.beside(plane, clearance, self.spread(clearance));
            }
        }
        for trace in &mut traces {
            for arc in &mut trace.arcs {
                [arc.start, arc.middle, arc.end] =
                    [arc.start, arc.middle, arc.end].map(|point| plane.project(point));
            }
            // Stations run from the keel upward, and fore-and-aft lines towards greater x.
            let forward = if plane.normal().x.abs() > 0.9 {
                DVec3::new(0.0, 0.01, 1.0)
            } else {
                DVec3::new(1.0, 0.01, 0.01)
            };
            if trace.ends().is_some_and(|[start, end]| (end - start).dot(forward) < 0.0) {
                trace.reverse();
            }
        }
        traces.sort_by(|a, b| b.length().total_cmp(&a.length()));
        traces
    }

    fn pieces(&self, plane: Plane) -> Vec<Trace> {
        let on_meshes = self.meshes.iter().flat_map(|&mesh| {
            join(
                cut_mesh(near(mesh, plane, self.tolerance), plane),
                f64::INFINITY,
                self.tolerance / 100.0,
            )
        });
        self.faces.iter().flat_map(|face| face.cut(plane)).chain(on_meshes).collect()
    }

    /// The cut, joined up, with stretches that run within `width` of each other taken once.
    fn chains(&self, plane: Plane, width: f64) -> Vec<Trace> {
        let pieces =
            self.pieces(plane).iter().flat_map(|piece| cut_at_hairpins(piece, width)).collect();
        let mut chains = join(without_overlaps(pieces, width), self.tolerance, self.gap());
        chains.retain(|chain| chain.length() > 4.0 * self.tolerance);
        chains
    }

    /// The section in a plane that holds an edge or a flat, or only touches the hull. Cuts just
    /// above and just below it are both clean; the longer is taken, with what only the other shows.
    fn beside(&self, plane: Plane, clearance: f64, width: f64) -> Vec<Trace> {
        let spread = self.spread(clearance);
        let [above, below] = [clearance, -clearance].map(|by| self.chains(plane.raised(by), width));
        let length = |traces: &[Trace]| traces.iter().map(Trace::length).sum::<f64>();
        let (mut main, other) =
            if length(&above) >= length(&below) { (above, below) } else { (below, above) };
        let mut covered = Covered::default();
        main.iter().for_each(|trace| covered.add(&trace.arcs));
        let extra = other.into_iter().flat_map(|trace| covered.uncovered(trace, spread));
        main.extend(extra.filter(|trace| trace.length() > 30.0 * spread));
        main
    }
}

/// The triangles that may come within `distance` of a plane, in their own order.
fn near((mesh, tree): (&Mesh, &BoxTree), plane: Plane, distance: f64) -> Vec<[DVec3; 3]> {
    let mut found = Vec::new();
    let reaches = |_, bounds: &Bounds| plane.comes_within(*bounds, distance);
    tree.search(reaches, |triangle| {
        found.push(triangle);
        false
    });
    found.sort_unstable();
    found.into_iter().map(|triangle| mesh.triangle(triangle)).collect()
}

/// If edges of the triangles lie within `slack` of the plane, how far they stray at most.
fn edges_in(triangles: Vec<[DVec3; 3]>, plane: Plane, slack: f64) -> Option<f64> {
    let stray = |corners: [DVec3; 3]| {
        let [a, b, c] = corners.map(|corner| plane.height_of(corner).abs());
        let middle = a.min(b).max(a.max(b).min(c));
        (middle <= slack).then_some(middle)
    };
    triangles.into_iter().filter_map(stray).reduce(f64::max)
}

/// One piece for each triangle that the plane cuts.
fn cut_mesh(triangles: Vec<[DVec3; 3]>, plane: Plane) -> Vec<Trace> {
    let cut = |corners: [DVec3; 3]| {
        let [start, end] = cut_triangle(corners, corners.map(|corner| plane.height_of(corner)))?;
        (start != end).then(|| Trace { arcs: vec![Arc::straight(start, end)] })
    };
    triangles.into_iter().filter_map(cut).collect()
}
