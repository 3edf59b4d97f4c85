//! A Brep's faces, from its lists of curves, surfaces, edges, trims and loops.

use hullform_kernel::Tolerance;
use hullform_kernel::nurbs::{Edge, Face};

use super::chunk::{Instance, Reader};
use super::curves::{self, Path};
use super::surfaces::{self, Carrier};
use super::{Fault, Outcome, unless_damaged, unusable};
use crate::Error;
use crate::cad::budget::Budget;
use crate::cad::join::size_of_net;
use crate::cad::trim;

/// From this release on, edges and trims have domains of their own and can be reversed.
const PROXY_STAMP: u32 = 200_206_180;
pub(super) const OUTER_LOOP: i32 = 1;
pub(super) const INNER_LOOP: i32 = 2;
const SLIT: i32 = 3;

/// The part of a listed curve that an edge or a trim is.
struct Proxy {
    curve: usize,
    range: (f64, f64),
    is_reversed: bool,
}

struct SharedEdge {
    proxy: Proxy,
    /// How far apart the faces that it joins may lie, or zero if it joins none.
    gap: f64,
}

struct Trim {
    proxy: Proxy,
    /// None where the surface is collapsed to a point.
    edge: Option<usize>,
    is_against_edge: bool,
}

struct Loop {
    trims: Vec<usize>,
    kind: i32,
}

struct FaceRecord {
    loops: Vec<usize>,
    surface: usize,
    is_reversed: bool,
}

/// Shapes, or why each cannot be used.
type Shapes<T> = Vec<Result<T, String>>;

struct Brep {
    flat_curves: Shapes<Path>,
    space_curves: Shapes<Path>,
    surfaces: Shapes<Carrier>,
    edges: Vec<SharedEdge>,
    trims: Vec<Trim>,
    loops: Vec<Loop>,
}

/// Each face, or why it cannot be used.
pub(super) fn faces(data: &mut Reader<'_>, budget: &Budget) -> Outcome<Shapes<Face>> {
    let (brep, faces) = match data.version()?.0 {
        2 => older_lists(data)?,
        3 => lists(data, budget)?,
        _ => return unusable("it is laid out in an unknown way; save the file as Rhino 8"),
    };
    let each = faces.iter().map(|face| unless_damaged(brep.face(face, budget)));
    Ok(each.collect::<Result<_, _>>()?)
}

fn lists(data: &mut Reader<'_>, budget: &Budget) -> Result<(Brep, Vec<FaceRecord>), Error> {
    let (flat_curves, space_curves) = (shapes(data, curves::path)?, shapes(data, curves::path)?);
    let surfaces = shapes(data, |instance| surfaces::carrier(instance, budget))?;
    // The vertices say nothing that the edges do not.
    data.anonymous()?;
    let (edges, trims) = (records(data, edge)?, records(data, trim)?);
    let loops = records(data, |data| {
        let (_index, trims) = (data.int()?, data.list(Reader::index)?);
        let (kind, _face) = (data.int()?, data.int()?);
        Ok(Loop { trims, kind })
    })?;
    let faces = records(data, |data| {
        let (_index, loops, surface) = (data.int()?, data.list(Reader::index)?, data.index()?);
        let (is_reversed, _material) = (data.int()? != 0, data.int()?);
        Ok(FaceRecord { loops, surface, is_reversed })
    })?;
    Ok((Brep { flat_curves, space_curves, surfaces, edges, trims, loops }, faces))
}

/// The layout before 2002. Each trim, edge and face has the curve or surface of its own index, and
/// loops and trims stand inside their faces.
fn older_lists(data: &mut Reader<'_>) -> Outcome<(Brep, Vec<FaceRecord>)> {
    let [face_count, edge_count, _, trim_count] =
        [data.index()?, data.index()?, data.index()?, data.index()?];
    data.int()?;
    data.skip_box()?;
    let mut paths = |count: usize| -> Outcome<Shapes<Path>> {
        (0..count).map(|_| curves::bare_polycurve(data).map(Ok)).collect()
    };
    let (flat_curves, space_curves) = (paths(trim_count)?, paths(edge_count)?);
    let surfaces =
        (0..face_count).map(|_| surfaces::nurbs(data).map(Ok)).collect::<Outcome<_>>()?;
    let whole = |curve: usize| Proxy { curve, range: (f64::MIN, f64::MAX), is_reversed: false };
    let edges = (0..edge_count).map(|curve| SharedEdge { proxy: whole(curve), gap: 0.0 }).collect();
    let (mut trims, mut loops, mut faces) = (Vec::new(), Vec::new(), Vec::new());
    let mut trim = |data: &mut Reader<'_>| {
        data.take(9)?;
        let (edge, is_against_edge) = (usize::try_from(data.int()?).ok(), data.int()? != 0);
        data.take(24)?;
        trims.push(Trim { proxy: whole(trims.len()), edge, is_against_edge });
        Ok(trims.len() - 1)
    };
    for surface in 0..face_count {
        let (_indices, is_reversed, _kind_and_box) =
            (data.take(8)?, data.int()? != 0, data.take(52)?);
        let own = data.list(|data| {
            let (_index, kind, _box) = (data.int()?, data.int()?, data.take(32)?);
            let kind = if kind == -1 { SLIT } else { kind.saturating_add(OUTER_LOOP) };
            loops.push(Loop { trims: data.list(&mut trim)?, kind });
            Ok(loops.len() - 1)
        })?;
        faces.push(FaceRecord { loops: own, surface, is_reversed });
    }
    Ok((Brep { flat_curves, space_curves, surfaces, edges, trims, loops }, faces))
}

