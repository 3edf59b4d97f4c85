//! A hull's skin as flat plates, marked and measured.

mod blank;
mod curves;
mod drawn;
mod expansion;
mod fit;
mod flattening;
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

use glam::DVec3;
use rayon::prelude::*;

use self::blank::{Blank, Method};
use self::fit::{Fit, Neighbours};
use self::flattening::flatten;
use self::marks::Marker;
use self::names::{name, omit, sided};
use self::skin::pieces;
use super::scale::Scale;
use super::{Part, ShopError};
use crate::Notes;
use crate::hull::{Anatomy, Bow, Hull, Side};
use crate::nurbs::Curve;

pub use laps::Lap;
pub use material::{Limit, Material};
pub use options::{Flattening, PlateOptions, Stitches, TransomFit};
pub use shell::{Forming, Shell};
pub use skin::is_doubly_curved;
pub use strain_map::Strained;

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
    options.lap.into_iter().for_each(|lap| laps::land(&mut pieces, &neighbours, lap, scale));
    let laps = laps::at_stations(&pieces, &options.datums.stations);
    if options.one_side && !is_half {
        pieces.retain(|piece| anatomy.side_of(piece.patch.bounds()) != Side::Negative);
    }
    options.omit.iter().for_each(|words| omit(&mut pieces, words, notes));
    let (originals, failures) = flatten(&pieces, anatomy, method, notes);
    let is_mirrored = is_half && !options.one_side;
    let blanks = originals.par_iter().flat_map_iter(|blank| match is_mirrored {
        true => for_both_sides(blank, options.shell, anatomy, bow, scale),
        false => vec![sided(blank.clone(), anatomy, bow)],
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
    let plate = |(blank, _, part): (Blank, Fit, Part)| Plate::new(&blank, part, options, scale);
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

/// One blank that spans the centreplane, or else the blank and its mirror image.
fn for_both_sides(
    blank: &Blank,
    shell: Option<Shell>,
    anatomy: Anatomy<'_>,
    bow: Bow,
    scale: Scale,
) -> Vec<Blank> {
    let fits = |whole: &Blank| shell.is_none_or(|shell| shell.fits(whole));
    if let Some(whole) = blank.doubled(anatomy.centreplane(), scale).filter(fits) {
        return vec![whole];
    }
    let both = [blank.clone(), blank.mirrored(anatomy.centreplane())];
    let [own, mut image] = both.map(|blank| sided(blank, anatomy, bow));
    image.image_of = Some(own.name.clone());
    vec![own, image]
}

impl Plate {
    fn new(blank: &Blank, part: Part, options: &PlateOptions, scale: Scale) -> Self {
        let forming = options.shell.map(|shell| shell.forming(blank));
        let formed = options.shell.filter(|_| forming == Some(Forming::Formed));
        Self {
            area: part.area(),
            part: marks::add_spare(part, options.margin, formed.map_or(0.0, |shell| shell.spare)),
            forming,
            min_strain: blank.strain_range[0],
            max_strain: blank.strain_range[1],
            warp: blank.warp,
            tip_warp: blank.warp.filter(|&warp| blank.tip_warp > warp).map(|_| blank.tip_warp),
            min_bend_radius: Some(blank.tightest.0.recip())
                .filter(|radius| *radius < 1e3 * scale.size),
            tightest_at: blank.tightest.1,
        }
    }
}

fn runs_athwartships(seam: &Curve) -> bool {
    seam.bounds().extent().x < seam.length() / 2.0
}
