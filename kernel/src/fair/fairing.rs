//! The whole job: from offsets to faces, with what was found on the way.

use glam::{DVec2, DVec3, Vec3Swizzles, dvec3};
use rayon::prelude::*;

use super::cuts::faceting;
use super::loft::Loft;
use super::samples::{Sample, Source};
use super::scan::Scan;
use super::size::Size;
use super::{FairError, FairOptions, Suspect, SuspectEnding, net, typos};
use crate::Notes;
use crate::hull::{Hull, HullError, Known};
use crate::model::{Model, Offsets};
use crate::nurbs::{Direction, Surface, SurfaceProjector};

/// One fit is clearly closer than another if it misses the offsets by this many times less. Two good
/// fits of one table differ by much less.
const CLEARLY_CLOSER: f64 = 2.0;
/// A point is far from the surface if it is more than this share of the girth off.
const FAR: f64 = 0.01;

/// How far one offset lies from the faired hull.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Deviation {
    /// The offset as it was given.
    pub point: DVec3,
    /// Its distance from the surface; positive outside.
    pub distance: f64,
    /// Whether it is a suspect that was replaced.
    pub is_replaced: bool,
    /// Where the surface crosses its station nearby, if it is on one.
    pub(super) on_station: Option<DVec2>,
}

/// A fair hull, and how it differs from the offsets that it was made from.
///
/// ```
/// use hullform_kernel::fair::{FairOptions, Fairing};
/// use hullform_kernel::model::{Offset, OffsetKind, Offsets, Station};
///
/// // Wigley's hull, 20 m long, with one half-breadth 0.1 m too great.
/// let station = |i: i32| {
///     let offset = |j: i32| {
///         let (along, down) = (f64::from(i - 6) / 6.0, f64::from(8 - j) / 8.0);
///         let typo = if (i, j) == (4, 4) { 0.1 } else { 0.0 };
///         let y = (1.0 - along * along) * (1.0 - down * down) + typo;
///         Offset::new(y, 1.0 - down, OffsetKind::Waterline)
///     };
///     Station::new(f64::from(i) / 0.6, (0..=8).map(offset).collect())
/// };
/// let offsets = Offsets::new((0..=12).map(station).collect());
/// let fairing = Fairing::new(&offsets, &FairOptions::default(), &mut Default::default())?;
///
/// assert_eq!((fairing.suspects[0].station, fairing.suspects[0].index), (4, 4));
/// let [_, faired] = fairing.buoyancy(1.0).unwrap();
/// assert!((faired.volume / (160.0 / 9.0) - 1.0).abs() < 2e-3);
/// # Ok::<(), hullform_kernel::fair::FairError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fairing {
    /// The side with y >= 0, facing outward: the fitted face, then any raised sides, flat bottom and ends.
    pub model: Model,
    /// The offsets, with the suggested value in place of each suspect that is not kept.
    pub corrected: Offsets,
    /// The offsets that look like typos.
    pub suspects: Vec<Suspect>,
    /// The endings that look like typos.
    pub suspect_endings: Vec<SuspectEnding>,
    /// One for each offset that was fitted, station by station, and then for each ending.
    pub deviations: Vec<Deviation>,
    /// How far the hull was carried beyond the first and the last station without endings to go by.
    pub extended: [f64; 2],
    /// The fitted face's control points along the hull and round the girth.
    pub net: [usize; 2],
    pub(super) surface: Surface,
}

impl Fairing {
    /// Settles the stem, keel and stern, and fits one surface between them to all the offsets at once.
    pub fn new(
        offsets: &Offsets,
        options: &FairOptions,
        notes: &mut Notes,
    ) -> Result<Self, FairError> {
        Self::of_table(offsets, 0.0, &[], options, notes)
    }

