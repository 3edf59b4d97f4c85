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
    const GEOMETRY: [Self; 7] = [
        Self::Subfigure,
        Self::Solid,
        Self::Shell,
        Self::Face,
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

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let sections = Sections::of(content, notes)?;
    let global = Global::parse(&sections.global)?;
    let file = File::new(directory::entities(&sections, global.delimiters)?, content.len());
    let mut model = Model::new();
    model.writer = global.writer();
    let labeller = Labeller::new(&file, model.writer.as_deref());
    let mut found = read_by_rank(&file, &labeller)?;
    found.sort_by_key(|(entity, _)| entity.pointer);
    let unknown = |entity: &&Entity| Rank::of(entity) == Rank::Unknown && !file.is_part(entity);
    let unknown: Vec<_> = file.entities.iter().filter(unknown).collect();
    let has_skipped = !unknown.is_empty() || found.iter().any(|(_, part)| part.has_skipped);
    unknown.iter().for_each(|entity| notes.skipped(skipped(entity.kind, entity.kind)));
    for (entity, part) in found {
        // With every entity understood, one that claims to be a part and has no parent is not.
        let may_be_part = entity.is_dependent && has_skipped && Rank::of(entity) > Rank::Face;
        if entity.is_auxiliary || may_be_part {
            notes.skipped("skipped annotation or construction geometry");
        } else if entity.kind != 308 {
            if entity.is_hidden && !part.model.is_empty() {
                notes.assumed("an entity that the file hides was read like the others");
            }
            model.append(part.model);
            notes.append(part.notes);
        }
    }
    units::into_metres(model, global.unit(notes)?, options, notes)
}

fn read_by_rank<'a>(file: &'a File, labeller: &Labeller) -> Result<Vec<(&'a Entity, Part)>, Error> {
    let mut found = Vec::new();
    for rank in Rank::GEOMETRY {
        let is_due = |entity: &&Entity| Rank::of(entity) == rank && !file.is_part(entity);
        let due: Vec<&Entity> = file.entities.iter().filter(is_due).collect();
        let read = |entity: &&'a Entity| {
            let mut part = Part::default();
            let visit = file.visit(entity);
            visit.and_then(|visit| part.add(&visit, labeller, &Label::default())).map(|()| part)
        };
        let parts: Vec<Outcome<Part>> = due.par_iter().map(read).collect();
        for (entity, part) in due.into_iter().zip(parts) {
            match part {
                Ok(part) => found.push((entity, part)),
                Err(Fault::Invalid(error)) => return Err(error),
                Err(Fault::Unsupported(_)) => {}
            }
        }
    }
    found.retain(|(entity, _)| !file.is_part(entity));
    Ok(found)
}

fn skipped(kind: i64, cause: i64) -> String {
    match cause {
        108 | 110 | 190 | 192 | 194 if kind == cause => {
            format!("skipped an entity of type {kind} that has no bounds")
        }
        _ if kind == cause => format!("skipped an entity of type {kind}, which is not read"),
        _ => {
            format!("skipped an entity of type {kind}, since its part of type {cause} is not read")
        }
    }
}

/// The geometry of one entity and of those that it holds.
#[derive(Default)]
struct Part {
    model: Model,
    notes: Notes,
    has_skipped: bool,
}

impl Part {
    /// Adds an entity, or a note if it is of a kind that is not read.
    fn add(&mut self, visit: &Visit<'_>, labeller: &Labeller, holder: &Label) -> Outcome<()> {
        match self.add_known(visit, labeller, labeller.label(visit, holder)) {
            Err(Fault::Unsupported(cause)) => {
                self.notes.skipped(skipped(visit.entity.kind, cause));
                self.has_skipped = true;
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn add_known(&mut self, visit: &Visit<'_>, labeller: &Labeller, label: Label) -> Outcome<()> {
        let Entity { kind, form, .. } = *visit.entity;
        match (Rank::of(visit.entity), kind, form) {
            (Rank::Subfigure | Rank::Solid | Rank::Shell, ..) | (_, 402, 1 | 7 | 14 | 15) => {
                self.add_members(visit, labeller, &label)?;
            }
            (_, 402, 9) => {
                let shape = visit.pierced_plane(&mut self.notes)?;
                self.model.faces.push(Object { shape, label });
            }
            (Rank::Face | Rank::Surface, ..) => {
                let shape = visit.face(&mut self.notes)?;
                self.model.faces.push(Object { shape, label });
            }
            (_, 116, _) => self.model.points.push(Object { shape: visit.position()?, label }),
            (_, 106, 1..=3) => {
                let placement = visit.placement()?;
                let placed =
                    visit.listed_points()?.into_iter().map(|p| placement.transform_point3(p));
                self.model
                    .points
                    .extend(placed.map(|shape| Object { shape, label: label.clone() }));
            }
            (Rank::Composite | Rank::Curve, ..) => {
                let curves = visit.check(join::joined_runs(&visit.curves()?))?.into_iter();
                self.model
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
            let mut part = Self::default();
            part.add(&visit.child(index)?, labeller, &label)?;
            if has_sides && visit.count(index + 1)? == 0 {
                part.model.faces.iter_mut().for_each(|face| face.shape = face.shape.flipped());
            }
            let is_moved = placement != DAffine3::IDENTITY;
            self.model.append(if is_moved {
                part.model.transformed(placement)
            } else {
                part.model
            });
            self.notes.append(part.notes);
            self.has_skipped |= part.has_skipped;
        }
        Ok(())
    }
}
