//! Fairs lines by no more than their numbers were rounded.
//!
//! A spline through rounded values bends to and fro, and a panel shows that as hollow and convex
//! streaks. Each value is therefore moved within its rounding, to where the line's curvature varies
//! least in total. That measure does not mind a curvature that only rises or only falls.

use glam::DVec3;

use super::DevelopError;
use super::lines::Lines;
use super::rails::corners;
use crate::Notes;
use crate::model::{ChineLine, Chines};
use crate::numerics::{BandedQr, Row, bounded_least_squares, median};
use crate::typos::Digits;

/// No value moves by more than this share of the hull's size: rounder numbers were chosen, not measured.
const MOST: f64 = 5e-4;
/// Fewer points cannot bend to and fro, and more were not typed.
const POINTS: std::ops::RangeInclusive<usize> = 6..=200;
/// A change of curvature that is under this share of what rounding makes is as good as none.
const NEGLIGIBLE: f64 = 0.05;
/// The pull back to the typed values, which settles those that are free to stay.
const RESTRAINT: f64 = 0.1;

/// The lines with each value moved by at most half its last digit, to where they are fairest.
///
/// Their ends, their points on a transom and on the centreplane, and the width of a chine flat stay.
pub fn within_rounding(chines: &Chines, notes: &mut Notes) -> Result<Chines, DevelopError> {
    let given = Lines::new(chines, notes)?.closed(notes)?;
    let most = MOST * given.bounds.size();
    let after = given.with_each_line(&given.chines, |line| {
        smooth(line, most, given.chines.transom, given.side);
        Ok(())
    })?;
    let pairs = after
        .lines
        .iter()
        .zip(&given.chines.lines)
        .flat_map(|(a, b)| a.points.iter().zip(&b.points));
    let moved = pairs.map(|(a, b)| (*a - *b).abs().max_element()).fold(0.0, f64::max);
    if moved >= 0.5e-4 {
        notes.read_as(format!(
            "the lines were faired within the rounding of their numbers, by up to {:.1} mm (`develop --as-typed` leaves them)",
            1e3 * moved
        ));
    }
    Ok(after)
}

fn smooth(line: &mut ChineLine, most: f64, transom: Option<f64>, side: f64) {
    let (points, last) = (line.points.clone(), line.points.len() - 1);
    let is_function = points.is_sorted_by(|a, b| a.x < b.x) && corners(line).is_empty();
    let typed: Vec<f64> = points[1..last].iter().flat_map(|point| [point.y, point.z]).collect();
    let Some(digits) =
        Digits::of_lengths(&typed).filter(|_| is_function && POINTS.contains(&points.len()))
    else {
        return;
    };
    for axis in [1, 2] {
        let reach = |index: usize| {
            let point = points[index];
            let is_held = index == 0 || index == last || Some(point.x) == transom;
            let room = if axis == 1 { point.y * side / 2.0 } else { f64::MAX };
            if is_held { 0.0 } else { (digits.step() / 2.0).min(most).min(room) }
        };
        // Each node is its x, its value, how far that may move, and its unknown.
        let mut nodes: Vec<Node> = (0..=last)
            .map(|index| (points[index].x, points[index][axis], reach(index), index))
            .collect();
        // A given direction is a further point, a hair beyond the end.
        for (end, tangent) in
            line.end_tangents.iter().flatten().enumerate().filter(|(_, own)| own.x != 0.0)
        {
            let (own, inner) = if end == 0 { (0, 1) } else { (last, last - 1) };
            let step = 1e-3 * (points[own].x - points[inner].x);
            let node = (
                points[own].x + step,
                points[own][axis] + step * tangent[axis] / tangent.x,
                0.0,
                own,
            );
            nodes.insert(end * nodes.len(), node);
        }
        for (index, share) in fairest(&nodes, last + 1).into_iter().flatten().enumerate() {
            line.points[index][axis] += share.x * reach(index);
        }
    }
}

type Node = (f64, f64, f64, usize);

/// The share of its reach by which each value moves, by iteratively reweighted least squares.
fn fairest(nodes: &[Node], count: usize) -> Option<Vec<DVec3>> {
    let change = |run: &[Node; 4]| {
        let factor = |own: &Node| {
            let others = run.iter().filter(|other| other.0 != own.0);
            (run[3].0 - run[0].0) / others.map(|other| own.0 - other.0).product::<f64>()
        };
        let given: f64 = run.iter().map(|own| factor(own) * (own.1 - run[0].1)).sum();
        Row::<4>::of(run.map(|own| (own.3, factor(&own) * own.2))).towards(DVec3::X * -given)
    };
    let rows: Vec<Row<4>> = nodes.array_windows().map(change).collect();
    let sizes = rows.iter().map(|row| glam::DVec4::from(row.values).length());
    let usual = Some(median(sizes)).filter(|&size| size > 0.0)?;
    let single = |index: usize, factor: f64| Row::<4>::of([(index, factor)]);
    let bounds: Vec<Row<4>> = (0..count)
        .flat_map(|index| [1.0, -1.0].map(|sign| single(index, sign).towards(DVec3::NEG_X)))
        .collect();
    let mut shares = vec![DVec3::ZERO; count];
    for _ in 0..12 {
        let weighed = rows.iter().map(|row| {
            let size = (row.times(&shares) - row.target).x / usual;
            row.scaled(size.hypot(NEGLIGIBLE).sqrt().recip() / usual)
        });
        let all = weighed.chain((0..count).map(|index| single(index, RESTRAINT)));
        shares = bounded_least_squares(&BandedQr::of_unsorted(count, all), &bounds)?;
    }
    Some(shares)
}