    /// Fairs a hull afresh, through offsets as [`Offsets::from_hull`] takes them. The facets
    /// of a mesh are taken for errors and not for shape.
    pub fn from_hull(
        hull: &Hull,
        options: &FairOptions,
        notes: &mut Notes,
    ) -> Result<Self, FairError> {
        let (offsets, centreline) = Offsets::without_transom(hull)?;
        let knuckle_angle = hull.anatomy()?.knuckle_angles().facets;
        let scatter =
            if hull.model().meshes.is_empty() { 0.0 } else { faceting(&offsets, knuckle_angle) };
        let options = FairOptions { knuckle_angle, find_typos: false, ..options.clone() };
        Self::of_table(&offsets, scatter, &centreline, &options, notes)
    }

    /// `least` is the scatter if no typos are looked for. `centreline` shows the camber of a transom.
    fn of_table(
        offsets: &Offsets,
        least: f64,
        centreline: &[DVec3],
        options: &FairOptions,
        notes: &mut Notes,
    ) -> Result<Self, FairError> {
        options.check(offsets)?;
        let size = Size::of(offsets)?;
        let (mut suspects, scatter) = if options.find_typos {
            typos::search(offsets)
        } else {
            (typos::Suspects::default(), least.max(2.0 * size.resolution()))
        };
        let corrected =
            typos::correct(offsets, &mut suspects, &options.keep, options.keep_all, notes);
        let fit = |options: &FairOptions, notes: &mut Notes| {
            let mut loft = Loft::new(&corrected, options, scatter, None, notes)?;
            loosen_suggestions(&mut loft.fit.samples, &suspects.offsets);
            loft.fit.relax()?;
            loft.refine()?;
            Ok::<_, FairError>((
                Self::of(&loft, offsets, &corrected, centreline, notes)?,
                loft.has_found_knuckles,
            ))
        };
        let [mut said, mut said_if_smooth] = [Notes::new(), Notes::new()];
        let fitted = fit(options, &mut said);
        let (sharp, has_found_knuckles) = fitted.inspect_err(|_| notes.append(said.clone()))?;
        // A knuckle that was found, and not named, runs from end to end of the surface, though on the
        // hull it may fade out. It stays unless the fit is clearly closer without it.
        let smooth =
            has_found_knuckles.then(|| fit(&options.without_knuckles(), &mut said_if_smooth));
        let (fairing, said) = match smooth {
            Some(Ok((smooth, _)))
                if CLEARLY_CLOSER * smooth.rms_deviation() < sharp.rms_deviation() =>
            {
                (smooth, said_if_smooth)
            }
            _ => (sharp, said),
        };
        notes.append(said);
        Ok(Self { suspects: suspects.offsets, suspect_endings: suspects.endings, ..fairing })
    }

    /// Fits a surface to scattered points of one side or both, about the centreplane y = 0. Strays
    /// are left out, and so are points on a deck or a transom. `corrected` holds rough stations.
    pub fn from_points(
        points: &[DVec3],
        options: &FairOptions,
        notes: &mut Notes,
    ) -> Result<Self, FairError> {
        let scan = Scan::new(points)?;
        let (offsets, options) = (scan.offsets()?, options.without_knuckles());
        options.check(&offsets)?;
        let scatter =
            scan.scatter.min(0.02 * scan.spacing).max(2.0 * Size::of(&offsets)?.resolution());
        // What is assumed of the rough stations is put right by the points.
        let mut loft =
            Loft::new(&offsets, &options, scatter, Some(scan.spacing), &mut Notes::new())?;
        loft.fit_scan(&scan)?;
        let fairing = Self::of(&loft, &offsets, &offsets, &[], notes)?;
        let (tried, kept) = (scan.points.len(), fairing.deviations.len());
        if tried < points.len() {
            notes.read_as(format!("took an even sample of {tried} of the {} points", points.len()));
        }
        let near = fairing
            .deviations
            .iter()
            .filter(|own| own.distance.abs() < FAR * loft.size.girth())
            .count();
        if 2 * near < tried {
            return Err(FairError::NotOneSkin { near, tried });
        }
        if kept < tried {
            notes.skipped(format!(
                "left out {} of {tried} points that are astray, or on a deck or a transom",
                tried - kept
            ));
        }
        Ok(fairing)
    }

