//! Offsets taken from section curves, or from the sections of a hull.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::half_sections::{half_section, half_sections, off_the_ends};
use super::stations::deck_edge;
use super::{FairError, endings, transom};
use crate::hull::{Anatomy, FACETING, Hull, Side, Zone};
use crate::model::{Offset, OffsetKind, Offsets, Station};
use crate::numerics::min_max;
use crate::nurbs::Curve;
use crate::planar::turn;
use crate::{Bounds, Notes, Tolerance};

/// How many stations are cut from a hull that is to be fitted afresh.
const STATIONS: usize = 81;
/// And at how many heights its ends are found.
const WATERLINES: usize = 40;

impl Offsets {
    /// Points along those of the curves that lie in planes of constant x. Curves in one plane are one
    /// station. Of a whole hull, the side with y >= 0 is taken.
    pub fn from_curves(curves: &[Curve], notes: &mut Notes) -> Result<Self, FairError> {
        let refusal = |stations| FairError::NotStations { stations, curves: curves.len() };
        let bounds = curves.iter().map(Curve::bounds).reduce(Bounds::union).ok_or(refusal(0))?;
        let slack = 2e-5 * bounds.size();
        let mut stations: Vec<&Curve> = curves
            .iter()
            .filter(|curve| curve.bounds().extent().x <= slack && curve.bounds().size() > slack)
            .collect();
        stations.sort_by(|a, b| a.start().x.total_cmp(&b.start().x));
        let planes: Vec<&[&Curve]> =
            stations.chunk_by(|a, b| b.start().x - a.start().x <= slack).collect();
        if planes.len() < 2 {
            return Err(refusal(stations.len()));
        }
        if stations.len() < curves.len() {
            notes.skipped(format!(
                "left out {} curves that are not stations",
                curves.len() - stations.len()
            ));
        }
        let side = Side::of(
            stations.iter().map(|curve| curve.bounds()).reduce(Bounds::union).unwrap_or(bounds),
        );
        let girth = bounds.extent().yz().max_element();
        let station = |curves: &[&Curve]| {
            let paths: Vec<Vec<DVec3>> =
                curves.iter().map(|curve| points_along(curve, girth)).collect();
            // A body plan has the forebody on one side and the afterbody on the other.
            let own = Bounds::of(paths.iter().flatten().copied()).map_or(side, Side::of);
            station_of(
                curves[0].start().x,
                half_section(paths, if side == Side::Both { own } else { side }, girth, deck_edge),
            )
        };
        Ok(Self::new(planes.into_iter().map(station).collect()))
    }

    /// Points along stations of a hull, closer together toward its ends, without its deck; and its endings.
    pub fn from_hull(hull: &Hull) -> Result<Self, FairError> {
        Self::cut_from(hull.anatomy()?, Zone::is_deck)
    }

    /// The same without a transom, and where the waterlines end on the transom's centreline.
    pub(super) fn without_transom(hull: &Hull) -> Result<(Self, Vec<DVec3>), FairError> {
        let (mut whole, anatomy) = (Self::from_hull(hull)?, hull.anatomy()?);
        let centreline = whole.endings.clone();
        let shell = match anatomy.area(Zone::Transom) {
            0.0 => centreline.clone(),
            _ => Self::cut_from(anatomy, |zone| zone.is_deck() || zone == Zone::Transom)?.endings,
        };
        // A boss, or a facet on a bulb, ends square too, but does not reach the sheer. It is rounded.
        whole.endings.iter_mut().for_each(|ending| ending.y = 0.0);
        for outward in [-1.0, 1.0] {
            let is_here = |at: &DVec3| outward * (at.x - anatomy.bounds().centre().x) > 0.0;
            let edge =
                transom::split_off_edge(&mut shell.iter().copied().filter(is_here).collect());
            let Some(foot) = edge.first() else { continue };
            whole.endings.retain(|at| !is_here(at) || at.z < foot.z);
            whole.endings.extend(&edge);
            // The endings give the edge better than the stations that cross the transom.
            whole
                .stations
                .retain(|station| edge.iter().all(|at| outward * (at.x - station.x) > 0.0));
        }
        Ok((whole, centreline))
    }

