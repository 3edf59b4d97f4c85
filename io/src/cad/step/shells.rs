//! Joined faces as shells of faces, loops, edges and vertices.

use glam::{DAffine3, DVec3};
use hullform_kernel::Notes;
use hullform_kernel::model::Label;
use hullform_kernel::nurbs::{Curve, Direction};

use super::product::{Data, Item, Kind, PARAMETER_SPACE, listed};
use super::{splines, strings};
use crate::Error;
use crate::cad::topology::{Body, JoinedFace, SharedEdge};
use crate::cad::units::Scale;
use crate::cad::{failure, knots};

/// An edge as it lies in the parameters of a surface, running the edge's own way.
struct Trace {
    /// The number of the surface in the file.
    surface: usize,
    curve: Curve,
}

fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// Writes a body, and gives the items that take a layer and a colour: itself, and any face that
/// does not have the same as all the others.
pub(super) fn add(
    data: &mut Data,
    body: &Body<'_>,
    scale: Scale,
    notes: &mut Notes,
) -> Result<Vec<Item>, Error> {
    let mut traces: Vec<Vec<Trace>> = body.edges.iter().map(|_| Vec::new()).collect();
    let mut surfaces = Vec::new();
    for face in body.faces() {
        surfaces.push(add_surface(data, face, &mut traces, scale, notes)?);
    }
    let vertex = |point: DVec3| {
        let point = data.add_shape(splines::point(point, scale), "");
        data.add(format!("VERTEX_POINT('', #{point})"))
    };
    let vertices: Vec<usize> = body.vertices.iter().map(|own| own.point).map(vertex).collect();
    let mut edges = Vec::new();
    for (edge, traces) in body.edges.iter().zip(traces) {
        let curve = add_curve(data, edge, &traces, scale, notes)?;
        let [from, to] = edge.vertices.map(|vertex| vertices[vertex]);
        edges.push(data.add(format!("EDGE_CURVE('', #{from}, #{to}, #{curve}, .T.)")));
    }

    let name = body.common(|label| &label.name).cloned().unwrap_or_default();
    let style = body.common(|label| (&label.layer, label.colour));
    let (mut items, mut shells, mut surfaces) = (Vec::new(), Vec::new(), surfaces.into_iter());
    for faces in &body.shells {
        // A cavity is written as a solid of its own would be, and is then turned inside out.
        let is_cavity = !shells.is_empty();
        let each = faces.iter().zip(&mut surfaces);
        let numbers: Vec<usize> =
            each.map(|(face, surface)| add_face(data, face, surface, &edges, is_cavity)).collect();
        let own = |(face, &number): (&JoinedFace<'_>, &usize)| Item {
            number,
            kind: Kind::Face,
            label: face.label.clone(),
        };
        items.extend(faces.iter().zip(&numbers).filter(|_| style.is_none()).map(own));
        let kind = if body.is_solid { "CLOSED_SHELL" } else { "OPEN_SHELL" };
        let shell = data.add(format!("{kind}('', {})", listed(numbers)));
        shells.push(if is_cavity {
            data.add(format!("ORIENTED_CLOSED_SHELL('', *, #{shell}, .F.)"))
        } else {
            shell
        });
    }
    let (text, outer) = (strings::encode(&name), shells.remove(0));
    let number = data.add(match (body.is_solid, shells.is_empty()) {
        (false, _) => format!("SHELL_BASED_SURFACE_MODEL({text}, (#{outer}))"),
        (true, true) => format!("MANIFOLD_SOLID_BREP({text}, #{outer})"),
        (true, false) => format!("BREP_WITH_VOIDS({text}, #{outer}, {})", listed(shells)),
    });
    let mut label = Label::new(name, style.map_or("", |(layer, _)| layer));
    label.colour = style.and_then(|(_, colour)| colour);
    items.push(Item {
        number,
        kind: if body.is_solid { Kind::Solid } else { Kind::Surface },
        label,
    });
    Ok(items)
}

