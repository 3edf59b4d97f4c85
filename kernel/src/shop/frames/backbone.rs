//! Patterns for the stem, the keel and the sternpost, which lie inside the plating on the centreplane.
//!
//! The outer edge is where the insides of the two sides' plates meet. The timber is bevelled from
//! there to the bearding line, where its own side comes out of the plating.

use std::f64::consts::FRAC_PI_2;

use glam::{DAffine3, DMat3, DVec2, DVec3, dvec2, dvec3};

use super::FrameOptions;
use super::profile::Profile;
use super::shaping::open_inside;
use crate::hull::{Bow, Hull, Plane, Zone};
use crate::planar::{Region, common, fill, polyline_of, raw_offset, sides};
use crate::shop::joints::Division;
use crate::shop::scale::Scale;
use crate::shop::{MarkKind, Part, ShopError};

/// The profile is keel where it slopes by less than 25 degrees, whose cosine this is.
const KEEL_SLOPE: f64 = 0.9;
/// A stem runs on along the keel for this many times the keel's depth plus siding, as a knee.
const KNEE: f64 = 3.0;
/// The steps round a quarter of a ball. With 12, it is true to 0.2 % of its radius.
const SLICES: u32 = 12;

/// The stem, the keel and the sternpost in one, as (x, z).
pub(super) struct Backbone {
    band: Region,
    /// The inside of the plating at the timber's side.
    bearding: Option<Region>,
}

impl Backbone {
    /// `None` if frames have no keel notch, or the hull does not cross its centreplane.
    pub(super) fn new(
        hull: &Hull,
        options: &FrameOptions,
        scale: Scale,
    ) -> Result<Option<Self>, ShopError> {
        let Some(DVec2 { x: siding, y: depth }) = options.notches.keel else { return Ok(None) };
        let tolerance = scale.fine.metres();
        let Some(apex) = inside(hull, 0.1 * scale.gap(), options, scale)? else { return Ok(None) };
        let bearding = inside(hull, siding / 2.0, options, scale)?;
        // Along the keel its depth is upright, as a notch's is. A stem has as much behind its bevel.
        let keel = open_inside(
            apex.outline(),
            |outward| depth * outward.y.abs().max(outward.x.powi(2)),
            tolerance,
        );
        let stem = bearding
            .iter()
            .map(|own| open_inside(own.outline(), |outward| depth * outward.x.powi(4), tolerance));
        let without = |openings: Vec<Region>| {
            // Rounded, so that the timber has a fillet where its inner edge turns.
            let cores = openings.iter().flat_map(|own| own.offset(-2.0 * depth, tolerance));
            let rounded = cores.flat_map(|core| core.offset(2.0 * depth, tolerance));
            apex.difference(rounded.map(|own| own.outline().to_vec()), tolerance)
        };
        let bands: Vec<_> =
            [keel].into_iter().chain(stem).flat_map(without).flat_map(|band| band.rings).collect();
        Ok(fill(&bands, tolerance).into_iter().next().map(|band| Self { band, bearding }))
    }

    /// The z of its foot and of its top at a station.
    pub(super) fn at(&self, x: f64) -> Option<[f64; 2]> {
        self.band.spans(0, x).first().copied()
    }
}

/// The patterns, with the hull's x and z as their coordinates; none if frames have no keel notch.
pub(super) fn patterns(
    hull: &Hull,
    options: &FrameOptions,
    bow: Bow,
    scale: Scale,
) -> Result<Vec<Part>, ShopError> {
    let Some((Backbone { band, bearding }, size)) =
        Backbone::new(hull, options, scale)?.zip(options.notches.keel)
    else {
        return Ok(Vec::new());
    };
    let (siding, depth, tolerance) = (size.x, size.y, scale.fine.metres());
    let mut whole =
        Part::new(String::new(), band, scale.lettering, tolerance).with_thickness(siding);
    whole.forward = Some(DVec2::X * bow.sign());
    let [low, high] = whole.region.extremes();
    for &x in &options.datums.stations {
        whole.mark(
            MarkKind::Station(x),
            &[dvec2(x, low.y - depth), dvec2(x, high.y)],
            &options.datums.station_name(x),
        );
    }
    for (z, name) in options.datums.levels() {
        whole.mark(
            MarkKind::Waterline(z),
            &[dvec2(low.x - depth, z), dvec2(high.x + depth, z)],
            &name,
        );
    }
    if let Some(bearding) = bearding {
        let below =
            |[from, to]: &[DVec2; 2]| to.x > from.x || (to.y - from.y).abs() > from.x - to.x;
        let mut all: Vec<[DVec2; 2]> = sides(bearding.outline()).collect();
        let top = all.iter().position(|side| !below(side)).unwrap_or(0);
        all.rotate_left(top);
        for run in all.chunk_by(|a, b| below(a) == below(b)).filter(|run| below(&run[0])) {
            whole.mark(MarkKind::Bevel, &polyline_of(run.iter().copied()), "bevel");
        }
    }
    whole.whole_mut().cuts = knees(&whole.region, KNEE * (depth + siding));
    let pieces = Division::chosen(&whole, 0.0).pieces;
    let part = |region: Region| {
        let [aft, fore] = region.extremes().map(|corner| corner.x);
        let holds_middle = (aft..fore).contains(&low.x.midpoint(high.x));
        let is_bow = (aft - low.x.midpoint(high.x)) * bow.sign() > 0.0;
        let name = if holds_middle {
            "keel"
        } else if is_bow {
            "stem"
        } else {
            "sternpost"
        };
        let mut part = whole.within(region);
        (part.name, part.whole) = (name.to_owned(), Default::default());
        part.whole_mut().name = name.to_owned();
        part
    };
    Ok(pieces.into_iter().map(|piece| part(piece.region)).collect())
}

