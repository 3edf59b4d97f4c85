//! Lists of points, which are stations or else chine lines.

use std::collections::HashMap;

use glam::{DVec3, dvec3};
use hullform_kernel::model::{ChineLine, Offset, OffsetKind, Offsets, Station};
use hullform_kernel::{Bounds, limits};

use super::columns::Body;
use super::girth::{in_listed_order, set_upright};
use super::grid::close_bottom;
use super::label::{Label, Line, Measure};
use super::lattice::{Heading, Place};
use super::positions::{Hints, positions};
use super::sheet::{Row, is_blank};
use super::text::pair;
use super::{Reader, named_lines};
use crate::length::Quantity;
use crate::{Document, Error};

/// Points that belong together, and their name if they have one.
pub(super) type Group = (String, Vec<DVec3>);

/// Points closer than this share of the length along x are on one station.
const SAME_STATION: f64 = 1e-4;

/// Rows of x, y and z, perhaps after the name of a line or station.
pub(super) fn list(reader: &mut Reader) -> Result<Option<Document>, Error> {
    let Some(layout) = Layout::headed(reader).or_else(|| Layout::bare(reader)) else {
        return Ok(None);
    };
    let sheet = reader.sheet;
    let mut groups: Vec<Group> = Vec::new();
    let mut known: HashMap<String, usize> = HashMap::new();
    let rows: Vec<&Row> = sheet
        .filled()
        .filter(|row| row.line > layout.header.map_or(0, |header| header.line))
        .collect();
    let has_numbers =
        |row: &&Row| layout.axes.iter().any(|&column| sheet.quantity(row.cell(column)).is_some());
    let mut name = "";
    for row in rows.into_iter().filter(has_numbers) {
        let mut point = DVec3::ZERO;
        for axis in [0, 2, 1] {
            let column = layout.axes[axis];
            let unit = layout.units[axis].or(layout.units.into_iter().flatten().next());
            point[axis] = reader.units.offset(sheet.required(row, column)?, unit);
        }
        let beyond = layout.header.map_or(layout.axes[2] + 1, |header| header.cells.len());
        if sheet.quantity(row.cell(beyond)).is_some() {
            return Err(row.error(beyond, "this row has more numbers than the table has columns").with_help("if commas mark decimals, part the cells with semicolons; or else give the column a heading"));
        }
        // A name may stand only on the first row of its line.
        name = layout
            .names
            .map(|column| row.cell(column))
            .filter(|name| !name.is_empty())
            .unwrap_or(name);
        let index = *known.entry(name.to_lowercase()).or_insert(groups.len());
        if index == groups.len() {
            groups.push((name.to_owned(), Vec::new()));
        }
        groups[index].1.push(point);
    }
    hull(groups, reader).map(Some)
}

/// Which columns hold what.
struct Layout<'a> {
    header: Option<&'a Row>,
    names: Option<usize>,
    axes: [usize; 3],
    units: [Option<hullform_kernel::Unit>; 3],
}

impl<'a> Layout<'a> {
    fn headed(reader: &Reader<'a>) -> Option<Self> {
        let sheet = reader.sheet;
        sheet
            .filled()
            .take(50)
            .filter(|row| row.texts().count() <= 8 && sheet.count_numbers(row) == 0)
            .find_map(|header| {
                let labels: Vec<Label> =
                    header.cells.iter().map(|text| Label::new(text, sheet)).collect();
                let find = |measure| {
                    labels.iter().position(|label| {
                        label.measure == Some(measure)
                            && matches!(label.line, None | Some(Line::Station))
                    })
                };
                let is_grid = labels.iter().any(|label| {
                    label.number.is_some() || !matches!(label.line, None | Some(Line::Station))
                });
                let axes =
                    [find(Measure::Length)?, find(Measure::Breadth)?, find(Measure::Height)?];
                let is_name = |label: &Label| {
                    label.has_any("line linea name nombre curve curva")
                        || label.line == Some(Line::Station)
                };
                let names = (0..labels.len())
                    .find(|column| !axes.contains(column) && is_name(&labels[*column]));
                (!is_grid).then(|| Self {
                    header: Some(header),
                    names,
                    axes,
                    units: axes.map(|column| labels[column].unit),
                })
            })
    }

