use glam::{DAffine3, DVec3, dvec3};

use crate::Unit;
use crate::table::{Cell, trimmed};

/// Measured points of one side of a hull, station by station, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Offsets {
    /// The stations in order of rising x.
    pub stations: Vec<Station>,
    /// Where waterlines and the sheer end, at either end of the hull and in any order. The
    /// half-breadth is zero on a stem, and more on the edge of a transom.
    pub endings: Vec<DVec3>,
    /// How the lengths were written, and are to be written back.
    pub notation: Notation,
}

/// How a table writes its lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// In a unit, to a number of decimals.
    Decimal(Unit, u8),
    /// As feet-inches-eighths, with a `+` for a further sixteenth of an inch.
    Eighths,
}

/// The points measured in one transverse plane.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Station {
    /// What the table calls it; empty if it gives only the position.
    pub name: String,
    /// The plane's position.
    pub x: f64,
    /// The points in order round the girth, from the keel to the sheer.
    pub offsets: Vec<Offset>,
}

/// One measured point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offset {
    /// The half-breadth.
    pub y: f64,
    /// The height.
    pub z: f64,
    /// Which of the two was measured, and on what line.
    pub kind: OffsetKind,
    /// For a point on a named line, such as a chine or a deck, a number that the line has at every
    /// station.
    pub line: Option<u16>,
    /// For a point on a diagonal, the height at which the diagonal leaves the centreplane.
    pub diagonal_height: Option<f64>,
    /// Whether the half-breadth, and the height, was written as no length can be, such as `1-11-9`.
    pub is_impossible: [bool; 2],
}

/// The line on which an [`Offset`] lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OffsetKind {
    /// A half-breadth at a given height.
    Waterline,
    /// A height at a given half-breadth.
    Buttock,
    /// The foot of the station. If it is off the centreplane, the bottom is flat inboard of it.
    Keel,
    /// The top of the station.
    Sheer,
    /// A corner of the station.
    Knuckle,
    /// A point on no particular line.
    Free,
    /// No point of the hull: a waterline at which the table is blank. Its half-breadth is zero.
    Outside,
    /// A distance from the centreplane along a diagonal.
    Diagonal,
}

impl Offsets {
    /// Offsets at these stations, which are put in order.
    pub fn new(mut stations: Vec<Station>) -> Self {
        stations.sort_by(|a, b| a.x.total_cmp(&b.x));
        Self { stations, ..Self::default() }
    }

    /// The offsets moved or scaled. The transform must keep stations in planes of constant x.
    #[must_use]
    pub fn transformed(&self, transform: DAffine3) -> Self {
        let mut stations = self.stations.clone();
        for station in &mut stations {
            for offset in &mut station.offsets {
                let moved = transform.transform_point3(dvec3(station.x, offset.y, offset.z));
                (offset.y, offset.z) = (moved.y.abs(), moved.z);
                let height = |z| transform.transform_point3(dvec3(station.x, 0.0, z)).z;
                offset.diagonal_height = offset.diagonal_height.map(height);
            }
            station.x = transform.transform_point3(dvec3(station.x, 0.0, 0.0)).x;
        }
        let moved = self.endings.iter().map(|&ending| transform.transform_point3(ending));
        let endings = moved.map(|ending| ending.with_y(ending.y.abs())).collect();
        Self { endings, notation: self.notation, ..Self::new(stations) }
    }
}

impl Station {
    /// The station at `x`.
    pub fn new(x: f64, offsets: Vec<Offset>) -> Self {
        Self { name: String::new(), x, offsets }
    }
}

impl Offset {
    /// The point at half-breadth `y` and height `z`.
    pub fn new(y: f64, z: f64, kind: OffsetKind) -> Self {
        Self { y, z, kind, line: None, diagonal_height: None, is_impossible: [false; 2] }
    }
}

impl Default for Notation {
    /// Metres, to a thousandth of a millimetre.
    fn default() -> Self {
        Self::Decimal(Unit::Metre, 6)
    }
}

impl Notation {
    /// The unit of the numbers, or of the first of them.
    pub fn unit(self) -> Unit {
        match self {
            Self::Decimal(unit, _) => unit,
            Self::Eighths => Unit::Foot,
        }
    }

    /// A length in metres, as a table in this notation shows it.
    pub fn cell(self, metres: f64) -> Cell {
        match self {
            Self::Decimal(unit, decimals) => Cell::Number(metres / unit.metres(), decimals.into()),
            Self::Eighths if !metres.is_finite() => Cell::Empty,
            Self::Eighths => {
                let sixteenths = (metres.abs() / Unit::Inch.metres() * 16.0).round() as u64;
                let sign = if metres < 0.0 && sixteenths > 0 { "-" } else { "" };
                let nudge = if sixteenths % 2 == 1 { "+" } else { "" };
                let (feet, inches, eighths) =
                    (sixteenths / 192, sixteenths / 16 % 12, sixteenths / 2 % 8);
                Cell::Text(format!("{sign}{feet}-{inches}-{eighths}{nudge}"))
            }
        }
    }

    /// The position of a station or waterline, with the decimals that it needs. Rounding it as an
    /// offset is rounded would move every offset on it.
    pub fn position(self, metres: f64) -> String {
        let is_whole = |count: f64| (count - count.round()).abs() < 1e-4;
        if self == Self::Eighths && is_whole(metres / Unit::Inch.metres() * 16.0) {
            return self.cell(metres).to_string();
        }
        let text = trimmed(metres / self.unit().metres(), 6);
        if self == Self::Eighths { format!("{text}ft") } else { text }
    }

    /// The metres that one of the last digit stands for.
    pub(crate) fn step(self) -> f64 {
        match self {
            Self::Decimal(unit, decimals) => unit.metres() * 0.1_f64.powi(decimals.into()),
            Self::Eighths => Unit::Inch.metres() / 8.0,
        }
    }
}
