//! A piece of the skin laid flat, with its inside face up.

use std::collections::HashSet;

use glam::{DAffine2, DMat2, DVec2, DVec3, dvec2};

use super::Flattening;
use super::skin::{Piece, Stock};
use crate::numerics::weighted_quantile;
use crate::planar::{Region, chained_keys, extremes, fill, point_along};
use crate::shop::ShopError;
use crate::shop::flatten::{
    Demand, Element, Ordering, Patch, Principal, Triangle, Unrolled, bending, relax, strains,
    unroll,
};
use crate::shop::scale::Scale;

/// A ruled plate with less strain than this has nothing to gain from being flattened another way.
const NEGLIGIBLE_STRAIN: f64 = 1e-5;
/// The angle, in radians, through which a plate bends from one drawn ruling to the next.
const BETWEEN_RULINGS: f64 = 0.06;
/// If the outline's area differs from the triangles' by more than this share, beyond what the
/// tolerance explains, one part of the plate lies over another.
const OUTLINE_MISMATCH: f64 = 1e-4;
/// Slivers may turn over in flattening. If they cancel more than this share of the area, the plate
/// is folded.
const MOST_FOLDED: f64 = 2e-3;
/// The greatest y of a normal on the centreplane at which the two sides are one plate. They then
/// meet at under 0.6 degrees, which needs no seam.
const SQUARE_TO_CENTREPLANE: f64 = 0.005;
/// The strain of a piece of shell leaves out its peak, over a square of this many tolerances. The
/// thin triangles along a cut have peaks that change with every cut, and would divide pieces by chance.
const PEAK: f64 = 60.0;

#[derive(Clone, Debug)]
pub(super) struct Blank {
    pub(super) name: String,
    /// The name of the blank that it is the mirror image of.
    pub(super) image_of: Option<String>,
    pub(super) stock: Stock,
    pub(super) patch: Patch,
    /// How far outside the drawn surface the middle of the plate lies at each vertex.
    pub(super) offsets: Vec<f64>,
    /// The edges of the rim, which have the plate on their right on the flat.
    pub(super) rim: Vec<[usize; 2]>,
    pub(super) flat: Vec<DVec2>,
    pub(super) region: Region,
    /// The strain at each vertex that is furthest from zero.
    pub(super) strains: Vec<f64>,
    pub(super) strain_range: [f64; 2],
    pub(super) warp: Option<f64>,
    pub(super) tip_warp: f64,
    /// The greatest curvature, and where it is.
    pub(super) tightest: (f64, DVec3),
    /// Lines about which it bends.
    pub(super) bends: Vec<[DVec2; 2]>,
}

/// How a piece is to be flattened.
#[derive(Clone, Copy)]
pub(super) struct Method {
    pub(super) flattening: Flattening,
    /// Whether the drawn surface is the inside of the plate.
    pub(super) moulded: bool,
    pub(super) scale: Scale,
    /// A piece of shell keeps the length of its whole rim, so that it can be judged alone.
    pub(super) is_shell: bool,
}

