use glam::{DAffine3, dvec3};

/// Measured points of one side of a hull, station by station, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Offsets {
    /// The stations in order of rising x.
    pub stations: Vec<Station>,
}

/// The points measured in one transverse plane.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Station {
    /// The plane's position.
    pub x: f64,
    /// The points in order round the girth, from the keel to the sheer.
    pub offsets: Vec<Offset>,
}

/// One measured point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offset {
    /// The half-breadth.
    pub y: f64,
    /// The height.
    pub z: f64,
    /// Which of the two was measured, and on what line.
    pub kind: OffsetKind,
}

/// The line on which an [`Offset`] lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OffsetKind {
    /// A half-breadth at a given height.
    Waterline,
    /// A height at a given half-breadth.
    Buttock,
    /// The foot of the station.
    Keel,
    /// The top of the station.
    Sheer,
    /// A corner of the station.
    Knuckle,
    /// A point on no particular line.
    Free,
}

impl Offsets {
    /// Offsets at these stations, which are put in order.
    pub fn new(mut stations: Vec<Station>) -> Self {
        stations.sort_by(|a, b| a.x.total_cmp(&b.x));
        Self { stations }
    }

    /// The offsets moved or scaled. The transform must keep stations in planes of constant x.
    #[must_use]
    pub fn transformed(&self, transform: DAffine3) -> Self {
        let mut stations = self.stations.clone();
        for station in &mut stations {
            for offset in &mut station.offsets {
                let moved = transform.transform_point3(dvec3(station.x, offset.y, offset.z));
                (offset.y, offset.z) = (moved.y.abs(), moved.z);
            }
            station.x = transform.transform_point3(dvec3(station.x, 0.0, 0.0)).x;
        }
        Self::new(stations)
    }
}

impl Station {
    /// The station at `x`.
    pub fn new(x: f64, offsets: Vec<Offset>) -> Self {
        Self { x, offsets }
    }
}

impl Offset {
    /// The point at half-breadth `y` and height `z`.
    pub fn new(y: f64, z: f64, kind: OffsetKind) -> Self {
        Self { y, z, kind }
    }
}
