//! Scalar and flux integrals over surfaces.

use std::cell::Cell;

use glam::{DVec2, DVec3, dvec2};

use super::rule::check_positive;
use super::{Effort, Integral, QuadratureError, Rule};
use crate::limits;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::numerics::gauss_legendre;
use crate::nurbs::{Curve, Direction, Edge, Face, steps_between_levels};

impl Rule {
    /// The integral of `f(point, unit normal)` over a surface, by area. For the flux of a field,
    /// return the field's dot product with the normal.
    ///
    /// `surface(u, v)` gives the point and its derivatives by u and by v, whose cross product is the
    /// normal. The limits are those of [`Self::on_region`].
    pub fn on_surface(
        self,
        f: impl Fn(DVec3, DVec3) -> f64,
        surface: impl Fn(f64, f64) -> [DVec3; 3],
        limits: [f64; 2],
        inner: impl Fn(f64) -> [f64; 2],
        effort: Effort,
    ) -> Result<Integral, QuadratureError> {
        self.on_region(|u, v| density(&f, surface(u, v)), limits, inner, effort)
    }
}

/// The integral of `f(point, unit normal)` by area over a model's faces and meshes, as they face.
///
/// Gauss's rule is applied on the true surfaces inside their trims, with ever more nodes until two
/// results agree within `tolerance`.
pub fn over_model(
    model: &Model,
    f: impl Fn(DVec3, DVec3) -> f64,
    tolerance: f64,
) -> Result<Integral, QuadratureError> {
    check_positive(tolerance)?;
    let used = Cell::new(0);
    let density = |frame: [DVec3; 3]| {
        used.set(used.get() + 1);
        density(&f, frame)
    };
    let (mut value, mut reached) = (f64::INFINITY, f64::INFINITY);
    for nodes in [2, 3, 5, 8, 12, 18, 27, 40, 60] {
        let gauss = Gauss(gauss_legendre(nodes));
        let faces = model.faces.iter().map(|face| gauss.over_face(&face.shape, &density));
        let finer: f64 = faces
            .chain(model.meshes.iter().map(|mesh| gauss.over_mesh(&mesh.shape, &density)))
            .sum();
        if !finer.is_finite() {
            return Err(QuadratureError::NotFiniteOnSurface);
        }
        (value, reached) = (finer, (finer - value).abs());
        if reached <= tolerance {
            return Integral::new(value, Some(reached), used.get());
        }
        if 2 * used.get() > limits::EVALUATIONS {
            break;
        }
    }
    Err(QuadratureError::NotConverged { tolerance, value, reached })
}

fn density(f: &impl Fn(DVec3, DVec3) -> f64, [point, du, dv]: [DVec3; 3]) -> f64 {
    let normal = du.cross(dv);
    match normal.length() {
        0.0 => 0.0,
        area => f(point, normal / area) * area,
    }
}

struct Gauss(Vec<(f64, f64)>);

impl Gauss {
    fn between(&self, from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
        (to - from)
            * self.0.iter().map(|(at, weight)| weight * f(from + (to - from) * at)).sum::<f64>()
    }

    fn over_mesh(&self, mesh: &Mesh, density: &impl Fn([DVec3; 3]) -> f64) -> f64 {
        let triangle = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|index| mesh.vertices()[index as usize]);
            let at = |u: f64, v: f64| density([a + (b - a) * u + (c - a) * v, b - a, c - a]);
            self.between(0.0, 1.0, |u| self.between(0.0, 1.0 - u, |v| at(u, v)))
        };
        mesh.triangles().iter().map(triangle).sum()
    }

    /// By Green's theorem: the integral along u, integrated by v round each boundary.
    fn over_face(&self, face: &Face, density: &impl Fn([DVec3; 3]) -> f64) -> f64 {
        let surface = face.surface();
        let [us, vs] =
            [Direction::U, Direction::V].map(|direction| surface.knots(direction).breaks());
        let swept = |at: DVec2| -> f64 {
            let along = |u: f64| density(surface.tangents(dvec2(u, at.y)));
            us.windows(2)
                .filter(|span| span[0] < at.x)
                .map(|span| self.between(span[0], span[1].min(at.x), along))
                .sum()
        };
        let round = |curves: &[Curve], f: &dyn Fn(DVec2) -> f64| -> f64 {
            let along = |curve: &Curve| -> f64 {
                let rate = |t: f64| match curve.derivatives(t) {
                    [_, velocity, _] if velocity.y == 0.0 => 0.0,
                    [at, velocity, _] => f(at.truncate()) * velocity.y,
                };
                steps_between_levels(curve, &vs)
                    .windows(2)
                    .map(|span| self.between(span[0], span[1], rate))
                    .sum()
            };
            curves.iter().map(along).sum()
        };
        let inside = |(index, edges): (usize, &Vec<Edge>)| {
            let curves = closed(edges);
            let sense = round(&curves, &|at| at.x).signum();
            round(&curves, &swept) * if index == 0 { sense } else { -sense }
        };
        face.boundaries().iter().enumerate().map(inside).sum()
    }
}

/// A boundary's curves, with a straight line across each gap.
fn closed(edges: &[Edge]) -> Vec<Curve> {
    let pairs = edges.iter().zip(edges.iter().cycle().skip(1));
    let bridges = pairs.map(|(edge, next)| vec![edge.parameters.end(), next.parameters.start()]);
    edges
        .iter()
        .map(|edge| edge.parameters.clone())
        .chain(bridges.flat_map(Curve::polyline))
        .collect()
}