    /// With no headings, x repeats down a list of stations, and a name down a list of lines.
    fn bare(reader: &Reader<'a>) -> Option<Self> {
        let body = Body::find(reader.sheet, &mut hullform_kernel::Notes::new()).ok()?;
        let (before, &axes) =
            body.columns.split_last_chunk::<3>().filter(|(before, _)| before.len() <= 1)?;
        let names = axes[0].checked_sub(1).filter(|&column| !body.rows[0].cell(column).is_empty());
        let key = before.first().copied().or(names).unwrap_or(axes[0]);
        let mut keys: Vec<&str> = body.rows.iter().map(|row| row.cell(key)).collect();
        keys.sort_unstable();
        keys.dedup();
        let layout = Self { header: None, names, axes, units: [None; 3] };
        (2 * keys.len() <= body.rows.len()).then_some(layout)
    }
}

/// A column for each station, in which each cell is a pair `y,z`.
pub(super) fn pairs(reader: &mut Reader) -> Result<Option<Document>, Error> {
    let sheet = reader.sheet;
    let is_pair = |text: &&str| pair(text).is_some() && sheet.quantity(text).is_none();
    let rows: Vec<&Row> = sheet.filled().collect();
    let count = |test: &dyn Fn(&&str) -> bool| {
        rows.iter().take(100).flat_map(|row| row.texts()).filter(test).count()
    };
    let first = rows.iter().position(|row| {
        row.texts().count() > 1 && row.texts().all(|text| pair(text).is_some() || is_blank(text))
    });
    let Some(first) = first.filter(|&first| first > 0 && 2 * count(&is_pair) > count(&|_| true))
    else {
        return Ok(None);
    };
    let header = rows[first - 1];
    let heading = |column: usize| Heading {
        label: Label::new(header.cell(column), sheet),
        block: None,
        place: Place { row: header, column },
    };
    let headings: Vec<Heading> = (0..header.cells.len())
        .filter(|&column| !header.cell(column).is_empty())
        .map(heading)
        .collect();
    let hints = Hints { may_count: true, ..Hints::default() };
    let (xs, _) = positions(reader, Line::Station, &headings.iter().collect::<Vec<_>>(), hints)?;
    let mut groups = Vec::new();
    for (heading, x) in headings.iter().zip(xs) {
        let column = heading.place.column;
        let point = |row: &&Row| {
            let bad = || {
                row.error(column, format!("`{}` is not a pair of numbers", row.cell(column)))
                    .with_help("write the half-breadth and the height, as in 1.25,0.5")
            };
            let [y, z] = pair(row.cell(column))
                .ok_or_else(bad)?
                .map(|value| reader.units.offset(Quantity::bare(value), None));
            Ok(dvec3(x, y, z))
        };
        let filled = rows[first..]
            .iter()
            .filter(|row| row.texts().count() > 1 && !is_blank(row.cell(column)));
        groups.push((heading.label.text.clone(), filled.map(point).collect::<Result<_, Error>>()?));
    }
    hull(groups, reader).map(Some)
}

