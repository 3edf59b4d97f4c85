//! Named lines as a chine hull.

use glam::DVec3;
use hullform_kernel::model::{ChineLine, Chines};

use super::flags::Flag;
use super::label::{Label, Line};
use super::measured::{Group, Measured, Point, Section};
use super::signs::{DOWNWARD, doubtful_heights};
use super::statistics::{mean, median};
use super::{Found, Reader, endings};
use crate::Error;

/// The lines as a chine hull, from the keel up.
pub(super) fn chines(mut lines: Vec<Group>, reader: &mut Reader) -> Result<Found, Error> {
    let mut profile: Vec<Point> = endings::profiles(&[], None, reader)?
        .into_iter()
        .flat_map(|contour| contour.points)
        .collect();
    let all = lines.iter().flat_map(|line| &line.1).chain(&profile);
    reader.warn_of_impossible(all.flat_map(Point::values));
    for (name, points) in &mut lines {
        let is_on = |side: f64| points.iter().any(|point| point.y.metres * side > 0.0);
        if is_on(1.0) && is_on(-1.0) {
            reader.notes.repaired(format!(
                "`{name}` has half-breadths of both signs; took them all as positive"
            ));
        }
        points.iter_mut().for_each(|point| point.y = point.y.abs());
        if points.first().map(|point| point.x.metres) > points.last().map(|point| point.x.metres) {
            points.reverse();
        }
    }
    let is_stem = |line: &mut Group| is_stem(&Label::new(&line.0, reader.sheet));
    let mut stems: Vec<Group> = lines.extract_if(.., is_stem).collect();
    if lines.len() < 2 {
        return Err(Error::malformed(format!(
            "a chine hull needs at least 2 lines, but the table has {}",
            lines.len()
        )));
    }
    if let Some(base) = set_upright(&mut lines, reader)? {
        let points = profile.iter_mut().chain(stems.iter_mut().flat_map(|stem| &mut stem.1));
        points.for_each(|point| point.z = point.z.mapped(-1.0, base));
    }
    let mut ordered = from_keel_up(lines, reader);
    extend_keel(&mut ordered[0], &mut profile, reader);
    close_flat_bottom(&mut ordered, reader);
    let names: Vec<&str> = ordered.iter().map(|line| line.0.as_str()).collect();
    reader.notes.read_as(format!("the lines, from the keel up, are {}", names.join(", ")));
    let mut chines = Chines::new(ordered.iter().map(chine_line).collect());
    chines.stems = stems.iter().map(chine_line).collect();
    let sections = ordered.into_iter().map(|(name, points)| Section { name, x: 0.0, points });
    Ok(Found::Chines(chines, Measured::new(sections.collect(), Vec::new())))
}

/// Whether a line of a chine hull is the profile of one of its ends, and no edge of a panel.
pub(super) fn is_stem(label: &Label) -> bool {
    label.line == Some(Line::End)
}

fn places(line: &Group) -> impl Iterator<Item = DVec3> {
    line.1.iter().map(Point::at)
}

fn chine_line(line: &Group) -> ChineLine {
    let mut chine = ChineLine::new(&line.0, places(line).collect());
    for point in &line.1 {
        let axes = (0..3).filter(|&axis| point.values()[axis].is_impossible());
        chine.impossible.extend(axes.map(|axis| (point.at(), axis)));
    }
    chine
}

/// How far `upper` lies round the girth from `lower`, up and outward, where both exist.
fn rise((_, lower): &Group, upper: &Group) -> f64 {
    let gap = |point: DVec3| {
        let after = lower.partition_point(|other| other.x.metres < point.x).max(1);
        let (a, b) = (lower.get(after - 1)?.at(), lower.get(after)?.at());
        let step = point - a.lerp(b, (point.x - a.x) / (b.x - a.x));
        (point.x >= a.x && step.is_finite()).then_some(step.z + 0.5 * step.y)
    };
    let gaps: Vec<f64> = places(upper).step_by(upper.1.len() / 100 + 1).filter_map(gap).collect();
    // So that one slip cannot outweigh three sound points.
    let most = 2.0 * median(gaps.iter().map(|gap| gap.abs())).unwrap_or(0.0);
    mean(gaps.iter().map(|&gap| if most > 0.0 { gap.clamp(-most, most) } else { gap }))
        .unwrap_or(0.0)
}

