//! Divides a piece of shell until it fits the sheet and can be formed.

use std::collections::HashSet;

use glam::{DVec2, DVec3, dvec3};
use rayon::prelude::*;

use super::Shell;
use crate::numerics::weighted_quantile;
use crate::planar::perimeter;
use crate::shop::flatten::{Barriers, Vertex, undirected};
use crate::shop::plating::blank::{Blank, Method};
use crate::shop::plating::skin::Piece;

/// No piece is cut that would be narrower than this share of the sheet's width, on the mean.
const NARROWEST: f64 = 0.06;
/// A piece that is strained too much is divided this many times at most.
const DEEPEST: usize = 10;
/// The work of another piece, in sheets.
const A_PIECE: f64 = 0.15;

pub(super) struct Splitter<'a> {
    pub(super) shell: Shell,
    pub(super) method: Method,
    /// The axis that butts are square to, and the places that they may have.
    pub(super) axis: usize,
    pub(super) places: &'a [f64],
}

/// A piece, flat if it can be.
pub(super) struct Trial<'a> {
    piece: Piece<'a>,
    blank: Option<Blank>,
}

impl Trial<'_> {
    /// Its mean width.
    fn width(&self) -> f64 {
        let on_hull = || self.piece.patch.mean_width();
        let flat = |own: &Blank| 2.0 * own.region.area() / perimeter(own.region.outline());
        self.blank.as_ref().map_or_else(on_hull, flat)
    }
}

