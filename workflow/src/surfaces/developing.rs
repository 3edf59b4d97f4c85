//! Chine lines to developable panels.

use hullform_io::Document;
use hullform_kernel::Notes;
use hullform_kernel::develop::{
    ChineSuspect, Development, Panel, faired, suspects, within_rounding,
};
use hullform_kernel::model::{ChineLine, Chines, StemShape};

use hullform_kernel::plan::round_up;

use crate::input::Source;
use crate::outcome::short;
use crate::settings::{choice, one, settings, switch, values};
use crate::{Error, Result};

/// The search for how far the lines must move goes no further than this share of the hull's length.
const FURTHEST: f64 = 0.03;

settings! {
    /// How chine lines become panels.
    pub struct Developing {
        /// Put the typos right and fair the lines first
        fair: bool => switch(),
        /// Keep the lines on their points, and do not fair them within the rounding of their numbers
        as_typed: bool => switch(),
        /// Move the lines by no more than this, to lessen the warp and ease the tightest bend
        adjust: Option<f64> => one("LENGTH", values::positive_length),
        /// Cut the hull with a transom at this x [default: where the lines end]
        transom: Option<f64> => one("X", values::length),
        /// Lean the top of the transom outward by this angle, about its edge at the sheer
        transom_rake: Option<f64> => one("DEGREES", values::number),
        /// Bend the transom across the boat to this radius
        transom_radius: Option<f64> => one("LENGTH", values::positive_length),
        /// The shape of a stem that is not typed [default: natural]
        stem: StemShape => choice("SHAPE", [
            ("natural", StemShape::Natural, "Where the panels run into the centreplane, if they then bend more easily"),
            ("straight", StemShape::Straight, "Straight between the ends of each two lines"),
            ("none", StemShape::Absent, "As straight, and lines that stop short are not carried on"),
        ]),
        /// Say where a panel is bent more tightly than this; for plywood, 100 times its thickness
        min_radius: Option<f64> => one("LENGTH", values::positive_length),
        /// Say where a panel is warped by more than this, which is a rule of thumb [default: 6]
        max_warp: f64 = 6.0 => one("DEGREES", values::positive_number),
    }
}

pub(crate) struct Developed {
    pub(crate) after: Development,
    /// If the lines were adjusted, the panels before that, and the furthest that a line was moved.
    pub(crate) before: Option<(Development, f64)>,
    /// If that left a panel past its limits, how far the lines must move to bring all within them.
    pub(crate) needed: Option<f64>,
    /// The typos of the lines as they were read.
    pub(crate) suspects: Vec<ChineSuspect>,
    /// The warnings that a panel will be hard to bend.
    pub(crate) hard_to_build: Notes,
}

impl Developing {
    pub(crate) fn develop(&self, source: &Source, notes: &mut Notes) -> Result<Developed> {
        let mut developed =
            self.panels(&source.document, notes).map_err(|error| source.fault(error))?;
        let own = &mut developed.hard_to_build;
        note_warp(&developed.after, self.max_warp, own);
        for panel in developed.after.panels().iter().filter(|panel| self.is_too_tight(panel)) {
            let (radius, x) =
                panel.min_bend_radius.map_or((0.0, 0.0), |bend| (bend.value, bend.at.x));
            own.warn(format!("the {} is bent to a radius of {radius:.3} m at x = {x:.3} m; `develop --adjust` moves the lines to ease it", panel.name));
        }
        notes.merge(own);
        Ok(developed)
    }

