//! How a hull lies in its file, and the turn that would stand it up.

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3Swizzles};

use super::breadths::Breadths;
use super::{Hull, HullError, Side};
use crate::mesh::{Mesh, Stitched, area_vector};
use crate::model::Model;
use crate::numerics::principal_axes;
use crate::{Bounds, Tolerance};

/// The triangles that the lie is judged on stray by this share of the model's size.
const COARSE: f64 = 2e-3;
/// A hull is upside down if its [flare](Breadths::flare) is below this. A round or a wall-sided one has
/// about none, and tumblehome above a round bilge takes away only part.
const CAPSIZED: f64 = -0.4;
/// With less flare than this, either way, it shows no way up at all.
const FLARED: f64 = 0.15;
/// The file's own axis is kept as the hull's length if it is within this many degrees of the principal
/// one, which a superstructure or a deep keel tilts.
const MOST_TILT: f64 = 20.0;
/// A multihull may be up to this many times as broad as it is long.
const BROADEST: f64 = 1.5;
/// A straight keel or deck sets the trim if it is this share of the length.
const LEVELLING: f64 = 0.4;
/// The share of the length, at an end, over which a hull is seen to taper.
const BOW: f64 = 0.02;
/// There, a bow has less than this share of the greatest breadth.
const POINTED: f64 = 0.4;
/// The points of a half hull's open edge through which planes are tried.
const TRIED_POINTS: usize = 18;

/// How a hull lies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placing {
    /// The rotation that puts its length along x, its breadth along y and its deck up. Its rows are
    /// the file's own axes wherever those serve.
    pub turn: DMat3,
    /// The y of its centreplane once it is turned, if it shows one.
    pub centreplane: Option<f64>,
}

/// Which part of a hull a model holds.
pub(super) fn side_of(hull: &Hull) -> Side {
    let bounds = hull.bounds();
    let (side, extent) = (Side::of(bounds), bounds.extent());
    let touches = bounds.min.y.abs().min(bounds.max.y.abs()) < 0.01 * extent.y;
    let runs_through = side == Side::Both
        && bounds.centre().y.abs() > 0.1 * extent.y
        && extent.max_position() == 0;
    let Some(mesh) = (touches || runs_through).then(|| hull.coarse_mesh()).flatten() else {
        return side;
    };
    let Some(breadths) = Breadths::new(mesh, |point| point) else { return side };
    if side != Side::Both {
        let is_whole = breadths.is_symmetric() && !breadths.is_closed_on_centreplane();
        return if is_whole { Side::Both } else { side };
    }
    let sign = bounds.centre().y.signum();
    // Panels that run past each other at a chine look like two sides, but they end beyond y = 0.
    let ends_beyond = || {
        let beyond = rims(mesh, bounds.size())
            .into_iter()
            .filter(|ends| ends.iter().all(|end| end.y * sign < 0.0));
        !breadths.is_symmetric()
            && beyond.map(|[from, to]| from.distance(to)).sum::<f64>() > bounds.size()
    };
    match breadths.is_mostly_on(sign) && (breadths.is_single() || ends_beyond()) {
        true if sign > 0.0 => Side::Positive,
        true => Side::Negative,
        false => side,
    }
}

/// The open edges of a coarse mesh, once its faces are joined.
fn rims(mesh: &Mesh, size: f64) -> Vec<[DVec3; 2]> {
    let stitched = Stitched::new(mesh.welded(), 0.25 * COARSE * size, 2.0 * COARSE * size);
    let position = |vertex: u32| stitched.mesh.vertices()[vertex as usize];
    stitched.open.iter().map(|edge| [edge.from, edge.to].map(position)).collect()
}

pub(super) fn coarse(model: &Model, bounds: Bounds) -> Option<Mesh> {
    let faces = model.tessellate(Tolerance::new(COARSE * bounds.size()).ok()?).ok()?;
    let mut mesh = Mesh::default();
    let parts =
        faces.iter().map(|face| &face.mesh).chain(model.meshes.iter().map(|mesh| &mesh.shape));
    parts.for_each(|part| mesh.append(part));
    Some(mesh)
}

impl Hull {
    /// How the hull lies, judged from its symmetry and the flare of its sides.
    pub fn placing(&self) -> Placing {
        let of = |hull: &Self| placing(hull, hull.coarse_mesh()?);
        let is_right = |placing: &Placing| placing.turn == DMat3::IDENTITY;
        // Sails can hide that a hull lies right, but finding its skin costs more.
        let is_unrigged = |skin: &&Self| skin.bounds().max.z < self.bounds().centre().z;
        let of_skin =
            || Some(self.anatomy().ok()?.hull()).filter(is_unrigged).and_then(of).filter(is_right);
        match of(self) {
            Some(given) if !is_right(&given) => of_skin().unwrap_or(given),
            given => given.unwrap_or(Placing { turn: DMat3::IDENTITY, centreplane: None }),
        }
    }

