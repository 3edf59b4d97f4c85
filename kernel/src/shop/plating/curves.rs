//! The layout of the plates as curves on the hull.

use super::Plating;
use super::seams::{contacts, joined, runs};
use crate::model::{Label, Model, Object};
use crate::nurbs::Curve;

/// The cosine of the greatest turn, about 45 degrees, round which a seam or a butt runs on as one curve.
const RUNS_ON: f64 = 0.7;

impl Plating {
    /// The seams and the butts of one side as curves on the hull, on the layers `Seams` and `Butts`.
    /// Given as [`PlateOptions::seams`](super::PlateOptions::seams), they make the same plates again.
    pub fn curves(&self) -> Model {
        let rims: Vec<_> =
            self.originals.iter().map(|blank| (&blank.patch, &blank.rim[..])).collect();
        let (gap, mut kinds) = (self.scale.gap(), [Vec::new(), Vec::new()]);
        for line in contacts(&rims, gap).into_values().flat_map(|own| runs(&own, gap)) {
            let is_butt = line.iter().all(|point| (point.x - line[0].x).abs() < gap);
            kinds[usize::from(is_butt)].push(line);
        }
        let mut model = Model::new();
        for (lines, (layer, name)) in kinds.into_iter().zip([("Seams", "seam"), ("Butts", "butt")])
        {
            for (line, number) in joined(lines, gap, RUNS_ON).into_iter().zip(1..) {
                let label = Label::new(format!("{name} {number}"), layer);
                model
                    .curves
                    .extend(Curve::polyline(line).ok().map(|shape| Object { shape, label }));
            }
        }
        model
    }
}
