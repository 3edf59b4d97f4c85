//! Boundaries on a surface that may be closed, laid out in one rectangle of parameters.

use glam::DVec2;
use hullform_kernel::nurbs::{Curve, Edge, Surface};

use super::project::{Projector, SLACK, shift};
use super::region::{closed, encloses, line, polygon, range, signed_area, size_on};
use super::{Inside, Layout, TrimError, unroll};

/// A boundary that goes once round the surface instead of enclosing anything.
struct Ring {
    edges: Vec<Edge>,
    /// The parameter along which it goes round.
    axis: usize,
    /// Its end less its start along that parameter: a period, either way.
    advance: f64,
}

/// A bridge that strays by less than this part of its boundary's size runs along a pole.
const ALONG_A_POLE: f64 = 1e-2;

/// Shifts edges by whole periods so that each starts where the last ended. Tells whether the
/// boundary crosses a seam, as a ring does even in one piece.
pub(super) fn join_across(projector: &Projector<'_>, edges: &mut [Edge]) -> bool {
    if projector.period == DVec2::ZERO {
        return false;
    }
    let (surface, size) = (projector.surface, size_on(projector.surface, edges));
    let jump = |(edge, next): (&Edge, &Edge)| {
        let (from, to) = (edge.parameters.end().truncate(), next.parameters.start().truncate());
        let is_same =
            |at: DVec2| surface.point(at).distance(surface.point(from)) <= ALONG_A_POLE * size;
        let is_jump = is_same(to) && !is_same(from.midpoint(to));
        if is_jump { projector.shift_towards(to, from) } else { DVec2::ZERO }
    };
    let jumps: Vec<DVec2> = edges.iter().zip(edges.iter().cycle().skip(1)).map(jump).collect();
    let mut by = DVec2::ZERO;
    for (edge, jump) in edges.iter_mut().skip(1).zip(&jumps) {
        by += *jump;
        if by != DVec2::ZERO {
            shift(edge, by);
        }
    }
    jumps.iter().any(|&jump| jump != DVec2::ZERO)
}

/// The surface with its seam moved clear of the face, and the boundaries in its parameters.
pub(super) fn lay_out(
    projector: &Projector<'_>,
    boundaries: Vec<Vec<Edge>>,
    mut inside: Inside,
) -> Result<Layout, TrimError> {
    let surface = projector.surface;
    let (mut loops, mut rings) = (Vec::new(), Vec::new());
    for edges in boundaries {
        match winding(projector, &edges) {
            Some((axis, advance)) => rings.push(Ring { edges, axis, advance }),
            None if edges.is_empty() => {}
            None => loops.push(closed(surface, &edges)?),
        }
    }
    loops.sort_by(|a, b| signed_area(b).abs().total_cmp(&signed_area(a).abs()));
    let has_no_edge = projector.period.min_element() > 0.0
        || (projector.period.max_element() > 0.0 && projector.poles.len() == 2);
    if !rings.is_empty() {
        loops.insert(0, closed(surface, &band(projector, rings, &loops)?)?);
        inside = Inside::Largest;
    } else if inside == Inside::Left && has_no_edge && loops.iter().all(|l| is_hole(surface, l)) {
        inside = Inside::AllButHoles;
    }
    // A boundary that is only a seam, walked there and back, trims nothing.
    let (low, high) = surface.domain();
    let had_loops = !loops.is_empty();
    loops.retain(|edges| signed_area(edges).abs() > 1e-14 * (high - low).element_product());
    // But on a surface with an edge of its own, such a boundary leaves nothing.
    if had_loops && loops.is_empty() && !has_no_edge && inside != Inside::AllButHoles {
        return Err(TrimError::NoArea);
    }
    let Some(reached) = gather(projector, low, &mut loops) else {
        return Ok((surface.clone(), loops, inside));
    };
    let outer = (inside != Inside::AllButHoles).then(|| &loops[0][..]);
    Ok((unroll::covering(projector, reached, outer)?, loops, inside))
}

fn is_hole(surface: &Surface, edges: &[Edge]) -> bool {
    let (low, high) = surface.domain();
    (-0.999 * (high - low).element_product()..0.0).contains(&signed_area(edges))
}

fn winding(projector: &Projector<'_>, edges: &[Edge]) -> Option<(usize, f64)> {
    let (first, last) = (edges.first()?, edges.last()?);
    let lifted = || projector.surface.point(first.parameters.start().truncate());
    if projector.pole_at(first.space.as_ref().map_or_else(lifted, Curve::start)).is_some() {
        return None;
    }
    let [start, end] = [first.parameters.start(), last.parameters.end()].map(|at| at.truncate());
    let advance = projector.shift_towards(start, end);
    (0..2).find(|&axis| advance[axis] != 0.0).map(|axis| (axis, advance[axis]))
}

