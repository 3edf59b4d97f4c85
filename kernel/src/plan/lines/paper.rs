//! Chooses the sheet, the scales and the arrangement, and gives each view its place.
//!
//! Room on the sheet is reckoned in heights of a capital letter, from the frame's lower left corner.

use glam::{DVec2, dvec2};

use super::title::{TALL, WIDE};
use super::{LinesError, LinesOptions};
use crate::UnitSystem;
use crate::plan::scale::standard_scale;

/// A3, A2, A1 and A0, lying on their long sides.
const SHEETS: [DVec2; 4] =
    [dvec2(0.42, 0.297), dvec2(0.594, 0.42), dvec2(0.841, 0.594), dvec2(1.189, 0.841)];
/// The longest side of a sheet, in metres.
const LONGEST_SHEET: f64 = 1000.0;
/// A body plan has the scale of the other views unless it can be this much larger, since a scale
/// that differs only a little would be mistaken for theirs.
const LEAST_ENLARGEMENT: f64 = 1.5;

const BORDER: f64 = 5.0;
/// Beside a view, for the names of its level lines.
const SIDE: f64 = 5.5;
/// What the profile can spare of that on its left, where it has no names.
const SHARED: f64 = 3.0;
/// For a view's caption.
const ABOVE: f64 = 6.0;
/// For the names of a view's upright lines.
const BELOW: f64 = 4.0;
/// For the scale bar of a body plan that has its own scale.
const BAR: f64 = 4.0;
/// The views need at least this much each way to be worth drawing.
const LEAST_ROOM: f64 = 10.0;

/// Where the body plan stands. The title block is always in the lower right corner.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Left of the profile, with the title block below all the views.
    BesideProfile,
    /// Over the title block, in a column right of the long views.
    InColumn,
    /// Left of the title block, below the long views.
    BesideTitle,
    /// Between the long views and the title block.
    InRow,
}

/// Each place, with a shape of title block. Of those that give the largest views, the first is taken.
const ARRANGEMENTS: [(Place, DVec2); 5] = [
    (Place::InColumn, TALL),
    (Place::BesideProfile, WIDE),
    (Place::BesideTitle, WIDE),
    (Place::BesideTitle, TALL),
    (Place::InRow, WIDE),
];

/// How much of the hull each view has to hold, in metres.
#[derive(Clone, Copy)]
pub(super) struct Extents {
    pub(super) length: f64,
    pub(super) half_breadth: f64,
    pub(super) height: f64,
    pub(super) diagonals: f64,
    /// The room that the longest name of a waterline takes, in letters.
    pub(super) label: f64,
    /// N of the body plan's scale, if that is given.
    pub(super) body_scale: Option<f64>,
}

/// A sheet with its views placed, in metres.
pub(super) struct Layout {
    pub(super) size: DVec2,
    /// N of the scale 1:N of the long views: the profile and the half-breadth plan.
    pub(super) scale: f64,
    /// N of the body plan's scale.
    pub(super) body_scale: f64,
    /// The height of a capital letter.
    pub(super) letter: f64,
    /// The lower left corner of the frame.
    pub(super) border: DVec2,
    /// The size of the title block, in letters.
    pub(super) title: DVec2,
    /// The foot of the body plan's centreline.
    pub(super) body: DVec2,
    /// The lower left corner of the profile.
    pub(super) profile: DVec2,
    /// The left end of the half-breadth plan's centreline.
    pub(super) half_breadth: DVec2,
}

/// One way to put the views on a sheet, which may not fit it.
#[derive(Clone, Copy)]
struct Trial {
    extents: Extents,
    sheet: DVec2,
    place: Place,
    title: DVec2,
    scale: f64,
    body_scale: f64,
}

