//! From a model to instances: each face an open shell, and the curves and points one set.

use hullform_kernel::Notes;
use hullform_kernel::model::{Label, Model};
use truck_stepio::out::{DisplayByStep, StepDisplay, StepLength, StepModels};

use super::product::{Data, Item, Kind};
use super::{shells, strings};
use crate::cad::export;
use crate::cad::fit::Fit;
use crate::cad::units::Scale;
use crate::{Error, WriteOptions};

/// truck numbers its shells from here. What it writes before them says millimetres, and is cut.
const FIRST_SHELL: usize = 16;

pub(super) fn file(
    model: &Model,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Error> {
    export::leave_out_meshes(model, "STEP", notes)?;
    let scale = Scale(options.unit.or(model.unit).unwrap_or_default());
    let mut fit = Fit::for_model(model);
    let (mut data, mut items) = faces(model, scale, &mut fit, notes)?;
    for curve in &model.curves {
        let shape = shells::free_curve(&curve.shape, scale, notes)?;
        items.push(add(&mut data, shape, Kind::Curve, &curve.label));
    }
    for point in &model.points {
        items.push(add(&mut data, shells::point(point.shape, scale), Kind::Point, &point.label));
    }
    Ok(data.finish(&items, scale.0, fit.resolution(options, scale)))
}

fn add<'a>(
    data: &mut Data,
    shape: impl DisplayByStep + StepLength,
    kind: Kind,
    label: &'a Label,
) -> Item<'a> {
    let number = data.next;
    data.next += shape.step_length();
    data.text += &StepDisplay::new(shape, number).to_string().replacen(
        "''",
        &strings::encode(&label.name),
        1,
    );
    Item { number, kind, label }
}

fn faces<'a>(
    model: &'a Model,
    scale: Scale,
    fit: &mut Fit,
    notes: &mut Notes,
) -> Result<(Data, Vec<Item<'a>>), Error> {
    let (mut all, mut items, mut next) = (Vec::new(), Vec::new(), FIRST_SHELL);
    for face in &model.faces {
        let Some((shell, length)) = shells::shell(&face.shape, next, scale, fit, notes)? else {
            notes.skipped("a face with no extent was left out");
            continue;
        };
        all.push(shell);
        items.push(Item { number: next, kind: Kind::Surface, label: &face.label });
        next += length;
    }
    let written = all.iter().collect::<StepModels<'_, _, _, _>>().to_string();
    let mut text = String::with_capacity(written.len());
    for (shell, item) in written.split("SHELL_BASED_SURFACE_MODEL(''").skip(1).zip(&items) {
        let name = strings::encode(&item.label.name);
        // The last line of the piece is the number of the next shell, if there is one.
        let shell = &shell[..shell.rfind('\n').map_or(0, |end| end + 1)];
        let shell = shell.replacen("FACE_BOUND(", "FACE_OUTER_BOUND(", 1);
        let shell = shell.replacen("FACE_SURFACE(''", &format!("ADVANCED_FACE({name}"), 1);
        text += &format!("#{} = SHELL_BASED_SURFACE_MODEL({name}{shell}", item.number);
    }
    Ok((Data { text, next }, items))
}
