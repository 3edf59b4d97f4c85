//! How far inside a station's outline the inner face of the plating lies.
//!
//! Where the skin slopes fore and aft, a station cuts the plating on the slant and finds it thicker.

use glam::{DVec2, DVec3};

use super::Hull;
use crate::Bounds;
use crate::mesh::distance_to_triangle;
use crate::nurbs::{Surface, SurfaceProjector};

/// Skin whose normal has a greater x than this, within 2.6 degrees of the axis, lies in the station
/// and is no edge of it.
const IN_PLANE: f64 = 0.999;
/// The normal at a side's end is taken this share of the way to its middle, so that a knuckle does
/// not lend it the next side's.
const OFF_THE_END: f64 = 0.02;
/// The cosine of 8 degrees. Skin that turns by more within the plating's thickness has a corner
/// there, and the correction for curvature does not hold.
const GENTLY_CURVED: f64 = 0.99;
/// The most by which curvature may multiply or divide an inset; one step cannot be trusted further.
const MOST_CORRECTION: f64 = 2.0;

/// The plating at one point of a station.
#[derive(Clone, Copy)]
pub(crate) struct Inset {
    /// The x of the outward normal.
    pub(crate) bevel_sine: f64,
    /// From the skin to the inside of the plating, within the station.
    pub(crate) distance: f64,
}

impl Inset {
    /// Under skin that is square to the station.
    pub(crate) fn square(thickness: f64) -> Self {
        Self { bevel_sine: 0.0, distance: thickness }
    }

    /// Under flat skin with this outward normal.
    fn flat(normal: DVec3, thickness: f64) -> Self {
        let bevel_sine = normal.x.clamp(-IN_PLANE, IN_PLANE);
        Self { bevel_sine, distance: thickness / (1.0 - bevel_sine * bevel_sine).sqrt() }
    }
}

/// Finds the skin under a section.
pub(crate) struct SkinProbe<'a> {
    faces: Vec<(Bounds, &'a Surface, SurfaceProjector<'a>)>,
    hull: &'a Hull,
    reach: f64,
}

impl<'a> SkinProbe<'a> {
    /// For sections that lie within `reach` of the hull.
    pub(crate) fn new(hull: &'a Hull, reach: f64) -> Self {
        let faces = hull.model().faces.iter().map(|face| {
            let surface = face.shape.surface();
            (face.shape.bounds().grown(reach), surface, SurfaceProjector::new(surface))
        });
        Self { faces: faces.collect(), hull, reach }
    }

    /// The insets at both ends of each side of the station at `x`, under plating `thickness` thick.
    /// Points are (y, z), and the hull is on each side's left. Skin that is not found counts as square.
    pub(crate) fn insets(
        &self,
        x: f64,
        sides: impl Iterator<Item = [DVec2; 2]>,
        thickness: f64,
    ) -> Vec<[Inset; 2]> {
        let crosses = |corners: &[DVec3; 3]| {
            Bounds::of(*corners)
                .is_some_and(|at| (at.min.x - self.reach..at.max.x + self.reach).contains(&x))
        };
        let meshes = self.hull.model().meshes.iter();
        let facets: Vec<_> = meshes.flat_map(|mesh| mesh.shape.corners()).filter(crosses).collect();
        let insets = |side: [DVec2; 2]| {
            let ends = side.map(|end| DVec3::new(x, end.x, end.y));
            let found =
                self.on_face(ends, thickness).or_else(|| on_facet(&facets, ends, thickness));
            found.unwrap_or([Inset::square(thickness); 2])
        };
        sides.map(insets).collect()
    }

    fn on_face(&self, ends @ [from, to]: [DVec3; 2], thickness: f64) -> Option<[Inset; 2]> {
        let middle = from.midpoint(to);
        let near = self
            .faces
            .iter()
            .filter(|(bounds, ..)| bounds.overlaps(Bounds { min: middle, max: middle }));
        let feet = near.filter_map(|(_, surface, projector)| {
            let (at, foot) = projector.nearest(middle);
            let (normal, distance) = (surface.normal(at), foot.distance(middle));
            let misfit = distance + normal.dot(to - from).abs();
            (distance <= self.reach && normal.x.abs() < IN_PLANE)
                .then_some((misfit, surface, projector, at))
        });
        let (_, surface, projector, at) = feet.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let outward = outward(ends);
        let facing = |at: DVec2| surface.normal(at) * surface.normal(at).dot(outward).signum();
        Some(ends.map(|end| {
            let (at, foot) = projector.nearest_from(end.lerp(middle, OFF_THE_END), at);
            let (normal, mut inset) = (facing(at), Inset::flat(facing(at), thickness));
            // The inside of the plating here lies under skin a little forward or aft, which has curved.
            let inner = foot - normal.with_x(0.0).normalize_or_zero() * inset.distance;
            let (at, foot) = projector.nearest_from(inner, at);
            if thickness > 0.0 && facing(at).dot(normal) > GENTLY_CURVED {
                let correction = thickness / (foot - inner).dot(facing(at));
                inset.distance *= correction.clamp(MOST_CORRECTION.recip(), MOST_CORRECTION);
            }
            inset
        }))
    }
}

fn outward([from, to]: [DVec3; 2]) -> DVec3 {
    (to - from).cross(DVec3::X).normalize_or_zero()
}

fn on_facet(
    facets: &[[DVec3; 3]],
    ends @ [from, to]: [DVec3; 2],
    thickness: f64,
) -> Option<[Inset; 2]> {
    let middle = from.midpoint(to);
    let misfits = facets.iter().filter_map(|&[a, b, c]| {
        let normal =
            (b - a).cross(c - a).try_normalize().filter(|normal| normal.x.abs() < IN_PLANE)?;
        Some((distance_to_triangle(middle, [a, b, c]), normal))
    });
    let (_, normal) = misfits.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some([Inset::flat(normal * normal.dot(outward(ends)).signum(), thickness); 2])
}

#[cfg(test)]
mod tests {
    use glam::{dvec2, dvec3};

    use super::*;
    use crate::mesh::Mesh;
    use crate::model::Model;
    use crate::nurbs::{Curve, Face};

    #[test]
    fn a_side_that_slopes_3_in_4_is_cut_a_quarter_thicker_as_a_face_and_as_a_mesh() {
        let corners = [
            dvec3(0.0, 4.0, 0.0),
            dvec3(4.0, 1.0, 0.0),
            dvec3(0.0, 4.0, 2.0),
            dvec3(4.0, 1.0, 2.0),
        ];
        let [low, high] = [0, 2].map(|k| Curve::polyline(corners[k..k + 2].to_vec()).unwrap());
        let mut models = [Model::new(), Model::new()];
        models[0].faces.push(Face::from(Surface::ruled(&low, &high).unwrap()).into());
        models[1]
            .meshes
            .push(Mesh::new(corners.to_vec(), vec![[0, 1, 2], [2, 1, 3]]).unwrap().into());
        for model in models {
            let hull = Hull::new(model, 0.0).unwrap();
            let side = [dvec2(2.5, 0.5), dvec2(2.5, 1.5)];
            for inset in SkinProbe::new(&hull, 1e-3).insets(2.0, [side].into_iter(), 0.04)[0] {
                assert!(
                    (inset.distance - 0.05).abs() < 1e-9 && (inset.bevel_sine - 0.6).abs() < 1e-9
                );
            }
        }
    }
}
