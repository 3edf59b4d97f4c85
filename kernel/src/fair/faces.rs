//! The faces of the hull: the fitted skin, and the flats that close it at the bottom and the ends.

use glam::{DAffine3, DMat3, DVec2, DVec3, dvec3};

use super::outline::{Outline, Role, Size};
use super::samples::interpolate;
use super::trim;
use crate::Tolerance;
use crate::hull::is_transom_wide;
use crate::model::{Label, Object};
use crate::nurbs::{Curve, Direction, Edge, Face, Knots, NurbsError, Surface};

pub(super) struct Skin {
    surface: Surface,
    /// Each station's x, and the height at which the surface is cut off there.
    sheer: Option<[Vec<f64>; 2]>,
    /// Likewise, the height below which a raked transom cuts it off.
    floor: Option<[Vec<f64>; 2]>,
    /// The first and last x that no raked transom reaches.
    whole: [f64; 2],
    size: Size,
}

impl Skin {
    pub(super) fn new(surface: Surface, outlines: &[Outline], size: Size) -> Self {
        // A cut runs out at the surface's own edge on the next station, and is well clear beyond that.
        let cut = |own: &dyn Fn(&Outline) -> Option<f64>,
                   edge: &dyn Fn(&Outline) -> f64,
                   away: f64| {
            let height = |index: usize| {
                let beside = &outlines[index.saturating_sub(1)..(index + 2).min(outlines.len())];
                let margin =
                    if beside.iter().any(|outline| own(outline).is_some()) { 0.002 } else { 1.0 };
                own(&outlines[index]).unwrap_or(edge(&outlines[index]) + margin * away)
            };
            let is_cut = outlines.iter().any(|outline| own(outline).is_some());
            is_cut.then(|| {
                [
                    outlines.iter().map(|outline| outline.x).collect(),
                    (0..outlines.len()).map(height).collect(),
                ]
            })
        };
        let sheer = cut(&|outline| outline.sheer, &|outline| outline.top().y, size.depth);
        let keel = |outline: &Outline| {
            outline
                .marks
                .iter()
                .find(|mark| mark.role != Role::Clear)
                .map_or(outline.foot().y, |mark| mark.at.y)
        };
        let floor = cut(&|outline| outline.floor, &keel, -size.depth);
        let uncut =
            || outlines.iter().filter(|outline| outline.floor.is_none()).map(|outline| outline.x);
        let whole = [uncut().fold(f64::MAX, f64::min), uncut().fold(f64::MIN, f64::max)];
        Self { surface, sheer, floor, whole, size }
    }

    pub(super) fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Positive where the surface is part of the hull.
    fn inside(&self, at: DVec2) -> f64 {
        let (low, high) = self.surface.domain();
        // An edge that lies on the centreplane is in or out as the surface just beside it is.
        let margin = 1e-4 * (high - low);
        let (point, near) =
            (self.surface.point(at), self.surface.point(at.clamp(low + margin, high - margin)));
        let breadth = if point.y == 0.0 { near.y + 1e-9 * self.size.half_beam } else { point.y };
        let under_sheer = self
            .sheer
            .as_ref()
            .map_or(f64::MAX, |[xs, heights]| interpolate(xs, heights, at.x) - point.z);
        breadth.min(under_sheer).min(self.over_floor(point))
    }

    fn over_floor(&self, point: DVec3) -> f64 {
        self.floor
            .as_ref()
            .map_or(f64::MAX, |[xs, heights]| point.z - interpolate(xs, heights, point.x))
    }

    /// The fitted surface, facing outward and trimmed if it runs on past the hull, and the face from
    /// the centreplane to each edge that a raked transom has cut.
    pub(super) fn side_and_raked_transoms(&self) -> Result<Vec<Object<Face>>, NurbsError> {
        let tolerance = Tolerance::for_curves(self.size.girth());
        let mut boundaries = Vec::new();
        if self.sheer.is_some()
            || self.floor.is_some()
            || self.surface.points().iter().any(|point| point.y < 0.0)
        {
            let [us, vs] = [Direction::U, Direction::V]
                .map(|direction| self.surface.knots(direction).divided(8));
            boundaries = trim::boundaries(&|at| self.inside(at), [&us, &vs], tolerance)?;
        }
        let mut transoms = Vec::new();
        for edge in boundaries.iter().flatten().filter(|_| self.floor.is_some()) {
            let (start, end) = edge.parameters.domain();
            let middle = self.surface.point(edge.parameters.point(start.midpoint(end)).truncate());
            if self.over_floor(middle).abs() < 1e-3 * self.size.depth
                && middle.y > self.size.speck()
            {
                transoms.push(named(
                    "transom",
                    to_centreplane(&edge.in_space(&self.surface, tolerance)?)?,
                ));
            }
        }
        let mut boundaries = boundaries.into_iter();
        let side = Face::new(self.surface.clone(), boundaries.next(), boundaries.collect())?;
        Ok([named("hull", side.flipped())].into_iter().chain(transoms).collect())
    }

