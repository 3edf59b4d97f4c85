//! Notches in a frame's edge for the keel, chine logs, sheer clamps and stringers.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DVec2, dvec2};

use super::girth::Girth;
use crate::planar::{Region, Ring, anticlockwise, rectangle};

/// The notches to cut in each frame. Each size is a width along the edge and a depth into the
/// frame, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Notches {
    /// Upright on the centreline, with its depth from the frame's lowest point there. It is deeper
    /// towards the ends, where the stem is.
    pub keel: Option<DVec2>,
    /// Against the side, from each chine upward.
    pub chine: Option<DVec2>,
    /// Against the side, from the sheer downward.
    pub sheer: Option<DVec2>,
    /// The number of stringers a side and their size. They are shared out among the panels between
    /// the knuckles, and each keeps its place across its own panel from end to end.
    pub stringers: Option<(usize, DVec2)>,
}

impl Girth {
    /// 1 if the outline rises with its length about a place, and otherwise -1.
    fn rising(&self, place: f64, reach: f64) -> f64 {
        (self.point(place + reach).y - self.point(place - reach).y).signum()
    }

    /// A notch from one place to another, which runs on past the first by `overrun`.
    fn notch(&self, from: f64, to: f64, depth: f64, overrun: f64) -> Ring {
        let (start, end) = (self.point(from), self.point(to));
        let way = (end - start).normalize_or(DVec2::X);
        let (start, end) = (start - way * overrun, start + way * (to - from).abs());
        let inward = way.perp() * (to - from).signum() * depth;
        anticlockwise(vec![start - inward, end - inward, end + inward, start + inward])
    }
}

impl Notches {
    pub(super) fn sizes(&self) -> impl Iterator<Item = DVec2> {
        [self.keel, self.chine, self.sheer, self.stringers.map(|(_, size)| size)]
            .into_iter()
            .flatten()
    }

    /// What is to be taken from a frame that has these chines, ends of its deck line and stringers,
    /// and through which a backbone passes between these heights.
    pub(super) fn rings(
        &self,
        frame: &Region,
        [chines, sheers, stringers]: [&[DVec2]; 3],
        backbone: Option<[f64; 2]>,
        tolerance: f64,
    ) -> Vec<Ring> {
        let (girth, mut rings) = (Girth::new(frame.outline()), Vec::new());
        let keel = frame.spans(0, 0.0).first().map(|span| dvec2(0.0, span[0]));
        if let Some((keel, size)) = keel.zip(self.keel) {
            let below = frame.extremes()[0].y - size.y;
            // A station that runs up the stem itself is no place for a frame to be fitted to it.
            let is_crossed = |[foot, top]: &[f64; 2]| {
                (foot - keel.y).abs() < size.y && top - foot < 3.0 * size.element_sum()
            };
            let top = backbone
                .filter(is_crossed)
                .map_or(f64::MIN, |[_, top]| top - tolerance)
                .max(keel.y + size.y);
            rings.push(rectangle(dvec2(-size.x / 2.0, below), dvec2(size.x / 2.0, top)));
        }
        for (&chine, size) in chines.iter().zip(self.chine.into_iter().cycle()) {
            let place = girth.nearest(chine);
            // At a hard chine the log is bevelled flush with the bottom, and no horn is left under it.
            let [before, after] = [-size.y, size.y]
                .map(|by| (girth.point(place + by) - girth.point(place)).normalize_or_zero());
            let overrun = if before.dot(after) > -FRAC_1_SQRT_2 { size.y } else { tolerance / 2.0 };
            rings.push(girth.notch(
                place,
                place + girth.rising(place, size.x) * size.x,
                size.y,
                overrun,
            ));
        }
        let bottom = girth.bottom();
        for (&sheer, size) in sheers.iter().zip(self.sheer.into_iter().cycle()) {
            let place = girth.nearest(sheer);
            rings.push(girth.notch(
                place,
                place - size.x.copysign(girth.run(bottom, place)),
                size.y,
                size.y,
            ));
        }
        for (&stringer, (_, size)) in stringers.iter().zip(self.stringers.into_iter().cycle()) {
            let middle = girth.nearest(stringer);
            rings.push(girth.notch(middle - size.x / 2.0, middle + size.x / 2.0, size.y, 0.0));
        }
        rings
    }
}
