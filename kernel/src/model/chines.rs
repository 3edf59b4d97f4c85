use glam::{DAffine3, DVec3};

/// The longitudinal lines of one side of a chine hull, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Chines {
    /// The lines from the keel up to the sheer.
    pub lines: Vec<ChineLine>,
}

/// One line of a chine hull: the keel, a chine or the sheer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChineLine {
    /// What the builder calls it.
    pub name: String,
    /// Points of the line from one end to the other.
    pub points: Vec<DVec3>,
}

impl Chines {
    /// A hull of these lines, from the keel up to the sheer.
    pub fn new(lines: Vec<ChineLine>) -> Self {
        Self { lines }
    }

    /// The lines moved, turned or scaled.
    #[must_use]
    pub fn transformed(&self, transform: DAffine3) -> Self {
        let mut moved = self.clone();
        for point in moved.lines.iter_mut().flat_map(|line| &mut line.points) {
            *point = transform.transform_point3(*point);
        }
        moved
    }
}

impl ChineLine {
    /// The line through these points.
    pub fn new(name: impl Into<String>, points: Vec<DVec3>) -> Self {
        Self { name: name.into(), points }
    }
}
