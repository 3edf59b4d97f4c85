//! Whole frames and moulds, inside the plating.

mod backbone;
mod notches;
mod profile;
mod shaping;
mod stringers;

use glam::{DVec2, dvec2};
use rayon::prelude::*;

use self::backbone::Backbone;
use self::notches::Girth;
use self::profile::Profile;
pub(super) use self::stringers::stringers;
use self::stringers::{MOST_STRINGERS, Stringer};
use super::datums::level_name;
use super::error::{check_lengths, check_places, check_settings};
use super::scale::Scale;
use super::{Datums, MarkKind, Part, ShopError};
use crate::hull::{Anatomy, Bow, Hull, Inset, LineKind, Plane, Section, SkinProbe};
use crate::planar::{Region, Ring, corner_near, fill, perimeter, point_along, raw_offset, sides};
use crate::table::Cell;
use crate::{Notes, Tolerance};

pub use notches::Notches;

/// The greatest camber: a crown as high as that of a half circle.
const MOST_CAMBER: f64 = 0.5;

/// How [`frames`] are to be made. Lengths are metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FrameOptions {
    /// How closely outlines follow the hull; by default 1/100,000 of its size.
    pub tolerance: Option<Tolerance>,
    /// The stations at which frames are made, and the lines that are marked on them.
    pub datums: Datums,
    /// How far the frames lie inside the drawn surface, along its normal.
    pub plating: f64,
    /// The height of the deck line's crown above its ends, as a share of its breadth.
    pub camber: f64,
    /// Make each frame a ring of this width, not solid.
    pub ring: Option<f64>,
    /// The notches in their edges.
    pub notches: Notches,
    /// Leave the deck beam out of each ring.
    pub open: bool,
    /// Split each ring into a floor, a futtock a side and a deck beam when it is laid out. A mould
    /// on legs is left whole.
    pub futtocks: bool,
    /// The z of a strongback, above the hull as it floats. Each frame gets legs that reach it.
    pub strongback: Option<f64>,
    /// The thickness of their stock, if it is known.
    pub thickness: f64,
    /// How far a sternpost lies inside a transom, if that is not `plating`.
    pub transom_plating: Option<f64>,
}

/// The frame at one station, seen from aft. Its parts have the centreline at x = 0 and the hull's
/// heights as y.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The station.
    pub x: f64,
    /// Its number, if frames are numbered.
    pub number: Option<i64>,
    /// The greatest angle between the skin and the fore-and-aft line, in degrees.
    pub max_bevel: f64,
    /// Whether the hull is narrower just forward of the station than just aft of it.
    pub narrows_forward: bool,
    /// The z of its lowest point, before any notch.
    pub keel: f64,
    /// The half-breadth and the z of its edge at the sheer, if the hull has one there.
    pub sheer: Option<DVec2>,
    /// One for each separate piece of the section, such as a bulb, the largest first.
    pub parts: Vec<Part>,
}

/// A frame at each station that cuts the hull, in order; the others get a note.
///
/// A hull that is open at the top is closed by a deck line between its sheers. The bevels that are
/// written on a frame are positive where the hull narrows forward.
pub fn frames(
    hull: &Hull,
    options: &FrameOptions,
    notes: &mut Notes,
) -> Result<Vec<Frame>, ShopError> {
    options.check()?;
    let scale = Scale::new(hull, options.tolerance, &options.datums)?;
    if options.thickness > scale.size / 10.0 {
        let name = "thickness in metres of so small a hull's frames";
        return Err(ShopError::Setting { name, value: options.thickness });
    }
    let anatomy = hull.anatomy()?;
    anatomy.note_left_out(notes);
    let (bow, whole) = (options.datums.bow(hull, notes)?, anatomy.centred_skin()?.whole());
    let planes: Vec<Plane> = options.datums.stations.iter().map(|&x| Plane::station(x)).collect();
    let half_tolerance = scale.for_sections()?;
    shaping::check_strongback(options, anatomy.bounds())?;
    let sections = whole.sections(&planes, half_tolerance)?;
    let probe = SkinProbe::new(&whole, scale.gap());
    // Found here once, and not by every thread below.
    anatomy.lines();
    let stringers = stringers(hull, options.notches.stringers, &options.datums.stations, scale)?;
    let backbone = Backbone::new(hull, options, scale)?;
    let loft = Loft { options, scale, bow, probe, anatomy, half_tolerance, stringers, backbone };
    let made = options.datums.stations.par_iter().zip(&sections).map(|(&x, section)| {
        let mut notes = Notes::new();
        (loft.frame(x, section, &mut notes), notes)
    });
    let mut frames = Vec::new();
    for (frame, own_notes) in made.collect::<Vec<_>>() {
        notes.append(own_notes);
        match frame {
            // A frame by spacing may fall at the very end of the hull, and cannot be moved.
            Err(cause @ (ShopError::Vanishes { .. } | ShopError::Severed { .. }))
                if options.datums.numbering.is_some() =>
            {
                notes.warn(format!(
                    "{cause}, so that frame is left out; move its station, or make it on the boat"
                ));
            }
            frame => frames.extend(frame?),
        }
    }
    Ok(frames)
}