    fn cut_from(anatomy: Anatomy<'_>, is_left_out: fn(Zone) -> bool) -> Result<Self, FairError> {
        let bounds = anatomy.centred_skin()?.bounds();
        let place = |index: usize| {
            let even = index as f64 / (STATIONS - 1) as f64;
            let share = 0.3 * even + 0.7 * (1.0 - (std::f64::consts::PI * even).cos()) / 2.0;
            bounds.min.x + bounds.extent().x * share.clamp(2e-3, 1.0 - 2e-3)
        };
        let xs: Vec<f64> = (0..STATIONS).map(place).collect();
        let tolerance = Tolerance::for_curves(bounds.size());
        let cut = |xs: &[f64]| {
            half_sections(
                anatomy,
                &off_the_ends(xs, bounds, tolerance),
                is_left_out,
                tolerance,
                points_along,
            )
        };
        let sections = cut(&xs)?;
        let [low, high] = min_max(sections.iter().flatten().flatten().map(|at| at.y));
        let level = |index: usize| low + (high - low) * (index as f64 + 0.5) / WATERLINES as f64;
        let endings = endings::find(
            &xs,
            &sections,
            &(0..WATERLINES).map(level).collect::<Vec<_>>(),
            bounds,
            cut,
        )?;
        let stations = xs.iter().zip(sections).filter(|(_, pieces)| !pieces.is_empty());
        let offsets = Self::new(stations.map(|(&x, pieces)| station_of(x, pieces)).collect());
        Ok(Self { endings, ..offsets })
    }
}

/// About how far the stations of a mesh lie from the smooth hull that it stands for: the mean height of
/// an arc over its chord. A turn of more than `knuckle` degrees is a corner and no error.
pub(super) fn faceting(offsets: &Offsets, knuckle: f64) -> f64 {
    let (mut sum, mut length) = (0.0, f64::MIN_POSITIVE);
    for three in offsets.stations.iter().flat_map(|station| station.offsets.array_windows::<3>()) {
        let [before, at, after] = three.map(|offset| DVec2::new(offset.y, offset.z));
        let (angle, chord) = (turn(before, at, after), before.distance(after) / 2.0);
        if angle < knuckle.to_radians() {
            (sum, length) = (sum + chord * angle * chord / 8.0, length + chord);
        }
    }
    sum / length
}

fn station_of(x: f64, pieces: Vec<Vec<DVec2>>) -> Station {
    Station::new(
        x,
        pieces
            .into_iter()
            .flatten()
            .map(|point| Offset::new(point.x, point.y, OffsetKind::Free))
            .collect(),
    )
}

/// The vertices of a polyline, whose chords are no part of the shape unless they run from corner to
/// corner; or points all along a smooth curve.
fn points_along(curve: &Curve, girth: f64) -> Vec<DVec3> {
    let is_polyline = curve.knots().degree() == 1;
    let vertices: Vec<(f64, DVec3)> = if is_polyline {
        curve.knots().breaks().into_iter().map(|t| (t, curve.point(t))).collect()
    } else {
        curve.flattening(Tolerance::for_curves(100.0 * girth))
    };
    let is_corner = |index: usize| {
        let three = index.checked_sub(1).and_then(|before| vertices.get(before..index + 2));
        three.is_none_or(|three| {
            turn(three[0].1.yz(), three[1].1.yz(), three[2].1.yz()) > FACETING.to_radians()
        })
    };
    let spacing = (curve.length() / 8.0).min(girth / 24.0);
    let mut points = vec![curve.start()];
    for (index, pair) in vertices.windows(2).enumerate() {
        let is_shape = !is_polyline || is_corner(index) && is_corner(index + 1);
        let parts = if is_shape {
            (pair[0].1.distance(pair[1].1) / spacing).ceil().clamp(1.0, 100.0)
        } else {
            1.0
        };
        points
            .extend((1..=parts as usize).map(|part| {
                curve.point(pair[0].0 + (pair[1].0 - pair[0].0) * part as f64 / parts)
            }));
    }
    points
}
