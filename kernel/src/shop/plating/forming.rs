//! What a formed plate needs: the stretch to put in, and templates to check it by.
//!
//! The templates stand on the plate's inside, in its frame planes. When it has its shape, their top
//! edges lie in one plane, and the marks on those edges lie on one straight sight line.

use glam::{DVec2, DVec3};

use super::blank::Blank;
use super::{Forming, Plating};
use crate::planar::{anticlockwise, fill, longest_line, point_along, polyline_length, simplified};
use crate::shop::datums::level_name;
use crate::shop::scale::Scale;
use crate::shop::{Datums, MarkKind, Part};
use crate::table::Cell;

/// The most templates for one plate.
const MOST: usize = 5;
/// A template is nowhere lower than this many heights of the lettering.
const LOWEST: f64 = 5.0;
/// The strains at which lines are drawn, as fractions.
const STRETCHES: [f64; 6] = [0.001, 0.002, 0.004, 0.006, 0.008, 0.012];

/// A plate's templates, in the two coordinates that their planes hold.
struct Templates {
    /// The axis that they are square to.
    axis: usize,
    /// The way in which they stand up from the plate.
    up: DVec2,
    /// Each one's place on that axis, its name, its edge on the plate, and its mark on the sight line.
    each: Vec<(f64, String, Vec<DVec2>, DVec2)>,
}

fn in_plane(point: DVec3, axis: usize) -> DVec2 {
    if axis == 0 { DVec2::new(point.y, point.z) } else { DVec2::new(point.x, point.y) }
}

impl Templates {
    /// For a blank whose inner face lies `depth` below the drawn one.
    fn new(blank: &Blank, datums: &Datums, depth: f64, scale: Scale) -> Option<Self> {
        let (patch, normals) = (&blank.patch, blank.patch.vertex_normals());
        let outward = patch.area_vector().try_normalize()?;
        // A plate that faces along the hull is cut more squarely by waterlines.
        let axis = if outward.x.abs() > outward.z.abs().max(0.8) { 2 } else { 0 };
        let inner: Vec<DVec3> = patch
            .vertices
            .iter()
            .zip(normals)
            .map(|(own, normal)| own.point - normal * depth)
            .collect();
        let (field, seen): (Vec<f64>, Vec<DVec2>) =
            inner.iter().map(|&at| (at[axis], in_plane(at, axis))).unzip();
        let edge = |level: f64| {
            let longest = longest_line(patch.contours(&field, level, &seen, &[]))?;
            (polyline_length(&longest) > 3.0 * scale.lettering)
                .then(|| (level, simplified(&longest, scale.coarse.metres() / 10.0)))
        };
        let (low, high) = (patch.bounds().min[axis], patch.bounds().max[axis]);
        let frames =
            datums.stations.iter().copied().filter(|x| axis == 0 && (low..high).contains(x));
        let mut edges: Vec<(f64, Vec<DVec2>)> = frames.filter_map(edge).collect();
        // Two points are always in line, so a sight line needs three.
        if edges.len() < 3 {
            edges = [0.15, 0.5, 0.85]
                .into_iter()
                .filter_map(|share| edge(low + (high - low) * share))
                .collect();
        }
        let (last, count) =
            (edges.len().checked_sub(1).filter(|&last| last > 0)?, edges.len().min(MOST));
        let edges: Vec<_> =
            (0..count).map(|index| edges[index * last / (count - 1)].clone()).collect();
        let up = (-in_plane(outward, axis)).try_normalize()?;
        let middle = |(level, edge): &(f64, Vec<DVec2>)| Some((*level, point_along(edge, 0.5)?.0));
        let (first, last) = (middle(&edges[0])?, middle(&edges[count - 1])?);
        let on_line = |level: f64| first.1.lerp(last.1, (level - first.0) / (last.0 - first.0));
        let above = edges
            .iter()
            .flat_map(|(level, edge)| edge.iter().map(|&point| (point - on_line(*level)).dot(up)));
        let lift = up * (above.fold(0.0, f64::max) + LOWEST * scale.lettering);
        let named = |(level, edge): (f64, Vec<DVec2>)| {
            let name = if axis == 0 { datums.station_name(level) } else { level_name('z', level) };
            (level, name, edge, on_line(level) + lift)
        };
        Some(Self { axis, up, each: edges.into_iter().map(named).collect() })
    }