/// Full-size patterns for what the frames are notched for: the stem, keel and sternpost, seen from
/// the side, and each stringer, laid flat.
pub fn patterns(
    hull: &Hull,
    options: &FrameOptions,
    notes: &mut Notes,
) -> Result<Vec<Part>, ShopError> {
    options.check()?;
    let scale = Scale::new(hull, options.tolerance, &options.datums)?;
    let (bow, stations) = (options.datums.bow(hull, notes)?, &options.datums.stations);
    let mut parts = backbone::patterns(hull, options, bow, scale)?;
    let all = stringers(hull, options.notches.stringers, stations, scale)?;
    let each = all.iter().zip(1..);
    parts.extend(
        each.filter_map(|(own, number)| stringers::pattern(own, number, options, bow, scale)),
    );
    Ok(parts)
}

impl FrameOptions {
    fn check(&self) -> Result<(), ShopError> {
        let notches = self
            .notches
            .sizes()
            .flat_map(|size| size.to_array().map(|side| ("size of a notch", side)));
        let ring = self.ring.map(|width| ("width of a ring", width));
        check_lengths(
            notches.chain(ring).chain([("plating", self.plating), ("thickness", self.thickness)]),
        )?;
        check_lengths(self.transom_plating.map(|own| ("plating", own)))?;
        check_places("height of a strongback", self.strongback)?;
        check_places("place of a station or a waterline", self.datums.places())?;
        let stringers = self.notches.stringers.map_or(0, |(count, _)| count);
        check_settings([
            ("camber", self.camber, (0.0..=MOST_CAMBER).contains(&self.camber)),
            ("number of stringers", stringers as f64, stringers <= MOST_STRINGERS),
        ])
    }
}

struct Loft<'a> {
    options: &'a FrameOptions,
    scale: Scale,
    bow: Bow,
    probe: SkinProbe<'a>,
    anatomy: Anatomy<'a>,
    half_tolerance: Tolerance,
    stringers: Vec<Stringer>,
    backbone: Option<Backbone>,
}

/// What is known along the inside of the plating at one station, as seen from aft.
#[derive(Default)]
struct Edge {
    /// The outlines as they were offset, loops and all.
    rings: Vec<Ring>,
    /// The ends of each deck line.
    decks: Vec<[DVec2; 2]>,
    corners: Vec<Corner>,
    /// Places, the way in from each, and the bevel there.
    bevels: Vec<(DVec2, DVec2, f64)>,
    max_bevel: f64,
    /// The middle of each stringer, on the outside of the plating.
    stringers: Vec<DVec2>,
    /// The z of the backbone's foot and top.
    backbone: Option<[f64; 2]>,
}

/// Where a knuckle, or the edge of the hull's own deck, crosses a frame.
#[derive(Clone, Copy)]
struct Corner {
    kind: LineKind,
    place: DVec2,
    /// The way in from it.
    way: DVec2,
    is_convex: bool,
}

