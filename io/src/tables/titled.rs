//! Stations that each have a title, such as `Station 3` or `# x = 2.5`, over rows of two numbers.

use hullform_kernel::model::OffsetKind;

use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::measured::Point;
use super::paired::station_hull;
use super::row::Place;
use super::sheet::{SAMPLE_ROWS, Sheet};
use super::tokens::tokens;
use super::words::Word;
use super::{Found, Reader};
use crate::Error;

/// A title, and the pairs of cells under it.
type Block<'a> = (Heading<'a>, Vec<[Place<'a>; 2]>);

pub(super) fn sections(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let Some((blocks, columns)) = blocks(reader.sheet) else { return Ok(None) };
    let (mut headings, blocks): (Vec<Heading>, Vec<_>) = blocks.into_iter().unzip();
    // Heights may be the same at every station, as half-breadths never are.
    let are_level = blocks.windows(2).all(|pair| {
        let [one, next] = [0, 1].map(|index| pair[index].iter().map(|row| row[0].text()));
        one.eq(next)
    });
    let starts_with_z =
        columns.as_ref().map_or(are_level, |both| both.measures[0] == Measure::Height);
    if columns.is_none() {
        let order = if starts_with_z { "z,y" } else { "y,z" };
        reader
            .notes
            .assumed(format!("took each row as {order}; headings `y` and `z` say otherwise"));
    }
    if headings.iter().any(|heading| heading.label.number.is_some() && !heading.label.is_length) {
        number_stations(&mut headings, reader)?;
    }
    let unit = columns.and_then(|both| both.unit);
    station_hull(&headings, reader, |index, x, reader| {
        let point = |&[first, second]: &[Place; 2]| {
            let [y, z] = if starts_with_z { [second, first] } else { [first, second] };
            Ok(Point::new(x, reader.value(y, unit)?, reader.value(z, unit)?, OffsetKind::Free))
        };
        blocks[index].iter().map(point).collect::<Result<_, Error>>()
    })
}

/// The blocks, and the headings of their two columns, if the sheet has this layout.
fn blocks(sheet: &Sheet) -> Option<(Vec<Block<'_>>, Option<Label>)> {
    let is_station = |title: &Label| title.line == Some(Line::Station) && title.number.is_some();
    let (mut blocks, mut columns): (Vec<Block>, _) = (Vec::new(), None);
    for row in sheet.rows.iter().filter(|row| !row.cells.is_empty()) {
        let (cells, numbers) = (row.places(), sheet.count_numbers(row));
        if let &[first, second, ..] = &cells[..]
            && numbers == 2
            && [first, second].iter().all(|cell| sheet.is_value(cell.text()))
        {
            blocks.last_mut()?.1.push([first, second]);
            continue;
        }
        let title = Label::new(row.joined().trim_start_matches(['#', '/', ' ']), sheet);
        let is_end = title.line == Some(Line::End) || title.has(Word::Perpendicular);
        let is_open = blocks.last().is_some_and(|block| !block.1.is_empty());
        let measures = [Measure::Breadth, Measure::Height].map(|it| title.measures.contains(&it));
        if 2 * numbers > cells.len() && !row.is_comment()
            || numbers > 0 && !blocks.is_empty() && !is_station(&title) && !row.is_comment()
        {
            return None;
        } else if measures == [true; 2] && title.number.is_none() && cells.len() > 1 {
            columns = Some(title);
        } else if is_station(&title) || is_open || is_end && blocks.is_empty() {
            // Points under any other words are not those of the station before.
            blocks.push((Heading::new(title, Label::default(), *cells.first()?), Vec::new()));
        }
    }
    blocks.retain(|block| !block.1.is_empty());
    let stations = blocks.iter().filter(|block| is_station(&block.0.label)).count();
    (stations > 1 && blocks.len() <= SAMPLE_ROWS).then_some((blocks, columns))
}

/// Where only some titles give a position, all go by the number that comes before it.
fn number_stations(headings: &mut [Heading], reader: &mut Reader) -> Result<(), Error> {
    for heading in headings.iter_mut().filter(|heading| heading.label.is_length) {
        let tokens = tokens(&heading.label.text, reader.sheet);
        let numbers: Vec<_> = tokens.iter().filter_map(|token| token.number).collect();
        let [number, _, ..] = numbers[..] else {
            let error =
                heading.place.error("this station has only a position, and others only a number");
            return Err(
                error.with_help("give every station its position, as in `Station 3, x = 2.5`")
            );
        };
        (heading.label.number, heading.label.is_length) = (Some(number), false);
        reader
            .notes
            .add_once("only some stations have a position, so all were placed by their numbers");
    }
    Ok(())
}
