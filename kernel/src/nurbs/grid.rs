//! Evaluation on a grid of parameters, with each basis function worked out once.

use std::ops::Range;

use glam::{DVec3, DVec4};

use super::knots::MAX_ORDER;
use super::surface::Blend;
use super::{Derivatives, Knots, Surface};

impl Surface {
    /// The point at every (`us[i]`, `vs[j]`), at index `i * vs.len() + j`.
    ///
    /// Many times faster than a call of [`Self::point`] for each.
    pub fn grid(&self, us: &[f64], vs: &[f64]) -> Vec<DVec3> {
        if self.net.is_rational {
            let finish = |[[point]]: [[DVec4; 1]; 1]| point.truncate() / point.w;
            self.sweep(us, vs, |index| self.net.homogeneous(index), finish)
        } else {
            self.sweep(us, vs, |index| self.net.points[index], |[[point]]| point)
        }
    }

    /// As [`Self::grid`], with first and second derivatives.
    pub fn derivative_grid(&self, us: &[f64], vs: &[f64]) -> Vec<Derivatives> {
        self.map_derivatives(us, vs, |derivatives| derivatives)
    }

    /// What `measure` makes of each of [`Self::derivative_grid`], which is then not stored.
    pub(crate) fn map_derivatives<T>(
        &self,
        us: &[f64],
        vs: &[f64],
        measure: impl Fn(Derivatives) -> T,
    ) -> Vec<T> {
        fn in_order<T>([[point, dv, dvv], [du, duv, _], [duu, ..]]: [[T; 3]; 3]) -> [T; 6] {
            [point, du, dv, duu, duv, dvv]
        }
        if self.net.is_rational {
            let finish = |sums| measure(Derivatives::from_homogeneous(in_order(sums)));
            self.sweep(us, vs, |index| self.net.homogeneous(index), finish)
        } else {
            let finish = |sums| {
                let [point, du, dv, duu, duv, dvv] = in_order(sums);
                measure(Derivatives { point, du, dv, duu, duv, dvv })
            };
            self.sweep(us, vs, |index| self.net.points[index], finish)
        }
    }

    /// Reduces the net to one row for each u, then evaluates that row as a curve at every v.
    #[inline]
    fn sweep<T: Blend, Out, const ROWS: usize>(
        &self,
        us: &[f64],
        vs: &[f64],
        point: impl Fn(usize) -> T,
        finish: impl Fn([[T; ROWS]; ROWS]) -> Out,
    ) -> Vec<Out> {
        let (along_u, along_v) = (Bases::<ROWS>::new(&self.u, us), Bases::<ROWS>::new(&self.v, vs));
        let columns = along_v.reach();
        let mut reduced = vec![[T::default(); ROWS]; columns.len()];
        let mut results = Vec::with_capacity(us.len() * vs.len());
        for (first_row, basis) in along_u.iter() {
            reduced.fill([T::default(); ROWS]);
            for (row, factors) in (first_row..).zip(basis) {
                let start = row * self.v.point_count() + columns.start;
                for (index, sums) in (start..).zip(&mut reduced) {
                    let point = point(index);
                    for (sum, &factor) in sums.iter_mut().zip(factors) {
                        *sum += point * factor;
                    }
                }
            }
            results.extend(along_v.iter().map(|(first, basis)| {
                let mut sums = [[T::default(); ROWS]; ROWS];
                for (column, factors) in reduced[first - columns.start..].iter().zip(basis) {
                    for (a, sums) in sums.iter_mut().enumerate() {
                        for b in 0..ROWS - a {
                            sums[b] += column[a] * factors[b];
                        }
                    }
                }
                finish(sums)
            }));
        }
        results
    }
}

/// The basis functions, and `ROWS - 1` derivatives of each, at a list of parameters.
struct Bases<const ROWS: usize> {
    order: usize,
    firsts: Vec<usize>,
    factors: Vec<[f64; ROWS]>,
}

impl<const ROWS: usize> Bases<ROWS> {
    fn new(knots: &Knots, parameters: &[f64]) -> Self {
        match knots.degree() {
            ..=3 => Self::with_width::<4>(knots, parameters),
            4..=7 => Self::with_width::<8>(knots, parameters),
            _ => Self::with_width::<MAX_ORDER>(knots, parameters),
        }
    }

    fn with_width<const WIDTH: usize>(knots: &Knots, parameters: &[f64]) -> Self {
        let order = knots.degree() + 1;
        let mut factors = Vec::with_capacity(parameters.len() * order);
        let firsts = parameters.iter().map(|&t| {
            let (first, rows) = knots.basis::<WIDTH, ROWS>(t);
            factors.extend((0..order).map(|i| std::array::from_fn(|row| rows[row][i])));
            first
        });
        Self { order, firsts: firsts.collect(), factors }
    }

    /// The control points that any of the parameters needs.
    fn reach(&self) -> Range<usize> {
        let (least, most) = (self.firsts.iter().min(), self.firsts.iter().max());
        least.zip(most).map_or(0..0, |(&least, &most)| least..most + self.order)
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &[[f64; ROWS]])> {
        self.firsts.iter().copied().zip(self.factors.chunks_exact(self.order))
    }
}
