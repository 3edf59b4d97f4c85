//! How datum lines, ticks and the finished edge are drawn on a plate.

use glam::DVec2;

use super::blank::Blank;
use crate::plan::Bow;
use crate::planar::simplified;
use crate::shop::datums::level_name;
use crate::shop::part::{Mark, readable};
use crate::shop::scale::Scale;
use crate::shop::{Datums, MarkKind, Part};

impl Datums {
    /// A blank as a part, with its stations, waterlines and rulings.
    pub(super) fn marked(&self, blank: &Blank, bow: Bow, scale: Scale) -> Part {
        let tolerance = scale.fine.metres();
        let mut part =
            Part::new(blank.name.clone(), blank.region.clone(), scale.lettering(), tolerance);
        part.caption = "inside face";
        part.forward = Some(blank.gradient(|point| point.x * bow.sign()))
            .filter(|way| way.length() > 0.5)
            .map(DVec2::normalize);
        let stations =
            self.stations.iter().map(|&x| (0, x, MarkKind::Station(x), level_name('x', x)));
        let levels = self.levels().map(|(z, name)| (2, z, MarkKind::Waterline(z), name));
        let centreline = (1, 0.0, MarkKind::Centreline, "CL".to_owned());
        let bounds = blank.patch.bounds().grown(-scale.gap());
        let fields = [0, 1, 2].map(|axis| {
            blank.patch.vertices.iter().map(|vertex| vertex.point[axis]).collect::<Vec<_>>()
        });
        for (axis, level, kind, name) in stations.chain(levels).chain([centreline]) {
            // A line along an edge, or a plane that holds the plate, would tell the builder nothing.
            if level > bounds.min[axis] && level < bounds.max[axis] {
                for line in blank.patch.contours(&fields[axis], level, &blank.flat, &[]) {
                    let mut line = simplified(&line, tolerance / 10.0);
                    if line[0].y > line[line.len() - 1].y {
                        line.reverse();
                    }
                    part.labelled_mark(kind, &line, &name, 0.3);
                }
            }
        }
        for bend in &blank.bends {
            part.mark(MarkKind::Bend, bend);
        }
        part
    }
}

/// Draws a tick from a point of the edge inward, named for its seam and its place along that.
pub(super) fn add_tick(
    part: &mut Part,
    (place, inward): (DVec2, DVec2),
    seam: usize,
    number: usize,
) {
    let length = 1.5 * part.lettering;
    part.mark(MarkKind::Tick(seam, number), &[place, place + inward * length]);
    // Words stand above their place, so under a top edge they start a line further in.
    let drop =
        if readable(inward.perp()).perp().dot(inward) < 0.0 { 1.6 * part.lettering } else { 0.0 };
    part.label(&format!("S{seam}.{number}"), place + inward * (length + drop), inward.perp());
}

/// The part with spare material all round, and its finished edge drawn.
pub(super) fn add_margin(mut part: Part, margin: f64) -> Part {
    let grown =
        (margin > 0.0).then(|| part.region.offset(margin, part.tolerance).into_iter().next());
    if let Some(region) = grown.flatten() {
        for mut points in std::mem::replace(&mut part.region, region).rings {
            points.push(points[0]);
            part.marks.push(Mark { kind: MarkKind::Edge, points });
        }
    }
    part
}