impl Layout {
    /// With a given scale, every view has it. Otherwise the long views are as large as can be, and
    /// the body plan is then as large as the rest of the sheet allows.
    pub(super) fn new(extents: Extents, options: &LinesOptions) -> Result<Self, LinesError> {
        let system = options.unit_system;
        let sheet = match (options.sheet, options.scale) {
            (Some(sheet), _) => sheet,
            (None, None) => SHEETS[0],
            (None, Some(scale)) => extents.sheet_for(scale),
        };
        let unfit = LinesError::Sheet { width: sheet.x, height: sheet.y };
        let largest = extents.largest_on(sheet, system).ok_or(unfit)?;
        let Some(scale) = options.scale else {
            let trials = extents.fitting(sheet, largest.scale).map(|trial| trial.enlarged(system));
            let best = trials.min_by(|a, b| a.body_scale.total_cmp(&b.body_scale));
            return Ok(best.unwrap_or(largest).placed());
        };
        let given = extents.fitting(sheet, scale).next();
        given.map(Trial::placed).ok_or(LinesError::DoesNotFit { scale, fitting: largest.scale })
    }
}

impl Extents {
    /// Each arrangement, with all its views at one scale unless the body plan has its own.
    fn trials(self, sheet: DVec2, scale: f64) -> [Trial; 5] {
        let (extents, body_scale) = (self, self.body_scale.unwrap_or(scale));
        ARRANGEMENTS.map(|(place, title)| Trial { extents, sheet, place, title, scale, body_scale })
    }

    fn fitting(self, sheet: DVec2, scale: f64) -> impl Iterator<Item = Trial> {
        self.trials(sheet, scale).into_iter().filter(|trial| trial.fits())
    }

    /// An arrangement at the largest standard scale that fits, unless the sheet is of no use.
    fn largest_on(self, sheet: DVec2, system: UnitSystem) -> Option<Trial> {
        let has_room = |trial: &Trial| trial.spare().cmpgt(DVec2::splat(LEAST_ROOM)).all();
        let is_usable = sheet.max_element() <= LONGEST_SHEET
            && self.trials(sheet, f64::INFINITY).iter().any(has_room);
        let mut scales = scales_from(self.length / sheet.x, system).take_while(|_| is_usable);
        scales.find_map(|scale| self.fitting(sheet, scale).next())
    }

    /// The smallest usual sheet that holds a scale, or else one that is made to fit.
    fn sheet_for(self, scale: f64) -> DVec2 {
        let usual = SHEETS.into_iter().find(|&sheet| self.fitting(sheet, scale).next().is_some());
        usual.unwrap_or_else(|| {
            // Beside the profile, where a long sheet has room for it.
            let [_, trial, ..] = self.trials(SHEETS[3], scale);
            let needed = SHEETS[3] - trial.spare().min(DVec2::ZERO) * trial.letter();
            (needed * 100.0 + 1.0).ceil() / 100.0
        })
    }
}

impl Trial {
    /// 2 mm on A3, growing more slowly than the sheet to 3.4 mm on A0.
    fn letter(self) -> f64 {
        let growth = self.sheet.max_element() / SHEETS[0].x;
        2e-3 * growth.clamp(0.64, SHEETS[3].x / SHEETS[0].x).sqrt()
    }

    fn frame(self) -> DVec2 {
        self.sheet / self.letter() - 2.0 * BORDER
    }

    fn side(self) -> f64 {
        self.extents.label.max(SIDE)
    }

    fn has_own_scale(self) -> bool {
        self.body_scale != self.scale
    }

    /// The size of the long views together, with their lettering.
    fn long(self) -> DVec2 {
        let Extents { length, half_breadth, height, diagonals, .. } = self.extents;
        dvec2(length, height + half_breadth + diagonals) / (self.scale * self.letter())
            + dvec2(SIDE + self.side(), 2.0 * (ABOVE + BELOW))
    }

    /// The size of the body plan, with its lettering.
    fn body(self) -> DVec2 {
        let Extents { half_breadth, height, .. } = self.extents;
        let bar = if self.has_own_scale() { BAR } else { 0.0 };
        dvec2(2.0 * half_breadth, height) / (self.body_scale * self.letter())
            + dvec2(2.0 * self.side(), ABOVE + BELOW + bar)
    }