/// Named groups that run fore and aft are chine lines; anything else must lie on stations.
pub(super) fn hull(mut groups: Vec<Group>, reader: &mut Reader) -> Result<Document, Error> {
    groups.retain(|group| !group.1.is_empty());
    let count: usize = groups.iter().map(|group| group.1.len()).sum();
    if count > limits::ENTITIES {
        return Err(Error::over_limit(format!(
            "{count} points are more than the limit of {}",
            limits::ENTITIES
        )));
    }
    let all = groups.iter().flat_map(|group| &group.1).copied();
    let bounds = Bounds::of(all).ok_or_else(|| Error::malformed("the table holds no points"))?;
    let runs_lengthwise = |group: &Group| {
        Bounds::of(group.1.iter().copied())
            .is_some_and(|own| own.extent().x > 0.1 * bounds.extent().x)
    };
    let is_level = |group: &Group| {
        matches!(Label::new(&group.0, reader.sheet).line, Some(Line::Waterline | Line::Buttock))
    };
    let is_lines = groups.iter().all(|group| runs_lengthwise(group) || group.1.len() == 1);
    if let Some((name, _)) = groups.iter().find(|group| group.1.len() == 1)
        && is_lines
        && groups.iter().filter(|group| runs_lengthwise(group)).count() >= 2
        && !groups.iter().any(is_level)
    {
        return Err(Error::malformed(format!("the line `{name}` has only one point"))
            .with_help("check the spelling of its name"));
    }
    if (2..=100).contains(&groups.len())
        && groups.iter().all(runs_lengthwise)
        && !groups.iter().any(is_level)
    {
        let labels: Vec<Label> =
            groups.iter().map(|group| Label::new(&group.0, reader.sheet)).collect();
        named_lines::check_chosen(labels.iter(), reader)?;
        let skin = groups
            .into_iter()
            .zip(&labels)
            .filter(|(_, label)| named_lines::is_skin(label, reader));
        let lines = skin.map(|((name, points), _)| ChineLine::new(name, points)).collect();
        return named_lines::chines(lines, reader);
    }
    let mut stations = stations(&groups, bounds, reader);
    if 2 * stations.len() > count {
        return Err(Error::malformed(format!("the {count} points have {} different values of x, so they do not lie on stations", stations.len()))
            .with_help("list them station by station, with x along the hull; or, for chine lines, put each line's name in a first column headed `line`"));
    }
    reader.notes.read_as(format!("read {count} points on {} stations", stations.len()));
    set_upright(&mut stations, reader)?;
    stations.iter_mut().for_each(|station| in_listed_order(&mut station.offsets));
    mark_waterlines(&mut stations);
    close_bottom(&mut stations, false, reader);
    Ok(Document::Offsets(Offsets::new(stations)))
}

fn stations(groups: &[Group], bounds: Bounds, reader: &mut Reader) -> Vec<Station> {
    let has_both_sides = bounds.max.y.min(-bounds.min.y) > 0.25 * bounds.extent().y;
    if has_both_sides {
        reader.notes.skipped("the points are of both sides; took those with y >= 0");
    }
    let named =
        groups.iter().flat_map(|(name, points)| points.iter().map(move |point| (name, *point)));
    let mut points: Vec<(usize, (&String, DVec3))> =
        named.filter(|(_, point)| !has_both_sides || point.y >= 0.0).enumerate().collect();
    points.sort_by(|a, b| a.1.1.x.total_cmp(&b.1.1.x));
    let mut stations = Vec::new();
    let mut rest = &mut points[..];
    while let Some(&(_, (name, first))) = rest.first() {
        // Stations that the file itself tells apart stay apart, however close.
        let is_same = |&(_, (other, point)): &(usize, (&String, DVec3))| {
            point.x == first.x
                || other == name && point.x - first.x <= SAME_STATION * bounds.extent().x
        };
        let count = rest.iter().take_while(|point| is_same(point)).count();
        let (run, after) = rest.split_at_mut(count);
        let x = run[count / 2].1.1.x;
        run.sort_by_key(|point| point.0);
        let offsets =
            run.iter().map(|(_, (_, point))| Offset::new(point.y.abs(), point.z, OffsetKind::Free));
        let mut station = Station::new(x, offsets.collect());
        if run.iter().all(|point| point.1.0 == name) {
            station.name.clone_from(name);
        }
        stations.push(station);
        rest = after;
    }
    stations
}

/// A list in which all stations share their heights is a grid written out.
fn mark_waterlines(stations: &mut [Station]) {
    let mut heights: Vec<f64> =
        stations.iter().flat_map(|station| &station.offsets).map(|offset| offset.z).collect();
    heights.sort_by(f64::total_cmp);
    let levels: Vec<usize> = heights.chunk_by(|a, b| a == b).map(<[f64]>::len).collect();
    let rises = |station: &Station| station.offsets.windows(2).all(|pair| pair[1].z > pair[0].z);
    if levels.iter().all(|&count| 2 * count > stations.len()) && stations.iter().all(rises) {
        stations
            .iter_mut()
            .flat_map(|station| &mut station.offsets)
            .for_each(|offset| offset.kind = OffsetKind::Waterline);
    }
}
