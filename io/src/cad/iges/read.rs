//! From entities to a model.
//!
//! Writers do not agree on the flag that marks an entity as a part of another. So the entities that
//! can hold others are read first, and whatever they point to is not read again on its own.

use glam::{DAffine3, DVec3};
use hullform_kernel::Notes;
use hullform_kernel::model::{Label, Model, Object};
use rayon::prelude::*;

use super::directory::{self, Entity};
use super::global::Global;
use super::labels::Labeller;
use super::records::Sections;
use super::visit::{Fault, File, Outcome, Visit};
use crate::cad::part::Part;
use crate::cad::{join, units};
use crate::{Error, ReadOptions};

/// When an entity is read: those of an earlier rank may hold those of a later one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Subfigure,
    Solid,
    Shell,
    Face,
    Surface,
    Composite,
    Curve,
    /// Not geometry, but a matrix, a property or a list that geometry refers to.
    Support,
    Unknown,
}

impl Rank {
    const GEOMETRY: [Self; 8] = [
        Self::Subfigure,
        Self::Solid,
        Self::Shell,
        Self::Face,
        Self::Unknown,
        Self::Surface,
        Self::Composite,
        Self::Curve,
    ];

    fn of(entity: &Entity) -> Self {
        match (entity.kind, entity.form) {
            (308 | 408, _) => Self::Subfigure,
            (186, _) => Self::Solid,
            (514, _) => Self::Shell,
            (143 | 144 | 510, _) | (402, 9) => Self::Face,
            (108 | 114 | 118 | 120 | 122 | 128 | 190 | 192 | 194 | 196 | 198, _) => Self::Surface,
            (102 | 142, _) => Self::Composite,
            (100 | 104 | 110 | 112 | 116 | 126, _) | (106, ..=13 | 63) => Self::Curve,
            (0 | 123 | 124 | 141 | 304 | 314 | 402 | 406 | 502 | 504 | 508, _) => Self::Support,
            _ => Self::Unknown,
        }
    }
}

/// Whether an entity would be a part of the skin, if it could be read. Besides those that are, these
/// are offset surfaces, constructive solids, arrays, and instances of solids.
fn is_skin(entity: &Entity) -> bool {
    Rank::of(entity) <= Rank::Surface || matches!(entity.kind, 140 | 150..=184 | 412 | 414 | 430)
}

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let sections = Sections::of(content, notes)?;
    let global = Global::parse(&sections.global)?;
    let entities = directory::entities(&sections, global.delimiters)?;
    let file = File::new(entities, content.len(), global.resolution());
    let writer = global.writer();
    let labeller = Labeller::new(&file, writer.as_deref());
    let mut found = read_by_rank(&file, &labeller)?;
    found.sort_by_key(|(entity, _)| entity.pointer);
    let has_skipped = found.iter().any(|(_, found)| found.has_skipped);
    let has_lost = found.iter().any(|(_, found)| !found.part.model.lost_faces.is_empty());
    let mut all = Part::default();
    for (entity, Found { part, .. }) in found {
        // With every entity understood, one that claims to be a part and has no parent is not.
        // Annotation holds curves, but only a face or a solid holds a surface.
        let may_be_part = match Rank::of(entity) {
            Rank::Surface => has_lost,
            Rank::Composite | Rank::Curve => has_lost || has_skipped,
            _ => false,
        };
        let is_known = Rank::of(entity) != Rank::Unknown;
        if (entity.is_auxiliary && is_known) || (entity.is_dependent && may_be_part) {
            notes.skipped("skipped annotation or construction geometry");
        } else if entity.kind != 308 {
            if entity.is_hidden && !part.model.is_empty() {
                notes.assumed("an entity that the file hides was read like the others");
            }
            all.take(part, DAffine3::IDENTITY);
        }
    }
    let mut model = all.finish(notes)?;
    model.writer = writer;
    units::into_metres(model, global.unit(options, notes)?, options, notes)
}

fn read_by_rank<'a>(
    file: &'a File,
    labeller: &Labeller,
) -> Result<Vec<(&'a Entity, Found)>, Error> {
    let mut all = Vec::new();
    for rank in Rank::GEOMETRY {
        let is_due = |entity: &&Entity| Rank::of(entity) == rank && !file.is_part(entity);
        let due: Vec<&Entity> = file.entities.iter().filter(is_due).collect();
        let read = |&entity: &&'a Entity| {
            Found::of(file.unchecked(entity), file.visit(entity), labeller, &Label::default())
        };
        let each: Vec<Result<Found, Error>> = due.par_iter().map(read).collect();
        for (entity, found) in due.into_iter().zip(each) {
            all.push((entity, found?));
        }
    }
    // Entities that point to one another are each a part, and yet their damage must be told.
    all.retain(|(entity, found)| !file.is_part(entity) || found.part.is_only_damage());
    Ok(all)
}

/// What one entity gave.
#[derive(Default)]
struct Found {
    part: Part,
    /// Whether it is, or holds, an entity that was not read, whose own parts may be left over.
    has_skipped: bool,
}

