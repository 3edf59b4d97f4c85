//! Half-breadth as a function of x and z over a rectangular grid.

use glam::{DVec2, dvec2, dvec3};

use super::FairError;
use crate::model::{OffsetKind, Offsets};
use crate::numerics::SymmetricBand;
use crate::nurbs::{Direction, Knots, Surface};
use crate::spline::greville;

/// Half-breadths at every crossing of some stations and waterlines.
///
/// Its surfaces have x and z as their parameters, so `surface.point(dvec2(x, z)).y` is the
/// half-breadth there. Their normals point inboard.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    /// The stations' x and the waterlines' z.
    lines: [Vec<f64>; 2],
    /// Station by station.
    breadths: Vec<f64>,
}

impl Grid {
    /// The waterline half-breadths of a table, in which none may be blank.
    pub fn new(offsets: &Offsets) -> Result<Self, FairError> {
        let (xs, zs): (Vec<f64>, _) = (
            offsets.stations.iter().map(|station| station.x).collect(),
            offsets.levels(OffsetKind::Waterline),
        );
        if xs.len() < 2 || zs.len() < 2 {
            return Err(FairError::GridTooSmall(xs.len(), zs.len()));
        }
        super::size::Size::of(offsets)?;
        let mut breadths = Vec::new();
        for (station, &z) in
            offsets.stations.iter().flat_map(|station| zs.iter().map(move |z| (station, z)))
        {
            let found = station
                .offsets
                .iter()
                .find(|offset| offset.kind == OffsetKind::Waterline && offset.z == z);
            breadths.push(found.ok_or(FairError::NotRectangular { x: station.x, z })?.y);
        }
        Ok(Self { lines: [xs, zs], breadths })
    }

    /// The number of stations and of waterlines.
    pub fn size(&self) -> [usize; 2] {
        [self.lines[0].len(), self.lines[1].len()]
    }

    /// The surface that is straight from each node to the next, both ways.
    pub fn bilinear(&self) -> Result<Surface, FairError> {
        self.surface(
            [Knots::clamped(1, &self.lines[0])?, Knots::clamped(1, &self.lines[1])?],
            &self.breadths,
        )
    }

    /// Inner knots for `count` control points along x (u) or z (v), spread as the grid's
    /// lines are. With as many control points as lines, [`Self::b_spline`] interpolates.
    pub fn inner_knots(
        &self,
        direction: Direction,
        degree: usize,
        count: usize,
    ) -> Result<Vec<f64>, FairError> {
        let lines = self.suited(usize::from(direction == Direction::V), degree, count)?;
        let indices: Vec<f64> = (0..lines.len()).map(|index| index as f64).collect();
        let site = |index: usize| {
            crate::numerics::interpolate(
                &indices,
                lines,
                (index * (lines.len() - 1)) as f64 / (count - 1) as f64,
            )
        };
        let knots = Knots::interpolating(degree, &(0..count).map(site).collect::<Vec<_>>())?;
        Ok(knots.values()[degree + 1..count].to_vec())
    }

    /// The non-rational B-spline of these degrees and inner knots, along x and along z, that comes
    /// nearest to the half-breadths in the sum of squares.
    pub fn b_spline(
        &self,
        degrees: [usize; 2],
        inner_knots: [&[f64]; 2],
    ) -> Result<Surface, FairError> {
        let knots = |axis: usize| {
            let (degree, inner) = (degrees[axis], inner_knots[axis]);
            let lines = self.suited(axis, degree, degree.saturating_add(1 + inner.len()))?;
            let (first, last) = (lines[0], lines[lines.len() - 1]);
            if let Some(&knot) = inner.iter().find(|&&knot| !(knot > first && knot < last)) {
                return Err(FairError::KnotOutside { knot, first, last });
            }
            Ok(Knots::clamped(degree, &[&[first], inner, &[last]].concat())?)
        };
        let (u, v) = (knots(0)?, knots(1)?);
        let by_station = fit_each(&v, &self.lines[1], &self.breadths)?;
        let net = fit_each(&u, &self.lines[0], &by_station)?;
        self.surface([u, v], &net)
    }

    /// The half-breadth at (x, z) of a surface made from this grid.
    pub fn half_breadth(&self, surface: &Surface, at: DVec2) -> Result<f64, FairError> {
        let [xs, zs] = &self.lines;
        let (low, high) = (dvec2(xs[0], zs[0]), dvec2(xs[xs.len() - 1], zs[zs.len() - 1]));
        let slack = 1e-9 * (high - low);
        if at.cmpge(low - slack).all() && at.cmple(high + slack).all() {
            Ok(surface.point(at).y)
        } else {
            Err(FairError::OutsideGrid { x: at.x, z: at.y })
        }
    }

    fn suited(&self, axis: usize, degree: usize, count: usize) -> Result<&[f64], FairError> {
        let (lines, what) =
            if axis == 0 { (&self.lines[0], "stations") } else { (&self.lines[1], "waterlines") };
        if degree == 0 || count <= degree || count > lines.len() {
            return Err(FairError::NetUnsuited { count, degree, lines: lines.len(), what });
        }
        Ok(lines)
    }

    fn surface(&self, [u, v]: [Knots; 2], breadths: &[f64]) -> Result<Surface, FairError> {
        let (xs, zs) = (greville(&u), greville(&v));
        let points = breadths
            .iter()
            .enumerate()
            .map(|(index, &y)| dvec3(xs[index / zs.len()], y, zs[index % zs.len()]));
        Ok(Surface::new(u, v, points.collect(), None)?)
    }
}

/// Fits each run of values at `sites`, and gives the coefficients transposed, ready for the other way.
fn fit_each(knots: &Knots, sites: &[f64], values: &[f64]) -> Result<Vec<f64>, FairError> {
    const WIDTH: usize = crate::limits::DEGREE + 1;
    let (count, order) = (knots.point_count(), knots.degree() + 1);
    let bases: Vec<(usize, [[f64; WIDTH]; 1])> =
        sites.iter().map(|&site| knots.basis(site)).collect();
    // Schoenberg and Whitney: each basis function needs a site of its own.
    let mut unused = bases.iter();
    let is_settled = (0..count).all(|index| {
        unused.any(|(first, [basis])| {
            index.checked_sub(*first).is_some_and(|at| at < order && basis[at] > 0.0)
        })
    });
    let mut matrix = SymmetricBand::zeros(count, knots.degree());
    bases.iter().for_each(|(first, [basis])| matrix.add_outer(*first, &basis[..order], 1.0));
    let factor =
        matrix.factor().filter(|_| is_settled).ok_or(crate::nurbs::NurbsError::Underdetermined)?;
    let runs = values.len() / sites.len();
    let mut fitted = vec![0.0; runs * count];
    for (run, values) in values.chunks(sites.len()).enumerate() {
        let mut sums = vec![0.0; count];
        for ((first, [basis]), value) in bases.iter().zip(values) {
            sums[*first..first + order]
                .iter_mut()
                .zip(basis)
                .for_each(|(sum, weight)| *sum += weight * value);
        }
        factor.solve(&mut sums);
        sums.into_iter().enumerate().for_each(|(index, value)| fitted[index * runs + run] = value);
    }
    Ok(fitted)
}
