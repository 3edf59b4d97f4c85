//! Each triangle's true shape, and the strain and bending that a flat layout implies.

use glam::{DMat2, DVec2, DVec3, dvec2};

use super::patch::{Patch, Triangle};

/// A triangle as it lies in the surface, in a plane of its own.
pub(crate) struct Element {
    pub(crate) corners: [usize; 3],
    /// The gradient of the function that is one at a corner and zero at the others.
    pub(crate) gradients: [DVec2; 3],
    /// The area, or less for a sliver whose shape is mostly round-off.
    pub(crate) weight: f64,
    /// The length of each edge along the surface.
    pub(crate) lengths: [f64; 3],
    /// The directions in space of the plane's axes.
    pub(crate) axes: [DVec3; 2],
}

/// The eigenvalues of a symmetric matrix, the least first, and the direction of the greater.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Principal {
    pub(crate) values: [f64; 2],
    pub(crate) direction: DVec2,
}

impl Principal {
    pub(crate) fn of(matrix: DMat2) -> Self {
        let mean = matrix.x_axis.x.midpoint(matrix.y_axis.y);
        let deviator = dvec2(matrix.x_axis.x - mean, matrix.x_axis.y.midpoint(matrix.y_axis.x));
        let radius = deviator.length();
        let direction = (deviator + DVec2::X * radius).normalize_or(DVec2::Y);
        Self { values: [mean - radius, mean + radius], direction }
    }

    /// The value that is furthest from zero.
    pub(crate) fn extreme(self) -> f64 {
        let [least, most] = self.values;
        if most > -least { most } else { least }
    }
}

impl Element {
    pub(crate) fn all(patch: &Patch) -> Vec<Self> {
        Self::offset(patch, |_| 0.0)
    }

    /// The elements of the layer that lies so far outside the patch at each vertex.
    pub(crate) fn offset(patch: &Patch, offset: impl Fn(usize) -> f64) -> Vec<Self> {
        let normals = patch.vertex_normals();
        let element = |triangle: &Triangle| {
            let point =
                |corner: usize| patch.vertices[corner].point + normals[corner] * offset(corner);
            Self::new(triangle, triangle.corners.map(point))
        };
        patch.triangles.iter().map(element).collect()
    }

    /// Chords are shorter than the surface, and a thin triangle may stand steeply across it. So the
    /// corners go to the tangent plane by the inverse of the exponential map, to third order.
    fn new(triangle: &Triangle, points @ [a, b, c]: [DVec3; 3]) -> Self {
        let own = (b - a).cross(c - a).normalize_or(DVec3::Z);
        let normals = if triangle.is_facet { [own; 3] } else { triangle.normals };
        let normal = normals.iter().sum::<DVec3>().normalize_or(own);
        let across = normal.any_orthonormal_vector();
        let axes = [across, normal.cross(across)];
        let in_plane = |vector: DVec3| DVec2::from(axes.map(|axis| axis.dot(vector)));
        let mut places = [0, 1, 2].map(|k| {
            let (place, tilt) = (in_plane(points[k] - (a + b + c) / 3.0), in_plane(normals[k]));
            place + tilt * place.dot(tilt) / 6.0
        });
        let side = |places: &[DVec2; 3], k: usize| places[(k + 1) % 3] - places[k];
        let lengths = [0, 1, 2].map(|k| side(&places, k).length());
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        let [short, middle, long] = order.map(|k| lengths[k]);
        if side(&places, 0).perp_dot(side(&places, 1)).abs() < 1e-8 * long * long {
            let lift = side(&places, order[2]).perp() * 1e-7;
            places[(order[2] + 2) % 3] += lift;
        }
        let doubled = side(&places, 0).perp_dot(side(&places, 1));
        let corners = triangle.corners;
        if !doubled.is_normal() {
            return Self { corners, gradients: [DVec2::ZERO; 3], weight: 0.0, lengths, axes };
        }
        let widest_sine = doubled.abs() / (short * middle);
        let trust = (widest_sine / 0.05).min(1e4 * short / long).clamp(1e-5, 1.0);
        let gradients = [1, 2, 0].map(|k| side(&places, k).perp() / doubled);
        Self { corners, gradients, weight: doubled.abs() / 2.0 * trust * trust, lengths, axes }
    }

    pub(crate) fn normal(&self) -> DVec3 {
        self.axes[0].cross(self.axes[1])
    }

    /// The part of a vector that lies in the element's plane, on that plane's axes.
    pub(crate) fn in_plane(&self, vector: DVec3) -> DVec2 {
        DVec2::from(self.axes.map(|axis| axis.dot(vector)))
    }

