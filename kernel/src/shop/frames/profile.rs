//! A station's outline as closed rings, with the lie of the skin along each side.
//!
//! Points are (y, z).

use glam::{DVec2, DVec3, Vec3Swizzles, dvec2};

use crate::hull::{Hull, Section};
use crate::nurbs::{Curve, Surface, SurfaceProjector};
use crate::planar::{distance_to_segment, extremes, sides, signed_area};
use crate::{Bounds, Tolerance};

/// Skin that is this nearly square to the x axis lies in the station, and is no edge of it.
const IN_PLANE: f64 = 0.999;

/// An anticlockwise ring.
pub(super) struct Profile {
    pub(super) corners: Vec<DVec2>,
    /// For each side, whether it is skin, and not a line that closes an opening.
    pub(super) is_skin: Vec<bool>,
}

/// The skin at one end of a side.
#[derive(Clone, Copy, Default)]
pub(super) struct Lie {
    /// The x of the outward normal, which is the sine of the bevel.
    pub(super) lean: f64,
    /// How far in, within the station, the inside of the plating is.
    pub(super) inset: f64,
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

    /// The side that closes the ring at its top, if it is open there.
    pub(super) fn deck(&self) -> Option<usize> {
        let [low, high] = extremes(self.corners.iter().copied());
        let openings = sides(&self.corners).enumerate().filter(|(index, _)| !self.is_skin[*index]);
        let overhead = openings
            .filter(|(_, [from, to])| from.x > to.x && from.y.max(to.y) > low.y.midpoint(high.y));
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

/// The points at which a section's curves turn by more than `degrees`.
pub(super) fn knuckles(section: &Section, degrees: f64) -> Vec<DVec2> {
    let of_curve = |curve: &Curve| -> Vec<DVec2> {
        let (start, end) = curve.domain();
        let way = |t: f64| curve.derivatives(t)[1].normalize_or_zero();
        let inner = curve.knots().corners().into_iter().filter(|&t| t > start && t < end);
        let joint = (curve.start() == curve.end()).then_some([end, start]);
        let turns = inner.map(|t| [t - 1e-9 * (end - start), t]).chain(joint);
        let sharp = turns
            .filter(|&[before, after]| way(before).dot(way(after)) < degrees.to_radians().cos());
        sharp.map(|[_, t]| curve.point(t).yz()).collect()
    };
    section.curves.iter().flat_map(of_curve).collect()
}

/// Finds the skin under a section.
pub(super) struct Probe<'a> {
    faces: Vec<(Bounds, &'a Surface, SurfaceProjector<'a>)>,
    hull: &'a Hull,
    reach: f64,
}

impl<'a> Probe<'a> {
    pub(super) fn new(hull: &'a Hull, reach: f64) -> Self {
        let faces = hull.model().faces.iter().map(|face| {
            let surface = face.shape.surface();
            (face.shape.bounds().grown(reach), surface, SurfaceProjector::new(surface))
        });
        Self { faces: faces.collect(), hull, reach }
    }

    /// The lie of the skin at both ends of each side of a profile at `x`, under plating `thickness`
    /// thick. A deck line has no plating; any other opening is taken to have it.
    pub(super) fn lies(&self, profile: &Profile, x: f64, thickness: f64) -> Vec<[Lie; 2]> {
        let crosses = |corners: &[DVec3; 3]| {
            Bounds::of(*corners)
                .is_some_and(|at| (at.min.x - self.reach..at.max.x + self.reach).contains(&x))
        };
        let facets: Vec<_> = self
            .hull
            .model()
            .meshes
            .iter()
            .flat_map(|mesh| mesh.shape.corners())
            .filter(crosses)
            .collect();
        let deck = profile.deck();
        let lie = |(index, side): (usize, [DVec2; 2])| {
            let ends = side.map(|end| DVec3::new(x, end.x, end.y));
            let found = profile.is_skin[index].then(|| {
                self.on_face(ends, thickness).or_else(|| on_facet(&facets, ends, thickness))
            });
            found.flatten().unwrap_or(
                [Lie { lean: 0.0, inset: if deck == Some(index) { 0.0 } else { thickness } }; 2],
            )
        };
        sides(&profile.corners).enumerate().map(lie).collect()
    }

    fn on_face(&self, ends @ [from, to]: [DVec3; 2], thickness: f64) -> Option<[Lie; 2]> {
        let middle = from.midpoint(to);
        let near = self
            .faces
            .iter()
            .filter(|(bounds, ..)| bounds.overlaps(Bounds { min: middle, max: middle }));
        let feet = near.filter_map(|(_, surface, projector)| {
            let (at, foot) = projector.nearest(middle);
            let (normal, distance) = (surface.normal(at), foot.distance(middle));
            let misfit = distance + normal.dot(to - from).abs();
            (distance <= self.reach && normal.x.abs() < IN_PLANE)
                .then_some((misfit, surface, projector, at))
        });
        let (_, surface, projector, at) = feet.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let outward = outward(ends);
        let facing = |at: DVec2| surface.normal(at) * surface.normal(at).dot(outward).signum();
        Some(ends.map(|end| {
            // A little way along the side, so that a knuckle does not lend it the next side's normal.
            let point = end.lerp(middle, 0.02);
            let (at, foot) = projector.nearest_from(point, at);
            let (normal, mut lie) = (facing(at), Lie::flat(facing(at), thickness));
            // The inside of the plating here lies under skin a little forward or aft, which has curved.
            let inner = foot - normal.with_x(0.0).normalize_or_zero() * lie.inset;
            let (at, foot) = projector.nearest_from(inner, at);
            if thickness > 0.0 && facing(at).dot(normal) > 0.99 {
                lie.inset *= (thickness / (foot - inner).dot(facing(at))).clamp(0.5, 2.0);
            }
            lie
        }))
    }
}

fn outward([from, to]: [DVec3; 2]) -> DVec3 {
    (to - from).cross(DVec3::X).normalize_or_zero()
}

fn on_facet(
    facets: &[[DVec3; 3]],
    ends @ [from, to]: [DVec3; 2],
    thickness: f64,
) -> Option<[Lie; 2]> {
    let middle = from.midpoint(to);
    let misfits = facets.iter().filter_map(|&[a, b, c]| {
        let normal =
            (b - a).cross(c - a).try_normalize().filter(|normal| normal.x.abs() < IN_PLANE)?;
        let edges = [[a, b], [b, c], [c, a]];
        let distance = if edges.iter().all(|&[p, q]| (q - p).cross(middle - p).dot(normal) >= 0.0) {
            (middle - a).dot(normal).abs()
        } else {
            edges
                .iter()
                .map(|&[p, q]| distance_to_segment(middle, p, q))
                .fold(f64::INFINITY, f64::min)
        };
        Some((distance, normal))
    });
    let (_, normal) = misfits.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some([Lie::flat(normal * normal.dot(outward(ends)).signum(), thickness); 2])
}

impl Lie {
    /// Under flat skin with this outward normal.
    fn flat(normal: DVec3, thickness: f64) -> Self {
        let lean = normal.x.clamp(-IN_PLANE, IN_PLANE);
        Self { lean, inset: thickness / (1.0 - lean * lean).sqrt() }
    }
}
