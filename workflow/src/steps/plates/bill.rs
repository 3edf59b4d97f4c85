//! The bill of materials: what is to be bought, cut and joined.

use hullform_kernel::UnitSystem;
use hullform_kernel::shop::Part;
use hullform_kernel::table::{Cell, Table};
use serde::Serialize;

use super::Plates;
use crate::outcome::{count, optional, small_length};

/// What a kit takes. Lengths are metres.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Bill {
    stock: Vec<Stock>,
    timber: Vec<Timber>,
    /// The parts that are too small to be on the sheets.
    by_hand: Vec<String>,
    seam_length: f64,
    joint_length: f64,
    stitches: usize,
}

/// The sheet material of one thickness.
#[derive(Clone, Debug, Serialize)]
struct Stock {
    thickness: f64,
    pieces: usize,
    sheets: Option<usize>,
    /// Of the finished parts, and so is the mass in tonnes.
    area: f64,
    mass: Option<f64>,
    cut_length: f64,
}

/// The least blank for a pattern.
#[derive(Clone, Debug, Serialize)]
struct Timber {
    name: String,
    count: usize,
    length: f64,
    width: f64,
    thickness: f64,
}

impl Bill {
    pub(super) fn of(result: &Plates) -> Self {
        let (layout, parts) = (result.layout(), result.parts());
        let mut thicknesses: Vec<f64> = parts.iter().map(Part::thickness).collect();
        thicknesses.sort_by(f64::total_cmp);
        thicknesses.dedup();
        let stock = |thickness: f64| {
            let is_own = |part: &&Part| part.thickness() == thickness;
            let pieces = || layout.sheets().iter().flatten().filter(is_own);
            let plates = result.plating.plates.iter().filter(|plate| is_own(&&plate.part));
            let spare: f64 = plates.map(|plate| plate.part.area() - plate.area).sum();
            let area = parts.iter().filter(is_own).map(Part::area).sum::<f64>() - spare;
            let sheets =
                layout.sheets().iter().filter(|sheet| sheet.iter().any(|own| is_own(&own)));
            Stock {
                thickness,
                pieces: pieces().count(),
                sheets: layout.sheets_for_boxes().map(|_| sheets.count()),
                area,
                mass: (thickness > 0.0).then_some(area * thickness * result.material.density),
                cut_length: pieces().map(Part::cut_length).sum(),
            }
        };
        let timber = |part: &Part| Timber {
            name: part.name().to_owned(),
            count: if part.name().starts_with("stringer") { 2 } else { 1 },
            length: part.size().max_element(),
            width: part.size().min_element(),
            thickness: part.thickness(),
        };
        let seams = &result.plating.seams;
        Self {
            stock: thicknesses.into_iter().map(stock).collect(),
            timber: result.patterns.iter().map(timber).collect(),
            by_hand: layout.chips().iter().map(|part| part.name().to_owned()).collect(),
            seam_length: seams
                .iter()
                .fold(0.0, |sum, seam| sum + seam.lengths[0].midpoint(seam.lengths[1])),
            joint_length: layout.joints().iter().fold(0.0, |sum, joint| sum + joint.length),
            stitches: seams.iter().map(|seam| seam.stitches).sum(),
        }
    }

    pub(super) fn table(&self, material: &str, system: UnitSystem) -> Table {
        let headings = ["item", "sheets", "count", "area (m²)", "weight (kg)", "length (m)"];
        let mut table = Table::new("Bill of materials", headings);
        for own in &self.stock {
            let size = if own.thickness > 0.0 {
                format!(" {}", small_length(own.thickness, system))
            } else {
                String::new()
            };
            table.rows.push(vec![
                format!("{material}{size}: pieces, and length of cut").into(),
                own.sheets.map_or(Cell::Empty, count),
                count(own.pieces),
                Cell::Number(own.area, 2),
                optional(own.mass.map(|tonnes| 1e3 * tonnes), 1),
                Cell::Number(own.cut_length, 1),
            ]);
        }
        let mut add = |item: String, number: Option<usize>, length: Option<f64>| {
            let number = number.map_or(Cell::Empty, count);
            table.rows.push(vec![
                item.into(),
                Cell::Empty,
                number,
                Cell::Empty,
                Cell::Empty,
                optional(length, 2),
            ]);
        };
        for own in &self.timber {
            // Up to a whole millimetre, or a sixteenth of an inch.
            let steps = if system == UnitSystem::Metric { 1.0 } else { 16.0 };
            let width = (1e3 * own.width * system.unit("mm").1 * steps).ceil() / steps;
            let thickness = small_length(own.thickness, system);
            add(
                format!("{}: a blank {width} by {thickness}", own.name),
                Some(own.count),
                Some(own.length),
            );
        }
        self.by_hand.iter().for_each(|name| add(format!("{name}: cut by hand"), Some(1), None));
        add("seams".to_owned(), None, Some(self.seam_length));
        if self.joint_length > 0.0 {
            add("joints".to_owned(), None, Some(self.joint_length));
        }
        if self.stitches > 0 {
            add("stitches".to_owned(), Some(self.stitches), None);
        }
        table
    }
}
