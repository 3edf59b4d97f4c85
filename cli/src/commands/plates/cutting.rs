//! From parts to cut files: kerf, sheets, nesting and pages. Plates and frames share it.

use std::path::{Path, PathBuf};

use glam::{DVec2, dvec2};
use hullform_io::Document;
use hullform_kernel::Unit;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::shop::{self, CutOptions, Grain, Layout, Part, ShopError};
use hullform_kernel::table::{Cell, Table};
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::flags::{Output, values};
use crate::job::Job;

/// A scarf's length in thicknesses, unless it is given.
const SCARF_RATIO: f64 = 8.0;
/// The most sheets that are shown in a report.
const SHEETS_SHOWN: usize = 12;

#[derive(clap::Args)]
#[command(next_help_heading = "Cutting")]
pub(crate) struct Cutting {
    /// Split parts to fit sheets of this size and nest them, as in 2440x1220mm or 8x4ft
    #[arg(long, value_name = "WxH", value_parser = size)]
    sheet: Option<DVec2>,
    /// How the pieces of a split part are joined [default: butt]
    #[arg(long, value_enum, requires = "sheet")]
    joint: Option<Joint>,
    /// The lap of a scarf [default: eight times --thickness]
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length, requires = "sheet")]
    scarf_length: Option<f64>,
    /// The sheet's grain runs along its width (x) or height (y), and each part's length follows it
    #[arg(long, value_enum, value_name = "AXIS", requires = "sheet")]
    grain: Option<Axis>,
    /// The least distance between parts [default: 10mm]
    #[arg(long, value_name = "LENGTH", value_parser = values::length)]
    gap: Option<f64>,
    /// Leave this much of each sheet's edge uncut
    #[arg(long, value_name = "LENGTH", value_parser = values::length, requires = "sheet")]
    border: Option<f64>,
    /// The width of the cut; outlines become the path of the tool's centre
    #[arg(long, value_name = "LENGTH", value_parser = kerf)]
    kerf: Option<f64>,
    /// Write one DXF or SVG for each sheet, numbered
    #[arg(long, requires = "sheet")]
    per_sheet: bool,
    /// Tile a PDF on pages of this paper, with overlap marks and a ruler
    #[arg(long, value_enum, value_name = "PAPER", ignore_case = true)]
    tile: Option<Paper>,
    /// The distance between the points of a CSV outline [default: a round length that suits]
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length)]
    point_spacing: Option<f64>,
    #[command(flatten)]
    format: Output,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Joint {
    Butt,
    Scarf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Axis {
    X,
    Y,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Paper {
    A4,
    Letter,
}

/// Two lengths, `WxH`. A unit after the second serves for the first too.
pub(crate) fn size(text: &str) -> std::result::Result<DVec2, String> {
    let (first, second) = text
        .split_once(['x', 'X', '×'])
        .ok_or("write two lengths with an x between, as in 2440x1220mm")?;
    let unit = second.trim_start_matches(|letter: char| !letter.is_alphabetic());
    let first = if first.trim().parse::<f64>().is_ok() {
        format!("{first}{unit}")
    } else {
        first.to_owned()
    };
    Ok(dvec2(values::positive_length(&first)?, values::positive_length(second)?))
}

fn kerf(text: &str) -> std::result::Result<f64, String> {
    let width = values::length(text)?;
    if width < 0.1 {
        Ok(width)
    } else {
        Err("no tool cuts so wide; a bare number is in metres, so write 3mm".to_owned())
    }
}

/// A failure with the way out in the command line's words.
pub(crate) fn explained(error: ShopError) -> Failure {
    let help = match error {
        ShopError::Overlaps { .. } => {
            "divide the skin with --strakes or --seams, or leave this plate out with --omit"
        }
        ShopError::TooFine { .. } => {
            "give a coarser --tolerance or a coarser mesh, or divide the skin with --seams"
        }
        ShopError::Vanishes { .. } => {
            "move the station, or check the plating: a bare number is in metres"
        }
        ShopError::Severed { .. } => {
            "make the notches smaller or the ring wider, or move the station"
        }
        ShopError::HoleTooSmall { .. } => "use a narrower --kerf",
        ShopError::DoesNotFit { .. } | ShopError::TooManyPieces { .. } => "use a larger --sheet",
        ShopError::TooManyPages(_) => {
            "leave out --tile for a plotter, or write a .csv and mark out by hand"
        }
        ShopError::NotSimple { .. } | ShopError::Collision { .. } | ShopError::OffSheet { .. } => {
            "nothing was written; try a finer --tolerance or a wider --gap"
        }
        ShopError::Setting { .. } => "lengths are in metres unless they say otherwise, as in 6mm",
        _ => return error.into(),
    };
    Failure::new(error).help(help)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Cutting {
    /// One file of each kind.
    pub(crate) fn all_outputs(folder: &Path, stem: &str) -> [PathBuf; 4] {
        ["dxf", "svg", "pdf", "csv"].map(|extension| folder.join(stem).with_extension(extension))
    }

    pub(crate) fn check_outputs(&self, outputs: &[PathBuf]) -> Result<()> {
        if self.tile.is_some() && !outputs.iter().any(|path| has_extension(path, "pdf")) {
            return Err(Failure::usage("--tile makes the pages of a PDF").help("add -o NAME.pdf"));
        }
        Ok(())
    }

    pub(crate) fn write(&self, path: &Path, document: Document, job: &mut Job) -> Result<()> {
        job.write(path, &document, &self.format.write_options(None))
    }

    /// Lays parts of this thickness out, reports the sheets, and writes each output.
    pub(crate) fn cut(
        &self,
        parts: &[Part],
        title: &str,
        thickness: f64,
        outputs: &[PathBuf],
        job: &mut Job,
    ) -> Result<()> {
        let longest = parts.iter().fold(0.0, |most, part| part.size().max_element().max(most));
        if let Some(sheet) = self.sheet.filter(|sheet| sheet.min_element() > 100.0) {
            let failure =
                Failure::usage(format!("the sheet would be {} by {} metres", sheet.x, sheet.y));
            return Err(
                failure.help(format!("give its unit, as in --sheet {}x{}mm", sheet.x, sheet.y))
            );
        }
        let layout = shop::lay_out(parts, &self.options(thickness)?).map_err(explained)?;
        report_nesting(&layout, job);
        let drawings = layout.drawings(title);
        drawings
            .iter()
            .take(SHEETS_SHOWN)
            .for_each(|drawing| job.illustrate(with_bold_pens(drawing)));
        for path in outputs {
            if has_extension(path, "csv") {
                let unit = self.format.write_options(None).unit.unwrap_or(Unit::Millimetre);
                let spacing = self.point_spacing.unwrap_or_else(|| round_spacing(longest, unit));
                self.write(
                    path,
                    Document::Table(layout.coordinates(spacing, unit).map_err(explained)?),
                    job,
                )?;
            } else if has_extension(path, "pdf") {
                self.write(path, Document::Drawings(self.pages(&drawings)?), job)?;
            } else if self.per_sheet {
                for (drawing, number) in drawings.iter().zip(1..) {
                    self.write(
                        &numbered(path, number, drawings.len()),
                        Document::Drawings(vec![drawing.clone()]),
                        job,
                    )?;
                }
            } else {
                self.write(path, Document::Drawings(drawings.clone()), job)?;
            }
        }
        Ok(())
    }

    fn options(&self, thickness: f64) -> Result<CutOptions> {
        let mut options = CutOptions::default();
        options.sheet = self.sheet;
        options.kerf = self.kerf.unwrap_or(0.0);
        options.gap = self.gap.unwrap_or(options.gap);
        options.border = self.border.unwrap_or(0.0);
        options.grain = self.grain.map(|axis| match axis {
            Axis::X => Grain::X,
            Axis::Y => Grain::Y,
        });
        options.scarf = match (self.joint, self.scarf_length) {
            (Some(Joint::Butt), Some(_)) => {
                return Err(Failure::usage("a butt joint has no --scarf-length"));
            }
            (_, Some(length)) => length,
            (Some(Joint::Scarf), None) if thickness > 0.0 => SCARF_RATIO * thickness,
            (Some(Joint::Scarf), None) => {
                return Err(Failure::usage("a scarf needs a length")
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
            pages.extend(shop::tiles(drawing, paper).map_err(explained)?);
            if pages.len() > hullform_kernel::limits::LIST_LENGTH {
                return Err(explained(ShopError::TooManyPages(pages.len() as f64)));
            }
        }
        Ok(pages)
    }
}

fn report_nesting(layout: &Layout, job: &mut Job) {
    let Some(for_boxes) = layout.sheets_for_boxes() else { return };
    let names =
        |sheet: &Vec<Part>| sheet.iter().map(|part| part.name().to_owned()).collect::<Vec<_>>();
    let sheets: Vec<Vec<String>> = layout.sheets().iter().map(names).collect();
    let pieces: usize = sheets.iter().map(Vec::len).sum();
    let mut table =
        Table::new("Nesting", ["pieces", "sheets", "yield (%)", "sheets for bounding boxes"]);
    let count = |count: usize| Cell::Number(count as f64, 0);
    table.rows.push(vec![
        count(pieces),
        count(sheets.len()),
        Cell::Number(100.0 * layout.material_yield(), 1),
        count(for_boxes),
    ]);
    job.show(table);
    let nesting = json!({ "sheets": sheets.len(), "yield": layout.material_yield(), "sheets_for_boxes": for_boxes, "pieces": sheets });
    job.report(json!({ "nesting": nesting }));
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
