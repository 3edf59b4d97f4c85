//! Following pointers from entity to entity, and reading each one's parameters in turn.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::{DAffine3, DVec3, dvec3};
use hullform_kernel::limits;

use super::directory::Entity;
use super::parameters::Parameters;
use crate::cad::budget::Budget;
use crate::cad::failure::{self, Cause};
use crate::cad::{damaged, number};
use crate::{Error, ErrorKind};

/// The type of an entity that is not read, or else what is wrong with one.
pub(super) type Fault = crate::cad::Fault<i64>;
pub(super) type Outcome<T> = Result<T, Fault>;

pub(super) struct File {
    pub(super) entities: Vec<Entity>,
    /// Which entities have been met as a part of another.
    parts: Vec<AtomicBool>,
    /// Which entities have had their own parts marked without being read.
    pub(super) searched: Vec<AtomicBool>,
    budget: Budget,
    /// The distance within which points are one, or zero.
    pub(super) resolution: f64,
    no_parameters: Parameters,
}

/// An entity, and the way by which it was reached.
#[derive(Clone, Copy)]
pub(super) struct Visit<'a> {
    pub(super) file: &'a File,
    pub(super) entity: &'a Entity,
    pub(super) parameters: &'a Parameters,
    pub(super) parent: Option<&'a Visit<'a>>,
}

impl File {
    pub(super) fn new(entities: Vec<Entity>, size: usize, resolution: f64) -> Self {
        let [parts, searched] =
            [(); 2].map(|()| entities.iter().map(|_| AtomicBool::new(false)).collect());
        Self {
            entities,
            parts,
            searched,
            budget: Budget::for_file(size),
            resolution,
            no_parameters: Parameters::default(),
        }
    }

    pub(super) fn entity(&self, pointer: f64) -> Option<&Entity> {
        self.entities.get(number::whole(pointer).filter(|pointer| pointer % 2 == 1)? / 2)
    }

    pub(super) fn is_part(&self, entity: &Entity) -> bool {
        self.parts[entity.pointer / 2].load(Ordering::Relaxed)
    }

    /// Marks an entity as a part of another.
    pub(super) fn claim(&self, entity: &Entity) {
        self.parts[entity.pointer / 2].store(true, Ordering::Relaxed);
    }

    /// An entity whose parameters may be damaged, for its label alone.
    pub(super) fn unchecked<'a>(&'a self, entity: &'a Entity) -> Visit<'a> {
        let parameters = entity.parameters.as_ref().unwrap_or(&self.no_parameters);
        Visit { file: self, entity, parameters, parent: None }
    }

    pub(super) fn visit<'a>(&'a self, entity: &'a Entity) -> Outcome<Visit<'a>> {
        let parameters = entity.parameters.as_ref().map_err(Error::clone)?;
        // A list of vertices or edges is visited once for each of its members.
        let is_list = matches!(entity.kind, 502 | 504);
        self.budget.spend(if is_list { 0 } else { parameters.numbers.len() })?;
        Ok(Visit { file: self, entity, parameters, parent: None })
    }
}

impl<'a> Visit<'a> {
    pub(super) fn invalid(&self, cause: impl Display) -> Fault {
        self.error(cause).into()
    }

    fn over_limit(&self, cause: impl Display) -> Fault {
        self.error(cause).with_kind(ErrorKind::OverLimit).into()
    }

    fn error(&self, cause: impl Display) -> Error {
        let Entity { kind, pointer, line, .. } = self.entity;
        damaged(format!("entity {kind} at D{pointer}: {cause}")).at_line(*line)
    }

    /// Names this entity in the error of something that was made from it.
    pub(super) fn check<T>(&self, result: Result<T, impl Cause>) -> Outcome<T> {
        result.map_err(|cause| failure::because(self.error(&cause), cause).into())
    }

    pub(super) fn unsupported<T>(&self) -> Outcome<T> {
        Err(Fault::Unsupported(self.entity.kind))
    }