/// The inside of the plating at a buttock, as (x, z): where a ball with its thickness for a radius
/// fits in the hull. Each slice of that ball must fit in a buttock further out.
///
/// Setting one buttock in along the skin's normals would fail at a fine forefoot, where they point
/// almost across the boat.
fn inside(
    hull: &Hull,
    buttock: f64,
    options: &FrameOptions,
    scale: Scale,
) -> Result<Option<Region>, ShopError> {
    // Turned so that buttocks are stations, and can be closed as frames are.
    let turn = DAffine3::from_mat3(DMat3::from_cols(DVec3::Y, DVec3::NEG_X, DVec3::Z));
    let anatomy = hull.anatomy()?;
    let turned =
        Hull::new(anatomy.centred_skin()?.whole().model().transformed(turn), 0.0)?.taken_as_whole();
    let count = if options.plating > 0.0 { SLICES } else { 0 };
    let on_ball = |step: u32| DVec2::from_angle(FRAC_PI_2 * f64::from(step) / f64::from(SLICES));
    let (radii, planes): (Vec<f64>, Vec<Plane>) = (0..=count)
        .map(|step| on_ball(step) * options.plating)
        .map(|at| (at.x, Plane::station(buttock + at.y)))
        .unzip();
    let (tolerance, fine) = (scale.for_sections()?, scale.fine.metres());
    let thicker = options.transom_plating.map_or(0.0, |own| own - options.plating);
    let side = if hull.bounds().max.y > anatomy.centreplane() + buttock { 1.0 } else { -1.0 };
    let is_transom = |at: DVec2| {
        let point = dvec3(at.x, anatomy.centreplane() + side * buttock, at.y);
        thicker != 0.0 && anatomy.zone_at(point, scale.coarse) == Zone::Transom
    };
    let ring = |profile: &Profile, radius: f64| {
        let deck = profile.deck();
        let distance = |(index, [from, to]): (usize, [DVec2; 2])| match deck == Some(index) {
            true => [options.plating - radius; 2],
            false if is_transom(from.midpoint(to)) => [-(radius + thicker).max(0.0); 2],
            false => [-radius; 2],
        };
        let distances: Vec<_> = sides(&profile.corners).enumerate().map(distance).collect();
        raw_offset(&profile.corners, &distances)
    };
    let slice = |(section, radius)| {
        let profiles = Profile::all(section, tolerance);
        fill(&profiles.iter().map(|profile| ring(profile, radius)).collect::<Vec<_>>(), fine)
    };
    let slices: Vec<_> =
        turned.sections(&planes, tolerance)?.iter().zip(radii).map(slice).collect();
    Ok(common(&slices, fine).into_iter().next())
}

/// Upright lines across the keel, a knee's length inboard of where it turns up at each end.
fn knees(band: &Region, knee: f64) -> Vec<[DVec2; 2]> {
    let is_keel = |[from, to]: &[DVec2; 2]| (to - from).normalize_or_zero().x > KEEL_SLOPE;
    let xs = || sides(band.outline()).filter(is_keel).flatten().map(|end| end.x);
    let (Some(aft), Some(fore)) = (xs().reduce(f64::min), xs().reduce(f64::max)) else {
        return Vec::new();
    };
    let line = |x: f64| {
        let &[foot, top] = band.spans(0, x).first()?;
        Some([dvec2(x, 2.0 * foot - top), dvec2(x, 2.0 * top - foot)])
    };
    [aft + knee, fore - knee]
        .into_iter()
        .filter(|_| fore - aft > 3.0 * knee)
        .filter_map(line)
        .collect()
}
