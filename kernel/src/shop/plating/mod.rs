//! A hull's skin as flat plates, marked and measured.

mod blank;
mod drawn;
mod expansion;
mod fit;
mod forming;
mod laps;
mod marks;
mod material;
mod names;
mod options;
mod seams;
mod shell;
mod skin;
mod strain_map;
mod strakes;
mod symmetry;

use std::collections::HashSet;

use glam::DVec3;
use rayon::prelude::*;

use self::blank::{Blank, Method};
use self::fit::{Fit, Neighbours};
use self::marks::Marker;
use self::names::{name, omit, sided};
use self::seams::contacts;
use self::skin::{Piece, pieces};
use super::flatten::Barriers;
use super::scale::Scale;
use super::{Part, ShopError};
use crate::Notes;
use crate::hull::{Anatomy, Hull, Side};
use crate::nurbs::Curve;

pub use laps::Lap;
pub use material::{Limit, Material};
pub use options::{Flattening, PlateOptions, Stitches, TransomFit};
pub use shell::{Forming, Shell};
pub use skin::is_doubly_curved;
pub use strain_map::Strained;

/// How often a plate that lies over itself is halved before it is given up.
const HALVINGS: usize = 4;

/// The plates of a hull.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plating {
    /// The plates that can be cut.
    pub plates: Vec<Plate>,
    /// Where they meet.
    pub seams: Vec<Seam>,
    /// The bevel of each lap at each station, if the planks lap.
    pub laps: Vec<Lap>,
    /// Why any others cannot be. While there are any, the kit is not complete.
    pub failures: Vec<ShopError>,
    /// The plates that are no other's mirror image.
    originals: Vec<Blank>,
    /// Whether each of those has an image too.
    is_mirrored: bool,
    options: PlateOptions,
    scale: Scale,
    centreplane: f64,
}

/// One flat plate, with its inside face up.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plate {
    /// What is cut, with the margin.
    pub part: Part,
    /// The area without the margin.
    pub area: f64,
    /// The least strain in forming it, as a fraction; below zero it must shrink.
    pub min_strain: f64,
    /// The greatest strain; above zero it must stretch.
    pub max_strain: f64,
    /// The greatest twist along one ruling, in degrees, if it is ruled.
    pub warp: Option<f64>,
    /// The twist in a tip, if that is greater. A ruled plate's other figures leave out its tips, where
    /// it has narrowed to under a tenth of its width.
    pub tip_warp: Option<f64>,
    /// The radius of its tightest bend, unless it is flat.
    pub min_bend_radius: Option<f64>,
    /// Where on the hull the tightest bend is.
    pub tightest_at: DVec3,
    /// How it gets its shape, if it is a piece of a [`Shell`].
    pub forming: Option<Forming>,
}

/// Where two plates meet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Seam {
    /// The plates' names.
    pub plates: [String; 2],
    /// The seam's length along the edge of each flat plate.
    pub lengths: [f64; 2],
    /// By how much the first edge is longer than the second, once both are bent into place. Their
    /// flat lengths rightly differ if the plates are thick and meet at an angle.
    pub misfit: f64,
    /// The pairs of stitch holes along it.
    pub stitches: usize,
}