    fn of(
        loft: &Loft,
        given: &Offsets,
        corrected: &Offsets,
        centreline: &[DVec3],
        notes: &mut Notes,
    ) -> Result<Self, FairError> {
        let (surface, model) = loft.faces(centreline)?;
        let fairing = Self {
            model,
            corrected: corrected.clone(),
            suspects: Vec::new(),
            suspect_endings: Vec::new(),
            deviations: deviations(given, corrected, &loft.fit.samples, &surface),
            extended: loft.extended,
            net: net::size(&surface),
            surface,
        };
        if let Some(worst) =
            fairing.worst().filter(|worst| worst.distance.abs() > FAR * loft.size.girth())
        {
            let [x, z, miss] = [worst.point.x, worst.point.z, worst.distance.abs()];
            notes.warn(format!("one fair surface cannot follow all of this shape: it is {miss:.3} m off at x = {x:.3}, z = {z:.3} m; look there for an appendage, a superstructure or a wrong offset"));
        }
        Ok(fairing)
    }

    /// The surfaces as a hull, which has the table's knuckles however slight they are.
    pub fn hull(&self, baseline: f64) -> Result<Hull, HullError> {
        let kinks_are_knuckles = !self.surface.knots(Direction::V).corners().is_empty();
        Ok(Hull::new(self.model.clone(), baseline)?
            .knowing(Known { kinks_are_knuckles, ..Known::default() }))
    }

    /// The root mean square of the distances of the offsets that were not replaced.
    pub fn rms_deviation(&self) -> f64 {
        let sum: f64 = self.trusted().map(|deviation| deviation.distance.powi(2)).sum();
        (sum / self.trusted().count().max(1) as f64).sqrt()
    }

    /// The furthest of the offsets that were not replaced.
    pub fn worst(&self) -> Option<&Deviation> {
        self.trusted().max_by(|a, b| a.distance.abs().total_cmp(&b.distance.abs()))
    }

    fn trusted(&self) -> impl Iterator<Item = &Deviation> {
        self.deviations.iter().filter(|deviation| !deviation.is_replaced)
    }
}

fn loosen_suggestions(samples: &mut [Sample], suspects: &[Suspect]) {
    for suspect in suspects.iter().filter(|suspect| !suspect.is_kept) {
        let source = Source::Offset(suspect.station, suspect.index);
        let own = samples.iter_mut().filter(|sample| sample.source == source);
        own.for_each(|sample| sample.uncertainty = suspect.uncertainty);
    }
}

fn deviations(
    given: &Offsets,
    corrected: &Offsets,
    samples: &[Sample],
    surface: &Surface,
) -> Vec<Deviation> {
    let projector = SurfaceProjector::new(surface);
    let one = |sample: &Sample| {
        let (point, is_replaced) = match sample.source {
            Source::Offset(station, index) => {
                let offset = given.stations[station].offsets[index];
                let is_replaced = offset != corrected.stations[station].offsets[index];
                (dvec3(sample.point.x, offset.y, offset.z), is_replaced)
            }
            Source::Point => (sample.point, false),
            Source::Estimate | Source::Chord => return None,
        };
        let (_, nearest) = projector.nearest_from(point, sample.at);
        let (normal, miss) = (sample.normal(), point - nearest);
        let across = normal.yz() / normal.yz().length_squared().max(0.1);
        let on_station = sample.point.yz() - across * normal.dot(sample.point - sample.foot);
        Some(Deviation {
            point,
            distance: miss.length().copysign(normal.dot(miss)),
            is_replaced,
            on_station: (sample.source != Source::Point).then_some(on_station),
        })
    };
    samples.par_iter().with_min_len(64).filter_map(one).collect()
}