impl Blank {
    /// Flattens a piece, whose rim meets other plates along `seams`.
    pub(super) fn new(
        piece: &Piece<'_>,
        seams: &HashSet<[usize; 2]>,
        method: Method,
    ) -> Result<Self, ShopError> {
        let (patch, part) = (&piece.patch, piece.name.clone());
        let middle = piece.stock.thickness / if method.moulded { 2.0 } else { -2.0 };
        let offset =
            |point: DVec3| middle + piece.landing.as_ref().map_or(0.0, |own| own.lift(point));
        let offsets: Vec<f64> = patch.vertices.iter().map(|vertex| offset(vertex.point)).collect();
        let suits = |unrolled: &Unrolled| {
            method.flattening == Flattening::MatchedEdges
                || unrolled.least_strain > -NEGLIGIBLE_STRAIN
        };
        let unrolled = piece.ruled.and_then(|surface| unroll(surface, patch, &offset));
        let warp = unrolled.as_ref().map(|unrolled| unrolled.warp);
        if let Some(blank) = unrolled
            .filter(suits)
            .and_then(|unrolled| Self::unrolled(piece, unrolled).outlined(method.scale))
        {
            return Ok(Self { offsets, ..blank });
        }
        let ordering =
            Ordering::new(patch).ok_or_else(|| ShopError::TooFine { part: part.clone() })?;
        let elements = Element::offset(patch, |vertex| offsets[vertex]);
        let rim = method.is_shell.then(|| patch.rim().into_iter().collect());
        let demand = match method.flattening {
            Flattening::MatchedEdges => Demand::Hold(rim.as_ref().unwrap_or(seams)),
            Flattening::LeastStrain => Demand::Nothing,
            Flattening::StretchOnly => Demand::StretchOnly,
        };
        let flat = relax(patch, &elements, &ordering, demand);
        let blank = flat.and_then(|flat| {
            Self { warp, offsets, ..Self::relaxed(piece, &elements, flat, method) }
                .outlined(method.scale)
        });
        if blank.is_none() && method.is_shell && patch.triangles.iter().any(|own| !own.is_facet) {
            // Where a surface is pinched, its own normals may be turned over though its points are sound.
            return Self::new(&Piece { ruled: None, ..piece.with(patch.faceted()) }, seams, method);
        }
        blank.ok_or(ShopError::Overlaps { part })
    }

    fn bare(piece: &Piece<'_>, flat: Vec<DVec2>, curvatures: impl Iterator<Item = f64>) -> Self {
        let placed = curvatures.zip(piece.patch.vertices.iter().map(|vertex| vertex.point));
        Self {
            name: piece.name.clone(),
            image_of: None,
            stock: piece.stock,
            offsets: Vec::new(),
            rim: piece.patch.rim(),
            patch: piece.patch.clone(),
            flat,
            region: Region { rings: Vec::new() },
            strains: Vec::new(),
            strain_range: [0.0; 2],
            warp: None,
            tip_warp: 0.0,
            tightest: placed.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default(),
            bends: Vec::new(),
        }
    }

    fn unrolled(piece: &Piece<'_>, unrolled: Unrolled) -> Self {
        let Unrolled { flat, strains, is_in_tip, least_strain, warp, tip_warp, rulings } = unrolled;
        let bent = rulings.last().map_or(0.0, |ruling| ruling.1);
        let count = if bent < BETWEEN_RULINGS / 10.0 {
            0
        } else {
            ((bent / BETWEEN_RULINGS) as usize).clamp(3, 40)
        };
        let ruling = |index: usize| {
            rulings[rulings
                .partition_point(|ruling| ruling.1 < bent * (index as f64 + 0.5) / count as f64)]
            .0
        };
        let vertices = piece.patch.vertices.iter().zip(is_in_tip);
        let bare = Self::bare(
            piece,
            flat,
            vertices.map(|(vertex, is_in_tip)| if is_in_tip { 0.0 } else { vertex.curvature }),
        );
        let bends = (0..count).map(ruling).collect();
        Self {
            strains,
            strain_range: [least_strain, 0.0],
            warp: Some(warp),
            tip_warp,
            bends,
            ..bare
        }
    }

