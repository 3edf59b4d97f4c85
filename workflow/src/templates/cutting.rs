//! From parts to cut files: kerf, sheets, nesting and pages.

use std::path::{Path, PathBuf};

use glam::{DVec2, dvec2};
use hullform_io::Document;
use hullform_kernel::Unit;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::shop::{self, CutOptions, Grain, Layout, Part, ShopError};
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use crate::outcome::count;
use crate::output::has_extension;
use crate::settings::values::{self, Parsed};
use crate::settings::{Group, choice, one, settings, switch};
use crate::{Error, FileSettings, Item, Job, Result};

/// A scarf's length in thicknesses, unless it is given.
const SCARF_RATIO: f64 = 8.0;
/// The most sheets that are shown in a report.
const SHEETS_SHOWN: usize = 12;

settings! {
    /// How parts are laid out and cut.
    pub struct Cutting under "Cutting" {
        /// Split parts to fit sheets of this size and nest them, as in 2440x1220mm or 8x4ft
        sheet: Option<DVec2> => one("WxH", values::size),
        /// How the pieces of a split part are joined [default: butt]
        joint: Option<Joint> =>
            choice("JOINT", [("butt", Joint::Butt, ""), ("scarf", Joint::Scarf, "")]).requires(&["sheet"]),
        /// The lap of a scarf [default: eight times --thickness]
        scarf_length: Option<f64> => one("LENGTH", values::positive_length).requires(&["sheet"]),
        /// The sheet's grain runs along its width (x) or height (y), and each part's length follows it
        grain: Option<Grain> =>
            choice("AXIS", [("x", Grain::X, ""), ("y", Grain::Y, "")]).requires(&["sheet"]),
        /// The least distance between parts [default: 10mm]
        gap: Option<f64> => one("LENGTH", values::length),
        /// Leave this much of each sheet's edge uncut
        border: Option<f64> => one("LENGTH", values::length).requires(&["sheet"]),
        /// The width of the cut; outlines become the path of the tool's centre
        kerf: Option<f64> => one("LENGTH", kerf),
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

/// Parts that have been laid out.
#[derive(Clone, Debug)]
pub(crate) struct Sheets {
    pub(crate) layout: Layout,
    drawings: Vec<Drawing>,
    /// The length of the longest part before it was split.
    longest: f64,
    cutting: Cutting,
}

impl Cutting {
    /// Lays out parts of this thickness.
    pub(crate) fn lay_out(&self, parts: &[Part], title: &str, thickness: f64) -> Result<Sheets> {
        let longest = parts.iter().fold(0.0, |most, part| part.size().max_element().max(most));
        if let Some(sheet) = self.sheet.filter(|sheet| sheet.min_element() > 100.0) {
            let failure =
                Error::usage(format!("the sheet would be {} by {} metres", sheet.x, sheet.y));
            return Err(
                failure.help(format!("give its unit, as in --sheet {}x{}mm", sheet.x, sheet.y))
            );
        }
        let layout = shop::lay_out(parts, &self.options(thickness)?)?;
        Ok(Sheets { drawings: layout.drawings(title), layout, longest, cutting: self.clone() })
    }

    fn options(&self, thickness: f64) -> Result<CutOptions> {
        let mut options = CutOptions::default();
        options.sheet = self.sheet;
        options.kerf = self.kerf.unwrap_or(0.0);
        options.gap = self.gap.unwrap_or(options.gap);
        options.border = self.border.unwrap_or(0.0);
        options.grain = self.grain;
        options.scarf = match (self.joint, self.scarf_length) {
            (Some(Joint::Butt), Some(_)) => {
                return Err(Error::usage("a butt joint has no --scarf-length"));
            }
            (_, Some(length)) => length,
            (Some(Joint::Scarf), None) if thickness > 0.0 => SCARF_RATIO * thickness,
            (Some(Joint::Scarf), None) => {
                return Err(Error::usage("a scarf needs a length")
                    .help("give --scarf-length, or the plates' --thickness"));
            }
            _ => 0.0,
        };
        Ok(options)
    }

    fn pages(&self, drawings: &[Drawing]) -> Result<Vec<Drawing>> {
        let paper = match self.tile {
            None => return Ok(drawings.to_vec()),
            Some(Paper::A4) => dvec2(0.210, 0.297),
            Some(Paper::Letter) => dvec2(8.5, 11.0) * Unit::Inch.metres(),
        };
        let mut pages = Vec::new();
        for drawing in drawings {
            pages.extend(shop::tiles(drawing, paper)?);
            if pages.len() > hullform_kernel::limits::LIST_LENGTH {
                return Err(ShopError::TooManyPages(pages.len() as f64).into());
            }
        }
        Ok(pages)
    }
}

impl Sheets {
    pub(crate) fn write_all(&self, paths: &[PathBuf], job: &mut Job) -> Result<()> {
        if self.cutting.tile.is_some() && !paths.iter().any(|path| has_extension(path, &["pdf"])) {
            return Err(Error::usage("--tile makes the pages of a PDF").help("add -o NAME.pdf"));
        }
        paths.iter().try_for_each(|path| self.write(path, job))
    }

    pub(crate) fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let (cutting, drawings) = (&self.cutting, &self.drawings);
        let mut write =
            |path: &Path, document| job.write(path, &document, &cutting.format.options(None));
        if has_extension(path, &["csv"]) {
            let unit = cutting.format.output_units.unwrap_or(Unit::Millimetre);
            let spacing =
                cutting.point_spacing.unwrap_or_else(|| round_spacing(self.longest, unit));
            write(path, Document::Table(self.layout.coordinates(spacing, unit)?))
        } else if has_extension(path, &["pdf"]) {
            write(path, Document::Drawings(cutting.pages(drawings)?))
        } else if cutting.per_sheet {
            drawings.iter().zip(1..).try_for_each(|(drawing, number)| {
                write(
                    &numbered(path, number, drawings.len()),
                    Document::Drawings(vec![drawing.clone()]),
                )
            })
        } else {
            write(path, Document::Drawings(drawings.clone()))
        }
    }

    pub(crate) fn figures(&self) -> impl Iterator<Item = Drawing> {
        self.drawings.iter().take(SHEETS_SHOWN).map(with_bold_pens)
    }

    /// The table of the nesting, if the parts were nested.
    pub(crate) fn item(&self) -> Option<Item> {
        let (sheets, for_boxes) = (self.layout.sheets(), self.layout.sheets_for_boxes()?);
        let mut table =
            Table::new("Nesting", ["pieces", "sheets", "yield (%)", "sheets for bounding boxes"]);
        table.rows.push(vec![
            count(sheets.iter().map(Vec::len).sum()),
            count(sheets.len()),
            Cell::Number(100.0 * self.layout.material_yield(), 1),
            count(for_boxes),
        ]);
        Some(table.into())
    }

    pub(crate) fn json(&self) -> Option<Value> {
        let for_boxes = self.layout.sheets_for_boxes()?;
        let sheets =
            self.layout.sheets().iter().map(|sheet| sheet.iter().map(Part::name).collect());
        let pieces: Vec<Vec<&str>> = sheets.collect();
        Some(json!({
            "nesting": {
                "sheets": pieces.len(),
                "yield": self.layout.material_yield(),
                "sheets_for_boxes": for_boxes,
                "pieces": pieces,
            }
        }))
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

/// A full-size drawing with lines that still show when it is reduced to a page.
fn with_bold_pens(drawing: &Drawing) -> Drawing {
    let mut bold = drawing.clone();
    let factor = (drawing.size.max_element() / 0.35).max(1.0);
    for layer in &mut bold.layers {
        layer.line_width *= factor;
        layer.dashes.iter_mut().for_each(|dash| *dash *= factor / 5.0);
    }
    bold
}

/// A step that is easy to measure off, and gives the longest part some thirty of them.
fn round_spacing(longest: f64, unit: Unit) -> f64 {
    let steps = match unit {
        Unit::Foot | Unit::Inch => {
            [1.0, 3.0, 6.0, 12.0, 24.0, 60.0].map(|inches| inches * Unit::Inch.metres())
        }
        _ => [0.02, 0.05, 0.1, 0.25, 0.5, 1.0],
    };
    steps
        .into_iter()
        .find(|step| 45.0 * step > longest)
        .unwrap_or(steps[5] * (longest / 200.0).ceil())
}

/// `kit.dxf` as `kit-03.dxf`.
fn numbered(path: &Path, number: usize, count: usize) -> PathBuf {
    let digits = count.to_string().len().max(2);
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number:0digits$}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
