//! Lines that run fore and aft and go by name: which are skin, and in what order they lie.

use glam::{DVec3, dvec3};
use hullform_kernel::NoteKind;
use hullform_kernel::Notes;
use hullform_kernel::model::{ChineLine, Chines, Offset, OffsetKind};

use super::Reader;
use super::girth::{DOWNWARD, mean};
use super::label::{Label, Line};
use crate::{Document, Error};

/// A line's heights and half-breadths at each station. Either is empty if the table lacks it.
pub(super) struct NamedLine {
    pub(super) name: String,
    pub(super) heights: Vec<Option<f64>>,
    pub(super) breadths: Vec<Option<f64>>,
    kind: OffsetKind,
}

impl NamedLine {
    pub(super) fn new(label: &Label) -> Self {
        let kind = match label.line {
            Some(Line::Keel) => OffsetKind::Keel,
            Some(Line::Sheer) => OffsetKind::Sheer,
            _ => OffsetKind::Knuckle,
        };
        Self { name: label.name.clone(), heights: Vec::new(), breadths: Vec::new(), kind }
    }

    /// The point at a station. A keel with no half-breadth lies on the centreplane.
    pub(super) fn offset(&self, station: usize) -> Option<Offset> {
        let y = self
            .breadths
            .get(station)
            .copied()
            .flatten()
            .or((self.kind == OffsetKind::Keel).then_some(0.0))?;
        Some(Offset::new(y, (*self.heights.get(station)?)?, self.kind))
    }

    pub(super) fn points(&self, xs: &[f64]) -> Result<ChineLine, Error> {
        let point = |(station, &x): (usize, &f64)| {
            self.offset(station).map(|offset| dvec3(x, offset.y, offset.z))
        };
        let points: Vec<DVec3> = xs.iter().enumerate().filter_map(point).collect();
        if points.len() < 2 {
            return Err(Error::malformed(format!(
                "the line `{}` has both a height and a half-breadth at fewer than 2 stations",
                self.name
            ))
            .with_help("give it the same name in both blocks, or leave it out with --skin"));
        }
        Ok(ChineLine::new(&self.name, points))
    }

    /// Says if the line has values that cannot be used, for want of the other coordinate.
    pub(super) fn note_halves(&self, notes: &mut Notes) {
        let count = self.heights.len().max(self.breadths.len());
        let has = |values: &[Option<f64>], station: usize| {
            values.get(station).is_some_and(Option::is_some)
        };
        let is_half = |&station: &usize| {
            (has(&self.heights, station) || has(&self.breadths, station))
                && self.offset(station).is_none()
        };
        match (0..count).filter(is_half).count() {
            0 => {}
            halves => notes.skipped(format!(
                "left out `{}` at {halves} station{}, where it lacks a height or a half-breadth; look for a missing cell in its row", self.name, if halves == 1 { "" } else { "s" }
            )),
        }
    }

    fn mean_height(&self) -> f64 {
        mean(self.heights.iter().flatten().copied()).unwrap_or(0.0)
    }
}

/// Of several keels, such as a keel and a rabbet, or several sheers, only the outermost is one;
/// the others are knuckles.
pub(super) fn assign_roles(lines: &mut [NamedLine]) {
    let middle = mean(lines.iter().map(NamedLine::mean_height)).unwrap_or(0.0);
    for kind in [OffsetKind::Keel, OffsetKind::Sheer] {
        let mut rivals: Vec<&mut NamedLine> =
            lines.iter_mut().filter(|line| line.kind == kind && !line.heights.is_empty()).collect();
        rivals.sort_by(|a, b| {
            (b.mean_height() - middle).abs().total_cmp(&(a.mean_height() - middle).abs())
        });
        rivals.into_iter().skip(1).for_each(|line| line.kind = OffsetKind::Knuckle);
    }
}

/// Refuses a name in `--skin` that no line has.
pub(super) fn check_chosen<'a>(
    labels: impl Iterator<Item = &'a Label>,
    reader: &Reader,
) -> Result<(), Error> {
    let mut names: Vec<&str> = labels.map(|label| label.name.as_str()).collect();
    names.sort_unstable();
    names.dedup();
    match reader
        .options
        .lines
        .iter()
        .find(|name| !names.contains(&Label::new(name, reader.sheet).name.as_str()))
    {
        Some(name) => Err(Error::invalid_option(format!("the table has no line named `{name}`"))
            .with_help(format!("its lines are: {}", names.join(", ")))),
        None => Ok(()),
    }
}