/// Shifts the first boundary by whole periods until it starts in the domain, and the others until
/// they lie with it. Gives the range of them all.
fn gather(
    projector: &Projector<'_>,
    low: DVec2,
    loops: &mut [Vec<Edge>],
) -> Option<(DVec2, DVec2)> {
    let mut all: Option<(DVec2, DVec2)> = None;
    // The first boundary, if it runs on for more than a turn, so that a hole has several places.
    let mut spiral = Vec::new();
    for edges in loops {
        let (from, to) = range(edges);
        let (start, end) = all.unwrap_or((low, low));
        let mut by = projector.shift_towards(from, start + projector.period * (0.5 - SLACK));
        if !spiral.is_empty() {
            let turn =
                DVec2::select((end - start).cmpgt(projector.period), projector.period, DVec2::ZERO);
            let mut places = (0..unroll::MOST_TURNS).map(|turns| by + turn * turns as f64);
            by = places.find(|&by| encloses(&spiral, from.midpoint(to) + by)).unwrap_or(by);
        }
        edges.iter_mut().for_each(|edge| shift(edge, by));
        let (from, to) = (from + by, to + by);
        let is_long = (to - from).cmpgt(projector.period) & projector.period.cmpgt(DVec2::ZERO);
        if all.is_none() && is_long.any() {
            spiral = polygon(edges);
        }
        all = Some(all.map_or((from, to), |all| (all.0.min(from), all.1.max(to))));
    }
    all
}

/// The boundary of the band between two rings, or between one and a pole, cut open along a seam
/// that misses the holes.
fn band(
    projector: &Projector<'_>,
    rings: Vec<Ring>,
    holes: &[Vec<Edge>],
) -> Result<Vec<Edge>, TrimError> {
    let (axis, advance) = (rings[0].axis, rings[0].advance);
    let (across, period) = (1 - axis, advance.abs());
    let spans: Vec<_> = holes.iter().map(|h| range(h)).map(|(a, b)| (a[axis], b[axis])).collect();
    let is_clear = |seam: &f64| spans.iter().all(|(a, b)| (seam - a).rem_euclid(period) > b - a);
    let own = rings[0].edges[0].parameters.start()[axis];
    let mut seams = [own].into_iter().chain(spans.iter().map(|span| span.1 + 0.01 * period));
    let seam = seams.find(is_clear).ok_or(TrimError::Winding)?;
    // The face is to the left: at greater v for a ring that runs along u.
    let is_above = (advance > 0.0) == (axis == 0);
    let mut edges = rings[0].opened(seam)?;
    let start = edges[0].parameters.start().truncate();
    let end = start + DVec2::AXES[axis] * advance;
    match &rings[1..] {
        [] => {
            let poles = projector.poles.iter().filter(|pole| pole.axis == across);
            let pole = poles.max_by_key(|pole| pole.is_high == is_above);
            let mut side = [end, start];
            let value = pole.ok_or(TrimError::Winding)?.value;
            side.iter_mut().for_each(|corner| corner[across] = value);
            edges.push(line(side[0], side[1])?);
        }
        [other] if other.axis == axis => {
            let mut back = other.opened(seam)?;
            if other.advance == advance {
                back = back.iter().rev().map(reversed).collect();
            }
            let mut target = end;
            target[across] += projector.period[across] * if is_above { 0.5 } else { -0.5 };
            let by = projector.shift_towards(back[0].parameters.start().truncate(), target);
            back.iter_mut().for_each(|edge| shift(edge, by));
            edges.extend(back);
        }
        _ => return Err(TrimError::Winding),
    }
    Ok(edges)
}

fn reversed(edge: &Edge) -> Edge {
    let mut reversed = Edge::new(edge.parameters.reversed());
    reversed.space = edge.space.as_ref().map(Curve::reversed);
    reversed
}

impl Ring {
    /// The edges from where the ring crosses `seam`, once round.
    fn opened(&self, seam: f64) -> Result<Vec<Edge>, TrimError> {
        let start = self.edges[0].parameters.start()[self.axis];
        let goal = ((seam - start) / self.advance).rem_euclid(1.0);
        if !(SLACK..1.0 - SLACK).contains(&goal) {
            return Ok(self.edges.clone());
        }
        let beyond =
            |curve: &Curve, t: f64| (curve.point(t)[self.axis] - start) / self.advance - goal;
        let reaches = |edge: &Edge| beyond(&edge.parameters, edge.parameters.domain().1) > SLACK;
        let index = self.edges.iter().position(reaches).ok_or(TrimError::Winding)?;
        let (mut before, mut after) = (self.edges[..index].to_vec(), self.edges[index..].to_vec());
        let curve = &self.edges[index].parameters;
        let (mut low, mut high) = curve.domain();
        if beyond(curve, low) < -SLACK {
            for _ in 0..60 {
                let middle = low.midpoint(high);
                *(if beyond(curve, middle) < 0.0 { &mut low } else { &mut high }) = middle;
            }
            let (first, second) = curve.split(low)?;
            before.push(Edge::new(first));
            after[0] = Edge::new(second);
        }
        before.iter_mut().for_each(|edge| shift(edge, DVec2::AXES[self.axis] * self.advance));
        after.extend(before);
        Ok(after)
    }
}