/// Writes a face's surface, and adds its trims to the traces of their edges.
fn add_surface(
    data: &mut Data,
    face: &JoinedFace<'_>,
    traces: &mut [Vec<Trace>],
    scale: Scale,
    notes: &mut Notes,
) -> Result<usize, Error> {
    let valid = knots::surface(&face.surface, notes)?;
    let [u, v] =
        [Direction::U, Direction::V].map(|direction| splines::stretch(valid.knots(direction)));
    let factors = DVec3::new(u, v, 1.0);
    let surface = data.add_shape(splines::surface(&valid, scale, factors), "");
    for trim in face.loops.iter().flatten() {
        let Some(edge) = trim.edge else { continue };
        let curve = trim.parameters.transformed(DAffine3::from_scale(factors));
        // Of a seam's two traces, that which runs the edge's way comes first.
        match trim.is_against_edge {
            true => traces[edge].push(Trace { surface, curve: curve.reversed() }),
            false => traces[edge].insert(0, Trace { surface, curve }),
        }
    }
    Ok(surface)
}

/// Writes an edge's curve in space together with its traces, which a reader would otherwise have to
/// find again by projection. All have the same domain. The traces are marked as the master, since
/// they are what trims the faces.
fn add_curve(
    data: &mut Data,
    edge: &SharedEdge,
    traces: &[Trace],
    scale: Scale,
    notes: &mut Notes,
) -> Result<usize, Error> {
    let (start, end) = traces.first().map_or(&edge.curve, |trace| &trace.curve).domain();
    let mut in_step = |curve: &Curve| {
        let curve = knots::curve(curve, notes)?;
        match curve.domain() == (start, end) {
            true => Ok(curve),
            false => {
                knots::curve(&curve.with_domain(start, end).map_err(failure::unwritable)?, notes)
            }
        }
    };
    let space = in_step(&edge.curve)?;
    let flat =
        traces.iter().map(|trace| in_step(&trace.curve)).collect::<Result<Vec<_>, Error>>()?;
    let factor = flat
        .iter()
        .chain([&space])
        .map(|curve| splines::stretch(curve.knots()))
        .fold(1.0, f64::max);
    let space = data.add_shape(splines::space_curve(&space, scale, factor), "");
    let on_surface = |(trace, curve): (&Trace, &Curve)| {
        let curve = splines::add_flat_curve(data, curve, factor);
        let holder =
            data.add(format!("DEFINITIONAL_REPRESENTATION('', (#{curve}), #{PARAMETER_SPACE})"));
        data.add(format!("PCURVE('', #{}, #{holder})", trace.surface))
    };
    let numbers = listed(traces.iter().zip(&flat).map(on_surface));
    let kind = if matches!(traces, [a, b] if a.surface == b.surface) {
        "SEAM_CURVE"
    } else {
        "SURFACE_CURVE"
    };
    Ok(data.add(format!("{kind}('', #{space}, {numbers}, .PCURVE_S1.)")))
}

/// A side that is collapsed to a point is no edge in STEP.
fn add_face(
    data: &mut Data,
    face: &JoinedFace<'_>,
    surface: usize,
    edges: &[usize],
    is_turned: bool,
) -> usize {
    let (sense, mut bounds) = (logical(face.is_reversed == is_turned), Vec::new());
    for trims in &face.loops {
        let uses = trims
            .iter()
            .filter_map(|trim| Some((edges[trim.edge?], logical(!trim.is_against_edge))));
        let uses =
            listed(uses.map(|(edge, sense)| {
                data.add(format!("ORIENTED_EDGE('', *, *, #{edge}, {sense})"))
            }));
        let ring = data.add(format!("EDGE_LOOP('', {uses})"));
        let kind = if bounds.is_empty() { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
        bounds.push(data.add(format!("{kind}('', #{ring}, {sense})")));
    }
    let name = strings::encode(&face.label.name);
    data.add(format!("ADVANCED_FACE({name}, {}, #{surface}, {sense})", listed(bounds)))
}