    /// The motion that gives the hull its length along x, z up, its centreplane at y = 0 and its keel
    /// at z = 0. A hull that had to be turned off the file's axes also starts at x = 0.
    pub fn placement(&self) -> Result<DAffine3, HullError> {
        let Placing { turn, centreplane } = self.placing();
        let turned = DAffine3::from_translation(-DVec3::Y * centreplane.unwrap_or(0.0))
            * DAffine3::from_mat3(turn);
        let model = self.model().transformed(turned);
        let lowest = model.skin_bounds().ok_or(HullError::NoOutside)?.min;
        let keel = Self::new(model, lowest.z)?.anatomy()?.moulded_base();
        let is_askew = turn.to_cols_array().iter().any(|part| part.fract() != 0.0);
        Ok(DAffine3::from_translation(-DVec3::new(
            if is_askew { lowest.x } else { 0.0 },
            0.0,
            keel,
        )) * turned)
    }
}

fn placing(hull: &Hull, mesh: &Mesh) -> Option<Placing> {
    let principal = principal_axes(covariance(mesh, |_| 1.0));
    // Weighted by breadth, so that a mast or a fin does not tilt the length.
    let frame = |across: DVec3, level: f64| {
        let flattened = DMat3::IDENTITY
            - DMat3::from_cols(across * across.x, across * across.y, across * across.z);
        let covariance = covariance(mesh, |point| (point.dot(across) - level).abs());
        let length = principal_axes(flattened * covariance * flattened)[0];
        let (length, up) = kept_axes(length, across).unwrap_or((length, length.cross(across)));
        DMat3::from_cols(length, up.cross(length), up).transpose()
    };
    let extent = |turn: DMat3| Bounds::of(mesh.vertices().iter().map(|&vertex| turn * vertex));
    let symmetric = |&across: &DVec3| {
        let turn = frame(across, heights(mesh, across)?.centre().y);
        let (breadths, bounds) = (Breadths::new(mesh, |point| turn * point)?, extent(turn)?);
        // A double-ender, or a proa, is symmetric fore and aft too.
        let broadest =
            if breadths.has_several_bodies() { BROADEST } else { 1.0 } * bounds.extent().x;
        (breadths.is_symmetric() && breadths.is_unbroken() && bounds.extent().y <= broadest)
            .then_some((turn, bounds.centre().y))
    };
    let as_half = || {
        let (across, level) = centreplane_of_half(hull, mesh, principal[0])?;
        let is_open_top = across == DVec3::Z
            && Breadths::new(mesh, |point| point).is_some_and(|own| !own.is_single());
        let turn = frame(across, level);
        (!is_open_top).then_some((turn, level * turn.row(1).dot(across)))
    };
    // A boxy proa, or one side of a box or of a body of revolution, is symmetric from top to bottom too.
    let is_likely = |&(turn, _): &(DMat3, f64)| {
        let extent = hull.bounds().extent();
        let is_round_half = hull.is_half() && (2.0 * extent.y / extent.z - 1.0).abs() < 0.02;
        let flares = || {
            Breadths::new(mesh, |point| turn * point).is_some_and(|own| own.flare().abs() > FLARED)
        };
        let is_on_its_side = turn.row(0) == DVec3::X && turn.row(1).z.abs() > 0.999;
        !is_on_its_side || (!is_round_half && flares())
    };
    let axes = [DVec3::Y, DVec3::Z, DVec3::X, principal[1], principal[2], principal[0]];
    let is_usual_half = hull.is_half() && Side::of(hull.bounds()) != Side::Both;
    let found = match is_usual_half && has_profile_in_plane(mesh, hull.bounds()) {
        true => symmetric(&DVec3::Z).filter(is_likely).or(Some((frame(DVec3::Y, 0.0), 0.0))),
        false => axes.iter().filter_map(symmetric).find(is_likely).or_else(as_half),
    };
    let (mut turn, mut centreplane) =
        found.map_or((frame(DVec3::Y, 0.0), None), |(turn, y)| (turn, Some(y)));
    if centreplane.is_none() && principal[0].y.abs() > MOST_TILT.to_radians().cos() {
        turn = frame(DVec3::X, hull.bounds().centre().x);
    }
    let offset = DVec3::Y * centreplane.unwrap_or(0.0);
    if Breadths::new(mesh, |point| turn * point - offset)?.flare() < CAPSIZED {
        turn = DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0)) * turn;
        centreplane = centreplane.map(|y| -y);
    }
    if kept_axes(turn.row(0), turn.row(1)).is_none() {
        turn = levelled(mesh, turn);
    }
    Some(Placing { turn, centreplane })
}

