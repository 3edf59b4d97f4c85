//! Whole frames and moulds, inside the plating.

mod backbone;
mod edge;
mod girth;
mod notches;
mod parts;
mod profile;
mod shaping;
mod stringers;

use glam::DVec2;
use rayon::prelude::*;

use self::backbone::Backbone;
use self::stringers::Stringer;
pub(super) use self::stringers::{MOST_STRINGERS, stringers};
use super::error::{check_lengths, check_places, check_settings};
use super::scale::Scale;
use super::{Datums, Part, ShopError};
use crate::hull::{Anatomy, Bow, Hull, Plane, SkinProbe};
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

/// What all the frames of a hull are made from.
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
