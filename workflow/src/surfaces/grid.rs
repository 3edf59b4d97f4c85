//! The two methods that give y(x, z) over a rectangular grid.

use glam::{DVec2, DVec3, dvec3};
use hullform_kernel::Notes;
use hullform_kernel::fair::Grid;
use hullform_kernel::model::{Label, Model, Object, OffsetKind, Offsets};
use hullform_kernel::nurbs::{Direction, Face, Surface};

use crate::settings::{many, one, settings, values};
use crate::{Error, Result};

settings! {
    /// The settings of the grid methods.
    pub struct GridSettings under "Grid methods" {
        /// The degree of a nubs surface, or one along x and one along z: 2, 3x2 [default: 3]
        degree: Option<[usize; 2]> => one("N", values::counts),
        /// Its inner knots along x [default: spread as the stations are]
        x_knots: Vec<f64> => one("LIST", values::lengths),
        /// Its inner knots along z [default: spread as the waterlines are]
        z_knots: Vec<f64> => one("LIST", values::lengths),
        /// Report the half-breadth here; repeat it for several
        at: Vec<DVec2> => many("X,Z", values::place),
    }
}

/// A surface over a grid, and how near it comes to the half-breadths.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GridFit {
    /// The one face.
    pub model: Model,
    /// Its control points along x and along z.
    pub net: [usize; 2],
    /// The root mean square of the differences in half-breadth.
    pub rms_deviation: f64,
    /// The greatest of them.
    pub max_deviation: f64,
    /// The points of the surface that were asked for.
    pub values: Vec<DVec3>,
}

impl GridSettings {
    pub(super) fn shapes_a_spline(&self) -> bool {
        self.degree.is_some() || !self.x_knots.is_empty() || !self.z_knots.is_empty()
    }

    pub(super) fn b_spline(&self, grid: &Grid, net: Option<[usize; 2]>) -> Result<Surface> {
        let sizes = net.unwrap_or(grid.size());
        let degrees = self.degree.unwrap_or(sizes.map(|count| count.saturating_sub(1).clamp(1, 3)));
        let knots = |axis: usize, given: &[f64]| match given {
            [] => Ok(grid.inner_knots(
                [Direction::U, Direction::V][axis],
                degrees[axis],
                sizes[axis],
            )?),
            knots if net.is_some() && knots.len() + degrees[axis] + 1 != sizes[axis] => {
                let cause = format!(
                    "{} inner knots of degree {} make {} control points, not the {} of --net",
                    knots.len(),
                    degrees[axis],
                    knots.len() + degrees[axis] + 1,
                    sizes[axis]
                );
                Err(Error::usage(cause).help("leave out --net"))
            }
            knots => Ok(knots.to_vec()),
        };
        Ok(grid.b_spline(degrees, [&knots(0, &self.x_knots)?, &knots(1, &self.z_knots)?])?)
    }
}

impl GridFit {
    pub(super) fn new(
        offsets: &Offsets,
        grid: &Grid,
        surface: Surface,
        places: &[DVec2],
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut misses = Vec::new();
        for station in &offsets.stations {
            for offset in
                station.offsets.iter().filter(|offset| offset.kind == OffsetKind::Waterline)
            {
                let y = grid.half_breadth(&surface, DVec2::new(station.x, offset.z))?;
                misses.push((y - offset.y).abs());
            }
        }
        if misses.len() < offsets.stations.iter().map(|station| station.offsets.len()).sum() {
            notes.skipped(
                "the grid methods use only the waterlines, not the keel, sheer or buttocks",
            );
        }
        let squares: f64 = misses.iter().map(|miss| miss * miss).sum();
        let rms_deviation = (squares / misses.len() as f64).sqrt();
        let max_deviation = misses.into_iter().fold(0.0, f64::max);
        let net =
            [Direction::U, Direction::V].map(|direction| surface.knots(direction).point_count());
        let value = |&at: &DVec2| Ok(dvec3(at.x, grid.half_breadth(&surface, at)?, at.y));
        let values = places.iter().map(value).collect::<Result<_>>()?;
        let mut model = Model::new();
        let (shape, label) = (Face::from(surface).flipped(), Label::new("hull", "Hull"));
        model.faces.push(Object { shape, label });
        Ok(Self { model, net, rms_deviation, max_deviation, values })
    }
}
