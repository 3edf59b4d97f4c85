//! Faces from a surface and its boundaries, however a file gives them.
//!
//! A boundary in the surface's parameters is used as it is. One that is known only in space is
//! projected, and on a closed surface the seam is then moved out of the face's way.

mod analytic;
mod chain;
mod project;
mod region;
mod seam;

use glam::{DAffine3, DVec2};
use hullform_kernel::Notes;
use hullform_kernel::nurbs::{Curve, Edge, Face, NurbsError, Surface};

pub(super) use analytic::{Analytic, frame};
pub(super) use project::fit_in_parameters;
pub(super) use region::{as_rectangle, closed, rectangle, signed_area};

use super::join::size_of;

/// What a face lies on.
pub(super) enum Carrier {
    Spline(Surface),
    /// A surface that takes its extent from the boundaries, which must be given in space.
    Analytic(Analytic, DAffine3),
}

/// One closed boundary. Either list may be empty.
#[derive(Default)]
pub(super) struct Boundary {
    pub(super) parameters: Vec<Curve>,
    pub(super) space: Vec<Curve>,
}

/// What a file says about which side of its boundaries a face is on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inside {
    /// The largest boundary encloses it.
    Largest,
    /// It is to the left of each, seen from the side of the surface's normal.
    Left,
    /// It reaches the surface's own edge, and every boundary is a hole.
    AllButHoles,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum TrimError {
    #[error(transparent)]
    Nurbs(#[from] NurbsError),
    #[error("it lies on an endless surface and has no boundary in space")]
    Unbounded,
    #[error("its boundary lies {0:.3e} from its surface")]
    OffSurface(f64),
    #[error("its boundaries wind round a closed surface without enclosing a part of it")]
    Winding,
}

pub(super) fn face(
    carrier: Carrier,
    mut boundaries: Vec<Boundary>,
    inside: Inside,
    notes: &mut Notes,
) -> Result<Face, TrimError> {
    boundaries.retain(|boundary| !(boundary.parameters.is_empty() && boundary.space.is_empty()));
    let in_space = |boundaries: Vec<Boundary>| -> Vec<Vec<Curve>> {
        boundaries.into_iter().map(|boundary| chain::in_order(boundary.space)).collect()
    };
    let (surface, loops, inside) = match carrier {
        Carrier::Spline(surface) if !needs_projecting(&surface, &boundaries) => {
            let loops = boundaries.into_iter().map(|boundary| edges(&surface, boundary));
            let loops = loops.collect::<Result<_, _>>()?;
            (surface, loops, inside)
        }
        Carrier::Spline(surface) => seam::lay_out(surface, in_space(boundaries), inside)?,
        Carrier::Analytic(Analytic::Plane, frame) => {
            let (surface, loops) = analytic::flat(frame, in_space(boundaries))?;
            (surface, loops, Inside::Largest)
        }
        Carrier::Analytic(shape, frame) => {
            let loops = in_space(boundaries);
            seam::lay_out(shape.turned(frame, &loops)?, loops, inside)?
        }
    };
    loops.iter().for_each(|edges| note_gaps(&surface, edges, notes));
    assemble(surface, loops, inside)
}

/// Whether the boundaries are all there in space, and wanting in the surface's parameters.
fn needs_projecting(surface: &Surface, boundaries: &[Boundary]) -> bool {
    let (low, high) = surface.domain();
    let margin = (high - low) * 1e-2;
    let strays = |curve: &Curve| {
        samples(curve, 2)
            .map(|t| curve.point(t).truncate())
            .any(|at: DVec2| at.cmplt(low - margin).any() || at.cmpgt(high + margin).any())
    };
    boundaries.iter().all(|boundary| !boundary.space.is_empty())
        && boundaries.iter().any(|b| b.parameters.is_empty() || b.parameters.iter().any(strays))
}

/// The ends of `steps` equal steps through the curve's domain.
pub(super) fn samples(curve: &Curve, steps: usize) -> impl Iterator<Item = f64> + use<> {
    let (start, end) = curve.domain();
    (0..=steps).map(move |step| start + (end - start) * step as f64 / steps as f64)
}

/// Each curve in parameters, with the curve in space that has the same ends, if there is one.
fn edges(surface: &Surface, boundary: Boundary) -> Result<Vec<Edge>, TrimError> {
    if boundary.parameters.is_empty() {
        return project::Projector::new(surface).boundary(chain::in_order(boundary.space));
    }
    let reach = 1e-3 * size_of(&boundary.space);
    let mut space = boundary.space.into_iter().peekable();
    let pair = |parameters: Curve| {
        let mut edge = Edge::new(parameters);
        let lifted = |t: f64| surface.point(edge.parameters.point(t).truncate());
        let path: Vec<_> = samples(&edge.parameters, 4).map(lifted).collect();
        let misfit = |curve: &Curve, is_reversed: bool| {
            let mut points: Vec<_> = samples(curve, 4).map(|t| curve.point(t)).collect();
            if is_reversed {
                points.reverse();
            }
            let gaps: Vec<f64> = points.iter().zip(&path).map(|(a, b)| a.distance(*b)).collect();
            if gaps[0].max(gaps[4]) <= reach { gaps.iter().sum() } else { f64::INFINITY }
        };
        let [forward, backward] = [false, true].map(|is_reversed| {
            space.peek().map_or(f64::INFINITY, |curve| misfit(curve, is_reversed))
        });
        edge.space = space
            .next_if(|_| forward.min(backward).is_finite())
            .map(|curve| if backward < 0.5 * forward - reach { curve.reversed() } else { curve });
        edge
    };
    Ok(chain::in_order(boundary.parameters).into_iter().map(pair).collect())
}

fn note_gaps(surface: &Surface, edges: &[Edge], notes: &mut Notes) {
    let lift = |edge: &Edge, t: f64| surface.point(edge.parameters.point(t).truncate());
    let points = edges.iter().flat_map(|e| samples(&e.parameters, 2).map(move |t| lift(e, t)));
    let size = hullform_kernel::Bounds::of(points).map_or(0.0, |bounds| bounds.size());
    let is_apart = |(a, b): (&Edge, &Edge)| {
        lift(a, a.parameters.domain().1).distance(lift(b, b.parameters.domain().0)) > 1e-2 * size
    };
    if edges.iter().zip(edges.iter().cycle().skip(1)).any(is_apart) {
        notes.repaired("a trim boundary does not close, so its gap was bridged");
    }
}

fn assemble(
    surface: Surface,
    mut loops: Vec<Vec<Edge>>,
    inside: Inside,
) -> Result<Face, TrimError> {
    loops.retain(|edges| !edges.is_empty());
    let areas: Vec<f64> = loops.iter().map(|edges| signed_area(edges).abs()).collect();
    let largest = (0..loops.len()).rev().max_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    let outer = largest.filter(|_| inside != Inside::AllButHoles).map(|index| loops.remove(index));
    // A boundary that only follows the surface's own edge trims nothing.
    let outer = outer.filter(|edges| as_rectangle(&surface, edges) != Some(surface.domain()));
    Ok(Face::new(surface, outer, loops)?)
}
