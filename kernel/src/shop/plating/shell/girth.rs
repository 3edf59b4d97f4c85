//! The field whose levels are the seams of a shell.
//!
//! It is the girth, as nearly as a smooth function can be: its gradient is fitted to the unit vector
//! that runs round each frame. On flats and in a parallel body that is exact, so the seams there are
//! straight. Elsewhere they run fair and about parallel, and out on the keel, the stem or the sheer.

use glam::{DVec2, DVec3};

use crate::hull::KnuckleAngles;
use crate::planar::chained_keys;
use crate::shop::flatten::{Element, Ordering, Patch, System};

/// Skin whose normal has less than this along the hull is parallel body.
const PARALLEL: f64 = 2e-3;
/// How much more the fit counts there, so that the ends cannot bend its seams.
const RIGID: f64 = 1e3;
/// How much a seam's direction counts beside its spacing, once it has been found roughly.
const DIRECTION: f64 = 0.3;
/// Where the normal has less than this along the hull, the direction counts for ever more, so that
/// a seam leaves a flat with no kink.
const SHOULDER: f64 = 0.3;
/// The girth grows this much faster on curved skin. That leaves a strake room for its curve on the
/// flat, though it fills the sheet amidships.
const CROWDING: f64 = 1.1;
/// Skin whose normal is within half a degree of an axis is a flat.
const FLAT: f64 = 0.999_96;
/// The cosine of the greatest angle from the strakes' way at which a seam follows a knuckle.
const ALONG: f64 = 0.7;
/// A flat under this many sheets' area has no seams of its own.
const LEAST_FLAT: f64 = 2.0;
/// No strake is under this share of a sheet's width. Three such come out of one sheet.
const LEAST_STRAKE: f64 = 0.325;

/// A smooth part of the skin. The first parameter of each vertex is its girth.
#[derive(Clone)]
pub(super) struct Zone {
    pub(super) patch: Patch,
    /// The axis that strakes run along: x, or y on a transom.
    pub(super) axis: usize,
    /// For each triangle, the girth's gradient.
    pub(super) gradients: Vec<DVec3>,
    /// The girth of each knuckle that runs part of the way along it.
    knuckles: Vec<f64>,
}

impl Zone {
    /// `None` if the patch is too fine to solve on.
    pub(super) fn new(
        mut patch: Patch,
        centreplane: f64,
        angles: KnuckleAngles,
        sheet: DVec2,
    ) -> Option<Self> {
        let (elements, ordering) = (Element::all(&patch), Ordering::new(&patch)?);
        let facing: f64 =
            elements.iter().map(|own| own.weight * (own.normal().x.abs() - 0.8)).sum();
        let axis = usize::from(facing > 0.0);
        let sense = match axis {
            // The side that it faces, which on a catamaran may be inboard; for a deck, that it is on.
            0 => {
                let side = 0.1 * (patch.bounds().centre().y - centreplane).signum();
                elements
                    .iter()
                    .map(|own| own.weight * (own.normal().y + side))
                    .sum::<f64>()
                    .signum()
            }
            _ => -elements.iter().map(|own| own.weight * own.normal().x).sum::<f64>().signum(),
        };
        let mut targets: Vec<DVec2> = elements
            .iter()
            .map(|own| own.in_plane(DVec3::AXES[axis].cross(own.normal()) * sense))
            .collect();
        let knuckles = knuckles(&patch, angles, axis, sheet.x / 2.0);
        for direction in [1.0, DIRECTION, DIRECTION] {
            let mut system = System::<1>::new(&ordering);
            for (element, target) in elements.iter().zip(&targets) {
                let slope = element.normal()[axis].abs();
                // Where the skin faces along the hull, it has no way round a frame.
                let trust = target.length_squared().clamp(0.01, 1.0);
                let (rate, stiffness) = if slope < PARALLEL {
                    (1.0, RIGID)
                } else {
                    (1.0 + (CROWDING - 1.0) * (slope / 0.03).min(1.0), 1.0)
                };
                let way = target.normalize_or(DVec2::X);
                let straightness = (direction + (SHOULDER / slope).powi(2)).min(RIGID);
                for (way, value, weight) in
                    [(way, rate, stiffness), (way.perp(), 0.0, straightness)]
                {
                    system.add(element.slope_terms(way), value, element.weight * trust * weight);
                }
            }
            for &[a, b] in knuckles.iter().flat_map(|line| line.array_windows()) {
                system.add([(a, [1.0]), (b, [-1.0])], 0.0, RIGID * RIGID);
            }
            system.add([(ordering.ends[0], [1.0])], 0.0, 1.0);
            let girths = system.solve()?;
            patch
                .vertices
                .iter_mut()
                .zip(girths)
                .for_each(|(vertex, [girth])| vertex.parameters.x = girth);
            for (element, target) in elements.iter().zip(&mut targets) {
                if element.normal()[axis].abs() >= PARALLEL {
                    *target = gradient(&patch, element).normalize_or(*target);
                }
            }
        }
        let in_space = |own: &Element| {
            let gradient = gradient(&patch, own);
            own.axes[0] * gradient.x + own.axes[1] * gradient.y
        };
        let gradients = elements.iter().map(in_space).collect();
        // Exactly level, so that the seam is cut along the knuckle's own edges.
        let mut level = |line: &Vec<usize>| {
            let girth = patch.vertices[line[0]].parameters.x;
            line.iter().for_each(|&at| patch.vertices[at].parameters.x = girth);
            girth
        };
        let knuckles = knuckles.iter().map(&mut level).collect();
        Some(Self { gradients, knuckles, patch, axis })
    }