pub(super) fn is_skin(label: &Label, reader: &mut Reader) -> bool {
    let chosen = &reader.options.lines;
    let reason = match label.line {
        _ if chosen.iter().any(|name| Label::new(name, reader.sheet).name == label.name) => {
            return true;
        }
        _ if !chosen.is_empty() => "as --skin asks",
        Some(Line::Diagonal) => "since the table does not say where its plane lies",
        Some(Line::Fitting) => "which is not skin (--skin names the lines that are)",
        _ => return true,
    };
    reader.notes.record_once(NoteKind::Skipped, format!("left out `{}`, {reason}", label.name));
    false
}

/// The lines as a chine hull, from the keel up.
pub(super) fn chines(mut lines: Vec<ChineLine>, reader: &mut Reader) -> Result<Document, Error> {
    for line in &mut lines {
        let is_on = |side: f64| line.points.iter().any(|point| point.y * side > 0.0);
        if is_on(1.0) && is_on(-1.0) {
            reader.notes.repaired(format!(
                "`{}` has half-breadths of both signs; took them all as positive",
                line.name
            ));
        }
        line.points.iter_mut().for_each(|point| point.y = point.y.abs());
        if line.points.first().map(|point| point.x) > line.points.last().map(|point| point.x) {
            line.points.reverse();
        }
    }
    if lines.len() < 2 {
        return Err(Error::malformed(format!(
            "a chine hull needs at least 2 lines, but the table has {}",
            lines.len()
        )));
    }
    set_upright(&mut lines, reader)?;
    let mut ordered: Vec<ChineLine> = Vec::new();
    for line in lines {
        let at = ordered.iter().position(|other| rise(other, &line) < 0.0).unwrap_or(ordered.len());
        match ordered.iter().find(|other| other.points == line.points) {
            Some(twin) => reader.notes.repaired(format!(
                "`{}` and `{}` coincide, and were taken as one line",
                twin.name, line.name
            )),
            None => ordered.insert(at, line),
        }
    }
    let widest = |line: &ChineLine| line.points.iter().map(|point| point.y).fold(0.0, f64::max);
    if widest(&ordered[0]) > 0.1 * ordered.iter().map(widest).fold(0.0, f64::max)
        && reader.options.flat_bottom != Some(false)
    {
        reader.notes.assumed(format!(
            "took `{}` as the edge of a flat bottom (--bottom open leaves it open)",
            ordered[0].name
        ));
        let points = ordered[0].points.iter().map(|point| point.with_y(0.0)).collect();
        ordered.insert(0, ChineLine::new("centreline", points));
    }
    let names: Vec<&str> = ordered.iter().map(|line| line.name.as_str()).collect();
    reader.notes.read_as(format!("the lines, from the keel up, are {}", names.join(", ")));
    Ok(Document::Chines(Chines::new(ordered)))
}

/// How far `upper` lies round the girth from `lower`, up and outward, where both exist.
fn rise(lower: &ChineLine, upper: &ChineLine) -> f64 {
    let gap = |point: &DVec3| {
        let after = lower.points.partition_point(|other| other.x < point.x).max(1);
        let (a, b) = (*lower.points.get(after - 1)?, *lower.points.get(after)?);
        let step = *point - a.lerp(b, (point.x - a.x) / (b.x - a.x));
        (point.x >= a.x && step.is_finite()).then_some(step.z + 0.5 * step.y)
    };
    mean(upper.points.iter().step_by(upper.points.len() / 100 + 1).filter_map(gap)).unwrap_or(0.0)
}

fn set_upright(lines: &mut [ChineLine], reader: &mut Reader) -> Result<(), Error> {
    let centre = |line: &ChineLine| line.points.iter().sum::<DVec3>() / line.points.len() as f64;
    let named = |kind: Line| {
        lines
            .iter()
            .find(|line| Label::new(&line.name, reader.sheet).line == Some(kind))
            .map(centre)
    };
    let body = lines.iter().map(centre).sum::<DVec3>() / lines.len() as f64;
    let shown = match (named(Line::Keel), named(Line::Sheer)) {
        (None, None) => None,
        (_, Some(sheer)) => Some(sheer.z < body.z),
        (Some(keel), None) => Some(keel.z > body.z),
    };
    let narrowest = lines.iter().map(centre).min_by(|a, b| a.y.total_cmp(&b.y)).unwrap_or(body);
    let is_downward = match reader.options.heights_downward.or(shown) {
        Some(is_downward) => is_downward,
        None if narrowest.z > body.z => {
            return Err(Error::ambiguous(
                "the narrowest line has the greatest heights, as if they were measured downward",
            )
            .with_help("say which way they are measured: --heights down or --heights up"));
        }
        None => false,
    };
    if is_downward {
        let base = lines
            .iter()
            .flat_map(|line| &line.points)
            .map(|point| point.z)
            .fold(f64::MIN, f64::max);
        lines
            .iter_mut()
            .flat_map(|line| &mut line.points)
            .for_each(|point| point.z = base - point.z);
        reader.notes.read_as(DOWNWARD);
    }
    Ok(())
}
