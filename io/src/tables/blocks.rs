//! Text that other hull programs write, in which points come in blocks.

use glam::{DVec3, dvec3};
use hullform_kernel::Unit;

use super::Reader;
use super::points::{Group, hull};
use super::sheet::Row;
use crate::length::Quantity;
use crate::{Document, Error};

/// FREE!ship and DELFTship: `0` for metres or `1` for feet, then curves parted by empty lines.
pub(super) fn freeship(reader: &mut Reader) -> Result<Option<Document>, Error> {
    let sheet = reader.sheet;
    let mut filled = sheet.filled();
    let Some((first, second)) = filled.next().zip(filled.next()) else { return Ok(None) };
    let unit = match first.texts().collect::<Vec<_>>()[..] {
        ["0"] if second.texts().count() == 3 => Unit::Metre,
        ["1"] if second.texts().count() == 3 => Unit::Foot,
        _ => return Ok(None),
    };
    let rows: Vec<&Row> = sheet
        .rows
        .iter()
        .filter(|row| row.line > first.line)
        .take_while(|row| !row.texts().any(|text| text.eq_ignore_ascii_case("eof")))
        .collect();
    let mut groups: Vec<Group> = Vec::new();
    for curve in rows.split(|row| row.cells.is_empty()).filter(|curve| !curve.is_empty()) {
        let point = |row: &&Row| numbers(row, reader, Some(unit)).map(DVec3::from_array);
        let points = curve.iter().map(point).collect::<Result<_, _>>()?;
        groups.push((format!("line {}", groups.len() + 1), points));
    }
    reader.notes.read_as(format!("read {} curves of FREE!ship text", groups.len()));
    hull(groups, reader).map(Some)
}

/// Sections that each start with `x, count, name`, followed by that many rows of `y, z`.
pub(super) fn counted_sections(reader: &mut Reader) -> Result<Option<Document>, Error> {
    let sheet = reader.sheet;
    let rows: Vec<&Row> = sheet.filled().collect();
    let count_in = |row: &Row| {
        row.cell(1).parse::<usize>().ok().filter(|_| {
            row.cells.len() == 3
                && sheet.quantity(row.cell(2)).is_none()
                && sheet.quantity(row.cell(0)).is_some()
        })
    };
    if rows.len() < 3 || count_in(rows[0]).is_none() || rows[1].cells.len() != 2 {
        return Ok(None);
    }
    let mut groups: Vec<Group> = Vec::new();
    for section in rows.chunk_by(|_, next| count_in(next).is_none()) {
        let (head, body) = (section[0], &section[1..]);
        if count_in(head) != Some(body.len()) {
            return Err(head
                .error(
                    1,
                    format!(
                        "the section should have {} points, but has {}",
                        head.cell(1),
                        body.len()
                    ),
                )
                .with_help("correct the count, or export the file again"));
        }
        let x = reader.units.position(sheet.required(head, 0)?, None);
        let point = |row: &&Row| numbers(row, reader, None).map(|[y, z]| dvec3(x, y, z));
        groups.push((head.cell(2).to_owned(), body.iter().map(point).collect::<Result<_, _>>()?));
    }
    hull(groups, reader).map(Some)
}

/// PDSTRIP: the number of sections, `T` or `F`, and a draft. Each section is its x, its numbers of
/// points and of gaps, the gaps, every y and then every z.
pub(super) fn pdstrip(reader: &mut Reader) -> Result<Option<Document>, Error> {
    let sheet = reader.sheet;
    let mut rows = sheet.filled();
    let Some(first) = rows.next() else { return Ok(None) };
    let sections = match first.texts().collect::<Vec<_>>()[..] {
        [count, "T" | "F" | "t" | "f" | ".true." | ".false.", _] => count.parse::<usize>().ok(),
        _ => None,
    };
    let Some(sections) = sections else { return Ok(None) };
    let mut cells = rows.flat_map(|row| {
        (0..row.cells.len())
            .filter(|&column| !row.cell(column).is_empty())
            .map(move |column| (row, column))
    });
    let mut next = |count: usize| -> Result<Vec<Quantity>, Error> {
        let ends = || {
            Error::malformed(format!("the file ends before its {sections} sections do"))
                .with_help("export it again")
        };
        (0..count)
            .map(|_| {
                cells.next().ok_or_else(ends).and_then(|(row, column)| sheet.required(row, column))
            })
            .collect()
    };
    let mut groups: Vec<Group> = Vec::new();
    for index in 0..sections {
        let head = next(3)?;
        next(head[2].value as usize)?;
        let (ys, zs) = (next(head[1].value as usize)?, next(head[1].value as usize)?);
        let points = ys.into_iter().zip(zs).map(|(y, z)| {
            DVec3::from_array([head[0], y, z].map(|value| reader.units.offset(value, None)))
        });
        groups.push(((index + 1).to_string(), points.collect()));
    }
    hull(groups, reader).map(Some)
}

/// The numbers of a row that must have just so many, in metres.
fn numbers<const COUNT: usize>(
    row: &Row,
    reader: &mut Reader,
    unit: Option<Unit>,
) -> Result<[f64; COUNT], Error> {
    let first = row.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
    if row.cells.len() > first + COUNT {
        return Err(row.error(first + COUNT, format!("this row should have only {COUNT} numbers")));
    }
    let mut values = [0.0; COUNT];
    for (index, value) in values.iter_mut().enumerate() {
        *value = reader.units.offset(reader.sheet.required(row, first + index)?, unit);
    }
    Ok(values)
}
