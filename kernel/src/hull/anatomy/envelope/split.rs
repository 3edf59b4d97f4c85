//! Splits a triangle into convex pieces that no cut passes through, by binary space partition.

use glam::DVec3;

use crate::mesh::area_vector;
use crate::planar::{clip_segment, zero_crossing};

/// A piece is not split if less than this share of the depth of coincidence would come off it. Cuts
/// that all but coincide then make no slivers.
const THINNEST: f64 = 0.02;

/// The pieces, which run round the same way as the triangle.
pub(super) fn pieces(corners: [DVec3; 3], cuts: &[[DVec3; 2]], depth: f64) -> Vec<Vec<DVec3>> {
    let (normal, slack) = (area_vector(corners), THINNEST * depth);
    let (mut waiting, mut pieces) = (vec![(corners.to_vec(), cuts.to_vec())], Vec::new());
    while let Some((piece, mut cuts)) = waiting.pop() {
        if cuts.is_empty() {
            pieces.push(piece);
            continue;
        }
        // Cuts come roughly in order along their curve, so the middle one parts the others evenly.
        let [from, to] = cuts.swap_remove(cuts.len() / 2);
        let across = normal.cross(to - from).normalize_or_zero();
        let height = |point: DVec3, sign: f64| sign * (point - from).dot(across);
        let reaches = |sign: f64| piece.iter().any(|&corner| height(corner, sign) > slack);
        if !(reaches(1.0) && reaches(-1.0)) {
            waiting.push((piece, cuts));
            continue;
        }
        for sign in [1.0, -1.0] {
            let own = cuts.iter().filter(|cut| cut.iter().any(|&end| height(end, sign) > slack));
            let own = own.filter_map(|&cut| clip_segment(cut, cut.map(|end| height(end, sign))));
            waiting.push((clipped(&piece, |corner| height(corner, sign)), own.collect()));
        }
    }
    pieces
}

/// The part of a convex polygon where a linear height is above zero.
pub(super) fn clipped(polygon: &[DVec3], height: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    let mut part = Vec::with_capacity(polygon.len() + 1);
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let heights = [height(from), height(to)];
        part.extend((heights[0] >= 0.0).then_some(from));
        part.extend((heights[0] * heights[1] < 0.0).then(|| zero_crossing([from, to], heights)));
    }
    part
}

/// Whether a convex polygon that runs round this normal holds a point of its plane.
pub(super) fn contains(polygon: &[DVec3], normal: DVec3, point: DVec3) -> bool {
    let mut sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    sides.all(|(&from, &to)| (to - from).cross(point - from).dot(normal) >= 0.0)
}

/// Of a convex polygon.
pub(super) fn area_and_centre(polygon: &[DVec3]) -> (f64, DVec3) {
    let first = polygon.first().copied().unwrap_or_default();
    let (mut area, mut moment) = (0.0, DVec3::ZERO);
    for &[from, to] in polygon.array_windows() {
        let own = area_vector([first, from, to]).length();
        area += own;
        moment += (from + to - 2.0 * first) * (own / 3.0);
    }
    (area, if area > 0.0 { first + moment / area } else { first })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use glam::{DVec2, dvec3};

    use super::*;

    #[test]
    fn the_pieces_inside_a_polygon_of_cuts_have_its_area() {
        let corner =
            |step: u32| (DVec2::from_angle(TAU * f64::from(step) / 60.0) + 2.0).extend(0.0);
        let cuts: Vec<[DVec3; 2]> = (0..60).map(|step| [corner(step), corner(step + 1)]).collect();
        let all = pieces([DVec3::ZERO, DVec3::X * 10.0, DVec3::Y * 10.0], &cuts, 1e-9);
        let area = |is_inside: bool| -> f64 {
            let measures = all.iter().map(|piece| area_and_centre(piece));
            let own = measures
                .filter(|piece| (piece.1.distance(dvec3(2.0, 2.0, 0.0)) < 0.99) == is_inside);
            own.map(|piece| piece.0).sum()
        };
        assert!((area(true) - 30.0 * (TAU / 60.0).sin()).abs() < 1e-9);
        assert!((area(true) + area(false) - 50.0).abs() < 1e-9);
    }
}