    /// The flat between the centreplane and the surface's lower edge, wherever they part.
    pub(super) fn bottoms(&self) -> Result<Vec<Object<Face>>, NurbsError> {
        let edge = self.surface.isocurve(Direction::U, self.surface.domain().0.y);
        let (knots, order) = (edge.knots().values(), edge.knots().degree() + 1);
        let mut stretches: Vec<[f64; 2]> = Vec::new();
        for index in (0..edge.points().len()).filter(|&index| edge.points()[index].y > 0.0) {
            match stretches.last_mut().filter(|last| last[1] >= knots[index]) {
                Some(last) => last[1] = knots[index + order],
                None => stretches.push([knots[index], knots[index + order]]),
            }
        }
        let flat = |[from, to]: [f64; 2]| {
            Ok(named("flat bottom", to_centreplane(&edge.between(from, to)?)?))
        };
        let stretches = stretches
            .into_iter()
            .map(|[from, to]| [from.max(self.whole[0]), to.min(self.whole[1])]);
        stretches.filter(|[from, to]| from < to).map(flat).collect()
    }

    /// Plane faces across the first or the last station, wherever it has breadth.
    pub(super) fn ends(&self, is_last: bool) -> Result<Vec<Object<Face>>, NurbsError> {
        let (low, high) = self.surface.domain();
        let x = if is_last { high.x } else { low.x };
        let station = self.surface.isocurve(Direction::V, x);
        let inside = |v: f64| self.inside(DVec2::new(x, v));
        let vs = station.knots().divided(8);
        let mut crossings: Vec<f64> = (inside(low.y) > 0.0).then_some(low.y).into_iter().collect();
        for pair in vs.windows(2).filter(|pair| (inside(pair[0]) > 0.0) != (inside(pair[1]) > 0.0))
        {
            let [from, to] = [pair[0], pair[1]].map(|v| (v, inside(v)));
            crossings.push(crate::numerics::root_between(inside, from, to, 0.0));
        }
        crossings.push(high.y);
        let mut faces = Vec::new();
        for &[from, to] in
            crossings.as_chunks::<2>().0.iter().filter(|[from, to]| to - from > self.size.speck())
        {
            let rim = station.between(from, to)?;
            let breadth = rim.bounds().max.y;
            if breadth > self.size.speck() {
                let face = plane_face(&rim, self.size.speck())?;
                let name =
                    if is_transom_wide(breadth, self.size.half_beam) { "transom" } else { "stem" };
                faces.push(named(name, if is_last { face } else { face.flipped() }));
            }
        }
        Ok(faces)
    }
}

/// The face from an edge of the skin straight across to the centreplane. It faces outward if the edge
/// runs anticlockwise in the skin's parameters.
fn to_centreplane(edge: &Curve) -> Result<Face, NurbsError> {
    let centreline = edge.transformed(DAffine3::from_scale(dvec3(1.0, 0.0, 1.0)));
    Ok(Face::from(Surface::ruled(edge, &centreline)?))
}

/// The face between a station and the centreplane, facing toward greater x.
fn plane_face(rim: &Curve, speck: f64) -> Result<Face, NurbsError> {
    let bounds = rim.bounds().grown(0.02 * rim.bounds().size());
    let (x, ys, zs) =
        (rim.start().x, [bounds.min.y.min(-speck), bounds.max.y], [bounds.min.z, bounds.max.z]);
    let corners = ys.into_iter().flat_map(|y| zs.map(|z| dvec3(x, y, z))).collect();
    let plane = Surface::new(Knots::clamped(1, &ys)?, Knots::clamped(1, &zs)?, corners, None)?;
    let flat =
        rim.transformed(DAffine3::from_mat3(DMat3::from_cols(DVec3::ZERO, DVec3::X, DVec3::Y)));
    let mut path = vec![flat.end()];
    path.extend(
        [flat.end(), flat.start()]
            .into_iter()
            .filter(|point| point.x > speck)
            .map(|point| point.with_x(0.0)),
    );
    path.push(flat.start());
    let sides = path
        .windows(2)
        .map(|ends| Curve::polyline(ends.to_vec()))
        .collect::<Result<Vec<_>, _>>()?;
    Face::new(plane, Some([flat].into_iter().chain(sides).map(Edge::new).collect()), Vec::new())
}

fn named(name: &str, shape: Face) -> Object<Face> {
    Object { shape, label: Label::new(name, "Hull") }
}