    fn panels(&self, document: &Document, notes: &mut Notes) -> Result<Developed> {
        let Document::Chines(chines) = document else {
            return Err(Error::new(format!("it holds {}, not chine lines", document.kind()))
                .help("give a GENFORH file, a table of heights and half-breadths of named lines, or a CSV of line,x,y,z"));
        };
        let mut chines = chines.clone();
        chines.transom = self.transom.or(chines.transom);
        chines.transom_rake = self.transom_rake.or(chines.transom_rake);
        chines.transom_radius = self.transom_radius.or(chines.transom_radius);
        chines.stem_shape = self.stem;
        // Fairing warns of them itself.
        let unheeded = &mut Notes::new();
        let suspects = suspects(&chines, if self.fair { unheeded } else { &mut *notes });
        if !self.fair && !suspects.is_empty() {
            notes.assumed("the lines were used as given, suspects and all; `develop --fair` puts them right, and `develop --corrected OUT` writes the table with them changed");
        }
        if self.fair {
            chines = faired(&chines, notes)?;
        } else if !self.as_typed {
            chines = within_rounding(&chines, notes)?;
        }
        let (given, mut hard_to_build) = (Development::new(&chines, notes)?, Notes::new());
        let Some(limit) = self.adjust else {
            return Ok(Developed {
                after: given,
                before: None,
                needed: None,
                suspects,
                hard_to_build,
            });
        };
        let (after, moved) = given.adjusted(limit)?;
        if moved == 0.0 {
            notes.skipped("no movement within the limit was found to help, so the lines were left as they are");
        }
        let needed = if self.is_met(&after) {
            None
        } else {
            self.needed(&given, limit, &mut hard_to_build)?
        };
        Ok(Developed { after, before: Some((given, moved)), needed, suspects, hard_to_build })
    }

    fn is_too_tight(&self, panel: &Panel) -> bool {
        panel.min_bend_radius.zip(self.min_radius).is_some_and(|(bend, least)| bend.value < least)
    }

    fn is_met(&self, development: &Development) -> bool {
        let is_past =
            |panel: &Panel| panel.max_warp.value > self.max_warp || self.is_too_tight(panel);
        !development.panels().iter().any(is_past)
    }

    /// The least of some greater limits with which every panel comes within bounds, and says so.
    fn needed(&self, given: &Development, limit: f64, notes: &mut Notes) -> Result<Option<f64>> {
        let furthest = FURTHEST * given.model().bounds().map_or(0.0, |bounds| bounds.extent().x);
        let mut trial = limit.max(furthest / 32.0);
        while trial < furthest {
            trial = round_up((1.5 * trial).min(furthest), &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0]);
            if self.is_met(&given.adjusted(trial)?.0) {
                notes.warn(format!("the lines would have to move further: `--adjust {}mm` brings every panel within the limits", short(1e3 * trial)));
                return Ok(Some(trial));
            }
        }
        notes.warn(format!("no movement of up to {:.0} mm was found that brings every panel within the limits; use thinner sheet, or add a chine", 1e3 * trial));
        Ok(None)
    }
}

/// The last of the lines that reach furthest along the hull, which no deck's centreline is.
pub(crate) fn sheer(chines: &Chines) -> Option<&ChineLine> {
    let length = |line: &ChineLine| {
        line.points.first().zip(line.points.last()).map_or(0.0, |(a, b)| (b.x - a.x).abs())
    };
    let longest = chines.lines.iter().map(length).fold(0.0, f64::max);
    chines.lines.iter().rfind(|line| {
        length(line) > 0.7 * longest && line.points.iter().any(|point| point.y != 0.0)
    })
}

fn note_warp(development: &Development, limit: f64, notes: &mut Notes) {
    for panel in development.panels().iter().filter(|panel| panel.max_warp.value > limit) {
        let stretch = |(from, to): (f64, f64)| format!("{from:.3} to {to:.3}");
        let stretches: Vec<String> =
            panel.warped_stretches(limit).into_iter().map(stretch).collect();
        notes.warn(format!(
            "no developable surface that sheet could follow fits the {} at x = {} m: the least warped has up to {:.1} degrees; `develop --fair` smooths the lines, and `--adjust` moves the lines to ease it",
            panel.name,
            stretches.join(" and "),
            panel.max_warp.value
        ));
    }
    for panel in development.panels() {
        if let Some(tip) = panel.tip_warp.filter(|tip| tip.value > limit.max(panel.max_warp.value))
        {
            notes.warn(format!(
                "the narrow tip of the {} twists by {:.0} degrees at x = {:.3} m, where its lines nearly meet; the panel's warp and bend radius leave the tip out, so fit it on the boat",
                panel.name, tip.value, tip.at.x
            ));
        }
    }
}
