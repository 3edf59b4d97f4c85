//! How a hull lies in its file, and the turn that would stand it up.

mod half;
mod rig;
mod trim;

use glam::{DAffine3, DMat3, DVec3};

use self::half::{centreplane_of_half, has_profile_in_plane};
use self::trim::levelled;
use super::breadths::Breadths;
use super::{Hull, HullError, Side};
use crate::Bounds;
use crate::mesh::{Mesh, area_vector};
use crate::model::Model;
use crate::numerics::{outer_product, principal_axes};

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
/// No keel reaches this share of the length below its hull, so what does is a mast.
const DEEPEST_KEEL: f64 = 0.5;
/// Half a body of revolution is twice as deep as it is broad, within this share.
const ROUND: f64 = 0.02;
/// A direction is along an axis if the cosine between them is above this.
const ALIGNED: f64 = 0.999;
/// An axis of the file lies in the centreplane within this many radians.
const IN_CENTREPLANE: f64 = 1e-3;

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

impl Hull {
    /// How the hull lies, judged from its symmetry and the flare of its sides, or from its rig.
    pub fn placing(&self) -> Placing {
        self.cached_placing(|| {
            let given = self.coarse_mesh().and_then(|mesh| placing(self, mesh));
            let is_right = |own: &Placing| own.turn == DMat3::IDENTITY && own.centreplane.is_some();
            let found = given.filter(is_right).or_else(|| placing_under_rig(self)).or(given);
            found.unwrap_or(Placing { turn: DMat3::IDENTITY, centreplane: None })
        })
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

/// How the bare hull lies, if it has a rig. Sails that are set hide its symmetry and its flare.
fn placing_under_rig(rigged: &Hull) -> Option<Placing> {
    let (all, mut model) = (rigged.coarse_mesh()?, Model::new());
    model.meshes.push(rig::bare(all, rigged.bounds().size())?.into());
    let hull = Hull::new(model, 0.0).ok()?;
    let bare = hull.coarse_mesh()?;
    let found = placing(&hull, bare)?;
    let (own, whole) = (turned_bounds(bare, found.turn)?, turned_bounds(all, found.turn)?);
    let (above, below) = (whole.max.z - own.max.z, own.min.z - whole.min.z);
    if above.max(below) > DEEPEST_KEEL * own.extent().x {
        return Some(if below > above { found.rolled_over() } else { found });
    }
    // A lower rig can only confirm that the hull lies right.
    (found.turn == DMat3::IDENTITY && above > own.extent().z).then_some(found)
}

impl Placing {
    fn rolled_over(self) -> Self {
        let turn = DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0)) * self.turn;
        Self { turn, centreplane: self.centreplane.map(|y| -y) }
    }
}

fn placing(hull: &Hull, mesh: &Mesh) -> Option<Placing> {
    let principal = principal_axes(covariance(mesh, |_| 1.0));
    // Weighted by breadth, so that a mast or a fin does not tilt the length.
    let frame = |across: DVec3, level: f64| {
        let flattened = DMat3::IDENTITY - outer_product(across, across);
        let covariance = covariance(mesh, |point| (point.dot(across) - level).abs());
        let length = principal_axes(flattened * covariance * flattened)[0];
        let (length, up) = kept_axes(length, across).unwrap_or((length, length.cross(across)));
        DMat3::from_cols(length, up.cross(length), up).transpose()
    };
    let symmetric = |&across: &DVec3| {
        let turn = frame(across, heights(mesh, across)?.centre().y);
        let (breadths, bounds) =
            (Breadths::new(mesh, |point| turn * point)?, turned_bounds(mesh, turn)?);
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
        let is_round_half = hull.is_half() && (2.0 * extent.y / extent.z - 1.0).abs() < ROUND;
        let flares = || {
            Breadths::new(mesh, |point| turn * point).is_some_and(|own| own.flare().abs() > FLARED)
        };
        let is_on_its_side = turn.row(0).x.abs().min(turn.row(1).z.abs()) > ALIGNED;
        !is_on_its_side || (!is_round_half && flares())
    };
    let axes = [DVec3::Y, DVec3::Z, DVec3::X, principal[1], principal[2], principal[0]];
    let is_usual_half = hull.is_half() && Side::of(hull.bounds()) != Side::Both;
    let found = match is_usual_half && has_profile_in_plane(mesh, hull.bounds()) {
        true => symmetric(&DVec3::Z).filter(is_likely).or(Some((frame(DVec3::Y, 0.0), 0.0))),
        false => axes.iter().filter_map(symmetric).find(is_likely).or_else(as_half),
    };
    let (mut turn, centreplane) =
        found.map_or((frame(DVec3::Y, 0.0), None), |(turn, y)| (turn, Some(y)));
    if centreplane.is_none() && principal[0].y.abs() > MOST_TILT.to_radians().cos() {
        turn = frame(DVec3::X, hull.bounds().centre().x);
    }
    let offset = DVec3::Y * centreplane.unwrap_or(0.0);
    let is_capsized = Breadths::new(mesh, |point| turn * point - offset)?.flare() < CAPSIZED;
    let found = Placing { turn, centreplane };
    let mut found = if is_capsized { found.rolled_over() } else { found };
    if kept_axes(found.turn.row(0), found.turn.row(1)).is_none() {
        found.turn = levelled(mesh, found.turn);
    }
    Some(found)
}

/// The directions of the length and of the deck, if one is an axis of the file that lies in the
/// centreplane. Each points as near to the file's own way as it can.
fn kept_axes(length: DVec3, across: DVec3) -> Option<(DVec3, DVec3)> {
    let positive = |way: DVec3| way * way[way.abs().max_position()].signum() + 0.0;
    let in_plane = DVec3::AXES.into_iter().filter(|axis| axis.dot(across).abs() < IN_CENTREPLANE);
    let pairs = in_plane.flat_map(|axis| {
        let other = positive(axis.cross(across).normalize());
        [(axis, other), (other, axis)]
    });
    pairs.into_iter().find(|pair| pair.0.dot(length).abs() > MOST_TILT.to_radians().cos())
}

/// The second moments of the surface about its centre.
fn covariance(mesh: &Mesh, weight: impl Fn(DVec3) -> f64) -> DMat3 {
    let origin = mesh.vertices().first().copied().unwrap_or_default();
    let square = |point: DVec3| outer_product(point, point);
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

fn turned_bounds(mesh: &Mesh, turn: DMat3) -> Option<Bounds> {
    Bounds::of(mesh.vertices().iter().map(|&vertex| turn * vertex))
}

/// The extent of a mesh along a unit vector, as the y of a box.
fn heights(mesh: &Mesh, way: DVec3) -> Option<Bounds> {
    Bounds::of(mesh.vertices().iter().map(|vertex| DVec3::Y * vertex.dot(way)))
}
