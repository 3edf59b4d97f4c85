//! From a model to instances: joined faces as solids and shells, and the curves and points one set.

use hullform_kernel::Notes;
use hullform_kernel::model::Model;

use super::product::{Data, Item, Kind};
use super::{shells, splines};
use crate::cad::fit::Fit;
use crate::cad::units::Scale;
use crate::cad::{export, knots, topology};
use crate::{Error, WriteOptions};

pub(super) fn file(
    model: &Model,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Error> {
    export::leave_out_meshes(model, "STEP", notes)?;
    let scale = Scale(options.unit.or(model.unit).unwrap_or_default());
    let (mut fit, mut data, mut items) = (Fit::for_model(model), Data::new(), Vec::new());
    for body in topology::bodies(model, options, &mut fit, notes)? {
        items.extend(shells::add(&mut data, &body, scale, notes)?);
    }
    for curve in &model.curves {
        let valid = knots::curve(&curve.shape, notes)?;
        let shape = splines::space_curve(&valid, scale, splines::stretch(valid.knots()));
        let number = data.add_shape(shape, &curve.label.name);
        items.push(Item { number, kind: Kind::Curve, label: curve.label.clone() });
    }
    for point in &model.points {
        let number = data.add_shape(splines::point(point.shape, scale), &point.label.name);
        items.push(Item { number, kind: Kind::Point, label: point.label.clone() });
    }
    Ok(data.finish(&items, scale.0, fit.resolution(options, scale)))
}
