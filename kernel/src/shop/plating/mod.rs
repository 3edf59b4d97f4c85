//! A hull's skin as flat plates, marked and measured.

mod blank;
mod marks;
mod material;
mod seams;
mod skin;
mod strain_map;
mod strakes;

use std::collections::{HashMap, HashSet};

use glam::DVec3;
use rayon::prelude::*;

use self::blank::{Blank, Method};
use self::marks::{add_margin, add_tick};
use self::seams::{contacts, flat_lengths, ticks};
use self::skin::{Piece, pieces};
use super::error::{check_lengths, check_places};
use super::flatten::Barriers;
use super::scale::Scale;
use super::{Datums, Part, ShopError};
use crate::hull::{Anatomy, Hull, Side, Zone};
use crate::nurbs::Curve;
use crate::plan::Bow;
use crate::{Notes, Tolerance};

pub use material::{Limit, Material};

/// The most strakes on one side.
const MOST_STRAKES: usize = 200;
/// How often a plate that lies over itself is halved before it is given up.
const HALVINGS: usize = 4;

/// How [`plates`] are to be made. Lengths are metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlateOptions {
    /// How closely outlines follow the hull. By default 1/100,000 of its size on ruled faces, and
    /// 1/20,000 on others.
    pub tolerance: Option<Tolerance>,
    /// Make only the side that a half hull holds, or the side of a whole one with y >= 0.
    pub one_side: bool,
    /// Line off each side's doubly curved skin into this many strakes, across its faces.
    pub strakes: Option<usize>,
    /// Cut the skin along these curves and their mirror images, in turn.
    pub seams: Vec<Curve>,
    /// What to do with a plate that does not unroll.
    pub flattening: Flattening,
    /// The plates' thickness. They are developed at the middle of it.
    pub thickness: f64,
    /// Whether the hull is drawn to the inside of the plates, not the outside.
    pub moulded: bool,
    /// Spare material all round each plate.
    pub margin: f64,
    /// Leave out the plates whose names, without `port` or `starboard`, begin with these words.
    pub omit: Vec<String>,
    /// What is marked on the plates.
    pub datums: Datums,
}

/// How a plate is flattened if it does not unroll. One that does is always unrolled exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flattening {
    /// At the least strain that leaves the edges that meet other plates their true length.
    #[default]
    MatchedEdges,
    /// At least strain, whatever becomes of the edges.
    LeastStrain,
    /// So that forming only stretches it, as a wheeling machine does.
    StretchOnly,
}

/// The plates of a hull.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plating {
    /// The plates that can be cut.
    pub plates: Vec<Plate>,
    /// Where they meet.
    pub seams: Vec<Seam>,
    /// Why any others cannot be. While there are any, the kit is not complete.
    pub failures: Vec<ShopError>,
    /// The plates that are no other's mirror image.
    originals: Vec<Blank>,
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
}

/// Where two plates meet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Seam {
    /// The plates' names.
    pub plates: [String; 2],
    /// The seam's length along the edge of each flat plate.
    pub lengths: [f64; 2],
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
    let scale = Scale::new(hull, options.tolerance)?;
    let (anatomy, bow) = (hull.anatomy()?, options.datums.bow(hull, notes)?);
    let mut pieces = pieces(hull, options, scale, notes)?;
    if options.one_side && !hull.is_half() {
        pieces.retain(|piece| anatomy.side_of(piece.patch.bounds()) != Side::Negative);
    }
    name(&mut pieces, hull, anatomy, bow, scale);
    options.omit.iter().for_each(|words| omit(&mut pieces, words, notes));
    let offset = options.thickness / if options.moulded { 2.0 } else { -2.0 };
    let (originals, failures) =
        flatten(&pieces, anatomy, Method { flattening: options.flattening, offset, scale }, notes);
    let with_sides = originals.par_iter().flat_map_iter(|blank| {
        let mirrors = hull.is_half() && !options.one_side;
        match mirrors.then(|| blank.doubled(scale)) {
            Some(Some(whole)) => vec![whole],
            Some(None) => {
                [blank.clone(), blank.mirrored()].map(|blank| sided(blank, anatomy, bow)).into()
            }
            None => vec![sided(blank.clone(), anatomy, bow)],
        }
    });
    let blanks: Vec<Blank> = with_sides.collect();
    let mut parts: Vec<Part> =
        blanks.par_iter().map(|blank| options.datums.marked(blank, bow, scale)).collect();
    let seams = tick_seams(&blanks, &mut parts, scale);
    let plate = |(blank, part): (&Blank, Part)| Plate {
        area: part.area(),
        part: add_margin(part, options.margin),
        min_strain: blank.strain_range[0],
        max_strain: blank.strain_range[1],
        warp: blank.warp,
        tip_warp: blank.warp.filter(|&warp| blank.tip_warp > warp).map(|_| blank.tip_warp),
        min_bend_radius: Some(blank.tightest.0.recip()).filter(|radius| *radius < 1e3 * scale.size),
        tightest_at: blank.tightest.1,
    };
    Ok(Plating {
        plates: blanks.par_iter().zip(parts).map(plate).collect(),
        seams,
        failures,
        originals,
    })
}

