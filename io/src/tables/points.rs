//! Points in groups, which are stations, chine lines or a scatter over the hull.

use hullform_kernel::model::{Model, OffsetKind};
use hullform_kernel::{Bounds, limits};

use super::girth::{close_bottom, in_listed_order};
use super::label::{Label, Line};
use super::measured::{Group, Measured, Point, Section};
use super::signs::set_upright;
use super::skin::{check_chosen, is_skin};
use super::{Found, Reader, chines, endings};
use crate::{Document, Error};

/// Points closer than this share of the length along x are on one station.
const SAME_STATION: f64 = 1e-4;
/// Fewer scattered points than this are more likely a mistyped list than a hull.
const FEWEST_SCATTERED: usize = 20;
/// More values of x than this come of rounding a scan: the first if the points are in no order,
/// and the second even if they are sorted.
const MOST_STATIONS: [usize; 2] = [100, 500];

/// Named groups that run fore and aft are chine lines. Anything else lies on stations, or is scattered.
pub(super) fn hull(mut groups: Vec<Group>, reader: &mut Reader) -> Result<Found, Error> {
    groups.retain(|group| !group.1.is_empty());
    let count: usize = groups.iter().map(|group| group.1.len()).sum();
    if count > limits::ENTITIES {
        return Err(Error::over_limit(format!(
            "{count} points are more than the limit of {}",
            limits::ENTITIES
        )));
    }
    let all = || groups.iter().flat_map(|group| &group.1).map(Point::at);
    let bounds = Bounds::of(all()).ok_or_else(|| Error::malformed("the table holds no points"))?;
    if (2..=limits::CHINE_LINES).contains(&groups.len()) {
        let labels: Vec<Label> =
            groups.iter().map(|group| Label::new(&group.0, reader.sheet)).collect();
        if are_chine_lines(&groups, &labels, bounds)? {
            check_chosen(labels.iter(), reader)?;
            let skin = groups.into_iter().zip(&labels).filter(|(_, label)| is_skin(label, reader));
            return chines::chines(skin.map(|(group, _)| group).collect(), reader);
        }
    }
    let mut xs: Vec<f64> = all().map(|point| point.x).collect();
    let changes = xs.windows(2).filter(|pair| pair[0] != pair[1]).count();
    xs.sort_unstable_by(f64::total_cmp);
    xs.dedup();
    let sections =
        if xs.len() > 10 * MOST_STATIONS[1] { Vec::new() } else { sections(&groups, bounds) };
    let most = MOST_STATIONS[usize::from(2 * changes <= count)];
    if sections.is_empty() || 2 * sections.len() > count || sections.len() > most {
        if count < FEWEST_SCATTERED {
            return Err(Error::malformed(format!("the {count} points have {} different values of x, so they do not lie on stations", sections.len()))
                .with_help("list them station by station, with x along the hull; or, for chine lines, put each line's name in a first column headed `line`"));
        }
        reader.notes.read_as(format!("read {count} scattered points"));
        let mut model = Model::new();
        (model.points, model.unit) = (all().map(Into::into).collect(), Some(reader.units.own()));
        return Ok(Found::Other(Document::Model(model)));
    }
    if has_both_sides(bounds) {
        reader.notes.skipped("the points are of both sides; took those with y >= 0");
    }
    reader.notes.read_as(format!("read {count} points on {} stations", sections.len()));
    let mut measured = Measured::new(sections, Vec::new());
    let contours = endings::profiles(&[], None, reader)?;
    endings::add_contours(&mut measured, contours, reader);
    set_upright(&mut measured, reader);
    measured.sections.iter_mut().for_each(|section| in_listed_order(&mut section.points));
    mark_waterlines(&mut measured);
    if !groups
        .iter()
        .take(limits::CHINE_LINES)
        .any(|group| Label::new(&group.0, reader.sheet).is_named())
    {
        warn_of_unnamed_chine(&measured, reader);
    }
    close_bottom(&mut measured, false, reader);
    Ok(Found::Offsets(measured))
}