impl Splitter<'_> {
    pub(super) fn trial<'a>(&self, piece: Piece<'a>) -> Trial<'a> {
        let piece = piece.coarsened(self.method.scale);
        Trial { blank: Blank::new(&piece, &HashSet::new(), self.method).ok(), piece }
    }

    /// Whether a piece can be made as it is.
    pub(super) fn can_make(&self, piece: &Piece<'_>) -> bool {
        piece.patch.area() <= self.shell.sheet.element_product()
            && self.excess(&self.trial(piece.clone())).max_element() <= 1.0
    }

    /// Its area if it is too wide or too strained, and otherwise nothing.
    pub(super) fn area_if_unfit(&self, trial: &Trial<'_>) -> f64 {
        if self.excess(trial).with_x(0.0).max_element() > 1.0 {
            trial.piece.patch.area()
        } else {
            0.0
        }
    }

    /// Its length, its width and its strain, each as a share of the most that it may have.
    fn excess(&self, trial: &Trial<'_>) -> DVec3 {
        let Some(blank) = &trial.blank else { return dvec3(1.0, 1.0, 4.0) };
        let sheet = self.shell.room(blank);
        let mut size = blank.region.size_at(0.0) / sheet;
        if size.max_element() > 1.0 && self.shell.fits(blank) {
            size = size.min(DVec2::ONE);
        }
        size.extend(blank.strain() / self.shell.max_strain)
    }

    /// The sheets that a piece will come to, with what cannot be used beside it counted by half.
    pub(super) fn cost(&self, trial: &Trial<'_>) -> f64 {
        let (excess, sheet) = (self.excess(trial), self.shell.sheet);
        let size = trial.blank.as_ref().map_or(sheet, |blank| blank.region.size_at(0.0));
        let slot = |size: DVec2| {
            let count = (sheet / size).floor();
            if count.min_element() >= 1.0 {
                count.element_product().recip()
            } else {
                (size / sheet).ceil().element_product()
            }
        };
        let least = slot(size).min(slot(DVec2::new(size.y, size.x)));
        let pieces = excess.truncate().ceil().element_product()
            * if excess.z > 1.0 { 1.0 + excess.z } else { 1.0 };
        least.midpoint(size.element_product() / sheet.element_product()) + A_PIECE * pieces
    }

    /// The piece in parts that can be made, as far as that leaves no sliver.
    pub(super) fn divided<'a>(&self, trial: Trial<'a>, depth: usize) -> Vec<Piece<'a>> {
        let excess = self.excess(&trial);
        let is_large = excess.truncate().max_element() > 1.0;
        if excess.max_element() <= 1.0 || depth >= DEEPEST * (1 + usize::from(is_large)) {
            return vec![trial.piece];
        }
        let shares: &[f64] = if is_large { &[0.5, 0.25, 0.75] } else { &[0.5] };
        let field = |of: &dyn Fn(&Vertex) -> f64| {
            trial.piece.patch.vertices.iter().map(of).collect::<Vec<_>>()
        };
        let (along, girth) =
            (field(&|vertex| vertex.point[self.axis]), field(&|vertex| vertex.parameters.x));
        // At a round girth, so that the next piece of the strake is likely to be cut at the same.
        let step = (trial.width() / 5.0).log2().round().exp2();
        let rounded = |girth: f64| (girth / step).round() * step;
        let mut cuts: Vec<(&[f64], f64)> = Vec::new();
        for &share in shares {
            let wanted = level(&trial.piece, &along, share);
            let nearest = self
                .places
                .iter()
                .min_by(|a, b| (*a - wanted).abs().total_cmp(&(*b - wanted).abs()));
            cuts.extend(nearest.map(|&place| (&along[..], place)));
            cuts.extend(
                (excess.x <= 1.0 || excess.y > 1.0)
                    .then(|| (&girth[..], rounded(level(&trial.piece, &girth, share)))),
            );
        }
        // Where the skin faces along the hull, a frame plane runs the same way as the seams.
        let square = match &trial.blank {
            Some(blank) => blank.flat.iter().map(|place| place.x).collect(),
            None => {
                field(&|vertex| vertex.point[trial.piece.patch.bounds().extent().max_position()])
            }
        };
        let last_resort = [(&square[..], level(&trial.piece, &square, 0.5))];
        // A strip that is narrow already must still be cut to length.
        let own = if is_large { trial.width() / 2.0 } else { f64::INFINITY };
        let narrowest = own.min(NARROWEST * self.shell.sheet.y);
        let best = self
            .best(&trial.piece, &cuts, narrowest)
            .or_else(|| self.best(&trial.piece, &last_resort, narrowest));
        match best {
            Some(parts) => {
                parts.into_par_iter().flat_map_iter(|part| self.divided(part, depth + 1)).collect()
            }
            None => vec![trial.piece],
        }
    }

    /// The parts that the cheapest of some cuts leaves, unless each leaves a sliver.
    fn best<'a>(
        &self,
        piece: &Piece<'a>,
        cuts: &[(&[f64], f64)],
        narrowest: f64,
    ) -> Option<Vec<Trial<'a>>> {
        let is_sliver = |part: &Trial<'_>| part.width() < narrowest;
        let tried = cuts.iter().filter_map(|&(field, level)| {
            let (mut patch, mut barriers) = (piece.patch.clone(), Barriers::new());
            patch.cut(&mut field.to_vec(), level, &mut barriers);
            let tried = |parts: Vec<Piece<'a>>| {
                let parts: Vec<Trial<'a>> =
                    parts.into_iter().map(|part| self.trial(part)).collect();
                let cost = parts.iter().map(|part| self.cost(part)).sum::<f64>();
                (parts.len() > 1 && !parts.iter().any(is_sliver)).then_some((cost, parts))
            };
            let parted = piece.divided(patch.clone(), &barriers);
            // A knuckle that would part off a sliver stays inside the piece.
            let plain = || patch.pieces(|edge, _, _| !barriers.contains(&undirected(edge)));
            let has_knuckle = parted.len() > 2;
            tried(parted).or_else(|| {
                has_knuckle
                    .then(|| tried(plain().into_iter().map(|own| piece.with(own)).collect()))?
            })
        });
        Some(tried.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

/// The level of a field that has a share of a piece's area below it.
fn level(piece: &Piece<'_>, field: &[f64], share: f64) -> f64 {
    let samples = piece.patch.triangles.iter().flat_map(|triangle| {
        let (values, area) =
            (triangle.corners.map(|corner| field[corner]), piece.patch.area_of(triangle));
        values.map(|value| (value / 2.0 + values.iter().sum::<f64>() / 6.0, area))
    });
    weighted_quantile(samples.collect(), share)
}
