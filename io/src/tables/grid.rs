//! Tables with stations along one edge, and waterlines, buttocks or named lines along the other.

use hullform_kernel::Unit;
use hullform_kernel::model::{Offset, OffsetKind, Offsets, Station};

use super::Reader;
use super::girth::{in_girth_order, set_upright};
use super::label::{Label, Line, Measure};
use super::lattice::{Heading, Lattice, Place};
use super::named_lines::{self, NamedLine};
use super::positions::{Hints, check_distinct, positions};
use super::sheet::is_blank;
use crate::{Document, Error, ErrorKind};

/// A lattice whose stations are known.
struct Grid<'a> {
    corner: Label,
    stations: Vec<Heading<'a>>,
    lines: Vec<Heading<'a>>,
    stations_in_rows: bool,
    /// The row or column that gives each station's x.
    lengths: Option<Heading<'a>>,
    /// The row or column that gives each waterline's z.
    heights: Option<Heading<'a>>,
}

/// A waterline or buttock: where it lies, and what was measured at each station.
type Level = (f64, Vec<Option<f64>>);

pub(super) fn read(reader: &mut Reader) -> Result<Document, Error> {
    let grid = Grid::new(Lattice::find(reader.sheet, reader.notes)?, reader)?;
    let named = grid.named_lines(reader)?;
    let (mut xs, stations_are_numbered) = grid.station_positions(reader)?;
    let (waterlines, are_numbered) = grid.levels(Line::Waterline, stations_are_numbered, reader)?;
    let (buttocks, _) = grid.levels(Line::Buttock, stations_are_numbered, reader)?;
    let breadths =
        waterlines.iter().map(|level| &level.1).chain(named.iter().map(|line| &line.breadths));
    let half_beam = breadths.flatten().flatten().copied().fold(0.0, f64::max);
    if !stations_are_numbered {
        grid.settle_feet_or_inches(&mut xs, half_beam, reader);
    }
    let way = if grid.stations_in_rows { "rows" } else { "columns" };
    if waterlines.is_empty() && buttocks.is_empty() {
        reader
            .notes
            .read_as(format!("read a table of named lines at {} stations, in {way}", xs.len()));
        let lines = named.iter().map(|line| line.points(&xs)).collect::<Result<_, _>>()?;
        return named_lines::chines(lines, reader);
    }
    let parts = [(waterlines.len(), "waterline"), (buttocks.len(), "buttock")];
    let counted = parts
        .iter()
        .filter(|part| part.0 > 0)
        .map(|(count, word)| format!("{count} {word}{}", if *count > 1 { "s" } else { "" }));
    let lines: Vec<String> =
        counted.chain(named.iter().map(|line| format!("`{}`", line.name))).collect();
    reader.notes.read_as(format!(
        "read {} stations, in {way}, against {}",
        xs.len(),
        lines.join(", ")
    ));

    let station = |(index, (&x, heading)): (usize, (&f64, &Heading))| {
        let mut offsets: Vec<Offset> = waterlines
            .iter()
            .map(|(z, ys)| match ys[index] {
                Some(y) => Offset::new(y, *z, OffsetKind::Waterline),
                None => Offset::new(0.0, *z, OffsetKind::Outside),
            })
            .collect();
        offsets.extend(
            buttocks
                .iter()
                .filter_map(|(y, zs)| Some(Offset::new(*y, zs[index]?, OffsetKind::Buttock))),
        );
        offsets.extend(named.iter().filter_map(|line| line.offset(index)));
        let mut station = Station::new(x, offsets);
        if stations_are_numbered || grid.lengths.is_some() {
            station.name.clone_from(&heading.label.text);
        }
        station
    };
    let mut stations: Vec<Station> =
        xs.iter().zip(&grid.stations).enumerate().map(station).collect();
    named.iter().for_each(|line| line.note_halves(reader.notes));
    set_upright(&mut stations, reader)?;
    stations.iter_mut().for_each(|station| in_girth_order(&mut station.offsets));
    close_bottom(&mut stations, are_numbered, reader);
    Ok(Document::Offsets(Offsets::new(stations)))
}