    /// `count` numbers from the place `start`. One that is left out is zero, as the standard says.
    pub(super) fn reals(
        &self,
        start: usize,
        count: usize,
    ) -> Outcome<impl Iterator<Item = f64> + use<'a>> {
        let (numbers, end) = (&self.parameters.numbers, start.saturating_add(count));
        let values = numbers.get(start..end).ok_or_else(|| {
            self.invalid(format!("it needs {} parameters, but has {}", end - 1, numbers.len() - 1))
        })?;
        Ok(values.iter().map(|&value| if value.is_nan() { 0.0 } else { value }))
    }

    pub(super) fn array<const N: usize>(&self, start: usize) -> Outcome<[f64; N]> {
        let mut values = self.reals(start, N)?;
        Ok(std::array::from_fn(|_| values.next().unwrap_or_default()))
    }

    pub(super) fn real(&self, index: usize) -> Outcome<f64> {
        Ok(self.array::<1>(index)?[0])
    }

    pub(super) fn point(&self, start: usize) -> Outcome<DVec3> {
        self.array(start).map(DVec3::from_array)
    }

    pub(super) fn points(&self, start: usize, count: usize) -> Outcome<Vec<DVec3>> {
        let mut values = self.reals(start, count.saturating_mul(3))?;
        let mut next = || values.next().unwrap_or_default();
        Ok((0..count).map(|_| dvec3(next(), next(), next())).collect())
    }

    /// A whole number that is not negative.
    pub(super) fn count(&self, index: usize) -> Outcome<usize> {
        let value = self.real(index)?;
        number::whole(value).ok_or_else(|| {
            self.invalid(format!("parameter {index} must be a count, not {value:?}"))
        })
    }

    /// The entity to which the parameter at `index` points.
    pub(super) fn child(&self, index: usize) -> Outcome<Visit<'_>> {
        self.follow(self.real(index)?)
    }

    /// As [`Self::child`], where the pointer may be zero or left out.
    pub(super) fn optional_child(&self, index: usize) -> Outcome<Option<Visit<'_>>> {
        let pointer = self.parameters.number(index).filter(|&pointer| pointer != 0.0);
        pointer.map(|pointer| self.follow(pointer)).transpose()
    }

    /// As [`Self::child`], where only one type of entity will do.
    pub(super) fn child_of_kind(&self, index: usize, kind: i64) -> Outcome<Visit<'_>> {
        let child = self.child(index)?;
        let Entity { kind: found, pointer, .. } = *child.entity;
        if found == kind {
            return Ok(child);
        }
        Err(self.invalid(format!("it points to D{pointer}, which is of type {found}, not {kind}")))
    }

    fn follow(&self, pointer: f64) -> Outcome<Visit<'_>> {
        let entity = self.file.entity(pointer).ok_or_else(|| {
            self.invalid(format!("it points to D{pointer}, where there is no entity"))
        })?;
        let ancestors = || std::iter::successors(Some(self), |visit| visit.parent);
        if ancestors().any(|visit| visit.entity.pointer == entity.pointer) {
            return Err(self.invalid(format!("its pointer to D{pointer} makes a cycle")));
        }
        if ancestors().count() > limits::NESTING {
            return Err(self.over_limit(format!("it is nested more than {} deep", limits::NESTING)));
        }
        self.file.claim(entity);
        Ok(Visit { parent: Some(self), ..self.file.visit(entity)? })
    }

    /// What the entity's matrix, and that matrix's own, do to it.
    pub(super) fn placement(&self) -> Outcome<DAffine3> {
        if self.entity.matrix == 0 {
            return Ok(DAffine3::IDENTITY);
        }
        let matrix = self.follow(self.entity.matrix.abs() as f64)?;
        if matrix.entity.kind != 124 {
            return Err(self.invalid(format!("its matrix, D{}, is not one", self.entity.matrix)));
        }
        let rows: [f64; 12] = matrix.array(1)?;
        let [x, y, z, shift] = [0, 1, 2, 3].map(|i| dvec3(rows[i], rows[4 + i], rows[8 + i]));
        let placement = matrix.placement()? * DAffine3::from_cols(x, y, z, shift);
        if placement.to_cols_array().iter().all(|value| value.abs() <= limits::COORDINATE) {
            return Ok(placement);
        }
        Err(matrix.over_limit(format!("it holds a number beyond {:e}", limits::COORDINATE)))
    }

    /// A shape of this entity, moved by its matrix if it has one.
    pub(super) fn placed<T>(&self, shape: T, moved: impl Fn(&T, DAffine3) -> T) -> Outcome<T> {
        Ok(if self.entity.matrix == 0 { shape } else { moved(&shape, self.placement()?) })
    }
}