    /// The width and height of the frame that are left over.
    fn spare(self) -> DVec2 {
        let (long, body, title) = (self.long(), self.body(), self.title);
        let beside = |a: DVec2, b: DVec2| dvec2(a.x + b.x, a.y.max(b.y));
        let over = |a: DVec2, b: DVec2| dvec2(a.x.max(b.x), a.y + b.y);
        self.frame()
            - match self.place {
                Place::BesideProfile => over(beside(body - DVec2::X * SHARED, long), title),
                Place::InColumn => beside(long, over(body, title)),
                Place::BesideTitle => over(long, beside(body, title)),
                Place::InRow => over(long, over(body, title)),
            }
    }

    fn fits(self) -> bool {
        self.spare().cmpge(DVec2::ZERO).all()
    }

    /// With the largest body plan that fits, unless its scale is given.
    fn enlarged(self, system: UnitSystem) -> Self {
        let scales = scales_from(self.extents.height / self.sheet.y, system);
        let larger = scales.take_while(|scale| scale * LEAST_ENLARGEMENT <= self.scale);
        let mut trials = larger.map(|body_scale| Self { body_scale, ..self });
        trials.find(|trial| self.extents.body_scale.is_none() && trial.fits()).unwrap_or(self)
    }

    /// The lower left and upper right corners of the room for the long views, and for the body plan.
    /// What is spare is shared between them.
    fn rooms(self) -> [[DVec2; 2]; 2] {
        let (frame, title, long, spare) = (self.frame(), self.title, self.long(), self.spare());
        let row = frame.y - long.y - spare.y * 0.75;
        let above_row = [dvec2(0.0, row), frame];
        match self.place {
            Place::BesideProfile => {
                let split = (frame.x - long.x + self.body().x - SHARED) / 2.0;
                let foot = dvec2(0.0, title.y);
                [[foot.with_x(split), frame], [foot, frame.with_x(split + SHARED)]]
            }
            Place::InColumn => {
                let split = long.x + spare.x * 0.75;
                [[DVec2::ZERO, frame.with_x(split)], [dvec2(split, title.y), frame]]
            }
            Place::BesideTitle => [above_row, [DVec2::ZERO, dvec2(frame.x - title.x, row)]],
            Place::InRow => [above_row, [dvec2(0.0, title.y), frame.with_y(row)]],
        }
    }

    fn placed(self) -> Layout {
        let Self { extents, sheet, title, scale, body_scale, .. } = self;
        let (letter, [[low, high], body_room]) = (self.letter(), self.rooms());
        let air = (high - low - self.long()) / dvec2(2.0, 3.0);
        let [height, half_breadth] =
            [extents.height, extents.half_breadth].map(|length| length / (scale * letter));
        let profile = dvec2(low.x + air.x + SIDE, high.y - air.y - ABOVE - height);
        let centreline = profile - DVec2::Y * (BELOW + air.y + ABOVE + half_breadth);

        let middle = body_room[0].midpoint(body_room[1]);
        let mut body = middle
            + DVec2::Y * (self.body().y / 2.0 - ABOVE - extents.height / (body_scale * letter));
        // On one baseline, heights can be carried across from one view to the other.
        let can_be_level = (body_room[0].y + BELOW..body_room[1].y).contains(&profile.y);
        if can_be_level && !self.has_own_scale() {
            body.y = profile.y;
        }
        let [border, body, profile, half_breadth] =
            [DVec2::ZERO, body, profile, centreline].map(|at| (at + BORDER) * letter);
        Layout {
            size: sheet,
            scale,
            body_scale,
            letter,
            border,
            title,
            body,
            profile,
            half_breadth,
        }
    }
}

/// N of each standard scale 1:N from `least` on, over more decades than any hull and sheet differ by.
fn scales_from(least: f64, system: UnitSystem) -> impl Iterator<Item = f64> {
    let next = move |scale: &f64| Some(standard_scale(1.01 * scale, system));
    std::iter::successors(Some(standard_scale(least, system)), next).take(200)
}
