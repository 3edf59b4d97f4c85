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
/// The points of a half hull's open edge through which planes are tried.
const TRIED_POINTS: usize = 14;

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
pub(super) fn side_of(model: &Model, bounds: Bounds) -> Side {
    let (side, extent) = (Side::of(bounds), bounds.extent());
    let touches = bounds.min.y.abs().min(bounds.max.y.abs()) < 0.01 * extent.y;
    let runs_through = side == Side::Both
        && bounds.centre().y.abs() > 0.1 * extent.y
        && extent.max_position() == 0;
    let breadths = (touches || runs_through)
        .then(|| Breadths::new(&coarse(model, bounds)?, |point| point))
        .flatten();
    match (breadths, side) {
        (None, _) => side,
        (Some(breadths), Side::Both) => match breadths.single_side() {
            Some(sign) if sign > 0.0 => Side::Positive,
            Some(_) => Side::Negative,
            None => side,
        },
        (Some(breadths), _) if breadths.is_symmetric() && !breadths.is_closed_on_centreplane() => {
            Side::Both
        }
        _ => side,
    }
}

fn coarse(model: &Model, bounds: Bounds) -> Option<Mesh> {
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
        let unknown = Placing { turn: DMat3::IDENTITY, centreplane: None };
        coarse(self.model(), self.bounds()).and_then(|mesh| placing(self, &mesh)).unwrap_or(unknown)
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
    let (covariance, size) = (covariance(mesh), hull.bounds().size());
    let principal = principal_axes(covariance);
    let frame = |across: DVec3| {
        let flattened = DMat3::IDENTITY
            - DMat3::from_cols(across * across.x, across * across.y, across * across.z);
        let length = principal_axes(flattened * covariance * flattened)[0];
        let (length, up) = kept_axes(length, across).unwrap_or((length, length.cross(across)));
        DMat3::from_cols(length, up.cross(length), up).transpose()
    };
    let extent = |turn: DMat3| Bounds::of(mesh.vertices().iter().map(|&vertex| turn * vertex));
    let symmetric = |across: &DVec3| {
        let turn = frame(*across);
        let (breadths, bounds) = (Breadths::new(mesh, |point| turn * point)?, extent(turn)?);
        // A double-ender is symmetric fore and aft too.
        let broadest =
            if breadths.has_several_bodies() { BROADEST } else { 1.0 } * bounds.extent().x;
        (breadths.is_symmetric() && bounds.extent().y <= broadest)
            .then_some((turn, bounds.centre().y))
    };
    let as_half = || {
        let (across, level) = plane_of_open_edges(mesh, size)?;
        let is_open_top = across == DVec3::Z
            && Breadths::new(mesh, |point| point).is_some_and(|own| !own.is_single());
        let turn = frame(across);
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
    let found = axes.iter().filter_map(symmetric).find(is_likely).or_else(as_half);
    let (mut turn, mut centreplane) =
        found.map_or((frame(DVec3::Y), None), |(turn, y)| (turn, Some(y)));
    if centreplane.is_none() && principal[0].y.abs() > MOST_TILT.to_radians().cos() {
        turn = frame(DVec3::X);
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
fn covariance(mesh: &Mesh) -> DMat3 {
    let origin = mesh.vertices().first().copied().unwrap_or_default();
    let square = |point: DVec3| DMat3::from_cols(point * point.x, point * point.y, point * point.z);
    let (mut area, mut first, mut second) = (0.0, DVec3::ZERO, DMat3::ZERO);
    for corners in mesh.corners() {
        let (own, [a, b, c]) =
            (area_vector(corners).length(), corners.map(|corner| corner - origin));
        area += own;
        first += (a + b + c) * (own / 3.0);
        second += (square(a) + square(b) + square(c) + square(a + b + c)) * (own / 12.0);
    }
    second * area.recip() - square(first / area)
}

/// The unit normal and the level of the plane that holds the most open edge, if that is as long as the
/// hull and the hull lies to one side of it: the centreplane of a half.
fn plane_of_open_edges(mesh: &Mesh, size: f64) -> Option<(DVec3, f64)> {
    let slack = 0.25 * COARSE * size;
    let stitched = Stitched::new(mesh.welded(), slack, 2.0 * COARSE * size);
    let position = |vertex: u32| stitched.mesh.vertices()[vertex as usize];
    let edges: Vec<[DVec3; 2]> =
        stitched.open.iter().map(|edge| [edge.from, edge.to].map(position)).collect();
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
    planes.insert(0, (DVec3::Y, DVec3::ZERO));
    let held = |&(normal, point): &(DVec3, DVec3)| -> f64 {
        // A stem may have a half-siding, which only the file's own planes can allow for.
        let most = if normal.max_element() == 1.0 { 4.0 } else { 0.1 } * slack;
        let within = edges
            .iter()
            .filter(|ends| ends.iter().all(|&end| (end - point).dot(normal).abs() < most));
        within.map(|[from, to]| from.distance(*to)).sum()
    };
    let lengths: Vec<f64> = planes.iter().map(held).collect();
    let most = lengths.iter().copied().fold(0.0, f64::max);
    // The file's own axes come first, and win a tie.
    let (normal, point) =
        planes[lengths.iter().position(|&length| length > 0.9 * most && length > 0.9 * size)?];
    let heights =
        Bounds::of(mesh.vertices().iter().map(|&vertex| DVec3::Y * (vertex - point).dot(normal)))?;
    let level = match Side::of(heights) {
        Side::Both => return None,
        _ if point == DVec3::ZERO => 0.0,
        Side::Positive => heights.min.y,
        Side::Negative => heights.max.y,
    };
    Some((normal, point.dot(normal) + level))
}

/// The turn with the hull trimmed so that its straight keel, or else its straight deck, is level.
fn levelled(mesh: &Mesh, turn: DMat3) -> DMat3 {
    let mut profile: Vec<DVec2> =
        mesh.vertices().iter().map(|&vertex| (turn * vertex).xz()).collect();
    profile.sort_by(|a, b| a.x.total_cmp(&b.x));
    let length = profile[profile.len() - 1].x - profile[0].x;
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
        let sides = chain.array_windows().map(|&[from, to]| to - from);
        sides.max_by(|a, b| a.x.total_cmp(&b.x)).filter(|side| side.x > LEVELLING * length)
    };
    let slope = longest_side(1.0).or_else(|| longest_side(-1.0)).map_or(0.0, DVec2::to_angle);
    DMat3::from_rotation_y(slope) * turn
}
