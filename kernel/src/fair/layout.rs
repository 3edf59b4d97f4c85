//! Offsets laid out in rows and columns, in a form that can be read back.

use crate::model::{Notation, Offset, OffsetKind, Offsets, Station};
use crate::table::{Cell, Table};

/// The most waterlines and buttocks that are laid out as a grid.
const WIDEST: usize = 250;

impl Offsets {
    /// The offsets in their notation: a row for each station and a column for each line, or a row
    /// for each point if some lie on no line.
    pub fn table(&self) -> Table {
        let (heights, breadths) =
            (self.levels(OffsetKind::Waterline), self.levels(OffsetKind::Buttock));
        if self.all().any(|offset| offset.kind == OffsetKind::Free)
            || heights.len() + breadths.len() > WIDEST
        {
            return self.point_list();
        }
        let notation = self.notation;
        let mut columns = self.naming_columns();
        let mut add = |heading: String, value: &dyn Fn(&Station) -> Option<f64>| {
            let cells: Vec<Cell> = self
                .stations
                .iter()
                .map(|station| value(station).map_or(Cell::Empty, |value| notation.cell(value)))
                .collect();
            columns.push((heading, cells));
        };
        let of_kind = |station: &Station, kind: OffsetKind, index: usize| {
            station.offsets.iter().filter(|offset| offset.kind == kind).nth(index).copied()
        };
        let most = |kind| {
            self.stations
                .iter()
                .map(|station| station.offsets.iter().filter(|offset| offset.kind == kind).count())
                .max()
                .unwrap_or(0)
        };
        if most(OffsetKind::Keel) > 0 {
            add("keel z".into(), &|station| Some(of_kind(station, OffsetKind::Keel, 0)?.z));
        }
        if self.all().any(|offset| offset.kind == OffsetKind::Keel && offset.y > 0.0) {
            add("keel y".into(), &|station| Some(of_kind(station, OffsetKind::Keel, 0)?.y));
        }
        let find = |station: &Station, kind: OffsetKind, at: f64| {
            station
                .offsets
                .iter()
                .find(|offset| offset.kind == kind && level(offset) == at)
                .copied()
        };
        for z in heights {
            add(format!("WL z={}", notation.position(z)), &|station| {
                Some(find(station, OffsetKind::Waterline, z)?.y)
            });
        }
        for y in breadths {
            add(format!("buttock y={}", notation.position(y)), &|station| {
                Some(find(station, OffsetKind::Buttock, y)?.z)
            });
        }
        let knuckles = (0..most(OffsetKind::Knuckle))
            .map(|index| (format!("knuckle {}", index + 1), OffsetKind::Knuckle, index));
        let sheer =
            (most(OffsetKind::Sheer) > 0).then(|| ("sheer".to_owned(), OffsetKind::Sheer, 0));
        for (name, kind, index) in knuckles.chain(sheer) {
            add(format!("{name} z"), &|station| Some(of_kind(station, kind, index)?.z));
            add(format!("{name} y"), &|station| Some(of_kind(station, kind, index)?.y));
        }
        let mut table = Table::new("Offsets", columns.iter().map(|(heading, _)| heading.clone()));
        let row = |index: usize| columns.iter().map(|(_, cells)| cells[index].clone()).collect();
        table.rows = (0..self.stations.len()).map(row).collect();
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
