//! From representations to a model, with every component in its place.

use std::collections::HashSet;

use glam::{DAffine3, DVec3};
use hullform_kernel::Notes;
use hullform_kernel::model::{Label, Model, Object};
use rayon::prelude::*;

use super::assembly::Assembly;
use super::lines::Unwrapped;
use super::node::{Fault, File, Node, Outcome};
use super::placement::Units;
use super::presentation::Presentation;
use super::strings;
use super::syntax::Value;
use crate::cad::part::Part;
use crate::cad::{join, units};
use crate::{Error, ReadOptions};

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let lines = Unwrapped::of(content);
    let file = File::parse(&lines)?;
    let (part, unit) = read(&file).map_err(|fault| match fault {
        Fault::Invalid(error) => error,
        Fault::Unsupported(kind) => {
            Error::unsupported(format!("its parts are placed by {kind}, which is not read"))
                .with_help("export the hull as one part, or as IGES")
        }
    })?;
    let mut model = part.finish(notes)?;
    model.writer = writer(&file);
    units::into_metres(model, unit, options, notes)
}

/// Everything, in the unit of the first representation.
fn read<'a>(file: &'a File<'a>) -> Outcome<(Part, Option<f64>)> {
    let reader = Reader { assembly: Assembly::of(file)?, presentation: Presentation::of(file) };
    let (mut all, mut unit, roots) = (Part::default(), None, reader.assembly.roots()?);
    for root in roots.bodies {
        let own = root.units()?.length;
        unit = unit.or(own);
        let ratio = own.zip(unit).map_or(1.0, |(own, first)| own / first);
        all.take(reader.group(root, &Label::default())?, DAffine3::from_scale(DVec3::splat(ratio)));
    }
    for _ in roots.strays {
        all.notes.skipped("skipped a shape with faces that belong to no product's body");
    }
    if file.all_of("DOCUMENT_FILE").next().is_some() {
        all.notes.skipped("the file refers to other files, and any parts in those were not read");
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

struct Reader<'a> {
    assembly: Assembly<'a>,
    presentation: Presentation,
}

/// The representation whose items are being read.
struct Space<'a, 'b> {
    representation: Node<'a>,
    units: Units,
    /// The items that have been read in its group, where a face may be listed several times.
    seen: &'b mut HashSet<u64>,
}

impl<'a> Reader<'a> {
    /// All that is in one representation's space, in its unit.
    fn group(&self, representation: Node<'a>, holder: &Label) -> Outcome<Part> {
        let (mut all, mut seen) = (Part::default(), HashSet::new());
        let mut members = self.assembly.group(representation.id).to_vec();
        let is_tessellated = |member: &Node<'_>| member.kind.starts_with("TESSELLATED");
        members.sort_by_key(is_tessellated);
        for member in members {
            if is_tessellated(&member) && all.model.has_skin() {
                all.notes.skipped("skipped the triangles of a part that has exact faces too");
                continue;
            }
            let member = member.under(representation)?;
            let mut space =
                Space { representation: member, units: member.units()?, seen: &mut seen };
            let mut part = self.items(member.listed(1)?, &mut space, holder)?;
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
        items: Vec<Outcome<Node<'a>>>,
        space: &mut Space<'a, '_>,
        holder: &Label,
    ) -> Outcome<Part> {
        let (mut all, mut found) = (Part::default(), Vec::new());
        for item in items {
            match item {
                Ok(item) if item.is_face() && !space.seen.insert(item.id) => {}
                Ok(item) => found.push(item),
                Err(Fault::Invalid(error)) => all.lose_face(holder.clone(), error)?,
                Err(fault) => return Err(fault),
            }
        }
        // Only faces are worth threads, and nesting those would soon use up a thread's stack.
        let (faces, units): (Vec<_>, _) =
            (found.iter().filter(|item| item.is_face()).collect(), space.units);
        let read = |&&item: &&Node<'a>| face(item, units, self.presentation.label(item, holder));
        let mut faces = faces.par_iter().map(read).collect::<Vec<_>>().into_iter();
        for &item in &found {
            let part = match item.is_face().then(|| faces.next()).flatten() {
                Some(face) => face?,
                None => self.item(item, space, self.presentation.label(item, holder))?,
            };
            all.take(part, DAffine3::IDENTITY);
        }
        Ok(all)
    }

    /// Any item but a face.
    fn item(&self, item: Node<'a>, space: &mut Space<'a, '_>, label: Label) -> Outcome<Part> {
        let mut part = Part::default();
        if let Some(members) = item.members() {
            part = self.items(members?, space, &label)?;
            if item.kind.starts_with("ORIENTED") && !item.flag(3) {
                part.flip();
            }
        } else if item.kind == "MAPPED_ITEM" {
            let (map, source) = (item.child(1)?, item.child(1)?.child(1)?);
            let (from, to) = (map.placement(0)?, item.placement(2)?);
            part.take(
                self.group(source, &label)?,
                source.carrying(from, space.representation, to)?,
            );
        } else if !item.kind.starts_with("AXIS")
            && !item.is_operator()
            && space.seen.insert(item.id)
        {
            match curves(item, space.units, &label) {
                Ok(model) => part.model = model,
                Err(Fault::Invalid(error)) => part.lose_curve(error)?,
                Err(Fault::Unsupported(cause)) => leave_out(item, &cause, label, &mut part),
            }
        }
        Ok(part)
    }
}

fn face(item: Node<'_>, units: Units, label: Label) -> Result<Part, Error> {
    let mut part = Part::default();
    match item.face(units, &mut part.notes) {
        Ok(shape) => part.model.faces.push(Object { shape, label }),
        Err(Fault::Invalid(error)) => part.lose_face(label, error)?,
        Err(Fault::Unsupported(cause)) => leave_out(item, &cause, label, &mut part),
    }
    Ok(part)
}

/// The point or the curves that an item is.
fn curves(item: Node<'_>, units: Units, label: &Label) -> Outcome<Model> {
    let (mut model, mut curves) = (Model::new(), Vec::new());
    match item.kind {
        "CARTESIAN_POINT" => {
            model.points.push(Object { shape: item.coordinates()?, label: label.clone() });
        }
        "COMPOSITE_CURVE" => curves = item.check(join::joined_runs(&item.segments(units)?))?,
        _ => curves.push(item.bounded_curve(units)?),
    }
    model.curves.extend(curves.into_iter().map(|shape| Object { shape, label: label.clone() }));
    Ok(model)
}

/// Leaves out an item that is, or is built on, something of the type `cause`.
fn leave_out(item: Node<'_>, cause: &str, label: Label, part: &mut Part) {
    let (id, kind) = (item.id, item.kind);
    // Surfaces without an end are construction geometry.
    let is_endless =
        matches!(kind, "CYLINDRICAL_SURFACE" | "CONICAL_SURFACE" | "SURFACE_OF_LINEAR_EXTRUSION");
    let is_skin = ["FACE", "SHELL", "SOLID", "BREP"].iter().any(|word| kind.contains(word))
        && !["CURVE", "WIRE", "POINT"].iter().any(|word| kind.contains(word));
    if item.is_face() || (is_skin && !is_endless) {
        part.lose_unread_face(label, format!("#{id} ({kind}) needs {cause}, which is not read"));
    } else if cause == kind {
        part.notes.skipped(format!("skipped an item of type {cause}, which is not read"));
    } else {
        part.notes
            .skipped(format!("skipped an item of type {kind}, since its {cause} is not read"));
    }
}
