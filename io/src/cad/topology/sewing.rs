//! The sides of many faces, each with the one that it is joined to.

use glam::DVec3;
use hullform_kernel::Bounds;
use hullform_kernel::nurbs::{Curve, CurveProjector, Surface};

use super::sides::{Patch, Side};
use crate::cad::join::size_of;

/// A side is cut for one that still follows it this part of the way along.
const FOLLOWS: f64 = 0.01;

pub(super) struct Sewing<'p, 'a> {
    pub(super) patches: Vec<&'p Patch<'a>>,
    pub(super) links: Vec<Link>,
    /// The first link of each loop of each face.
    firsts: Vec<Vec<usize>>,
    /// The widest gap that is closed.
    pub(super) reach: f64,
}

/// A side in its loop.
pub(super) struct Link {
    pub(super) side: Side,
    pub(super) face: usize,
    pub(super) is_outer: bool,
    pub(super) next: usize,
    pub(super) mate: Option<Mate>,
}

#[derive(Clone, Copy)]
pub(super) struct Mate {
    pub(super) link: usize,
    /// Whether the two run the same way.
    pub(super) is_along: bool,
}

impl<'p, 'a> Sewing<'p, 'a> {
    /// The sides of the faces, none of them joined yet.
    pub(super) fn of(patches: impl Iterator<Item = &'p Patch<'a>>, reach: f64) -> Self {
        let (patches, mut links, mut firsts) =
            (patches.collect::<Vec<_>>(), Vec::new(), Vec::new());
        for (face, patch) in patches.iter().enumerate() {
            let add = |(number, sides): (usize, &Vec<Side>)| {
                let first = links.len();
                links.extend(sides.iter().enumerate().map(|(index, side)| {
                    let next = first + (index + 1) % sides.len();
                    Link { side: side.clone(), face, is_outer: number == 0, next, mate: None }
                }));
                first
            };
            firsts.push(patch.loops.iter().enumerate().map(add).collect());
        }
        Self { patches, links, firsts, reach }
    }

    pub(super) fn surface(&self, link: usize) -> &'p Surface {
        self.patches[self.links[link].face].face.surface()
    }

    /// The links of each loop of a face.
    pub(super) fn loops(&self, face: usize) -> impl Iterator<Item = Vec<usize>> {
        self.firsts[face].iter().map(|&first| {
            let next = |&link: &usize| Some(self.links[link].next).filter(|&next| next != first);
            std::iter::successors(Some(first), next).collect()
        })
    }

    /// The links that have length but no mate, with their curves in space.
    pub(super) fn free(&self) -> impl Iterator<Item = (usize, &Curve)> {
        let unmated = self.links.iter().enumerate().filter(|(_, link)| link.mate.is_none());
        unmated.filter_map(|(index, link)| Some((index, link.side.space.as_ref()?)))
    }

    pub(super) fn may_join(&self, links: [usize; 2], any_labels: bool) -> bool {
        let [a, b] = links.map(|link| self.patches[self.links[link].face].label);
        any_labels || super::are_alike(a, b)
    }

    /// Cuts each free side where another that runs along it ends, and says whether any was cut.
    pub(super) fn split_at_junctions(&mut self, any_labels: bool) -> bool {
        let ends = self.free().flat_map(|(link, curve)| {
            let (start, end) = curve.domain();
            [(start, end), (end, start)].map(|(own, other)| {
                (link, curve.point(own), curve.point(own + (other - own) * FOLLOWS))
            })
        });
        let mut ends: Vec<(usize, DVec3, DVec3)> = ends.collect();
        ends.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
        let junctions = |(link, curve): (usize, &Curve)| {
            let bounds = Bounds::of(curve.points().iter().copied())?.grown(self.reach);
            let near = ends[ends.partition_point(|end| end.1.x < bounds.min.x)..].iter();
            let (projector, own) = (CurveProjector::new(curve), [curve.start(), curve.end()]);
            let foot = |point: DVec3| {
                Some(projector.nearest(point)).filter(|foot| foot.1.distance(point) <= self.reach)
            };
            let mut feet: Vec<(f64, DVec3)> = (near.take_while(|end| end.1.x <= bounds.max.x))
                .filter(|end| end.0 != link && end.1.clamp(bounds.min, bounds.max) == end.1)
                .filter(|end| own.iter().all(|own| own.distance(end.1) > self.reach))
                .filter(|end| self.may_join([link, end.0], any_labels) && foot(end.2).is_some())
                .filter_map(|end| foot(end.1))
                .collect();
            feet.sort_by(|a, b| b.0.total_cmp(&a.0));
            Some((link, feet))
        };
        let (cuts, count) =
            (self.free().filter_map(junctions).collect::<Vec<_>>(), self.links.len());
        for (link, feet) in cuts {
            feet.into_iter().for_each(|(_, point)| self.split(link, point));
        }
        self.links.len() > count
    }

    /// Cuts a side near a point, unless that is as good as one of its ends.
    fn split(&mut self, link: usize, point: DVec3) {
        let (surface, next) = (self.surface(link), self.links.len());
        let own = &mut self.links[link];
        let ends = own.side.space.iter().flat_map(|curve| [curve.start(), curve.end()]);
        if ends.into_iter().any(|end| end.distance(point) <= self.reach) {
            return;
        }
        if let Some([before, after]) = own.side.split(surface, point) {
            let after = Link { side: after, ..*own };
            (own.side, own.next) = (before, next);
            self.links.push(after);
        }
    }

    /// Takes as a point each short free side whose ends the joins have made one.
    pub(super) fn collapse_slivers(&mut self) {
        let corners = self.corners();
        let is_sliver = |&(link, curve): &(usize, &Curve)| {
            let next = self.links[link].next;
            next != link && corners[link] == corners[next] && size_of([curve]) <= 2.0 * self.reach
        };
        for link in self.free().filter(is_sliver).map(|free| free.0).collect::<Vec<_>>() {
            self.links[link].side.space = None;
        }
    }

    /// For each link, a number that all the links have that start at the same vertex.
    pub(super) fn corners(&self) -> Vec<usize> {
        let mut same = vec![Vec::new(); self.links.len()];
        let mut unite = |a: usize, b: usize| {
            same[a].push(b);
            same[b].push(a);
        };
        let is_closed =
            |curve: &Curve| curve.start().distance(curve.end()) <= 1e-9 * size_of([curve]);
        for (index, link) in self.links.iter().enumerate() {
            if link.side.space.as_ref().is_none_or(is_closed) {
                unite(index, link.next);
            }
            if let Some(Mate { link: other, is_along }) = link.mate {
                let ends = [other, self.links[other].next];
                unite(index, ends[usize::from(!is_along)]);
                unite(link.next, ends[usize::from(is_along)]);
            }
        }
        let mut corners = vec![None; same.len()];
        for first in 0..same.len() {
            let mut reached = vec![first];
            while let Some(link) = reached.pop() {
                if corners[link].is_none() {
                    corners[link] = Some(first);
                    reached.extend(&same[link]);
                }
            }
        }
        corners.into_iter().flatten().collect()
    }
}
