//! Which free sides are the same edge.

use glam::DVec3;
use hullform_kernel::nurbs::{Curve, CurveProjector};

use super::sewing::{Mate, Sewing};
use super::sides::steps;
use crate::cad::join::size_of;
use crate::cad::trim;

/// Sides further apart than this part of their size are two, however short they are.
const MOST_APART: f64 = 0.25;
/// A seam follows the border of its surface's domain to within this part of it.
pub(super) const SEAM: f64 = 1e-4;
/// Faces that leave an edge within this many degrees of each other lie on one another.
const FOLDED: f64 = 0.5;
/// Sides are sorted along this unit vector, since many lie level along each axis.
const ASKEW: DVec3 = DVec3::new(0.8, 0.48, 0.36);
/// A side is compared with no more than so many, or a pile of copies would take very long.
const MOST_COMPARED: usize = 32;

/// Two sides that coincide. Where more than two do, the least in this order are joined.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    is_between_faces: bool,
    is_between_bodies: bool,
    is_between_layers: bool,
    /// The gap's power of ten, so that round-off decides nothing.
    gap: i32,
    /// Solids that touch are listed one after the other, so the earliest faces belong together.
    faces: [usize; 2],
    links: [usize; 2],
    is_along: bool,
}

/// Joins the faces. With `any_labels`, even those that are not [alike](super::are_alike).
pub(super) fn sew(sewing: &mut Sewing<'_, '_>, any_labels: bool) {
    pair(sewing, any_labels);
    if sewing.split_at_junctions(any_labels) {
        pair(sewing, any_labels);
    }
    sewing.collapse_slivers();
}

/// Gives each free side the best mate that there is, as long as the faces can face one way.
fn pair(sewing: &mut Sewing<'_, '_>, any_labels: bool) {
    // Sides that coincide have the same middle between their ends, whichever way they run.
    let middle = |curve: &Curve| curve.start().midpoint(curve.end());
    let mut free: Vec<(DVec3, usize)> =
        sewing.free().map(|(link, curve)| (middle(curve), link)).collect();
    free.sort_by(|a, b| a.0.dot(ASKEW).total_cmp(&b.0.dot(ASKEW)));
    let mut candidates = Vec::new();
    for (index, &(middle, link)) in free.iter().enumerate() {
        let ahead = free[index + 1..]
            .iter()
            .take_while(|other| (other.0 - middle).dot(ASKEW) <= sewing.reach);
        let near = ahead.filter(|other| other.0.distance(middle) <= sewing.reach);
        let pairs = near.map(|other| [link.min(other.1), link.max(other.1)]);
        let allowed = pairs.filter(|&links| sewing.may_join(links, any_labels)).take(MOST_COMPARED);
        candidates.extend(allowed.filter_map(|links| candidate(sewing, links)));
    }
    candidates.sort();
    let mut senses = Senses::of(sewing);
    for Candidate { faces, links: [a, b], is_along, .. } in candidates {
        let are_free = sewing.links[a].mate.is_none() && sewing.links[b].mate.is_none();
        if are_free && senses.relate(faces, is_along) {
            sewing.links[a].mate = Some(Mate { link: b, is_along });
            sewing.links[b].mate = Some(Mate { link: a, is_along });
        }
    }
}

fn candidate(sewing: &Sewing<'_, '_>, links: [usize; 2]) -> Option<Candidate> {
    let [a, b] = links.map(|link| &sewing.links[link]);
    let (gap, is_along) = gap(a.side.space.as_ref()?, b.side.space.as_ref()?, sewing.reach)?;
    let [first, second] = [a, b].map(|link| sewing.patches[link.face].label);
    let is_between_bodies = first.body.is_none() || first.body != second.body;
    let is_sound = match a.face == b.face {
        true => !is_along && is_seam(sewing, links),
        false => !is_between_bodies || !is_folded(sewing, links),
    };
    is_sound.then(|| Candidate {
        is_between_faces: a.face != b.face,
        is_between_bodies,
        is_between_layers: first.layer != second.layer,
        gap: (gap / sewing.reach).max(1e-3).log10().ceil() as i32,
        faces: [a.face.min(b.face), a.face.max(b.face)],
        links,
        is_along,
    })
}

/// The greatest distance between two curves if it is within `reach`, and whether they run one way.
fn gap(a: &Curve, b: &Curve, reach: f64) -> Option<(f64, bool)> {
    let reach = reach.min(MOST_APART * size_of([a]).min(size_of([b])));
    let between_ends = |is_along: bool| {
        let (start, end) = if is_along { (b.start(), b.end()) } else { (b.end(), b.start()) };
        a.start().distance(start).max(a.end().distance(end))
    };
    if between_ends(true).min(between_ends(false)) > reach {
        return None;
    }
    let (on_a, on_b) = (CurveProjector::new(a), CurveProjector::new(b));
    // The ends of a closed curve do not tell its direction, but the order of its points does.
    let thirds: Vec<f64> = trim::samples(a, 3).map(|t| on_b.nearest(a.point(t)).0).collect();
    let is_along = thirds[1] < thirds[2];
    let mut widest = between_ends(is_along);
    for (curve, other) in [(a, on_b), (b, on_a)] {
        for point in steps(curve).map(|t| curve.point(t)) {
            widest = Some(widest.max(other.nearest(point).1.distance(point)))
                .filter(|&gap| gap <= reach)?;
        }
    }
    Some((widest, is_along))
}

/// Whether two sides of one face are where its closed surface meets itself.
fn is_seam(sewing: &Sewing<'_, '_>, links: [usize; 2]) -> bool {
    let border = |index: usize| {
        let link = &sewing.links[index];
        link.side.border(sewing.surface(index), SEAM).filter(|_| link.is_outer)
    };
    matches!(links.map(border), [Some(a), Some(b)] if a.0 == b.0 && a.1 != b.1)
}

/// Whether two faces lie on one another all along an edge, as a face and its double do.
fn is_folded(sewing: &Sewing<'_, '_>, links: [usize; 2]) -> bool {
    let Some(curve) = &sewing.links[links[0]].side.space else { return false };
    trim::samples(curve, 6).skip(1).step_by(2).all(|t| {
        let [a, b] =
            links.map(|link| sewing.links[link].side.inward(sewing.surface(link), curve.point(t)));
        a.dot(b) > FOLDED.to_radians().cos()
    })
}

/// Sets of joined faces. Each face has a parent, and knows whether it faces the other way from it.
struct Senses(Vec<(usize, bool)>);

impl Senses {
    fn of(sewing: &Sewing<'_, '_>) -> Self {
        let mut senses = Self((0..sewing.patches.len()).map(|face| (face, false)).collect());
        for (link, mate) in sewing.links.iter().filter_map(|link| Some((link, link.mate?))) {
            senses.relate([link.face, sewing.links[mate.link].face], mate.is_along);
        }
        senses
    }

    fn root(&mut self, face: usize) -> (usize, bool) {
        let mut found = (face, false);
        while self.0[found.0].0 != found.0 {
            let (parent, is_opposite) = self.0[found.0];
            found = (parent, found.1 != is_opposite);
        }
        self.0[face] = found;
        found
    }

    /// Joins two faces, unless other joins have settled that they face otherwise.
    fn relate(&mut self, faces: [usize; 2], are_opposite: bool) -> bool {
        let [a, b] = faces.map(|face| self.root(face));
        let is_turned = (a.1 != b.1) != are_opposite;
        if a.0 != b.0 {
            self.0[a.0.max(b.0)] = (a.0.min(b.0), is_turned);
        }
        a.0 != b.0 || !is_turned
    }
}
