//! Text that other hull programs write, in which points come in blocks.

use hullform_kernel::Unit;
use hullform_kernel::model::OffsetKind;

use super::measured::{Group, Point, Value};
use super::points::hull;
use super::row::{Place, Row};
use super::{Found, Reader};
use crate::Error;

/// FREE!ship and DELFTship: `0` for metres or `1` for feet, then curves parted by empty lines.
pub(super) fn freeship(reader: &mut Reader) -> Result<Option<Found>, Error> {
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
        let point = |row: &&Row| {
            numbers(row, reader, Some(unit)).map(|[x, y, z]| Point::new(x, y, z, OffsetKind::Free))
        };
        let points = curve.iter().map(point).collect::<Result<_, _>>()?;
        groups.push((format!("line {}", groups.len() + 1), points));
    }
    reader.notes.read_as(format!("read {} curves of FREE!ship text", groups.len()));
    hull(groups, reader).map(Some)
}

/// Counted frames, as PIAS writes them: the number of frames; then for each its x, its number of
/// points, and rows of `y z flag`. A flag of 1 marks a knuckle.
pub(super) fn counted_frames(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let sheet = reader.sheet;
    let mut rows = sheet.filled().skip_while(|row| sheet.count_numbers(row) == 0);
    let count_at = |place: &Place| place.text().parse::<usize>().ok();
    let start: Vec<Vec<Place>> = rows.clone().take(4).map(Row::places).collect();
    let frames = match start.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
        [[frames], [_], [count], [_, _] | [_, _, _]]
        | [[frames], [_, count], [_, _] | [_, _, _], _] => count_at(count).and(count_at(frames)),
        _ => None,
    };
    let Some(frames) = frames.filter(|&frames| frames > 1) else { return Ok(None) };
    rows.next();
    let ends = || ends_early(frames, "frames");
    let mut groups: Vec<Group> = Vec::new();
    for _ in 0..frames {
        let mut head = rows.next().ok_or_else(ends)?.places();
        if head.len() == 1 {
            head.extend(rows.next().ok_or_else(ends)?.places());
        }
        if head.len() < 2 {
            return Err(ends());
        }
        let count = count_at(&head[1]).filter(|_| head.len() == 2).ok_or_else(|| {
            head[1]
                .error("a frame's position and its number of points should stand here")
                .with_help("correct the count before it, or export the file again")
        })?;
        let x = reader.value(head[0], None)?;
        let point = |_| {
            let row = rows.next().ok_or_else(ends)?;
            let ([y, z] | [y, z, _]) = row.places()[..] else {
                return Err(row
                    .error(0, format!("the frame should have {count} points, but ends here"))
                    .with_help("correct the count, or export the file again"));
            };
            let is_knuckle = row.places().get(2).is_some_and(|flag| flag.text() == "1");
            let (z, y) = (reader.value(z, None)?, reader.value(y, None)?);
            Ok(Point::new(x, y, z, if is_knuckle { OffsetKind::Knuckle } else { OffsetKind::Free }))
        };
        let mut points: Vec<Point> = (0..count).map(point).collect::<Result<_, Error>>()?;
        // The ends of a frame are often flagged too.
        for end in [0, count.saturating_sub(1)] {
            points.get_mut(end).into_iter().for_each(|point| point.kind = OffsetKind::Free);
        }
        groups.push(((groups.len() + 1).to_string(), points));
    }
    if let Some(row) = rows.find(|row| sheet.count_numbers(row) > 0) {
        reader.notes.warn(format!("left out line {} and what follows it, which come after the {frames} frames that the file announces; correct that count if they belong to the hull", row.line));
    }
    hull(groups, reader).map(Some)
}

/// Sections that each start with `x, count, name`, followed by that many rows of `y, z`.
pub(super) fn counted_sections(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let sheet = reader.sheet;
    let count_in = |row: &Row| {
        row.cell(1).parse::<usize>().ok().filter(|_| {
            row.cells.len() == 3
                && sheet.quantity(row.cell(2)).is_none()
                && sheet.quantity(row.cell(0)).is_some()
        })
    };
    let start: Vec<&Row> = sheet.filled().take(3).collect();
    if start.len() < 3 || count_in(start[0]).is_none() || start[1].cells.len() != 2 {
        return Ok(None);
    }
    let rows: Vec<&Row> = sheet.filled().collect();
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
        let x = reader.value(Place { row: head, column: 0 }, None)?;
        let point = |row: &&Row| {
            numbers(row, reader, None).map(|[y, z]| Point::new(x, y, z, OffsetKind::Free))
        };
        groups.push((head.cell(2).to_owned(), body.iter().map(point).collect::<Result<_, _>>()?));
    }
    hull(groups, reader).map(Some)
}

/// PDSTRIP: the number of sections, `T` or `F`, and a draft. Each section is its x, its numbers of
/// points and of gaps, the gaps, every y and then every z.
pub(super) fn pdstrip(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let sheet = reader.sheet;
    let mut rows = sheet.filled();
    let Some(first) = rows.next() else { return Ok(None) };
    let sections = match first.texts().collect::<Vec<_>>()[..] {
        [count, "T" | "F" | "t" | "f" | ".true." | ".false.", _] => count.parse::<usize>().ok(),
        _ => None,
    };
    let Some(sections) = sections else { return Ok(None) };
    let mut cells = rows.flat_map(Row::places);
    let mut next = |count: usize| -> Result<Vec<Place>, Error> {
        let ends = || ends_early(sections, "sections");
        (0..count).map(|_| cells.next().ok_or_else(ends)).collect()
    };
    let mut groups: Vec<Group> = Vec::new();
    for index in 0..sections {
        let head = next(3)?;
        let count = |place: Place| {
            sheet.required(place.row, place.column).map(|count| count.value as usize)
        };
        next(count(head[2])?)?;
        let (ys, zs) = (next(count(head[1])?)?, next(count(head[1])?)?);
        let x = reader.value(head[0], None)?;
        let point = |(y, z)| {
            Ok(Point::new(x, reader.value(y, None)?, reader.value(z, None)?, OffsetKind::Free))
        };
        groups.push((
            (index + 1).to_string(),
            ys.into_iter().zip(zs).map(point).collect::<Result<_, Error>>()?,
        ));
    }
    hull(groups, reader).map(Some)
}

/// The numbers of a row that must have just so many, in metres.
fn numbers<const COUNT: usize>(
    row: &Row,
    reader: &mut Reader,
    unit: Option<Unit>,
) -> Result<[Value; COUNT], Error> {
    let first = row.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
    if row.cells.len() > first + COUNT {
        return Err(row.error(first + COUNT, format!("this row should have only {COUNT} numbers")));
    }
    let mut values = [Value::default(); COUNT];
    for (index, value) in values.iter_mut().enumerate() {
        *value = reader.value(Place { row, column: first + index }, unit)?;
    }
    Ok(values)
}

/// The error for a file that announces more frames or sections than it has.
fn ends_early(count: usize, things: &str) -> Error {
    Error::malformed(format!("the file ends before its {count} {things} do"))
        .with_help("export it again")
}
