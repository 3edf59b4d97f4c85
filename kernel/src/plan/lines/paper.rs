//! Chooses the sheet and the scale, and gives each view its place.

use glam::{DVec2, dvec2};

use super::{LinesError, LinesOptions};
use crate::plan::scale::standard_scale;

/// A3, A2, A1 and A0, lying on their long sides.
const SHEETS: [DVec2; 4] =
    [dvec2(0.42, 0.297), dvec2(0.594, 0.42), dvec2(0.841, 0.594), dvec2(1.189, 0.841)];
/// The longest side of a sheet, in metres.
const LONGEST_SHEET: f64 = 1000.0;

// Distances on the sheet, in heights of a capital letter.
const BORDER: f64 = 5.0;
const SIDE: f64 = 5.5;
const BETWEEN_BODY_AND_PROFILE: f64 = 8.0;
const ABOVE_PROFILE: f64 = 6.0;
const BELOW_PROFILE: f64 = 10.0;
const BELOW_DIAGONALS: f64 = 4.0;
pub(super) const TITLE_BLOCK: DVec2 = dvec2(84.0, 24.0);

/// How much of the hull each view has to hold, in metres.
#[derive(Clone, Copy)]
pub(super) struct Extents {
    pub(super) length: f64,
    pub(super) half_breadth: f64,
    pub(super) height: f64,
    pub(super) diagonals: f64,
}

/// A sheet with its views placed.
pub(super) struct Layout {
    pub(super) size: DVec2,
    /// N of the scale 1:N.
    pub(super) scale: f64,
    /// The height of a capital letter.
    pub(super) letter: f64,
    /// The lower left corner of the frame.
    pub(super) border: DVec2,
    /// The foot of the body plan's centreline.
    pub(super) body: DVec2,
    /// The lower left corner of the profile.
    pub(super) profile: DVec2,
    /// The left end of the half-breadth plan's centreline.
    pub(super) half_breadth: DVec2,
    /// The scale, and the foot of the centreline, of a larger body plan where there is room.
    pub(super) enlarged: Option<(f64, DVec2)>,
}

impl Layout {
    pub(super) fn new(extents: Extents, options: &LinesOptions) -> Result<Self, LinesError> {
        let (size, scale) = choose(extents, options)?;
        let letter = letter_height(size);
        let Extents { half_breadth, height, diagonals, .. } = extents;
        let spare = size - margins(letter) - extents.together() / scale;
        let left = (BORDER + SIDE) * letter + spare.x / 2.0;

        // Beside the title block, with space for the labels and the caption.
        let room = dvec2(
            size.x - (2.0 * BORDER + TITLE_BLOCK.x) * letter,
            TITLE_BLOCK.y * letter + spare.y,
        );
        let inner = room - dvec2(2.0 * SIDE, 12.0) * letter;
        let larger = standard_scale(
            (dvec2(2.0 * half_breadth, height) / inner).max_element(),
            options.unit_system,
        );
        let enlarged = (inner.min_element() > 0.0 && larger <= scale / 1.9).then(|| {
            let clearance = (inner.y - height / larger) / 3.0;
            (larger, dvec2(BORDER * letter + room.x / 2.0, (BORDER + 4.5) * letter + clearance))
        });
        let air = match enlarged {
            Some((larger, _)) => (inner.y - height / larger).min(spare.y) / 3.0,
            None => spare.y / 3.0,
        };
        let foot = size.y - (BORDER + ABOVE_PROFILE) * letter - air - height / scale;
        let profile =
            dvec2(left + 2.0 * half_breadth / scale + BETWEEN_BODY_AND_PROFILE * letter, foot);
        let drop =
            BELOW_PROFILE * letter + (air / 2.0).min(diagonals / scale) + half_breadth / scale;
        Ok(Self {
            size,
            scale,
            letter,
            border: DVec2::splat(BORDER * letter),
            body: dvec2(left + half_breadth / scale, foot),
            profile,
            half_breadth: profile - DVec2::Y * drop,
            enlarged,
        })
    }
}

impl Extents {
    /// The width and height of all the views, without the space between them.
    fn together(self) -> DVec2 {
        dvec2(
            self.length + 2.0 * self.half_breadth,
            self.height + self.half_breadth + self.diagonals,
        )
    }

    /// The least N of a scale 1:N at which the views fit the sheet, if any.
    fn tightest_scale(self, sheet: DVec2) -> Option<f64> {
        let letter = letter_height(sheet);
        let room = sheet - margins(letter);
        let holds_title = sheet.x >= (TITLE_BLOCK.x + 2.0 * BORDER) * letter;
        (holds_title && room.min_element() > 10.0 * letter)
            .then(|| (self.together() / room).max_element())
    }
}

/// The sheet's size and the scale.
fn choose(extents: Extents, options: &LinesOptions) -> Result<(DVec2, f64), LinesError> {
    let sheet = match (options.sheet, options.scale) {
        (Some(sheet), _) => sheet,
        (None, None) => SHEETS[0],
        (None, Some(scale)) => {
            let fits =
                |&sheet: &DVec2| extents.tightest_scale(sheet).is_some_and(|least| least <= scale);
            let roomy =
                (extents.together() / scale + margins(letter_height(SHEETS[3]))).max(SHEETS[3]);
            SHEETS.into_iter().find(fits).unwrap_or((roomy * 100.0 + 1.0).ceil() / 100.0)
        }
    };
    let least = extents.tightest_scale(sheet).filter(|_| sheet.max_element() <= LONGEST_SHEET);
    let least = least.ok_or(LinesError::Sheet { width: sheet.x, height: sheet.y })?;
    match options.scale {
        Some(scale) if scale < least => Err(LinesError::DoesNotFit {
            scale,
            fitting: standard_scale(least, options.unit_system),
        }),
        given => Ok((sheet, given.unwrap_or_else(|| standard_scale(least, options.unit_system)))),
    }
}

/// 2 mm on A3, growing more slowly than the sheet to 3.4 mm on A0.
fn letter_height(sheet: DVec2) -> f64 {
    2e-3 * (sheet.max_element() / SHEETS[0].x).clamp(0.64, SHEETS[3].x / SHEETS[0].x).sqrt()
}

/// The part of a sheet's width and height that no view can use.
fn margins(letter: f64) -> DVec2 {
    let across = 2.0 * SIDE + BETWEEN_BODY_AND_PROFILE;
    let down = ABOVE_PROFILE + BELOW_PROFILE + BELOW_DIAGONALS + TITLE_BLOCK.y;
    (dvec2(across, down) + 2.0 * BORDER) * letter
}
