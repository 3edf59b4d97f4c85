//! Offsets laid out in rows and columns, in a form that can be read back.

use glam::DVec3;

use crate::model::{Notation, Offset, OffsetKind, Offsets, Station};
use crate::numerics::min_max;
use crate::table::{Cell, Table};

/// The most waterlines and buttocks that are laid out as a grid.
const WIDEST: usize = 250;

/// A heading, and a cell for each station.
type Column = (String, Vec<Cell>);

impl Offsets {
    /// The offsets in their notation: a row for each station and a column for each line, or a row
    /// for each point if some lie on no line. The endings follow, as a stern and a stem profile.
    pub fn table(&self) -> Table {
        let levels =
            self.levels(OffsetKind::Waterline).len() + self.levels(OffsetKind::Buttock).len();
        let is_loose = |offset: &Offset| match offset.kind {
            OffsetKind::Free => offset.line.is_none() || levels == 0,
            OffsetKind::Diagonal => offset.line.is_none() || offset.diagonal_height.is_none(),
            _ => false,
        };
        let mut table = if self.all().any(is_loose) || levels > WIDEST {
            self.point_list()
        } else {
            self.grid()
        };
        let width = table.headings.len();
        table.rows.extend(self.profiles().into_iter().map(|mut row| {
            row.resize(width.max(row.len()), Cell::Empty);
            row
        }));
        table
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Offset> {
        self.stations.iter().flat_map(|station| &station.offsets)
    }

    /// The distinct heights of the waterlines, blank ones included, or half-breadths of the buttocks.
    pub(super) fn levels(&self, kind: OffsetKind) -> Vec<f64> {
        let is_wanted = |offset: &&Offset| {
            offset.kind == kind
                || (kind, offset.kind) == (OffsetKind::Waterline, OffsetKind::Outside)
        };
        let mut levels: Vec<f64> = self.all().filter(is_wanted).map(level).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels
    }

    fn grid(&self) -> Table {
        let mut columns = self.naming_columns();
        let [heights, breadths] =
            self.named_columns("keel", |station| of_kind(station, OffsetKind::Keel));
        columns.extend(self.all().any(|offset| offset.kind == OffsetKind::Keel).then_some(heights));
        columns.extend(
            self.all()
                .any(|offset| offset.kind == OffsetKind::Keel && offset.y > 0.0)
                .then_some(breadths),
        );
        for (kind, name) in [(OffsetKind::Waterline, "WL z"), (OffsetKind::Buttock, "buttock y")] {
            for at in self.levels(kind) {
                let value =
                    |offset: &Offset| if kind == OffsetKind::Buttock { offset.z } else { offset.y };
                let values = |station: &Station| {
                    of_kind(station, kind)
                        .into_iter()
                        .filter(|offset| level(offset) == at)
                        .map(|offset| value(&offset))
                        .collect()
                };
                columns.push(self.column(format!("{name}={}", self.notation.position(at)), values));
            }
        }
        columns.extend(
            self.lines(OffsetKind::Diagonal)
                .into_iter()
                .zip(1..)
                .filter_map(|(line, number)| self.diagonal_column(line, number)),
        );
        for (kind, name) in [(OffsetKind::Knuckle, "knuckle"), (OffsetKind::Free, "seam")] {
            // Points of no numbered line go by their order round the girth.
            let by_order = self.all().any(|offset| offset.kind == kind && offset.line.is_none());
            let lines = self.lines(kind);
            let count = if by_order {
                self.stations.iter().map(|station| of_kind(station, kind).len()).max().unwrap_or(0)
            } else {
                lines.len()
            };
            for index in 0..count {
                let is_on_it = |(place, offset): &(usize, Offset)| {
                    if by_order {
                        *place == index
                    } else {
                        offset.line == lines.get(index).copied()
                    }
                };
                let points = |station: &Station| {
                    of_kind(station, kind)
                        .into_iter()
                        .enumerate()
                        .filter(is_on_it)
                        .map(|(_, offset)| offset)
                        .collect()
                };
                columns.extend(self.named_columns(&format!("{name} {}", index + 1), points));
            }
        }
        if self.all().any(|offset| offset.kind == OffsetKind::Sheer) {
            columns
                .extend(self.named_columns("sheer", |station| of_kind(station, OffsetKind::Sheer)));
        }
        let mut table = Table::new("Offsets", columns.iter().map(|(heading, _)| heading.clone()));
        let row = |index: usize| columns.iter().map(|(_, cells)| cells[index].clone()).collect();
        table.rows = (0..self.stations.len()).map(row).collect();
        table
    }

    /// The numbers of the lines that have points of this kind.
    fn lines(&self, kind: OffsetKind) -> Vec<u16> {
        let mut lines: Vec<u16> = self
            .all()
            .filter(|offset| offset.kind == kind)
            .filter_map(|offset| offset.line)
            .collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    fn column(&self, heading: String, values: impl Fn(&Station) -> Vec<f64>) -> Column {
        let cell = |station: &Station| match values(station)[..] {
            [] => Cell::Empty,
            [only] => self.notation.cell(only),
            ref several => several
                .iter()
                .map(|&value| self.notation.cell(value).to_string())
                .collect::<Vec<_>>()
                .join(" and ")
                .into(),
        };
        (heading, self.stations.iter().map(cell).collect())
    }

    /// A line's heights and its half-breadths.
    fn named_columns(&self, name: &str, points: impl Fn(&Station) -> Vec<Offset>) -> [Column; 2] {
        [
            self.column(format!("{name} z"), |station| {
                points(station).iter().map(|offset| offset.z).collect()
            }),
            self.column(format!("{name} y"), |station| {
                points(station).iter().map(|offset| offset.y).collect()
            }),
        ]
    }

    fn diagonal_column(&self, line: u16, number: usize) -> Option<Column> {
        let is_on_it =
            |offset: &&Offset| offset.kind == OffsetKind::Diagonal && offset.line == Some(line);
        let widest = self.all().filter(is_on_it).max_by(|a, b| a.y.total_cmp(&b.y))?;
        let height = widest.diagonal_height?;
        let degrees =
            Notation::default().position((height - widest.z).atan2(widest.y).to_degrees());
        let heading =
            format!("diagonal {number} z={} at {degrees} deg", self.notation.position(height));
        Some(self.column(heading, |station| {
            station
                .offsets
                .iter()
                .filter(is_on_it)
                .map(|offset| offset.y.hypot(height - offset.z))
                .collect()
        }))
    }

    /// The rows of both profiles. The stern is the end with the wider transom, or else with the lesser x.
    fn profiles(&self) -> Vec<Vec<Cell>> {
        let stations = self.stations.iter().map(|station| station.x);
        let [aft, fore] = min_max(stations.chain(self.endings.iter().map(|ending| ending.x)));
        let middle = aft.midpoint(fore);
        let (mut stern, mut stem): (Vec<DVec3>, Vec<DVec3>) =
            self.endings.iter().partition(|ending| ending.x < middle);
        let widest = |endings: &[DVec3], station: Option<&Station>| {
            let offsets =
                station.iter().flat_map(|station| &station.offsets).filter(|_| endings.is_empty());
            endings
                .iter()
                .map(|ending| ending.y)
                .chain(offsets.map(|offset| offset.y))
                .fold(0.0, f64::max)
        };
        if widest(&stem, self.stations.last()) > widest(&stern, self.stations.first()) {
            std::mem::swap(&mut stem, &mut stern);
        }
        let mut rows = Vec::new();
        for (title, mut endings) in [("Stern profile", stern), ("Stem profile", stem)]
            .into_iter()
            .filter(|end| !end.1.is_empty())
        {
            endings.sort_by(|a, b| a.z.total_cmp(&b.z));
            rows.extend([Vec::new(), vec![title.into()], ["z", "x", "y"].map(Cell::from).to_vec()]);
            // A waterline's height is not rounded, so that its ending stays on it.
            let levels = self.levels(OffsetKind::Waterline);
            let height = |z: f64| {
                if levels.contains(&z) {
                    self.notation.position(z).into()
                } else {
                    self.notation.cell(z)
                }
            };
            rows.extend(endings.iter().map(|ending| {
                vec![height(ending.z), self.notation.cell(ending.x), self.notation.cell(ending.y)]
            }));
        }
        rows
    }

    fn heading(&self, axis: &str) -> String {
        match self.notation {
            Notation::Decimal(unit, _) => format!("{axis} ({unit})"),
            Notation::Eighths => format!("{axis} (feet-inches-eighths)"),
        }
    }

    fn naming_columns(&self) -> Vec<(String, Vec<Cell>)> {
        let names = self.stations.iter().map(|station| station.name.as_str().into()).collect();
        let places =
            self.stations.iter().map(|station| self.notation.position(station.x).into()).collect();
        let is_named = self.stations.iter().all(|station| !station.name.is_empty());
        is_named
            .then(|| ("station".to_owned(), names))
            .into_iter()
            .chain([(self.heading("x"), places)])
            .collect()
    }

    fn point_list(&self) -> Table {
        let mut table = Table::new("Offsets", ["x", "y", "z"].map(|axis| self.heading(axis)));
        for station in &self.stations {
            let x = Cell::from(self.notation.position(station.x));
            let row = |offset: &Offset| {
                vec![
                    x.clone(),
                    self.notation.cell(offset.y),
                    self.notation.position(offset.z).into(),
                ]
            };
            table.rows.extend(
                station.offsets.iter().filter(|offset| offset.kind != OffsetKind::Outside).map(row),
            );
        }
        table
    }
}

/// The coordinate that an offset's line holds constant.
fn level(offset: &Offset) -> f64 {
    if offset.kind == OffsetKind::Buttock { offset.y } else { offset.z }
}

fn of_kind(station: &Station, kind: OffsetKind) -> Vec<Offset> {
    station.offsets.iter().copied().filter(|offset| offset.kind == kind).collect()
}