/// The directions of the length and of the deck, if one is an axis of the file that lies in the
/// centreplane. Each points as near to the file's own way as it can.
fn kept_axes(length: DVec3, across: DVec3) -> Option<(DVec3, DVec3)> {
    let positive = |way: DVec3| way * way[way.abs().max_position()].signum() + 0.0;
    let in_plane = DVec3::AXES.into_iter().filter(|axis| axis.dot(across).abs() < 1e-3);
    let pairs = in_plane.flat_map(|axis| {
        let other = positive(axis.cross(across).normalize());
        [(axis, other), (other, axis)]
    });
    pairs.into_iter().find(|pair| pair.0.dot(length).abs() > MOST_TILT.to_radians().cos())
}

/// The second moments of the surface about its centre.
fn covariance(mesh: &Mesh, weight: impl Fn(DVec3) -> f64) -> DMat3 {
    let origin = mesh.vertices().first().copied().unwrap_or_default();
    let square = |point: DVec3| DMat3::from_cols(point * point.x, point * point.y, point * point.z);
    let (mut area, mut first, mut second) = (0.0, DVec3::ZERO, DMat3::ZERO);
    for corners in mesh.corners() {
        let (own, [a, b, c]) = (
            area_vector(corners).length() * weight(corners.iter().sum::<DVec3>() / 3.0),
            corners.map(|corner| corner - origin),
        );
        area += own;
        first += (a + b + c) * (own / 3.0);
        second += (square(a) + square(b) + square(c) + square(a + b + c)) * (own / 12.0);
    }
    let area = f64::max(area, f64::MIN_POSITIVE);
    second * area.recip() - square(first / area)
}

/// Whether y = 0 holds a keel and a stem, and not the flat of a bottom or a side.
fn has_profile_in_plane(mesh: &Mesh, bounds: Bounds) -> bool {
    let is_on = |corner: &DVec3| corner.y.abs() < COARSE * bounds.size();
    let profile =
        Bounds::of(mesh.corners().flatten().filter(is_on)).map_or(DVec3::ZERO, Bounds::extent);
    let flat = mesh.corners().filter(|corners| corners.iter().all(is_on));
    let flat: f64 = flat.map(|corners| area_vector(corners).length()).sum();
    profile.x > 0.9 * bounds.size()
        && profile.z > 0.15 * bounds.extent().z
        && flat < 0.15 * profile.x * profile.z
}

/// The extent of a mesh along a unit vector, as the y of a box.
fn heights(mesh: &Mesh, way: DVec3) -> Option<Bounds> {
    Bounds::of(mesh.vertices().iter().map(|vertex| DVec3::Y * vertex.dot(way)))
}