fn records<'a, T>(
    data: &mut Reader<'a>,
    record: impl FnMut(&mut Reader<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    data.anonymous()?.open(|list| list.version().and_then(|_| list.list(record)))
}

fn shapes<T>(
    data: &mut Reader<'_>,
    shape: impl Fn(Instance<'_>) -> Outcome<T>,
) -> Result<Shapes<T>, Error> {
    records(data, |list| match list.int()? {
        0 => Ok(Err("a curve or a surface of it is missing".to_owned())),
        _ => unless_damaged(shape(list.instance()?)),
    })
}

fn has_proxies(data: &Reader<'_>) -> bool {
    data.archive.version >= 3 && data.archive.stamp >= PROXY_STAMP
}

fn edge(data: &mut Reader<'_>) -> Result<SharedEdge, Error> {
    let (_index, curve, is_reversed) = (data.int()?, data.index()?, data.int()? != 0);
    let (range, _vertices) = (data.interval()?, data.take(8)?);
    let (trims, tolerance) = (data.items(4)?.len() / 4, data.real()?);
    if has_proxies(data) {
        data.interval()?;
    }
    let gap = if trims > 1 { tolerance } else { 0.0 };
    Ok(SharedEdge { proxy: Proxy { curve, range, is_reversed }, gap })
}

fn trim(data: &mut Reader<'_>) -> Result<Trim, Error> {
    let (_index, curve, range) = (data.int()?, data.index()?, data.interval()?);
    let (edge, _vertices) = (usize::try_from(data.int()?).ok(), data.take(8)?);
    let is_against_edge = data.int()? != 0;
    // Its type, iso flag, loop and tolerances; then a domain and some flags, or else two points.
    data.take(28)?;
    let is_reversed = data.take(48)?[16] == 1 && has_proxies(data);
    data.take(16)?;
    Ok(Trim { proxy: Proxy { curve, range, is_reversed }, edge, is_against_edge })
}

fn member<'a, T>(list: &'a [T], index: usize, what: &str) -> Outcome<&'a T> {
    list.get(index).ok_or_else(|| Fault::Unsupported(format!("it names {what} that is not there")))
}

fn shape<'a, T>(list: &'a Shapes<T>, index: usize, what: &str) -> Outcome<&'a T> {
    member(list, index, what)?.as_ref().map_err(|reason| Fault::Unsupported(reason.clone()))
}

impl Brep {
    fn face(&self, record: &FaceRecord, budget: &Budget) -> Outcome<Face> {
        let carrier = shape(&self.surfaces, record.surface, "a surface")?;
        let surface = &carrier.surface;
        budget.spend(3 * surface.points().len())?;
        let (mut outer, mut holes) = (None, Vec::new());
        for &index in &record.loops {
            let Loop { trims, kind } = member(&self.loops, index, "a loop")?;
            let edges = || -> Outcome<Vec<Edge>> {
                trims.iter().map(|&trim| self.edge(trim, carrier, budget)).collect()
            };
            match (*kind, &outer) {
                (OUTER_LOOP, None) => outer = Some((edges()?, trims)),
                (OUTER_LOOP, Some(_)) => return unusable("it has two outer loops"),
                (INNER_LOOP, _) => holes.push(edges()?),
                // Slits, and curves and points on the face, take nothing from it.
                (SLIT..=5, _) => budget.spend(0)?,
                _ => return unusable("it does not say whether a loop is a hole"),
            }
        }
        let Some((outer, trims)) = outer else { return unusable("it has no outer loop") };
        // A loop round the whole surface trims nothing. It is kept only if the faces that it joins
        // lie so far apart that nothing but their shared edges shows them to meet.
        let size = size_of_net(surface.points());
        let mut edges = trims.iter().filter_map(|&trim| self.edges.get(self.trims[trim].edge?));
        let is_kept = trim::as_rectangle(surface, &outer) != Some(surface.domain())
            || edges.any(|edge| edge.gap > Tolerance::for_meshes(size).metres());
        let face = Face::new(surface.clone(), is_kept.then_some(outer), holes)?;
        Ok(if record.is_reversed { face.flipped() } else { face })
    }

    fn edge(&self, index: usize, carrier: &Carrier, budget: &Budget) -> Outcome<Edge> {
        let part = |curves: &Shapes<Path>, proxy: &Proxy, is_turned: bool| {
            let path = shape(curves, proxy.curve, "a curve")?;
            budget.spend(3 * path.curve.points().len())?;
            path.part(proxy.range, proxy.is_reversed != is_turned)
        };
        let trim = member(&self.trims, index, "a trim")?;
        let mut edge = Edge::new(carrier.trim(part(&self.flat_curves, &trim.proxy, false)?)?);
        if let Some(index) = trim.edge {
            let shared = member(&self.edges, index, "an edge")?;
            // The trim alone bounds the face, so it can do without a curve in space.
            let space = part(&self.space_curves, &shared.proxy, trim.is_against_edge);
            edge.space = unless_damaged(space)?.ok();
        }
        Ok(edge)
    }
}
