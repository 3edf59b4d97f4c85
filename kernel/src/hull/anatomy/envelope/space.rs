//! Whether a point is in the sea, in the air inside a hull, or in something solid, by casting rays.
//!
//! The sea comes from abeam or from below. A point that is open only above or at an end may be inside
//! a hull that has no deck or no transom.

use glam::{DVec3, dvec3};

use super::sheets::Sheets;
use crate::hull::anatomy::sight::{ABEAM_AND_BELOW, ray_hit, sample};
use crate::hull::anatomy::zones::{faces_along, is_near_an_end};

const ABOVE_AND_ENDWISE: [DVec3; 3] =
    [dvec3(0.002, 0.003, 1.0), dvec3(1.0, 0.003, 0.0), dvec3(-1.0, 0.002, 0.0)];
/// Further directions, in which a transom or a deck is seen from just beside a curved hull.
const OBLIQUE: [DVec3; 4] = [
    dvec3(0.7, 0.7, 0.003),
    dvec3(0.7, -0.7, 0.003),
    dvec3(-0.7, 0.7, 0.002),
    dvec3(-0.7, -0.7, 0.002),
];
/// A way is open only if a second ray, turned by this much, also escapes. One may slip through a crack.
const SECOND_TRY: DVec3 = dvec3(0.021, 0.013, 0.0);
/// A ray within this many radians of its own sheet leans away from it by [`LEAN`], or the sheet's own
/// plane would hide the sea.
const ALONG: f64 = 0.03;
const LEAN: f64 = 0.002;
/// The points at which the whole model, or one sheet, is looked at.
const SAMPLES: usize = 64;
/// For each of [`ABOVE_AND_ENDWISE`], how nearly a boundary must face that way to close the hull there.
/// A raked bulkhead is no deck, but two sides that cross at a fine stem do end the hull.
const LEAST_FACING: [f64; 3] = [0.5, 0.05, 0.05];
/// A sheet runs on past the hull if its surplus is wider than this many of the widest cracks.
const LEAST_SURPLUS: f64 = 4.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Sea,
    Air,
    Solid,
}

/// A point just off a sheet, and the unit normal that points to it.
#[derive(Clone, Copy)]
struct Side {
    point: DVec3,
    away: DVec3,
}

pub(super) struct Space<'a> {
    sheets: &'a Sheets<'a>,
    /// Whether most of the skin has something closed behind it, and not the air of an open hull.
    pub(super) is_solid: bool,
    /// For each sheet that bounds the hull: 1 if the hull is behind it, or -1 if in front. Else 0.
    outsides: Vec<f64>,
}

impl<'a> Space<'a> {
    pub(super) fn new(sheets: &'a Sheets<'a>) -> Self {
        let mut space = Self { sheets, is_solid: false, outsides: Vec::new() };
        let all: Vec<u32> = (0..sheets.of.len() as u32)
            .filter(|&at| sheets.of[at as usize] != Sheets::NONE)
            .collect();
        let vote = |(triangle, area): (usize, f64)| match space
            .beside(sheets.spot(triangle).0, triangle)
        {
            [Medium::Sea, Medium::Solid] | [Medium::Solid, Medium::Sea] => area,
            [Medium::Sea, Medium::Air] | [Medium::Air, Medium::Sea] => -area,
            _ => 0.0,
        };
        space.is_solid =
            sample(&all, &sheets.triangle_areas, SAMPLES).into_iter().map(vote).sum::<f64>() > 0.0;
        space
    }

    /// Takes as boundaries of the hull the sheets that have this much `surplus` area, and any transom
    /// that `crosses` another sheet. Returns whether there are any.
    pub(super) fn bound_by(&mut self, surplus: &[f64], crosses: &[bool]) -> bool {
        let sheets = self.sheets;
        let mut members = vec![Vec::new(); surplus.len()];
        for (&sheet, triangle) in
            sheets.of.iter().zip(0..).filter(|(sheet, _)| **sheet != Sheets::NONE)
        {
            members[sheet as usize].push(triangle);
        }
        let outside = |(sheet, members): (usize, &Vec<u32>)| {
            let runs_on =
                surplus[sheet] > LEAST_SURPLUS * sheets.reach * sheets.areas[sheet].sqrt();
            let is_transom = |&triangle: &u32| {
                let (point, normal) = sheets.spot(triangle as usize);
                faces_along(normal) && is_near_an_end(point.x, sheets.bounds)
            };
            if runs_on || (crosses[sheet] && members.iter().all(is_transom)) {
                self.outside_of(members)
            } else {
                0.0
            }
        };
        self.outsides = members.iter().enumerate().map(outside).collect();
        self.outsides.iter().any(|&outside| outside != 0.0)
    }

    /// What is in front of a point of a triangle, and what is behind it.
    pub(super) fn beside(&self, point: DVec3, triangle: usize) -> [Medium; 2] {
        self.sides(point, triangle).map(|side| self.medium(side))
    }

    fn sides(&self, point: DVec3, triangle: usize) -> [Side; 2] {
        let normal = self.sheets.normal(triangle);
        [normal, -normal].map(|away| Side { point: point + away * self.sheets.depth, away })
    }

