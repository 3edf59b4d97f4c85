//! Faces and curves in truck's types.

use std::fmt::{self, Formatter};

use glam::{DAffine3, DVec3};
use hullform_kernel::Notes;
use hullform_kernel::nurbs::{Curve, Direction, Edge, Face, Knots, Surface};
use truck_modeling::{
    BSplineCurve, BSplineSurface, KnotVec, NurbsCurve, NurbsSurface, Point2, Point3, Vector3,
    Vector4,
};
use truck_stepio::out::{DisplayByStep, StepCurve, StepDisplay, StepLength};
use truck_topology::compress::{
    CompressedEdge, CompressedEdgeIndex, CompressedFace, CompressedShell,
};

use super::knots;
use super::product::{PARAMETER_SPACE, listed};
use crate::Error;
use crate::cad::fit::Fit;
use crate::cad::join::size_of;
use crate::cad::units::Scale;
use crate::cad::{failure, trim};

pub(super) type Shell = CompressedShell<Point3, Side, truck_modeling::Surface>;

/// An edge's curve in space together with that in its surface's parameters, which truck alone
/// would leave every reader to find again by projection.
pub(super) struct Side {
    space: truck_modeling::Curve,
    /// One, or two for a seam, which is on both sides of its face.
    parameters: Vec<Box<dyn Written>>,
    /// The number of the surface in the file.
    surface: usize,
}

trait Written: DisplayByStep + StepLength {}
impl<T: DisplayByStep + StepLength> Written for T {}

impl StepCurve for Side {}

impl StepLength for Side {
    fn step_length(&self) -> usize {
        let traces = self.parameters.iter().map(|curve| 2 + curve.as_ref().step_length());
        1 + self.space.step_length() + traces.sum::<usize>()
    }
}

impl DisplayByStep for Side {
    fn fmt(&self, own: usize, out: &mut Formatter<'_>) -> fmt::Result {
        let (space, surface) = (own + 1, self.surface);
        let (mut trace, mut traces) = (space + self.space.step_length(), Vec::new());
        write!(out, "{}", StepDisplay::new(&self.space, space))?;
        for curve in &self.parameters {
            let (holder, first) = (trace + 1, trace + 2);
            writeln!(out, "#{trace} = PCURVE('', #{surface}, #{holder});")?;
            writeln!(
                out,
                "#{holder} = DEFINITIONAL_REPRESENTATION('', (#{first}), #{PARAMETER_SPACE});"
            )?;
            curve.as_ref().fmt(first, out)?;
            traces.push(trace);
            trace = first + curve.as_ref().step_length();
        }
        let kind = if traces.len() == 2 { "SEAM_CURVE" } else { "SURFACE_CURVE" };
        writeln!(out, "#{own} = {kind}('', #{space}, {}, .CURVE_3D.);", listed(traces))
    }
}

/// A power of two that parts the knots by more than the 1e-6 within which truck merges them.
fn stretch(knots: &Knots) -> f64 {
    let breaks = knots.breaks();
    let gaps = breaks.windows(2).map(|span| span[1] - span[0]);
    (4e-6 / gaps.fold(f64::INFINITY, f64::min)).log2().ceil().max(0.0).exp2()
}

fn stretched(knots: &Knots, factor: f64) -> KnotVec {
    KnotVec::from(knots.values().iter().map(|knot| knot * factor).collect::<Vec<_>>())
}

pub(super) fn point(point: DVec3, scale: Scale) -> Point3 {
    scale.point(point).to_array().into()
}

fn weighted(points: &[Point3], weights: &[f64]) -> Vec<Vector4> {
    points.iter().zip(weights).map(|(point, &weight)| point.to_homogeneous() * weight).collect()
}

/// The curve must be clamped. `factor` stretches its knots.
fn space_curve(curve: &Curve, scale: Scale, factor: f64) -> truck_modeling::Curve {
    let knots = stretched(curve.knots(), factor);
    let points: Vec<Point3> = curve.points().iter().map(|&at| point(at, scale)).collect();
    match curve.weights() {
        None => BSplineCurve::new_unchecked(knots, points).into(),
        Some(weights) => {
            NurbsCurve::new(BSplineCurve::new_unchecked(knots, weighted(&points, weights))).into()
        }
    }
}