/// Flattens a hull's skin: each face, or each smooth part of a mesh, into one plate, unless strakes
/// or seams are asked for. A half hull is mirrored, and a transom or a flat bottom made in one piece.
///
/// ```
/// use hullform_kernel::glam::DVec3;
/// use hullform_kernel::hull::Hull;
/// use hullform_kernel::model::Model;
/// use hullform_kernel::nurbs::{Curve, Face, Surface};
/// use hullform_kernel::shop::{PlateOptions, plates};
///
/// let bilge = |x: f64| Curve::arc(DVec3::new(x, 1.0, 1.0), -DVec3::Z, DVec3::Y, 0.0, 1.5);
/// let mut model = Model::new();
/// model.faces.push(Face::from(Surface::ruled(&bilge(0.0)?, &bilge(4.0)?)?).into());
/// let mut notes = hullform_kernel::Notes::new();
/// let plating = plates(&Hull::new(model, 0.0)?, &PlateOptions::default(), &mut notes)?;
/// assert_eq!(plating.plates.len(), 2);
/// assert!((plating.plates[0].area - 4.0 * 1.5).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plates(
    hull: &Hull,
    options: &PlateOptions,
    notes: &mut Notes,
) -> Result<Plating, ShopError> {
    options.check(hull)?;
    let mut scale = Scale::new(hull, options.tolerance, &options.datums)?;
    let (anatomy, bow) = (hull.anatomy()?, options.datums.bow(hull, notes)?);
    if let Some(shell) = options.shell {
        shell.check(anatomy.shell().skin.area())?;
        if options.tolerance.is_none() {
            scale = scale.for_pieces(shell.sheet.y);
        }
    }
    let is_joint = |seam: &&Curve| options.joints_at_seams && runs_athwartships(seam);
    let (joints, seams): (Vec<&Curve>, Vec<&Curve>) = options.seams.iter().partition(is_joint);
    // A layout that is made for each side would differ between them, by chance.
    let is_laid_out = options.shell.is_some() || options.strakes.is_some();
    let is_halved = is_laid_out && !hull.is_half() && symmetry::is_symmetric(anatomy, scale.gap());
    let is_half = hull.is_half() || is_halved;
    let method = Method {
        flattening: options.flattening,
        moulded: options.moulded,
        scale,
        is_shell: options.shell.is_some(),
    };
    let mut pieces = pieces(hull, &seams, (options, is_halved), scale, notes)?;
    name(&mut pieces, hull, anatomy, (options, bow), scale);
    if let Some(shell) = options.shell {
        shell::note_joints(options, anatomy.bounds(), scale.gap(), notes);
        pieces = shell::lay_out(pieces, (shell, options), method, (anatomy.centreplane(), bow))?;
    }
    let neighbours = Neighbours::new(&pieces, is_half, anatomy.centreplane(), scale.gap());
    options.lap.into_iter().for_each(|lap| laps::land(&mut pieces, &neighbours, lap));
    let laps = laps::at_stations(&pieces, &options.datums.stations);
    if options.one_side && !is_half {
        pieces.retain(|piece| anatomy.side_of(piece.patch.bounds()) != Side::Negative);
    }
    options.omit.iter().for_each(|words| omit(&mut pieces, words, notes));
    let (originals, failures) = flatten(&pieces, anatomy, method, notes);
    let is_mirrored = is_half && !options.one_side;
    let doubled = |blank: &Blank| {
        blank
            .doubled(anatomy.centreplane(), scale)
            .filter(|whole| options.shell.is_none_or(|shell| shell.fits(whole)))
    };
    let blanks =
        originals.par_iter().flat_map_iter(|blank| match is_mirrored.then(|| doubled(blank)) {
            Some(Some(whole)) => vec![whole],
            Some(None) => {
                let [own, mut image] = [blank.clone(), blank.mirrored(anatomy.centreplane())]
                    .map(|blank| sided(blank, anatomy, bow));
                image.image_of = Some(own.name.clone());
                vec![own, image]
            }
            None => vec![sided(blank.clone(), anatomy, bow)],
        });
    let marker = Marker::new(hull, options, &joints, bow, scale)?;
    let made: Vec<_> = blanks.map(|blank| marker.part(blank, &neighbours, &laps)).collect();
    let mut cut = Vec::new();
    for (blank, fit, part) in made {
        match part {
            Some(part) => cut.push((blank, fit, part)),
            None => notes.skipped(format!("`{}` is narrower than its neighbours are thick, so it is not made; fill it on the boat", blank.name)),
        }
    }
    if cut.iter().all(|(.., part)| part.whole.cuts.is_empty())
        && options.shell.is_none()
        && options.joints.len() + joints.len() > 0
    {
        notes.warn("none of the chosen joints crosses a plate; give --joints as x along the hull");
    }
    let seams = seams::join(&mut cut, options, scale);
    let spare = |blank: &Blank| {
        let formed = options.shell.filter(|shell| shell.forming(blank) == Forming::Formed);
        formed.map_or(0.0, |shell| shell.spare)
    };
    let plate = |(blank, _, part): (Blank, Fit, Part)| Plate {
        area: part.area(),
        part: marks::add_spare(part, options.margin, spare(&blank)),
        forming: options.shell.map(|shell| shell.forming(&blank)),
        min_strain: blank.strain_range[0],
        max_strain: blank.strain_range[1],
        warp: blank.warp,
        tip_warp: blank.warp.filter(|&warp| blank.tip_warp > warp).map(|_| blank.tip_warp),
        min_bend_radius: Some(blank.tightest.0.recip()).filter(|radius| *radius < 1e3 * scale.size),
        tightest_at: blank.tightest.1,
    };
    Ok(Plating {
        plates: cut.into_par_iter().map(plate).collect(),
        seams,
        laps,
        failures,
        originals,
        is_mirrored,
        options: options.clone(),
        scale,
        centreplane: anatomy.centreplane(),
    })
}