impl Loft<'_> {
    fn frame(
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
        let mut edge = Edge::default();
        profiles.iter().for_each(|profile| self.follow(profile, x, &mut edge));
        let stringers = self.stringers.iter().flatten().filter(|at| at.point.x == x);
        edge.stringers = stringers
            .flat_map(|at| [1.0, -1.0].map(|side| dvec2(side * at.point.y, at.point.z)))
            .collect();
        edge.backbone = self.backbone.as_ref().and_then(|backbone| backbone.at(x));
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

    /// The corners of a profile at which the hull's knuckles and its sheer cross it, in order.
    fn corners(&self, profile: &Profile, x: f64) -> Vec<(usize, LineKind)> {
        let count = profile.corners.len();
        let ring =
            [&profile.corners[count - 1..], &profile.corners, &profile.corners[..1]].concat();
        let reach = self.anatomy.shell().reach + self.scale.fine.metres();
        let mut corners = Vec::new();
        for kind in [LineKind::Knuckle, LineKind::Sheer] {
            let crossings = self.anatomy.corners_at(kind, x).into_iter();
            corners.extend(
                crossings.filter_map(|at| Some((corner_near(&ring, at, reach)? - 1, kind))),
            );
        }
        corners.sort_unstable();
        corners.dedup_by_key(|corner| corner.0);
        corners
    }

    /// Adds one profile to the edge.
    fn follow(&self, profile: &Profile, x: f64, edge: &mut Edge) {
        let insets = profile.insets(&self.probe, x, self.options.plating);
        let seen = |point: DVec2| dvec2(-point.x * self.bow.sign(), point.y);
        let distances: Vec<[f64; 2]> =
            insets.iter().map(|ends| ends.map(|inset| -inset.distance)).collect();
        let mut ring: Ring =
            raw_offset(&profile.corners, &distances).into_iter().map(seen).collect();
        if self.bow == Bow::PositiveX {
            ring.reverse();
        }
        edge.rings.push(ring);
        let bevel = |inset: Inset| inset.bevel_sine.asin().to_degrees() * self.bow.sign();
        edge.max_bevel = insets
            .iter()
            .flatten()
            .fold(edge.max_bevel, |most, &inset| bevel(inset).abs().max(most));

        let all: Vec<[DVec2; 2]> = sides(&profile.corners).collect();
        edge.decks.extend(profile.deck().map(|deck| all[deck].map(seen)));
        let inward = |index: usize| (all[index][1] - all[index][0]).perp().normalize_or_zero();
        for (at, kind) in self.corners(profile, x) {
            let before = inward((at + all.len() - 1) % all.len());
            let way = (before + inward(at)).normalize_or(before);
            let place = all[at][0] + way * insets[at][0].distance / way.dot(before).max(0.2);
            let is_convex = before.perp_dot(inward(at)) > 0.0;
            edge.corners.push(Corner { kind, place: seen(place), way: seen(way), is_convex });
        }
        // From the lowest point both ways, so that the two sides are marked alike.
        let spacing = (perimeter(&profile.corners) / 16.0).max(8.0 * self.scale.lettering);
        let depth = |at: &usize| all[*at][0].y + 1e-6 * all[*at][0].x.abs();
        let lowest = (0..all.len()).min_by(|a, b| depth(a).total_cmp(&depth(b))).unwrap_or(0);
        let round: Vec<usize> = (0..all.len()).map(|step| (lowest + step) % all.len()).collect();
        let line: Vec<DVec2> = round.iter().chain([&lowest]).map(|&at| all[at][0]).collect();
        let count = (perimeter(&profile.corners) / spacing).round().max(2.0);
        for (place, way) in
            (0..count as usize).filter_map(|step| point_along(&line, (step as f64 + 0.5) / count))
        {
            let detour = |at: &usize| {
                place.distance(all[*at][0]) + place.distance(all[*at][1])
                    - all[*at][0].distance(all[*at][1])
            };
            let on = (0..all.len())
                .min_by(|a, b| detour(a).total_cmp(&detour(b)))
                .filter(|&at| profile.is_skin[at]);
            edge.bevels.extend(on.map(|at| {
                let share = place.distance(all[at][0]) / all[at][0].distance(all[at][1]);
                let [from, to] = insets[at].map(bevel);
                (
                    seen(place + way.perp() * insets[at][0].distance),
                    seen(way.perp()),
                    from + (to - from) * share,
                )
            }));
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
            .flat_map(|&deck| crown(&mut part.region, deck, options.camber, tolerance))
            .flatten()
            .collect();
        let girth = Girth::new(part.outline());
        let is_own = |place: DVec2| {
            girth.point(girth.nearest(place)).distance(place) <= options.plating + self.scale.gap()
        };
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
        let is_near = |&place: &DVec2| girth.point(girth.nearest(place)).distance(place) <= reach;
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

/// Raises the side of an outline that lies along a deck line into a parabola, and returns its ends.
fn crown(
    region: &mut Region,
    [a, b]: [DVec2; 2],
    camber: f64,
    tolerance: f64,
) -> Option<[DVec2; 2]> {
    let is_on_deck = |point: &DVec2| {
        (b - a).normalize_or_zero().perp_dot(point - a).abs() <= tolerance
            && (point - a).dot(point - b) <= tolerance * a.distance(b)
    };
    let along_deck =
        sides(region.outline()).enumerate().filter(|(_, ends)| ends.iter().all(is_on_deck));
    let (index, [from, to]) =
        along_deck.max_by(|(_, a), (_, b)| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])))?;
    let height = camber * from.distance(to);
    let steps = 2 * (height / tolerance).sqrt().ceil() as usize;
    let shares = (1..steps).map(|step| step as f64 / steps as f64);
    let arch =
        shares.map(|share| from.lerp(to, share) + DVec2::Y * 4.0 * height * share * (1.0 - share));
    region.rings[0].splice(index + 1..index + 1, arch);
    Some([from, to])
}