    /// 1 if a sheet's front is the more open side, -1 if its back is, and 0 if they are alike.
    fn outside_of(&self, members: &[u32]) -> f64 {
        let openness = |side: Side| match self.is_in_sea(side) {
            true => 4.0,
            false => {
                ABOVE_AND_ENDWISE.iter().filter(|&&way| self.is_open(side, way)).count() as f64
            }
        };
        let vote = |(triangle, area): (usize, f64)| {
            let [front, back] = self.sides(self.sheets.spot(triangle).0, triangle).map(openness);
            (front - back) * area
        };
        let votes: f64 =
            sample(members, &self.sheets.triangle_areas, SAMPLES).into_iter().map(vote).sum();
        if votes == 0.0 { 0.0 } else { votes.signum() }
    }

    fn medium(&self, side: Side) -> Medium {
        if self.is_in_sea(side) {
            return Medium::Sea;
        }
        let open = ABOVE_AND_ENDWISE.map(|way| self.is_open(side, way));
        if !self.outsides.is_empty() && self.is_past_a_boundary(side, open) {
            Medium::Sea
        } else if open.contains(&true) {
            Medium::Air
        } else {
            Medium::Solid
        }
    }

    /// Behind a transom or over a deck, the sides that run on hide the sea, but that is outside too.
    fn is_past_a_boundary(&self, side: Side, open: [bool; 3]) -> bool {
        // Where those sides close in, the way out is seen only from midway between them.
        let point =
            [DVec3::Y, DVec3::Z].into_iter().fold(side.point, |point, way| self.midway(point, way));
        let is_open =
            |at: usize| open[at] || self.is_open(Side { point, ..side }, ABOVE_AND_ENDWISE[at]);
        let open = [0, 1, 2].map(is_open);
        let closes = |outward: DVec3| {
            (0..3).any(|at| open[at] && outward.dot(ABOVE_AND_ENDWISE[at]) > LEAST_FACING[at])
        };
        let ways = ABEAM_AND_BELOW.iter().chain(&ABOVE_AND_ENDWISE).chain(&OBLIQUE);
        open.contains(&true)
            && ways.filter_map(|&way| self.boundary_ahead(side.point, way)).any(closes)
    }

    /// The middle of the free line through a point, if that is stopped at both ends.
    fn midway(&self, point: DVec3, way: DVec3) -> DVec3 {
        match [way, -way].map(|way| self.first_hit(point, way)) {
            [Some(ahead), Some(behind)] => {
                point + way * (0.5 * (ahead.0 - behind.0) * self.range())
            }
            _ => point,
        }
    }

    fn is_in_sea(&self, side: Side) -> bool {
        ABEAM_AND_BELOW.iter().any(|&way| self.is_open(side, way))
    }

    fn is_open(&self, Side { point, away }: Side, way: DVec3) -> bool {
        let is_along = way.dot(away).abs() < ALONG;
        let leaning =
            |way: DVec3| if is_along { way + away * (LEAN - way.dot(away)).max(0.0) } else { way };
        [way, way + SECOND_TRY]
            .into_iter()
            .all(|way| !self.cast(point, leaning(way), |_, _, _| true))
    }

    /// The outward normal of the first thing along a ray, if that is the outside of a boundary.
    fn boundary_ahead(&self, point: DVec3, way: DVec3) -> Option<DVec3> {
        let (_, triangle, mirror) = self.first_hit(point, way)?;
        let outward = self.sheets.normal(triangle)
            * mirror
            * self.outsides[self.sheets.of[triangle] as usize];
        (outward.dot(way) < 0.0).then_some(outward)
    }

    /// The nearest of what [`Self::cast`] offers.
    fn first_hit(&self, point: DVec3, way: DVec3) -> Option<(f64, usize, DVec3)> {
        let mut first: Option<(f64, usize, DVec3)> = None;
        self.cast(point, way, |triangle, share, mirror| {
            first = first.filter(|first| first.0 <= share).or(Some((share, triangle, mirror)));
            false
        });
        first
    }

    /// The length of a ray, which is more than any two points of the hull are apart.
    fn range(&self) -> f64 {
        4.0 * (self.sheets.bounds.size() + self.sheets.bounds.centre().y.abs())
    }

    /// Offers `meets` each triangle along a ray, how far along it is, and the signs that make its image
    /// if the ray meets that on a half hull, until it answers yes. Returns whether it did.
    fn cast(
        &self,
        point: DVec3,
        way: DVec3,
        mut meets: impl FnMut(usize, f64, DVec3) -> bool,
    ) -> bool {
        let sheets = self.sheets;
        let along = way * self.range();
        let mirrors =
            [DVec3::ONE].into_iter().chain(sheets.shell.is_half.then_some(dvec3(1.0, -1.0, 1.0)));
        mirrors.into_iter().any(|mirror| {
            let (start, along) = (point * mirror, along * mirror);
            sheets.tree.any_along(start, along, |triangle| {
                let hit = ray_hit(sheets.mesh.triangle(triangle), start, along);
                let counts = |share: &f64| {
                    sheets.of[triangle] != Sheets::NONE
                        && !sheets.is_beyond_centreplane(start + along * *share)
                };
                hit.filter(counts).is_some_and(|share| meets(triangle, share, mirror))
            })
        })
    }
}
