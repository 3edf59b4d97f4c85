//! Which to believe of a boundary's two forms, where they differ.

use glam::DVec3;
use hullform_kernel::nurbs::{Curve, CurveProjector, Surface, SurfaceProjector};
use hullform_kernel::{Notes, Tolerance};

use super::{Boundary, samples};
use crate::cad::join::size_of;

/// Forms further apart than this part of the boundary's size are different curves, and not two
/// approximations of one. The chords by which it is judged are good to a fifth of that.
const DIFFERENT: f64 = 0.05;
/// A curve nearer than this part of its size to a surface was meant to lie on it. A file's
/// uncertainty counts for no more, since some state one as large as their small faces.
const ON_SURFACE: f64 = 1e-3;
/// The most points of a boundary in space that are compared.
const PROBES: usize = 16;

/// The form of a boundary that its file says is to be used.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::cad) enum Prefer {
    #[default]
    Parameters,
    Space,
    Neither,
}

/// The boundaries without those of their curves in parameters that must yield to the ones in
/// space, if any must. Where the forms agree, the parameters serve and nothing is projected.
pub(super) fn choose(
    surface: &Surface,
    boundaries: &[Boundary],
    uncertainty: f64,
    notes: &mut Notes,
) -> Option<Vec<Boundary>> {
    let mut chosen: Option<Vec<Boundary>> = None;
    for (index, boundary) in boundaries.iter().enumerate() {
        let yields = match boundary.prefers {
            _ if boundary.parameters.is_empty() || boundary.space.is_empty() => false,
            Prefer::Parameters => false,
            Prefer::Space => !follows(surface, boundary, uncertainty) || differs(surface, boundary),
            Prefer::Neither => differs(surface, boundary) && lies_on(surface, &boundary.space),
        };
        if yields {
            chosen.get_or_insert_with(|| boundaries.to_vec())[index].parameters.clear();
        }
        if yields && boundary.prefers == Prefer::Neither {
            notes.repaired(
                "a boundary differs in space and in its surface's parameters, and the file prefers \
                 neither; the curves in space were used",
            );
        }
    }
    chosen
}

fn lifted(surface: &Surface, curve: &Curve, steps: usize) -> Vec<DVec3> {
    samples(curve, steps).map(|t| surface.point(curve.point(t).truncate())).collect()
}

/// Whether the curves in parameters keep to those in space, as closely as the file promises.
fn follows(surface: &Surface, boundary: &Boundary, uncertainty: f64) -> bool {
    let size = size_of(&boundary.space);
    let reach = uncertainty.min(ON_SURFACE * size).max(Tolerance::for_curves(size).metres());
    let projectors: Vec<_> = boundary.space.iter().map(CurveProjector::new).collect();
    // Both forms run in step, so the search starts where the last one ended.
    let mut last = 0;
    boundary.parameters.iter().flat_map(|curve| lifted(surface, curve, 5)).all(|point| {
        let mut order = (last..projectors.len()).chain(0..last);
        let found = order.find(|&i| projectors[i].nearest(point).1.distance(point) <= reach);
        found.inspect(|&index| last = index).is_some()
    })
}

fn probes(curves: &[Curve]) -> impl Iterator<Item = DVec3> {
    let steps = PROBES.div_ceil(curves.len()).max(2);
    let some = curves.iter().step_by(curves.len().div_ceil(PROBES));
    some.flat_map(move |curve| samples(curve, steps).skip(1).map(|t| curve.point(t)))
}

/// Whether the curves in space go where those in parameters do not.
fn differs(surface: &Surface, boundary: &Boundary) -> bool {
    let steps = |curve: &Curve| (2 * curve.points().len()).max(24);
    let each = boundary.parameters.iter().flat_map(|curve| lifted(surface, curve, steps(curve)));
    let (path, reach): (Vec<DVec3>, _) = (each.collect(), DIFFERENT * size_of(&boundary.space));
    let is_near = |point: DVec3, chord: &[DVec3]| {
        let along = chord[1] - chord[0];
        let share = (point - chord[0]).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
        point.distance(chord[0] + along * share.clamp(0.0, 1.0)) <= reach
    };
    probes(&boundary.space).any(|point| !path.windows(2).any(|chord| is_near(point, chord)))
}

fn lies_on(surface: &Surface, curves: &[Curve]) -> bool {
    let (projector, reach) = (SurfaceProjector::new(surface), ON_SURFACE * size_of(curves));
    probes(curves).all(|point| projector.nearest(point).1.distance(point) <= reach)
}