impl<'a> Grid<'a> {
    fn new(lattice: Lattice<'a>, reader: &mut Reader) -> Result<Self, Error> {
        let known = reader.options.stations_in_rows.or(lattice.labels_put_stations_in_rows());
        let stations_in_rows = known.unwrap_or_else(|| guess_stations_in_rows(&lattice, reader));
        let Lattice { corner, columns, rows } = lattice;
        let (mut stations, mut lines) =
            if stations_in_rows { (rows, columns) } else { (columns, rows) };
        let take = |headings: &mut Vec<Heading<'a>>, is_it: &dyn Fn(&Heading) -> bool| {
            headings
                .iter()
                .position(|heading| heading.label.number.is_none() && is_it(heading))
                .map(|index| headings.remove(index))
        };
        let is_length = |line: &Heading| {
            line.measure() == Some(Measure::Length)
                && matches!(line.label.line, None | Some(Line::Station))
        };
        let lengths = take(&mut lines, &is_length);
        let numbering = take(&mut lines, &|line| line.label.line == Some(Line::Station));
        let lengths = lengths.or(numbering.filter(|_| corner.measure != Some(Measure::Length)));
        let heights =
            take(&mut stations, &|station| station.label.measure == Some(Measure::Height));
        take(&mut stations, &|station| station.label.line == Some(Line::Waterline));
        if stations.len() < 2 {
            return Err(Error::malformed(format!(
                "a hull needs at least 2 stations, but the table has {}",
                stations.len()
            )));
        }
        Ok(Self { corner, stations, lines, stations_in_rows, lengths, heights })
    }

    fn place(&self, station: &Heading<'a>, line: &Heading<'a>) -> Place<'a> {
        let (row, column) = if self.stations_in_rows { (station, line) } else { (line, station) };
        Place { row: row.place.row, column: column.place.column }
    }

    /// The unit that the corner gives. Beside headings with units of their own, it is only theirs.
    fn unit(&self, line: &Heading) -> Option<Unit> {
        line.label.unit.filter(|_| line.label.number.is_none()).or(self.corner.unit)
    }

    /// What a line measures at each station, in metres.
    fn values(
        &self,
        line: &Heading<'a>,
        is_breadth: bool,
        reader: &mut Reader,
    ) -> Result<Vec<Option<f64>>, Error> {
        let unit = self.unit(line).or(line.label.unit).or(self
            .lengths
            .as_ref()
            .and_then(|lengths| lengths.label.unit)
            .filter(|_| reader.units.stated.is_none()));
        let value = |station: &Heading<'a>| {
            let place = self.place(station, line);
            if is_blank(place.text()) {
                return Ok(None);
            }
            let quantity = reader.sheet.required(place.row, place.column)?;
            if reader.units.leaves_feet_or_inches()
                && quantity.unit.or(unit).is_none()
                && quantity.value != 0.0
            {
                let cause = format!(
                    "`{}` could be feet or inches, in a table of feet-inches-eighths",
                    place.text()
                );
                return Err(place
                    .error(cause)
                    .with_kind(ErrorKind::Ambiguous)
                    .with_help("write it in full, as in 2-3-4, or give --units"));
            }
            if is_breadth && quantity.value < 0.0 {
                return Err(place.error(format!("the half-breadth `{}` is negative", place.text())).with_help("give half-breadths as positive, and leave the cell blank where there is no hull"));
            }
            Ok(Some(reader.units.offset(quantity, unit)))
        };
        self.stations.iter().map(value).collect()
    }

    fn station_positions(&self, reader: &mut Reader) -> Result<(Vec<f64>, bool), Error> {
        let stations: Vec<&Heading> = self.stations.iter().collect();
        if let Some(lengths) = &self.lengths {
            let place = |station: &Heading<'a>| {
                let place = self.place(station, lengths);
                Ok(reader
                    .units
                    .position(reader.sheet.required(place.row, place.column)?, self.unit(lengths)))
            };
            let xs = self.stations.iter().map(place).collect::<Result<Vec<_>, Error>>()?;
            check_distinct(&xs, &stations, "station")?;
            return Ok((xs, false));
        }
        let are_named = self.corner.mentions(Line::Station);
        let are_lengths = self.corner.has_any("x") || self.corner.measure == Some(Measure::Length);
        let hints = Hints {
            are_lengths: are_lengths
                && (are_named
                    || reader.options.station_spacing.is_none()
                    || self.corner.unit.is_some()),
            are_named,
            may_count: true,
            unit: self.corner.unit,
        };
        let found = positions(reader, Line::Station, &stations, hints)?;
        if !found.1 && !are_lengths {
            reader.notes.assumed("took the stations' labels as their positions (--station-spacing takes them as numbers)");
        }
        Ok(found)
    }

    /// Bare positions beside feet-inches-eighths are twelve times apart as feet and as inches, and
    /// only one of the two makes the shape of a boat.
    fn settle_feet_or_inches(&self, xs: &mut [f64], half_beam: f64, reader: &mut Reader) {
        let is_bare = |station: &Heading<'a>| match &self.lengths {
            Some(lengths) => {
                self.unit(lengths).is_none()
                    && reader
                        .sheet
                        .quantity(self.place(station, lengths).text())
                        .is_some_and(|value| value.unit.is_none())
            }
            None => self.corner.unit.is_none() && !station.label.is_length,
        };
        if reader.units.leaves_feet_or_inches() && self.stations.iter().all(is_bare) {
            let are_inches = span(xs.iter().copied()) > 36.0 * half_beam;
            xs.iter_mut().for_each(|x| *x /= if are_inches { 12.0 } else { 1.0 });
            let unit = if are_inches { "inches" } else { "feet" };
            reader.notes.assumed(format!("took the stations' positions as {unit}, which suits the beam (--units says otherwise)"));
        }
    }

    fn kind(&self, line: &Heading) -> Option<Line> {
        let in_heights = line.block == Some(Measure::Height)
            && self.lines.iter().any(|other| other.block == Some(Measure::Breadth));
        line.label.line.or(line.label.is_bare().then_some(if in_heights {
            Line::Buttock
        } else {
            Line::Waterline
        }))
    }

    fn levels(
        &self,
        kind: Line,
        may_count: bool,
        reader: &mut Reader,
    ) -> Result<(Vec<Level>, bool), Error> {
        let lines: Vec<&Heading> =
            self.lines.iter().filter(|line| self.kind(line) == Some(kind)).collect();
        let (places, are_numbered) = match self.heights.as_ref().filter(|_| kind == Line::Waterline)
        {
            Some(heights) => {
                let place = |line: &&Heading<'a>| {
                    let place = self.place(heights, line);
                    Ok(reader.units.position(
                        reader.sheet.required(place.row, place.column)?,
                        self.unit(heights),
                    ))
                };
                let zs = lines.iter().map(place).collect::<Result<Vec<_>, Error>>()?;
                check_distinct(&zs, &lines, "waterline")?;
                (zs, false)
            }
            None => {
                let is_waterline = kind == Line::Waterline;
                let are_lengths = is_waterline
                    && self.corner.has_any("z")
                    && reader.options.waterline_spacing.is_none();
                let unit = self.corner.unit.or(self
                    .lengths
                    .as_ref()
                    .and_then(|lengths| lengths.label.unit)
                    .filter(|_| reader.units.stated.is_none()));
                positions(
                    reader,
                    kind,
                    &lines,
                    Hints {
                        are_lengths,
                        are_named: is_waterline && self.corner.mentions(kind),
                        may_count,
                        unit,
                    },
                )?
            }
        };
        let level = |(place, line): (f64, &&Heading<'a>)| {
            Ok((place, self.values(line, kind == Line::Waterline, reader)?))
        };
        Ok((places.into_iter().zip(&lines).map(level).collect::<Result<_, Error>>()?, are_numbered))
    }

    /// The lines of the skin that have both a height and a half-breadth at each station.
    fn named_lines(&self, reader: &mut Reader) -> Result<Vec<NamedLine>, Error> {
        let mut named: Vec<NamedLine> = Vec::new();
        let candidates = || {
            self.lines
                .iter()
                .filter(|line| !matches!(self.kind(line), Some(Line::Waterline | Line::Buttock)))
        };
        named_lines::check_chosen(candidates().map(|line| &line.label), reader)?;
        for line in candidates() {
            let label = &line.label;
            let is_numeric = self
                .stations
                .iter()
                .any(|station| reader.sheet.quantity(self.place(station, line).text()).is_some());
            if !is_numeric && label.line.is_none() || !named_lines::is_skin(label, reader) {
                continue;
            }
            if label.line.is_none() && reader.options.lines.is_empty() {
                return Err(line.place.error(format!("it is not clear what `{}` is", label.text)).with_kind(ErrorKind::Ambiguous).with_help(
                    "label it as a waterline, keel, chine or sheer; or name the lines that are skin with --skin, as in --skin keel,chine,sheer",
                ));
            }
            let measure = line
                .measure()
                .filter(|&measure| measure != Measure::Length)
                .or((label.line == Some(Line::Keel)).then_some(Measure::Height));
            let measure = measure.ok_or_else(|| {
                line.place
                    .error(format!("`{}` could be heights or half-breadths", label.text))
                    .with_kind(ErrorKind::Ambiguous)
                    .with_help(format!("label it `{0} height` or `{0} half-breadth`", label.text))
            })?;
            let values = self.values(line, measure == Measure::Breadth, reader)?;
            let index =
                named.iter().position(|other| other.name == label.name).unwrap_or(named.len());
            if index == named.len() {
                named.push(NamedLine::new(label));
            }
            let slot = if measure == Measure::Height {
                &mut named[index].heights
            } else {
                &mut named[index].breadths
            };
            if !std::mem::replace(slot, values).is_empty() {
                return Err(line.place.error(format!("`{}` is given twice", label.text)).with_help("give each line a name of its own, and head the blocks `heights` and `half-breadths`"));
            }
        }
        named_lines::assign_roles(&mut named);
        Ok(named)
    }
}

