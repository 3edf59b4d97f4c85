//! Offsets while they are being read, each value with the cell that it came from.

use glam::{DVec3, dvec3};
use hullform_kernel::Unit;
use hullform_kernel::model::{Notation, Offset, OffsetKind, Offsets, Station};

use super::Reader;
use super::decimal::Part;
use super::row::Place;
use crate::Error;

/// One coordinate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Value {
    pub(super) metres: f64,
    pub(super) source: Option<Source>,
}

/// Where a value is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Source {
    pub(super) line: u32,
    pub(super) column: u32,
    /// The bytes of the cell.
    pub(super) span: [u32; 2],
    /// The metres by which the value rises when the written number rises by one.
    pub(super) slope: f64,
    /// Whether the table leaves out its sign.
    pub(super) is_unsigned: bool,
    pub(super) is_impossible: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) x: Value,
    pub(super) y: Value,
    pub(super) z: Value,
    pub(super) kind: OffsetKind,
    pub(super) line: Option<u16>,
    pub(super) diagonal_height: Option<f64>,
}

/// Points that belong together, and their name if they have one.
pub(super) type Group = (String, Vec<Point>);

#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) name: String,
    pub(super) x: f64,
    pub(super) points: Vec<Point>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Measured {
    /// In order of rising x.
    pub(super) sections: Vec<Section>,
    pub(super) endings: Vec<Point>,
    /// Known only once the whole table has been read.
    pub(super) notation: Notation,
}

impl From<f64> for Value {
    fn from(metres: f64) -> Self {
        Self { metres, source: None }
    }
}

impl Value {
    /// The value times `factor`, plus `shift`.
    pub(super) fn mapped(self, factor: f64, shift: f64) -> Self {
        let source = self.source.map(|source| Source { slope: source.slope * factor, ..source });
        Self { metres: factor * self.metres + shift, source }
    }

    pub(super) fn abs(self) -> Self {
        self.mapped(self.metres.signum(), 0.0)
    }

    pub(super) fn is_impossible(self) -> bool {
        self.source.is_some_and(|source| source.is_impossible)
    }
}

impl Point {
    pub(super) fn new(
        x: impl Into<Value>,
        y: impl Into<Value>,
        z: impl Into<Value>,
        kind: OffsetKind,
    ) -> Self {
        Self { x: x.into(), y: y.into(), z: z.into(), kind, line: None, diagonal_height: None }
    }

    pub(super) fn at(&self) -> DVec3 {
        dvec3(self.x.metres, self.y.metres, self.z.metres)
    }

    pub(super) fn values(&self) -> [Value; 3] {
        [self.x, self.y, self.z]
    }

    /// Whether it is a waterline's half-breadth, and above zero.
    pub(super) fn has_breadth(&self) -> bool {
        self.kind == OffsetKind::Waterline && self.y.metres > 0.0
    }

    fn offset(&self) -> Offset {
        let mut offset = Offset::new(self.y.metres, self.z.metres, self.kind);
        (offset.line, offset.diagonal_height) = (self.line, self.diagonal_height);
        offset.is_impossible = [self.y, self.z].map(Value::is_impossible);
        offset
    }
}

impl Measured {
    pub(super) fn new(mut sections: Vec<Section>, endings: Vec<Point>) -> Self {
        sections.sort_by(|a, b| a.x.total_cmp(&b.x));
        Self { sections, endings, notation: Notation::default() }
    }

    /// The stations' points that are on the hull.
    pub(super) fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.sections
            .iter()
            .flat_map(|section| &section.points)
            .filter(|point| point.kind != OffsetKind::Outside)
    }

    pub(super) fn half_beam(&self) -> f64 {
        self.points().map(|point| point.y.metres).fold(0.0, f64::max)
    }

    /// The offsets, in the same order.
    pub(super) fn offsets(&self) -> Offsets {
        let station = |section: &Section| {
            let mut station =
                Station::new(section.x, section.points.iter().map(Point::offset).collect());
            station.name.clone_from(&section.name);
            station
        };
        let mut offsets = Offsets::new(self.sections.iter().map(station).collect());
        offsets.endings = self.endings.iter().map(Point::at).collect();
        offsets
    }
}

impl Reader<'_> {
    /// The value of a cell that must have just one. `unit` is that of its row or column.
    pub(super) fn value(&mut self, place: Place, unit: Option<Unit>) -> Result<Value, Error> {
        let whole = self.sheet.whole(place)?;
        Ok(self.part(place, whole, unit))
    }

    /// One of a cell's values, in the unit of the offsets.
    pub(super) fn part(&mut self, place: Place, part: Part, unit: Option<Unit>) -> Value {
        let unit = self.units.of_offset(part.1, unit);
        value_in(unit, place, part)
    }

    /// Names the cells that no length could be, among values that nothing else will check.
    pub(super) fn warn_of_impossible(&mut self, values: impl IntoIterator<Item = Value>) {
        for source in values
            .into_iter()
            .filter_map(|value| value.source)
            .filter(|source| source.is_impossible)
        {
            let rows = self
                .sheet
                .rows
                .iter()
                .chain(self.profiles.iter().flat_map(|profile| &profile.rows));
            for row in
                rows.filter(|row| row.line == source.line as usize && !row.cells.is_empty()).take(1)
            {
                let column = source.column as usize;
                self.notes.add_once(format!(
                    "`{}` ({}) has too many inches or eighths, and was taken as it adds up; check it",
                    row.cell(column),
                    row.address(column)
                ));
            }
        }
    }
}

/// One of a cell's values, in this unit unless it has its own.
pub(super) fn value_in(unit: Unit, place: Place, (span, quantity): Part) -> Value {
    let source = Source {
        line: place.row.line as u32,
        column: place.column as u32,
        span: [span.start as u32, span.end as u32],
        slope: quantity.unit.unwrap_or(unit).metres(),
        is_unsigned: false,
        is_impossible: quantity.is_impossible(),
    };
    Value { metres: quantity.metres(unit), source: Some(source) }
}
