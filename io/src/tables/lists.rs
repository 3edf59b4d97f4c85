//! Tables with a row for each point.

use std::collections::{HashMap, HashSet};

use hullform_kernel::model::OffsetKind;
use hullform_kernel::{NoteKind, Notes};

use super::columns::Body;
use super::headings::Heading;
use super::label::{Label, Line, Measure};
use super::measured::{Group, Point, Value};
use super::placing::by_numbers;
use super::points::hull;
use super::positions::Hints;
use super::row::{Place, Row, is_blank};
use super::sheet::{SAMPLE_ROWS, Sheet};
use super::words::Word;
use super::{Found, Reader, perpendiculars};
use crate::Error;

/// The most columns in a list: a name, a point, a normal, a colour and two more.
const MOST_COLUMNS: usize = 12;
/// So many rows of bare numbers, in no order, are points and not stations.
const FEWEST_UNORDERED: usize = 50;

/// Which columns hold what.
struct Layout<'a> {
    /// The line after which the points start.
    top: usize,
    header: Option<&'a Row>,
    names: Option<usize>,
    /// The column that says which line a point is on, perhaps beside that of its station.
    lines: Option<usize>,
    axes: [usize; 3],
    /// The first column in which there should be no number.
    beyond: usize,
}

/// Rows of x, y and z, perhaps after the name of a line or station.
pub(super) fn list(reader: &mut Reader) -> Result<Option<Found>, Error> {
    let sheet = reader.sheet;
    let Some(layout) = Layout::headed(sheet).or_else(|| Layout::bare(sheet)) else {
        return Ok(None);
    };
    let labels = layout
        .axes
        .map(|column| Label::new(layout.header.map_or("", |header| header.cell(column)), sheet));
    let is_point = |row: &&Row| {
        row.line > layout.top
            && layout.axes.iter().any(|&column| sheet.quantity(row.cell(column)).is_some())
    };
    let rows: Vec<&Row> = sheet.filled().filter(is_point).collect();
    let numbered = [(0, Line::Station), (2, Line::Waterline)].map(|(axis, line)| {
        let is_numbered = labels[axis].line == Some(line) && labels[axis].measures.is_empty();
        is_numbered
            .then(|| places(&rows, layout.axes[axis], &labels[axis], line, reader))
            .transpose()
    });
    let [stations, waterlines] = numbered;
    let numbered = [stations?, None, waterlines?];
    let (mut groups, mut known, mut name): (Vec<Group>, HashMap<String, usize>, _) =
        (Vec::new(), HashMap::new(), "");
    let lines = layout.line_names(&rows);
    let lacks_breadth = |row: &Row| is_blank(row.cell(layout.axes[1]));
    let with_breadths: HashSet<&str> = rows
        .iter()
        .zip(&lines)
        .filter(|(row, _)| !lacks_breadth(row))
        .map(|pair| *pair.1)
        .collect();
    for (row, &line) in rows.into_iter().zip(&lines) {
        // A name may stand only on the first row of its line.
        name = layout
            .names
            .map(|column| row.cell(column))
            .filter(|name| !name.is_empty())
            .unwrap_or(name);
        let kind = lacks_breadth(row).then(|| Label::new(line, sheet).line);
        let is_central = kind == Some(Some(Line::Keel)) && !is_blank(row.cell(layout.axes[2]));
        match kind {
            Some(_) if is_central => reader.notes.record_once(
                NoteKind::Assumed,
                format!("took `{line}` to lie on the centreplane where it has no half-breadth"),
            ),
            // As in a grid, the line does not reach this station.
            Some(Some(Line::Keel | Line::Waterline)) => continue,
            Some(_) if numbered[2].is_some() => continue,
            Some(_) if !line.is_empty() && !with_breadths.contains(line) => {
                reader.notes.add_once(format!(
                    "left out `{line}`, which has no half-breadths; add them if it is skin"
                ));
                continue;
            }
            _ => {}
        }
        let mut value = |axis: usize| {
            let (column, unit) = (
                layout.axes[axis],
                labels[axis].unit.or(labels.iter().find_map(|label| label.unit)),
            );
            match &numbered[axis] {
                Some(places) => Ok(places.get(row.cell(column)).copied().map(Value::from)),
                None if axis == 1 && is_central => Ok(Some(0.0.into())),
                None => reader.value(Place { row, column }, unit).map(Some),
            }
        };
        let (Some(x), Some(z), Some(y)) = (value(0)?, value(2)?, value(1)?) else { continue };
        if sheet.quantity(row.cell(layout.beyond)).is_some() {
            return Err(row.too_wide(layout.beyond));
        }
        let index = if name.is_empty() && groups.len() == 1 {
            0
        } else {
            *known.entry(name.to_lowercase()).or_insert(groups.len())
        };
        if index == groups.len() {
            groups.push((name.to_owned(), Vec::new()));
        }
        groups[index].1.push(Point::new(x, y, z, OffsetKind::Free));
    }
    let is_waterline = |line: &&str| Label::new(line, sheet).line == Some(Line::Waterline);
    if layout.lines != layout.names && with_breadths.iter().any(is_waterline) {
        groups.iter_mut().for_each(|group| in_order_of_height(&mut group.1));
    }
    hull(groups, reader).map(Some)
}

