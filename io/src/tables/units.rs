//! The unit of a table's bare numbers, and the notation that it is written in.

use hullform_kernel::model::{Notation, OffsetKind, Offsets};
use hullform_kernel::{Notes, Unit};

use super::label::fold;
use super::sheet::Sheet;
use crate::length::{Quantity, unit_named};
use crate::{Document, ReadOptions};

pub(super) struct Units {
    given: Option<Unit>,
    /// What a title or note says of the whole table.
    pub(super) stated: Option<Unit>,
    /// The unit of the last offset that was read.
    of_offsets: Option<Unit>,
    in_eighths: bool,
    has_assumed: bool,
    overridden: Option<Unit>,
}

impl Units {
    pub(super) fn of(sheet: &Sheet, options: &ReadOptions) -> Self {
        let texts = || sheet.rows.iter().take(1000).flat_map(|row| row.texts());
        let in_eighths = texts()
            .filter(|text| sheet.quantity(text).is_some_and(|value| value.in_eighths))
            .count()
            > 2;
        let prose = sheet
            .rows
            .iter()
            .take(1000)
            .filter(|row| sheet.count_numbers(row) < 2 && row.texts().count() < 12);
        let mut said: Vec<Unit> = prose.flat_map(|row| units_in(&row.cells.join(" "))).collect();
        said.dedup();
        let stated = said.first().copied().filter(|_| said.len() == 1 && !in_eighths);
        Self {
            given: options.unit,
            stated,
            of_offsets: None,
            in_eighths,
            has_assumed: false,
            overridden: None,
        }
    }

    /// Whether the table is in feet-inches-eighths, and nothing says what its bare numbers are.
    pub(super) fn leaves_feet_or_inches(&self) -> bool {
        self.in_eighths && self.given.is_none()
    }

    /// A position in metres. `heading` is the unit that its row or column names.
    pub(super) fn position(&mut self, quantity: Quantity, heading: Option<Unit>) -> f64 {
        quantity.metres(self.unit(quantity, heading))
    }

    /// As [`Self::position`], for an offset, whose unit is taken for the table's own.
    pub(super) fn offset(&mut self, quantity: Quantity, heading: Option<Unit>) -> f64 {
        let unit = self.unit(quantity, heading);
        self.of_offsets = Some(unit);
        quantity.metres(unit)
    }

    fn unit(&mut self, quantity: Quantity, heading: Option<Unit>) -> Unit {
        if let Some(unit) = quantity.unit {
            return unit;
        }
        let stated = heading.or(self.stated);
        if self.given.is_some() && stated.is_some() && stated != self.given {
            self.overridden = stated;
        }
        self.given.or(stated).or(self.in_eighths.then_some(Unit::Foot)).unwrap_or_else(|| {
            self.has_assumed |= quantity.value != 0.0;
            Unit::Metre
        })
    }

    /// Says how lengths were understood, and gives offsets their notation.
    pub(super) fn finish(&self, document: &mut Document, notes: &mut Notes) {
        let unit = self.of_offsets.unwrap_or_default();
        if let Some(stated) = self.overridden {
            notes.read_as(format!(
                "the table says {stated}, but was read in {unit} as --units asks"
            ));
        } else if self.has_assumed {
            notes.assumed("the table names no unit; took metres (--units says otherwise)");
        } else if self.in_eighths {
            notes.read_as("read the offsets as feet-inches-eighths");
        } else if self.given.is_none() {
            notes.read_as(format!("read the offsets in {unit}, as the table says"));
        }
        if let Document::Offsets(offsets) = document {
            offsets.notation = if self.in_eighths {
                Notation::Eighths
            } else {
                Notation::Decimal(unit, decimals(offsets, unit))
            };
        }
    }
}

/// The units that a title or note gives for the table, as `in mm` and `(feet)` do. The unit of one
/// figure, as in `LOA 12 m` or `LOA (m) 12`, says nothing about the rest.
fn units_in(text: &str) -> Vec<Unit> {
    const LEADS: [&str; 7] = ["in", "en", "unit", "units", "unidad", "unidades", "decimal"];
    let text = fold(text).replace(['(', '['], " ( ");
    let words: Vec<&str> = text
        .split(|sign: char| !(sign.is_alphanumeric() || sign == '('))
        .filter(|word| !word.is_empty())
        .collect();
    let says = |index: usize| {
        let is_figure = words
            .get(index + 1)
            .is_some_and(|next| next.starts_with(|sign: char| sign.is_ascii_digit()));
        let is_led = LEADS.contains(&words[index - 1]) && words[index] != "in"
            || words[index - 1].starts_with("unit");
        let is_bracketed = words[index - 1] == "(" && !is_figure;
        unit_named(words[index]).filter(|_| is_led || is_bracketed)
    };
    (1..words.len()).filter_map(says).collect()
}

/// The fewest decimals, up to six, that write every measured value.
fn decimals(offsets: &Offsets, unit: Unit) -> u8 {
    let all = offsets.stations.iter().flat_map(|station| &station.offsets);
    let values: Vec<f64> = all
        .flat_map(|offset| match offset.kind {
            OffsetKind::Buttock => [offset.z, 0.0],
            OffsetKind::Waterline | OffsetKind::Outside | OffsetKind::Free => [offset.y, 0.0],
            _ => [offset.y, offset.z],
        })
        .collect();
    let writes_all = |&decimals: &u8| {
        let scale = 10_f64.powi(decimals.into()) / unit.metres();
        values.iter().all(|value| (value * scale - (value * scale).round()).abs() < 1e-4)
    };
    (0..6).find(writes_all).unwrap_or(6)
}
