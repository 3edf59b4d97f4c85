//! Parts placed on sheets and checked, ready to be drawn or listed.

mod bottom_left;
mod check;
mod coordinates;
mod tiles;

use glam::{DVec2, dvec2};
use rayon::prelude::*;

use self::bottom_left::nest;
use self::check::check;
use super::joints::split;
use super::stock::Room;
use super::{CutOptions, MarkKind, Part, ShopError};
use crate::drawing::{Drawing, Layer, Path};
use crate::limits;
use crate::model::Colour;
use crate::planar::rectangle;

pub use tiles::tiles;

/// Parts on sheets. Their outlines have been checked to be simple, apart and within the sheet.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    size: DVec2,
    sheets: Vec<Vec<Part>>,
    sheets_for_boxes: Option<usize>,
    /// Each piece in its own coordinates and without kerf, with the index of its sheet.
    pub(super) pieces: Vec<(Part, usize)>,
}

/// Lays parts out for cutting: whole on one drawing, or split to fit a sheet and nested.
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
    options.check()?;
    let room = options
        .sheet
        .map(|sheet| Room { size: sheet - 2.0 * options.border, grain: options.grain });
    let pieces = pieces(parts, room, options)?;
    let paths = pieces.par_iter().map(|piece| tool_path(piece, options.kerf)).collect::<Vec<_>>();
    let paths = paths.into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut layout = match room {
        Some(room) => nested(&paths, room, options)?,
        None => {
            let (size, placed) = side_by_side(&paths, options.gap);
            let pieces = paths.into_iter().map(|path| (path, 0)).collect();
            Layout { size, sheets: vec![placed], sheets_for_boxes: None, pieces }
        }
    };
    layout.pieces.iter_mut().zip(pieces).for_each(|(own, piece)| own.0 = piece);
    layout.sheets.iter().try_for_each(|sheet| check(sheet, layout.size))?;
    Ok(layout)
}

fn pieces(
    parts: &[Part],
    room: Option<Room>,
    options: &CutOptions,
) -> Result<Vec<Part>, ShopError> {
    let mut pieces = Vec::new();
    for part in parts {
        match room {
            // The tool's path stands further off at a sharp corner than along an edge.
            Some(room)
                if tool_path(part, options.kerf)
                    .is_ok_and(|path| room.angles(&path.region).is_empty()) =>
            {
                pieces.extend(split(
                    part,
                    Room { size: room.size - 3.0 * options.kerf, ..room },
                    options.scarf,
                )?);
            }
            _ => pieces.push(part.clone()),
        }
        if pieces.len() > limits::LIST_LENGTH {
            return Err(ShopError::TooManyPieces { part: part.name.clone() });
        }
    }
    pieces.par_iter_mut().for_each(|piece| {
        *piece = piece.placed(0.0, DVec2::ZERO);
        piece.add_title();
    });
    if pieces.is_empty() { Err(ShopError::NoParts) } else { Ok(pieces) }
}

fn tool_path(part: &Part, kerf: f64) -> Result<Part, ShopError> {
    if kerf == 0.0 {
        return Ok(part.clone());
    }
    match part.region.offset(kerf / 2.0, part.tolerance).into_iter().next() {
        Some(region) if region.rings.len() < part.region.rings.len() => {
            Err(ShopError::HoleTooSmall { part: part.name.clone() })
        }
        Some(region) => Ok(Part { region, ..part.clone() }),
        None => Err(ShopError::NotSimple { part: part.name.clone() }),
    }
}

