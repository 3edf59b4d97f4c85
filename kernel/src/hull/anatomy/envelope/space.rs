//! Whether a point is in the sea, in the air inside a hull, or in something solid, by casting rays.
//!
//! The sea comes from abeam or from below. A point that is open only above or at an end may be inside
//! a hull that has no deck or no transom.

use glam::{DVec3, dvec3};

use super::sheets::Sheets;
use crate::hull::anatomy::sight::{ABEAM_AND_BELOW, ray_hit, sample};
use crate::hull::anatomy::zones::{faces_along, is_near_an_end};
use crate::mesh::area_vector;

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

pub(super) struct Space<'a> {
    sheets: &'a Sheets<'a>,
    /// Whether most of the skin has something closed behind it, and not the air of an open hull.
    pub(super) is_solid: bool,
    /// For each sheet that bounds the hull: 1 if the hull is behind it, or -1 if in front. Else 0.
    outsides: Vec<f64>,
    areas: Vec<f64>,
}

impl<'a> Space<'a> {
    pub(super) fn new(sheets: &'a Sheets<'a>) -> Self {
        let areas = sheets.mesh.corners().map(|corners| area_vector(corners).length()).collect();
        let mut space = Self { sheets, is_solid: false, outsides: Vec::new(), areas };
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
            sample(&all, &space.areas, SAMPLES).into_iter().map(vote).sum::<f64>() > 0.0;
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
        self.sides(point, triangle).map(|point| self.medium(point))
    }

    fn sides(&self, point: DVec3, triangle: usize) -> [DVec3; 2] {
        let step = self.normal(triangle) * self.sheets.depth;
        [point + step, point - step]
    }

    /// It is the same way round all over a sheet.
    fn normal(&self, triangle: usize) -> DVec3 {
        let normal = self.sheets.spot(triangle).1;
        if self.sheets.shell.is_against_patch[triangle] { -normal } else { normal }
    }

    /// 1 if a sheet's front is the more open side, -1 if its back is, and 0 if they are alike.
    fn outside_of(&self, members: &[u32]) -> f64 {
        let openness = |point: DVec3| match self.is_in_sea(point) {
            true => 4.0,
            false => {
                ABOVE_AND_ENDWISE.iter().filter(|&&way| self.is_open(point, way)).count() as f64
            }
        };
        let vote = |(triangle, area): (usize, f64)| {
            let [front, back] = self.sides(self.sheets.spot(triangle).0, triangle).map(openness);
            (front - back) * area
        };
        let votes: f64 = sample(members, &self.areas, SAMPLES).into_iter().map(vote).sum();
        if votes == 0.0 { 0.0 } else { votes.signum() }
    }

    fn medium(&self, point: DVec3) -> Medium {
        if self.is_in_sea(point) {
            return Medium::Sea;
        }
        let open = ABOVE_AND_ENDWISE.map(|way| self.is_open(point, way));
        if !open.contains(&true) {
            return Medium::Solid;
        }
        // Behind a transom or over a deck, the sides that run on hide the sea, but this is outside too.
        let is_outside = |&way: &DVec3| {
            self.boundary_ahead(point, way).is_some_and(|outward| {
                (0..3).any(|at| open[at] && outward.dot(ABOVE_AND_ENDWISE[at]) > LEAST_FACING[at])
            })
        };
        let mut ways = ABEAM_AND_BELOW.iter().chain(&ABOVE_AND_ENDWISE).chain(&OBLIQUE);
        if !self.outsides.is_empty() && ways.any(is_outside) { Medium::Sea } else { Medium::Air }
    }

    fn is_in_sea(&self, point: DVec3) -> bool {
        ABEAM_AND_BELOW.iter().any(|&way| self.is_open(point, way))
    }

    fn is_open(&self, point: DVec3, way: DVec3) -> bool {
        [way, way + SECOND_TRY].into_iter().all(|way| !self.cast(point, way, |_, _, _| true))
    }

    /// The outward normal of the first thing along a ray, if that is the outside of a boundary.
    fn boundary_ahead(&self, point: DVec3, way: DVec3) -> Option<DVec3> {
        let mut first = (f64::INFINITY, DVec3::ZERO);
        self.cast(point, way, |triangle, share, mirror| {
            if share < first.0 {
                first = (
                    share,
                    self.normal(triangle)
                        * mirror
                        * self.outsides[self.sheets.of[triangle] as usize],
                );
            }
            false
        });
        Some(first.1).filter(|outward| outward.dot(way) < 0.0)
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
        let along = way * 4.0 * (sheets.bounds.size() + sheets.bounds.centre().y.abs());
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
