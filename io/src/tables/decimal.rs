//! Which of the point and the comma marks decimals, decided once for a whole table.

use std::ops::Range;

use hullform_kernel::Notes;

use super::row::{Row, span};
use crate::length::Quantity;
use crate::{Error, ErrorKind};

/// A length, and the bytes of the cell that spell it.
pub(super) type Part = (Range<usize>, Quantity);

/// The sign that parts thousands, if any does. Any other point or comma marks decimals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Marks {
    thousands: Option<char>,
    /// The sign with which most of the table's decimals are marked.
    pub(super) decimal: char,
}

/// How a table uses one of the two signs.
#[derive(Default)]
struct Usage<'a> {
    /// The numbers that have it.
    count: usize,
    /// It stands where it can only mark decimals, as in `0,631` or `1,5`.
    marks_decimals: bool,
    /// It stands where it can only part thousands, as in `1,234.5` or `1,234,567`.
    parts_thousands: bool,
    /// The first cell that could be either, as `1,234` could.
    doubtful: Option<(&'a Row, usize)>,
}

impl Marks {
    /// The marks, and what must be asked if they are only a guess.
    pub(super) fn of(
        rows: &[Row],
        decimal_comma: Option<bool>,
        notes: &mut Notes,
    ) -> (Self, Option<Error>) {
        if let Some(is_comma) = decimal_comma {
            let (thousands, decimal) = if is_comma { ('.', ',') } else { (',', '.') };
            return (Self { thousands: Some(thousands), decimal }, None);
        }
        let (point, comma) = (Usage::of(rows, '.'), Usage::of(rows, ','));
        let has_semicolons = rows.iter().any(|row| row.cells.len() > 1 && row.source.contains(';'));
        let is_hundreds = |text: &str| text.len() == 3 && text.bytes().all(|b| b.is_ascii_digit());
        let has_hundreds = rows.iter().flat_map(Row::texts).any(is_hundreds);
        let is_pointed_label = |text: &&str| {
            let (name, number) = text.rsplit_once(' ').unwrap_or_default();
            !name.contains(' ') && number.contains('.') && number.parse::<f64>().is_ok()
        };
        // Labels such as `WL 0.5` show the mark too. One alone may be a title's `Table 4.1`.
        let has_points = point.marks_decimals
            || !comma.marks_decimals
                && rows.iter().flat_map(Row::texts).filter(is_pointed_label).count() > 1;
        let thousands = match (point.doubtful, comma.doubtful) {
            _ if point.marks_decimals && comma.marks_decimals => None,
            _ if comma.parts_thousands && !comma.marks_decimals => Some(','),
            _ if point.parts_thousands && !point.marks_decimals => Some('.'),
            (_, Some(_)) if has_points && has_hundreds => Some(','),
            (_, Some(cell)) if !comma.marks_decimals && (has_hundreds || !has_semicolons) => {
                return (Self::lenient(), Some(ambiguous(cell)));
            }
            (Some(cell), _)
                if !point.marks_decimals
                    && (comma.marks_decimals || has_semicolons && has_hundreds) =>
            {
                return (Self::lenient(), Some(ambiguous(cell)));
            }
            _ => None,
        };
        if let Some(sign) = thousands {
            notes.assumed(format!("took `{sign}` in numbers to part thousands"));
        }
        let is_comma = thousands.map_or(comma.count > point.count, |sign| sign == '.');
        (Self { thousands, decimal: if is_comma { ',' } else { '.' } }, None)
    }

    /// Marks that take both signs as decimal, for guessing at a file's layout.
    pub(super) fn lenient() -> Self {
        Self { thousands: None, decimal: '.' }
    }

    /// The two numbers of a cell such as `0.11,0.58` or `(0,11; 0,58)`.
    pub(super) fn pair(self, text: &str, separators: &[char]) -> Option<[Part; 2]> {
        let inner = text.trim_matches(['(', ')', '[', ']']);
        let (first, second) = separators.iter().find_map(|&sign| inner.split_once(sign))?;
        let part = |piece: &str| Some((span(text, piece), self.quantity(piece)?));
        Some([part(first.trim())?, part(second.trim())?])
    }

    pub(super) fn quantity(self, text: &str) -> Option<Quantity> {
        match self.thousands.filter(|&sign| text.contains(sign)) {
            Some(sign) if is_grouped(text, sign) => {
                Quantity::parse(&text.replace(sign, "").replace(',', "."))
            }
            Some(_) => None,
            None if text.contains(',') => Quantity::parse(&text.replace(',', ".")),
            None => Quantity::parse(text),
        }
        .or_else(|| {
            // Typeset thousands. A plain space is left alone: it may part two numbers.
            let sign =
                ['\u{a0}', '\u{202f}', '\''].into_iter().find(|&sign| text.contains(sign))?;
            is_grouped(text, sign).then(|| self.quantity(&text.replace(sign, "")))?
        })
    }
}

impl<'a> Usage<'a> {
    fn of(rows: &'a [Row], sign: char) -> Self {
        let mut usage = Self::default();
        let other = if sign == '.' { ',' } else { '.' };
        let is_numeric =
            |text: &str| text.bytes().all(|b| b.is_ascii_digit() || b"+-.,".contains(&b));
        for row in rows {
            for (column, text) in row.cells.iter().enumerate() {
                if !text.contains(sign) || !is_numeric(text) || text.ends_with(sign) {
                    continue;
                }
                usage.count += 1;
                let count = text.matches(sign).count();
                if !is_grouped(text, sign) {
                    usage.marks_decimals |= count == 1;
                } else if count > 1 || text.contains(other) {
                    usage.parts_thousands = true;
                } else {
                    usage.doubtful.get_or_insert((row, column));
                }
            }
        }
        usage
    }
}

/// Whether `sign` parts the digits before any decimals into threes.
pub(super) fn is_grouped(text: &str, sign: char) -> bool {
    let digits = text.trim_start_matches(['+', '-']);
    let end =
        digits.find(|other: char| other != sign && !other.is_ascii_digit()).unwrap_or(digits.len());
    let mut groups = digits[..end].split(sign);
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads && groups.all(|group| group.len() == 3) && !digits[end..].contains(sign)
}

fn ambiguous((row, column): (&Row, usize)) -> Error {
    row.error(column, format!("`{}` could hold either decimals or thousands", row.cell(column)))
        .with_kind(ErrorKind::Ambiguous)
        .with_help("say which sign marks decimals: --decimal point or --decimal comma")
}
