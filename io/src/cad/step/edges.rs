//! Loops of edges between vertices.

use std::collections::HashMap;

use glam::DVec3;
use hullform_kernel::nurbs::{Curve, Surface};

use super::curves::Path;
use super::node::{Node, Outcome};
use super::placement::Units;
use super::syntax::Value;
use crate::cad::join::{directed, size_of};
use crate::cad::trim::{Boundary, Prefer};

/// A curve in parameters whose ends miss its edge's by more than this part of the edge's size is
/// not in step with it.
const IN_STEP: f64 = 1e-3;
/// The file's uncertainty may widen that up to this part, for a short edge between loose faces.
const MOST_UNCERTAIN: f64 = 0.1;

/// The spline that a face lies on, and its number in the file.
type Spline<'a> = Option<(u64, &'a Surface)>;

/// An edge as a loop passes along it.
struct OrientedEdge {
    edge: u64,
    space: Curve,
    /// Its curve in the spline's parameters if the file has one, or both if it is a seam.
    traces: Vec<Curve>,
}

impl Node<'_> {
    /// The curves of a loop, and those in the parameters of a spline if the file has them all.
    pub(super) fn boundary(self, spline: Spline<'_>, units: Units) -> Outcome<Boundary> {
        match self.kind {
            "VERTEX_LOOP" => Ok(Boundary::default()),
            "POLY_LOOP" => {
                let mut corners = self.each(1, Self::point)?;
                corners.extend(corners.first().copied());
                Ok(Boundary::in_space(vec![self.check(Curve::polyline(corners))?]))
            }
            _ => self.edge_loop(spline, units),
        }
    }

    fn edge_loop(self, spline: Spline<'_>, units: Units) -> Outcome<Boundary> {
        let (uses, mut oriented_edges, mut prefers) =
            (self.children(1)?, Vec::new(), Prefer::Parameters);
        if uses.is_empty() {
            return Err(self.invalid("it has no edges"));
        }
        for used in &uses {
            let edge = used.child(3)?;
            let (curve, traces) = edge.edge(spline, uses.len() == 1, units)?;
            let turned =
                |curve: Curve| directed(vec![curve], used.flag(4) == edge.flag(4)).remove(0);
            let traces = traces.into_iter().map(turned).collect();
            oriented_edges.push(OrientedEdge { edge: edge.id, space: turned(curve), traces });
            if spline.is_some() && matches!(edge.child(3)?.value(3), Value::Word("CURVE_3D")) {
                prefers = Prefer::Space;
            }
        }
        let parameters = in_parameters(&oriented_edges).unwrap_or_default();
        let space = oriented_edges.into_iter().map(|oriented_edge| oriented_edge.space).collect();
        Ok(Boundary { parameters, space, prefers })
    }

    /// An edge in the direction of its curve: in space, and perhaps in a spline's parameters.
    fn edge(
        self,
        spline: Spline<'_>,
        is_alone: bool,
        units: Units,
    ) -> Outcome<(Curve, Vec<Curve>)> {
        let geometry = self.child(3)?;
        let path = geometry.path(units)?;
        let [start, end] = if self.flag(4) { [1, 2] } else { [2, 1] };
        let (start, end) = (self.point(start)?, self.point(end)?);
        let round = (is_alone || start == end).then(|| path.round_from(start)).flatten();
        if round.is_none() && is_alone && start == end && matches!(path, Path::Bounded(_)) {
            return Err(self.invalid("it ends where it starts, but its curve does not close"));
        }
        let (from, to) = round.unwrap_or_else(|| path.range(start, end));
        let curve = self.check(path.part(from, to, units.uncertainty))?;
        let Some((id, surface)) = spline else { return Ok((curve, Vec::new())) };
        let size = size_of([&curve]);
        let reach = units.uncertainty.min(MOST_UNCERTAIN * size).max(IN_STEP * size);
        let is_near =
            |at: DVec3, point: DVec3| surface.point(at.truncate()).distance(point) <= reach;
        let in_step = |trace: &Self| {
            let path = trace.child(2).and_then(|holder| holder.list(1)?.child(0)?.path(units));
            path.ok()?.part(from, to, 0.0).ok().filter(|found| {
                is_near(found.start(), curve.start()) && is_near(found.end(), curve.end())
            })
        };
        let traces: Option<Vec<Curve>> = geometry.traces_on(id).iter().map(in_step).collect();
        Ok((curve, traces.unwrap_or_default()))
    }

    /// The curves in a surface's parameters that go with this one.
    fn traces_on(self, surface: u64) -> Vec<Self> {
        let is_paired = self.kind == "SEAM_CURVE" || self.part("SURFACE_CURVE").is_some();
        let mut traces = if is_paired { self.children(2).unwrap_or_default() } else { Vec::new() };
        traces.retain(|trace| {
            trace.kind == "PCURVE" && trace.child(1).is_ok_and(|on| on.id == surface)
        });
        traces
    }
}

/// One curve in parameters for each edge. A seam is first passed on the side where the edge before
/// it ends, and then on the other.
fn in_parameters(oriented_edges: &[OrientedEdge]) -> Option<Vec<Curve>> {
    let first = oriented_edges.iter().position(|oriented_edge| oriented_edge.traces.len() == 1)?;
    let (mut curves, mut taken): (Vec<Curve>, _) = (Vec::new(), HashMap::new());
    for OrientedEdge { edge, traces, .. } in
        oriented_edges[first..].iter().chain(&oriented_edges[..first])
    {
        let side = match (&traces[..], taken.get(edge)) {
            ([_], _) => 0,
            ([_, _], Some(other)) => 1 - other,
            ([one, other], None) => {
                let reached = curves.last()?.end();
                usize::from(other.start().distance(reached) < one.start().distance(reached))
            }
            _ => return None,
        };
        taken.insert(*edge, side);
        curves.push(traces[side].clone());
    }
    curves.rotate_right(first);
    Some(curves)
}
