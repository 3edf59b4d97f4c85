//! From representations to a model, with every component in its place.

use glam::{DAffine3, DVec3};
use hullform_kernel::Notes;
use hullform_kernel::model::{Label, Model, Object};
use rayon::prelude::*;

use super::assembly::{Assembly, Units};
use super::node::{Fault, File, Node, Outcome};
use super::presentation::Presentation;
use super::strings;
use super::syntax::Value;
use crate::cad::{join, units};
use crate::{Error, ReadOptions};

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let file = File::parse(content)?;
    let (mut part, unit) = read(&file).map_err(|fault| match fault {
        Fault::Invalid(error) => error,
        Fault::Unsupported(kind) => {
            Error::unsupported(format!("its parts are placed by {kind}, which is not read"))
                .with_help("export the hull as one part, or as IGES")
        }
    })?;
    notes.append(part.notes);
    part.model.writer = writer(&file);
    units::into_metres(part.model, unit, options, notes)
}

/// Everything, in the unit of the first representation.
fn read<'a>(file: &'a File<'a>) -> Outcome<(Part, Option<f64>)> {
    let reader = Reader { assembly: Assembly::of(file)?, presentation: Presentation::of(file) };
    let (mut all, mut unit) = (Part::default(), None);
    for root in reader.assembly.roots() {
        let own = root.units()?.length;
        unit = unit.or(own);
        let ratio = own.zip(unit).map_or(1.0, |(own, first)| own / first);
        all.take(reader.group(root, &Label::default())?, DAffine3::from_scale(DVec3::splat(ratio)));
    }
    Ok((all, unit))
}

/// The originating system, or else the program that translated for it.
fn writer(file: &File<'_>) -> Option<String> {
    let (_, values) = file.structure.header.iter().find(|(kind, _)| *kind == "FILE_NAME")?;
    let text = |index: usize| match values.get(index)? {
        Value::Text(raw) => Some(strings::decode(raw)).filter(|name| !name.trim().is_empty()),
        _ => None,
    };
    text(5).or_else(|| text(4))
}

#[derive(Default)]
struct Part {
    model: Model,
    notes: Notes,
}

impl Part {
    fn take(&mut self, other: Self, placement: DAffine3) {
        let is_moved = placement != DAffine3::IDENTITY;
        self.model.append(if is_moved { other.model.transformed(placement) } else { other.model });
        self.notes.append(other.notes);
    }
}

struct Reader<'a> {
    assembly: Assembly<'a>,
    presentation: Presentation,
}

impl<'a> Reader<'a> {
    /// All that is in one representation's space, in its unit.
    fn group(&self, representation: Node<'a>, holder: &Label) -> Outcome<Part> {
        let mut all = Part::default();
        for member in self.assembly.group(representation.id) {
            let member = member.under(representation)?;
            let mut part = self.items(member.children(1)?, member, holder)?;
            for (component, placement) in self.assembly.components(member.id) {
                part.take(self.group(component.under(member)?, holder)?, *placement);
            }
            all.take(
                part,
                member.carrying(DAffine3::IDENTITY, representation, DAffine3::IDENTITY)?,
            );
        }
        Ok(all)
    }

    fn items(
        &self,
        items: Vec<Node<'a>>,
        representation: Node<'a>,
        holder: &Label,
    ) -> Outcome<Part> {
        let units = representation.units()?;
        let read = |&item: &Node<'a>| {
            self.item(item, representation, units, self.presentation.label(item, holder))
        };
        // Only faces are worth threads, and nesting those would soon use up a thread's stack.
        let are_faces = items.iter().all(|item| item.kind == "ADVANCED_FACE");
        let faces: Vec<_> =
            if are_faces { items.par_iter().map(read).collect() } else { Vec::new() };
        let (mut all, mut faces) = (Part::default(), faces.into_iter());
        for item in &items {
            match faces.next().unwrap_or_else(|| read(item)) {
                Err(Fault::Unsupported(cause)) if cause == item.kind => {
                    all.notes
                        .skipped(format!("skipped an item of type {cause}, which is not read"));
                }
                Err(Fault::Unsupported(cause)) => {
                    let kind = item.kind;
                    all.notes.skipped(format!(
                        "skipped an item of type {kind}, since its {cause} is not read"
                    ));
                }
                part => all.take(part?, DAffine3::IDENTITY),
            }
        }
        Ok(all)
    }

    fn item(
        &self,
        item: Node<'a>,
        representation: Node<'a>,
        units: Units,
        label: Label,
    ) -> Outcome<Part> {
        let mut part = Part::default();
        let members = |members: Vec<Node<'a>>| self.items(members, representation, &label);
        match item.kind {
            "AXIS2_PLACEMENT_3D" => {}
            "MANIFOLD_SOLID_BREP" | "FACETED_BREP" => return members(vec![item.child(1)?]),
            "BREP_WITH_VOIDS" => {
                return members([vec![item.child(1)?], item.children(2)?].concat());
            }
            "SHELL_BASED_SURFACE_MODEL"
            | "FACE_BASED_SURFACE_MODEL"
            | "OPEN_SHELL"
            | "CLOSED_SHELL"
            | "CONNECTED_FACE_SET"
            | "GEOMETRIC_SET"
            | "GEOMETRIC_CURVE_SET" => return members(item.children(1)?),
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
                part = members(vec![item.child(2)?])?;
                let turned = part.model.faces.iter_mut().filter(|_| !item.flag(3));
                turned.for_each(|face| face.shape = face.shape.flipped());
            }
            "MAPPED_ITEM" => {
                let (map, source) = (item.child(1)?, item.child(1)?.child(1)?);
                let placement = source.carrying(map.axes(0)?, representation, item.axes(2)?)?;
                part.take(self.group(source, &label)?, placement);
            }
            "ADVANCED_FACE" | "FACE_SURFACE" => {
                part.model.faces.push(Object { shape: item.face(units, &mut part.notes)?, label });
            }
            kind if kind == "RECTANGULAR_TRIMMED_SURFACE" || item.is_spline_surface() => {
                part.model.faces.push(Object { shape: item.bare_surface()?, label });
            }
            "CARTESIAN_POINT" => {
                part.model.points.push(Object { shape: item.coordinates()?, label })
            }
            "COMPOSITE_CURVE" => {
                let curves = item.check(join::joined_runs(&item.segments(units)?))?.into_iter();
                part.model
                    .curves
                    .extend(curves.map(|shape| Object { shape, label: label.clone() }));
            }
            _ => part.model.curves.push(Object { shape: item.bounded_curve(units)?, label }),
        }
        Ok(part)
    }
}