impl PlateOptions {
    fn check(&self, hull: &Hull) -> Result<(), ShopError> {
        let lengths = [("thickness", self.thickness), ("margin", self.margin)];
        check_lengths(lengths)?;
        check_places("place of a station or a waterline", self.datums.places())?;
        if self.thickness > hull.bounds().size() / 10.0 {
            return Err(ShopError::Setting {
                name: "thickness in metres of so small a hull",
                value: self.thickness,
            });
        }
        if self.margin > hull.bounds().size() / 4.0 {
            return Err(ShopError::Setting {
                name: "margin in metres of so small a hull",
                value: self.margin,
            });
        }
        match self.strakes.filter(|count| !(1..=MOST_STRAKES).contains(count)) {
            Some(count) => {
                Err(ShopError::Setting { name: "number of strakes", value: count as f64 })
            }
            None => Ok(()),
        }
    }
}

/// Names what the file did not, and numbers those on one side that share a name.
fn name(pieces: &mut [Piece<'_>], hull: &Hull, anatomy: Anatomy<'_>, bow: Bow, scale: Scale) {
    for Piece { name, patch, .. } in pieces.iter_mut().filter(|piece| piece.name.trim().is_empty())
    {
        let largest =
            patch.triangles.iter().max_by(|a, b| patch.area_of(a).total_cmp(&patch.area_of(b)));
        let point = largest
            .map_or(DVec3::ZERO, |largest| patch.points(largest).iter().sum::<DVec3>() / 3.0);
        let is_aft = (point - anatomy.bounds().centre()).x * bow.sign() < 0.0;
        name.replace_range(
            ..,
            match anatomy.zone_at(point, scale.coarse) {
                Zone::Transom if is_aft => "transom",
                Zone::Transom => "bow transom",
                Zone::Deck => "deck",
                _ => "plate",
            },
        );
    }
    let key = |piece: &Piece<'_>| {
        (
            piece.name.clone(),
            if hull.is_half() { 0 } else { anatomy.side_of(piece.patch.bounds()) as u8 },
        )
    };
    let mut namesakes: HashMap<_, Vec<usize>> = HashMap::new();
    pieces
        .iter()
        .enumerate()
        .for_each(|(index, piece)| namesakes.entry(key(piece)).or_default().push(index));
    for ((name, _), members) in namesakes.into_iter().filter(|(_, members)| members.len() > 1) {
        members
            .into_iter()
            .zip(1..)
            .for_each(|(index, number)| pieces[index].name = format!("{name} {number}"));
    }
}

fn omit(pieces: &mut Vec<Piece<'_>>, words: &str, notes: &mut Notes) {
    let count = pieces.len();
    pieces.retain(|piece| {
        !piece.name.strip_prefix(words).is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
    });
    if pieces.len() == count {
        notes.warn(format!("no plate is called `{words}`, so none is left out for it"));
    }
}

fn sided(mut blank: Blank, anatomy: Anatomy<'_>, bow: Bow) -> Blank {
    let side = anatomy.side_of(blank.patch.bounds());
    if side != Side::Both {
        let is_port = (side == Side::Positive) == (bow == Bow::PositiveX);
        blank.name += if is_port { " port" } else { " starboard" };
    }
    blank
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

/// Measures each seam, and puts like ticks on both of its plates.
fn tick_seams(blanks: &[Blank], parts: &mut [Part], scale: Scale) -> Vec<Seam> {
    let rims: Vec<_> = blanks.iter().map(|blank| (&blank.patch, &blank.rim[..])).collect();
    let mut seams = Vec::new();
    for (pair, contacts) in contacts(&rims, scale.gap()) {
        let both = pair.map(|index| &blanks[index]);
        seams.push(Seam {
            plates: both.map(|blank| blank.name.clone()),
            lengths: flat_lengths(&contacts, both),
        });
        for (tick, number) in ticks(&contacts, both, scale.size / 7.0).into_iter().zip(1..) {
            (0..2)
                .for_each(|side| add_tick(&mut parts[pair[side]], tick[side], seams.len(), number));
        }
    }
    seams
}
