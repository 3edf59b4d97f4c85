//! How the hull is closed at each end: by a flat transom, or by straight edges between its lines.

use glam::{DAffine3, DMat3, DVec3, dvec3};

use super::DevelopError;
use super::lines::Lines;
use super::rails::Rail;
use crate::hull::{Plane, is_transom_wide};
use crate::numerics::root_between;
use crate::nurbs::{Curve, Edge, Face, Knots, Surface};
use crate::{Bounds, Notes};

/// Lines that end within this share of the hull's size of one plane end on a flat transom.
const FLATNESS: f64 = 2e-3;

/// One end of the hull.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ending {
    /// What the faces that close it are called.
    pub(super) name: &'static str,
    /// The plane that cuts the panels, if it is a flat transom. Its normal has a positive x.
    pub(super) plane: Option<Plane>,
}

/// The ends at the least and the greatest x. Rails are shortened or lengthened to meet a transom.
pub(super) fn endings(
    lines: &Lines,
    rails: &mut [Rail],
    notes: &mut Notes,
) -> Result<[Ending; 2], DevelopError> {
    let tips = [0, 1].map(|end| rails.iter().map(|rail| rail.end(end)).collect::<Vec<_>>());
    let breadths =
        tips.each_ref().map(|tips| tips.iter().map(|tip| tip.y.abs()).fold(0.0, f64::max));
    let stated = lines.chines.transom.map(|x| (usize::from(x > lines.bounds.centre().x), x));
    let stern = stated.map_or(usize::from(breadths[1] > breadths[0]), |(end, _)| end);
    let mut ending = |end: usize| {
        let stated = stated.filter(|_| end == stern).map(|(_, x)| Plane::station(x));
        if stated.is_none() && !is_transom_wide(breadths[end], lines.half_breadth()) {
            return Ok(Ending { name: "stem", plane: None });
        }
        let name = if end == stern { "transom" } else { "bow transom" };
        let plane = stated.or_else(|| plane_through(&tips[end], lines));
        let Some(plane) = plane else {
            notes.repaired(format!(
                "the lines do not end in one plane at x = {:.3} m, so straight edges join their ends, and flat facets close the hull there",
                tips[end][tips[end].len() - 1].x
            ));
            return Ok(Ending { name, plane });
        };
        for rail in rails.iter_mut() {
            let before = rail.end(end);
            rail.range[end] = crossing(rail, end, plane, lines.round_off())?;
            let moved = before.distance(rail.end(end));
            if stated.is_none() && moved > 1e-5 * lines.bounds.size() {
                notes.repaired(format!(
                    "the end of `{}` was moved {:.1} mm along it, to lie in a flat {name}",
                    rail.name,
                    moved * 1e3
                ));
            }
        }
        Ok::<_, DevelopError>(Ending { name, plane: Some(plane) })
    };
    Ok([ending(0)?, ending(1)?])
}

/// The athwartships plane, upright or raked, in which the lines end, if there is one.
fn plane_through(tips: &[DVec3], lines: &Lines) -> Option<Plane> {
    let centre = tips.iter().sum::<DVec3>() / tips.len() as f64;
    let moment: DVec3 = tips.iter().map(|&tip| (tip - centre) * (tip.z - centre.z)).sum();
    let is_upright = tips.iter().all(|tip| (tip.x - centre.x).abs() <= lines.round_off());
    let rake = moment.x / moment.z;
    let plane = match is_upright {
        true => Plane::station(tips[tips.len() - 1].x),
        false => Plane::new(centre, dvec3(1.0, 0.0, -rake)).ok().filter(|_| rake.abs() < 2.0)?,
    };
    let is_near = |&tip: &DVec3| plane.height_of(tip).abs() <= FLATNESS * lines.bounds.size();
    tips.iter().all(is_near).then_some(plane)
}

/// The parameter at which a rail passes through the plane of a transom.
fn crossing(rail: &Rail, end: usize, plane: Plane, round_off: f64) -> Result<f64, DevelopError> {
    let height = |t: f64| plane.height_of(rail.curve.point(t));
    let (own, inward) = (rail.range[end], rail.range[1 - end] - rail.range[end]);
    if height(own).abs() <= round_off {
        return Ok(own);
    }
    let is_past = (height(own) < 0.0) == (end == 0);
    let other = own + inward * if is_past { 0.6 } else { -0.15 };
    if (height(own) < 0.0) == (height(other) < 0.0) {
        return Err(DevelopError::MissesTransom(rail.name.clone()));
    }
    let root = root_between(height, (own, height(own)), (other, height(other)), 1e-6 * round_off);
    // A point of the line is a knot, and a knot a hair from the end would make a sliver of a span.
    let given = rail.parameters.iter().find(|&&t| (t - root).abs() <= round_off);
    Ok(given.copied().unwrap_or(root))
}

/// The flat face between the centreplane and `edges`, which lie in one athwartships plane and run
/// up the hull's side. `outward` is 1 if the face's normal is y × (the way up), and -1 if not.
pub(super) fn closing_face(
    edges: &[Curve],
    outward: f64,
    round_off: f64,
) -> Result<Option<Face>, DevelopError> {
    let (Some(first), Some(last)) = (edges.first(), edges.last()) else { return Ok(None) };
    let inboard = |point: DVec3| point.with_y(0.0);
    let (foot, head) = (inboard(first.start()), inboard(last.end()));
    let breadth =
        edges.iter().flat_map(Curve::points).map(|point| point.y.abs()).fold(0.0, f64::max);
    if foot.distance(head).min(breadth) <= 1e3 * round_off {
        return Ok(None);
    }
    let mut rim = edges.to_vec();
    for (from, to) in [(last.end(), head), (head, foot), (foot, first.start())] {
        if from.distance(to) > round_off {
            rim.push(Curve::polyline(vec![from, to])?);
        }
    }
    let (across, up) = (DVec3::Y * outward, (head - foot).normalize());
    let to_space =
        DAffine3::from_mat3_translation(DMat3::from_cols(across, up, across.cross(up)), foot);
    let to_plane = DAffine3::from_scale(dvec3(1.0, 1.0, 0.0)) * to_space.inverse();
    let mut rim: Vec<Edge> = rim
        .into_iter()
        .map(|curve| Edge { parameters: curve.transformed(to_plane), space: Some(curve) })
        .collect();
    let corners = rim.iter().flat_map(|edge| edge.parameters.points().iter().copied());
    let Some(Bounds { min, max }) = Bounds::of(corners) else { return Ok(None) };
    if max.x < -min.x {
        rim.reverse();
        for edge in &mut rim {
            *edge = Edge {
                parameters: edge.parameters.reversed(),
                space: edge.space.as_ref().map(Curve::reversed),
            };
        }
    }
    let net =
        [min, min.with_y(max.y), max.with_y(min.y), max].map(|at| to_space.transform_point3(at));
    let knots = |axis: usize| Knots::clamped(1, &[min[axis], max[axis]]);
    let surface = Surface::new(knots(0)?, knots(1)?, net.to_vec(), None)?;
    Ok(Some(Face::new(surface, Some(rim), Vec::new())?))
}
