//! Parts placed on sheets and checked, ready to be drawn or listed.

mod bottom_left;
mod check;
mod coordinates;
mod draw;
mod key_plan;
mod rows;
mod search;
mod tiles;
mod tool_path;

use glam::DVec2;
use rayon::prelude::*;

use self::bottom_left::nest;
use self::check::check;
pub(super) use self::rows::page;
use self::tool_path::tool_path;
use super::joints::are_crowded;
use super::stock::Room;
use super::{CutOptions, Joint, Part, ShopError};
use crate::limits;

pub use tiles::tiles;

/// A whole part that is shorter and narrower than these shares of the sheet's width is too small
/// for a machine to hold: 100 by 12 mm in plywood.
const CHIP: [f64; 2] = [1.0 / 12.0, 0.01];

/// Parts on sheets. Their outlines have been checked to be simple, apart and within the sheet.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    size: DVec2,
    sheets: Vec<Vec<Part>>,
    sheets_for_boxes: Option<usize>,
    /// Each piece in its own coordinates and without kerf, with the index of its sheet.
    pieces: Vec<(Part, usize)>,
    joints: Vec<Joint>,
    chips: Vec<Part>,
    holes_layer: bool,
}

/// Lays parts out for cutting: on one drawing, or split to fit a sheet and nested, each thickness on
/// sheets of its own.
///
/// Nesting never takes more sheets than packing the pieces' bounding boxes does.
///
/// ```
/// use hullform_kernel::glam::dvec2;
/// use hullform_kernel::shop::{CutOptions, Part, lay_out};
///
/// let knee = Part::from_outline("knee", &[dvec2(0.0, 0.0), dvec2(2.2, 0.0), dvec2(0.0, 1.1)])?;
/// let mut options = CutOptions::default();
/// options.sheet = Some(dvec2(2.44, 1.22));
/// let layout = lay_out(&[knee.clone(), knee], &options)?;
/// assert_eq!((layout.sheets().len(), layout.sheets_for_boxes()), (1, Some(2)));
/// # Ok::<(), hullform_kernel::shop::ShopError>(())
/// ```
pub fn lay_out(parts: &[Part], options: &CutOptions) -> Result<Layout, ShopError> {
    options.check(parts)?;
    let is_chip = |part: &Part| {
        let size = part.region.size_at(part.region.levelling_angle());
        options.sheet.is_some_and(|sheet| size.cmplt(DVec2::from(CHIP) * sheet.min_element()).all())
    };
    let (chips, parts): (Vec<Part>, Vec<Part>) = parts.iter().cloned().partition(is_chip);
    if let Some(part) = parts.iter().find(|part| are_crowded(part, options.lap(part))) {
        return Err(ShopError::CloseJoints { part: part.name.clone() });
    }
    let (pieces, joints) = pieces(&parts, options)?;
    let paths = pieces.par_iter().map(|piece| tool_path(piece, options)).collect::<Vec<_>>();
    let paths = paths.into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut layout = Layout {
        size: options.sheet.unwrap_or_default(),
        sheets: Vec::new(),
        sheets_for_boxes: None,
        pieces: pieces.into_iter().map(|piece| (piece, 0)).collect(),
        joints,
        chips,
        holes_layer: options.holes_layer,
    };
    match options.room() {
        Some(room) => {
            for thickness in thicknesses(&paths) {
                layout.nest(&paths, thickness, room, options)?;
            }
        }
        None => layout.side_by_side(&paths, options.clearance()),
    }
    layout.sheets.iter().try_for_each(|sheet| check(sheet, layout.size))?;
    Ok(layout)
}

/// The pieces of all the parts, lettered, and the joints between them.
fn pieces(parts: &[Part], options: &CutOptions) -> Result<(Vec<Part>, Vec<Joint>), ShopError> {
    let (mut pieces, mut joints) = (Vec::new(), Vec::new());
    for (part, division) in parts.iter().zip(search::divisions(parts, options)?) {
        pieces.extend(division.carry_out(part, options.puzzle, &mut joints));
        if pieces.len() > limits::LIST_LENGTH {
            return Err(ShopError::TooManyPieces { part: part.name.clone() });
        }
    }
    pieces.par_iter_mut().for_each(|piece| {
        *piece = piece.placed(0.0, DVec2::ZERO);
        piece.add_lettering();
    });
    if pieces.is_empty() { Err(ShopError::NoParts) } else { Ok((pieces, joints)) }
}

/// The thicknesses that there are, the thinnest first.
fn thicknesses(parts: &[Part]) -> Vec<f64> {
    let mut all: Vec<f64> = parts.iter().map(Part::thickness).collect();
    all.sort_by(f64::total_cmp);
    all.dedup();
    all
}

impl Layout {
    fn side_by_side(&mut self, paths: &[Part], gap: f64) {
        let (size, corners) = page(&paths.iter().map(Part::size).collect::<Vec<_>>(), gap);
        let placed = paths.iter().zip(corners).map(|(path, corner)| path.placed(0.0, corner));
        (self.size, self.sheets) = (size, vec![placed.collect()]);
    }

    /// Adds the sheets that the paths of one thickness take.
    fn nest(
        &mut self,
        paths: &[Part],
        thickness: f64,
        room: Room,
        options: &CutOptions,
    ) -> Result<(), ShopError> {
        let own: Vec<usize> =
            (0..paths.len()).filter(|&at| paths[at].thickness == thickness).collect();
        let regions: Vec<_> = own.iter().map(|&index| &paths[index].region).collect();
        let angles: Vec<Vec<f64>> = regions.par_iter().map(|region| room.angles(region)).collect();
        if let Some((&index, _)) = own.iter().zip(&angles).find(|(_, angles)| angles.is_empty()) {
            let [length, width] = paths[index].size().to_array();
            return Err(ShopError::DoesNotFit { part: paths[index].name.clone(), length, width });
        }
        let (nesting, first) =
            (nest(&regions, &angles, room, options.clearance()), self.sheets.len());
        self.sheets.resize(first + nesting.sheets, Vec::new());
        *self.sheets_for_boxes.get_or_insert(0) += nesting.sheets_for_boxes;
        for (index, place) in own.into_iter().zip(nesting.placements) {
            let placed = paths[index].placed(place.angle, place.corner + options.border);
            self.sheets[first + place.sheet].push(placed);
            self.pieces[index].1 = first + place.sheet;
        }
        Ok(())
    }

    /// Each piece at its finished size, in its own coordinates, with the index of its sheet.
    pub fn pieces(&self) -> &[(Part, usize)] {
        &self.pieces
    }

    /// The joints between the pieces.
    pub fn joints(&self) -> &[Joint] {
        &self.joints
    }

    /// The parts that are left off the sheets, as too small for a machine to hold.
    pub fn chips(&self) -> &[Part] {
        &self.chips
    }

    /// The pieces on each sheet, in that sheet's coordinates. Outlines include the kerf.
    pub fn sheets(&self) -> &[Vec<Part>] {
        &self.sheets
    }

    /// The sheets that packing the pieces' bounding boxes takes, if they were nested.
    pub fn sheets_for_boxes(&self) -> Option<usize> {
        self.sheets_for_boxes
    }

    /// The share of the sheets' area that ends up in parts.
    pub fn material_yield(&self) -> f64 {
        let used: f64 = self.pieces.iter().map(|(piece, _)| piece.area()).sum();
        used / (self.size.element_product() * self.sheets.len() as f64)
    }
}