/// Where no column is plainly headed as x and more than three are measures, the one that changes
/// just where the station does. A station must have several rows, as it has in no grid.
fn column_of_positions(header: &Row, labels: &[Label], sheet: &Sheet) -> Option<usize> {
    let measured = || (0..labels.len()).filter(|&column| labels[column].measure().is_some());
    let is_x = |label: &Label| {
        label.measure() == Some(Measure::Length) && (label.stem.is_empty() || label.is_group())
    };
    let stations = labels.iter().position(Label::is_numbering)?;
    if labels.iter().any(is_x) || measured().count() <= 3 {
        return None;
    }
    let rows =
        Vec::from_iter(sheet.filled().filter(|row| row.line > header.line).take(SAMPLE_ROWS));
    let stays = |column: usize| {
        Vec::from_iter(rows.windows(2).map(|pair| pair[0].cell(column) == pair[1].cell(column)))
    };
    let pattern = Some(stays(stations)).filter(|stays| stays.contains(&true))?;
    measured().find(|&column| column != stations && stays(column) == pattern)
}

/// A station's named lines may be listed after its waterlines, in any order. One that has a height
/// twice has a flat or a tunnel, and stays as it is listed.
fn in_order_of_height(points: &mut Vec<Point>) {
    let mut sorted = points.clone();
    sorted.sort_by(|a, b| a.z.metres.total_cmp(&b.z.metres));
    if sorted.windows(2).all(|pair| pair[0].z.metres < pair[1].z.metres) {
        *points = sorted;
    }
}

/// Where each of the stations or waterlines lies that a column names.
fn places<'a>(
    rows: &[&'a Row],
    column: usize,
    heading: &Label,
    line: Line,
    reader: &mut Reader,
) -> Result<HashMap<&'a str, f64>, Error> {
    let mut headings: Vec<Heading> = Vec::new();
    for &row in rows {
        if !headings.iter().any(|heading| heading.place.text() == row.cell(column)) {
            headings.push(Heading::at(Place { row, column }, reader.sheet));
        }
        if headings.len() > SAMPLE_ROWS {
            return Err(Error::over_limit(format!(
                "`{}` has more than {SAMPLE_ROWS} different values",
                heading.text
            ))
            .with_help("head the columns x, y and z"));
        }
    }
    let hints = Hints {
        are_lengths: heading.unit.is_some(),
        are_named: true,
        unit: heading.unit,
        ..Hints::default()
    };
    let placed = match line {
        Line::Station => perpendiculars::stations(reader, &headings, &hints)?,
        _ => by_numbers(reader, line, &headings, &hints)?,
    };
    Ok(headings
        .iter()
        .zip(placed.places)
        .filter_map(|(heading, place)| Some((heading.place.text(), place?)))
        .collect())
}

