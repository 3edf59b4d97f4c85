//! DELFTship's table of offsets: ten lines of counts and flags, then rows without headings.

use hullform_kernel::limits;
use hullform_kernel::model::OffsetKind;

use super::endings::{Contour, add_contours};
use super::girth::{close_bottom, in_girth_order};
use super::label::Label;
use super::measured::{Measured, Point, Section, Value};
use super::row::{Place, Row};
use super::sheet::Sheet;
use super::{Found, Reader};
use crate::Error;

/// Two counts, five flags, and the length, beam and draft.
const HEADER_ROWS: usize = 10;

struct Header {
    waterlines: usize,
    stations: usize,
    has_deck: bool,
    has_profile: bool,
    /// Aft and forward.
    has_endings: [bool; 2],
    has_flat: bool,
}

impl Header {
    fn of(rows: &[&Row]) -> Option<Self> {
        let figure = |row: &&Row| {
            let text = row.joined();
            let mut words = text.split("//").next()?.split_whitespace();
            Some(words.next()?.to_owned())
        };
        let figures: Vec<String> =
            rows.iter().take(HEADER_ROWS).map(figure).collect::<Option<_>>()?;
        let is_alone = |row: &&Row| {
            row.joined().split("//").next().is_some_and(|text| text.split_whitespace().count() == 1)
        };
        let count = |index: usize| {
            figures
                .get(index)?
                .parse()
                .ok()
                .filter(|count| (2..=limits::LIST_LENGTH).contains(count))
        };
        let flag = |index: usize| {
            ["0", "1"]
                .iter()
                .position(|flag| figures.get(index).is_some_and(|figure| figure == flag))
                .map(|flag| flag == 1)
        };
        (rows.len() > HEADER_ROWS && rows[..7].iter().all(is_alone)).then_some(())?;
        Some(Self {
            waterlines: count(0)?,
            stations: count(1)?,
            has_deck: flag(2)?,
            has_profile: flag(3)?,
            has_endings: [flag(4)?, flag(5)?],
            has_flat: flag(6)?,
        })
    }
}