impl Found {
    /// Reads an entity, or leaves it out. `unchecked` gives its label even where `visit` has failed.
    fn of(
        unchecked: Visit<'_>,
        visit: Outcome<Visit<'_>>,
        labeller: &Labeller,
        holder: &Label,
    ) -> Result<Self, Error> {
        let (mut found, entity) = (Self::default(), unchecked.entity);
        let label = labeller.label(&unchecked, holder);
        let outcome = match Rank::of(entity) {
            Rank::Unknown => unchecked.unsupported(),
            _ => visit.and_then(|visit| found.add_known(&visit, labeller, label.clone())),
        };
        let Err(fault) = outcome else { return Ok(found) };
        unchecked.file.claim_parts(entity);
        let (mut part, Entity { kind, pointer, .. }) = (Part::default(), entity);
        match fault {
            // Whatever else it holds is lost with it, on layers that are not known.
            Fault::Invalid(error)
                if Rank::of(entity) < Rank::Face || entity.kind == 402 && entity.form != 9 =>
            {
                return Err(error);
            }
            Fault::Invalid(error) if is_skin(entity) => part.lose_face(label, error)?,
            Fault::Invalid(error) => part.lose_curve(error)?,
            Fault::Unsupported(cause @ (108 | 110 | 190 | 192 | 194)) if cause == *kind => {
                part.notes.skipped(format!("skipped an entity of type {kind} that has no bounds"));
            }
            Fault::Unsupported(cause) if is_skin(entity) => part.lose_unread_face(
                label,
                format!("entity {kind} at D{pointer} needs type {cause}, which is not read"),
            ),
            Fault::Unsupported(cause) if cause == *kind => {
                part.notes.skipped(format!("skipped an entity of type {kind}, which is not read"));
            }
            Fault::Unsupported(cause) => part.notes.skipped(format!(
                "skipped an entity of type {kind}, since its part of type {cause} is not read"
            )),
        }
        Ok(Self { part, has_skipped: true })
    }

    fn add_known(&mut self, visit: &Visit<'_>, labeller: &Labeller, label: Label) -> Outcome<()> {
        let Entity { kind, form, .. } = *visit.entity;
        match (Rank::of(visit.entity), kind, form) {
            (Rank::Subfigure | Rank::Solid | Rank::Shell, ..) | (_, 402, 1 | 7 | 14 | 15) => {
                self.add_members(visit, labeller, &label)?;
            }
            (_, 402, 9) => {
                let shape = visit.pierced_plane(&mut self.part.notes)?;
                self.part.model.faces.push(Object { shape, label });
            }
            (Rank::Face | Rank::Surface, ..) => {
                let shape = visit.face(&mut self.part.notes)?;
                self.part.model.faces.push(Object { shape, label });
            }
            (_, 116, _) => self.part.model.points.push(Object { shape: visit.position()?, label }),
            (_, 106, 1..=3) => {
                let placement = visit.placement()?;
                let placed =
                    visit.listed_points()?.into_iter().map(|p| placement.transform_point3(p));
                self.part
                    .model
                    .points
                    .extend(placed.map(|shape| Object { shape, label: label.clone() }));
            }
            (Rank::Composite | Rank::Curve, ..) => {
                let curves = visit.check(join::joined_runs(&visit.curves()?))?.into_iter();
                self.part
                    .model
                    .curves
                    .extend(curves.map(|shape| Object { shape, label: label.clone() }));
            }
            (Rank::Support, ..) => {}
            _ => return visit.unsupported(),
        }
        Ok(())
    }

    fn add_members(
        &mut self,
        visit: &Visit<'_>,
        labeller: &Labeller,
        label: &Label,
    ) -> Outcome<()> {
        let mut placement = visit.placement()?;
        let mut label = label.clone();
        // Each member's place in the parameters, and whether a flag for its side follows it.
        let (first, count, has_sides) = match visit.entity.kind {
            186 => (4, visit.count(3)?, true),
            308 => (4, visit.count(3)?, false),
            402 => (2, visit.count(1)?, false),
            514 => (2, visit.count(1)?, true),
            _ => (1, 1, false),
        };
        if visit.entity.kind == 408 {
            let scale = visit.parameters.number(5).filter(|&scale| scale != 0.0).unwrap_or(1.0);
            placement *= DAffine3::from_translation(visit.point(2)?)
                * DAffine3::from_scale(DVec3::splat(scale));
        } else if visit.entity.kind == 308 && label.name.is_empty() {
            label.name = visit.parameters.string(2).unwrap_or_default().to_owned();
        }
        let outer_shell = (visit.entity.kind == 186).then_some(1);
        let listed = (0..count).map(|member| first + member * (1 + usize::from(has_sides)));
        for index in outer_shell.into_iter().chain(listed) {
            let member = visit.file.entity(visit.real(index)?);
            let mut found = Self::default();
            match (member, visit.child(index)) {
                (Some(member), child) => {
                    found = Self::of(visit.file.unchecked(member), child, labeller, &label)?;
                }
                (None, Err(Fault::Invalid(error))) => found.part.lose_face(label.clone(), error)?,
                (None, _) => {}
            }
            if has_sides && visit.count(index + 1)? == 0 {
                found.part.flip();
            }
            self.part.take(found.part, placement);
            self.has_skipped |= found.has_skipped;
        }
        Ok(())
    }
}