/// Turns heights that are measured downward, and returns the greatest of them.
fn set_upright(lines: &mut [Group], reader: &mut Reader) -> Result<Option<f64>, Error> {
    let centre = |line: &Group| places(line).sum::<DVec3>() / line.1.len() as f64;
    let named = |kind: Line| {
        lines.iter().find(|line| Label::new(&line.0, reader.sheet).line == Some(kind)).map(centre)
    };
    let body = lines.iter().map(centre).sum::<DVec3>() / lines.len() as f64;
    let shown = match (named(Line::Keel), named(Line::Sheer)) {
        (None, None) => None,
        (_, Some(sheer)) => Some(sheer.z < body.z),
        (Some(keel), None) => Some(keel.z > body.z),
    };
    let narrowest = lines.iter().map(centre).min_by(|a, b| a.y.total_cmp(&b.y)).unwrap_or(body);
    reader.used.push(Flag::Heights);
    let is_downward = match reader.options.heights_downward.or(shown) {
        Some(is_downward) => is_downward,
        None if narrowest.z > body.z => {
            return Err(doubtful_heights(
                "the narrowest line has the greatest heights, as if they were measured downward",
            ));
        }
        None => false,
    };
    if is_downward {
        let base = lines.iter().flat_map(places).map(|point| point.z).fold(f64::MIN, f64::max);
        lines
            .iter_mut()
            .flat_map(|line| &mut line.1)
            .for_each(|point| point.z = point.z.mapped(-1.0, base));
        reader.notes.read_as(DOWNWARD);
        return Ok(Some(base));
    }
    Ok(None)
}

/// Carries a keel on up the stem and the stern. The other lines place their own ends.
fn extend_keel((name, keel): &mut Group, profile: &mut [Point], reader: &mut Reader) {
    profile.sort_by(|a, b| a.x.metres.total_cmp(&b.x.metres));
    let &[first, .., last] = &keel[..] else { return };
    let beyond = |end: DVec3, side: f64| {
        profile.iter().filter(move |point| {
            point.y.metres == 0.0 && end.y == 0.0 && side * (point.x.metres - end.x) > 0.0
        })
    };
    let count = keel.len();
    *keel = beyond(first.at(), -1.0).chain(&*keel).chain(beyond(last.at(), 1.0)).copied().collect();
    if keel.len() - count < profile.len() {
        reader.notes.skipped(format!(
            "of the profiles, took only what carries `{name}` on along the centreplane"
        ));
    }
}

/// The lines in the order of a section, without any that repeats another.
fn from_keel_up(mut lines: Vec<Group>, reader: &mut Reader) -> Vec<Group> {
    // The typed order is kept if it makes a section, since no rule could place a deck as surely.
    let is_in_order = Chines::new(lines.iter().map(chine_line).collect()).are_in_order();
    let lowest = |line: &Group| places(line).map(|point| point.z).fold(f64::MAX, f64::min);
    let last = &lines[lines.len() - 1];
    let drop = lowest(&lines[0]) - lowest(last);
    if is_in_order && (drop > 0.0 || drop == 0.0 && rise(&lines[0], last) < 0.0) {
        lines.reverse();
    }
    let mut ordered: Vec<Group> = Vec::new();
    for line in lines {
        let above = ordered.iter().position(|other| !is_in_order && rise(other, &line) < 0.0);
        let at = above.unwrap_or(ordered.len());
        match ordered.iter().find(|other| places(other).eq(places(&line))) {
            Some(twin) => reader.notes.repaired(format!(
                "`{}` and `{}` coincide, and were taken as one line",
                twin.0, line.0
            )),
            None => ordered.insert(at, line),
        }
    }
    if !is_in_order {
        // Sorting takes each line to lie outboard of the last, which a deck's centreline does not.
        let height = |line: &Group| mean(places(line).map(|at| at.z));
        let middle = mean(ordered.iter().filter_map(height));
        let is_ridge = |(index, line): &(usize, &Group)| {
            *index > 0 && places(line).all(|at| at.y == 0.0) && height(line) > middle
        };
        if let Some((index, _)) = ordered.iter().enumerate().rfind(is_ridge) {
            ordered[index..].rotate_left(1);
        }
    }
    ordered
}

/// Adds a centreline, if the first line is the edge of a flat bottom.
fn close_flat_bottom(ordered: &mut Vec<Group>, reader: &mut Reader) {
    let widest = |line: &Group| places(line).map(|point| point.y).fold(0.0, f64::max);
    let is_open = widest(&ordered[0]) > 0.1 * ordered.iter().map(widest).fold(0.0, f64::max);
    reader.used.extend(is_open.then_some(Flag::Bottom));
    if is_open && reader.options.flat_bottom != Some(false) {
        reader.notes.assumed(format!(
            "took `{}` as the edge of a flat bottom (--bottom open leaves it open)",
            ordered[0].0
        ));
        let points = ordered[0].1.iter().map(|&point| Point { y: 0.0.into(), ..point }).collect();
        ordered.insert(0, ("centreline".into(), points));
    }
}
