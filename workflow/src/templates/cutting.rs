//! How parts are to be cut: sheets, joints, kerf and paper.

use glam::DVec2;
use hullform_kernel::shop::{CutOptions, Grain, Part};

use crate::settings::values::{self, Parsed};
use crate::settings::{Group, choice, one, settings, switch};
use crate::{Error, FileSettings, Result};

/// A scarf's length in thicknesses, unless it is given.
const SCARF_RATIO: f64 = 8.0;
/// The strip that is left round a sheet, where its edge may be damaged and where clamps go.
const USUAL_BORDER: f64 = 0.01;

settings! {
    /// How parts are laid out and cut.
    pub struct Cutting under "Cutting" {
        /// Split parts to fit sheets of this size and nest them, as in 2440x1220mm or 8x4ft
        sheet: Option<DVec2> => one("WxH", values::size),
        /// How the pieces of a split part are joined [default: butt]
        joint: Option<Joint> => choice("JOINT", [
            ("butt", Joint::Butt, ""),
            ("scarf", Joint::Scarf, ""),
            ("puzzle", Joint::Puzzle, ""),
        ]),
        /// The lap of a scarf or a puzzle joint [default: eight times each part's thickness]
        scarf_length: Option<f64> => one("LENGTH", values::positive_length),
        /// The sheet's grain runs along its width (x) or height (y), and each part's length follows it
        grain: Option<Grain> =>
            choice("AXIS", [("x", Grain::X, ""), ("y", Grain::Y, "")]).requires(&["sheet"]),
        /// The least distance between parts [default: 10mm]
        gap: Option<f64> => one("LENGTH", values::length),
        /// Leave this much of each sheet's edge uncut [default: 10mm]
        border: Option<f64> => one("LENGTH", values::length).requires(&["sheet"]),
        /// The width of the cut; outlines become the path of the tool's centre
        kerf: Option<f64> => one("LENGTH", kerf),
        /// Cut dogbones into inside corners, for a router's cutter of this diameter
        cutter: Option<f64> => one("LENGTH", kerf),
        /// Put holes on the layer HOLES, not on CUT
        holes_layer: bool => switch(),
        /// Write one DXF or SVG for each sheet, numbered
        per_sheet: bool => switch().requires(&["sheet"]),
        /// Tile a PDF on pages of this paper, with overlap marks and a ruler
        tile: Option<Paper> => choice("PAPER", [("a4", Paper::A4, ""), ("letter", Paper::Letter, "")]),
        /// The distance between the points of a CSV outline [default: a round length that suits]
        point_spacing: Option<f64> => one("LENGTH", values::positive_length),
        /// How files are written
        format: FileSettings => Group,
    }
}

/// How the pieces of a split part are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Joint {
    /// Edge to edge.
    Butt,
    /// With a lap.
    Scarf,
    /// With teeth that lock together.
    Puzzle,
}

/// A printer's paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// 210 by 297 mm.
    A4,
    /// 8.5 by 11 inches.
    Letter,
}

impl Cutting {
    /// The greatest piece that can be cut from a sheet.
    pub(crate) fn room(&self) -> Result<Option<DVec2>> {
        self.check_sheet()?;
        let options = Self { joint: None, scarf_length: None, ..self.clone() }.options(&[])?;
        Ok(self.sheet.map(|sheet| sheet - 2.0 * options.border - 3.0 * options.kerf))
    }

    pub(super) fn check_sheet(&self) -> Result<()> {
        if let Some(sheet) = self.sheet.filter(|sheet| sheet.min_element() > 100.0) {
            let failure =
                Error::usage(format!("the sheet would be {} by {} metres", sheet.x, sheet.y));
            return Err(
                failure.help(format!("give its unit, as in --sheet {}x{}mm", sheet.x, sheet.y))
            );
        }
        Ok(())
    }

    /// Whether the pieces of a split part lap.
    pub(crate) fn has_laps(&self) -> bool {
        self.scarf_length.is_some() || self.joint.is_some_and(|joint| joint != Joint::Butt)
    }

    /// The same without sheets, for parts that are drawn whole.
    pub(crate) fn for_patterns(&self) -> Self {
        Self {
            tile: self.tile,
            point_spacing: self.point_spacing,
            format: self.format.clone(),
            ..Self::default()
        }
    }

    pub(super) fn options(&self, parts: &[Part]) -> Result<CutOptions> {
        let mut options = CutOptions::default();
        options.sheet = self.sheet;
        options.kerf = self.kerf.unwrap_or(0.0);
        options.gap = self.gap.unwrap_or(options.gap);
        let usual = self.sheet.map_or(0.0, |sheet| USUAL_BORDER.min(sheet.min_element() / 50.0));
        options.border = self.border.unwrap_or(usual);
        options.grain = self.grain;
        options.puzzle = self.joint == Some(Joint::Puzzle);
        options.cutter = self.cutter.unwrap_or(0.0);
        options.holes_layer = self.holes_layer;
        match (self.joint, self.scarf_length) {
            (Some(Joint::Butt), Some(_)) => {
                return Err(Error::usage("a butt joint has no --scarf-length"));
            }
            (_, Some(length)) => options.scarf = length,
            (None | Some(Joint::Butt), None) => {}
            _ if parts.iter().all(|part| part.thickness() > 0.0) => {
                options.scarf_ratio = Some(SCARF_RATIO)
            }
            _ => {
                return Err(Error::usage("a scarf or a puzzle joint needs a length").help(
                    "give --scarf-length, or the plates' --thickness or the --frame-thickness",
                ));
            }
        }
        Ok(options)
    }
}

fn kerf(text: &str) -> Parsed<f64> {
    let width = values::length(text)?;
    if width < 0.1 {
        Ok(width)
    } else {
        Err("no tool cuts so wide; a bare number is in metres, so write 3mm".to_owned())
    }
}