fn nested(parts: &[Part], room: Room, options: &CutOptions) -> Result<Layout, ShopError> {
    let angles: Vec<Vec<f64>> = parts.par_iter().map(|part| room.angles(&part.region)).collect();
    if let Some((part, _)) = parts.iter().zip(&angles).find(|(_, angles)| angles.is_empty()) {
        let [length, width] = part.size().to_array();
        return Err(ShopError::DoesNotFit { part: part.name.clone(), length, width });
    }
    let regions: Vec<_> = parts.iter().map(|part| &part.region).collect();
    let nesting = nest(&regions, &angles, room, options.gap);
    let (mut sheets, mut pieces) = (vec![Vec::new(); nesting.sheets], Vec::new());
    for (part, place) in parts.iter().zip(nesting.placements) {
        sheets[place.sheet].push(part.placed(place.angle, place.corner + options.border));
        pieces.push((part.clone(), place.sheet));
    }
    let size = room.size + 2.0 * options.border;
    Ok(Layout { size, sheets, sheets_for_boxes: Some(nesting.sheets_for_boxes), pieces })
}

/// The size of a drawing that holds boxes in rows, read like a page, and each box's least corner.
pub(super) fn rows(sizes: &[DVec2], gap: f64) -> (DVec2, Vec<DVec2>) {
    let longest = sizes.iter().fold(0.0, |most, size| size.max_element().max(most));
    let gap = gap.max(longest / 100.0);
    let area: f64 = sizes.iter().map(|size| (size + gap).element_product()).sum();
    let width = longest.max((2.0 * area).sqrt());
    let (mut next, mut reached) = (DVec2::splat(gap), DVec2::splat(gap));
    let place = |&size: &DVec2| {
        if next.x + size.x > width + 1.5 * gap {
            next = dvec2(gap, reached.y);
        }
        let from_top = next + DVec2::Y * size.y;
        reached = reached.max(next + size + gap);
        next.x += size.x + gap;
        from_top
    };
    let from_top: Vec<DVec2> = sizes.iter().map(place).collect();
    (reached, from_top.into_iter().map(|at| dvec2(at.x, reached.y - at.y)).collect())
}

fn side_by_side(parts: &[Part], gap: f64) -> (DVec2, Vec<Part>) {
    let (size, corners) = rows(&parts.iter().map(Part::size).collect::<Vec<_>>(), gap);
    (size, parts.iter().zip(corners).map(|(part, corner)| part.placed(0.0, corner)).collect())
}

impl Layout {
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

    /// One drawing for each sheet at full size. `CUT` holds one closed path for each outline and
    /// hole, a part's holes first; the other layers are `MARK`, `BEND`, `TEXT` and `SHEET`.
    pub fn drawings(&self, title: &str) -> Vec<Drawing> {
        let draw = |(parts, number): (&Vec<Part>, usize)| {
            let mut drawing = Drawing::new(title, self.size);
            drawing.layers = pens();
            if self.sheets_for_boxes.is_some() {
                drawing.title = format!("{title}, sheet {number} of {}", self.sheets.len());
                drawing.layer("SHEET").paths.push(Path::closed(rectangle(DVec2::ZERO, self.size)));
            }
            for part in parts {
                drawing
                    .layer("CUT")
                    .paths
                    .extend(part.region.rings.iter().rev().cloned().map(Path::closed));
                for mark in &part.marks {
                    let layer = if mark.kind == MarkKind::Bend { "BEND" } else { "MARK" };
                    drawing.layer(layer).paths.push(Path::open(mark.points.iter().copied()));
                }
                drawing.layer("TEXT").texts.extend(part.labels.iter().cloned());
            }
            drawing
        };
        self.sheets.iter().zip(1..).map(draw).collect()
    }
}

fn pens() -> Vec<Layer> {
    let mut bend = Layer::new("BEND", Colour(0, 140, 0), 0.25e-3);
    bend.dashes = vec![0.012, 0.006];
    vec![
        Layer::new("SHEET", Colour(128, 128, 128), 0.25e-3),
        bend,
        Layer::new("MARK", Colour(0, 0, 220), 0.25e-3),
        Layer::new("TEXT", Colour::BLACK, 0.25e-3),
        Layer::new("CUT", Colour(220, 0, 0), 0.35e-3),
    ]
}