/// The unit normal and the level of a plane that holds an open edge as long as the hull, and has the
/// hull to one side of it. A level sheer is in such a plane too, but the bow tapers to the centreplane.
fn centreplane_of_half(hull: &Hull, mesh: &Mesh, length: DVec3) -> Option<(DVec3, f64)> {
    let size = hull.bounds().size();
    let (slack, edges) = (0.25 * COARSE * size, rims(mesh, size));
    let points: Vec<DVec3> = edges
        .iter()
        .step_by(edges.len().div_ceil(TRIED_POINTS).max(1))
        .map(|edge| edge[0])
        .collect();
    let mut planes: Vec<(DVec3, DVec3)> = [DVec3::Y, DVec3::Z, DVec3::X]
        .iter()
        .flat_map(|&axis| points.iter().map(move |&point| (axis, point)))
        .collect();
    for (at, &a) in points.iter().enumerate() {
        let pairs = (0..at).flat_map(|b| (0..b).map(move |c| [b, c]));
        planes.extend(
            pairs.filter_map(|[b, c]| {
                Some(((points[b] - a).cross(points[c] - a).try_normalize()?, a))
            }),
        );
    }
    let held = |&(normal, point): &(DVec3, DVec3)| -> f64 {
        // A stem may have a half-siding, which only the file's own planes can allow for.
        let most = if normal.max_element() == 1.0 { 4.0 } else { 0.1 } * slack;
        let within = edges
            .iter()
            .filter(|ends| ends.iter().all(|&end| (end - point).dot(normal).abs() < most));
        within.map(|[from, to]| from.distance(*to)).sum()
    };
    let lengths: Vec<f64> = planes.iter().map(held).collect();
    let bounding = |at: usize| {
        let (normal, level) = (planes[at].0, planes[at].1.dot(planes[at].0));
        let Bounds { min, max } = heights(mesh, normal)?;
        match Side::of(Bounds { min: min - level, max: max - level }) {
            Side::Both => None,
            Side::Positive => Some((normal, min.y)),
            Side::Negative => Some((normal, max.y)),
        }
    };
    // Of each set of like planes the best, unless it is one of the file's own.
    let mut order: Vec<usize> = (0..planes.len()).filter(|&at| lengths[at] > 0.9 * size).collect();
    let is_own = |at: usize| at < 3 * points.len();
    order.sort_by(|&a, &b| {
        is_own(b).cmp(&is_own(a)).then(if is_own(a) {
            a.cmp(&b)
        } else {
            lengths[b].total_cmp(&lengths[a])
        })
    });
    let mut found: Vec<(DVec3, f64)> = Vec::new();
    for at in order {
        if found.iter().all(|other| other.0.dot(planes[at].0).abs() < 0.9) {
            found.extend(bounding(at));
        }
    }
    let ends = heights(mesh, length)?;
    let taper = |&(normal, level): &(DVec3, f64)| {
        let furthest = |end: f64, within: f64| {
            let near = mesh
                .vertices()
                .iter()
                .filter(|vertex| (vertex.dot(length) - end).abs() <= within * ends.extent().y);
            near.map(|vertex| (vertex.dot(normal) - level).abs()).fold(0.0, f64::max)
        };
        furthest(ends.min.y, BOW).min(furthest(ends.max.y, BOW)) / furthest(ends.min.y, 1.0)
    };
    if hull.is_half() && Side::of(hull.bounds()) == Side::Both {
        // It seems to run on through y = 0. If it has an edge there too, only its keel or deck does.
        let has_edge = held(&(DVec3::Y, DVec3::ZERO)) > 0.9 * size;
        found.retain(|plane| !has_edge && plane.0 != DVec3::Y && taper(plane) < POINTED);
        return found
            .into_iter()
            .min_by(|a, b| taper(a).total_cmp(&taper(b)))
            .or(Some((DVec3::Y, 0.0)));
    }
    // A plane that comes earlier wins unless it is clearly worse.
    found
        .into_iter()
        .reduce(|best, next| if taper(&next) < 0.8 * taper(&best) { next } else { best })
}

/// The turn with the hull trimmed so that its straight keel, or else its straight deck, is level.
fn levelled(mesh: &Mesh, turn: DMat3) -> DMat3 {
    let mut profile: Vec<DVec2> =
        mesh.vertices().iter().map(|&vertex| (turn * vertex).xz()).collect();
    profile.sort_by(|a, b| a.x.total_cmp(&b.x));
    let length = profile[profile.len() - 1].x - profile[0].x;
    // A line from the tip of a fin to the bow is long and straight too, but has no hull along it.
    let is_drawn = |[from, to]: [DVec2; 2]| {
        let (middle, way) = (from.midpoint(to), (to - from).normalize());
        let in_profile =
            mesh.corners().map(|corners| corners.map(|corner| (turn * corner).xz() - middle));
        let mut edges = in_profile.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        edges.any(|ends| {
            ends[0].x * ends[1].x <= 0.0
                && ends.iter().all(|end| way.perp_dot(*end).abs() < 1e-4 * length)
        })
    };
    // Andrew's monotone chain, which passes over points that are in line to single precision.
    let longest_side = |sign: f64| {
        let mut chain: Vec<DVec2> = Vec::new();
        for &point in &profile {
            while let [.., a, b] = chain[..]
                && sign * (b - a).perp_dot(point - a) <= 1e-6 * length * a.distance(point)
            {
                chain.pop();
            }
            chain.push(point);
        }
        let sides = chain.array_windows().filter(|[from, to]| to.x - from.x > LEVELLING * length);
        sides
            .filter(|&&ends| is_drawn(ends))
            .map(|&[from, to]| to - from)
            .max_by(|a, b| a.x.total_cmp(&b.x))
    };
    let slope = longest_side(1.0).or_else(|| longest_side(-1.0)).map_or(0.0, DVec2::to_angle);
    DMat3::from_rotation_y(slope) * turn
}
