//! Shell plating: when a hull gets it, and what it is cut from.

use std::path::PathBuf;

use glam::{DVec2, dvec2};
use hullform_io::Document;
use hullform_kernel::shop::Shell;

use super::{MaterialKind, Settings};
use crate::outcome::short;
use crate::settings::{one, paths, settings, values};
use crate::{Boat, Error, Job, Result};

/// The strakes a side that a round-bilge hull in plywood gets, unless it is told otherwise.
const USUAL_STRAKES: usize = 8;
/// Stock sheets of metal, each for hulls up to a length.
const SHEETS: [(f64, DVec2); 4] = [
    (9.0, dvec2(3.0, 1.5)),
    (40.0, dvec2(6.0, 2.0)),
    (120.0, dvec2(10.0, 2.5)),
    (f64::INFINITY, dvec2(12.0, 3.0)),
];

settings! {
    /// What goes with the plates of a round-bilge hull, which `--sheet` lays out as a shell.
    pub struct ShellPlating under "Shell plating" {
        /// Leave this much spare on the forward butt and the upper seam of each formed piece
        spare: Option<f64> => one("LENGTH", values::length).requires(&["sheet"]),
        /// Also draw the shell expansion: .pdf, .svg or .dxf
        expansion: Vec<PathBuf> => paths("FILE"),
        /// Also write the seams and butts as curves on the hull, which --seams reads: .igs or .dxf
        layout: Vec<PathBuf> => paths("FILE"),
        /// Also draw the templates of the formed pieces: .dxf, .pdf, .svg or .csv
        forming: Vec<PathBuf> => paths("FILE").requires(&["sheet"]),
    }
}

impl Settings {
    /// Whether the hull is curved both ways, and nothing says how it is to be planked.
    fn wants_lining_off(&self, boat: &Boat, job: &mut Job) -> Result<bool> {
        let is_planked = self.strakes.is_some() || self.assembly.lap.is_some();
        if is_planked || matches!(boat.document(), Document::Chines(_)) {
            return Ok(false);
        }
        boat.is_doubly_curved(&mut job.notes)
    }

    /// The shell, if the hull gets one. Pieces that lap are not laid out as a shell, which is welded.
    pub(super) fn shell(&self, boat: &Boat, job: &mut Job) -> Result<Option<Shell>> {
        let room = self.cutting.room()?.filter(|_| !self.cutting.has_laps());
        let Some(room) = room.filter(|_| self.wants_lining_off(boat, job).unwrap_or(false)) else {
            if self.shell.spare.is_some() || !self.shell.forming.is_empty() {
                let help =
                    "a round-bilge hull gets one from --sheet, without --strakes or lapped joints";
                return Err(Error::usage("--spare and --forming are for a shell").help(help));
            }
            return Ok(None);
        };
        let size = boat.hull(&mut job.notes)?.bounds().size();
        let (kind, material) = self.limits.material(size, self.thickness.unwrap_or(0.0));
        if kind == MaterialKind::Plywood && self.limits.material.is_none() {
            job.notes.assumed("the shell is laid out in plywood, which takes many small pieces; give --material for metal, or --strakes for planks");
        }
        let mut shell = Shell::new(room - 2.0 * self.margin.unwrap_or(0.0), &material);
        shell.spare = self.shell.spare.unwrap_or(0.0);
        Ok(Some(shell))
    }

    /// These settings for a hull that nobody has lined off, with what they leave open chosen to suit
    /// it. `plating` is what the frames are to lie inside, if they say so themselves.
    pub(crate) fn suited(&self, boat: &Boat, plating: Option<f64>, job: &mut Job) -> Result<Self> {
        let mut own = self.clone();
        if self.seams.is_some() || !self.wants_lining_off(boat, job)? {
            return Ok(own);
        }
        if self.limits.material == Some(MaterialKind::Plywood) || self.cutting.has_laps() {
            job.notes.assumed(format!("the hull is planked in {USUAL_STRAKES} strakes a side (`strakes` under [plates] says otherwise)"));
            return Ok(Self { strakes: Some(USUAL_STRAKES), ..own });
        }
        let length = boat.hull(&mut job.notes)?.anatomy()?.bounds().extent().x;
        let usual = if length > 12.0 { MaterialKind::Steel } else { MaterialKind::Aluminium };
        let kind = *own.limits.material.get_or_insert(usual);
        let stock = SHEETS.into_iter().find(|own| length <= own.0).unwrap_or(SHEETS[0]).1;
        let sheet = *own.cutting.sheet.get_or_insert(stock.min(stock * length / 4.0));
        // A metal hull is drawn to the inside of its plates, so no guess at them alters the frames.
        let plating = plating.or(self.frames.plating).filter(|&own| own > 0.0);
        own.moulded |= self.thickness.or(plating).is_none();
        let thickness =
            *own.thickness.get_or_insert(plating.unwrap_or(usual_thickness(kind, length)));
        let place = if own.moulded { "outside" } else { "inside" };
        let advice = match (own == *self, own.moulded) {
            (false, true) => {
                "What [plates] leaves open is a guess, not scantlings: set `material`, `thickness` with `moulded = true`, and `sheet`, or `strakes` for planks"
            }
            (_, false) => {
                "If the hull is drawn to the inside of its plates, set `moulded = true` under [plates]"
            }
            (true, true) => return Ok(own),
        };
        job.notes.assumed(format!(
            "the shell is {} mm {} {place} the drawn surface, from sheets of {} by {} m. {advice}",
            short(1e3 * thickness),
            kind.name(),
            short(sheet.x),
            short(sheet.y)
        ));
        Ok(own)
    }

    /// Whether the plates will be a shell.
    pub(crate) fn is_shell(&self, boat: &Boat, job: &mut Job) -> Result<bool> {
        Ok(self.shell(boat, job)?.is_some())
    }
}

/// A thickness in whole millimetres that is common for a hull of this length; less in a model.
fn usual_thickness(kind: MaterialKind, length: f64) -> f64 {
    let steel = (2.5 + length / 16.0).min(20.0);
    let millimetres = if kind == MaterialKind::Aluminium { 1.4 * steel } else { steel };
    millimetres.round().min(length.ceil()).min(10.0 * length) / 1e3
}
