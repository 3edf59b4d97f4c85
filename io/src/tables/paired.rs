//! Tables with pairs of numbers under each station.

use hullform_kernel::model::OffsetKind;

use super::decimal::Marks;
use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::measured::Point;
use super::points::hull;
use super::positions::Hints;
use super::row::{Place, Row, is_blank};
use super::sheet::SAMPLE_ROWS;
use super::{Found, Reader, perpendiculars};
use crate::Error;

/// A column for each station, in which each cell is a pair `y,z`.
pub(super) fn pairs(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let sheet = reader.sheet;
    let pair = |text: &str| Marks::lenient().pair(text, &[';', ',']);
    let rows: Vec<&Row> = sheet.filled().take(SAMPLE_ROWS + 1).collect();
    let texts = || rows.iter().take(100).flat_map(|row| row.texts());
    let are_pairs =
        2 * texts().filter(|text| pair(text).is_some() && sheet.quantity(text).is_none()).count()
            > texts().count();
    let first = rows.iter().position(|row| {
        row.texts().count() > 1 && row.texts().all(|text| pair(text).is_some() || is_blank(text))
    });
    let Some(first) = first.filter(|&first| first > 0 && are_pairs) else { return Ok(None) };
    let header = rows[first - 1];
    let headings: Vec<Heading> =
        header.places().into_iter().map(|place| Heading::at(place, sheet)).collect();
    station_hull(&headings, reader, |index, x, reader| {
        let column = headings[index].place.column;
        let point = |row: &Row| {
            let bad = || {
                row.error(column, format!("`{}` is not a pair of numbers", row.cell(column)))
                    .with_help("write the half-breadth and the height, as in 1.25,0.5")
            };
            let [y, z] = pair(row.cell(column))
                .ok_or_else(bad)?
                .map(|part| reader.part(Place { row, column }, part, None));
            Ok(Point::new(x, y, z, OffsetKind::Free))
        };
        let filled = sheet
            .filled()
            .skip(first)
            .filter(|row| row.texts().count() > 1 && !is_blank(row.cell(column)));
        filled.map(point).collect::<Result<_, Error>>()
    })
}

/// Two columns for each station, headed `y` and `z` under its label.
pub(super) fn paired_columns(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let sheet = reader.sheet;
    let rows: Vec<&Row> = sheet.filled().take(SAMPLE_ROWS).collect();
    let columns = |row: &Row| {
        let measures = row.places().into_iter().map(|place| {
            Some(Label::new(place.text(), sheet))
                .filter(Label::is_block)?
                .measure()
                .zip(Some(place.column))
        });
        let pair = |pair: &[(Measure, usize)]| match *pair {
            [(Measure::Breadth, y), (Measure::Height, z)]
            | [(Measure::Height, z), (Measure::Breadth, y)] => Some([y, z]),
            _ => None,
        };
        measures.collect::<Option<Vec<_>>>()?.chunks(2).map(pair).collect::<Option<Vec<_>>>()
    };
    let Some((top, columns)) =
        (1..rows.len().min(50)).find_map(|index| Some((index, columns(rows[index])?)))
    else {
        return Ok(None);
    };
    let headings: Vec<Heading> =
        rows[top - 1].places().into_iter().map(|place| Heading::at(place, sheet)).collect();
    let is_station =
        |heading: &Heading| matches!(heading.label.line, None | Some(Line::Station | Line::End));
    if columns.len() < 2 || headings.len() != columns.len() || !headings.iter().all(is_station) {
        return Ok(None);
    }
    station_hull(&headings, reader, |index, x, reader| {
        let [y, z] =
            columns[index].map(|column| (column, Label::new(rows[top].cell(column), sheet).unit));
        let point = |row: &Row| {
            let mut value = |(column, unit)| reader.value(Place { row, column }, unit);
            Ok(Point::new(x, value(y)?, value(z)?, OffsetKind::Free))
        };
        let filled = sheet
            .filled()
            .skip(top + 1)
            .filter(|row| sheet.count_numbers(row) > 1 && !is_blank(row.cell(y.0)));
        filled.map(point).collect::<Result<_, Error>>()
    })
}

/// The hull of stations that each head their own points, which `points` reads by a station's index and x.
pub(super) fn station_hull(
    headings: &[Heading],
    reader: &mut Reader,
    points: impl Fn(usize, f64, &mut Reader) -> Result<Vec<Point>, Error>,
) -> Result<Option<Found>, Error> {
    let hints = Hints { may_count: true, ..Hints::default() };
    let mut groups = Vec::new();
    for (index, x) in
        perpendiculars::stations(reader, headings, &hints)?.places.into_iter().enumerate()
    {
        let Some(x) = x else { continue };
        groups.push((headings[index].label.text.clone(), points(index, x, reader)?));
    }
    hull(groups, reader).map(Some)
}
