//! The data of a Brep, with the cross-references and flags that Rhino checks.

use hullform_kernel::Notes;
use hullform_kernel::nurbs::Curve;

use super::brep::{INNER_LOOP, OUTER_LOOP};
use super::codes::{self, Class};
use super::iso;
use super::sink::Sink;
use super::write_shapes::{self, valid_curve};
use crate::Error;
use crate::cad::topology::{Body, Trim};
use crate::cad::units::Scale;

const BOUNDARY: i32 = 1;
const MATED: i32 = 2;
const SEAM: i32 = 3;
const SINGULAR: i32 = 4;

/// Allows for a misfit being greater between the points at which it was measured.
const MARGIN: f64 = 1.1;

/// A trim in the list of them all.
struct Listed<'a> {
    trim: &'a Trim,
    curve: Curve,
    iso: i32,
    /// Its loop.
    owner: usize,
}

pub(super) fn brep(body: &Body<'_>, scale: Scale, notes: &mut Notes) -> Result<Sink, Error> {
    let (mut trims, mut loops, mut faces) = (Vec::new(), Vec::new(), Vec::new());
    for face in body.faces() {
        let first_loop = loops.len();
        for own in &face.loops {
            let first = trims.len();
            for trim in own {
                let (curve, iso) =
                    iso::flagged(&face.surface, valid_curve(&trim.parameters, notes)?);
                trims.push(Listed { trim, curve, iso, owner: loops.len() });
            }
            let kind = if loops.len() == first_loop { OUTER_LOOP } else { INNER_LOOP };
            loops.push((Vec::from_iter(first..trims.len()), kind, faces.len()));
        }
        faces.push((Vec::from_iter(first_loop..loops.len()), face.is_reversed));
    }
    let (mut edges_at, mut trims_of) =
        (vec![Vec::new(); body.vertices.len()], vec![Vec::new(); body.edges.len()]);
    for (index, edge) in body.edges.iter().enumerate() {
        edge.vertices.iter().for_each(|&vertex| edges_at[vertex].push(index));
    }
    for (index, listed) in trims.iter().enumerate() {
        listed.trim.edge.iter().for_each(|&edge| trims_of[edge].push(index));
    }
    let curves = body.edges.iter().map(|edge| valid_curve(&edge.curve, notes));
    let curves = curves.collect::<Result<Vec<_>, _>>()?;
    let surfaces = body.faces().map(|face| write_shapes::surface(&face.surface, scale, notes));
    let surfaces = surfaces.collect::<Result<Vec<_>, _>>()?;
    // Round-off, in the change of unit above all, must not take a point out of its tolerance.
    let least =
        1e-14 * body.vertices.iter().map(|vertex| vertex.point.length()).fold(0.0, f64::max);
    let tolerance = |metres: f64| [scale.length(MARGIN * metres + least)];

    let mut data = Sink::default();
    data.version(3, 0);
    shapes(
        &mut data,
        Class::NurbsCurve,
        trims.iter().map(|own| write_shapes::curve(&own.curve, None)),
    );
    shapes(
        &mut data,
        Class::NurbsCurve,
        curves.iter().map(|own| write_shapes::curve(own, Some(scale))),
    );
    shapes(&mut data, Class::NurbsSurface, surfaces.into_iter());
    records(&mut data, &body.vertices, |data, index, vertex| {
        data.points([scale.point(vertex.point)])
            .list(&edges_at[index])
            .reals(tolerance(vertex.tolerance));
    });
    records(&mut data, &body.edges, |data, index, edge| {
        let domain = curves[index].domain();
        data.indices([index, 0]).interval(domain).indices(edge.vertices).list(&trims_of[index]);
        data.reals(tolerance(edge.tolerance)).interval(domain);
    });
    records(&mut data, &trims, |data, index, Listed { trim, curve, iso, owner }| {
        let kind = match trim.edge.map(|edge| &trims_of[edge][..]) {
            None => SINGULAR,
            Some(&[a, b]) if trims[a].owner == trims[b].owner => SEAM,
            Some([_, _]) => MATED,
            Some(_) => BOUNDARY,
        };
        data.indices([index])
            .interval(curve.domain())
            .ints([trim.edge.map_or(-1, |edge| edge as i32)]);
        data.indices(trim.vertices).ints([trim.is_against_edge.into(), kind, *iso]);
        data.indices([*owner])
            .reals([0.0; 2])
            .interval(curve.domain())
            .zeros(32)
            .reals([codes::NOT_SET; 2]);
    });
    records(&mut data, &loops, |data, _, (trims, kind, face)| {
        data.list(trims).ints([*kind]).indices([*face]);
    });
    records(&mut data, &faces, |data, index, (loops, is_reversed)| {
        data.list(loops).indices([index, usize::from(*is_reversed), 0]);
    });
    data.empty_box();
    Ok(data)
}

fn shapes(data: &mut Sink, class: Class, all: impl ExactSizeIterator<Item = Sink>) {
    data.chunk(codes::ANONYMOUS, |list| {
        list.version(1, 0).indices([all.len()]);
        all.fold(list, |list, shape| list.ints([1]).instance(class, shape, None))
    });
}

/// A list of records, each of which starts with its own index.
fn records<T>(data: &mut Sink, all: &[T], record: impl Fn(&mut Sink, usize, &T)) {
    data.chunk(codes::ANONYMOUS, |list| {
        list.version(1, 0).indices([all.len()]);
        all.iter().enumerate().for_each(|(index, own)| record(list.indices([index]), index, own));
        list
    });
}