pub(super) fn free_curve(
    curve: &Curve,
    scale: Scale,
    notes: &mut Notes,
) -> Result<truck_modeling::Curve, Error> {
    let curve = knots::curve(curve, notes)?;
    Ok(space_curve(&curve, scale, stretch(curve.knots())))
}

fn flat_curve(curve: &Curve, factor: f64) -> Box<dyn Written> {
    let (knots, points) = (stretched(curve.knots(), factor), curve.points().iter());
    let Some(weights) = curve.weights() else {
        return Box::new(BSplineCurve::new_unchecked(
            knots,
            points.map(|at| Point2::new(at.x, at.y)).collect(),
        ));
    };
    let points = points.zip(weights).map(|(at, &weight)| Vector3::new(at.x, at.y, 1.0) * weight);
    Box::new(NurbsCurve::new(BSplineCurve::new_unchecked(knots, points.collect())))
}

fn surface(surface: &Surface, scale: Scale, factors: DVec3) -> truck_modeling::Surface {
    fn rows<T: Clone>(all: &[T], columns: usize) -> Vec<Vec<T>> {
        all.chunks(columns).map(<[T]>::to_vec).collect()
    }
    let (u, v) = (surface.knots(Direction::U), surface.knots(Direction::V));
    let knots = (stretched(u, factors.x), stretched(v, factors.y));
    let points: Vec<Point3> = surface.points().iter().map(|&at| point(at, scale)).collect();
    match surface.weights() {
        None => BSplineSurface::new_unchecked(knots, rows(&points, v.point_count())).into(),
        Some(weights) => {
            let points = rows(&weighted(&points, weights), v.point_count());
            NurbsSurface::new(BSplineSurface::new_unchecked(knots, points)).into()
        }
    }
}

/// Each boundary as its curves in space and in parameters, with the face on their left. A side
/// that is collapsed to a point is no edge in STEP.
fn loops(face: &Face, fit: &mut Fit, notes: &mut Notes) -> Result<Vec<Vec<[Curve; 2]>>, Error> {
    let (mut loops, tolerance) = (Vec::new(), fit.tolerance);
    for (index, edges) in face.boundaries().iter().enumerate() {
        let edges = trim::closed(face.surface(), edges).map_err(failure::unwritable)?;
        let mut side = |edge: &Edge| {
            let parameters = knots::curve(&edge.parameters, notes)?;
            let (start, end) = parameters.domain();
            let space = edge
                .in_space(face.surface(), tolerance)
                .and_then(|c| c.clamped()?.with_domain(start, end));
            let space = knots::curve(&space.map_err(failure::unwritable)?, notes)?;
            fit.measure_edge(face.surface(), &parameters, &space);
            Ok([space, parameters])
        };
        let mut sides = edges.iter().map(&mut side).collect::<Result<Vec<_>, Error>>()?;
        sides.retain(|[space, _]| size_of([space]) > 0.1 * tolerance.metres());
        fit.measure_joints(face.surface(), &sides);
        if (trim::signed_area(&edges) > 0.0) != (index == 0) {
            sides = sides.iter().rev().map(|both| both.each_ref().map(Curve::reversed)).collect();
        }
        loops.extend((!sides.is_empty()).then_some(sides));
    }
    Ok(loops)
}

/// The vertices and edges of one face, each once however often its boundaries pass them.
struct Wires {
    vertices: Vec<DVec3>,
    /// Each edge's curve in space, and its curves in parameters.
    edges: Vec<CompressedEdge<(Curve, Vec<Curve>)>>,
    /// The edges that leave each vertex.
    leaving: Vec<Vec<usize>>,
    reach: f64,
}

impl Wires {
    fn vertex(&mut self, point: DVec3) -> usize {
        let known = self.vertices.iter().position(|vertex| vertex.distance(point) <= self.reach);
        known.unwrap_or_else(|| {
            self.vertices.push(point);
            self.leaving.push(Vec::new());
            self.vertices.len() - 1
        })
    }