pub(super) fn offsets(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let first: Vec<&Row> = reader.sheet.filled().take(HEADER_ROWS + 1).collect();
    let Some(header) = Header::of(&first) else { return Ok(None) };
    let sheet = reader.sheet;
    let mut rows = sheet.filled().skip(HEADER_ROWS).map(|row| (row, places(row, sheet))).peekable();
    let heights = values(rows.next(), header.waterlines, reader)?;
    let aft = header.has_endings[0]
        .then(|| values(rows.next(), header.waterlines, reader))
        .transpose()?;
    let width = 1
        + header.waterlines
        + 2 * usize::from(header.has_deck)
        + usize::from(header.has_profile)
        + usize::from(header.has_flat);
    let mut stations = vec![values(rows.next(), width, reader)?];
    // The rows are believed before the count, which people forget when they add or delete one.
    while let Some(row) = rows.next_if(|row| row.1.len() > header.waterlines) {
        stations.push(values(Some(row), width, reader)?);
    }
    if stations.len() != header.stations {
        reader.notes.warn(format!(
            "the file announces {} stations, but has {}; check that it is whole",
            header.stations,
            stations.len()
        ));
    }
    let forward = header.has_endings[1]
        .then(|| values(rows.next(), header.waterlines, reader))
        .transpose()?;
    let flats = if header.has_flat {
        take_flats(&mut stations)?
    } else {
        vec![Value::default(); stations.len()]
    };
    let has_deck =
        header.has_deck && stations.iter().any(|row| row[header.waterlines + 2].metres > 0.0);
    let section = |(row, flat): (&Vec<Value>, Value)| {
        let (x, (breadths, rest)) = (row[0].metres, row[1..].split_at(header.waterlines));
        let mut points: Vec<Point> = breadths
            .iter()
            .zip(&heights)
            .map(|(y, z)| Point::new(x, y.abs(), z.metres, OffsetKind::Waterline))
            .collect();
        let keel = rest
            .last()
            .copied()
            .filter(|_| header.has_profile)
            .or((flat.metres > 0.0).then(Value::default));
        points.extend(
            keel.map(|z| Point { line: Some(0), ..Point::new(x, flat, z, OffsetKind::Keel) }),
        );
        // A deck with no breadth was not found, unless the station is the stem head.
        let is_deck = header.has_deck
            && rest[0].metres != 0.0
            && (rest[1].metres != 0.0 || has_deck && !points.iter().any(Point::has_breadth));
        points.extend(is_deck.then(|| Point {
            line: Some(1),
            ..Point::new(x, rest[1].abs(), rest[0], OffsetKind::Sheer)
        }));
        in_girth_order(&mut points);
        Section { name: String::new(), x, points }
    };
    let mut measured = Measured::new(stations.iter().zip(flats).map(section).collect(), Vec::new());
    if let Some(pair) = measured.sections.windows(2).find(|pair| pair[0].x == pair[1].x) {
        return Err(Error::malformed(format!("two stations lie at x = {}", pair[0].x))
            .with_help("correct one, or delete it"));
    }
    reader.notes.read_as(format!(
        "read DELFTship's table of {} stations against {} waterlines",
        stations.len(),
        header.waterlines
    ));
    let contour = |(name, xs): (&str, Option<Vec<Value>>)| {
        let is_cut =
            |z: f64| measured.points().any(|point| point.has_breadth() && point.z.metres == z);
        let endings = xs?.into_iter().zip(&heights).filter(|(_, z)| is_cut(z.metres));
        let points = endings.map(|(x, z)| Point::new(x, 0.0, z.metres, OffsetKind::Free)).collect();
        Some(Contour { label: Label::new(name, reader.sheet), points, is_whole: false })
    };
    let contours = [("aft contour", aft), ("forward contour", forward)]
        .into_iter()
        .filter_map(contour)
        .collect();
    add_contours(&mut measured, contours, reader);
    close_bottom(&mut measured, false, reader);
    Ok(Some(Found::Offsets(measured)))
}

/// A row's cells, without any label before them or comment after.
fn places<'a>(row: &'a Row, sheet: &Sheet) -> Vec<Place<'a>> {
    let is_label = |place: &Place| {
        place.text().starts_with(char::is_alphabetic) && !sheet.is_value(place.text())
    };
    row.places()
        .into_iter()
        .skip_while(is_label)
        .take_while(|place| !place.text().starts_with("//"))
        .collect()
}

fn values(
    row: Option<(&Row, Vec<Place>)>,
    count: usize,
    reader: &mut Reader,
) -> Result<Vec<Value>, Error> {
    let (row, places) = row.ok_or_else(|| {
        Error::malformed("the file ends before its table does").with_help("export it again")
    })?;
    if places.len() != count {
        let error = row.error(0, format!("by the counts and flags at the top, this row should have {count} numbers, but it has {}", places.len()));
        return Err(error.with_help("correct them, or export the file again"));
    }
    places.into_iter().map(|place| reader.value(place, None)).collect()
}

/// Takes out the flat of bottom: the column, last or first, that is nowhere wider than the lowest waterline.
fn take_flats(stations: &mut [Vec<Value>]) -> Result<Vec<Value>, Error> {
    let fits = |&(flat, lowest): &(usize, usize)| {
        stations.iter().all(|row| row[flat].metres <= row[lowest].metres)
    };
    let (column, _) =
        [(stations[0].len() - 1, 1), (1, 2)].into_iter().find(fits).ok_or_else(|| {
            Error::ambiguous("the numbers do not show which column is the flat of bottom")
                .with_help("export the table without it")
        })?;
    Ok(stations.iter_mut().map(|row| row.remove(column)).collect())
}
