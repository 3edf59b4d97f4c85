//! The developed hull beside the hull that has straight sections between the same lines.

use glam::DVec3;

use super::development::model_of;
use super::strip::Strip;
use super::{DevelopError, Development};
use crate::Tolerance;
use crate::hull::{Hull, Plane};
use crate::mesh::Mesh;
use crate::model::Model;
use crate::numerics::min_max;
use crate::nurbs::Curve;

/// The chords that stand for a rail. They leave it by about a millionth of its length.
const CHORDS: usize = 600;

/// A section of a developed hull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DevelopedStation {
    /// The position of its plane.
    pub x: f64,
    /// The length of the section on one side, from the centreline to the sheer.
    pub girth: f64,
    /// The same, along straight lines from chine to chine.
    pub straight_girth: f64,
    /// The half-breadth at each waterline asked for, where there is hull.
    pub half_breadths: Vec<Option<f64>>,
}

/// The closed rim of a panel, with its ends: along the lower rail and back along the upper.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Outline(Vec<DVec3>);

impl Outline {
    pub(super) fn of(strip: &Strip<'_>, edges: &[Option<Curve>; 2]) -> Self {
        // A transom's edge is straight in a hull of straight sections, but a stem keeps its curve.
        let stem = |end: usize| -> Vec<DVec3> {
            let is_stem = strip.trims[end].is_none_or(|trim| trim.is_stem);
            let edge = edges[end].iter().filter(|_| is_stem);
            edge.flat_map(|edge| edge.flatten(Tolerance::for_curves(strip.size))).collect()
        };
        let rail = |rail: usize| {
            (0..=CHORDS).map(move |i| strip.on_rail(rail, i as f64 / CHORDS as f64)[0])
        };
        let rim = rail(0).chain(stem(1)).chain(rail(1).rev()).chain(stem(0).into_iter().rev());
        Self(rim.chain(rail(0).take(1)).collect())
    }

    /// The ends of the straight section at `x`, the lower first.
    fn section(&self, x: f64) -> Option<[DVec3; 2]> {
        let crossing = |is_forward: bool| {
            let crosses = |side: &&[DVec3]| {
                let (from, to) = if is_forward { (side[0], side[1]) } else { (side[1], side[0]) };
                from.x <= x && x < to.x
            };
            let side = self.0.windows(2).find(crosses)?;
            Some(side[0].lerp(side[1], (x - side[0].x) / (side[1].x - side[0].x)))
        };
        Some([crossing(true)?, crossing(false)?])
    }
}

impl Development {
    /// The girths at each of `stations` that cuts the hull, and its half-breadths at `waterlines`.
    pub fn stations(
        &self,
        stations: &[f64],
        waterlines: &[f64],
    ) -> Result<Vec<DevelopedStation>, DevelopError> {
        let skin = Hull::new(model_of(&self.panels()[..self.outlines.len()]), 0.0)?;
        let (bounds, tolerance) =
            (skin.bounds(), Tolerance::for_curves(skin.bounds().size()).scaled(0.3));
        // The straight section at a transom is taken a hair inside it.
        let hair = 1e-6 * bounds.extent().x;
        let inside = |x: f64| x.clamp(bounds.min.x + hair, bounds.max.x - hair);
        let stations: Vec<f64> =
            stations.iter().copied().filter(|&x| (inside(x) - x).abs() <= 2.0 * hair).collect();
        let planes: Vec<Plane> = stations.iter().map(|&x| Plane::station(x)).collect();
        let sections = skin.sections(&planes, tolerance)?;
        let station = |(&x, section): (&f64, &crate::hull::Section)| {
            let lines: Vec<_> =
                section.curves.iter().map(|curve| curve.flatten(tolerance)).collect();
            let chords = self.outlines.iter().filter_map(|outline| outline.section(inside(x)));
            DevelopedStation {
                x,
                girth: section
                    .curves
                    .iter()
                    .map(Curve::length)
                    .fold(0.0, |sum, length| sum + length),
                straight_girth: chords.fold(0.0, |sum, [lower, upper]| sum + lower.distance(upper)),
                half_breadths: waterlines
                    .iter()
                    .map(|&z| half_breadth(&lines, z, tolerance))
                    .collect(),
            }
        };
        Ok(stations.iter().zip(&sections).map(station).collect())
    }

    /// One side of the hull with straight sections, as a fine mesh that is open at its ends.
    pub fn with_straight_sections(&self) -> Result<Model, DevelopError> {
        let mut model = Model::new();
        for outline in &self.outlines {
            let [low, high] = min_max(outline.0.iter().map(|point| point.x));
            let mut places: Vec<f64> =
                outline.0.iter().map(|point| point.x.min(high - 1e-12 * (high - low))).collect();
            places.sort_by(f64::total_cmp);
            places.dedup_by(|a, b| *a - *b < 1e-9 * (high - low));
            let points: Vec<DVec3> =
                places.into_iter().filter_map(|x| outline.section(x)).flatten().collect();
            let quads = (0..(points.len() as u32 / 2).saturating_sub(1)).map(|i| 2 * i);
            let triangles = quads.flat_map(|i| [[i, i + 1, i + 2], [i + 2, i + 1, i + 3]]);
            let facing =
                |[a, b, c]: [u32; 3]| if self.lines.side > 0.0 { [a, b, c] } else { [a, c, b] };
            let mesh = Mesh::new(points, triangles.map(facing).collect());
            model.meshes.push(mesh.map_err(crate::hull::HullError::from)?.into());
        }
        Ok(model)
    }
}

/// The greatest half-breadth at which the lines reach the height `z`.
fn half_breadth(lines: &[Vec<DVec3>], z: f64, tolerance: Tolerance) -> Option<f64> {
    let crossing = |side: &[DVec3]| {
        let (from, to) = (side[0], side[1]);
        let between =
            ((from.z < z) != (to.z < z)).then(|| from.lerp(to, (z - from.z) / (to.z - from.z)));
        let touching =
            [from, to].into_iter().filter(move |point| (point.z - z).abs() <= tolerance.metres());
        touching.chain(between).map(|point| point.y.abs())
    };
    lines.iter().flat_map(|line| line.windows(2)).flat_map(crossing).reduce(f64::max)
}