impl<'a> Layout<'a> {
    /// The line that each row is on, or nothing. Where the points go line by line, a name may
    /// stand only on the first row.
    fn line_names(&self, rows: &[&'a Row]) -> Vec<&'a str> {
        let name = |last: &mut &'a str, row: &&'a Row| {
            let own = self.lines.map_or("", |column| row.cell(column));
            if !own.is_empty() || self.lines != self.names {
                *last = own;
            }
            Some(*last)
        };
        rows.iter().scan("", name).collect()
    }

    fn headed(sheet: &'a Sheet) -> Option<Self> {
        let may_head =
            |row: &&Row| row.texts().count() <= MOST_COLUMNS && sheet.count_numbers(row) == 0;
        sheet.filled().take(50).filter(may_head).find_map(|header| {
            let labels: Vec<Label> =
                header.cells.iter().map(|text| Label::new(text, sheet)).collect();
            let positions = column_of_positions(header, &labels, sheet);
            let find = |measure| {
                let fits = |label: &&Label| {
                    label.measure() == Some(measure) && (label.line.is_none() || label.is_group())
                };
                let best = labels
                    .iter()
                    .zip(0..)
                    .filter(|(label, column)| fits(label) && Some(*column) != positions)
                    .min_by_key(|(label, _)| !label.stem.is_empty());
                best.map(|(_, column)| column)
            };
            let by_line = |line| {
                labels.iter().position(|label: &Label| label.line == Some(line) && label.is_group())
            };
            let axes = [
                positions.or(find(Measure::Length)).or(by_line(Line::Station))?,
                find(Measure::Breadth)?,
                find(Measure::Height).or(by_line(Line::Waterline))?,
            ];
            let repeats = |measure| {
                labels.iter().filter(|label| label.measure() == Some(measure)).count() > 2
            };
            let is_grid = labels.iter().any(|label| label.number.is_some() || label.is_named())
                || repeats(Measure::Breadth) && positions.is_none();
            let is_name = |&column: &usize| {
                (labels[column].has(Word::Name) || labels[column].is_numbering())
                    && !axes.contains(&column)
            };
            let layout = Self {
                top: header.line,
                header: Some(header),
                names: (0..labels.len()).find(is_name),
                lines: (0..labels.len()).filter(is_name).find(|&at| !labels[at].is_numbering()),
                axes,
                beyond: header.cells.len(),
            };
            // `station, half-breadths, heights` may as well stand over the many columns of a grid.
            let unheaded = |row: &Row| {
                (axes[0]..row.cells.len())
                    .filter(|&column| {
                        header.cell(column).is_empty() && sheet.is_value(row.cell(column))
                    })
                    .count()
            };
            let mut below = sheet.filled().filter(|row| row.line > header.line).take(10);
            let heads_blocks = axes.iter().any(|&column| labels[column].text.len() > 1)
                && below.any(|row| unheaded(row) > 1);
            (!is_grid && !heads_blocks).then_some(layout)
        })
    }

    /// With no headings, x repeats down a list of stations, and a name down a list of lines.
    /// Scattered points are many and in no order, and may be followed by normals or colours.
    fn bare(sheet: &'a Sheet) -> Option<Self> {
        // A scan may start with the number of its points.
        let top = sheet
            .filled()
            .next()
            .filter(|first| first.texts().count() == 1)
            .map_or(0, |first| first.line);
        let rows = sheet.filled().filter(|row| row.line > top).take(SAMPLE_ROWS).cloned().collect();
        let sample = Sheet { rows, doubt: None, ..*sheet };
        let body = Body::find(&sample, &mut Notes::new()).ok()?;
        let layout = |names, axes: [usize; 3], beyond| Self {
            top,
            header: None,
            names,
            lines: names,
            axes,
            beyond,
        };
        if let Some((before, &axes)) =
            body.columns.split_last_chunk::<3>().filter(|(before, _)| before.len() <= 1)
        {
            let names =
                axes[0].checked_sub(1).filter(|&column| !body.rows[0].cell(column).is_empty());
            let key = before.first().copied().or(names).unwrap_or(axes[0]);
            let mut keys: Vec<&str> = body.rows.iter().map(|row| row.cell(key)).collect();
            keys.sort_unstable();
            keys.dedup();
            if 2 * keys.len() <= body.rows.len() {
                return Some(layout(names, axes, axes[2] + 1));
            }
        }
        let &axes =
            body.columns.first_chunk::<3>().filter(|_| body.columns.len() <= MOST_COLUMNS)?;
        let firsts: Vec<f64> = body
            .rows
            .iter()
            .filter_map(|row| Some(sheet.quantity(row.cell(axes[0]))?.value))
            .collect();
        let rises = firsts.windows(2).filter(|pair| pair[1] > pair[0]).count();
        let is_unordered =
            firsts.len() >= FEWEST_UNORDERED && 10 * rises.min(firsts.len() - rises) > firsts.len();
        let is_scattered = is_unordered && body.header.is_none()
            || body.rows.len() + 1 >= SAMPLE_ROWS && body.columns.len() == 3;
        is_scattered.then(|| layout(None, axes, body.columns[body.columns.len() - 1] + 1))
    }
}