    /// The least and the greatest girth of the triangles whose normal passes a test, and their area.
    fn extent(&self, test: impl Fn(DVec3) -> bool) -> ([f64; 2], f64) {
        let own = self.patch.triangles.iter().filter(|own| own.normals.into_iter().all(&test));
        own.fold(([f64::MAX, f64::MIN], 0.0), |([low, high], area), triangle| {
            let girths = DVec3::from(
                triangle.corners.map(|corner| self.patch.vertices[corner].parameters.x),
            );
            (
                [low.min(girths.min_element()), high.max(girths.max_element())],
                area + self.patch.area_of(triangle),
            )
        })
    }

    /// The girth of each seam, for a sheet of this length and width.
    ///
    /// Whole widths are laid from the centreplane across a flat bottom or deck, and from the sheer
    /// down a flat of side. What lies between is shared evenly, with `extra` more strakes than fit.
    pub(super) fn seams(&self, sheet: DVec2, extra: usize) -> Vec<f64> {
        let [bottom, top] = self.extent(|_| true).0;
        let facing = if self.axis == 0 {
            [DVec3::NEG_Z, DVec3::Y, DVec3::NEG_Y, DVec3::Z]
        } else {
            [DVec3::ZERO, DVec3::X, DVec3::NEG_X, DVec3::ZERO]
        };
        let (mut seams, mut gaps, mut reached) = (Vec::new(), Vec::new(), bottom);
        for way in facing {
            let ([low, high], area) = self.extent(|normal| normal.dot(way) > FLAT);
            let low = low.max(reached);
            if area < LEAST_FLAT * sheet.element_product() || high - low < LEAST_STRAKE * sheet.y {
                continue;
            }
            // A flat that comes near an edge of the zone is laid from that edge.
            let low = if low - bottom < LEAST_STRAKE * sheet.y { bottom } else { low };
            let high = if top - high < LEAST_STRAKE * sheet.y { top } else { high };
            let [start, end] = if way.z < 0.0 { [low, high] } else { [high, low] };
            // The keel strake lies on both sides of the centreplane.
            let first = if way.z != 0.0 && [bottom, top].contains(&start) { 0.5 } else { 1.0 };
            let laid = whole_widths([start, end], first, sheet.y);
            let last = laid[laid.len() - 1];
            gaps.push([reached, start.min(last)]);
            reached = start.max(last);
            seams.extend(laid);
        }
        gaps.push([reached, top]);
        for &knuckle in &self.knuckles {
            let holding = gaps.iter().position(|[from, to]| {
                (from + 0.1 * sheet.y..to - 0.1 * sheet.y).contains(&knuckle)
            });
            if let Some(index) = holding {
                gaps.push([knuckle, gaps[index][1]]);
                gaps[index][1] = knuckle;
                seams.push(knuckle);
            }
        }
        let widest = gaps.iter().map(|[from, to]| to - from).fold(0.0, f64::max);
        for [from, to] in gaps {
            let more = if to - from == widest { extra as f64 } else { 0.0 };
            let count = ((to - from) / sheet.y - 1e-6).ceil().clamp(0.0, 1e3) + more;
            seams
                .extend((1..count as u32).map(|step| from + (to - from) * f64::from(step) / count));
        }
        seams.retain(|&seam| seam > bottom + 0.01 * sheet.y && seam < top - 0.01 * sheet.y);
        seams.sort_by(f64::total_cmp);
        seams.dedup_by(|a, b| *a - *b < 0.01 * sheet.y);
        // A narrow remainder takes from the strake beside it.
        let mut edges = [&[bottom][..], &seams, &[top]].concat();
        for at in 1..edges.len() - 1 {
            let (below, above) = (edges[at - 1], edges[at + 1]);
            let least = (LEAST_STRAKE * sheet.y).min((above - below) / 2.0);
            if !self.knuckles.contains(&edges[at]) {
                edges[at] = edges[at].max(below + least).min(above - least);
            }
        }
        edges[1..edges.len() - 1].to_vec()
    }
}

/// The vertices along each knuckle that runs along an axis for `least` or more, and ends within the patch.
fn knuckles(patch: &Patch, angles: KnuckleAngles, axis: usize, least: f64) -> Vec<Vec<usize>> {
    let (across, is_smooth) = (patch.across(), Patch::smoothness(angles));
    let point = |at: usize| patch.vertices[at].point;
    let mut edges = Vec::new();
    for own in &patch.triangles {
        for edge @ [from, to] in own.edges() {
            let is_along = (point(to) - point(from)).normalize_or_zero()[axis] > ALONG;
            if is_along
                && across(edge).is_some_and(|other| !is_smooth(edge, own, &patch.triangles[other]))
            {
                edges.push(edge);
            }
        }
    }
    let is_long = |line: &Vec<usize>| (point(line[line.len() - 1]) - point(line[0]))[axis] >= least;
    chained_keys(edges).into_iter().filter(is_long).collect()
}

/// The edges of strakes from one side of a flat towards the other, the first of a share of the width.
fn whole_widths([start, end]: [f64; 2], first: f64, width: f64) -> Vec<f64> {
    let (sense, mut edges) = ((end - start).signum(), vec![start]);
    let (mut reached, mut step) = (start, first * width);
    while (end - reached) * sense > LEAST_STRAKE * width {
        reached += sense * step.min((end - reached) * sense);
        edges.push(reached);
        step = width;
    }
    edges
}

fn gradient(patch: &Patch, element: &Element) -> DVec2 {
    (0..3).map(|k| element.gradients[k] * patch.vertices[element.corners[k]].parameters.x).sum()
}
