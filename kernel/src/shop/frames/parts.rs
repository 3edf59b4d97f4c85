//! Makes the frame at one station into finished, marked parts.

use glam::{DVec2, dvec2};

use super::edge::{Corner, Edge};
use super::girth::Girth;
use super::profile::Profile;
use super::{Frame, Loft, shaping};
use crate::Notes;
use crate::hull::{LineKind, Section};
use crate::planar::{Ring, fill};
use crate::shop::datums::level_name;
use crate::shop::{MarkKind, Part, ShopError};
use crate::table::Cell;

impl Loft<'_> {
    pub(super) fn frame(
        &self,
        x: f64,
        section: &Section,
        notes: &mut Notes,
    ) -> Result<Option<Frame>, ShopError> {
        let number = self.options.datums.frame_number(x);
        let place = number.map_or_else(|| level_name('x', x), |number| number.to_string());
        let (name, tolerance) = (format!("frame {place}"), self.scale.fine.metres());
        let profiles = Profile::all(section, self.half_tolerance);
        let outlines: Vec<Ring> = profiles.iter().map(|profile| profile.corners.clone()).collect();
        if fill(&outlines, tolerance).is_empty() {
            notes.skipped(format!("there is no {name}: that station encloses nothing of the hull"));
            return Ok(None);
        }
        let edge = Edge::new(self, &profiles, x);
        if edge.decks.is_empty() && self.options.camber > 0.0 {
            notes.read_as(
                "where the hull has a deck of its own, frames follow that and not the camber",
            );
        }
        let mut regions = fill(&edge.rings, tolerance);
        // Where the plating of the two sides meets, it may cut off islands too small to be frames.
        regions.retain(|region| region.area() > self.options.plating.max(10.0 * tolerance).powi(2));
        let count = regions.len();
        let keel =
            regions.iter().map(|region| region.extremes()[0].y).fold(f64::INFINITY, f64::min);
        let narrows_forward = edge.bevels.iter().map(|bevel| bevel.2).sum::<f64>() >= 0.0;
        let mut frame = Frame {
            x,
            number,
            max_bevel: edge.max_bevel,
            narrows_forward,
            keel,
            sheer: None,
            parts: Vec::new(),
        };
        for (region, number) in regions.into_iter().zip(1..) {
            let name = if count > 1 { format!("{name} part {number}") } else { name.clone() };
            let part = Part::new(name, region, self.scale.lettering, tolerance);
            let (part, sheers) =
                self.part(part.with_thickness(self.options.thickness), &edge, notes)?;
            frame.sheer = frame.sheer.into_iter().chain(sheers).max_by(|a, b| a.x.total_cmp(&b.x));
            frame.parts.push(part);
        }
        if frame.parts.is_empty() {
            Err(ShopError::Vanishes { part: name })
        } else {
            Ok(Some(frame))
        }
    }

    /// A region as a finished part, and the places of its sheers.
    fn part(
        &self,
        mut part: Part,
        edge: &Edge,
        notes: &mut Notes,
    ) -> Result<(Part, Vec<DVec2>), ShopError> {
        let (options, tolerance) = (self.options, part.tolerance);
        let mut sheers: Vec<DVec2> = edge
            .decks
            .iter()
            .flat_map(|&deck| shaping::crown(&mut part.region, deck, options.camber, tolerance))
            .flatten()
            .collect();
        let girth = Girth::new(part.outline());
        let is_own = |place: DVec2| girth.distance(place) <= options.plating + self.scale.gap();
        let convex = |kind: LineKind| {
            let corners =
                edge.corners.iter().filter(move |corner| corner.kind == kind && corner.is_convex);
            corners
                .map(|corner| corner.place)
                .filter(|&place| place.x.abs() > self.scale.lettering && is_own(place))
        };
        let chines: Vec<DVec2> = convex(LineKind::Knuckle).collect();
        sheers.extend(convex(LineKind::Sheer));
        let reach = 3.0 * options.plating + self.scale.gap();
        let is_near = |&place: &DVec2| girth.distance(place) <= reach;
        let stringers: Vec<DVec2> = edge.stringers.iter().copied().filter(is_near).collect();
        let notches = options.notches.rings(
            &part.region,
            [&chines, &sheers, &stringers],
            edge.backbone,
            tolerance,
        );
        if let Some(width) = options.ring {
            if !shaping::hollow(&mut part, width, options.open) {
                notes.read_as(format!(
                    "`{}` is too small to be a ring, and is left solid",
                    part.name
                ));
            } else if options.futtocks && options.strongback.is_none() {
                let busy = [&chines[..], &sheers, &notches.concat()].concat();
                part.whole_mut().cuts =
                    shaping::futtocks(&part.region, &girth, &sheers, &busy, width);
            }
        }
        if !notches.is_empty() {
            let largest_notch =
                options.notches.sizes().map(DVec2::element_product).fold(0.0, f64::max);
            let mut left = part.region.difference(notches, tolerance).into_iter();
            let whole = left.next().filter(|region| region.rings.len() == part.region.rings.len());
            let whole = whole.filter(|_| left.all(|other| other.area() < largest_notch));
            part.region = whole.ok_or_else(|| ShopError::Severed { part: part.name.clone() })?;
        }
        if let Some(datum) = options.strongback {
            shaping::add_legs(&mut part, &sheers, datum, options, self.anatomy.bounds());
        }
        self.mark(&mut part, edge);
        Ok((part, sheers))
    }

    fn mark(&self, part: &mut Part, edge: &Edge) {
        let ([low, high], size) = (part.region.extremes(), part.lettering);
        part.caption = "seen from aft";
        part.mark(
            MarkKind::Centreline,
            &[dvec2(0.0, low.y - size), dvec2(0.0, high.y + size)],
            "CL",
        );
        for (z, name) in self.options.datums.levels() {
            let line = [dvec2(low.x - size, z), dvec2(high.x + size, z)];
            part.mark(MarkKind::Waterline(z), &line, &name);
        }
        for &Corner { place, way, .. } in &edge.corners {
            part.mark(MarkKind::Chine, &[place, place + way * 4.0 * size], "");
        }
        for &(place, way, bevel) in &edge.bevels {
            part.label(
                &format!("{}°", Cell::Number(bevel, 1)),
                place + way * 1.6 * size,
                way.perp(),
            );
        }
    }
}
