//! A station's outline as closed rings.
//!
//! Points are (y, z).

use glam::{DVec2, DVec3, Vec3Swizzles, dvec2};

use crate::Tolerance;
use crate::hull::{Inset, Section, SkinProbe, faces_up};
use crate::nurbs::Curve;
use crate::planar::{extremes, sides, signed_area};

/// An anticlockwise ring.
pub(super) struct Profile {
    pub(super) corners: Vec<DVec2>,
    /// For each side, whether it is skin, and not a line that closes an opening.
    pub(super) is_skin: Vec<bool>,
}

impl Profile {
    /// The rings of a section of a whole hull. Open pieces are closed by straight lines.
    pub(super) fn all(section: &Section, tolerance: Tolerance) -> Vec<Self> {
        let mut open: Vec<Vec<DVec2>> =
            section.curves.iter().rev().map(|curve| sampled(curve, tolerance)).collect();
        let mut profiles = Vec::new();
        while let Some(first) = open.pop() {
            let mut profile = Self { corners: Vec::new(), is_skin: Vec::new() };
            let mut next = Some(first);
            while let Some(piece) = next {
                profile.is_skin.extend((1..=piece.len()).map(|count| count < piece.len()));
                profile.corners.extend(piece);
                next = profile.onward(&mut open);
            }
            if profile.corners[0].distance(profile.corners[profile.corners.len() - 1])
                <= tolerance.metres()
            {
                profile.corners.pop();
                profile.is_skin.pop();
            }
            if signed_area(&profile.corners) < 0.0 {
                profile.corners.reverse();
                profile.is_skin.reverse();
                profile.is_skin.rotate_left(1);
            }
            profiles.extend((profile.corners.len() > 2).then_some(profile));
        }
        profiles
    }

    /// The piece that carries on from the last corner, across a gap or across the centreplane;
    /// `None` if the ring is to be closed now.
    fn onward(&self, open: &mut Vec<Vec<DVec2>>) -> Option<Vec<DVec2>> {
        let (start, end) = (self.corners[0], *self.corners.last()?);
        let [low, high] = extremes(self.corners.iter().copied());
        // One hull of a catamaran is open only at its top, and is closed on itself.
        let is_trough =
            start.y.min(end.y) > low.y.midpoint(high.y) && (low.x > 0.0 || high.x < 0.0);
        let distance = |to: DVec2| end.distance(to).min(dvec2(-end.x, end.y).distance(to));
        let ends = open.iter().enumerate().filter(|(_, piece)| piece.first() != piece.last());
        let ends = ends.flat_map(|(index, piece)| {
            [(index, false, piece[0]), (index, true, piece[piece.len() - 1])]
        });
        let (index, is_reversed, nearest) =
            ends.min_by(|a, b| distance(a.2).total_cmp(&distance(b.2)))?;
        (!is_trough && distance(nearest) < distance(start) / 2.0).then(|| {
            let mut piece = open.remove(index);
            if is_reversed {
                piece.reverse();
            }
            piece
        })
    }

    /// The insets at both ends of each side, at the station `x`. A deck line has no plating; any
    /// other opening is taken to have it.
    pub(super) fn insets(&self, probe: &SkinProbe<'_>, x: f64, plating: f64) -> Vec<[Inset; 2]> {
        let (mut insets, deck) = (probe.insets(x, sides(&self.corners), plating), self.deck());
        for opening in (0..insets.len()).filter(|&side| !self.is_skin[side]) {
            insets[opening] = [Inset::square(if deck == Some(opening) { 0.0 } else { plating }); 2];
        }
        insets
    }

    /// The side that closes the ring at its top, if it is open there.
    pub(super) fn deck(&self) -> Option<usize> {
        let [low, high] = extremes(self.corners.iter().copied());
        let openings = sides(&self.corners).enumerate().filter(|(index, _)| !self.is_skin[*index]);
        let overhead = openings.filter(|(_, [from, to])| {
            let outward = (from - to).perp().normalize_or_zero();
            faces_up(DVec3::new(0.0, outward.x, outward.y))
                && from.y.max(to.y) > low.y.midpoint(high.y)
        });
        overhead
            .max_by(|(_, a), (_, b)| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])))
            .map(|(index, _)| index)
    }
}

/// Points of a curve, close enough together to follow the bevel too where the curve is straight.
fn sampled(curve: &Curve, tolerance: Tolerance) -> Vec<DVec2> {
    let (stops, longest) = (curve.flattening(tolerance), curve.length() / 80.0);
    let mut points = vec![curve.start().yz()];
    for &[(start, from), (end, to)] in stops.array_windows() {
        let count = (from.distance(to) / longest).ceil().clamp(1.0, 100.0);
        points.extend(
            (1..=count as usize)
                .map(|step| curve.point(start + (end - start) * step as f64 / count).yz()),
        );
    }
    points.dedup();
    points
}
