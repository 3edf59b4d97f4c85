//! A region cut into pieces that lap at straight joints.

use glam::{DVec2, dvec2};

use crate::planar::{Region, Ring, end_points, polyline_length, rectangle};

/// A straight joint.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    /// The ends of a line that reaches clear of the part on both sides.
    pub(super) line: [DVec2; 2],
    /// The stretches of that line that cross the part.
    pub(super) spans: Vec<[DVec2; 2]>,
}

/// One piece, which covers the whole lap at each of its joints.
#[derive(Clone, Debug)]
pub(in crate::shop) struct Piece {
    pub(in crate::shop) region: Region,
    /// The index of each cut that it was made by, and 1 if it lies to the left of that or -1.
    pub(super) sides: Vec<(usize, f64)>,
}

/// A part as pieces.
#[derive(Clone, Debug)]
pub(in crate::shop) struct Division {
    pub(super) cuts: Vec<Cut>,
    pub(in crate::shop) pieces: Vec<Piece>,
    pub(super) lap: f64,
    pub(super) tolerance: f64,
}

impl Cut {
    fn new(line: [DVec2; 2], region: &Region) -> Self {
        Self { line, spans: region.clip(&line).iter().map(|run| end_points(run)).collect() }
    }

    pub(super) fn way(&self) -> DVec2 {
        (self.line[1] - self.line[0]).normalize_or_zero()
    }

    /// The point that is so far along the line from its start, and so far to its left.
    pub(super) fn point(&self, local: DVec2) -> DVec2 {
        self.line[0] + self.way().rotate(local)
    }

    /// The inverse of [`Self::point`].
    pub(super) fn local(&self, point: DVec2) -> DVec2 {
        let way = self.way();
        dvec2(way.dot(point - self.line[0]), way.perp_dot(point - self.line[0]))
    }

    pub(super) fn reach(&self) -> f64 {
        polyline_length(&self.line)
    }

    /// The strip between two distances to its left.
    fn band(&self, from: f64, to: f64) -> Ring {
        let ring = rectangle(dvec2(0.0, from.min(to)), dvec2(self.reach(), from.max(to)));
        ring.into_iter().map(|corner| self.point(corner)).collect()
    }

    /// The sides, as 1 and -1, on which a region comes up to `distance` from the line.
    fn sides_touched(&self, region: &Region, distance: f64, slack: f64) -> Vec<f64> {
        let touches = |side: &f64| {
            let mut corners = region.rings.iter().flatten().map(|&corner| self.local(corner));
            corners.any(|at| {
                (at.y - side * distance).abs() < slack && at.x > 0.0 && at.x < self.reach()
            })
        };
        [1.0, -1.0].into_iter().filter(touches).collect()
    }
}

impl Division {
    pub(in crate::shop) fn whole(region: &Region, lap: f64, tolerance: f64) -> Self {
        let pieces = vec![Piece { region: region.clone(), sides: Vec::new() }];
        Self { cuts: Vec::new(), pieces, lap, tolerance }
    }

    /// The pieces that lines cut a piece into, which is not itself among [`Self::pieces`]. A line
    /// that does not sever it is passed over.
    pub(in crate::shop) fn cut(&mut self, piece: Piece, lines: &[[DVec2; 2]]) -> Vec<Piece> {
        // Taking a strip out at each line shows which lines bound each piece, and on which side.
        let (half, slack) = (self.lap / 2.0 + 4.0 * self.tolerance, self.tolerance);
        let mut cuts: Vec<Cut> = lines.iter().map(|&line| Cut::new(line, &piece.region)).collect();
        let is_clear_at = |cut: &Cut, along: f64| {
            let end = [-half - 4.0 * slack, half + 4.0 * slack]
                .map(|aside| cut.point(dvec2(along, aside)));
            piece.region.clip(&end).is_empty()
        };
        cuts.retain(|cut| {
            !cut.spans.is_empty() && is_clear_at(cut, 0.0) && is_clear_at(cut, cut.reach())
        });
        let cores = loop {
            let cores =
                piece.region.difference(cuts.iter().map(|cut| cut.band(-half, half)), slack);
            let count = cuts.len();
            cuts.retain(|cut| {
                let touched: Vec<Vec<f64>> =
                    cores.iter().map(|core| cut.sides_touched(core, half, slack)).collect();
                touched.iter().all(|sides| sides.len() < 2)
                    && [1.0, -1.0].iter().all(|side| touched.concat().contains(side))
            });
            if cuts.len() == count {
                break cores;
            }
        };
        if cuts.is_empty() {
            return vec![piece];
        }
        let first = self.cuts.len();
        let grown = |core: &Region| {
            let each = cuts.iter().zip(first..);
            let sides: Vec<(usize, f64)> = each
                .filter_map(|(cut, index)| {
                    Some((index, *cut.sides_touched(core, half, slack).first()?))
                })
                .collect();
            let beyond = |&(index, side): &(usize, f64)| {
                cuts[index - first].band(-side * self.lap / 2.0, -side * (half + 4.0 * slack))
            };
            let [a, b, c] =
                core.triangles().into_iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
            let mut parts = piece.region.difference(sides.iter().map(beyond), slack).into_iter();
            let region = parts.find(|part| part.contains((a + b + c) / 3.0))?;
            Some(Piece { region, sides: [&piece.sides[..], &sides].concat() })
        };
        let mut pieces: Vec<Piece> = cores.iter().filter_map(grown).collect();
        // Two cores that a lap joins are one piece.
        let mut seen: Vec<[DVec2; 2]> = Vec::new();
        pieces.retain(|own| {
            let extremes = own.region.extremes();
            let is_new = !seen.contains(&extremes);
            seen.push(extremes);
            is_new
        });
        self.cuts.extend(cuts);
        pieces
    }

    /// The same on the part's mirror image in x = 0.
    pub(in crate::shop) fn mirrored(&self) -> Self {
        let image = |ends: [DVec2; 2]| ends.map(|end| end.with_x(-end.x));
        let cut = |cut: &Cut| Cut {
            line: image(cut.line),
            spans: cut.spans.iter().copied().map(image).collect(),
        };
        let piece = |piece: &Piece| Piece {
            region: piece.region.mirrored(),
            sides: piece.sides.iter().map(|&(index, side)| (index, -side)).collect(),
        };
        let (cuts, pieces) = (self.cuts.iter().map(cut), self.pieces.iter().map(piece));
        Self { cuts: cuts.collect(), pieces: pieces.collect(), ..*self }
    }
}

fn area(&[a, b, c]: &[DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a)
}