    fn relaxed(piece: &Piece<'_>, elements: &[Element], flat: Vec<DVec2>, method: Method) -> Self {
        let (strains, bending) = (strains(elements, &flat), bending(&piece.patch, elements, &flat));
        let is_faceted = piece.patch.triangles.iter().any(|triangle| triangle.is_facet);
        let curvatures = piece.patch.vertices.iter().zip(&bending).map(|(vertex, estimate)| {
            match (is_faceted, method.is_shell) {
                (true, false) => estimate.extreme().abs(),
                // A tight curve that turns by next to nothing, as at a pinched edge, is no bend.
                (_, true) => vertex.curvature.min(2.0 * estimate.extreme().abs()),
                _ => vertex.curvature,
            }
        });
        let mut blank = Self::bare(piece, flat, curvatures);
        let [least, most] = extremes(strains.iter().map(|strain| DVec2::from(strain.values)));
        blank.strain_range = [least.x, most.y];
        if method.is_shell {
            let mut areas = vec![0.0; strains.len()];
            elements
                .iter()
                .for_each(|own| own.corners.iter().for_each(|&at| areas[at] += own.weight));
            let values =
                |k: usize| strains.iter().map(|own| own.values[k]).zip(areas.clone()).collect();
            let share =
                ((PEAK * method.scale.coarse.metres()).powi(2) / piece.patch.area()).min(0.01);
            blank.strain_range =
                [weighted_quantile(values(0), share), weighted_quantile(values(1), 1.0 - share)];
        }
        blank.strains = strains.iter().map(|strain| strain.extreme()).collect();
        blank.bends = roll_lines(&piece.patch, &blank.flat, &bending);
        blank
    }

    /// The greatest stretch or shrink.
    pub(super) fn strain(&self) -> f64 {
        self.strain_range[1].max(-self.strain_range[0])
    }

    fn flat_area(&self, triangle: &Triangle) -> f64 {
        let [a, b, c] = triangle.corners.map(|corner| self.flat[corner]);
        (b - a).perp_dot(c - a) / 2.0
    }

    /// The blank turned inside up and level, with its outline; `None` if it lies over itself.
    fn outlined(mut self, scale: Scale) -> Option<Self> {
        let areas: Vec<f64> =
            self.patch.triangles.iter().map(|triangle| self.flat_area(triangle)).collect();
        let net: f64 = areas.iter().sum();
        if net > 0.0 {
            self.transform(DAffine2::from_scale(dvec2(-1.0, 1.0)));
        }
        let ring =
            |chain: Vec<usize>| chain[1..].iter().rev().map(|&vertex| self.flat[vertex]).collect();
        let rings: Vec<_> = chained_keys(self.rim.clone()).into_iter().map(ring).collect();
        self.region = fill(&rings, scale.fine.metres()).into_iter().next()?;
        let covered: f64 = areas.iter().map(|area| area.abs()).sum();
        let slack = scale.fine.metres() * self.patch.bounds().size();
        let is_whole = (self.region.area() - net.abs()).abs() <= OUTLINE_MISMATCH * covered + slack;
        if !(is_whole && covered - net.abs() <= MOST_FOLDED * covered + slack) {
            return None;
        }
        self.transform(DAffine2::from_angle(self.region.levelling_angle()));
        // What has no upper edge, as a flat bottom, has its greatest x to the right.
        let rise = self.gradient(|point| scale.up_and_out(point)).y;
        if (if rise.abs() < 1e-3 { self.gradient(|point| point.x).x } else { rise }) < 0.0 {
            self.transform(DAffine2::from_scale(DVec2::NEG_ONE));
        }
        Some(self)
    }

    fn transform(&mut self, motion: DAffine2) {
        let places = self.flat.iter_mut().chain(self.bends.iter_mut().flatten());
        places.for_each(|place| *place = motion.transform_point2(*place));
        self.region = self.region.moved(motion);
        if motion.matrix2.determinant() < 0.0 {
            self.region.rings.iter_mut().for_each(|ring| ring.reverse());
        }
    }

    /// The mean rate at which something known on the hull grows across the flat.
    pub(super) fn gradient(&self, value: impl Fn(DVec3) -> f64) -> DVec2 {
        let flux = |&[from, to]: &[usize; 2]| {
            let middle = self.patch.vertices[from].point.midpoint(self.patch.vertices[to].point);
            (self.flat[to] - self.flat[from]).perp() * value(middle)
        };
        self.rim.iter().map(flux).sum::<DVec2>() / self.region.area()
    }