fn runs_athwartships(seam: &Curve) -> bool {
    seam.bounds().extent().x < seam.length() / 2.0
}

fn flatten(
    pieces: &[Piece<'_>],
    anatomy: Anatomy<'_>,
    method: Method,
    notes: &mut Notes,
) -> (Vec<Blank>, Vec<ShopError>) {
    let rims: Vec<Vec<[usize; 2]>> = pieces.par_iter().map(|piece| piece.patch.rim()).collect();
    let borrowed: Vec<_> =
        pieces.iter().zip(&rims).map(|(piece, rim)| (&piece.patch, &rim[..])).collect();
    let mut seams = vec![HashSet::new(); pieces.len()];
    for (pair, contacts) in contacts(&borrowed, method.scale.gap()) {
        (0..2).for_each(|side| {
            seams[pair[side]].extend(contacts.iter().map(|contact| contact.edges[side]))
        });
    }
    let each = pieces.par_iter().with_max_len(1).zip(&seams);
    let results: Vec<_> = each
        .map(|(piece, seams)| flatten_or_halve(piece, anatomy, seams, method, HALVINGS))
        .collect();
    let (mut blanks, mut failures) = (Vec::new(), Vec::new());
    for (piece, results) in pieces.iter().zip(results) {
        if results.len() > 1 {
            notes.repaired(format!(
                "`{}` would lie over itself if flattened whole, so it is made in {} pieces",
                piece.name,
                results.len()
            ));
        }
        for result in results {
            result.map(|blank| blanks.push(blank)).unwrap_or_else(|failure| failures.push(failure));
        }
    }
    (blanks, failures)
}

fn flatten_or_halve(
    piece: &Piece<'_>,
    anatomy: Anatomy<'_>,
    seams: &HashSet<[usize; 2]>,
    method: Method,
    halvings: usize,
) -> Vec<Result<Blank, ShopError>> {
    let result = Blank::new(piece, seams, method);
    if method.is_shell {
        // The layout has divided it as far as is of use.
        let (at, area) = (piece.patch.bounds().centre(), piece.patch.area());
        return vec![result.map_err(|_| ShopError::Folds { part: piece.name.clone(), at, area })];
    }
    if halvings == 0 || !matches!(result, Err(ShopError::Overlaps { .. })) {
        return vec![result];
    }
    let (mut patch, mut barriers, bounds) =
        (piece.patch.clone(), Barriers::new(), piece.patch.bounds());
    let axis =
        if anatomy.side_of(bounds) == Side::Both { 1 } else { bounds.extent().max_position() };
    let level = if anatomy.side_of(bounds) == Side::Both {
        anatomy.centreplane()
    } else {
        bounds.centre()[axis]
    };
    patch.cut_across(axis, level, method.scale.fine.metres(), &mut barriers);
    let mut halves = piece.divided(patch, &barriers);
    halves.iter_mut().zip(1..).for_each(|(half, number)| half.name += &format!(".{number}"));
    halves
        .par_iter()
        .flat_map_iter(|half| {
            flatten_or_halve(half, anatomy, &HashSet::new(), method, halvings - 1)
        })
        .collect()
}