    /// Where the line down from each sight mark meets the plate.
    fn feet(&self) -> Vec<DVec3> {
        let foot = |(level, _, edge, sight): &(f64, String, Vec<DVec2>, DVec2)| {
            let aside = |point: DVec2| self.up.perp_dot(point - *sight);
            let &[from, to] = edge
                .array_windows()
                .find(|&&[from, to]| aside(from) * aside(to) <= 0.0 && from != to)?;
            let at = from.lerp(to, aside(from) / (aside(from) - aside(to)));
            Some(if self.axis == 0 { DVec3::new(*level, at.x, at.y) } else { at.extend(*level) })
        };
        self.each.iter().filter_map(foot).collect()
    }

    /// Each as a part, upright, with its sight mark at the origin.
    fn parts(&self, plate: &str, scale: Scale) -> Vec<Part> {
        let part = |(_, name, edge, sight): &(f64, String, Vec<DVec2>, DVec2)| {
            let upright = |point: &DVec2| {
                DVec2::new(-self.up.perp_dot(point - sight), self.up.dot(point - sight))
            };
            let mut outline: Vec<DVec2> = edge.iter().map(upright).collect();
            let (first, last) = (outline[0], outline[outline.len() - 1]);
            // The top edge must reach the sight line, even if the plate does not.
            let reach = |own: DVec2, other: DVec2| {
                if own.x > other.x {
                    own.x.max(scale.lettering)
                } else {
                    own.x.min(-scale.lettering)
                }
            };
            outline.extend([DVec2::X * reach(last, first), DVec2::X * reach(first, last)]);
            let region =
                fill(&[anticlockwise(outline)], scale.coarse.metres()).into_iter().next()?;
            let mut part = Part::new(
                format!("{plate} at {name}"),
                region,
                scale.lettering,
                scale.coarse.metres(),
            );
            // Which way round it goes: the end that is nearer the keel, or on a waterline the centreline.
            let rank = |at: DVec2| match self.axis {
                0 => at.y + (at.x - scale.centreplane).abs(),
                _ => (at.y - scale.centreplane).abs(),
            };
            let end = if rank(edge[0]) < rank(edge[edge.len() - 1]) { first } else { last };
            let (words, size) = (if self.axis == 0 { "keel" } else { "CL" }, scale.lettering);
            part.label(
                words,
                DVec2::new(end.x - 2.0 * size.copysign(end.x), -1.5 * size),
                DVec2::X,
            );
            part.mark(
                MarkKind::Sight,
                &[DVec2::Y, DVec2::NEG_Y].map(|way| way * part.size().length()),
                "sight",
            );
            Some(part)
        };
        self.each.iter().filter_map(part).collect()
    }
}

/// Draws on a formed plate its lines of equal stretch, and where each template's sight mark stands.
pub(super) fn add_marks(part: &mut Part, blank: &Blank, datums: &Datums, depth: f64, scale: Scale) {
    let least = part.size().min_element() / 4.0;
    for level in STRETCHES.into_iter().flat_map(|level| [level, -level]) {
        let words = format!(
            "{} {} %",
            if level > 0.0 { "stretch" } else { "shrink" },
            Cell::Number(100.0 * level.abs(), 1)
        );
        let lines = blank.patch.contours(&blank.strains, level, &blank.flat, &[]).into_iter();
        for line in lines.filter(|line| polyline_length(line) > least) {
            part.mark(MarkKind::Stretch(level), &simplified(&line, scale.lettering / 4.0), &words);
        }
    }
    let feet =
        Templates::new(blank, datums, depth, scale).map(|own| own.feet()).unwrap_or_default();
    let Some(skin) = &part.whole.skin else { return };
    let line: Vec<DVec2> = skin
        .feet(&feet, scale.gap() + depth)
        .into_iter()
        .flatten()
        .map(|foot| foot.parameters)
        .collect();
    part.mark(MarkKind::Sight, &line, "sight");
}

impl Plating {
    /// The templates of each formed plate. Those of a plate serve its mirror image too, turned over.
    pub fn forming_templates(&self) -> Vec<Part> {
        let is_formed = |blank: &&Blank| {
            self.options.shell.is_some_and(|shell| shell.forming(blank) == Forming::Formed)
        };
        let parts = |blank: &Blank| {
            let depth = self.options.depths(blank.stock)[1];
            Some(
                Templates::new(blank, &self.options.datums, depth, self.scale)?
                    .parts(&blank.name, self.scale),
            )
        };
        self.originals.iter().filter(is_formed).filter_map(parts).flatten().collect()
    }
}
