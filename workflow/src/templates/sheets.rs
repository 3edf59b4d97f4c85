//! Parts that have been laid out, as cut files, pages and tables.

use std::path::{Path, PathBuf};

use glam::{DVec2, dvec2};
use hullform_io::Document;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::shop::{self, Layout, Part, ShopError};
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Notes, Unit};
use serde_json::{Value, json};

use super::{Cutting, Joint, Paper};
use crate::outcome::{count, merged, optional, unless_empty};
use crate::output::has_extension;
use crate::{Error, Item, Job, Result};

/// The longest side of a PDF page, a little under the 200 inches that readers take.
const LONGEST_PAGE: f64 = 5.0;

/// The most sheets that are shown in a report.
const SHEETS_SHOWN: usize = 12;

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
    /// Splits, nests and draws the parts.
    pub(crate) fn lay_out(&self, parts: &[Part], title: &str, notes: &mut Notes) -> Result<Sheets> {
        let longest = parts.iter().fold(0.0, |most, part| part.size().max_element().max(most));
        self.check_sheet()?;
        let layout = shop::lay_out(parts, &self.options(parts)?)?;
        if self.cutter.is_some()
            && parts.iter().any(|part| !part.stitch_holes().is_empty())
            && !self.holes_layer
        {
            notes.read_as("stitch holes are to be drilled, not routed; --holes-layer puts them on a layer of their own");
        }
        for chip in layout.chips() {
            notes.skipped(format!("`{}` is too small for a machine to hold, so it is not on the sheets; cut it by hand", chip.name()));
        }
        Ok(Sheets { drawings: layout.drawings(title), layout, longest, cutting: self.clone() })
    }

    /// The drawings as the pages of a PDF: tiled on paper, or else in lengths that readers take.
    fn pages(&self, drawings: &[Drawing]) -> Result<Vec<Drawing>> {
        let paper = self.tile.map(|paper| match paper {
            Paper::A4 => dvec2(0.210, 0.297),
            Paper::Letter => dvec2(8.5, 11.0) * Unit::Inch.metres(),
        });
        let mut pages = Vec::new();
        for drawing in drawings {
            // With room for the margins and the overlap.
            let counts = (drawing.size / (LONGEST_PAGE - 0.1)).ceil();
            let roll = (drawing.size / counts + 0.06).max(DVec2::splat(0.2));
            match paper.or((drawing.size.max_element() > LONGEST_PAGE).then_some(roll)) {
                Some(paper) => pages.extend(shop::tiles(drawing, paper)?),
                None => pages.push(drawing.clone()),
            }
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
            let (pages, name) = (cutting.pages(drawings)?, path.display());
            let note = cutting.tile.map(|_| format!("{name} has {} pages", pages.len()));
            write(path, Document::Drawings(pages))?;
            note.into_iter().for_each(|note| job.notes.read_as(note));
            Ok(())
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

    /// The tables of the joints and of the nesting, where there are any.
    pub(crate) fn items(&self) -> impl Iterator<Item = Item> {
        let headings =
            ["joint", "part", "kind", "from x (m)", "to x (m)", "length (m)", "lap (mm)"];
        let mut table = Table::new("Joints", headings);
        for joint in self.layout.joints() {
            let [from, to] = [0, 1].map(|end| optional(joint.x.map(|x| x[end]), 3));
            let names = [&joint.name, &joint.part, self.kind()].map(Cell::from);
            let sizes = [from, to, Cell::Number(joint.length, 3), Cell::Number(1e3 * joint.lap, 0)];
            table.rows.push([&names[..], &sizes].concat());
        }
        unless_empty(table).into_iter().chain(self.nesting_table())
    }

    fn kind(&self) -> &'static str {
        match self.cutting.joint {
            Some(Joint::Puzzle) => "puzzle",
            _ if self.cutting.has_laps() => "scarf",
            _ => "butt",
        }
    }

    pub(crate) fn json(&self) -> Value {
        let (mut plates, mut frames) = (Vec::new(), Vec::new());
        for joint in self.layout.joints() {
            let own = json!({ "name": joint.name, "kind": self.kind(), "length": joint.length, "lap": joint.lap });
            match joint.x {
                Some(x) => plates.push(merged([own, json!({ "plate": joint.part, "x": x })])),
                None => frames.push(merged([own, json!({ "frame": joint.part })])),
            }
        }
        merged(
            [json!({ "joints": plates, "frame_joints": frames })]
                .into_iter()
                .chain(self.nesting_json()),
        )
    }

    fn nesting_table(&self) -> Option<Item> {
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

    fn nesting_json(&self) -> Option<Value> {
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