    /// Each corner with the factor on its value in a field's slope along `way`.
    pub(crate) fn slope_terms(&self, way: DVec2) -> [(usize, [f64; 1]); 3] {
        [0, 1, 2].map(|k| (self.corners[k], [self.gradients[k].dot(way)]))
    }

    /// How the normals turn across it, given that at each vertex of the patch.
    fn shape_operator(&self, normals: &[DVec3]) -> DMat2 {
        self.derivative(self.corners.map(|corner| self.in_plane(normals[corner])))
    }

    fn derivative(&self, values: [DVec2; 3]) -> DMat2 {
        let column =
            |axis: usize| (1..3).map(move |k| (values[k] - values[0]) * self.gradients[k][axis]);
        DMat2::from_cols(column(0).sum(), column(1).sum())
    }

    /// The turn, as a unit vector, and the stretch that take the element to its flat place.
    pub(crate) fn deformation(&self, flat: &[DVec2]) -> (DVec2, Principal) {
        let map = self.derivative(self.corners.map(|corner| flat[corner]));
        let turn = (map.x_axis - map.y_axis.perp()).normalize_or(DVec2::X);
        (turn, Principal::of(rotation(turn).transpose() * map))
    }
}

fn rotation(turn: DVec2) -> DMat2 {
    DMat2::from_cols(turn, turn.perp())
}

/// The mean about each vertex of a tensor that is given in each element's own plane.
fn about_vertices(
    elements: &[Element],
    flat: &[DVec2],
    tensor: impl Fn(&Element, Principal) -> DMat2,
) -> Vec<Principal> {
    let mut sums = vec![(DMat2::ZERO, f64::MIN_POSITIVE); flat.len()];
    for element in elements {
        let (turn, stretch) = element.deformation(flat);
        let turned = rotation(turn) * tensor(element, stretch) * rotation(turn).transpose();
        for corner in element.corners {
            sums[corner].0 += turned * element.weight;
            sums[corner].1 += element.weight;
        }
    }
    // A vertex that only slivers touch takes after its neighbours.
    let slight = 0.03 * sums.iter().map(|sum| sum.1).sum::<f64>() / sums.len() as f64;
    let mut widened = sums.clone();
    for element in elements {
        for corner in element.corners.into_iter().filter(|&corner| sums[corner].1 < slight) {
            for (sum, weight) in element.corners.map(|other| sums[other]) {
                widened[corner] = (widened[corner].0 + sum, widened[corner].1 + weight);
            }
        }
    }
    widened.into_iter().map(|(sum, weight)| Principal::of(sum / weight)).collect()
}

/// The strain at each vertex in going from flat to formed; positive is stretch.
pub(crate) fn strains(elements: &[Element], flat: &[DVec2]) -> Vec<Principal> {
    let stretches =
        about_vertices(elements, flat, |_, Principal { values: [least, most], direction }| {
            let diagonal = DMat2::from_diagonal(dvec2(most - 1.0, least - 1.0));
            rotation(direction) * diagonal * rotation(direction).transpose()
        });
    let inverse = |Principal { values: [least, most], direction }: Principal| Principal {
        values: [most, least].map(|excess| (1.0 + excess).max(0.01).recip() - 1.0),
        direction: direction.perp(),
    };
    stretches.into_iter().map(inverse).collect()
}

impl Patch {
    /// Gives each vertex of a mesh the curvature that its facets imply. This must come before any
    /// cut, since between two creases a facet has none, and across one it has no end of it.
    pub(crate) fn estimate_curvature(&mut self) {
        let (normals, mut sums) = (self.vertex_normals(), vec![DVec2::ZERO; self.vertices.len()]);
        for element in Element::all(self) {
            let own = Principal::of(element.shape_operator(&normals)).extreme().abs();
            element.corners.iter().for_each(|&at| sums[at] += dvec2(own, 1.0) * element.weight);
        }
        for (vertex, sum) in self.vertices.iter_mut().zip(sums).filter(|(_, sum)| sum.y > 0.0) {
            vertex.curvature = sum.x / sum.y;
        }
    }
}

/// The curvatures at each vertex, from how the normals turn, with their direction on the flat.
pub(crate) fn bending(patch: &Patch, elements: &[Element], flat: &[DVec2]) -> Vec<Principal> {
    let normals = patch.vertex_normals();
    about_vertices(elements, flat, |element, _| element.shape_operator(&normals))
}