    fn boundary(&mut self, sides: Vec<[Curve; 2]>) -> Vec<CompressedEdgeIndex> {
        let starts: Vec<usize> =
            sides.iter().map(|[space, _]| self.vertex(space.start())).collect();
        let ends = starts.iter().zip(starts.iter().cycle().skip(1));
        sides.into_iter().zip(ends).map(|(side, (&from, &to))| self.edge(side, from, to)).collect()
    }

    fn edge(
        &mut self,
        [space, parameters]: [Curve; 2],
        from: usize,
        to: usize,
    ) -> CompressedEdgeIndex {
        let backward = space.reversed();
        let is_seam = |&index: &usize| {
            let CompressedEdge { vertices, curve: (other, traces) } = &self.edges[index];
            let mut steps = trim::samples(other, 3).zip(trim::samples(&backward, 3));
            (vertices.1, traces.len()) == (from, 1)
                && steps.all(|(s, t)| other.point(s).distance(backward.point(t)) <= self.reach)
        };
        if let Some(index) = self.leaving[to].iter().copied().find(is_seam) {
            let (other, traces) = &mut self.edges[index].curve;
            let (start, end) = other.domain();
            traces.extend(parameters.reversed().with_domain(start, end));
            return (index, false).into();
        }
        self.leaving[from].push(self.edges.len());
        self.edges.push(CompressedEdge { vertices: (from, to), curve: (space, vec![parameters]) });
        (self.edges.len() - 1, true).into()
    }
}

/// A shell of one face, and how many instances truck will write for it from the number `first`:
/// its model, the shell, the face, the loops, the edges, their vertices, and then the geometry.
pub(super) fn shell(
    face: &Face,
    first: usize,
    scale: Scale,
    fit: &mut Fit,
    notes: &mut Notes,
) -> Result<Option<(Shell, usize)>, Error> {
    let (vertices, edges, leaving) = Default::default();
    let mut wires = Wires { vertices, edges, leaving, reach: 0.1 * fit.tolerance.metres() };
    let boundaries: Vec<_> =
        loops(face, fit, notes)?.into_iter().map(|sides| wires.boundary(sides)).collect();
    if boundaries.is_empty() {
        return Ok(None);
    }
    let in_loops: usize = boundaries.iter().map(|edges| 2 + edges.len()).sum();
    let topology = 3 + in_loops + wires.edges.len() + wires.vertices.len();
    let clamped = knots::surface(face.surface(), notes)?;
    let [u, v] = [Direction::U, Direction::V].map(|direction| stretch(clamped.knots(direction)));
    let factors = DVec3::new(u, v, 1.0);
    let edge = |CompressedEdge { vertices, curve: (space, traces) }: CompressedEdge<(
        Curve,
        Vec<Curve>,
    )>| {
        let factor =
            traces.iter().chain([&space]).map(|curve| stretch(curve.knots())).fold(1.0, f64::max);
        let flat =
            |trace: &Curve| flat_curve(&trace.transformed(DAffine3::from_scale(factors)), factor);
        let (space, parameters) =
            (space_curve(&space, scale, factor), traces.iter().map(flat).collect());
        CompressedEdge { vertices, curve: Side { space, parameters, surface: first + topology } }
    };
    for CompressedEdge { vertices: (from, to), curve: (space, _) } in &wires.edges {
        fit.measure(wires.vertices[*from].distance(space.start()));
        fit.measure(wires.vertices[*to].distance(space.end()));
    }
    let edges: Vec<_> = wires.edges.into_iter().map(edge).collect();
    let vertices: Vec<_> = wires.vertices.into_iter().map(|vertex| point(vertex, scale)).collect();
    let surface = surface(&clamped, scale, factors);
    let curves: usize = edges.iter().map(|edge| edge.curve.step_length()).sum();
    let length = topology + surface.step_length() + curves + vertices.len();
    let faces = vec![CompressedFace { boundaries, orientation: true, surface }];
    Ok(Some((Shell { vertices, edges, faces }, length)))
}