/// With only numbers along both edges, the longer way is along the hull.
fn guess_stations_in_rows(lattice: &Lattice, reader: &mut Reader) -> bool {
    let extent = |headings: &[Heading]| {
        span(headings.iter().filter_map(|heading| Some(heading.label.number?.value)))
    };
    let (down, across) = (extent(&lattice.rows), extent(&lattice.columns));
    let corner = &lattice.corner;
    let (stations, waterlines) = (corner.mentions(Line::Station), corner.mentions(Line::Waterline));
    // Numbered stations beside waterlines in millimetres span the less, and outnumber them.
    let is_lopsided = down.max(across) > 60.0 * down.min(across);
    reader.notes.assumed("the labels do not show which way the stations run, so the longer way was taken (--stations-in says otherwise)");
    match () {
        () if is_lopsided && lattice.rows.len() != lattice.columns.len() => {
            lattice.rows.len() > lattice.columns.len()
        }
        () if stations != waterlines && down.max(across) < 1.5 * down.min(across) => stations,
        () => down >= across,
    }
}

fn span(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

/// With no keel given, a lowest waterline that has breadth is the edge of a flat bottom, or else
/// the table is of only part of a hull.
pub(super) fn close_bottom(stations: &mut [Station], is_numbered: bool, reader: &mut Reader) {
    let all = || stations.iter().flat_map(|station| &station.offsets);
    let is_open = |station: &Station| station.offsets.first().is_some_and(|first| first.y > 0.0);
    if all().any(|offset| offset.kind == OffsetKind::Keel) || !stations.iter().any(is_open) {
        return;
    }
    let lowest = all().map(|offset| offset.z).fold(f64::MAX, f64::min);
    if !reader.options.flat_bottom.unwrap_or(is_numbered || lowest == 0.0) {
        reader.notes.assumed("the table gives no keel, so the hull is open below its lowest offsets (--bottom flat closes it)");
        return;
    }
    reader.notes.assumed(
        "took the lowest waterline as the edge of a flat bottom (--bottom open leaves it open)",
    );
    for station in stations.iter_mut().filter(|station| is_open(station)) {
        station.offsets.insert(0, Offset::new(0.0, station.offsets[0].z, OffsetKind::Keel));
    }
}