fn are_chine_lines(groups: &[Group], labels: &[Label], bounds: Bounds) -> Result<bool, Error> {
    let runs_lengthwise = |group: &&Group| {
        Bounds::of(group.1.iter().map(Point::at))
            .is_some_and(|own| own.extent().x > 0.1 * bounds.extent().x)
    };
    let is_stem =
        |(group, label): &(&Group, &Label)| chines::is_stem(label) && !runs_lengthwise(group);
    let stems = groups.iter().zip(labels).filter(is_stem).count();
    let lengthwise = groups.iter().filter(runs_lengthwise).count();
    let single: Vec<&Group> = groups.iter().filter(|group| group.1.len() == 1).collect();
    if labels.iter().any(|label| matches!(label.line, Some(Line::Waterline | Line::Buttock))) {
        return Ok(false);
    }
    match single.first() {
        Some((name, _)) if lengthwise >= 2 && lengthwise + single.len() == groups.len() => {
            Err(Error::malformed(format!("the line `{name}` has only one point"))
                .with_help("check the spelling of its name"))
        }
        _ => Ok(lengthwise >= 2 && lengthwise + stems == groups.len()),
    }
}

fn has_both_sides(bounds: Bounds) -> bool {
    bounds.max.y.min(-bounds.min.y) > 0.25 * bounds.extent().y
}

fn sections(groups: &[Group], bounds: Bounds) -> Vec<Section> {
    let named =
        groups.iter().flat_map(|(name, points)| points.iter().map(move |point| (name, point)));
    let mut points: Vec<(usize, (&String, &Point))> = named
        .filter(|(_, point)| !has_both_sides(bounds) || point.y.metres >= 0.0)
        .enumerate()
        .collect();
    points.sort_by(|a, b| a.1.1.x.metres.total_cmp(&b.1.1.x.metres));
    let mut sections = Vec::new();
    let mut rest = &mut points[..];
    while let Some(&(_, (name, first))) = rest.first() {
        // Stations that the file itself tells apart stay apart, however close.
        let is_same = |&(_, (other, point)): &(usize, (&String, &Point))| {
            let gap = point.x.metres - first.x.metres;
            gap == 0.0 || other == name && gap <= SAME_STATION * bounds.extent().x
        };
        let count = rest.iter().take_while(|point| is_same(point)).count();
        let (run, after) = rest.split_at_mut(count);
        let x = run[count / 2].1.1.x.metres;
        run.sort_by_key(|point| point.0);
        let points =
            run.iter().map(|(_, (_, point))| Point { y: point.y.abs(), ..**point }).collect();
        let name =
            if run.iter().all(|point| point.1.0 == name) { name.clone() } else { String::new() };
        sections.push(Section { name, x, points });
        rest = after;
    }
    sections
}

/// Three points from the centreplane to the sheer are too few for a curve, and just enough for a chine.
fn warn_of_unnamed_chine(measured: &Measured, reader: &mut Reader) {
    let is_bare = |section: &&Section| {
        section.points.len() == 3
            && section.points.iter().any(|point| point.y.metres == 0.0)
            && section.points.iter().all(|point| point.kind == OffsetKind::Free)
    };
    let count = measured.sections.iter().filter(is_bare).count();
    if count > 2 && measured.sections.iter().all(|section| section.points.len() <= 3) {
        reader.notes.warn("the stations have only three points each, and were taken as round; if those are a keel, a chine and a sheer, name them so in a first column headed `line`");
    }
}

/// A list in which all stations share their heights is a grid written out.
fn mark_waterlines(measured: &mut Measured) {
    let mut heights: Vec<f64> = measured.points().map(|point| point.z.metres).collect();
    heights.sort_by(f64::total_cmp);
    let are_shared =
        heights.chunk_by(|a, b| a == b).all(|level| 2 * level.len() > measured.sections.len());
    let rises = |section: &Section| {
        section.points.windows(2).all(|pair| pair[1].z.metres > pair[0].z.metres)
    };
    if are_shared && measured.sections.iter().all(rises) {
        let points = measured.sections.iter_mut().flat_map(|section| &mut section.points);
        points
            .filter(|point| point.kind == OffsetKind::Free)
            .for_each(|point| point.kind = OffsetKind::Waterline);
    }
}