    /// The blank for the other side of the hull.
    pub(super) fn mirrored(&self, centreplane: f64) -> Self {
        self.reflected(DAffine2::from_scale(dvec2(-1.0, 1.0)), centreplane)
    }

    fn reflected(&self, reflection: DAffine2, centreplane: f64) -> Self {
        let mut image = Self { patch: self.patch.mirrored(centreplane), ..self.clone() };
        image.rim.iter_mut().for_each(|edge| edge.reverse());
        image.tightest.1.y = 2.0 * centreplane - self.tightest.1.y;
        image.transform(reflection);
        image
    }

    /// One blank for both sides, if this half meets the centreplane squarely and along an edge that
    /// is straight on the flat, as a transom or a flat bottom does.
    pub(super) fn doubled(&self, centreplane: f64, scale: Scale) -> Option<Self> {
        let is_central = |vertex: usize| {
            (self.patch.vertices[vertex].point.y - centreplane).abs() <= scale.fine.metres() / 2.0
        };
        let spine: Vec<usize> = self
            .rim
            .iter()
            .filter(|edge| edge.iter().all(|&end| is_central(end)))
            .flatten()
            .copied()
            .collect();
        let furthest = |from: DVec2| {
            spine
                .iter()
                .map(|&at| self.flat[at])
                .max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)))
        };
        let start = furthest(self.flat[*spine.first()?])?;
        let (way, length) = (furthest(start)? - start).normalize_and_length();
        let normals = self.patch.vertex_normals();
        let is_square = |&at: &usize| {
            normals[at].y.abs() < SQUARE_TO_CENTREPLANE
                && way.perp_dot(self.flat[at] - start).abs() <= scale.fine.metres()
        };
        if length < 10.0 * scale.gap() || !spine.iter().all(is_square) {
            return None;
        }
        let matrix = DMat2::from_cols(way.rotate(way), -way.rotate(way).perp());
        let image = self.reflected(
            DAffine2::from_mat2_translation(matrix, start - matrix * start),
            centreplane,
        );
        let (mut whole, count) = (self.clone(), self.flat.len());
        whole.patch.append(&image.patch);
        let spine: HashSet<usize> = spine.into_iter().collect();
        let corners = whole.patch.triangles.iter_mut().flat_map(|triangle| &mut triangle.corners);
        corners
            .filter(|corner| **corner >= count && spine.contains(&(**corner - count)))
            .for_each(|corner| *corner -= count);
        whole.rim = whole.patch.rim();
        whole.flat.extend(image.flat);
        whole.offsets.extend(image.offsets);
        whole.strains.extend(image.strains);
        whole.bends.extend(image.bends);
        whole.outlined(scale)
    }
}

/// The line of the rolls at even steps along a patch, wherever it bends.
fn roll_lines(patch: &Patch, flat: &[DVec2], bending: &[Principal]) -> Vec<[DVec2; 2]> {
    let (bounds, width) = (patch.bounds(), patch.mean_width());
    let axis = bounds.extent().max_position();
    let count = (bounds.size() / width).clamp(1.0, 12.0) as usize;
    let field: Vec<f64> = patch.vertices.iter().map(|vertex| vertex.point[axis]).collect();
    let line = |index: usize| {
        let level = bounds.min[axis] + bounds.size() * (index as f64 + 0.5) / count as f64;
        let (middle, _) = point_along(patch.contours(&field, level, flat, &[]).first()?, 0.5)?;
        let distances = flat.iter().map(|place| place.distance(middle));
        let (_, bend) = distances.zip(bending).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let way = if bend.extreme() > 0.0 { bend.direction.perp() } else { bend.direction };
        (bend.extreme().abs() * width > BETWEEN_RULINGS / 10.0)
            .then(|| [-0.35, 0.35].map(|share| middle + way * share * width))
    };
    (0..count).filter_map(line).collect()
}
